(** * Assignments and calls, on descriptions of objects

    The interpreter describes each object exactly, and a refutation only
    roughly. What they share is here, for any domain of descriptions. *)

From Coq Require Import List NArith Bool FMapPositive.
From OO Require Import Classic Builtins Actions.
Import ListNotations.
Local Open Scope N_scope.

(** ** Domains *)

(** The code of a built-in operation: from the receiver and the arguments to the result. *)
Definition operation (V : Type) := V -> list V -> option V.

Record domain (V : Type) := Domain {
  of_count : N -> V;                            (* a unary numeral *)
  of_parts : class -> list V -> V;
  parts_of : V -> option (class * list V);
  classes_of : V -> option (list class);        (* the object has one of these *)
  operations : list (operation V) }.            (* one for each row of [builtins], in order *)
Arguments of_count {V}. Arguments of_parts {V}. Arguments parts_of {V}.
Arguments classes_of {V}. Arguments operations {V}.

Definition implements {V} (describes : V -> object -> Prop) (b : builtin) (op : operation V) :=
  forall u vs w self args, op u vs = Some w -> describes u self -> Forall2 describes vs args ->
  exists o, builtin_yields b self args o /\ describes w o.

Record faithful {V} (D : domain V) (describes : V -> object -> Prop) : Prop := {
  of_count_ok n : describes (of_count D n) (unary n);
  of_parts_ok c vs os : Forall2 describes vs os -> describes (of_parts D c vs) (Object c os);
  parts_of_ok v c vs o : parts_of D v = Some (c, vs) -> describes v o ->
    exists os, o = Object c os /\ Forall2 describes vs os;
  classes_of_ok v cs o : classes_of D v = Some cs -> describes v o -> In (class_of o) cs;
  operations_ok : Forall2 (implements describes) builtins (operations D) }.
Arguments of_count_ok {V D describes}. Arguments of_parts_ok {V D describes}.
Arguments parts_of_ok {V D describes} _ {v c vs o}.
Arguments classes_of_ok {V D describes} _ {v cs o}.
Arguments operations_ok {V D describes}.

Lemma expr_induction (P : expr -> Prop) :
  (forall x, P (Read x)) -> (forall n, P (Numeral n)) ->
  (forall c args, Forall P args -> P (New c args)) -> forall e, P e.
Proof.
  intros read numeral node. fix go 1.
  intros [x|n|c args]; [apply read | apply numeral | apply node].
  induction args as [|e args IH]; constructor; [apply go | exact IH].
Qed.

(** A store of descriptions. A variable that it lacks holds [Eps]. *)
Definition memory (V : Type) := PositiveMap.t V.

Section Descriptions.
Context {V : Type} (D : domain V).

(** ** Variables and expressions *)

Definition or_eps (entry : option V) : V := match entry with Some v => v | None => of_count D 0 end.

Definition fetch (t : memory V) (x : var) : V := or_eps (PositiveMap.find x t).

Lemma fetch_empty x : fetch (PositiveMap.empty V) x = of_count D 0.
Proof. unfold fetch. now rewrite PositiveMap.gempty. Qed.

Lemma fetch_add t x v y : fetch (PositiveMap.add x v t) y = if Pos.eqb y x then v else fetch t y.
Proof.
  unfold fetch. destruct (Pos.eqb_spec y x) as [->|other].
  - now rewrite PositiveMap.gss.
  - now rewrite PositiveMap.gso.
Qed.

Fixpoint assign_all (t : memory V) (xs : list var) (vs : list V) : memory V :=
  match xs with
  | [] => t
  | x :: xs => assign_all (PositiveMap.add x (hd (of_count D 0) vs) t) xs (tl vs)
  end.

Definition assign_each (t : memory V) (given : list (var * V)) : memory V :=
  fold_right (fun entry => PositiveMap.add (fst entry) (snd entry)) t given.

Definition starting (p : program) (input : var -> V) : memory V :=
  fold_right (fun x => PositiveMap.add x (input x)) (PositiveMap.empty V) (attributes p).

Fixpoint describe (t : memory V) (e : expr) : V :=
  match e with
  | Read x => fetch t x
  | Numeral n => of_count D n
  | New c args => of_parts D c (map (describe t) args)
  end.

Definition assigned (t : memory V) (x : var) (e : expr) : memory V :=
  PositiveMap.add x (describe t e) t.

(** ** Calls *)

Definition receiver_in (t : memory V) (r : receiver) : V :=
  match r with Held x => fetch t x | This c xs => of_parts D c (map (fetch t) xs) end.

Definition with_result (t : memory V) (result : option var) (v : V) : memory V :=
  match result with Some x => PositiveMap.add x v t | None => t end.

Definition with_receiver (t : memory V) (r : receiver) (v : V) : option (memory V) :=
  match r with
  | Held x => Some (PositiveMap.add x v t)
  | This _ xs => let? (_, vs) := parts_of D v in Some (assign_all t xs vs)
  end.

