(** * What one weight bounds

    The paper's second lemma, and the bound that a weight gives for its loop:
    each update costs one tick of [T], so the sizes after the loop are within
    the weight at the number of updates. *)

From Coq Require Import List Bool NArith.
From OO Require Import Semantics Statements Measure PaperCriterion.
Import ListNotations.
Local Open Scope N_scope.

Definition measures (a : assignment) (s : store) : var -> N := fun x => measure a (s x).

Lemma among_In xs x : among xs x = true <-> In x xs.
Proof.
  unfold among. rewrite existsb_exists. split.
  - intros (y & found & ->%Pos.eqb_eq). exact found.
  - intros found. exists x. split; [exact found | apply Pos.eqb_refl].
Qed.

Lemma eval_poly_plus X q r : eval X (poly_plus q r) = eval X q + eval X r.
Proof. destruct q; try reflexivity. destruct r; reflexivity. Qed.

Lemma eval_poly_larger X q r : eval X (poly_larger q r) = N.max (eval X q) (eval X r).
Proof. destruct q; try reflexivity. destruct r; reflexivity. Qed.

Lemma eval_poly_sum X qs : eval X (poly_sum qs) = fold_right (fun q n => eval X q + n) 0 qs.
Proof.
  destruct qs as [|q qs]; [reflexivity|]. cbn [poly_sum fold_right]. revert q.
  induction qs as [|r qs IH]; intros q; cbn [fold_left fold_right].
  - symmetry. apply N.add_0_r.
  - rewrite IH, eval_poly_plus. symmetry. apply N.add_assoc.
Qed.

