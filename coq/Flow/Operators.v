(** * Operators on symbols

    Each function lists the ways in which an operation can succeed. A new
    operator needs no case here: it is then known only as [Yields], and a row of
    [Consequences] says what follows from that. *)

From Coq Require Import List NArith BinInt Lia Bool PeanoNat.
From OO Require Import Semantics Values BoolChecks Measures Forms Conditions.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** Goes on with [conditions] known, unless one is plainly false. *)
Fixpoint provided {A} (conditions : list form) (K : path_condition)
    (next : path_condition -> list A) : list A :=
  match conditions with
  | [] => next K
  | f :: rest =>
      match as_constant f with
      | Some z => if 0 <=? z then provided rest K next else []
      | None => provided rest (Nonneg f :: K) next
      end
  end.

Definition equal (f h : form) : list form := [minus f h; minus h f].

Definition as_integer (s : sym) (K : path_condition) : path_condition :=
  if number K s then K else Integer s (single (Of Val s)) :: K.

(** A product that is longer than this is not multiplied out. *)
Definition is_short (f : form) : bool := (length (flat_map fst f) <=? 24)%nat.

Fixpoint built (K : path_condition) (c : class) (fields : list sym) : option sym :=
  match K with
  | [] => None
  | Shape s d others :: K =>
      if Pos.eqb c d &&& all2 same_sym fields others then Some s else built K c fields
  | _ :: K => built K c fields
  end.

Section Step.
Variable p : program.
Variable now : positive.

Definition made : sym := Fresh now 0.
Definition opened (n : nat) : list sym := map (fun i => Fresh now (S i)) (seq 0 n).

Definition result := (path_condition * sym)%type.
Definition integer (f : form) (K : path_condition) : list result := [(Integer made f :: K, made)].
Definition test (conditions : list form) (z : Z) (K : path_condition) : list result :=
  provided conditions K (integer (constant z)).

Definition construct (c : class) (fields : list sym) (K : path_condition) : result :=
  match built K c fields with Some s => (K, s) | None => (Shape made c fields :: K, made) end.

(** Goes on for each of these classes, with so many attributes, that [s] may have. *)
Definition examine {A} (s : sym) (candidates : list (class * nat)) (K : path_condition)
    (next : class -> list sym -> path_condition -> list A) : list A :=
  match shape K s with
  | Some (c, fields) => next c fields K
  | None =>
      flat_map (fun '(c, n) =>
        let go K := next c (opened n) (Shape s c (opened n) :: K) in
        match number K s, n with
        | None, _ => go K
        | Some f, 0%nat => if Pos.eqb c class_Eps then provided (equal f []) K go else []
        | Some f, 1%nat =>
            if Pos.eqb c class_S
            then provided [offset f (-1)] K (fun K =>
              go (Integer (Fresh now 1) (offset f (-1)) :: K)) else []
        | _, _ => []
        end) candidates
  end.

Definition at_field (x : var) (s : sym) (K : path_condition)
    (use : class -> list sym -> nat -> path_condition -> result) : list result :=
  let holders := filter (fun c => if place p c x then true else false) (map fst (classes p)) in
  examine s (map (fun c => (c, arity p c)) holders) K
    (fun c fields K => match place p c x with Some i => [use c fields i K] | None => [] end).

Definition read_field (x : var) (s : sym) (K : path_condition) : list result :=
  at_field x s K (fun _ fields i K => (K, nth i fields Zero)).

Definition class_test (c : class) (s : sym) (K : path_condition) : list result :=
  examine s [(c, arity p c)] K
    (fun d fields =>
      integer (constant (Z.b2z (Nat.eqb (length fields) (arity p d) && Pos.eqb d c))))
  ++ match shape K s, number K s with
     | Some _, _ => []
     | None, Some f =>
         if Pos.eqb c class_Eps &&& Nat.eqb (arity p c) 0
         then test [below [] f] 0 K ++ test [below f []] 0 K else integer [] K
     | None, None => integer [] K
     end.

