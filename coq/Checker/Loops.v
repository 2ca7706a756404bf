(** * The rules for loops

    The invariant of a loop is a summary. It says that each weight is within
    its entry value. The plan [entry] establishes it, [round] keeps it, and
    [rest] goes on after the loop. *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Compare Checks Symbolic Terms Peak Safety LoopSafety.
From OO Require Import States Derived Contracts Plans Joins.
Import ListNotations.
Local Open Scope N_scope.

(** ** [loop]

    The invariant may mention the symbol [time], the number of rounds still to
    go: a round starts at [time + 1] and must end at [time]. *)

Definition check_loop (time : positive) (sum : summary) (entry round rest : plan) : checker :=
  fun cx exit todo st =>
  let a := constants cx in
  let now := bind (symbols st) time (Symbol time) in
  let earlier := bind (symbols st) time (Make class_Eps [Symbol time]) in
  match todo with
  | Do (Loop x body) :: todo =>
      let? counted := give_name time (sizeof a (look (variables st) x)) st in
      let? timed := declare [time] st in
      let? header := resume a sum earlier timed in
      let? finished := resume a sum now timed in
      arrives cx sum now entry [] counted &&&
      arrives cx sum now round (tasks body []) header &&&
      follows rest cx exit todo finished
  | _ => false
  end.

Lemma loop_sound time sum entry round rest : sound (check_loop time sum entry round rest).
Proof.
  intros cx exit [|[[| | | |x body|]|] todo] st limit s P; try discriminate.
  intros (counted & named & passes)%and_then_true valid [r fixed]%describes_symbols.
  apply and_then_true in passes as (timed & declared & passes).
  apply and_then_true in passes as (header & at_header & passes).
  apply and_then_true in passes as (finished & at_end & passes).
  apply both_true in passes as [[entered kept]%both_true goes_on].
  pose proof (constants_admissible valid) as additive.
  pose proof (fun n => describes_declare_one (number n) fixed declared) as with_time.
  apply safe_loop with (fun n => summarises (constants cx) limit sum (update r time (number n)) s).
  - intros n t. apply summary_fits.
  - (* entry *)
    apply (describes_name additive (measure (constants cx) (s x)) fixed) in named.
    + apply (arrives_safe entered valid named); [|easy].
      intros g [[_ stands] count]. now apply stands_for_bind.
    + intros g holds _. apply (denote_variable x holds).
  - (* one round *)
    intros n t invariant. apply (describes_resume (with_time n)) with (2 := invariant) in at_header.
    + apply (safe_tasks body [] t (describes_fits at_header)).
      apply (arrives_safe kept valid at_header); [|apply invariant].
      intros g [[_ stands] count]. now apply stands_for_bind.
    + intros g [[_ stands] count]. apply (stands_for_bind stands).
      now rewrite number_succ, <- count.
  - (* after the loop *)
    intros n t invariant. apply (describes_resume (with_time n)) with (2 := invariant) in at_end.
    + apply (follows_safe goes_on valid), (describes_weaken at_end). tauto.
    + intros g [[_ stands] count]. now apply stands_for_bind.
Qed.

Definition LoopInvariant time sum entry round rest : plan :=
  Rule _ (loop_sound time sum entry round rest).

(** ** [while], which has no time *)

Definition check_while (sum : summary) (entry round rest : plan) : checker := fun cx exit todo st =>
  match todo with
  | Do (While test e body) :: todo =>
      let? header := resume (constants cx) sum (symbols st) st in
      arrives cx sum (symbols st) entry [] st &&&
      arrives cx sum (symbols st) round (tasks test (Guard e 1 true :: tasks body [])) header &&&
      follows rest cx exit (tasks test (Guard e 1 false :: todo)) header
  | _ => false
  end.

Lemma while_sound sum entry round rest : sound (check_while sum entry round rest).
Proof.
  intros cx exit [|[[| | | | |test e body]|] todo] st limit s P; try discriminate.
  intros (header & resumed & passes)%and_then_true valid [r fixed]%describes_symbols.
  apply both_true in passes as [[entered kept]%both_true goes_on].
  assert (at_header : forall t, summarises (constants cx) limit sum r s t ->
    describes (constants cx) limit header t (fun g => P g /\ stands_for g (symbols st) r)).
  { intros t invariant. now apply (describes_resume fixed resumed invariant). }
  apply safe_while with (summarises (constants cx) limit sum r s).
  - intros t. apply summary_fits.
  - (* entry *) now apply (arrives_safe entered valid fixed).
  - (* one round *) intros t invariant.
    apply (arrives_safe kept valid (at_header t invariant)); [tauto | apply invariant].
  - (* the last test *) intros t invariant.
    apply (follows_safe_forgetting goes_on valid (at_header t invariant)).
Qed.

Definition WhileInvariant sum entry round rest : plan := Rule _ (while_sound sum entry round rest).
