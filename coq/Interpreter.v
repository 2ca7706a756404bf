(** * An executable interpreter, sound for [exec]

    A certificate uses it to prove that some run finishes. Assignments and
    calls are handled for any way of describing objects, since refutations
    run programs on descriptions too. *)

From Coq Require Import List NArith Bool.
From OO Require Import Semantics Statements.
Import ListNotations.
Local Open Scope N_scope.

Module Run.

(** ** Numerals and guards *)

Lemma unary_unfold n : unary n = if n =? 0 then eps else Object class_S [unary (N.pred n)].
Proof.
  destruct n as [|n _] using N.peano_ind; [reflexivity|].
  rewrite N.pred_succ, (proj2 (N.eqb_neq _ _) (N.neq_succ_0 n)).
  unfold unary. now rewrite !N2Nat.inj_iter, N2Nat.inj_succ.
Qed.

Lemma unary_next n : unary (N.succ n) = Object class_S [unary n].
Proof. rewrite unary_unfold, N.pred_succ. now destruct n. Qed.

Lemma unary_size n : size (unary n) = n.
Proof.
  induction n as [|n IH] using N.peano_ind; [reflexivity|].
  rewrite unary_next. cbn [size fold_right]. rewrite IH. apply N.add_1_r.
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
Proof. induction ds as [|[] ds IH]; cbn; fold (binary ds) || reflexivity; now rewrite IH. Qed.

Lemma digits_of_sound : forall v ds, digits_of v = Some ds -> v = binary ds.
Proof.
  fix go 1. intros [c [|w [|]]] ds; cbn [digits_of]; [| |discriminate].
  - destruct (Pos.eqb_spec c class_Eps) as [->|]; now intros [= <-].
  - generalize (Pos.eqb c class_1) as d. intros d.
    destruct (Pos.eqb_spec c (class_digit d)) as [->|]; [|discriminate].
    destruct (digits_of w) eqn:rest; intros [= <-]. now rewrite (go _ _ rest).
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
  - intros [->|(ds & -> & <-)]; [now destruct b|].
    transitivity (option_map binary_value (digits_of (binary ds))); [now destruct ds as [|[]]|].
    now rewrite digits_of_binary.
  - assert (cases : v = unary 1 \/ spelled v = option_map binary_value (digits_of v)).
    { unfold spelled. generalize (option_map binary_value (digits_of v)).
      destruct v as [c vs]. cbn [class_of fields_of].
      destruct (Pos.eqb_spec c class_S) as [->|], vs as [|w vs]; try now right.
      cbn. destruct (digits_of w) as [[|]|] eqn:zero; try now right.
      destruct vs; [left | now right]. now rewrite (digits_of_sound _ _ zero). }
    destruct cases as [->| ->]; [destruct b; [now left | discriminate]|].
    destruct (digits_of v) as [ds|] eqn:digits; intros [= value].
    right. exists ds. split; [now apply digits_of_sound | exact value].
Qed.

(** [if] on a guard that spells [g]. *)
Definition branch (g : option N) (yes no : command) : command :=
  match g with Some 1 => yes | Some 0 => no | _ => Block [] end.

Lemma exec_branch p e yes no s s' :
  exec p (branch (spelled (evaluate s e)) yes no) s s' -> exec p (If e yes no) s s'.
Proof.
  pose proof (spelled_iff (evaluate s e) true) as one.
  pose proof (spelled_iff (evaluate s e) false) as zero. cbn [N.b2n] in *.
  assert (skip : forall t, exec p (Block []) s t -> t = s) by now inversion 1.
  destruct (spelled (evaluate s e)) as [[|[| |]]|]; cbn [branch];
    try (intros ->%skip; apply exec_neither; [now intros ?%one | now intros ?%zero]).
  - now apply exec_else, zero.
  - now apply exec_then, one.
Qed.

Definition is_one (g : option N) : bool := match g with Some 1 => true | _ => false end.

Lemma is_one_spec v : if is_one (spelled v) then encodes v 1 else ~ encodes v 1.
Proof.
  pose proof (spelled_iff v true) as one.
  destruct (spelled v) as [[|[| |]]|]; cbn; try (now intros ?%one). now apply one.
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
Proof. intros keeps n. induction n; cbn [deep]; auto. Qed.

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
Proof. induction x as [x IH|x IH|]; intros [|l v r] [y|y|]; cbn; rewrite ?IH; reflexivity. Qed.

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
Proof. intros same fits y. rewrite fetch_assign. unfold update. now destruct (Pos.eqb y x). Qed.

Lemma mirrors_assign_all xs : forall t s vs os,
  mirrors t s -> Forall2 describes vs os -> mirrors (assign_all t xs vs) (update_all s xs os).
