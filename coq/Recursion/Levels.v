(** * Divide and conquer

    Each call shares its credit among the calls that it makes, so those of one depth have no more
    between them than the first one had. The credits with which these [edges] arrive then add up to
    at most the depth times the funds. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Statements BoolChecks Forms Conditions Farkas Walks Counters.
From OO Require Import Accounts.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Section Levels.
Variables (edges : list positive) (depth : counter).

Definition depth_tally (b : books) : tally := tally_of (setting_in b) (table_in b) depth.

(** The counter never starts afresh, and each of the edges advances it. *)
Definition counts_depth (b : books) : bool :=
  let t := depth_tally b in
  if tally_resets t then forallb (fun l => if among edges l then gains t l else true)
                           (links (setting_in b))
  else false.

(** How the depth that is left changes along an edge. *)
Lemma depth_left {b p first env es n h l g} :
  true_books b p first env -> counts_depth b = true ->
  walk p (links (setting_in b)) first es n h -> crosses p (links (setting_in b)) n h l g ->
  let left := spare env (depth_tally b) in
  0 <= left (l :: es) /\ left (l :: es) + Z.b2z (among edges l) <= left es /\
  left es <= amount env (most_gains (depth_tally b)).
Proof.
  intros b_true counts walked crossed. unfold counts_depth in counts.
  destruct (tally_resets _) eqn:none; [|discriminate].
  apply forallb_forall with (x := l) in counts; [|apply crossed].
  pose proof (spare_within b p first env b_true depth walked).
  pose proof (spare_within b p first env b_true depth (walk_across _ _ _ walked crossed)).
  fold (depth_tally b) in *. cbv zeta. rewrite (spare_next _ _ _ _ none) in *.
  destruct (among edges l), (gains _ l); cbn [Z.b2z] in *; easy || lia.
Qed.

Definition arriving (lg : ledger) (l : link) : form :=
  let e := snd l in
  if among edges l then carried (edge_facts e) (passed e) (held_at lg (destination e)) else [].

Lemma one_level (left left' most weight kept loan earns source : Z) (down : bool) :
  0 <= left' -> left' + Z.b2z down <= left -> left <= most -> 0 <= earns -> 0 <= kept ->
    0 <= loan ->
  weight = (if down then kept else 0) -> kept + loan <= earns + source ->
  weight + left' * kept + left' * loan - most * earns <= left * source.
Proof.
  intros ? ? ? ? ? ? -> shared. apply (Z.mul_le_mono_nonneg_l _ _ left) in shared;
    destruct down; cbn [Z.b2z] in *; nia.
Qed.

Lemma total_scaled k w j : total (fun q => k * w q) j = k * total w j.
Proof. induction j; rewrite ?total_cons; cbn; lia. Qed.

Definition by_levels : accounting.
Proof.
  refine (Accounting arriving counts_depth
            (fun b lg => Mul (most_gains (depth_tally b)) (all_funds b lg))
            (fun b lg l => affording (table_in b) (snd l) (credit_after lg l) (means lg false l))
              _).
  intros b a p first env b_true sound counts shown j x hx travelled. set (lg := ledger_of b a).
  set (left := spare env (depth_tally b)). set (most := amount env (most_gains (depth_tally b))).
  pose proof (all_earned b p first env b_true a travelled) as earns.
  destruct (starts_bare b first a sound) as [no_credit no_loan].
  etransitivity; [apply (run_afforded p _ first _ (fun q => most * earned b env a q)
    (fun es n h => left es * credit (held_at lg) n h)
      (fun es n h => left es * credit (lent_at lg) n h)
    (fun _ _ => 0)) with (3 := travelled)|].
  - intros es n h [natural _]%(spare_within b p first env b_true depth).
    repeat split; try apply Z.mul_nonneg_nonneg; try exact natural; unfold credit; lia.
  - intros es n h l g walked crossed.
    destruct (depth_left b_true counts walked crossed) as (natural & deeper & within).
    destruct (afforded_by b p first env b_true a sound false walked crossed
                (credit_after_largest b p a crossed) (shown l (is_linked _ _ _ _ _ _ crossed)))
      as [income paid].
    assert (weight : weight_of (arriving lg) (l, g)
                     = if among edges l then credit (held_at lg) (destination (snd l)) (arrival l g)
                       else 0).
    { unfold weight_of, arriving, credit. cbn [fst snd]. destruct (among edges l); [|reflexivity].
      now rewrite (eval_carried p (facts_hold _ _ _ _ _ _ crossed) _ (arrival l g)). }
    unfold is_afforded. destruct (slope_of (snd l)); intros; rewrite ?Z.add_0_r;
      apply one_level with (among edges l); try assumption; unfold credit; lia.
  - subst lg. rewrite total_scaled, no_credit, no_loan. subst most. unfold amount in *. cbn [eval].
    nia.
Defined.

End Levels.
