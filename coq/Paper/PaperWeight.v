(** * What one weight bounds

    Each update costs one tick of [T], so the sizes after a loop are within its
    weight at the number of updates. *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements Classic Measure PaperCriterion.
From OO Require Export PaperStar PaperSteps.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Lemma weight_monotone w T T' X X' :
  T <= T' -> (forall x, X x <= X' x) -> weigh w T X <= weigh w T' X'.
Proof. intros later larger. apply eval_mono. intros [x|]; auto. Qed.

(** ** Updates that write several variables

    A call writes two variables, and the criterion looks at each alone. That is
    sound, as each update may keep the larger of the old and the new size. *)

Definition raised_at (X : var -> N) (x : var) (n : N) : var -> N :=
  fun y => if Pos.eqb y x then N.max n (X y) else X y.

Lemma raised_at_above X x n y : X y <= raised_at X x n y.
Proof. unfold raised_at. destruct (Pos.eqb y x); [apply N.le_max_r | apply N.le_refl]. Qed.

Lemma absorbs_raising {w tick x q} T X :
  absorbs w tick x q ->
  weigh w T (raised_at X x (eval X q)) <= weigh w (if tick then T + 1 else T) X.
Proof.
  intros absorbed. unfold raised_at. destruct (N.le_ge_cases (eval X q) (X x)) as [kept|grown].
  - apply weight_monotone.
    + destruct tick; [apply N.le_add_r | apply N.le_refl].
    + intros y. destruct (Pos.eqb_spec y x) as [->|_]; [|reflexivity].
      apply N.max_lub; [exact kept | reflexivity].
  - rewrite <- (absorbed T X). apply weight_monotone; [apply N.le_refl|].
    intros y. destruct (Pos.eqb_spec y x) as [->|_]; [|reflexivity].
    apply N.max_lub; [reflexivity | exact grown].
Qed.

Lemma absorbs_all w tick q xs :
  (forall x, In x xs -> absorbs w tick x q) ->
  forall T X Y, (forall y, Y y <= X y \/ In y xs /\ Y y <= eval X q) ->
  weigh w T Y <= weigh w (T + if tick then N.of_nat (length xs) else 0) X.
Proof.
  induction xs as [|x xs IH]; intros absorbed T X Y below.
  - apply weight_monotone; [apply N.le_add_r|].
    intros y. destruct (below y) as [old|[[] _]]. exact old.
  - rewrite (IH (fun y later => absorbed y (in_cons x y xs later)) T (raised_at X x (eval X q))).
    + rewrite absorbs_raising by apply absorbed, in_eq.
      apply weight_monotone; [|reflexivity]. cbn [length]. destruct tick; lia.
    + intros y. destruct (below y) as [old|[[<-|later] new]].
      * left. rewrite old. apply raised_at_above.
      * left. unfold raised_at. rewrite Pos.eqb_refl, new. apply N.le_max_l.
      * right. split; [exact later|]. rewrite new. apply eval_mono, raised_at_above.
Qed.

(** ** The bound of a weight *)

(** The weight at the number of updates. *)
Definition weight_bound (whole : command) (w : weight) : poly var :=
  let T := if timed whole then update_count whole else Const 0 in
  subst (fun v => match v with None => T | Some x => Var x end) w.

Section Command.
Variables (p : program) (a : assignment) (theta : class -> method_name -> option (poly positive)).
Hypotheses (additive : admissible a = true) (sound : sup_interpretation p a theta).
Variable whole : command.
Hypothesis defined : defined_over p theta whole = true.

Lemma steps_weigh {w tick k s s'} :
  weighs p a theta tick whole w -> steps p (inside whole) k s s' ->
  forall T, weigh w T (measures a s') <= weigh w (T + if tick then k else 0) (measures a s).
Proof.
  intros [_ absorbed] run.
  induction run as [s|c s s' listed simple run|j k s s1 s2 _ first _ second]; intros T.
  - apply weight_monotone; [apply N.le_add_r | reflexivity].
  - apply absorbs_all with (q := star_command p a theta c).
    + intros x written. apply absorbed, in_flat_map. exists c. split; [exact listed|].
      apply in_map_iff. exists x. split; [reflexivity | exact written].
    + intros y.
      pose proof (second_lemma_inside additive sound defined listed simple run y) as effect.
      destruct (amongP (targets c) y) as [written|_].
      * right. split; assumption.
      * left. unfold measures. rewrite effect. apply N.le_refl.
  - rewrite second, first. apply weight_monotone; [destruct tick; lia | reflexivity].
Qed.

Theorem weight_bounds w :
  weighs p a theta (timed whole) whole w ->
  forall s s', exec p whole s s' ->
  forall x, In x (attributes p ++ updated whole) ->
  measures a s' x <= eval (measures a s) (weight_bound whole w).
Proof.
  intros weighed s s' (k & run & few)%(exec_steps additive sound defined) x listed.
  pose proof weighed as [subterm _].
  rewrite (subterm x listed 0 (measures a s')), (steps_weigh weighed run).
  unfold weight_bound. rewrite eval_subst. apply eval_mono. intros [y|].
  - apply N.le_refl.
  - destruct (timed whole); [apply few|]; reflexivity.
Qed.

End Command.
