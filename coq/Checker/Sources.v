(** * Where facts come from

    A source names a fact that needs no further proof in a state. A new one is
    a constructor, a definition and a lemma, with a line each in [recall] and
    [recall_true]. A source that does not apply gives a trivial fact. *)

From Coq Require Import List NArith FMapPositive.
From OO Require Import Statements Classic Measure Compare Checks Symbolic Terms Facts Peak States.
Import ListNotations.
Local Open Scope N_scope.

Inductive source :=
| Known (id : positive)                 (* a fact of the state *)
| ClassOf (s : sym)                     (* the class of an object that is written out *)
| Literal (s : sym)                     (* the number that a literal encodes *)
| Unfolded (class_fact : source)        (* the fields and the node are within the object *)
| Folded (class_fact : source)          (* and the other way round *)
| FieldWithin (s : sym) (i : nat)       (* one field is within its object *)
| FieldsWithin (s : sym) (n : nat)      (* so is the sum of the first [n] *)
| UnderPeak (x : var).                  (* a variable is within the peak bound *)

Definition trivial_fact : fact := Le (Const 0) (Const 0).

Section Definitions.
Variables (a : assignment) (st : state).

Definition known_fact (id : positive) : fact :=
  match PositiveMap.find id (facts st) with Some f => f | None => trivial_fact end.

Definition class_fact (s : sym) : fact :=
  match s with
  | Make c ss => HasClass s c (length ss)
  | Count 0 => HasClass s class_Eps 0
  | Count _ => HasClass s class_S 1
  | _ => trivial_fact
  end.

Definition literal_fact (s : sym) : fact :=
  match s with
  | Count n => Encodes s n true
  | Make c [Count 0] =>
      if Pos.eqb c class_S then Encodes s 1 true
      else if Pos.eqb c class_1 then Encodes s 1 true
      else if Pos.eqb c class_0 then Encodes s 0 true
      else trivial_fact
  | _ => trivial_fact
  end.

Definition unfolded_fact (f : fact) : fact :=
  match f with
  | HasClass s c n => Le (sizeof a (Make c (projections s n))) (sizeof a s)
  | _ => trivial_fact
  end.

Definition folded_fact (f : fact) : fact :=
  match f with
  | HasClass s c n => Le (sizeof a s) (sizeof a (Make c (projections s n)))
  | _ => trivial_fact
  end.

Definition field_fact (s : sym) (i : nat) : fact := Le (sizeof a (project s i)) (sizeof a s).

Definition fields_fact (s : sym) (n : nat) : fact :=
  Le (sum_terms (map (sizeof a) (projections s n))) (sizeof a s).

Definition peak_fact (x : var) : fact :=
  match upper_bound st with
  | Some top => Le (sizeof a (look (variables st) x)) top
  | None => trivial_fact
  end.

Fixpoint recall (src : source) : fact :=
  match src with
  | Known id => known_fact id
  | ClassOf s => class_fact s
  | Literal s => literal_fact s
  | Unfolded src => unfolded_fact (recall src)
  | Folded src => folded_fact (recall src)
  | FieldWithin s i => field_fact s i
  | FieldsWithin s n => fields_fact s n
  | UnderPeak x => peak_fact x
  end.

(** The two facts cannot both be true. *)
Definition contradict (first second : source) : bool :=
  match recall first, recall second with
  | HasClass s c _, HasClass t d _ => same_sym s t &&& negb (Pos.eqb c d)
  | Encodes s m true, Encodes t n does => same_sym s t &&& xorb (m =? n) does
  | _, _ => false
  end.

End Definitions.

(** ** An object encodes at most one number *)

Fixpoint decode (v : object) : N :=
  match v with
  | Object c [w] =>
      if Pos.eqb c class_S then N.succ (decode w) else N.b2n (Pos.eqb c class_1) + 2 * decode w
  | _ => 0
  end.

Lemma encodes_decode v n : encodes v n -> decode v = n.
Proof.
  intros [->|(ds & -> & <-)].
  - induction n as [|n IH] using N.peano_ind; [reflexivity|].
    rewrite unary_succ. cbn. now rewrite IH.
  - induction ds as [|d ds IH]; [reflexivity|].
    change (binary_value (d :: ds)) with (N.b2n d + 2 * binary_value ds).
    rewrite <- IH. now destruct d.
