(** * Checking a transition system, its potentials and its sums *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Compare Shared.
From OO Require Import Measures Forms Conditions Consequences Verdicts Farkas Explore Locations.
From OO Require Import Walks Graph Quantities Counters Potentials Accounts.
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

(** An account, with the bound that it is to show. *)
Record balance := Balance {
  balanced : account;
  balance_bound : poly var;
  balance_hint : hint;
  balance_proofs : proofs
}.

Record analysis := Analysis {
  system : transition_system;
  system_proofs : proofs;                (* of its invariants, and that some paths are impossible *)
  entries : list entry;                  (* numbered from 1 on *)
  balances : list (accounting * balance) (* the same, as [Earlier k] *)
}.

(** What the variables of its bounds stand for. *)
Record vocabulary := Vocabulary {
  parts_named : list (var * poly var);
  input_variable : var -> measure -> var;
  quantity_of : var -> option quantity
}.

Section Check.
Variables (p : program) (a : analysis) (v : vocabulary).

Definition size_bound_of : positive -> poly var :=
  let table := table_of (numbered 1 (map entry_bound (entries a))) in
  fun k => match PositiveMap.find k table with Some q => q | None => Const 0 end.

Definition levels : positive -> N :=
  let locs := locations (system a) in
  let table := table_of ((Entry, 0%N) :: numbered 5 (map level locs)) in
  let top := N.succ (N.of_nat (length locs)) in
  fun n => match PositiveMap.find n table with Some l => l | None => top end.

Definition outer_in (ch : chart) (n : positive) : bool :=
  match n with
  | TimeSink | PeakSink | EndSink => false
  | _ => if returns_at ch n then false else true
  end.

Definition at_most_named (h : hint) (computed claimed : poly var) : bool :=
  if proves h [] computed claimed then true
  else proves h [] computed (opened (parts_named v) claimed).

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
  ensure (suits how s pt) Technique_does_not_suit >>>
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

End Entries.

Definition check_balance (b : books) (how : accounting) (own : balance) : verdict :=
  let lg := ledger_of b (balanced own) in
  ensure (is_sound (balanced own)) Not_a_local_size_bound >>>
  ensure (fits how b) Technique_does_not_suit >>>
  ensure (at_most_named (balance_hint own) (comes_to how b lg) (balance_bound own)) Bound_too_low
    >>>
  discharge (flat_map (duties how b lg) (links (setting_in b))) (balance_proofs own).

Fixpoint settle (all : list (accounting * balance)) (k : positive) (b : books)
    (finally : books -> verdict) : verdict :=
  match all with
  | [] => finally b
  | (how, own) :: others =>
      located (In_sum k) (check_balance b how own) >>>
      let new := Sum (summed how (ledger_of b (balanced own))) (balance_bound own) in
      settle others (Pos.succ k)
        (Books (setting_in b) (table_in b) (PositiveMap.add k new (earlier b))) finally
  end.

Definition at_edge (why : positive -> positive -> fault) (l : link) : fault :=
  why (origin (snd l)) (destination (snd l)).

Definition setting_for (ch : chart) (judgements : list (list obligation * list edge)) : setting :=
  setting_of (numbered 1 (flat_map snd judgements)) levels (outer_in ch) size_bound_of
    (input_variable v) (quantity_of v).

(** Checks the analysis, and [finally] what is to follow from it. *)
Definition check_with (finally : books -> verdict) : verdict :=
  let ch := chart_of (system a) in
  let judgements := all_judged p (system a) ch in
  let s := setting_for ch judgements in
  ensure (outer_in ch Entry) (Leaves_its_method Entry Entry) >>>
  discharge (flat_map fst judgements) (system_proofs a) >>>
  ensure_each (ascends s) (at_edge Level_falls) (links s) >>>
  ensure_each (nests s) (at_edge Leaves_its_method) (links s) >>>
  audit s (entries a) 1 (BoundTable (PositiveMap.empty _) (PositiveMap.empty _))
    (fun bt => settle (balances a) 1 (Books s bt (PositiveMap.empty _)) finally).

(** ** Soundness *)

Variables (input : store) (env : var -> N).

(** The variables have the values that the vocabulary says. *)
Record speaks : Prop := {
  parts_hold : forall q, eval env (opened (parts_named v) q) = eval env q;
  inputs_hold : forall x m, In x (inputs p) ->
    eval_measure m (input x) <= Z.of_N (env (input_variable v x m));
  quantities_hold : forall x d, quantity_of v x = Some d -> stands_for env x d }.

Hypothesis spoken : speaks.

Definition first (t : sym) : value :=
  match t with
  | Input x => if in_dec Pos.eq_dec x (inputs p) then input x else Int 0
  | SizeBound k => Int (amount env (size_bound_of k))
  | _ => Int 0
  end.

Lemma at_most_named_sound {h computed claimed} :
  at_most_named h computed claimed = true -> amount env computed <= amount env claimed.
Proof.
  unfold at_most_named, amount.
  destruct (proves h [] computed claimed) eqn:plain; intros below; apply N2Z.inj_le.
  - exact (proved_outright env plain).
  - apply (proved_outright env) in below. now rewrite (parts_hold spoken) in below.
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

Section Audit.
Variable s : setting.
Hypothesis anchors : anchored s first env.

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

End Audit.

Lemma balance_sound b how own : true_books b p first env -> check_balance b how own = Accepted ->
  is_bounded b p first env (summed how (ledger_of b (balanced own))) (balance_bound own).
Proof.
  intros b_true [[[sound fitting]%both_accepted below]%both_accepted shown]%both_accepted.
  apply ensured in sound, fitting, below. apply (discharge_sound p), Forall_flat_map in shown.
  rewrite Forall_forall in shown. intros j x hx travelled.
  apply Z.le_trans with (2 := at_most_named_sound below).
  exact (accounting_sound how b _ p first env b_true sound fitting shown j x hx travelled).
Qed.

Lemma settled finally all : forall k b, true_books b p first env ->
  settle all k b finally = Accepted ->
  exists last, true_books last p first env /\ setting_in last = setting_in b /\
    finally last = Accepted.
Proof.
  induction all as [|[how own] all IH]; intros k b old; [eauto|].
  intros [one%located_accepted%(balance_sound _ _ _ old) others]%both_accepted.
  apply IH in others; [exact others|]. split; try apply old. intros j new. cbn [earlier].
  destruct (Pos.eq_dec j k) as [->|other]; [rewrite PositiveMap.gss; now intros [= <-]|].
  rewrite PositiveMap.gso by exact other. apply (earlier_true _ _ _ _ old).
Qed.

Local Notation ch := (chart_of (system a)).

(** What an analysis that passes has shown of the runs on this input. *)
Record established (b : books) : Prop := {
  books_true : true_books b p first env;
  its_setting : setting_in b = setting_for ch (all_judged p (system a) ch);
  starts_outside : returns_at ch Entry = None;
  runs_covered : forall st c, reaches p input st ->
    covered p (system a) first [] Entry first (Usage 0 0) st c;
  inputs_covered : forall x, watching (system a) = true -> In x (inputs p) ->
    is_seen p (system a) first (input x)
}.

Theorem check_with_sound finally :
  check_with finally = Accepted -> exists b, established b /\ finally b = Accepted.
Proof.
  unfold check_with. set (s := setting_for _ _).
  intros [[[[outside%ensured shown%(discharge_sound p)]%both_accepted
            ascend%each_ensured]%both_accepted nest%each_ensured]%both_accepted
              passes]%both_accepted.
  assert (anchors : anchored s first env).
  { split; [exact ascend | | exact (quantities_hold spoken) | reflexivity]. intros x m. cbn [first].
    destruct (in_dec _ _ _); [now apply (inputs_hold spoken)|].
    etransitivity; [apply measure_within | apply N2Z.is_nonneg]. }
  assert (given : forall x, In x (inputs p) -> first (Input x) = input x).
  { intros x listed. cbn [first]. now destruct (in_dec _ _ _). }
  apply (audited s anchors) in passes as (bt & bt_true & passes).
  2: split; unfold listed_at; cbn [tallies size_bounds]; intros *; now rewrite PositiveMap.gempty.
  apply settled in passes as (b & b_true & same & passes).
  2: split; try assumption; intros k own; cbn [earlier]; now rewrite PositiveMap.gempty.
  exists b. split; [|exact passes]. split; try assumption.
  - unfold outer_in in outside. now destruct (returns_at _ _).
  - exact (every_run_covered p _ input first eq_refl (fun _ _ => eq_refl) given shown).
  - exact (inputs_seen p _ input first eq_refl (fun _ _ => eq_refl) given shown).
Qed.

(** A sum whose terms are at least what a run spends on each edge bounds what it has spent. *)
Lemma spending_bounded {b} term own st : established b ->
  check_balance b (paying term) own = Accepted -> reaches p input st ->
  exists j, spends j (Usage 0 0) (used st) /\
    total (weight_of term) j <= amount env (balance_bound own).
Proof.
  intros shown within%(balance_sound _ _ _ (books_true _ shown)) reached.
  destruct (usage_covered _ _ _ _ _ _ _ _ _ (runs_covered _ shown st 0 reached))
    as (j & x & hx & travelled & spent).
  exists j. split; [exact spent|]. apply (within j x hx). now rewrite (its_setting _ shown).
Qed.

End Check.
