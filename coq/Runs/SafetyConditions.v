(** * Safety conditions: when a step is sure to go on *)

From Coq Require Import List NArith BinInt Lia Bool PeanoNat.
From OO Require Import Semantics Values BoolChecks Measures Kinds Forms Conditions.
From OO Require Import Operators Abstract.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Section Program.
Variable p : program.

Definition has_field (K : path_condition) (x : var) (s : sym) : option (list form) :=
  match shape K s with
  | Some (c, fields) =>
      if Nat.eqb (length fields) (arity p c) then option_map (fun _ => []) (place p c x) else None
  | None => None
  end.

Definition is_bit (K : path_condition) (s : sym) : option (list form) :=
  option_map (fun f => [f; minus (constant 1) f]) (number K s).

Definition has_item (K : path_condition) (a i : sym) : option (list form) :=
  option_map (fun f => [f; below f (measured K Len a)]) (number K i).

(** Only an array has a positive length. *)
Definition is_array (K : path_condition) (a : sym) : list form :=
  match sort_of K a with Rows _ => [] | _ => [below [] (measured K Len a)] end.

(** If none of these forms is negative, the operator yields a value. *)
Definition operable (K : path_condition) (o : operator) (operands : list sym) : option
    (list form) :=
  match o, operands with
  | Number _, [] | (New _ | Items), _ | Is _, [_] => Some []
  | Arithmetic o, [a; b] =>
      match number K a, number K b, o with
      | Some _, Some f, (Quotient | Remainder) => Some [offset (times f f) (-1)]
      | Some _, Some _, _ => Some []
      | _, _, _ => None
      end
  | Negate, [a] => option_map (fun _ => []) (number K a)
  | Not, [a] => is_bit K a
  | Attribute x, [s] | WithAttribute x, [_; s] => has_field K x s
  | Length _, [a] => Some (is_array K a)
  | Filled, [n; _] => option_map (fun f => [f]) (number K n)
  | Item, [a; i] | WithItem, [_; a; i] => has_item K a i
  | Slice, [a; i; j] =>
      match number K i, number K j with
      | Some f, Some h => Some (is_array K a ++ [f; minus h f; minus (measured K Len a) h])
      | _, _ => None
      end
  | Join, [a; b] => Some (is_array K a ++ is_array K b)
  | _, _ => None
  end.

Definition answers (only : option (list class)) (f : method_name) (n : nat)
    (receiver : class * nat) : bool :=
  allows only (fst receiver) &&
  match lookup p (fst receiver) f with
  | Some m =>
      Nat.eqb (snd receiver) (length (own_attributes m)) && Nat.eqb n (length (parameters m))
  | None => false
  end.

Definition built_in (only : option (list class)) (c : class) : bool :=
  allows only c && if lookup p c method_add then false else true.

Definition callable (K : path_condition) (only : option (list class)) (f : method_name) (n : nat)
    (self : sym) (args : list sym) :=
  let has := answers only f n in
  match number K self, map (number K) args with
  | Some v, given =>
      if has (class_S, 1%nat) then Some [if has (class_Eps, 0%nat) then v else offset v (-1)]
      else if has (class_Eps, 0%nat) then Some (equal v [])
      else match given with
           | [Some w] =>
               if Pos.eqb f method_add && built_in only class_Eps && built_in only class_S
               then Some [v; w] else None
           | _ => None
           end
  | None, _ =>
      match shape K self with
      | Some (c, fields) => if has (c, length fields) then Some [] else None
      | None => None
      end
  end.

Definition adds_bits (K : path_condition) (only : option (list class)) (f : method_name)
    (self : sym) (args : list sym) : bool :=
  Pos.eqb f method_add && forallb (built_in only) [class_Eps; class_0; class_1]
  && Nat.eqb (length args) 1
  && forallb (fun s => includes (Bits None) (sort_of K s)) (self :: args).

