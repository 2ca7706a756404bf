(** * Exponentially many calls

    Each of these [edges] takes one unit of credit, and arrives with at most [fan] units. So a unit
    stands for fewer than [fan ^ depth] of them. *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Statements BoolChecks Compare Forms Conditions Farkas Walks.
From OO Require Import Quantities Counters Accounts Monotone Levels.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Section Branching.
Variables (edges : list positive) (depth : counter) (fan : form).

(** The variable [x] stands for such a power, as the hints show of its base and its exponent. *)
Variables (x : var) (wide deep : hint).

Definition base_of (b : books) : poly var := Max (Const 2) (as_poly (setting_in b) fan).

Definition is_power (b : books) : bool :=
  let suffice base q := proves wide [] (base_of b) base &&&
                        proves deep [] (most_gains (depth_tally depth b)) q in
  match meaning (setting_in b) x with
  | Some (Power base q) => suffice (Const base) q
  | Some (Binary base q) => suffice base q
  | _ => false
  end.

Lemma power_suffices {b first env} : anchored (setting_in b) first env -> is_power b = true ->
  amount env (base_of b) ^ amount env (most_gains (depth_tally depth b)) <= Z.of_N (env x).
Proof.
  intros anchors. unfold is_power, amount. rewrite <- N2Z.inj_pow, <- N2Z.inj_le.
  destruct (meaning _ x) as [d|] eqn:means; [|discriminate].
  destruct (meanings_anchored _ _ _ anchors _ _ means) as [measured ->].
  assert (proper : eval env (base_of b) <> 0%N) by (cbn [base_of eval]; lia).
  destruct d; try discriminate;
    intros [wider%(proved_outright env) deeper%(proved_outright env)]%both_true;
      cbn [quantity_value].
  - now apply N.pow_le_mono.
  - rewrite N.mul_comm, N.pow_mul_r. apply N.pow_le_mono; try assumption. rewrite wider.
    apply N.lt_le_incl, below_power.
Qed.

(** What a unit of credit stands for, where so much depth is left. *)
Definition worth (base left : Z) : Z := base ^ left - 1.

Lemma worth_rises base a b : 2 <= base -> 0 <= a <= b -> 0 <= worth base a <= worth base b.
Proof.
  intros wide_enough [natural low]. unfold worth. pose proof (Z.pow_pos_nonneg base a).
  pose proof (Z.pow_le_mono_r base a b). lia.
Qed.

Lemma one_branch (base left left' most kept loan earns source : Z) (down : bool) :
  2 <= base -> 0 <= left' -> left' + Z.b2z down <= left -> left <= most -> 0 <= earns ->
  0 <= kept -> 0 <= loan ->
  (if down then 1 <= earns + source /\ kept + loan <= base else kept + loan <= earns + source) ->
  Z.b2z down + worth base left' * kept + worth base left' * loan - worth base most * earns
    <= worth base left * source.
Proof.
  intros wide_enough natural deeper within income ? ? paid.
  pose proof (worth_rises base left' left' wide_enough ltac:(lia)).
  pose proof (worth_rises base (left' + Z.b2z down) left wide_enough
    ltac:(destruct down; cbn in *; lia)).
  assert (worth base left * earns <= worth base most * earns).
  { apply Z.mul_le_mono_nonneg_r, worth_rises; destruct down; cbn [Z.b2z] in *; lia. }
  destruct down; cbn [Z.b2z] in *.
  - assert (worth base (left' + 1) = base * worth base left' + base - 1).
    { unfold worth. rewrite Z.pow_add_r, Z.pow_1_r; lia. }
    assert (worth base left' * (kept + loan) <= worth base left' * base) by nia.
    assert (worth base left <= worth base left * (earns + source)) by nia. lia.
  - rewrite Z.add_0_r in *.
    assert (worth base left' * (kept + loan) <= worth base left * (earns + source))
      by (apply Z.mul_le_mono_nonneg; lia). lia.
Qed.

Definition branch_duties (b : books) (lg : ledger) (l : link) : list obligation :=
  let afford := affording (table_in b) (snd l) in
  if among edges l
  then afford (positive_part (constant 1)) (means lg false l)
       ++ afford (credit_after lg l) (fun _ => positive_part fan)
  else afford (credit_after lg l) (means lg false l).

Definition by_branching : accounting.
Proof.
  refine (Accounting (fun _ => times_taken edges)
            (fun b => counts_depth edges depth b &&& is_local_bound fan &&& is_power b)
            (fun b lg => Mul (Var x) (all_funds b lg)) branch_duties _).
  intros b a p first env b_true sound [[counts local]%both_true power]%both_true shown j y hy
    travelled.
  pose proof (books_anchored _ _ _ _ b_true) as anchors. apply (power_suffices anchors) in power.
  set (lg := ledger_of b a). set (base := amount env (base_of b)) in *.
  set (unit es := worth base (spare env (depth_tally depth b) es)).
  set (most := amount env (most_gains (depth_tally depth b))) in *.
  assert (wide_enough : 2 <= base) by (unfold base, amount; cbn [base_of eval]; lia).
  pose proof (all_earned b p first env b_true a travelled) as earns.
  destruct (starts_bare b first a sound) as [no_credit no_loan].
  etransitivity; [apply (run_afforded p _ first _ (fun q => worth base most * earned b env a q)
    (fun es n h => unit es * credit (held_at lg) n h)
      (fun es n h => unit es * credit (lent_at lg) n h)
    (fun _ _ => 0)) with (3 := travelled)|].
  - intros es n h left%(spare_within b p first env b_true depth)%(worth_rises _ _ _ wide_enough).
    repeat split; try apply Z.mul_nonneg_nonneg; try apply left; unfold credit; lia.
  - intros es n h l g walked crossed.
    destruct (depth_left edges depth b_true counts walked crossed) as (natural & deeper & within).
    specialize (shown l (is_linked _ _ _ _ _ _ crossed)). unfold branch_duties in shown.
    pose proof (credit_after_largest b p a crossed) as after.
    pose proof (@afforded_by b p first env b_true a sound false _ _ _ _ _ _ _ walked crossed after)
      as shared.
    assert (weight : weight_of (times_taken edges) (l, g) = Z.b2z (among edges l)).
    { unfold weight_of, times_taken. cbn [fst snd]. now destruct (among edges l). }
    unfold is_afforded. rewrite weight. destruct (among edges l).
    + apply Forall_app in shown as [taken fanned].
      apply (afforded_by b p first env b_true a sound false walked crossed
               (positive_part_largest g _)) in taken as [income paid].
      apply (affording_sound b p first env b_true walked crossed) with (2 := after)
        (3 := positive_part_largest g fan) in fanned; [|lia].
      apply (eval_local_bound _ _ _ anchors g _
               (path_keeps _ p first walked (goes_on_from _ _ _ _ _ _ crossed))) in local.
      assert (eval_form g fan <= base) by (unfold base, amount in *; cbn [base_of eval]; lia).
      rewrite eval_constant in paid. subst lg.
      destruct (slope_of (snd l)); intros; rewrite ?Z.add_0_r; apply one_branch; try assumption;
        unfold credit in *; lia.
    + destruct (shared shown) as [income paid].
      destruct (slope_of (snd l)); intros; rewrite ?Z.add_0_r; apply one_branch; try assumption;
        unfold credit; lia.
  - subst lg. rewrite total_scaled, no_credit, no_loan.
    pose proof (worth_rises base most most wide_enough (conj (amount_natural _ _) (Z.le_refl _))).
    unfold worth in *. unfold amount at 1. unfold amount in earns. cbn [eval]. nia.
Defined.

End Branching.
