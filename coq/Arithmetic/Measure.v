(** * Additive measures and sup-interpretations

    An additive assignment gives each class with attributes a constant
    [alpha c >= 1]. The measure of an object, the paper's theta*, adds up the
    constants of its nodes. With every constant 1 it is the size. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics.
Import ListNotations.
Local Open Scope N_scope.

(** The classes whose constant is not 1. *)
Definition assignment := list (class * N).

Definition alpha (a : assignment) (c : class) : N :=
  match find (fun entry => Pos.eqb (fst entry) c) a with
  | Some (_, n) => N.max 1 n
  | None => 1
  end.

Definition largest_alpha (a : assignment) : N := fold_right (fun entry => N.max (snd entry)) 1 a.

(** [Eps] has no constant to choose, and the two digits share theirs: else the
    built-in [add] would not be additive. *)
Definition admissible (a : assignment) : bool :=
  andb (alpha a class_Eps =? 1) (alpha a class_0 =? alpha a class_1).

Fixpoint measure (a : assignment) (v : object) : N :=
  match v with
  | Object _ [] => 0
  | Object c vs => fold_right (fun w n => measure a w + n) (alpha a c) vs
  end.

(** A polynomial for a method: variable 1 is the receiver, and the arguments follow. *)
Definition at_call (a : assignment) (q : poly positive) (self : object) (args : list object) : N :=
  eval (fun i => measure a (nth (pred (Pos.to_nat i)) (self :: args) eps)) q.

(** [theta] bounds both what each call yields and what it leaves in its
    receiver. Where it is [None] it says nothing. *)
Definition sup_interpretation (p : program) (a : assignment)
    (theta : class -> method_name -> option (poly positive)) : Prop :=
  forall f self args m q self' v,
    picks p f self args m -> theta (owner m) f = Some q -> invokes p f self args self' v ->
    N.max (measure a v) (measure a self') <= at_call a q self args.

Lemma no_interpretation p a : sup_interpretation p a (fun _ _ => None).
Proof. intros f self args m q self' v _. exact not_some. Qed.

Lemma object_induction (P : object -> Prop) :
  (forall c vs, Forall P vs -> P (Object c vs)) -> forall v, P v.
Proof.
  intros step. fix go 1. intros [c vs]. apply step.
  induction vs as [|v vs IH]; constructor; [apply go | exact IH].
Qed.

Lemma alpha_range a c : 1 <= alpha a c <= largest_alpha a.
Proof.
  unfold alpha. induction a as [|[d n] a [least most]]; [exact (conj (N.le_refl 1) (N.le_refl 1))|].
  pose proof (le_via most (N.le_max_r n (largest_alpha a))) as later.
  cbn [find fst]. case (Pos.eqb d c); [|exact (conj least later)].
  exact (conj (N.le_max_l 1 n) (N.max_lub 1 n _ (le_via least later) (N.le_max_l n _))).
Qed.

(** The paper's first lemma. *)
Lemma measure_and_size a v : size v <= measure a v <= largest_alpha a * size v.
Proof.
  induction v as [c [|v vs] IH] using object_induction; [split; apply N.le_0_l|].
  unfold size, measure. fold size (measure a). induction IH as [|w ws [least most] _ [lower upper]].
  - exact (conj (proj1 (alpha_range a c)) (le_same eq_refl (N.mul_1_r _) (proj2 (alpha_range a c)))).
  - exact (conj (N.add_le_mono _ _ _ _ least lower)
                (le_same eq_refl (N.mul_add_distr_l _ _ _) (N.add_le_mono _ _ _ _ most upper))).
Qed.

Lemma unary_succ n : unary (N.succ n) = Object class_S [unary n].
Proof. destruct n as [|n]; [reflexivity | exact (Pos.iter_succ n _ _ eps)]. Qed.

Lemma measure_unary a n : measure a (unary n) = n * alpha a class_S.
Proof.
  induction n as [|n IH] using N.peano_ind; [reflexivity|]. rewrite unary_succ.
  exact (eq_trans (f_equal (fun m => m + alpha a class_S) IH) (eq_sym (N.mul_succ_l _ _))).
Qed.

Lemma add_digits_length ds : forall es carry,
  (length (add_digits ds es carry) <= (if carry then 1 else 0) + (length ds + length es))%nat.
Proof.
  assert (one : forall (carry : bool) n, ((if carry then 1 else 0) + n <= S n)%nat).
  { intros [] n; [apply le_n | apply le_S, le_n]. }
  assert (carried : forall es carry, (length (add_carry es carry) <= (if carry then 1 else 0) + length es)%nat).
  { induction es as [|e es IH]; [intros []; apply le_n|].
    destruct e; intros []; apply le_n_S; first [apply (IH true) | apply (IH false) | apply le_S, (IH false)]. }
  induction ds as [|d ds IH]; intros [|e es] carry; try apply carried.
  - rewrite <- plus_n_O. apply carried.
  - refine (PeanoNat.Nat.le_trans _ _ _ (le_n_S _ _ (PeanoNat.Nat.le_trans _ _ _ (IH es _) (one _ _))) _).
    rewrite plus_n_Sm. case carry; [apply le_S, le_n | apply le_n].
Qed.

(** The sup-interpretation of the built-in [add]. *)
Lemma measure_adds a u w v :
  admissible a = true -> adds u w v -> measure a v <= measure a u + measure a w.
Proof.
  intros [_ same%N.eqb_eq]%andb_prop [m n|ds es].
  - apply (le_same (measure_unary a _) (f_equal2 N.add (measure_unary a m) (measure_unary a n))).
    exact (N.eq_le_incl _ _ (N.mul_add_distr_r m n _)).
  - assert (digits : forall ds, measure a (binary ds) = N.of_nat (length ds) * alpha a class_1).
    { intros l. induction l as [|d l IH]; [reflexivity|]. cbn [length]. rewrite Nat2N.inj_succ, N.mul_succ_l.
      destruct d; [exact (f_equal2 N.add IH eq_refl) | exact (f_equal2 N.add IH same)]. }
    apply (le_same (digits _) (eq_trans (f_equal2 N.add (digits ds) (digits es))
      (eq_sym (N.mul_add_distr_r _ _ _)))).
    apply N.mul_le_mono_r. rewrite <- Nat2N.inj_add. unfold N.le. rewrite <- Nat2N.inj_compare.
    exact (proj2 (PeanoNat.Nat.compare_le_iff _ _) (add_digits_length ds es false)).
Qed.

(** ** Polynomials are monotone, and closed under substitution *)

Lemma eval_mono {V} (e1 e2 : V -> N) q : (forall x, e1 x <= e2 x) -> eval e1 q <= eval e2 q.
Proof.
  intros below. induction q as [n|x|q IHq r IHr|q IHq r IHr|q IHq r IHr|q IHq n].
  - exact (N.le_refl n).
  - exact (below x).
  - exact (N.add_le_mono _ _ _ _ IHq IHr).
  - exact (N.mul_le_mono _ _ _ _ IHq IHr).
  - exact (N.max_le_compat _ _ _ _ IHq IHr).
  - exact (N.pow_le_mono_l _ _ n IHq).
Qed.

Lemma eval_ext {V} (e1 e2 : V -> N) q : (forall x, e1 x = e2 x) -> eval e1 q = eval e2 q.
Proof.
  intros same. apply N.le_antisymm; apply eval_mono; intros x; apply N.eq_le_incl; [|symmetry]; apply same.
Qed.

Fixpoint subst {V W} (f : V -> poly W) (q : poly V) : poly W :=
  match q with
  | Const n => Const n
  | Var x => f x
  | Add a b => Add (subst f a) (subst f b)
  | Mul a b => Mul (subst f a) (subst f b)
  | Max a b => Max (subst f a) (subst f b)
  | Pow a n => Pow (subst f a) n
  end.

Lemma eval_subst {V W} (f : V -> poly W) env q :
  eval env (subst f q) = eval (fun x => eval env (f x)) q.
Proof.
  induction q as [n|x|q IHq r IHr|q IHq r IHr|q IHq r IHr|q IHq n];
    [exact eq_refl | exact eq_refl | exact (f_equal2 N.add IHq IHr) | exact (f_equal2 N.mul IHq IHr)
    | exact (f_equal2 N.max IHq IHr) | exact (f_equal (fun m => m ^ n) IHq)].
Qed.
