(** * Comparing two places in a program

    A place is all that is left to run, so this comparison is what a long program's check spends
    most on. *)

From Coq Require Import List PeanoNat BinInt.
From OO Require Import Semantics BoolChecks.

Definition same_option {A} (same : A -> A -> bool) (a b : option A) : bool :=
  match a, b with Some x, Some y => same x y | None, None => true | _, _ => false end.

Definition same_receiver (a b : receiver) : bool :=
  match a, b with
  | Held x, Held y => Pos.eqb x y
  | This c xs, This d ys => Pos.eqb c d &&& all2 Pos.eqb xs ys
  | _, _ => false
  end.

Definition same_arithmetic (a b : arithmetic) : bool :=
  match a, b with
  | Plus, Plus | Minus, Minus | Times, Times | Quotient, Quotient | Remainder, Remainder
      | Equal, Equal
  | Unequal, Unequal | Less, Less | AtMost, AtMost | Greater, Greater | AtLeast, AtLeast => true
  | _, _ => false
  end.

Definition same_operator (a b : operator) : bool :=
  match a, b with
  | Number y, Number z => Z.eqb y z
  | Arithmetic c, Arithmetic d => same_arithmetic c d
  | New x, New y | Is x, Is y | Attribute x, Attribute y | WithAttribute x, WithAttribute y =>
      Pos.eqb x y
  | Length x, Length y => same_option Pos.eqb x y
  | Negate, Negate | Not, Not | Items, Items | Filled, Filled | Item, Item | WithItem, WithItem
      | Slice, Slice | Join, Join => true
  | _, _ => false
  end.

Fixpoint same_expr (a b : expr) : bool :=
  match a, b with
  | Read x, Read y => Pos.eqb x y
  | Any, Any => true
  | Apply o xs, Apply q ys => same_operator o q &&& all2 same_expr xs ys
  | Lazy d a1 a2, Lazy e b1 b2 => Bool.eqb d e &&& same_expr a1 b1 &&& same_expr a2 b2
  | _, _ => false
  end.

Fixpoint same_command (a b : command) : bool :=
  match a, b with
  | Assign x d, Assign y e => Pos.eqb x y &&& same_expr d e
  | Call x r cs f ds, Call y s ks g es =>
      Pos.eqb f g &&& all2 same_expr ds es &&& same_option Pos.eqb x y &&& same_receiver r s &&&
      same_option (all2 Pos.eqb) cs ks
  | Block xs, Block ys => all2 same_command xs ys
  | If d a1 a2, If e b1 b2 | While a1 d a2, While b1 e b2 =>
      same_expr d e &&& same_command a1 b1 &&& same_command a2 b2
  | Loop x a, Loop y b => Pos.eqb x y &&& same_command a b
  | Return d, Return e | Charge d, Charge e => same_expr d e
  | Break, Break | Continue, Continue | Fail, Fail => true
  | _, _ => false
  end.

Definition same_task (s t : task) : bool :=
  match s, t with
  | Do a, Do b | Rounds a, Rounds b => same_command a b
  | Evaluate d, Evaluate e => same_expr d e
  | Operate o m, Operate q n => same_operator o q &&& Nat.eqb m n
  | Decide a d, Decide b e => Bool.eqb a b &&& same_expr d e
  | Put x, Put y => same_option Pos.eqb x y
  | PutBack r, PutBack s => same_receiver r s
  | Branch a1 a2, Branch b1 b2 => same_command a1 b1 &&& same_command a2 b2
  | Again a1 d a2, Again b1 e b2 | Enter a1 d a2, Enter b1 e b2 =>
      same_expr d e &&& same_command a1 b1 &&& same_command a2 b2
  | Dispatch cs f m, Dispatch ks g n =>
      Pos.eqb f g &&& Nat.eqb m n &&& same_option (all2 Pos.eqb) cs ks
  | Pay, Pay => true
  | _, _ => false
  end.

