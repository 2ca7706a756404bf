(** * All paths from one point of a program to the next

    A plan says where each path stops. The result is a list of exits, and every
    run from that point shows up among them. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Watching Measures Forms Knowledge Operators Abstract.
Import ListNotations.
Local Unset Lia Cache.

Inductive arrival := To (node : positive) | Nowhere | Whether (f : form) (natural negative : arrival).

(** [Goto] stops when the clock shows [time]. [Fork] has a plan for each branch of the next step that has several. *)
Inductive plan := Absurd | Goto (time : positive) (a : arrival) | Fork (plans : list plan).
Notation Finish := (Fork []).

Variant ending := Impossible | Ticked | Sighted (s : sym) | Ended | Arrived (node : positive).
Definition exit := (ending * sketch)%type.

Definition learning (f : fact) (sk : sketch) : sketch := let (o, ws, K, now, t) := sk in Sketch o ws (f :: K) now t.

Fixpoint arrive (a : arrival) (sk : sketch) : list exit :=
  match a with
  | To n => [(Arrived n, sk)]
  | Nowhere => [(Impossible, sk)]
  | Whether f a b => arrive a (learning (Nonneg f) sk) ++ arrive b (learning (Nonneg (below f [])) sk)
  end.

Fixpoint with_plans (next : list sketch) (plans : list plan) : list (sketch * plan) :=
  match next with [] => [] | sk :: next => (sk, hd Absurd plans) :: with_plans next (tl plans) end.

Definition planned (next : list sketch) (pl : plan) : list (sketch * plan) :=
  with_plans next match next, pl with [_], _ => [pl] | _, Fork plans => plans | _, _ => [] end.

Definition follow (further : sketch -> plan -> list exit) (sk : sketch) (pl : plan) : list exit :=
  match pl with Goto time a => if Pos.eqb (clock sk) time then arrive a sk else further sk pl | _ => further sk pl end.

Definition is_over (sk : sketch) : bool := match tasks (current sk), waiting sk with [], [] => true | _, _ => false end.

Section Program.
Variables (p : program) (watch : bool).

Definition newly_seen (seen : list sym) (sk sk' : sketch) : list sym :=
  if watch then filter (fun s => negb (existsb (same_sym s) seen)) (watched (tasks (current sk)) (stack (current sk)) (stack (current sk')))
  else [].

Fixpoint explore (fuel : nat) (seen : list sym) (sk : sketch) (pl : plan) : list exit :=
  match fuel with
  | O => [(Impossible, sk)]
  | S fuel =>
      if is_over sk then [(Ended, sk)] else
      flat_map (fun '(sk', pl) =>
        match pl with
        | Absurd => [(Impossible, sk')]
        | _ =>
            let sights := newly_seen seen sk sk' in
            (if N.eqb (ticks sk') (ticks sk) then [] else [(Ticked, sk')]) ++ map (fun s => (Sighted s, sk')) sights
            ++ follow (explore fuel (sights ++ seen)) sk' pl
        end) (planned (branches p sk) pl)
  end.

(** ** The valuation of a path is read off the run in advance *)

Fixpoint runs (choices : list Z) (st last : state) : Prop :=
  match choices with [] => st = last | c :: rest => exists st', step p c st = Running st' /\ runs rest st' last end.

Fixpoint foresees (g : valuation) (now : positive) (st : state) (choices : list Z) : Prop :=
  match choices with
  | [] => True
  | c :: rest => foretells p g now c st /\ forall st', step p c st = Running st' -> foresees g (Pos.succ now) st' rest
  end.

Fixpoint prophecy (now : positive) (st : state) (choices : list Z) (n : positive) (i : nat) : value :=
  match choices with
  | [] => Int 0
  | c :: rest =>
      if Pos.eqb n now then nth i (fst (born p c st) :: snd (born p c st)) (Int 0)
      else match step p c st with Running st' => prophecy (Pos.succ now) st' rest n i | _ => Int 0 end
  end.

Lemma prophecy_foresees g choices : forall now st,
  (forall n i, (now <= n)%positive -> g (Fresh n i) = prophecy now st choices n i) -> foresees g now st choices.
Proof.
  induction choices as [|c rest IH]; intros now st same; [exact I|]. split.
  - split; [|intros i]; unfold made; rewrite same by reflexivity; cbn [prophecy]; now rewrite Pos.eqb_refl.
  - intros st' stepped. apply IH. intros n i later. rewrite same by lia. cbn [prophecy]. rewrite stepped.
    destruct (Pos.eqb_spec n now); [lia | reflexivity].
Qed.

(** [g] is a valuation for a path from a node whose valuation is [h]. *)
Definition continues (h g : valuation) : Prop := forall s, g (rename Slot s) = h s.

Lemma foresight h st choices :
  (forall n i, h (Fresh n i) = h Zero) -> exists g, continues h g /\ foresees g 1 st choices.
Proof.
  intros settled. exists (fun s => match s with Fresh n i => prophecy 1 st choices n i | _ => h s end).
  split; [intros []; cbn; auto | now apply prophecy_foresees].
Qed.

(** ** Every run is covered *)

Variables (g : valuation) (began : N) (all : list exit).
Hypothesis possible : forall sk, In (Impossible, sk) all -> ~ knows p g (known sk).

Definition taken (e : ending) (st : state) : Prop := exists sk, In (e, sk) all /\ describes p g began sk st.
Definition clocked (t : N) : Prop := t = 0%N \/ exists sk, In (Ticked, sk) all /\ knows p g (known sk) /\ ticks sk = t.
Definition sighted (v : value) : Prop := exists s sk, In (Sighted s, sk) all /\ knows p g (known sk) /\ g s = v.

(** The exits account for the state, and for the step from it that chooses [c]. *)
Record observed (st : state) (c : Z) : Prop := {
  time_observed : exists t, clocked t /\ time st = (began + t)%N;
  end_observed : step p c st = Finished -> taken Ended st;
  values_observed : forall st', watch = true -> step p c st = Running st' ->
    Forall sighted (watched (todo (running st)) (operands (running st)) (operands (running st'))) }.

Lemma learning_describes f sk st : is_true p g f -> describes p g began sk st -> describes p g began (learning f sk) st.
Proof. destruct sk. intros fine []. split; try assumption. now constructor. Qed.

Lemma arrive_taken st a : forall sk, describes p g began sk st -> incl (arrive a sk) all -> exists n, taken (Arrived n) st.
Proof.
  induction a as [n| |f a first b second]; intros sk described included.
  - exists n, sk. split; [apply included; now left | exact described].
  - destruct (possible sk); [apply included; now left | apply described].
  - apply incl_app_inv in included as [one two].
    destruct (Z.le_gt_cases 0 (worth g f)); [apply first with (2 := one) | apply second with (2 := two)];
      apply learning_describes; try assumption. cbn [is_true]. compute_worth. lia.
Qed.

Lemma planned_member sk next pl : In sk next -> exists pl', In (sk, pl') (planned next pl).
Proof.
  unfold planned. generalize (match next, pl with [_], _ => [pl] | _, Fork plans => plans | _, _ => [] end).
  induction next as [|first next IH]; [easy|]. intros plans [->|later]; [eexists; now left|].
  destruct (IH (tl plans) later) as [pl' member]. exists pl'. now right.
Qed.

Lemma over_finished sk st c : describes p g began sk st -> is_over sk = true <-> step p c st = Finished.
Proof.
  destruct sk as [o ws], st as [fr cs]. intros [here below _ _]. unfold is_over. cbn in here, below |- *.
  destruct here as [m cl vs [|t rest]], below as [|? [[] r]]; try easy; (split; [easy|]);
    repeat match goal with |- context [match ?x with _ => _ end] => destruct x; try discriminate end.
Qed.

Lemma one_step fuel seen sk pl st c st' :
  describes p g began sk st -> incl (explore (S fuel) seen sk pl) all -> foretells p g (clock sk) c st ->
  step p c st = Running st' -> clocked (ticks sk) -> Forall sighted (map g seen) ->
  exists sk' pl' seen', succeeds p g began sk st' sk' /\ incl (follow (explore fuel seen') sk' pl') all /\
    clocked (ticks sk') /\ Forall sighted (map g seen') /\
    (watch = true -> Forall sighted (watched (todo (running st)) (operands (running st)) (operands (running st')))).
Proof.
  intros described included told stepped timed old. cbn [explore] in included.
  destruct (is_over sk) eqn:over; [apply (over_finished _ _ c described) in over; congruence|].
  pose proof (branches_sound _ _ _ _ _ _ _ described told stepped) as (sk' & member & next)%Exists_exists.
  destruct (planned_member _ _ pl member) as [pl' paired]. pose proof (known_true _ _ _ _ _ (proj1 next)) as K_true.
  pose (sights := newly_seen seen sk sk').
  assert (exits : incl ((if N.eqb (ticks sk') (ticks sk) then [] else [(Ticked, sk')])
                        ++ map (fun s => (Sighted s, sk')) sights ++ follow (explore fuel (sights ++ seen)) sk' pl') all).
  { intros e inside. apply included, in_flat_map. exists (sk', pl'). split; [exact paired|].
    destruct pl'; try exact inside. destruct (possible sk'); [|exact K_true].
    apply included, in_flat_map. exists (sk', Absurd). split; [exact paired | now left]. }
  apply incl_app_inv in exits as [tick [sight later]%incl_app_inv].
  assert (now_seen : Forall sighted (map g (sights ++ seen))).
  { rewrite map_app. apply Forall_app. split; [|exact old]. apply Forall_map, Forall_forall. intros s new.
    exists s, sk'. split; [|now split]. now apply sight, (in_map (fun s => (Sighted s, sk'))). }
  exists sk', pl', (sights ++ seen). repeat (split; [assumption|]). split; [|split; [exact now_seen|]].
  - destruct (N.eqb_spec (ticks sk') (ticks sk)) as [->|_]; [exact timed|]. right. exists sk'. split; [apply tick; now left | now split].
  - intros watching. apply (incl_Forall (l1 := map g (sights ++ seen))); [|exact now_seen].
    unfold sights, newly_seen. rewrite watching.
    destruct (current_matches _ _ _ _ _ described), (current_matches _ _ _ _ _ (proj1 next)).
    cbn [todo operands tasks stack]. rewrite watched_map. apply incl_map. intros s inside. apply in_or_app.
    destruct (existsb (same_sym s) seen) eqn:earlier; [right | left; apply filter_In; now rewrite earlier].
    now apply existsb_exists in earlier as (t & listed & ->%same_sym_eq).
Qed.

Theorem explore_covers last c choices : forall fuel seen sk pl st,
  describes p g began sk st -> incl (explore fuel seen sk pl) all -> clocked (ticks sk) -> Forall sighted (map g seen) ->
  runs choices st last -> foresees g (clock sk) st (choices ++ [c]) ->
  observed last c \/ exists n middle rest, taken (Arrived n) middle /\ runs rest middle last /\ length rest < length choices.
Proof.
  induction choices as [|first choices IH]; intros [|fuel] seen sk pl st described included timed old ran [told later];
    try (destruct (possible sk); [apply included; now left | apply described]).
  - left. cbn in ran. subst last. split.
    + exists (ticks sk). split; [exact timed | apply described].
    + intros over%(over_finished _ _ _ described). exists sk. split; [|exact described].
      apply included. cbn [explore]. rewrite over. now left.
    + intros st' watching stepped.
      edestruct one_step as (sk' & pl' & seen' & _ & _ & _ & _ & all_seen); eauto.
  - destruct ran as (st' & stepped & ran).
    destruct (one_step _ _ _ _ _ _ _ described included told stepped timed old) as (sk' & pl' & seen' & [next ticked] & exits & timed' & old' & _).
    specialize (later _ stepped). rewrite <- ticked in later. specialize (IH fuel seen' sk' pl' st' next).
    assert (goes_on : incl (explore fuel seen' sk' pl') all \/ exists a, incl (arrive a sk') all).
    { destruct pl'; cbn [follow] in exits; auto. destruct (Pos.eqb _ _); eauto. }
    destruct goes_on as [further|[a [n there]%(arrive_taken _ _ _ next)]].
    + destruct (IH further timed' old' ran later) as [done|(n & middle & rest & there & others & shorter)]; [now left|].
      right. exists n, middle, rest. cbn [length]. auto.
    + right. exists n, st', choices. auto.
Qed.

End Program.
