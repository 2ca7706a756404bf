(** * The rules for [Log] and [Exp]: a value that doubles gains one binary digit *)

From Coq Require Import List NArith BinInt ZArith_dec Lia.
From OO Require Import Semantics Values Measures Entries Forms Conditions Consequences Maxima.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Definition log_of (s : sym) : form := single (Log s).

Lemma bit_length_natural v : 0 <= bit_length v.
Proof. apply Z.log2_up_nonneg. Qed.

Lemma bit_length_within v m : bit_length v <= m <-> weigh v + 1 <= 2 ^ m.
Proof. pose proof (weigh_natural v). symmetry. apply Z.log2_up_le_pow2. lia. Qed.

Lemma bit_length_small v : bit_length v <= weigh v.
Proof. apply bit_length_within. pose proof (Z.pow_gt_lin_r 2 _ eq_refl (weigh_natural v)). lia. Qed.

(** ** Sums *)

Definition is_plain (t : monomial * Z) : bool :=
  match fst t with [] | [Of Val _] => true | _ => false end.

(** A plain term is a sum of [copies t] numbers that have [term_log t] digits. *)
Definition copies (t : monomial * Z) : Z := if fst t then 1 else Z.abs (snd t).
Definition term_log (t : monomial * Z) : form :=
  match fst t with [Of Val s] => log_of s | _ => constant (bit_length (Int (snd t))) end.
Definition all_copies : form -> Z := fold_right (fun t z => copies t + z) 0.

Definition log_row (_ : path_condition) (f : fact) : list premise :=
  match f with
  | Integer s f =>
      if same_form f (single (Of Val s)) then [Or (log_of s <== f) (log_of s <== minus [] f)]
      else if forallb is_plain f
      then [within_one (log_of s) []
              (map (fun t => offset (term_log t) (Z.log2_up (all_copies f))) f)]
      else []
  | Shape s _ [] => [log_of s <== []]
  | _ => []
  end.

Lemma sum_within g m f : forallb is_plain f = true ->
  Forall (fun t => eval_form g (term_log t) <= m) f ->
  Z.abs (eval_form g f) <= all_copies f * (2 ^ m - 1).
Proof.
  intros plain each. induction each as [|[atoms k] f short _ IH]; [easy|].
  apply andb_prop in plain as [first others%IH]. rewrite eval_cons. cbn [all_copies fold_right].
  enough (Z.abs (k * product g atoms) <= copies (atoms, k) * (2 ^ m - 1))
    by (unfold all_copies in *; lia).
  clear - first short.
  destruct atoms as [|[[] s| | | | | | | | |] [|]]; try discriminate;
    cbn [term_log copies fst snd product fold_right eval_atom] in *; rewrite Z.mul_1_r.
  - rewrite eval_constant, bit_length_within, weigh_integer in short. lia.
  - unfold log_of in short. rewrite eval_single in short. apply bit_length_within in short.
    rewrite Z.abs_mul, <- size_of_val. apply Z.mul_le_mono_nonneg_l; lia.
Qed.

Lemma sum_length g m f : forallb is_plain f = true -> 0 <= m ->
  Forall (fun t => eval_form g (term_log t) <= m) f ->
  bit_length (Int (eval_form g f)) <= m + Z.log2_up (all_copies f).
Proof.
  intros plain natural each%sum_within; [|exact plain].
  pose proof (Z.log2_up_nonneg (all_copies f)) as carry.
  pose proof (Z.pow_pos_nonneg 2 m eq_refl natural).
  pose proof (Z.pow_pos_nonneg 2 _ eq_refl carry).
  assert (all_copies f <= 2 ^ Z.log2_up (all_copies f)).
  { destruct (Z_lt_dec 0 (all_copies f)); [now apply Z.log2_up_le_pow2 | lia]. }
  rewrite bit_length_within, weigh_integer, Z.pow_add_r by assumption. nia.
Qed.

Lemma term_log_natural g t : 0 <= eval_form g (term_log t).
Proof.
  unfold term_log, log_of. destruct (fst t) as [|[[] s| | | | | | | | |] [|]];
    rewrite ?eval_constant, ?eval_single; apply bit_length_natural.
Qed.

Lemma log_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (log_row K f).
Proof.
  intros K_true [|s f|s c [|]| | | | |] integer; try apply Forall_nil; cbn [log_row is_true] in *.
  2: { unfold log_of. each_premise K_true. cbn [eval_atom]. unfold bit_length.
       now rewrite integer, weigh_build. }
  assert (own : eval_form g (log_of s) = bit_length (Int (eval_form g f))).
  { rewrite <- integer. apply eval_single. }
  destruct (same_form _ _); [|destruct (forallb is_plain f) eqn:plain; [|constructor]].
  - each_premise K_true. rewrite own.
    pose proof (bit_length_small (Int (eval_form g f))) as small. rewrite weigh_integer in small.
    lia.
  - constructor; [apply within_one_met | constructor]. rewrite own.
    (* Else each term has at most [m] digits, and the sum fewer than it has. *)
    set (m := bit_length (Int (eval_form g f)) - Z.log2_up (all_copies f) - 1).
    destruct (Forall_Exists_dec _ (fun t => Z_le_dec (eval_form g (term_log t)) m) f)
      as [each|(t & member & long)%Exists_exists].
    + left. destruct f as [|t f]; [easy|]. pose proof (term_log_natural g t).
      pose proof (Forall_inv each) as first. cbv beta in first.
      apply sum_length in each; [lia | exact plain | lia].
    + right. eexists. split; [apply in_map, member|]. rewrite eval_offset. lia.
Qed.

Definition log_rule := Rule log_row log_row_met.

(** ** From digits to values: [s] is within [2 ^ |k|], unless it has more digits than that *)

Definition raised_row (s k : sym) (K : path_condition) : premise :=
  let (val, top) := (measured K Val s, single (Exp k)) in
  Or (AtLeast0 (below (measured K Size k) (log_of s))) (And (val <== top) (minus [] val <== top)).

Lemma raised_row_met s k p g K : satisfies p g K -> met g (raised_row s k K).
Proof.
  intros K_true. unfold raised_row, log_of. numbers K_true. cbn [eval_atom].
  change (eval_measure Size (g k)) with (weigh (g k)).
  pose proof (bit_length_within (g s) (weigh (g k))). pose proof (size_of_val (g s)). lia.
Qed.

Definition raised (s k : sym) :=
  Rule (fun K _ => [raised_row s k K])
    (fun p g K K_true _ _ => Forall_cons _ (raised_row_met s k p g K K_true) (Forall_nil _)).
