(** * All paths from one point of a program to the next

    A plan says where each path stops. The result is a list of exits, and every
    run from that point shows up among them. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Steps Watching Activations.
From OO Require Import Measures Forms Conditions Operators Abstract.
Import ListNotations.
Local Unset Lia Cache.

(** Where a path goes when it stops. *)
Inductive arrival :=
| To (location : positive)
| Nowhere                                          (* no run comes here *)
| Whether (f : form) (natural negative : arrival). (* by the sign of [f] *)

Inductive plan :=
| Absurd                                 (* no run takes this branch *)
| Goto (time : positive) (a : arrival)   (* it stops when the clock shows [time] *)
| Fork (plans : list plan).              (* one for each branch of the next step with several *)
Notation Finish := (Fork []).

Variant ending :=
| Impossible                             (* it is left to prove that no run comes here *)
| Ticked                                 (* the cost has gone up, and the path goes on *)
| Watched (s : sym)                      (* the peak has to bound [s], and the path goes on *)
| Ended                                  (* the run finishes *)
| Arrived (location : positive).
Definition exit := (ending * symbolic_state)%type.

Definition learning (f : fact) (sy : symbolic_state) : symbolic_state :=
  let (o, ws, K, now, t, due) := sy in SymbolicState o ws (f :: K) now t due.

Fixpoint arrive (a : arrival) (sy : symbolic_state) : list exit :=
  match a with
  | To n => [(Arrived n, sy)]
  | Nowhere => [(Impossible, sy)]
  | Whether f a b =>
      arrive a (learning (Nonneg f) sy) ++ arrive b (learning (Nonneg (below f [])) sy)
  end.

Fixpoint with_plans (next : list symbolic_state) (plans : list plan) : list
    (symbolic_state * plan) :=
  match next with [] => [] | sy :: next => (sy, hd Absurd plans) :: with_plans next (tl plans) end.

Definition planned (next : list symbolic_state) (pl : plan) : list (symbolic_state * plan) :=
  with_plans next match next, pl with [_], _ => [pl] | _, Fork plans => plans | _, _ => [] end.

Definition follow (further : symbolic_state -> plan -> list exit) (sy : symbolic_state)
    (pl : plan) : list exit :=
  match pl with
  | Goto time a => if Pos.eqb (clock sy) time then arrive a sy else further sy pl
  | _ => further sy pl
  end.

Definition is_over (sy : symbolic_state) : bool :=
  match tasks (current sy), waiting sy with [], [] => true | _, _ => false end.

Definition is_free (sy sy' : symbolic_state) : bool :=
  if N.eqb (ticks sy') (ticks sy) then same_form (dues sy') (dues sy) else false.

Section Program.
Variables (p : program) (watch : bool).

Definition newly_seen (seen : list sym) (sy sy' : symbolic_state) : list sym :=
  if watch
  then filter (fun s => negb (existsb (same_sym s) seen))
    (watched (tasks (current sy)) (stack (current sy)) (stack (current sy')))
  else [].

Fixpoint explore (fuel : nat) (seen : list sym) (sy : symbolic_state) (pl : plan) : list exit :=
  match fuel with
  | O => [(Impossible, sy)]
  | S fuel =>
      if is_over sy then [(Ended, sy)] else
      flat_map (fun '(sy', pl) =>
        match pl with
        | Absurd => [(Impossible, sy')]
        | _ =>
            let sights := newly_seen seen sy sy' in
            (if is_free sy sy' then [] else [(Ticked, sy')])
            ++ map (fun s => (Watched s, sy')) sights
            ++ follow (explore fuel (sights ++ seen)) sy' pl
        end) (planned (branches p sy) pl)
  end.

(** ** The valuation of a path is read off the run in advance *)

Fixpoint foresees (g : valuation) (now : positive) (st : state) (choices : list Z) : Prop :=
  match choices with
  | [] => True
  | c :: rest =>
      foretells p g now c st /\
      forall st', step p c st = Running st' -> foresees g (Pos.succ now) st' rest
  end.

Fixpoint prophecy (now : positive) (st : state) (choices : list Z) (n : positive)
    (i : nat) : value :=
  match choices with
  | [] => Int 0
  | c :: rest =>
      if Pos.eqb n now then nth i (fst (born p c st) :: snd (born p c st)) (Int 0)
      else match step p c st with Running st' => prophecy (Pos.succ now) st' rest n i | _ =>
        Int 0 end
  end.

Lemma prophecy_foresees g choices : forall now st,
  (forall n i, (now <= n)%positive -> g (Fresh n i) = prophecy now st choices n i) ->
  foresees g now st choices.
Proof.
  induction choices as [|c rest IH]; intros now st same; [exact I|]. split.
  - split; [|intros i]; unfold made; rewrite same by reflexivity; cbn [prophecy];
      now rewrite Pos.eqb_refl.
  - intros st' stepped. apply IH. intros n i later. rewrite same by lia. cbn [prophecy].
    rewrite stepped. destruct (Pos.eqb_spec n now); [lia | reflexivity].
Qed.

(** [g] is a valuation for a path from a location whose valuation is [h]. *)
Definition continues (h g : valuation) : Prop := forall s, g (rename Slot s) = h s.

Lemma foresight h st choices :
  (forall n i, h (Fresh n i) = h Zero) -> exists g, continues h g /\ foresees g 1 st choices.
Proof.
  intros settled.
  exists (fun s => match s with Fresh n i => prophecy 1 st choices n i | _ => h s end).
  split; [intros []; cbn; auto | now apply prophecy_foresees].
Qed.

(** ** Every run is covered *)

Variables (g : valuation) (began : usage) (all : list exit).
Hypothesis possible : forall sy, In (Impossible, sy) all -> ~ satisfies p g (known sy).

Definition taken (e : ending) (st : state) : Prop :=
  exists sy, In (e, sy) all /\ describes p g began sy st.
Definition clocked (spent : N * Z) : Prop :=
  spent = (0%N, 0%Z) \/
  exists sy, In (Ticked, sy) all /\ satisfies p g (known sy) /\ expense g sy = spent.

Definition is_watched (v : value) : Prop :=
  exists s sy, In (Watched s, sy) all /\ satisfies p g (known sy) /\ g s = v.

(** The exits account for the state, and for the step from it that chooses [c]. *)
Record observed (st : state) (c : Z) : Prop := {
  time_observed : exists spent, clocked spent /\ has_used began spent (used st);
  end_observed : step p c st = Finished -> taken Ended st;
  values_observed : forall st', watch = true -> step p c st = Running st' ->
    Forall is_watched (watched_at st st')
}.

Lemma learning_describes f sy st :
  is_true p g f -> describes p g began sy st -> describes p g began (learning f sy) st.
Proof. destruct sy. intros fine []. split; try assumption. now constructor. Qed.

Lemma arrive_taken st a : forall sy, describes p g began sy st -> incl (arrive a sy) all ->
  exists n, taken (Arrived n) st.
Proof.
  induction a as [n| |f a first b second]; intros sy described included.
  - exists n, sy. split; [apply included; now left | exact described].
  - destruct (possible sy); [apply included; now left | apply described].
  - apply incl_app_inv in included as [one two].
    destruct (Z.le_gt_cases 0 (eval_form g f));
      [apply first with (2 := one) | apply second with (2 := two)];
      apply learning_describes; try assumption. cbn [is_true]. push_eval. lia.
Qed.

Lemma planned_member sy next pl : In sy next -> exists pl', In (sy, pl') (planned next pl).
Proof.
  unfold planned.
  generalize (match next, pl with [_], _ => [pl] | _, Fork plans => plans | _, _ => [] end).
  induction next as [|first next IH]; [easy|]. intros plans [->|later]; [eexists; now left|].
  destruct (IH (tl plans) later) as [pl' member]. exists pl'. now right.
Qed.

Lemma over_finished sy st c : describes p g began sy st -> is_over sy = true <->
  step p c st = Finished.
Proof.
  intros [here below _ _]. rewrite finished_inversion. unfold is_over.
  destruct here as [m cl vs [|t rest]]; [destruct below|]; cbn [tasks todo];
    (split; [|intros []]); auto; discriminate.
Qed.

Lemma one_step fuel seen sy pl st c st' :
  describes p g began sy st -> incl (explore (S fuel) seen sy pl) all ->
  foretells p g (clock sy) c st ->
  step p c st = Running st' -> clocked (expense g sy) -> Forall is_watched (map g seen) ->
  exists sy' pl' seen', succeeds p g began sy st' sy'
    /\ incl (follow (explore fuel seen') sy' pl') all /\
    clocked (expense g sy') /\ Forall is_watched (map g seen') /\
    (watch = true ->
     Forall is_watched
      (watched (todo (running st)) (operands (running st)) (operands (running st')))).
Proof.
  intros described included told stepped timed old. cbn [explore] in included.
  destruct (is_over sy) eqn:over; [apply (over_finished _ _ c described) in over; congruence|].
  pose proof (branches_sound _ _ _ _ _ _ _ described told stepped)
    as (sy' & member & next)%Exists_exists.
  destruct (planned_member _ _ pl member) as [pl' paired].
  pose proof (known_true _ _ _ _ _ (proj1 next)) as K_true. pose (sights := newly_seen seen sy sy').
  assert (exits : incl ((if is_free sy sy' then [] else [(Ticked, sy')])
                        ++ map (fun s => (Watched s, sy')) sights
                        ++ follow (explore fuel (sights ++ seen)) sy' pl') all).
  { intros e inside. apply included, in_flat_map. exists (sy', pl'). split; [exact paired|].
    destruct pl'; try exact inside. destruct (possible sy'); [|exact K_true].
    apply included, in_flat_map. exists (sy', Absurd). split; [exact paired | now left]. }
  apply incl_app_inv in exits as [tick [sight later]%incl_app_inv].
  assert (now_seen : Forall is_watched (map g (sights ++ seen))).
  { rewrite map_app. apply Forall_app. split; [|exact old]. apply Forall_map, Forall_forall.
    intros s new. exists s, sy'. split; [|now split].
    now apply sight, (in_map (fun s => (Watched s, sy'))). }
  exists sy', pl', (sights ++ seen). repeat (split; [assumption|]).
  split; [|split; [exact now_seen|]].
  - destruct (is_free sy sy') eqn:free.
    + apply andb_prop in free as [time%N.eqb_eq charges%(same_form_sound g)]. unfold expense.
      now rewrite time, charges.
    + right. exists sy'. split; [apply tick; now left | now split].
  - intros watching. apply (incl_Forall (l1 := map g (sights ++ seen))); [|exact now_seen].
    unfold sights, newly_seen. rewrite watching.
    destruct (current_matches _ _ _ _ _ described), (current_matches _ _ _ _ _ (proj1 next)).
    cbn [todo operands tasks stack]. rewrite watched_map. apply incl_map. intros s inside.
    apply in_or_app.
    destruct (existsb (same_sym s) seen) eqn:earlier;
      [right | left; apply filter_In; now rewrite earlier].
    now apply existsb_exists in earlier as (t & listed & ->%same_sym_eq).
Qed.

Theorem explore_covers last c choices : forall fuel seen sy pl st,
  describes p g began sy st -> incl (explore fuel seen sy pl) all -> clocked (expense g sy) ->
  Forall is_watched (map g seen) ->
  runs p choices st last -> foresees g (clock sy) st (choices ++ [c]) ->
  observed last c \/ exists n middle rest, taken (Arrived n) middle /\ runs p rest middle last
    /\ length rest < length choices.
Proof.
  induction choices as [|first choices IH];
    intros [|fuel] seen sy pl st described included timed old ran [told later];
    try (destruct (possible sy); [apply included; now left | apply described]).
  - left. cbn in ran. subst last. split.
    + exists (expense g sy). split; [exact timed | apply described].
    + intros over%(over_finished _ _ _ described). exists sy. split; [|exact described].
      apply included. cbn [explore]. rewrite over. now left.
    + intros st' watching stepped.
      edestruct one_step as (sy' & pl' & seen' & _ & _ & _ & _ & all_seen); eauto.
  - destruct ran as (st' & stepped & ran).
    destruct (one_step _ _ _ _ _ _ _ described included told stepped timed old)
      as (sy' & pl' & seen' & [next ticked] & exits & timed' & old' & _).
    specialize (later _ stepped). rewrite <- ticked in later.
    specialize (IH fuel seen' sy' pl' st' next).
    assert (goes_on : incl (explore fuel seen' sy' pl') all \/ exists a, incl (arrive a sy') all).
    { destruct pl'; cbn [follow] in exits; auto. destruct (Pos.eqb _ _); eauto. }
    destruct goes_on as [further|[a [n there]%(arrive_taken _ _ _ next)]].
    + destruct (IH further timed' old' ran later)
        as [done|(n & middle & rest & there & others & shorter)]; [now left|].
      right. exists n, middle, rest. cbn [length]. auto.
    + right. exists n, st', choices. auto.
Qed.

End Program.