Definition safety_conditions (sy : symbolic_state) : option (list form) :=
  let vs := stack (current sy) in
  match tasks (current sy), waiting sy with
  | [], [] | Do Fail :: _, _ => None
  | Operate o n :: _, _ => operable (known sy) o (rev (firstn n vs))
  | Pay :: _, _ => option_map (fun _ => []) (number (known sy) (hd Zero vs))
  | Decide _ _ :: _, _ => is_bit (known sy) (hd Zero vs)
  | Dispatch only f n :: _, _ =>
      let (self, args) := (hd Zero vs, rev (firstn n (tl vs))) in
      if adds_bits (known sy) only f self args then Some []
      else callable (known sy) only f n self args
  | _, _ => Some []
  end.

Variable g : valuation.
Local Notation all_met := (Forall (fun f => 0 <= eval_form g f)).

Lemma all_met_inversion fs : all_met fs -> fold_right (fun f => and (0 <= eval_form g f)) True fs.
Proof. induction 1; [exact I | now split]. Qed.

(** Turns the conditions [each] into arithmetic. *)
Ltac conditions each := apply all_met_inversion in each; cbn [fold_right] in each; push_eval.

Lemma is_bit_sound K s fs : satisfies p g K -> is_bit K s = Some fs -> all_met fs ->
  g s = Int 0 \/ g s = Int 1.
Proof.
  unfold is_bit. intros K_true.
  destruct (number K s) as [f|] eqn:integer; [intros [= <-] each | discriminate].
  rewrite (number_sound p K_true integer). conditions each.
  assert (eval_form g f = 0 \/ eval_form g f = 1) as [->| ->] by lia; auto.
Qed.

Lemma has_item_sound K a i fs : satisfies p g K -> has_item K a i = Some fs -> all_met fs ->
  exists vs z, g a = Array vs /\ g i = Int z /\ (0 <=? z) && (z <? count vs) = true.
Proof.
  unfold has_item. intros K_true.
  destruct (number K i) as [f|] eqn:integer; [intros [= <-] each | discriminate].
  rewrite (number_sound p K_true integer). conditions each. rewrite (eval_measured p K_true) in *.
  destruct (g a); cbn [eval_measure] in *; try lia. eexists _, _. repeat split.
  apply andb_true_intro. split; [apply Z.leb_le | apply Z.ltb_lt]; lia.
Qed.

Lemma is_array_sound K a : satisfies p g K -> all_met (is_array K a) -> exists vs, g a = Array vs.
Proof.
  intros K_true each. pose proof (sort_of_sound p K_true a) as sorted. unfold is_array in each.
  destruct (sort_of K a); conditions each; rewrite ?(eval_measured p K_true) in each;
    destruct (g a); eauto; cbn [eval_measure] in each; discriminate || lia.
Qed.

Lemma has_field_sound K x s fs use :
  satisfies p g K -> has_field K x s = Some fs -> at_attribute p x (g s) use <> None.
Proof.
  unfold has_field, at_attribute, instance. intros K_true.
  destruct (shape K s) as [[c fields]|] eqn:shaped; [|discriminate].
  rewrite (shape_sound p K_true shaped), parts_build, mapped_length.
  now destruct (Nat.eqb _ _); [destruct (place p c x)|].
Qed.

Lemma operable_sound K o operands fs :
  satisfies p g K -> operable K o operands = Some fs -> all_met fs ->
  operate p o (map g operands) <> None.
