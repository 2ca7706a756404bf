(** * A program as a graph, along which every run is a journey *)

From Coq Require Import List NArith BinInt Lia Wf_nat FMapPositive.
From OO Require Import Semantics Values Watching Activations BoolChecks Measures Forms Conditions.
From OO Require Import Abstract Consequences Verdicts Farkas Explore Locations Walks Summaries.
Import ListNotations.
Local Unset Lia Cache.

Record transition_system := System {
  watching : bool;                       (* whether it has edges to [PeakSink] *)
  longest : N;                           (* no path takes more steps *)
  first_route : plan;                    (* for the paths that leave [Entry] *)
  locations : list location;             (* numbered from 5 on *)
  summaries : list (positive * positive);  (* for each location in a call, where that returns *)
  call_sites : list (positive * call_site)
}.

Fixpoint numbered {A} (k : positive) (xs : list A) : list (positive * A) :=
  match xs with [] => [] | x :: xs => (k, x) :: numbered (Pos.succ k) xs end.

Lemma numbered_member {A} (x : A) xs : In x xs -> forall k, exists j, In (j, x) (numbered k xs).
Proof.
  induction xs as [|y xs IH]; [easy|]. intros [->|later] k; [exists k; now left|].
  destruct (IH later (Pos.succ k)) as [j member]. exists j. now right.
Qed.

(** What a location is. *)
Variant role :=
| Ordinary
| Summary
| Calling (site : call_site) (exit : positive) (summary : location).

Record chart := Chart {
  returns_at : positive -> option positive;
  role_of : positive -> role
}.

Definition chart_of (sys : transition_system) : chart :=
  let (exits, calls) := (table_of (summaries sys), table_of (call_sites sys)) in
  let all := table_of (numbered 5 (locations sys)) in
  let returns n := PositiveMap.find n exits in
  Chart returns (fun n =>
    match PositiveMap.find n calls, returns n with
    | Some site, _ =>
        match returns (callee_entry site) with
        | Some x => match PositiveMap.find x all with
                    | Some summary => Calling site x summary
                    | None => Ordinary
                    end
        | None => Ordinary
        end
    | None, Some x => if Pos.eqb n x then Summary else Ordinary
    | None, None => Ordinary
    end).

Lemma survey_numbers explorer k s loc locs : forall n places,
  In (k, s) (survey explorer locs n places) -> In (k, loc) (numbered n locs) ->
  site_location s = loc.
Proof.
  assert (later : forall A (xs : list A) n x, In (k, x) (numbered n xs) -> (n <= k)%positive).
  { induction xs as [|y xs IH]; [easy|]. intros n x [[= <- _]|member%IH]; lia. }
  assert (surveyed_later :
    forall locs n places, In (k, s) (survey explorer locs n places) -> (n <= k)%positive).
  { clear. induction locs as [|y locs IH]; [easy|]. intros n places [[= <- _]|member%IH]; lia. }
  induction locs as [|own locs IH]; [easy|].
  intros n places [[= <- <-]|far] [same|other]; [now injection same | | | now eauto].
  - apply later in other. lia.
  - apply surveyed_later in far. injection same. lia.
Qed.

Lemma calling_inversion {sys n site x summary} :
  role_of (chart_of sys) n = Calling site x summary ->
  returns_at (chart_of sys) (callee_entry site) = Some x /\
  In (x, summary) (numbered 5 (locations sys)).
Proof.
  cbn. destruct (PositiveMap.find n (table_of (call_sites sys))) as [own|].
  - destruct (PositiveMap.find (callee_entry own) _) as [y|] eqn:exit; [|discriminate].
    destruct (PositiveMap.find y _) eqn:found; [|discriminate]. intros [= <- <- <-].
    auto using table_member.
  - destruct (PositiveMap.find n _); [destruct (Pos.eqb _ _)|]; discriminate.
Qed.

Lemma summary_inversion {sys n} :
  role_of (chart_of sys) n = Summary -> returns_at (chart_of sys) n = Some n.
