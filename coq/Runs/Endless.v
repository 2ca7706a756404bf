(** * Runs without end

    A recurrent set has locations that no path leaves, and in which no step can fail. It holds a
    run for ever. A call that never returns is followed without its callers. *)

From Coq Require Import List NArith BinInt Lia Bool FMapPositive.
From OO Require Import Semantics Statements Values Steps Execute Activations BoolChecks.
From OO Require Import Measures Kinds Forms Conditions Abstract Verdicts Explore Locations.
From OO Require Import Bands Pursuit.
Import ListNotations.
Local Open Scope Z_scope.

(** The run on [lead_input] is at location 1 after [lead_steps] steps, with [lead_slots] in its
    slots. *)
Record recurrent_set := RecurrentSet {
  lead_input : list (var * value);
  lead_choices : list Z;
  lead_steps : positive;
  lead_slots : list (positive * value);
  afresh : list positive;                (* the locations at which all callers are forgotten *)
  lead_callers : nat;                    (* how many are not, at location 1 *)
  recurrent_course : course
}.

Fixpoint same_value (u v : value) : bool :=
  match u, v with
  | Int a, Int b => a =? b
  | Array us, Array vs => all2 same_value us vs
  | Object c us, Object d vs => Pos.eqb c d &&& all2 same_value us vs
  | _, _ => false
  end.

Lemma same_value_eq u : forall v, same_value u v = true -> u = v.
Proof.
  assert (lists : forall us, Forall (fun u => forall v, same_value u v = true -> u = v) us ->
                    forall vs, all2 same_value us vs = true -> us = vs).
  { intros us each. induction each as [|w us first _ IH]; intros [|v vs]; try easy.
    now intros [->%first ->%IH]%both_true. }
  induction u as [a|us IH|c us IH] using value_induction; intros []; try discriminate;
    cbn [same_value].
  - now intros ->%Z.eqb_eq.
  - now intros ->%(lists _ IH).
  - now intros [->%Pos.eqb_eq ->%(lists _ IH)]%both_true.
Qed.

Section Program.
Variables (p : program) (t : recurrent_set).

Definition entering (s : sym) : value :=
  match s with Slot k => listed (lead_slots t) k | _ => Int 0 end.

Definition is_at (loc : location) (st : state) : bool :=
  all2 (fun (l : layout) fr =>
    forallb (fun entry => same_value (entering (snd entry)) (get (variables fr) (fst entry)))
    (fst l)
                               &&& all2 same_value (operands fr) (map entering (snd l)))
    (layouts loc) (running st :: map fst (callers st))
  &&& forallb (fun f => match f with
                        | Nonneg f => 0 <=? eval_form entering f
                        | Integer s f => same_value (entering s) (Int (eval_form entering f))
                        | Shape s c fields =>
                            same_value (entering s) (build c (map entering fields))
                        | Listed k s => conforms k (entering s)
                        | Holding o s => has_sort o (entering s)
                        | _ => false
                        end) (assumed loc).

Definition latest (n : nat) (st : state) : state :=
  State (running st) (firstn n (callers st)) (used st).

Definition forgetting (e : exit) : exit :=
  match e with
  | (Arrived n, SymbolicState here _ K now time due) =>
      if existsb (Pos.eqb n) (afresh t) then (Arrived n, SymbolicState here [] K now time due)
        else e
  | _ => e
  end.

Definition exits_of (n : positive) (sy : symbolic_state) (pl : plan) : list exit :=
  map forgetting (paths p (recurrent_course t) n sy pl).

Definition check_recurrent_set : verdict :=
  let (first, c) := (start p (listed (lead_input t)), recurrent_course t) in
  match execute p (lead_steps t) first (lead_choices t), course_locations c with
  | At st _, loc :: _ =>
      let st := latest (lead_callers t) st in
      ensure (all_buildable p (lead_input t)) Input_not_legal >>>
      ensure (is_at loc st &&& forallb (is_covered entering) (bands_at c 1))
        Run_does_not_reach_first_location >>>
      check_closed c false (course_sites c (real_control st) exits_of)
  | _, _ => Rejected Run_does_not_reach_first_location
  end.

(** ** Soundness *)

Lemma for_ever (Inside : state -> Prop) :
  (forall st, Inside st -> comes_to p Inside st) -> forall st, comes_to p Inside st -> goes_on p st.
