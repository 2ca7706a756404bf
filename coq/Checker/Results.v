(** * The bounds that a certificate claims, and its theorems *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Compare Checks.
Import ListNotations.
Local Open Scope N_scope.

(** The bounds to prove, over the initial sizes and the shared parts. *)
Record results := Results {
  shared_parts : list (var * poly var);
  final_bounds : list (var * poly var);
  peak_formula : option (poly var) }.

Record certified (p : program) (rs : results) : Prop := {
  finals_hold : forall x q,
    In (x, q) (final_bounds rs) -> bounded p [x] (Polynomial (shared_parts rs) q);
  peak_holds : forall q,
    peak_formula rs = Some q -> peak_bounded p (Polynomial (shared_parts rs) q) }.

Definition claimed_for (rs : results) (x : var) : option (poly var) :=
  option_map snd (find (fun entry => Pos.eqb (fst entry) x) (final_bounds rs)).

Lemma claimed_listed rs x q : claimed_for rs x = Some q -> In (x, q) (final_bounds rs).
Proof. now intros ([y r] & [member <-%Pos.eqb_eq]%find_some & <-)%option_map_some. Qed.

(** ** One attribute *)

Theorem attribute_bounded p rs x q :
  certified p rs -> (let? own := claimed_for rs x in same Pos.compare q own) = true ->
  bounded p [x] (Polynomial (shared_parts rs) q).
Proof.
  intros [finals _] (own & listed%claimed_listed & <-%(same_eq _ Pos.compare_eq))%and_then_true.
  now apply finals.
Qed.

(** ** Several attributes, within one polynomial *)

(** For each case of [own], a hint names one of [options] and proves that it is no smaller. *)
Definition cases_within (options : list (poly var)) (hints : list (N * hint)) (own : poly var)
  : bool :=
  all2 (fun '(i, h) c => let? d := nth_error options (N.to_nat i) in proves h [] c d)
    hints (cases own []).

Lemma cases_within_sound {q hints own} env :
  cases_within (cases q []) hints own = true -> eval env own <= eval env q.
Proof.
  intros each. destruct (cases_reach env own) as (c & listed & ->).
  destruct (all2_in _ _ _ _ each listed) as ([i h] & _ & passes).
  apply and_then_true in passes as (d & chosen%nth_error_In & below).
  apply N.le_trans with (eval env d); [|now apply cases_below].
  apply (proves_sound h [] c d below env). constructor.
Qed.

Definition covers (rs : results) (xs : list var) (q : poly var) (hints : list (list (N * hint)))
  : bool :=
  let options := cases q [] in
  all2 (fun hs x => let? own := claimed_for rs x in cases_within options hs own) hints xs.

Theorem bounded_by p rs xs q hints :
  certified p rs -> covers rs xs q hints = true -> bounded p xs (Polynomial (shared_parts rs) q).
Proof.
  intros [finals _] each input final ran x wanted.
  destruct (all2_in _ _ _ _ each wanted) as (hs & _ & passes).
  apply and_then_true in passes as (own & listed%claimed_listed & below).
  apply N.le_trans with (at_sizes (Polynomial (shared_parts rs) own) input).
  - apply (finals x own listed input final ran). now left.
  - apply (cases_within_sound _ below).
Qed.

(** ** The peak *)

Theorem peak_certified p rs q :
  certified p rs -> peak_formula rs = Some q -> peak_bounded p (Polynomial (shared_parts rs) q).
Proof. intros [_ peaks]. apply peaks. Qed.
