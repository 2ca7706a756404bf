(** * From a bound for each attribute to the theorems of a certificate *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Compare Shared.
Import ListNotations.
Local Open Scope N_scope.

Definition each_within (p : program) (parts bounds : list (var * poly var)) : Prop :=
  forall x q, In (x, q) bounds -> bounded p [x] (Polynomial parts q).

Theorem joined {p parts some others} :
  each_within p parts some -> each_within p parts others -> each_within p parts (others ++ some).
Proof. intros first second x q [listed|listed]%in_app_or; auto. Qed.

(** ** A bound stays what it is if further parts, numbered above [last], follow its own *)

Lemma at_extended {last parts further q} input :
  in_order last further = true -> only_up_to last q = true ->
  at_sizes (Polynomial (parts ++ further) q) input = at_sizes (Polynomial parts q) input.
Proof.
  intros ordered low. unfold at_sizes. cbn [shared formula]. generalize (fun x => size (input x)).
  induction parts as [|[x part] parts IH]; intros env;
    [now apply (eval_over_inputs last) | apply IH].
Qed.

Theorem each_extended {p parts bounds} last further :
  each_within p parts bounds ->
  in_order last further &&& forallb (fun entry => only_up_to last (snd entry)) bounds = true ->
  each_within p (parts ++ further) bounds.
Proof.
  intros each [ordered low]%both_true x q listed input final ran y wanted.
  rewrite (at_extended input ordered); [now apply (each x q)|].
  exact (proj1 (forallb_forall _ _) low _ listed).
Qed.

Theorem peak_extended {p parts q} last further :
  peak_bounded p (Polynomial parts q) -> in_order last further &&& only_up_to last q = true ->
  peak_bounded p (Polynomial (parts ++ further) q).
Proof.
  intros peak [ordered low]%both_true input st v. rewrite (at_extended input ordered low).
  apply peak.
Qed.

(** ** The theorems *)

Definition for_attribute (bounds : list (var * poly var)) (x : var)
    (check : poly var -> bool) : bool :=
  match find (fun entry => Pos.eqb (fst entry) x) bounds with
  | Some entry => check (snd entry)
  | None => false
  end.

Lemma for_attribute_true bounds x check :
  for_attribute bounds x check = true -> exists q, In (x, q) bounds /\ check q = true.
Proof.
  unfold for_attribute.
  match goal with |- context [find ?f ?l] => destruct (find f l) as [[y q]|] eqn:found end;
    [|discriminate].
  apply find_some in found as [member <-%Pos.eqb_eq]. now exists q.
Qed.

Theorem attribute_bounded {p parts bounds} x q :
  each_within p parts bounds -> for_attribute bounds x (same Pos.compare q) = true ->
  bounded p [x] (Polynomial parts q).
Proof.
  intros each (own & listed & <-%(same_eq _ Pos.compare_eq))%for_attribute_true. now apply each.
Qed.

Theorem final_size {p parts bounds} x q :
  each_within p parts bounds -> for_attribute bounds x (same Pos.compare q) = true ->
  forall input final, finishes p input final ->
  size (final x) <= at_sizes (Polynomial parts q) input.
Proof.
  intros each found input final run.
  apply (attribute_bounded x q each found input final run), in_eq.
Qed.

(** For each case of [own], a hint names one of [options] and proves that it is no smaller. *)
Definition cases_within (options : list (poly var)) (hints : list (N * hint))
    (own : poly var) : bool :=
  all2 (fun '(i, h) c =>
    match nth_error options (N.to_nat i) with Some d => proves h [] c d | None => false end)
    hints (cases own []).

Lemma cases_within_sound {q hints own} env :
  cases_within (cases q []) hints own = true -> eval env own <= eval env q.
Proof.
  intros each. destruct (cases_reach env own) as (c & listed & ->).
  destruct (all2_in _ _ _ _ each listed) as ([i h] & _ & below).
  destruct (nth_error _ _) as [d|] eqn:chosen; [apply nth_error_In in chosen | discriminate].
  apply N.le_trans with (eval env d);
    [now apply (proved_outright (h := h)) | now apply cases_below].
Qed.

Definition covers (bounds : list (var * poly var)) (xs : list var) (q : poly var)
    (hints : list (list (N * hint))) : bool :=
  let options := cases q [] in
  all2 (fun hs x => for_attribute bounds x (cases_within options hs)) hints xs.

Theorem bounded_by {p parts bounds} xs q hints :
  each_within p parts bounds -> covers bounds xs q hints = true ->
  bounded p xs (Polynomial parts q).
Proof.
  intros finals each input final ran x wanted.
  destruct (all2_in _ _ _ _ each wanted) as (hs & _ & (own & listed & below)%for_attribute_true).
  apply N.le_trans with (at_sizes (Polynomial parts own) input).
  - apply (finals x own listed input final ran). now left.
  - apply (cases_within_sound _ below).
Qed.