Proof.
  intros K_true found each. destruct o as [z|o| | |c|c|x|x|x| | | | | |]; try discriminate;
    destruct operands as [|a [|b [|d [|]]]]; try discriminate; cbn [operable map] in found |- *.
  - destruct (number K a) as [f|] eqn:first, (number K b) as [h|] eqn:second; try discriminate.
    rewrite (number_sound p K_true first), (number_sound p K_true second).
    destruct o; try discriminate; injection found as <-; conditions each; cbn;
      destruct (Z.eqb_spec (eval_form g h) 0); easy || nia.
  - destruct (number K a) eqn:integer; [now rewrite (number_sound p K_true integer) | discriminate].
  - now destruct (is_bit_sound _ _ _ K_true found each) as [->| ->].
  - apply (has_field_sound _ _ _ _ (fun _ vs i => nth i vs (Int 0)) K_true) in found.
    now destruct (g a).
  - exact (has_field_sound _ _ _ _ _ K_true found).
  - injection found as <-. destruct (is_array_sound _ _ K_true each) as [vs ->]. now destruct x.
  - destruct (number K a) as [f|] eqn:integer; [injection found as <- | discriminate].
    rewrite (number_sound p K_true integer). conditions each. cbn.
    destruct (Z.leb_spec 0 (eval_form g f)); [easy | lia].
  - destruct (has_item_sound _ _ _ _ K_true found each) as (vs & z & -> & -> & inside). cbn.
    now rewrite inside.
  - destruct (has_item_sound _ _ _ _ K_true found each) as (vs & z & -> & -> & inside). cbn.
    now rewrite inside.
  - destruct (number K b) as [f|] eqn:first, (number K d) as [h|] eqn:second; try discriminate.
    injection found as <-. apply Forall_app in each
      as [[vs array]%(is_array_sound _ _ K_true) each].
    conditions each. rewrite (eval_measured p K_true), array in each. cbn [eval_measure] in each.
    rewrite array, (number_sound p K_true first), (number_sound p K_true second). cbn.
    now rewrite !(proj2 (Z.leb_le _ _)) by lia.
  - injection found as <-. apply Forall_app in each as [front back].
    now destruct (is_array_sound _ _ K_true front) as [us ->],
      (is_array_sound _ _ K_true back) as [vs ->].
Qed.

Definition is_answered only f n (self : sym) (args : list sym) : Prop :=
  exists c fields, parts (g self) = Some (c, fields) /\
    (answers only f n (c, length fields) = true \/
     f = method_add /\ built_in only c = true /\ exists y, args = [y]
       /\ sum (g self) (g y) <> None).

Lemma bits_summed u v : is_bits None u = true -> is_bits None v = true ->
  exists w, sum u v = Some w /\ is_bits None w = true.
Proof.
  unfold is_bits, sum. destruct (digits u) as [ds|] eqn:first, (digits v) as [es|] eqn:second;
    try easy. intros _ _. exists (binary (add_digits ds es false)). rewrite digits_binary.
  split; [|reflexivity].
  destruct u as [[| |]| |], v as [[| |]| |]; try discriminate; rewrite ?first, ?second;
    try reflexivity.
  injection first as <-. now injection second as <-.
Qed.

Lemma bits_parts v : is_bits None v = true ->
  exists c fields, parts v = Some (c, fields) /\ In c [class_Eps; class_0; class_1].
Proof.
  unfold is_bits. destruct v as [[| |]| |c [|w [|]]]; try easy; cbn [digits].
  - exists class_Eps, []. split; [reflexivity | now left].
  - destruct (_ || _) eqn:digit; [intros _ | easy]. exists c, [w]. unfold parts.
    apply orb_prop in digit as [->%Pos.eqb_eq| ->%Pos.eqb_eq]; rewrite link_built; cbn; auto.
Qed.

Lemma adds_bits_sound K only f n self args :
  satisfies p g K -> adds_bits K only f self args = true -> is_answered only f n self args.
Proof.
  intros K_true [[[named%Pos.eqb_eq plain]%andb_prop one]%andb_prop each]%andb_prop.
  destruct args as [|y [|]]; try discriminate one. rewrite forallb_forall in plain, each.
  pose proof (fun s listed => bits_include _ _ _ (each s listed) (sort_of_sound p K_true s))
    as bits.
  destruct (bits_parts (g self)) as (c & fields & whole & digit); [apply bits; now left|].
  destruct (bits_summed (g self) (g y)) as (w & added & _); [apply bits; cbn; auto..|].
  exists c, fields. split; [exact whole|]. right. repeat split; auto. exists y. now rewrite added.
