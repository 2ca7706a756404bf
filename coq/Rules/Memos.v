(** * The rules for [Regained z]: an entry of a memo table that is filled stays filled

    So a call cannot raise the number of marks in any range of indices. A method may then keep the
    credit of its own entry, and lend its callees that of the entries on one side. *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
From OO Require Import Marks.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** What holds of all tables. A position is an index [j] and an offset [d]. *)
Variant memo_law :=
| Unchanged (a : sym)                    (* a table regains no mark over itself *)
| Through (a b c : sym)                  (* what is regained in two steps *)
| Ordered (a j : sym) (d : Z) (k : sym) (e : Z)       (* a later suffix has no more marks *)
| Before (old new j : sym) (d : Z)       (* the marks before a position grow by those regained *)
| After (old new j : sym) (d : Z)        (* the same for those from it on *)
| Between (old new j : sym) (d : Z) (k : sym) (e : Z).  (* and for those up to a second one *)

Section Mark.
Variable z : marker.

Definition gained (old new : sym) : form := single (Regained z old new).

(** ** Lists *)

Definition marks_from (n : nat) (vs : list value) : Z := added (mark z) (skipn n vs).

Lemma first_mark_cons v vs : first_mark z (v :: vs) = mark z v.
Proof. apply Z.add_0_r. Qed.

Lemma first_mark_natural vs : 0 <= first_mark z vs.
Proof. apply marks_within. Qed.

Lemma marks_from_start vs : marks_from 0 vs = first_mark z vs + marks_from 0 (tl vs).
Proof. destruct vs; [reflexivity | now rewrite first_mark_cons]. Qed.

Lemma marks_from_next n vs : marks_from (S n) vs = marks_from n (tl vs).
Proof. destruct vs; [now destruct n | reflexivity]. Qed.

Lemma marks_from_end n vs : (length vs <= n)%nat -> marks_from n vs = 0.
Proof. intros late. unfold marks_from. now rewrite skipn_all2. Qed.

Lemma regained_unfolded old new :
  regained z old new
    = Z.max 0 (first_mark z new - first_mark z old) + regained z (tl old) (tl new).
Proof.
  pose proof (first_mark_natural old). destruct new; [|now rewrite first_mark_cons].
  change (first_mark z []) with 0. cbn [regained tl]. lia.
Qed.

Lemma regained_itself vs : regained z vs vs = 0.
Proof. induction vs; [reflexivity|]. rewrite regained_unfolded. cbn [tl]. lia. Qed.

Lemma regained_through cs : forall us vs, regained z us cs <= regained z us vs + regained z vs cs.
Proof.
  induction cs as [|c cs IH]; intros us vs.
  - pose proof (regained_natural z vs us). cbn [regained]. lia.
  - specialize (IH (tl us) (tl vs)).
    rewrite (regained_unfolded us vs), !(regained_unfolded _ (c :: cs)). cbn [tl]. lia.
Qed.

Lemma regained_between k : forall j old new, (j <= k)%nat ->
  marks_from j new - marks_from k new <= marks_from j old - marks_from k old + regained z old new.
Proof.
  induction k as [|k IH]; intros [|j] old new order; [|easy| |].
  - pose proof (regained_natural z new old). lia.
  - specialize (IH O (tl old) (tl new)).
    rewrite regained_unfolded, (marks_from_start old), (marks_from_start new), !marks_from_next.
    lia.
  - specialize (IH j (tl old) (tl new)). rewrite regained_unfolded, !marks_from_next. lia.
Qed.

Lemma regained_by_store before old v after :
  regained z (before ++ old :: after) (before ++ v :: after) <= mark z v.
Proof.
  induction before; cbn [app regained tl]; rewrite first_mark_cons; [|lia].
  rewrite regained_itself. pose proof (mark_within z v). pose proof (mark_within z old). lia.
Qed.

Lemma suffix_of_marks v k : suffix (Marked z) v k = marks_from (Z.to_nat k) (items_of v).
Proof. destruct v; try reflexivity; symmetry; apply marks_from_end, PeanoNat.Nat.le_0_l. Qed.

Lemma all_marks v : eval_measure (Marked z) v = marks_from 0 (items_of v).
Proof. now destruct v. Qed.

(** ** Reads and stores. [Marks] has the reads for a mark that is a number. *)

Definition is_blank (K : path_condition) (s : sym) : bool :=
  match shape K s with Some (c, []) => negb (Pos.eqb c class_Eps) | _ => false end.

