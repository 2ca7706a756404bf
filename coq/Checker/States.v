(** * Symbolic states, and the stores that they describe *)

From Coq Require Import List NArith FMapPositive.
From OO Require Import Statements Classic Measure Checks Symbolic Terms Facts Peak.
Import ListNotations.
Local Open Scope N_scope.

(** What is known at one point of one path through a body. *)
Record state := State {
  symbols : binding;                (* [Symbol k] for each symbol [k] in use *)
  variables : binding;              (* what each variable holds *)
  facts : PositiveMap.t fact;
  upper_bound : option term }.      (* the peak bound, where one is claimed *)

Definition empty_state : state := State no_binding no_binding (PositiveMap.empty fact) None.

Definition with_variables (st : state) (b : binding) : state :=
  State (symbols st) b (facts st) (upper_bound st).

Definition assume (id : positive) (f : fact) (st : state) : state :=
  State (symbols st) (variables st) (PositiveMap.add id f (facts st)) (upper_bound st).

(** Numbers the facts from [id] on. *)
Fixpoint assume_all (id : positive) (fs : list fact) (st : state) : state :=
  match fs with [] => st | f :: fs => assume_all (Pos.succ id) fs (assume id f st) end.

Definition with_symbol (k : positive) (st : state) : state :=
  State (bind (symbols st) k (Symbol k)) (variables st) (facts st) (upper_bound st).

(** Brings symbols into use. It fails on one that is in use already. *)
Fixpoint declare (ks : list positive) (st : state) : option state :=
  match ks with
  | [] => Some st
  | k :: ks => if PositiveMap.find k (symbols st) then None else declare ks (with_symbol k st)
  end.

(** ** What a state means *)

(** Under the valuation [g], all that [st] says is true of the store [s]. *)
Record satisfies (a : assignment) (limit : option N) (st : state) (g : valuation) (s : store)
  : Prop := {
  variables_true : stands_for g (variables st) s;
  facts_true : forall id f, PositiveMap.find id (facts st) = Some f -> is_true a g f;
  upper_bound_true : option_map (denote a g) (upper_bound st) = limit;
  store_fits : all_fit a limit s }.

Arguments variables_true {a limit st g s}.
Arguments facts_true {a limit st g s} _ {id f}.
Arguments upper_bound_true {a limit st g s}.
Arguments store_fits {a limit st g s}.

Definition agree_on (used : binding) (r g : valuation) : Prop :=
  forall k, PositiveMap.find k used <> None -> g k = r k.

(** There are objects [r] for the symbols in use that satisfy the state and
    [P], whatever the other symbols stand for. So both stay true when more
    symbols come into use. A proof keeps in [P] what it has to remember about
    the symbols, such as which of them are the inputs. *)
Variant describes (a : assignment) (limit : option N) (st : state) (s : store)
    (P : valuation -> Prop) : Prop :=
| described_by (r : valuation)
    (identity : forall k t, PositiveMap.find k (symbols st) = Some t -> t = Symbol k)
    (satisfied : forall g, agree_on (symbols st) r g -> satisfies a limit st g s /\ P g).

