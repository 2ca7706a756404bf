(** * How a certificate writes programs and polynomials

    Trusted, as far as one reads a certificate instead of printing its terms. *)

From Coq Require Import List NArith BinInt.
From OO Require Import Semantics Statements.

(* Rocq 9.2 warns of open notations at level 0, where one that starts with a name has to be. *)
Local Set Warnings "-level-0-notation-not-closed".

(** ** Polynomials

    In [poly(X + #5 * $3)], [#5] is a number and [$3] the variable numbered 3. *)

Declare Custom Entry term.
(* A level takes its associativity from its first mention, so each loosest sign comes first. *)
Notation "a + b" := (@Add positive a b)
  (in custom term at level 3, left associativity, only parsing).
Notation "'poly(' q )" := q (at level 0, q custom term at level 3, only parsing).
Notation "( q )" := q (in custom term at level 0, q custom term at level 3, only parsing).
Notation "# n" := (@Const positive n) (in custom term at level 0, n bigint, only parsing).
Notation "x" := (@Var positive x) (in custom term at level 0, x global, only parsing).
Notation "$ x" := (@Var positive x%positive) (in custom term at level 0, x bigint, only parsing).
Notation "'max(' a , b , .. , c )" := (@Max positive .. (@Max positive a b) .. c)
  (in custom term at level 0, a custom term at level 3, b custom term at level 3,
   c custom term at level 3, only parsing).
Notation "a ^ n" := (@Pow positive a n) (in custom term at level 1, n bigint, only parsing).
Notation "a * b" := (@Mul positive a b)
  (in custom term at level 2, left associativity, only parsing).

(** ** Programs. [->] is the source's dot. Any Coq term may stand in [<< >>]. *)

Import ListNotations.
Definition on (o : arithmetic) (a b : expr) : expr := Apply (Arithmetic o) [a; b].

(** Binary digits, lowest first, around [rest]. *)
Definition with_digits (ds : list bool) (rest : expr) : expr :=
  fold_right (fun d e => Apply (New (class_digit d)) [e]) rest ds.

Module Code.
Declare Custom Entry expr.
Declare Custom Entry exprs.
Declare Custom Entry receiver.
Declare Custom Entry command.
Declare Custom Entry commands.

(** Expressions. A lower level binds tighter. *)
Notation "a || b" := (Lazy true a b) (in custom expr at level 7, left associativity).
Notation "'expr(' e )" := e (at level 0, e custom expr at level 7, only parsing).
Notation "<< e >>" := e (in custom expr at level 0, e constr).
Notation "( e )" := e (in custom expr at level 0, e custom expr at level 7).
Notation "x" := (Read x) (in custom expr at level 0, x global, only parsing).
Notation "# n" := (Apply (Number (Z.of_N n)) [])
  (in custom expr at level 0, n bigint, only parsing).
Notation "'any'" := Any (in custom expr at level 0).
Notation "'new' c es" := (Apply (New c) es)
  (in custom expr at level 0, c global, es custom exprs, only parsing).
Notation "'array' es" := (Apply Filled es)
  (in custom expr at level 0, es custom exprs, only parsing).
Notation "[ ]" := (Apply Items []) (in custom expr at level 0).
Notation "[ a , .. , b ]" := (Apply Items (cons a .. (cons b nil) ..))
  (in custom expr at level 0, a custom expr at level 7, b custom expr at level 7).
Notation "a [ i ]" := (Apply Item [a; i])
  (in custom expr at level 1, left associativity, i custom expr at level 7).
Notation "a [ i 'to' j ]" := (Apply Slice [a; i; j])
  (in custom expr at level 1, left associativity, i custom expr at level 7,
   j custom expr at level 7).
Notation "a -> x" := (Apply (Attribute x) [a])
  (in custom expr at level 1, left associativity, x global).
Notation "a -> 'length'" := (Apply (Length None) [a])
  (in custom expr at level 1, left associativity).
Notation "- a" := (Apply Negate [a]) (in custom expr at level 2, right associativity).
Notation "! a" := (Apply Not [a]) (in custom expr at level 2, right associativity).
Notation "a * b" := (on Times a b) (in custom expr at level 3, left associativity).
Notation "a / b" := (on Quotient a b) (in custom expr at level 3, left associativity).
Notation "a % b" := (on Remainder a b) (in custom expr at level 3, left associativity).
Notation "a + b" := (on Plus a b) (in custom expr at level 4, left associativity).
Notation "a - b" := (on Minus a b) (in custom expr at level 4, left associativity).
Notation "a ++ b" := (Apply Join [a; b]) (in custom expr at level 4, left associativity).
Notation "a == b" := (on Equal a b) (in custom expr at level 5, no associativity).
Notation "a != b" := (on Unequal a b) (in custom expr at level 5, no associativity).
Notation "a < b" := (on Less a b) (in custom expr at level 5, no associativity).
Notation "a <= b" := (on AtMost a b) (in custom expr at level 5, no associativity).
Notation "a > b" := (on Greater a b) (in custom expr at level 5, no associativity).
Notation "a >= b" := (on AtLeast a b) (in custom expr at level 5, no associativity).
Notation "a 'is' c" := (Apply (Is c) [a]) (in custom expr at level 5, c global).
Notation "a && b" := (Lazy false a b) (in custom expr at level 6, left associativity).

(** The arguments and the receiver of a call. *)
Notation "()" := (@nil expr) (in custom exprs at level 0, only parsing).
Notation "( a , .. , b )" := (@cons expr a .. (@cons expr b (@nil expr)) ..)
  (in custom exprs at level 0, a custom expr at level 7, b custom expr at level 7, only parsing).
Notation "<< r >>" := r (in custom receiver at level 0, r constr, only parsing).
Notation "x" := (Held x) (in custom receiver at level 0, x global, only parsing).

(** Blocks. *)
Notation "'commands' cs" := cs (at level 0, cs custom commands, only parsing).
Notation "<< cs >>" := cs (in custom commands at level 0, cs constr, only parsing).
Notation "{}" := (@nil command) (in custom commands at level 0, only parsing).
Notation "{ a ; .. ; b }" := (@cons command a .. (@cons command b (@nil command)) ..)
  (in custom commands at level 0, a custom command, b custom command, only parsing).

(** Commands. The list after the colon of a call has the classes that it may reach. *)
Notation "x := e" := (Assign x e)
  (in custom command at level 0, x global, e custom expr at level 7, only parsing).
Notation "'set' a := e" := (store_in a e)
  (in custom command at level 0, a custom expr at level 1, e custom expr at level 7).
Notation "x := 'call' r -> f es" := (Call (@Some var x) r (@None (list class)) f es)
  (in custom command at level 0, x global, r custom receiver, f global, es custom exprs,
   only parsing).
Notation "x := 'call' r : cs -> f es" := (Call (@Some var x) r (@Some (list class) cs) f es)
  (in custom command at level 0, x global, r custom receiver, cs constr at level 0, f global,
   es custom exprs, only parsing).
Notation "'call' r -> f es" := (Call (@None var) r (@None (list class)) f es)
  (in custom command at level 0, r custom receiver, f global, es custom exprs, only parsing).
Notation "'call' r : cs -> f es" := (Call (@None var) r (@Some (list class) cs) f es)
  (in custom command at level 0, r custom receiver, cs constr at level 0, f global, es custom exprs,
   only parsing).
Notation "'if' e 'then' yes 'else' no" := (If e (Block yes) (Block no))
  (in custom command at level 0, e custom expr at level 7, yes custom commands, no custom commands,
   only parsing).
Notation "'loop' x body" := (Loop x (Block body))
  (in custom command at level 0, x global, body custom commands, only parsing).
Notation "'while' e body" := (While (Block (@nil command)) e (Block body))
  (in custom command at level 0, e custom expr at level 7, body custom commands, only parsing).
Notation "'while' e 'after' test body" := (While (Block test) e (Block body))
  (in custom command at level 0, e custom expr at level 7, test custom commands,
   body custom commands, only parsing).
Notation "'return' e" := (Return e) (in custom command at level 0, e custom expr at level 7).
Notation "'break'" := Break (in custom command at level 0).
Notation "'continue'" := Continue (in custom command at level 0).
Notation "'fail'" := Fail (in custom command at level 0).
Notation "'charge' e" := (Charge e) (in custom command at level 0, e custom expr at level 7).
End Code.
