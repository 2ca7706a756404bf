(** * From the bound on cost that was found to the one that [@bound] claims *)

From Coq Require Import List NArith Znat Lia.
From OO Require Import Semantics Statements BoolChecks PolySyntax Compare Measures Quantities.
From OO Require Import Measuring Costs Monotone.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Section Claim.
Variables (p : program) (c : costing).
Local Notation meaning := (quantity_in (quantities c)).

(** Whether the variable [x] is at most [r], by its meaning and by a comparison of arguments. *)
Definition is_ceiling (x : var) (r : poly var) (h : hint) : bool :=
  let other y k :=
    match meaning x, meaning y with
    | Some (Logarithm q), Some (Logarithm q') =>
        proves h [] (Add q (Const 1)) (Mul (Const (2 ^ k)) (Add q' (Const 1)))
    | Some (Root q), Some (Root q') => proves h [] q q'
    | Some (Power (N.pos b) q), Some (Power b' q') => N.leb (N.pos b) b' &&& proves h [] q q'
    | Some (Measured z _), _ => Pos.eqb z y &&& Pos.leb y (last_size c)
    | _, _ => false
    end in
  if match r with Add (Var y) (Const k) => other y k | _ => false end then true
  else match meaning x with Some (Logarithm q | Root q) => proves h [] q r | _ => false end.

(** Each step puts a ceiling in the place of a variable. *)
Fixpoint rises_to (steps : list (var * poly var * hint)) (last : hint) (q claimed : poly var) :=
  match steps with
  | [] => proves last [] q claimed
  | (x, r, h) :: steps =>
      is_ceiling x r h &&& rises_to steps last (PolySyntax.replace Pos.compare (Var x) r q) claimed
  end.

Hypothesis ordered : in_turn (last_size c) (quantities c) = true.

Lemma stated_within m : forall v, as_stated p m v <= size v.
Proof.
  induction m as [| | | | | | | | | | |m IH|d i m IH| | |]; intros v; try reflexivity;
    cbn [as_stated].
  - pose proof (measure_within Len v).
    destruct v; cbn in *; unfold count, weigh in *; cbn in *; lia.
  - pose proof (all_nodes_within v). rewrite all_nodes_stated in *. unfold weigh in *. lia.
  - destruct v as [|vs|]; try apply N.le_0_l. cbn [largest_item size].
    induction vs as [|v vs others]; [easy|]. cbn [fold_right]. specialize (IH v). lia.
  - destruct (attribute_at p d i); [|reflexivity]. destruct v as [| |e vs]; try apply N.le_0_l.
    cbn [of_attribute]. destruct (place p e _) as [j|]; [|apply N.le_0_l]. rewrite IH.
    pose proof (nth_within j vs). pose proof (weigh_object e vs). unfold weigh in *.
    destruct vs; lia.
Qed.

Lemma is_ceiling_sound input x r h :
  is_ceiling x r h = true -> values_on p c input x <= eval (values_on p c input) r.
Proof.
  set (env := values_on p c input).
  assert (means : forall y d, meaning y = Some d -> env y = quantity_value (of_inputs p input) env
    d).
  { intros y d listed%quantity_listed. exact (derive_listed _ _ _ _ _ _ _ ordered listed). }
  unfold is_ceiling. destruct (meaning x) as [d|] eqn:own; [rewrite (means _ _ own)|].
  2: now destruct r as [| |[] []| | |].
  destruct (match r with Add _ _ => _ | _ => _ end) eqn:alike.
  2: { destruct d; try discriminate; intros <-%(proved_outright env);
         [apply log_below | apply N.sqrt_le_lin]. }
  intros _. destruct r as [| |[|y| | | |] [k| | | | |]| | |]; try discriminate. cbn [eval].
  destruct d as [z m|q|q|[|b] q|]; try discriminate; cbn [quantity_value].
  1: { apply both_true in alike as [->%Pos.eqb_eq early%Pos.leb_le]. unfold env, values_on.
       rewrite (derive_early _ _ _ _ _ _ ordered early). unfold of_inputs.
       rewrite stated_within. lia. }
  all: destruct (meaning y) as [[]|] eqn:other; try discriminate; rewrite (means _ _ other);
    cbn [quantity_value].
  - now apply log_of_multiple, (proved_outright env alike).
  - apply (proved_outright env), N.sqrt_le_mono in alike. rewrite alike. apply N.le_add_r.
  - apply both_true in alike as [higher%N.leb_le longer%(proved_outright env)].
    rewrite (N.pow_le_mono (N.pos b) _ _ _ ltac:(discriminate) higher longer). apply N.le_add_r.
Qed.

Theorem cost_claim_follows steps last found claimed :
  cost_bounded p (at_measures p c found) -> rises_to steps last found claimed = true ->
  cost_bounded p (at_measures p c claimed).
Proof.
  intros bound rises input st reached. rewrite (bound input st reached). clear bound.
  unfold at_measures. revert found rises.
  induction steps as [|[[x r] h] steps IH]; intros q; [apply proved_outright|].
  intros [higher%(is_ceiling_sound input) <-%IH]%both_true.
  now apply (replace_above _ Pos.compare_eq).
Qed.

End Claim.
