(** * Actions that may fail, and how they compose

    The interpreter and the check of a refutation both turn a command into an
    action on some state of their own, and prove that it simulates [exec]. *)

From Coq Require Import List NArith.
From OO Require Import Classic.
Import ListNotations.
Local Open Scope N_scope.

Notation "'let?' x := a 'in' b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, a at level 200, b at level 200, only parsing).

Definition action (State : Type) := State -> option State.

Fixpoint in_turn {State} (run : command -> action State) (cs : list command) (t : State)
  : option State :=
  match cs with
  | [] => Some t
  | c :: cs => let? t1 := run c t in in_turn run cs t1
  end.

Definition times {State} (n : N) (round : action State) : action State :=
  fun t => N.iter n (fun so_far => let? t1 := so_far in round t1) (Some t).

Lemma iterate_succ {A} n (f : A -> A) x : N.iter (N.succ n) f x = f (N.iter n f x).
Proof. destruct n as [|n]; [reflexivity | apply Pos.iter_succ]. Qed.

(** ** Rounds *)

(** [rounds R s n s']: [n] steps of [R] lead from [s] to [s']. *)
Inductive rounds (R : store -> store -> Prop) (s : store) : N -> store -> Prop :=
| no_round : rounds R s 0 s
| last_round n s1 s2 (earlier : rounds R s n s1) (last : R s1 s2) : rounds R s (N.succ n) s2.

Lemma repeats_last {p c n s s1 s2} :
  repeats p c n s s1 -> exec p c s1 s2 -> repeats p c (N.succ n) s s2.
Proof.
  intros earlier last. induction earlier as [c s|c n s s' s1 first _ IH].
  - apply repeats_more with s2; [exact last | apply repeats_zero].
  - apply repeats_more with s'; [exact first | apply IH, last].
Qed.

Lemma rounds_repeats {p c n s s'} : rounds (exec p c) s n s' -> repeats p c n s s'.
Proof.
  intros all. induction all as [|n s1 s2 _ IH last].
  - apply repeats_zero.
  - exact (repeats_last IH last).
Qed.

(** ** Simulation *)

Section Simulation.
Context {State : Type} (related : State -> store -> Prop).

(** Where the action gets through, [R] leads from a related store to a related store. *)
Definition simulates (R : store -> store -> Prop) (a : action State) : Prop :=
  forall t t' s, a t = Some t' -> related t s -> exists s', R s s' /\ related t' s'.

Lemma in_turn_sound p run cs :
  (forall c, simulates (exec p c) (run c)) -> simulates (exec p (Block cs)) (in_turn run cs).
Proof.
  intros run_sound. induction cs as [|c cs IH]; intros t t' s ran same; cbn [in_turn] in ran.
  - injection ran as <-. exists s. split; [apply exec_skip | exact same].
  - destruct (run c t) as [t1|] eqn:ran_first; [|discriminate].
    destruct (run_sound c t t1 s ran_first same) as (s1 & first & same1).
    destruct (IH t1 t' s1 ran same1) as (s2 & rest & same2).
    exists s2. split; [now apply exec_block with s1 | exact same2].
Qed.

Lemma times_sound {R round} n :
  simulates R round -> simulates (fun s => rounds R s n) (times n round).
Proof.
  intros round_sound. unfold times.
  induction n as [|n IH] using N.peano_ind; intros t t' s ran same.
  - injection ran as <-. exists s. split; [apply no_round | exact same].
  - rewrite iterate_succ in ran. destruct (N.iter n _ _) as [t1|] eqn:ran_earlier; [|discriminate].
    destruct (IH t t1 s ran_earlier same) as (s1 & earlier & same1).
    destruct (round_sound t1 t' s1 ran same1) as (s2 & last & same2).
    exists s2. split; [now apply last_round with s1 | exact same2].
Qed.

End Simulation.

(** ** Recursion up to [2 ^ n] deep, without a large [nat] *)

Fixpoint deep {A B} (n : nat) (level : (A -> B) -> A -> B) (inner : A -> B) (a : A) : B :=
  match n with
  | O => level inner a
  | S n => deep n level (deep n level inner) a
  end.

Lemma deep_induction {A B} (P : A -> B -> Prop) level :
  (forall inner, (forall a, P a (inner a)) -> forall a, P a (level inner a)) ->
  forall n inner, (forall a, P a (inner a)) -> forall a, P a (deep n level inner a).
Proof.
  intros level_keeps n. induction n as [|n IH]; intros inner holds; cbn [deep].
  - apply level_keeps, holds.
  - apply IH, IH, holds.
Qed.
