(** * The shared parts of a polynomial

    Where each part is numbered above all that it mentions, the parts are
    equations that hold together, so a proof can open one without the others. *)

From Coq Require Import List NArith Lia.
From OO Require Import Semantics Statements PolySubst.
Import ListNotations.
Local Unset Lia Cache.

(** [q] mentions no variable above [last]. *)
Fixpoint only_up_to (last : var) (q : poly var) : bool :=
  match q with
  | Const _ => true
  | Var x => Pos.leb x last
  | Add a b | Mul a b | Max a b => andb (only_up_to last a) (only_up_to last b)
  | Pow a _ => only_up_to last a
  end.

(** The variables up to [last] are the inputs. *)
Fixpoint in_order (last : var) (parts : list (var * poly var)) : bool :=
  match parts with
  | [] => true
  | (x, q) :: rest => andb (andb (Pos.ltb last x) (only_up_to last q)) (in_order x rest)
  end.

Lemma only_up_to_eval last e1 e2 q :
  only_up_to last q = true -> (forall x, (x <= last)%positive -> e1 x = e2 x) ->
  eval e1 q = eval e2 q.
Proof.
  intros low agree.
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; cbn [eval only_up_to] in *.
  - reflexivity.
  - apply agree, Pos.leb_le, low.
  - apply andb_prop in low as [->%IHa ->%IHb]. reflexivity.
  - apply andb_prop in low as [->%IHa ->%IHb]. reflexivity.
  - apply andb_prop in low as [->%IHa ->%IHb]. reflexivity.
  - rewrite (IHa low). reflexivity.
Qed.

(** Defining the parts leaves the inputs alone. *)
Lemma define_input parts : forall last env x,
  in_order last parts = true -> (x <= last)%positive -> define parts env x = env x.
Proof.
  induction parts as [|[y q] parts IH]; [reflexivity|].
  intros last env x [[above%Pos.ltb_lt _]%andb_prop rest]%andb_prop low.
  cbn [define]. rewrite (IH y) by (exact rest || lia).
  destruct (Pos.eqb_spec x y) as [->|_]; [lia | reflexivity].
Qed.

Lemma eval_over_inputs last parts env q :
  in_order last parts = true -> only_up_to last q = true -> eval (define parts env) q = eval env q.
Proof.
  intros ordered low. apply (only_up_to_eval last); [exact low|].
  intros x. apply define_input, ordered.
Qed.

(** Each part is an equation that holds once all are defined. *)
Lemma define_part parts x q : forall last env,
  in_order last parts = true -> In (x, q) parts -> define parts env x = eval (define parts env) q.
Proof.
  induction parts as [|[y r] parts IH]; intros last env ordered listed; [destruct listed|].
  destruct (andb_prop _ _ ordered) as [[_ low]%andb_prop rest].
  destruct listed as [[= -> ->]|later].
  - rewrite (eval_over_inputs last) by assumption. cbn [define].
    rewrite (define_input parts x), Pos.eqb_refl by (exact rest || apply Pos.le_refl). reflexivity.
  - apply (IH y); assumption.
Qed.

(** [q] with each part that it names written out, one level deep. *)
Definition opened (parts : list (var * poly var)) : poly var -> poly var :=
  subst (fun x => match find (fun part => Pos.eqb (fst part) x) parts with
                  | Some part => snd part
                  | None => Var x
                  end).

Lemma eval_opened last parts env q :
  in_order last parts = true ->
  eval (define parts env) (opened parts q) = eval (define parts env) q.
Proof.
  intros ordered. unfold opened. rewrite eval_subst. apply eval_ext. intros x.
  destruct (find _ _) as [[y r]|] eqn:found; [|reflexivity].
  apply find_some in found as [listed <-%Pos.eqb_eq].
  symmetry. apply define_part with last; assumption.
Qed.