Qed.

Lemma callable_sound K only f n self args fs :
  satisfies p g K -> callable K only f n self args = Some fs -> all_met fs ->
  is_answered only f n self args.
Proof.
  unfold callable, is_answered. intros K_true. destruct (number K self) as [v|] eqn:integer.
  - rewrite (number_sound p K_true integer).
    destruct (answers only f n (class_S, 1%nat)) eqn:on_S,
      (answers only f n (class_Eps, 0%nat)) eqn:on_Eps.
    1-3: intros [= <-] each; unfold equal in each; conditions each; destruct (eval_form g v);
      try lia; eexists _, _; (split; [reflexivity | now left]).
    destruct args as [|y [|]]; cbn [map]; try destruct (number K y) as [w|] eqn:argument;
      try discriminate.
    destruct (_ && _) eqn:plain; [intros [= <-] each | discriminate].
    apply andb_prop in plain as [[named%Pos.eqb_eq ?]%andb_prop ?].
    apply (number_sound p K_true) in argument. conditions each.
    destruct (eval_form g v); try lia; eexists _, _; (split; [reflexivity|]); right; repeat split;
      try assumption;
      exists y; rewrite argument; (split; [reflexivity|]); now destruct (eval_form g w).
  - destruct (shape K self) as [[c fields]|] eqn:shaped; [|discriminate].
    destruct (answers _ _ _ _) eqn:answered; [intros _ _ | discriminate].
    exists c, (map g fields). rewrite (shape_sound p K_true shaped), parts_build, mapped_length.
    auto.
Qed.

Theorem safety_conditions_sound began sy st fs c :
  describes p g began sy st -> safety_conditions sy = Some fs -> all_met fs ->
  exists st', step p c st = Running st'.
Proof.
  destruct sy as [o ws K now t due], st as [fr cs time]. intros [here below K_true _] found each.
  unfold safety_conditions in found. cbn [current waiting known running callers] in *.
  destruct here as [m cl vs ts real _].
  assert (on_top : hd (Int 0) (map g vs) = g (hd Zero vs))
    by (destruct vs; [symmetry; exact (satisfies_zero p K_true) | reflexivity]).
  assert (popped : tl (map g vs) = map g (tl vs)) by now destruct vs.
  cbn [step stack tasks] in *. rewrite on_top, ?popped.
  destruct ts as [|task rest]; [destruct below as [|? [[] ?]]; [discriminate | eauto]|].
  destruct task as [[]|[]|o n|decisive b|[]|[]| | | | |only f n|]; eauto; try discriminate;
    rewrite ?firstn_map, <- ?map_rev.
  - apply operable_sound in found; [|assumption..]. destruct (operate _ _ _); [eauto | easy].
  - destruct (is_bit_sound _ _ _ K_true found each) as [->| ->], decisive; cbn; eauto.
  - destruct (g _) as [[]| |]; eauto.
  - destruct (truth _) as [[]|]; eauto.
  - assert (answered : is_answered only f n (hd Zero vs) (rev (firstn n (tl vs)))).
    { destruct (adds_bits _ _ _ _ _) eqn:bits; eauto using adds_bits_sound, callable_sound. }
    destruct answered
      as (d & fields & ->
            & [[allowed method]%andb_prop|(-> & [allowed none]%andb_prop & y & -> & added)]);
      cbn [fst snd] in *; rewrite allowed; destruct (lookup p d _); try discriminate.
    + rewrite method. eauto.
    + cbn [map Pos.eqb method_add]. destruct (sum _ _); [eauto | easy].
  - destruct (number K _) eqn:integer; [|discriminate]. rewrite (number_sound p K_true integer).
    eauto.
Qed.

End Program.
