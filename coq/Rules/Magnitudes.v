(** * The rule for the sizes of quotients and remainders, whatever their signs *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Definition magnitude_row (K : path_condition) (f : fact) : list premise :=
  let size := measured K Size in
  match f with
  | Yields (Arithmetic Quotient) [a; b] r =>
      if as_constant (size b) then [times (size b) (size r) <== size a] else []
  | Yields (Arithmetic Remainder) [a; b] r =>
      [offset (size r) 1 <== size b;
       Or (And (offset (size a) 1 <== size b) (size r <== size a))
          (plus (size r) (size b) <== size a)]
  | _ => []
  end.

Lemma divided x y : y <> 0 ->
  Z.abs x = Z.abs y * Z.abs (Z.quot x y) + Z.abs (Z.rem x y) /\ Z.abs (Z.rem x y) < Z.abs y.
Proof.
  intros proper. split; [|now apply Z.rem_bound_abs].
  rewrite <- Z.quot_abs, <- Z.rem_abs by exact proper. apply Z.quot_rem'.
Qed.

Lemma magnitude_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (magnitude_row K f).
Proof.
  intros K_true [| | |[|[]| | | | | | | | | | | | |] ss r| | | |]; try (intros _; apply Forall_nil).
  all: destruct ss as [|a [|b [|]]]; try (intros _; apply Forall_nil).
  all: intros (x & y & dividend & divisor & yielded)%arithmetic_inversion;
    cbn [calculate magnitude_row] in *.
  all: destruct (Z.eqb_spec y 0) as [|parts%(divided x)];
    [discriminate | injection yielded as result].
  1: destruct (as_constant _); [|constructor].
  all: each_premise K_true; rewrite <- result, dividend, divisor; cbn [eval_measure];
    rewrite !weigh_integer; revert parts.
  all: pose proof (Z.abs_nonneg (Z.quot x y)) as natural; pose proof (Z.abs_nonneg (Z.rem x y))
    as rest;
    revert natural rest; generalize (Z.abs (Z.quot x y)), (Z.abs (Z.rem x y)), (Z.abs x), (Z.abs y);
    intros q left u v natural rest parts.
  - lia.
  - destruct (Z.eq_dec q 0) as [->|]; [lia|]. repeat split; [lia | right; nia].
Qed.

Definition rule := Rule magnitude_row magnitude_row_met.
