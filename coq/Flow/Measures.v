(** * The numbers that can be measured of a value *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Inductive measure :=
| Val                                    (* of an integer itself, and of all else the size *)
| Size
| Len                                    (* of an array *)
| Largest (m : measure)                  (* among the items of an array *)
| Nodes (c : class)                      (* how many of that class have attributes *)
| Widest (c : class) (i : nat)           (* the largest attribute [i] of a node of that class *)
| Spine (c : class) (i : nat)            (* how many nodes of that class follow each other through attribute [i] *)
| Unary                                  (* the size of an integer, and 0 of all else *)
| Digits                                 (* the size of a binary numeral, and 0 of all else *)
| Share (deep : bool) (c : class) (i : nat).  (* the sizes of attribute [i] of the outermost nodes of that class, added up *)

Definition weigh (v : value) : Z := Z.of_N (size v).
Definition added (f : value -> Z) : list value -> Z := fold_right (fun v z => f v + z) 0.
Definition most (f : value -> Z) (least : Z) : list value -> Z := fold_right (fun v z => Z.max (f v) z) least.

Definition own_node (c d : class) {A} (vs : list A) : Z := if vs then 0 else Z.b2z (Pos.eqb d c).

Fixpoint nodes (c : class) (v : value) : Z :=
  match v with Object d vs => own_node c d vs + added (nodes c) vs | _ => 0 end.

Fixpoint widest (c : class) (i : nat) (v : value) : Z :=
  match v with
  | Object d vs => most (widest c i) (if Pos.eqb d c then weigh (nth i vs (Int 0)) else 0) vs
  | _ => 0
  end.

Fixpoint spine (c : class) (i : nat) (v : value) : Z :=
  match v with
  | Object d vs => if Pos.eqb d c then own_node c d vs + nth i (map (spine c i) vs) 0 else 0
  | _ => 0
  end.

(** If [deep], the nodes inside the other attributes of such a node count as well. *)
Fixpoint share (deep : bool) (c : class) (i : nat) (v : value) : Z :=
  match v with
  | Int _ => 0
  | Array vs => added (share deep c i) vs
  | Object d vs =>
      let inside := added (share deep c i) vs in
      if Pos.eqb d c then weigh (nth i vs (Int 0)) + (if deep then inside - nth i (map (share deep c i) vs) 0 else 0) else inside
  end.

Definition unary (v : value) : Z := match v with Int z => Z.abs z | _ => 0 end.
Definition digit_count (v : value) : Z := if digits v then weigh v else 0.

Fixpoint gauge (m : measure) (v : value) : Z :=
  match m, v with
  | Val, Int z => z
  | (Val | Size), _ => weigh v
  | Len, Array vs => count vs
  | Len, _ => 0
  | Largest m, Array vs => most (gauge m) 0 vs
  | Largest m, _ => Z.max 0 (gauge m v)
  | Nodes c, _ => nodes c v
  | Widest c i, _ => widest c i v
  | Spine c i, _ => spine c i v
  | Unary, _ => unary v
  | Digits, _ => digit_count v
  | Share deep c i, _ => share deep c i v
  end.

(** A measure of the items from index [k] on. *)
Definition suffix (m : measure) (v : value) (k : Z) : Z :=
  match v with Array vs => gauge m (Array (skipn (Z.to_nat k) vs)) | _ => 0 end.

(** ** Sizes *)

Lemma weigh_natural v : 0 <= weigh v.
Proof. unfold weigh. lia. Qed.

Lemma weigh_integer z : weigh (Int z) = Z.abs z.
Proof. unfold weigh. cbn. lia. Qed.

Lemma count_cons v vs : count (v :: vs) = 1 + count vs.
Proof. unfold count. cbn [length]. lia. Qed.

Lemma count_natural vs : 0 <= count vs.
Proof. unfold count. lia. Qed.

Lemma weigh_array vs : weigh (Array vs) = count vs + added weigh vs.
Proof.
  induction vs as [|v vs IH]; [reflexivity|]. rewrite count_cons. unfold weigh, added in *.
  cbn [size fold_right] in *. lia.
Qed.

Lemma weigh_object c vs : weigh (Object c vs) = (if vs then 0 else 1) + added weigh vs.
Proof.
  destruct vs as [|v vs]; [reflexivity|]. unfold weigh, added. cbn [size fold_right].
  induction vs; cbn [fold_right]; lia.
Qed.

Lemma added_cons f v vs : added f (v :: vs) = f v + added f vs.
Proof. reflexivity. Qed.

Lemma added_app f us vs : added f (us ++ vs) = added f us + added f vs.
Proof. induction us; cbn [app]; rewrite ?added_cons; [reflexivity | lia]. Qed.

Lemma added_within f g vs : Forall (fun v => 0 <= f v <= g v) vs -> 0 <= added f vs <= added g vs.
Proof. intros each. induction each; rewrite ?added_cons; [easy | lia]. Qed.

Lemma added_natural vs : 0 <= added weigh vs.
Proof. induction vs as [|v vs IH]; [easy|]. rewrite added_cons. pose proof (weigh_natural v). lia. Qed.

Lemma member_within v vs : In v vs -> weigh v <= added weigh vs.
Proof.
  intros (before & after & ->)%in_split. rewrite added_app, added_cons.
  pose proof (added_natural before). pose proof (added_natural after). lia.
Qed.

Lemma nth_within i vs : weigh (nth i vs (Int 0)) <= added weigh vs.
Proof. destruct (nth_in_or_default i vs (Int 0)) as [member| ->]; [now apply member_within | apply added_natural]. Qed.

(** ** Maxima *)

Lemma most_least f least vs : least <= most f least vs.
Proof. unfold most. induction vs; cbn [fold_right]; lia. Qed.

Lemma most_above f least v vs : In v vs -> f v <= most f least vs.
Proof. unfold most. induction vs as [|w vs IH]; [easy|]. cbn [fold_right]. intros [->|later%IH]; lia. Qed.

Lemma most_reached f least vs : most f least vs = least \/ exists v, In v vs /\ most f least vs = f v.
Proof.
  unfold most. induction vs as [|w vs IH]; [now left|]. cbn [fold_right In].
  destruct (Z.max_spec (f w) (fold_right (fun v z => Z.max (f v) z) least vs)) as [[_ ->]|[_ ->]]; [|eauto].
  destruct IH as [same|(v & member & same)]; eauto.
Qed.

Lemma most_below f least vs top : least <= top -> (forall v, In v vs -> f v <= top) -> most f least vs <= top.
Proof. intros low each. destruct (most_reached f least vs) as [->|(v & member & ->)]; auto. Qed.

Lemma added_most vs : added weigh vs <= count vs * most weigh 0 vs.
Proof.
  induction vs as [|v vs IH]; [easy|]. rewrite added_cons, count_cons. pose proof (count_natural vs).
  unfold most in *. cbn [fold_right]. nia.
Qed.

(** ** Every measure is within the size *)

Lemma nodes_within c v : 0 <= nodes c v <= weigh v.
Proof.
  induction v as [z|vs _|d vs IH] using value_induction; [split; [easy | apply weigh_natural]..|].
  rewrite weigh_object. cbn [nodes]. apply added_within in IH. unfold own_node.
  destruct vs, (Pos.eqb d c); cbn [Z.b2z]; lia.
Qed.

Lemma widest_within c i v : 0 <= widest c i v <= weigh v.
Proof.
  induction v as [z|vs _|d vs IH] using value_induction; [split; [easy | apply weigh_natural]..|].
  cbn [widest]. pose proof (nth_within i vs). pose proof (weigh_natural (nth i vs (Int 0))). split.
  - etransitivity; [|apply most_least]. now destruct (Pos.eqb d c).
  - transitivity (added weigh vs); [|rewrite weigh_object; destruct vs; lia].
    apply most_below; [destruct (Pos.eqb d c); lia|]. rewrite Forall_forall in IH.
    intros v member. pose proof (IH v member). pose proof (member_within v vs member). lia.
Qed.

Lemma spine_within c i v : 0 <= spine c i v <= weigh v.
Proof.
  induction v as [z|vs _|d vs IH] using value_induction; [split; [easy | apply weigh_natural]..|].
  cbn [spine]. rewrite (map_nth (spine c i) vs (Int 0) i : nth i _ 0 = _), weigh_object.
  assert (next : 0 <= spine c i (nth i vs (Int 0)) <= weigh (nth i vs (Int 0))).
  { rewrite Forall_forall in IH. destruct (nth_in_or_default i vs (Int 0)) as [member| ->]; [now apply IH | easy]. }
  pose proof (nth_within i vs). unfold own_node. destruct vs, (Pos.eqb d c); cbn [Z.b2z]; lia.
Qed.

Lemma others_within f vs : Forall (fun v => 0 <= f v <= weigh v) vs ->
  forall i, 0 <= added f vs - nth i (map f vs) 0 <= added weigh vs - weigh (nth i vs (Int 0)).
Proof.
  intros each. induction each as [|v vs first others%added_within IH]; intros [|i]; [easy.. | |];
    rewrite !added_cons; cbn [map nth]; [|specialize (IH i)]; lia.
Qed.

Lemma share_within deep c i v : 0 <= share deep c i v <= weigh v.
Proof.
  induction v as [z|vs IH|d vs IH] using value_induction; cbn [share].
  - split; [easy | apply weigh_natural].
  - rewrite weigh_array. apply added_within in IH. pose proof (count_natural vs). lia.
  - rewrite weigh_object. pose proof (others_within _ _ IH i). apply added_within in IH.
    pose proof (weigh_natural (nth i vs (Int 0))). destruct (Pos.eqb d c), deep, vs; lia.
Qed.

Lemma unary_within v : 0 <= unary v <= weigh v.
Proof. pose proof (weigh_natural v). destruct v; cbn [unary]; rewrite ?weigh_integer; lia. Qed.

Lemma digits_within v : 0 <= digit_count v <= weigh v.
Proof. pose proof (weigh_natural v). unfold digit_count. destruct (digits v); lia. Qed.

Lemma gauge_within m : forall v, gauge m v <= weigh v.
Proof.
  induction m as [| | |m IH|c|c i|c i| | |deep c i]; intros v; pose proof (weigh_natural v).
  - destruct v; cbn [gauge]; rewrite ?weigh_integer; lia.
  - reflexivity.
  - destruct v as [|vs|]; try easy. cbn [gauge]. rewrite weigh_array. pose proof (added_natural vs). lia.
  - pose proof (IH v). destruct v as [|vs|]; cbn [gauge]; try lia. apply most_below; [easy|].
    intros v member%member_within. rewrite weigh_array. pose proof (IH v). pose proof (count_natural vs). lia.
  - apply nodes_within.
  - apply widest_within.
  - apply spine_within.
  - apply unary_within.
  - apply digits_within.
  - apply share_within.
Qed.

Lemma gauge_natural m v : m <> Val -> 0 <= gauge m v.
Proof.
  destruct m; intros signed;
    [easy | apply weigh_natural | | | apply nodes_within | apply widest_within | apply spine_within
    | apply unary_within | apply digits_within | apply share_within].
  - destruct v; try easy. apply count_natural.
  - destruct v; cbn [gauge]; try lia. apply most_least.
Qed.

Lemma size_of_val v : weigh v = Z.abs (gauge Val v).
Proof. pose proof (weigh_natural v). destruct v; cbn [gauge]; rewrite ?weigh_integer; lia. Qed.

Lemma size_spread v :
  weigh v <= gauge (Largest Size) v \/ weigh v <= gauge Len v + gauge Len v * gauge (Largest Size) v.
Proof.
  destruct v as [z|vs|c vs]; cbn [gauge]; try lia. right. rewrite weigh_array.
  apply Z.add_le_mono_l, added_most.
Qed.

(** ** Objects *)

Lemma weigh_build c vs : weigh (build c vs) = (if vs then 0 else 1) + added weigh vs.
Proof. rewrite <- (weigh_object c). unfold weigh. now rewrite size_build. Qed.

Lemma val_build c vs : gauge Val (build c vs) = weigh (build c vs).
Proof.
  unfold build. destruct (numeral c vs) as [z|] eqn:is_numeral; [|reflexivity].
  rewrite weigh_integer. cbn [gauge]. apply numeral_cases in is_numeral. lia.
Qed.

Lemma nodes_build c d vs : c <> class_S -> nodes c (build d vs) = own_node c d vs + added (nodes c) vs.
Proof.
  intros other. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity].
  destruct (numeral_cases is_numeral) as [(_ & -> & _)|(-> & -> & _)]; [reflexivity|].
  unfold own_node. destruct (Pos.eqb_spec class_S c); [congruence | reflexivity].
