(** * The language and what its programs do

    Trusted: with [Statements] and [Notations], this is all that a sceptic has to read. It holds
    definitions only. *)

From Coq Require Import List NArith BinInt FMapPositive.
Import ListNotations.
Local Open Scope bool_scope.
Local Open Scope Z_scope.

(** ** Values *)

(** A certificate names each number. Methods that differ in their number of parameters get different
    ones. *)
Definition var := positive.
Definition class := positive.
Definition method_name := positive.

Inductive value :=
| Int (z : Z)                                (* an integer; a unary numeral is one *)
| Array (items : list value)                 (* its items, from index 0 on *)
| Object (c : class) (fields : list value).  (* the values of its attributes, in their order *)

(** An integer counts its absolute value. An item of an array counts 1, as does an object that has
    attributes, beside what they hold. *)
Fixpoint size (v : value) : N :=
  match v with
  | Int z => Z.abs_N z
  | Array vs => fold_right (fun w n => 1 + size w + n)%N 0%N vs
  | Object _ [] => 0%N
  | Object _ vs => fold_right (fun w n => size w + n)%N 1%N vs
  end.

(** The classes of the numerals, and the one method that is built in. *)
Definition class_Eps : class := 1%positive.
Definition class_S : class := 2%positive.
Definition class_0 : class := 3%positive.
Definition class_1 : class := 4%positive.
Definition class_digit (b : bool) : class := if b then class_1 else class_0.
Definition method_add : method_name := 1%positive.

(** A unary numeral is an [Int], however it is built. *)
Definition numeral (c : class) (vs : list value) : option Z :=
  match vs with
  | [] => if Pos.eqb c class_Eps then Some 0 else None
  | [Int z] => if Pos.eqb c class_S && (0 <=? z) then Some (z + 1) else None
  | _ => None
  end.

(** The value of [new c(vs)]. *)
Definition build (c : class) (vs : list value) : value :=
  match numeral c vs with Some z => Int z | None => Object c vs end.

(** The inverse of [build]. Negative integers and arrays have no class. *)
Definition parts (v : value) : option (class * list value) :=
  match v with
  | Int z =>
      if z =? 0 then Some (class_Eps, [])
      else if 0 <? z then Some (class_S, [Int (z - 1)])
      else None
  | Array _ => None
  | Object c vs => if numeral c vs then None else Some (c, vs)
  end.

(** Binary digits are listed lowest first. *)
Definition binary (ds : list bool) : value :=
  fold_right (fun d v => Object (class_digit d) [v]) (Int 0) ds.
Definition binary_value (ds : list bool) : N := fold_right (fun d n => N.b2n d + 2 * n)%N 0%N ds.

(** Those of a binary numeral. *)
Fixpoint digits (v : value) : option (list bool) :=
  match v with
  | Int 0 => Some []
  | Object c [w] =>
      if Pos.eqb c class_0 || Pos.eqb c class_1
      then option_map (cons (Pos.eqb c class_1)) (digits w) else None
  | _ => None
  end.

(** Whether a guard encodes 1 or 0, if either. *)
Definition truth (v : value) : option bool :=
  let bit z := if z =? 1 then Some true else if z =? 0 then Some false else None in
  match v, digits v with
  | Int z, _ => bit z
  | _, Some ds => bit (Z.of_N (binary_value ds))
  | _, None => None
  end.

(** A binary sum is as long as the longer operand, plus a last carry of 1. *)
Fixpoint add_carry (ds : list bool) (carry : bool) : list bool :=
  match ds with
  | [] => if carry then [true] else []
  | d :: ds => xorb d carry :: add_carry ds (d && carry)
  end.

Fixpoint add_digits (ds es : list bool) (carry : bool) : list bool :=
  match ds, es with
  | [], rest | rest, [] => add_carry rest carry
  | d :: ds, e :: es => xorb (xorb d e) carry :: add_digits ds es (if xorb d e then carry else d)
  end.

