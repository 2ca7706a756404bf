(** * From the measures of the search to those that a theorem states *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Statements Values Shared Measures Forms Quantities.
Import ListNotations.
Local Unset Lia Cache.

Section Program.
Variable p : program.

Definition attribute_at (c : class) (i : nat) : option var :=
  let x := nth i match declared p c with Some xs => xs | None => [] end 1%positive in
  match place p c x with Some j => if Nat.eqb j i then Some x else None | None => None end.

(** The size stands for each measure that has no name of its own. *)
Fixpoint as_stated (m : measure) : value -> N :=
  match m with
  | Len => length_of
  | Total => nodes_in
  | Each m => largest_item (as_stated m)
  | Field c i m =>
      match attribute_at c i with Some x => of_attribute p x (as_stated m) | None => size end
  | _ => size
  end.

Lemma all_nodes_stated v : all_nodes v = Z.of_N (nodes_in v).
Proof.
  induction v as [z|vs IH|c [|w ws] IH] using value_induction; try reflexivity;
    cbn [all_nodes nodes_in].
  - induction IH; cbn [fold_right]; rewrite ?count_cons, ?added_cons; [reflexivity | lia].
  - induction IH; cbn [fold_right]; rewrite ?added_cons; [reflexivity | lia].
Qed.

Lemma within_stated m : forall v, (eval_measure m v <= Z.of_N (as_stated m v))%Z.
Proof.
  induction m as [| | | | | | | | | | |m IH|c i m IH| | |]; intros v; try apply measure_within.
  - destruct v; try easy. cbn. unfold count. lia.
  - apply Z.eq_le_incl, all_nodes_stated.
  - destruct v as [|vs|]; try easy. cbn [eval_measure as_stated largest_item]. unfold most.
    induction vs as [|v vs others]; [easy|]. cbn [fold_right]. specialize (IH v). lia.
  - cbn [as_stated]. unfold attribute_at.
    destruct (place p c _) as [j|] eqn:placed; [|apply measure_within].
    destruct (PeanoNat.Nat.eqb_spec j i) as [->|]; [|apply measure_within].
    destruct v as [| |d vs]; try easy. cbn [eval_measure of_attribute].
    destruct (Pos.eqb_spec d c) as [->|]; [|lia]. rewrite placed.
    specialize (IH (nth i vs (Int 0))). lia.
Qed.

Variable input : store.

Definition of_inputs (x : var) (m : measure) : N := as_stated m (input x).

(** [env], in which each variable has the value of its quantity. *)
Fixpoint derive (quantities : list (var * quantity)) (env : var -> N) : var -> N :=
  match quantities with
  | [] => env
  | (x, d) :: rest =>
      derive rest (fun y => if Pos.eqb y x then quantity_value of_inputs env d else env y)
  end.

Definition rests_on (last : var) (d : quantity) : bool :=
  match d with
  | Measured _ _ => true
  | Logarithm q | Root q | Power _ q => only_up_to last q
  | Binary base q => only_up_to last (Add base q)
  end.

(** The variables up to [last] are sizes, and each quantity rests on those before it. *)
Fixpoint in_turn (last : var) (quantities : list (var * quantity)) : bool :=
  match quantities with
  | [] => true
  | (x, d) :: rest => andb (andb (Pos.ltb last x) (rests_on last d)) (in_turn x rest)
  end.

Lemma derive_early quantities : forall last env x,
  in_turn last quantities = true -> (x <= last)%positive -> derive quantities env x = env x.
Proof.
  induction quantities as [|[y d] rest IH]; [reflexivity|].
  intros last env x [[above%Pos.ltb_lt _]%andb_prop ordered]%andb_prop low. cbn [derive].
  rewrite (IH y) by (exact ordered || lia). destruct (Pos.eqb_spec x y); [lia | reflexivity].
Qed.

Lemma derive_listed quantities x d : forall last env,
  in_turn last quantities = true -> In (x, d) quantities ->
  derive quantities env x = quantity_value of_inputs (derive quantities env) d.
Proof.
  induction quantities as [|[y e] rest IH]; intros last env ordered listed; [destruct listed|].
  destruct (andb_prop _ _ ordered) as [[_ low]%andb_prop others].
  destruct listed as [[= -> ->]|later]; [|now apply (IH y)].
  pose proof (fun q low => only_up_to_eval last _ _ q low (fun z => derive_early _ _ env z ordered))
    as same.
  transitivity (quantity_value of_inputs env d).
  - cbn [derive]. now rewrite (derive_early rest x), Pos.eqb_refl by (exact others || lia).
  - destruct d; cbn [quantity_value rests_on only_up_to] in *; try apply andb_prop in low as [? ?];
      now rewrite ?same.
Qed.

End Program.

Definition quantity_in (quantities : list (var * quantity)) (x : var) : option quantity :=
  option_map snd (find (fun entry => Pos.eqb (fst entry) x) quantities).

Lemma quantity_listed {quantities x d} : quantity_in quantities x = Some d -> In (x, d) quantities.
Proof.
  unfold quantity_in. destruct (find _ _) as [[y e]|] eqn:found; [intros [= <-] | discriminate].
  now apply find_some in found as [member <-%Pos.eqb_eq].
Qed.

(** The variable for this measure of an input, or else that for its size. *)
Definition variable_for (quantities : list (var * quantity)) (x : var) (m : measure) : var :=
  let is_it (entry : var * quantity) :=
    match snd entry with
    | Measured y n => match compare_measure n m with Eq => Pos.eqb y x | _ => false end
    | _ => false
    end in
  match find is_it quantities with Some entry => fst entry | None => x end.

Lemma variable_for_cases quantities x m :
  variable_for quantities x m = x \/ In (variable_for quantities x m, Measured x m) quantities.
Proof.
  unfold variable_for. destruct (find _ _) as [[z d]|] eqn:found; [right | now left].
  apply find_some in found as [member same]. destruct d as [y n| | | |]; try discriminate.
  cbn [snd] in same. destruct (compare_measure n m) eqn:order; try discriminate.
  apply compare_measure_eq in order as <-. now apply Pos.eqb_eq in same as <-.
Qed.