Qed.

Lemma widest_build c i d vs : c <> class_S -> widest c i (build d vs) = widest c i (Object d vs).
Proof.
  intros other. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity]. cbn [widest].
  destruct (numeral_cases is_numeral) as [(_ & -> & _)|(-> & -> & _)].
  - now destruct (Pos.eqb d c), i.
  - destruct (Pos.eqb_spec class_S c); [congruence | reflexivity].
Qed.

Lemma spine_build c i d vs : c <> class_S -> spine c i (build d vs) = spine c i (Object d vs).
Proof.
  intros other. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity]. cbn [spine].
  destruct (numeral_cases is_numeral) as [(_ & -> & _)|(-> & -> & _)].
  - now destruct (Pos.eqb d c), i.
  - destruct (Pos.eqb_spec class_S c); [congruence | reflexivity].
Qed.

Lemma share_build deep c i d vs : (class_1 < c)%positive -> share deep c i (build d vs) = share deep c i (Object d vs).
Proof.
  intros declared. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity]. cbn [share].
  destruct (Pos.eqb_spec d c) as [<-|_]; destruct (numeral_cases is_numeral) as [(-> & -> & _)|(-> & -> & _)]; easy.
Qed.

(** ** Numerals *)

Lemma sum_cases u v w : sum u v = Some w ->
  (exists a b, u = Int a /\ v = Int b /\ 0 <= a /\ 0 <= b /\ w = Int (a + b))
  \/ exists ds es, digits u = Some ds /\ digits v = Some es /\ w = binary (add_digits ds es false).
