(** * Running a program on shapes

    If the run gets through, then the program finishes from every store that
    fits the shapes, and ends in one that fits the result. Each kind of
    command has one function and one lemma. *)

From Coq Require Import List NArith Bool.
From OO Require Import Classic Actions Spelling Descriptions.
From OO Require Import RefutationForms RefutationShapes RefutationKnowledge RefutationLoops.
Import ListNotations.
Local Open Scope N_scope.

(** What the guard spells, if the shapes tell. *)
Definition known_truth (t : knowledge) (e : expr) : option (option bool) :=
  shape_truth (describe shapes t e).

Lemma known_truth_sound {period counters env t s e truth} :
  known_truth t e = Some truth -> sensible period env -> knows counters env t s ->
  truth_of (evaluate s e) = truth.
Proof.
  intros told fine known.
  exact (shape_truth_sound fine told (describe_sound (shapes_faithful fine) known e)).
Qed.

(** [inner] runs a part of the command, or the body of a method. *)
Section Level.
Variables (p : program) (period : N) (inner : command -> action shape_state).
Local Notation checks c := (shape_sound period (exec p c)).
Hypothesis inner_sound : forall c, checks c (inner c).

Lemma inner_runs {c counters env now later s} :
  inner c now = Some later -> sensible period env -> state_knows counters env now s ->
  exists s', exec p c s s' /\ state_knows counters env later s'.
Proof. intros ran fine. now apply inner_sound. Qed.

(** ** Assignments, calls and blocks *)

Definition shape_assign x e : action shape_state :=
  fun '(t, hints) => Some (assigned shapes t x e, hints).

Lemma shape_assign_sound x e : checks (Assign x e) (shape_assign x e).
Proof.
  intros counters env fine [t hints] later s [= <-] known.
  now apply (assigned_sound (shapes_faithful fine)).
Qed.

Definition shape_call result r only f args : action shape_state := fun '(t, hints) =>
  match call_builtin shapes p result r only f args t with
  | Some t' => Some (t', hints)
  | None =>
      let? (m, inside) := enter_method shapes p r only f args t in
      let? (t1, hints) := inner (code m) (inside, hints) in
      Some (leave_method shapes result r m t t1, hints)
  end.

Lemma shape_call_sound result r only f args :
  checks (Call result r only f args) (shape_call result r only f args).
Proof.
  intros counters env fine [t hints] later s ran known. cbn [shape_call] in ran.
  pose proof (shapes_faithful (counters := counters) fine) as ok.
  destruct (call_builtin _ _ _ _ _ _ _ t) as [t1|] eqn:built_in.
  - injection ran as <-. now apply (call_builtin_sound ok) with t.
  - destruct (enter_method _ _ _ _ _ _ t) as [[m inside]|] eqn:enters; [|discriminate].
    destruct (inner (code m) _) as [[t1 hints1]|] eqn:ran_body; [|discriminate].
    injection ran as <-. pose proof (enter_method_sound ok enters known) as entry.
    destruct (inner_runs ran_body fine (entered_frame entry)) as (s1 & body & known1).
    exact (leave_method_sound ok result entry known body known1).
Qed.

Definition shape_block (cs : list command) : action shape_state := in_turn inner cs.

Lemma shape_block_sound cs : checks (Block cs) (shape_block cs).
Proof. intros counters env fine. apply in_turn_sound. intros c. now apply inner_sound. Qed.

(** ** [if] *)

Definition includes (wide t : knowledge) : bool := covers_all symbol_one (fun f => f) wide t.

Lemma includes_sound {counters env wide t s} :
  includes wide t = true -> sensible period env -> knows counters env t s ->
  knows counters env wide s.
Proof. intros covered fine known. now apply (covers_all_sound covered fine known). Qed.

(** The hint has to cover both branches, and the case that neither is taken. *)
Definition shape_join (yes no : command) : action shape_state := fun '(t, hints) =>
  match hints with
  | Merged changes :: hints =>
      let wide := assign_each t changes in
      let? (t1, hints) := inner yes (t, hints) in
      let? (t2, hints) := inner no (t, hints) in
      if includes wide t1 && includes wide t2 && includes wide t then Some (wide, hints) else None
  | _ => None
  end.

Lemma shape_join_sound truth yes no : checks (branch_for truth yes no) (shape_join yes no).
Proof.
  intros counters env fine [t [|[| | |changes] hints]] later s ran known;
    cbn [shape_join] in ran; try discriminate.
  destruct (inner yes _) as [[t1 hints1]|] eqn:ran_yes; [|discriminate].
  destruct (inner no _) as [[t2 hints2]|] eqn:ran_no; [|discriminate].
  destruct (_ && _) eqn:covered; [injection ran as <- | discriminate].
  apply andb_prop in covered as [[covers_yes covers_no]%andb_prop covers_neither].
  destruct truth as [[|]|].
  - destruct (inner_runs ran_yes fine known) as (s' & taken & known').
    exists s'. split; [exact taken | exact (includes_sound covers_yes fine known')].
  - destruct (inner_runs ran_no fine known) as (s' & taken & known').
    exists s'. split; [exact taken | exact (includes_sound covers_no fine known')].
  - exists s. split; [apply exec_skip | exact (includes_sound covers_neither fine known)].
Qed.

Definition shape_if e yes no : action shape_state := fun now =>
  match known_truth (fst now) e with
  | Some truth => inner (branch_for truth yes no) now
  | None => shape_join yes no now
  end.

