(** * Derived facts, and names for shared terms

    A name is a symbol that stands for the number that a term denotes. It keeps
    a term that is used twice from being written twice. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Checks Symbolic Terms Facts States Chains.
Import ListNotations.
Local Open Scope N_scope.

(** Each name with its term, which may mention the earlier ones. *)
Definition names := list (positive * term).

Variant derived :=
| Fact (id : positive) (t : term) (links : chain)       (* [t] is within the end of the chain *)
| Name (k : positive) (t : term).

Section Definitions.
Variable a : assignment.

(** The symbol [k] stands for the number [t]: facts [k] and [k + 1] say so. *)
Definition give_name (k : positive) (t : term) (st : state) : option state :=
  option_map (assume_all k [Le (Var (Symbol k)) t; Le t (Var (Symbol k))]) (declare [k] st).

(** Gives the names of a template to the symbols [ks], and adds them to its binding [b]. *)
Fixpoint give_names (ns : names) (ks : list positive) (b : binding) (st : state)
  : option (binding * state) :=
  match ns, ks with
  | [], _ => Some (b, st)
  | (n, t) :: ns, k :: ks =>
      match give_name k (instantiate_term a b t) st with
      | Some st => give_names ns ks (bind b n (Symbol k)) st
      | None => None
      end
  | _, _ => None
  end.

(** The valuation [r], with each name standing for its number. *)
Fixpoint with_names (ns : names) (r : valuation) : valuation :=
  match ns with [] => r | (n, t) :: ns => with_names ns (update r n (number (denote a r t))) end.

Definition derive (d : derived) (st : state) : option state :=
  match d with
  | Fact id t links => option_map (fun top => assume id (Le t top) st) (climb a st t links)
  | Name k t => give_name k (instantiate_term a (symbols st) t) st
  end.

Fixpoint derive_all (ds : list derived) (st : state) : option state :=
  match ds with
  | [] => Some st
  | d :: ds => match derive d st with Some st => derive_all ds st | None => None end
  end.

End Definitions.

Section Soundness.
Context {a : assignment} {limit : option N}.
Hypothesis additive : admissible a = true.
Local Notation satisfies := (satisfies a limit).
Local Notation describes := (describes a limit).
Implicit Types P : valuation -> Prop.

Lemma describes_name {st st' s P k t} n :
  describes st s P -> give_name k t st = Some st' ->
  (forall g, satisfies st g s -> P g -> denote a g t = n) ->
  describes st' s (fun g => P g /\ g k = number n).
Proof.
  intros described (st1 & declared & <-)%option_map_some denotes.
  assert (before : describes st s (fun g => P g /\ denote a g t = n)).
  { apply (describes_weaken described). auto. }
  pose proof (describes_declare_one (number n) before declared) as chosen.
  eapply describes_weaken; [apply (describes_assume_all chosen)|].
  - intros g _ [[_ term_is] symbol_is].
    repeat constructor; cbn [is_true];
      now rewrite denote_symbol, symbol_is, measure_number, term_is.
  - now intros g _ [[known _] symbol_is].
Qed.

Lemma describes_names {st st' s P ns ks b b'} r :
  describes st s P -> give_names a ns ks b st = Some (b', st') ->
  (forall g, P g -> stands_for g b r) ->
  describes st' s (fun g => P g /\ stands_for g b' (with_names a ns r)).
Proof.
  revert st P ks b r. induction ns as [|[n t] ns IH]; intros st P ks b r described given stands.
  - injection given as <- <-. apply (describes_weaken described). auto.
  - destruct ks as [|k ks]; [discriminate|]. cbn [give_names] in given.
    destruct (give_name k _ st) as [st1|] eqn:first; [|discriminate].
    apply (describes_name (denote a r t) described) in first; [|auto using denote_instantiate].
    apply IH with (r := update r n (number (denote a r t))) (1 := first) in given.
    + apply (describes_weaken given). tauto.
    + intros g [known chosen]. apply stands_for_bind; auto.
Qed.

Lemma describes_derive {st st' s P d} :
  describes st s P -> derive a d st = Some st' -> describes st' s P.
Proof.
  intros described. destruct d as [id t links|k t].
  - intros (top & climbed & <-)%option_map_some. apply (describes_assume described).
    intros g holds _. apply (climb_above holds climbed).
  - intros given. destruct (describes_symbols described) as [r fixed].
    apply (describes_name (denote a r t) fixed) in given.
    + apply (describes_weaken given). tauto.
    + intros g _ [_ stands]. now apply denote_instantiate.
Qed.

Lemma describes_derive_all {st st' s P ds} :
  describes st s P -> derive_all a ds st = Some st' -> describes st' s P.
Proof.
  revert st.
  induction ds as [|d ds IH]; intros st described; cbn [derive_all]; [now intros [= <-]|].
  destruct (derive a d st) as [st1|] eqn:first; [|discriminate].
  apply IH, (describes_derive described first).
Qed.

End Soundness.
