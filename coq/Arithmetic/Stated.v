(** * From the statement of a lemma to its claim

    These tactics write down the data that the statement stands for. They are not
    trusted: the kernel compares the statement with what the data computes to. *)

From Coq Require Import List NArith.
From OO Require Import Statements Compare Routine.
Import ListNotations.
Local Open Scope N_scope.

(** Takes the place of the variable that is bound [k]-th. *)
Definition quantified (k : positive) : N := 0.

Ltac read_poly t :=
  lazymatch t with
  | quantified ?k => uconstr:(@Var positive k)
  | ?a + ?b => let a := read_poly a in let b := read_poly b in uconstr:(@Add positive a b)
  | ?a * ?b => let a := read_poly a in let b := read_poly b in uconstr:(@Mul positive a b)
  | N.max ?a ?b => let a := read_poly a in let b := read_poly b in uconstr:(@Max positive a b)
  | ?a ^ ?n => let a := read_poly a in uconstr:(@Pow positive a n)
  | _ => uconstr:(@Const positive t)
  end.

Ltac read_inequality i :=
  lazymatch i with ?l <= ?r => let l := read_poly l in let r := read_poly r in
  uconstr:(@pair arith arith l r) end.

Ltac read_given statement :=
  lazymatch statement with
  | ?first -> ?rest => let first := read_inequality first in let rest := read_given rest in
      uconstr:(@cons inequality first rest)
  | _ => uconstr:(@nil inequality)
  end.

Ltac read_goal statement :=
  lazymatch statement with _ -> ?rest => read_goal rest | _ => read_inequality statement end.

Fixpoint first_numbers (n : nat) (k : positive) : list positive :=
  match n with O => [] | S n => k :: first_numbers n (Pos.succ k) end.

(** The [evidence] with the hint [h], where [n] variables have been passed. Definitions are
    unfolded. *)
Ltac read_evidence statement n h :=
  lazymatch statement with
  | forall x : N, @?rest x =>
      let k := eval cbv in (Pos.of_succ_nat n) in
      let rest := eval cbv beta in (rest (quantified k)) in read_evidence rest (S n) h
  | _ =>
      let plain := eval cbv beta delta - [N.add N.mul N.max N.pow N.le quantified] in statement in
      let given := read_given plain in let goal := read_goal plain in
      constr:(Evidence (first_numbers n 1) (Claim given goal) h)
  end.

(** Proves an inequality between sizes, as the hint [h] says. *)
Ltac compare_by h := lazymatch goal with |- ?statement => let e :=
  read_evidence statement O h in compare_sizes e end.

Ltac compare_routinely := compare_by Routine.
