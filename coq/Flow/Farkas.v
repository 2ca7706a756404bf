(** * Proofs that premises contradict each other

    A proof adds up inequalities to a sum that is plainly negative, after any
    number of case splits. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics BoolChecks Measures Forms Conditions Consequences Verdicts.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** ** The named lemmas of a certificate *)

Inductive expression :=
| Nth (i : nat)                          (* the variable that the lemma binds [i]-th *)
| Lit (z : Z)
| Sum (a b : expression)
| Gap (a b : expression)                 (* [a - b] *)
| Prod (a b : expression).

Fixpoint denoted (v : nat -> Z) (e : expression) : Z :=
  match e with
  | Nth i => v i
  | Lit z => z
  | Sum a b => denoted v a + denoted v b
  | Gap a b => denoted v a - denoted v b
  | Prod a b => denoted v a * denoted v b
  end.

Fixpoint implication (v : nat -> Z) (given : list (expression * expression))
    (l r : expression) : Prop :=
  match given with
  | [] => denoted v l <= denoted v r
  | (a, b) :: given => denoted v a <= denoted v b -> implication v given l r
  end.

Record lemma := Stating {
  hypotheses : list (expression * expression); lesser : expression; greater : expression;
  lemma_holds : forall v, implication v hypotheses lesser greater }.

Fixpoint applied (args : list form) (e : expression) : form :=
  match e with
  | Nth i => nth i args []
  | Lit z => constant z
  | Sum a b => plus (applied args a) (applied args b)
  | Gap a b => minus (applied args a) (applied args b)
  | Prod a b => times (applied args a) (applied args b)
  end.

(** ** Proofs *)

(** The lists that premises come from. *)
Variant source :=
| Goal                                   (* the negated goals *)
| Case                                   (* what the case splits have added, the latest first *)
| Bound                                  (* the size bounds at the location, the latest first *)
| Invariant                              (* the invariants of the location, from the last one on *)
| Path                                   (* the [row] of each fact of the path, the latest first *)
| By_rule (r : rule).                    (* what [r] concludes from each of those facts *)
Coercion By_rule : rule >-> source.

Inductive reason :=
| Given (from : source) (i : N)          (* a premise, counted from 0 *)
| Law (l : law)                          (* what holds of all values *)
| Both (a b : reason)                    (* their sum *)
| Scaled (k : positive) (a : reason)     (* [k] times it *)
| Multiplied (a b : reason)              (* their product *)
| Rounded (k : positive) (a : reason)    (* divided by [k], which divides all but its constant *)
| Cite (l : lemma) (args : list form) (given : list reason).  (* a lemma, with its hypotheses *)

Inductive proof :=
| By (sum : reason)                                     (* it is plainly negative *)
| Cases (alternative : reason) (first second : proof).  (* it is an [Or], and each side has one *)

Definition inequality (a : premise) : form := match a with AtLeast0 f => f | _ => [] end.

Definition rounded (k : Z) (f : form) : form :=
  let (c, rest) := match f with ([], c) :: rest => (c, rest) | _ => (0, f) end in
  let smaller := map (fun t => (fst t, snd t / k)) rest in
  if same_form (scale k smaller) rest then offset smaller (c / k) else [].

Fixpoint assuming (a : premise) (premises : list premise) : list premise :=
  match a with And a b => assuming a (assuming b premises) | _ => a :: premises end.

Definition unsigned (a : atom) : bool := match a with Of Val _ => false | _ => true end.

Definition negative (f : form) : bool :=
  match f with
  | ([], c) :: rest =>
      (c <? 0) &&& forallb (fun t => (snd t <=? 0) &&& forallb unsigned (fst t)) rest
  | _ => false
  end.

(** The negated goals cannot all be natural, given the premises. *)
Record obligation := Obligation {
  otherwise : fault;                     (* what is wrong if it has no proof *)
  context : path_condition;
  negated_goals : list form;
  size_premises : list premise;
  path_premises : list premise           (* the [consequences] of the context, computed once *)
}.

Section Check.
Variable o : obligation.

Definition premises_from (cases : list premise) (from : source) : list premise :=
  match from with
  | Goal => map AtLeast0 (negated_goals o)
  | Case => cases
  | Bound => size_premises o
  | Invariant => rev_append (path_premises o) []
  | Path => path_premises o
  | By_rule r => by_rule r (context o)
  end.

