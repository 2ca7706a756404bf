(** * The brotherly criterion of Marion and Péchoux

    Its definitions. [Measure] has the additive assignments, theta* on objects
    and the sup-interpretations, and [Builtins] the theta of each built-in
    operation. A polynomial over the naturals is monotone by [eval_mono], so no
    definition has to ask for that. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Builtins.
Import ListNotations.
Local Open Scope N_scope.

(** ** Writing polynomials

    [src/paper/interpretation.rs] builds the same terms, symbol for symbol. *)

Definition poly_plus (q r : poly var) : poly var :=
  match q, r with Const m, Const n => Const (m + n) | _, _ => Add q r end.

Definition poly_larger (q r : poly var) : poly var :=
  match q, r with Const m, Const n => Const (N.max m n) | _, _ => Max q r end.

Definition poly_sum (qs : list (poly var)) : poly var :=
  match qs with [] => Const 0 | q :: qs => fold_left poly_plus qs q end.

Definition poly_maximum (qs : list (poly var)) : poly var :=
  match qs with [] => Const 0 | q :: qs => fold_left Max qs q end.

(** ** Kinds of command *)

(** The command itself and all that it holds: the paper's order on commands. *)
Fixpoint inside (c : command) : list command :=
  c :: match c with
       | Assign _ _ | Call _ _ _ _ _ => []
       | Block cs => flat_map inside cs
       | If _ c1 c2 | While c1 _ c2 => inside c1 ++ inside c2
       | Loop _ body => inside body
       end.

(** The flat and minimum commands that are looped or whiled: those that get a weight. *)
Fixpoint outermost (c : command) : list command :=
  match c with
  | Assign _ _ | Call _ _ _ _ _ => []
  | Block cs => flat_map outermost cs
  | If _ yes no => outermost yes ++ outermost no
  | Loop _ _ | While _ _ _ => [c]
  end.

Definition is_while (c : command) : bool := match c with While _ _ _ => true | _ => false end.
Definition whiled (c : command) : bool := existsb is_while (inside c).
Definition looped (c : command) : bool := negb (whiled c).

Definition among (xs : list var) (x : var) : bool := existsb (Pos.eqb x) xs.

(** What one assignment or call writes: the receiver, then the result. *)
Definition targets (c : command) : list var :=
  match c with
  | Assign x _ | Call None (Held x) _ _ _ => [x]
  | Call (Some z) (Held x) _ _ _ => if Pos.eqb z x then [x] else [x; z]
  | _ => []
  end.

Definition updated (c : command) : list var := flat_map targets (inside c).

(** No loop in [c] has a counter that [c] updates. *)
Definition steady (c : command) : bool :=
  let xs := updated c in
  forallb (fun d => match d with Loop x _ => negb (among xs x) | _ => true end) (inside c).

(** The repair: the temporal variable is only for looped commands that are steady. *)
Definition timed (c : command) : bool := andb (looped c) (steady c).

(** ** Weights *)

(** [None] is the temporal variable. *)
Definition weight := poly (option var).

Definition weigh (w : weight) (T : N) (X : var -> N) : N :=
  eval (fun v => match v with None => T | Some x => X x end) w.

Definition subterm_property (xs : list var) (w : weight) : Prop :=
  forall x, In x xs -> forall T X, X x <= weigh w T X.

(** The paper's inequality for one update [x := q], with or without a tick of [T]. *)
Definition absorbs (w : weight) (tick : bool) (x : var) (q : poly var) : Prop :=
  forall T X,
    weigh w T (fun y => if Pos.eqb y x then eval X q else X y)
    <= weigh w (if tick then T + 1 else T) X.

Section Criterion.
Variables (p : program) (a : assignment) (theta : class -> method_name -> option (poly positive)).

(** ** theta* on expressions and calls *)

Fixpoint star (e : expr) : poly var :=
  match e with
  | Read x => Var x
  | Numeral n => Const (n * alpha a class_S)
  | New _ [] => Const 0
  | New c args => poly_plus (poly_sum (map star args)) (Const (alpha a c))
  end.

(** Some class that the call allows has the built-in [b], and no method in its stead. *)
Definition reaches_builtin (only : option (list class)) (b : builtin) : bool :=
  existsb (fun c => if lookup p c (builtin_name b) then false else allows only c)
    (builtin_classes b).

(** The theta of each dispatch target of a call: the methods, then the built-in operation. *)
Definition reached (only : option (list class)) (f : method_name) : list (option (poly positive)) :=
  map (fun m => theta (owner m) f)
    (filter (fun m => andb (Pos.eqb (name m) f) (allows only (owner m))) (methods p))
  ++ match find_builtin f with
     | Some b => if reaches_builtin only b then [Some (builtin_theta b)] else []
     | None => []
     end.

(** A theta at the receiver and the arguments of a call. *)
Definition applied (actuals : list (poly var)) (q : option (poly positive)) : poly var :=
  match q with
  | Some q => subst (fun i => nth (pred (Pos.to_nat i)) actuals (Const 0)) q
  | None => Const 0
  end.

(** theta* of the right-hand side of one assignment or call. *)
Definition star_command (c : command) : poly var :=
  match c with
  | Assign _ e => star e
  | Call _ (Held x) only f args =>
      poly_maximum (map (applied (Var x :: map star args)) (reached only f))
  | _ => Const 0
  end.

(** theta is defined on all that [c] itself could call. [main] has no [this]. *)
Definition defined_on (c : command) : bool :=
  match c with
  | Call _ (Held _) only f _ =>
      forallb (fun q : option _ => if q then true else false) (reached only f)
  | Call _ (This _ _) _ _ _ => false
  | _ => true
  end.

Definition defined_over (c : command) : bool := forallb defined_on (inside c).

(** ** The criterion

    The fresh variables that nested calls need count as attributes. *)

(** Each variable that an assignment or a call in [c] writes, with its theta*. *)
Definition updates (c : command) : list (var * poly var) :=
  flat_map (fun d => map (fun x => (x, star_command d)) (targets d)) (inside c).

(** [w] is a weight for the loop [c]. *)
Definition weighs (tick : bool) (c : command) (w : weight) : Prop :=
  subterm_property (attributes p ++ updated c) w /\
  forall x q, In (x, q) (updates c) -> absorbs w tick x q.

(** [ticks] says which commands may use the temporal variable. *)
Definition criterion (ticks : command -> bool) (ws : list weight) : Prop :=
  admissible a = true /\ sup_interpretation p a theta /\ defined_over (main p) = true /\
  Forall2 (fun c => weighs (ticks c) c) (outermost (main p)) ws.

End Criterion.

Definition brotherly (p : program) : Prop := exists a theta ws, criterion p a theta timed ws.

Lemma is_brotherly {p a theta ws} : criterion p a theta timed ws -> brotherly p.
Proof. intros met. exists a, theta, ws. exact met. Qed.