Definition computed (o : arithmetic) (a b : sym) (K : path_condition) : list result :=
  let K := as_integer b (as_integer a K) in
  let (f, h) := (measured K Val a, measured K Val b) in
  let unknown := integer (single (Of Val made)) (Yields (Arithmetic o) [a; b] made :: K) in
  let divided (exact : Z -> Z -> Z) :=
    match as_constant f, as_constant h with
    | Some x, Some y => integer (constant (exact x y)) K
    | _, _ => unknown
    end in
  match o with
  | Plus => integer (plus f h) K
  | Minus => integer (minus f h) K
  | Times => if is_short (times f h) then integer (times f h) K else unknown
  | Quotient => divided Z.quot
  | Remainder => divided Z.rem
  | Equal => test (equal f h) 1 K ++ test [below f h] 0 K ++ test [below h f] 0 K
  | Unequal => test (equal f h) 0 K ++ test [below f h] 1 K ++ test [below h f] 1 K
  | Less => test [below f h] 1 K ++ test [minus f h] 0 K
  | AtMost => test [minus h f] 1 K ++ test [below h f] 0 K
  | Greater => test [below h f] 1 K ++ test [minus h f] 0 K
  | AtLeast => test [minus f h] 1 K ++ test [below f h] 0 K
  end.

Definition outcomes (o : operator) (operands : list sym) (K : path_condition) : list result :=
  match o, operands with
  | Number z, [] => integer (constant z) K
  | Arithmetic o, [a; b] => computed o a b K
  | Negate, [a] => integer (minus [] (measured K Val a)) (as_integer a K)
  | Not, [a] =>
      let f := measured K Val a in
      test (equal f []) 1 (as_integer a K) ++ test (equal f (constant 1)) 0 (as_integer a K)
  | New c, _ => [construct c operands K]
  | Is c, [s] => class_test c s K
  | Attribute x, [s] => read_field x s K
  | Length x, [s] =>
      (if shape K s then [] else integer (measured K Len s) K) ++
        match x with Some x => read_field x s K | None => [] end
  | WithAttribute x, [w; s] => at_field x s K (fun c fields i => construct c (replace fields i w))
  | _, _ => [(Yields o operands made :: K, made)]
  end.

(** ** One of the ways is the one that a run takes *)

Definition fields_in (v : value) : list value :=
  match parts v with Some (_, vs) => vs | None => [] end.

Variable g : valuation.
Local Notation satisfies := (satisfies p g).

Lemma provided_sound {A} (P : A -> Prop) next conditions : forall K,
  satisfies K -> Forall (fun f => 0 <= eval_form g f) conditions ->
  (forall K, satisfies K -> Exists P (next K)) ->
  Exists P (provided conditions K next).
Proof.
  induction conditions as [|f rest IH]; intros K known each after; [exact (after K known)|].
  inversion_clear each as [|? ? first others]. cbn [provided].
  destruct (as_constant f) as [z|] eqn:fixed; [|apply IH; auto; now constructor].
  rewrite (as_constant_sound g fixed) in first. destruct (Z.leb_spec 0 z); [auto | lia].
Qed.

Lemma as_integer_sound {s z K} : satisfies K -> g s = Int z -> satisfies (as_integer s K).
Proof.
  intros known value. unfold as_integer. destruct (number K s); [exact known|].
  constructor; [|exact known]. cbn [is_true]. rewrite eval_single. cbn [eval_atom].
  now rewrite value.
Qed.

Lemma built_sound {K c fields s} :
  satisfies K -> built K c fields = Some s -> g s = build c (map g fields).
Proof.
  intros known.
  induction known as [|[| |t d others| | | | |] ? fine _ IH]; cbn [built]; auto; [discriminate|].
  destruct (Pos.eqb_spec c d) as [->|_]; [|exact IH]. destruct (all2 _ _ _) eqn:same; [|exact IH].
  intros [= <-]. now rewrite (all2_same same_sym_eq same).
Qed.

Definition gives (v : value) (r : result) : Prop := satisfies (fst r) /\ g (snd r) = v.