Proof.
  set (kinds := _ \/ _).
  assert (in_binary : match digits u, digits v with Some ds, Some es => Some (binary (add_digits ds es false)) | _, _ => None end = Some w -> kinds).
  { unfold kinds. destruct (digits u) as [ds|], (digits v) as [es|]; try discriminate. intros [= <-]. right. now exists ds, es. }
  destruct u as [a| |], v as [b| |]; try exact in_binary. cbn [sum].
  destruct (Z.leb_spec 0 a), (Z.leb_spec 0 b); try discriminate. intros [= <-]. left. now exists a, b.
Qed.

Lemma share_of_sum deep c i u v w : (class_1 < c)%positive -> sum u v = Some w -> share deep c i w = 0.
Proof.
  intros declared. assert (none : forall ds, share deep c i (binary ds) = 0).
  { induction ds as [|d ds IH]; [reflexivity|]. change (binary (d :: ds)) with (Object (class_digit d) [binary ds]).
    cbn [share]. destruct (Pos.eqb_spec (class_digit d) c) as [<-|_]; [now destruct d | now rewrite added_cons, IH]. }
  intros [(a & b & _ & _ & _ & _ & ->)|(ds & es & _ & _ & ->)]%sum_cases; [reflexivity | apply none].
Qed.

Lemma weigh_digits v : forall ds, digits v = Some ds -> weigh v = Z.of_nat (length ds).
Proof.
  induction v as [[| |]| |c vs IH] using value_induction; try discriminate; [now intros ds [= <-]|].
  destruct IH as [|w ? first [|]]; try discriminate. cbn [digits]. destruct (orb _ _); [|discriminate].
  destruct (digits w) as [rest|]; [intros ds [= <-] | discriminate].
  rewrite weigh_object, added_cons, (first rest eq_refl). cbn [length added fold_right]. lia.