Proof.
  cbn. destruct (PositiveMap.find n (table_of (call_sites sys))) as [own|].
  - destruct (PositiveMap.find (callee_entry own) _) as [y|]; [destruct (PositiveMap.find y _)|];
      discriminate.
  - destruct (PositiveMap.find n _) as [x|]; [destruct (Pos.eqb_spec n x) as [->|]|]; easy.
Qed.

Section Program.
Variables (p : program) (sys : transition_system).

Definition entry_state : symbolic_state :=
  SymbolicState (SymbolicFrame (fill (PositiveMap.empty _) (inputs p) (map Input (inputs p))) true
                   [] [Do (main p)]) [] [] 1 0 [].

Definition paths := explore p (watching sys) (N.to_nat (longest sys)) [].

Definition entry_exits : list exit :=
  (if watching sys then map (fun x => (Watched (Input x), entry_state)) (inputs p) else [])
  ++ paths entry_state (first_route sys).

Section Judging.
Variable ch : chart.

(** The first exit of a call goes down into its method. *)
Definition explorer (n : positive) (sy : symbolic_state) (pl : plan) : list exit :=
  match role_of ch n, waiting sy with
  | Ordinary, _ => paths sy pl
  | Summary, _ => if is_over sy then [] else [(Impossible, sy)]
  | Calling site _ summary, (caller, r) :: below =>
      (Arrived (callee_entry site), descended site sy r)
      :: paths (resumed site sy caller below summary) pl
  | Calling _ _ _, [] => [(Impossible, sy)]
  end.

(** A call starts at a location that is no call, and each other path stays in its method. *)
Definition may_lead (how : slope) (from to : positive) : bool :=
  match how, role_of ch to, returns_at ch from, returns_at ch to with
  | Down, Calling _ _ _, _, _ => false
  | Down, _, _, _ | _, _, None, None => true
  | _, _, Some x, Some y => Pos.eqb x y
  | _, _, _, _ => false
  end.

(** An exit gives obligations, and an edge unless it is impossible. *)
Definition judged (sites : PositiveMap.t site) (from : positive) (how : slope)
    (e : exit) : list obligation * list edge :=
  let sy := snd e in
  let edge to time charges passed premises :=
    [Edge from to how time charges (known sy) premises passed] in
  let absurd why := ([absurdity why (known sy)], []) in
  match fst e with
  | Impossible => absurd (Path_not_refuted from)
  | Ticked => ([], edge TimeSink (ticks sy) (dues sy) (fun _ => Zero) (consequences (known sy)))
  | Watched s => ([], edge PeakSink 0%N [] (fun _ => s) (consequences (known sy)))
  | Ended =>
      if returns_at ch from then absurd (Leaves_its_method from EndSink)
      else if forallb (fun x => if cell (current sy) x then true else false) (attributes p)
      then ([], edge EndSink 0%N [] (fun x => cell_or (current sy) x Zero)
                  (consequences (known sy)))
      else absurd (Attribute_unknown_at_the_end from)
  | Arrived n =>
      match PositiveMap.find n sites, may_lead how from n with
      | Some s, true =>
          let (passed, premises) := (passing (site_location s) sy, consequences (known sy)) in
          if admits (site_location s) (site_control s) passed sy
          then (required (Invariant_not_kept from n) (site_location s) passed (known sy) premises,
                edge n (ticks sy) (dues sy) passed premises)
          else absurd (Path_does_not_fit_location from n)
      | None, _ => absurd (Path_does_not_fit_location from n)
      | _, false => absurd (Leaves_its_method from n)
      end
  end.

Definition site_judged (sites : PositiveMap.t site) (n : positive) (s : site) :=
  match role_of ch n, site_exits s with
  | Calling call x summary, down :: others =>
      let back := Back x (results call (opening (site_location s) (site_control s)) summary) in
      judged sites n Down down :: map (judged sites n back) others
  | _, exits => map (judged sites n Level) exits
  end.

Definition sites_after (first : list exit) : list (positive * site) :=
  survey explorer (locations sys) 5 (with_arrivals first (PositiveMap.empty _)).

