(** * What a checker answers

    A rejection says which check failed, and where. Locations, edges and entries go by their
    numbers in the certificate. *)

From Coq Require Import List NArith.
From OO Require Import Semantics.

Inductive fault :=
(* The transition system *)
| Path_not_refuted (from : positive)     (* its plan gives it up, or a step on it could fail *)
| Path_does_not_fit_location (from to : positive)  (* by its place, its slots or a fact *)
| Attribute_unknown_at_the_end (from : positive)
| Invariant_not_kept (from to : positive)
| Level_falls (from to : positive)
| Leaves_its_method (from to : positive)
(* The bounds *)
| In_entry (k : positive) (why : fault)
| Potential_not_kept (from to : positive)
| Not_a_local_size_bound                 (* a base or a charge, or its counter has a reset *)
| Forms_at_the_start
| Technique_does_not_suit
| Bound_too_low                          (* than what the bases and the charges come to *)
| In_sum (k : positive) (why : fault)
| In_time_bound (why : fault)
| In_cost_bound (why : fault)
| Edge_not_paid_for (from to : positive)
| Final_size_not_bounded (x : var)
| Peak_not_bounded
| Shared_parts_out_of_order
(* Runs that never end, explode, or cost at least an order *)
| Input_not_legal
| Run_does_not_reach_first_location
| Band_not_kept (from to : positive)
| Pace_not_kept (from : positive)
| Credit_not_kept (from : positive)
| Measure_not_a_parameter
| Wrong_quantity_grows.

Variant verdict := Accepted | Rejected (why : fault).

(** One check after another. [vm_compute] does not start the second if the first fails. *)
Notation "a >>> b" := (match a with Accepted => b | Rejected why => Rejected why end)
  (at level 61, left associativity, only parsing).

Definition ensure (fine : bool) (why : fault) : verdict := if fine then Accepted else Rejected why.

Definition ensure_each {A} (fine : A -> bool) (why : A -> fault) (xs : list A) : verdict :=
  match find (fun x => negb (fine x)) xs with Some x => Rejected (why x) | None => Accepted end.

Definition located (place : fault -> fault) (v : verdict) : verdict :=
  match v with Accepted => Accepted | Rejected why => Rejected (place why) end.

Lemma both_accepted a b : a >>> b = Accepted -> a = Accepted /\ b = Accepted.
Proof. destruct a; [auto | discriminate]. Qed.

Lemma ensured fine why : ensure fine why = Accepted -> fine = true.
Proof. destruct fine; [reflexivity | discriminate]. Qed.

Lemma each_ensured {A} fine why (xs : list A) :
  ensure_each fine why xs = Accepted -> forallb fine xs = true.
Proof.
  unfold ensure_each. induction xs as [|x xs IH]; [reflexivity|]. cbn [find forallb].
  destruct (fine x); [exact IH | discriminate].
Qed.

Lemma located_accepted place v : located place v = Accepted -> v = Accepted.
Proof. destruct v; [reflexivity | discriminate]. Qed.

(** Proves [check = Accepted] by one computation in the kernel. Only if that fails is the check
    run again, to show its fault. *)
Ltac run_checker :=
  lazymatch goal with
  | |- ?check = Accepted =>
      first [ abstract vm_cast_no_check (eq_refl Accepted)
            | let answer := eval vm_compute in check in fail 1 "the checker answers" answer ]
  end.