Lemma integer_sound f K z : satisfies K -> g made = Int z -> eval_form g f = z ->
  Exists (gives (Int z)) (integer f K).
Proof. intros known value <-. left. split; [now constructor | exact value]. Qed.

Lemma test_sound conditions K z :
  satisfies K -> g made = Int z -> Forall (fun f => 0 <= eval_form g f) conditions ->
  Exists (gives (Int z)) (test conditions z K).
Proof. intros known value each. apply provided_sound; auto using integer_sound, eval_constant. Qed.

Lemma construct_sound c fields K v : satisfies K -> g made = v -> v = build c (map g fields) ->
  gives v (construct c fields K).
Proof.
  intros known value ->. unfold construct. destruct (built K c fields) eqn:found; split; auto.
  - exact (built_sound known found).
  - now constructor.
Qed.

Definition opens (vs : list value) : Prop := forall i, g (Fresh now (S i)) = nth i vs (Int 0).

Lemma opened_sound vs : opens vs -> map g (opened (length vs)) = vs.
Proof.
  intros each. unfold opened. rewrite map_map, (map_ext _ _ each). clear each.
  induction vs as [|v vs IH]; [reflexivity|]. cbn [length seq map nth].
  now rewrite <- seq_shift, map_map, IH.
Qed.

Ltac arithmetic := repeat constructor; push_eval; lia.

Lemma examine_sound {A} (P : A -> Prop) s candidates K next c vs :
  satisfies K -> opens (fields_in (g s)) -> parts (g s) = Some (c, vs) ->
  In (c, length vs) candidates \/ shape K s <> None ->
  (forall fields K, satisfies K -> map g fields = vs -> Exists P (next c fields K)) ->
  Exists P (examine s candidates K next).
