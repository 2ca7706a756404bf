(** * Premises that bound a form by the largest of some others *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** [f] is at most one of [first :: others]. *)
Fixpoint within_one (f first : form) (others : list form) : premise :=
  match others with [] => f <== first | h :: others => Or (f <== h) (within_one f first others) end.

Lemma within_one_met g f first others :
  eval_form g f <= eval_form g first \/ (exists h, In h others /\ eval_form g f <= eval_form g h) ->
  met g (within_one f first others).
Proof.
  induction others as [|h others IH]; cbn [within_one met at_most]; rewrite eval_minus, Z.le_0_sub.
  - now intros [low|(h & [] & _)].
  - intros [low|(k & [<-|member] & low)]; eauto 6.
Qed.

Lemma most_within_one {p g K} (K_true : satisfies p g K) f first m ss :
  eval_form g f <= most (eval_measure m) (eval_form g first) (map g ss) ->
  met g (within_one f first (map (measured K m) ss)).
Proof.
  intros low. apply within_one_met. revert low.
  destruct (most_reached (eval_measure m) (eval_form g first) (map g ss))
    as [->|(v & (s & <- & member)%in_map_iff & ->)]; [now left | right].
  exists (measured K m s). split; [now apply in_map | now rewrite (eval_measured p K_true)].
Qed.
