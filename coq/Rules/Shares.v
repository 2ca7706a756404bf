(** * The rule for [Share deep c i]: the sum of one attribute over the objects of a class *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Lemma share_build deep c i d vs :
  (class_1 < c)%positive -> share deep c i (build d vs) = share deep c i (Object d vs).
Proof.
  intros declared. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity].
  cbn [share].
  destruct (Pos.eqb_spec d c) as [<-|_];
    destruct (numeral_cases is_numeral) as [(-> & -> & _)|(-> & -> & _)]; easy.
Qed.

Lemma share_of_sum deep c i u v w :
  (class_1 < c)%positive -> sum u v = Some w -> share deep c i w = 0.
Proof.
  intros declared. assert (none : forall ds, share deep c i (binary ds) = 0).
  { induction ds as [|d ds IH]; [reflexivity|].
    change (binary (d :: ds)) with (Object (class_digit d) [binary ds]).
    cbn [share].
    destruct (Pos.eqb_spec (class_digit d) c) as [<-|_];
      [now destruct d | now rewrite added_cons, IH]. }
  intros [(a & b & _ & _ & _ & _ & ->)|(ds & es & _ & _ & ->)]%sum_cases;
    [reflexivity | apply none].
Qed.

Section Share.
Variables (deep : bool) (c : class) (i : nat).
Local Notation m := (Share deep c i).

Definition share_array_row (K : path_condition) (o : operation) : list premise :=
  let (at_, from) := (measured K m, suffix_at K m) in
  match o with
  | Listing items r => [at_ r <== sum_of at_ items]
  | Reading a j r => [plus (at_ r) (from a j 1) <== from a j 0]
  | Slicing a j k r => [plus (at_ r) (from a k 0) <== from a j 0]
  | Joining a b r => [at_ r <== plus (at_ a) (at_ b)]
  | Filling _ _ _ | Writing _ _ _ _ => []
  end.

(** Shares add up, except in an object of their own class. That is no class of numerals. *)
Definition share_row (K : path_condition) (f : fact) : list premise :=
  if Pos.leb c class_1 then [] else
  let at_ := measured K m in
  match f with
  | Shape s d fields =>
      let (inside, own) := (sum_of at_ fields, nth i fields Zero) in
      let others := if deep then minus inside (at_ own) else [] in
      exactly (at_ s) (if Pos.eqb d c then plus (measured K Size own) others else inside)
  | Adds _ _ r => [at_ r <== []]
  | _ => on_arrays (share_array_row K) f
  end.

Lemma share_array_row_met p g K :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (share_array_row K o).
Proof.
  intros K_true o
    [items r result| |a j r before after array index| |a j k r before middle after array first last
     result
    |a b r us vs first second result]; try apply Forall_nil; cbn [share_array_row];
    each_premise K_true.
  - rewrite result. split; [apply Z.le_0_sub, Z.le_refl | exact I].
  - rewrite array, index. cbn [eval_measure].
    rewrite suffix_next, suffix_after by apply Z.add_0_r.
    cbn [eval_measure share]. rewrite added_cons. lia.
  - rewrite array, first, last, result. cbn [eval_measure].
    rewrite (suffix_after _ _ _ (count before + 0)), suffix_later by apply Z.add_0_r.
    cbn [eval_measure share]. rewrite added_app. lia.
  - rewrite first, second, result. cbn [eval_measure share]. rewrite added_app. lia.
Qed.

Lemma share_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (share_row K f).
Proof.
  intros K_true f yielded. unfold share_row.
  destruct (Pos.leb_spec c class_1) as [|declared]; [constructor|].
  destruct f as [| |s d fields|o ss r|a b r| | |]; try apply Forall_nil.
  - assert (whole : share deep c i (g s) = share deep c i (Object d (map g fields))).
    { rewrite yielded. now apply share_build. }
    pose proof (map_nth (share deep c i) (map g fields) (Int 0) i) as own.
    cbn [share] in whole, own. rewrite own, <- (satisfies_zero p K_true), map_nth in whole.
    clear own.
    destruct (Pos.eqb d c); [destruct deep|]; each_premise K_true;
      change (eval_measure (Share ?b c i)) with (share b c i); cbn [eval_measure]; lia.
  - exact (on_arrays_met p g _ _ (share_array_row_met p g K K_true) yielded).
  - apply (share_of_sum deep c i) in yielded; [|exact declared]. each_premise K_true.
    cbn [eval_measure]. lia.
Qed.

Definition rule := Rule share_row share_row_met.

End Share.
