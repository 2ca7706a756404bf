(** * The built-in operations, and their contracts

    The checkers know a built-in operation only as a row of [builtins]. A new
    one needs a rule in [Semantics], a row, and a case in the three lemmas
    here. [src/program/builtin.rs] has the same table. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure.
Import ListNotations.
Local Open Scope N_scope.

Record builtin := Builtin {
  builtin_name : method_name;
  builtin_arity : nat;
  (* The classes that have it, unless they declare a method of that name. *)
  builtin_classes : list class;
  (* From the receiver and the arguments to the result, which is also the new receiver. *)
  builtin_yields : object -> list object -> object -> Prop;
  (* The contract: a bound of the result. Variable 1 is the receiver, and the arguments follow. *)
  builtin_theta : poly positive }.

Definition numeral_classes : list class := [class_Eps; class_S; class_0; class_1].

Definition builtin_add : builtin := {|
  builtin_name := method_add;
  builtin_arity := 1;
  builtin_classes := numeral_classes;
  builtin_yields self args v := exists y, args = [y] /\ adds self y v;
  builtin_theta := Add (Var 1%positive) (Var 2%positive) |}.

Definition builtins : list builtin := [builtin_add].

Definition find_builtin (f : method_name) : option builtin :=
  find (fun b => Pos.eqb (builtin_name b) f) builtins.

Lemma find_builtin_listed {f b} : find_builtin f = Some b -> In b builtins /\ builtin_name b = f.
Proof. intros [listed named%Pos.eqb_eq]%find_some. now split. Qed.

(** A call finishes by a declared method, or by a row of the table. *)
Variant invocation (p : program) (f : method_name) (self : object) (args : list object)
  : object -> object -> Prop :=
| by_method m s' (picked : picks p f self args m) (ran : exec p (code m) (frame m self args) s') :
    invocation p f self args
      (Object (owner m) (map s' (own_attributes m))) (evaluate s' (returns m))
| by_builtin b v (undeclared : lookup p (class_of self) f = None) (row : find_builtin f = Some b)
    (yielded : builtin_yields b self args v) :
    invocation p f self args v v.

Lemma invokes_invocation {p f self args self' v} :
  invokes p f self args self' v <-> invocation p f self args self' v.
Proof.
  split.
  - intros [g u vs m s' picked ran | u y w undeclared added].
    + now apply by_method.
    + apply by_builtin with builtin_add; [assumption | reflexivity | now exists y].
  - intros [m s' picked ran | b w undeclared [listed <-]%find_builtin_listed yielded].
    + now apply invokes_method.
    + destruct listed as [<-|[]]. destruct yielded as (y & -> & added). now apply invokes_add.
Qed.

(** A row lists every class on which it yields something, and its arity is right. *)
Lemma builtin_applies {b self args v} :
  In b builtins -> builtin_yields b self args v ->
  In (class_of self) (builtin_classes b) /\ length args = builtin_arity b.
Proof.
  intros [<-|[]] (y & -> & added). split; [|reflexivity].
  destruct added as [m n | ds es].
  - destruct m as [|m _] using N.peano_ind; [|rewrite unary_succ]; cbn; auto.
  - destruct ds as [|[|] ds]; cbn; auto.
Qed.

Lemma builtin_contract {a b self args v} :
  admissible a = true -> In b builtins -> builtin_yields b self args v ->
  measure a v <= at_call a (builtin_theta b) self args.
Proof. intros additive [<-|[]] (y & -> & added). now apply measure_adds. Qed.