Qed.

Lemma digits_binary ds : digits (binary ds) = Some ds.
Proof.
  induction ds as [|d ds IH]; [reflexivity|]. change (binary (d :: ds)) with (Object (class_digit d) [binary ds]).
  cbn [digits]. rewrite IH. now destruct d.
Qed.

Lemma integer_digits z : digit_count (Int z) = 0.
Proof. now destruct z. Qed.

Lemma binary_measured {v ds} : digits v = Some ds -> unary v = 0 /\ digit_count v = weigh v /\ weigh v = Z.of_nat (length ds).
Proof. intros spelt. unfold digit_count. rewrite spelt, (weigh_digits _ _ spelt). now destruct v as [[| |]| |]. Qed.

(** [add] takes two numerals of one kind. Unary ones add up, and binary ones gain one digit at most. *)
Lemma sum_measured u v w : sum u v = Some w ->
  weigh u = unary u + digit_count u /\ weigh v = unary v + digit_count v /\ weigh w = unary w + digit_count w /\
  unary w = unary u + unary v /\
  Z.max (digit_count u) (digit_count v) <= digit_count w <= Z.max (digit_count u) (digit_count v) + 1 /\
  digit_count w <= digit_count u + digit_count v.
Proof.
  intros kinds%sum_cases.
  destruct kinds as [(a & b & -> & -> & first & second & ->)|(ds & es & first%binary_measured & second%binary_measured & ->)].
  - rewrite !integer_digits, !weigh_integer. cbn [unary]. lia.
  - pose proof (binary_measured (digits_binary (add_digits ds es false))). pose proof (digits_added ds es). cbv zeta in *. lia.
