(** * What a variable of a bound on cost may stand for

    The arithmetic knows only polynomials. Anything else in a bound is a variable of its own. *)

From Coq Require Import NArith.
From OO Require Import Semantics Statements Measures.
Local Open Scope N_scope.

Variant quantity :=
| Measured (x : var) (m : measure)       (* of an input *)
| Logarithm (q : poly var)
| Root (q : poly var)
| Power (base : N) (q : poly var)
| Binary (base q : poly var).            (* [2 ^ (q * log base)], which is at least [base ^ q] *)

Definition quantity_value (measured : var -> measure -> N) (env : var -> N) (d : quantity) : N :=
  match d with
  | Measured x m => measured x m
  | Logarithm q => log (eval env q)
  | Root q => N.sqrt (eval env q)
  | Power base q => base ^ eval env q
  | Binary base q => 2 ^ (eval env q * log (eval env base))
  end.

Definition stands_for (env : var -> N) (x : var) (d : quantity) : Prop :=
  exists measured, env x = quantity_value measured env d.
