(** * The rule for [Debt]: a list in which it is 0 holds no negative integer *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition owed (K : path_condition) (s : sym) : list premise :=
  let (own, lack) := (measured K Debt s, minus [] (measured K Val s)) in
  if number K s then [lack <== own; Or (own <== []) (own <== lack)] else [].

Definition debt_row (K : path_condition) (f : fact) : list premise :=
  match f with
  | Shape s _ fields =>
      exactly (measured K Debt s) (sum_of (measured K Debt) fields) ++ flat_map (owed K) fields
  | _ => []
  end.

Lemma debt_build c vs : debt (build c vs) = added debt vs.
Proof.
  unfold build. destruct (numeral c vs) as [z|] eqn:is_numeral; [|reflexivity].
  destruct (numeral_cases is_numeral) as [(_ & -> & ->)|(_ & -> & positive)]; [reflexivity|].
  unfold added. cbn [fold_right debt]. lia.
Qed.

Lemma debt_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (debt_row K f).
Proof.
  intros K_true [| |s c fields| | | | |] built; try apply Forall_nil. apply Forall_app. split.
  - each_premise K_true. rewrite built. change (eval_measure Debt) with debt.
    rewrite debt_build. lia.
  - apply Forall_flat_map, Forall_forall. intros t _. unfold owed.
    destruct (number K t) eqn:integer; [|constructor]. each_premise K_true.
    rewrite (number_sound p K_true integer). cbn [eval_measure debt]. lia.
Qed.

Definition rule := Rule debt_row debt_row_met.