Proof.
  unfold examine, fields_in. intros known each whole listed after. rewrite whole in each.
  destruct (shape K s) as [[d fields]|] eqn:found.
  { rewrite (shape_sound p known found), parts_build in whole. injection whole as <- <-. auto. }
  apply Exists_flat_map, Exists_exists. exists (c, length vs). split; [now destruct listed|].
  pose proof (opened_sound vs each) as fields.
  assert (go :
          forall K, satisfies K ->
          Exists P (next c (opened (length vs)) (Shape s c (opened (length vs)) :: K))).
  { intros K' known'. apply after; [constructor; [|exact known'] | exact fields]. cbn [is_true].
    rewrite fields. now apply build_parts. }
  destruct (number K s) as [f|] eqn:is_integer; [|auto].
  rewrite (number_sound p known is_integer) in whole. cbn [parts] in whole.
  destruct (Z.eqb_spec (eval_form g f) 0);
    [|destruct (Z.ltb_spec 0 (eval_form g f)); [|discriminate]];
    injection whole as <- <-; (apply provided_sound; [exact known | arithmetic|]); [exact go|].
  intros K' known'. apply go. constructor; [|exact known']. cbn [is_true].
  now rewrite each, eval_offset.
Qed.

Lemma instance_parts {v c vs} :
  instance p v = Some (c, vs) -> parts v = Some (c, vs) /\ length vs = arity p c.
Proof.
  unfold instance. destruct (parts v) as [[d ws]|]; [|discriminate].
  destruct (Nat.eqb_spec (length ws) (arity p d)); [now intros [= <- <-] | discriminate].
Qed.

Lemma at_field_sound x s K use real v :
  satisfies K -> opens (fields_in (g s)) -> at_attribute p x (g s) real = Some v ->
  (forall c fields i K, satisfies K -> v = real c (map g fields) i -> gives v (use c fields i K)) ->
  Exists (gives v) (at_field x s K use).
Proof.
  unfold at_attribute. intros known each found after.
  destruct (instance p (g s)) as [[c vs]|] eqn:whole;
    [apply instance_parts in whole as [whole count] | discriminate].
  destruct (place p c x) as [i|] eqn:placed; [injection found as <- | discriminate].
  apply examine_sound with c vs; auto.
  - left. rewrite count. apply (in_map (fun c => (c, arity p c))), filter_In. rewrite placed.
    split; [|reflexivity]. unfold place, declared in placed. revert placed.
    match goal with |- context [find ?f ?l] => destruct (find f l) as [entry|] eqn:declaration end;
      [intros _ | discriminate].
    apply find_some in declaration as [member <-%Pos.eqb_eq]. now apply in_map.
  - intros fields K' known' <-. rewrite placed. left. auto.
Qed.

Lemma read_field_sound x s K v :
  satisfies K -> opens (fields_in (g s)) ->
  at_attribute p x (g s) (fun _ vs i => nth i vs (Int 0)) = Some v ->
  Exists (gives v) (read_field x s K).
Proof.
  intros known each found. apply (at_field_sound _ _ _ _ _ _ known each found).
  intros c fields i K' known' ->. split; [exact known'|].
  now rewrite <- (satisfies_zero p known), map_nth.
Qed.

Lemma class_test_sound c s K v :
  satisfies K -> opens (fields_in (g s)) -> operate p (Is c) [g s] = Some v -> g made = v ->
  Exists (gives v) (class_test c s K).
Proof.
  cbn [operate]. unfold class_test, boolean. intros known each [= <-] value. apply Exists_app.
  assert (examined : forall d vs, parts (g s) = Some (d, vs) -> In (d, length vs) [(c, arity p c)]
          \/ shape K s <> None ->
            Exists (gives (g made)) (examine s [(c, arity p c)] K
              (fun d fields =>
                integer (constant (Z.b2z (Nat.eqb (length fields) (arity p d) && Pos.eqb d c)))))).
  { intros d vs whole listed. apply examine_sound with d vs; auto. intros fields K' known' <-.
    rewrite value. apply integer_sound; auto. unfold instance.
    rewrite whole, eval_constant, mapped_length. now destruct (Nat.eqb _ _). }
  rewrite <- value. destruct (shape K s) as [[d fields]|] eqn:found.
  { left. eapply examined; [rewrite (shape_sound p known found); apply parts_build | now right]. }
  destruct (match instance p (g s) with Some (d, _) => Pos.eqb d c | None => false end) eqn:answer.
  { destruct (instance p (g s)) as [[d vs]|] eqn:whole; [|discriminate].
    apply Pos.eqb_eq in answer as ->. apply instance_parts in whole as [whole count]. left.
    apply (examined _ _ whole). rewrite count. now left; left. }
  right. rewrite value. pose proof (integer_sound [] K 0 known value eq_refl) as no.
  destruct (number K s) as [f|] eqn:is_integer; [|exact no].
  destruct (Pos.eqb_spec c class_Eps) as [->|_]; [|exact no].
  destruct (Nat.eqb_spec (arity p class_Eps) 0) as [bare|_]; [|exact no].
  rewrite (number_sound p known is_integer) in answer. apply Exists_app.
  destruct (Z.lt_trichotomy (eval_form g f) 0) as [negative|[zero|positive]]; [right | | left];
    try (apply test_sound; [assumption.. | arithmetic]).
  rewrite zero in answer. unfold instance in answer. cbn [parts Z.eqb] in answer.
  now rewrite bare in answer.
Qed.

Ltac some_test := rewrite ?Exists_app;
  let this := (apply test_sound; [assumption.. | arithmetic]) in
  first [left; this | right; this | right; left; this | right; right; this].

Lemma computed_sound o a b x y K v :
  satisfies K -> g a = Int x -> g b = Int y -> calculate o x y = Some v -> g made = v ->
  Exists (gives v) (computed o a b K).
Proof.
  intros before first second calculated value. unfold computed.
  pose proof (as_integer_sound (as_integer_sound before first) second) as known. clear before.
  set (K' := as_integer b _) in *. clearbody K'.
  pose proof (eval_measured p known Val a) as left_side.
  pose proof (eval_measured p known Val b) as right_side. rewrite first in left_side.
  rewrite second in right_side. cbn [eval_measure] in left_side, right_side.
  set (f := measured K' Val a) in *. set (h := measured K' Val b) in *. clearbody f h.
  assert (unknown : forall z, v = Int z ->
            Exists (gives (Int z))
            (integer (single (Of Val made)) (Yields (Arithmetic o) [a; b] made :: K'))).
  { intros z ->. apply integer_sound; [constructor; [|exact known] | exact value|].
    - cbn. now rewrite first, second, value.
    - rewrite eval_single. cbn [eval_atom]. now rewrite value. }
  destruct o; cbn [calculate] in calculated; try (destruct (y =? 0); [discriminate|]);
    injection calculated as <-.
  1-2: apply integer_sound; [assumption.. | push_eval; lia].
  1: destruct (is_short _);
    [apply integer_sound; [assumption.. | push_eval; congruence] | now apply unknown].
  1-2: destruct (as_constant f) eqn:f_fixed, (as_constant h) eqn:h_fixed; try now apply unknown.
  1-2: apply (as_constant_sound g) in f_fixed, h_fixed; apply integer_sound;
    [assumption.. | push_eval; congruence].
  all: clear unknown; unfold boolean in *.
  1-2: destruct (Z.eqb_spec x y); [|destruct (Z.lt_ge_cases x y)]; some_test.
  - destruct (Z.ltb_spec x y); some_test.
  - destruct (Z.leb_spec x y); some_test.
  - destruct (Z.ltb_spec y x); some_test.
  - destruct (Z.leb_spec y x); some_test.
Qed.

Theorem outcomes_sound o operands K v :
  satisfies K -> opens (fields_in (g (last operands Zero))) ->
  operate p o (map g operands) = Some v -> g made = v ->
  Exists (gives v) (outcomes o operands K).
Proof.
  intros known each operated value.
  assert (unknown : Exists (gives v) [(Yields o operands made :: K, made)]).
  { left. split; [constructor; [|exact known] | exact value]. cbn [is_true]. now rewrite value. }
  destruct o as [z|o| | |c|c|x|x|x| | | | | |]; try exact unknown.
  5: { injection operated as <-. left. now apply construct_sound. }
  all: destruct operands as [|a [|b [|]]]; try exact unknown; clear unknown;
    cbn [outcomes map last] in *.
  - injection operated as <-. auto using integer_sound, eval_constant.
  - destruct (g a) eqn:first, (g b) eqn:second; try discriminate. eauto using computed_sound.
  - pose proof (eval_measured p known Val a) as operand.
    destruct (g a) as [x| |] eqn:first; try discriminate. injection operated as <-.
    apply integer_sound; [exact (as_integer_sound known first) | exact value|].
    push_eval. now rewrite operand.
  - pose proof (eval_measured p known Val a) as operand.
    destruct (g a) as [x| |] eqn:first; try discriminate. pose proof (as_integer_sound known first).
    cbn [operate eval_measure] in operated, operand.
    destruct (Z.leb_spec 0 x), (Z.leb_spec x 1); try discriminate. injection operated as <-.
    assert (x = 0 \/ x = 1) as [->| ->] by lia; some_test.
  - now apply class_test_sound.
  - apply read_field_sound; [assumption..|]. now destruct (g a).
  - apply (at_field_sound _ _ _ _ _ _ known each operated). intros c fields i K' known' same.
    apply construct_sound; [assumption..|]. unfold replace in *. rewrite map_app, map_cons.
    now rewrite <- firstn_map, <- skipn_map.
  - apply Exists_app. destruct (g a) as [z|vs|c vs] eqn:first.
    1, 3: right; destruct x; [apply read_field_sound; now rewrite ?first | discriminate].
    left. assert (v = Int (count vs)) as -> by (destruct x; now injection operated).
    destruct (shape K a) as [[c fields]|] eqn:found.
    + apply (shape_sound p known) in found. rewrite first in found. unfold build in found.
      now destruct (numeral _ _).
    + apply integer_sound; [assumption..|]. now rewrite (eval_measured p known), first.
Qed.

End Step.
