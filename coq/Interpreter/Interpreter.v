(** * The executable interpreter, sound for [exec]

    Each kind of command has one function and one lemma. A certificate runs
    the interpreter on one input, to prove that the program can finish. *)

From Coq Require Import List NArith FMapPositive.
From OO Require Import Semantics Statements Actions Spelling Descriptions Compact WellFormed.
Import ListNotations.
Local Open Scope N_scope.

Local Notation runner := (action (memory compact)).
Local Notation mirrored := (mirrors compacts expands).
Local Notation runs p c := (simulates mirrored (exec p c)).

Definition guard_in (t : memory compact) (e : expr) : option bool :=
  truth_of (outline (describe compacts t e)).

Lemma guard_in_sound {t s} e : mirrored t s -> guard_in t e = truth_of (evaluate s e).
Proof. intros same. rewrite (describe_sound compacts_faithful same e). apply outline_truth. Qed.

(** ** One level of a command

    [inner] runs what lies one level further down: a part of the command, the
    body of a method, or the later rounds of a [while]. *)

Section Level.
Variables (p : program) (inner : command -> runner).
Hypothesis inner_sound : forall c, runs p c (inner c).

Definition run_assign x e : runner := fun t => Some (assigned compacts t x e).

Lemma run_assign_sound x e : runs p (Assign x e) (run_assign x e).
Proof. intros t t' s [= <-] same. now apply (assigned_sound compacts_faithful). Qed.

Definition run_call result r only f args : runner := fun t =>
  match call_builtin compacts p result r only f args t with
  | Some t' => Some t'
  | None =>
      let? (m, inside) := enter_method compacts p r only f args t in
      let? t1 := inner (code m) inside in
      Some (leave_method compacts result r m t t1)
  end.

Lemma run_call_sound result r only f args :
  runs p (Call result r only f args) (run_call result r only f args).
Proof.
  intros t t' s ran same. unfold run_call in ran.
  destruct (call_builtin _ _ _ _ _ _ _ t) as [t1|] eqn:built_in.
  - injection ran as <-. now apply (call_builtin_sound compacts_faithful) with t.
  - destruct (enter_method _ _ _ _ _ _ t) as [[m inside]|] eqn:enters; [|discriminate].
    destruct (inner (code m) inside) as [t1|] eqn:ran_body; [injection ran as <- | discriminate].
    pose proof (enter_method_sound compacts_faithful enters same) as entry.
    destruct (inner_sound _ _ _ _ ran_body (entered_frame entry)) as (s1 & body & same1).
    exact (leave_method_sound compacts_faithful result entry same body same1).
Qed.

Definition run_block (cs : list command) : runner := in_turn inner cs.

Lemma run_block_sound cs : runs p (Block cs) (run_block cs).
Proof. apply in_turn_sound, inner_sound. Qed.

Definition run_if e yes no : runner := fun t => inner (branch_for (guard_in t e) yes no) t.

Lemma run_if_sound e yes no : runs p (If e yes no) (run_if e yes no).
Proof.
  intros t t' s ran same. unfold run_if in ran. rewrite (guard_in_sound e same) in ran.
  destruct (inner_sound _ t t' s ran same) as (s' & taken & same').
  exists s'. split; [now apply exec_branch | exact same'].
Qed.

Definition run_loop x body : runner := fun t =>
  times (compact_size (fetch compacts t x)) (inner body) t.

Lemma run_loop_sound x body : runs p (Loop x body) (run_loop x body).
Proof.
  intros t t' s ran same. unfold run_loop in ran. rewrite <- compact_size_sound, <- (same x) in ran.
  destruct (times_sound _ _ (inner_sound body) t t' s ran same) as (s' & all & same').
  exists s'. split; [apply exec_loop, rounds_repeats, all | exact same'].
Qed.

Definition run_while test e body : runner := fun t =>
  let? t1 := inner test t in
  if goes_on (guard_in t1 e)
  then let? t2 := inner body t1 in inner (While test e body) t2
  else Some t1.

