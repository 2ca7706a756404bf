(** * Facts about values and memories *)

From Coq Require Import List NArith BinInt Lia PeanoNat FMapPositive.
From OO Require Import Semantics.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Lemma value_induction (P : value -> Prop) :
  (forall z, P (Int z)) -> (forall vs, Forall P vs -> P (Array vs)) ->
  (forall c vs, Forall P vs -> P (Object c vs)) -> forall v, P v.
Proof.
  intros integer array object. fix go 1.
  intros [z|vs|c vs]; [apply integer | apply array | apply object];
    (induction vs as [|v vs IH]; constructor; [apply go | exact IH]).
Qed.

Lemma numeral_cases {c vs z} :
  numeral c vs = Some z ->
  c = class_Eps /\ vs = [] /\ z = 0 \/ c = class_S /\ vs = [Int (z - 1)] /\ 0 < z.
Proof.
  destruct vs as [|[y| |] [|]]; try discriminate; cbn [numeral].
  - destruct (Pos.eqb_spec c class_Eps); [intros [= <-]; auto | discriminate].
  - destruct (Pos.eqb_spec c class_S), (Z.leb_spec 0 y); try discriminate. intros [= <-].
    right. rewrite Z.add_simpl_r. repeat split; [assumption | lia].
Qed.

Lemma parts_build c vs : parts (build c vs) = Some (c, vs).
Proof.
  unfold build.
  destruct (numeral c vs) as [z|] eqn:is_numeral; cbn [parts]; [|now rewrite is_numeral].
  destruct (numeral_cases is_numeral) as [(-> & -> & ->)|(-> & -> & positive)]; [reflexivity|].
  now destruct z.
Qed.

Lemma build_parts {v c vs} : parts v = Some (c, vs) -> v = build c vs.
Proof.
  destruct v as [z|items|d ws]; cbn [parts]; [|discriminate|].
  - destruct (Z.eqb_spec z 0) as [->|_]; [now intros [= <- <-]|].
    destruct (Z.ltb_spec 0 z); [intros [= <- <-] | discriminate]. unfold build. cbn [numeral].
    destruct (Z.leb_spec 0 (z - 1)); [cbn; f_equal|]; lia.
  - destruct (numeral d ws) eqn:is_numeral; [discriminate|]. intros [= <- <-].
    unfold build. now rewrite is_numeral.
Qed.

Lemma size_build c vs : size (build c vs) = size (Object c vs).
Proof.
  unfold build. destruct (numeral c vs) as [z|] eqn:is_numeral; [|reflexivity].
  destruct (numeral_cases is_numeral) as [(_ & -> & ->)|(_ & -> & positive)]; cbn [size fold_right];
    lia.
Qed.

Lemma get_set m x v y : get (set m x v) y = if Pos.eqb y x then v else get m y.
Proof.
  unfold get, set. destruct (Pos.eqb_spec y x) as [->|other].
  - now rewrite PositiveMap.gss.
  - now rewrite PositiveMap.gso.
Qed.

Lemma get_empty x : get (PositiveMap.empty _) x = Int 0.
Proof. unfold get. now rewrite PositiveMap.gempty. Qed.

Lemma get_set_all (f : store) x xs : forall m,
  get (set_all m xs (map f xs)) x = if existsb (Pos.eqb x) xs then f x else get m x.
Proof.
  induction xs as [|y xs IH]; intros m; [reflexivity|]. cbn [set_all map hd tl existsb].
  rewrite IH, get_set.
  destruct (Pos.eqb_spec x y) as [->|_]; [now destruct (existsb (Pos.eqb y) xs) | reflexivity].
Qed.

(** The operands that a step takes are those that were pushed last. *)
Lemma taken {A} (pushed below : list A) n :
  n = length pushed -> rev (firstn n (rev pushed ++ below)) = pushed
    /\ skipn n (rev pushed ++ below) = below.
Proof.
  intros ->. assert (same : length pushed = length (rev pushed)).
  { induction pushed as [|v vs IH]; [reflexivity|]. cbn. now rewrite last_length, IH. }
  rewrite same, firstn_app, skipn_app, firstn_all, skipn_all, Nat.sub_diag. cbn.
  now rewrite app_nil_r, rev_involutive.
Qed.

(** The standard library has the next three, but under no name that all of its versions accept. *)
Lemma taken_length {A} n : forall xs : list A, length (firstn n xs) = Nat.min n (length xs).
Proof. induction n as [|n IH]; intros [|x xs]; cbn; auto. Qed.

Lemma range_length n : forall first, length (seq first n) = n.
Proof. induction n as [|n IH]; intros first; cbn; auto. Qed.

Lemma mapped_length {A B} (f : A -> B) xs : length (map f xs) = length xs.
Proof. induction xs as [|x xs IH]; cbn; congruence. Qed.

Lemma carry_added ds : forall carry,
  (length ds <= length (add_carry ds carry) <= length ds + Nat.b2n carry)%nat.
Proof.
  induction ds as [|d ds IH]; intros carry; [destruct carry; cbn; lia|].
  specialize (IH (andb d carry)). destruct d, carry; cbn in *; lia.
Qed.

Lemma digits_added ds es :
  let n := length (add_digits ds es false) in
  (Nat.max (length ds) (length es) <= n <= S (Nat.max (length ds) (length es))
   /\ n <= length ds + length es)%nat.
Proof.
  assert (carried :
          forall ds es carry, (Nat.max (length ds) (length es) <= length (add_digits ds es carry)
                                          <= S (Nat.max (length ds) (length es)))%nat).
  { clear. induction ds as [|d ds IH]; intros [|e es] carry; cbn [add_digits].
    - destruct carry; cbn; lia.
    - pose proof (carry_added (e :: es) carry). destruct carry; cbn in *; lia.
    - pose proof (carry_added (d :: ds) carry). destruct carry; cbn in *; lia.
    - specialize (IH es (if xorb d e then carry else d)). cbn [length]. lia. }
  specialize (carried ds es false). pose proof (carry_added ds false).
  pose proof (carry_added es false). destruct ds, es; cbn [add_digits length Nat.b2n] in *; lia.
Qed.
