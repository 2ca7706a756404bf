(** * Polynomials, measures, and what a certificate claims. Trusted: it holds definitions only. *)

From Coq Require Import List NArith.
From OO Require Import Semantics.
Import ListNotations.
Local Open Scope N_scope.

(** ** Max-polynomials over the naturals, with variables from [V] *)

Inductive poly (V : Type) :=
| Const (n : N)                  (* a natural number *)
| Var (x : V)                    (* a variable *)
| Add (a b : poly V)             (* their sum *)
| Mul (a b : poly V)             (* their product *)
| Max (a b : poly V)             (* the larger one *)
| Pow (a : poly V) (n : N).      (* [a] to a fixed power *)
Arguments Const {V}. Arguments Var {V}. Arguments Add {V}.
Arguments Mul {V}. Arguments Max {V}. Arguments Pow {V}.

Fixpoint eval {V} (env : V -> N) (q : poly V) : N :=
  match q with
  | Const n => n
  | Var x => env x
  | Add a b => eval env a + eval env b
  | Mul a b => eval env a * eval env b
  | Max a b => N.max (eval env a) (eval env b)
  | Pow a n => eval env a ^ n
  end.

(** A polynomial may name shared parts, in order, so that it never has to be multiplied out. *)
Record polynomial := Polynomial {
  shared : list (var * poly var);  (* each part with its name; it may use the names before it *)
  formula : poly var               (* over the attributes and those names *)
}.

(** [env], in which the name of each part has the value of that part. *)
Fixpoint define (parts : list (var * poly var)) (env : var -> N) : var -> N :=
  match parts with
  | [] => env
  | (x, q) :: rest => define rest (fun y => if Pos.eqb y x then eval env q else env y)
  end.

(** The value of [q] at the sizes of the input. *)
Definition at_sizes (q : polynomial) (input : store) : N :=
  eval (define (shared q) (fun x => size (input x))) (formula q).

(** ** The measures in a bound on [cost]. What is not there measures 0. *)

(** [A.length] *)
Definition length_of (v : value) : N := match v with Array vs => N.of_nat (length vs) | _ => 0 end.

(** [nodes(L)]: the items of arrays and the objects with attributes, anywhere within it. *)
Fixpoint nodes_in (v : value) : N :=
  match v with
  | Int _ | Object _ [] => 0
  | Array vs => fold_right (fun w n => 1 + nodes_in w + n) 0 vs
  | Object _ vs => fold_right (fun w n => nodes_in w + n) 1 vs
  end.

(** [A[]] is [largest_item size], and [T[].length] is [largest_item length_of]. *)
Definition largest_item (measure : value -> N) (v : value) : N :=
  match v with Array vs => fold_right (fun w => N.max (measure w)) 0 vs | _ => 0 end.

(** [P.X] is [of_attribute p X size]. *)
Definition of_attribute (p : program) (x : var) (measure : value -> N) (v : value) : N :=
  match v with
  | Object c vs =>
      match place p c x with Some i => measure (nth i vs (Int BinNums.Z0)) | None => 0 end
  | _ => 0
  end.

(** The number of binary digits. *)
Definition log (n : N) : N := N.size n.

(** ** The claims *)

(** Every finished run leaves each of the attributes [xs] within [q]. *)
Definition bounded (p : program) (xs : list var) (q : polynomial) : Prop :=
  forall input final, finishes p input final ->
  forall x, In x xs -> size (final x) <= at_sizes q input.

(** These two hold at each moment of each run, whether it finishes, fails or goes on for ever. *)
Definition peak_bounded (p : program) (q : polynomial) : Prop :=
  forall input st v, reaches p input st -> present p st v -> size v <= at_sizes q input.
Definition time_bounded (p : program) (q : polynomial) : Prop :=
  forall input st, reaches p input st -> time st <= at_sizes q input.

(** So does this one, for a bound that is any function of the input. *)
Definition cost_bounded (p : program) (bound : store -> N) : Prop :=
  forall input st, reaches p input st -> cost st <= bound input.

(** No run goes on for ever. *)
Definition always_ends (p : program) : Prop := forall input, ends p (start p input).

(** The program could have built each value of the input. *)
Definition legal (p : program) (input : store) : Prop := forall x, well_formed p (input x).

(** Some run on such an input goes on for ever. *)
Definition endless (p : program) : Prop := exists input, legal p input /\ goes_on p (start p input).

(** For every polynomial, some finished run leaves an attribute above it. *)
Definition superpolynomial (p : program) : Prop :=
  forall q, exists input final x,
  legal p input /\ finishes p input final /\ In x (attributes p) /\
  at_sizes q input < size (final x).

(** For every polynomial, some run takes longer. *)
Definition superpolynomial_time (p : program) : Prop :=
  forall q, exists input st, legal p input /\ reaches p input st /\ at_sizes q input < time st.

(** Some run finishes, so the claims about finished runs are not empty. *)
Definition can_finish (p : program) : Prop :=
  exists input final, legal p input /\ finishes p input final.