Lemma run_while_sound test e body : runs p (While test e body) (run_while test e body).
Proof.
  intros t t' s ran same. unfold run_while in ran.
  destruct (inner test t) as [t1|] eqn:ran_test; [|discriminate].
  destruct (inner_sound test t t1 s ran_test same) as (s1 & tested & same1).
  rewrite (guard_in_sound e same1) in ran. destruct (goes_on_spec (evaluate s1 e)) as [one|not_one].
  - destruct (inner body t1) as [t2|] eqn:ran_body; [|discriminate].
    destruct (inner_sound body t1 t2 s1 ran_body same1) as (s2 & round & same2).
    destruct (inner_sound _ t2 t' s2 ran same2) as (s3 & later & same3).
    exists s3. split; [now apply exec_while_round with s1 s2 | exact same3].
  - injection ran as <-. exists s1. split; [now apply exec_while_stop | exact same1].
Qed.

Definition run_level (c : command) : runner := fun t =>
  match c with
  | Assign x e => run_assign x e t
  | Call result r only f args => run_call result r only f args t
  | Block cs => run_block cs t
  | If e yes no => run_if e yes no t
  | Loop x body => run_loop x body t
  | While test e body => run_while test e body t
  end.

Lemma run_level_sound c : runs p c (run_level c).
Proof.
  destruct c.
  - apply run_assign_sound.
  - apply run_call_sound.
  - apply run_block_sound.
  - apply run_if_sound.
  - apply run_loop_sound.
  - apply run_while_sound.
Qed.

End Level.

(** Commands, calls and rounds of a [while] may nest up to [2 ^ depth] deep. *)
Definition run_command (p : program) (depth : nat) : command -> runner :=
  deep depth (run_level p) (fun _ _ => None).

Theorem run_command_sound p depth c : runs p c (run_command p depth c).
Proof.
  apply (deep_induction (fun c => runs p c)); [apply run_level_sound | discriminate].
Qed.

(** ** Some run finishes *)

(** An input, in which an attribute that is not listed is [Eps]. *)
Definition listed_input (input : list (var * compact)) : var -> compact :=
  fetch compacts (assign_each (PositiveMap.empty compact) input).

Definition run_on (p : program) (depth : nat) (input : list (var * compact)) :=
  run_command p depth (main p) (starting p (listed_input input)).

Fixpoint buildable (p : program) (v : compact) : bool :=
  match v with
  | Count _ => true
  | Tree c vs => andb (declares p c (length vs)) (forallb (buildable p) vs)
  end.

Lemma buildable_sound p v : buildable p v = true -> well_formed p (expand v).
Proof.
  induction v as [n|c vs IH] using compact_induction.
  - intros _. apply well_formed_unary.
  - now apply well_formed_node.
Qed.

Lemma listed_input_buildable p input x :
  forallb (fun entry => buildable p (snd entry)) input = true ->
  buildable p (listed_input input x) = true.
Proof.
  unfold listed_input, assign_each. induction input as [|[y v] input IH]; cbn [fold_right fst snd].
  - now rewrite fetch_empty.
  - intros [first rest]%andb_prop. rewrite fetch_add. destruct (Pos.eqb x y); [exact first | auto].
Qed.

Definition finishes_on (p : program) (depth : nat) (input : list (var * compact)) : bool :=
  if run_on p depth input then forallb (fun entry => buildable p (snd entry)) input else false.

Theorem finishes_on_sound p depth input : finishes_on p depth input = true -> can_finish p.
Proof.
  unfold finishes_on.
  destruct (run_on p depth input) as [t|] eqn:ran; [intros built | discriminate].
  pose (given x := expand (listed_input input x)).
  assert (same : mirrored (starting p (listed_input input)) (start p given)).
  { now apply (mirrors_starting compacts_faithful). }
  destruct (run_command_sound p depth (main p) _ t _ ran same) as (final & finished & _).
  exists given, final. split; [|exact finished].
  intros x. apply buildable_sound, listed_input_buildable, built.
Qed.