Qed.

Lemma truth_measured v b : truth v = Some b -> unary v <= Z.b2z b <= weigh v /\ weigh v = unary v + digit_count v.
Proof.
  destruct v as [z|vs|c vs]; [|discriminate|].
  - rewrite weigh_integer, integer_digits. cbn [truth unary].
    destruct (Z.eqb_spec z 1), (Z.eqb_spec z 0); try discriminate; intros [= <-]; cbn [Z.b2z]; lia.
  - unfold truth, digit_count. destruct (digits _) eqn:spelt; [intros _ | discriminate]. destruct vs; [discriminate|].
    rewrite weigh_object. pose proof (added_natural (v :: vs)). destruct b; cbn [unary Z.b2z]; lia.
Qed.

Lemma unary_build c vs : unary (build c vs) <= if Pos.eqb c class_S then added unary vs + 1 else 0.
Proof.
  assert (natural : 0 <= added unary vs) by (apply (added_within unary weigh), Forall_forall; intros; apply unary_within).
  unfold build. destruct (numeral c vs) as [z|] eqn:is_numeral; [|destruct (Pos.eqb c class_S); cbn [unary]; lia].
  destruct (numeral_cases is_numeral) as [(-> & -> & ->)|(-> & -> & positive)]; cbn; lia.
Qed.

Lemma digits_build c vs :
  digit_count (build c vs) <= if orb (Pos.eqb c class_0) (Pos.eqb c class_1) then added digit_count vs + 1 else 0.
Proof.
  assert (natural : 0 <= added digit_count vs) by (apply (added_within digit_count weigh), Forall_forall; intros; apply digits_within).
  unfold build. destruct (numeral c vs); [rewrite integer_digits; destruct (orb _ _); lia|].
  unfold digit_count at 1. rewrite weigh_object. cbn [digits]. destruct vs as [|w [|]], (orb _ _); try lia.
  rewrite !added_cons in *. unfold digit_count in *. destruct (digits w); cbn [option_map added fold_right] in *; lia.
Qed.

(** ** Arrays *)

Lemma count_app us vs : count (us ++ vs) = count us + count vs.
Proof. induction us; cbn [app]; rewrite ?count_cons; [reflexivity | lia]. Qed.

Lemma weigh_app us vs : weigh (Array (us ++ vs)) = weigh (Array us) + weigh (Array vs).
Proof. rewrite !weigh_array, count_app, added_app. lia. Qed.

