(** * The rule for [Ahead] and [Regained]: an entry of a memo table that is filled stays filled

    So a call cannot raise the number of marks in any range of entries. A method may then keep the
    credit of its own entry, and lend its callees that of the entries on one side. *)

From Coq Require Import List NArith BinInt Znat Bool Lia.
From OO Require Import Semantics Values BoolChecks Measures Entries Forms Conditions Consequences.
From OO Require Import ArrayOperations Marks Accesses.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** An entry, by two indices with their offsets. *)
Record spot := Spot { row_of : sym; down : Z; column_of : sym; across : Z }.

(** Why one spot is not after another. *)
Variant precedence := Before_all | By_row | By_column.

Variant memo_law :=
| Unchanged (a : sym)                    (* a table regains no mark over itself *)
| Through (a b c : sym)                  (* what is regained in two steps *)
| Limited (a : sym) (x : spot)           (* no more entries are marked than there are *)
| Ordered (a : sym) (x y : spot) (why : precedence)   (* nor more from a later one on *)
| After (old new : sym) (x : spot)       (* the marks from [x] on grow by those regained *)
| Between (old new : sym) (x y : spot) (why : precedence)   (* as do those up to [y] *)
| Found (x : access)                     (* an entry counts just if it is the mark *)
| Put_in (x : access) (row table : sym)  (* the same for one that is stored *)
| Replaced (x : access) (row table : sym).  (* no other entry regains its mark by that *)

(** ** Sums over a square *)

Local Notation summed := (on_square Z.add).

Lemma up_to_rises n f h : (forall k, f k <= h k) -> up_to Z.add n f <= up_to Z.add n h.
Proof. intros each. induction n; [easy | now apply Z.add_le_mono]. Qed.

Lemma up_to_plus n f h : up_to Z.add n f + up_to Z.add n h = up_to Z.add n (fun k => f k + h k).
Proof. induction n; cbn [up_to]; lia. Qed.

Lemma up_to_same n f h : (forall k, f k = h k) -> up_to Z.add n f = up_to Z.add n h.
Proof. intros each. induction n; cbn [up_to]; congruence. Qed.

Lemma up_to_wider f n m : (n <= m)%nat -> (forall k, Z.of_nat n <= k -> f k = 0) ->
  up_to Z.add m f = up_to Z.add n f.
Proof. intros wider none. induction wider; [reflexivity|]. cbn [up_to]. rewrite none; lia. Qed.

Lemma up_to_nothing n f : (forall k, f k = 0) -> up_to Z.add n f = 0.
Proof. intros none. apply (up_to_wider f O); [lia | auto]. Qed.

Lemma up_to_point i f n : 0 <= i -> (forall k, k <> i -> f k = 0) ->
  up_to Z.add n f = if i <? Z.of_nat n then f i else 0.
Proof.
  intros natural others. induction n as [|n IH]; [now destruct i|]. cbn [up_to]. rewrite IH.
  destruct (Z.eq_dec (Z.of_nat n) i) as [<-|other]; [|rewrite others by exact other];
    repeat match goal with |- context [?a <? ?b] => destruct (Z.ltb_spec a b) end; lia.
Qed.

Lemma up_to_items f v n : (forall x, 0 <= f x) ->
  up_to Z.add n (fun k => if_there f (item_at v k)) <= added f (items_of v).
Proof.
  intros natural. unfold item_at. generalize (items_of v). intros vs.
  assert (rest : forall us, 0 <= added f us).
  { induction us; [easy | now apply Z.add_nonneg_nonneg]. }
  set (sum := up_to _ _ _). enough (sum + added f (skipn n vs) = added f vs) by
    (specialize (rest (skipn n vs)); lia).
  subst sum. induction n as [|n IH]; [reflexivity|]. rewrite <- IH. cbn [up_to].
  rewrite Nat2Z.id, (proj2 (Z.ltb_ge _ _) (Nat2Z.is_nonneg n)).
  enough (if_there f (nth_error vs n) + added f (skipn (S n) vs) = added f (skipn n vs)) by lia.
  clear. revert vs. induction n as [|n IH]; intros [|v vs]; try reflexivity. apply IH.
Qed.

Lemma summed_rises n f h : (forall p q, f p q <= h p q) -> summed n f <= summed n h.
Proof. intros each. apply up_to_rises. intros p. now apply up_to_rises. Qed.

Lemma summed_plus n f h : summed n f + summed n h = summed n (fun p q => f p q + h p q).
Proof. unfold on_square. rewrite up_to_plus. apply up_to_same. intros p. apply up_to_plus. Qed.

Section Table.
Variables (z : marker) (w : arrangement).

(** ** Marks *)

Local Notation marked := (marked_at w z).