Proof.
  induction xs as [|x xs IH]; intros t s vs os same fit; [exact same|].
  destruct fit; apply IH; cbn; auto using mirrors_assign.
  apply mirrors_assign; [exact same | apply (of_count_ok _ _ ok 0)].
Qed.

Lemma mirrors_initial given input :
  (forall x, describes (given x) (input x)) -> mirrors (initial given) (start p input).
Proof.
  intros fit x. unfold initial, start.
  induction (attributes p) as [|y ys IH]; [apply (of_count_ok _ _ ok 0)|].
  cbn. rewrite fetch_assign. destruct (Pos.eqb_spec x y) as [->|]; [apply fit | exact IH].
Qed.

Lemma describes_map {A} (f : A -> V) g l :
  (forall a, describes (f a) (g a)) -> Forall2 describes (map f l) (map g l).
Proof. intros fit. induction l; constructor; auto. Qed.

Lemma compute_sound t s : mirrors t s -> forall e, describes (compute t e) (evaluate s e).
Proof.
  intros same. fix go 1. intros [x|n|c args]; [apply same | apply ok |].
  apply ok. induction args as [|e args IH]; constructor; [apply go | exact IH].
Qed.

Lemma receiver_sound t s r : mirrors t s -> describes (receiver_in t r) (load s r).
Proof. intros same. destruct r; [apply same | now apply ok, describes_map]. Qed.

Lemma mirrors_result t s result v o :
  mirrors t s -> describes v o -> mirrors (with_result t result v) (store_result s result o).
Proof. destruct result; cbn; auto using mirrors_assign. Qed.

Lemma reaches_assign t s x e : mirrors t s -> reaches (Assign x e) s (assign t x (compute t e)).
Proof. eexists. split; [constructor | auto using mirrors_assign, compute_sound]. Qed.

Lemma prepare_sum_sound t s result r only f args t' :
  mirrors t s -> prepare_sum t result r only f (map (compute t) args) = Summed t' ->
  reaches (Call result r only f args) s t'.