Lemma shape_if_sound e yes no : checks (If e yes no) (shape_if e yes no).
Proof.
  intros counters env fine now later s ran known. unfold shape_if in ran.
  enough (exists s', exec p (branch_for (truth_of (evaluate s e)) yes no) s s' /\
                     state_knows counters env later s') as (s' & taken%exec_branch & known').
  { now exists s'. }
  destruct (known_truth (fst now) e) as [truth|] eqn:told.
  - rewrite (known_truth_sound told fine known). exact (inner_runs ran fine known).
  - now apply shape_join_sound with now.
Qed.

(** ** [loop] *)

Definition shape_loop x body : action shape_state := fun now =>
  loop_rounds period (inner body) (fetch shapes (fst now) x) now.

Lemma shape_loop_sound x body : checks (Loop x body) (shape_loop x body).
Proof.
  intros counters env fine now later s ran known.
  destruct (loop_rounds_sound (inner_sound body) fine (known x) now later s ran known)
    as (s' & all & known').
  exists s'. split; [apply exec_loop, rounds_repeats, all | exact known'].
Qed.

(** ** [while] *)

(** Runs the test, after which the loop must be sure to go on, or sure to stop. *)
Definition shape_test (test : command) (e : expr) (on : bool) : action shape_state := fun now =>
  let? now := inner test now in
  let? truth := known_truth (fst now) e in
  if Bool.eqb (goes_on truth) on then Some now else None.

Lemma shape_test_sound {test e on counters env now later s} :
  shape_test test e on now = Some later -> sensible period env -> state_knows counters env now s ->
  exists s', exec p test s s' /\ state_knows counters env later s' /\
             if on then encodes (evaluate s' e) 1 else ~ encodes (evaluate s' e) 1.
Proof.
  intros ran fine known. unfold shape_test in ran.
  destruct (inner test now) as [now1|] eqn:ran_test; [|discriminate].
  destruct (known_truth (fst now1) e) as [truth|] eqn:told; [|discriminate].
  destruct (eqb_spec (goes_on truth) on) as [<-|_]; [injection ran as <- | discriminate].
  destruct (inner_runs ran_test fine known) as (s1 & tested & known1).
  exists s1. rewrite <- (known_truth_sound told fine known1).
  now destruct (goes_on_spec (evaluate s1 e)).
Qed.

Definition shape_round test e body : action shape_state := fun now =>
  let? now := shape_test test e true now in inner body now.

Variant while_round (test : command) (e : expr) (body : command) (s s2 : store) : Prop :=
  While_round s1 (tested : exec p test s s1) (one : encodes (evaluate s1 e) 1)
    (ran_body : exec p body s1 s2).

Lemma shape_round_sound test e body :
  shape_sound period (while_round test e body) (shape_round test e body).
Proof.
  intros counters env fine now later s ran known. unfold shape_round in ran.
  destruct (shape_test test e true now) as [now1|] eqn:ran_test; [|discriminate].
  destruct (shape_test_sound ran_test fine known) as (s1 & tested & known1 & one).
  destruct (inner_runs ran fine known1) as (s2 & ran_body & known2).
  exists s2. split; [now apply While_round with s1 | exact known2].
Qed.

Lemma exec_while_rounds {test e body n s s1 s2} :
  rounds (while_round test e body) s n s1 ->
  exec p (While test e body) s1 s2 -> exec p (While test e body) s s2.
Proof.
  intros all. induction all as [|n t t2 _ IH [t1 tested one ran_body]]; intros rest; [exact rest|].
  apply IH. now apply exec_while_round with t1 t2.
Qed.

Definition shape_while test e body : action shape_state := fun now =>
  let? now := while_rounds period (shape_round test e body) now in shape_test test e false now.

Lemma shape_while_sound test e body : checks (While test e body) (shape_while test e body).
Proof.
  intros counters env fine now later s ran known. unfold shape_while in ran.
  destruct (while_rounds _ _ now) as [now1|] eqn:ran_rounds; [|discriminate].
  pose proof (while_rounds_sound (shape_round_sound test e body) counters env fine) as rounds_sound.
  destruct (rounds_sound now now1 s ran_rounds known) as (s1 & [n all] & known1).
  destruct (shape_test_sound ran fine known1) as (s2 & tested & known2 & not_one).
  exists s2. split; [|exact known2]. apply (exec_while_rounds all). now apply exec_while_stop.
Qed.

(** ** Any command *)

Definition shape_level (c : command) : action shape_state := fun now =>
  match c with
  | Assign x e => shape_assign x e now
  | Call result r only f args => shape_call result r only f args now
  | Block cs => shape_block cs now
  | If e yes no => shape_if e yes no now
  | Loop x body => shape_loop x body now
  | While test e body => shape_while test e body now
  end.

Lemma shape_level_sound c : checks c (shape_level c).
Proof.
  destruct c.
  - apply shape_assign_sound.
  - apply shape_call_sound.
  - apply shape_block_sound.
  - apply shape_if_sound.
  - apply shape_loop_sound.
  - apply shape_while_sound.
Qed.

End Level.

(** Commands and calls may nest up to [2 ^ depth] deep. *)
Definition shape_command (p : program) (period : N) (depth : nat) : command -> action shape_state :=
  deep depth (shape_level p period) (fun _ _ => None).

Theorem shape_command_sound p period depth c :
  shape_sound period (exec p c) (shape_command p period depth c).
Proof.
  apply (deep_induction (fun c => shape_sound period (exec p c))).
  - apply shape_level_sound.
  - discriminate.
Qed.
