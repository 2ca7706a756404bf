(** * Comparing by shape

    A weight that the search built has the shape [max(..) + T * ..], nested.
    Its obligations can be read off that shape, with nothing multiplied out.
    Variable 1 is [T]. *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements PolySubst Compare.
Local Open Scope N_scope.
Local Unset Lia Cache.

Local Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Lemma either_true (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. apply Bool.orb_prop. Qed.

(** ** One polynomial inside another *)

(** [r] is [l] with some of its parts made larger. *)
Fixpoint embeds (l : arith) : arith -> bool :=
  fix into r :=
    match l, r with
    | Max a b, _ => embeds a r &&& embeds b r
    | _, Max c d => into c ||| into d
    | _, Add c d => match l with Add a b => embeds a c &&& embeds b d | _ => false end ||| into c
    | Mul a b, Mul c d => embeds a c &&& embeds b d
    | Pow a m, Pow c n => (m =? n) &&& embeds a c
    | _, _ => same Pos.compare l r
    end.

(** The steps of [embeds] that take [l] apart. *)
Definition embeds_at_root (l r : arith) : bool :=
  match l, r with
  | Max a b, _ => embeds a r &&& embeds b r
  | Add a b, Add c d | Mul a b, Mul c d => embeds a c &&& embeds b d
  | Pow a m, Pow c n => (m =? n) &&& embeds a c
  | _, _ => same Pos.compare l r
  end.

(** The steps of [embeds] that keep [l] and go into [r]. *)
Definition embeds_deeper (l r : arith) : bool :=
  match r with Max c d => embeds l c ||| embeds l d | Add c _ => embeds l c | _ => false end.

Lemma embeds_cases l r : embeds l r = true -> embeds_at_root l r = true \/ embeds_deeper l r = true.
Proof.
  destruct l, r; intros passes;
    first [left; exact passes | right; exact passes | apply either_true; exact passes].
Qed.

Lemma embeds_from_root env l :
  (forall r, embeds_at_root l r = true -> eval env l <= eval env r) ->
  forall r, embeds l r = true -> eval env l <= eval env r.
Proof.
  intros root_sound r.
  induction r as [n|y|c IHc d _|c _ d _|c IHc d IHd|c _ n];
    intros [at_root%root_sound|deeper]%embeds_cases; try assumption; try discriminate deeper.
  - rewrite (IHc deeper). apply N.le_add_r.
  - apply either_true in deeper. apply N.max_le_iff. tauto.
Qed.

Lemma embeds_below env l : forall r, embeds l r = true -> eval env l <= eval env r.
Proof.
  induction l as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n];
    apply embeds_from_root; intros r passes; cbn [embeds_at_root] in passes.
  - apply (same_eq _ Pos.compare_eq) in passes as <-. apply N.le_refl.
  - apply (same_eq _ Pos.compare_eq) in passes as <-. apply N.le_refl.
  - destruct r as [| |c d| | |]; try discriminate passes.
    apply both_true in passes as [first%IHa second%IHb]. apply N.add_le_mono; assumption.
  - destruct r as [| | |c d| |]; try discriminate passes.
    apply both_true in passes as [first%IHa second%IHb]. apply N.mul_le_mono; assumption.
  - apply both_true in passes as [first%IHa second%IHb]. apply N.max_lub; assumption.
  - destruct r as [| | | | |c m]; try discriminate passes.
    apply both_true in passes as [<-%N.eqb_eq base%IHa]. apply N.pow_le_mono_l, base.
Qed.

(** ** A weight that absorbs an update *)

Section Shape.
(** The update puts at most [above] in [x]. *)
Variables (tick : bool) (x : positive) (above : arith).

(** [x] is one of the cases of the maximum [w]. *)
Fixpoint is_case (w : arith) : bool :=
  match w with Var y => Pos.eqb y x | Max a b => is_case a ||| is_case b | _ => false end.

(** If so, the update stays within [w]. *)
Definition covered (w : arith) : bool := negb (is_case w) ||| embeds above w.

(** Wherever [x] is a case of a maximum [m], short of [w] itself, the update
    stays within [m], or within [m + r] where the weight says [m + T * r]. *)
Fixpoint shaped (w : arith) : bool :=
  match w with
  | Const _ | Var _ => true
  | Max a b => shaped a &&& shaped b
  | Pow a _ => shaped a &&& covered a
  | Mul a b => (shaped a &&& covered a) &&& (shaped b &&& covered b)
  | Add a b =>
      shaped a &&&
      if covered a then shaped b &&& covered b else
      tick &&& match b with
               | Var 1%positive => embeds above (Add a (Const 1))
               | Mul (Var 1%positive) r => (shaped r &&& covered r) &&& embeds above (Add a r)
               | _ => false
               end
  end.

Variables (env : positive -> N) (new : N).
Hypotheses (not_time : x <> 1%positive) (new_below : new <= eval env above).

(** The two sides of the paper's inequality. *)
Definition after_update : positive -> N := env_with env x new.
Definition after_tick : positive -> N := if tick then env_with env 1 (env 1%positive + 1) else env.
Definition is_absorbed (w : arith) : Prop := eval after_update w <= eval after_tick w.

(** What [shaped] shows: [w] absorbs the update, unless its largest case is the new value of [x]. *)
Variant nearly_absorbed (w : arith) : Prop :=
| fully_absorbed : is_absorbed w -> nearly_absorbed w
| new_is_largest : is_case w = true -> eval after_update w <= new -> nearly_absorbed w.

Lemma after_tick_above y : env y <= after_tick y.
Proof.
  unfold after_tick, env_with. destruct tick; [|apply N.le_refl].
  destruct (Pos.eqb_spec y 1) as [->|_]; [apply N.le_add_r | apply N.le_refl].
Qed.

Lemma new_within w : embeds above w = true -> new <= eval after_tick w.
Proof.
  intros below%(embeds_below env). rewrite new_below, below. apply eval_mono, after_tick_above.
Qed.

Lemma covered_absorbed w : nearly_absorbed w -> covered w = true -> is_absorbed w.
Proof.
  intros [absorbed|has_x small] cover; [exact absorbed|].
  unfold covered in cover. rewrite has_x in cover.
  unfold is_absorbed. rewrite small. apply new_within, cover.
Qed.

(** One more tick adds [r], which pays for an update that stays within [m + r]. *)
Lemma tick_pays m r :
  tick = true -> nearly_absorbed m -> is_absorbed r -> embeds above (Add m r) = true ->
  is_absorbed (Add m (Mul (Var 1%positive) r)).
Proof.
  intros ticks nearly rate paid%new_within.
  assert (time_before : after_update 1%positive = env 1%positive).
  { unfold after_update, env_with. destruct (Pos.eqb_spec 1 x); congruence. }
  assert (time_after : after_tick 1%positive = env 1%positive + 1).
  { unfold after_tick. rewrite ticks. reflexivity. }
  apply N.mul_le_mono_l with (p := env 1%positive) in rate.
  unfold is_absorbed. cbn [eval] in paid |- *. rewrite time_before, time_after.
  destruct nearly as [absorbed|_ small]; [unfold is_absorbed in absorbed|]; lia.
Qed.

Lemma variable_nearly_absorbed y : nearly_absorbed (Var y).
Proof.
  destruct (Pos.eqb y x) eqn:hit.
  - apply new_is_largest; [exact hit|]. cbn [eval]. unfold after_update, env_with.
    rewrite hit. apply N.le_refl.
  - apply fully_absorbed. unfold is_absorbed, after_update, env_with. cbn [eval].
    rewrite hit. apply after_tick_above.
Qed.

Lemma maximum_nearly_absorbed a b :
  nearly_absorbed a -> nearly_absorbed b -> nearly_absorbed (Max a b).
Proof.
  intros first second.
  destruct (N.max_dec (eval after_update a) (eval after_update b)) as [larger|larger].
  - destruct first as [absorbed|has_x small].
    + apply fully_absorbed. unfold is_absorbed. cbn [eval].
      rewrite larger. apply N.max_le_iff. auto.
    + apply new_is_largest; cbn [is_case eval]; [rewrite has_x | rewrite larger]; trivial.
  - destruct second as [absorbed|has_x small].
    + apply fully_absorbed. unfold is_absorbed. cbn [eval].
      rewrite larger. apply N.max_le_iff. auto.
    + apply new_is_largest; cbn [is_case eval]; [destruct (is_case a) | rewrite larger]; trivial.
Qed.

(** By [fix], since the case [m + T * r] goes down two levels, to [r]. *)
Lemma shaped_nearly : forall w, shaped w = true -> nearly_absorbed w.
Proof.
  fix IH 1. intros [n|y|a b|a b|a b|a n]; cbn [shaped].
  - intros _. apply fully_absorbed, N.le_refl.
  - intros _. apply variable_nearly_absorbed.
  - intros [first%IH rest]%both_true. apply fully_absorbed. destruct (covered a) eqn:a_covered.
    + apply both_true in rest as [second%IH b_covered].
      apply N.add_le_mono; apply covered_absorbed; assumption.
    + apply both_true in rest as [ticks paid].
      destruct b as [|[| |]| |[|[| |]| | | |] r| |]; try discriminate paid.
      * (* [a + T] *)
        apply tick_pays in paid; [|exact ticks | exact first | apply N.le_refl].
        unfold is_absorbed in paid. cbn [eval] in paid. rewrite !N.mul_1_r in paid. exact paid.
      * (* [a + T * r] *)
        apply both_true in paid as [[rate%IH r_covered]%both_true paid].
        apply tick_pays; auto using covered_absorbed.
  - intros [[first%IH a_covered]%both_true [second%IH b_covered]%both_true]%both_true.
    apply fully_absorbed, N.mul_le_mono; apply covered_absorbed; assumption.
  - intros [first%IH second%IH]%both_true. apply maximum_nearly_absorbed; assumption.
  - intros [base%IH a_covered]%both_true.
    apply fully_absorbed, N.pow_le_mono_l, covered_absorbed; assumption.
Qed.

Lemma shaped_absorbed w : shaped w = true -> covered w = true -> is_absorbed w.
Proof. intros nearly%shaped_nearly. apply covered_absorbed, nearly. Qed.

End Shape.
