(** * Edges, and the two ways in which runs pass along them

    A walk leads to where a run is. It goes down into each call that is under way, and over each
    that has returned. A journey also has the edges inside those, so it accounts for all that was
    spent. Without summarised calls the two are the same. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Measures Forms Conditions Consequences Explore.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Variant slope :=
| Level                                  (* it stays in its method *)
| Down                                   (* from a call to the start of its method *)
| Back (exit : positive) (results : positive -> sym).
    (* from a call that has returned at [exit], with these symbols for the slots there *)

Record edge := Edge {
  origin : positive;
  destination : positive;
  slope_of : slope;
  duration : N;                          (* the time that it takes *)
  charge_of : form;                      (* the sum of its charges *)
  edge_facts : path_condition;
  edge_premises : list premise;          (* the [consequences] of those *)
  passed : positive -> sym               (* for each slot of the destination *)
}.

(** Four locations are always there. A walk to [TimeSink] ends just after the cost went up, and one
    to [PeakSink] has a watched value in slot 1. At [EndSink] each attribute is in the slot of its
    number. *)
Notation Entry := 1%positive (only parsing).
Notation TimeSink := 2%positive (only parsing).
Notation PeakSink := 3%positive (only parsing).
Notation EndSink := 4%positive (only parsing).

(** An edge with its number. *)
Notation link := (positive * edge)%type.

(** An edge with the values on it. *)
Notation passage := (link * valuation)%type.

Definition total (weight : passage -> Z) : list passage -> Z :=
  fold_right (fun q z => weight q + z) 0.

Lemma total_cons weight q j : total weight (q :: j) = weight q + total weight j.
Proof. reflexivity. Qed.

Lemma total_app weight j k : total weight (j ++ k) = total weight j + total weight k.
Proof. induction j; cbn [app]; rewrite ?total_cons; [reflexivity | lia]. Qed.

Definition is_global (s : sym) : Prop := match s with Slot _ | Fresh _ _ => False | _ => True end.

Section Walks.
Variables (p : program) (links : list link) (first : valuation).

(** The edges taken, last first; the location that they lead to; and its valuation. *)
Inductive walk : list link -> positive -> valuation -> Prop :=
| walk_start : walk [] Entry first
| walk_on es h k e g :
    walk es (origin e) h -> In (k, e) links -> continues h g -> satisfies p g (edge_facts e) ->
    Forall (met g) (edge_premises e) ->
    walk ((k, e) :: es) (destination e) (fun s => g (rename (passed e) s)).

Lemma walk_keeps {es n h} : walk es n h -> forall s, is_global s -> h s = first s.
Proof.
  intros walked s global. induction walked as [|es h k e g _ IH _ same]; [reflexivity|].
  rewrite <- IH, <- same. now destruct s.
Qed.

(** The edge can be taken with the values [g], from location [n] with the values [h]. *)
Record crosses (n : positive) (h : valuation) (l : link) (g : valuation) : Prop := {
  leaves_from : origin (snd l) = n;
  is_linked : In l links;
  goes_on_from : continues h g;
  facts_hold : satisfies p g (edge_facts (snd l));
  premises_hold : Forall (met g) (edge_premises (snd l)) }.

Definition arrival (l : link) (g : valuation) : valuation := fun s => g (rename (passed (snd l)) s).

Lemma walk_across {es n h l g} :
  walk es n h -> crosses n h l g -> walk (l :: es) (destination (snd l)) (arrival l g).
Proof. destruct l as [k e]. intros walked [<- ? ? ? ?]. now apply walk_on with h. Qed.

(** [journey es n h j x hx]: from where the walk [es] has led, the passages [j] lead to [x], which
    is
    in the same activation of its method. They may end inside a call from there. *)
Inductive journey : list link -> positive -> valuation -> list passage -> positive -> valuation ->
                    Prop :=
| journey_ends es n h : journey es n h [] n h
| journey_on es n h l g j x hx :
    crosses n h l g -> slope_of (snd l) = Level ->
    journey (l :: es) (destination (snd l)) (arrival l g) j x hx ->
      journey es n h ((l, g) :: j) x hx
| journey_into es n h l g j y hy :
    crosses n h l g -> slope_of (snd l) = Down ->
    journey (l :: es) (destination (snd l)) (arrival l g) j y hy -> journey es n h ((l, g) :: j) n h
| journey_over es n h down g0 inner y hy l g results j x hx :
    crosses n h down g0 -> slope_of (snd down) = Down ->
    journey (down :: es) (destination (snd down)) (arrival down g0) inner y hy ->
    crosses n h l g -> slope_of (snd l) = Back y results ->
    (forall s, g (rename results s) = hy s) ->
    journey (l :: es) (destination (snd l)) (arrival l g) j x hx ->
    journey es n h (((down, g0) :: inner) ++ (l, g) :: j) x hx.

Lemma journey_walks {es n h j x hx} :
  journey es n h j x hx -> walk es n h -> exists es', walk es' x hx.
Proof. induction 1; eauto using walk_across. Qed.

(** ** Paying for a journey

    A location [holds] some credit, and one that calls also [lends] some to its callee. That gives a
    [refund] as it returns. If each edge can pay for its weight and for the credit after it, from
    its [income] and the credit before it, then so can a whole journey. *)
Section Credit.
Variables (weight income : passage -> Z) (holds lends : list link -> positive -> valuation -> Z).
Variable refund : positive -> valuation -> Z.

Definition is_afforded (es : list link) (n : positive) (h : valuation) (l : link)
    (g : valuation) : Prop :=
  let to := destination (snd l) in
  let debt := weight (l, g) + holds (l :: es) to (arrival l g) + lends (l :: es) to (arrival l g)
              - income (l, g) in
  match slope_of (snd l) with
  | Level => debt <= holds es n h
  | Down => debt <= lends es n h
  | Back y results =>
      forall hy, (forall s, g (rename results s) = hy s) -> debt <= holds es n h + refund y hy
  end.

Hypothesis natural :
  forall es n h, walk es n h -> 0 <= lends es n h /\ 0 <= refund n h <= holds es n h.
Hypothesis afforded : forall es n h l g, walk es n h -> crosses n h l g -> is_afforded es n h l g.

Lemma journey_afforded {es n h j x hx} : journey es n h j x hx -> walk es n h ->
  total weight j + refund x hx <= total income j + holds es n h + lends es n h.
Proof.
  induction 1 as [es n h|es n h l g j x hx crossed level _ IH|es n h l g j y hy crossed down inner
    IH
                 |es n h down g0 inner y hy l g results j x hx called downward _ inside crossed back
                  returned _ IH]; intros walked; pose proof (natural _ _ _ walked) as here.
  { cbn. lia. }
  all: pose proof (afforded _ _ _ _ _ walked crossed) as edge;
    specialize (IH (walk_across walked crossed)); unfold is_afforded in edge;
    rewrite ?total_app, !total_cons.
  - rewrite level in edge. lia.
  - rewrite down in edge.
    destruct (journey_walks inner (walk_across walked crossed)) as [? there%natural]. lia.
  - pose proof (afforded _ _ _ _ _ walked called) as call. unfold is_afforded in call.
    rewrite downward in call. rewrite back in edge. specialize (edge _ returned).
    specialize (inside (walk_across walked called)). lia.
Qed.

Theorem run_afforded {j x hx} : journey [] Entry first j x hx ->
  total weight j <= total income j + holds [] Entry first + lends [] Entry first.
Proof.
  intros travelled. pose proof (journey_afforded travelled walk_start).
  destruct (journey_walks travelled walk_start) as [? there%natural]. lia.
Qed.

End Credit.
End Walks.