(** The built-in [add]. *)
Definition sum (u v : value) : option value :=
  match u, v, digits u, digits v with
  | Int a, Int b, _, _ => if (0 <=? a) && (0 <=? b) then Some (Int (a + b)) else None
  | _, _, Some ds, Some es => Some (binary (add_digits ds es false))
  | _, _, _, _ => None
  end.

(** ** Programs

    A nested call has been moved in front of its expression, and its result put in a fresh
    variable. *)

(** The operators on two integers. A test yields 1 or 0. *)
Variant arithmetic :=
| Plus          (* [a + b] *)
| Minus         (* [a - b] *)
| Times         (* [a * b] *)
| Quotient      (* [a / b], rounded toward zero *)
| Remainder     (* [a % b], with the sign of [a] *)
| Equal         (* [a == b] *)
| Unequal       (* [a != b] *)
| Less          (* [a < b] *)
| AtMost        (* [a <= b] *)
| Greater       (* [a > b] *)
| AtLeast.      (* [a >= b] *)

(** Each comment names the operands in their order. *)
Variant operator :=
| Number (z : Z)                 (* the integer [z] *)
| Arithmetic (a : arithmetic)    (* one of those above *)
| Negate                         (* [-a] *)
| Not                            (* [!a], of 0 or 1 *)
| New (c : class)                (* [new c(a, ...)] *)
| Is (c : class)                 (* whether [a] is of the class [c] *)
| Attribute (x : var)            (* [a.x] *)
| WithAttribute (x : var)        (* of [w] and [a]: a copy of [a] whose attribute [x] is [w] *)
| Length (x : option var)        (* [a.length], of an array, or else the attribute of that name *)
| Items                          (* the array of its operands *)
| Filled                         (* [array(n, v)], of [n] copies of [v] *)
| Item                           (* [a[i]] *)
| WithItem                       (* of [w], [a] and [i]: a copy of [a] whose item [i] is [w] *)
| Slice                          (* [a[i..j]], which stops before [j] *)
| Join.                          (* [a ++ b] *)

Inductive expr :=
| Read (x : var)                               (* the value of a variable *)
| Any                                          (* an integer that the run is free to choose *)
| Apply (o : operator) (operands : list expr)  (* the operands are evaluated from left to right *)
| Lazy (decisive : bool) (a b : expr).         (* [a || b] if [decisive], and else [a && b] *)

(** Where a call finds its object, and puts it back. *)
Variant receiver :=
| Held (x : var)                               (* in a variable *)
| This (c : class) (attributes : list var).    (* in the attributes of the running method *)

Inductive command :=
| Assign (x : var) (e : expr)                  (* [x := e] *)
| Call                                         (* [result := r.f(args)] *)
    (result : option var) (r : receiver)
    (only : option (list class))               (* the classes that [var X : C] lets it reach *)
    (f : method_name) (args : list expr)
| Block (cs : list command)                    (* one after another; [skip] has none *)
| If (e : expr) (yes no : command)             (* neither, unless [e] encodes 1 or 0 *)
| Loop (x : var) (body : command)              (* as many rounds as the size of [x] at its start *)
| While (test : command) (e : expr) (body : command)  (* [test] holds the calls of the guard [e] *)
| Break                                        (* leaves the innermost loop *)
| Continue                                     (* ends the round of the innermost loop *)
| Return (e : expr)                            (* leaves the method, or finishes [main] *)
| Fail                                         (* a run-time error *)
| Charge (e : expr).                           (* adds the integer [e] to the cost, if positive *)

(** Storing in a part of a value stores the changed value. An index holds no call and no [any]. *)
Fixpoint store_in (target e : expr) : command :=
  match target with
  | Read x => Assign x e
  | Apply Item [a; i] => store_in a (Apply WithItem [e; a; i])
  | Apply (Attribute x | Length (Some x)) [a] => store_in a (Apply (WithAttribute x) [e; a])
  | _ => Fail
  end.

