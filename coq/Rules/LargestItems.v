(** * The rules for [Largest inner] and [Each inner]: the largest measure of an item *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Measures Forms Conditions Consequences ArrayOperations Maxima.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition largest_row (outer inner : measure) (K : path_condition) (o : operation)
    : list premise :=
  let (largest, item) := (measured K outer, measured K inner) in
  match o with
  | Listing items r => [within_one (largest r) [] (map item items)]
  | Filling _ v r => [within_one (largest r) [] [item v]]
  | Reading a _ r => [item r <== largest a]
  | Writing v a _ r => [within_one (largest r) (largest a) [item v]]
  | Slicing a _ _ r => [largest r <== largest a]
  | Joining a b r => [within_one (largest r) (largest a) [largest b]]
  end.

Lemma most_app f us vs : most f 0 (us ++ vs) = Z.max (most f 0 us) (most f 0 vs).
Proof.
  induction us as [|u us IH]; [symmetry; apply Z.max_r, most_least|].
  unfold most in *. cbn [app fold_right]. rewrite IH. apply Z.max_assoc.
Qed.

Lemma most_cons f v vs : most f 0 (v :: vs) = Z.max (f v) (most f 0 vs).
Proof. reflexivity. Qed.

Lemma largest_row_met outer inner p g K :
  (forall vs, eval_measure outer (Array vs) = most (eval_measure inner) 0 vs) ->
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (largest_row outer inner K o).
Proof.
  intros on_array K_true o
    [items r result|n v r k _ result|a i r before after array _
    |v a i r before old after array _ result|a i j r before middle after array _ _ result
    |a b r us vs first second result]; (constructor; [|constructor]).
  - apply (most_within_one K_true). numbers K_true. now rewrite result, on_array.
  - apply (most_within_one K_true _ _ inner [v]). numbers K_true. rewrite result, on_array.
    apply most_below; [apply most_least|]. intros w ->%repeat_spec. apply most_above, in_eq.
  - numbers K_true. rewrite array, on_array. apply Z.le_0_sub, most_above, in_elt.
  - cbn [within_one]. numbers K_true. rewrite array, result, !on_array, !most_app, !most_cons. lia.
  - numbers K_true. rewrite array, result, !on_array, !most_app. lia.
  - cbn [within_one]. numbers K_true. rewrite first, second, result, !on_array, most_app. lia.
Qed.

Definition rule_for (outer inner : measure) on_array :=
  Rule (fun K => on_arrays (largest_row outer inner K))
    (fun p g K K_true f =>
       on_arrays_met p g _ f (largest_row_met outer inner p g K on_array K_true)).

Definition rule (inner : measure) := rule_for (Largest inner) inner (fun _ => eq_refl).
Definition each_rule (inner : measure) := rule_for (Each inner) inner (fun _ => eq_refl).
