(** * An executable interpreter, sound for [exec]

    A certificate uses it to prove that a long run finishes. Assignments and
    calls are handled for any way of describing objects, since refutations
    run programs on descriptions too. *)

From Coq Require Import List NArith Bool.
From OO Require Import Semantics Statements Basics.
Import ListNotations.
Local Open Scope N_scope.

Module Run.

(** ** Numerals and guards *)

Lemma iterate_next {A} n (f : A -> A) x : N.iter (N.succ n) f x = f (N.iter n f x).
Proof. destruct n as [|n]; [reflexivity | exact (Pos.iter_succ n _ f x)]. Qed.

Lemma unary_unfold n : unary n = if n =? 0 then eps else Object class_S [unary (N.pred n)].
Proof.
  destruct n as [|n _] using N.peano_ind; [reflexivity|].
  rewrite N.pred_succ. destruct n as [|n]; [reflexivity | exact (Pos.iter_succ n _ _ eps)].
Qed.

Lemma unary_next n : unary (N.succ n) = Object class_S [unary n].
Proof. exact (iterate_next n _ eps). Qed.

Lemma unary_size n : size (unary n) = n.
Proof.
  induction n as [|n IH] using N.peano_ind; [reflexivity|].
  exact (eq_trans (f_equal size (unary_next n)) (eq_trans (f_equal (fun m => m + 1) IH) (N.add_1_r n))).
Qed.

Fixpoint digits_of (v : object) : option (list bool) :=
  match v with
  | Object c [] => if Pos.eqb c class_Eps then Some [] else None
  | Object c [w] =>
      let d := Pos.eqb c class_1 in
      if Pos.eqb c (class_digit d) then option_map (cons d) (digits_of w) else None
  | _ => None
  end.

Lemma digits_of_binary ds : digits_of (binary ds) = Some ds.
Proof. induction ds as [|[] ds IH]; [reflexivity | exact (f_equal (option_map (cons _)) IH)..]. Qed.

Lemma digits_of_sound : forall v ds, digits_of v = Some ds -> v = binary ds.
Proof.
  fix go 1. intros [c [|w [|]]] ds; [| |failed]; cbn [digits_of].
  - case (Pos.eqb_spec c class_Eps); intros hit; [|failed].
    exact (from_some (fun ds => _ = binary ds) (x := []) (f_equal (fun c => Object c []) hit)).
  - generalize (Pos.eqb c class_1) as d. intros d. case (Pos.eqb_spec c (class_digit d)); intros hit; [|failed].
    generalize (go w). case (digits_of w); [intros es rest | exact (fun _ => not_some)].
    exact (from_some (fun ds => _ = binary ds) (x := d :: es) (f_equal2 (fun c w =>
      Object c [w]) hit (rest es eq_refl))).
Qed.

(** The number that a guard spells, where it is binary or the unary 1. *)
Definition spelled (v : object) : option N :=
  match Pos.eqb (class_of v) class_S, map digits_of (fields_of v) with
  | true, [Some []] => Some 1
  | _, _ => option_map binary_value (digits_of v)
  end.

Lemma spelled_iff v (b : bool) : encodes v (N.b2n b) <-> spelled v = Some (N.b2n b).
Proof.
  split.
  - intros [->|(ds & -> & [])]; [case b; reflexivity|].
    refine (eq_trans _ (f_equal (option_map binary_value) (digits_of_binary ds))).
    destruct ds as [|[]]; reflexivity.
  - assert (digits : option_map binary_value (digits_of v) = Some (N.b2n b) -> encodes v (N.b2n b)).
    { generalize (digits_of_sound v). case (digits_of v); [intros ds spelt value | exact (fun _ => not_some)].
      right. exists ds. exact (conj (spelt ds eq_refl) (some_eq value)). }
    revert digits. unfold spelled. generalize (option_map binary_value (digits_of v)). intros other.
    destruct v as [c vs]. cbn [class_of fields_of].
    case (Pos.eqb_spec c class_S); intros hit digits; [|exact digits].
    destruct vs as [|w vs]; [exact digits|]. cbn [map]. generalize (digits_of_sound w).
    case (digits_of w); [intros [|] zero | intros _]; try exact digits. destruct vs; [|exact digits].
    apply (from_some (encodes _)). left. exact (f_equal2 (fun c w => Object c [w]) hit (zero [] eq_refl)).
