(** * Deriving one fact from those at hand *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic.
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
Variant link :=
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
  assert (nothing : is_true a g (Le (Const 0) (Const 0))) by exact (N.le_refl 0).
  assert (sized : forall t u, measure a (value g t) <= measure a (value g u) ->
    is_true a g (Le (sizeof a t) (sizeof a u))).
  { intros t u. exact (le_same (denote_sizeof a g t) (denote_sizeof a g u)). }
  assert (whole : forall t c n, is_true a g (Is t c n) ->
    measure a (value g (Make c (parts t n))) = measure a (value g t)).
  { intros t c n [[] []]. exact (f_equal _ (eq_trans (f_equal (Object _) (value_parts g t _)) (all_fields _))).
    }
  induction src as [id|t|t|src IH|src IH|t i|t n|x].
  - unfold recall. generalize (known id). case (fetch (facts st) id); [|exact (fun _ => nothing)].
    intros f found. exact (found f eq_refl).
  - destruct t as [| |c ss|[|n]]; try exact nothing; [exact (conj eq_refl (length_mapped _ ss)) | split;
      reflexivity|].
    cbn [recall is_true value]. rewrite <- (N.succ_pos_pred n), unary_succ. split; reflexivity.
  - destruct t as [| |c [|[| | |[|]] rest]|n]; try exact nothing; [|exact (or_introl eq_refl)].
    destruct rest; [|exact nothing]. destruct c as [[| |]|[|[| |]|]|]; try exact nothing;
      [right; exists [false] | right; exists [true] | left]; repeat split.
  - cbn [recall]. destruct (recall src); try exact nothing.
    exact (sized _ _ (N.eq_le_incl _ _ (whole _ _ _ IH))).
  - cbn [recall]. destruct (recall src); try exact nothing.
    exact (sized _ _ (N.eq_le_incl _ _ (eq_sym (whole _ _ _ IH)))).
  - exact (sized _ _ (le_same (f_equal (measure a) (value_part g t i)) eq_refl (field_below a _ i))).
  - refine (le_same _ (denote_sizeof a g t) (first_fields a _ n)). case (value_parts g t n).
    refine (eq_trans (eq_sym (N.add_0_r _)) (denote_total a g _ 0 _)). apply Forall_forall. intros u _.
    apply denote_sizeof.
  - unfold recall. generalize (low x). unfold under.
    case (ceiling st); [intros k below | exact (fun _ => nothing)].
    exact (le_same (eq_trans (denote_sizeof a g _) (f_equal (measure a) (stands x))) eq_refl (below k eq_refl)).
Qed.

Lemma clash_false first second : clash first second = true -> False.
Proof.
  unfold clash. generalize (recall_true first) (recall_true second).
  destruct (recall first) as [|t c ?|t m []]; intros one; try exact (fun _ => untrue);
    destruct (recall second) as [|u d ?|u n does]; intros two; try exact untrue;
    intros [equal differ]%both_true; destruct (same_sym_eq _ _ equal); revert differ.
  - rewrite (proj2 (Pos.eqb_eq c d) (eq_trans (eq_sym (proj1 one)) (proj1 two))). failed.
  - case (N.eqb_spec m n); intros number; destruct does; try exact untrue; intros _.
    + destruct number. exact (two one).
    + exact (number (eq_trans (eq_sym (encodes_reading _ _ one)) (encodes_reading _ _ two))).
Qed.

Lemma conclude_above c sizes using_facts t next :
  valid c -> conclude c sizes using_facts t = Some next -> denote a g t <= denote a g next.
Proof.
  intros proved. unfold conclude. generalize (fun i => Var (look (numbered sizes 1) i)). intros about.
  destruct (all2 _ _ _) eqn:hypotheses; [|failed]. destruct (same _ _ t) eqn:hit; [|failed].
  apply (from_some (fun next => _ <= denote a g next)). case (same_eq _ compare_sym_eq _ _ hit).
  refine (le_same (eval_subst _ _ _) (eval_subst _ _ _) (proved _ _)). clear proved hit.
  revert using_facts hypotheses.
  induction (given c) as [|i known IH]; intros [|src rest]; try exact untrue; [constructor|].
  intros [hit later]%both_true. refine (Forall_cons _ _ (IH _ later)).
  exact (le_same (eq_sym (eval_subst _ _ _)) (eq_sym (eval_subst _ _ _))
                 (eq_ind_r (is_true a g) (recall_true src) (same_fact_eq _ _ hit))).
Qed.

Lemma climb_above chain : forall t top, climb t chain = Some top -> denote a g t <= denote a g top.
Proof.
  induction chain as [|step chain IH]; intros t top.
  { exact (from_some (fun top => _ <= denote a g top) (N.le_refl _)). }
  cbn [climb]. destruct (follow t step) as [next|] eqn:followed; [|failed].
  intros later. refine (le_via _ (IH _ _ later)). revert followed. destruct step as [src|? ? h|l].
  - unfold follow, sides. generalize (recall_true src).
    destruct (recall src); intros below; apply (from_some (fun top => _ <= denote a g top));
      apply (replace_above _ compare_sym_eq); [exact below | exact (N.le_refl 0)..].
  - unfold follow.
    generalize (fold_left (fun seen i =>
      mentioned (Add (fst i) (snd i)) seen) ((t, next0) :: map sides using_facts) []).
    intros sizes. destruct (proves h _ _ _) eqn:proved; [|failed].
    exact (conclude_above _ _ _ _ _ (proves_sound _ _ _ _ proved)).
  - exact (conclude_above _ _ _ _ _ (lemma_proof l)).
Qed.

Lemma shows_true f chain : shows f chain = true -> is_true a g f.
Proof.
  assert (named : match chain with [Raise src] => same_fact (recall src) f | _ => false end = true ->
    is_true a g f).
  { destruct chain as [|[src| |] rest]; try exact untrue. destruct rest; [|failed].
    intros hit. case (same_fact_eq _ _ hit). apply recall_true. }
  destruct f as [l r| |]; [clear named | exact named..]. unfold shows.
  generalize (climb_above chain l). case (climb l chain); [|exact (fun _ => untrue)]. intros top climbed.
  destruct (same _ top r) eqn:hit; [intros _ | intros zero]; apply (le_via (climbed top eq_refl)).
  - case (same_eq _ compare_sym_eq _ _ hit). apply N.le_refl.
  - exact (le_same (f_equal (denote a g) (same_eq _ compare_sym_eq _ _ zero)) eq_refl (N.le_0_l _)).
Qed.

Lemma shows_all fs : forall chains, all2 shows fs chains = true -> Forall (is_true a g) fs.
Proof.
  induction fs as [|f fs IH]; [constructor|]. intros [|chain chains]; [failed|].
  intros [first rest]%both_true. exact (Forall_cons f (shows_true _ _ first) (IH _ rest)).
Qed.

(** Where the peak is watched, each of [ts] is under the ceiling. *)
Definition all_under (ts : list term) (chains : list (list link)) : bool :=
  match ceiling st with Some k => all2 shows (map (fun t => Le t k) ts) chains | None => true end.

Lemma all_under_true ts chains t k :
  all_under ts chains = true -> In t ts -> ceiling st = Some k -> denote a g t <= denote a g k.
Proof.
  unfold all_under. intros passes listed watched. rewrite watched in passes.
  exact (each_in (shows_all _ _ passes) (in_map _ _ _ listed)).
Qed.

Lemma object_under ts chains t : all_under ts chains = true -> In (sizeof a t) ts -> under g (value g t).
Proof.
  intros passes listed k watched.
  exact (le_same (eq_sym (denote_sizeof a g t)) eq_refl (all_under_true _ _ _ _ passes listed watched)).
Qed.

End Derive.