Qed.

(** ** Each source gives a true fact *)

Section Soundness.
Context {a : assignment} {limit : option N} {st : state} {g : valuation} {s : store}.
Hypothesis holds : satisfies a limit st g s.
Local Notation is_true := (is_true a g).

Lemma trivial_fact_true : is_true trivial_fact.
Proof. apply N.le_refl. Qed.

Lemma known_fact_true id : is_true (known_fact st id).
Proof.
  unfold known_fact. destruct (PositiveMap.find id (facts st)) as [f|] eqn:found.
  - apply (facts_true holds found).
  - apply trivial_fact_true.
Qed.

Lemma class_fact_true t : is_true (class_fact t).
Proof.
  destruct t as [k|t i|c ss|[|n]]; try apply trivial_fact_true.
  - split; [reflexivity | apply map_keeps_length].
  - now split.
  - cbn [class_fact Facts.is_true value]. now rewrite <- (N.succ_pos_pred n), unary_succ.
Qed.

Lemma literal_fact_true t : is_true (literal_fact t).
Proof.
  destruct t as [k|t i|c ss|n]; [apply trivial_fact_true.. | | now left].
  destruct ss as [|[| | |[|]] [|]]; try apply trivial_fact_true. cbn [literal_fact].
  destruct (Pos.eqb_spec c class_S) as [->|_]; [now left|].
  destruct (Pos.eqb_spec c class_1) as [->|_]; [right; now exists [true]|].
  destruct (Pos.eqb_spec c class_0) as [->|_]; [right; now exists [false]|].
  apply trivial_fact_true.
Qed.

Lemma sizes_ordered t u :
  measure a (value g t) <= measure a (value g u) -> is_true (Le (sizeof a t) (sizeof a u)).
Proof. cbn [Facts.is_true]. now rewrite !denote_sizeof. Qed.

Lemma unfolded_fact_true f : is_true f -> is_true (unfolded_fact a f).
Proof.
  intros given. destruct f; try apply trivial_fact_true.
  apply sizes_ordered. now rewrite (value_rebuilt given).
Qed.

Lemma folded_fact_true f : is_true f -> is_true (folded_fact a f).
Proof.
  intros given. destruct f; try apply trivial_fact_true.
  apply sizes_ordered. now rewrite (value_rebuilt given).
Qed.

Lemma field_fact_true t i : is_true (field_fact a t i).
Proof. apply sizes_ordered. rewrite value_project. apply field_within. Qed.

Lemma fields_fact_true t n : is_true (fields_fact a t n).
Proof.
  cbn [fields_fact Facts.is_true]. rewrite denote_sizes by auto using denote_sizeof.
  rewrite value_projections, denote_sizeof. apply first_fields_within.
Qed.

Lemma peak_fact_true x : is_true (peak_fact a st x).
Proof.
  pose proof (store_fits holds x) as fit. rewrite <- (upper_bound_true holds) in fit.
  unfold peak_fact. destruct (upper_bound st) as [top|]; [|apply trivial_fact_true].
  cbn [Facts.is_true]. now rewrite (denote_variable x holds).
Qed.

Lemma recall_true src : is_true (recall a st src).
Proof.
  induction src as [id|t|t|src IH|src IH|t i|t n|x].
  - apply known_fact_true.
  - apply class_fact_true.
  - apply literal_fact_true.
  - apply unfolded_fact_true, IH.
  - apply folded_fact_true, IH.
  - apply field_fact_true.
  - apply fields_fact_true.
  - apply peak_fact_true.
Qed.

Lemma no_contradiction {first second} : contradict a st first second = true -> False.
Proof.
  unfold contradict. pose proof (recall_true first) as one. pose proof (recall_true second) as two.
  destruct (recall a st first) as [|t c m|t m [|]]; try discriminate;
    destruct (recall a st second) as [|u d n|u n does]; try discriminate;
    intros [<-%same_sym_eq differ]%both_true.
  - (* two classes *) destruct one as [<- _], two as [<- _]. now rewrite Pos.eqb_refl in differ.
  - destruct (N.eqb_spec m n) as [<-|other], does; try discriminate.
    + (* a number, and not that number *) now apply two.
    + (* two numbers *) apply encodes_decode in one, two. congruence.
Qed.

End Soundness.
