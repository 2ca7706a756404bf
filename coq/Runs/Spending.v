(** * A run that is followed spends its credit

    It need not end: it is followed until its time passes any limit. A call that is summarised is
    followed under its keeper, as in [Summaries]. *)

From Coq Require Import List NArith BinInt Lia Bool Wf_nat FMapPositive.
From OO Require Import Semantics Steps Execute Termination Activations BoolChecks Measures Forms.
From OO Require Import Conditions Abstract Consequences Verdicts Farkas Explore Locations Summaries.
From OO Require Import Pursuit Ledger.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Record outline := Outline {
  outlined : course;
  returning : list (positive * positive);  (* for each location in a call, where that returns *)
  calling : list (positive * call_site);
  resting : list positive                  (* the locations of [main] where it is left alone *)
}.

(** ** Runs *)

Definition is_later (next st : state) : Prop :=
  (time st < time next)%N \/ time next = time st /\
    (Termination.weight next < Termination.weight st)%nat.

Lemma until_limit limit (P : state -> Prop) :
  (forall st, (forall next, is_later next st -> (time next <= limit)%N -> P next) -> P st) ->
  forall st, P st.
Proof.
  intros onward st. remember (N.to_nat (limit - time st)) as spare eqn:left. revert st left.
  induction spare as [spare later] using lt_wf_ind. intros st.
  induction st as [st lighter] using (induction_ltof1 _ Termination.weight). intros ->.
  apply onward. intros next [ticked|[same less]] inside.
  - eapply later; [|reflexivity]. lia.
  - apply lighter; [exact less | now rewrite same].
Qed.

Section Program.
Variable p : program.

Lemma leads_further st middle last : leads p st middle -> leads p middle last -> leads p st last.
Proof. intros before. induction 1; eauto using leads. Qed.

Lemma leads_later st last : leads p st last -> last = st \/ is_later last st.
Proof.
  induction 1 as [|middle c last _ IH stepped%step_descends]; [now left | right].
  unfold is_later in *. destruct IH as [->|]; lia.
Qed.

Lemma comes_to_leads (Goal : state -> Prop) : forall st, comes_to p Goal st ->
  exists next, leads p st next /\ is_later next st /\ Goal next.
Proof.
  fix IH 2. intros st [c next stepped way].
  pose proof (leads_on _ _ _ _ _ (leads_here p st) stepped) as led. apply step_descends in stepped.
  destruct way as [done|(last & further & later & done)%IH]; [exists next | exists last];
    unfold is_later in *; repeat split; eauto using leads_further; lia.
Qed.

(** A run under a keeper is one under the real caller, up to the return. *)
Lemma call_lifts fr u kept caller r below last :
  let real := State fr ((caller, r) :: below) u in
  leads p (State fr [(keeper kept, r)] u) last ->
  (exists inner, last = above [(keeper kept, r)] inner /\
    leads p real (above ((caller, r) :: below) inner))
  \/ exists self result, last = State (keeper (self :: result :: kept)) [] (used last) /\
       leads p real (State (with_results [self; result] caller) below (used last)).
Proof.
  intros real. induction 1 as [|middle c last _ IH stepped].
  { left. exists (State fr [] u). split; constructor. }
  destruct IH as [(inner & -> & led)|(self & result & over & _)]; [|now rewrite over in stepped].
  destruct (spent_or_not inner) as [spent|busy].
  - right. destruct (step_returns p c inner r spent) as (self & result & back). exists self, result.
    rewrite back in stepped. injection stepped as <-. split; [reflexivity|].
    exact (leads_on _ _ _ _ _ led (back _ _)).
  - left. pose proof (fun below => step_under p below c inner busy) as under.
    rewrite under in stepped.
    destruct (step p c inner) as [next| |]; try discriminate. injection stepped as <-.
    exists next. split; [reflexivity | exact (leads_on _ _ _ _ _ led (under _))].
