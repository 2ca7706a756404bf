(** * No polynomial bounds the program

    A witness is a family of inputs whose sizes are linear in [n]. If the run
    on shapes ends with an exponential lower bound on an attribute, then the
    witness runs finish and outgrow every polynomial. *)

From Coq Require Import List NArith Bool Lia.
From OO Require Import Semantics Statements Interpreter RefutationForms RefutationShapes RefutationCheck.
Import ListNotations Run.
Local Open Scope N_scope.

(** A program cannot be both bounded and superpolynomial. *)
Theorem bounded_excludes_superpolynomial p q : bounded p (attributes p) q -> ~ superpolynomial p.
Proof.
  intros within beyond. destruct (beyond q) as (input & final & x & _ & runs & listed & above).
  exact (proj1 (N.lt_nge _ _) above (within _ _ runs _ listed)).
Qed.

(** ** Exponentials outgrow polynomials *)

Definition dominated {A} (env : A -> N) (e : N) : Prop := forall x, env x <= 2 ^ e.

Lemma power_monotone a b : a <= b -> 2 ^ a <= 2 ^ b.
Proof. now apply N.pow_le_mono_r. Qed.

Lemma below_power n : n < 2 ^ n.
Proof. now apply N.pow_gt_lin_r. Qed.

Lemma poly_degree (q : poly var) :
  exists d, forall env e, 1 <= e -> dominated env e -> eval env q <= 2 ^ (d * e).
