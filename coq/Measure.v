(** * Additive measures and sup-interpretations

    An additive assignment gives each class with attributes a constant
    [alpha c >= 1]. The measure of an object, the paper's theta*, adds up the
    constants of its nodes. With every constant 1 it is the size. *)

From Coq Require Import List NArith Lia.
From OO Require Import Semantics Statements.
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
Proof. discriminate. Qed.

Lemma object_induction (P : object -> Prop) :
  (forall c vs, Forall P vs -> P (Object c vs)) -> forall v, P v.
Proof.
  intros step. fix go 1. intros [c vs]. apply step.
  induction vs as [|v vs IH]; constructor; [apply go | exact IH].
Qed.

Lemma alpha_range a c : 1 <= alpha a c <= largest_alpha a.
Proof.
  unfold alpha. induction a as [|[d n] a IH]; cbn [find fst snd largest_alpha fold_right].
  - split; reflexivity.
  - fold (largest_alpha a). destruct (Pos.eqb d c); lia.
Qed.

(** The paper's first lemma. *)
Lemma measure_and_size a v : size v <= measure a v <= largest_alpha a * size v.
Proof.
  induction v as [c vs IH] using object_induction.
  destruct vs as [|v vs]; [cbn; lia|]. cbn [size measure]. revert IH. generalize (v :: vs).
  induction 1; cbn [fold_right]; [pose proof (alpha_range a c)|]; lia.
Qed.

Lemma unary_succ n : unary (N.succ n) = Object class_S [unary n].
Proof. unfold unary. now rewrite !N2Nat.inj_iter, N2Nat.inj_succ. Qed.

Lemma measure_unary a n : measure a (unary n) = n * alpha a class_S.
Proof.
  induction n as [|n IH] using N.peano_ind; [reflexivity|].
  rewrite unary_succ, N.mul_succ_l, <- IH. reflexivity.
Qed.

Lemma add_digits_length ds : forall es carry,
  (length (add_digits ds es carry) <= Nat.max (length ds) (length es) + 1)%nat.
Proof.
  assert (carried : forall es carry, (length (add_carry es carry) <= length es + 1)%nat).
  { induction es as [|e es IH]; intros carry; [destruct carry; cbn; auto|]. apply le_n_S, IH. }
  induction ds as [|d ds IH]; intros [|e es] carry; try apply carried. apply le_n_S, IH.
Qed.

Lemma add_no_carry ds : add_carry ds false = ds.
Proof. induction ds as [|[] ds IH]; cbn; congruence. Qed.

(** The sup-interpretation of the built-in [add]. *)
Lemma measure_adds a u w v :
  admissible a = true -> adds u w v -> measure a v <= measure a u + measure a w.
Proof.
  intros [_ same%N.eqb_eq]%andb_prop [m n|ds es].
  - rewrite !measure_unary, N.mul_add_distr_r. reflexivity.
  - assert (digits : forall ds, measure a (binary ds) = N.of_nat (length ds) * alpha a class_1).
    { intros l. induction l as [|d l IH]; [reflexivity|]. cbn [length].
      rewrite Nat2N.inj_succ, N.mul_succ_l, <- IH. destruct d; [|rewrite <- same]; reflexivity. }
    rewrite !digits, <- N.mul_add_distr_r. apply N.mul_le_mono_r.
    pose proof (add_digits_length ds es false).
    destruct ds, es; cbn [add_digits length] in *; rewrite ?add_no_carry; cbn [length]; lia.
Qed.

(** ** Polynomials are monotone, and closed under substitution *)

Lemma eval_mono {V} (e1 e2 : V -> N) q : (forall x, e1 x <= e2 x) -> eval e1 q <= eval e2 q.
Proof.
  intros below. induction q; cbn [eval];
    auto using N.le_refl, N.add_le_mono, N.mul_le_mono, N.max_le_compat, N.pow_le_mono_l.
Qed.

Lemma eval_ext {V} (e1 e2 : V -> N) q : (forall x, e1 x = e2 x) -> eval e1 q = eval e2 q.
Proof. intros same. induction q; cbn [eval]; congruence. Qed.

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
Proof. induction q; cbn [eval subst]; congruence. Qed.
