(** * The paper's polynomial, as a certificate writes it

    The construction is that of [PaperTheorem]. Each bound that it makes is
    simplified, with a hint that shows it no smaller, and a long one is named. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Compare Shared.
From OO Require Import PaperCriterion PaperWeight PaperTheorem.
Import ListNotations.
Local Open Scope N_scope.

Record simplification := Simplify { as_built : poly var; simpler : poly var; because : hint }.

Definition is_sound (s : simplification) : bool :=
  if same Pos.compare (as_built s) (simpler s) then true else proves (because s) [] (as_built s) (simpler s).

Lemma sound_above s env : is_sound s = true -> eval env (as_built s) <= eval env (simpler s).
Proof.
  unfold is_sound. destruct (same _ _ _) eqn:equal.
  - apply (same_eq _ Pos.compare_eq) in equal as ->. reflexivity.
  - intros proved. exact (proves_sound _ _ _ _ proved env (Forall_nil _)).
Qed.

Definition shortened (simple : list simplification) (parts : list (var * poly var)) (q : poly var) : poly var :=
  let q := match find (fun s => same Pos.compare (as_built s) q) simple with Some s => simpler s | None => q end in
  match find (fun part => same Pos.compare (snd part) q) parts with Some part => Var (fst part) | None => q end.

Lemma shortened_above simple last parts env q :
  forallb is_sound simple = true -> in_order last parts = true ->
  eval (define parts env) q <= eval (define parts env) (shortened simple parts q).
Proof.
  intros sound ordered. unfold shortened. set (r := match find _ simple with Some s => _ | None => _ end).
  apply N.le_trans with (eval (define parts env) r).
  - subst r. destruct (find _ simple) as [s|] eqn:found; [|reflexivity].
    apply find_some in found as [listed <-%(same_eq _ Pos.compare_eq)].
    exact (sound_above _ _ (proj1 (forallb_forall _ _) sound _ listed)).
  - clearbody r. destruct (@find _ _ _) as [[x part]|] eqn:found; [|reflexivity].
    apply find_some in found as [listed <-%(same_eq _ Pos.compare_eq)].
    exact (N.eq_le_incl _ _ (eq_sym (define_part _ _ _ _ _ ordered listed))).
Qed.

(** [qs] has a bound for each attribute, in order. *)
Definition each_bounded (p : program) (parts : list (var * poly var)) (qs : list (poly var)) : Prop :=
  forall x q, In (x, q) (combine (attributes p) qs) -> bounded p [x] (Polynomial parts q).

Definition constructed p a theta ws simple last parts : bool * list (poly var) :=
  (andb (forallb is_sound simple) (andb (in_order last parts) (forallb (fun x => Pos.leb x last) (attributes p))),
   map (final_bounds p a theta (shortened simple parts) ws) (attributes p)).

Theorem by_the_theorem {p a theta ws} simple last parts qs :
  criterion p a theta timed ws -> constructed p a theta ws simple last parts = (true, qs) ->
  each_bounded p parts qs.
Proof.
  intros (additive & sup & defined & weighed) [= [sound [ordered low]%andb_prop]%andb_prop <-] x q paired.
  intros input final run y [<-|[]]. pose proof (in_combine_l _ _ _ _ paired) as listed.
  replace q with (final_bounds p a theta (shortened simple parts) ws x).
  - apply final_bounds_sound with (input := input); auto.
    + intros r. exact (shortened_above _ _ _ _ r sound ordered).
    + intros y input_y%(proj1 (forallb_forall _ _) low)%Pos.leb_le. exact (define_input _ _ _ _ ordered input_y).
  - clear - paired. induction (attributes p) as [|y ys IH]; [destruct paired|].
    destruct paired as [[= -> ->]|later]; auto.
Qed.

Definition all_within (p : program) (qs : list (poly var)) (xs : list var) (q : poly var) (h : hint) : bool :=
  let chosen := filter (fun pair => among xs (fst pair)) (combine (attributes p) qs) in
  andb (forallb (among (map fst chosen)) xs) (is_sound (Simplify (poly_maximum (map snd chosen)) q h)).

Theorem bounded_together {p parts qs} xs q h :
  each_bounded p parts qs -> all_within p qs xs q h = true -> bounded p xs (Polynomial parts q).
Proof.
  intros each [all sound]%andb_prop input final run x listed.
  apply (proj1 (forallb_forall _ _) all), among_In, in_map_iff in listed as ([y r] & <- & chosen).
  apply (N.le_trans _ _ _ (each y r (proj1 (proj1 (filter_In _ _ _) chosen)) _ _ run y (or_introl eq_refl))).
  exact (N.le_trans _ _ _ (eval_poly_maximum _ _ _ (in_map snd _ _ chosen)) (sound_above _ _ sound)).
Qed.
