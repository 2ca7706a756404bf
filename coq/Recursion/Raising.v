(** * The bound of a value that doubles: 2 to the power of an earlier bound on its digits *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Compare Measures Forms Conditions.
From OO Require Import Farkas Explore Locations Walks Quantities Counters Potentials Monotone.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Section Raising.

(** The variable [x] stands for 2 to the power of at least the size bound [k], as [h] shows. *)
Variables (k : positive) (x : var) (h : hint).

Definition is_raised (s : setting) (pt : potential) : bool :=
  match strict_edges pt, meaning s x with
  | [], Some (Power 2 q) =>
      proves h [] (size_bound s k) q &&&
      forallb (fun own => forallb (same_form (single (Exp (SizeBound k)))) (snd own)) (forms pt)
  | _, _ => false
  end.

Definition raising : technique.
Proof.
  refine (Technique is_raised true (fun _ _ _ => Var x) (fun _ _ _ => []) _).
  intros s bt pt p first env anchors _ _ suited _ _ q es n g walked. unfold is_raised in suited.
  destruct (strict_edges pt) eqn:none; [|discriminate].
  destruct (meaning s x) as [[| | |[|[|[]|]] exponent|]|] eqn:means; try discriminate.
  apply both_true in suited as [low%(proved_outright env) each]. split.
  - enough (tallied (own_tally pt q) es = 0) as -> by apply amount_natural.
    clear - none. induction es as [|l es IH]; [reflexivity|]. cbn [tallied]. rewrite IH.
    cbn [own_tally gains]. rewrite none. now destruct (among (tally_resets _) l).
  - intros _ f. unfold listed_at. destruct (PositiveMap.find n _) as [fs|] eqn:found; [|easy].
    apply table_member, (proj1 (forallb_forall _ _) each) in found.
    intros <-%(proj1 (forallb_forall _ _) found)%(same_form_sound g).
    destruct (meanings_anchored _ _ _ anchors _ _ means) as [measured value].
    rewrite eval_single. cbn [eval_atom].
    rewrite (walk_keeps p _ _ walked (SizeBound k) I), (size_bounds_anchored _ _ _ anchors).
    unfold amount. cbn [eval]. rewrite weigh_integer, value. cbn [quantity_value].
    rewrite N2Z.inj_pow, Z.abs_eq by apply N2Z.is_nonneg.
    now apply Z.pow_le_mono_r, N2Z.inj_le.
Defined.

End Raising.
