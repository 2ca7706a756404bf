(** * From an analysis to polynomial bounds on time and size *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements Watching Compare Shared Together.
From OO Require Import Measures Forms Conditions Verdicts Walks Graph Counters Accounts Audit.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Record results := Results {
  last_attribute : var;                  (* the variables after it name shared parts *)
  named_parts : list (var * poly var);
  final_entries : list (var * positive); (* the entry that bounds each final size *)
  peak_entry : option positive;
  timed_by : option balance
}.

Section Check.
Variables (p : program) (a : analysis) (r : results).

(** The size of an input bounds each measure of it. *)
Definition of_sizes : vocabulary := Vocabulary (named_parts r) (fun x _ => x) (fun _ => None).

Definition slot_within (b : books) (n slot k : positive) : bool :=
  existsb (same_form (under k (single (Of Size (Slot slot)))))
    (listed_at (size_bounds (table_in b)) n).

Definition check_results (b : books) : verdict :=
  ensure_each (fun '(x, k) => existsb (Pos.eqb x) (attributes p) &&& slot_within b EndSink x k)
    (fun entry => Final_size_not_bounded (fst entry)) (final_entries r) >>>
  match peak_entry r with
  | Some k => ensure (watching (system a) &&& slot_within b PeakSink 1 k) Peak_not_bounded
  | None => Accepted
  end >>>
  match timed_by r with
  | Some own => located In_time_bound (check_balance of_sizes b (paying time_of) own)
  | None => Accepted
  end.

Definition check_analysis : verdict :=
  ensure (in_order (last_attribute r) (named_parts r) &&&
          forallb (fun x => Pos.leb x (last_attribute r)) (inputs p)) Shared_parts_out_of_order >>>
  check_with p a of_sizes check_results.

Definition final_formulas : list (var * poly var) :=
  let bound := size_bound_of a in map (fun '(x, k) => (x, bound k)) (final_entries r).

(** ** Soundness *)

Lemma slot_bounded {input env b es n h slot k} :
  established p a of_sizes input env b -> slot_within b n slot k = true ->
  walk p (links (setting_in b)) (first p a input env) es n h ->
  (size (h (Slot slot)) <= eval env (size_bound_of a k))%N.
Proof.
  intros [b_true setting _ _ _] (f & listed & same%(same_form_sound h))%existsb_exists walked.
  pose proof (size_bounds_true _ _ _ _ _ (table_true _ _ _ _ b_true) _ _ _ _ walked listed)
    as within.
  rewrite <- same, (eval_under _ _ _ _ _ (books_anchored _ _ _ _ b_true) _ _ walked), eval_single,
    setting in within.
  change (0 <= amount env (size_bound_of a k) - weigh (h (Slot slot))) in within.
  unfold amount, weigh in within. lia.
Qed.

Record analysed : Prop := {
  finals_bounded : each_within p (named_parts r) final_formulas;
  peak_within : forall k, peak_entry r = Some k ->
    peak_bounded p (Polynomial (named_parts r) (size_bound_of a k));
  time_within : forall own, timed_by r = Some own ->
    time_bounded p (Polynomial (named_parts r) (balance_bound own))
}.

Theorem analysis_sound : check_analysis = Accepted -> analysed.
Proof.
  intros [[ordered low]%ensured%both_true passes]%both_accepted.
  pose (env (input : store) := define (named_parts r) (fun x => size (input x))).
  assert (spoken : forall input, speaks p of_sizes input (env input)).
  { intros input. split; [intros q; exact (eval_opened _ _ _ q ordered) | | discriminate].
    intros x m early%(proj1 (forallb_forall _ _) low)%Pos.leb_le. unfold env. cbn.
    rewrite (define_input _ _ _ _ ordered early). apply measure_within. }
  pose proof (fun input => check_with_sound p a _ input _ (spoken input) _ passes) as final.
  split.
  - intros x q ([y k] & [= -> <-] & listed)%in_map_iff input last (st & reached & stopped & ->) z
      [<-|[]].
    destruct (final input) as (b & shown & [[each%each_ensured _]%both_accepted _]%both_accepted).
    apply (proj1 (forallb_forall _ _) each), both_true in listed
      as [(y & attribute & <-%Pos.eqb_eq)%existsb_exists within].
    pose proof (end_covered _ _ _ _ _ _ _ _ _ (runs_covered _ _ _ _ _ _ shown st 0 reached) stopped)
      as ended.
    rewrite (starts_outside _ _ _ _ _ _ shown) in ended.
    destruct ended as (es & h & walked & <-); [|exact attribute].
    apply (slot_bounded (es := es) shown within). now rewrite (its_setting _ _ _ _ _ _ shown).
  - intros k claimed input.
    destruct (final input) as (b & shown & [[_ peak]%both_accepted _]%both_accepted).
    rewrite claimed in peak. apply ensured, both_true in peak as [watch within].
    assert (seen : forall v, is_seen p (system a) (first p a input (env input)) v ->
                             small (eval (env input) (size_bound_of a k)) v).
    { intros v (es & h & walked & <-). apply (slot_bounded (es := es) shown within).
      now rewrite (its_setting _ _ _ _ _ _ shown). }
    apply present_small.
    + apply Forall_map, Forall_forall. intros x listed. now apply seen, shown.
    + intros st c st' reached stepped. apply (Forall_impl _ seen).
      now apply (runs_covered _ _ _ _ _ _ shown st c reached).
  - intros own claimed input st reached.
    destruct (final input) as (b & shown & [_ timed]%both_accepted). rewrite claimed in timed.
    apply located_accepted in timed.
    destruct (spending_bounded _ _ _ _ _ (spoken input) _ _ st shown timed reached)
      as (j & [spent _] & within).
    assert (total time_on j <= total (weight_of time_of) j).
    { clear. induction j as [|q j IH]; [easy|]. rewrite !total_cons.
      unfold weight_of at 1, time_of at 1.
      rewrite eval_constant. unfold time_on at 1. lia. }
    unfold at_sizes, time, amount, env in *. cbn [shared formula time_used] in *. lia.
Qed.

End Check.
