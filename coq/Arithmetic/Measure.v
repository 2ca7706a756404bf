(** * Additive measures and sup-interpretations

    An additive assignment gives each class with attributes a constant
    [alpha c >= 1]. The measure of an object, the paper's theta*, adds up the
    constants of its nodes. With every constant 1 it is the size. *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements Classic.
From OO Require Export PolySubst.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

(** The classes whose constant is not 1. *)
Definition assignment := list (class * N).

Definition alpha (a : assignment) (c : class) : N :=
  match find (fun entry => Pos.eqb (fst entry) c) a with
  | Some (_, n) => N.max 1 n
  | None => 1
  end.

Definition largest_alpha (a : assignment) : N := fold_right (fun entry => N.max (snd entry)) 1 a.

(** [Eps] has no constant to choose, and the two digits share theirs: else the
    sum of two numerals would not be additive. *)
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
Proof. unfold sup_interpretation. discriminate. Qed.

(** ** Measure and size *)

Lemma object_induction (P : object -> Prop) :
  (forall c vs, Forall P vs -> P (Object c vs)) -> forall v, P v.
Proof.
  intros step. fix IHobject 1. intros [c vs]. apply step. induction vs as [|v vs IHfields].
  - apply Forall_nil.
  - apply Forall_cons; [apply IHobject | exact IHfields].
Qed.

Lemma alpha_range a c : 1 <= alpha a c <= largest_alpha a.
Proof.
  unfold alpha, largest_alpha. induction a as [|[d n] a IH]; cbn [find fold_right fst snd].
  - split; apply N.le_refl.
  - destruct (Pos.eqb d c); lia.
Qed.

(** The paper's first lemma. *)
Lemma measure_and_size a v : size v <= measure a v <= largest_alpha a * size v.
Proof.
  induction v as [c fields IH] using object_induction.
  assert (sums : fold_right (fun w n => size w + n) 1 fields
                 <= fold_right (fun w n => measure a w + n) (alpha a c) fields
                 <= largest_alpha a * fold_right (fun w n => size w + n) 1 fields).
  { induction IH as [|w ws first _ others]; cbn [fold_right].
    - rewrite N.mul_1_r. apply alpha_range.
    - lia. }
  destruct fields as [|w ws].
  - split; apply N.le_0_l.
  - exact sums.
Qed.

(** ** The measure of numerals *)

Lemma unary_succ n : unary (N.succ n) = Object class_S [unary n].
Proof. destruct n as [|n]; [reflexivity | apply Pos.iter_succ]. Qed.

Lemma measure_unary a n : measure a (unary n) = n * alpha a class_S.
Proof.
  induction n as [|n IH] using N.peano_ind.
  - reflexivity.
  - rewrite unary_succ, N.mul_succ_l, <- IH. reflexivity.
Qed.

Lemma measure_binary_numeral a ds :
  admissible a = true -> measure a (binary ds) = N.of_nat (length ds) * alpha a class_1.
Proof.
  intros [_ digits_agree%N.eqb_eq]%andb_prop. induction ds as [|d ds IH]; cbn [length].
  - reflexivity.
  - rewrite Nat2N.inj_succ, N.mul_succ_l, <- IH.
    destruct d; [|rewrite <- digits_agree]; reflexivity.
Qed.

Lemma add_carry_length ds : forall carry,
  (length (add_carry ds carry) <= (if carry then 1 else 0) + length ds)%nat.
Proof.
  induction ds as [|d ds IH]; intros carry; cbn [add_carry length].
  - destruct carry; apply le_n.
  - specialize (IH (andb d carry)). destruct d, carry; cbn in IH |- *; auto using le_n_S.
Qed.

Lemma add_digits_length ds : forall es carry,
  (length (add_digits ds es carry) <= (if carry then 1 else 0) + (length ds + length es))%nat.
Proof.
  induction ds as [|d ds IH]; intros es carry.
  - apply add_carry_length.
  - destruct es as [|e es].
    + rewrite <- plus_n_O. apply (add_carry_length (d :: ds)).
    + cbn [add_digits length]. set (carry' := if xorb d e then carry else d).
      specialize (IH es carry'). destruct carry'; lia.
Qed.

(** What the contract of [add] in [Builtins] rests on. *)
Lemma measure_adds a u w v :
  admissible a = true -> adds u w v -> measure a v <= measure a u + measure a w.
Proof.
  intros additive [m n|ds es].
  - rewrite !measure_unary, N.mul_add_distr_r. apply N.le_refl.
  - rewrite !measure_binary_numeral, <- N.mul_add_distr_r by exact additive.
    apply N.mul_le_mono_r. pose proof (add_digits_length ds es false) as short.
    cbn in short. lia.
Qed.