(** The general step that brings no symbol into use. *)
Lemma describes_step {a limit limit' st st' s s'} {P Q : valuation -> Prop} :
  describes a limit st s P -> symbols st' = symbols st ->
  (forall g, satisfies a limit st g s -> P g -> satisfies a limit' st' g s' /\ Q g) ->
  describes a limit' st' s' Q.
Proof.
  intros [r identity satisfied] same step. exists r; rewrite same; [exact identity|].
  intros g [holds known]%satisfied. now apply step.
Qed.

Lemma describes_empty a : describes a None empty_state blank (fun _ => True).
Proof.
  exists blank.
  - intros k t. cbn. unfold no_binding. now rewrite PositiveMap.gempty.
  - intros g _. repeat split; [apply stands_for_blank|].
    intros id f. cbn. now rewrite PositiveMap.gempty.
Qed.

Section Steps.
Context {a : assignment} {limit : option N}.
Local Notation satisfies := (satisfies a limit).
Local Notation describes := (describes a limit).
Implicit Types P Q : valuation -> Prop.

Lemma denote_variable {st g s} x :
  satisfies st g s -> denote a g (sizeof a (look (variables st) x)) = measure a (s x).
Proof. intros holds. now rewrite denote_sizeof, (variables_true holds). Qed.

Lemma describes_witness {st s P} : describes st s P -> exists g, satisfies st g s /\ P g.
Proof. intros [r _ satisfied]. exists r. now apply satisfied. Qed.

Lemma describes_fits {st s P} : describes st s P -> all_fit a limit s.
Proof. intros (g & holds & _)%describes_witness. apply (store_fits holds). Qed.

Lemma describes_weaken {st s P Q} :
  describes st s P -> (forall g, satisfies st g s -> P g -> Q g) -> describes st s Q.
Proof. intros described weaker. apply (describes_step described); auto. Qed.

(** Remembers what the variables hold, for use in a later state. *)
Lemma describes_variables {st s P} :
  describes st s P -> describes st s (fun g => P g /\ stands_for g (variables st) s).
Proof.
  intros described. apply (describes_weaken described). intros g stands%variables_true. auto.
Qed.

(** Remembers what the symbols in use stand for. *)
Lemma describes_symbols {st s P} :
  describes st s P -> exists r, describes st s (fun g => P g /\ stands_for g (symbols st) r).
Proof.
  intros [r identity satisfied].
  exists (fun k => value r (look (symbols st) k)), r; [exact identity|].
  intros g agrees. destruct (satisfied g agrees) as [holds known].
  split; [exact holds|]. split; [exact known|]. intros k. unfold look.
  destruct (PositiveMap.find k (symbols st)) as [t|] eqn:used; [|reflexivity].
  rewrite (identity k t used). apply agrees. now rewrite used.
Qed.

(** ** Storing *)

Lemma describes_store {st s P b s'} :
  describes st s P -> all_fit a limit s' ->
  (forall g, satisfies st g s -> P g -> stands_for g b s') ->
  describes (with_variables st b) s' P.
Proof.
  intros described fit stands. apply (describes_step described); [reflexivity|].
  intros g holds known. split; [|exact known].
  split; [now apply stands | apply holds.. | exact fit].
Qed.

(** ** Assuming *)

Lemma satisfies_assume {st g s} id f :
  satisfies st g s -> is_true a g f -> satisfies (assume id f st) g s.
Proof.
  intros [stands old bound fit] fact_true. split; try assumption.
  intros j h. cbn [assume facts]. rewrite find_add.
  destruct (Pos.eqb j id); [now intros [= <-] | apply old].
Qed.

Lemma describes_assume {st s P id f} :
  describes st s P -> (forall g, satisfies st g s -> P g -> is_true a g f) ->
  describes (assume id f st) s P.
Proof. intros described follows. apply (describes_step described); auto using satisfies_assume. Qed.

Lemma describes_assume_all {st s P id fs} :
  describes st s P -> (forall g, satisfies st g s -> P g -> Forall (is_true a g) fs) ->
  describes (assume_all id fs st) s P.
Proof.
  intros described follows. apply (describes_step described); clear described.
  - clear follows. revert id st. induction fs as [|f fs IH]; intros id st; [reflexivity|].
    apply (IH _ (assume id f st)).
  - intros g holds known. split; [|exact known]. specialize (follows g holds known).
    revert id st holds.
    induction follows as [|f fs first _ IH]; intros id st holds; [exact holds|].
    now apply IH, satisfies_assume.
Qed.

(** ** Declaring: a new symbol may stand for any object *)

Lemma agree_on_new {used k t r v g} :
  PositiveMap.find k used = None -> agree_on (bind used k t) (update r k v) g ->
  agree_on used r g /\ g k = v.
Proof.
  unfold agree_on, bind, update. intros unused agrees. split.
  - intros j in_use. specialize (agrees j). rewrite find_add in agrees.
    destruct (Pos.eqb_spec j k); [congruence | auto].
  - specialize (agrees k). rewrite find_add, Pos.eqb_refl in agrees. now apply agrees.
Qed.

Lemma describes_new_symbol {st s P k} v :
  describes st s P -> PositiveMap.find k (symbols st) = None ->
  describes (with_symbol k st) s (fun g => P g /\ g k = v).
Proof.
  intros [r identity satisfied] unused. exists (update r k v); cbn [with_symbol symbols].
  - intros j t. unfold bind. rewrite find_add. destruct (Pos.eqb_spec j k); [congruence | auto].
  - intros g [agrees chosen]%(agree_on_new unused). destruct (satisfied g agrees) as [holds known].
    split; [split; apply holds | auto].
Qed.

Lemma describes_declare {st st' s P ks} vs :
  describes st s P -> declare ks st = Some st' -> length vs = length ks ->
  describes st' s (fun g => P g /\ map g ks = vs).
Proof.
  revert vs st P. induction ks as [|k ks IH]; intros [|v vs] st P described; try discriminate.
  - intros [= <-] _. apply (describes_weaken described). auto.
  - cbn [declare]. destruct (PositiveMap.find k (symbols st)) eqn:unused; [discriminate|].
    intros declared [= count]. pose proof (describes_new_symbol v described unused) as with_first.
    apply (describes_weaken (IH vs _ _ with_first declared count)). now intros g _ [[known <-] <-].
Qed.

Lemma describes_declare_one {st st' s P k} v :
  describes st s P -> declare [k] st = Some st' -> describes st' s (fun g => P g /\ g k = v).
Proof.
  intros described declared.
  apply (describes_weaken (describes_declare [v] described declared eq_refl)).
  now intros g _ [known [= <-]].
Qed.

End Steps.