Record method := Method {
  owner : class;
  name : method_name;
  own_attributes : list var;     (* those of its class, which it sees as variables *)
  parameters : list var;
  code : command;
  returns : expr                 (* its result, if [code] ends without a [Return] *)
}.

Record program := Program {
  classes : list (class * list var);  (* the declared ones, with their attributes *)
  methods : list method;
  inputs : list var;                  (* the variables of [main] that do not start as 0 *)
  attributes : list var;              (* of [main]: the inputs and the outputs *)
  main : command
}.

Section Runs.
Variable p : program.

(** ** Operators. [None] is a run-time error. *)

Definition boolean (b : bool) : value := Int (Z.b2z b).

Definition calculate (o : arithmetic) (a b : Z) : option value :=
  match o with
  | Plus => Some (Int (a + b))
  | Minus => Some (Int (a - b))
  | Times => Some (Int (a * b))
  | Quotient => if b =? 0 then None else Some (Int (Z.quot a b))
  | Remainder => if b =? 0 then None else Some (Int (Z.rem a b))
  | Equal => Some (boolean (a =? b))
  | Unequal => Some (boolean (negb (a =? b)))
  | Less => Some (boolean (a <? b))
  | AtMost => Some (boolean (a <=? b))
  | Greater => Some (boolean (b <? a))
  | AtLeast => Some (boolean (b <=? a))
  end.

(** The attributes of a class, and how many it has. *)
Definition declared (c : class) : option (list var) :=
  option_map snd (find (fun entry => Pos.eqb (fst entry) c) (classes p)).
Definition arity (c : class) : nat :=
  match declared c with
  | Some xs => length xs
  | None => if Pos.eqb c class_Eps then 0%nat else 1%nat
  end.

(** The class and the attributes of a value, if it has as many as that class. *)
Definition instance (v : value) : option (class * list value) :=
  match parts v with
  | Some (c, vs) => if Nat.eqb (length vs) (arity c) then Some (c, vs) else None
  | None => None
  end.

Fixpoint position (x : var) (xs : list var) : option nat :=
  match xs with
  | [] => None
  | y :: xs => if Pos.eqb x y then Some 0%nat else option_map S (position x xs)
  end.

(** The position of an attribute in its class. *)
Definition place (c : class) (x : var) : option nat :=
  match declared c with Some xs => position x xs | None => None end.

(** [use] gets the class of [v], its attributes and the position of [x] among them. *)
Definition at_attribute (x : var) (v : value)
    (use : class -> list value -> nat -> value) : option value :=
  match instance v with Some (c, vs) => option_map (use c vs) (place c x) | None => None end.

Definition replace {A} (vs : list A) (i : nat) (v : A) : list A :=
  firstn i vs ++ v :: skipn (S i) vs.
Definition count (vs : list value) : Z := Z.of_nat (length vs).

Definition operate (o : operator) (operands : list value) : option value :=
  let provided (fine : bool) (v : unit -> value) := if fine then Some (v tt) else None in
  match o, operands with
  | Number z, [] => Some (Int z)
  | Arithmetic o, [Int a; Int b] => calculate o a b
  | Negate, [Int a] => Some (Int (- a))
  | Not, [Int a] => provided ((0 <=? a) && (a <=? 1)) (fun _ => Int (1 - a))
  | New c, vs => Some (build c vs)
  | Is c, [v] => Some (boolean match instance v with Some (d, _) => Pos.eqb d c | None => false end)
  | Length _, [Array vs] => Some (Int (count vs))
  | (Attribute x | Length (Some x)), [v] => at_attribute x v (fun _ vs i => nth i vs (Int 0))
  | WithAttribute x, [w; v] => at_attribute x v (fun c vs i => build c (replace vs i w))
  | Items, vs => Some (Array vs)
  | Filled, [Int n; v] => provided (0 <=? n) (fun _ => Array (repeat v (Z.to_nat n)))
  | Item, [Array vs; Int i] =>
      provided ((0 <=? i) && (i <? count vs)) (fun _ => nth (Z.to_nat i) vs (Int 0))
  | WithItem, [w; Array vs; Int i] =>
      provided ((0 <=? i) && (i <? count vs)) (fun _ => Array (replace vs (Z.to_nat i) w))
  | Slice, [Array vs; Int i; Int j] =>
      provided ((0 <=? i) && (i <=? j) && (j <=? count vs))
        (fun _ => Array (skipn (Z.to_nat i) (firstn (Z.to_nat j) vs)))
  | Join, [Array us; Array vs] => Some (Array (us ++ vs))
  | _, _ => None
  end.

