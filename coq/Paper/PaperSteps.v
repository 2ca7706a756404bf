(** * A finished run as a sequence of updates

    Every run of a command is a sequence of its assignments and calls. If the
    command is looped and steady, a polynomial bounds the number of updates. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure PaperCriterion PaperStar.
Import ListNotations.
Local Open Scope N_scope.

(** At most how many updates a looped and steady command makes. *)
Fixpoint update_count (c : command) : poly var :=
  match c with
  | Assign _ _ | Call _ _ _ _ _ => Const (N.of_nat (length (targets c)))
  | Block cs => poly_sum (map update_count cs)
  | If _ yes no => poly_larger (update_count yes) (update_count no)
  | Loop x body => Mul (Var x) (update_count body)
  | While _ _ _ => Const 0
  end.

(** [steps p cs k s s']: assignments and calls from [cs] lead from [s] to [s'] in [k] updates. *)
Inductive steps (p : program) (cs : list command) : N -> store -> store -> Prop :=
| steps_none s : steps p cs 0 s s
| steps_one c s s' :
    In c cs -> elementary c = true -> exec p c s s' ->
    steps p cs (N.of_nat (length (targets c))) s s'
| steps_join j k s s1 s2 : steps p cs j s s1 -> steps p cs k s1 s2 -> steps p cs (j + k) s s2.

Scheme exec_minimal := Minimality for exec Sort Prop
  with repeats_minimal := Minimality for repeats Sort Prop.

(** ** The parts of a command *)

(** A block stands for its commands, so that the rest of a block is a part too. *)
Definition is_part (whole c : command) : Prop :=
  incl (match c with Block cs => flat_map inside cs | _ => inside c end) (inside whole).

Lemma inside_is_part whole c : incl (inside c) (inside whole) -> is_part whole c.
Proof.
  intros included. destruct c; try exact included.
  apply incl_cons_inv in included as [_ commands]. exact commands.
Qed.

Lemma parts_of_block {whole c cs} :
  is_part whole (Block (c :: cs)) -> is_part whole c /\ is_part whole (Block cs).
Proof. intros [first%inside_is_part rest]%incl_app_inv. split; assumption. Qed.

Lemma parts_of_if {whole e yes no} :
  is_part whole (If e yes no) -> is_part whole yes /\ is_part whole no.
Proof. intros [_ [first second]%incl_app_inv]%incl_cons_inv. auto using inside_is_part. Qed.

Lemma part_of_loop {whole x body} : is_part whole (Loop x body) -> is_part whole body.
Proof. intros [_ included]%incl_cons_inv. apply inside_is_part, included. Qed.

Lemma parts_of_while {whole test e body} :
  is_part whole (While test e body) -> is_part whole test /\ is_part whole body.
Proof. intros [_ [first second]%incl_app_inv]%incl_cons_inv. auto using inside_is_part. Qed.

Lemma timed_has_no_while {whole test e body} :
  timed whole = true -> ~ is_part whole (While test e body).
Proof.
  intros [no_while _]%andb_prop part. unfold looped in no_while.
  assert (has_while : whiled whole = true).
  { apply existsb_exists. exists (While test e body). split; [apply part, in_eq | reflexivity]. }
  rewrite has_while in no_while. discriminate no_while.
Qed.

Lemma timed_keeps_counters {whole x body} :
  timed whole = true -> is_part whole (Loop x body) -> ~ In x (updated whole).
Proof.
  intros [_ is_steady]%andb_prop part written%among_In.
  unfold steady in is_steady. rewrite forallb_forall in is_steady.
  specialize (is_steady (Loop x body) (part _ (in_eq _ _))). cbn beta iota in is_steady.
  rewrite written in is_steady. discriminate is_steady.
Qed.

Section Command.
Context {p : program} {a : assignment} {theta : class -> method_name -> option (poly positive)}.
Hypotheses (additive : admissible a = true) (sound : sup_interpretation p a theta).
Context {whole : command}.
Hypothesis defined : defined_over p theta whole = true.

Lemma steps_frame {k s s' y} :
  steps p (inside whole) k s s' -> ~ In y (updated whole) -> s' y = s y.
Proof.
  intros run spared. induction run as [s|c s s' listed simple run|j k s s1 s2 _ first _ second].
  - reflexivity.
  - pose proof (second_lemma_inside additive sound defined listed simple run y) as effect.
    destruct (amongP (targets c) y) as [written|_]; [|exact effect].
    contradict spared. apply in_flat_map. exists c. split; assumption.
  - congruence.
Qed.

(** ** Counting the updates of a run that starts in [s0] *)

Section Counting.
Variable s0 : store.

(** If the run comes to [s], it can go on to [s'], in at most [n] updates if [whole] is timed. *)
Definition goes_on (n : N) (s s' : store) : Prop :=
  forall j, steps p (inside whole) j s0 s ->
  exists k, steps p (inside whole) k s s' /\ (timed whole = true -> k <= n).

Lemma goes_on_stay n s : goes_on n s s.
Proof. intros j _. exists 0. split; [apply steps_none | intros _; apply N.le_0_l]. Qed.

Lemma goes_on_once c s s' :
  In c (inside whole) -> elementary c = true -> exec p c s s' ->
  goes_on (N.of_nat (length (targets c))) s s'.
Proof.
  intros listed simple run j _. exists (N.of_nat (length (targets c))). split.
  - apply steps_one; assumption.
  - intros _. apply N.le_refl.
Qed.

Lemma goes_on_join {m n s s1 s2} : goes_on m s s1 -> goes_on n s1 s2 -> goes_on (m + n) s s2.
Proof.
  intros first second j to_s. destruct (first j to_s) as (k & to_s1 & k_within).
  destruct (second (j + k)) as (l & to_s2 & l_within); [apply steps_join with s; assumption|].
  exists (k + l). split.
  - apply steps_join with s1; assumption.
  - auto using N.add_le_mono.
Qed.

Lemma goes_on_weaken {m n s s'} :
  goes_on m s s' -> (timed whole = true -> m <= n) -> goes_on n s s'.
Proof.
  intros run below j to_s. destruct (run j to_s) as (k & to_s' & k_within).
  exists k. split; [exact to_s'|]. intros is_timed. apply N.le_trans with m; auto.
Qed.

(** Where steadiness is needed: the counter of a loop is still what it was in [s0]. *)
Lemma goes_on_loop x body n s s' :
  is_part whole (Loop x body) -> goes_on (size (s x) * n) s s' ->
  goes_on (measures a s0 x * n) s s'.
Proof.
  intros part rounds j to_s. apply (goes_on_weaken rounds) with j; [|exact to_s].
  intros is_timed. apply N.mul_le_mono_r.
  rewrite (steps_frame to_s (timed_keeps_counters is_timed part)). apply measure_and_size.
Qed.

Lemma goes_on_while {test e body m n s s'} :
  is_part whole (While test e body) -> goes_on m s s' -> goes_on n s s'.
Proof.
  intros part run. apply (goes_on_weaken run). intros is_timed.
  destruct (timed_has_no_while is_timed part).
Qed.

Lemma exec_goes_on : forall c s s',
  exec p c s s' -> is_part whole c -> goes_on (eval (measures a s0) (update_count c)) s s'.
Proof.
  apply (exec_minimal p
    (fun c s s' => is_part whole c -> goes_on (eval (measures a s0) (update_count c)) s s')
    (fun c n s s' => is_part whole c -> goes_on (n * eval (measures a s0) (update_count c)) s s')).
  - (* assignment *)
    intros x e s part.
    apply (goes_on_once (Assign x e)); [apply part, in_eq | reflexivity | apply exec_assign].
  - (* call *)
    intros result r only f args s self' v allowed call part.
    apply (goes_on_once (Call result r only f args)); [apply part, in_eq | reflexivity |].
    apply exec_call; assumption.
  - (* empty block *)
    intros s _. apply goes_on_stay.
  - (* block *)
    intros c cs s s1 s2 _ IHfirst _ IHrest [first%IHfirst rest%IHrest]%parts_of_block.
    cbn [update_count] in rest |- *. rewrite eval_poly_sum in rest |- *.
    apply (goes_on_join first rest).
  - (* then *)
    intros e yes no s s' _ _ IH [branch%IH _]%parts_of_if. apply (goes_on_weaken branch).
    intros _. cbn [update_count]. rewrite eval_poly_larger. apply N.le_max_l.
  - (* else *)
    intros e yes no s s' _ _ IH [_ branch%IH]%parts_of_if. apply (goes_on_weaken branch).
    intros _. cbn [update_count]. rewrite eval_poly_larger. apply N.le_max_r.
  - (* neither branch *)
    intros e yes no s _ _ _. apply goes_on_stay.
  - (* loop *)
    intros x body s s' _ IH part. apply (goes_on_loop x body); [exact part|].
    apply IH, (part_of_loop part).
  - (* the last test of a while *)
    intros test e body s s1 _ IHtest _ part. destruct (parts_of_while part) as [tested%IHtest _].
    apply (goes_on_while part tested).
  - (* a round of a while *)
    intros test e body s s1 s2 s3 _ IHtest _ _ IHbody _ IHrest part.
    destruct (parts_of_while part) as [tested%IHtest round%IHbody].
    apply (goes_on_while part (goes_on_join (goes_on_join tested round) (IHrest part))).
  - (* no round of a loop *)
    intros c s _. apply goes_on_stay.
  - (* a round of a loop *)
    intros c n s s1 s2 _ IHfirst _ IHrest part. rewrite N.mul_succ_l, N.add_comm.
    apply (goes_on_join (IHfirst part) (IHrest part)).
Qed.

End Counting.

Lemma exec_steps {s s'} :
  exec p whole s s' ->
  exists k, steps p (inside whole) k s s' /\
            (timed whole = true -> k <= eval (measures a s) (update_count whole)).
Proof.
  intros run. apply (exec_goes_on s whole s s' run) with 0.
  - apply inside_is_part, incl_refl.
  - apply steps_none.
Qed.

Lemma exec_frame {s s' y} : exec p whole s s' -> ~ In y (updated whole) -> s' y = s y.
Proof. intros (k & run & _)%exec_steps. apply (steps_frame run). Qed.

End Command.
