(** * What it means for commands to be safe

    They are safe when every finished run ends well and, where a bound on the
    peak is claimed, no run ever passes it. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure.
Import ListNotations.
Local Open Scope N_scope.

(** What is left to do on a path: commands, and guards that went one way. *)
Inductive task := Do (c : command) | Guard (e : expr) (n : N) (spelt : bool).

Fixpoint tasks (c : command) (rest : list task) : list task :=
  match c with Block cs => fold_right tasks rest cs | _ => Do c :: rest end.

Definition receiver_vars (r : receiver) : list var := match r with Held x => [x] | This _ xs => xs end.

(** The command changes only variables that [free] accepts. *)
Fixpoint changes_only (free : var -> bool) (c : command) : bool :=
  match c with
  | Assign x _ => free x
  | Call result r _ _ _ =>
      forallb free (match result with Some x => x :: receiver_vars r | None => receiver_vars r end)
  | Block cs => forallb (changes_only free) cs
  | If _ c d | While c _ d => changes_only free c && changes_only free d
  | Loop _ c => changes_only free c
  end.

Definition task_changes_only (free : var -> bool) (t : task) : bool :=
  match t with Do c => changes_only free c | Guard _ _ _ => true end.

Scheme exec_induction := Minimality for exec Sort Prop
  with repeats_induction := Minimality for repeats Sort Prop.

Lemma update_all_outside free x : free x = false -> forall xs s vs,
  forallb free xs = true -> update_all s xs vs x = s x.
Proof.
  intros fixed. induction xs as [|y xs IH]; intros s vs; [reflexivity|]. intros [first rest]%andb_prop.
  cbn [update_all]. rewrite (IH _ _ rest). unfold update. destruct (Pos.eqb_spec x y); congruence.
Qed.

Lemma exec_outside p free x : free x = false ->
  forall c s s', exec p c s s' -> changes_only free c = true -> s' x = s x.
Proof.
  intros fixed. pose proof (update_all_outside free x fixed) as all.
  assert (one : forall y s v, free y = true -> update s y v x = s x).
  { intros y s v allowed. apply (all [y] s [v]). cbn. now rewrite allowed. }
  apply (exec_induction p (fun c s s' => changes_only free c = true -> s' x = s x)
                          (fun c _ s s' => changes_only free c = true -> s' x = s x));
    cbn [changes_only forallb]; auto.
  - intros result r _ _ _ s self' v _ _ allowed.
    assert (back : forallb free (receiver_vars r) = true -> store_back s r self' x = s x).
    { destruct r as [y|]; [apply (all [y] s [self']) | apply all]. }
    destruct result; [apply andb_prop in allowed as [first rest]; cbn; rewrite one|]; auto.
  - intros c cs s s1 s2 _ IH1 _ IH2 [<-%IH1 <-%IH2]%andb_prop. reflexivity.
  - now intros e yes no s s' _ _ IH [<-%IH _]%andb_prop.
  - now intros e yes no s s' _ _ IH [_ <-%IH]%andb_prop.
  - now intros test e body s s1 _ IH _ [<-%IH _]%andb_prop.
  - intros test e body s s1 s2 s3 _ IH1 _ _ IH2 _ IH3 both. rewrite (IH3 both).
    now apply andb_prop in both as [<-%IH1 <-%IH2].
  - intros c n s s1 s2 _ IH1 _ IH2 allowed. now rewrite IH2, IH1.
Qed.

Section Safety.
Variables (p : program) (a : assignment) (bound : option N).

Definition low (s : store) : Prop := forall k x, bound = Some k -> measure a (s x) <= k.

Definition safe (c : command) (post : store -> Prop) (s : store) : Prop :=
  (forall s', exec p c s s' -> post s') /\ (forall t, visits p c s t -> low t).

Fixpoint all_safe (todo : list task) (post : store -> Prop) (s : store) : Prop :=
  match todo with
  | [] => post s
  | Do c :: rest => safe c (all_safe rest post) s
  | Guard e n spelt :: rest =>
      (if spelt then encodes (evaluate s e) n else ~ encodes (evaluate s e) n) -> all_safe rest post s
  end.

Lemma safe_weaken c (post post' : store -> Prop) s :
  safe c post s -> (forall s', exec p c s s' -> post s' -> post' s') -> safe c post' s.
Proof. intros [ends peak] weaker. split; auto. Qed.

Lemma all_safe_frame free (post post' : store -> Prop) todo : forall s,
  forallb (task_changes_only free) todo = true -> all_safe todo post s ->
  (forall s', post s' -> (forall x, free x = false -> s' x = s x) -> post' s') -> all_safe todo post' s.
Proof.
  induction todo as [|[c|] todo IH]; cbn; auto. intros s [first rest]%andb_prop before weaker.
  apply (safe_weaken _ _ _ _ before). intros s1 ran later. apply (IH _ rest later).
  intros s' ended same. apply weaker; [exact ended|]. intros x fixed.
  rewrite (same x fixed). exact (exec_outside _ _ _ fixed _ _ _ ran first).
Qed.

Lemma all_safe_weaken (post post' : store -> Prop) todo : (forall s, post s -> post' s) ->
  forall s, all_safe todo post s -> all_safe todo post' s.
Proof. intros weaker. induction todo as [|[c|] todo IH]; cbn; eauto using safe_weaken. Qed.

Lemma all_safe_app post first rest : forall s,
  all_safe first (all_safe rest post) s -> all_safe (first ++ rest) post s.
Proof. induction first as [|[c|] first IH]; cbn; eauto using safe_weaken. Qed.

Lemma safe_low c post s : safe c post s -> safe c (fun s' => post s' /\ low s') s.
Proof. intros [ends peak]. split; auto using visits_end. Qed.

(** To show a command safe, the stores at its two ends come with the postcondition. *)
Lemma safe_tasks post : forall c rest s, low s -> all_safe (tasks c rest) post s -> safe c (all_safe rest post) s.
Proof.
  fix go 1. intros [| |cs| | |] rest; try (intros s _ direct; exact direct). cbn [tasks].
  induction cs as [|c cs IH]; intros s start all; cbn [fold_right] in all.
  - split; [now inversion 1; subst|]. inversion 1 as [|? ? ? ran| | | | | | | | | |]; [|inversion ran]; now subst.
  - destruct (safe_low _ _ _ (go c _ s start all)) as [ends peak].
    assert (later : forall s1, exec p c s s1 -> safe (Block cs) (all_safe rest post) s1).
    { intros s1 [next still]%ends. exact (IH s1 still next). }
    assert (whole : forall s', exec p (Block (c :: cs)) s s' -> all_safe rest post s' /\ low s').
    { inversion 1; subst. eapply safe_low; eauto. }
    split; [now intros s' []%whole|]. inversion 1; subst; auto; [now apply whole | eapply later; eauto].
Qed.

Lemma safe_if e yes no rest post s : low s ->
  all_safe (Guard e 1 true :: tasks yes rest) post s -> all_safe (Guard e 0 true :: tasks no rest) post s ->
  all_safe (Guard e 1 false :: Guard e 0 false :: rest) post s -> safe (If e yes no) (all_safe rest post) s.
Proof.
  intros start one zero neither.
  pose proof (fun spelt => safe_low _ _ _ (safe_tasks _ _ _ _ start (one spelt))) as first.
  pose proof (fun spelt => safe_low _ _ _ (safe_tasks _ _ _ _ start (zero spelt))) as second.
  assert (whole : forall s', exec p (If e yes no) s s' -> all_safe rest post s' /\ low s').
  { inversion 1; subst; [now apply first | now apply second | split; [now apply neither | exact start]]. }
  split; [now intros s' []%whole|]. inversion 1; subst; auto; [now apply whole | now apply first | now apply second].
Qed.

(** A loop keeps an invariant that counts down the rounds still allowed. *)
Lemma safe_loop (invariant : N -> store -> Prop) x body s :
  (forall n t, invariant n t -> low t) -> invariant (measure a (s x)) s ->
  (forall n t, invariant (N.succ n) t -> safe body (invariant n) t) ->
  safe (Loop x body) (fun s' => exists n, invariant n s') s.
Proof.
  intros lows first round.
  assert (rounds : forall c n t t', repeats p c n t t' -> c = body -> forall m, invariant (n + m) t -> invariant m t').
  { induction 1 as [|c n t t1 t2 ran _ IH]; intros -> m kept; [exact kept|].
    rewrite N.add_succ_l in kept. now apply IH, (round _ _ kept). }
  destruct (N.le_exists_sub _ _ (proj1 (measure_and_size a (s x)))) as (spare & total & _).
  rewrite total, N.add_comm in first.
  assert (whole : forall s', exec p (Loop x body) s s' -> invariant spare s') by (inversion 1; subst; eauto).
  split; [eauto|]. inversion 1 as [| | | | | | | |? ? n ? s1 ? early repeated inside| | |]; subst; eauto.
  destruct (N.lt_exists_pred _ _ early) as (last & count & (more & -> & _)%N.le_exists_sub).
  rewrite count, (N.add_comm more), <- N.add_succ_r, <- N.add_assoc, N.add_succ_l in first.
  exact (proj2 (round _ _ (rounds _ _ _ _ repeated eq_refl _ first)) _ inside).
Qed.

Lemma safe_while (invariant : store -> Prop) test e body rest post :
  (forall t, invariant t -> low t) ->
  (forall t, invariant t -> all_safe (tasks test (Guard e 1 true :: tasks body [])) invariant t) ->
  (forall t, invariant t -> all_safe (tasks test (Guard e 1 false :: rest)) post t) ->
  forall s, invariant s -> safe (While test e body) (all_safe rest post) s.
Proof.
  intros lows round leave.
  assert (inside : forall s s1, invariant s -> exec p test s s1 -> encodes (evaluate s1 e) 1 -> safe body invariant s1).
  { intros s s1 kept ran spelt.
    destruct (proj1 (safe_low _ _ _ (safe_tasks _ _ _ _ (lows _ kept) (round _ kept))) _ ran) as [next still].
    exact (safe_tasks invariant _ [] _ still (next spelt)). }
  pose proof (fun s kept => safe_low _ _ _ (safe_tasks _ _ _ s (lows _ kept) (leave _ kept))) as stop.
  assert (whole : forall c s s', exec p c s s' -> c = While test e body -> invariant s -> all_safe rest post s' /\ low s').
  { induction 1 as [| | | | | | | |? ? ? s s1 ran other|? ? ? s s1 s2 s3 ran _ spelt went _ _ IH];
      try discriminate; intros [= -> -> ->] kept.
    - destruct (proj1 (stop _ kept) _ ran) as [next still]. auto.
    - now apply IH, (inside _ _ kept ran spelt). }
  intros s kept. split; [intros s' ran; now apply (whole _ _ _ ran)|].
  intros t visited. remember (While test e body) as c eqn:shape. revert shape kept.
  induction visited as [|c s s' ran| | | | | | | |? ? ? s t early _|? ? ? s s1 t ran spelt late _|? ? ? s s1 s2 t ran spelt went _ IH];
    try discriminate; [auto | intros shape kept; now apply (whole _ _ _ ran) | ..]; intros [= -> -> ->] kept.
  - now apply (stop _ kept).
  - now apply (inside _ _ kept ran spelt).
  - now apply IH, (inside _ _ kept ran spelt).
Qed.

End Safety.