Definition all_judged : list (list obligation * list edge) :=
  let first := entry_exits in
  let sites := sites_after first in
  let table := table_of sites in
  map (judged table Entry Level) first ++ flat_map (fun '(n, s) => site_judged table n s) sites.

End Judging.

(** ** Every run is covered *)

Local Notation ch := (chart_of sys).
Local Notation sites := (table_of (sites_after ch entry_exits)).
Local Notation all_links := (numbered 1 (flat_map snd (all_judged ch))).

Variables (input : store) (first : valuation).
Hypothesis first_zero : first Zero = Int 0.
Hypothesis first_settled : forall n i, first (Fresh n i) = first Zero.
Hypothesis first_inputs : forall x, In x (inputs p) -> first (Input x) = input x.
Hypothesis obligations_met : Forall (impossible p) (flat_map fst (all_judged ch)).

Local Notation walks := (walk p all_links first).
Local Notation travels := (journey p all_links).

Definition time_on (q : passage) : Z := Z.of_N (duration (snd (fst q))).
Definition charges_on (q : passage) : Z := eval_form (snd q) (charge_of (snd (fst q))).

(** The passages take the usage from [u] to [v]. *)
Definition spends (j : list passage) (u v : usage) : Prop :=
  (Z.of_N (time_used v) = Z.of_N (time_used u) + total time_on j /\
   Z.of_N (charges_paid v) = Z.of_N (charges_paid u) + total charges_on j)%Z.

Lemma spends_nothing u : spends [] u u.
Proof. split; cbn; lia. Qed.

Lemma spends_both {j k u v w} : spends j u v -> spends k v w -> spends (j ++ k) u w.
Proof. unfold spends. rewrite !total_app. lia. Qed.

Definition is_seen (v : value) : Prop := exists es h, walks es PeakSink h /\ h (Slot 1) = v.

(** The graph accounts for a run that has gone on from location [n], where its usage was [u], to
    [last], and for the step from there that chooses [c]. *)
Record covered (es : list link) (n : positive) (h : valuation) (u : usage) (last : state)
    (c : Z) : Prop := {
  usage_covered : exists j x hx, travels es n h j x hx /\ spends j u (used last);
  end_covered : step p c last = Finished ->
    match returns_at ch n with
    | None => exists es' h', walks es' EndSink h' /\
        forall x, In x (attributes p) -> h' (Slot x) = get (variables (running last)) x
    | Some x => exists j hx s, travels es n h j x hx /\ spends j u (used last) /\
        PositiveMap.find x sites = Some s /\
          at_location p hx (site_location s) (site_control s) last
    end;
  values_covered : forall st', watching sys = true -> step p c last = Running st' ->
    Forall is_seen (watched_at last st')
}.

(** The run is at the site [s], to which a walk leads. *)
Record is_at (es : list link) (n : positive) (h : valuation) (s : site) (st : state) : Prop := {
  is_walked : walks es n h;
  is_surveyed : PositiveMap.find n sites = Some s;
  is_located : at_location p h (site_location s) (site_control s) st }.

Lemma walk_settled {es n h} : walks es n h -> forall k i, h (Fresh k i) = h Zero.
Proof. intros []; auto. Qed.

Lemma walk_zero {es n h} : walks es n h -> h Zero = Int 0.
Proof. intros walked. now rewrite (walk_keeps _ _ _ walked Zero I). Qed.

Section Exit.
Context {es : list link} {n : positive} {h g : valuation} {how : slope}.
Hypothesis walked : walks es n h.
Hypothesis same : continues h g.

Lemma exit_judged e sy : In (judged ch sites n how (e, sy)) (all_judged ch) ->
  satisfies p g (known sy) ->
  let j := judged ch sites n how (e, sy) in
  Forall (impossible p) (fst j) /\
  forall to t due by_slot,
    let edge := Edge n to how t due (known sy) (consequences (known sy)) by_slot in
    snd j = [edge] -> exists k, crosses p all_links n h (k, edge) g.
Proof.
  intros listed K_true j.
  split; [exact (proj1 (Forall_forall _ _) (proj1 (Forall_flat_map _ _ _) obligations_met) _
    listed)|].
  intros to t due by_slot edge only.
  destruct (numbered_member edge (flat_map snd (all_judged ch))) with (k := 1%positive)
    as [k member].
  { apply in_flat_map. exists j. rewrite only. split; [exact listed | apply in_eq]. }
  exists k. split; try easy. exact (consequences_met K_true).
Qed.

Lemma exit_impossible sy : In (judged ch sites n how (Impossible, sy)) (all_judged ch) ->
  ~ satisfies p g (known sy).
Proof. intros listed K_true. exact (not_taken (proj1 (exit_judged _ _ listed K_true)) K_true). Qed.

Lemma spends_on_edge k to sy by_slot u v : has_used u (expense g sy) v ->
  spends [(k, Edge n to how (ticks sy) (dues sy) (known sy) (consequences (known sy)) by_slot, g)]
    u v.
Proof. unfold has_used, spends, time_on, charges_on. cbn. lia. Qed.

Lemma exit_arrives to sy u st :
  In (judged ch sites n how (Arrived to, sy)) (all_judged ch) -> describes p g u sy st ->
  exists l s, crosses p all_links n h l g /\ slope_of (snd l) = how /\ destination (snd l) = to /\
    may_lead ch how n to = true /\ spends [(l, g)] u (used st) /\
    is_at (l :: es) to (arrival l g) s st.
Proof.
  intros listed there. pose proof (known_true _ _ _ _ _ there) as K_true.
  destruct (exit_judged _ _ listed K_true) as [shown edge]. unfold judged in shown, edge.
  cbn [fst snd] in shown, edge.
  destruct (PositiveMap.find to sites) as [s|] eqn:found; [|destruct (not_taken shown K_true)].
  destruct (may_lead ch how n to); [|destruct (not_taken shown K_true)].
  destruct (admits _ _ _ _) eqn:fits; [|destruct (not_taken shown K_true)].
  destruct (edge _ _ _ _ eq_refl) as [k crossed]. eexists _, s. split; [exact crossed|].
  repeat (split; [reflexivity|]). split; [apply spends_on_edge, there|].
  split; [exact (walk_across _ _ _ walked crossed) | exact found|].
  exact (admitted _ _ _ _ _ _ _ _ _ there fits shown).
Qed.

(** A path from [n], which comes after the passages [before]: none, or those of a call. *)
Lemma along_path before u sy pl st last c choices :
  how <> Down -> (exists x hx, travels es n h before x hx) -> spends before u (used st) ->
  (forall l j x hx, crosses p all_links n h l g -> slope_of (snd l) = how ->
     travels (l :: es) (destination (snd l)) (arrival l g) j x hx ->
     travels es n h (before ++ (l, g) :: j) x hx) ->
  (forall e, In e (paths sy pl) -> In (judged ch sites n how e) (all_judged ch)) ->
  describes p g (used st) sy st -> expense g sy = (0%N, 0%Z) ->
  runs p choices st last -> foresees p g (clock sy) st (choices ++ [c]) ->
  (forall es' n' h' s middle rest, is_at es' n' h' s middle -> runs p rest middle last ->
     length rest < length choices -> covered es' n' h' (used middle) last c) ->
  covered es n h u last c.
Proof.
  intros level (x0 & h0 & so_far) spent extends listed described unspent ran foreseen later.
  assert (possible : forall sy', In (Impossible, sy') (paths sy pl) -> ~ satisfies p g (known sy')).
  { intros sy' member. now apply exit_impossible, listed. }
  pose proof (fun e sy' member => exit_judged e sy' (listed (e, sy') member)) as exit.
  cbv zeta in exit. unfold judged in exit. cbn [fst snd] in exit.
  destruct (explore_covers p _ g _ _ possible last c choices _ [] sy pl st described (incl_refl _)
              (or_introl unspent) (Forall_nil _) ran foreseen)
    as [[timed ended seen]|(to & middle & rest & (sy' & member & there) & others & shorter)].
  - split.
    + destruct timed as (t & [->|(sy' & member & K_true & <-)] & usage).
      * exists before, x0, h0. split; [exact so_far|]. unfold spends, has_used in *.
        cbn [fst snd] in usage. lia.
      * destruct (proj2 (exit _ _ member K_true) _ _ _ _ eq_refl) as [k crossed].
        eexists _, _, _. split; [exact (extends _ _ _ _ crossed eq_refl (journey_ends _ _ _ _ _))|].
        now apply (spends_both spent), spends_on_edge.
    + intros (sy' & member & there)%ended. pose proof (known_true _ _ _ _ _ there) as K_true.
      destruct (exit _ _ member K_true) as (shown & edge).
      destruct (returns_at ch n); [destruct (not_taken shown K_true)|].
      destruct (forallb _ (attributes p)) eqn:readable; [|destruct (not_taken shown K_true)].
      destruct (edge _ _ _ _ eq_refl) as [k crossed].
      eexists _, _. split; [exact (walk_across _ _ _ walked crossed)|].
      intros x found%(proj1 (forallb_forall _ _) readable). unfold arrival, cell_or.
      cbn [rename passed snd]. destruct (current_matches _ _ _ _ _ there)
        as [m cl vs ts real agreed].
      destruct (cell _ x) eqn:held; [now apply agreed | discriminate].
    + intros st' watch stepped. apply (Forall_impl _) with (2 := seen st' watch stepped).
      intros v (s & sy' & member & K_true & <-).
      destruct (proj2 (exit _ _ member K_true) _ _ _ _ eq_refl) as [k crossed].
      now eexists _, _; split; [exact (walk_across _ _ _ walked crossed)|].
  - destruct (exit_arrives _ _ _ _ (listed _ member) there)
      as (l & s & crossed & sloped & <- & stays & on_edge & arrived).
    assert (returns : returns_at ch (destination (snd l)) = returns_at ch n).
    { unfold may_lead in stays. destruct how; [|easy|];
        destruct (returns_at ch n), (returns_at ch (destination _)); try easy;
        now apply Pos.eqb_eq in stays as ->. }
    pose proof (fun j v further => spends_both spent (@spends_both _ j _ _ v on_edge further))
      as whole.
    destruct (later _ _ _ _ _ _ arrived others shorter)
      as [(j & x & hx & onward & usage) ended seen].
    split; [exists (before ++ (l, g) :: j), x, hx; split; [now apply extends | now apply whole]
           | | exact seen].
    intros over%ended. rewrite returns in over.
    destruct (returns_at ch n); [|exact over].
    destruct over as (k & hy & sx & way & paid & found). exists (before ++ (l, g) :: k), hy, sx.
    split; [now apply extends | split; [now apply whole | exact found]].
Qed.

Lemma along_level_path sy pl st last c choices :
  how = Level -> (forall e, In e (paths sy pl) -> In (judged ch sites n how e) (all_judged ch)) ->
  describes p g (used st) sy st -> expense g sy = (0%N, 0%Z) ->
  runs p choices st last -> foresees p g (clock sy) st (choices ++ [c]) ->
  (forall es' n' h' s middle rest, is_at es' n' h' s middle -> runs p rest middle last ->
     length rest < length choices -> covered es' n' h' (used middle) last c) ->
  covered es n h (used st) last c.
Proof.
  intros level. apply (along_path []); [congruence | eauto using journey_ends|..].
  - apply spends_nothing.
  - intros l j x hx crossed sloped. apply journey_on; congruence.
Qed.

End Exit.

Lemma site_listed {n s} : PositiveMap.find n sites = Some s ->
  incl (site_judged ch sites n s) (all_judged ch) /\
  site_exits s = explorer ch n (opening (site_location s) (site_control s))
    (route (site_location s)).
Proof.
  intros member%table_member. split; [|exact (surveyed _ _ _ _ _ _ member)].
  intros j inside. apply in_or_app. right. apply in_flat_map. now exists (n, s).
Qed.

(** Going down into a method takes no step, so a call counts as half of one. *)
Definition effort (n : positive) (choices : list Z) : nat :=
  2 * length choices + match role_of ch n with Calling _ _ _ => 1 | _ => 0 end.

Definition all_covered (limit : nat) : Prop :=
  forall es n h s st choices last c, effort n choices < limit -> is_at es n h s st ->
  runs p choices st last -> covered es n h (used st) last c.

Lemma shorter_runs {limit n choices} : all_covered limit -> effort n choices <= limit ->
  forall last c es' n' h' s middle rest, is_at es' n' h' s middle -> runs p rest middle last ->
  length rest < length choices -> covered es' n' h' (used middle) last c.
Proof.
  intros IH small last c es' n' h' s middle rest there ran shorter.
  apply (IH es' n' h' s middle rest); try assumption. unfold effort in *.
  destruct (role_of ch n'); lia.
Qed.

Lemma from_call limit es n h s st choices last c site x summary :
  all_covered limit -> effort n choices <= limit -> role_of ch n = Calling site x summary ->
  is_at es n h s st -> runs p choices st last -> covered es n h (used st) last c.
Proof.
  intros IH small calling [walked found here] ran.
  destruct (site_listed found) as [listed explored].
  destruct (calling_inversion calling) as [returns numbered].
  unfold site_judged, explorer in listed, explored. rewrite calling in listed, explored.
  set (sy := opening _ _) in *.
  pose proof (fun g same => opening_describes p h g _ _ st (walk_zero walked) same here) as opened.
  fold sy in opened. destruct (foresight p h st [] (walk_settled walked)) as (g0 & same0 & _).
  destruct (opened g0 same0) as [inside callers0 K_true0 _]. rewrite explored in listed.
  destruct (waiting sy) as [|[caller r] below] eqn:called.
  { destruct (exit_impossible same0 sy (listed _ (in_eq _ _)) K_true0). }
  destruct st as [fr cs u]. cbn [running callers used] in *.
  inversion callers0 as [|? [real_caller r'] ? real_below [_ [= <-]] _]; subst.
  (* Down into the method. *)
  destruct (exit_arrives walked same0 _ _ _ _ (listed _ (in_eq _ _))
              (descended_describes site sy r p h g0 same0 K_true0 fr u inside))
    as (down & entry & crossed & downward & entered & no_call & free & at_entry).
  assert (callee : forall inside last c, length inside <= length choices ->
            runs p inside (State fr [(keeper (map h (kept site)), r)] u) last ->
            covered (down :: es) (callee_entry site) (arrival down g0) u last c).
  { intros some last' c' short. refine (IH _ _ _ _ _ some last' c' _ at_entry).
    unfold effort, may_lead in *. rewrite calling in small.
    destruct (role_of ch (callee_entry site)); easy || lia. }
  destruct (call_splits p real_caller r real_below (map h (kept site)) last choices (State fr [] u)
              ran) as [inner -> pending|some after self result v returned later short less].
  - (* The call is under way. *)
    destruct (callee _ _ c (le_n _) pending) as [(j & y & hy & way & usage) _ seen]. split.
    + exists ((down, g0) :: j), n, h. rewrite <- entered in way.
      split; [exact (journey_into _ _ _ _ _ _ _ _ _ _ crossed downward way)|].
      exact (spends_both free usage).
    + now intros over%pending_is_not_finished.
    + intros st' watch (own & stepped & ->)%(pending_is_watched _ _ _ _ (map h (kept site))). auto.
  - (* It has returned. *)
    pose proof (end_covered _ _ _ _ _ _ (callee _ _ 0%Z short returned) eq_refl) as summed.
    rewrite returns in summed. destruct summed as (j & hx & sx & way & usage & surveyed & there).
    rewrite (survey_numbers _ _ _ _ _ _ _ (table_member _ _ _ surveyed) numbered) in there.
    destruct (journey_walks _ _ _ way (is_walked _ _ _ _ _ at_entry)) as [es' to_summary].
    rewrite <- entered in way. set (next := State (with_results _ _) _ _) in later.
    destruct (foresight_after_call p h hx next (after ++ [c]) (walk_settled walked))
      as (g & same & fresh & foreseen).
    destruct (opened g same) as [_ callers K_true _]. rewrite called in callers.
    inversion_clear callers as [|? ? ? ? [described _] others].
    assert (globals : forall t, match t with Slot _ => True | _ => g (rename Slot t) = hx t end).
    { intros t. rewrite same. destruct t; try exact I;
        rewrite ?(walk_settled walked), ?(walk_settled to_summary);
        now rewrite (walk_keeps _ _ _ walked), (walk_keeps _ _ _ to_summary). }
    apply (along_path (how := Back x (results site sy summary)) walked same ((down, g0) :: j) u
             (resumed site sy caller below summary) (route (site_location s)) next last c after);
      try easy.
    + exists n, h. exact (journey_into _ _ _ _ _ _ _ _ _ _ crossed downward way).
    + exact (spends_both free usage).
    + intros l k y hy resumes back. eapply journey_over; try eassumption.
      eapply results_faithful; eassumption.
    + intros e member. apply listed. right. now apply in_map.
    + eapply resumed_describes; eassumption.
    + intros es2 n2 h2 s2 middle rest at_next onward shorter.
      apply (shorter_runs IH small _ _ _ _ _ _ _ _ at_next onward). lia.
Qed.

Lemma from_locations limit : all_covered limit.
Proof.
  induction limit as [|limit IH]; intros es n h s st choices last c small there ran; [lia|].
  assert (within : effort n choices <= limit) by lia.
  destruct (role_of ch n) as [| |site x summary] eqn:role; [..|eapply from_call; eassumption].
  all: destruct there as [walked found here]; destruct (site_listed found) as [listed explored];
    unfold site_judged, explorer in listed, explored; rewrite role in listed, explored;
    rewrite explored in listed;
    destruct (foresight p h st (choices ++ [c]) (walk_settled walked)) as (g & same & foreseen);
    pose proof (opening_describes p h g _ _ st (walk_zero walked) same here) as described.
  - eapply (along_level_path walked same); try eassumption; try reflexivity.
    + intros e member. apply listed, in_map, member.
    + exact (shorter_runs IH within last c).
  - destruct (is_over _) eqn:over.
    2: destruct (exit_impossible same _ (listed _ (in_eq _ _))); apply described.
    pose proof (fun c => proj1 (over_finished _ _ _ _ _ c described) over) as finished.
    destruct choices; [destruct ran | destruct ran as (next & stepped & _); congruence].
    pose proof (journey_ends p all_links es n h). pose proof (spends_nothing (used st)).
    split; [eauto | rewrite (summary_inversion role); eauto 7 | congruence].
Qed.

Lemma entry_listed e : In e entry_exits -> In (judged ch sites Entry Level e) (all_judged ch).
Proof. intros member. apply in_or_app. left. now apply in_map. Qed.

Lemma entry_satisfies g : continues first g -> satisfies p g [].
Proof. intros same. constructor. now rewrite <- first_zero, <- same. Qed.

Theorem every_run_covered st c : reaches p input st -> covered [] Entry first (Usage 0 0) st c.
Proof.
  intros [choices ran]%reached_by_choices.
  destruct (foresight p first (start p input) (choices ++ [c]) first_settled)
    as (g & same & foreseen).
  apply (along_level_path (how := Level) (walk_start _ _ _) same entry_state (first_route sys)
           (start p input) st c choices); try easy.
  - intros e member. apply entry_listed, in_or_app. now right.
  - pose proof (entry_satisfies g same) as nothing.
    split; [cbn | constructor | exact nothing | apply has_used_nothing].
    replace (map input (inputs p)) with (map g (map Input (inputs p))).
    + apply (frame_described g _ _ []), agrees_all, agrees_empty; exact (satisfies_zero p nothing).
    + rewrite map_map. apply map_ext_in. intros x listed. now rewrite <- first_inputs, <- same.
  - intros es n h s middle rest there onward _.
    exact (from_locations _ _ _ _ _ _ _ _ _ (le_n _) there onward).
Qed.

Theorem inputs_seen x : watching sys = true -> In x (inputs p) -> is_seen (input x).
Proof.
  intros watch listed.
  destruct (foresight p first (start p input) [] first_settled) as (g & same & _).
  destruct (exit_judged (n := Entry) (how := Level) same (Watched (Input x)) entry_state)
    as (_ & edge).
  - apply entry_listed, in_or_app. left. rewrite watch.
    now apply (in_map (fun x => (Watched (Input x), entry_state))).
  - now apply entry_satisfies.
  - destruct (edge _ _ _ _ eq_refl) as [k crossed]. eexists _, _.
    split; [exact (walk_across _ _ _ (walk_start _ _ _) crossed)|].
    now rewrite <- first_inputs, <- same.
Qed.

End Program.
