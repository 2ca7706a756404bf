(** * Objects and stores within a bound on the peak

    The [limit] is the value of the peak bound, or [None] where none is claimed. *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Terms.
Local Open Scope N_scope.

Definition fits (a : assignment) (limit : option N) (v : object) : Prop :=
  match limit with Some n => measure a v <= n | None => True end.

Definition all_fit (a : assignment) (limit : option N) (s : store) : Prop :=
  forall x, fits a limit (s x).

Section Fitting.
Context {a : assignment} {limit : option N}.

Lemma eps_fits : fits a limit eps.
Proof. destruct limit; [apply N.le_0_l | exact I]. Qed.

Lemma fields_fit v : fits a limit v -> Forall (fits a limit) (fields_of v).
Proof.
  intros whole. apply Forall_forall. intros w listed. destruct limit as [n|]; [|exact I].
  apply N.le_trans with (measure a v); [now apply listed_field_within | exact whole].
Qed.

Lemma blank_fits : all_fit a limit blank.
Proof. intros x. apply eps_fits. Qed.

Lemma update_fits s x v : all_fit a limit s -> fits a limit v -> all_fit a limit (update s x v).
Proof. intros before stored y. unfold update. now destruct (Pos.eqb y x). Qed.

Lemma update_all_fits xs : forall s vs,
  all_fit a limit s -> Forall (fits a limit) vs -> all_fit a limit (update_all s xs vs).
Proof.
  induction xs as [|x xs IH]; intros s vs before stored; [exact before|].
  destruct stored as [|v vs first rest]; apply IH; cbn; auto using update_fits, eps_fits.
Qed.

Lemma store_back_fits s r v :
  all_fit a limit s -> fits a limit v -> all_fit a limit (store_back s r v).
Proof. destruct r; cbn [store_back]; auto using update_fits, update_all_fits, fields_fit. Qed.

End Fitting.