(** ** The machine. A variable that was never assigned holds 0, which is [Eps]. *)

Definition memory := PositiveMap.t value.
Definition get (m : memory) (x : var) : value :=
  match PositiveMap.find x m with Some v => v | None => Int 0 end.
Definition set (m : memory) (x : var) (v : value) : memory := PositiveMap.add x v m.
Fixpoint set_all (m : memory) (xs : list var) (vs : list value) : memory :=
  match xs with [] => m | x :: xs => set_all (set m x (hd (Int 0) vs)) xs (tl vs) end.

(** What is left to do. Tasks pass values on a stack of operands. *)
Variant task :=
| Do (c : command)                         (* runs a command *)
| Evaluate (e : expr)                      (* pushes the value of [e] *)
| Operate (o : operator) (operands : nat)  (* pops so many, and pushes what [o] yields *)
| Decide (decisive : bool) (rest : expr)   (* keeps the top if it decides; else evaluates [rest] *)
| Put (x : option var)                     (* pops into [x], or drops the top *)
| PutBack (r : receiver)                   (* pops the changed object of a call into its place *)
| Branch (yes no : command)                (* pops the guard of an [If] *)
| Rounds (body : command)                  (* the top counts the rounds that a [Loop] has left *)
| Again (test : command) (e : expr) (body : command)  (* evaluates the guard of a [While] *)
| Enter (test : command) (e : expr) (body : command)  (* pops it, and starts a round if it is 1 *)
| Dispatch (only : option (list class)) (f : method_name) (args : nat)
    (* pops an object and so many arguments, and calls [f], which leaves its result and, on top of
       that, the changed object *)
| Pay.                                     (* pops the amount of a [Charge] *)

(** One running method, or [main]. *)
Record frame := Frame {
  variables : memory;
  operands : list value;         (* the top first *)
  todo : list task               (* the next first *)
}.

Record usage := Usage {
  time_used : N;                 (* the rounds begun and the methods entered so far *)
  charges_paid : N               (* the sum of the charges so far *)
}.

Definition tick (u : usage) : usage := Usage (N.succ (time_used u)) (charges_paid u).
Definition pay (z : Z) (u : usage) : usage := Usage (time_used u) (charges_paid u + Z.to_N z).

Record state := State {
  running : frame;
  callers : list (frame * receiver);  (* the latest first, each with the [this] of its callee *)
  used : usage
}.

Definition time (st : state) : N := time_used (used st).
Definition cost (st : state) : N := (time st + charges_paid (used st))%N.

Variant error :=
| Failed                         (* at [Fail] *)
| WrongOperand                   (* an operator, [add] or a charge cannot take its operands *)
| NoMethod.                      (* a call reaches no method *)

Variant outcome :=
| Running (next : state)         (* the run goes on *)
| Finished                       (* [main] has nothing left to do *)
| Error (e : error).             (* the run stops without a result *)

(** The object that a receiver holds. *)
Definition load (r : receiver) : expr :=
  match r with Held x => Read x | This c xs => Apply (New c) (map Read xs) end.

(** The tasks from the end of the innermost round on, and those after its loop. *)
Fixpoint next_round (ts : list task) : list task :=
  match ts with [] | Rounds _ :: _ | Again _ _ _ :: _ => ts | _ :: ts => next_round ts end.
