(** * What it means for commands to be safe

    They are safe when every finished run ends well and, where a bound on the
    peak is claimed, no run ever passes it. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure.
Import ListNotations.
Local Open Scope N_scope.

(** What is left to do on a path: commands, and guards that went one way. *)
Variant task := Do (c : command) | Guard (e : expr) (n : N) (spelt : bool).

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
  apply (eq_trans (IH _ _ rest)). unfold update. case (Pos.eqb_spec x y); [intros hit | reflexivity].
  exact (untrue (eq_trans (eq_sym fixed) (eq_trans (f_equal free hit) first))).
Qed.

Lemma exec_outside p free x : free x = false ->
  forall c s s', exec p c s s' -> changes_only free c = true -> s' x = s x.
Proof.
  intros fixed. pose proof (update_all_outside free x fixed) as all.
  pose proof (fun y s v allowed => all [y] s [v] (andb_true_intro (conj allowed eq_refl))) as one.
  refine (exec_induction p (fun c s s' => changes_only free c = true -> s' x = s x)
                           (fun c _ s s' => changes_only free c = true -> s' x = s x) _ _ _ _ _ _ _ _ _ _ _ _).
  - intros y e s. exact (one y s _).
  - intros result r only f args s self' v _ _ allowed.
    assert (back : forallb free (receiver_vars r) = true -> store_back s r self' x = s x).
    { destruct r as [y|c xs]; [exact (all [y] s [self']) | exact (all xs s _)]. }
    destruct result as [y|]; [|exact (back allowed)].
    destruct (andb_prop _ _ allowed) as [first rest]. exact (eq_trans (one y _ v first) (back rest)).
  - reflexivity.
  - intros c cs s s1 s2 _ IH1 _ IH2 [first rest]%andb_prop. exact (eq_trans (IH2 rest) (IH1 first)).
  - intros e yes no s s' _ _ IH both. exact (IH (proj1 (andb_prop _ _ both))).
  - intros e yes no s s' _ _ IH both. exact (IH (proj2 (andb_prop _ _ both))).
  - reflexivity.
  - intros y body s s' _ IH. exact IH.
  - intros test e body s s1 _ IH _ both. exact (IH (proj1 (andb_prop _ _ both))).
  - intros test e body s s1 s2 s3 _ IH1 _ _ IH2 _ IH3 both. destruct (andb_prop _ _ both) as [first second].
    exact (eq_trans (IH3 both) (eq_trans (IH2 second) (IH1 first))).
  - reflexivity.
  - intros c n s s1 s2 _ IH1 _ IH2 allowed. exact (eq_trans (IH2 allowed) (IH1 allowed)).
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
Proof. intros [ends peak] weaker. exact (conj (fun s' ran => weaker s' ran (ends s' ran)) peak). Qed.

Lemma all_safe_frame free (post post' : store -> Prop) todo : forall s,
  forallb (task_changes_only free) todo = true -> all_safe todo post s ->
  (forall s', post s' -> (forall x, free x = false -> s' x = s x) -> post' s') -> all_safe todo post' s.
Proof.
  induction todo as [|[c|] todo IH]; intros s allowed before weaker.
  - exact (weaker s before (fun _ _ => eq_refl)).
  - destruct (andb_prop _ _ allowed) as [first rest].
    apply (safe_weaken _ _ _ _ before). intros s1 ran later. apply (IH _ rest later). intros s' ended same.
    exact (weaker s' ended (fun x fixed => eq_trans (same x fixed) (exec_outside _ _ _ fixed _ _ _ ran first))).
  - intros went. exact (IH s allowed (before went) weaker).
Qed.

Lemma all_safe_weaken (post post' : store -> Prop) todo : (forall s, post s -> post' s) ->
  forall s, all_safe todo post s -> all_safe todo post' s.
Proof.
  intros weaker. induction todo as [|[c|] todo IH]; intros s before;
    [exact (weaker s before) | exact (safe_weaken _ _ _ _ before (fun s' _ => IH s'))
    | exact (fun went => IH s (before went))].
Qed.

Lemma all_safe_app post first rest : forall s,
  all_safe first (all_safe rest post) s -> all_safe (first ++ rest) post s.
Proof.
  induction first as [|[c|] first IH]; intros s before;
    [exact before | exact (safe_weaken _ _ _ _ before (fun s' _ => IH s'))
      | exact (fun went => IH s (before went))].
Qed.

Lemma safe_low c post s : safe c post s -> safe c (fun s' => post s' /\ low s') s.
Proof.
  intros [ends peak]. exact (conj (fun s' ran => conj (ends s' ran) (peak s' (visits_end _ _ _ _ ran))) peak).
Qed.

(** What makes each kind of command but [while] safe, with [post] true of low stores only. *)
Definition safe_inside (c : command) (post : store -> Prop) (s : store) : Prop :=
  match c with
  | Assign x e => post (update s x (evaluate s e))
  | Call result r only f args =>
      let self := load s r in let vs := map (evaluate s) args in
      allows only (class_of self) = true ->
      (forall self' v, invokes p f self vs self' v ->
         low (store_back s r self') /\ post (store_result (store_back s r self') result v)) /\
      (forall m t, picks p f self vs m -> visits p (code m) (frame m self vs) t -> low t)
  | Block [] => post s
  | Block (c :: cs) => safe c (safe (Block cs) post) s
  | If e yes no =>
      let spells := encodes (evaluate s e) in
      (spells 1 -> safe yes post s) /\ (spells 0 -> safe no post s) /\ (~ spells 1 -> ~ spells 0 -> post s)
  | Loop x body =>
      (forall s', repeats p body (size (s x)) s s' -> post s') /\
      (forall n s1 t, n < size (s x) -> repeats p body n s s1 -> visits p body s1 t -> low t)
  | While _ _ _ => False
  end.

Lemma ends_inside post c s s' : exec p c s s' -> safe_inside c post s -> post s'.
Proof.
  intros [| ? ? ? ? ? ? ? ? allowed invoked| |? ? ? ? ? first rest|? ? ? ? ? one ran|? ? ? ? ? zero ran
         |? ? ? ? not_one not_zero|? ? ? ? rounds| |] inside; try exact inside; try exact (False_ind _ inside).
  - exact (proj2 (proj1 (inside allowed) _ _ invoked)).
  - exact (proj1 (proj1 inside _ first) _ rest).
  - exact (proj1 (proj1 inside one) _ ran).
  - exact (proj1 (proj1 (proj2 inside) zero) _ ran).
  - exact (proj2 (proj2 inside) not_one not_zero).
  - exact (proj1 inside _ rounds).
Qed.

Lemma safe_by_inside c post s : low s -> safe_inside c (fun s' => post s' /\ low s') s -> safe c post s.
Proof.
  intros start inside. split; [intros s' ran; exact (proj1 (ends_inside _ _ _ _ ran inside))|].
  intros t visited. revert start inside.
  destruct visited as [|? ? ? ran|? ? ? ? ? ? ? ? allowed picked visited|? r only f args s t ran|? ? ? ? visited
                      |? ? ? ? ? ran visited|? ? ? ? ? one visited|? ? ? ? ? zero visited
                      |? ? ? ? ? ? early rounds visited| | |]; intros start inside;
                        try exact (False_ind _ inside).
  - exact start.
  - exact (proj2 (ends_inside _ _ _ _ ran inside)).
  - exact (proj2 (inside allowed) _ _ picked visited).
  - apply (ends_inside low _ _ _ ran). intros allowed. destruct (inside allowed) as [ends peak].
    split; [|exact peak]. intros self' v invoked. split; exact (proj1 (ends _ _ invoked)).
  - exact (proj2 inside _ visited).
  - exact (proj2 (proj1 inside _ ran) _ visited).
  - exact (proj2 (proj1 inside one) _ visited).
  - exact (proj2 (proj1 (proj2 inside) zero) _ visited).
  - exact (proj2 inside _ _ _ early rounds visited).
Qed.

(** To show a command safe, the stores at its two ends come with the postcondition. *)
Lemma safe_tasks post : forall c rest s, low s -> all_safe (tasks c rest) post s ->
  safe c (all_safe rest post) s.
Proof.
  fix go 1. intros [| |cs| | |] rest; try exact (fun s _ direct => direct).
  induction cs as [|c cs IH]; intros s start all; apply (safe_by_inside _ _ _ start); [exact (conj all start)|].
  apply (safe_weaken _ _ _ _ (safe_low _ _ _ (go c _ s start all))).
  intros s1 _ [next still]. exact (safe_low _ _ _ (IH s1 still next)).
Qed.

Lemma safe_if e yes no rest post s : low s ->
  all_safe (Guard e 1 true :: tasks yes rest) post s -> all_safe (Guard e 0 true :: tasks no rest) post s ->
  all_safe (Guard e 1 false :: Guard e 0 false :: rest) post s -> safe (If e yes no) (all_safe rest post) s.
Proof.
  intros start one zero neither. apply (safe_by_inside _ _ _ start). split; [|split].
  - intros spelt. exact (safe_low _ _ _ (safe_tasks _ _ _ _ start (one spelt))).
  - intros spelt. exact (safe_low _ _ _ (safe_tasks _ _ _ _ start (zero spelt))).
  - intros not_one not_zero. exact (conj (neither not_one not_zero) start).
Qed.

(** A loop keeps an invariant that counts down the rounds still allowed. *)
Lemma safe_loop (invariant : N -> store -> Prop) x body s :
  (forall n t, invariant n t -> low t) -> invariant (measure a (s x)) s ->
  (forall n t, invariant (N.succ n) t -> safe body (invariant n) t) ->
  safe (Loop x body) (fun s' => exists n, invariant n s') s.
Proof.
  intros lows first round. apply (safe_by_inside _ _ _ (lows _ _ first)).
  assert (rounds : forall c n t t', repeats p c n t t' -> c = body -> forall m, invariant (n + m) t ->
    invariant m t').
  { induction 1 as [|c n t t1 t2 ran _ IH]; intros same m kept; [exact kept|]. apply (IH same).
    destruct same. rewrite N.add_succ_l in kept. exact (proj1 (round _ _ kept) _ ran). }
  assert (after : forall n t, n <= measure a (s x) -> repeats p body n s t ->
    invariant (measure a (s x) - n) t).
  { intros n t early repeated. apply (rounds _ _ _ _ repeated eq_refl).
    rewrite N.add_comm, (N.sub_add _ _ early). exact first. }
  pose proof (proj1 (measure_and_size a (s x))) as enough. split.
  - intros s' kept%(after _ _ enough). exact (conj (ex_intro _ _ kept) (lows _ _ kept)).
  - intros n s1 t early repeated. pose proof (N.lt_le_trans _ _ _ early enough) as sooner.
    refine (proj2 (round (N.pred (measure a (s x) - n)) s1 _) t).
    rewrite (N.succ_pred _ (N.sub_gt _ _ sooner)). exact (after _ _ (N.lt_le_incl _ _ sooner) repeated).
Qed.

Lemma safe_while (invariant : store -> Prop) test e body rest post :
  (forall t, invariant t -> low t) ->
  (forall t, invariant t -> all_safe (tasks test (Guard e 1 true :: tasks body [])) invariant t) ->
  (forall t, invariant t -> all_safe (tasks test (Guard e 1 false :: rest)) post t) ->
  forall s, invariant s -> safe (While test e body) (all_safe rest post) s.
Proof.
  intros lows round leave.
  pose (keeps test e body :=
    (forall s s1, invariant s -> exec p test s s1 -> encodes (evaluate s1 e) 1 -> safe body invariant s1) /\
    forall s, invariant s -> safe test (fun s1 => all_safe (Guard e 1 false :: rest) post s1 /\ low s1) s).
  pose (of_while c s (P : Prop) := match c with While test e body => keeps test e body -> invariant s -> P
    | _ => True end).
  assert (own : keeps test e body).
  { split; [|exact (fun s kept => safe_low _ _ _ (safe_tasks _ _ _ s (lows _ kept) (leave _ kept)))].
    intros s s1 kept ran spelt.
    destruct (proj1 (safe_low _ _ _ (safe_tasks _ _ _ _ (lows _ kept) (round _ kept))) _ ran) as [next still].
    exact (safe_tasks invariant _ [] _ still (next spelt)). }
  assert (whole : forall c s s', exec p c s s' -> of_while c s (all_safe rest post s' /\ low s')).
  { induction 1 as [| | | | | | | |? ? ? s s1 ran _ other|? ? ? s s1 s2 s3 ran _ spelt went _ _ IH];
      try exact I; intros rule kept.
    - destruct (proj1 (proj2 rule _ kept) _ ran) as [next still]. exact (conj (next other) still).
    - exact (IH rule (proj1 (proj1 rule _ _ kept ran spelt) _ went)). }
  assert (peak : forall c s t, visits p c s t -> of_while c s (low t)).
  { induction 1 as [c s|c s s' ran| | | | | | | |? ? ? s t early _|? ? ? s s1 t ran spelt late _
                   |? ? ? s s1 s2 t ran spelt went _ IH]; try exact I; try (destruct c; try exact I);
                     intros rule kept.
    - exact (lows _ kept).
    - exact (proj2 (whole (While _ _ _) _ _ ran rule kept)).
    - exact (proj2 (proj2 rule _ kept) _ early).
    - exact (proj2 (proj1 rule _ _ kept ran spelt) _ late).
    - exact (IH rule (proj1 (proj1 rule _ _ kept ran spelt) _ went)). }
  intros s kept. split.
  - intros s' ran. exact (proj1 (whole (While test e body) _ _ ran own kept)).
  - intros t visited. exact (peak (While test e body) _ _ visited own kept).
Qed.

End Safety.