(** The code that stands beside the row named [f]. *)
Fixpoint operation_for (f : method_name) (rows : list builtin) (ops : list (operation V)) :=
  match rows, ops with
  | b :: rows, op :: ops => if Pos.eqb (builtin_name b) f then Some op else operation_for f rows ops
  | _, _ => None
  end.

(** The call may reach the class [c], and [c] does not declare [f]. *)
Definition falls_to_builtin p only f (c : class) : bool :=
  if lookup p c f then false else allows only c.

Definition call_builtin p result r only f args : action (memory V) := fun t =>
  let? op := operation_for f builtins (operations D) in
  let self := receiver_in t r in
  let? v := op self (map (describe t) args) in
  let? cs := classes_of D self in
  if forallb (falls_to_builtin p only f) cs
  then let? t1 := with_receiver t r v in Some (with_result t1 result v)
  else None.

(** The method that a call reaches, and its variables as it starts. *)
Definition enter_method p r only f (args : list expr) (t : memory V) : option (method * memory V) :=
  let? (c, vs) := parts_of D (receiver_in t r) in
  let? m := lookup p c f in
  if allows only c && Nat.eqb (length vs) (length (own_attributes m))
     && Nat.eqb (length args) (length (parameters m))
  then let own := assign_all (PositiveMap.empty V) (own_attributes m) vs in
       Some (m, assign_all own (parameters m) (map (describe t) args))
  else None.

