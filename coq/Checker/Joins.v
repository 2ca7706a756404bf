(** * Summaries, and the rule that joins paths

    A summary is an assertion about the variables that some commands may write.
    Every path through them establishes it, and the plan goes on from it alone. *)

From Coq Require Import List NArith FMapPositive.
From OO Require Import Classic Measure Compare Checks Symbolic Peak Safety Frame.
From OO Require Import States Assertions Contracts Plans.
Import ListNotations.

(** Once assumed, its existentials keep their numbers, and its facts start at [first_id]. *)
Record summary := Summary { changed : list var; summed_up : assertion; first_id : positive }.

(** Membership in [xs]. The map is built once, for all the variables that are tested. *)
Definition member_of (xs : list var) : var -> bool :=
  let listed := fold_right (fun x => PositiveMap.add x tt) (PositiveMap.empty unit) xs in
  fun x => if PositiveMap.find x listed then true else false.

Lemma update_all_member (s' : store) x xs : forall s,
  update_all s xs (map s' xs) x = if member_of xs x then s' x else s x.
Proof.
  unfold member_of. induction xs as [|y xs IH]; intros s; cbn [fold_right update_all map hd tl].
  - now rewrite PositiveMap.gempty.
  - rewrite IH, find_add. unfold update.
    destruct (Pos.eqb_spec x y) as [->|_]; [now destruct (PositiveMap.find y _) | reflexivity].
Qed.

(** The summary is true of [s'], which is otherwise [s]. [r] gives its other symbols. *)
Record summarises (a : assignment) (limit : option N) (sum : summary) (r : valuation) (s s' : store)
  : Prop := {
  summary_true : asserts a r (summed_up sum) (map s' (changed sum));
  summary_fits : all_fit a limit s';
  summary_frame : same_outside (member_of (changed sum)) s s' }.

(** ** Reaching a summary *)

(** From [st], the plan [inner] takes [todo] to the summary, read through [b]. *)
Definition arrives (cx : context) (sum : summary) (b : binding) (inner : plan) (todo : list task)
    (st : state) : bool :=
  let exit last :=
    establishes (constants cx) b (summed_up sum) (map (look (variables last)) (changed sum)) last in
  forallb (task_writes_only (member_of (changed sum))) todo &&& follows inner cx exit todo st.

Lemma arrives_safe {cx sum b inner todo st limit s s0 r} {P : valuation -> Prop} :
  arrives cx sum b inner todo st = true -> valid_context cx ->
  describes (constants cx) limit st s P ->
  (forall g, P g -> stands_for g b r) -> same_outside (member_of (changed sum)) s0 s ->
  all_safe (subject cx) (constants cx) limit todo (summarises (constants cx) limit sum r s0) s.
Proof.
  intros [writes passes]%both_true valid described stands same.
  pose proof (follows_safe passes valid described) as is_safe.
  apply (all_safe_weaken (all_safe_frame writes is_safe same)).
  intros s' [[last e g established holds known] still_same]. split.
  - rewrite <- (value_looks _ (variables_true holds)).
    apply (establishes_asserts established holds). auto.
  - apply (store_fits holds).
  - exact still_same.
Qed.

(** ** Going on from a summary *)

(** The state in which only the summary is known of the changed variables. *)
Definition resume (a : assignment) (sum : summary) (b : binding) (st : state) : option state :=
  option_map (fun '(ss, next) => with_variables next (bind_all (variables st) (changed sum) ss))
    (adopt a b (summed_up sum) (existentials (summed_up sum)) (first_id sum) st).

Lemma describes_resume {a limit sum b st st' s s' r} {P : valuation -> Prop} :
  describes a limit st s P -> resume a sum b st = Some st' -> summarises a limit sum r s s' ->
  (forall g, P g -> stands_for g b r) -> describes a limit st' s' P.
Proof.
  intros described ([ss next] & adopted & <-)%option_map_some [asserted fit same] stands.
  pose proof (describes_variables described) as before.
  apply (describes_adopt before) with (2 := asserted) in adopted; [|now intros g [known%stands _]].
  eapply describes_weaken; [apply (describes_store adopted fit) | now intros g _ [[known _] _]].
  intros g _ [[_ old] values] x. rewrite (stands_for_bind_all old values x), update_all_member.
  destruct (member_of (changed sum) x) eqn:member; [reflexivity | symmetry; now apply same].
Qed.

(** ** The rule *)

Definition check_join (n : nat) (sum : summary) (inner rest : plan) : checker :=
  fun cx exit todo st =>
  arrives cx sum (symbols st) inner (firstn n todo) st &&&
  let? joined := resume (constants cx) sum (symbols st) st in
  follows rest cx exit (skipn n todo) joined.

Lemma join_sound n sum inner rest : sound (check_join n sum inner rest).
Proof.
  intros cx exit todo st limit s P [arrived passes]%both_true valid [r fixed]%describes_symbols.
  apply and_then_true in passes as (joined & resumed & passes).
  rewrite <- (firstn_skipn n todo). apply all_safe_app.
  apply (all_safe_weaken (post := summarises (constants cx) limit sum r s)).
  - now apply (arrives_safe arrived valid fixed).
  - intros s' summarised. eapply (follows_safe_forgetting passes valid).
    now apply (describes_resume fixed resumed summarised).
Qed.

(** The next [n] tasks end in the summary, on every path; [rest] goes on from there. *)
Definition Join n sum inner rest : plan := Rule _ (join_sound n sum inner rest).
