(** * Runs that finish, with a size or a time above every polynomial

    The run on the n-th input of a family is followed from location to location. Each location has
    a height, which no path lowers and some paths multiply, and a form that says how
    many of those are still to come. Rankings show that the run finishes. *)

From Coq Require Import List NArith BinInt Znat Lia Bool PeanoNat Wf_nat FMapPositive.
From OO Require Import Semantics Statements Values BoolChecks Outgrow.
From OO Require Import Measures Forms Conditions Abstract Consequences Verdicts Farkas Explore.
From OO Require Import Locations Bands Pursuit Families.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** From a location that [drains] on, the height may turn into time. For each arrival in turn,
    [turns] says which of the [ranks] falls, and whether the height is multiplied. *)
Record pace := Pace {
  height : form;
  to_come : form;
  drains : bool;
  ranks : list form;
  turns : list (nat * bool)
}.

(** A multiplication is by at least [1 + 1/slack]. [grown] lists the attributes whose sum explodes;
    with none, time does. *)
Record explosion := Explosion {
  exploding : witness;
  explosion_course : course;
  slack : positive;
  grown : list (var * measure);
  rank_count : nat;
  paces : list (positive * pace);
  pace_proofs : proofs
}.

(** ** Rankings in order of precedence *)

Definition precedes (d : nat) (r' r : nat -> Z) : Prop :=
  exists j, (j < d)%nat /\ (forall i, (i < j)%nat -> r' i <= r i) /\ r' j < r j /\ 0 <= r j.

Lemma precedes_well_founded d : well_founded (precedes d).
Proof.
  induction d as [|d shorter]; [constructor; intros ? (j & small & _); lia|].
  enough (all :
      forall m t r, (forall i, r (S i) = t i) -> r 0%nat < Z.of_nat m -> Acc (precedes (S d)) r).
  { intros r. apply (all (S (Z.to_nat (r 0%nat))) (fun i => r (S i))); [reflexivity | lia]. }
  intros m. induction m as [m lower] using lt_wf_ind. intros t.
  induction (shorter t) as [t _ later]. intros r same low. constructor.
  intros r' ([|j] & small & kept & falls & natural).
  - apply (lower (Z.to_nat (r 0%nat))) with (fun i => r' (S i)); [lia | reflexivity | lia].
  - apply (later (fun i => r' (S i))); [|reflexivity | specialize (kept 0%nat); lia].
    exists j. rewrite <- same. repeat split; try lia. intros i earlier. rewrite <- same. apply kept.
    lia.
Qed.

(** ** Every [k] multiplications by [1 + 1/k] double the height *)

Definition is_rich (k n high left : Z) : Prop :=
  exists a b, 0 <= a /\ 0 <= b < k /\ 2 ^ a * (k + b) <= k * high /\ n <= left + k * (k * a + b).

Lemma rich_kept k n high left high' left' :
  high <= high' -> left <= left' -> is_rich k n high left -> is_rich k n high' left'.
Proof. intros higher more (a & b & ? & ? & ? & ?). exists a, b. repeat split; nia. Qed.

Lemma rich_grown k n high left high' left' :
  (k + 1) * high <= k * high' -> left <= left' + k -> is_rich k n high left ->
  is_rich k n high' left'.
Proof.
  intros higher fewer (a & b & natural & rest & large & counted).
  pose proof (Z.pow_pos_nonneg 2 a eq_refl natural).
  assert (2 ^ a <= high) by nia. destruct (Z.eq_dec (b + 1) k) as [<-|].
  - exists (Z.succ a), 0. rewrite Z.pow_succ_r by exact natural. repeat split; lia.
  - exists a, (b + 1). repeat split; lia.
Qed.

Lemma rich_at_last k i high left : left <= k -> is_rich k (k * k * (i + 1)) high left ->
  2 ^ i <= high.
Proof.
  intros few (a & b & natural & rest & large & counted).
  pose proof (Z.pow_pos_nonneg 2 a eq_refl natural).
  transitivity (2 ^ a); [apply Z.pow_le_mono_r; [reflexivity|] | nia].
  assert (k * (i + 1) <= 1 + k * a + b) by nia. nia.
Qed.

Lemma powers_of_two n : 0 <= n -> powers 2 (Int n) + 1 = 2 ^ n.
Proof.
  revert n. apply Wf_Z.natlike_ind; [reflexivity|]. intros n natural IH.
  rewrite Z.pow_succ_r, <- IH, <- Z.add_1_r, powers_next by exact natural. lia.
Qed.

Section Program.
Variables (p : program) (x : explosion).

Local Notation k := (Zpos (slack x)).
Local Notation the_course := (explosion_course x).

Local Notation first_control := (first_control p).
Local Notation explorer := (paths p the_course).

Definition of_time : bool := if grown x then true else false.

Definition pace_at : positive -> pace := entry_or (Pace [] [] false [] []) (paces x).

(** What time counts for in the height. *)
Definition rate (a : pace) : Z := if drains a &&& of_time then k else 0.

Fixpoint with_turns (exits : list exit) (ts : list (nat * bool)) : list (exit * (nat * bool)) :=
  match exits with
  | [] => []
  | e :: exits =>
      (e, hd (0%nat, false) ts) :: with_turns exits
        match fst e with Arrived _ => tl ts | _ => ts end
  end.

Definition final_sum (sy : symbolic_state) : form :=
  sum_of (fun '(y, m) =>
    match cell (current sy) y with Some s => measured (known sy) m s | None => [] end) (grown x).

(** Pairs of which the first is at most the second. *)
Definition demands (sites : PositiveMap.t site) (a : pace) (e : exit) (turn : nat * bool) : list
    (form * form) :=
  let (sy, K) := (snd e, known (snd e)) in
  let old := carried K Slot in
  let spent := Z.of_N (ticks sy) in
  match fst e with
  | Ended =>
      [(old (to_come a), constant k);
       (old (height a), scale k (offset (if of_time then constant spent else final_sum sy) 1))]
  | Arrived n =>
      match PositiveMap.find n sites with
      | Some s =>
          let (b, new) := (pace_at n, carried K (passing (site_location s) sy)) in
          let (j, grows) := turn in
          let rank pace i := nth i (ranks pace) [] in
          if Nat.ltb j (rank_count x) &&& (rate a <=? if grows then 0 else rate b) then
            (if grows then [(scale (k + 1) (old (height a)), scale k (new (height b)));
                            (old (to_come a), offset (new (to_come b)) k)]
             else [(old (height a), offset (new (height b)) (rate b * spent));
                   (old (to_come a), new (to_come b))])
            ++ (offset (new (rank b j)) 1, old (rank a j)) :: ([], old (rank a j))
              :: map (fun i => (new (rank b i), old (rank a i))) (seq 0 j)
          else [(constant 1, [])]
      | None => []
      end
  | _ => []
  end.

Definition pace_obligations (sites : list (positive * site)) : list obligation :=
  let table := table_of sites in
  flat_map (fun '(n, s) => flat_map (fun '(e, turn) =>
      let K := known (snd e) in
      let premises := consequences K in
      map (fun '(low, high) => Obligation (Pace_not_kept n) K [below high low] [] premises)
        (demands table (pace_at n) e turn))
    (with_turns (site_exits s) (turns (pace_at n)))) sites.

(** The height starts as 1 with n multiplications to come, or as [2^n] with none. *)
Definition starts (a : pace) : bool :=
  let is_power j :=
    same_family (family_of (exploding x) (Slot j)) (Count (Amount 1 0 0))
    && same_form (height a) (offset (single (Powers 2 (Slot j))) 1) in
  same_form (height a) (constant 1) && same_form (to_come a) (parameter 0)
  || existsb is_power (map fst (given_slots (exploding x))) && same_form (to_come a) [].

Definition check_explosion : verdict :=
  let sites := course_sites the_course first_control explorer in
  check_witness p (exploding x) the_course >>>
  ensure (is_linear (exploding x) &&& starts (pace_at 1)) Wrong_quantity_grows >>>
  ensure (forallb (fun entry => existsb (Pos.eqb (fst entry)) (attributes p)) (grown x))
    Wrong_quantity_grows >>>
  check_closed the_course true sites >>>
  discharge (pace_obligations sites) (pace_proofs x).

(** ** Soundness *)

Definition outcome_of (st : state) : Z :=
  if of_time then Z.of_N (time st)
  else added weigh (map (fun entry => get (variables (running st)) (fst entry)) (grown x)).

Local Notation inside := (is_inside p the_course first_control explorer).
Local Notation sites := (course_sites the_course first_control explorer).

Lemma with_turns_member e exits :
  In e exits -> forall ts, exists turn, In (e, turn) (with_turns exits ts).
Proof.
  induction exits as [|d exits IH]; [easy|]. intros [->|later] ts; [eexists; now left|].
  edestruct (IH later) as [turn member]. exists turn. right. exact member.
Qed.

Lemma demands_met n s e g :
  Forall (impossible p) (pace_obligations sites) -> In (n, s) sites -> In e (site_exits s) ->
  satisfies p g (known (snd e)) ->
  exists turn,
    Forall (fun pair => eval_form g (fst pair) <= eval_form g (snd pair))
    (demands (table_of sites) (pace_at n) e turn).
Proof.
  intros shown listed leaving K_true.
  destruct (with_turns_member _ _ leaving (turns (pace_at n))) as [turn paired].
  exists turn. apply Forall_forall. intros [low high] demanded.
  rewrite Forall_forall in shown. cbn [fst snd].
  enough (eval_form g (below high low) < 0) by (push_eval; lia).
  apply @goal_follows with (why := Pace_not_kept n) (2 := K_true), shown.
  apply in_flat_map. exists (n, s). split; [exact listed|].
  apply in_flat_map. exists (e, turn). split; [exact paired|].
  apply in_map_iff. now exists (low, high).
Qed.

Lemma final_sum_within g began sy st :
  describes p g began sy st -> eval_form g (final_sum sy)
    <= added weigh (map (fun entry => get (variables (running st)) (fst entry)) (grown x)).
Proof.
  intros [here _ K_true _]. unfold final_sum. destruct here as [m c vs ts real same].
  induction (grown x) as [|[y measure] others IH]; [easy|]. cbn [map fst variables] in *.
  rewrite sum_of_cons, added_cons. apply Z.add_le_mono; [|exact IH].
  destruct (cell _ y) as [s|] eqn:found; [|apply weigh_natural].
  rewrite (eval_measured p K_true), (same y s found). apply measure_within.
Qed.

Lemma comes_to_reaches input (Goal : state -> Prop) : forall st, comes_to p Goal st ->
  reaches p input st -> exists st', reaches p input st' /\ Goal st'.
Proof.
  fix IH 2.
  intros st [c st' stepped [done|way]] reached;
    pose proof (reaches_next _ _ _ _ _ reached stepped) as further.
  - now exists st'.
  - exact (IH _ way further).
Qed.

(** A path from the site [s] has brought the run to [st]. *)
Variant led (s : site) (g : valuation) (began : usage) (st : state) : Prop :=
| led_to_end sy : In (Ended, sy) (site_exits s) -> describes p g began sy st ->
    step p 0 st = Finished -> led s g began st
| led_to_site n sy s' :
    In (Arrived n, sy) (site_exits s) -> describes p g began sy st ->
    PositiveMap.find n (table_of sites) = Some s' -> inside n s' (passed_on g s' sy) st ->
    led s g began st.

Lemma led_on input n s h st :
  check_closed the_course true sites = Accepted -> inside n s h st -> reaches p input st ->
  exists g next, continues h g /\ reaches p input next /\ led s g (used st) next.
Proof.
  intros closed there reached. pose proof (exits_explored _ _ _ _ there) as explored.
  destruct (foresight p h st (choices_from the_course (n := n) (h := h) 1)
              (nothing_fresh _ _ _ _ _ _ _ _ there)) as (g & same & foreseen).
  assert (exists next, reaches p input next /\ stopping p g (used st) (site_exits s) next)
    as (next & further & stops).
  { rewrite explored.
    destruct (paths_stop _ _ _ _ _ closed there g _ _ (route (site_location s)) st same
                (site_opens _ _ _ _ there g same) foreseen) as [over|onward];
      [now rewrite explored | exists st; split; [|left]; assumption
       | now apply comes_to_reaches with st]. }
  exists g, next. repeat (split; [assumption|]).
  destruct stops as [[(sy & ends & described) over]|(m & sy & arrives & described)];
    [now apply led_to_end with sy|].
  destruct (exit_arrives _ _ _ _ _ closed there _ _ _ _ _ same arrives described)
    as (s' & found & arrived).
  now apply led_to_site with m sy s'.
Qed.

Lemma rate_cases a : rate a = 0 \/ rate a = k /\ of_time = true.
Proof. unfold rate. destruct (drains a), of_time; auto. Qed.

Lemma rich_finishes input i :
  check_closed the_course true sites = Accepted -> Forall (impossible p) (pace_obligations sites) ->
  forall r n s h st, inside n s h st -> reaches p input st ->
  (forall j, r j = eval_form h (nth j (ranks (pace_at n)) [])) ->
  is_rich k (k * k * (i + 1)) (eval_form h (height (pace_at n))
    + rate (pace_at n) * Z.of_N (time st)) (eval_form h (to_come (pace_at n))) ->
  exists last, reaches p input last /\ step p 0 last = Finished
    /\ 2 ^ i <= k * (outcome_of last + 1).
Proof.
  intros closed shown r. induction (precedes_well_founded (rank_count x) r) as [r _ IH].
  intros n s h st there reached ranked rich.
  destruct (led_on _ _ _ _ _ closed there reached) as (g & next & same & further & way).
  pose proof (site_listed _ _ _ _ _ _ _ _ there) as listed.
  destruct way as [sy leaving described over|m sy s' leaving described found arrived];
    pose proof (known_true _ _ _ _ _ described) as K_true;
    pose proof (proj1 (usage_matches _ _ _ _ _ described) : time next = time st + ticks sy)%N
      as timed;
    pose proof (fun f => eval_carried p K_true Slot h f same) as old;
    destruct (demands_met n s _ g shown listed leaving K_true) as [[j grows] each];
    cbn [demands fst snd] in each.
  - (* the run finishes *) exists next. repeat (split; [assumption|]).
    pose proof (Forall_inv each) as few. pose proof (Forall_inv (Forall_inv_tail each)) as low.
    cbn [fst snd] in few, low. rewrite old, eval_constant in few.
    rewrite old, eval_scale, eval_offset in low. rewrite (rich_at_last _ _ _ _ few rich).
    pose proof (final_sum_within _ _ _ _ described). unfold outcome_of.
    destruct (rate_cases (pace_at n)) as [->|[-> by_time]];
      [destruct of_time | rewrite by_time in *]; rewrite ?eval_constant in low; nia.
  - (* it comes to a location *) rewrite found in each. set (h' := passed_on _ _ _) in arrived.
    pose proof (fun f =>
        eval_carried p K_true (passing (site_location s') sy) h' f (fun _ => eq_refl)) as new.
    destruct (Nat.ltb_spec j (rank_count x)) as [small|]; [|now destruct (Forall_inv each)].
    destruct (Z.leb_spec (rate (pace_at n)) (if grows then 0 else rate (pace_at m))) as [rated|];
      [|now destruct (Forall_inv each)].
    apply Forall_app in each as [heights [falls [natural kept]%Forall_cons_iff]%Forall_cons_iff].
    apply (IH (fun j => eval_form h' (nth j (ranks (pace_at m)) []))) with m s' h' next;
      try assumption; [|reflexivity|].
    + exists j. cbn [fst snd] in falls, natural. rewrite eval_offset, new, old in falls.
      rewrite old, eval_nil in natural. rewrite ranked. repeat split; try lia. intros l earlier.
      rewrite ranked, <- new, <- old. rewrite Forall_map, Forall_forall in kept.
      apply (kept l), in_seq. lia.
    + assert (0 <= rate (pace_at n) /\ 0 <= rate (pace_at m)) as [before after]
        by (destruct (rate_cases (pace_at n)), (rate_cases (pace_at m)); lia).
      revert rich. destruct grows; [apply rich_grown | apply rich_kept];
        pose proof (Forall_inv heights) as high; pose proof (Forall_inv (Forall_inv_tail heights))
        as left; cbn [fst snd] in high, left, rated;
        clear - high left rated timed old new before after; revert high left;
        repeat (rewrite old || rewrite new || rewrite eval_offset || rewrite eval_scale);
        clear old new; try lia.
      rewrite timed, N2Z.inj_add.
      apply (Z.mul_le_mono_nonneg_r _ _ (Z.of_N (time st))) in rated; lia.
Qed.

Lemma starts_rich a n : starts a = true ->
  let h := at_first (exploding x) (fun _ => n) in
  is_rich k (Z.of_N n) (eval_form h (height a)) (eval_form h (to_come a)).
Proof.
  intros [[one all]%andb_prop|[(j & _ & power)%existsb_exists none]%andb_prop]%orb_prop h.
  - rewrite (same_form_sound _ one), (same_form_sound _ all), eval_constant.
    unfold h. rewrite eval_parameter. exists 0, 0. unfold number_at. lia.
  - apply andb_prop in power as [counts%same_family_eq power].
    rewrite (same_form_sound _ power), (same_form_sound _ none), eval_offset, eval_single, eval_nil.
    cbn [eval_atom]. unfold h, at_first. rewrite counts. cbn [member]. set (z := amounts_to _ _ _).
    assert (Z.of_N n <= z) by (unfold z, amounts_to, number_at; cbn [times_it more]; lia).
    rewrite powers_of_two by lia. exists z, 0. clearbody z. repeat split; try lia.
    assert (z <= k * z) by nia. nia.
Qed.

(** The input on which the height comes to [2^i]. *)
Definition input_for (i : N) : store :=
  input_at (exploding x) (fun _ => Npos (slack x) * Npos (slack x) * (i + 1))%N.

Lemma grows i : check_explosion = Accepted -> legal p (input_for i) /\
  exists last, reaches p (input_for i) last /\ step p 0 last = Finished
    /\ 2 ^ Z.of_N i <= k * (outcome_of last + 1).
Proof.
  intros [[[[first [_ begun]%ensured%both_true]%both_accepted _]%both_accepted
           closed]%both_accepted shown%(discharge_sound p)]%both_accepted.
  pose (n := (Npos (slack x) * Npos (slack x) * (i + 1))%N).
  destruct (witness_begins p _ _ explorer (fun _ => n) first) as (fine & s & there).
  split; [exact fine|].
  apply (rich_finishes _ _ closed shown _ _ _ _ _ there (reaches_start _ _) (fun _ => eq_refl)).
  change (time (start p _)) with 0%N. rewrite Z.mul_0_r, Z.add_0_r.
  replace (k * k * (Z.of_N i + 1)) with (Z.of_N n) by lia. now apply starts_rich.
Qed.

Lemma outgrows m q : check_explosion = Accepted ->
  exists input last, legal p input /\ reaches p input last /\ step p 0 last = Finished
    /\ Z.of_N (m * at_sizes q input) < outcome_of last.
Proof.
  intros checked. pose proof checked
    as [[[[_ [flat _]%ensured%both_true]%both_accepted _]%both_accepted _]%both_accepted
          _]%both_accepted.
  destruct (inputs_linear _ flat) as [c linear]. pose (kn := Npos (slack x)).
  destruct
    (exponential_outgrows
       (Polynomial (shared q) (Mul (Const kn) (Add (Mul (Const m) (formula q)) (Const 1))))
       (c * (kn * kn + 1))) as [i steep].
  destruct (grows i checked) as (fine & last & reached & over & large).
  exists (input_for i), last. repeat (split; [assumption|]).
  specialize (steep (fun y => size (input_for i y))).
  cbn [shared formula eval] in steep. fold (at_sizes q (input_for i)) in steep.
  lapply steep;
    [intros small%N2Z.inj_lt | intros y; unfold input_for; rewrite linear; fold kn; nia].
  rewrite N2Z.inj_pow in small. change (Z.of_N 2) with 2 in small. set (bound := (m * _)%N) in *.
  clearbody bound. unfold kn in small. nia.
Qed.

Theorem time_explodes : ensure of_time Wrong_quantity_grows >>> check_explosion = Accepted ->
  superpolynomial_time p.
Proof.
  intros [timed%ensured checked]%both_accepted q.
  destruct (outgrows 1 q checked) as (input & last & fine & reached & _ & above).
  unfold outcome_of in above. rewrite timed in above. exists input, last.
  repeat (split; [assumption|]). lia.
Qed.

(** The sum of the sizes in [grown] doubles with every so many steps of the parameter. *)
Definition doubles : Prop :=
  forall i, exists final, finishes p (input_for i) final /\
    (2 ^ i <= Npos (slack x) * fold_right (fun y n => size (final y) + n) 1 (map fst (grown x)))%N.

Lemma sizes_double : of_time = false -> check_explosion = Accepted -> doubles.
Proof.
  intros sized checked i. destruct (grows i checked) as (_ & last & reached & over & large).
  exists (get (variables (running last))). split; [now exists last|].
  apply N2Z.inj_le. rewrite N2Z.inj_pow, N2Z.inj_mul.
  refine (eq_ind _ (fun z => _ <= k * z) large _ _).
  unfold outcome_of. rewrite sized. clear.
  induction (grown x) as [|entry others IH]; [reflexivity|].
  cbn [map fold_right]. rewrite added_cons, N2Z.inj_add, <- IH. symmetry. apply Z.add_assoc.
Qed.

Theorem size_explodes : ensure (negb of_time) Wrong_quantity_grows >>> check_explosion = Accepted ->
  doubles /\ superpolynomial p.
Proof.
  intros [sized%ensured%negb_true_iff checked]%both_accepted.
  split; [now apply sizes_double | intros q].
  destruct (outgrows (N.of_nat (length (grown x))) q checked)
    as (input & last & fine & reached & over & above).
  apply both_accepted in checked as [[[_ listed%ensured]%both_accepted _]%both_accepted _].
  unfold outcome_of in above. rewrite sized in above.
  exists input, (get (variables (running last))).
  enough (exists y, In y (attributes p)
          /\ (at_sizes q input < size (get (variables (running last)) y))%N) as (y & ? & ?).
  { exists y. repeat split; try assumption. now exists last. }
  clear - above listed. induction (grown x) as [|[y m] others IH]; [cbn in above; lia|].
  apply andb_prop in listed as [(z & attribute & <-%Pos.eqb_eq)%existsb_exists listed].
  cbn [map length fst] in *. rewrite added_cons in above.
  destruct (N.lt_ge_cases (at_sizes q input) (size (get (variables (running last)) y)));
    [now exists y|].
  apply (IH listed). unfold weigh at 1 in above. lia.
Qed.

End Program.

Corollary no_bound p : superpolynomial p -> forall q, ~ bounded p (attributes p) q.
Proof.
  intros refuted q bound. destruct (refuted q) as (input & final & x & _ & ran & listed & above).
  specialize (bound input final ran x listed). lia.
Qed.