Definition filling (K : path_condition) (o : operation) : list premise :=
  let (val, from) := (measured K Val, suffix_at K (Marked z)) in
  let filled a i r := And (gained a r <== []) (from r i 0 <== from r i 1) in
  match o, z with
  | Writing v a i r, Valued n =>
      [Or (filled a i r) (And (val v <== constant n) (constant n <== val v))]
  | Writing v a i r, Blank =>
      if number K v then [gained a r <== []; from r i 0 <== from r i 1] else []
  | Reading a i r, Blank => if is_blank K r then [offset (from a i 1) 1 <== from a i 0] else []
  | _, _ => []
  end.

Lemma blank_marked {p g K s} : satisfies p g K -> is_blank K s = true -> mark Blank (g s) = 1.
Proof.
  intros K_true. unfold is_blank. destruct (shape K s) as [[c [|]]|] eqn:shaped; try discriminate.
  rewrite (shape_sound p K_true shaped). unfold build.
  destruct (numeral _ _) eqn:is_numeral; [|reflexivity].
  now destruct (numeral_cases is_numeral) as [(-> & _)|(_ & none & _)].
Qed.

Lemma filling_met p g K : satisfies p g K -> forall o, is_done g o -> Forall (met g) (filling K o).
Proof.
  intros K_true o [| |a i r before after whole index|v a i r before old after whole index new| |];
    try apply Forall_nil; unfold filling, gained.
  - destruct z; [constructor|]. destruct (is_blank K r) eqn:blank; [|constructor].
    each_premise K_true. rewrite whole, index. change (eval_measure Val (Int ?x)) with x.
    rewrite suffix_next, suffix_after by lia. cbn [eval_measure].
    rewrite added_cons, (blank_marked K_true blank). lia.
  - pose proof (regained_by_store before old (g v) after) as stored.
    destruct z as [n|]; [|destruct (number K v) eqn:integer; [|constructor]]; each_premise K_true;
      cbn [eval_atom]; rewrite whole, new, index; change (eval_measure Val (Int ?x)) with x;
      rewrite suffix_next, suffix_after by lia.
    + pose proof (mark_cases n (g v)). set (value := eval_measure Val (g v)) in *.
      cbn [eval_measure items_of]. rewrite added_cons. lia.
    + assert (mark Blank (g v) = 0) by now rewrite (number_sound p K_true integer).
      cbn [eval_measure items_of]. rewrite added_cons. lia.
Qed.

Definition rule :=
  Rule (fun K => on_arrays (filling K))
    (fun p g K K_true f => on_arrays_met p g _ f (filling_met p g K K_true)).

(** ** The laws *)

Definition memo_row (K : path_condition) (l : memo_law) : premise :=
  let '(val, all, from) := (measured K Val, measured K (Marked z), suffix_at K (Marked z)) in
  let in_order j d k e := Or (AtLeast0 (below (offset (val k) e) (offset (val j) d))) in
  let kept old new (part : sym -> form) := part new <== plus (part old) (gained old new) in
  match l with
  | Unchanged a => gained a a <== []
  | Through a b c => gained a c <== plus (gained a b) (gained b c)
  | Ordered a j d k e => in_order j d k e (from a k e <== from a j d)
  | Before old new j d => kept old new (fun a => minus (all a) (from a j d))
  | After old new j d => kept old new (fun a => from a j d)
  | Between old new j d k e =>
      in_order j d k e (kept old new (fun a => minus (from a j d) (from a k e)))
  end.

Lemma memo_row_met l p g K : satisfies p g K -> met g (memo_row K l).
Proof.
  intros K_true.
  destruct l as [a|a b c|a j d k e|old new j d|old new j d|old new j d k e];
    cbn [memo_row]; unfold gained; numbers K_true; cbn [eval_atom];
    try set (start := eval_measure Val (g j) + d); try set (stop := eval_measure Val (g k) + e).
  - now rewrite regained_itself.
  - apply Z.le_0_sub, regained_through.
  - pose proof (suffix_further (Marked z) (g a) start stop). lia.
  - rewrite !suffix_of_marks, !all_marks. apply Z.le_0_sub, regained_between, PeanoNat.Nat.le_0_l.
  - rewrite !suffix_of_marks. set (us := items_of (g old)). set (vs := items_of (g new)).
    pose proof (regained_between (Z.to_nat start + length us + length vs) (Z.to_nat start) us vs)
      as kept.
    rewrite !(marks_from_end (_ + _)) in kept; lia.
  - rewrite !suffix_of_marks.
    pose proof (regained_between (Z.to_nat stop) (Z.to_nat start) (items_of (g old))
                  (items_of (g new))). lia.
Qed.

Definition about (l : memo_law) :=
  Rule (fun K _ => [memo_row K l])
    (fun p g K K_true _ _ => Forall_cons _ (memo_row_met l p g K K_true) (Forall_nil _)).

End Mark.
