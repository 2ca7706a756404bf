(** * The rule for [Nodes c]: how many objects of a class a value holds *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition nodes_row (c : class) (K : path_condition) (f : fact) : list premise :=
  let at_ := measured K (Nodes c) in
  match f with
  | Shape s d fields =>
      if Pos.eqb c class_S then [] else
      exactly (at_ s) (offset (sum_of at_ fields) (own_node c d fields))
  | _ => []
  end.

Lemma nodes_build c d vs :
  c <> class_S -> nodes c (build d vs) = own_node c d vs + added (nodes c) vs.
Proof.
  intros other. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity].
  destruct (numeral_cases is_numeral) as [(_ & -> & _)|(-> & -> & _)]; [reflexivity|].
  unfold own_node. destruct (Pos.eqb_spec class_S c); [congruence | reflexivity].
Qed.

Lemma nodes_row_met c p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (nodes_row c K f).
Proof.
  intros K_true [| |s d fields| | | | |] yielded; try apply Forall_nil.
  cbn [is_true nodes_row] in *.
  destruct (Pos.eqb_spec c class_S) as [_|other]; [constructor|].
  each_premise K_true. rewrite yielded. change (eval_measure (Nodes c)) with (nodes c).
  rewrite (nodes_build c _ _ other). destruct fields; cbn [map own_node]; lia.
Qed.

Definition rule (c : class) := Rule (nodes_row c) (nodes_row_met c).