Fixpoint drawn (cases : list premise) (r : reason) : premise :=
  let from r := inequality (drawn cases r) in
  match r with
  | Given source i => nth (N.to_nat i) (premises_from cases source) (AtLeast0 [])
  | Law l => stated (context o) l
  | Both a b => AtLeast0 (plus (from a) (from b))
  | Scaled k a => AtLeast0 (scale (Zpos k) (from a))
  | Multiplied a b => AtLeast0 (times (from a) (from b))
  | Rounded k a => AtLeast0 (rounded (Zpos k) (from a))
  | Cite l args given =>
      let gap '(a, b) := minus (applied args b) (applied args a) in
      AtLeast0 (if all2 (fun h f => same_form (gap h) f) (hypotheses l) (map from given)
                then gap (lesser l, greater l) else [])
  end.

Fixpoint refutes (cases : list premise) (pr : proof) : bool :=
  match pr with
  | By r => negative (inequality (drawn cases r))
  | Cases r first second =>
      match drawn cases r with
      | Or a b => refutes (assuming a cases) first &&& refutes (assuming b cases) second
      | _ => false
      end
  end.

End Check.

(** One negated goal is absurd alone, or with one size bound or one premise of the path. *)
Definition routine (o : obligation) : bool :=
  if existsb negative (negated_goals o) then true else
  let premises := size_premises o ++ path_premises o in
  existsb (fun f => existsb (fun a => negative (plus f (inequality a))) premises) (negated_goals o).

(** Each proof comes after so many obligations that are routine, as are all those after the last. *)
Definition proofs := list (N * proof).

Fixpoint discharge (os : list obligation) (prs : proofs) : verdict :=
  match os, prs with
  | [], _ => Accepted
  | o :: os, [] => ensure (routine o) (otherwise o) >>> discharge os []
  | o :: os, (0%N, pr) :: prs => ensure (refutes o [] pr) (otherwise o) >>> discharge os prs
  | o :: os, (n, pr) :: prs =>
      ensure (routine o) (otherwise o) >>> discharge os ((N.pred n, pr) :: prs)
  end.

Definition impossible (p : program) (o : obligation) : Prop :=
  forall g, satisfies p g (context o) ->
  Forall (met g) (size_premises o) -> Forall (met g) (path_premises o) ->
  ~ Forall (fun f => 0 <= eval_form g f) (negated_goals o).

(** That no run takes a path. *)
Definition absurdity (why : fault) (K : path_condition) : obligation :=
  Obligation why K [[]] [] (consequences K).

Lemma goal_follows {p g why K f} :
  impossible p (Obligation why K [f] [] (consequences K)) -> satisfies p g K -> eval_form g f < 0.
Proof.
  intros refuted K_true. apply Z.nle_gt. intros natural.
  apply (refuted g K_true (Forall_nil _) (consequences_met K_true)). now constructor.
Qed.

Lemma not_taken {p g why K} : Forall (impossible p) [absurdity why K] -> ~ satisfies p g K.
Proof. intros refuted%Forall_inv K_true. discriminate (goal_follows refuted K_true). Qed.

Section Soundness.
Variables (p : program) (g : valuation).

Lemma inequality_met a : met g a -> 0 <= eval_form g (inequality a).
Proof. now destruct a. Qed.

Lemma rounded_met k f : 0 <= eval_form g f -> 0 <= eval_form g (rounded (Zpos k) f).
Proof.
  assert (divided : forall c rest, 0 <= c + eval_form g rest ->
            0 <= eval_form g (let smaller := map (fun t => (fst t, snd t / Zpos k)) rest in
                          if same_form (scale (Zpos k) smaller) rest
                          then offset smaller (c / Zpos k) else [])).
  { intros c rest natural. cbv zeta. destruct (same_form _ _) eqn:divides; [|easy].
    apply (same_form_sound g) in divides. push_eval. rewrite Z.add_comm, <- Z.div_add by easy.
    apply Z.div_pos; lia. }
  intros natural. destruct f as [|[[|] c] rest]; apply divided; try exact natural.
  rewrite eval_cons in natural. cbn in natural. lia.
Qed.

Lemma negative_sound f : negative f = true -> eval_form g f < 0.
Proof.
  destruct f as [|[[|] c] rest]; try discriminate. intros [low%Z.ltb_lt others]%both_true.
  enough (eval_form g rest <= 0) by (rewrite eval_cons; cbn [product fold_right]; lia).
  induction rest as [|[atoms k] rest IH]; [easy|].
  apply andb_prop in others as [[sign%Z.leb_le each]%both_true others%IH].
  enough (0 <= product g atoms) by (rewrite eval_cons; cbn [snd] in sign; nia). cbn [fst] in each.
  induction atoms as [|a atoms others_natural]; [easy|]. apply andb_prop in each as [first each].
  rewrite product_cons. apply Z.mul_nonneg_nonneg; [|auto].
  apply atom_natural. now intros s ->.
