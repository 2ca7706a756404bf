(** * From a chart and its potentials to bounds on time and size *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements Watching Compare Shared Together.
From OO Require Import Measures Forms Knowledge Consequences Farkas Explore Nodes Graph Counters Potentials Phases.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** A potential, in [phases] unless that is 0, with the bound that it gives. Entry number [k] may use
    those before it: their counters as [Falls k], and their bounds as [Limit k]. *)
Record entry := Entered { shown_by : potential; phases : nat; entry_bound : poly var; shortened : hint; entry_proofs : proofs }.

(** The time that each gain of these counters pays for, and the bound that this gives. *)
Record timing := Timing { rates : list (counter * form); time_formula : poly var; time_hint : hint }.

Record analysis := Analysis {
  drawn_chart : chart; chart_proofs : proofs; entries : list entry;
  last_attribute : var; named_parts : list (var * poly var);
  final_limits : list (var * positive); peak_limit : option positive; timed_by : option timing }.

Section Check.
Variables (p : program) (a : analysis).

Definition limit_of : positive -> poly var :=
  let table := snd (fold_left (fun '(k, table) e => (Pos.succ k, PositiveMap.add k (entry_bound e) table)) (entries a) (1%positive, PositiveMap.empty _)) in
  fun k => match PositiveMap.find k table with Some q => q | None => Const 0 end.

Definition levels : positive -> N :=
  let nodes := chart_nodes (drawn_chart a) in
  let table := snd (fold_left (fun '(k, table) nd => (Pos.succ k, PositiveMap.add k (level nd) table)) nodes
                      (5%positive, PositiveMap.add Entry 0%N (PositiveMap.empty _))) in
  let top := N.succ (N.of_nat (length nodes)) in
  fun n => match PositiveMap.find n table with Some l => l | None => top end.

Definition at_most_named (h : hint) (computed claimed : poly var) : bool :=
  if proves h [] computed claimed then true else proves h [] computed (opened (named_parts a) claimed).

Definition under (k : positive) (f : form) : form := minus (single (Of Size (Limit k))) f.

Definition recorded (k : positive) (fs : list (positive * list form)) (known : PositiveMap.t (list form)) :=
  let table := table_of fs in
  fold_right (fun '(n, _) more => PositiveMap.add n (map (under k) (listed_at table n) ++ listed_at known n) more) known fs.

Section Entries.
Variable s : setting.

Definition entry_checks (book : ledger) (k : positive) (e : entry) : bool :=
  let pt := shown_by e in
  priced s book pt &&& (if listed_at (table_of (forms pt)) Entry then true else false) &&&
  match phases e, restarts pt with
  | O, _ => at_most_named (shortened e) (reached s book pt) (limit s k) &&& discharged (potential_obligations s book pt) (entry_proofs e)
  | depth, [] =>
      at_most_named (shortened e) (phased_reach s book pt depth) (limit s k) &&& discharged (phase_obligations s book pt depth) (entry_proofs e)
  | _, _ => false
  end.

Definition entered_in (book : ledger) (k : positive) (e : entry) : ledger :=
  Ledger (PositiveMap.add k (own_tally (shown_by e) (limit s k)) (tallies book))
    (if phases e then recorded k (forms (shown_by e)) (limits book) else limits book).

Fixpoint audit (es : list entry) (k : positive) (book : ledger) (finally : ledger -> bool) : bool :=
  match es with [] => finally book | e :: es => entry_checks book k e &&& audit es (Pos.succ k) (entered_in book k e) finally end.

Definition slot_within (book : ledger) (n slot k : positive) : bool :=
  existsb (same_form (under k (single (Of Size (Slot slot))))) (listed_at (limits book) n).

Definition time_checks (book : ledger) (t : timing) : bool :=
  let due := map (fun c => (tally_of s book (fst c), snd c)) (rates t) in
  proper [] due &&& at_most_named (time_hint t) (dearest s due) (time_formula t) &&&
  forallb (fun l => match cost (snd l) with
                    | 0%N => true
                    | c => match as_constant (paid due l) with Some z => Z.of_N c <=? z | None => false end
                    end) (links s).

Definition results_check (book : ledger) : bool :=
  forallb (fun '(x, k) => existsb (Pos.eqb x) (attributes p) &&& slot_within book Ending x k) (final_limits a) &&&
  match peak_limit a with Some k => watching (drawn_chart a) &&& slot_within book Sighting 1 k | None => true end &&&
  match timed_by a with Some t => time_checks book t | None => true end.

End Entries.

Definition analysis_checks : bool :=
  let judgements := all_judged p (drawn_chart a) in
  let s := setting_of (linked 1 (flat_map snd judgements)) levels limit_of in
  in_order (last_attribute a) (named_parts a) &&& forallb (fun x => Pos.leb x (last_attribute a)) (inputs p) &&&
  discharged (flat_map fst judgements) (chart_proofs a) &&& ascending s &&&
  audit s (entries a) 1 (Ledger (PositiveMap.empty _) (PositiveMap.empty _)) (results_check s).

Definition final_formulas : list (var * poly var) := let bound := limit_of in map (fun '(x, k) => (x, bound k)) (final_limits a).

(** ** Soundness *)

Section Audit.
Variables (s : setting) (first : valuation) (sizes : var -> N).
Local Notation env := (define (named_parts a) sizes).
Hypothesis ordered : in_order (last_attribute a) (named_parts a) = true.
Hypothesis anchors : anchored s first env.

Lemma at_most_named_sound {h computed claimed} : at_most_named h computed claimed = true -> amount env computed <= amount env claimed.
Proof.
  unfold at_most_named, amount. destruct (proves h [] computed claimed) eqn:plain; intros below; apply N2Z.inj_le.
  - exact (proved_outright env plain).
  - apply (proved_outright env) in below. now rewrite (eval_opened _ _ _ _ ordered) in below.
Qed.

Lemma recorded_member k fs known n f :
  In f (listed_at (recorded k fs known) n) -> In f (map (under k) (listed_at (table_of fs) n) ++ listed_at known n).
Proof.
  unfold recorded. generalize (table_of fs). intros table. induction fs as [|[m own] fs IH]; [auto using in_or_app|].
  cbn [fold_right]. unfold listed_at at 1. destruct (Pos.eq_dec n m) as [->|other].
  - now rewrite PositiveMap.gss.
  - rewrite PositiveMap.gso by exact other. exact IH.
Qed.

Lemma worth_under {es n h} k f : walk p (links s) first es n h -> worth h (under k f) = amount env (limit s k) - worth h f.
Proof.
  intros walked. unfold under. compute_worth. cbn [atom_value gauge].
  now rewrite (walk_keeps p _ _ walked (Limit k) I), (limits_anchored _ _ _ anchors), weigh_integer, Z.abs_eq by apply amount_natural.
Qed.

Lemma entered_true book k e :
  true_ledger s p first env book -> entry_checks s book k e = true -> true_ledger s p first env (entered_in s book k e).
Proof.
  intros old [[prices bare]%both_true main]%both_true.
  assert (entry_bare : listed_at (table_of (forms (shown_by e))) Entry = []) by now destruct (listed_at _ _).
  assert (bounds : forall es n h, walk p (links s) first es n h ->
            tallied (own_tally (shown_by e) (limit s k)) es <= amount env (limit s k) /\
            (phases e = 0%nat -> forall f, In f (listed_at (table_of (forms (shown_by e))) n) -> worth h f <= amount env (limit s k))).
  { intros es n h walked. destruct (phases e) as [|depth]; [|destruct (restarts _) eqn:none; [|discriminate]];
      apply both_true in main as [below%at_most_named_sound shown%(discharged_sound p)].
    - destruct (potential_bounds s book _ p first env anchors old prices entry_bare shown (limit s k) _ _ _ walked) as [count each].
      split; [lia|]. intros _ f within%each. lia.
    - pose proof (phases_bound s book _ _ p first env anchors old prices none entry_bare shown (limit s k) _ _ _ walked).
      split; [lia | discriminate]. }
  split; cbn [entered_in tallies limits].
  - intros j t. destruct (Pos.eq_dec j k) as [->|other]; [rewrite PositiveMap.gss; intros [= <-] es n h walked; now apply (bounds es n h)|].
    rewrite PositiveMap.gso by exact other. apply old.
  - intros es n h f walked. destruct (phases e); [|now apply (limits_true _ _ _ _ _ old es)].
    intros [(own & <- & listed)%in_map_iff|earlier]%recorded_member%in_app_or; [|now apply (limits_true _ _ _ _ _ old es n)].
    rewrite (worth_under _ _ walked). now apply Z.le_0_sub, (bounds es n h).
Qed.

Lemma audited finally es : forall k book, true_ledger s p first env book -> audit s es k book finally = true ->
  exists last, true_ledger s p first env last /\ finally last = true.
Proof. induction es as [|e es IH]; intros k book old; [eauto|]. intros [one others]%both_true. eauto using entered_true. Qed.

Variable book : ledger.
Hypothesis book_true : true_ledger s p first env book.

Lemma slot_bounded es n h slot k :
  slot_within book n slot k = true -> walk p (links s) first es n h -> (size (h (Slot slot)) <= eval env (limit s k))%N.
Proof.
  intros (f & listed & same%(same_form_sound h))%existsb_exists walked.
  pose proof (limits_true _ _ _ _ _ book_true _ _ _ _ walked listed) as within.
  rewrite <- same, (worth_under _ _ walked), worth_single in within. unfold amount in within. cbn in within. unfold weigh in within. lia.
Qed.

Lemma time_spent t es n h : time_checks s book t = true -> walk p (links s) first es n h -> (spent es <= eval env (time_formula t))%N.
Proof.
  intros [[prices below%at_most_named_sound]%both_true each]%both_true walked. set (due := map _ (rates t)) in *.
  assert (within : owed s env due es <= amount env (dearest s due)).
  { apply (owed_within s p first env due es n h); [|exact walked]. apply Forall_map, Forall_forall. intros c _. now apply tally_of_true. }
  enough (Z.of_N (spent es) <= owed s env due es) by (unfold amount in *; lia). clear within.
  induction walked as [|es h k e g walked IH member same]; [apply owed_natural|].
  destruct (owed_next s first env anchors g _ _ (k, e) es (path_keeps s p first walked same) prices) as [natural next].
  apply (proj1 (forallb_forall _ _) each) in member. change (spent ((k, e) :: es)) with (cost e + spent es)%N. cbn [snd among existsb] in *.
  destruct (cost e); [lia|]. destruct (as_constant _) eqn:fixed; [apply (as_constant_sound g) in fixed | discriminate]. lia.
Qed.

End Audit.

Record analysed : Prop := {
  finals_bounded : each_within p (named_parts a) final_formulas;
  peak_within : forall k, peak_limit a = Some k -> peak_bounded p (Polynomial (named_parts a) (limit_of k));
  time_within : forall t, timed_by a = Some t -> time_bounded p (Polynomial (named_parts a) (time_formula t)) }.

Theorem analysis_sound : analysis_checks = true -> analysed.
Proof.
  unfold analysis_checks. set (s := setting_of _ _ _).
  intros [[[[ordered low]%both_true shown%(discharged_sound p)]%both_true ascend]%both_true passes]%both_true.
  pose (env (input : store) := define (named_parts a) (fun x => size (input x))).
  pose (first (input : store) (t : sym) :=
          match t with
          | Input x => if Pos.leb x (last_attribute a) then input x else Int (Z.of_N (env input x))
          | Limit k => Int (amount (env input) (limit_of k))
          | _ => Int 0
          end).
  assert (anchors : forall input, anchored s (first input) (env input)).
  { intros input. split; [exact ascend | | reflexivity]. intros x. cbn [first].
    destruct (Pos.leb_spec x (last_attribute a)) as [early|_]; [|cbn [size]; lia]. symmetry. exact (define_input _ _ _ _ ordered early). }
  assert (given : forall input x, In x (inputs p) -> first input (Input x) = input x).
  { intros input x listed. cbn [first]. now rewrite (proj1 (forallb_forall _ _) low x listed). }
  pose proof (fun input => every_run_covered p _ input (first input) eq_refl (fun _ _ => eq_refl) (given input) shown) as cover.
  assert (final : forall input, exists book, true_ledger s p (first input) (env input) book /\ results_check s book = true).
  { intros input. apply (audited s _ _ ordered (anchors input)) with (2 := passes).
    split; unfold listed_at; cbn [tallies limits]; intros *; now rewrite PositiveMap.gempty. }
  split.
  - intros x q ([y k] & [= -> <-] & listed)%in_map_iff input last (st & reached & stopped & ->) z [<-|[]].
    destruct (final input) as (book & book_true & [[each _]%both_true _]%both_true).
    apply (proj1 (forallb_forall _ _) each), both_true in listed as [(y & attribute & <-%Pos.eqb_eq)%existsb_exists within].
    destruct (end_covered _ _ _ _ _ (cover input st 0 reached) stopped) as (es & h & walked & <-); [|exact attribute].
    eapply (slot_bounded s (first input)); eauto.
  - intros k claimed input. destruct (final input) as (book & book_true & [[_ peak]%both_true _]%both_true).
    rewrite claimed in peak. apply both_true in peak as [watch within].
    assert (seen : forall v, is_seen p (drawn_chart a) (first input) v -> small (eval (env input) (limit_of k)) v).
    { intros v (es & h & walked & <-). eapply (slot_bounded s (first input)); eauto. }
    apply present_small.
    + apply Forall_map, Forall_forall. intros x listed. now apply seen, inputs_seen; auto.
    + intros st c st' reached stepped. exact (Forall_impl _ seen (values_covered _ _ _ _ _ (cover input st c reached) st' watch stepped)).
  - intros t claimed input st reached. destruct (final input) as (book & book_true & [_ timed]%both_true). rewrite claimed in timed.
    destruct (time_covered _ _ _ _ _ (cover input st 0 reached)) as (es & n & h & walked & ->).
    exact (time_spent s _ _ ordered (anchors input) book book_true _ _ _ _ timed walked).
Qed.

End Check.
