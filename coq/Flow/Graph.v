(** * A program as a graph, along which every run is a walk *)

From Coq Require Import List NArith BinInt Lia Wf_nat FMapPositive.
From OO Require Import Semantics Values Watching BoolChecks Measures Forms Conditions Abstract.
From OO Require Import Consequences Verdicts Farkas Explore Locations.
Import ListNotations.
Local Unset Lia Cache.

Record edge := Edge {
  origin : positive;
  destination : positive;
  cost : N;                              (* the time that it takes *)
  edge_facts : path_condition;
  edge_premises : list premise;          (* the [consequences] of those *)
  passed : positive -> sym               (* for each slot of the destination *)
}.

(** Four locations are always there. A walk to [TimeSink] ends just after the time went up, and one
    to [PeakSink] has a watched value in slot 1. At [EndSink] each attribute is in the slot of its
    number. *)
Notation Entry := 1%positive (only parsing).
Notation TimeSink := 2%positive (only parsing).
Notation PeakSink := 3%positive (only parsing).
Notation EndSink := 4%positive (only parsing).

Record transition_system := System {
  watching : bool;                       (* whether it has edges to [PeakSink] *)
  longest : N;                           (* no path takes more steps *)
  first_route : plan;                    (* for the paths that leave [Entry] *)
  locations : list location              (* numbered from 5 on *)
}.

(** An edge with its number. *)
Notation link := (positive * edge)%type.

Fixpoint linked (k : positive) (edges : list edge) : list link :=
  match edges with [] => [] | e :: edges => (k, e) :: linked (Pos.succ k) edges end.

Lemma linked_member e edges : In e edges -> forall k, exists j, In (j, e) (linked k edges).
Proof.
  induction edges as [|d edges IH]; [easy|]. intros [->|later] k; [exists k; now left|].
  destruct (IH later (Pos.succ k)) as [j member]. exists j. now right.
Qed.

Section Program.
Variables (p : program) (sys : transition_system).

Definition entry_state : symbolic_state :=
  SymbolicState (SymbolicFrame (fill (PositiveMap.empty _) (inputs p) (map Input (inputs p))) true
                   [] [Do (main p)]) [] [] 1 0.

Definition explorer (_ : positive) := explore p (watching sys) (N.to_nat (longest sys)) [].

Definition entry_exits : list exit :=
  (if watching sys then map (fun x => (Watched (Input x), entry_state)) (inputs p) else [])
  ++ explorer Entry entry_state (first_route sys).

(** An exit gives obligations, and an edge unless it is impossible. *)
Definition judged (sites : PositiveMap.t site) (from : positive)
    (e : exit) : list obligation * list edge :=
  let sy := snd e in
  let edge to cost passed premises := [Edge from to cost (known sy) premises passed] in
  let absurd why := ([absurdity why (known sy)], []) in
  match fst e with
  | Impossible => absurd (Path_not_refuted from)
  | Ticked => ([], edge TimeSink (ticks sy) (fun _ => Zero) (consequences (known sy)))
  | Watched s => ([], edge PeakSink 0%N (fun _ => s) (consequences (known sy)))
  | Ended =>
      if forallb (fun x => if cell (current sy) x then true else false) (attributes p)
      then ([], edge EndSink 0%N (fun x => cell_or (current sy) x Zero) (consequences (known sy)))
      else absurd (Attribute_unknown_at_the_end from)
  | Arrived n =>
      match PositiveMap.find n sites with
      | Some s =>
          let (passed, premises) := (passing (site_location s) sy, consequences (known sy)) in
          if admits (site_location s) (site_control s) passed sy
          then (required (Invariant_not_kept from n) (site_location s) passed (known sy) premises,
                edge n (ticks sy) passed premises)
          else absurd (Path_does_not_fit_location from n)
      | None => absurd (Path_does_not_fit_location from n)
      end
  end.

