(** * Reading an object as a numeral or as a guard

    [encodes] is a relation. Here are the functions that decide it for 0 and 1. *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure.
Import ListNotations.
Local Open Scope N_scope.

(** ** Numerals *)

Lemma unary_unfold n : unary n = if n =? 0 then eps else Object class_S [unary (N.pred n)].
Proof.
  destruct (N.eqb_spec n 0) as [->|nonzero]; [reflexivity|].
  now rewrite <- unary_succ, N.succ_pred.
Qed.

Lemma unary_size n : size (unary n) = n.
Proof.
  induction n as [|n IH] using N.peano_ind; [reflexivity|].
  rewrite unary_succ. cbn [size fold_right]. rewrite IH. apply N.add_1_r.
Qed.

Definition digit_of (c : class) : option bool :=
  if Pos.eqb c class_0 then Some false else if Pos.eqb c class_1 then Some true else None.

Lemma digit_of_sound {c d} : digit_of c = Some d -> c = class_digit d.
Proof.
  unfold digit_of. destruct (Pos.eqb_spec c class_0) as [->|_]; [now intros [= <-]|].
  destruct (Pos.eqb_spec c class_1) as [->|_]; [now intros [= <-] | discriminate].
Qed.

Fixpoint digits_of (v : object) : option (list bool) :=
  match v with
  | Object c [] => if Pos.eqb c class_Eps then Some [] else None
  | Object c [w] =>
      match digit_of c with Some d => option_map (cons d) (digits_of w) | None => None end
  | _ => None
  end.

Lemma digits_of_binary ds : digits_of (binary ds) = Some ds.
Proof.
  induction ds as [|d ds IH]; [reflexivity|].
  change (binary (d :: ds)) with (Object (class_digit d) [binary ds]).
  cbn [digits_of]. rewrite IH. now destruct d.
Qed.

Lemma digits_of_sound {v ds} : digits_of v = Some ds -> v = binary ds.
Proof.
  revert ds. induction v as [c vs IH] using object_induction. intros ds.
  destruct IH as [|w [|] IH _]; cbn [digits_of]; [| |discriminate].
  - destruct (Pos.eqb_spec c class_Eps) as [->|_]; [now intros [= <-] | discriminate].
  - destruct (digit_of c) as [d|] eqn:digit; [|discriminate].
    destruct (digits_of w) as [rest|]; [intros [= <-] | discriminate].
    now rewrite (digit_of_sound digit), (IH rest eq_refl).
Qed.

(** ** Guards *)

Definition truth_of_number (n : N) : option bool :=
  match n with 0 => Some false | 1 => Some true | _ => None end.

(** Whether the object spells 1, spells 0, or spells neither. *)
Definition truth_of (v : object) : option bool :=
  if Pos.eqb (class_of v) class_S
  then match map digits_of (fields_of v) with [Some []] => Some true | _ => None end
  else match digits_of v with Some ds => truth_of_number (binary_value ds) | None => None end.

Lemma truth_of_sound {v b} : truth_of v = Some b -> encodes v (N.b2n b).
Proof.
  unfold truth_of. destruct (Pos.eqb_spec (class_of v) class_S) as [is_S|_].
  - destruct v as [c [|w others]]; [discriminate|]. cbn [class_of fields_of map] in *.
    destruct (digits_of w) as [[|]|] eqn:digits; try discriminate.
    destruct others; [intros [= <-] | discriminate].
    left. now rewrite is_S, (digits_of_sound digits).
  - destruct (digits_of v) as [ds|] eqn:digits; [intros number | discriminate].
    right. exists ds. split; [now apply digits_of_sound|].
    destruct (binary_value ds) as [|[| |]]; try discriminate; now injection number as <-.
Qed.

Lemma truth_of_complete v b : encodes v (N.b2n b) -> truth_of v = Some b.
Proof.
  intros [->|(ds & -> & number)]; [now destruct b|].
  unfold truth_of. rewrite digits_of_binary, number. destruct ds as [|[|] ds], b; reflexivity.
Qed.

(** What [if] runs. *)
Definition branch_for (truth : option bool) (yes no : command) : command :=
  match truth with Some true => yes | Some false => no | None => Block [] end.

Lemma exec_empty {p s s'} : exec p (Block []) s s' -> s = s'.
Proof.
  remember (Block []) as c eqn:empty. intros ran. destruct ran; try discriminate empty. reflexivity.
Qed.

Lemma exec_branch p e yes no s s' :
  exec p (branch_for (truth_of (evaluate s e)) yes no) s s' -> exec p (If e yes no) s s'.
Proof.
  destruct (truth_of (evaluate s e)) as [[|]|] eqn:truth; intros ran.
  - apply exec_then; [exact (truth_of_sound truth) | exact ran].
  - apply exec_else; [exact (truth_of_sound truth) | exact ran].
  - rewrite <- (exec_empty ran). apply exec_neither.
    + intros one%(truth_of_complete _ true). congruence.
    + intros zero%(truth_of_complete _ false). congruence.
Qed.

(** Whether [while] goes on. *)
Definition goes_on (truth : option bool) : bool :=
  match truth with Some true => true | _ => false end.

Lemma goes_on_spec v : Bool.reflect (encodes v 1) (goes_on (truth_of v)).
Proof.
  apply Bool.iff_reflect. split.
  - intros one. now rewrite (truth_of_complete v true one).
  - destruct (truth_of v) as [[|]|] eqn:truth; try discriminate.
    intros _. exact (truth_of_sound truth).
Qed.