Lemma array_natural m vs : 0 <= gauge m (Array vs).
Proof. destruct m; [apply weigh_natural | now apply gauge_natural..]. Qed.

Lemma tail_within m v vs : gauge m (Array vs) <= gauge m (Array (v :: vs)).
Proof.
  pose proof (weigh_natural v). destruct m; try easy; cbn [gauge share]; rewrite ?weigh_array, ?count_cons, ?added_cons; try lia.
  - apply Z.le_max_r.
  - pose proof (share_within deep c i v). lia.
Qed.

Lemma skipped_within m k : forall vs, gauge m (Array (skipn k vs)) <= gauge m (Array vs).
Proof. induction k as [|k IH]; intros [|v vs]; try easy. etransitivity; [apply IH | apply tail_within]. Qed.

(** The value of an array is its size. *)
Definition unsigned (m : measure) : measure := match m with Val => Size | _ => m end.

Lemma suffix_within m v k : 0 <= suffix m v k <= gauge (unsigned m) v.
Proof.
  assert (natural : 0 <= gauge (unsigned m) v) by (apply gauge_natural; now destruct m).
  destruct v as [|vs|]; try easy. split; [apply array_natural|].
  replace (gauge (unsigned m) (Array vs)) with (gauge m (Array vs)) by now destruct m. apply skipped_within.
Qed.

Lemma suffix_further m v j k : j <= k -> suffix m v k <= suffix m v j.
Proof.
  intros later. destruct v as [|vs|]; try easy. cbn [suffix].
  replace (Z.to_nat k) with (Z.to_nat j + (Z.to_nat k - Z.to_nat j))%nat by lia.
  generalize (Z.to_nat j), (Z.to_nat k - Z.to_nat j)%nat. intros a b. revert vs.
  induction a as [|a IH]; intros vs; [apply skipped_within | destruct vs; [easy | apply IH]].
Qed.

(** An array around the item at an index. *)
Lemma around vs i : 0 <= i < count vs ->
  let k := Z.to_nat i in skipn k vs = nth k vs (Int 0) :: skipn (S k) vs.
Proof.
  intros inside k. assert (small : (k < length vs)%nat) by (unfold count in inside; lia). clearbody k. clear inside.
  revert vs small. induction k as [|k IH]; intros [|v vs] small; try easy. apply IH. cbn in small. lia.
Qed.

Lemma sliced_rest (vs : list value) i j : 0 <= i <= j ->
  skipn (Z.to_nat i) vs = skipn (Z.to_nat i) (firstn (Z.to_nat j) vs) ++ skipn (Z.to_nat j) vs.
Proof.
  intros order. assert (low : (Z.to_nat i <= Z.to_nat j)%nat) by lia. revert low vs. generalize (Z.to_nat i), (Z.to_nat j).
  intros a. induction a as [|a IH]; intros b low vs; [symmetry; apply firstn_skipn|].
  destruct b as [|b]; [lia|]. destruct vs as [|v vs]; [reflexivity | apply (IH b); lia].
Qed.

Lemma suffix_item vs i : 0 <= i < count vs ->
  suffix Size (Array vs) i = 1 + weigh (nth (Z.to_nat i) vs (Int 0)) + suffix Size (Array vs) (i + 1).
Proof.
  intros inside. cbn [suffix gauge]. rewrite (around vs i inside). replace (Z.to_nat (i + 1)) with (S (Z.to_nat i)) by lia.
  rewrite !weigh_array, count_cons, added_cons. lia.
Qed.

Lemma suffix_long vs i : 0 <= i -> count vs <= i + suffix Size (Array vs) i.
Proof.
  intros natural. cbn [suffix gauge]. rewrite weigh_array. pose proof (added_natural (skipn (Z.to_nat i) vs)).
  unfold count. rewrite skipped_length. lia.
Qed.

Lemma suffix_slice vs i j : 0 <= i <= j ->
  suffix Size (Array vs) i = weigh (Array (skipn (Z.to_nat i) (firstn (Z.to_nat j) vs))) + suffix Size (Array vs) j.
Proof. intros order. cbn [suffix gauge]. now rewrite <- weigh_app, <- sliced_rest. Qed.
