(** * Deriving one fact from those at hand *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Table Compare Symbolic.
Import ListNotations.
Local Open Scope N_scope.

(** What is known at one point of one path through a body. *)
Record state := State {
  ghosts : binding;         (* [Ghost k] for each ghost [k] in use *)
  slots : binding;          (* what each variable holds *)
  facts : table fact;
  ceiling : option term }.  (* no variable is above it, where the peak is watched *)

Inductive source :=
| Known (id : positive)
| Built (s : sym)                       (* the class of an object written out *)
| Spelt (s : sym)                       (* the number that a literal spells *)
| Opened (class_fact : source)          (* the fields and the node are within the object *)
| Closed (class_fact : source)          (* and the other way round *)
| Inside (s : sym) (i : nat)            (* one field is within its object *)
| Together (s : sym) (n : nat)          (* so is the sum of the first [n] *)
| Kept (x : var).                       (* a variable is under the ceiling *)

(** A claim with its proof: one of the named lemmas of a certificate. *)
Record lemma := Proved { lemma_claim : claim; lemma_proof : valid lemma_claim }.

Definition cite (e : evidence) (proof : forall env, stated (binders e) (claim_of e) env) : lemma :=
  Proved _ (from_lemma e proof).

(** A chain of links takes a term to larger and larger ones. *)
Inductive link :=
| Raise (by_fact : source)                              (* put its right side for its left *)
| UpTo (next : term) (using_facts : list source) (h : hint)
| Cite (l : lemma) (sizes : list sym) (using_facts : list source).

Section Derive.
Variables (a : assignment) (st : state).

Fixpoint recall (src : source) : fact :=
  let nothing := Le (Const 0) (Const 0) in
  match src with
  | Known id => match fetch (facts st) id with Some f => f | None => nothing end
  | Built (Make c ss as s) => Is s c (length ss)
  | Built (Count 0 as s) => Is s class_Eps 0
  | Built (Count _ as s) => Is s class_S 1
  | Spelt (Count n as s) => Spells s n true
  | Spelt (Make c [Count 0] as s) =>
      match c with
      | 2%positive | 4%positive => Spells s 1 true
      | 3%positive => Spells s 0 true
      | _ => nothing
      end
  | Opened src =>
      match recall src with Is s c n => Le (sizeof a (Make c (parts s n))) (sizeof a s) | _ => nothing end
  | Closed src =>
      match recall src with Is s c n => Le (sizeof a s) (sizeof a (Make c (parts s n))) | _ => nothing end
  | Inside s i => Le (sizeof a (part s i)) (sizeof a s)
  | Together s n => Le (total (map (sizeof a) (parts s n))) (sizeof a s)
  | Kept x => match ceiling st with Some k => Le (sizeof a (look (slots st) x)) k | None => nothing end
  | _ => nothing
  end.

Definition sides (src : source) : term * term :=
  match recall src with Le l r => (l, r) | _ => (Const 0, Const 0) end.

Definition clash (first second : source) : bool :=
  match recall first, recall second with
  | Is s c _, Is t d _ => same_sym s t &&& negb (Pos.eqb c d)
  | Spells s m true, Spells t n does => same_sym s t &&& xorb (m =? n) does
  | _, _ => false
  end.

(** The sizes that a term mentions, added to [seen] in the order in which they first occur. *)
Fixpoint mentioned (t : term) (seen : list sym) : list sym :=
  match t with
  | Const _ => seen
  | Var s => if existsb (same_sym s) seen then seen else seen ++ [s]
  | Add l r | Mul l r | Max l r => mentioned r (mentioned l seen)
  | Pow l _ => mentioned l seen
  end.

Fixpoint position (s : sym) (sizes : list sym) (i : positive) : positive :=
  match sizes with
  | t :: rest => if same_sym s t then i else position s rest (Pos.succ i)
  | [] => i
  end.

Fixpoint numbered (sizes : list sym) (i : positive) : binding :=
  match sizes with s :: rest => enter (numbered rest (Pos.succ i)) i s | [] => Empty end.

(** The right side of a claim about [sizes], if its left is [t] and its hypotheses are the facts. *)
Definition conclude (c : claim) (sizes : list sym) (using_facts : list source) (t : term) : option term :=
  let b := numbered sizes 1 in
  let about := subst (fun i => Var (look b i)) in
  let matches i src := same_fact (Le (about (fst i)) (about (snd i))) (recall src) in
  if all2 matches (given c) using_facts &&& same compare_sym (about (fst (goal c))) t
  then Some (about (snd (goal c))) else None.

Definition follow (t : term) (step : link) : option term :=
  match step with
  | Raise src => let (l, r) := sides src in Some (replace compare_sym l r t)
  | Cite l sizes using_facts => conclude (lemma_claim l) sizes using_facts t
  | UpTo next using_facts h =>
      let known := map sides using_facts in
      let sizes := fold_left (fun seen i => mentioned (Add (fst i) (snd i)) seen) ((t, next) :: known) [] in
      let plain := subst (fun s => Var (position s sizes 1)) in
      let c := Claim (map (fun i => (plain (fst i), plain (snd i))) known) (plain t, plain next) in
      if proves h (given c) (plain t) (plain next) then conclude c sizes using_facts t else None
  end.

Fixpoint climb (t : term) (chain : list link) : option term :=
  match chain with
  | [] => Some t
  | step :: chain => match follow t step with Some next => climb next chain | None => None end
  end.

(** A fact that is no inequality has to be at hand: its chain only names it. *)
Definition shows (f : fact) (chain : list link) : bool :=
  match f, chain with
  | Le l r, _ =>
      match climb l chain with
      | Some top => if same compare_sym top r then true else same compare_sym top (Const 0)
      | None => false
      end
  | _, [Raise src] => same_fact (recall src) f
  | _, _ => false
  end.

(** ** Soundness, for any objects [g] of which the state is true *)

Definition under (g : store) (v : object) : Prop :=
  forall k, ceiling st = Some k -> measure a v <= denote a g k.

Definition true_of (g s : store) : Prop :=
  stands_for g (slots st) s /\ (forall id f, fetch (facts st) id = Some f -> is_true a g f) /\
  forall x, under g (s x).

Variables g s : store.
Hypothesis state_true : true_of g s.

Lemma recall_true src : is_true a g (recall src).
Proof.
  destruct state_true as (stands & known & low).
  assert (nothing : is_true a g (Le (Const 0) (Const 0))) by apply N.le_refl.
  assert (whole : forall t c n, is_true a g (Is t c n) -> value g (Make c (parts t n)) = value g t).
  { intros t c n [<- <-]. cbn [value]. rewrite value_parts. apply all_fields. }
  induction src as [id|t|t|src IH|src IH|t i|t n|x]; cbn [recall].
  - destruct (fetch (facts st) id) eqn:found; eauto.
  - destruct t as [| |c ss|[|n]]; try exact nothing; [|now split|].
    + split; [reflexivity|]. induction ss; cbn in *; congruence.
    + cbn [is_true value]. now rewrite <- (N.succ_pred (N.pos n)), unary_succ.
  - destruct t as [| |c [|[| | |[|]] [|]]|n]; try exact nothing; [|now left].
    destruct c as [[| |]|[|[| |]|]|]; try exact nothing;
      [right; now exists [false] | right; now exists [true] | now left].
  - destruct (recall src); try exact nothing. cbn [is_true]. now rewrite !denote_sizeof, (whole _ _ _ IH).
  - destruct (recall src); try exact nothing. cbn [is_true]. now rewrite !denote_sizeof, (whole _ _ _ IH).
  - cbn [is_true]. rewrite !denote_sizeof, value_part. apply field_below.
  - cbn [is_true]. rewrite <- (N.add_0_r (denote _ _ (total _))), denote_total, value_parts, denote_sizeof.
    + apply first_fields.
    + apply Forall_forall. intros ? _. apply denote_sizeof.
  - destruct (ceiling st) eqn:watched; [|exact nothing]. cbn [is_true].
    rewrite denote_sizeof, stands. now apply low.
Qed.

Lemma clash_false first second : clash first second = true -> False.
Proof.
  unfold clash. generalize (recall_true first) (recall_true second).
  destruct (recall first) as [|t c ?|t m []], (recall second) as [|u d ?|u n does]; try discriminate.
  - intros [<- _] [<- _] [->%same_sym_eq differ]%both_true. now rewrite Pos.eqb_refl in differ.
  - intros one two [->%same_sym_eq differ]%both_true. cbn in one, two.
    destruct (N.eqb_spec m n) as [->|unequal], does; try easy.
    apply encodes_reading in one, two. congruence.
Qed.

Lemma conclude_above c sizes using_facts t next :
  valid c -> conclude c sizes using_facts t = Some next -> denote a g t <= denote a g next.
Proof.
  intros proved. unfold conclude. destruct (all2 _ _ _) eqn:hypotheses; [|discriminate].
  destruct (same _ _ t) eqn:hit; [intros [= <-] | discriminate]. apply (same_eq _ compare_sym_eq) in hit as <-.
  unfold denote. rewrite !eval_subst. apply proved. clear proved. revert using_facts hypotheses.
  induction (given c) as [|i known IH]; intros [|src rest]; try easy.
  intros [hit%same_fact_eq later%IH]%both_true. constructor; [|exact later].
  generalize (recall_true src). rewrite <- hit. unfold is_true, denote. now rewrite !eval_subst.
Qed.

Lemma climb_above chain : forall t top, climb t chain = Some top -> denote a g t <= denote a g top.
Proof.
  induction chain as [|step chain IH]; intros t top; cbn [climb]; [now intros [= ->]|].
  destruct (follow t step) as [next|] eqn:followed; [|discriminate].
  intros later%IH. etransitivity; [|exact later]. revert followed. destruct step as [src|? ? h|l]; cbn [follow].
  - unfold sides. generalize (recall_true src).
    destruct (recall src); intros below [= <-]; now apply (replace_above _ compare_sym_eq).
  - destruct (proves h _ _ _) eqn:proved; [|discriminate]. apply conclude_above, (proves_sound _ _ _ _ proved).
  - apply conclude_above, lemma_proof.
Qed.

Lemma shows_true f chain : shows f chain = true -> is_true a g f.
Proof.
  destruct f as [l r| |]; cbn [shows].
  2, 3: destruct chain as [|[src| |] [|]]; try discriminate; intros <-%same_fact_eq; apply recall_true.
  destruct (climb l chain) eqn:climbed; [|discriminate].
  apply climb_above in climbed. destruct (same _ _ r) eqn:hit; [now apply (same_eq _ compare_sym_eq) in hit as <-|].
  intros ->%(same_eq _ compare_sym_eq). exact (N.le_trans _ _ _ climbed (N.le_0_l _)).
Qed.

Lemma shows_all fs : forall chains, all2 shows fs chains = true -> Forall (is_true a g) fs.
Proof.
  induction fs as [|f fs IH]; intros [|chain chains]; try easy.
  intros [first%shows_true rest%IH]%both_true. now constructor.
Qed.

(** Where the peak is watched, each of [ts] is under the ceiling. *)
Definition all_under (ts : list term) (chains : list (list link)) : bool :=
  match ceiling st with Some k => all2 shows (map (fun t => Le t k) ts) chains | None => true end.

Lemma all_under_true ts chains t k :
  all_under ts chains = true -> In t ts -> ceiling st = Some k -> denote a g t <= denote a g k.
Proof.
  unfold all_under. intros passes listed watched. rewrite watched in passes.
  exact (proj1 (Forall_forall _ _) (shows_all _ _ passes) _ (in_map _ _ _ listed)).
Qed.

Lemma object_under ts chains t : all_under ts chains = true -> In (sizeof a t) ts -> under g (value g t).
Proof. intros passes listed k watched. rewrite <- denote_sizeof. eauto using all_under_true. Qed.

End Derive.