Definition same_control (a b : list task * list (list task * receiver)) : bool :=
  all2 same_task (fst a) (fst b) &&&
  all2 (fun v w => same_receiver (snd v) (snd w) &&&
        all2 same_task (fst v) (fst w)) (snd a) (snd b).

(** ** What passes is equal *)

Lemma same_option_equal {A} {same : A -> A -> bool} :
  (forall x y, same x y = true -> x = y) -> forall a b, same_option same a b = true -> a = b.
Proof. intros faithful [x|] [y|]; try easy. now intros ->%faithful. Qed.

Lemma same_name_equal x y : Pos.eqb x y = true -> x = y.
Proof. apply Pos.eqb_eq. Qed.

(** Splits each check among the hypotheses, and turns those of plain data into equations. *)
Local Ltac apart := repeat match goal with
  | H : _ &&& _ = true |- _ => apply both_true in H; destruct H
  | H : Pos.eqb _ _ = true |- _ => apply Pos.eqb_eq in H
  | H : all2 Pos.eqb _ _ = true |- _ => apply (all2_same same_name_equal) in H
  | H : same_option Pos.eqb _ _ = true |- _ => apply (same_option_equal same_name_equal) in H
  | H : same_option (all2 _) _ _ = true |- _ =>
      apply (same_option_equal (@all2_same _ _ same_name_equal)) in H
  | H : Z.eqb _ _ = true |- _ => apply Z.eqb_eq in H
  | H : Nat.eqb _ _ = true |- _ => apply Nat.eqb_eq in H
  | H : Bool.eqb _ _ = true |- _ => apply Bool.eqb_prop in H
  end.

Lemma same_receiver_equal a b : same_receiver a b = true -> a = b.
Proof. destruct a, b; intros same; try discriminate same; cbn in same; apart; congruence. Qed.

Lemma same_arithmetic_equal a b : same_arithmetic a b = true -> a = b.
Proof. destruct a, b; first [reflexivity | discriminate]. Qed.

Lemma same_operator_equal a b : same_operator a b = true -> a = b.
Proof.
  destruct a, b; intros same; try discriminate same; cbn in same; apart; f_equal;
    auto using same_arithmetic_equal.
Qed.

Lemma same_expr_equal : forall a b, same_expr a b = true -> a = b.
Proof.
  fix IH 1. intros [x| |o xs|d a1 a2].
  3: assert (each : Forall (fun x => forall y, same_expr x y = true -> x = y) xs)
    by (induction xs; constructor; [apply IH | assumption]).
  4: pose proof (IH a1); pose proof (IH a2).
  all: clear IH; intros [] same; try discriminate same; cbn in same; apart; f_equal;
    eauto using same_operator_equal, all2_each_same.
Qed.

Lemma same_command_equal : forall a b, same_command a b = true -> a = b.
Proof.
  fix IH 1. intros [| |xs|e a1 a2|x a|a1 e a2| | | | |].
  3: assert (each : Forall (fun x => forall y, same_command x y = true -> x = y) xs)
    by (induction xs; constructor; [apply IH | assumption]).
  5: pose proof (IH a).
  4, 6: pose proof (IH a1); pose proof (IH a2).
  all: clear IH; pose proof (@all2_same _ _ same_expr_equal) as same_arguments;
    intros [] same; try discriminate same; cbn in same; apart; f_equal;
    eauto using same_receiver_equal, same_expr_equal, all2_each_same.
Qed.

Lemma same_task_equal s t : same_task s t = true -> s = t.
Proof.
  destruct s, t; intros same; try discriminate same; cbn in same; apart; f_equal;
    auto using same_receiver_equal, same_operator_equal, same_expr_equal, same_command_equal.
Qed.

Lemma same_control_equal a b : same_control a b = true -> a = b.
Proof.
  destruct a, b. intros [own%(all2_same same_task_equal) callers]%both_true. f_equal; [exact own|].
  revert callers. apply all2_same.
  intros [ts r] [us s] [receiver%same_receiver_equal tasks%(all2_same same_task_equal)]%both_true.
  now f_equal.
Qed.