Lemma eval_poly_maximum X qs q : In q qs -> eval X q <= eval X (poly_maximum qs).
Proof.
  destruct qs as [|r qs]; [intros []|]. cbn [poly_maximum]. revert q r.
  induction qs as [|r' qs IH]; intros q r; cbn [fold_left].
  - intros [->|[]]. reflexivity.
  - pose proof (IH _ (Max r r') (or_introl eq_refl)) as both. intros [<-|[<-|later]].
    + exact (N.max_lub_l _ _ _ both).
    + exact (N.max_lub_r _ _ _ both).
    + apply IH. right. exact later.
Qed.

Lemma weight_monotone w T T' X X' :
  T <= T' -> (forall x, X x <= X' x) -> weigh w T X <= weigh w T' X'.
Proof. intros later larger. apply eval_mono. intros [x|]; auto. Qed.

(** ** The second lemma *)

Lemma star_evaluate a s : forall e, eval (measures a s) (star a e) = measure a (evaluate s e).
Proof.
  fix IH 1. intros [x|n|c args]; [reflexivity | symmetry; apply measure_unary |].
  assert (sum : eval (measures a s) (poly_sum (map (star a) args)) + alpha a c
                = fold_right (fun w n => measure a w + n) (alpha a c) (map (evaluate s) args)).
  { rewrite eval_poly_sum. induction args as [|e args rest]; [reflexivity|].
    cbn [map fold_right]. rewrite <- rest, IH. symmetry. apply N.add_assoc. }
  destruct args; [reflexivity|]. exact (eq_trans (eval_poly_plus _ _ (Const _)) sum).
Qed.

Lemma adds_numeral u w v : adds u w v -> In (class_of u) [class_Eps; class_S; class_0; class_1].
Proof.
  intros [m n|[|[] ds] es]; [|cbn; auto 6..].
  destruct m using N.peano_ind; [|rewrite unary_succ]; cbn; auto.
Qed.

Section Sound.
Variables (p : program) (a : assignment) (theta : class -> method_name -> option (poly positive)).
Hypotheses (additive : admissible a = true) (sound : sup_interpretation p a theta).

Lemma eval_applied s x args q :
  eval (measures a s) (applied (Var x :: map (star a) args) (Some q))
  = at_call a q (s x) (map (evaluate s) args).
Proof.
  cbn [applied]. rewrite eval_subst. apply eval_ext. intros i.
  destruct (pred (Pos.to_nat i)) as [|n]; [reflexivity|]. cbn [nth].
  change (Const 0) with (star a (Numeral 0)). change eps with (evaluate s (Numeral 0)).
  rewrite !map_nth. apply star_evaluate.
Qed.

(** theta* of a call bounds what it yields and what it leaves in its receiver. *)
Lemma star_call result x only f args s self' v (c := Call result (Held x) only f args) :
  defined_on p theta c = true -> allows only (class_of (s x)) = true ->
  invokes p f (s x) (map (evaluate s) args) self' v ->
  N.max (measure a v) (measure a self') <= eval (measures a s) (star_command p a theta c).
Proof.
  intros defined allowed call.
  enough (exists q, In (Some q) (reached p theta only f) /\
            N.max (measure a v) (measure a self') <= at_call a q (s x) (map (evaluate s) args))
    as (q & listed & bound).
  { rewrite <- eval_applied in bound. apply (N.le_trans _ _ _ bound), eval_poly_maximum, in_map, listed. }
  pose proof (proj1 (forallb_forall _ _) defined) as known. clear defined c.
  revert allowed call. generalize (s x) (map (evaluate s) args). intros self vs allowed call.
  pose proof call as invoked. destruct call as [f self vs m s' picked _|self y v unowned sum].
  - destruct (find_some _ _ (proj1 picked)) as [declared [named owned%Pos.eqb_eq]%andb_prop].
    assert (listed : In (theta (owner m) f) (reached p theta only f)).
    { apply in_or_app. left. apply (in_map (fun m => theta (owner m) f)), filter_In.
      rewrite named, owned. auto. }
    destruct (theta (owner m) f) as [q|] eqn:chosen; [|discriminate (known _ listed)].
    exists q. split; [exact listed | exact (sound _ _ _ _ _ _ _ picked chosen invoked)].
  - assert (builtin : may_add p only method_add = true).
    { apply existsb_exists. exists (class_of self). rewrite unowned.
      split; [exact (adds_numeral _ _ _ sum) | exact allowed]. }
    exists (Add (Var 1%positive) (Var 2%positive)). split.
    + apply in_or_app. right. rewrite builtin. left. reflexivity.
    + rewrite N.max_id. exact (measure_adds _ _ _ _ additive sum).
Qed.

Definition elementary (c : command) : bool :=
  match c with Assign _ _ | Call _ _ _ _ _ => true | _ => false end.

(** An assignment or a call leaves its targets within theta*, and the rest alone. *)
Lemma second_lemma c s s' :
  exec p c s s' -> elementary c = true -> defined_on p theta c = true ->
  forall y, if among (targets c) y
            then measures a s' y <= eval (measures a s) (star_command p a theta c)
            else s' y = s y.
Proof.
  destruct 1 as [x e s|result [x|] only f args s self' v allowed call| | | | | | | |];
    try discriminate; intros _ defined y; unfold measures at 1.
  - cbn. unfold update. destruct (Pos.eqb y x); cbn [orb]; [rewrite star_evaluate|]; reflexivity.
  - destruct (proj1 (N.max_lub_iff _ _ _) (star_call _ _ _ _ _ _ _ _ defined allowed call)).
    destruct result as [z|]; cbn [targets store_result store_back]; unfold update.
    + destruct (Pos.eqb_spec z x) as [<-|_]; cbn [among existsb].
      * destruct (Pos.eqb y z); cbn [orb]; auto.
      * destruct (Pos.eqb y z), (Pos.eqb y x); cbn [orb]; auto.
    + cbn [among existsb]. destruct (Pos.eqb y x); cbn [orb]; auto.
Qed.

(** ** Runs as sequences of updates *)

(** At most how many updates a looped and steady command makes. *)
Fixpoint update_count (c : command) : poly var :=
  match c with
  | Assign _ _ | Call _ _ _ _ _ => Const (N.of_nat (length (targets c)))
  | Block cs => poly_sum (map update_count cs)
  | If _ yes no => poly_larger (update_count yes) (update_count no)
  | Loop x body => Mul (Var x) (update_count body)
  | While _ _ _ => Const 0
  end.

(** [steps cs k s s']: assignments and calls from [cs] lead from [s] to [s'] in [k] updates. *)
Inductive steps (cs : list command) : N -> store -> store -> Prop :=
| steps_none s : steps cs 0 s s
| steps_one c s s' :
    In c cs -> elementary c = true -> exec p c s s' -> steps cs (N.of_nat (length (targets c))) s s'
| steps_join j k s s1 s2 : steps cs j s s1 -> steps cs k s1 s2 -> steps cs (j + k) s s2.

Section Command.
Variable whole : command.
Hypothesis defined : defined_over p theta whole = true.

Lemma steps_frame k s s' y : steps (inside whole) k s s' -> ~ In y (updated whole) -> s' y = s y.
Proof.
  intros run spared. induction run as [|c s s' within single run|]; [reflexivity| |congruence].
  pose proof (second_lemma _ _ _ run single (proj1 (forallb_forall _ _) defined _ within) y) as effect.
  destruct (among (targets c) y) eqn:written; [|exact effect].
  apply among_In in written. elim spared. apply in_flat_map. eauto.
Qed.

Scheme exec_minimal := Minimality for exec Sort Prop
  with repeats_minimal := Minimality for repeats Sort Prop.

(** A block stands for its commands, so that the rest of a block is a part too. *)
Let part (c : command) : Prop :=
  incl (match c with Block cs => flat_map inside cs | _ => inside c end) (inside whole).

Lemma inside_part c : incl (inside c) (inside whole) -> part c.
Proof. destruct c; try exact (fun within => within). intros within. exact (proj2 (incl_cons_inv within)). Qed.

Lemma exec_steps s0 s' :
  exec p whole s0 s' ->
  exists k, steps (inside whole) k s0 s' /\
            (timed whole = true -> k <= eval (measures a s0) (update_count whole)).
Proof.
  set (fits := fun n s s' => forall j, steps (inside whole) j s0 s ->
         exists k, steps (inside whole) k s s' /\ (timed whole = true -> k <= n)).
  set (count := fun c => eval (measures a s0) (update_count c)).
  assert (nothing : forall n s, fits n s s).
  { intros n s j _. exists 0. split; [constructor | intros _; apply N.le_0_l]. }
  assert (weaken : forall m n s s', fits m s s' -> (timed whole = true -> m <= n) -> fits n s s').
  { intros m n s s1 run below j before. destruct (run j before) as (k & made & few).
    exists k. split; [exact made|]. intros yes. exact (N.le_trans _ _ _ (few yes) (below yes)). }
  assert (join : forall m n s s1 s2, fits m s s1 -> fits n s1 s2 -> fits (m + n) s s2).
  { intros m n s s1 s2 first second j before. destruct (first j before) as (k & made & few).
    destruct (second _ (steps_join _ _ _ _ _ _ before made)) as (l & made' & few').
    exists (k + l). split; [econstructor; eassumption | auto using N.add_le_mono]. }
  assert (single : forall c s s', elementary c = true -> exec p c s s' -> In c (inside whole) ->
                     fits (N.of_nat (length (targets c))) s s').
  { intros c s s1 one run within j _. eexists. split; [apply (steps_one _ c); assumption | reflexivity]. }
  assert (untimed : forall t e b m n, part (While t e b) -> timed whole = true -> m <= n).
  { intros t e b m n within [no_while _]%andb_prop. unfold looped, whiled in no_while.
    rewrite (proj2 (existsb_exists _ _)) in no_while; [discriminate|].
    exists (While t e b). split; [apply within; left|]; reflexivity. }
  assert (both : forall c c1 c2, incl (c :: inside c1 ++ inside c2) (inside whole) -> part c1 /\ part c2).
  { intros c c1 c2 [_ [left right]%incl_app_inv]%incl_cons_inv. auto using inside_part. }
  intros run. refine (exec_minimal p
    (fun c s s' => part c -> fits (count c) s s')
    (fun c n s s' => part c -> fits (n * count c) s s')
    _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ run (inside_part _ (incl_refl _)) 0 (steps_none _ _)); clear run.
  - intros x e s within. apply (single (Assign x e)); [|constructor|apply within; left]; reflexivity.
  - intros result r only f args s self' v allowed call within.
    apply (single (Call result r only f args)); [|constructor; assumption|apply within; left]; reflexivity.
  - auto.
  - intros c cs s s1 s2 _ first _ rest [here%inside_part later]%incl_app_inv.
    apply (weaken _ _ _ _ (join _ _ _ _ _ (first here) (rest later))). intros _.
    unfold count. cbn [update_count]. rewrite !eval_poly_sum. reflexivity.
  - intros e yes no s s1 _ _ branch [within _]%both.
    apply (weaken _ _ _ _ (branch within)). intros _.
    unfold count. cbn [update_count]. rewrite eval_poly_larger. apply N.le_max_l.
  - intros e yes no s s1 _ _ branch [_ within]%both.
    apply (weaken _ _ _ _ (branch within)). intros _.
    unfold count. cbn [update_count]. rewrite eval_poly_larger. apply N.le_max_r.
  - auto.
  - intros x body s s1 _ rounds [listed within%inside_part]%incl_cons_inv j before.
    refine (weaken _ _ _ _ (rounds within) _ j before). intros [_ stays]%andb_prop.
    apply N.mul_le_mono_r. rewrite (steps_frame _ _ _ x before); [apply measure_and_size|].
    intros written%among_In. apply (proj1 (forallb_forall _ _) stays) in listed.
    rewrite written in listed. discriminate.
  - intros t e b s s1 _ test _ within.
    exact (weaken _ _ _ _ (test (proj1 (both _ _ _ within))) (untimed _ _ _ _ _ within)).
  - intros t e b s s1 s2 s3 _ test _ _ body _ later within. destruct (both _ _ _ within) as [one two].
    refine (weaken _ _ _ _ _ (untimed _ _ _ _ _ within)).
    exact (join _ _ _ _ _ (test one) (join _ _ _ _ _ (body two) (later within))).
  - auto.
  - intros c n s s1 s2 _ first _ rest within. rewrite N.mul_succ_l, N.add_comm.
    exact (join _ _ _ _ _ (first within) (rest within)).
Qed.

Lemma exec_frame s s' y : exec p whole s s' -> ~ In y (updated whole) -> s' y = s y.
Proof. intros (k & run & _)%exec_steps. exact (steps_frame _ _ _ _ run). Qed.

(** ** The bound of a weight *)

(** A call writes two variables, and the criterion looks at each alone. That is
    sound, as each update may keep the larger of the old and the new size. *)
Lemma absorbs_all w tick q xs :
  (forall x, In x xs -> absorbs w tick x q) ->
  forall T X Y, (forall y, Y y <= X y \/ In y xs /\ Y y <= eval X q) ->
  weigh w T Y <= weigh w (T + if tick then N.of_nat (length xs) else 0) X.
Proof.
  induction xs as [|x xs IH]; intros absorbed T X Y below.
  - apply weight_monotone; [apply N.le_add_r|]. intros y. destruct (below y) as [|[[] _]]; assumption.
  - set (X1 := fun y => if Pos.eqb y x then N.max (eval X q) (X y) else X y).
    assert (larger : forall y, X y <= X1 y).
    { intros y. unfold X1. destruct (Pos.eqb y x); [apply N.le_max_r | reflexivity]. }
    eapply N.le_trans; [apply (IH (fun y later => absorbed y (or_intror later)) T X1)|].
    + intros y. destruct (below y) as [old|[[<-|later] new]].
      * left. exact (N.le_trans _ _ _ old (larger y)).
      * left. unfold X1. rewrite Pos.eqb_refl. exact (N.le_trans _ _ _ new (N.le_max_l _ _)).
      * right. split; [exact later|]. exact (N.le_trans _ _ _ new (eval_mono _ _ _ larger)).
    + set (T1 := T + _). replace (T + _) with (if tick then T1 + 1 else T1).
      2: { destruct tick; [|reflexivity]. cbn [length]. rewrite Nat2N.inj_succ, N.add_succ_r. apply N.add_1_r. }
      destruct (N.le_ge_cases (eval X q) (X x)) as [kept|grown].
      * apply weight_monotone; [destruct tick; [apply N.le_add_r | reflexivity]|]. intros y. unfold X1.
        destruct (Pos.eqb_spec y x) as [->|_]; [rewrite (N.max_r _ _ kept)|]; reflexivity.
      * refine (N.le_trans _ _ _ _ (absorbed x (or_introl eq_refl) T1 X)).
        apply weight_monotone; [reflexivity|]. intros y. unfold X1.
        destruct (Pos.eqb_spec y x) as [->|_]; [rewrite (N.max_l _ _ grown)|]; reflexivity.
Qed.

Lemma steps_weigh w tick k s s' :
  weighs p a theta tick whole w -> steps (inside whole) k s s' ->
  forall T, weigh w T (measures a s') <= weigh w (T + if tick then k else 0) (measures a s).
Proof.
  intros [_ absorbed]. induction 1 as [s|c s s' within single run|j k s s1 s2 _ first _ second]; intros T.
  - apply weight_monotone; [apply N.le_add_r | reflexivity].
  - apply (absorbs_all _ _ (star_command p a theta c)).
    + intros x written. apply absorbed, in_flat_map. exists c. split; [exact within|].
      exact (in_map (fun x => (x, _)) _ _ written).
    + intros y.
      pose proof (second_lemma _ _ _ run single (proj1 (forallb_forall _ _) defined _ within) y) as effect.
      destruct (among (targets c) y) eqn:written.
      * right. split; [apply among_In|]; assumption.
      * left. unfold measures. rewrite effect. reflexivity.
  - apply (N.le_trans _ _ _ (second T)), (N.le_trans _ _ _ (first _)).
    rewrite <- N.add_assoc, (N.add_comm j). destruct tick; reflexivity.
Qed.

(** The weight at the number of updates. *)
Definition weight_bound (w : weight) : poly var :=
  let T := if timed whole then update_count whole else Const 0 in
  subst (fun v => match v with None => T | Some x => Var x end) w.

Theorem weight_bounds w :
  weighs p a theta (timed whole) whole w ->
  forall s s', exec p whole s s' ->
  forall x, In x (attributes p ++ updated whole) -> measures a s' x <= eval (measures a s) (weight_bound w).
Proof.
  intros weighed s s' (k & run & few)%exec_steps x listed.
  apply (N.le_trans _ _ _ (proj1 weighed x listed 0 _)).
  apply (N.le_trans _ _ _ (steps_weigh _ _ _ _ _ weighed run 0)).
  unfold weight_bound. rewrite eval_subst. apply eval_mono. intros [y|]; [reflexivity|].
  destruct (timed whole); [exact (few eq_refl) | reflexivity].
Qed.

End Command.

End Sound.