Proof.
  assert (weaken : forall v d d' e, v <= 2 ^ (d * e) -> d <= d' -> v <= 2 ^ (d' * e)).
  { intros v d d' e small more. now apply (N.le_trans _ _ _ small), power_monotone, N.mul_le_mono_r. }
  induction q as [n|x|a [c left] b [d right]|a [c left] b [d right]|a [c left] b [d right]|a [c left] n];
    [exists n | exists 1 | exists (c + d + 1) | exists (c + d) | exists (c + d) | exists (c * n)];
    intros env e positive small; cbn [eval];
    try specialize (left env e positive small); try specialize (right env e positive small).
  - apply (N.le_trans _ _ _ (N.lt_le_incl _ _ (below_power n))), power_monotone.
    rewrite <- (N.mul_1_r n) at 1. now apply N.mul_le_mono_l.
  - rewrite N.mul_1_l. apply small.
  - apply N.le_trans with (2 ^ N.succ ((c + d) * e)); [|apply power_monotone; lia].
    apply (weaken _ _ (c + d)) in left, right; try lia. rewrite N.pow_succ_r'. lia.
  - rewrite N.mul_add_distr_r, N.pow_add_r. now apply N.mul_le_mono.
  - apply N.max_lub; eapply weaken; try eassumption; lia.
  - rewrite N.mul_shuffle0, (N.pow_mul_r 2 (c * e)). now apply N.pow_le_mono_l.
Qed.

Lemma polynomial_degree q :
  exists d, forall input e, 1 <= e -> dominated (fun x => size (input x)) e -> at_sizes q input <= 2 ^ (d * e).
Proof.
  enough (general : exists d, forall env e, 1 <= e -> dominated env e ->
    eval (define (shared q) env) (formula q) <= 2 ^ (d * e)).
  { destruct general as [d small]. exists d. intros input. apply small. }
  induction (shared q) as [|[x part] parts [d IH]]; [apply poly_degree|].
  destruct (poly_degree part) as [c first]. exists (d * (c + 1)). intros env e positive small.
  rewrite <- N.mul_assoc. apply IH; [lia|]. intros y. destruct (Pos.eqb y x).
  - apply (N.le_trans _ _ _ (first env e positive small)), power_monotone. lia.
  - apply (N.le_trans _ _ _ (small y)), power_monotone. lia.
Qed.

Lemma exponential_wins q c : exists i, forall input,
  (forall x, size (input x) <= c * (i + 1)) -> at_sizes q input + 1 < 2 ^ i.
Proof.
  destruct (polynomial_degree q) as [d small]. pose (a := d * (c + 3) + 2).
  exists (2 ^ (a + a)). intros input linear.
  assert (bound : at_sizes q input <= 2 ^ (d * (c + N.succ (a + a)))).
  { apply small; [lia|]. intros x. apply (N.le_trans _ _ _ (linear x)).
    rewrite (N.pow_add_r 2 c), N.pow_succ_r'. pose proof (below_power (a + a)).
    apply N.mul_le_mono; [apply N.lt_le_incl, below_power | lia]. }
  assert (square : N.succ (N.succ (d * (c + N.succ (a + a)))) <= 2 ^ (a + a)).
  { rewrite N.pow_add_r. pose proof (N.lt_le_incl _ _ (below_power a)) as above.
    eapply N.le_trans, (N.mul_le_mono _ _ _ _ above above). unfold a. clear. lia. }
  apply power_monotone in square. rewrite !N.pow_succ_r' in square.
  pose proof (below_power (d * (c + N.succ (a + a)))). lia.
Qed.

(** ** Witnesses *)

Inductive family :=
| Growing                               (* the unary numeral [n] *)
| Fixed (k : N)                         (* the unary numeral [k] *)
| Made (c : class) (fields : list family).

Fixpoint member (n : N) (f : family) : object :=
  match f with
  | Growing => unary n
  | Fixed k => unary k
  | Made c fs => Object c (map (member n) fs)
  end.

Fixpoint family_of (witness : list (var * family)) (x : var) : family :=
  match witness with [] => Fixed 0 | (y, f) :: rest => if Pos.eqb y x then f else family_of rest x end.

(** The input number [n]. An attribute that is not listed is [Eps]. *)
Definition witness_input (witness : list (var * family)) (n : N) : store :=
  fun x => member n (family_of witness x).

Lemma family_induction (P : family -> Prop) :
  P Growing -> (forall k, P (Fixed k)) -> (forall c fs, Forall P fs -> P (Made c fs)) -> forall f, P f.
Proof.
  intros growing fixed made. fix go 1. intros [|k|c fs]; [exact growing | apply fixed | apply made].
  induction fs as [|f fs IH]; constructor; [apply go | exact IH].
Qed.

Lemma member_linear f : exists c, forall n, size (member n f) <= c * (n + 1).
Proof.
  induction f as [|k|c fs IH] using family_induction.
  - exists 1. intros n. cbn [member]. rewrite unary_size. lia.
  - exists k. intros n. cbn [member]. rewrite unary_size. lia.
  - assert (sum : exists c, forall n,
      fold_right (fun v n => size v + n) 1 (map (member n) fs) <= c * (n + 1)).
    { induction IH as [|f l [a first] _ [b rest]]; [exists 1 | exists (a + b)]; intros n; cbn [map fold_right].
      - lia.
      - rewrite N.mul_add_distr_r. now apply N.add_le_mono. }
    destruct fs; [exists 0; reflexivity | exact sum].
Qed.

Lemma witness_linear witness : exists c, forall n x, size (witness_input witness n x) <= c * (n + 1).
Proof.
  unfold witness_input. induction witness as [|[y f] witness [b rest]]; [exists 0; reflexivity|].
  destruct (member_linear f) as [a first]. exists (a + b). intros n x. cbn [family_of].
  specialize (first n). specialize (rest n x). destruct (Pos.eqb y x); lia.
Qed.

Fixpoint legal (p : program) (f : family) : bool :=
  match f with Made c fs => declares p c (length fs) && forallb (legal p) fs | _ => true end.

Lemma legal_sound p n f : legal p f = true -> well_formed p (member n f).
Proof.
  induction f as [|k|c fs IH] using family_induction; cbn [legal member];
    try (intros _; apply well_formed_unary).
  intros [declared fields]%andb_prop. apply well_formed_node.
  - replace (length (map _ fs)) with (length fs); [exact declared|]. clear. induction fs; cbn; auto.
  - clear declared. induction IH; constructor; apply andb_prop in fields as []; auto.
Qed.

(** ** The check *)

Section Refuting.
Variables (p : program) (witness : list (var * family)) (x : var) (from period : N).

(** From input number [from] on, the runs finish, and the final size of [x]
    is at least [2 ^ i - 1] once the number has risen by [period * i]. *)
Definition explodes : Prop :=
  forall n i, from + period * i <= n ->
  exists final, finishes p (witness_input witness n) final /\ 2 ^ i <= size (final x) + 1.

Fixpoint family_shape (f : family) : shape :=
  match f with
  | Growing => AtLeast [(1%positive, from); (2%positive, 1)]
  | Fixed k => Exactly k
  | Made c fs => Built c (map family_shape fs)
  end.

Definition check_explodes (depth : nat) (hints : list hint) : bool :=
  let input := initial shapes p (fun y => family_shape (family_of witness y)) in
  match check_command p period depth (main p) (input, hints) with
  | Some (t, _) => 1 <=? coefficient (least (fetch shapes t x)) 3%positive
  | None => false
  end.

Theorem check_explodes_sound depth hints : check_explodes depth hints = true -> explodes.
Proof.
  unfold check_explodes. destruct (check_command _ _ _ _ _) as [[t rest]|] eqn:ran; [|discriminate].
  intros large%N.leb_le n i late.
  pose (env (y : symbol) := match y with 2%positive => n - from | 3%positive => 2 ^ i - 1 | _ => 1 end).
  pose proof (below_power i) as positive.
  assert (fine : sensible period env) by (split; [reflexivity | exists i; cbn [env]; lia]).
  destruct (check_command_sound _ _ _ _ _ _ env env (start p (witness_input witness n)) ran fine)
    as (final & runs & known).
  - apply mirrors_initial; [exact (shapes_faithful _ _ _ fine)|]. intros y. unfold witness_input.
    induction (family_of witness y) as [|k|c fs IH] using family_induction; constructor.
    + cbn [worth env]. lia.
    + induction IH; constructor; assumption.
  - exists final. split; [exact runs|].
    pose proof (least_sound _ _ _ fine _ _ (known x)) as above. cbn [fst] in above.
    pose proof (worth_coefficient env (least (fetch shapes t x)) 3%positive) as part.
    apply (N.mul_le_mono_r _ _ (2 ^ i - 1)) in large. change (env 3%positive) with (2 ^ i - 1) in part. lia.
Qed.

Definition check_witness : bool :=
  existsb (Pos.eqb x) (attributes p) && forallb (fun entry => legal p (snd entry)) witness.

Theorem explodes_superpolynomial : explodes -> check_witness = true -> superpolynomial p.
Proof.
  intros grows [(y & listed & <-%Pos.eqb_eq)%existsb_exists allowed]%andb_prop q.
  destruct (witness_linear witness) as [c linear].
  destruct (exponential_wins q (c * (from + period + 1))) as [i wins].
  destruct (grows _ i (N.le_refl _)) as (final & runs & large).
  exists (witness_input witness (from + period * i)), final, x. repeat split; trivial.
  - intros y. apply legal_sound. clear - allowed.
    induction witness as [|[z f] rest IH]; [reflexivity|]. apply andb_prop in allowed as [].
    cbn [family_of]. destruct (Pos.eqb z y); auto.
  - apply (N.add_lt_mono_r _ _ 1). eapply N.lt_le_trans, large. apply wins.
    intros y. apply (N.le_trans _ _ _ (linear _ y)). lia.
Qed.

End Refuting.
