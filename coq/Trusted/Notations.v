(** * How a certificate writes programs and polynomials

    Trusted as far as one reads a certificate instead of printing its terms:
    each notation stands for the constructor of [Semantics] or [Statements]
    beside it. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements.

(* Rocq 9.2 warns of open notations at level 0, where one that starts with a name has to be. *)
Local Set Warnings "-level-0-notation-not-closed".

(** ** Polynomials: [poly(X + #5 * max(Y, $3) ^ 2)]

    [#5] is the number 5, and [$3] the variable with number 3. *)

Declare Custom Entry term.
Notation "'poly(' q )" := q (at level 0, q custom term at level 3, only parsing).
Notation "( q )" := q (in custom term at level 0, q custom term at level 3, only parsing).
Notation "# n" := (@Const positive n) (in custom term at level 0, n bigint, only parsing).
Notation "x" := (@Var positive x) (in custom term at level 0, x global, only parsing).
Notation "$ x" := (@Var positive x%positive) (in custom term at level 0, x bigint, only parsing).
Notation "'max(' a , b , .. , c )" := (@Max positive .. (@Max positive a b) .. c)
  (in custom term at level 0, a custom term at level 3, b custom term at level 3,
   c custom term at level 3, only parsing).
Notation "a ^ n" := (@Pow positive a n) (in custom term at level 1, n bigint, only parsing).
Notation "a * b" := (@Mul positive a b) (in custom term at level 2, left associativity, only parsing).
Notation "a + b" := (@Add positive a b) (in custom term at level 3, left associativity, only parsing).

(** ** Programs

    [call X->f(y)] is the source's [X.f(y)], and [call X : cs ->f(y)] the same
    where [X] is declared with the classes [cs]. Any Coq term may stand in [<< >>]. *)

(** Binary digits, lowest first, around [rest]. *)
Definition with_digits (ds : list bool) (rest : expr) : expr :=
  fold_right (fun d e => New (class_digit d) (e :: nil)) rest ds.

Module Code.
Declare Custom Entry expr.
Declare Custom Entry exprs.
Declare Custom Entry receiver.
Declare Custom Entry command.
Declare Custom Entry commands.

Notation "'expr(' e )" := e (at level 0, e custom expr, only parsing).
Notation "<< e >>" := e (in custom expr at level 0, e constr, only parsing).
Notation "x" := (Read x) (in custom expr at level 0, x global, only parsing).
Notation "# n" := (Numeral n) (in custom expr at level 0, n bigint, only parsing).
Notation "'new' c es" := (New c es)
  (in custom expr at level 0, c global, es custom exprs, only parsing).

Notation "()" := (@nil expr) (in custom exprs at level 0, only parsing).
Notation "( a , .. , b )" := (@cons expr a .. (@cons expr b (@nil expr)) ..)
  (in custom exprs at level 0, a custom expr, b custom expr, only parsing).

Notation "<< r >>" := r (in custom receiver at level 0, r constr, only parsing).
Notation "x" := (Held x) (in custom receiver at level 0, x global, only parsing).

Notation "'commands' cs" := cs (at level 0, cs custom commands, only parsing).
Notation "<< cs >>" := cs (in custom commands at level 0, cs constr, only parsing).
Notation "{}" := (@nil command) (in custom commands at level 0, only parsing).
Notation "{ a ; .. ; b }" := (@cons command a .. (@cons command b (@nil command)) ..)
  (in custom commands at level 0, a custom command, b custom command, only parsing).

Notation "x := e" := (Assign x e)
  (in custom command at level 0, x global, e custom expr, only parsing).
Notation "x := 'call' r -> f es" := (Call (@Some var x) r (@None (list class)) f es)
  (in custom command at level 0, x global, r custom receiver, f global, es custom exprs, only parsing).
Notation "x := 'call' r : cs -> f es" := (Call (@Some var x) r (@Some (list class) cs) f es)
  (in custom command at level 0, x global, r custom receiver, cs constr at level 0, f global,
   es custom exprs, only parsing).
Notation "'call' r -> f es" := (Call (@None var) r (@None (list class)) f es)
  (in custom command at level 0, r custom receiver, f global, es custom exprs, only parsing).
Notation "'call' r : cs -> f es" := (Call (@None var) r (@Some (list class) cs) f es)
  (in custom command at level 0, r custom receiver, cs constr at level 0, f global,
   es custom exprs, only parsing).
Notation "'if' e 'then' yes 'else' no" := (If e (Block yes) (Block no))
  (in custom command at level 0, e custom expr, yes custom commands, no custom commands, only parsing).
Notation "'loop' x body" := (Loop x (Block body))
  (in custom command at level 0, x global, body custom commands, only parsing).
Notation "'while' e body" := (While (Block (@nil command)) e (Block body))
  (in custom command at level 0, e custom expr, body custom commands, only parsing).
Notation "'while' e 'after' test body" := (While (Block test) e (Block body))
  (in custom command at level 0, e custom expr, test custom commands, body custom commands, only parsing).
End Code.
