(** * The rule for [Excess]: the entries of a memo table grow with their distance from its base *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Values Measures Entries Forms Conditions Consequences.
From OO Require Import Accesses BitLengths.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Variant growth_law :=
| Small (a : sym)                        (* a table has no excess while no entry is above 1 *)
| Taken_out (x : access)                 (* an entry is within the plane and the excess *)
| Heightened (x : access) (row table : sym).  (* a store raises that only as far as it must *)

Lemma highest_within n f m : 0 <= m -> (forall k, f k <= m) -> up_to Z.max n f <= m.
Proof. intros natural each. induction n; [easy | now apply Z.max_lub]. Qed.

Lemma highest_covers n f k : 0 <= k < Z.of_nat n -> f k <= up_to Z.max n f.
Proof.
  induction n as [|n IH]; [lia|]. cbn [up_to]. destruct (Z.eq_dec k (Z.of_nat n)) as [->|]; lia.
Qed.

Lemma item_largest m {v k x} : item_at v k = Some x -> eval_measure m x <= eval_measure (Each m) v.
Proof. intros (vs & -> & member & _)%item_member. now apply most_above. Qed.

Section Plane.
Variables (w : arrangement) (in_digits : bool) (s t : Z).
Local Notation over := (excess w in_digits s t).
Local Notation height := (height_of in_digits).

Lemma excess_covers v p q x : entry_at w v p q = Some x ->
  height x <= 1 \/ height x <= over v + (s * p + t * q).
Proof.
  intros there. destruct (entry_inside _ _ _ _ _ there) as [in_rows in_columns].
  destruct (Z.leb_spec (height x) 1) as [|high%Z.leb_gt]; [now left | right].
  apply Z.le_sub_le_add_r. unfold excess, on_square. rewrite <- (highest_covers _ _ p in_rows).
  rewrite <- (highest_covers _ _ q in_columns), there. cbn [if_there]. now rewrite high.
Qed.

Lemma excess_within v m : 0 <= m ->
  (forall p q x, entry_at w v p q = Some x -> height x <= 1 \/ height x <= m + (s * p + t * q)) ->
  over v <= m.
Proof.
  intros natural each. apply highest_within; [easy|]. intros p. apply highest_within; [easy|].
  intros q. specialize (each p q). destruct (entry_at w v p q) as [x|]; [|easy].
  specialize (each x eq_refl). cbn [if_there]. destruct (Z.leb_spec (height x) 1); lia.
Qed.

Definition tallest : measure := Each match w with Flat => Size | _ => Each Size end.

Lemma entry_largest v p q x : entry_at w v p q = Some x -> height x <= eval_measure tallest v.
Proof.
  assert (small : height x <= eval_measure Size x).
  { destruct in_digits; [apply bit_length_small | apply (measure_within Val)]. }
  unfold entry_at, tallest. destruct (item_at _ p) as [row|] eqn:taken; [|discriminate].
  intros item%(item_largest Size). destruct w; [|apply (item_largest (Each Size)) in taken..];
    [|cbn [rows_of] in taken; lia..].
  apply item_member in taken as (vs & [= <-] & [<-|[]] & _). lia.
Qed.

Definition growth_row (K : path_condition) (l : growth_law) : premise :=
  let val := measured K Val in
  let over a := single (Excess w in_digits s t a) in
  let height x := if in_digits then single (Log (its_item x)) else val (its_item x) in
  let plane x := plus (scale s (val (in_row x))) (scale t (val (in_column x))) in
  match l with
  | Small a => Or (constant 2 <== measured K tallest a) (over a <== [])
  | Taken_out x =>
      if is_read w K x
      then Or (height x <== constant 1) (height x <== plus (over (in_table x)) (plane x))
      else AtLeast0 []
  | Heightened x row new =>
      if is_stored w K x row new
      then Or (over new <== over (in_table x)) (plus (over new) (plane x) <== height x)
      else AtLeast0 []
  end.

Lemma growth_row_met l p g K : satisfies p g K -> met g (growth_row K l).
Proof.
  intros K_true.
  assert (measured_height : forall r,
    eval_form g (if in_digits then single (Log r) else measured K Val r) = height (g r)).
  { intros r. destruct in_digits; [apply eval_single | apply (eval_measured p K_true)]. }
  destruct l as [a|x|x row new]; cbn [growth_row].
  - numbers K_true. destruct (Z.le_gt_cases 2 (eval_measure tallest (g a))); [lia | right].
    apply Z.le_0_sub, excess_within; [easy|]. intros i j x low%entry_largest. lia.
  - destruct (is_read w K x) eqn:read; [|apply Z.le_refl].
    apply (is_read_sound K_true), excess_covers in read. numbers K_true. rewrite measured_height.
    cbn [eval_atom]. lia.
  - destruct (is_stored _ _ _ _ _) eqn:stored; [|apply Z.le_refl]. numbers K_true.
    rewrite measured_height. cbn [eval_atom]. set (own := s * _ + t * _).
    enough (over (g new) <= Z.max (over (g (in_table x))) (height (g (its_item x)) - own)) by lia.
    apply excess_within; [apply Z.max_le_iff; left; apply highest_natural|]. intros i j v.
    rewrite (is_stored_sound K_true stored). destruct (andb _ _) eqn:here.
    + apply andb_prop in here as [->%Z.eqb_eq ->%Z.eqb_eq]. intros [= <-]. lia.
    + intros covered%excess_covers. lia.
Qed.

Definition about (l : growth_law) :=
  Rule (fun K _ => [growth_row K l])
    (fun p g K K_true _ _ => Forall_cons _ (growth_row_met l p g K K_true) (Forall_nil _)).

End Plane.