(** A sum over the marks of [v] is the same on any larger square. *)
Lemma summed_wider v f n : (side_of w v <= n)%nat ->
  (forall p q, marked v p q = 0 -> f p q = 0) -> summed (side_of w v) f = summed n f.
Proof.
  intros wider only. set (side := side_of w v) in *.
  assert (outside : forall p q, Z.of_nat side <= p \/ Z.of_nat side <= q -> f p q = 0).
  { intros p q far. apply only. unfold marked_at. destruct (entry_at w v p q) eqn:there; [|easy].
    apply entry_inside in there. lia. }
  unfold on_square. rewrite (up_to_wider _ side n wider) by auto using up_to_nothing.
  apply up_to_same. intros p. symmetry. apply up_to_wider; auto.
Qed.

Lemma ahead_wider n v i j : (side_of w v <= n)%nat ->
  ahead w z v i j = summed n (fun p q => if is_ahead w i j p q then marked v p q else 0).
Proof.
  intros wider. apply summed_wider; [exact wider|]. intros p q ->.
  now destruct (is_ahead _ _ _ _ _).
Qed.

Lemma regained_wider n old new : (side_of w new <= n)%nat ->
  regained w z old new = summed n (fun p q => Z.max 0 (marked new p q - marked old p q)).
Proof.
  intros wider. apply summed_wider; [exact wider|]. intros p q.
  pose proof (marked_at_within w z old p q). lia.
Qed.

Lemma regained_itself v : regained w z v v = 0.
Proof. do 2 (apply up_to_nothing; intros ?). lia. Qed.

Lemma regained_through a b c : regained w z a c <= regained w z a b + regained w z b c.
Proof.
  rewrite !(regained_wider (side_of w b + side_of w c)), summed_plus by lia.
  apply summed_rises. lia.
Qed.

Definition onward : Z := match w with Against => -1 | _ => 1 end.

Lemma is_ahead_spec i j p q :
  reflect (i < p \/ i = p /\ onward * j <= onward * q) (is_ahead w i j p q).
Proof.
  apply iff_reflect. unfold is_ahead, onward.
  destruct w; rewrite orb_true_iff, andb_true_iff, Z.ltb_lt, Z.eqb_eq, Z.leb_le; lia.
Qed.

Definition precedes (i j h k : Z) : Prop := i < 0 \/ i < h \/ i <= h /\ onward * j <= onward * k.

Lemma marked_above v p q : p < 0 -> marked v p q = 0.
Proof. intros above%Z.ltb_lt. unfold marked_at, entry_at, item_at. now rewrite above. Qed.

Lemma ahead_later v i j h k : precedes i j h k -> ahead w z v h k <= ahead w z v i j.
Proof.
  intros order. apply summed_rises. intros p q.  unfold precedes in order.
  pose proof (marked_at_within w z v p q). pose proof (marked_above v p q).
  destruct (is_ahead_spec h k p q), (is_ahead_spec i j p q); lia.
Qed.

Lemma ahead_kept old new i j : ahead w z new i j <= ahead w z old i j + regained w z old new.
Proof.
  set (n := (side_of w old + side_of w new)%nat).
  rewrite !(ahead_wider n), (regained_wider n), summed_plus by lia.
  apply summed_rises. intros p q. destruct (is_ahead _ _ _ _ _); lia.
Qed.

Lemma between_kept old new i j h k : precedes i j h k ->
  ahead w z new i j + ahead w z old h k
    <= ahead w z old i j + ahead w z new h k + regained w z old new.
Proof.
  intros order. set (n := (side_of w old + side_of w new)%nat).
  rewrite !(ahead_wider n), (regained_wider n), !summed_plus by lia.
  apply summed_rises. intros p q.  unfold precedes in order.
  pose proof (marked_above old p q). pose proof (marked_above new p q).
  destruct (is_ahead_spec h k p q), (is_ahead_spec i j p q); lia.
Qed.

Lemma ahead_own v i j x : entry_at w v i j = Some x ->
  ahead w z v i j = ahead w z v i (j + onward) + marks_it z x.
Proof.
  intros there. pose proof (entry_inside _ _ _ _ _ there) as inside.
  set (own p q := if andb (p =? i) (q =? j) then marks_it z x else 0).
  assert (summed (side_of w v) own = marks_it z x) as <-.
  { unfold on_square. rewrite (up_to_point i), (up_to_point j); unfold own; try lia.
    - now rewrite !Z.eqb_refl, !(proj2 (Z.ltb_lt _ _)) by lia.
    - intros k ->%Z.eqb_neq. now destruct (i =? i).
    - intros k ->%Z.eqb_neq. now apply up_to_nothing. }
  unfold ahead. rewrite summed_plus. apply up_to_same. intros p. apply up_to_same. intros q.
  assert (p = i -> q = j -> marked v p q = marks_it z x) as same.
  { intros -> ->. unfold marked_at. now rewrite there. }
  unfold own.
  destruct (is_ahead_spec i j p q), (is_ahead_spec i (j + onward) p q), (Z.eqb_spec p i),
    (Z.eqb_spec q j); cbn [andb]; unfold onward in *; destruct w; lia.
