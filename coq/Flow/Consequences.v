(** * The inequalities that follow from facts

    [row] has those that every certificate needs. Each other family of them is a [rule], with its
    own proof and in its own file. *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Values Measures Forms Conditions.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Inductive premise := AtLeast0 (f : form) | And (a b : premise) | Or (a b : premise).

Definition at_most (f h : form) : premise := AtLeast0 (minus h f).
Infix "<==" := at_most (at level 70).
Definition exactly (f h : form) : list premise := [f <== h; h <== f].

Fixpoint met (g : valuation) (a : premise) : Prop :=
  match a with
  | AtLeast0 f => 0 <= eval_form g f
  | And a b => met g a /\ met g b
  | Or a b => met g a \/ met g b
  end.

(** What follows from each fact of a path condition, with the proof that it does. *)
Record rule := Rule {
  conclusions : path_condition -> fact -> list premise;
  conclusions_met : forall p g K, satisfies p g K ->
    forall f, is_true p g f -> Forall (met g) (conclusions K f)
}.

Definition by_rule (r : rule) (K : path_condition) : list premise := flat_map (conclusions r K) K.

Theorem by_rule_met r {p g K} : satisfies p g K -> Forall (met g) (by_rule r K).
Proof.
  intros K_true. apply Forall_flat_map, Forall_forall. intros f fine%(satisfies_each p K_true).
  exact (conclusions_met r p g K K_true f fine).
Qed.

(** ** Proving a rule *)

Lemma eval_sum {p g K} (K_true : satisfies p g K) m ss :
  eval_form g (sum_of (measured K m) ss) = added (eval_measure m) (map g ss).
Proof.
  induction ss as [|s ss IH]; [reflexivity|]. now rewrite sum_of_cons, IH, (eval_measured p K_true).
Qed.

Lemma all_met g premises : fold_right (fun a => and (met g a)) True premises ->
  Forall (met g) premises.
Proof. induction premises as [|a rest IH]; [constructor | intros [first others]; auto]. Qed.

(** Turns the premises in the goal into arithmetic on the measures of values. *)
Ltac numbers K_true :=
  cbn [met at_most];
  repeat match goal with
         | |- context [eval_form ?g ?f] =>
             let e := lazymatch f with
                      | measured _ ?m ?s => constr:(eval_measured _ K_true m s)
                      | suffix_at _ ?m ?s ?j ?d => constr:(eval_suffix _ K_true m s j d)
                      | queued_at _ ?t ?s ?j ?d => constr:(eval_queued _ K_true t s j d)
                      | sum_of (measured _ ?m) ?ss => constr:(eval_sum K_true m ss)
                      | _ => eval_equation g f
                      end in
             rewrite e
         end.

(** The same for a list of them. *)
Ltac each_premise K_true := apply all_met; cbn [exactly app fold_right]; numbers K_true.

(** ** Laws and rows *)

(** Inequalities that hold of all values. *)
Variant law :=
| Within (a : atom)      (* a measure is within the size, and that of a suffix within the array's *)
| Natural (a : atom)     (* no measure but the value is negative *)
| Negated (s : sym)      (* minus the value is within the size *)
| Sign (s : sym)         (* the size is the value, or minus the value *)
| Spread (s : sym)       (* the size is within the length times the largest item *)
| Further (m : measure) (s j : sym) (d : Z) (k : sym) (e : Z)
                         (* the suffix from [k + e] is no larger, if it starts no sooner *)
| Counted (z : Z) (s : sym)  (* no more items are marked than there are *)
| Triangle (s : sym)     (* the size of an integer is within those of its terms *)
| Square (f : form).     (* [f * (f - 1)] is not negative *)

Definition sized (a : atom) : atom := match a with Of Val s => Of Size s | _ => a end.
Definition absolute : form -> form :=
  sum_of (fun t =>
    fold_right (fun a => times (single (sized a))) (constant (Z.abs (snd t))) (fst t)).

Lemma eval_absolute g f : Z.abs (eval_form g f) <= eval_form g (absolute f).
Proof.
  induction f as [|[atoms k] f IH]; [easy|]. unfold absolute in *. rewrite sum_of_cons, eval_cons.
  cbn [fst snd]. rewrite Z.abs_triangle.
  apply Z.add_le_mono; [apply Z.eq_le_incl; symmetry; clear IH | exact IH].
  induction atoms as [|a atoms others]; cbn [fold_right]; [rewrite eval_constant; cbn; lia|].
  rewrite eval_times, eval_single, product_cons, others, !Z.abs_mul.
  enough (eval_atom g (sized a) = Z.abs (eval_atom g a)) as -> by lia.
  destruct a as [[] s| | | | | | | | |]; try (symmetry; now apply Z.abs_eq, atom_natural).
  pose proof (size_of_val (g s)).
  cbn [sized eval_atom]. change (eval_measure Size (g s)) with (weigh (g s)). lia.
Qed.

Lemma arithmetic_inversion {p o u v w} : operate p (Arithmetic o) [u; v] = Some w ->
  exists x y, u = Int x /\ v = Int y /\ calculate o x y = Some w.
Proof. destruct u as [x| |], v as [y| |]; try discriminate. now exists x, y. Qed.

Section Rows.
Variable K : path_condition.
Local Notation at_ := (measured K).
Local Notation val := (measured K Val).
Local Notation size := (measured K Size).
Local Notation len := (measured K Len).

Definition stated (l : law) : premise :=
  match l with
  | Within (Of _ s as a) => resolve K id a <== size s
  | Within (Suffix m s _ _ as a) => resolve K id a <== at_ (unsigned m) s
  | Within _ | Natural (Of Val _) => AtLeast0 []
  | Natural a => AtLeast0 (resolve K id a)
  | Negated s => AtLeast0 (plus (size s) (val s))
  | Sign s => Or (size s <== val s) (size s <== minus [] (val s))
  | Spread s =>
      Or (size s <== at_ (Largest Size) s)
        (size s <== plus (len s) (times (len s) (at_ (Largest Size) s)))
  | Further m s j d k e =>
      match as_constant (minus (val j) (val k)) with
      | Some gap =>
          if gap + d <=? e then suffix_at K m s k e <== suffix_at K m s j d else AtLeast0 []
      | None => AtLeast0 []
      end
  | Counted z s => at_ (Marked z) s <== len s
  | Triangle s => size s <== absolute (val s)
  | Square f => AtLeast0 (times f (offset f (-1)))
  end.

Definition row (f : fact) : list premise :=
  match f with
  | Nonneg f => [AtLeast0 f]
  | Shape s _ fields =>
      (size s <== val s) :: exactly (size s) (offset (sum_of size fields) (if fields then 0 else 1))
  | Adds a b r => [size r <== plus (size a) (size b); size a <== size r; size b <== size r]
  | Yields (Arithmetic Times) [a; b] r => [size r <== times (size a) (size b)]
  | _ => []
  end.

Variables (p : program) (g : valuation).
Hypothesis K_true : satisfies p g K.

Lemma stated_met l : met g (stated l).
Proof.
  pose proof (fun a => eval_resolve p K_true id g a (fun _ => eq_refl)) as resolved.
  assert (absolute_value : forall s, eval_measure Size (g s) = Z.abs (eval_measure Val (g s))).
  { intros s. apply size_of_val. }
  destruct l as [a|a|s|s|s|m s j d k e|z s|s|f]; cbn [stated].
  - destruct a; [| |apply Z.le_refl..]; numbers K_true; rewrite resolved; apply Z.le_0_sub;
      [apply measure_within | apply suffix_within].
  - destruct a as [[]| | | | | | | | |]; [apply Z.le_refl | ..]; cbn [met]; rewrite resolved;
      now apply atom_natural.
  - numbers K_true. rewrite absolute_value. lia.
  - numbers K_true. rewrite absolute_value. lia.
  - numbers K_true. rewrite !Z.le_0_sub. apply size_spread.
  - destruct (as_constant _) as [gap|] eqn:fixed;
      [apply (as_constant_sound g) in fixed | apply Z.le_refl].
    destruct (Z.leb_spec (gap + d) e); [|apply Z.le_refl]. revert fixed. numbers K_true.
    intros fixed. apply Z.le_0_sub, suffix_further. lia.
  - numbers K_true. apply Z.le_0_sub. destruct (g s); try easy. apply marks_within.
  - numbers K_true. rewrite absolute_value, <- (eval_measured p K_true).
    apply Z.le_0_sub, eval_absolute.
  - numbers K_true. nia.
Qed.

Lemma row_met f : is_true p g f -> Forall (met g) (row f).
Proof.
  destruct f as [f|s f|s c fields|o ss r|a b r|k s|o s|s b]; try (intros _; apply Forall_nil);
    cbn [is_true row]; intros yielded.
  - now constructor.
  - each_premise K_true. rewrite yielded, val_build. change (eval_measure Size) with weigh.
    rewrite weigh_build. destruct fields; cbn [map]; lia.
  - destruct o as [|[]| | | | | | | | | | | | |]; try apply Forall_nil.
    destruct ss as [|a [|b [|]]]; try apply Forall_nil. each_premise K_true.
    destruct (arithmetic_inversion yielded) as (x & y & -> & -> & [= <-]).
    cbn [eval_measure]. rewrite !weigh_integer, Z.abs_mul. lia.
  - apply sum_measured in yielded. pose proof (unary_within (g a)). pose proof (unary_within (g b)).
    each_premise K_true. change (eval_measure Size) with weigh. lia.
Qed.

End Rows.

Definition consequences : path_condition -> list premise :=
  by_rule (Rule row (fun p g K => row_met K p g)).

Theorem consequences_met {p g K} : satisfies p g K -> Forall (met g) (consequences K).
Proof. apply by_rule_met. Qed.
