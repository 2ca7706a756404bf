(** * What is known of the symbols along a path *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values BoolChecks Measures Kinds Forms.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Variant fact :=
| Nonneg (f : form)
| Integer (s : sym) (f : form)                           (* it is the integer [f] *)
| Shape (s : sym) (c : class) (fields : list sym)
| Yields (o : operator) (operands : list sym) (r : sym)
| Adds (a b r : sym)
| Listed (k : kind) (s : sym)
| Tested (s : sym) (b : bool).                           (* as a guard it is 1 or 0 *)

Definition knowledge := list fact.

Fixpoint number (K : knowledge) (s : sym) : option form :=
  match K with
  | [] => if same_sym s Zero then Some [] else None
  | Integer t f :: K => if same_sym s t then Some f else number K s
  | _ :: K => number K s
  end.

Fixpoint shape (K : knowledge) (s : sym) : option (class * list sym) :=
  match K with
  | [] => None
  | Shape t c fields :: K => if same_sym s t then Some (c, fields) else shape K s
  | _ :: K => shape K s
  end.

(** Whether what is known of [s], down to this depth, shows that it is of the kind. *)
Fixpoint is_listed (depth : nat) (K : knowledge) (k : kind) (s : sym) : bool :=
  let said f := match f with Listed own t => same_sym s t &&& if kind_equal k own then true else false | _ => false end in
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

(** A measure of a symbol, with what is known of an integer put in. *)
Definition measured (K : knowledge) (m : measure) (s : sym) : form :=
  match number K s, m with
  | Some f, Val => f
  | Some f, (Size | Unary) => match as_constant f with Some z => constant (Z.abs z) | None => single (Of Size s) end
  | Some _, (Len | Nodes _ | Widest _ _ | Spine _ _ | Digits | Share _ _ _) => []
  | _, _ => single (Of m s)
  end.

Definition suffix_at (K : knowledge) (m : measure) (s j : sym) (d : Z) : form :=
  single match measured K Val j with
         | [] => Suffix m s Zero d
         | [([], z)] => Suffix m s Zero (z + d)
         | [([Of Val k], 1)] => Suffix m s k d
         | [([], z); ([Of Val k], 1)] => Suffix m s k (z + d)
         | _ => Suffix m s j d
         end.

(** From the symbols of a node to those of a path that passes it [passed] for its slots. *)
Definition rename (passed : positive -> sym) (s : sym) : sym :=
  match s with Slot k => passed k | Fresh _ _ => Zero | _ => s end.

Definition resolve (K : knowledge) (name : sym -> sym) (a : atom) : form :=
  match a with Of m s => measured K m (name s) | Suffix m s j d => suffix_at K m (name s) (name j) d end.

Definition carried (K : knowledge) (passed : positive -> sym) : form -> form := substitute (resolve K (rename passed)).

Definition carried_fact (K : knowledge) (passed : positive -> sym) (f : fact) : fact :=
  let name := rename passed in
  match f with
  | Nonneg f => Nonneg (carried K passed f)
  | Integer s f => Integer (name s) (carried K passed f)
  | Shape s c fields => Shape (name s) c (map name fields)
  | Yields o operands r => Yields o (map name operands) (name r)
  | Adds a b r => Adds (name a) (name b) (name r)
  | Listed k s => Listed k (name s)
  | Tested s b => Tested (name s) b
  end.

Section Truth.
Variable p : program.

Definition is_true (g : valuation) (f : fact) : Prop :=
  match f with
  | Nonneg f => 0 <= worth g f
  | Integer s f => g s = Int (worth g f)
  | Shape s c fields => g s = build c (map g fields)
  | Yields o operands r => operate p o (map g operands) = Some (g r)
  | Adds a b r => sum (g a) (g b) = Some (g r)
  | Listed k s => conforms k (g s) = true
  | Tested s b => truth (g s) = Some b
  end.

Inductive knows (g : valuation) : knowledge -> Prop :=
| knows_nothing : g Zero = Int 0 -> knows g []
| knows_also f K : is_true g f -> knows g K -> knows g (f :: K).

Context {g : valuation} {K : knowledge}.
Hypothesis known : knows g K.

Lemma knows_zero : g Zero = Int 0.
Proof. now elim known. Qed.

Lemma knows_each f : In f K -> is_true g f.
Proof. elim known; [easy|]. intros first rest fine _ IH [<-|later]; auto. Qed.

Lemma number_sound {s f} : number K s = Some f -> g s = Int (worth g f).
Proof.
  elim known; [intros zero | intros [?|t h|? ? ?|? ? ?|? ? ?|? ?|? ?] rest fine _ IH]; cbn [number]; auto.
  - destruct (same_sym s Zero) eqn:same; [|discriminate]. apply same_sym_eq in same as ->. now intros [= <-].
  - destruct (same_sym s t) eqn:same; [|exact IH]. apply same_sym_eq in same as ->. now intros [= <-].
Qed.

Lemma shape_sound {s c fields} : shape K s = Some (c, fields) -> g s = build c (map g fields).
Proof.
  elim known; [discriminate|]. intros [?|? ?|t d others|? ? ?|? ? ?|? ?|? ?] rest fine _ IH; cbn [shape]; auto.
  destruct (same_sym s t) eqn:same; [|exact IH]. apply same_sym_eq in same as ->. now intros [= <- <-].
Qed.

Lemma is_listed_sound k depth : forall s, is_listed depth K k s = true -> conforms k (g s) = true.
Proof.
  induction depth as [|depth IH]; intros s; cbn [is_listed].
  all: destruct (existsb _ K) eqn:said.
  1, 3: apply existsb_exists in said as ([| | | | |own t|] & fine%knows_each & same); try discriminate same;
    apply both_true in same as [->%same_sym_eq same]; now destruct (kind_equal k own) as [->|].
  all: destruct (shape K s) as [[c [|t fields]]|] eqn:shaped; try discriminate.
  1, 3: intros ->%Pos.eqb_eq; rewrite (shape_sound shaped); apply end_conforms.
  1, 3: destruct (number K s) as [[|]|] eqn:integer; try discriminate; now rewrite (number_sound integer).
  intros [[->%Pos.eqb_eq other%Bool.negb_true_iff]%both_true each]%both_true. rewrite (shape_sound shaped).
  apply link_conforms; [exact other|]. change (all2 (fills_hole (conforms k)) (map g (t :: fields)) (holes k) = true).
  remember (t :: fields) as ss eqn:whole. revert each. generalize (holes k). clear - IH known.
  induction ss as [|u ss others]; intros [|h hs]; try discriminate; [reflexivity|].
  intros [first rest%others]%both_true. cbn [map all2]. enough (fills_hole (conforms k) (g u) h = true) as -> by exact rest.
  destruct h; [now apply IH | ..]; [| |now destruct (g u)]; (destruct (number K u) eqn:integer; [|discriminate]); rewrite (number_sound integer).
  - apply Z.eqb_eq. now rewrite (same_form_sound g first), worth_constant.
  - reflexivity.
Qed.

Lemma worth_measured m s : worth g (measured K m s) = gauge m (g s).
Proof.
  unfold measured. destruct (number K s) as [f|] eqn:integer; [|apply worth_single].
  apply number_sound in integer. destruct m; try apply worth_single; try now rewrite integer.
  3: rewrite integer; symmetry; apply integer_digits.
  all: destruct (as_constant f) as [z|] eqn:fixed; rewrite ?worth_constant, ?worth_single; cbn [atom_value];
    rewrite integer, ?(as_constant_sound g fixed); cbn [gauge unary]; now rewrite ?weigh_integer.
Qed.

Lemma worth_suffix m s j d : worth g (suffix_at K m s j d) = suffix m (g s) (gauge Val (g j) + d).
Proof.
  unfold suffix_at. rewrite worth_single. pose proof (worth_measured Val j) as index.
  repeat match goal with |- context [match ?x with _ => _ end] => destruct x; try reflexivity end;
    cbn [atom_value]; f_equal; rewrite <- index, ?knows_zero; unfold worth;
    cbn [fold_right product fst snd atom_value]; change (gauge Val (Int 0)) with 0; lia.
Qed.

Lemma worth_resolve name h a : (forall s, g (name s) = h s) -> worth g (resolve K name a) = atom_value h a.
Proof. intros same. destruct a; cbn [resolve atom_value]; now rewrite ?worth_measured, ?worth_suffix, !same. Qed.

Lemma worth_carried passed h f : (forall s, g (rename passed s) = h s) -> worth g (carried K passed f) = worth h f.
Proof. intros same. apply worth_substitute. intros a. now apply worth_resolve. Qed.

Lemma carried_true passed h f :
  (forall s, g (rename passed s) = h s) -> is_true g (carried_fact K passed f) <-> is_true h f.
Proof.
  intros same. destruct f; cbn [carried_fact is_true];
    now rewrite ?(worth_carried passed h), ?map_map, ?(map_ext _ _ same), ?same.
Qed.

End Truth.