Qed.

Lemma regained_there old new i j :
  (forall p q, p <> i \/ q <> j -> entry_at w new p q = entry_at w old p q) ->
  regained w z old new <= ahead w z new i j - ahead w z new i (j + onward).
Proof.
  intros same. apply Z.le_add_le_sub_r. unfold regained, ahead. rewrite summed_plus.
  apply summed_rises. intros p q.
  assert (p = i /\ q = j \/ marked new p q = marked old p q).
  { destruct (Z.eq_dec p i), (Z.eq_dec q j); auto; right; unfold marked_at; rewrite same; auto. }
  pose proof (marked_at_within w z old p q). pose proof (marked_at_within w z new p q).
  destruct (is_ahead_spec i j p q), (is_ahead_spec i (j + onward) p q); unfold onward in *;
    destruct w; lia.
Qed.

Lemma ahead_limited v i j : ahead w z v i j <= eval_measure Cells (rows_of w v).
Proof.
  assert (cells : eval_measure Cells (rows_of w v) = added extent_of (items_of (rows_of w v))).
  { now destruct (rows_of w v). }
  rewrite cells, <- (up_to_items _ _ (side_of w v)) by apply extent_within.
  apply up_to_rises. intros p. pose proof (marked_at_within w z v p) as bit.
  unfold marked_at, entry_at in *. destruct (item_at (rows_of w v) p) as [row|]; cbn [if_there].
  - transitivity (added (fun _ => 1) (items_of row)).
    + rewrite <- (up_to_items _ _ (side_of w v)) by easy. apply up_to_rises. intros q.
      specialize (bit q). now destruct (is_ahead _ _ _ _ _), (item_at row q).
    + destruct row as [|vs|]; try easy. cbn [items_of extent_of]. clear.
      induction vs; rewrite ?added_cons, ?count_cons; [easy | lia].
  - rewrite up_to_nothing; [easy|]. intros q. now destruct (is_ahead _ _ _ _ _).
Qed.

(** ** The laws *)

Section Rows.
Variable K : path_condition.
Local Notation val := (measured K Val).

Definition gained (old new : sym) : form := single (Regained z w old new).

Definition from (a : sym) (x : spot) : form :=
  placed_at K (Ahead z w (down x) (row_of x) a) (column_of x) (across x).

Definition own_mark (a : sym) (x : access) : form :=
  minus (from a (Spot (in_row x) 0 (in_column x) 0))
    (from a (Spot (in_row x) 0 (in_column x) onward)).

Definition if_ordered (x y : spot) (why : precedence) (row : premise) : premise :=
  let row_at x := offset (val (row_of x)) (down x) in
  let column_at x := scale onward (offset (val (column_of x)) (across x)) in
  match why with
  | Before_all => Or (AtLeast0 (row_at x)) row
  | By_row => Or (row_at y <== row_at x) row
  | By_column => Or (AtLeast0 (below (row_at y) (row_at x)))
                   (Or (AtLeast0 (below (column_at y) (column_at x))) row)
  end.

Definition is_blank (s : sym) : bool :=
  match shape K s with Some (c, []) => negb (Pos.eqb c class_Eps) | _ => false end.

(** That [own] is positive just if [s] is the mark. *)
Definition counts (s : sym) (own : form) : premise :=
  let (yes, no) := (constant 1 <== own, own <== []) in
  match z with
  | Valued n =>
      let less f h := AtLeast0 (below f h) in
      Or (And yes (And (val s <== constant n) (constant n <== val s)))
        (And no (Or (less (val s) (constant n)) (less (constant n) (val s))))
  | Blank => if is_blank s then yes else if number K s then no else AtLeast0 []
  end.

Definition memo_row (l : memo_law) : premise :=
  let kept old new (part : sym -> form) := part new <== plus (part old) (gained old new) in
  match l with
  | Unchanged a => gained a a <== []
  | Through a b c => gained a c <== plus (gained a b) (gained b c)
  | Limited a x => from a x <== measured K match w with Flat => Len | _ => Cells end a
  | Ordered a x y why => if_ordered x y why (from a y <== from a x)
  | After old new x => kept old new (fun a => from a x)
  | Between old new x y why =>
      if_ordered x y why (kept old new (fun a => minus (from a x) (from a y)))
  | Found x => if is_read w K x then counts (its_item x) (own_mark (in_table x) x) else AtLeast0 []
  | Put_in x row new =>
      if is_stored w K x row new then counts (its_item x) (own_mark new x) else AtLeast0 []
  | Replaced x row new =>
      if is_stored w K x row new then gained (in_table x) new <== own_mark new x else AtLeast0 []
  end.

