(** * A proved comparison of max-polynomials

    [proves] follows a hint that the search found. At the leaves it multiplies
    both sides out, keeping each maximum as an atom, and compares
    coefficients. *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements PolySubst.
From OO Require Export BoolChecks PolySyntax NormalForm.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

(** ** Claims *)

Definition inequality := (arith * arith)%type.
Definition holds (env : positive -> N) (i : inequality) : Prop :=
  eval env (fst i) <= eval env (snd i).

(** Whenever all that is [given] holds, so does the [goal]. *)
Record claim := Claim { given : list inequality; goal : inequality }.
Definition valid (c : claim) : Prop :=
  forall env, Forall (holds env) (given c) -> holds env (goal c).

(** ** Hints *)

(** A [check] that passes only where [l <= r] follows from what is [known]. *)
Definition only_valid (check : list inequality -> arith -> arith -> bool) : Prop :=
  forall known l r, check known l r = true ->
  forall env, Forall (holds env) known -> eval env l <= eval env r.

(** Each kind of hint is a small checker that comes with its own proof of soundness. *)
Record hint := Checked {
  proves : list inequality -> arith -> arith -> bool;
  proves_sound : forall known l r, proves known l r = true -> valid (Claim known (l, r)) }.

Lemma proved_below {h known l r env} :
  proves h known l r = true -> Forall (holds env) known -> eval env l <= eval env r.
Proof. intros passes. apply (proves_sound h known l r passes). Qed.

Lemma proved_outright {h l r} env : proves h [] l r = true -> eval env l <= eval env r.
Proof. intros passes. apply (proved_below passes), Forall_nil. Qed.

(** *** [Done]: compare coefficients *)

Definition done_check (known : list inequality) (l r : arith) : bool :=
  match cancel (normalise l) (normalise r) with ([], _) => true | _ => false end.

Lemma done_sound : only_valid done_check.
Proof.
  intros known l r passes env _. unfold done_check in passes.
  destruct (cancel _ _) as [[|term s] t] eqn:cancelled; [|discriminate passes].
  apply (cancel_sound env l r [] t cancelled), N.le_0_l.
Qed.

Definition Done : hint := Checked done_check done_sound.

(** *** Adding a multiple of an inequality that holds *)

(** Adds [k] times the sides of [i] crosswise, and goes on with [h]. *)
Definition adding (k : arith) (i : inequality) (h : hint) known (l r : arith) : bool :=
  proves h known (Add l (Mul k (snd i))) (Add r (Mul k (fst i))).

Lemma adding_sound {k i h known l r env} :
  adding k i h known l r = true -> Forall (holds env) known -> holds env i ->
  eval env l <= eval env r.
Proof.
  intros passes assumed added. pose proof (proved_below passes assumed) as sums. cbn [eval] in sums.
  apply N.mul_le_mono_l with (p := eval env k) in added. lia.
Qed.

Definition trivial_inequality : inequality := (Const 0, Const 0).

(** [Use]: add [k] times the [i]-th hypothesis. *)
Definition use_check k i h known := adding k (nth i known trivial_inequality) h known.

Lemma use_sound k i h : only_valid (use_check k i h).
Proof.
  intros known l r passes env assumed. apply (adding_sound passes assumed).
  destruct (nth_in_or_default i known trivial_inequality) as [listed | ->].
  - rewrite Forall_forall in assumed. apply assumed, listed.
  - apply N.le_refl.
Qed.

Definition Use (k : arith) (i : nat) h : hint := Checked (use_check k i h) (use_sound k i h).

(** [Swap]: add [k] times [a <= b], proved by [why]. *)
Definition swap_check k a b why h known l r := proves why known a b &&& adding k (a, b) h known l r.

Lemma swap_sound k a b why h : only_valid (swap_check k a b why h).
Proof.
  intros known l r [ordered passes]%both_true env assumed.
  apply (adding_sound passes assumed), (proved_below ordered assumed).
Qed.

Definition Swap k a b why h : hint := Checked (swap_check k a b why h) (swap_sound k a b why h).

(** [Pick]: add [k] times that the [i]-th case of [m] is at most [m]. *)
Definition pick_check k m i h known := adding k (nth i (cases m []) m, m) h known.

Lemma pick_sound k m i h : only_valid (pick_check k m i h).
Proof.
  intros known l r passes env assumed. apply (adding_sound passes assumed).
  destruct (nth_in_or_default i (cases m []) m) as [listed | ->].
  - apply cases_below, listed.
  - apply N.le_refl.
Qed.

Definition Pick k (m : arith) (i : nat) h : hint :=
  Checked (pick_check k m i h) (pick_sound k m i h).

(** *** [Split]: each case of [m] on the left, in turn *)

Definition split_check m hs known l r :=
  let (s, t) := cancel (normalise l) (normalise r) in
  all2 (fun h c => proves h known (replace Pos.compare m c (written s)) (written t))
    hs (cases m []).

Lemma split_sound m hs : only_valid (split_check m hs).
Proof.
  intros known l r each env assumed. unfold split_check in each.
  destruct (cancel _ _) as [s t] eqn:cancelled. apply (cancel_sound env l r s t cancelled).
  destruct (cases_reach env m) as (c & listed & largest).
  apply all2_in with (y := c) in each as (h & _ & passes); [|exact listed].
  apply N.le_trans with (eval env (replace Pos.compare m c (written s))).
  - apply (replace_above _ Pos.compare_eq), N.eq_le_incl, largest.
  - apply (proved_below passes assumed).
Qed.

Definition Split m hs : hint := Checked (split_check m hs) (split_sound m hs).

(** *** [Order]: assume [a <= b], then [b + 1 <= a] *)

Definition order_check (a b : arith) h1 h2 known l r :=
  proves h1 ((a, b) :: known) l r &&& proves h2 ((Add b (Const 1), a) :: known) l r.

Lemma order_sound a b h1 h2 : only_valid (order_check a b h1 h2).
Proof.
  intros known l r [first second]%both_true env assumed.
  destruct (N.le_gt_cases (eval env a) (eval env b)) as [below|above].
  - apply (proved_below first), Forall_cons; assumption.
  - rewrite <- N.le_succ_l, <- N.add_1_r in above.
    apply (proved_below second), Forall_cons; assumption.
Qed.

Definition Order a b h1 h2 : hint := Checked (order_check a b h1 h2) (order_sound a b h1 h2).

(** *** [Shift]: [t <= x] by [why], so write [t + x] for [x] *)

Definition put (x : positive) (t : arith) : arith -> arith :=
  subst (fun y => if Pos.eqb y x then t else Var y).

Definition env_with (env : positive -> N) (x : positive) (n : N) : positive -> N :=
  fun y => if Pos.eqb y x then n else env y.

Lemma eval_put env x t q : eval env (put x t q) = eval (env_with env x (eval env t)) q.
Proof.
  unfold put, env_with. rewrite eval_subst. apply eval_ext. intros y.
  destruct (Pos.eqb y x); reflexivity.
Qed.

Lemma eval_put_zero env x n t :
  eval (env_with env x n) (put x (Const 0) t) = eval env (put x (Const 0) t).
Proof.
  rewrite !eval_put. apply eval_ext. intros y. unfold env_with. destruct (Pos.eqb y x); reflexivity.
Qed.

(** Lowering [x] by the value of [t] undoes the shift. [t] is made free of [x] first. *)
Lemma shifted_values env x t (t0 := put x (Const 0) t) :
  eval env t0 <= env x -> exists env', forall q, eval env' (put x (Add t0 (Var x)) q) = eval env q.
Proof.
  intros below. exists (env_with env x (env x - eval env t0)). intros q.
  rewrite eval_put. apply eval_ext. intros y. cbn [eval]. subst t0. rewrite eval_put_zero.
  unfold env_with. destruct (Pos.eqb_spec y x) as [->|_].
  - rewrite Pos.eqb_refl, N.add_comm. apply N.sub_add, below.
  - reflexivity.
Qed.

Definition shift_check x t why h known l r :=
  let t := put x (Const 0) t in
  let shift := put x (Add t (Var x)) in
  proves why known t (Var x) &&&
  proves h (map (fun i => (shift (fst i), shift (snd i))) known) (shift l) (shift r).

Lemma shift_sound x t why h : only_valid (shift_check x t why h).
Proof.
  intros known l r [below passes]%both_true env assumed.
  destruct (shifted_values env x t (proved_below below assumed)) as [env' shifted].
  rewrite <- (shifted l), <- (shifted r). apply (proved_below passes).
  apply Forall_map, Forall_impl with (2 := assumed). intros i unshifted.
  unfold holds. cbn [fst snd]. rewrite !shifted. exact unshifted.
Qed.

Definition Shift (x : positive) t why h : hint :=
  Checked (shift_check x t why h) (shift_sound x t why h).

(** *** [Double]: compare twice each side *)

Definition double_check h known l r := proves h known (Add l l) (Add r r).

Lemma double_sound h : only_valid (double_check h).
Proof.
  intros known l r passes env assumed. pose proof (proved_below passes assumed) as doubled.
  cbn [eval] in doubled. lia.
Qed.

Definition Double h : hint := Checked (double_check h) (double_sound h).

(** ** Claims as plain arithmetic

    [stated xs c] computes to [forall x1 .. xn, given -> .. -> l <= r], so a
    certificate can state a lemma in ordinary words and use it as a claim. *)

Fixpoint implies (env : positive -> N) (known : list inequality) (i : inequality) : Prop :=
  match known with [] => holds env i | k :: known => holds env k -> implies env known i end.

Fixpoint stated (xs : list positive) (c : claim) (env : positive -> N) : Prop :=
  match xs with
  | [] => implies env (given c) (goal c)
  | x :: xs => forall n : N, stated xs c (fun y => if Pos.eqb y x then n else env y)
  end.

Lemma implies_iff env known i : implies env known i <-> (Forall (holds env) known -> holds env i).
Proof.
  induction known as [|k known IH]; cbn [implies].
  - split; auto.
  - split.
    + intros implied [first rest]%Forall_cons_iff. apply IH; auto.
    + intros follows first. apply IH. auto.
Qed.

Lemma valid_stated xs c : valid c -> forall env, stated xs c env.
Proof.
  intros true_claim. induction xs as [|x xs IH]; intros env; cbn [stated].
  - apply implies_iff, true_claim.
  - intros n. apply IH.
Qed.

(** Each quantifier can be given the value that its variable has in [env]. *)
Lemma stated_instance xs c env : forall env',
  (forall y, env' y = env y) -> stated xs c env' ->
  Forall (holds env) (given c) -> holds env (goal c).
Proof.
  induction xs as [|x xs IH]; intros env' agree lemma; cbn [stated] in lemma.
  - assert (alike : forall i, holds env' i <-> holds env i).
    { intros i. unfold holds. rewrite !(eval_ext env' env _ agree). reflexivity. }
    intros assumed. apply alike, (implies_iff env' (given c)); [exact lemma|].
    apply Forall_impl with (2 := assumed), alike.
  - apply IH with (2 := lemma (env x)). intros y.
    destruct (Pos.eqb_spec y x) as [->|_]; [reflexivity | apply agree].
Qed.

Lemma stated_valid xs c : (forall env, stated xs c env) -> valid c.
Proof. intros lemma env. apply (stated_instance xs c env env); [reflexivity | apply lemma]. Qed.

(** A claim with the order of its quantifiers and the hint that proves it. *)
Record evidence := Evidence { binders : list positive; claim_of : claim; hint_of : hint }.

Definition compares (e : evidence) : bool :=
  let (known, i) := claim_of e in proves (hint_of e) known (fst i) (snd i).

Theorem by_comparison (e : evidence) :
  compares e = true -> stated (binders e) (claim_of e) (fun _ => 0).
Proof.
  destruct e as [xs [known [l r]] h]. intros passes. apply valid_stated, (proves_sound h), passes.
Qed.

Theorem from_lemma (e : evidence) :
  (forall env, stated (binders e) (claim_of e) env) -> valid (claim_of e).
Proof. apply stated_valid. Qed.

(** Proves a lemma whose statement is the claim of [e]. *)
Ltac compare_sizes e := refine (by_comparison e _); vm_cast_no_check (@eq_refl bool true).
