(** * Sup-interpretations, derived from the proved contracts *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare Checks Symbolic Terms Facts.
From OO Require Import States Chains Derived Assertions Contracts Methods.
Import ListNotations.
Local Open Scope N_scope.

Definition interpretation := list (class * method_name * poly positive).

Definition is_for (c : class) (f : method_name) (entry : class * method_name * poly positive)
  : bool :=
  let '(d, g, _) := entry in Pos.eqb g f &&& Pos.eqb d c.

Definition theta_of (listed : interpretation) (c : class) (f : method_name)
  : option (poly positive) :=
  option_map snd (find (is_for c f) listed).

Lemma theta_of_listed listed c f q : theta_of listed c f = Some q -> In (c, f, q) listed.
Proof.
  intros ([[d g] r] & [member matches]%find_some & <-)%option_map_some.
  now apply both_true in matches as [->%Pos.eqb_eq ->%Pos.eqb_eq].
Qed.

(** ** One postcondition *)

(** Why the receiver and the result are within theta. The facts are numbered from [id]. *)
Variant within := Within (id : positive) (ds : list derived) (chains : list chain).

Definition check_within (a : assignment) (top : term) (b : binding) (st : state) (proof : within)
    (o : assertion) : bool :=
  let (id, ds, chains) := proof in
  let? (returned, st) := adopt a b o (existentials o) id st in
  let? st := derive_all a ds st in
  shows_all a st (map (fun s => Le (sizeof a s) top) returned) chains.

Lemma within_sound {a ct q b st proof o self args vs} :
  admissible a = true -> check_within a (theta_term (inputs ct) q) b st proof o = true ->
  describes a None st blank (in_call a ct b self args) ->
  asserts a (call_valuation a ct self args) o vs ->
  forall v, In v vs -> measure a v <= at_call a q self args.
Proof.
  destruct proof as [id ds chains].
  intros additive ([returned st1] & adopted & passes)%and_then_true described asserted v.
  apply and_then_true in passes as (st2 & added & shown).
  apply (describes_adopt described) with (2 := asserted) in adopted; [|apply call_binding].
  apply (describes_derive_all additive adopted) in added.
  destruct (describes_witness added) as (g & holds & [values _] & <-).
  intros (t & <- & listed)%in_map_iff. rewrite <- denote_sizeof, <- (denote_theta a q values).
  apply (shows_each holds shown listed).
Qed.

(** ** One method, and all *)

Definition check_theta (cx : context) (proofs : list within)
    (entry : class * method_name * poly positive) : bool :=
  let '(c, f, q) := entry in
  let? m := lookup (subject cx) c f in
  let? ct := contract_of cx c f in
  let? (b, st) := enter_contract (constants cx) ct in
  Nat.eqb (S (length (parameters m))) (length (inputs ct)) &&&
  all2 (check_within (constants cx) (theta_term (inputs ct) q) b st) proofs (postconditions ct).

Lemma theta_sound {cx proofs f self args m q self' v} :
  check_theta cx proofs (class_of self, f, q) = true -> valid_context cx ->
  picks (subject cx) f self args m -> invokes (subject cx) f self args self' v ->
  forall u, In u [self'; v] -> measure (constants cx) u <= at_call (constants cx) q self args.
Proof.
  intros (m' & found & passes)%and_then_true valid picked invoked.
  rewrite (picked_lookup picked) in found. injection found as <-.
  apply and_then_true in passes as (ct & [ends _]%(contracts_kept valid picked) & passes).
  apply and_then_true in passes as ([b st] & entered & [count%PeanoNat.Nat.eqb_eq each]%both_true).
  destruct (ends self' v invoked) as (o & listed & asserted).
  destruct (all2_in _ _ _ _ each listed) as (proof & _ & passes).
  pose proof (constants_admissible valid) as additive. rewrite <- (picked_arity picked) in count.
  apply (within_sound additive passes (describes_entry self args additive entered count) asserted).
Qed.

Theorem thetas_sound {cx listed proofs} :
  valid_context cx -> all2 (check_theta cx) proofs listed = true ->
  sup_interpretation (subject cx) (constants cx) (theta_of listed).
Proof.
  intros valid each f self args m q self' v picked member%theta_of_listed invoked.
  destruct (picked_method picked) as (_ & _ & same_class). rewrite same_class in member.
  destruct (all2_in _ _ _ _ each member) as (own & _ & passes).
  apply N.max_lub; apply (theta_sound passes valid picked invoked); cbn; auto.
Qed.

Theorem interpreted p a methods listed proofs :
  (let? cx := prepare p a methods in all2 (check_theta cx) proofs listed) = true ->
  sup_interpretation p a (theta_of listed).
Proof.
  intros (cx & (valid & <- & <-)%prepare_sound & each)%and_then_true.
  apply (thetas_sound valid each).
Qed.
