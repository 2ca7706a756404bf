(** * The contracts of methods and of built-in operations *)

From Coq Require Import List NArith FMapPositive Lia.
From OO Require Import Statements Classic Measure Builtins.
From OO Require Import Checks Symbolic Terms Facts Peak Derived Assertions.
Import ListNotations.
Local Unset Lia Cache.

Record contract := Contract {
  inputs : list positive;           (* the symbols of the receiver and the arguments *)
  abbreviations : names;
  peak : option term;               (* a bound on the peak inside the call *)
  (* One of them is true of the changed receiver and the result. *)
  postconditions : list assertion }.

(** What the inputs and the names of a contract stand for in one call. *)
Definition call_valuation (a : assignment) (ct : contract) (self : object) (args : list object)
  : valuation :=
  with_names a (abbreviations ct) (update_all blank (inputs ct) (self :: args)).

(** The call [self.f(args)] keeps the contract. *)
Record keeps (p : program) (a : assignment) (ct : contract)
    (f : method_name) (self : object) (args : list object) : Prop := {
  keeps_postcondition : forall self' v, invokes p f self args self' v ->
    exists o, In o (postconditions ct) /\ asserts a (call_valuation a ct self args) o [self'; v];
  keeps_peak : forall m t, picks p f self args m -> visits p (code m) (frame m self args) t ->
    all_fit a (option_map (denote a (call_valuation a ct self args)) (peak ct)) t }.

(** ** The contracts that are proved so far *)

Record context := Context {
  subject : program;
  constants : assignment;
  contracts : PositiveMap.t (list (class * contract)) }.        (* by method name *)

Definition empty_context (p : program) (a : assignment) : context :=
  Context p a (PositiveMap.empty _).

Definition contracts_named (cx : context) (f : method_name) : list (class * contract) :=
  match PositiveMap.find f (contracts cx) with Some listed => listed | None => [] end.

Definition contract_of (cx : context) (c : class) (f : method_name) : option contract :=
  option_map snd (find (fun entry => Pos.eqb (fst entry) c) (contracts_named cx f)).

Record valid_context (cx : context) : Prop := {
  constants_admissible : admissible (constants cx) = true;
  contracts_kept : forall f self args m ct,
    picks (subject cx) f self args m -> contract_of cx (class_of self) f = Some ct ->
    keeps (subject cx) (constants cx) ct f self args }.

Arguments constants_admissible {cx}.
Arguments contracts_kept {cx} _ {f self args m ct}.

Lemma empty_context_valid p a : admissible a = true -> valid_context (empty_context p a).
Proof.
  intros additive. split; [exact additive|]. intros f self args m ct _.
  unfold contract_of, contracts_named. cbn [empty_context contracts].
  now rewrite PositiveMap.gempty.
Qed.

(** ** The method that a call picks *)

Section Picked.
Context {p : program} {f : method_name} {self : object} {args : list object} {m : method}.
Hypothesis picked : picks p f self args m.

Lemma picked_lookup : lookup p (class_of self) f = Some m.
Proof. apply picked. Qed.

Lemma picked_arity : length args = length (parameters m).
Proof. apply picked. Qed.

Lemma picked_method : In m (methods p) /\ name m = f /\ owner m = class_of self.
Proof.
  destruct (find_some _ _ picked_lookup) as [declared matches].
  now apply andb_prop in matches as [named%Pos.eqb_eq owned%Pos.eqb_eq].
Qed.

Lemma picked_class a g t :
  value g t = self -> is_true a g (HasClass t (owner m) (length (own_attributes m))).
Proof.
  intros receiver. cbn [is_true]. rewrite receiver.
  split; [symmetry; apply picked_method | apply picked].
Qed.

End Picked.

(** ** The contract of a row of [builtins] *)

Fixpoint consecutive (first : positive) (n : nat) : list positive :=
  match n with O => [] | S n => first :: consecutive (Pos.succ first) n end.

Lemma update_all_below k vs : forall first s,
  (k < first)%positive -> update_all s (consecutive first (length vs)) vs k = s k.
Proof.
  induction vs as [|v vs IH]; intros first s below; [reflexivity|].
  cbn. rewrite IH by lia. unfold update. destruct (Pos.eqb_spec k first); [lia | reflexivity].
Qed.

Lemma update_all_consecutive vs : forall first s k v,
  (k < first)%positive ->
  let ks := consecutive first (length vs) in map (update (update_all s ks vs) k v) ks = vs.
Proof.
  induction vs as [|w vs IH]; intros first s k v below; [reflexivity|]. cbn. f_equal.
  - unfold update at 1. destruct (Pos.eqb_spec first k); [lia|].
    rewrite update_all_below by apply Pos.lt_succ_diag_r. unfold update. now rewrite Pos.eqb_refl.
  - apply IH. lia.
Qed.

(** Symbol 1 is both the result and the changed receiver. No store is visited on the way. *)
Definition contract_of_builtin (b : builtin) : contract :=
  let operands := consecutive 2 (S (builtin_arity b)) in
  let result := Symbol 1 in
  let within_theta := Le (Var result) (theta_term operands (builtin_theta b)) in
  {| inputs := operands;
     abbreviations := [];
     peak := Some (Const 0%N);
     postconditions := [Assertion [xH] [result; result] [within_theta]] |}.

Lemma builtin_keeps {p a f self args b} :
  admissible a = true -> lookup p (class_of self) f = None -> find_builtin f = Some b ->
  keeps p a (contract_of_builtin b) f self args.
Proof.
  intros additive undeclared row. split.
  - intros self' v invoked%invokes_invocation.
    destruct invoked as [m s' picked%picked_lookup _|b' w _ same_row yielded]; [congruence|].
    assert (b' = b) as -> by congruence. destruct (find_builtin_listed row) as [listed _].
    destruct (builtin_applies listed yielded) as [_ arity].
    eexists. split; [now left|]. exists [w]; [reflexivity.. |].
    constructor; [|constructor]. cbn [is_true].
    rewrite (denote_theta a (self := self) (args := args)).
    + apply (builtin_contract additive listed yielded).
    + unfold contract_of_builtin. rewrite <- arity.
      now apply (update_all_consecutive (self :: args)).
  - intros m t picked%picked_lookup. congruence.
Qed.
