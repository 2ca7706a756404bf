(** * The rule for [Debt k]: a list or an array in which it is 0 holds no integer below [-k] *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Section Floor.
Variable k : N.

Definition lack (K : path_condition) (s : sym) : form :=
  minus (constant (- Z.of_N k)) (measured K Val s).

Definition owed (K : path_condition) (s : sym) : list premise :=
  let own := measured K (Debt k) s in
  if number K s then [lack K s <== own; Or (own <== []) (own <== lack K s)] else [].

Definition debt_array_row (K : path_condition) (o : operation) : list premise :=
  let at_ := measured K (Debt k) in
  let unless_low v row := [Or (constant 1 <== if number K v then lack K v else at_ v) row] in
  match o with
  | Filling _ v r => unless_low v (at_ r <== [])
  | Reading a _ r => [lack K r <== at_ a; at_ r <== at_ a]
  | Writing v a _ r => unless_low v (at_ r <== at_ a)
  | _ => []
  end.

Definition debt_row (K : path_condition) (f : fact) : list premise :=
  let at_ := measured K (Debt k) in
  match f with
  | Shape s _ fields => exactly (at_ s) (sum_of at_ fields) ++ flat_map (owed K) fields
  | _ => on_arrays (debt_array_row K) f
  end.

Lemma debt_build c vs : debt k (build c vs) = added (debt k) vs.
Proof.
  unfold build. destruct (numeral c vs) as [z|] eqn:is_numeral; [|reflexivity].
  destruct (numeral_cases is_numeral) as [(_ & -> & ->)|(_ & -> & positive)];
    unfold added; cbn [fold_right debt]; lia.
Qed.

Lemma debt_array_row_met p g K :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (debt_array_row K o).
Proof.
  intros K_true o
    [|n v r count _ result|a i r before after array _|v a i r before old after array _ result| |];
    try apply Forall_nil; cbn [debt_array_row]; unfold lack.
  - assert (none : debt k (g v) <= 0 -> debt k (g r) <= 0).
    { rewrite result. cbn [debt]. clear.
      induction count; cbn [repeat]; rewrite ?added_cons; [easy | lia]. }
    destruct (number K v) eqn:integer; each_premise K_true;
      change (eval_measure (Debt k)) with (debt k); [|lia].
    rewrite (number_sound p K_true integer) in *. cbn [eval_measure debt] in *. lia.
  - each_premise K_true. pose proof (debt_within k (Array before)).
    pose proof (debt_within k (Array after)). pose proof (debt_within k (g r)).
    rewrite array. change (eval_measure (Debt k)) with (debt k). cbn [debt] in *.
    rewrite added_app, added_cons. destruct (g r); cbn [eval_measure debt] in *; lia.
  - pose proof (debt_within k old).
    destruct (number K v) eqn:integer; each_premise K_true;
      rewrite array, result, ?(number_sound p K_true integer);
      change (eval_measure (Debt k)) with (debt k); cbn [eval_measure debt];
      rewrite !added_app, !added_cons; cbn [debt]; lia.
Qed.

Lemma owed_met p g K s : satisfies p g K -> Forall (met g) (owed K s).
Proof.
  intros K_true. unfold owed, lack. destruct (number K s) eqn:integer; [|constructor].
  each_premise K_true. rewrite (number_sound p K_true integer). cbn [eval_measure debt]. lia.
Qed.

Lemma debt_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (debt_row K f).
Proof.
  intros K_true f built. pose proof (on_arrays_met p g _ f (debt_array_row_met p g K K_true) built).
  destruct f as [| |s c fields| | | | |]; try assumption. apply Forall_app. split.
  - each_premise K_true. rewrite built. change (eval_measure (Debt k)) with (debt k).
    rewrite debt_build. lia.
  - apply Forall_flat_map, Forall_forall. eauto using owed_met.
Qed.

Definition rule := Rule debt_row debt_row_met.

(** The same for any integer. *)
Definition about (s : sym) :=
  Rule (fun K _ => owed K s) (fun p g K K_true _ _ => owed_met p g K s K_true).

End Floor.