Qed.

(** [if] on a guard that spells [g]. *)
Definition branch (g : option N) (yes no : command) : command :=
  match g with Some 1 => yes | Some 0 => no | _ => Block [] end.

Lemma exec_branch p e yes no s s' :
  exec p (branch (spelled (evaluate s e)) yes no) s s' -> exec p (If e yes no) s s'.
Proof.
  assert (skip : forall c s s', exec p c s s' -> match c with Block [] => s = s' | _ => True end).
  { intros c t t' []; first [exact I | exact eq_refl]. }
  pose (guard (g : option N) := match g with Some 0 | Some 1 => False | _ => True end).
  assert (neither : guard (spelled (evaluate s e)) -> exec p (Block []) s s' -> exec p (If e yes no) s s').
  { intros other ran. case (skip _ _ _ ran). apply exec_neither; intros spelt.
    - exact (eq_ind _ guard other _ (proj1 (spelled_iff _ true) spelt)).
    - exact (eq_ind _ guard other _ (proj1 (spelled_iff _ false) spelt)). }
  generalize neither (proj2 (spelled_iff (evaluate s e) true)) (proj2 (spelled_iff (evaluate s e) false)).
  case (spelled (evaluate s e)); [intros [|[n|n|]] | ]; intros other one zero; try exact (other I).
  - exact (exec_else _ _ _ _ _ _ (zero eq_refl)).
  - exact (exec_then _ _ _ _ _ _ (one eq_refl)).
Qed.

Definition is_one (g : option N) : bool := match g with Some 1 => true | _ => false end.

Lemma is_one_spec v : if is_one (spelled v) then encodes v 1 else ~ encodes v 1.
Proof.
  destruct (is_one (spelled v)) eqn:answer.
  - apply (proj2 (spelled_iff v true)). revert answer.
    case (spelled v); [intros [|[n|n|]]|]; try exact untrue. reflexivity.
  - intros one. exact (untrue (eq_trans (eq_sym answer) (f_equal is_one (proj1 (spelled_iff v true) one)))).
Qed.

(** ** Recursion up to [2 ^ n] deep *)

Fixpoint deep {A B} (n : nat) (step : (A -> B) -> A -> B) (inner : A -> B) (a : A) : B :=
  match n with
  | O => step inner a
  | S n => deep n step (deep n step inner) a
  end.

Lemma deep_ind {A B} (P : A -> B -> Prop) step :
  (forall inner, (forall a, P a (inner a)) -> forall a, P a (step inner a)) ->
  forall n inner, (forall a, P a (inner a)) -> forall a, P a (deep n step inner a).
Proof.
  intros keeps n. induction n
    as [|n IH]; intros inner holds; [exact (keeps _ holds) | exact (IH _ (IH _ holds))].
Qed.

(** ** Stores as tries *)

Inductive trie (V : Type) := Leaf | Fork (l : trie V) (v : V) (r : trie V).
Arguments Leaf {V}. Arguments Fork {V}.

(** A way of describing objects, with the operations of the language. *)
Record domain (V : Type) := Domain {
  of_count : N -> V;
  of_parts : class -> list V -> V;
  parts_of : V -> option (class * list V);
  numeral_classes : V -> list class;      (* those that an operand of [sum_of] may have *)
  sum_of : V -> V -> option V }.
Arguments of_count {V}. Arguments of_parts {V}. Arguments parts_of {V}.
Arguments numeral_classes {V}. Arguments sum_of {V}.

Record faithful {V} (D : domain V) (describes : V -> object -> Prop) : Prop := {
  of_count_ok : forall n, describes (of_count D n) (unary n);
  of_parts_ok : forall c vs os, Forall2 describes vs os -> describes (of_parts D c vs) (Object c os);
  parts_of_ok : forall v c vs o, parts_of D v = Some (c, vs) -> describes v o ->
    class_of o = c /\ Forall2 describes vs (fields_of o);
  sum_of_ok : forall u v w a b, sum_of D u v = Some w -> describes u a -> describes v b ->
    In (class_of a) (numeral_classes D u) /\ exists o, adds a b o /\ describes w o }.

Section Descriptions.
Context {V : Type} (D : domain V) (p : program).

Fixpoint fetch (t : trie V) (x : var) : V :=
  match t with
  | Leaf => of_count D 0
  | Fork l v r => match x with xO y => fetch l y | xH => v | xI y => fetch r y end
  end.

Fixpoint assign (t : trie V) (x : var) (w : V) : trie V :=
  let '(l, v, r) := match t with Leaf => (Leaf, of_count D 0, Leaf) | Fork l v r => (l, v, r) end in
  match x with
  | xO y => Fork (assign l y w) v r
  | xH => Fork l w r
  | xI y => Fork l v (assign r y w)
  end.

Lemma fetch_assign x w : forall t y, fetch (assign t x w) y = if Pos.eqb y x then w else fetch t y.
Proof.
  induction x as [x IH|x IH|]; intros [|l v r] [y|y|]; try exact eq_refl;
    [exact (IH Leaf y) | exact (IH r y) | exact (IH Leaf y) | exact (IH l y)].
Qed.

Fixpoint assign_all (t : trie V) (xs : list var) (vs : list V) : trie V :=
  match xs with
  | [] => t
  | x :: xs => assign_all (assign t x (hd (of_count D 0) vs)) xs (tl vs)
  end.

Definition assign_each (t : trie V) (given : list (var * V)) : trie V :=
  fold_right (fun entry t => assign t (fst entry) (snd entry)) t given.

Definition initial (input : var -> V) : trie V :=
  assign_each Leaf (map (fun x => (x, input x)) (attributes p)).

Fixpoint compute (t : trie V) (e : expr) : V :=
  match e with
  | Read x => fetch t x
  | Numeral n => of_count D n
  | New c args => of_parts D c (map (compute t) args)
  end.

Definition receiver_in (t : trie V) (r : receiver) : V :=
  match r with Held x => fetch t x | This c xs => of_parts D c (map (fetch t) xs) end.

Definition with_result (t : trie V) (result : option var) (v : V) : trie V :=
  match result with Some x => assign t x v | None => t end.

(** A call is a sum, or some code to run in a new frame and a way back. *)
Inductive prepared :=
| Stuck
| Summed (t : trie V)
| Enters (c : command) (inside : trie V) (back : trie V -> trie V).

Definition prepare_sum t result r only f (args : list V) : prepared :=
  let plain c := if lookup p c method_add then false else allows only c in
  match f, args with
  | xH, [y] =>
      match sum_of D (receiver_in t r) y with
      | Some v =>
          match forallb plain (numeral_classes D (receiver_in t r)), r, parts_of D v with
          | true, Held x, _ => Summed (with_result (assign t x v) result v)
          | true, This _ xs, Some (_, vs) => Summed (with_result (assign_all t xs vs) result v)
          | _, _, _ => Stuck
          end
      | None => Stuck
      end
  | _, _ => Stuck
  end.

Definition prepare t result r only f (args : list expr) : prepared :=
  let args := map (compute t) args in
  match prepare_sum t result r only f args, parts_of D (receiver_in t r) with
  | Summed t', _ => Summed t'
  | _, Some (c, vs) =>
      match lookup p c f with
      | Some m =>
          if allows only c && Nat.eqb (length vs) (length (own_attributes m))
             && Nat.eqb (length args) (length (parameters m))
          then Enters (code m) (assign_all (assign_all Leaf (own_attributes m) vs) (parameters m) args)
            (fun inside =>
               let vs := map (fetch inside) (own_attributes m) in
               with_result match r with
                           | Held x => assign t x (of_parts D (owner m) vs)
                           | This _ xs => assign_all t xs vs
                           end result (compute inside (returns m)))
          else Stuck
      | None => Stuck
      end
  | _, None => Stuck
  end.

Variable describes : V -> object -> Prop.

Definition mirrors (t : trie V) (s : store) : Prop := forall x, describes (fetch t x) (s x).

(** From [s], the command finishes in a store that [t] describes. *)
Definition reaches (c : command) (s : store) (t : trie V) : Prop :=
  exists s', exec p c s s' /\ mirrors t s'.

Hypothesis ok : faithful D describes.

Lemma mirrors_assign t s x v o : mirrors t s -> describes v o -> mirrors (assign t x v) (update s x o).
Proof.
  intros same fits y. rewrite fetch_assign. unfold update. case (Pos.eqb y x); [exact fits | exact (same y)].
Qed.

Lemma mirrors_assign_all xs : forall t s vs os,
  mirrors t s -> Forall2 describes vs os -> mirrors (assign_all t xs vs) (update_all s xs os).
Proof.
  induction xs as [|x xs IH]; intros t s vs os same fit; [exact same|]. destruct fit as [|v o vs os first rest].
  - exact (IH _ _ _ _ (mirrors_assign _ _ x _ _ same (of_count_ok _ _ ok 0)) (Forall2_nil _)).
  - exact (IH _ _ _ _ (mirrors_assign _ _ x _ _ same first) rest).
Qed.

Lemma mirrors_initial given input :
  (forall x, describes (given x) (input x)) -> mirrors (initial given) (start p input).
Proof.
  intros fit x. unfold initial, start. induction (attributes p) as [|y ys IH]; [exact (of_count_ok _ _ ok 0)|].
  unfold assign_each. cbn [map fold_right existsb fst snd]. rewrite fetch_assign.
  case (Pos.eqb_spec x y); [intros []; exact (fit x) | exact (fun _ => IH)].
Qed.

Lemma describes_map {A} (f : A -> V) g l :
  (forall a, describes (f a) (g a)) -> Forall2 describes (map f l) (map g l).
Proof.
  intros fit. induction l as [|x l IH]; [exact (Forall2_nil _) | exact (Forall2_cons _ _ (fit x) IH)].
Qed.

Lemma compute_sound t s : mirrors t s -> forall e, describes (compute t e) (evaluate s e).
Proof.
  intros same. fix go 1. intros [x|n|c args]; [exact (same x) | exact (of_count_ok _ _ ok n) |].
  refine (of_parts_ok _ _ ok c _ _ _).
  induction args as [|e args IH]; [exact (Forall2_nil _) | exact (Forall2_cons _ _ (go e) IH)].
Qed.

Lemma receiver_sound t s r : mirrors t s -> describes (receiver_in t r) (load s r).
Proof.
  intros same. destruct r
    as [x|c xs]; [exact (same x) | exact (of_parts_ok _ _ ok c _ _ (describes_map _ _ xs same))].
Qed.

Lemma mirrors_result t s result v o :
  mirrors t s -> describes v o -> mirrors (with_result t result v) (store_result s result o).
Proof. destruct result as [x|]; [exact (mirrors_assign t s x v o) | exact (fun same _ => same)]. Qed.

Lemma reaches_assign t s x e : mirrors t s -> reaches (Assign x e) s (assign t x (compute t e)).
Proof.
  intros same. eexists.
  exact (conj (exec_assign p x e s) (mirrors_assign _ _ x _ _ same (compute_sound _ _ same e))).
Qed.

Lemma prepare_sum_sound t s result r only f args :
  mirrors t s ->
  match prepare_sum t result r only f (map (compute t) args) with
  | Summed t' => reaches (Call result r only f args) s t'
  | _ => True
  end.
Proof.
  intros same. destruct f; try exact I. destruct args as [|e [|]]; try exact I. cbn [prepare_sum map].
  destruct (sum_of D _ _) as [v|] eqn:sum; [|exact I]. destruct (forallb _ _) eqn:plain; [|exact I].
  destruct (sum_of_ok _ _ ok _ _ _ _ _ sum (receiver_sound t s r same) (compute_sound t s same e))
    as (known & o & added & fits).
  generalize (proj1 (forallb_forall _ _) plain _ known). clear sum plain known.
  destruct (lookup p _ method_add) eqn:none; [failed | intros allowed].
  pose proof (fun t' stored =>
    ex_intro _ _ (conj (exec_call p result r only _ [e] s _ _ allowed (invokes_add p _ _ _ none added))
                (mirrors_result t' _ result _ _ stored fits)) : reaches _ s (with_result t' result v))
                  as stores.
  revert stores. case r; [intros x stores; exact (stores _ (mirrors_assign _ _ x _ _ same fits))
    | intros c xs stores].
  destruct (parts_of D v) as [[d vs]|] eqn:parts; [|exact I].
  exact (stores _ (mirrors_assign_all xs _ _ _ _ same (proj2 (parts_of_ok _ _ ok _ _ _ _ parts fits)))).
Qed.

Lemma prepare_sound t s result r only f args :
  mirrors t s ->
  match prepare t result r only f args with
  | Stuck => True
  | Summed t' => reaches (Call result r only f args) s t'
  | Enters c inside back => exists s0, mirrors inside s0 /\
      forall t1, reaches c s0 t1 -> reaches (Call result r only f args) s (back t1)
  end.
Proof.
  intros same. unfold prepare. set (method := match parts_of D _ with Some _ => _ | None => _ end).
  assert (choice : forall (P : prepared -> Prop) q, match q with Summed t' => P (Summed t') | _ => True end ->
    P method -> P match q with Summed t' => Summed t' | _ => method end)
      by (intros P [] summed other; assumption).
  apply choice; [exact (prepare_sum_sound t s result r only f args same)|]. clear choice. subst method.
  destruct (parts_of D _) as [[c vs]|] eqn:parts; [|exact I].
  destruct (parts_of_ok _ _ ok _ _ _ _ parts (receiver_sound t s r same)) as [same_class fields].
  case same_class.
  destruct (lookup p _ f) as [m|] eqn:found; [|exact I]. destruct (_ && _) eqn:checks; [|exact I].
  destruct (andb_prop _ _ checks) as [[allowed own]%andb_prop passed].
  pose proof (describes_map _ _ args (compute_sound t s same)) as arguments.
  assert (lengths : forall vs os n, Forall2 describes vs os -> Nat.eqb (length vs) n = true -> length os = n).
  { clear. intros vs os n fit count. case (proj1 (PeanoNat.Nat.eqb_eq _ _) count). clear count.
    induction fit as [|? ? ? ? _ _ IH]; [reflexivity | exact (f_equal S IH)]. }
  exists (frame m (load s r) (map (evaluate s) args)). split.
  - exact (mirrors_assign_all _ _ _ _ _ (mirrors_assign_all _ Leaf blank _ _ (fun _ =>
      of_count_ok _ _ ok 0) fields) arguments).
  - intros t1 (s1 & runs & after). eexists. split.
    + exact (exec_call p result _ _ _ _ _ _ _ allowed
               (invokes_method p _ _ _ _ _
                 (conj found (conj (lengths _ _ _ fields own) (lengths _ _ _ arguments passed))) runs)).
    + refine (mirrors_result _ _ _ _ _ _ (compute_sound _ _ after _)).
      pose proof (describes_map _ _ (own_attributes m) after) as changed. case r.
      * intros x. exact (mirrors_assign _ _ x _ _ same (of_parts_ok _ _ ok _ _ _ changed)).
      * intros d xs. exact (mirrors_assign_all xs _ _ _ _ same changed).
Qed.

End Descriptions.

(** ** Objects, with unary numerals stored by their count *)

Inductive compact := Count (n : N) | Tree (c : class) (vs : list compact).

Fixpoint expand (v : compact) : object :=
  match v with Count n => unary n | Tree c vs => Object c (map expand vs) end.

Fixpoint compact_size (v : compact) : N :=
  match v with
  | Count n => n
  | Tree _ [] => 0
  | Tree _ vs => fold_right (fun w n => compact_size w + n) 1 vs
  end.

Lemma compact_size_sound : forall v, size (expand v) = compact_size v.
Proof.
  fix go 1. intros [n|c vs]; [exact (unary_size n)|].
  assert (sum : fold_right (fun w n => size w + n) 1 (map expand vs)
              = fold_right (fun w n => compact_size w + n) 1 vs).
  { induction vs as [|v vs IH]; [reflexivity | exact (f_equal2 N.add (go v) IH)]. }
  destruct vs; [reflexivity | exact sum].
Qed.

(** As much of an object as a guard or a binary sum looks at. *)
Fixpoint outline (v : compact) : object :=
  match v with
  | Count n => if n =? 0 then eps else if N.pred n =? 0 then unary 1 else unary 2
  | Tree c [] => Object c []
  | Tree c [w] => Object c [outline w]
  | Tree c _ => Object c [eps; eps]
  end.

Lemma outline_digits : forall v, digits_of (outline v) = digits_of (expand v).
Proof.
  fix go 1. intros [n|c [|w [|]]]; try exact eq_refl.
  - cbn [outline expand]. rewrite (unary_unfold n). case (n =? 0); [|case (N.pred n =? 0)]; reflexivity.
  - exact (f_equal (fun ds => if Pos.eqb c _ then option_map _ ds else None) (go w)).
Qed.

Lemma outline_spelled v : spelled (outline v) = spelled (expand v).
Proof.
  unfold spelled. rewrite outline_digits. generalize (option_map binary_value (digits_of (expand v))).
  intros other.
  destruct v as [n|c [|w [|]]]; [|reflexivity|..]; cbn [outline expand map class_of fields_of].
  - rewrite (unary_unfold n), (unary_unfold (N.pred n)). case (n =? 0); [|case (N.pred n =? 0)]; reflexivity.
  - rewrite outline_digits. reflexivity.
  - case (Pos.eqb c class_S); [case (digits_of (expand w)); [intros []|]|]; reflexivity.
Qed.

Definition compact_binary (ds : list bool) : compact :=
  fold_right (fun d v => Tree (class_digit d) [v]) (Count 0) ds.

Definition compact_parts (v : compact) : class * list compact :=
  match v with
  | Count n => if n =? 0 then (class_Eps, []) else (class_S, [Count (N.pred n)])
  | Tree c vs => (c, vs)
  end.

Lemma compact_parts_sound v :
  expand v = Object (fst (compact_parts v)) (map expand (snd (compact_parts v))).
Proof.
  destruct v as [n|]; [|reflexivity]. apply (eq_trans (unary_unfold n)). unfold compact_parts.
  case (n =? 0); reflexivity.
Qed.

Definition compacts : domain compact := {|
  of_count := Count;
  of_parts c vs :=
    match c, vs with
    | 1%positive, [] => Count 0
    | 2%positive, [Count n] => Count (N.succ n)
    | _, _ => Tree c vs
    end;
  parts_of v := Some (compact_parts v);
  numeral_classes v := [fst (compact_parts v)];
  sum_of u v :=
    match u, v with
    | Count m, Count n => Some (Count (m + n))
    | _, _ =>
        match digits_of (outline u), digits_of (outline v) with
        | Some ds, Some es => Some (compact_binary (add_digits ds es false))
        | _, _ => None
        end
    end |}.

Definition expands (v : compact) (o : object) : Prop := o = expand v.

Lemma compacts_faithful : faithful compacts expands.
Proof.
  split.
  - exact (fun _ => eq_refl).
  - intros c vs os fit. apply (eq_trans (y := Object c (map expand vs))).
    + apply f_equal. induction fit as [|? ? ? ? first _ IH]; [reflexivity | exact (f_equal2 cons first IH)].
    + clear. destruct c as [|[| |]|]; try exact eq_refl; destruct vs as [|[n|] rest]; try exact eq_refl.
      destruct rest; [exact (eq_sym (unary_next n)) | reflexivity].
  - intros v c vs o parts equal. generalize (eq_trans equal (compact_parts_sound v)).
    rewrite (some_eq parts : compact_parts v = _). clear. intros ->. split; [reflexivity|].
    induction vs as [|v vs IH]; [constructor | exact (Forall2_cons (R := expands) v _ eq_refl IH)].
  - unfold expands. intros u v w a b sum -> ->.
    split; [exact (or_introl (eq_sym (f_equal class_of (compact_parts_sound u))))|].
    exists (expand w). split; [|exact eq_refl]. revert sum. cbn [sum_of compacts].
    set (long := match digits_of (outline u) with Some _ => _ | None => _ end).
    assert (digits : long = Some w -> adds (expand u) (expand v) (expand w)).
    { subst long. destruct (digits_of (outline u)) as [ds|] eqn:left; [|failed].
      destruct (digits_of (outline v)) as [es|] eqn:right; [|failed].
      apply (from_some (fun w => adds _ _ (expand w))).
      rewrite (digits_of_sound _ _ (eq_trans (eq_sym (outline_digits u)) left)),
              (digits_of_sound _ _ (eq_trans (eq_sym (outline_digits v)) right)).
      refine (eq_ind _ (adds _ _) (adds_binary ds es) _ _).
      induction (add_digits ds es false)
        as [|d l IH]; [reflexivity | exact (f_equal (fun o => Object _ [o]) IH)]. }
    clearbody long. destruct u as [m|], v as [n|]; try exact digits.
    exact (from_some (fun w => adds _ _ (expand w)) (x := Count _) (adds_unary m n)).
Qed.

(** ** Running *)

Section Running.

(** Commands, calls and rounds of a [while] may nest up to [2 ^ depth] deep. *)
Variables (p : program) (depth : nat).

Definition andthen {A B} (a : option A) (f : A -> option B) : option B :=
  match a with Some x => f x | None => None end.

Fixpoint in_turn {S} (inner : command -> S -> option S) (cs : list command) (t : S) : option S :=
  match cs with
  | [] => Some t
  | c :: cs => match inner c t with Some t' => in_turn inner cs t' | None => None end
  end.

Definition one_level (inner : command -> trie compact -> option (trie compact)) c t :=
  let guard t e := spelled (outline (compute compacts t e)) in
  match c with
  | Assign x e => Some (assign compacts t x (compute compacts t e))
  | Call result r only f args =>
      match prepare compacts p t result r only f args with
      | Stuck => None
      | Summed t' => Some t'
      | Enters c inside back => option_map back (inner c inside)
      end
  | Block cs => in_turn inner cs t
  | If e yes no => inner (branch (guard t e) yes no) t
  | Loop x body => N.iter (compact_size (fetch compacts t x)) (fun a => andthen a (inner body)) (Some t)
  | While test e body =>
      andthen (inner test t) (fun t1 =>
        if is_one (guard t1 e) then andthen (inner body t1) (inner c) else Some t1)
  end.

Definition interpret : command -> trie compact -> option (trie compact) :=
  deep depth one_level (fun _ _ => None).

Lemma repeats_last c n s s1 s2 : repeats p c n s s1 -> exec p c s1 s2 -> repeats p c (N.succ n) s s2.
Proof.
  induction 1 as [c s|c n s s' s1 first _ IH]; intros last;
    [exact (repeats_more p c 0 _ _ _ last (repeats_zero p c _))
      | exact (repeats_more p c _ _ _ _ first (IH last))].
Qed.

Definition correct (c : command) (f : trie compact -> option (trie compact)) : Prop :=
  forall t t' s, f t = Some t' -> mirrors compacts expands t s -> reaches compacts p expands c s t'.

Lemma one_level_correct inner : (forall c, correct c (inner c)) -> forall c, correct c (one_level inner c).
Proof.
  pose proof compacts_faithful as ok.
  assert (guard : forall t s e, mirrors compacts expands t s ->
    spelled (outline (compute compacts t e)) = spelled (evaluate s e)).
  { intros t s e same. exact
      (eq_trans (outline_spelled _) (f_equal spelled (eq_sym (compute_sound _ _ ok t s same e)))). }
  intros IH [x e|result r only f args|cs|e yes no|x body|test e body] t t' s ran same; revert ran;
    unfold one_level.
  - exact (from_some (reaches _ _ _ _ _) (reaches_assign _ p _ ok t s x e same)).
  - generalize (prepare_sound _ p _ ok t s result r only f args same).
    case (prepare compacts p t result r only f args);
      [exact (fun _ => not_some) | exact (fun t1 => from_some _) |].
    intros c inside back (s0 & entered & leaves). destruct (inner c inside) as [t1|] eqn:ran; [|failed].
    exact (from_some (reaches _ _ _ _ _) (leaves _ (IH _ _ _ _ ran entered))).
  - revert t s same. induction cs as [|c cs rest]; intros t s same.
    + exact (from_some (reaches _ _ _ _ _) (ex_intro _ s (conj (exec_skip p s) same))).
    + cbn [in_turn]. destruct (inner c t) as [t1|] eqn:first; [intros ran | failed].
      destruct (IH _ _ _ _ first same) as (s1 & head & same1).
      destruct (rest _ _ same1 ran) as (s2 & tail & same2).
      exists s2. exact (conj (exec_block p _ _ _ _ _ head tail) same2).
  - rewrite (guard _ _ _ same). intros ran. destruct (IH _ _ _ _ ran same) as (s' & runs & same').
    exists s'. exact (conj (exec_branch _ _ _ _ _ _ runs) same').
  - case (eq_trans (f_equal size (same x)) (compact_size_sound _)). intros ran.
    enough (exists s', repeats p body (size (s x)) s s' /\ mirrors compacts expands t' s')
      as (s' & runs & same') by (exists s'; exact (conj (exec_loop p _ _ _ _ runs) same')).
    revert t' ran. induction (size (s x)) as [|n before] using N.peano_ind; intros t'.
    + intros []%some_eq. exists s. exact (conj (repeats_zero p body s) same).
    + rewrite iterate_next. destruct (N.iter n _ _) as [t1|]; [intros last | failed].
      destruct (before _ eq_refl) as (s1 & rounds & same1).
      destruct (IH _ _ _ _ last same1) as (s2 & round & same2).
      exists s2. exact (conj (repeats_last _ _ _ _ _ rounds round) same2).
  - destruct (inner test t) as [t1|] eqn:first; [unfold andthen | failed].
    destruct (IH _ _ _ _ first same) as (s1 & tested & same1). rewrite (guard _ _ _ same1).
    generalize (is_one_spec (evaluate s1 e)). case (is_one (spelled (evaluate s1 e))); intros answer.
    + destruct (inner body t1) as [t2|] eqn:second; [intros ran | failed].
      destruct (IH _ _ _ _ second same1) as (s2 & round & same2).
      destruct (IH _ _ _ _ ran same2) as (s3 & later & same3).
      exists s3. exact (conj (exec_while_round p _ _ _ _ _ _ _ tested answer round later) same3).
    + exact (from_some (reaches _ _ _ _ _)
        (ex_intro _ s1 (conj (exec_while_stop p _ _ body _ _ tested answer) same1))).
Qed.

Theorem interpret_sound c : correct c (interpret c).
Proof. exact (deep_ind correct one_level one_level_correct depth _ (fun _ _ _ _ => not_some) c). Qed.

(** ** Some run finishes *)

Definition declares (c : class) (arity : nat) : bool :=
  existsb (fun entry => if Pos.eqb (fst entry) c then Nat.eqb (snd entry) arity else false)
    ([(class_Eps, 0); (class_S, 1); (class_0, 1); (class_1, 1)]%nat ++ classes p).

Lemma well_formed_node c os :
  declares c (length os) = true -> Forall (well_formed p) os -> well_formed p (Object c os).
Proof.
  intros declared. destruct (proj1 (existsb_exists _ _) declared) as ([d n] & listed & same). revert same.
  cbn [fst snd].
  case (Pos.eqb_spec d c); intros hit; [intros count | failed].
  exact (well_formed_object p c os (eq_ind _ (fun e =>
    In e _) listed _ (f_equal2 pair hit (proj1 (PeanoNat.Nat.eqb_eq _ _) count)))).
Qed.

Lemma well_formed_unary n : well_formed p (unary n).
Proof.
  induction n as [|n IH] using N.peano_ind; [exact (well_formed_node class_Eps [] eq_refl (Forall_nil _))|].
  rewrite unary_next. exact (well_formed_node class_S [_] eq_refl (Forall_cons _ IH (Forall_nil _))).
Qed.

Fixpoint buildable (v : compact) : bool :=
  match v with Count _ => true | Tree c vs => declares c (length vs) && forallb buildable vs end.

Lemma buildable_sound : forall v, buildable v = true -> well_formed p (expand v).
Proof.
  fix go 1. intros [n|c vs] built; [exact (well_formed_unary n)|].
  destruct (andb_prop (declares c (length vs)) _ built) as [declared fields].
  apply (well_formed_node c _ (eq_trans (f_equal (declares c) (length_mapped expand vs)) declared)).
  clear built declared.
  induction vs as [|v vs IH]; [constructor|]. destruct (andb_prop _ _ fields) as [first rest].
  exact (Forall_cons _ (go v first) (IH rest)).
Qed.

(** The final store, from an input in which the attributes not listed are [Eps]. *)
Definition run_on (input : list (var * compact)) : option (trie compact) :=
  interpret (main p) (initial compacts p (fetch compacts (assign_each compacts Leaf input))).

Definition finishes_on (input : list (var * compact)) : bool :=
  if run_on input then forallb (fun entry => buildable (snd entry)) input else false.

Theorem finishes_on_sound input : finishes_on input = true -> can_finish p.
Proof.
  unfold finishes_on. destruct (run_on input) as [t|] eqn:ran; [intros built | failed].
  pose (given x := expand (fetch compacts (assign_each compacts Leaf input) x)).
  destruct (interpret_sound _ _ _ _ ran (mirrors_initial _ p _ compacts_faithful _ given (fun _ => eq_refl)))
    as (final & runs & _).
  exists given, final. split; [|exact runs]. intros y. apply buildable_sound. clear - built.
  induction input as [|[x v] input IH]; [reflexivity|]. destruct (andb_prop _ _ built) as [first rest].
  unfold assign_each. cbn [fold_right fst snd]. rewrite fetch_assign.
  case (Pos.eqb y x); [exact first | exact (IH rest)].
Qed.

End Running.
End Run.
