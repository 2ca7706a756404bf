(** * Proofs that premises contradict each other

    A proof adds up inequalities to a sum that is plainly negative, after any
    number of case splits. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics BoolChecks Measures Forms Knowledge Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** ** The named lemmas of a certificate *)

Inductive expression := Nth (i : nat) | Lit (z : Z) | Sum (a b : expression) | Gap (a b : expression) | Prod (a b : expression).

Fixpoint denoted (v : nat -> Z) (e : expression) : Z :=
  match e with
  | Nth i => v i
  | Lit z => z
  | Sum a b => denoted v a + denoted v b
  | Gap a b => denoted v a - denoted v b
  | Prod a b => denoted v a * denoted v b
  end.

Fixpoint implication (v : nat -> Z) (given : list (expression * expression)) (l r : expression) : Prop :=
  match given with [] => denoted v l <= denoted v r | (a, b) :: given => denoted v a <= denoted v b -> implication v given l r end.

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

Inductive reason :=
| Given (i : N)                          (* a premise, by its position *)
| Law (l : law)
| Both (a b : reason)                    (* their sum *)
| Scaled (k : positive) (a : reason)
| Multiplied (a b : reason)
| Rounded (k : positive) (a : reason)    (* divided by [k], which divides all but its constant *)
| Cite (l : lemma) (args : list form) (given : list reason).

(** A case puts its own inequalities in front of the premises. *)
Inductive proof := By (sum : reason) | Cases (alternative : reason) (first second : proof).

Definition inequality (a : premise) : form := match a with AtLeast0 f => f | _ => [] end.

Definition rounded (k : Z) (f : form) : form :=
  let (c, rest) := match f with ([], c) :: rest => (c, rest) | _ => (0, f) end in
  let smaller := map (fun t => (fst t, snd t / k)) rest in
  if same_form (scale k smaller) rest then offset smaller (c / k) else [].

Fixpoint assuming (a : premise) (premises : list premise) : list premise :=
  match a with And a b => assuming a (assuming b premises) | _ => a :: premises end.

Definition unsigned (a : atom) : bool := match a with Of Val _ => false | _ => true end.

Definition negative (f : form) : bool :=
  match f with ([], c) :: rest => (c <? 0) &&& forallb (fun t => (snd t <=? 0) &&& forallb unsigned (fst t)) rest | _ => false end.

Section Check.
Variable K : knowledge.

Fixpoint drawn (premises : list premise) (r : reason) : premise :=
  let from r := inequality (drawn premises r) in
  match r with
  | Given i => nth (N.to_nat i) premises (AtLeast0 [])
  | Law l => stated K l
  | Both a b => AtLeast0 (plus (from a) (from b))
  | Scaled k a => AtLeast0 (scale (Zpos k) (from a))
  | Multiplied a b => AtLeast0 (times (from a) (from b))
  | Rounded k a => AtLeast0 (rounded (Zpos k) (from a))
  | Cite l args given =>
      let gap '(a, b) := minus (applied args b) (applied args a) in
      AtLeast0 (if all2 (fun h f => same_form (gap h) f) (hypotheses l) (map from given) then gap (lesser l, greater l) else [])
  end.

Fixpoint refutes (premises : list premise) (pr : proof) : bool :=
  match pr with
  | By r => negative (inequality (drawn premises r))
  | Cases r first second =>
      match drawn premises r with
      | Or a b => refutes (assuming a premises) first &&& refutes (assuming b premises) second
      | _ => false
      end
  end.

End Check.

(** What is to be refuted: [denied] is the opposite of what is to be shown. *)
Record obligation := Obligation { context : knowledge; denied : list form; granted : list premise }.

Definition all_premises (o : obligation) : list premise := map AtLeast0 (denied o) ++ granted o.

(** One denial is absurd alone, or with one premise. *)
Definition routine (o : obligation) : bool :=
  if existsb negative (denied o) then true
  else existsb (fun f => existsb (fun a => negative (plus f (inequality a))) (granted o)) (denied o).

(** Each proof comes after so many obligations that are routine, as are all those after the last. *)
Definition proofs := list (N * proof).

Fixpoint discharged (os : list obligation) (prs : proofs) : bool :=
  match os, prs with
  | [], _ => true
  | o :: os, [] => routine o &&& discharged os []
  | o :: os, (0%N, pr) :: prs => refutes (context o) (all_premises o) pr &&& discharged os prs
  | o :: os, (n, pr) :: prs => routine o &&& discharged os ((N.pred n, pr) :: prs)
  end.

Definition impossible (p : program) (o : obligation) : Prop :=
  forall g, knows p g (context o) -> Forall (met g) (granted o) -> ~ Forall (fun f => 0 <= worth g f) (denied o).

Section Soundness.
Variables (p : program) (g : valuation).

Lemma inequality_met a : met g a -> 0 <= worth g (inequality a).
Proof. now destruct a. Qed.

