(** * Chains of inequalities

    A chain of links takes a term to larger and larger ones. A new kind of link
    is a constructor and a lemma, with a line each in [follow] and [follow_above]. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare.
From OO Require Import Checks Symbolic Terms Facts Peak States Sources.
Import ListNotations.
Local Open Scope N_scope.

(** A claim with its proof: one of the named lemmas of a certificate. *)
Record lemma := Proved { lemma_claim : claim; lemma_proof : valid lemma_claim }.

Variant link :=
| Raise (by_fact : source)                              (* put its right side for its left *)
| UpTo (next : term) (premises : list source) (h : hint)        (* compare, as [h] says *)
| Cite (l : lemma) (paths : list sym) (premises : list source). (* [paths] for its variables *)

Definition chain := list link.

(** ** Between terms and claims, whose variables are numbers *)

(** The access paths of a term, added to [seen] in the order in which they first occur. *)
Fixpoint mentioned (t : term) (seen : list sym) : list sym :=
  match t with
  | Const _ => seen
  | Var s => if existsb (same_sym s) seen then seen else seen ++ [s]
  | Add l r | Mul l r | Max l r => mentioned r (mentioned l seen)
  | Pow l _ => mentioned l seen
  end.

(** The number of [s], where [paths] are numbered from [i]. *)
Fixpoint position (s : sym) (paths : list sym) (i : positive) : positive :=
  match paths with
  | t :: rest => if same_sym s t then i else position s rest (Pos.succ i)
  | [] => i
  end.

Fixpoint numbered (paths : list sym) (i : positive) : binding :=
  match paths with s :: rest => bind (numbered rest (Pos.succ i)) i s | [] => no_binding end.

(** The claim that [wanted] follows from [known], and the access paths that it is about. *)
Definition abstract_claim (known : list (term * term)) (wanted : term * term) : claim * list sym :=
  let paths :=
    fold_left (fun seen '(l, r) => mentioned r (mentioned l seen)) (wanted :: known) [] in
  let side := subst (fun s => Var (position s paths 1)) in
  let both := fun '(l, r) => (side l, side r) in
  (Claim (map both known) (both wanted), paths).

Definition concrete_term (b : binding) : arith -> term := subst (fun i => Var (look b i)).

Section Definitions.
Variables (a : assignment) (st : state).

Definition sides (src : source) : term * term :=
  match recall a st src with Le l r => (l, r) | _ => (Const 0, Const 0) end.

Definition raise (src : source) (t : term) : term :=
  let (l, r) := sides src in replace compare_sym l r t.

Definition is_premise (b : binding) (i : inequality) (src : source) : bool :=
  same_fact (Le (concrete_term b (fst i)) (concrete_term b (snd i))) (recall a st src).

(** The right side of a claim about [paths], if its left is [t] and it is given [premises]. *)
Definition conclude (c : claim) (paths : list sym) (premises : list source) (t : term)
  : option term :=
  let b := numbered paths 1 in
  if all2 (is_premise b) (given c) premises &&& same_term (concrete_term b (fst (goal c))) t
  then Some (concrete_term b (snd (goal c))) else None.

Definition up_to (next : term) (premises : list source) (h : hint) (t : term) : option term :=
  let (c, paths) := abstract_claim (map sides premises) (t, next) in
  if proves h (given c) (fst (goal c)) (snd (goal c)) then conclude c paths premises t else None.

Definition follow (t : term) (step : link) : option term :=
  match step with
  | Raise src => Some (raise src t)
  | UpTo next premises h => up_to next premises h t
  | Cite l paths premises => conclude (lemma_claim l) paths premises t
  end.

Fixpoint climb (t : term) (links : chain) : option term :=
  match links with
  | [] => Some t
  | step :: links => match follow t step with Some next => climb next links | None => None end
  end.

Definition shows_le (l r : term) (links : chain) : bool :=
  let? top := climb l links in if same_term top r then true else same_term top (Const 0).

(** A fact that is no inequality has to be at hand: its chain only names it. *)
Definition names_fact (f : fact) (links : chain) : bool :=
  match links with [Raise src] => same_fact (recall a st src) f | _ => false end.

Definition shows (f : fact) (links : chain) : bool :=
  match f with Le l r => shows_le l r links | _ => names_fact f links end.

Definition shows_all : list fact -> list chain -> bool := all2 shows.

(** The peak obligation: where a peak bound is claimed, each of [ts] is within it. *)
Definition under_peak (ts : list term) (chains : list chain) : bool :=
  match upper_bound st with
  | Some top => shows_all (map (fun t => Le t top) ts) chains
  | None => true
  end.

End Definitions.

Section Soundness.
Context {a : assignment} {limit : option N} {st : state} {g : valuation} {s : store}.
Hypothesis satisfied : satisfies a limit st g s.
Local Notation denote := (denote a g).

Lemma raise_above src t : denote t <= denote (raise a st src t).
Proof.
  unfold raise, sides. pose proof (recall_true satisfied src) as below.
  destruct (recall a st src); now apply (replace_above compare_sym compare_sym_eq).
Qed.

Lemma holds_concrete b i :
  holds (fun k => measure a (value g (look b k))) i <->
  denote (concrete_term b (fst i)) <= denote (concrete_term b (snd i)).
Proof. unfold Terms.denote, concrete_term. now rewrite !eval_subst. Qed.

Lemma conclude_above c paths premises t next :
  valid c -> conclude a st c paths premises t = Some next -> denote t <= denote next.
Proof.
  intros proved. unfold conclude. set (b := numbered paths 1).
  destruct (all2 _ (given c) premises) eqn:each; [|discriminate].
  destruct (same_term _ t) eqn:left_side; [|discriminate]. intros [= <-].
  apply same_term_eq in left_side as <-. apply holds_concrete, proved, (all2_Forall each).
  unfold is_premise. intros i src matches%same_fact_eq. apply holds_concrete.
  pose proof (recall_true satisfied src) as premise. now rewrite <- matches in premise.
Qed.

Lemma up_to_above wanted premises h t next :
  up_to a st wanted premises h t = Some next -> denote t <= denote next.
Proof.
  unfold up_to. destruct (abstract_claim _ _) as [[known [l r]] paths]. cbn [given goal fst snd].
  destruct (proves h known l r) eqn:proved; [|discriminate].
  now apply conclude_above, (proves_sound h).
Qed.

Lemma follow_above t step next : follow a st t step = Some next -> denote t <= denote next.
Proof.
  destruct step as [src|wanted premises h|l paths premises].
  - intros [= <-]. apply raise_above.
  - apply up_to_above.
  - apply conclude_above, lemma_proof.
Qed.

Lemma climb_above {links t top} : climb a st t links = Some top -> denote t <= denote top.
Proof.
  revert t. induction links as [|step links IH]; intros t; cbn [climb]; [now intros [= <-]|].
  destruct (follow a st t step) as [next|] eqn:first; [|discriminate].
  apply follow_above in first. intros rest%IH. now apply N.le_trans with (denote next).
Qed.

Lemma shows_le_true l r links : shows_le a st l r links = true -> denote l <= denote r.
Proof.
  intros (top & climbed%climb_above & arrived)%and_then_true.
  destruct (same_term top r) eqn:exact_top.
  - now apply same_term_eq in exact_top as <-.
  - apply same_term_eq in arrived as ->. apply N.le_trans with 0; [exact climbed | apply N.le_0_l].
Qed.

Lemma names_fact_true f links : names_fact a st f links = true -> is_true a g f.
Proof.
  destruct links as [|[src| |] [|]]; try discriminate.
  intros <-%same_fact_eq. apply (recall_true satisfied).
Qed.

Lemma shows_true f links : shows a st f links = true -> is_true a g f.
Proof. destruct f; [apply shows_le_true | apply names_fact_true..]. Qed.

Lemma shows_all_true {fs chains} : shows_all a st fs chains = true -> Forall (is_true a g) fs.
Proof. intros each. apply (all2_Forall each), shows_true. Qed.

Lemma shows_each {A} {fact_of : A -> fact} {xs chains x} :
  shows_all a st (map fact_of xs) chains = true -> In x xs -> is_true a g (fact_of x).
Proof.
  intros each%shows_all_true listed. rewrite Forall_forall in each. now apply each, in_map.
Qed.

Lemma under_peak_fits {ts chains} t v :
  under_peak a st ts chains = true -> In t ts -> measure a v <= denote t -> fits a limit v.
Proof.
  rewrite <- (upper_bound_true satisfied). unfold under_peak.
  destruct (upper_bound st) as [top|]; [|easy]. intros each listed below.
  apply N.le_trans with (denote t); [exact below | apply (shows_each each listed)].
Qed.

Lemma objects_fit {ss chains} :
  under_peak a st (map (sizeof a) ss) chains = true -> Forall (fits a limit) (map (value g) ss).
Proof.
  intros passes. apply Forall_map, Forall_forall. intros t listed.
  apply (under_peak_fits (sizeof a t) _ passes); [now apply in_map | now rewrite denote_sizeof].
Qed.

End Soundness.