(** The caller's variables [t], once the method has ended with the variables [inside]. *)
Definition leave_method result r (m : method) (t inside : memory V) : memory V :=
  let vs := map (fetch inside) (own_attributes m) in
  let t1 := match r with
            | Held x => PositiveMap.add x (of_parts D (owner m) vs) t
            | This _ xs => assign_all t xs vs
            end in
  with_result t1 result (describe inside (returns m)).

End Descriptions.

(** ** Soundness *)

Definition mirrors {V} D (describes : V -> object -> Prop) (t : memory V) (s : store) : Prop :=
  forall x, describes (fetch D t x) (s x).

Section Soundness.
Context {V : Type} {D : domain V} {describes : V -> object -> Prop} (ok : faithful D describes).
Local Notation mirrored := (mirrors D describes).

Lemma describes_map {A} (f : A -> V) g l :
  (forall a, describes (f a) (g a)) -> Forall2 describes (map f l) (map g l).
Proof. intros each. induction l as [|a l IH]; constructor; [apply each | exact IH]. Qed.

Lemma describes_length {vs os} : Forall2 describes vs os -> length os = length vs.
Proof. intros all. induction all as [|v o vs os _ _ IH]; cbn; congruence. Qed.

Lemma mirrors_blank : mirrored (PositiveMap.empty V) blank.
Proof. intros x. rewrite fetch_empty. apply (of_count_ok ok 0). Qed.

Lemma mirrors_add t s x v o :
  mirrored t s -> describes v o -> mirrored (PositiveMap.add x v t) (update s x o).
Proof. intros same fit y. rewrite fetch_add. unfold update. now destruct (Pos.eqb y x). Qed.

Lemma mirrors_assign_all xs : forall t s vs os,
  mirrored t s -> Forall2 describes vs os -> mirrored (assign_all D t xs vs) (update_all s xs os).
Proof.
  induction xs as [|x xs IH]; intros t s vs os same all; [exact same|].
  destruct all as [|v o vs os first rest]; apply IH.
  - apply mirrors_add; [exact same | apply (of_count_ok ok 0)].
  - constructor.
  - now apply mirrors_add.
  - exact rest.
Qed.

Lemma mirrors_starting p given input :
  (forall x, describes (given x) (input x)) -> mirrored (starting p given) (start p input).
Proof.
  intros each x. unfold starting, start.
  induction (attributes p) as [|y ys IH]; cbn [fold_right existsb]; [apply mirrors_blank|].
  rewrite fetch_add. destruct (Pos.eqb_spec x y) as [->|_]; [apply each | exact IH].
Qed.

Lemma describe_sound {t s} : mirrored t s -> forall e, describes (describe D t e) (evaluate s e).
Proof.
  intros same e. induction e as [x|n|c args IH] using expr_induction.
  - apply same.
  - apply (of_count_ok ok).
  - apply (of_parts_ok ok). induction IH as [|e args first _ rest]; now constructor.
Qed.

Lemma assigned_sound p x e {t s} :
  mirrored t s -> exists s', exec p (Assign x e) s s' /\ mirrored (assigned D t x e) s'.
Proof.
  intros same. eexists. split; [apply exec_assign|].
  apply mirrors_add; [exact same | now apply describe_sound].
Qed.

Lemma receiver_in_sound {t s} r : mirrored t s -> describes (receiver_in D t r) (load s r).
Proof.
  intros same. destruct r as [x|c xs]; [apply same|]. apply (of_parts_ok ok), describes_map, same.
Qed.

Lemma with_result_sound t s result v o :
  mirrored t s -> describes v o -> mirrored (with_result t result v) (store_result s result o).
Proof. intros same fit. destruct result as [x|]; [now apply mirrors_add | exact same]. Qed.

Lemma with_receiver_sound {t t' s r v o} :
  with_receiver D t r v = Some t' -> mirrored t s -> describes v o ->
  mirrored t' (store_back s r o).
Proof.
  intros stored same fit. destruct r as [x|c xs]; cbn [with_receiver] in stored.
  - injection stored as <-. now apply mirrors_add.
  - destruct (parts_of D v) as [[d vs]|] eqn:parts; [injection stored as <- | discriminate].
    destruct (parts_of_ok ok parts fit) as (os & -> & fields). now apply mirrors_assign_all.
Qed.

Lemma operation_for_sound {f op} : operation_for f builtins (operations D) = Some op ->
  exists b, find_builtin f = Some b /\ implements describes b op.
Proof.
  unfold find_builtin.
  induction (operations_ok ok) as [|b op' rows ops first _ IH]; [discriminate|].
  cbn [operation_for find]. destruct (Pos.eqb (builtin_name b) f); [|exact IH].
  intros [= <-]. now exists b.
Qed.

Lemma call_builtin_sound p result r only f args :
  simulates mirrored (exec p (Call result r only f args)) (call_builtin D p result r only f args).
Proof.
  intros t t' s ran same. unfold call_builtin in ran.
  destruct (operation_for f _ _) as [op|] eqn:found; [|discriminate].
  destruct (op _ _) as [v|] eqn:computed; [|discriminate].
  destruct (classes_of D _) as [cs|] eqn:possible; [|discriminate].
  destruct (forallb _ cs) eqn:all_fall; [|discriminate].
  destruct (with_receiver D t r v) as [t1|] eqn:stored; [injection ran as <- | discriminate].
  destruct (operation_for_sound found) as (b & row & op_sound).
  pose proof (receiver_in_sound r same) as self_fits.
  pose proof (describes_map _ _ args (describe_sound same)) as args_fit.
  destruct (op_sound _ _ v _ _ computed self_fits args_fit) as (o & yielded & fit).
  rewrite forallb_forall in all_fall.
  pose proof (all_fall _ (classes_of_ok ok possible self_fits)) as falls.
  unfold falls_to_builtin in falls. destruct (lookup p _ f) eqn:undeclared; [discriminate|].
  exists (store_result (store_back s r o) result o). split.
  - apply exec_call; [exact falls|]. apply invokes_invocation. now apply by_builtin with b.
  - apply with_result_sound; [exact (with_receiver_sound stored same fit) | exact fit].
Qed.

(** From [s], the call reaches the method [m], and [inside] mirrors its first store. *)
Record entered p r only f args (s : store) (m : method) (inside : memory V) : Prop := {
  entered_allowed : allows only (class_of (load s r)) = true;
  entered_picks : picks p f (load s r) (map (evaluate s) args) m;
  entered_frame : mirrored inside (frame m (load s r) (map (evaluate s) args)) }.

Lemma enter_method_sound {p r only f args t s m inside} :
  enter_method D p r only f args t = Some (m, inside) -> mirrored t s ->
  entered p r only f args s m inside.
Proof.
  intros ran same. unfold enter_method in ran.
  destruct (parts_of D _) as [[c vs]|] eqn:parts; [|discriminate].
  destruct (lookup p c f) as [m'|] eqn:found; [|discriminate].
  destruct (allows only c) eqn:allowed; [|discriminate].
  destruct (PeanoNat.Nat.eqb_spec (length vs) (length (own_attributes m'))) as [width|_];
    [|discriminate].
  destruct (PeanoNat.Nat.eqb_spec (length args) (length (parameters m'))) as [arity|_];
    [injection ran as -> <- | discriminate].
  destruct (parts_of_ok ok parts (receiver_in_sound r same)) as (os & self & fields).
  split; rewrite self.
  - exact allowed.
  - split; [exact found|]. split.
    + rewrite <- width. exact (describes_length fields).
    + rewrite <- arity. clear. induction args as [|e args IH]; cbn; congruence.
  - apply mirrors_assign_all; [|now apply describes_map, describe_sound].
    apply mirrors_assign_all; [apply mirrors_blank | exact fields].
Qed.

Lemma leave_method_sound result {p r only f args t s m inside t1 s1} :
  entered p r only f args s m inside -> mirrored t s ->
  exec p (code m) (frame m (load s r) (map (evaluate s) args)) s1 -> mirrored t1 s1 ->
  exists s', exec p (Call result r only f args) s s' /\
             mirrored (leave_method D result r m t t1) s'.
Proof.
  intros [allowed picked _] same ran same1. eexists. split.
  - apply exec_call; [exact allowed|]. apply invokes_method; [exact picked | exact ran].
  - apply with_result_sound; [|now apply describe_sound]. destruct r as [x|c xs].
    + apply mirrors_add; [exact same|]. apply (of_parts_ok ok), describes_map, same1.
    + apply mirrors_assign_all; [exact same | apply describes_map, same1].
Qed.

End Soundness.
Arguments entered_frame {V D describes p r only f args s m inside}.
