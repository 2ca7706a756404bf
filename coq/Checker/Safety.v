(** * Safe commands

    A command is safe when every finished run ends in the postcondition, and
    no run, finished or not, passes the limit on the peak. This file has the
    Hoare rules for all commands but loops. *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Peak.
Import ListNotations.
Local Open Scope N_scope.

(** What is left to do on a path: commands, and guards that went one way. *)
Variant task := Do (c : command) | Guard (e : expr) (n : N) (does : bool).

(** [c] in front of [rest], with its blocks opened. *)
Fixpoint tasks (c : command) (rest : list task) : list task :=
  match c with Block cs => fold_right tasks rest cs | _ => Do c :: rest end.

Section Definitions.
Variables (p : program) (a : assignment) (limit : option N).

Record safe (c : command) (post : store -> Prop) (s : store) : Prop := {
  safe_ends : forall s', exec p c s s' -> post s';
  safe_peak : forall t, visits p c s t -> all_fit a limit t }.

Fixpoint all_safe (todo : list task) (post : store -> Prop) (s : store) : Prop :=
  match todo with
  | [] => post s
  | Do c :: rest => safe c (all_safe rest post) s
  | Guard e n does :: rest =>
      (if does then encodes (evaluate s e) n else ~ encodes (evaluate s e) n) ->
      all_safe rest post s
  end.

(** ** The rules of the semantics, read backwards

    Of a [while] they say nothing, since that takes an induction. *)

Definition exec_premises (c : command) (s s' : store) : Prop :=
  match c with
  | Assign x e => s' = update s x (evaluate s e)
  | Call result r only f args =>
      exists self' v,
        allows only (class_of (load s r)) = true /\
        invokes p f (load s r) (map (evaluate s) args) self' v /\
        s' = store_result (store_back s r self') result v
  | Block [] => s' = s
  | Block (c :: cs) => exists s1, exec p c s s1 /\ exec p (Block cs) s1 s'
  | If e yes no =>
      encodes (evaluate s e) 1 /\ exec p yes s s' \/
      encodes (evaluate s e) 0 /\ exec p no s s' \/
      ~ encodes (evaluate s e) 1 /\ ~ encodes (evaluate s e) 0 /\ s' = s
  | Loop x body => repeats p body (size (s x)) s s'
  | While _ _ _ => True
  end.

(** How [c] may pass through [t], other than at its two ends. *)
Definition visits_inside (c : command) (s t : store) : Prop :=
  match c with
  | Assign _ _ | Block [] => False
  | Call _ r only f args =>
      exec p (Call None r only f args) s t \/
      exists m,
        allows only (class_of (load s r)) = true /\
        picks p f (load s r) (map (evaluate s) args) m /\
        visits p (code m) (frame m (load s r) (map (evaluate s) args)) t
  | Block (c :: cs) => visits p c s t \/ exists s1, exec p c s s1 /\ visits p (Block cs) s1 t
  | If e yes no =>
      encodes (evaluate s e) 1 /\ visits p yes s t \/ encodes (evaluate s e) 0 /\ visits p no s t
  | Loop x body => exists n s1, n < size (s x) /\ repeats p body n s s1 /\ visits p body s1 t
  | While _ _ _ => True
  end.

End Definitions.

Arguments safe_ends {p a limit c post s} _ {s'}.
Arguments safe_peak {p a limit c post s} _ {t}.

Lemma exec_inversion p c s s' : exec p c s s' -> exec_premises p c s s'.
Proof. destruct 1; cbn [exec_premises]; eauto. Qed.

Lemma visits_inversion p c s t : visits p c s t -> t = s \/ exec p c s t \/ visits_inside p c s t.
Proof. destruct 1; auto; right; right; cbn [visits_inside]; eauto. Qed.

Section Rules.
Context {p : program} {a : assignment} {limit : option N}.
Local Notation safe := (safe p a limit).
Local Notation all_safe := (all_safe p a limit).
Local Notation all_fit := (all_fit a limit).
Implicit Types post : store -> Prop.

(** ** Consequence *)

Lemma safe_weaken {c post post' s} :
  safe c post s -> (forall s', exec p c s s' -> post s' -> post' s') -> safe c post' s.
Proof. intros [ends peak] weaker. split; auto. Qed.

Lemma all_safe_weaken {todo post post' s} :
  all_safe todo post s -> (forall s', post s' -> post' s') -> all_safe todo post' s.
Proof.
  intros before weaker. revert s before. induction todo as [|[c|e n does] todo IH]; intros s before.
  - now apply weaker.
  - apply (safe_weaken before). intros s1 _. apply IH.
  - intros went. now apply IH, before.
Qed.

Lemma all_safe_app first rest post : forall s,
  all_safe first (all_safe rest post) s -> all_safe (first ++ rest) post s.
Proof.
  induction first as [|[c|e n does] first IH]; intros s before.
  - exact before.
  - apply (safe_weaken before). intros s1 _. apply IH.
  - intros went. now apply IH, before.
Qed.

(** ** One rule for each command *)

Lemma safe_end_fits {c post s s'} : safe c post s -> exec p c s s' -> all_fit s'.
Proof. intros is_safe ran. now apply (safe_peak is_safe), visits_end. Qed.

Lemma safe_by_premises c post s :
  all_fit s ->
  (forall s', exec_premises p c s s' -> post s' /\ all_fit s') ->
  (forall t, visits_inside p c s t -> all_fit t) ->
  safe c post s.
Proof.
  intros first ends inside. split.
  - intros s' ran%exec_inversion. now apply ends.
  - intros t [->|[ran%exec_inversion|visited]]%visits_inversion.
    + exact first.
    + now apply ends.
    + now apply inside.
Qed.

Lemma safe_assign x e post s :
  let s' := update s x (evaluate s e) in
  all_fit s -> all_fit s' -> post s' -> safe (Assign x e) post s.
Proof.
  intros s' first last ended. apply safe_by_premises; [exact first | now intros t -> | easy].
Qed.

(** What has to hold once a call has changed its receiver to [self'] and yielded [v]. *)
Record safe_return result r post (s : store) (self' v : object) : Prop := {
  receiver_fits : all_fit (store_back s r self');
  result_fits : all_fit (store_result (store_back s r self') result v);
  return_post : post (store_result (store_back s r self') result v) }.

Record safe_invocation result r f (vs : list object) post (s : store) : Prop := {
  invocation_returns : forall self' v,
    invokes p f (load s r) vs self' v -> safe_return result r post s self' v;
  invocation_peak : forall m t,
    picks p f (load s r) vs m -> visits p (code m) (frame m (load s r) vs) t -> all_fit t }.

Lemma safe_call result r only f args post s :
  all_fit s ->
  (allows only (class_of (load s r)) = true ->
   safe_invocation result r f (map (evaluate s) args) post s) ->
  safe (Call result r only f args) post s.
Proof.
  intros first invocation. apply safe_by_premises; [exact first | |].
  - intros s' (self' & v & [returns _]%invocation & invoked & ->).
    now destruct (returns self' v invoked).
  - intros t [ran%exec_inversion|(m & [_ peak]%invocation & picked & visited)].
    + destruct ran as (self' & v & [returns _]%invocation & invoked & ->).
      now destruct (returns self' v invoked).
    + now apply peak with m.
Qed.

Lemma safe_skip post s : all_fit s -> post s -> safe (Block []) post s.
Proof. intros first ended. apply safe_by_premises; [exact first | now intros t -> | easy]. Qed.

Lemma safe_sequence c cs post s : safe c (safe (Block cs) post) s -> safe (Block (c :: cs)) post s.
Proof.
  intros [rest_safe peak]. apply safe_by_premises.
  - apply peak, visits_start.
  - intros s' (s1 & later%rest_safe & ran).
    split; [apply (safe_ends later ran) | apply (safe_end_fits later ran)].
  - intros t [visited|(s1 & later%rest_safe & visited)].
    + now apply peak.
    + apply (safe_peak later visited).
Qed.

Lemma safe_tasks {post} : forall c rest s,
  all_fit s -> all_safe (tasks c rest) post s -> safe c (all_safe rest post) s.
Proof.
  fix IH 1. intros [| |cs| | |] rest; try (intros s _ direct; exact direct).
  induction cs as [|c cs IHcs]; intros s first each.
  - now apply safe_skip.
  - pose proof (IH c _ s first each) as head_safe. apply safe_sequence, (safe_weaken head_safe).
    intros s1 ran. apply IHcs, (safe_end_fits head_safe ran).
Qed.

Lemma safe_if e yes no rest post s :
  all_fit s ->
  all_safe (Guard e 1 true :: tasks yes rest) post s ->
  all_safe (Guard e 0 true :: tasks no rest) post s ->
  all_safe (Guard e 1 false :: Guard e 0 false :: rest) post s ->
  safe (If e yes no) (all_safe rest post) s.
Proof.
  intros first on_one on_zero on_other.
  assert (yes_safe : encodes (evaluate s e) 1 -> safe yes (all_safe rest post) s).
  { intros one. now apply safe_tasks, on_one. }
  assert (no_safe : encodes (evaluate s e) 0 -> safe no (all_safe rest post) s).
  { intros zero. now apply safe_tasks, on_zero. }
  apply safe_by_premises; [exact first | |].
  - intros s' [[taken%yes_safe ran]|[[taken%no_safe ran]|(not_one & not_zero & ->)]].
    + split; [apply (safe_ends taken ran) | apply (safe_end_fits taken ran)].
    + split; [apply (safe_ends taken ran) | apply (safe_end_fits taken ran)].
    + split; [now apply on_other | exact first].
  - intros t [[taken%yes_safe visited]|[taken%no_safe visited]]; apply (safe_peak taken visited).
Qed.

End Rules.

Arguments safe_return : clear implicits.
Arguments safe_invocation : clear implicits.