Definition after_loop (ts : list task) : list task :=
  match next_round ts with Rounds _ :: ts => Put None :: ts | ts => tl ts end.

(** The tasks that stand for [t], followed by [rest], where no value is needed to tell. *)
Definition unfold (t : task) (rest : list task) : option (list task) :=
  match t with
  | Do (Assign x e) => Some (Evaluate e :: Put (Some x) :: rest)
  | Do (Call result r only f args) =>
      Some (map Evaluate args ++ Evaluate (load r) :: Dispatch only f (length args)
                                 :: PutBack r :: Put result :: rest)
  | Do (Block []) => Some rest
  | Do (Block (c :: cs)) => Some (Do c :: Do (Block cs) :: rest)
  | Do (If e yes no) => Some (Evaluate e :: Branch yes no :: rest)
  | Do (While test e body) => Some (Again test e body :: rest)
  | Again test e body => Some (Do test :: Evaluate e :: Enter test e body :: rest)
  | Do Break => Some (after_loop rest)
  | Do Continue => Some (next_round rest)
  | Do (Return e) => Some [Evaluate e]
  | Do (Charge e) => Some (Evaluate e :: Pay :: rest)
  | Evaluate (Apply o es) => Some (map Evaluate es ++ Operate o (length es) :: rest)
  | Evaluate (Lazy decisive a b) => Some (Evaluate a :: Decide decisive b :: rest)
  | _ => None
  end.

(** Whether a call may reach a method of the class. *)
Definition allows (only : option (list class)) (c : class) : bool :=
  match only with Some cs => existsb (Pos.eqb c) cs | None => true end.

Definition lookup (c : class) (f : method_name) : option method :=
  find (fun m => Pos.eqb (name m) f && Pos.eqb (owner m) c) (methods p).

(** The frame in which a method starts, on an object with these [fields]. *)
Definition entered (m : method) (fields args : list value) : frame :=
  Frame (set_all (set_all (PositiveMap.empty _) (own_attributes m) fields) (parameters m) args) []
    [Do (code m); Evaluate (returns m)].

(** One step, in which [any] is [choice]. Only [round] and entering a method take time.
    This is a total function, so a run stops only where it says [Finished] or [Error]. *)
