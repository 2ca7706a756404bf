(** * Plans: the proofs of the sharp criterion

    A plan walks through a body, path by path. Each of its rules is a small
    checker that comes with its own proof of soundness, so any plan is sound.
    A new rule is a [checker], a lemma that it is [sound], and a [Rule] that
    pairs them; it may stand in any later file. *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Symbolic Safety States Assertions Contracts.

(** What the end of each path has to pass. *)
Definition exit_check := state -> ending -> bool.

Definition checker := context -> exit_check -> list task -> state -> bool.

(** Some state that is true of [s] passes the check, under a valuation of which [P] holds. *)
Variant exits (a : assignment) (limit : option N) (exit : exit_check) (P : valuation -> Prop)
    (s : store) : Prop :=
| exits_by (st : state) (e : ending) (g : valuation)
    (passed : exit st e = true) (holds : satisfies a limit st g s) (known : P g).

Definition safe_to_exit (cx : context) (limit : option N) (exit : exit_check) (todo : list task)
    (P : valuation -> Prop) : store -> Prop :=
  all_safe (subject cx) (constants cx) limit todo (exits (constants cx) limit exit P).

Definition sound (check : checker) : Prop :=
  forall cx exit todo st limit s P,
    check cx exit todo st = true -> valid_context cx -> describes (constants cx) limit st s P ->
    safe_to_exit cx limit exit todo P s.

Record plan := Rule { follows : checker; plan_sound : sound follows }.

Section Following.
Context {rest : plan} {cx : context} {exit : exit_check} {todo : list task} {st : state}.
Hypothesis passes : follows rest cx exit todo st = true.
Hypothesis valid : valid_context cx.

Lemma follows_safe {limit s P} :
  describes (constants cx) limit st s P -> safe_to_exit cx limit exit todo P s.
Proof. now apply (plan_sound rest). Qed.

(** The same, forgetting what a rule had to know beside [P]. *)
Lemma follows_safe_forgetting {limit s} {P Q : valuation -> Prop} :
  describes (constants cx) limit st s (fun g => P g /\ Q g) -> safe_to_exit cx limit exit todo P s.
Proof. intros described. apply follows_safe, (describes_weaken described). tauto. Qed.

End Following.
