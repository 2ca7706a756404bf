(** * Two statements of the paper that are false as printed

    No certificate includes this file. *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements Classic Measure PaperCriterion.
From OO Require Import Spelling Outgrow.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Lemma well_formed_unary p n : well_formed p (unary n).
Proof.
  induction n as [|n IH] using N.peano_ind.
  - apply well_formed_object; [now left | constructor].
  - rewrite unary_succ. apply well_formed_object; [right; now left | now constructor].
Qed.

(** Every looped command may use the temporal variable, steady or not. *)
Definition brotherly_as_printed (p : program) : Prop :=
  exists a theta ws, criterion p a theta looped ws.

Definition no_methods (_ : class) (_ : method_name) : option (poly positive) := None.
Definition time : weight := Var None.
Definition size_of (x : var) : weight := Var (Some x).

(** ** The theorem *)

Module Doubling.
Definition X : var := 1%positive.
Definition Y : var := 2%positive.
Definition Z : var := 3%positive.

(** [loop X { loop Y { Z := new S(Z) }; Y := Z }] *)
Definition increment : command := Assign Z (New class_S [Read Z]).
Definition round : command := Block [Loop Y increment; Assign Y (Read Z)].
Definition program : program := Program [] [] [X; Y; Z] (Loop X round).

(** [T + X + max(Y, Z)] *)
Definition omega : weight := Add (Add time (size_of X)) (Max (size_of Y) (size_of Z)).

Lemma meets_the_printed_criterion : brotherly_as_printed program.
Proof.
  exists [], no_methods, [omega]. repeat split; [discriminate|]. repeat constructor.
  - intros x listed T sizes. cbn in listed |- *. repeat destruct listed as [<-|listed]; lia.
  - intros x q [[= <- <-]|[[= <- <-]|[]]] T sizes; cbn; lia.
Qed.

Lemma increments n : forall s m, s Z = unary m ->
  exists s', repeats program increment n s s' /\ s' Z = unary (n + m).
Proof.
  induction n as [|n IH] using N.peano_ind; intros s m before.
  - exists s. split; [constructor | exact before].
  - destruct (IH (update s Z (Object class_S [s Z])) (N.succ m)) as (s' & rest & after).
    { rewrite unary_succ, <- before. reflexivity. }
    exists s'. rewrite N.add_succ_comm. split; [|exact after].
    apply repeats_more with (2 := rest). apply exec_assign.
Qed.

Lemma doubles n : forall s m, s Y = unary m -> s Z = unary m ->
  exists s', repeats program round n s s' /\ s' Z = unary (2 ^ n * m).
Proof.
  induction n as [|n IH] using N.peano_ind; intros s m counter before.
  - exists s. rewrite N.mul_1_l. split; [constructor | exact before].
  - destruct (increments m s m before) as (s1 & inner & twice).
    destruct (IH (update s1 Y (s1 Z)) (m + m) twice twice) as (s' & rest & after).
    exists s'. split.
    + apply repeats_more with (2 := rest). apply exec_block with s1.
      * apply exec_loop. now rewrite counter, unary_size.
      * eapply exec_block; [apply exec_assign | apply exec_skip].
    + rewrite after, N.pow_succ_r'. f_equal. lia.
Qed.

Lemma outgrows_every_polynomial : superpolynomial program.
Proof.
  intros q. destruct (exponential_outgrows q 1) as [n wins].
  set (input := fun x => unary (if Pos.eqb x X then n else 1)).
  destruct (doubles n (start program input) 1 eq_refl eq_refl) as (final & run & doubled).
  exists input, final, Z. repeat split.
  - intros x. apply well_formed_unary.
  - apply exec_loop. change (start program input X) with (unary n). now rewrite unary_size.
  - cbn. auto.
  - enough (at_sizes q input + 1 < 2 ^ n) by (rewrite doubled, unary_size; lia).
    apply wins. intros x. unfold input. rewrite unary_size. destruct (Pos.eqb x X); lia.
Qed.

End Doubling.

Theorem printed_theorem_is_false :
  ~ forall p, brotherly_as_printed p -> exists q, bounded p (attributes p) q.
Proof.
  intros theorem. destruct (theorem _ Doubling.meets_the_printed_criterion) as [q within].
  destruct (Doubling.outgrows_every_polynomial q) as (input & final & x & _ & ran & listed & above).
  specialize (within input final ran x listed). lia.
Qed.

(** ** The last example *)

Module Multiply.
Definition var_X1 : var := 1%positive.
Definition var_X2 : var := 2%positive.
Definition var_X3 : var := 3%positive.

(** [loop X1 { X3 := X3.add(X2) }] *)
Definition loop : command :=
  Loop var_X1 (Call (Some var_X3) (Held var_X3) None method_add [Read var_X2]).
Definition program : program := Program [] [] [var_X1; var_X2; var_X3] loop.

(** [T*X3 + X1 + X2] and [T*X2 + X1 + X2 + X3] *)
Definition printed : weight :=
  Add (Add (Mul time (size_of var_X3)) (size_of var_X1)) (size_of var_X2).
Definition corrected : weight :=
  Add (Add (Add (Mul time (size_of var_X2)) (size_of var_X1)) (size_of var_X2)) (size_of var_X3).
End Multiply.

(** Its inequality is false at [T = 1], [X2 = 1] and [X1 = X3 = 0]. *)
Theorem printed_weight_fails :
  ~ weighs Multiply.program [] no_methods true Multiply.loop Multiply.printed.
Proof.
  intros [_ absorbed]. pose (sizes x := if Pos.eqb x Multiply.var_X2 then 1 else 0).
  specialize (absorbed _ _ (or_introl eq_refl) 1 sizes). change (2 <= 1) in absorbed. lia.
Qed.

Theorem corrected_weight_holds :
  weighs Multiply.program [] no_methods true Multiply.loop Multiply.corrected.
Proof.
  split.
  - intros x listed T sizes. cbn in listed |- *. repeat destruct listed as [<-|listed]; lia.
  - intros x q [[= <- <-]|[]] T sizes. cbn. lia.
Qed.
