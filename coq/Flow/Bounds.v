(** * From a transition system and its potentials to bounds on time and size *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements Watching Compare Shared Together.
From OO Require Import Measures Forms Conditions Consequences Verdicts Farkas Explore Locations.
From OO Require Import Graph Counters Potentials.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** Entry number [k] may use those before it: their counters as [Ranking k], and their bounds as
    [SizeBound k]. *)
Record entry := Entered {
  shown_by : potential;
  entry_technique : technique;
  entry_bound : poly var;
  shortened : hint;                      (* why that is at least what the technique gives *)
  entry_proofs : proofs
}.

(** The time that each gain of these counters pays for, and the bound that this gives. *)
Record timing := Timing {
  rates : list (counter * form);
  time_formula : poly var;
  time_hint : hint
}.

Record analysis := Analysis {
  system : transition_system;
  system_proofs : proofs;                (* of its invariants, and that some paths are impossible *)
  entries : list entry;                  (* numbered from 1 on *)
  last_attribute : var;                  (* the variables after it name shared parts *)
  named_parts : list (var * poly var);
  final_entries : list (var * positive); (* the entry that bounds each final size *)
  peak_entry : option positive;
  timed_by : option timing
}.

Section Check.
Variables (p : program) (a : analysis).

Definition size_bound_of : positive -> poly var :=
  let table :=
    snd (fold_left (fun '(k, table) e => (Pos.succ k, PositiveMap.add k (entry_bound e) table))
           (entries a) (1%positive, PositiveMap.empty _)) in
  fun k => match PositiveMap.find k table with Some q => q | None => Const 0 end.

Definition levels : positive -> N :=
  let locs := locations (system a) in
  let table :=
    snd (fold_left (fun '(k, table) loc => (Pos.succ k, PositiveMap.add k (level loc) table)) locs
                      (5%positive, PositiveMap.add Entry 0%N (PositiveMap.empty _))) in
  let top := N.succ (N.of_nat (length locs)) in
  fun n => match PositiveMap.find n table with Some l => l | None => top end.

Definition at_most_named (h : hint) (computed claimed : poly var) : bool :=
  if proves h [] computed claimed then true
  else proves h [] computed (opened (named_parts a) claimed).

Definition under (k : positive) (f : form) : form := minus (single (Of Size (SizeBound k))) f.

Definition recorded (k : positive) (fs : list (positive * list form))
    (known : PositiveMap.t (list form)) :=
  let table := table_of fs in
  fold_right (fun '(n, _) more =>
    PositiveMap.add n (map (under k) (listed_at table n) ++ listed_at known n) more) known fs.

Section Entries.
Variable s : setting.

Definition check_entry (bt : bounds_table) (k : positive) (e : entry) : verdict :=
  let (pt, how) := (shown_by e, entry_technique e) in
  ensure (has_local_bounds s bt pt) Not_a_local_size_bound >>>
  ensure (if listed_at (table_of (forms pt)) Entry then true else false) Forms_at_the_start >>>
  ensure (suits how pt) Technique_does_not_suit >>>
  ensure (at_most_named (shortened e) (reach how s bt pt) (size_bound s k)) Bound_too_low >>>
  discharge (obligations how s bt pt) (entry_proofs e).

Definition entered_in (bt : bounds_table) (k : positive) (e : entry) : bounds_table :=
  BoundTable (PositiveMap.add k (own_tally (shown_by e) (size_bound s k)) (tallies bt))
    (if bounds_forms (entry_technique e) then recorded k (forms (shown_by e)) (size_bounds bt)
     else size_bounds bt).

Fixpoint audit (es : list entry) (k : positive) (bt : bounds_table)
    (finally : bounds_table -> verdict) : verdict :=
  match es with
  | [] => finally bt
  | e :: es =>
      located (In_entry k) (check_entry bt k e) >>>
      audit es (Pos.succ k) (entered_in bt k e) finally
  end.

Definition slot_within (bt : bounds_table) (n slot k : positive) : bool :=
  existsb (same_form (under k (single (Of Size (Slot slot))))) (listed_at (size_bounds bt) n).

Definition at_edge (why : positive -> positive -> fault) (l : link) : fault :=
  why (origin (snd l)) (destination (snd l)).

Definition is_paid_for (due : list (tally * form)) (l : link) : bool :=
  match cost (snd l) with
  | 0%N => true
  | c => match as_constant (paid due l) with Some z => Z.of_N c <=? z | None => false end
  end.

Definition check_time (bt : bounds_table) (t : timing) : verdict :=
  let due := map (fun c => (tally_of s bt (fst c), snd c)) (rates t) in
  ensure (proper [] due) Not_a_local_size_bound >>>
  ensure (at_most_named (time_hint t) (dearest s due) (time_formula t)) Bound_too_low >>>
  ensure_each (is_paid_for due) (at_edge Edge_not_paid_for) (links s).

Definition check_results (bt : bounds_table) : verdict :=
  ensure_each (fun '(x, k) => existsb (Pos.eqb x) (attributes p) &&& slot_within bt EndSink x k)
    (fun entry => Final_size_not_bounded (fst entry)) (final_entries a) >>>
  match peak_entry a with
  | Some k => ensure (watching (system a) &&& slot_within bt PeakSink 1 k) Peak_not_bounded
  | None => Accepted
  end >>>
  match timed_by a with Some t => located In_time_bound (check_time bt t) | None => Accepted end.

End Entries.

Definition check_analysis : verdict :=
  let judgements := all_judged p (system a) in
  let s := setting_of (linked 1 (flat_map snd judgements)) levels size_bound_of in
  ensure (in_order (last_attribute a) (named_parts a) &&&
          forallb (fun x => Pos.leb x (last_attribute a)) (inputs p)) Shared_parts_out_of_order >>>
  discharge (flat_map fst judgements) (system_proofs a) >>>
  ensure_each (ascends s) (at_edge Level_falls) (links s) >>>
  audit s (entries a) 1 (BoundTable (PositiveMap.empty _) (PositiveMap.empty _)) (check_results s).

Definition final_formulas : list (var * poly var) := let bound :=
  size_bound_of in map (fun '(x, k) => (x, bound k)) (final_entries a).

(** ** Soundness *)

Section Audit.
Variables (s : setting) (first : valuation) (sizes : var -> N).
Local Notation env := (define (named_parts a) sizes).
Hypothesis ordered : in_order (last_attribute a) (named_parts a) = true.
Hypothesis anchors : anchored s first env.

Lemma at_most_named_sound {h computed claimed} :
  at_most_named h computed claimed = true -> amount env computed <= amount env claimed.
Proof.
  unfold at_most_named, amount.
  destruct (proves h [] computed claimed) eqn:plain; intros below; apply N2Z.inj_le.
  - exact (proved_outright env plain).
  - apply (proved_outright env) in below. now rewrite (eval_opened _ _ _ _ ordered) in below.
Qed.

Lemma recorded_member k fs known n f :
  In f (listed_at (recorded k fs known) n) ->
  In f (map (under k) (listed_at (table_of fs) n) ++ listed_at known n).
Proof.
  unfold recorded. generalize (table_of fs). intros table.
  induction fs as [|[m own] fs IH]; [auto using in_or_app|].
  cbn [fold_right]. unfold listed_at at 1. destruct (Pos.eq_dec n m) as [->|other].
  - now rewrite PositiveMap.gss.
  - rewrite PositiveMap.gso by exact other. exact IH.
Qed.

Lemma eval_under {es n h} k f : walk p (links s) first es n h ->
  eval_form h (under k f) = amount env (size_bound s k) - eval_form h f.
Proof.
  intros walked. unfold under. push_eval. cbn [eval_atom eval_measure].
  now rewrite (walk_keeps p _ _ walked (SizeBound k) I), (size_bounds_anchored _ _ _ anchors),
    weigh_integer, Z.abs_eq by apply amount_natural.
Qed.

Lemma entered_true bt k e :
  true_table s p first env bt -> check_entry s bt k e = Accepted ->
  true_table s p first env (entered_in s bt k e).
Proof.
  intros old
    [[[[local bare]%both_accepted suited]%both_accepted below]%both_accepted shown]%both_accepted.
  apply ensured in local, bare, suited, below. apply at_most_named_sound in below.
  apply (discharge_sound p) in shown.
  assert (entry_bare : listed_at (table_of (forms (shown_by e))) Entry = []).
  { destruct (listed_at _ _); [reflexivity | discriminate bare]. }
  pose proof (technique_sound _ s bt _ p first env anchors old local suited entry_bare shown
                (size_bound s k)) as bounds.
  split; cbn [entered_in tallies size_bounds].
  - intros j t.
    destruct (Pos.eq_dec j k) as [->|other];
      [rewrite PositiveMap.gss; intros [= <-] es n h [counted _]%bounds;
       exact (Z.le_trans _ _ _ counted below)|].
    rewrite PositiveMap.gso by exact other. apply old.
  - intros es n h f walked.
    destruct (bounds_forms _); [|now apply (size_bounds_true _ _ _ _ _ old es)].
    intros [(own & <- & listed)%in_map_iff|earlier]%recorded_member%in_app_or;
      [|now apply (size_bounds_true _ _ _ _ _ old es n)].
    rewrite (eval_under _ _ walked). apply Z.le_0_sub, Z.le_trans with (2 := below).
    now apply (bounds es n h).
Qed.

Lemma audited finally es :
  forall k bt, true_table s p first env bt -> audit s es k bt finally = Accepted ->
  exists last, true_table s p first env last /\ finally last = Accepted.
Proof.
  induction es as [|e es IH]; intros k bt old; [eauto|].
  intros [one%located_accepted others]%both_accepted. eauto using entered_true.
Qed.

Variable bt : bounds_table.
Hypothesis bt_true : true_table s p first env bt.

Lemma slot_bounded es n h slot k :
  slot_within bt n slot k = true -> walk p (links s) first es n h ->
  (size (h (Slot slot)) <= eval env (size_bound s k))%N.
Proof.
  intros (f & listed & same%(same_form_sound h))%existsb_exists walked.
  pose proof (size_bounds_true _ _ _ _ _ bt_true _ _ _ _ walked listed) as within.
  rewrite <- same, (eval_under _ _ walked), eval_single in within. unfold amount in within.
  cbn in within. unfold weigh in within. lia.
Qed.

Lemma time_spent t es n h : check_time s bt t = Accepted -> walk p (links s) first es n h ->
  (spent es <= eval env (time_formula t))%N.
Proof.
  intros [[local_bounds%ensured below%ensured%at_most_named_sound]%both_accepted
          each%each_ensured]%both_accepted walked.
  set (due := map _ (rates t)) in *.
  assert (within : owed s env due es <= amount env (dearest s due)).
  { apply (owed_within s p first env due es n h); [|exact walked]. apply Forall_map, Forall_forall.
    intros c _. now apply tally_of_true. }
  enough (Z.of_N (spent es) <= owed s env due es) by (unfold amount in *; lia). clear within.
  induction walked as [|es h k e g walked IH member same]; [apply owed_natural|].
  destruct
    (owed_next s first env anchors g _ _ (k, e) es (path_keeps s p first walked same) local_bounds)
    as [natural next].
  apply (proj1 (forallb_forall _ _) each) in member. unfold is_paid_for in member.
  change (spent ((k, e) :: es)) with (cost e + spent es)%N. cbn [snd among existsb] in *.
  destruct (cost e); [lia|].
  destruct (as_constant _) eqn:fixed; [apply (as_constant_sound g) in fixed | discriminate].
  apply Z.leb_le in member. lia.
Qed.

End Audit.

Record analysed : Prop := {
  finals_bounded : each_within p (named_parts a) final_formulas;
  peak_within : forall k, peak_entry a = Some k ->
    peak_bounded p (Polynomial (named_parts a) (size_bound_of k));
  time_within :
    forall t, timed_by a = Some t -> time_bounded p (Polynomial (named_parts a) (time_formula t))
}.

Theorem analysis_sound : check_analysis = Accepted -> analysed.
Proof.
  unfold check_analysis. set (s := setting_of _ _ _).
  intros [[[parts shown]%both_accepted ascend%each_ensured]%both_accepted passes]%both_accepted.
  apply ensured, both_true in parts as [ordered low]. apply (discharge_sound p) in shown.
  pose (env (input : store) := define (named_parts a) (fun x => size (input x))).
  pose (first (input : store) (t : sym) :=
          match t with
          | Input x => if Pos.leb x (last_attribute a) then input x else Int (Z.of_N (env input x))
          | SizeBound k => Int (amount (env input) (size_bound_of k))
          | _ => Int 0
          end).
  assert (anchors : forall input, anchored s (first input) (env input)).
  { intros input. split; [exact ascend | | reflexivity]. intros x. cbn [first].
    destruct (Pos.leb_spec x (last_attribute a)) as [early|_]; [|cbn [size]; lia]. symmetry.
    exact (define_input _ _ _ _ ordered early). }
  assert (given : forall input x, In x (inputs p) -> first input (Input x) = input x).
  { intros input x listed. cbn [first]. now rewrite (proj1 (forallb_forall _ _) low x listed). }
  pose proof (fun input =>
      every_run_covered p _ input (first input) eq_refl (fun _ _ => eq_refl) (given input) shown)
      as cover.
  assert (final : forall input, exists bt, true_table s p (first input) (env input) bt
          /\ check_results s bt = Accepted).
  { intros input. apply (audited s _ _ ordered (anchors input)) with (2 := passes).
    split; unfold listed_at; cbn [tallies size_bounds]; intros *; now rewrite PositiveMap.gempty. }
  split.
  - intros x q ([y k] & [= -> <-] & listed)%in_map_iff input last (st & reached & stopped & ->) z
      [<-|[]].
    destruct (final input)
      as (bt & bt_true & [[each%each_ensured _]%both_accepted _]%both_accepted).
    apply (proj1 (forallb_forall _ _) each), both_true in listed
      as [(y & attribute & <-%Pos.eqb_eq)%existsb_exists within].
    destruct (end_covered _ _ _ _ _ (cover input st 0 reached) stopped) as (es & h & walked & <-);
      [|exact attribute].
    eapply (slot_bounded s (first input)); eauto.
  - intros k claimed input.
    destruct (final input) as (bt & bt_true & [[_ peak]%both_accepted _]%both_accepted).
    rewrite claimed in peak. apply ensured, both_true in peak as [watch within].
    assert (seen :
            forall v,
            is_seen p (system a) (first input) v -> small (eval (env input) (size_bound_of k)) v).
    { intros v (es & h & walked & <-). eapply (slot_bounded s (first input)); eauto. }
    apply present_small.
    + apply Forall_map, Forall_forall. intros x listed. now apply seen, inputs_seen; auto.
    + intros st c st' reached stepped.
      exact (Forall_impl _ seen
               (values_covered _ _ _ _ _ (cover input st c reached) st' watch stepped)).
  - intros t claimed input st reached.
    destruct (final input) as (bt & bt_true & [_ timed]%both_accepted). rewrite claimed in timed.
    apply located_accepted in timed.
    destruct (time_covered _ _ _ _ _ (cover input st 0 reached)) as (es & n & h & walked & ->).
    exact (time_spent s _ _ ordered (anchors input) bt bt_true _ _ _ _ timed walked).
Qed.

End Check.