Variables (p : program) (g : valuation).
Hypothesis K_true : satisfies p g K.
Local Notation value_of s := (eval_measure Val (g s)).

Lemma eval_from a x : eval_form g (from a x)
  = ahead w z (g a) (value_of (row_of x) + down x) (value_of (column_of x) + across x).
Proof. apply (eval_ahead p K_true). Qed.

Lemma eval_own a x v : entry_at w (g a) (value_of (in_row x)) (value_of (in_column x)) = Some v ->
  eval_form g (own_mark a x) = marks_it z v.
Proof.
  intros there%ahead_own. unfold own_mark. rewrite eval_minus, !eval_from.
  cbn [row_of down column_of across]. rewrite !Z.add_0_r. lia.
Qed.

Lemma if_ordered_met x y why row :
  (precedes (value_of (row_of x) + down x) (value_of (column_of x) + across x)
     (value_of (row_of y) + down y) (value_of (column_of y) + across y) -> met g row) ->
  met g (if_ordered x y why row).
Proof.
  unfold precedes, if_ordered. intros ordered.
  assert (unless : forall n (rest : Prop), (n < 0 -> rest) -> 0 <= n \/ rest).
  { intros n rest. destruct (Z.le_gt_cases 0 n); auto. }
  destruct why; numbers K_true; repeat (apply unless; intros ?); apply ordered; lia.
Qed.

Lemma counts_met s own : eval_form g own = marks_it z (g s) -> met g (counts s own).
Proof.
  unfold counts. destruct z as [n|]; intros counted.
  - numbers K_true. pose proof (mark_cases n (g s)). cbn [marks_it] in counted. lia.
  - destruct (is_blank s) eqn:blank; [|destruct (number K s) eqn:integer; [|apply Z.le_refl]];
      numbers K_true; rewrite counted; [|now rewrite (number_sound p K_true integer)].
    unfold is_blank in blank. destruct (shape K s) as [[c [|]]|] eqn:shaped; try discriminate.
    rewrite (shape_sound p K_true shaped). unfold build.
    destruct (numeral _ _) eqn:is_numeral; [|easy].
    now destruct (numeral_cases is_numeral) as [(-> & _)|(_ & none & _)].
Qed.

Lemma memo_row_met l : met g (memo_row l).
Proof.
  destruct l as [a|a b c|a x|a x y why|old new x|old new x y why|x|x row new|x row new];
    cbn [memo_row]; unfold gained.
  - numbers K_true. cbn [eval_atom]. now rewrite regained_itself.
  - numbers K_true. apply Z.le_0_sub, regained_through.
  - numbers K_true. rewrite eval_from, Z.le_0_sub, ahead_limited. unfold rows_of.
    destruct w; [|reflexivity..]. apply Z.eq_le_incl, Z.add_0_r.
  - apply if_ordered_met. intros order. numbers K_true. rewrite !eval_from.
    now apply Z.le_0_sub, ahead_later.
  - numbers K_true. rewrite !eval_from. apply Z.le_0_sub, ahead_kept.
  - apply if_ordered_met. intros kept%(between_kept (g old) (g new)). numbers K_true.
    rewrite !eval_from. cbn [eval_atom]. lia.
  - destruct (is_read w K x) eqn:read; [apply (is_read_sound K_true) in read | apply Z.le_refl].
    now apply counts_met, eval_own.
  - destruct (is_stored _ _ _ _ _) eqn:stored; [apply counts_met, eval_own | apply Z.le_refl].
    now rewrite (is_stored_sound K_true stored), !Z.eqb_refl.
  - destruct (is_stored _ _ _ _ _) eqn:stored; [|apply Z.le_refl]. unfold own_mark. numbers K_true.
    rewrite !eval_from. cbn [eval_atom row_of down column_of across]. rewrite !Z.add_0_r.
    apply Z.le_0_sub, regained_there. intros i j elsewhere. rewrite (is_stored_sound K_true stored).
    destruct (Z.eqb_spec i (value_of (in_row x))), (Z.eqb_spec j (value_of (in_column x))); tauto.
Qed.

End Rows.

Definition about (l : memo_law) :=
  Rule (fun K _ => [memo_row K l])
    (fun p g K K_true _ _ => Forall_cons _ (memo_row_met K p g K_true l) (Forall_nil _)).

End Table.
