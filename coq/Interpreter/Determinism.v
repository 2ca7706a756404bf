(** * The semantics is deterministic

    A command has at most one final store, so the run that an interpreter
    finds is the only one. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Interpreter.
Import ListNotations Run.
Local Open Scope N_scope.

Scheme exec_mutual := Minimality for exec Sort Prop
with repeats_mutual := Minimality for repeats Sort Prop
with invokes_mutual := Minimality for invokes Sort Prop.

Lemma encodes_not_both v : encodes v 1 -> encodes v 0 -> False.
Proof.
  intros one%(spelled_iff v true) zero%(spelled_iff v false). rewrite one in zero. discriminate.
Qed.

Lemma unary_injective m n : unary m = unary n -> m = n.
Proof. intros same. now rewrite <- (unary_size m), same, unary_size. Qed.

Lemma binary_injective ds es : binary ds = binary es -> ds = es.
Proof. intros same%(f_equal digits_of). rewrite !digits_of_binary in same. congruence. Qed.

Lemma unary_and_binary n ds : unary n = binary ds -> n = 0 /\ ds = [].
Proof.
  rewrite unary_unfold. destruct (N.eqb_spec n 0), ds as [|[]]; try discriminate. now split.
Qed.

Lemma adds_deterministic u w v v' : adds u w v -> adds u w v' -> v = v'.
Proof.
  intros [m n|ds es]; inversion 1 as [m' n' left right|ds' es' left right].
  - now rewrite (unary_injective _ _ left), (unary_injective _ _ right).
  - symmetry in left, right.
    now destruct (unary_and_binary _ _ left) as [-> ->], (unary_and_binary _ _ right) as [-> ->].
  - now destruct (unary_and_binary _ _ left) as [-> ->], (unary_and_binary _ _ right) as [-> ->].
  - now rewrite (binary_injective _ _ left), (binary_injective _ _ right).
Qed.

(** Replaces each second result by the first, as the induction hypotheses allow. *)
Local Ltac same_results :=
  repeat match goal with
  | only : forall t, ?runs t -> _ = t, other : ?runs _ |- _ => apply only in other; subst
  end.

Theorem exec_deterministic p c s s1 : exec p c s s1 -> forall s2, exec p c s s2 -> s1 = s2.
Proof.
  revert c s s1. apply (exec_mutual p
    (fun c s s1 => forall s2, exec p c s s2 -> s1 = s2)
    (fun c n s s1 => forall s2, repeats p c n s s2 -> s1 = s2)
    (fun f self args self1 v1 =>
       forall self2 v2, invokes p f self args self2 v2 -> self1 = self2 /\ v1 = v2)).
  - intros x e s s2 other. now inversion other.
  - intros result r only f args s self1 v1 _ _ IH s2 other.
    inversion other as [|? ? ? ? ? ? self2 v2 _ call| | | | | | | |]. now destruct (IH _ _ call) as [-> ->].
  - intros s s2 other. now inversion other.
  - intros c cs s s1 s2 _ first _ rest s3 other. inversion_clear other. now same_results.
  - intros e yes no s s1 one _ IH s2 other.
    inversion other; subst; [auto | exfalso; eauto using encodes_not_both | contradiction].
  - intros e yes no s s1 zero _ IH s2 other.
    inversion other; subst; [exfalso; eauto using encodes_not_both | auto | contradiction].
  - intros e yes no s not_one not_zero s2 other. now inversion other.
  - intros x body s s1 _ IH s2 other. inversion_clear other. auto.
  - intros test e body s s1 _ tested stops s2 other. inversion_clear other; now same_results.
  - intros test e body s s1 s2 s3 _ tested goes _ round _ later s4 other.
    inversion_clear other; now same_results.
  - intros c s s2 other. remember 0 as count eqn:zero.
    destruct other as [|c n]; [reflexivity | now destruct n].
  - intros c n s s1 s2 _ first _ rest s3 other.
    remember (N.succ n) as count eqn:more. destruct other; [now destruct n|].
    apply N.succ_inj in more. subst. now same_results.
  - intros f self args m s1 [found _] _ IH self2 v2 other.
    inversion other as [? ? ? m' s2 [found' _] runs|]; subst; [|congruence].
    replace m' with m in * by congruence. now rewrite (IH _ runs).
  - intros self y v none sum self2 v2 other.
    inversion other as [? ? ? m s2 [found _]|? ? ? _ sum']; subst; [congruence|].
    split; eauto using adds_deterministic.
Qed.
