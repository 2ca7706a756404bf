(** * The numbers that can be measured of a value

    Here is what each measure is, and that it is within the size. How the operations change it
    is a rule in a file of its own, which a certificate holds only if a proof cites it. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Inductive measure :=
| Val                                    (* of an integer itself, and of all else the size *)
| Size                                   (* as in [Semantics] *)
| Len                                    (* of an array *)
| Largest (m : measure)                  (* among the items of an array *)
| Nodes (c : class)                      (* how many of that class have attributes *)
| Widest (c : class) (i : nat)           (* the largest attribute [i] of a node of that class *)
| Spine (c : class) (i : nat)            (* how many of those follow each other through [i] *)
| Unary                                  (* the size of an integer, and 0 of all else *)
| Digits                                 (* the size of a binary numeral, and 0 of all else *)
| Share (deep : bool) (c : class) (i : nat)   (* the sum of that attribute in the outermost ones *)
| Total                                  (* the items and the objects with attributes within it *)
| Each (m : measure)                     (* as [Largest], but 0 of what is no array *)
| Field (c : class) (i : nat) (m : measure)   (* of attribute [i], if it is of that class *)
| Marked (z : Z)                         (* how many items of an array have this value *)
| Debt (k : N)                           (* how far the integers within it are below [-k] *)
| Cells.                                 (* the lengths of the items of an array, added up *)

Definition weigh (v : value) : Z := Z.of_N (size v).
Definition added (f : value -> Z) : list value -> Z := fold_right (fun v z => f v + z) 0.
Definition most (f : value -> Z) (least : Z) : list value -> Z :=
  fold_right (fun v z => Z.max (f v) z) least.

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
      if Pos.eqb d c
      then weigh (nth i vs (Int 0)) + (if deep then inside - nth i (map (share deep c i) vs) 0
        else 0) else inside
  end.

Fixpoint all_nodes (v : value) : Z :=
  match v with
  | Int _ => 0
  | Array vs => count vs + added all_nodes vs
  | Object _ vs => (if vs then 0 else 1) + added all_nodes vs
  end.

Fixpoint debt (k : N) (v : value) : Z :=
  match v with
  | Int z => Z.max 0 (- Z.of_N k - z)
  | Array vs | Object _ vs => added (debt k) vs
  end.

Definition extent_of (v : value) : Z := match v with Array vs => count vs | _ => 0 end.

Definition unary (v : value) : Z := match v with Int z => Z.abs z | _ => 0 end.
Definition digit_count (v : value) : Z := if digits v then weigh v else 0.

Definition mark (z : Z) (v : value) : Z := Z.b2z (match v with Int x => x | _ => weigh v end =? z).

Fixpoint eval_measure (m : measure) (v : value) : Z :=
  match m, v with
  | Val, Int z => z
  | (Val | Size), _ => weigh v
  | Len, Array vs => count vs
  | Len, _ => 0
  | Largest m, Array vs => most (eval_measure m) 0 vs
  | Largest m, _ => Z.max 0 (eval_measure m v)
  | Nodes c, _ => nodes c v
  | Widest c i, _ => widest c i v
  | Spine c i, _ => spine c i v
  | Unary, _ => unary v
  | Digits, _ => digit_count v
  | Share deep c i, _ => share deep c i v
  | Total, _ => all_nodes v
  | Each m, Array vs => most (eval_measure m) 0 vs
  | Field c i m, Object d vs =>
      if Pos.eqb d c then Z.max 0 (eval_measure m (nth i vs (Int 0))) else 0
  | Marked z, Array vs => added (mark z) vs
  | Debt k, _ => debt k v
  | Cells, Array vs => added extent_of vs
  | (Each _ | Field _ _ _ | Marked _ | Cells), _ => 0
  end.

(** A measure of the items from index [k] on. *)
Definition suffix (m : measure) (v : value) (k : Z) : Z :=
  match v with Array vs => eval_measure m (Array (skipn (Z.to_nat k) vs)) | _ => 0 end.

(** Each natural number [n] within a value counts [1 + b + ... + b^(n-1)]. It is no [measure],
    since the size does not bound it. *)
Fixpoint powers (b : positive) (v : value) : Z :=
  match v with
  | Int z => Nat.iter (Z.to_nat z) (fun sum => Zpos b * sum + 1) 0
  | Array vs | Object _ vs => added (powers b) vs
  end.

Lemma powers_natural b v : 0 <= powers b v.
Proof.
  induction v as [z|vs each|c vs each] using value_induction; cbn [powers].
  - induction (Z.to_nat z); [easy|]. cbn [Nat.iter nat_rect]. unfold Nat.iter in *. lia.
  - induction each; [easy|]. unfold added in *. cbn [fold_right]. lia.
  - induction each; [easy|]. unfold added in *. cbn [fold_right]. lia.
Qed.

Lemma powers_next b z : 0 <= z -> powers b (Int (z + 1)) = Zpos b * powers b (Int z) + 1.
Proof.
  intros natural. cbn [powers]. now replace (Z.to_nat (z + 1)) with (S (Z.to_nat z)) by lia.
Qed.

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
Proof.
  induction vs as [|v vs IH]; [easy|]. rewrite added_cons. pose proof (weigh_natural v). lia.
Qed.

Lemma member_within v vs : In v vs -> weigh v <= added weigh vs.
Proof.
  intros (before & after & ->)%in_split. rewrite added_app, added_cons.
  pose proof (added_natural before). pose proof (added_natural after). lia.
Qed.

Lemma nth_within i vs : weigh (nth i vs (Int 0)) <= added weigh vs.
Proof.
  destruct (nth_in_or_default i vs (Int 0)) as [member| ->];
    [now apply member_within | apply added_natural].
Qed.

(** ** Maxima *)

Lemma most_least f least vs : least <= most f least vs.
Proof. unfold most. induction vs; cbn [fold_right]; lia. Qed.

Lemma most_above f least v vs : In v vs -> f v <= most f least vs.
Proof.
  unfold most. induction vs as [|w vs IH]; [easy|]. cbn [fold_right]. intros [->|later%IH]; lia.
Qed.

Lemma most_reached f least vs :
  most f least vs = least \/ exists v, In v vs /\ most f least vs = f v.
Proof.
  unfold most. induction vs as [|w vs IH]; [now left|]. cbn [fold_right In].
  destruct (Z.max_spec (f w) (fold_right (fun v z => Z.max (f v) z) least vs)) as [[_ ->]|[_ ->]];
    [|eauto].
  destruct IH as [same|(v & member & same)]; eauto.
Qed.

Lemma most_below f least vs top : least <= top -> (forall v, In v vs -> f v <= top) ->
  most f least vs <= top.
Proof. intros low each. destruct (most_reached f least vs) as [->|(v & member & ->)]; auto. Qed.

Lemma added_most vs : added weigh vs <= count vs * most weigh 0 vs.
Proof.
  induction vs as [|v vs IH]; [easy|]. rewrite added_cons, count_cons.
  pose proof (count_natural vs). unfold most in *. cbn [fold_right]. nia.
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
  { rewrite Forall_forall in IH.
    destruct (nth_in_or_default i vs (Int 0)) as [member| ->]; [now apply IH | easy]. }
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

Lemma all_nodes_within v : 0 <= all_nodes v <= weigh v.
Proof.
  induction v as [z|vs IH%added_within|c vs IH%added_within] using value_induction; cbn [all_nodes].
  - split; [easy | apply weigh_natural].
  - rewrite weigh_array. pose proof (count_natural vs). lia.
  - rewrite weigh_object. destruct vs; lia.
Qed.

Lemma debt_within k v : 0 <= debt k v <= weigh v.
Proof.
  induction v as [z|vs IH%added_within|c vs IH%added_within] using value_induction; cbn [debt].
  - rewrite weigh_integer. lia.
  - rewrite weigh_array. pose proof (count_natural vs). lia.
  - rewrite weigh_object. destruct vs; lia.
Qed.

Lemma extent_within v : 0 <= extent_of v <= all_nodes v.
Proof.
  pose proof (all_nodes_within v). destruct v as [|vs|]; try easy. cbn [extent_of all_nodes].
  pose proof (count_natural vs). enough (0 <= added all_nodes vs) by lia.
  apply (added_within _ weigh), Forall_forall. intros v _. apply all_nodes_within.
Qed.

Lemma cells_within v : 0 <= eval_measure Cells v <= all_nodes v.
Proof.
  pose proof (all_nodes_within v). destruct v as [|vs|]; try easy. cbn [eval_measure all_nodes].
  pose proof (count_natural vs). enough (0 <= added extent_of vs <= added all_nodes vs) by lia.
  apply added_within, Forall_forall. intros v _. apply extent_within.
Qed.

Lemma unary_within v : 0 <= unary v <= weigh v.
Proof. pose proof (weigh_natural v). destruct v; cbn [unary]; rewrite ?weigh_integer; lia. Qed.

Lemma digits_within v : 0 <= digit_count v <= weigh v.
Proof. pose proof (weigh_natural v). unfold digit_count. destruct (digits v); lia. Qed.

Lemma mark_within z v : 0 <= mark z v <= 1.
Proof. unfold mark. now destruct (_ =? z). Qed.

Lemma marks_within z vs : 0 <= added (mark z) vs <= count vs.
Proof.
  induction vs as [|v vs IH]; [easy|]. rewrite added_cons, count_cons.
  pose proof (mark_within z v). lia.
Qed.

Lemma measure_within m : forall v, eval_measure m v <= weigh v.
Proof.
  assert (items : forall m vs, (forall v, eval_measure m v <= weigh v) ->
                               most (eval_measure m) 0 vs <= weigh (Array vs)).
  { intros inner vs IH. apply most_below; [apply weigh_natural|]. intros v member%member_within.
    rewrite weigh_array. pose proof (IH v). pose proof (count_natural vs). lia. }
  induction m as [| | |m IH|c|c i|c i| | |deep c i| |m IH|c i m IH|z|k|]; intros v;
    pose proof (weigh_natural v).
  - destruct v; cbn [eval_measure]; rewrite ?weigh_integer; lia.
  - reflexivity.
  - destruct v as [|vs|]; try easy. cbn [eval_measure]. rewrite weigh_array.
    pose proof (added_natural vs). lia.
  - pose proof (IH v). destruct v as [|vs|]; cbn [eval_measure]; [lia | now apply items | lia].
  - apply nodes_within.
  - apply widest_within.
  - apply spine_within.
  - apply unary_within.
  - apply digits_within.
  - apply share_within.
  - apply all_nodes_within.
  - destruct v as [|vs|]; [assumption | now apply items | assumption].
  - destruct v as [| |d vs]; [assumption..|]. cbn [eval_measure].
    pose proof (IH (nth i vs (Int 0))). pose proof (nth_within i vs).
    rewrite weigh_object in *. destruct (Pos.eqb d c), vs; lia.
  - destruct v as [|vs|]; try easy. cbn [eval_measure]. rewrite weigh_array.
    pose proof (added_natural vs). pose proof (marks_within z vs). lia.
  - apply debt_within.
  - etransitivity; [apply cells_within | apply all_nodes_within].
Qed.

Lemma measure_natural m v : m <> Val -> 0 <= eval_measure m v.
Proof.
  destruct m; intros signed;
    [easy | apply weigh_natural | | | apply nodes_within | apply widest_within | apply spine_within
    | apply unary_within | apply digits_within | apply share_within | apply all_nodes_within | | |
    | apply debt_within | apply cells_within].
  - destruct v; try easy. apply count_natural.
  - destruct v; cbn [eval_measure]; try lia. apply most_least.
  - destruct v; try easy. apply most_least.
  - destruct v; try easy. cbn [eval_measure]. destruct (Pos.eqb _ _); lia.
  - destruct v; try easy. apply marks_within.
Qed.

Lemma size_of_val v : weigh v = Z.abs (eval_measure Val v).
Proof.
  pose proof (weigh_natural v). destruct v; cbn [eval_measure]; rewrite ?weigh_integer; lia.
Qed.

Lemma size_spread v :
  weigh v <= eval_measure (Largest Size) v
    \/ weigh v <= eval_measure Len v + eval_measure Len v * eval_measure (Largest Size) v.
Proof.
  destruct v as [z|vs|c vs]; cbn [eval_measure]; try lia. right. rewrite weigh_array.
  apply Z.add_le_mono_l, added_most.
Qed.

(** ** Objects *)

Lemma weigh_build c vs : weigh (build c vs) = (if vs then 0 else 1) + added weigh vs.
Proof. rewrite <- (weigh_object c). unfold weigh. now rewrite size_build. Qed.

Lemma val_build c vs : eval_measure Val (build c vs) = weigh (build c vs).
Proof.
  unfold build. destruct (numeral c vs) as [z|] eqn:is_numeral; [|reflexivity].
  rewrite weigh_integer. cbn [eval_measure]. apply numeral_cases in is_numeral. lia.
Qed.

(** ** Numerals *)

Lemma sum_cases u v w : sum u v = Some w ->
  (exists a b, u = Int a /\ v = Int b /\ 0 <= a /\ 0 <= b /\ w = Int (a + b))
  \/ exists ds es, digits u = Some ds /\ digits v = Some es /\ w = binary (add_digits ds es false).
Proof.
  set (kinds := _ \/ _).
  assert (in_binary :
          match digits u, digits v with Some ds, Some es =>
            Some (binary (add_digits ds es false)) | _, _ => None end = Some w -> kinds).
  { unfold kinds. destruct (digits u) as [ds|], (digits v) as [es|]; try discriminate.
    intros [= <-]. right. now exists ds, es. }
  destruct u as [a| |], v as [b| |]; try exact in_binary. cbn [sum].
  destruct (Z.leb_spec 0 a), (Z.leb_spec 0 b); try discriminate. intros [= <-]. left.
  now exists a, b.
Qed.

Lemma weigh_digits v : forall ds, digits v = Some ds -> weigh v = Z.of_nat (length ds).
Proof.
  induction v as [[| |]| |c vs IH] using value_induction; try discriminate; [now intros ds [= <-]|].
  destruct IH as [|w ? first [|]]; try discriminate. cbn [digits].
  destruct (orb _ _); [|discriminate].
  destruct (digits w) as [rest|]; [intros ds [= <-] | discriminate].
  rewrite weigh_object, added_cons, (first rest eq_refl). cbn [length added fold_right]. lia.
Qed.

Lemma digits_binary ds : digits (binary ds) = Some ds.
Proof.
  induction ds as [|d ds IH]; [reflexivity|].
  change (binary (d :: ds)) with (Object (class_digit d) [binary ds]).
  cbn [digits]. rewrite IH. now destruct d.
Qed.

Lemma integer_digits z : digit_count (Int z) = 0.
Proof. now destruct z. Qed.

Lemma binary_measured {v ds} :
  digits v = Some ds -> unary v = 0 /\ digit_count v = weigh v /\ weigh v = Z.of_nat (length ds).
Proof.
  intros spelt. unfold digit_count. rewrite spelt, (weigh_digits _ _ spelt).
  now destruct v as [[| |]| |].
Qed.

(** [add] takes two numerals of one kind. Unary ones add up, and binary ones gain one digit at
    most. *)
Lemma sum_measured u v w : sum u v = Some w ->
  weigh u = unary u + digit_count u /\ weigh v = unary v + digit_count v
    /\ weigh w = unary w + digit_count w /\
  unary w = unary u + unary v /\
  Z.max (digit_count u) (digit_count v) <= digit_count w
    <= Z.max (digit_count u) (digit_count v) + 1 /\
  digit_count w <= digit_count u + digit_count v.
Proof.
  intros kinds%sum_cases.
  destruct kinds
    as [(a & b & -> & ->
           & first & second & ->)|(ds & es & first%binary_measured & second%binary_measured & ->)].
  - rewrite !integer_digits, !weigh_integer. cbn [unary]. lia.
  - pose proof (binary_measured (digits_binary (add_digits ds es false))).
    pose proof (digits_added ds es). cbv zeta in *. lia.
Qed.

Lemma truth_measured v b :
  truth v = Some b -> unary v <= Z.b2z b <= weigh v /\ weigh v = unary v + digit_count v.
Proof.
  destruct v as [z|vs|c vs]; [|discriminate|].
  - rewrite weigh_integer, integer_digits. cbn [truth unary].
    destruct (Z.eqb_spec z 1), (Z.eqb_spec z 0); try discriminate; intros [= <-]; cbn [Z.b2z]; lia.
  - unfold truth, digit_count. destruct (digits _) eqn:spelt; [intros _ | discriminate].
    destruct vs; [discriminate|]. rewrite weigh_object. pose proof (added_natural (v :: vs)).
    destruct b; cbn [unary Z.b2z]; lia.
Qed.

(** ** Suffixes *)

Lemma array_natural m vs : 0 <= eval_measure m (Array vs).
Proof. destruct m; [apply weigh_natural | now apply measure_natural..]. Qed.

Lemma tail_within m v vs : eval_measure m (Array vs) <= eval_measure m (Array (v :: vs)).
Proof.
  pose proof (weigh_natural v).
  destruct m; try easy; cbn [eval_measure share all_nodes debt];
    rewrite ?weigh_array, ?count_cons, ?added_cons; try lia.
  - apply Z.le_max_r.
  - pose proof (share_within deep c i v). lia.
  - pose proof (all_nodes_within v). lia.
  - apply Z.le_max_r.
  - pose proof (mark_within z v). lia.
  - pose proof (debt_within k v). lia.
  - pose proof (extent_within v). lia.
Qed.

Lemma skipped_within m k :
  forall vs, eval_measure m (Array (skipn k vs)) <= eval_measure m (Array vs).
Proof.
  induction k as [|k IH]; intros [|v vs]; try easy. etransitivity; [apply IH | apply tail_within].
Qed.

(** The value of an array is its size. *)
Definition unsigned (m : measure) : measure := match m with Val => Size | _ => m end.

Lemma suffix_within m v k : 0 <= suffix m v k <= eval_measure (unsigned m) v.
Proof.
  assert (natural : 0 <= eval_measure (unsigned m) v) by (apply measure_natural; now destruct m).
  destruct v as [|vs|]; try easy. split; [apply array_natural|].
  replace (eval_measure (unsigned m) (Array vs)) with (eval_measure m (Array vs)) by now destruct m.
  apply skipped_within.
Qed.

Lemma suffix_further m v j k : j <= k -> suffix m v k <= suffix m v j.
Proof.
  intros later. destruct v as [|vs|]; try easy. cbn [suffix].
  replace (Z.to_nat k) with (Z.to_nat j + (Z.to_nat k - Z.to_nat j))%nat by lia.
  generalize (Z.to_nat j), (Z.to_nat k - Z.to_nat j)%nat. intros a b. revert vs.
  induction a as [|a IH]; intros vs; [apply skipped_within | destruct vs; [easy | apply IH]].
Qed.

(** ** The rows of a table that another array points to *)

Definition row_length (table : value) (k : Z) : Z :=
  suffix Cells table k - suffix Cells table (k + 1).

Definition items_of (v : value) : list value := match v with Array vs => vs | _ => [] end.

(** The lengths of the rows from [k] on, of which the item in [marks] is still [z]. *)
Fixpoint unseen (z : Z) (table : value) (k : Z) (marks : list value) : Z :=
  match marks with
  | [] => 0
  | v :: marks => mark z v * row_length table k + unseen z table (k + 1) marks
  end.

(** The lengths of the rows whose indices are in [keys], from position [k] on. *)
Definition queued (table : value) (keys : list value) (k : Z) : Z :=
  added (fun v => row_length table (eval_measure Val v)) (skipn (Z.to_nat k) keys).

Lemma row_natural table k : 0 <= row_length table k.
Proof. apply Z.le_0_sub, suffix_further. lia. Qed.

Lemma unseen_within z table marks : forall k, 0 <= unseen z table k marks <= suffix Cells table k.
Proof.
  induction marks as [|v marks IH]; intros k; [split; [easy | apply suffix_within]|].
  pose proof (row_natural table k). pose proof (mark_within z v). specialize (IH (k + 1)).
  cbn [unseen]. unfold row_length in *. nia.
Qed.

Lemma queued_natural table keys k : 0 <= queued table keys k.
Proof.
  unfold queued. induction (skipn _ _); [easy|]. rewrite added_cons.
  apply Z.add_nonneg_nonneg; [apply row_natural | assumption].
Qed.
