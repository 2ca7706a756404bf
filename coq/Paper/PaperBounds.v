(** * The paper's polynomial, as a certificate writes it

    The construction is that of [PaperTheorem]. Each bound that it makes is
    simplified, with a hint that shows it no smaller, and a long one is named. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare Shared.
From OO Require Import PaperCriterion PaperStar PaperTheorem.
Import ListNotations.
Local Open Scope N_scope.

(** ** Shortening a bound *)

Record simplification := Simplify { as_built : poly var; simpler : poly var; because : hint }.

Definition is_sound (s : simplification) : bool :=
  if same Pos.compare (as_built s) (simpler s) then true
  else proves (because s) [] (as_built s) (simpler s).

Lemma sound_above s env : is_sound s = true -> eval env (as_built s) <= eval env (simpler s).
Proof.
  unfold is_sound. destruct (same _ _ _) eqn:equal.
  - apply (same_eq _ Pos.compare_eq) in equal as ->. intros _. apply N.le_refl.
  - apply proved_outright.
Qed.

(** The simpler form that [simple] lists for [q], if any. *)
Definition simpler_form (simple : list simplification) (q : poly var) : poly var :=
  match find (fun s => same Pos.compare (as_built s) q) simple with
  | Some s => simpler s
  | None => q
  end.

Lemma simpler_form_above simple env q :
  forallb is_sound simple = true -> eval env q <= eval env (simpler_form simple q).
Proof.
  rewrite forallb_forall. intros sound. unfold simpler_form.
  destruct (find _ simple) as [s|] eqn:found; [|apply N.le_refl].
  apply find_some in found as [listed <-%(same_eq _ Pos.compare_eq)].
  apply sound_above, sound, listed.
Qed.

(** The name of [q], if it is a shared part. *)
Definition by_part_name (parts : list (var * poly var)) (q : poly var) : poly var :=
  match find (fun part => same Pos.compare (snd part) q) parts with
  | Some part => Var (fst part)
  | None => q
  end.

Lemma eval_by_part_name last parts env q :
  in_order last parts = true ->
  eval (define parts env) (by_part_name parts q) = eval (define parts env) q.
Proof.
  intros ordered. unfold by_part_name. destruct (find _ _) as [[x part]|] eqn:found; [|reflexivity].
  apply find_some in found as [listed <-%(same_eq _ Pos.compare_eq)].
  apply define_part with last; assumption.
Qed.

Definition shortened simple parts (q : poly var) : poly var :=
  by_part_name parts (simpler_form simple q).

Lemma shortened_above simple last parts env q :
  forallb is_sound simple = true -> in_order last parts = true ->
  eval (define parts env) q <= eval (define parts env) (shortened simple parts q).
Proof.
  intros sound ordered. unfold shortened. rewrite (eval_by_part_name last) by exact ordered.
  apply simpler_form_above, sound.
Qed.

(** ** A bound for each attribute *)

(** [qs] has a bound for each attribute, in order. *)
Definition each_bounded (p : program) (parts : list (var * poly var)) (qs : list (poly var))
    : Prop :=
  forall x q, In (x, q) (combine (attributes p) qs) -> bounded p [x] (Polynomial parts q).

(** Whether the simplifications and the shared parts are fit for use, and the bounds with them. *)
Definition constructed p a theta ws simple last parts : bool * list (poly var) :=
  (andb (forallb is_sound simple)
     (andb (in_order last parts) (forallb (fun x => Pos.leb x last) (attributes p))),
   map (final_bounds p a theta (shortened simple parts) ws) (attributes p)).

Lemma in_combine_with_map {A B} (f : A -> B) xs x y :
  In (x, y) (combine xs (map f xs)) -> In x xs /\ y = f x.
Proof.
  induction xs as [|z xs IH]; [intros []|]. intros [[= -> <-]|[later ->]%IH].
  - split; [apply in_eq | reflexivity].
  - split; [apply in_cons, later | reflexivity].
Qed.

Theorem by_the_theorem {p a theta ws} simple last parts qs :
  criterion p a theta timed ws -> constructed p a theta ws simple last parts = (true, qs) ->
  each_bounded p parts qs.
Proof.
  intros (additive & sound & defined & weighed) [= checks <-].
  apply andb_prop in checks as [simplifies [ordered low]%andb_prop]. rewrite forallb_forall in low.
  intros x q [listed ->]%in_combine_with_map input final run y [<-|[]].
  apply final_bounds_sound with (input := input); try assumption.
  - intros q. apply shortened_above with last; assumption.
  - intros y is_input%low%Pos.leb_le. apply (define_input parts last); assumption.
Qed.

(** ** One bound for several attributes *)

(** Each of [xs] has a bound in [qs], and [h] shows that their maximum is within [q]. *)
Definition all_within (p : program) (qs : list (poly var)) (xs : list var) (q : poly var) (h : hint)
    : bool :=
  let chosen := filter (fun pair => among xs (fst pair)) (combine (attributes p) qs) in
  andb (forallb (among (map fst chosen)) xs)
       (is_sound (Simplify (poly_maximum (map snd chosen)) q h)).

Theorem bounded_together {p parts qs} xs q h :
  each_bounded p parts qs -> all_within p qs xs q h = true -> bounded p xs (Polynomial parts q).
Proof.
  intros each [all_chosen sound]%andb_prop input final run x listed.
  rewrite forallb_forall in all_chosen.
  apply all_chosen, among_In, in_map_iff in listed as ([y r] & <- & chosen).
  pose proof chosen as [paired _]%filter_In.
  apply N.le_trans with (at_sizes (Polynomial parts r) input).
  - apply (each y r paired input final run), in_eq.
  - unfold at_sizes. cbn [shared formula]. rewrite <- (sound_above _ _ sound).
    apply eval_poly_maximum, (in_map snd _ _ chosen).
Qed.
