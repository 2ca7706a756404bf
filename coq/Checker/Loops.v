(** * Weights

    The invariant of a loop says that each weight is within its cap, the value
    that the weight had on entry. In a [loop] a weight may mention the ghost
    [time], the number of rounds still to go: a round starts at [time + 1] and
    must end at [time]. A [while] has no such ghost. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Safety Outcomes Sharp.
Import ListNotations.
Local Open Scope N_scope.

Definition check_loop (time : positive) (sum : summary) (entry round rest : plan)
  : checker := fun cx aim todo st =>
  let a := constants cx in
  let at_time := enter (ghosts st) time in
  let now := at_time (Ghost time) in
  match todo, declare [time] st with
  | Do (Loop x body) :: todo, Some timed =>
      and_then (give_name time (sizeof a (look (slots st) x)) st) (arrives cx sum now entry []) &&&
      and_then (resume a sum (at_time (Make class_Eps [Ghost time])) timed)
        (arrives cx sum now round (tasks body [])) &&&
      match resume a sum now timed with Some st => follows rest cx aim todo st | None => false end
  | _, _ => false
  end.

Lemma with_time time b r t n g :
  stands_for g b r -> value g t = number n -> stands_for g (enter b time t) (update r time (number n)).
Proof. intros world []. exact (stands_enter _ _ _ _ _ world). Qed.

(** The state between two rounds, in which [t] stands for the [m] rounds to go. *)
Lemma between_rounds a bound time sum t m n st timed st' r s s' :
  declare [time] st = Some timed -> resume a sum (enter (ghosts st) time t) timed = Some st' ->
  describes a bound st r s -> summarised a bound sum (update r time (number m)) s s' ->
  (forall g, g time = number n -> value g t = number m) ->
  leads a bound st r st' s' (fun g => g time = number n).
Proof.
  intros declared resumed known kept rounds.
  apply (leads_on _ _ _ _ _ _ _ _ _ _ (declare_leads _ _ _ _ [number n] _ _ _ declared eq_refl known)).
  intros r0 after known0 count. pose proof (fun g world => f_equal (hd eps) (count g world)) as now.
  exact (leads_weaken _ _ _ _ _ _ _ _ (resume_leads _ _ _ _ _ _ _ _ _ _ resumed known0
           (fun g world => with_time time _ _ _ _ g (after g world) (rounds g (now g world))) kept)
             (fun g world _ => now g world)).
Qed.

Lemma loop_sound time sum entry round rest : sound (check_loop time sum entry round rest).
Proof.
  intros cx aim [|[[| | | |x body|]|] todo] st; try exact untrue.
  intros passes trusted bound r s known. revert passes. refine (after_first _). intros timed declared.
  pose (invariant n := summarised (constants cx) bound sum (update r time (number n)) s).
  refine (after_both (after_both _)). refine (after_first _). intros st0 counted entered.
  refine (after_first _). intros st1 began went. refine (after_first _). intros st2 ended passes.
  refine (safe_weaken _ _ _ _ _ _ _ (safe_loop _ _ _ invariant x body s (fun n t kept =>
    proj1 (proj2 kept)) _ _) _).
  - refine (with_world (name_leads _ _ (proj1 trusted) _ _ (measure (constants cx) (s x)) _ _ _ _ counted known
              (fun g w => eq_trans (denote_sizeof _ _ _) (f_equal _ (describes_slots _ _ _ _ _ known g w x))))
                _).
    intros r0 after known0 count. exact (arrives_safe _ _ _ _ _ _ _ _ _ _ _ entered trusted known0
      (fun g w => with_time time _ _ (Ghost time) _ g (after g w) (count g w)) (fun _ _ => eq_refl)).
  - intros n t kept. refine (with_world (between_rounds _ _ _ _ _ _ n _ _ _ _ _ _ declared began known kept
      (fun g now => eq_trans (f_equal (fun v => Object class_Eps [v]) now) (eq_sym (number_succ n)))) _).
    intros r1 after known1 now. exact (safe_tasks _ _ _ (invariant n) _ [] _ (proj1 (proj2 kept))
      (arrives_safe _ _ _ _ _ _ _ _ _ _ _ went trusted known1
         (fun g w => with_time time _ _ (Ghost time) n g (after g w) (now g w)) (proj2 (proj2 kept)))).
  - intros s' _ [n kept]. exact (go_on _ _ _ _ _ _ _ _ _ _ passes trusted
      (between_rounds _ _ _ _ _ _ n _ _ _ _ _ _ declared ended known kept (fun g now => now))).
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