Lemma rounded_met k f : 0 <= worth g f -> 0 <= worth g (rounded (Zpos k) f).
Proof.
  assert (divided : forall c rest, 0 <= c + worth g rest ->
            0 <= worth g (let smaller := map (fun t => (fst t, snd t / Zpos k)) rest in
                          if same_form (scale (Zpos k) smaller) rest then offset smaller (c / Zpos k) else [])).
  { intros c rest natural. cbv zeta. destruct (same_form _ _) eqn:divides; [|easy]. apply (same_form_sound g) in divides.
    compute_worth. rewrite Z.add_comm, <- Z.div_add by easy. apply Z.div_pos; lia. }
  intros natural. destruct f as [|[[|] c] rest]; apply divided; try exact natural.
  rewrite worth_cons in natural. cbn in natural. lia.
Qed.

Lemma negative_sound f : negative f = true -> worth g f < 0.
Proof.
  destruct f as [|[[|] c] rest]; try discriminate. intros [low%Z.ltb_lt others]%both_true.
  enough (worth g rest <= 0) by (rewrite worth_cons; cbn [product fold_right]; lia).
  induction rest as [|[atoms k] rest IH]; [easy|]. apply andb_prop in others as [[sign%Z.leb_le each]%both_true others%IH].
  enough (0 <= product g atoms) by (rewrite worth_cons; cbn [snd] in sign; nia). cbn [fst] in each.
  induction atoms as [|a atoms others_natural]; [easy|]. apply andb_prop in each as [first each]. rewrite product_cons.
  apply Z.mul_nonneg_nonneg; [|auto]. destruct a as [m s|]; [apply gauge_natural; now intros -> | apply suffix_within].
Qed.

Lemma worth_applied args e : worth g (applied args e) = denoted (fun i => worth g (nth i args [])) e.
Proof. induction e; cbn [applied denoted]; compute_worth; congruence. Qed.

Lemma drawn_met K premises r : knows p g K -> Forall (met g) premises -> met g (drawn K premises r).
Proof.
  intros K_true each. revert r. fix drawn_met 1. pose proof (fun r (fine : met g (drawn K premises r)) => inequality_met _ fine) as natural.
  intros [i|l|a b|k a|a b|k a|l args given]; cbn [drawn met]; compute_worth;
    try pose proof (natural a (drawn_met a)); try pose proof (natural b (drawn_met b)).
  - destruct (nth_in_or_default (N.to_nat i) premises (AtLeast0 [])) as [member| ->]; [|easy]. now apply (proj1 (Forall_forall _ _) each).
  - now apply (stated_met K p).
  - now apply Z.add_nonneg_nonneg.
  - now apply Z.mul_nonneg_nonneg.
  - now apply Z.mul_nonneg_nonneg.
  - now apply rounded_met.
  - assert (all_met : Forall (fun r => 0 <= worth g (inequality (drawn K premises r))) given).
    { induction given as [|r given IH]; constructor; [apply natural, drawn_met | exact IH]. }
    clear drawn_met natural. destruct (all2 _ _ _) eqn:matching; [|easy]. pose proof (lemma_holds l (fun i => worth g (nth i args []))) as stated.
    rewrite worth_minus, !worth_applied. revert given all_met matching stated.
    induction (hypotheses l) as [|[a b] rest IH]; intros given [|r others first later]; try discriminate; cbn [implication]; [lia|].
    intros [same%(same_form_sound g) matching]%both_true stated. apply (IH _ later matching), stated.
    rewrite worth_minus, !worth_applied in same. lia.
Qed.

Lemma assuming_met a : forall premises, met g a -> Forall (met g) premises -> Forall (met g) (assuming a premises).
Proof. induction a; intros premises fine each; cbn [assuming]; [| destruct fine |]; auto. Qed.

Lemma refutes_sound K pr : knows p g K -> forall premises, refutes K premises pr = true -> ~ Forall (met g) premises.
Proof.
  intros K_true. induction pr as [r|r first first_case second second_case]; intros premises passes each;
    pose proof (drawn_met K premises r K_true each) as fine; cbn [refutes] in passes.
  - apply inequality_met in fine. apply negative_sound in passes. lia.
  - destruct (drawn K premises r); try discriminate. apply both_true in passes as [one two].
    destruct fine; [apply (first_case _ one) | apply (second_case _ two)]; now apply assuming_met.
Qed.

End Soundness.

Lemma routine_sound p o : routine o = true -> impossible p o.
Proof.
  intros passes g _ each denials. rewrite Forall_forall in each, denials.
  apply Bool.orb_prop in passes as [(f & member%denials & low)%existsb_exists|(f & member%denials & paired)%existsb_exists].
  - apply (negative_sound g) in low. lia.
  - apply existsb_exists in paired as (a & fine%each%inequality_met & low%(negative_sound g)). compute_worth. lia.
Qed.

Theorem discharged_sound p os : forall prs, discharged os prs = true -> Forall (impossible p) os.
Proof.
  induction os as [|o os IH]; [constructor|].
  intros [|[[|n] pr] prs] [first others]%both_true; constructor; eauto using routine_sound.
  intros g K_true each denials. apply (refutes_sound p g _ _ K_true _ first), Forall_app. split; [|exact each].
  now apply Forall_map.
Qed.
