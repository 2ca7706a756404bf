(** * Weights

    The invariant of a loop says that each weight is within its cap, the value
    that the weight had on entry. In a [loop] a weight may mention the ghost
    [time], the number of rounds still to go: a round starts at [time + 1] and
    must end at [time]. A [while] has no such ghost. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Safety Outcomes Sharp.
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
  intros cx aim [|[[| | | |x body|]|] todo] st; try exact untrue. unfold check_loop.
  destruct (declare [time] st) as [timed|] eqn:declared; [|failed].
  intros [[entering going]%both_true leaving]%both_true trusted bound r s known.
  pose (invariant n := summarised (constants cx) bound sum (update r time (number n)) s).
  assert (timing : forall t n g, stands_for g (ghosts st) r -> value g t = number n ->
                     stands_for g (enter (ghosts st) time t) (update r time (number n))).
  { intros t n g world []. exact (stands_enter _ _ _ _ _ world). }
  pose proof (fun n => declare_leads _ _ _ _ [number n] _ _ _ declared eq_refl known) as at_time.
  refine (safe_weaken _ _ _ _ _ _ _ (safe_loop _ _ _ invariant x body s (fun n t kept => proj1 (proj2 kept)) _ _) _).
  - destruct (and_then_true _ _ entering) as (st0 & counted & entered).
    destruct (name_leads _ _ (proj1 trusted) _ _ (measure (constants cx) (s x)) _ _ _ _ counted known)
      as (r0 & after & known0 & count).
    + intros g world. exact (eq_trans (denote_sizeof _ _ _) (f_equal _ (describes_slots _ _ _ _ _ known g world x))).
    + exact (arrives_safe _ _ _ _ _ _ _ _ _ _ _ entered trusted known0
               (fun g world => timing (Ghost time) _ g (after g world) (count g world)) (fun _ _ => eq_refl)).
  - intros n t kept. destruct (and_then_true _ _ going) as (st1 & began & went).
    destruct (at_time n) as (r0 & after & known0 & count).
    pose proof (fun g world => proj1 (cons_eq (count g world))) as now.
    destruct (resume_leads _ _ _ _ _ _ _ (update r time (number (N.succ n))) _ t began known0)
      as (r1 & further & known1 & _); [|exact kept|].
    + intros g world. apply (timing _ _ g (after g world)).
      exact (eq_trans (f_equal (fun v => Object class_Eps [v]) (now g world)) (eq_sym (number_succ n))).
    + refine (safe_tasks _ _ _ (invariant n) _ [] _ (proj1 (proj2 kept))
                (arrives_safe _ _ _ _ _ _ _ _ _ _ _ went trusted known1 _ (proj2 (proj2 kept)))).
      intros g world. exact (timing (Ghost time) n g (after g (further g world)) (now g (further g world))).
  - intros s' _ [n kept]. destruct (and_then_true _ _ leaving) as (st2 & ended & passes).
    apply (go_on _ _ _ _ _ _ _ _ _ (fun _ => True) passes trusted), (leads_on _ _ _ _ _ _ _ _ _ _ (at_time n)).
    intros r0 after known0 count. refine (resume_leads _ _ _ _ _ _ _ _ _ _ ended known0 _ kept).
    intros g world. exact (timing (Ghost time) n g (after g world) (proj1 (cons_eq (count g world)))).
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
  intros cx aim [|[[| | | | |test e body]|] todo] st; try exact untrue. unfold check_while.
  destruct (resume _ _ _ _) as [head|] eqn:resumed; [|failed].
  intros [[entered went]%both_true passes]%both_true trusted bound r s known.
  pose proof (fun t => resume_leads _ _ _ _ _ _ _ r _ t resumed known (fun _ w => w)) as at_head.
  refine (safe_while _ _ _ (summarised (constants cx) bound sum r s) test e body todo _ _ _ _ s _).
  - intros t kept. exact (proj1 (proj2 kept)).
  - intros t kept. destruct (at_head t kept) as (r1 & after & known1 & _).
    exact (arrives_safe _ _ _ _ _ _ _ _ _ _ _ went trusted known1 after (proj2 (proj2 kept))).
  - intros t kept. exact (go_on _ _ _ _ _ _ _ _ _ _ passes trusted (at_head t kept)).
  - exact (arrives_safe _ _ _ _ _ _ _ _ _ _ _ entered trusted known (fun _ w => w) (fun _ _ => eq_refl)).
Qed.

Definition Repeat sum entry round rest : plan := Rule _ (while_sound sum entry round rest).
