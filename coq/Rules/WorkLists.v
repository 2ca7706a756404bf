(** * The rule for [Powers b]: an item of a work list outweighs [b] items that are 1 smaller *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Section Base.
Variable b : positive.

Definition load (s : sym) : form := single (Powers b s).

(** [lesser] is 1 below [s], unless that is at most 0. *)
Definition stepped (K : path_condition) (s lesser : sym) : list premise :=
  let next := offset (scale (Zpos b) (load lesser)) 1 in
  match number K s, number K lesser with
  | Some f, Some h =>
      if same_form f (offset h 1) then [Or (And (load s <== next) (next <== load s)) (f <== [])]
      else []
  | _, _ => []
  end.

Definition emptied (K : path_condition) (s : sym) : list premise :=
  match number K s with Some f => [Or (constant 1 <== f) (load s <== [])] | None => [] end.

Definition load_row (K : path_condition) (f : fact) : list premise :=
  match f with
  | Shape s c fields =>
      if Pos.eqb c class_S then stepped K s (hd Zero fields)
      else exactly (load s) (sum_of load fields) ++ flat_map (emptied K) fields
  | Integer s [([], Zneg 1); ([Of Val t], 1)] => stepped K t s
  | _ => []
  end.

Lemma eval_load g s : eval_form g (load s) = powers b (g s).
Proof. apply eval_single. Qed.

Lemma stepped_met p g K s lesser : satisfies p g K -> Forall (met g) (stepped K s lesser).
Proof.
  intros K_true. unfold stepped.
  destruct (number K s) as [f|] eqn:first, (number K lesser) as [h|] eqn:second; try constructor.
  destruct (same_form _ _) eqn:next; [apply (same_form_sound g) in next | constructor].
  each_premise K_true. rewrite eval_offset in next.
  rewrite !eval_load, (number_sound p K_true first), (number_sound p K_true second), next.
  pose proof (powers_next b (eval_form g h)). lia.
Qed.

Lemma emptied_met p g K s : satisfies p g K -> Forall (met g) (emptied K s).
Proof.
  intros K_true. unfold emptied. destruct (number K s) as [f|] eqn:integer; [|constructor].
  each_premise K_true. rewrite eval_load, (number_sound p K_true integer).
  destruct (eval_form g f); cbn [powers Z.to_nat Nat.iter nat_rect]; lia.
Qed.

Lemma load_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (load_row K f).
Proof.
  intros K_true [|s f|s c fields| | | | |] built; try apply Forall_nil; cbn [load_row is_true] in *.
  - repeat match goal with
           | |- Forall _ (match ?x with _ => _ end) => destruct x; try apply Forall_nil
           end. now apply (stepped_met p).
  - destruct (Pos.eqb_spec c class_S) as [|other]; [now apply (stepped_met p)|].
    apply Forall_app. split; [|apply Forall_flat_map, Forall_forall; eauto using emptied_met].
    enough (eval_form g (load s) = eval_form g (sum_of load fields)) by (each_premise K_true; lia).
    transitivity (added (powers b) (map g fields)).
    + rewrite eval_load, built. unfold build. destruct (numeral _ _) eqn:is_numeral; [|reflexivity].
      now destruct (numeral_cases is_numeral) as [(_ & -> & ->)|(same & _)].
    + clear. induction fields as [|t fields IH]; [reflexivity|]. cbn [map].
      now rewrite sum_of_cons, added_cons, eval_load, IH.
Qed.

Definition rule := Rule load_row load_row_met.

End Base.
