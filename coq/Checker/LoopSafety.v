(** * The Hoare rules for [loop] and [while] *)

From Coq Require Import List NArith Lia.
From OO Require Import Classic Measure Peak Safety.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

(** ** The runs of a [while], given an invariant of its rounds *)

Section WhileRuns.
Context {p : program} {test body : command} {e : expr} {invariant : store -> Prop}.
Hypothesis round : forall s s1 s2,
  invariant s -> exec p test s s1 -> encodes (evaluate s1 e) 1 -> exec p body s1 s2 -> invariant s2.

(** A finished run ends with a test that fails. *)
Lemma exec_while s s' :
  exec p (While test e body) s s' -> invariant s ->
  exists u, invariant u /\ exec p test u s' /\ ~ encodes (evaluate s' e) 1.
Proof.
  remember (While test e body) as c eqn:is_while. intros ran.
  induction ran as [| | | | | | | |test' e' body' s s1 tested _ failed
                   |test' e' body' s s1 s2 s3 tested _ passed went _ _ IH];
    try discriminate; injection is_while as -> -> ->; intros kept.
  - now exists s.
  - apply IH; [reflexivity | now apply round with s s1].
Qed.

(** Each store on the way belongs to the test or to the body of some round. *)
Lemma visits_while s t :
  visits p (While test e body) s t -> invariant s ->
  exists u, invariant u /\
    (visits p test u t \/
     exists u1, exec p test u u1 /\ encodes (evaluate u1 e) 1 /\ visits p body u1 t).
Proof.
  remember (While test e body) as c eqn:is_while. intros visited.
  induction visited as [c s|c s s' ran| | | | | | | |test' e' body' s t in_test _
                       |test' e' body' s s1 t tested passed in_body _
                       |test' e' body' s s1 s2 t tested passed went _ IH];
    try discriminate; intros kept.
  - exists s. auto using visits_start.
  - subst c. destruct (exec_while s s' ran kept) as (u & last & tested & _).
    exists u. auto using visits_end.
  - injection is_while as -> -> ->. exists s. auto.
  - injection is_while as -> -> ->. exists s. eauto 6.
  - injection is_while as -> -> ->. apply IH; [reflexivity | now apply round with s s1].
Qed.

End WhileRuns.

Section Rules.
Context {p : program} {a : assignment} {limit : option N}.
Local Notation safe := (safe p a limit).
Local Notation all_safe := (all_safe p a limit).
Local Notation all_fit := (all_fit a limit).

Lemma safe_while (invariant : store -> Prop) test e body rest post s :
  (forall t, invariant t -> all_fit t) ->
  invariant s ->
  (forall t, invariant t -> all_safe (tasks test (Guard e 1 true :: tasks body [])) invariant t) ->
  (forall t, invariant t -> all_safe (tasks test (Guard e 1 false :: rest)) post t) ->
  safe (While test e body) (all_safe rest post) s.
Proof.
  intros fit first round leave.
  assert (test_safe : forall t,
    invariant t -> safe test (all_safe (Guard e 1 false :: rest) post) t).
  { intros t kept. apply safe_tasks; auto. }
  assert (body_safe : forall t t1,
    invariant t -> exec p test t t1 -> encodes (evaluate t1 e) 1 -> safe body invariant t1).
  { intros t t1 kept tested passed.
    pose proof (safe_tasks test _ t (fit t kept) (round t kept)) as entering.
    apply (safe_tasks body [] t1 (safe_end_fits entering tested)).
    apply (safe_ends entering tested), passed. }
  assert (step : forall t t1 t2,
    invariant t -> exec p test t t1 -> encodes (evaluate t1 e) 1 -> exec p body t1 t2 ->
    invariant t2).
  { intros t t1 t2 kept tested passed. apply (body_safe t t1 kept tested passed). }
  split.
  - intros s' ran. destruct (exec_while step s s' ran first) as (u & kept & tested & failed).
    apply (safe_ends (test_safe u kept) tested), failed.
  - intros t visited.
    destruct (visits_while step s t visited first)
      as (u & kept & [in_test|(u1 & tested & passed & in_body)]).
    + apply (safe_peak (test_safe u kept) in_test).
    + apply (safe_peak (body_safe u u1 kept tested passed) in_body).
Qed.

(** ** A [loop], whose invariant counts down the rounds still allowed *)

Lemma repeats_invariant {invariant : N -> store -> Prop} {body n s s'} m :
  (forall k t, invariant (N.succ k) t -> safe body (invariant k) t) ->
  repeats p body n s s' -> invariant (n + m) s -> invariant m s'.
Proof.
  intros round repeated.
  induction repeated as [c s|c n s s1 s2 ran _ IH]; intros kept; [exact kept|].
  rewrite N.add_succ_l in kept. apply (IH round), (safe_ends (round _ _ kept) ran).
Qed.

(** The count starts at the measure of the counter, which may be above its size. *)
Lemma safe_loop (invariant : N -> store -> Prop) x body (post : store -> Prop) s :
  (forall n t, invariant n t -> all_fit t) ->
  invariant (measure a (s x)) s ->
  (forall n t, invariant (N.succ n) t -> safe body (invariant n) t) ->
  (forall n t, invariant n t -> post t) ->
  safe (Loop x body) post s.
Proof.
  intros fit first round leave. destruct (measure_and_size a (s x)) as [enough _].
  apply safe_by_premises.
  - apply (fit _ _ first).
  - intros s' repeated. apply (repeats_invariant (measure a (s x) - size (s x)) round) in repeated.
    + eauto.
    + now rewrite N.add_comm, N.sub_add.
  - intros t (n & s1 & early & repeated & visited). set (left := measure a (s x) - n - 1).
    apply (repeats_invariant (N.succ left) round) in repeated.
    + apply (safe_peak (round _ _ repeated) visited).
    + now replace (n + N.succ left) with (measure a (s x)) by lia.
Qed.

End Rules.
