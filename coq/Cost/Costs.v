(** * From an analysis to a bound on cost *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Statements BoolChecks PolySubst Measures Forms Verdicts.
From OO Require Import Walks Graph Quantities Counters Accounts Audit Measuring.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Record costing := Costing {
  last_size : var;                       (* the variables after it stand for quantities *)
  quantities : list (var * quantity);
  costed_by : balance
}.

Section Check.
Variables (p : program) (a : analysis) (c : costing).

Definition of_measures : vocabulary :=
  Vocabulary [] (variable_for (quantities c)) (quantity_in (quantities c)).

Definition check_cost : verdict :=
  ensure (in_turn (last_size c) (quantities c) &&&
          forallb (fun x => Pos.leb x (last_size c)) (inputs p)) Shared_parts_out_of_order >>>
  check_with p a of_measures (fun b =>
    located In_cost_bound (check_balance of_measures b (paying cost_of) (costed_by c))).

Definition values_on (input : store) : var -> N :=
  derive p input (quantities c) (fun x => size (input x)).

Definition at_measures (q : poly var) (input : store) : N := eval (values_on input) q.

Theorem cost_sound :
  check_cost = Accepted -> cost_bounded p (at_measures (balance_bound (costed_by c))).
Proof.
  intros [[ordered low]%ensured%both_true passes]%both_accepted input st reached.
  assert (spoken : speaks p of_measures input (values_on input)).
  { unfold values_on. split; cbn [of_measures parts_named input_variable quantity_of].
    - intros q. unfold Shared.opened. now rewrite eval_subst.
    - intros x m early%(proj1 (forallb_forall _ _) low)%Pos.leb_le.
      destruct (variable_for_cases (quantities c) x m) as [->|listed].
      + rewrite (derive_early _ _ _ _ _ _ ordered early). apply measure_within.
      + rewrite (derive_listed _ _ _ _ _ _ _ ordered listed). apply within_stated.
    - intros x d listed%quantity_listed. eexists.
      exact (derive_listed _ _ _ _ _ _ _ ordered listed). }
  destruct (check_with_sound p a _ input _ spoken _ passes)
    as (b & shown & costed%located_accepted).
  destruct (spending_bounded _ _ _ _ _ spoken _ _ st shown costed reached)
    as (j & [timed charged] & within).
  assert (total time_on j + total charges_on j <= total (weight_of cost_of) j).
  { clear. induction j as [|q j IH]; [easy|]. rewrite !total_cons.
    unfold weight_of at 1, cost_of at 1, time_of, time_on at 1, charges_on at 1. push_eval. lia. }
  unfold at_measures, cost, time, amount in *. cbn [time_used charges_paid] in *. lia.
Qed.

End Check.