Proof.
  intros same. destruct f; try discriminate. destruct args as [|e [|]]; try discriminate.
  cbn [prepare_sum map]. destruct (sum_of D _ _) as [v|] eqn:sum; [|discriminate].
  destruct (forallb _ _) eqn:plain; [|discriminate].
  destruct (sum_of_ok _ _ ok _ _ _ _ _ sum (receiver_sound t s r same) (compute_sound t s same e))
    as (known & o & added & fits).
  apply (proj1 (forallb_forall _ _) plain) in known.
  destruct (lookup p _ method_add) eqn:none in known; [discriminate|].
  intros stored. exists (store_result (store_back s r o) result o).
  split; [apply exec_call; [exact known | now apply invokes_add]|]. destruct r.
  - injection stored as <-. now apply mirrors_result; [apply mirrors_assign|].
  - destruct (parts_of D v) as [[d vs]|] eqn:parts; [injection stored as <- | discriminate].
    apply mirrors_result, fits. now apply mirrors_assign_all, (parts_of_ok _ _ ok _ _ _ _ parts).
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
  pose proof (prepare_sum_sound t s result r only f args) as summed.
  assert (choice : forall (P : prepared -> Prop) q, (forall t', q = Summed t' -> P (Summed t')) ->
    P method -> P match q with Summed t' => Summed t' | _ => method end) by (intros P []; auto).
  apply choice; [auto|]. subst method. clear choice summed.
  destruct (parts_of D _) as [[c vs]|] eqn:parts; [|exact I].
  destruct (parts_of_ok _ _ ok _ _ _ _ parts (receiver_sound t s r same)) as [<- fields].
  destruct (lookup p _ f) as [m|] eqn:found; [|exact I]. destruct (_ && _) eqn:checks; [|exact I].
  apply andb_prop in checks as [[allowed own%PeanoNat.Nat.eqb_eq]%andb_prop passed%PeanoNat.Nat.eqb_eq].
  pose proof (describes_map _ _ args (compute_sound t s same)) as arguments.
  assert (lengths : forall vs os, Forall2 describes vs os -> length os = length vs)
    by (induction 1; cbn; congruence).
  exists (frame m (load s r) (map (evaluate s) args)). split.
  - repeat apply mirrors_assign_all; trivial. intros x. apply (of_count_ok _ _ ok 0).
  - intros t1 (s1 & runs & after). eexists. split.
    + apply exec_call, invokes_method, runs; [exact allowed|].
      exact (conj found (conj (eq_trans (lengths _ _ fields) own)
                              (eq_trans (lengths _ _ arguments) passed))).
    + apply mirrors_result; [|now apply compute_sound].
      pose proof (describes_map _ _ (own_attributes m) after) as changed.
      destruct r; [apply mirrors_assign, ok | apply mirrors_assign_all]; assumption.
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
  fix go 1. intros [n|c vs]; [apply unary_size|].
  assert (sum : fold_right (fun w n => size w + n) 1 (map expand vs)
              = fold_right (fun w n => compact_size w + n) 1 vs).
  { induction vs as [|v vs IH]; cbn; [|rewrite go, IH]; reflexivity. }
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
  fix go 1. intros [n|c [|w [|]]]; try reflexivity.
  - cbn [outline expand]. rewrite (unary_unfold n). now destruct (n =? 0), (N.pred n =? 0).
  - cbn. now rewrite go.
Qed.

Lemma outline_spelled v : spelled (outline v) = spelled (expand v).
Proof.
  destruct v as [n|c [|w [|]]]; try reflexivity.
  - cbn [outline expand]. rewrite (unary_unfold n), (unary_unfold (N.pred n)).
    now destruct (n =? 0), (N.pred n =? 0).
  - unfold spelled. cbn [outline expand map class_of fields_of digits_of].
    now rewrite outline_digits.
  - unfold spelled. cbn [outline expand map class_of fields_of digits_of].
    now destruct (Pos.eqb c class_S), (digits_of (expand w)) as [[|]|].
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
Proof. destruct v as [n|]; [|reflexivity]. cbn. rewrite unary_unfold. now destruct (n =? 0). Qed.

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
  unfold expands. split.
  - reflexivity.
  - intros c vs os fit. replace os with (map expand vs) by (induction fit; cbn; congruence).
    destruct c as [|[| |]|], vs as [|[n|] [|]]; try reflexivity. symmetry. apply unary_next.
  - intros v c vs o [= parts] ->. rewrite compact_parts_sound, parts. split; [reflexivity|].
    clear parts. cbn. induction vs; constructor; auto.
  - intros u v w a b sum -> ->. split; [left; now rewrite compact_parts_sound|].
    exists (expand w). split; [|reflexivity]. revert sum. cbn [sum_of compacts].
    set (long := match digits_of (outline u) with Some _ => _ | None => _ end).
    assert (digits : long = Some w -> adds (expand u) (expand v) (expand w)).
    { subst long. rewrite !outline_digits.
      destruct (digits_of (expand u)) as [ds|] eqn:left; [|discriminate].
      destruct (digits_of (expand v)) as [es|] eqn:right; intros [= <-].
      rewrite (digits_of_sound _ _ left), (digits_of_sound _ _ right).
      replace (expand _) with (binary (add_digits ds es false)); [constructor|].
      induction (add_digits ds es false) as [|d l IH]; [reflexivity|]. cbn. now do 2 f_equal. }
    destruct u, v; trivial. intros [= <-]. constructor.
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
Proof. induction 1; eauto using repeats. Qed.

Definition correct (c : command) (f : trie compact -> option (trie compact)) : Prop :=
  forall t t' s, f t = Some t' -> mirrors compacts expands t s -> reaches compacts p expands c s t'.

Lemma one_level_correct inner : (forall c, correct c (inner c)) -> forall c, correct c (one_level inner c).
Proof.
  pose proof compacts_faithful as ok.
  assert (guard : forall t s e, mirrors compacts expands t s ->
    spelled (outline (compute compacts t e)) = spelled (evaluate s e)).
  { intros t s e same. now rewrite outline_spelled, (compute_sound _ _ ok t s same e). }
  intros IH [x e|result r only f args|cs|e yes no|x body|test e body] t t' s ran same;
    cbn [one_level] in ran.
  - injection ran as <-. now apply reaches_assign.
  - pose proof (prepare_sound _ p _ ok t s result r only f args same) as call.
    destruct (prepare _ _ _ _ _ _ _ _) as [|t1|c inside back]; [discriminate | congruence |].
    destruct call as (s0 & entered & leaves).
    destruct (inner c inside) eqn:inner_ran; [|discriminate]. injection ran as <-.
    now apply leaves, (IH _ _ _ _ inner_ran).
  - revert t s ran same. induction cs as [|c cs rest]; cbn [in_turn]; intros t s ran same.
    + injection ran as <-. exists s. split; [constructor | exact same].
    + destruct (inner c t) as [t1|] eqn:first; [|discriminate].
      destruct (IH _ _ _ _ first same) as (s1 & head & same1).
      destruct (rest _ _ ran same1) as (s2 & tail & same2). exists s2. eauto using exec_block.
  - rewrite (guard _ _ _ same) in ran. destruct (IH _ _ _ _ ran same) as (s' & runs & same').
    exists s'. auto using exec_branch.
  - rewrite <- compact_size_sound, <- (same x) in ran.
    enough (exists s', repeats p body (size (s x)) s s' /\ mirrors compacts expands t' s')
      as (s' & runs & same') by (exists s'; auto using exec_loop).
    revert t' ran. induction (size (s x)) as [|n before] using N.peano_ind; intros t'.
    + intros [= <-]. exists s. split; [constructor | exact same].
    + rewrite N2Nat.inj_iter, N2Nat.inj_succ. cbn [Nat.iter nat_rect].
      rewrite N2Nat.inj_iter in before. unfold Nat.iter in before.
      destruct (nat_rect _ _ _ _) as [t1|]; [intros last | discriminate].
      destruct (before _ eq_refl) as (s1 & rounds & same1).
      destruct (IH _ _ _ _ last same1) as (s2 & round & same2). eauto using repeats_last.
  - destruct (inner test t) as [t1|] eqn:first; [cbn [andthen] in ran | discriminate].
    destruct (IH _ _ _ _ first same) as (s1 & tested & same1).
    rewrite (guard _ _ _ same1) in ran. pose proof (is_one_spec (evaluate s1 e)) as answer.
    destruct (is_one _).
    + destruct (inner body t1) as [t2|] eqn:second; [|discriminate].
      destruct (IH _ _ _ _ second same1) as (s2 & round & same2).
      destruct (IH _ _ _ _ ran same2) as (s3 & later & same3). exists s3. eauto using exec_while_round.
    + injection ran as <-. exists s1. auto using exec_while_stop.
Qed.

Theorem interpret_sound c : correct c (interpret c).
Proof. apply (deep_ind correct one_level one_level_correct). discriminate. Qed.

(** ** Some run finishes *)

Definition declares (c : class) (arity : nat) : bool :=
  existsb (fun entry => if Pos.eqb (fst entry) c then Nat.eqb (snd entry) arity else false)
    ([(class_Eps, 0); (class_S, 1); (class_0, 1); (class_1, 1)]%nat ++ classes p).

Lemma well_formed_node c os :
  declares c (length os) = true -> Forall (well_formed p) os -> well_formed p (Object c os).
Proof.
  intros ([d n] & listed & same)%existsb_exists. constructor; [|assumption]. cbn [fst snd] in same.
  destruct (Pos.eqb_spec d c) as [<-|]; [|discriminate]. now apply PeanoNat.Nat.eqb_eq in same as <-.
Qed.

Lemma well_formed_unary n : well_formed p (unary n).
Proof.
  induction n using N.peano_ind; [|rewrite unary_next]; apply well_formed_node; auto.
Qed.

Fixpoint buildable (v : compact) : bool :=
  match v with Count _ => true | Tree c vs => declares c (length vs) && forallb buildable vs end.

Lemma buildable_sound : forall v, buildable v = true -> well_formed p (expand v).
Proof.
  fix go 1. intros [n|c vs]; [intros _; apply well_formed_unary|].
  cbn [buildable expand]. intros [declared fields]%andb_prop. apply well_formed_node.
  - replace (length (map expand vs)) with (length vs); [exact declared|]. clear. induction vs; cbn; auto.
  - clear declared. induction vs as [|v vs IH]; constructor; apply andb_prop in fields as [];
      [apply go | apply IH]; assumption.
Qed.

(** The final store, from an input in which the attributes not listed are [Eps]. *)
Definition run_on (input : list (var * compact)) : option (trie compact) :=
  interpret (main p) (initial compacts p (fetch compacts (assign_each compacts Leaf input))).

Definition finishes_on (input : list (var * compact)) : bool :=
  if run_on input then forallb (fun entry => buildable (snd entry)) input else false.

Theorem finishes_on_sound input : finishes_on input = true -> can_finish p.
Proof.
  unfold finishes_on. destruct (run_on input) as [t|] eqn:ran; [intros built | discriminate].
  pose (given x := expand (fetch compacts (assign_each compacts Leaf input) x)).
  destruct (interpret_sound _ _ _ (start p given) ran) as (final & runs & _).
  { now apply mirrors_initial; [apply compacts_faithful|]. }
  exists given, final. split; [|exact runs]. intros y. apply buildable_sound. clear - built.
  induction input as [|[x v] input IH]; [reflexivity|]. apply andb_prop in built as [first rest].
  cbn. rewrite fetch_assign. destruct (Pos.eqb y x); auto.
Qed.

End Running.
End Run.