Definition all_judged : list (list obligation * list edge) :=
  let first := entry_exits in
  let sites := survey explorer (locations sys) 5 (with_arrivals first (PositiveMap.empty _)) in
  let table := table_of sites in
  flat_map (fun '(n, exits) =>
    map (judged table n) exits) ((Entry, first) :: map (fun '(n, s) => (n, site_exits s)) sites).

(** ** Walks *)

Section Walks.
Variable links : list link.
Variable first : valuation.

(** The edges taken, last first; the location that they lead to; and its valuation. *)
Inductive walk : list link -> positive -> valuation -> Prop :=
| walk_start : walk [] Entry first
| walk_on es h k e g :
    walk es (origin e) h -> In (k, e) links -> continues h g -> satisfies p g (edge_facts e) ->
    Forall (met g) (edge_premises e) ->
    walk ((k, e) :: es) (destination e) (fun s => g (rename (passed e) s)).

Definition is_global (s : sym) : Prop := match s with Slot _ | Fresh _ _ => False | _ => True end.

Lemma walk_keeps {es n h} : walk es n h -> forall s, is_global s -> h s = first s.
Proof.
  intros walked s global. induction walked as [|es h k e g _ IH _ same]; [reflexivity|].
  rewrite <- IH, <- same. now destruct s.
Qed.

End Walks.

Definition spent : list link -> N := fold_right (fun l t => (cost (snd l) + t)%N) 0%N.

Variables (input : store) (first : valuation).
Hypothesis first_zero : first Zero = Int 0.
Hypothesis first_settled : forall n i, first (Fresh n i) = first Zero.
Hypothesis first_inputs : forall x, In x (inputs p) -> first (Input x) = input x.
Hypothesis obligations_met : Forall (impossible p) (flat_map fst all_judged).

Local Notation walks := (walk (linked 1 (flat_map snd all_judged)) first).
Local Notation sites :=
  (survey explorer (locations sys) 5 (with_arrivals entry_exits (PositiveMap.empty _))).

Definition is_seen (v : value) : Prop := exists es h, walks es PeakSink h /\ h (Slot 1) = v.

Record covered (st : state) (c : Z) : Prop := {
  time_covered : exists es n h, walks es n h /\ time st = spent es;
  end_covered : step p c st = Finished -> exists es h, walks es EndSink h /\ forall x,
    In x (attributes p) -> h (Slot x) = get (variables (running st)) x;
  values_covered : forall st', watching sys = true -> step p c st = Running st' ->
    Forall is_seen (watched (todo (running st)) (operands (running st)) (operands (running st')))
}.

Definition belongs (n : positive) (exits : list exit) : Prop :=
  incl (map (judged (table_of sites) n) exits) all_judged.

Lemma exit_judged {es n h g exits} e :
  walks es n h -> continues h g -> belongs n exits -> In e exits -> satisfies p g (known (snd e)) ->
  let j := judged (table_of sites) n e in
  Forall (impossible p) (fst j) /\
  forall to t by_slot,
    snd j = [Edge n to t (known (snd e)) (consequences (known (snd e))) by_slot] ->
    exists taken, walks taken to (fun s => g (rename by_slot s)) /\ spent taken = (spent es + t)%N.
Proof.
  intros walked same included member K_true j.
  assert (listed : In j all_judged) by now apply included, in_map.
  pose proof (proj1 (Forall_forall _ _) (proj1 (Forall_flat_map _ _ _) obligations_met) _ listed)
    as shown.
  pose proof (consequences_met K_true) as premises. split; [exact shown|].
  intros to t by_slot only. set (edge := Edge _ _ _ _ _ _) in only.
  destruct (linked_member edge (flat_map snd all_judged)) with (k := 1%positive) as [k numbered].
  { apply in_flat_map. exists j. rewrite only. split; [exact listed | apply in_eq]. }
  exists ((k, edge) :: es). split; [now apply (walk_on _ _ es h k edge g) | apply N.add_comm].
Qed.

Lemma walk_settled {es n h} : walks es n h -> forall k i, h (Fresh k i) = h Zero.
Proof. intros []; auto. Qed.

Lemma from_location last c choices : forall es n h exits sy pl st,
  walks es n h -> belongs n exits -> incl (explorer n sy pl) exits -> clock sy = 1%positive ->
  ticks sy = 0%N ->
  (forall g, continues h g -> describes p g (spent es) sy st) -> runs p choices st last ->
  covered last c.
Proof.
  induction choices as [choices IH] using (induction_ltof1 _ (@length Z)).
  intros es n h exits sy pl st walked included explored fresh untimed described ran.
  destruct (foresight p h st (choices ++ [c]) (walk_settled walked)) as (g & same & foreseen).
  pose proof (fun e sy => exit_judged (e, sy) walked same included) as exit. cbv zeta in exit.
  unfold judged in exit. cbn [fst snd] in exit.
  assert (possible : forall sy, In (Impossible, sy) exits -> ~ satisfies p g (known sy)).
  { intros sy' member K_true. exact (not_taken (proj1 (exit _ _ member K_true)) K_true). }
  rewrite <- fresh in foreseen.
  destruct
    (explore_covers p _ g _ exits possible last c choices _ [] sy pl st (described g same) explored
              (or_introl untimed) (Forall_nil _) ran foreseen)
              as
              [[timed ended seen]|(k & middle & rest & (sy' & member & there) & others & shorter)].
  - split.
    + destruct timed as (t & [->|(sy' & member & K_true & <-)] & ->);
        [exists es, n, h; split; [exact walked | lia]|].
      destruct (exit _ _ member K_true) as (_ & edge).
      destruct (edge _ _ _ eq_refl) as (taken & longer & <-). eauto.
    + intros (sy' & member & there)%ended.
      destruct (exit _ _ member (known_true _ _ _ _ _ there)) as (shown & edge).
      destruct (forallb _ (attributes p)) eqn:readable;
        [|destruct (not_taken shown (known_true _ _ _ _ _ there))].
      destruct (edge _ _ _ eq_refl) as (taken & longer & _).
      eexists _, _. split; [exact longer|]. intros x found%(proj1 (forallb_forall _ _) readable).
      cbn [rename]. unfold cell_or.
      destruct (current_matches _ _ _ _ _ there) as [m cl vs ts real agreed].
      destruct (cell _ x) eqn:held; [now apply agreed | discriminate].
    + intros st' watch stepped. apply (Forall_impl _) with (2 := seen st' watch stepped).
      intros v (s & sy' & member & K_true & <-). destruct (exit _ _ member K_true) as (_ & edge).
      destruct (edge _ _ _ eq_refl) as (taken & longer & _).
      now eexists _, _; split; [exact longer|].
  - destruct (exit _ _ member (known_true _ _ _ _ _ there)) as (shown & edge).
    destruct (PositiveMap.find k _) as [s|] eqn:found;
      [apply table_member in found | destruct (not_taken shown (known_true _ _ _ _ _ there))].
    destruct (admits _ _ _ _) eqn:fits; [|destruct (not_taken shown (known_true _ _ _ _ _ there))].
    destruct (edge _ _ _ eq_refl) as (taken & longer & total).
    apply (IH rest shorter taken k _ (site_exits s) (opening (site_location s) (site_control s))
             (route (site_location s)) middle longer); try assumption; try reflexivity.
    + intros j inside. apply in_flat_map. exists (k, site_exits s). split; [|exact inside].
      right. now apply (in_map (fun '(n, s) => (n, site_exits s))) in found.
    + rewrite (surveyed _ _ _ _ _ _ found). apply incl_refl.
    + intros g' same'. rewrite total, <- (ticks_match _ _ _ _ _ there).
      eapply opening_describes;
        [|exact same' | exact (admitted _ _ _ _ _ _ _ _ _ there fits shown)].
      exact (satisfies_zero p (known_true _ _ _ _ _ there)).
Qed.

Lemma entry_belongs : belongs Entry entry_exits.
Proof. intros j inside. apply in_flat_map. exists (Entry, entry_exits). now split; [left|]. Qed.

Lemma entry_satisfies g : continues first g -> satisfies p g [].
Proof. intros same. constructor. now rewrite <- first_zero, <- same. Qed.

Theorem every_run_covered st c : reaches p input st -> covered st c.
Proof.
  intros reached. assert (exists choices, runs p choices (start p input) st) as [choices ran].
  { induction reached as [|st c' st' _ [choices ran] stepped]; [now exists []|].
    exists (choices ++ [c']). revert ran. generalize (start p input).
    induction choices as [|k ks IH]; intros from; [intros <-; now exists st'|].
    intros (next & first_step & ran). exists next. auto. }
  apply (from_location st c choices [] Entry first entry_exits entry_state (first_route sys)
           (start p input));
    try easy; [constructor | exact entry_belongs | apply incl_appr, incl_refl|].
  intros g same. pose proof (entry_satisfies g same) as nothing. split; cbn; auto.
  replace (map input (inputs p)) with (map g (map Input (inputs p))).
  - apply (frame_described g _ _ []), agrees_all, agrees_empty; exact (satisfies_zero p nothing).
  - rewrite map_map. apply map_ext_in. intros x listed. now rewrite <- first_inputs, <- same.
Qed.

Theorem inputs_seen x : watching sys = true -> In x (inputs p) -> is_seen (input x).
Proof.
  intros watch listed.
  destruct (foresight p first (start p input) [] first_settled) as (g & same & _).
  destruct (exit_judged (Watched (Input x), entry_state) (walk_start _ _) same entry_belongs)
    as (_ & edge).
  - apply in_or_app. left. rewrite watch.
    now apply (in_map (fun x => (Watched (Input x), entry_state))).
  - now apply entry_satisfies.
  - destruct (edge _ _ _ eq_refl) as (taken & longer & _). eexists _, _. split; [exact longer|].
    now rewrite <- first_inputs, <- same.
Qed.

End Program.
