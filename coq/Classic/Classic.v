(** * The classic fragment: the language of the paper, with a big-step semantics

    It has objects alone, and no operators. The criteria of that language reason here, and
    [Forward] carries their results to the machine of [Semantics]. Nothing here is trusted. *)

From Coq Require Import List NArith.
From OO Require Semantics.
From OO Require Import Statements.
Import ListNotations.
Local Open Scope N_scope.

Notation var := Semantics.var.
Notation class := Semantics.class.
Notation method_name := Semantics.method_name.
Notation class_Eps := Semantics.class_Eps.
Notation class_S := Semantics.class_S.
Notation class_0 := Semantics.class_0.
Notation class_1 := Semantics.class_1.
Notation class_digit := Semantics.class_digit.
Notation method_add := Semantics.method_add.
Notation binary_value := Semantics.binary_value.
Notation add_carry := Semantics.add_carry.
Notation add_digits := Semantics.add_digits.
Notation receiver := Semantics.receiver.
Notation Held := Semantics.Held.
Notation This := Semantics.This.
Notation allows := Semantics.allows.

(** ** Objects *)

(** An object is a finite tree. *)
Inductive object := Object (c : class) (fields : list object).

Definition class_of (v : object) : class := let (c, _) := v in c.
Definition fields_of (v : object) : list object := let (_, vs) := v in vs.

(** The size is the number of nodes that have at least one child. *)
Fixpoint size (v : object) : N :=
  match v with
  | Object _ [] => 0
  | Object _ vs => fold_right (fun w n => size w + n) 1 vs
  end.

(** ** Numerals *)

Definition eps : object := Object class_Eps [].
Definition unary (n : N) : object := N.iter n (fun v => Object class_S [v]) eps.

(** Binary digits are listed lowest first. *)
Definition binary (ds : list bool) : object :=
  fold_right (fun d v => Object (class_digit d) [v]) eps ds.

(** [v] is a numeral that spells [n]. *)
Definition encodes (v : object) (n : N) : Prop :=
  v = unary n \/ exists ds, v = binary ds /\ binary_value ds = n.

(** What the built-in [add] yields. *)
Inductive adds : object -> object -> object -> Prop :=
| adds_unary m n : adds (unary m) (unary n) (unary (m + n))
| adds_binary ds es : adds (binary ds) (binary es) (binary (add_digits ds es false)).

(** ** Programs

    Calls are commands: a nested call has been moved in front of the
    expression that held it, and its result put in a fresh variable. *)

Inductive expr :=
| Read (x : var)
| Numeral (n : N)                       (* unary; [Numeral 0] is [Eps] *)
| New (c : class) (args : list expr).

Inductive command :=
| Assign (x : var) (e : expr)
  (* [only] lists the classes that a declaration [var X : C] lets the call reach. *)
| Call (result : option var) (r : receiver) (only : option (list class))
       (f : method_name) (args : list expr)
| Block (cs : list command)             (* [skip] is [Block []] *)
| If (e : expr) (yes no : command)
| Loop (x : var) (body : command)
  (* [test] holds the calls of the guard, and runs before each look at [e]. *)
| While (test : command) (e : expr) (body : command).

Record method := Method {
  owner : class;
  name : method_name;
  own_attributes : list var;
  parameters : list var;
  code : command;
  returns : expr }.

Record program := Program {
  classes : list (class * nat);         (* the declared ones, with their number of attributes *)
  methods : list method;
  attributes : list var;                (* of [main]: the inputs and the outputs *)
  main : command }.

(** ** Stores *)

Definition store := var -> object.

Definition update (s : store) (x : var) (v : object) : store :=
  fun y => if Pos.eqb y x then v else s y.

Fixpoint update_all (s : store) (xs : list var) (vs : list object) : store :=
  match xs with
  | [] => s
  | x :: xs => update_all (update s x (hd eps vs)) xs (tl vs)
  end.

Definition blank : store := fun _ => eps.

Fixpoint evaluate (s : store) (e : expr) : object :=
  match e with
  | Read x => s x
  | Numeral n => unary n
  | New c args => Object c (map (evaluate s) args)
  end.

Definition load (s : store) (r : receiver) : object :=
  match r with
  | Held x => s x
  | This c xs => Object c (map s xs)
  end.

Definition store_back (s : store) (r : receiver) (v : object) : store :=
  match r with
  | Held x => update s x v
  | This _ xs => update_all s xs (fields_of v)
  end.

Definition store_result (s : store) (result : option var) (v : object) : store :=
  match result with Some x => update s x v | None => s end.

(** The variables of a method as it starts: attributes, parameters, and [Eps]. *)
Definition frame (m : method) (self : object) (args : list object) : store :=
  update_all (update_all blank (own_attributes m) (fields_of self)) (parameters m) args.

Section Runs.
Variable p : program.

Definition lookup (c : class) (f : method_name) : option method :=
  find (fun m => andb (Pos.eqb (name m) f) (Pos.eqb (owner m) c)) (methods p).

(** The call [self.f(args)] runs the method [m]. *)
Definition picks (f : method_name) (self : object) (args : list object) (m : method) : Prop :=
  lookup (class_of self) f = Some m /\
  length (fields_of self) = length (own_attributes m) /\
  length args = length (parameters m).

(** ** Finished runs

    [exec c s s']: started in [s], the command [c] finishes in [s']. A call
    that reaches no method has no rule, so such a run has no result. *)

Inductive exec : command -> store -> store -> Prop :=
| exec_assign x e s :
    exec (Assign x e) s (update s x (evaluate s e))