Qed.

(** ** The moves of an outline *)

Variables (o : outline) (first : control) (timed : bool).
Local Notation t := (outlined o).

Definition lookup_in {A} (entries : list (positive * A)) : positive -> option A :=
  entry_or None (map (fun '(n, a) => (n, Some a)) entries).

Definition returns_at : positive -> option positive := lookup_in (returning o).
(** A summary, or a location at which the run rests. *)
Definition is_last (n : positive) : bool :=
  match returns_at n with Some x => Pos.eqb x n | None => existsb (Pos.eqb n) (resting o) end.

Definition summary_for (call : call_site) : option (positive * location) :=
  match returns_at (callee_entry call) with
  | Some x =>
      match nth_error (course_locations t) (Pos.to_nat x - 1) with
      | Some loc => match layouts loc with [_] => Some (x, loc) | _ => None end
      | None => None
      end
  | None => None
  end.

Definition call_at : positive -> option call_site := lookup_in (calling o).

Definition explorer (n : positive) (sy : symbolic_state) (pl : plan) : list exit :=
  if is_last n then [] else
  match call_at n with
  | None => paths p t n sy pl
  | Some call =>
      match summary_for call, waiting sy with
      | Some (_, summary), (caller, r) :: below =>
          (Arrived (callee_entry call), descended call sy r)
          :: paths p t n (resumed call sy caller below summary) pl
      | _, _ => [(Impossible, sy)]
      end
  end.

Definition all_sites : list (positive * site) := course_sites t first explorer.

Definition purses (n : positive) : list purse :=
  if is_last n then [] else Own n :: if call_at n then [Lent n] else [].

(** The exits of a site that are not impossible, each with the purse that it draws on. *)
Definition drawn_exits (entry : positive * site) : list (purse * exit) :=
  let (n, s) := entry in
  filter (fun it => match fst (snd it) with Arrived _ | Ended => true | _ => false end)
    match call_at n, site_exits s with
    | Some _, down :: others => (Lent n, down) :: map (pair (Own n)) others
    | _, exits => map (pair (Own n)) exits
    end.

Definition same_method (from to : positive) : bool :=
  match returns_at from, returns_at to with
  | Some x, Some y => Pos.eqb x y
  | None, None => true
  | _, _ => false
  end.

(** A method starts at no call, and each other path stays in its method. *)
Definition is_orderly (it : purse * exit) : bool :=
  match fst it, fst (snd it) with
  | Lent _, Arrived n => if call_at n then false else true
  | Own from, Arrived n => same_method from n
  | Own from, _ => if returns_at from then false else true
  | _, _ => false
  end.

Definition outlay_of (sy : symbolic_state) : form :=
  offset (if timed then [] else dues sy) (Z.of_N (ticks sy)).

Definition as_move (sites : PositiveMap.t site) (k : positive) (u : purse) (e : exit) : move :=
  let (sy, K) := (snd e, known (snd e)) in
  let to targets passed := Move k u targets (carried K Slot) (carried K passed) (outlay_of sy) in
  match fst e with
  | Arrived n =>
      match PositiveMap.find n sites with
      | Some s => to (purses n) (passing (site_location s) sy)
      | None => to [] Slot
      end
  | _ => to [] Slot
  end.

Variable bits : positive.

Fixpoint move_obligations (sites : PositiveMap.t site) (tiers : list tier) (k : positive)
    (all : list (purse * exit)) : list obligation :=
  match all with
  | [] => []
  | (u, e) :: others =>
      let (K, premises) := (known (snd e), consequences (known (snd e))) in
      let why := Credit_not_kept (let '(Own n | Lent n) := u in n) in
      map (fun '(low, high) => Obligation why K [below high low] [] premises)
        (demands bits tiers (as_move sites k u e))
      ++ move_obligations sites tiers (Pos.succ k) others
  end.

Definition check_outline (sites : list (positive * site)) : verdict :=
  ensure (forallb is_orderly (flat_map drawn_exits sites)) (Leaves_its_method 1 1) >>>
  check_closed t true sites.

Definition check_ledger (sites : list (positive * site)) (tiers : list tier) : proofs -> verdict :=
  discharge (move_obligations (table_of sites) tiers 1 (flat_map drawn_exits sites)).

(** ** Soundness *)

Lemma demands_met sites tiers u e g all : forall k,
  Forall (impossible p) (move_obligations sites tiers k all) -> In (u, e) all ->
  satisfies p g (known (snd e)) -> exists j,
  Forall (fun pair => eval_form g (fst pair) <= eval_form g (snd pair))
    (demands bits tiers (as_move sites j u e)).
Proof.
  induction all as [|[v d] others IH]; [easy|].
  intros k [own rest]%Forall_app [[= -> ->]|later] K_true; [|eauto].
  exists k. rewrite Forall_map in own. revert own. apply Forall_impl. intros [low high] shown.
  pose proof (goal_follows shown K_true). cbn [fst snd]. push_eval. lia.
Qed.

Lemma surveyed_location (explore : positive -> symbolic_state -> plan -> list exit) x s locs :
  forall n places, In (x, s) (survey explore locs n places) ->
  (n <= x)%positive /\ nth_error locs (Pos.to_nat x - Pos.to_nat n) = Some (site_location s).
Proof.
  induction locs as [|loc locs IH]; [easy|]. intros n places [[= <- <-]|[later found]%IH].
  - now rewrite PeanoNat.Nat.sub_diag.
  - split; [lia|]. now replace (Pos.to_nat x - Pos.to_nat n)%nat
      with (S (Pos.to_nat x - Pos.to_nat (Pos.succ n))) by lia.
Qed.

Definition spent (u : usage) : Z :=
  Z.of_N (time_used u) + if timed then 0 else Z.of_N (charges_paid u).

(** The valuation at the start, which has the parameters. *)
Variables (at_start : valuation) (outer : tier) (inner : list tier) (limit : N).
Local Notation tiers := (outer :: inner).

Definition has_globals (h : valuation) : Prop :=
  forall s, match s with Slot _ | Fresh _ _ => True | _ => h s = at_start s end.

Hypothesis checked : check_outline all_sites = Accepted.
Hypothesis shown :
  Forall (impossible p) (move_obligations (table_of all_sites) tiers 1
    (flat_map drawn_exits all_sites)).
Hypothesis incomes_natural : Forall (fun t => 0 <= earned bits at_start t) tiers.
Hypothesis incomes_fixed : forall g, has_globals g ->
  Forall (fun t => credit bits (is_power t) g (income t) = earned bits at_start t) tiers.

Local Notation inside := (is_inside p t first explorer).
Local Notation worth_of h some := (worth bits at_start h some tiers).
Local Notation dear := (dearness bits tiers).

Let closed := proj2 (both_accepted _ _ checked).

(** From [st] a run passes the limit, or spends this much on its way to where it returns. *)
Definition spends (amount : Z) (exit : option positive) (st : state) : Prop :=
  exists last, leads p st last /\
    ((limit < time last)%N \/
     amount + dear * spent (used st) <= dear * spent (used last) /\
     forall x, exit = Some x -> exists s h, inside x s h last /\ has_globals h).

Definition all_spend (st : state) : Prop :=
  forall n s h, inside n s h st -> has_globals h ->
    spends (worth_of h (purses n)) (returns_at n) st.

Lemma spends_later a b exit st next : leads p st next ->
  a + dear * spent (used st) <= b + dear * spent (used next) ->
  ((time next <= limit)%N -> spends b exit next) -> spends a exit st.
Proof.
  intros led paid rest. destruct (N.le_gt_cases (time next) limit) as [early|late].
  - destruct (rest early) as (last & further & [over|[enough there]]); exists last;
      (split; [now apply leads_further with next|]); [now left | right; split; [lia | exact there]].
  - exists next. auto.
Qed.

Lemma globals_continue h g : has_globals h -> continues h g -> has_globals g.
Proof. intros kept same s. specialize (kept s). rewrite <- same in kept. now destruct s. Qed.

Lemma globals_passed g s sy : has_globals g -> has_globals (passed_on g s sy).
Proof. intros kept u. specialize (kept u). now destruct u. Qed.

Section Site.
Context {n : positive} {s : site} {h : valuation} {st : state}.
Hypothesis there : inside n s h st.
Hypothesis globals : has_globals h.

Lemma exit_pays u e sy g began next :
  In (u, (e, sy)) (drawn_exits (n, s)) -> continues h g -> describes p g began sy next ->
  is_orderly (u, (e, sy)) = true /\
  let left := match e with
              | Arrived m => match PositiveMap.find m (table_of all_sites) with
                             | Some s' => worth_of (passed_on g s' sy) (purses m)
                             | None => 0
                             end
              | _ => 0
              end in
  worth_of h [u] + dear * spent began <= left + dear * spent (used next).
Proof.
  intros drawn same described. pose proof (known_true _ _ _ _ _ described) as K_true.
  assert (listed : In (u, (e, sy)) (flat_map drawn_exits all_sites)).
  { apply in_flat_map. exists (n, s). split; [apply there | exact drawn]. }
  split; [exact (proj1 (forallb_forall _ _) (ensured _ _ (proj1 (both_accepted _ _ checked))) _
    listed)|].
  destruct (demands_met _ _ _ _ g _ _ shown listed K_true) as [j met].
  assert (outlaid : spent (used next) = spent began + eval_form g (outlay_of sy)).
  { destruct (usage_matches _ _ _ _ _ described) as [ticked charged]. cbn [expense fst snd] in *.
    unfold spent, outlay_of. destruct timed; push_eval; lia. }
  assert (pays : forall some passed,
            let m := Move j u some (carried (known sy) Slot) (carried (known sy) passed)
              (outlay_of sy) in
            as_move (table_of all_sites) j u (e, sy) = m ->
            worth_of h [u] + dear * spent began
              <= worth_of (fun v => g (rename passed v)) some + dear * spent (used next)).
  { intros some passed m moved. rewrite moved in met.
    pose proof (move_sound bits at_start h g _ m (fun f => eval_carried p K_true Slot h f same)
                  (fun f => eval_carried p K_true passed _ f (fun _ => eq_refl)) outer inner
                  incomes_natural (incomes_fixed g (globals_continue _ _ globals same)) met)
                    as sound.
    cbv zeta in sound. cbn [m source targets outlay] in sound. rewrite outlaid. lia. }
  unfold as_move in pays. cbn [fst snd] in pays. cbv zeta in *.
  destruct e as [| | | |m]; try destruct (PositiveMap.find m _); specialize (pays _ _ eq_refl);
    now rewrite ?worth_nothing in pays.
Qed.

(** Along the paths of the site, from a state that is no sooner than the site's own. *)
Lemma paths_spend g sy pl now :
  (forall e, In e (paths p t n sy pl) ->
     In e (site_exits s) /\
     (match fst e with Arrived _ | Ended => True | _ => False end ->
       In (Own n, e) (drawn_exits (n, s)))) ->
  continues h g -> describes p g (used now) sy now ->
  foresees p g (clock sy) now (choices_from t (n := n) (h := h) (clock sy)) ->
  (forall next, is_later next now -> (time next <= limit)%N -> all_spend next) ->
  spends (worth_of h [Own n]) (returns_at n) now.
Proof.
  intros listed same described foreseen IH.
  assert (ends : forall last, leads p now last ->
    finishing p g (used now) (paths p t n sy pl) last ->
            spends (worth_of h [Own n]) (returns_at n) now).
  { intros last led [(final & [_ drawn]%listed & seen) _].
    destruct (exit_pays _ _ _ _ _ _ (drawn I) same seen) as [outermost paid].
    exists last. split; [exact led | right]. split; [exact paid|].
    unfold is_orderly in outermost. cbn [fst snd] in outermost. now destruct (returns_at n). }
  destruct (paths_stop _ _ _ _ _ closed there g _ _ pl now same described foreseen
              (fun last member => proj1 (listed _ member)))
    as [over|(next & led & later &
      [over|(m & final & [member drawn]%listed & seen)])%comes_to_leads];
    [exact (ends _ (leads_here _ _) over) | exact (ends _ led over) |].
  destruct (exit_pays _ _ _ _ _ _ (drawn I) same seen) as [stays paid].
  destruct (exit_arrives _ _ _ _ _ closed there _ _ _ _ _ same member seen)
    as (s' & found & arrived).
  fold all_sites in found. cbv zeta in paid. rewrite found in paid.
  apply (spends_later _ _ _ _ _ led paid). intros early.
  replace (returns_at n) with (returns_at m).
  - exact (IH _ later early _ _ _ arrived
      (globals_passed _ _ _ (globals_continue _ _ globals same))).
  - unfold is_orderly, same_method in stays. cbn [fst snd] in stays.
    destruct (returns_at n), (returns_at m); try easy. now apply Pos.eqb_eq in stays as ->.
Qed.

Lemma last_spends : is_last n = true -> spends (worth_of h []) (returns_at n) st.
Proof.
  unfold is_last. intros summary. exists st. split; [constructor | right]. rewrite worth_nothing.
  split; [lia|]. intros x returns. rewrite returns in summary. apply Pos.eqb_eq in summary as ->.
  eauto.
Qed.

Hypothesis IH : forall next, is_later next st -> (time next <= limit)%N -> all_spend next.

Lemma no_call_spends : call_at n = None -> spends (worth_of h (purses n)) (returns_at n) st.
Proof.
  intros plain. pose proof (exits_explored _ _ _ _ there) as explored.
  unfold purses. unfold explorer at 1 in explored. rewrite plain in *.
  destruct (is_last n) eqn:summary.
  - now apply last_spends.
  - destruct (foresight p h st (choices_from t (n := n) (h := h) 1)
                (nothing_fresh _ _ _ _ _ _ _ _ there)) as (g & same & foreseen).
    refine (paths_spend g _ (route (site_location s)) st _ same (site_opens _ _ _ _ there g same)
              foreseen IH).
    rewrite <- explored. intros e member. split; [exact member|]. intros real.
    unfold drawn_exits. rewrite plain. apply filter_In.
    split; [now apply in_map | now destruct e as [[]]].
Qed.

End Site.

Lemma site_spends : forall st, all_spend st.
Proof.
  apply (until_limit limit). intros st IH n s h there globals.
  destruct (call_at n) as [call|] eqn:calls; [|now apply (no_call_spends there)].
  pose proof (exits_explored _ _ _ _ there) as explored.
  unfold purses. unfold explorer at 1 in explored. rewrite calls in *.
  destruct (is_last n) eqn:summary; [now apply (last_spends there)|].
  pose proof (site_opens _ _ _ _ there) as opened.
  pose proof (nothing_fresh _ _ _ _ _ _ _ _ there) as settled.
  set (sy := opening _ _) in *. destruct (foresight p h st [] settled) as (g0 & same0 & _).
  destruct (opened g0 same0) as [entered callers0 K_true0 _].
  assert (possible : site_exits s <> [(Impossible, sy)]).
  { intros only. apply (exit_refuted _ _ _ _ _ closed there g0 sy);
      [rewrite only; now left | exact K_true0]. }
  destruct (summary_for call) as [[x loc]|] eqn:summed; [|contradiction].
  destruct (waiting sy) as [|[caller r] below] eqn:called; [contradiction|]. clear possible.
  unfold summary_for in summed.
  destruct (returns_at (callee_entry call)) as [y|] eqn:returns; [|easy].
  destruct (nth_error _ _) as [own|] eqn:numbered; [|easy].
  destruct (layouts own) as [|only [|]] eqn:alone; try easy. injection summed as -> ->.
  destruct st as [fr cs u]. cbn [running callers used] in *.
  inversion callers0 as [|? [real_caller r'] ? real_below [_ [= <-]] _]; subst.
  (* Down into the method. *)
  pose proof (descended_describes call sy r p h g0 same0 K_true0 fr u entered) as down.
  destruct (exit_pays there globals (Lent n) (Arrived (callee_entry call)) _ _ _ _
              ltac:(unfold drawn_exits; rewrite calls, explored; now left) same0 down)
                as [no_call lent].
  destruct (exit_arrives _ _ _ _ _ closed there _ _ (callee_entry call) _ _ same0
              ltac:(rewrite explored; now left) down) as (entry & found & at_entry).
  fold all_sites in found. cbv zeta in lent. rewrite found in lent. cbn [used] in lent.
  destruct (no_call_spends at_entry (globals_passed _ _ _ (globals_continue _ _ globals same0)))
    as (last & ran & outcome).
  { intros next later. apply IH. unfold is_later, Termination.weight, time in *. cbn in *. lia. }
  { unfold is_orderly in no_call. cbn [fst snd] in no_call.
    now destruct (call_at (callee_entry call)). }
  apply (call_lifts _ _ _ real_caller _ real_below) in ran. rewrite worth_cons.
  destruct outcome as [late|[paid (sx & hx & at_summary & kept)%(fun back => back x returns)]].
  { destruct ran as [(busy & -> & led)|(self & result & _ & led)]; eexists;
      (split; [exact led | left; exact late]). }
  (* It returns. *)
  pose proof (at_site _ _ _ _ _ _ _ _ at_summary) as summed.
  destruct (surveyed_location _ _ _ _ _ _ (site_listed _ _ _ _ _ _ _ _ at_summary)) as [_ located].
  change (Pos.to_nat 1) with 1%nat in located. rewrite numbered in located. injection located as ->.
  destruct ran as [(busy & -> & _)|(self & result & over & led)]; [|rewrite over in summed].
  { apply all_filled in summed. rewrite alone in summed.
    inversion_clear summed as [|? ? ? ? _ none].
    cbn in none. destruct (callers busy); inversion none. }
  set (next := State (with_results _ _) _ _) in led. cbn [used] in paid.
  apply (spends_later _ (worth_of h [Own n]) _ _ next led); [cbn [used next]; lia | intros _].
  destruct (foresight_after_call p h hx next (choices_from t (n := n) (h := h) 2) settled)
    as (g & same & fresh & foreseen).
  destruct (opened g same) as [_ callers K_true _]. rewrite called in callers.
  inversion_clear callers as [|? ? ? ? [described _] others].
  assert (equal : forall v, match v with Slot _ => True | _ => g (rename Slot v) = hx v end).
  { intros v. rewrite same. pose proof (globals v). pose proof (kept v).
    destruct v; try congruence; try exact I.
    now rewrite settled, (nothing_fresh _ _ _ _ _ _ _ _ at_summary), (globals Zero), (kept Zero). }
  apply (paths_spend there globals g (resumed call sy caller below (site_location sx))
           (route (site_location s)) next); [|exact same | | exact foreseen |].
  - intros e member. unfold drawn_exits. rewrite calls, explored. split; [now right|]. intros real.
    apply filter_In. split; [right; now apply in_map | now destruct e as [[]]].
  - eapply resumed_describes; eassumption.
  - intros further later. apply IH. cbn [snd].
    apply leads_later in led as [<-|sooner]; [exact later|].
    unfold is_later in *. lia.
Qed.

End Program.
