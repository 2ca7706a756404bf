(** * Path conditions: what is known of the symbols along a path *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values BoolChecks Measures Entries Kinds Forms.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Variant fact :=
| Nonneg (f : form)                                      (* [0 <= f] *)
| Integer (s : sym) (f : form)                           (* it is the integer [f] *)
| Shape (s : sym) (c : class) (fields : list sym)        (* it is [new c(fields)] *)
| Yields (o : operator) (operands : list sym) (r : sym)  (* the operator yields [r] *)
| Adds (a b r : sym)                                     (* the built-in [add] does *)
| Listed (k : kind) (s : sym)                            (* it is a list or a tree of that kind *)
| Holding (o : value_sort) (s : sym)                     (* it is of that sort *)
| Tested (s : sym) (b : bool).                           (* as a guard it is 1 or 0 *)

Definition path_condition := list fact.

Fixpoint number (K : path_condition) (s : sym) : option form :=
  match K with
  | [] => if same_sym s Zero then Some [] else None
  | Integer t f :: K => if same_sym s t then Some f else number K s
  | _ :: K => number K s
  end.

Fixpoint shape (K : path_condition) (s : sym) : option (class * list sym) :=
  match K with
  | [] => None
  | Shape t c fields :: K => if same_sym s t then Some (c, fields) else shape K s
  | _ :: K => shape K s
  end.

(** Whether what is known of [s], down to this depth, shows that it is of the kind. *)
Fixpoint is_listed (depth : nat) (K : path_condition) (k : kind) (s : sym) : bool :=
  let said f :=
    match f with
    | Listed own t => same_sym s t &&& if kind_equal k own then true else false
    | _ => false
    end in
  if existsb said K then true else
  match shape K s, number K s, depth with
  | Some (c, []), _, _ => Pos.eqb c (end_class k)
  | Some (c, fields), _, S depth =>
      Pos.eqb c (link_class k) &&& negb (Pos.eqb c class_S) &&&
      all2 (fun t h => match h, number K t with
                       | Link, _ => is_listed depth K k t
                       | Fixed z, Some f => same_form f (constant z)
                       | Numeric, Some _ | Whatever, _ => true
                       | _, None => false
                       end) fields (holes k)
  | None, Some [], _ => Pos.eqb (end_class k) class_Eps
  | _, _, _ => false
  end.

Definition hole_of (K : path_condition) (s : sym) : hole :=
  match number K s with
  | Some f => match as_constant f with Some z => Fixed z | None => Numeric end
  | None => Whatever
  end.

Definition class_sort (K : path_condition) (s : sym) : value_sort :=
  match shape K s with
  | Some (c, t :: fields) =>
      if Pos.eqb c class_S then Unsorted else Of_class c (map (hole_of K) (t :: fields))
  | _ => Unsorted
  end.

Definition sort_of (K : path_condition) (s : sym) : value_sort :=
  match number K s, find (fun f => match f with Holding _ t => same_sym s t | _ => false end) K with
  | Some f, _ => match as_constant f with Some z => Exactly z | None => Any_integer end
  | None, Some (Holding o _) => o
  | None, _ => class_sort K s
  end.

(** A measure of a symbol, with what is known of an integer put in. *)
Definition measured (K : path_condition) (m : measure) (s : sym) : form :=
  match number K s, m with
  | Some f, Val => f
  | Some f, (Size | Unary) =>
      match as_constant f with Some z => constant (Z.abs z) | None => single (Of Size s) end
  | Some _, (Len | Nodes _ | Widest _ _ | Spine _ _ | Digits | Share _ _ _ | Total | Each _
            | Field _ _ _ | Marked _) => []
  | _, _ => single (Of m s)
  end.

(** A form as a symbol's value plus a constant, if it is that. *)
Definition as_index (f : form) : option (sym * Z) :=
  let (z, rest) := match f with ([], z) :: rest => (z, rest) | _ => (0, f) end in
  match rest with
  | [] => Some (Zero, z)
  | [([Of Val k], x)] => if x =? 1 then Some (k, z) else None
  | _ => None
  end.

(** An atom about the position [d] after the index [j]. *)
Definition placed_at (K : path_condition) (a : sym -> Z -> atom) (j : sym) (d : Z) : form :=
  single match as_index (measured K Val j) with Some (k, z) => a k (z + d) | None => a j d end.

Definition suffix_at (K : path_condition) (m : measure) (s : sym) := placed_at K (Suffix m s).
Definition queued_at (K : path_condition) (t s : sym) := placed_at K (Queued t s).

(** From the symbols of a location to those of a path that passes it [passed] for its slots. *)
Definition rename (passed : positive -> sym) (s : sym) : sym :=
  match s with Slot k => passed k | Fresh _ _ => Zero | _ => s end.

Definition resolve (K : path_condition) (name : sym -> sym) (a : atom) : form :=
  match a with
  | Of m s => measured K m (name s)
  | Suffix m s j d => suffix_at K m (name s) (name j) d
  | Powers b s => single (Powers b (name s))
  | Unseen z t s => single (Unseen z (name t) (name s))
  | Queued t s j d => queued_at K (name t) (name s) (name j) d
  | Ahead z w d i s j e => placed_at K (Ahead z w d (name i) (name s)) (name j) e
  | Regained z w old new => single (Regained z w (name old) (name new))
  | Excess w in_digits i j s => single (Excess w in_digits i j (name s))
  | Log s => single (Log (name s))
  | Exp s => single (Exp (name s))
  end.

Definition carried (K : path_condition) (passed : positive -> sym) : form -> form :=
  substitute (resolve K (rename passed)).

Definition carried_fact (K : path_condition) (passed : positive -> sym) (f : fact) : fact :=
  let name := rename passed in
  match f with
  | Nonneg f => Nonneg (carried K passed f)
  | Integer s f => Integer (name s) (carried K passed f)
  | Shape s c fields => Shape (name s) c (map name fields)
  | Yields o operands r => Yields o (map name operands) (name r)
  | Adds a b r => Adds (name a) (name b) (name r)
  | Listed k s => Listed k (name s)
  | Holding o s => Holding o (name s)
  | Tested s b => Tested (name s) b
  end.

Section Truth.
Variable p : program.

Definition is_true (g : valuation) (f : fact) : Prop :=
  match f with
  | Nonneg f => 0 <= eval_form g f
  | Integer s f => g s = Int (eval_form g f)
  | Shape s c fields => g s = build c (map g fields)
  | Yields o operands r => operate p o (map g operands) = Some (g r)
  | Adds a b r => sum (g a) (g b) = Some (g r)
  | Listed k s => conforms k (g s) = true
  | Holding o s => has_sort o (g s) = true
  | Tested s b => truth (g s) = Some b
  end.

Inductive satisfies (g : valuation) : path_condition -> Prop :=
| satisfies_nil : g Zero = Int 0 -> satisfies g []
| satisfies_cons f K : is_true g f -> satisfies g K -> satisfies g (f :: K).

Context {g : valuation} {K : path_condition}.
Hypothesis known : satisfies g K.

Lemma satisfies_zero : g Zero = Int 0.
Proof. now elim known. Qed.

Lemma satisfies_each f : In f K -> is_true g f.
Proof. elim known; [easy|]. intros first rest fine _ IH [<-|later]; auto. Qed.

Lemma number_sound {s f} : number K s = Some f -> g s = Int (eval_form g f).
Proof.
  elim known; [intros zero | intros [?|t h|? ? ?|? ? ?|? ? ?|? ?|? ?|? ?] rest fine _ IH];
    cbn [number];
    auto.
  - destruct (same_sym s Zero) eqn:same; [|discriminate]. apply same_sym_eq in same as ->.
    now intros [= <-].
  - destruct (same_sym s t) eqn:same; [|exact IH]. apply same_sym_eq in same as ->.
    now intros [= <-].
Qed.

Lemma shape_sound {s c fields} : shape K s = Some (c, fields) -> g s = build c (map g fields).
Proof.
  elim known; [discriminate|].
  intros [?|? ?|t d others|? ? ?|? ? ?|? ?|? ?|? ?] rest fine _ IH; cbn [shape]; auto.
  destruct (same_sym s t) eqn:same; [|exact IH]. apply same_sym_eq in same as ->.
  now intros [= <- <-].
Qed.

Lemma is_listed_sound k depth : forall s, is_listed depth K k s = true -> conforms k (g s) = true.
Proof.
  induction depth as [|depth IH]; intros s; cbn [is_listed].
  all: destruct (existsb _ K) eqn:said.
  1, 3: apply existsb_exists in said as ([| | | | |own t| |] & fine%satisfies_each & same);
    try discriminate same;
    apply both_true in same as [->%same_sym_eq same]; now destruct (kind_equal k own) as [->|].
  all: destruct (shape K s) as [[c [|t fields]]|] eqn:shaped; try discriminate.
  1, 3: intros ->%Pos.eqb_eq; rewrite (shape_sound shaped); apply end_conforms.
  1, 3: destruct (number K s) as [[|]|] eqn:integer; try discriminate;
    now rewrite (number_sound integer).
  intros [[->%Pos.eqb_eq other%Bool.negb_true_iff]%both_true each]%both_true.
  rewrite (shape_sound shaped). apply link_conforms; [exact other|].
  change (all2 (fills_hole (conforms k)) (map g (t :: fields)) (holes k) = true).
  remember (t :: fields) as ss eqn:whole. revert each. generalize (holes k). clear - IH known.
  induction ss as [|u ss others]; intros [|h hs]; try discriminate; [reflexivity|].
  intros [first rest%others]%both_true. cbn [map all2].
  enough (fills_hole (conforms k) (g u) h = true) as -> by exact rest.
  destruct h; [now apply IH | ..]; [| |now destruct (g u)];
    (destruct (number K u) eqn:integer; [|discriminate]); rewrite (number_sound integer).
  - apply Z.eqb_eq. now rewrite (same_form_sound g first), eval_constant.
  - reflexivity.
Qed.

Lemma holes_filled ss : fill_holes (map g ss) (map (hole_of K) ss) = true.
Proof.
  induction ss as [|s ss IH]; [reflexivity|]. cbn [map all2]. rewrite IH. unfold hole_of.
  destruct (number K s) as [f|] eqn:integer;
    [rewrite (number_sound integer) | now destruct (g s)].
  destruct (as_constant f) eqn:fixed; [|reflexivity].
  cbn. now rewrite (as_constant_sound g fixed), Z.eqb_refl.
Qed.

Lemma class_sort_sound s : has_sort (class_sort K s) (g s) = true.
Proof.
  unfold class_sort. destruct (shape K s) as [[c [|t fields]]|] eqn:shaped; try reflexivity.
  destruct (Pos.eqb c class_S) eqn:other; [reflexivity|].
  pose proof (link_built c (g t) (map g fields) other : numeral c (map g (t :: fields)) = None)
    as plain.
  rewrite (shape_sound shaped). unfold build. rewrite plain. cbn [has_sort].
  now rewrite plain, Pos.eqb_refl, holes_filled.
Qed.

Lemma sort_of_sound s : has_sort (sort_of K s) (g s) = true.
Proof.
  unfold sort_of. destruct (number K s) as [f|] eqn:integer.
  - rewrite (number_sound integer). destruct (as_constant f) eqn:fixed; [|reflexivity].
    apply Z.eqb_eq, as_constant_sound, fixed.
  - destruct (find _ K) as [[]|] eqn:found; try apply class_sort_sound.
    now apply find_some in found as [held%satisfies_each <-%same_sym_eq].
Qed.

Lemma eval_measured m s : eval_form g (measured K m s) = eval_measure m (g s).
Proof.
  unfold measured. destruct (number K s) as [f|] eqn:integer; [|apply eval_single].
  apply number_sound in integer. destruct m; try apply eval_single; try now rewrite integer.
  3: rewrite integer; symmetry; apply integer_digits.
  all: destruct (as_constant f) as [z|] eqn:fixed; rewrite ?eval_constant, ?eval_single;
    cbn [eval_atom];
    rewrite integer, ?(as_constant_sound g fixed); cbn [eval_measure unary];
    now rewrite ?weigh_integer.
Qed.

Lemma as_index_sound {f k z} :
  as_index f = Some (k, z) -> eval_form g f = eval_measure Val (g k) + z.
Proof.
  unfold as_index. destruct (match f with ([], _) :: _ => _ | _ => _ end) as [c rest] eqn:split.
  assert (eval_form g f = eval_form g rest + c) as ->.
  { destruct f as [|[[|] x] others]; injection split as <- <-; rewrite ?Z.add_0_r; try reflexivity.
    rewrite eval_cons, Z.mul_1_r. apply Z.add_comm. }
  clear split. destruct rest as [|[[|[[] t| | | | | | | | |] [|]] x] [|]]; try discriminate.
  - intros [= <- <-]. now rewrite satisfies_zero.
  - destruct (Z.eqb_spec x 1) as [->|_]; [intros [= <- <-] | discriminate].
    f_equal. exact (eval_single g (Of Val t)).
Qed.

Lemma eval_placed a (at_ : Z -> Z) j d :
  (forall j d, eval_atom g (a j d) = at_ (eval_measure Val (g j) + d)) ->
  eval_form g (placed_at K a j d) = at_ (eval_measure Val (g j) + d).
Proof.
  intros meaning. unfold placed_at. rewrite eval_single.
  destruct (as_index _) as [[k z]|] eqn:index; [apply as_index_sound in index | apply meaning].
  now rewrite meaning, <- (eval_measured Val j), index, Z.add_assoc.
Qed.

Lemma eval_suffix m s j d :
  eval_form g (suffix_at K m s j d) = suffix m (g s) (eval_measure Val (g j) + d).
Proof. now apply eval_placed. Qed.

Lemma eval_queued t s j d :
  eval_form g (queued_at K t s j d) = queued (g t) (items_of (g s)) (eval_measure Val (g j) + d).
Proof. now apply eval_placed. Qed.

Lemma eval_ahead z w d i s j e : eval_form g (placed_at K (Ahead z w d i s) j e)
  = ahead w z (g s) (eval_measure Val (g i) + d) (eval_measure Val (g j) + e).
Proof. now apply eval_placed. Qed.

Lemma eval_resolve name h a :
  (forall s, g (name s) = h s) -> eval_form g (resolve K name a) = eval_atom h a.
Proof.
  intros same. destruct a; cbn [resolve];
    rewrite ?eval_measured, ?eval_suffix, ?eval_queued, ?eval_ahead, ?eval_single; cbn [eval_atom];
    now rewrite !same.
Qed.

Lemma eval_carried passed h f :
  (forall s, g (rename passed s) = h s) -> eval_form g (carried K passed f) = eval_form h f.
Proof. intros same. apply eval_substitute. intros a. now apply eval_resolve. Qed.

Lemma carried_true passed h f :
  (forall s, g (rename passed s) = h s) -> is_true g (carried_fact K passed f) <-> is_true h f.
Proof.
  intros same. destruct f; cbn [carried_fact is_true];
    now rewrite ?(eval_carried passed h), ?map_map, ?(map_ext _ _ same), ?same.
Qed.

End Truth.
