(** * Assertions about a list of objects

    An assertion says that the objects have certain shapes, for some values of
    its existential symbols that make its facts true. It serves as a method's
    postcondition, at a join of branches, and as a loop's invariant. It is a
    template: a binding says what its other symbols are. *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Compare Checks Symbolic Terms Facts States Chains.
Import ListNotations.

Record assertion := Assertion {
  existentials : list positive;
  shapes : list sym;
  conjuncts : list fact }.

(** How a path ends in an assertion. *)
Record ending := Ending {
  choice : nat;                     (* which one, where there are several *)
  witnesses : list sym;             (* for its existentials *)
  reasons : list chain }.           (* for its conjuncts *)

(** The assertion is true of [vs], where [r] gives its other symbols. *)
Variant asserts (a : assignment) (r : valuation) (o : assertion) (vs : list object) : Prop :=
| asserted_by (ws : list object)
    (count : length ws = length (existentials o))
    (shaped : map (value (update_all r (existentials o) ws)) (shapes o) = vs)
    (conjuncts_true : Forall (is_true a (update_all r (existentials o) ws)) (conjuncts o)).

(** ** Proving an assertion *)

Definition establishes (a : assignment) (b : binding) (o : assertion) (actual : list sym)
    (st : state) (e : ending) : bool :=
  let b := bind_all b (existentials o) (witnesses e) in
  same_length (witnesses e) (existentials o) &&&
  all2 same_sym actual (map (instantiate b) (shapes o)) &&&
  shows_all a st (map (instantiate_fact a b) (conjuncts o)) (reasons e).

Lemma establishes_asserts {a limit b o actual st e g s r} :
  establishes a b o actual st e = true -> satisfies a limit st g s -> stands_for g b r ->
  asserts a r o (map (value g) actual).
Proof.
  intros [[count%same_length_eq same]%both_true shown]%both_true holds outer.
  pose proof (stands_for_bind_all (ks := existentials o) (ts := witnesses e) outer eq_refl)
    as stands.
  exists (map (value g) (witnesses e)).
  - now rewrite map_keeps_length.
  - rewrite (all2_eq same) by auto using same_sym_eq. symmetry. now apply value_instantiate_all.
  - apply (instantiate_facts_true _ stands), (shows_all_true holds shown).
Qed.

(** ** Assuming an assertion *)

(** Takes the new symbols [ks] for its existentials, and numbers its facts from [id].
    Gives its shapes and the new state. *)
Definition adopt (a : assignment) (b : binding) (o : assertion) (ks : list positive) (id : positive)
    (st : state) : option (list sym * state) :=
  let b := bind_all b (existentials o) (map Symbol ks) in
  let adopted st :=
    (map (instantiate b) (shapes o), assume_all id (map (instantiate_fact a b) (conjuncts o)) st) in
  if same_length ks (existentials o) then option_map adopted (declare ks st) else None.

Lemma describes_adopt {a limit st st' s b o ks id ss r vs} {P : valuation -> Prop} :
  describes a limit st s P -> adopt a b o ks id st = Some (ss, st') -> asserts a r o vs ->
  (forall g, P g -> stands_for g b r) ->
  describes a limit st' s (fun g => P g /\ map (value g) ss = vs).
Proof.
  intros described adopted [ws count shaped conjuncts_true] outer. unfold adopt in adopted.
  destruct (same_length ks (existentials o)) eqn:enough; [|discriminate].
  apply same_length_eq in enough. rewrite <- enough in count.
  apply option_map_some in adopted as (st1 & declared & [= <- <-]).
  pose proof (describes_declare ws described declared count) as chosen.
  set (inner := bind_all b (existentials o) (map Symbol ks)).
  assert (stands : forall g, P g /\ map g ks = ws ->
                             stands_for g inner (update_all r (existentials o) ws)).
  { intros g [known values]. apply stands_for_bind_all; [auto | now rewrite value_symbols]. }
  eapply describes_weaken; [apply (describes_assume_all chosen)|].
  - intros g _ bound%stands. now apply (instantiate_facts_true _ bound).
  - intros g _ known. split; [apply known|]. now rewrite (value_instantiate_all _ (stands g known)).
Qed.