Proof.
  intros again. cofix further. intros st [c st' stepped next].
  apply (goes_on_next p st c st' stepped), further. destruct next; auto.
Qed.

Lemma is_at_sound loc st : is_at loc st = true -> at_location p entering loc (real_control st) st.
Proof.
  intros [frames facts]%both_true. split; [reflexivity| |].
  - revert frames. generalize (running st :: map fst (callers st)).
    induction (layouts loc) as [|l ls IH]; intros [|fr frs]; try discriminate; [constructor|].
    intros [[each pushed%(all2_same same_value_eq)]%both_true others]%both_true.
    constructor; [split; [|exact pushed] | auto]. intros x s member.
    exact (same_value_eq _ _ (proj1 (forallb_forall _ _) each _ member)).
  - apply Forall_forall. intros f found%(proj1 (forallb_forall _ _) facts).
    destruct f; try discriminate; try exact found; [now apply Z.leb_le | now apply same_value_eq..].
Qed.

Lemma latest_above n st : st = above (skipn n (callers st)) (latest n st).
Proof. destruct st. unfold above. cbn. now rewrite firstn_skipn. Qed.

Lemma comes_to_above below (Goal : state -> Prop) : forall st, comes_to p Goal st ->
  comes_to p (fun real => exists own, Goal own /\ real = above below own) (above below st).
Proof.
  fix IH 2. intros st [c st' stepped next]. apply (comes_next _ _ _ c (above below st')).
  - rewrite step_under, stepped; [reflexivity|]. intros over%(finished_inversion p c).
    congruence.
  - destruct next as [done|way]; [left; now exists st' | right; exact (IH _ way)].
Qed.

Lemma forgetting_describes g began n sy st : describes p g began sy st ->
  exists sy' below own, forgetting (Arrived n, sy) = (Arrived n, sy') /\
    describes p g began sy' own /\ st = above below own.
Proof.
  intros described. destruct sy. cbn [forgetting]. destruct (existsb _ _).
  - eexists _, _, (latest 0 st). split; [reflexivity|]. split; [|apply latest_above].
    split; try apply described. constructor.
  - eexists _, [], st. split; [reflexivity|]. split; [exact described|].
    destruct st. unfold above. cbn. now rewrite app_nil_r.
Qed.

Section Closed.
Variable first : control.
Local Notation the_course := (recurrent_course t).
Hypothesis closed : check_closed the_course false (course_sites the_course first exits_of) =
  Accepted.

Definition is_held (real : state) : Prop :=
  exists n s h own below, is_inside p the_course first exits_of n s h own /\ real = above below own.

Lemma held_again real : is_held real -> comes_to p is_held real.
Proof.
  intros (n & s & h & st & below & there & ->).
  destruct (foresight p h st (choices_from the_course (n := n) (h := h) 1)
              (nothing_fresh _ _ _ _ _ _ _ _ there)) as (g & same & foreseen).
  set (all := paths p the_course n (opening (site_location s) (site_control s))
                (route (site_location s))).
  assert (listed : forall e, In e all -> In (forgetting e) (site_exits s)).
  { rewrite (exits_explored _ _ _ _ there). apply in_map. }
  assert (never : forall last, ~ finishing p g (used st) all last).
  { intros last [(sy & ends%listed & described) _].
    discriminate (exit_ends _ _ _ _ _ closed there g sy ends (known_true _ _ _ _ _ described)). }
  destruct (paths_stop _ _ _ _ _ closed there g _ _ (route (site_location s)) st same
              (site_opens _ _ _ _ there g same) foreseen (fun sy => listed (Impossible, sy)))
    as [[]%never|onward%(comes_to_above below)].
  revert onward. apply comes_to_weaker.
  intros real (next & [[]%never|(k & sy & arrives%listed & described)] & ->).
  destruct (forgetting_describes _ _ k _ _ described) as (sy' & more & own & cut & seen & ->).
  rewrite cut in arrives.
  destruct (exit_arrives _ _ _ _ _ closed there _ _ _ _ _ same arrives seen) as (s' & _ & inside).
  eexists _, _, _, own, (more ++ below). split; [exact inside|].
  unfold above. cbn. now rewrite app_assoc.
Qed.

End Closed.

Lemma endless_from input st : all_buildable p input = true ->
  leads p (start p (listed input)) st -> goes_on p st -> endless p.
Proof.
  intros built%listed_legal ran forever. exists (listed input). split; [exact built|].
  induction ran; eauto using goes_on.
Qed.

Theorem recurrent_set_sound : check_recurrent_set = Accepted -> endless p.
Proof.
  unfold check_recurrent_set.
  pose proof (execute_genuine p _ (lead_steps t) (start p (listed (lead_input t))) (lead_choices t)
                (leads_here _ _)) as ran.
  destruct (execute _ _ _ _) as [st unused|]; [|discriminate].
  destruct (course_locations _) as [|loc others] eqn:locs; [discriminate|].
  intros [[built%ensured [there%is_at_sound covered]%ensured%both_true]%both_accepted
          closed]%both_accepted.
  apply (endless_from _ st built ran), (for_ever _ (held_again _ closed)), (held_again _ closed).
  eexists _, _, entering, _, _. split; [|apply (latest_above (lead_callers t))].
  split; [unfold course_sites; rewrite locs; now left | reflexivity | reflexivity | exact there|].
  rewrite forallb_forall in covered. apply Forall_forall. auto using is_covered_sound.
Qed.

End Program.
