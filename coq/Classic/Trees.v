(** * Every value as an object of the classic fragment

    What the fragment cannot build becomes a tree of the same size that is no numeral. *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Classic Measure Spelling Semantics Values Embedding.
Import ListNotations.
Local Unset Lia Cache.

Definition inert (vs : list object) : object :=
  Classic.Object (if vs then class_S else class_Eps) vs.

Fixpoint tree (v : value) : object :=
  match v with
  | Int (Zneg n) => inert [unary (N.pred (Npos n))]
  | Int z => unary (Z.to_N z)
  | Array vs => fold_right (fun w rest => inert [tree w; rest]) (inert []) vs
  | Object c vs => if numeral c vs then inert (map tree vs) else Classic.Object c (map tree vs)
  end.

Lemma tree_natural n : tree (Int (Z.of_N n)) = unary n.
Proof. now destruct n. Qed.

Lemma tree_size v : Classic.size (tree v) = size v.
Proof.
  induction v as [[|n|n]|vs IH|c vs IH] using value_induction; cbn [tree].
  - reflexivity.
  - apply unary_size.
  - cbn [inert Classic.size fold_right]. rewrite unary_size. cbn [size]. lia.
  - induction IH as [|v vs first _ rest]; [reflexivity|].
    cbn [inert Classic.size size fold_right] in *. lia.
  - assert (same : forall d, Classic.size (Classic.Object d (map tree vs)) = size (Object c vs)).
    { intros d. destruct IH as [|v vs first others]; [reflexivity|]. cbn. f_equal; [exact first|].
      induction others; cbn; congruence. }
    destruct (numeral c vs); apply same.
Qed.

Lemma tree_build c vs : tree (build c vs) = Classic.Object c (map tree vs).
Proof.
  unfold build. destruct (numeral c vs) as [z|] eqn:is_numeral; [|cbn; now rewrite is_numeral].
  destruct (numeral_cases is_numeral) as [(-> & -> & ->)|(-> & -> & positive)]; [reflexivity|].
  cbn [map]. replace z with (Z.of_N (N.succ (Z.to_N (z - 1)))) at 1 by lia.
  rewrite <- (Z2N.id (z - 1)) at 2 by lia. now rewrite !tree_natural, unary_succ.
Qed.

Lemma tree_binary ds : tree (binary ds) = Classic.binary ds.
Proof.
  induction ds as [|d ds IH]; [reflexivity|].
  change (Classic.binary (d :: ds)) with (Classic.Object (class_digit d) [Classic.binary ds]).
  rewrite <- IH. change (binary (d :: ds)) with (Object (class_digit d) [binary ds]).
  now destruct d, (binary ds).
Qed.

Lemma tree_digits v : digits_of (tree v) = digits v.
Proof.
  induction v as [[|n|n]|[|] _|c vs IH] using value_induction; try reflexivity.
  - cbn [tree]. now rewrite unary_unfold.
  - cbn [tree]. destruct (numeral c vs) eqn:is_numeral.
    + now destruct (numeral_cases is_numeral) as [(-> & -> & _)|(-> & -> & _)].
    + destruct IH as [|w ? first [|]]; [|cbn [map digits_of digits]|reflexivity].
      * now destruct c.
      * rewrite first. unfold digit_of. destruct (Pos.eqb_spec c class_0) as [->|_]; [reflexivity|].
        now destruct (Pos.eqb c class_1).
Qed.

Lemma digits_none v : digits v = Some [] -> v = Int 0.
Proof.
  destruct v as [[| |]| |c [|w [|]]]; try easy. cbn. destruct (orb _ _), (digits w); easy.
Qed.

Lemma tree_truth v : truth_of (tree v) = truth v.
Proof.
  destruct v as [[|n|n]|[|]|c vs]; try reflexivity.
  - cbn [tree Z.to_N]. rewrite unary_unfold. unfold truth_of. cbn -[unary]. rewrite unary_unfold.
    now destruct n.
  - unfold truth_of, truth. rewrite tree_digits. cbn [tree]. destruct (numeral c vs) eqn:is_numeral.
    + now destruct (numeral_cases is_numeral) as [(-> & -> & _)|(-> & -> & _)].
    + cbn [class_of fields_of]. destruct (Pos.eqb_spec c class_S) as [->|_].
      * destruct vs as [|w others]; [reflexivity|]. cbn [map]. rewrite tree_digits.
        destruct others; destruct (digits w) as [[|]|] eqn:spelt; try reflexivity.
        now rewrite (digits_none _ spelt) in is_numeral.
      * destruct (digits _) as [ds|]; [|reflexivity]. now destruct (binary_value ds) as [|[| |]].
Qed.

Lemma tree_sum u v w : sum u v = Some w -> adds (tree u) (tree v) (tree w).
Proof.
  assert (in_binary : match digits u, digits v with
                      | Some ds, Some es => Some (binary (add_digits ds es false))
                      | _, _ => None
                      end = Some w -> adds (tree u) (tree v) (tree w)).
  { rewrite <- !tree_digits.
    destruct (digits_of (tree u)) eqn:first, (digits_of (tree v)) eqn:second; try discriminate.
    intros [= <-]. rewrite (digits_of_sound first), (digits_of_sound second), tree_binary.
    constructor. }
  destruct u as [a| |], v as [b| |]; try exact in_binary. cbn [sum].
  destruct (Z.leb_spec 0 a), (Z.leb_spec 0 b); try discriminate. intros [= <-].
  rewrite <- (Z2N.id a), <- (Z2N.id b), <- N2Z.inj_add, !tree_natural by assumption. constructor.
Qed.

Definition mirrors (m : memory) (s : Classic.store) : Prop := forall x, tree (get m x) = s x.

Lemma mirrors_set m s x v : mirrors m s -> mirrors (set m x v) (update s x (tree v)).
Proof. intros same y. unfold update. rewrite get_set. now destruct (Pos.eqb y x). Qed.

Lemma mirrors_set_all xs :
  forall m s vs, mirrors m s -> mirrors (set_all m xs vs) (update_all s xs (map tree vs)).
Proof.
  induction xs as [|x xs IH]; intros m s vs same; [exact same|].
  destruct vs as [|v vs]; [apply (IH _ _ []), (mirrors_set _ _ _ (Int 0)) | apply IH, mirrors_set];
    exact same.
Qed.

Lemma mirrors_empty : mirrors (PositiveMap.empty _) blank.
Proof. intros x. now rewrite get_empty. Qed.

Lemma tree_value {m s} e : mirrors m s -> tree (value_in m e) = evaluate s e.
Proof.
  intros same.
  induction e as [x|n|c es IH] using expr_induction; [apply same | apply tree_natural|].
  cbn [value_in evaluate]. rewrite tree_build, map_map. f_equal. now apply map_ext_Forall.
Qed.

Lemma tree_values {m s} es : mirrors m s -> map tree (map (value_in m) es) = map (evaluate s) es.
Proof. intros same. rewrite map_map. apply map_ext. intros e. now apply tree_value. Qed.

Lemma mirrors_start p input : in_fragment p ->
  mirrors (variables (running (start p input))) (Classic.start (lower p) (fun x => tree (input x))).
Proof.
  intros [= _ same _] x. unfold Classic.start. cbn. rewrite get_set_all, same, get_empty.
  now destruct (existsb _ _).
Qed.