Qed.

Lemma eval_applied args e :
  eval_form g (applied args e) = denoted (fun i => eval_form g (nth i args [])) e.
Proof. induction e; cbn [applied denoted]; push_eval; congruence. Qed.

Variable o : obligation.
Hypothesis K_true : satisfies p g (context o).
Hypothesis bounds_met : Forall (met g) (size_premises o).
Hypothesis path_met : Forall (met g) (path_premises o).
Hypothesis goals_met : Forall (fun f => 0 <= eval_form g f) (negated_goals o).

Lemma premises_met cases from : Forall (met g) cases -> Forall (met g) (premises_from o cases from).
Proof.
  intros each. destruct from as [| | | | |r]; cbn [premises_from]; try assumption.
  - apply Forall_map, goals_met.
  - rewrite <- rev_alt. apply Forall_rev, path_met.
  - exact (by_rule_met r K_true).
Qed.

Lemma drawn_met cases : Forall (met g) cases -> forall r, met g (drawn o cases r).
Proof.
  intros each. fix drawn_met 1.
  pose proof (fun r (fine : met g (drawn o cases r)) => inequality_met _ fine) as natural.
  intros [from i|l|a b|k a|a b|k a|l args given]; cbn [drawn met]; push_eval;
    try pose proof (natural a (drawn_met a)); try pose proof (natural b (drawn_met b)).
  - destruct (nth_in_or_default (N.to_nat i) (premises_from o cases from) (AtLeast0 []))
      as [member| ->]; [|apply Z.le_refl].
    exact (proj1 (Forall_forall _ _) (premises_met cases from each) _ member).
  - exact (stated_met _ p g K_true l).
  - now apply Z.add_nonneg_nonneg.
  - now apply Z.mul_nonneg_nonneg.
  - now apply Z.mul_nonneg_nonneg.
  - now apply rounded_met.
  - assert (all_met : Forall (fun r => 0 <= eval_form g (inequality (drawn o cases r))) given).
    { induction given as [|r given IH]; constructor; [apply natural, drawn_met | exact IH]. }
    clear drawn_met natural. destruct (all2 _ _ _) eqn:matching; [|easy].
    pose proof (lemma_holds l (fun i => eval_form g (nth i args []))) as stated.
    rewrite eval_minus, !eval_applied. revert given all_met matching stated.
    induction (hypotheses l) as [|[a b] rest IH]; intros given [|r others first later];
      try discriminate; cbn [implication]; [lia|].
    intros [same%(same_form_sound g) matching]%both_true stated.
    apply (IH _ later matching), stated. rewrite eval_minus, !eval_applied in same. lia.
Qed.

Lemma assuming_met a : forall premises, met g a -> Forall (met g) premises ->
  Forall (met g) (assuming a premises).
Proof. induction a; intros premises fine each; cbn [assuming]; [| destruct fine |]; auto. Qed.

Lemma refutes_sound pr : forall cases, refutes o cases pr = true -> ~ Forall (met g) cases.
Proof.
  induction pr as [r|r first first_case second second_case]; intros cases passes each;
    pose proof (drawn_met cases each r) as fine; cbn [refutes] in passes.
  - apply inequality_met in fine. apply negative_sound in passes. lia.
  - destruct (drawn o cases r); try discriminate. apply both_true in passes as [one two].
    destruct fine; [apply (first_case _ one) | apply (second_case _ two)]; now apply assuming_met.
Qed.

End Soundness.

Lemma routine_sound p o : routine o = true -> impossible p o.
Proof.
  intros passes g _ bounds path goals.
  pose proof (proj2 (Forall_app _ _ _) (conj bounds path)) as each.
  rewrite Forall_forall in each, goals.
  apply Bool.orb_prop in passes
    as [(f & member%goals & low)%existsb_exists|(f & member%goals & paired)%existsb_exists].
  - apply (negative_sound g) in low. lia.
  - apply existsb_exists in paired as (a & fine%each%inequality_met & low%(negative_sound g)).
    push_eval. lia.
Qed.

Theorem discharge_sound p os : forall prs, discharge os prs = Accepted -> Forall (impossible p) os.
Proof.
  induction os as [|o os IH]; [constructor|].
  intros [|[[|n] pr] prs] [first%ensured others%IH]%both_accepted; constructor;
    auto using routine_sound.
  intros g K_true bounds path goals.
  exact (refutes_sound p g o K_true bounds path goals pr [] first (Forall_nil _)).
Qed.

