(** * Weights

    The invariant of a loop says that each weight is within its cap, the value
    that the weight had on entry. In a [loop] a weight may mention the ghost
    [time], the number of rounds still to go: a round starts at [time + 1] and
    must end at [time]. A [while] has no such ghost. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Table Compare Symbolic Reasons Safety Outcomes Sharp.
Import ListNotations.
Local Open Scope N_scope.

Definition check_loop (time : positive) (sum : summary) (entry round rest : plan) : checker := fun cx aim todo st =>
  let a := constants cx in
  let at_time := enter (ghosts st) time in
  let now := at_time (Ghost time) in
  match todo, declare [time] st with
  | Do (Loop x body) :: todo, Some timed =>
      and_then (give_name time (sizeof a (look (slots st) x)) st) (arrives cx sum now entry []) &&&
      and_then (resume a sum (at_time (Make class_Eps [Ghost time])) timed) (arrives cx sum now round (tasks body [])) &&&
      match resume a sum now timed with Some st => follows rest cx aim todo st | None => false end
  | _, _ => false
  end.

Lemma loop_sound time sum entry round rest : sound (check_loop time sum entry round rest).
Proof.
  intros cx aim [|[[| | | |x body|]|] todo] st; try discriminate. unfold check_loop.
  destruct (declare [time] st) as [timed|] eqn:declared; [|discriminate].
  intros [[(st0 & counted & entered)%and_then_true (st1 & began & went)%and_then_true]%both_true
          (st2 & ended & passes)%and_then_true]%both_true trusted bound r s known.
  pose (invariant n := summarised (constants cx) bound sum (update r time (number n)) s).
  assert (timing : forall t n g, stands_for g (ghosts st) r -> value g t = number n ->
                     stands_for g (enter (ghosts st) time t) (update r time (number n))).
  { intros t n g world <-. now apply stands_enter. }
  pose proof (fun n => declare_leads _ _ _ _ [number n] _ _ _ declared eq_refl known) as at_time.
  eapply safe_weaken; [apply (safe_loop _ _ _ invariant)|].
  - intros n t kept. apply kept.
  - destruct (name_leads _ _ (proj1 trusted) _ _ (measure (constants cx) (s x)) _ _ _ _ counted known)
      as (r0 & after & known0 & count).
    + intros g stands%(describes_slots _ _ _ _ _ known). now rewrite denote_sizeof, stands.
    + apply (arrives_safe _ _ _ _ _ _ _ _ _ _ _ entered trusted known0); [|reflexivity].
      intros g world. apply timing; [apply after | apply count]; exact world.
  - intros n t kept. destruct (at_time n) as (r0 & after & known0 & count).
    assert (now : always timed r0 (fun g => g time = number n)) by now intros g [= hit]%count.
    destruct (resume_leads _ _ _ _ _ _ _ (update r time (number (N.succ n))) _ t began known0)
      as (r1 & further & known1 & _); [|exact kept|].
    + intros g world. apply timing; [now apply after|]. cbn. now rewrite number_succ, (now g world).
    + apply (safe_tasks _ _ _ (invariant n) _ []); [apply kept|].
      apply (arrives_safe _ _ _ _ _ _ _ _ _ _ _ went trusted known1); [|apply kept].
      intros g world%further. apply timing; [apply after | apply now]; exact world.
  - intros s' _ [n kept]. eapply (go_on _ _ _ _ _ _ _ _ _ _ passes trusted), (leads_on _ _ _ _ _ _ _ _ _ _ (at_time n)).
    intros r0 after known0 count. eapply (resume_leads _ _ _ _ _ _ _ _ _ _ ended known0); [|exact kept].
    intros g world. apply timing; [now apply after|]. now injection (count g world).
Qed.

Definition Rounds time sum entry round rest : plan := Rule _ (loop_sound time sum entry round rest).

Definition check_while (sum : summary) (entry round rest : plan) : checker := fun cx aim todo st =>
  match todo, resume (constants cx) sum (ghosts st) st with
  | Do (While test e body) :: todo, Some head =>
      arrives cx sum (ghosts st) entry [] st &&&
      arrives cx sum (ghosts st) round (tasks test (Guard e 1 true :: tasks body [])) head &&&
      follows rest cx aim (tasks test (Guard e 1 false :: todo)) head
  | _, _ => false
  end.

Lemma while_sound sum entry round rest : sound (check_while sum entry round rest).
Proof.
  intros cx aim [|[[| | | | |test e body]|] todo] st; try discriminate. unfold check_while.
  destruct (resume _ _ _ _) as [head|] eqn:resumed; [|discriminate].
  intros [[entered went]%both_true passes]%both_true trusted bound r s known.
  pose proof (fun t => resume_leads _ _ _ _ _ _ _ r _ t resumed known (fun _ w => w)) as at_head.
  apply (safe_while _ _ _ (summarised (constants cx) bound sum r s)).
  - intros t kept. apply kept.
  - intros t kept. destruct (at_head t kept) as (r1 & after & known1 & _).
    apply (arrives_safe _ _ _ _ _ _ _ _ _ _ _ went trusted known1 after), kept.
  - intros t kept. exact (go_on _ _ _ _ _ _ _ _ _ _ passes trusted (at_head t kept)).
  - exact (arrives_safe _ _ _ _ _ _ _ _ _ _ _ entered trusted known (fun _ w => w) (fun _ _ => eq_refl)).
Qed.

Definition Repeat sum entry round rest : plan := Rule _ (while_sound sum entry round rest).
