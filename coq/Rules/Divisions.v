(** * The rule for quotients and remainders *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Local Infix "&" := And (at level 80, right associativity).

(** [r] is what is left of [a] after a division by [b], which rounds toward zero. *)
Definition leftover (r a b : form) : list premise :=
  [Or (AtLeast0 a & AtLeast0 r & r <== a) (AtLeast0 (below a []) & r <== [] & a <== r);
   Or (AtLeast0 (below r b) & AtLeast0 (below (minus [] b) r))
     (AtLeast0 (below r (minus [] b)) & AtLeast0 (below b r))].

Definition quotient (q a b : form) : list premise :=
  if as_constant b then leftover (minus a (times b q)) a b else
  let halved := Or (b <== constant 1) (scale 2 q <== a) in
  let by_positive :=
    Or (AtLeast0 a & AtLeast0 q & q <== a & halved) (AtLeast0 (below a []) & q <== [] & a <== q) in
  let by_negative :=
    Or (AtLeast0 a & q <== [] & minus [] q <== a)
       (AtLeast0 (below a []) & AtLeast0 q & q <== minus [] a) in
  [Or (AtLeast0 (below [] b) & by_positive) (AtLeast0 (below b []) & by_negative)].

Definition division_row (K : path_condition) (f : fact) : list premise :=
  let (val, size) := (measured K Val, measured K Size) in
  match f with
  | Yields (Arithmetic Quotient) [a; b] r => (size r <== size a) :: quotient (val r) (val a) (val b)
  | Yields (Arithmetic Remainder) [a; b] r =>
      (size r <== size b) :: leftover (val r) (val a) (val b)
  | _ => []
  end.

Lemma remainder_sign x y : y <> 0 -> 0 <= x -> 0 <= Z.rem x y <= x.
Proof.
  intros proper natural. rewrite <- Z.rem_abs_r by exact proper.
  split; [apply Z.rem_nonneg | apply Z.rem_le]; lia.
Qed.

Lemma remainder_cases x y r : y <> 0 -> r = Z.rem x y ->
  (0 <= r <= x \/ x < 0 /\ x <= r <= 0) /\ (- y < r < y \/ y < r < - y).
Proof.
  intros proper rest. split.
  - pose proof (remainder_sign x y proper) as natural.
    pose proof (remainder_sign (- x) y proper) as negative. rewrite Z.rem_opp_l' in negative.
    rewrite <- rest in *. clear rest. lia.
  - pose proof (Z.rem_bound_abs x y proper) as small. rewrite <- rest in small. clear rest. lia.
Qed.

Section Proof.
Variables (p : program) (g : valuation) (K : path_condition).
Hypothesis K_true : satisfies p g K.

Lemma leftover_met r a b :
  eval_form g b <> 0 -> eval_form g r = Z.rem (eval_form g a) (eval_form g b) ->
  Forall (met g) (leftover r a b).
Proof.
  intros proper rest. destruct (remainder_cases _ _ _ proper rest) as [sign small]. clear rest.
  unfold leftover. each_premise K_true. repeat split; [clear small | clear sign]; lia.
Qed.

Lemma quotient_met q a b :
  eval_form g b <> 0 -> eval_form g q = Z.quot (eval_form g a) (eval_form g b) ->
  Forall (met g) (quotient q a b).
Proof.
  intros proper divided.
  assert (rest :
          eval_form g a - eval_form g b * eval_form g q = Z.rem (eval_form g a) (eval_form g b)).
  { rewrite divided. symmetry. now apply Z.rem_eq. }
  unfold quotient. destruct (as_constant b); [apply leftover_met; [exact proper | now push_eval]|].
  destruct (remainder_cases _ _ _ proper rest) as [sign small]. clear rest divided.
  each_premise K_true. split; [|exact I].
  destruct sign as [sign|sign], small as [small|small];
    [left | right | left | right]; (split; [lia|]); [left | left | right | right]; repeat split;
    nia.
Qed.

Lemma division_row_met f : is_true p g f -> Forall (met g) (division_row K f).
Proof.
  destruct f as [| | |[|[]| | | | | | | | | | | | |] ss r| | | |]; try (intros _; apply Forall_nil).
  all: destruct ss as [|a [|b [|]]]; try (intros _; apply Forall_nil).
  all: intros (x & y & dividend & divisor & yielded)%arithmetic_inversion;
    cbn [calculate] in yielded.
  all: destruct (Z.eqb_spec y 0) as [|proper]; [discriminate | injection yielded as result].
  - constructor; [|apply quotient_met]; numbers K_true; rewrite <- ?result, ?dividend, ?divisor;
      auto.
    cbn [eval_measure]. rewrite !weigh_integer, <- Z.quot_abs by exact proper.
    apply Z.le_0_sub, Z.quot_le_upper_bound; nia.
  - constructor; [|apply leftover_met]; numbers K_true; rewrite <- ?result, ?dividend, ?divisor;
      auto.
    cbn [eval_measure]. rewrite !weigh_integer. now apply Z.le_0_sub, Z.lt_le_incl, Z.rem_bound_abs.
Qed.

End Proof.

Definition rule := Rule division_row division_row_met.