| exec_call result r only f args s self' v :
    allows only (class_of (load s r)) = true ->
    invokes f (load s r) (map (evaluate s) args) self' v ->
    exec (Call result r only f args) s (store_result (store_back s r self') result v)
| exec_skip s :
    exec (Block []) s s
| exec_block c cs s s1 s2 :
    exec c s s1 -> exec (Block cs) s1 s2 -> exec (Block (c :: cs)) s s2
| exec_then e yes no s s' :
    encodes (evaluate s e) 1 -> exec yes s s' -> exec (If e yes no) s s'
| exec_else e yes no s s' :
    encodes (evaluate s e) 0 -> exec no s s' -> exec (If e yes no) s s'
| exec_neither e yes no s :
    ~ encodes (evaluate s e) 1 -> ~ encodes (evaluate s e) 0 -> exec (If e yes no) s s
| exec_loop x body s s' :
    repeats body (size (s x)) s s' -> exec (Loop x body) s s'
| exec_while_stop test e body s s1 :
    exec test s s1 -> ~ encodes (evaluate s1 e) 1 -> exec (While test e body) s s1
| exec_while_round test e body s s1 s2 s3 :
    exec test s s1 -> encodes (evaluate s1 e) 1 -> exec body s1 s2 ->
    exec (While test e body) s2 s3 -> exec (While test e body) s s3

(** [repeats c n s s']: [c] runs [n] times in a row. *)
with repeats : command -> N -> store -> store -> Prop :=
| repeats_zero c s :
    repeats c 0 s s
| repeats_more c n s s1 s2 :
    exec c s s1 -> repeats c n s1 s2 -> repeats c (N.succ n) s s2

(** [invokes f self args self' v]: the call [self.f(args)] changes its
    receiver to [self'] and yields [v]. *)
with invokes : method_name -> object -> list object -> object -> object -> Prop :=
| invokes_method f self args m s' :
    picks f self args m -> exec (code m) (frame m self args) s' ->
    invokes f self args (Object (owner m) (map s' (own_attributes m))) (evaluate s' (returns m))
| invokes_add self y v :
    lookup (class_of self) method_add = None -> adds self y v ->
    invokes method_add self [y] v v.

(** ** Any run, at any moment

    [visits c s t]: started in [s], the command [c] passes through the store
    [t], its own or that of a method, whether or not it goes on to finish. *)

Inductive visits : command -> store -> store -> Prop :=
| visits_start c s :
    visits c s s
| visits_end c s s' :
    exec c s s' -> visits c s s'
| visits_method result r only f args s m t :
    allows only (class_of (load s r)) = true ->
    picks f (load s r) (map (evaluate s) args) m ->
    visits (code m) (frame m (load s r) (map (evaluate s) args)) t ->
    visits (Call result r only f args) s t
| visits_receiver result r only f args s t :     (* before the result is stored *)
    exec (Call None r only f args) s t -> visits (Call result r only f args) s t
| visits_first c cs s t :
    visits c s t -> visits (Block (c :: cs)) s t
| visits_rest c cs s s1 t :
    exec c s s1 -> visits (Block cs) s1 t -> visits (Block (c :: cs)) s t
| visits_then e yes no s t :
    encodes (evaluate s e) 1 -> visits yes s t -> visits (If e yes no) s t
| visits_else e yes no s t :
    encodes (evaluate s e) 0 -> visits no s t -> visits (If e yes no) s t
| visits_loop x body n s s1 t :
    n < size (s x) -> repeats body n s s1 -> visits body s1 t -> visits (Loop x body) s t
| visits_test test e body s t :
    visits test s t -> visits (While test e body) s t
| visits_body test e body s s1 t :
    exec test s s1 -> encodes (evaluate s1 e) 1 -> visits body s1 t ->
    visits (While test e body) s t
| visits_later test e body s s1 s2 t :
    exec test s s1 -> encodes (evaluate s1 e) 1 -> exec body s1 s2 ->
    visits (While test e body) s2 t -> visits (While test e body) s t.

(** ** Whole programs *)

(** The attributes of [main] start as the input says; the fresh variables as [Eps]. *)
Definition start (input : store) : store :=
  fun x => if existsb (Pos.eqb x) (attributes p) then input x else eps.

Definition finishes (input final : store) : Prop := exec (main p) (start input) final.

(** An object that the program's classes can build. *)
Inductive well_formed : object -> Prop :=
| well_formed_object c vs :
    In (c, length vs) ([(class_Eps, 0); (class_S, 1); (class_0, 1); (class_1, 1)]%nat
                       ++ classes p) ->
    Forall well_formed vs -> well_formed (Object c vs).

End Runs.

(** The value of [q] at the sizes of the input. *)
Definition at_sizes (q : polynomial) (input : store) : N :=
  eval (define (shared q) (fun x => size (input x))) (formula q).

(** ** The claims *)

(** Every finished run leaves each of the attributes [xs] within [q]. *)
Definition bounded (p : program) (xs : list var) (q : polynomial) : Prop :=
  forall input final, finishes p input final ->
  forall x, In x xs -> size (final x) <= at_sizes q input.

(** No variable, in [main] or in a method, ever holds an object larger than
    [q], in runs that finish, fail or go on for ever. *)
Definition peak_bounded (p : program) (q : polynomial) : Prop :=
  forall input t, visits p (main p) (start p input) t ->
  forall x, size (t x) <= at_sizes q input.

(** For every polynomial, some finished run leaves an attribute above it. *)
Definition superpolynomial (p : program) : Prop :=
  forall q : polynomial, exists input final x,
    (forall y, well_formed p (input y)) /\ finishes p input final /\
    In x (attributes p) /\ at_sizes q input < size (final x).