Definition step (choice : Z) (st : state) : outcome :=
  let '(State (Frame m vs ts) waiting now) := st in
  let go m vs ts := Running (State (Frame m vs ts) waiting now) in
  let round vs ts := Running (State (Frame m vs ts) waiting (tick now)) in
  let top := hd (Int 0) vs in
  match ts with
  | [] =>
      match waiting with
      | [] => Finished
      | (Frame m' vs' ts', r) :: waiting =>
          let self := match r with Held x => get m x | This c xs => build c (map (get m) xs) end in
          Running (State (Frame m' (self :: top :: vs') ts') waiting now)
      end
  | t :: rest =>
      match t with
      | Do Fail => Error Failed
      | Do (Loop x body) => go m (Int (Z.of_N (size (get m x))) :: vs) (Rounds body :: rest)
      | Evaluate (Read x) => go m (get m x :: vs) rest
      | Evaluate Any => go m (Int choice :: vs) rest
      | Operate o n =>
          match operate o (rev (firstn n vs)) with
          | Some v => go m (v :: skipn n vs) rest
          | None => Error WrongOperand
          end
      | Decide decisive b =>
          match top with
          | Int z =>
              if z =? Z.b2z decisive then go m vs rest
              else if z =? Z.b2z (negb decisive)
              (* Negating twice checks that [b] is 0 or 1. *)
              then go m (tl vs) (Evaluate b :: Operate Not 1 :: Operate Not 1 :: rest)
              else Error WrongOperand
          | _ => Error WrongOperand
          end
      | Put None => go m (tl vs) rest
      | Put (Some x) | PutBack (Held x) => go (set m x top) (tl vs) rest
      | PutBack (This _ xs) =>
          go (set_all m xs match parts top with Some (_, ws) => ws | None => [] end) (tl vs) rest
      | Branch yes no =>
          go m (tl vs)
            match truth top with Some b => Do (if b then yes else no) :: rest | None => rest end
      | Rounds body =>
          match top with
          | Int (Zpos n) => round (Int (Zpos n - 1) :: tl vs) (Do body :: Rounds body :: rest)
          | _ => go m (tl vs) rest
          end
      | Enter test e body =>
          match truth top with
          | Some true => round (tl vs) (Do body :: Again test e body :: rest)
          | _ => go m (tl vs) rest
          end
      | Dispatch only f n =>
          let args := rev (firstn n (tl vs)) in
          let below := skipn n (tl vs) in
          match parts top with
          | Some (c, fields) =>
              match allows only c, lookup c f, args with
              | true, Some callee, _ =>
                  if Nat.eqb (length fields) (length (own_attributes callee))
                    && Nat.eqb n (length (parameters callee))
                  then Running (State (entered callee fields args)
                                  ((Frame m below rest, This c (own_attributes callee)) :: waiting)
                                  (tick now))
                  else Error NoMethod
              | true, None, [y] =>
                  if Pos.eqb f method_add
                  then match sum top y with
                       | Some v => go m (v :: v :: below) rest
                       | None => Error WrongOperand
                       end
                  else Error NoMethod
              | _, _, _ => Error NoMethod
              end
          | None => Error NoMethod
          end
      | Pay =>
          match top with
          | Int z => Running (State (Frame m (tl vs) rest) waiting (pay z now))
          | _ => Error WrongOperand
          end
      | _ => go m vs match unfold t rest with Some ts => ts | None => rest end
      end
  end.

(** ** Runs *)

(** The values of the variables of [main]. *)
Definition store := var -> value.

Definition start (input : store) : state :=
  State (Frame (set_all (PositiveMap.empty _) (inputs p) (map input (inputs p))) [] [Do (main p)])
    [] (Usage 0 0).

(** Some run on [input] passes through the state, whether or not it goes on to finish. *)
Inductive reaches (input : store) : state -> Prop :=
| reaches_start : reaches input (start input)
| reaches_next st choice st' : reaches input st -> step choice st = Running st' ->
    reaches input st'.

(** Some run on [input] finishes, and leaves [final]. *)
Definition finishes (input final : store) : Prop :=
  exists st, reaches input st /\ step 0 st = Finished /\ final = get (variables (running st)).

(** A variable of the running method holds [v], or [v] is the integer that an operator now
    yields. *)
Variant present (st : state) (v : value) : Prop :=
| in_variable x : v = get (variables (running st)) x -> present st v
| from_operator o n rest z :
    todo (running st) = Operate o n :: rest ->
    match o with Number _ | New _ => False | _ => True end ->
    operate o (rev (firstn n (operands (running st)))) = Some v -> v = Int z -> present st v.

(** Whatever is chosen, every run from the state comes to [Finished] or to an [Error]. *)
Inductive ends (st : state) : Prop :=
| ends_next : (forall choice st', step choice st = Running st' -> ends st') -> ends st.

(** With some choices, the run from the state takes steps for ever. *)
CoInductive goes_on (st : state) : Prop :=
| goes_on_next choice st' : step choice st = Running st' -> goes_on st' -> goes_on st.

(** A value that a program with these classes can build. *)
Inductive well_formed : value -> Prop :=
| well_formed_integer z : well_formed (Int z)
| well_formed_array vs : Forall well_formed vs -> well_formed (Array vs)
| well_formed_object c vs :
    In (c, length vs) ([(class_Eps, 0); (class_S, 1); (class_0, 1); (class_1, 1)]%nat
                       ++ map (fun entry => (fst entry, length (snd entry))) (classes p)) ->
    Forall well_formed vs -> well_formed (build c vs).

End Runs.
