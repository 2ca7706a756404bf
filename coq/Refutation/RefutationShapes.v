(** * Shapes: what a refutation knows about an object

    A shape tells enough to be sure that a command finishes, and bounds the
    size from below. Shapes are a domain in the sense of [Descriptions]. *)

From Coq Require Import List NArith Bool Lia.
From OO Require Import Classic Measure Builtins Spelling Descriptions Compact RefutationForms.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Inductive shape :=
| Exactly (n : N)                       (* this unary numeral *)
| Counter (u : symbol) (n : N)          (* [n] plus the rounds left in the [while] loop [u] *)
| AtLeast (f : form)                    (* a unary numeral *)
| Bits                                  (* a binary numeral *)
| Zeros (f : form)                      (* at least so many binary digits, which are all 0 *)
| Anything (f : form)                   (* any object of at least this size *)
| Built (c : class) (fields : list shape).

Definition zeros (n : N) : object := binary (repeat false (N.to_nat n)).

Lemma zeros_size n : size (zeros n) = n.
Proof.
  unfold zeros. rewrite <- (Nnat.N2Nat.id n) at 2.
  induction (N.to_nat n) as [|k IH]; [reflexivity|].
  change (size (binary (repeat false k)) + 1 = N.of_nat (S k)). lia.
Qed.

Lemma zeros_value k : binary_value (repeat false k) = 0.
Proof.
  induction k as [|k IH]; [reflexivity|]. change (0 + 2 * binary_value (repeat false k) = 0).
  now rewrite IH.
Qed.

Inductive fits (counters env : valuation) : shape -> object -> Prop :=
| fits_exactly n : fits counters env (Exactly n) (unary n)
| fits_counter u n : fits counters env (Counter u n) (unary (n + counters u))
| fits_at_least f n (above : worth env f <= n) : fits counters env (AtLeast f) (unary n)
| fits_bits ds : fits counters env Bits (binary ds)
| fits_zeros f n (above : worth env f <= n) : fits counters env (Zeros f) (zeros n)
| fits_anything f o (above : worth env f <= size o) : fits counters env (Anything f) o
| fits_built c ws os (fields : Forall2 (fits counters env) ws os) :
    fits counters env (Built c ws) (Object c os).

(** Induction on [fits] that goes into the fields. *)
Lemma fits_induction counters env (P : shape -> object -> Prop) :
  (forall n, P (Exactly n) (unary n)) ->
  (forall u n, P (Counter u n) (unary (n + counters u))) ->
  (forall f n, worth env f <= n -> P (AtLeast f) (unary n)) ->
  (forall ds, P Bits (binary ds)) ->
  (forall f n, worth env f <= n -> P (Zeros f) (zeros n)) ->
  (forall f o, worth env f <= size o -> P (Anything f) o) ->
  (forall c ws os, Forall2 P ws os -> P (Built c ws) (Object c os)) ->
  forall w o, fits counters env w o -> P w o.
Proof.
  intros exactly counter at_least bits padding anything built. fix go 3. intros w o fit.
  destruct fit as [n|u n|f n above|ds|f n above|f o above|c ws os fields]; [clear go; auto ..|].
  apply built.
  induction fields as [|w o ws os first _ rest]; constructor; [now apply go | exact rest].
Qed.

Section Shapes.
Context {period : N} {counters env : valuation} (fine : sensible period env).
Local Notation fit := (fits counters env).

(** ** Numerals *)

(** If the shape is that of a unary numeral: a lower bound on it. *)
Definition count_of (w : shape) : option form :=
  match w with Exactly n | Counter _ n => Some (constant n) | AtLeast f => Some f | _ => None end.

Lemma count_of_sound {w f o} :
  count_of w = Some f -> fit w o -> exists n, o = unary n /\ worth env f <= n.
Proof.
  intros count fitting. destruct fitting as [n|u n|g n above| | | |]; try discriminate;
    injection count as <-.
  - exists n. now rewrite (worth_constant fine).
  - exists (n + counters u). rewrite (worth_constant fine). split; [reflexivity | lia].
  - now exists n.
Qed.

Fixpoint is_bits (w : shape) : bool :=
  match w with
  | Exactly n => n =? 0
  | Bits | Zeros _ => true
  | Built c [w] => if digit_of c then is_bits w else false
  | _ => false
  end.

Lemma is_bits_sound {w o} : is_bits w = true -> fit w o -> exists ds, o = binary ds.
Proof.
  intros bits fitting. revert bits.
  induction fitting as [n| | |ds|f n _| |c ws os IH] using fits_induction; try discriminate.
  - intros ->%N.eqb_eq. now exists [].
  - now exists ds.
  - now eexists.
  - destruct IH as [|w o ws os IH [|]]; try discriminate. cbn [is_bits].
    destruct (digit_of c) as [d|] eqn:digit; [intros [ds ->]%IH | discriminate].
    exists (d :: ds). now rewrite (digit_of_sound digit).
Qed.

(** ** Size *)

Fixpoint least (w : shape) : form :=
  match w with
  | Exactly n | Counter _ n => constant n
  | AtLeast f | Zeros f | Anything f => f
  | Bits | Built _ [] => []
  | Built _ ws => fold_right (fun w f => add_scaled 1 (least w) f) (constant 1) ws
  end.

Lemma least_sound {w o} : fit w o -> worth env (least w) <= size o.
Proof.
  intros fitting.
  induction fitting as [n|u n|f n above|ds|f n above|f o above|c ws os IH] using fits_induction;
    cbn [least].
  - now rewrite (worth_constant fine), unary_size.
  - rewrite (worth_constant fine), unary_size. lia.
  - now rewrite unary_size.
  - apply N.le_0_l.
  - now rewrite zeros_size.
  - exact above.
  - assert (sums : worth env (fold_right (fun w f => add_scaled 1 (least w) f) (constant 1) ws)
                   <= fold_right (fun v n => size v + n) 1 os).
    { induction IH as [|w o ws os first _ rest]; cbn [fold_right].
      - now rewrite (worth_constant fine).
      - rewrite worth_add_scaled. lia. }
    destruct IH; [reflexivity | exact sums].
Qed.

(** ** Guards *)

(** The object itself, if it is a chain of single fields that ends in a known numeral. *)
Fixpoint literal (w : shape) : option compact :=
  match w with
  | Exactly n => Some (Count n)
  | Built c [w] => option_map (fun v => Tree c [v]) (literal w)
  | _ => None
  end.

Lemma literal_sound {w v o} : literal w = Some v -> fit w o -> o = expand v.
Proof.
  intros known fitting. revert v known.
  induction fitting as [n| | | | | |c ws os IH] using fits_induction; try discriminate; intros v.
  - now intros [= <-].
  - destruct IH as [|w o ws os IH [|]]; try discriminate. cbn [literal].
    destruct (literal w) as [field|]; [intros [= <-] | discriminate].
    now rewrite (IH field eq_refl).
Qed.

(** The object is sure to spell neither 0 nor 1. *)
Definition spells_neither (w : shape) : bool :=
  match count_of w, w with
  | Some f, _ => at_most (constant 2) f
  | None, Built c _ => Pos.ltb class_1 c
  | None, _ => false
  end.

Lemma truth_of_large n : 2 <= n -> truth_of (unary n) = None.
Proof. intros large. replace n with (N.succ (N.succ (n - 2))) by lia. now rewrite !unary_succ. Qed.

Lemma truth_of_declared c os : (class_1 < c)%positive -> truth_of (Object c os) = None.
Proof.
  intros declared.
  assert (differs : forall d, (d <= class_1)%positive -> Pos.eqb c d = false).
  { intros d numeral. apply Pos.eqb_neq. lia. }
  unfold truth_of. cbn [class_of digits_of]. unfold digit_of. rewrite !differs by discriminate.
  now destruct os as [|o [|]].
Qed.

Lemma spells_neither_sound {w o} : spells_neither w = true -> fit w o -> truth_of o = None.
Proof.
  unfold spells_neither. intros sure fitting. destruct (count_of w) as [f|] eqn:count.
  - destruct (count_of_sound count fitting) as (n & -> & above). apply truth_of_large.
    apply (at_most_sound env) in sure. rewrite (worth_constant fine) in sure. lia.
  - destruct fitting; try discriminate. now apply truth_of_declared, Pos.ltb_lt.
Qed.

(** The lowest digit, if all others are 0. *)
Definition padded_digit (w : shape) : option bool :=
  match w with Zeros _ => Some false | Built c [Zeros _] => digit_of c | _ => None end.

Lemma padded_digit_sound {w d o} : padded_digit w = Some d -> fit w o -> truth_of o = Some d.
Proof.
  intros told fitting. apply truth_of_complete. right.
  destruct fitting as [| | | |f n _| |c ws os fields]; try discriminate.
  - injection told as <-. eexists. split; [reflexivity | apply zeros_value].
  - destruct fields as [|w o ws os [| | | |f n _| |] [|]]; try discriminate.
    apply digit_of_sound in told as ->. exists (d :: repeat false (N.to_nat n)).
    split; [reflexivity|].
    change (N.b2n d + 2 * binary_value (repeat false (N.to_nat n)) = N.b2n d). rewrite zeros_value.
    apply N.add_0_r.
Qed.

(** [truth_of] the object, if the shape tells. *)
Definition shape_truth (w : shape) : option (option bool) :=
  match literal w with
  | Some v => Some (truth_of (outline v))
  | None => if spells_neither w then Some None else option_map Some (padded_digit w)
  end.

Lemma shape_truth_sound {w truth o} : shape_truth w = Some truth -> fit w o -> truth_of o = truth.
Proof.
  unfold shape_truth. intros told fitting. destruct (literal w) as [v|] eqn:known.
  - injection told as <-. now rewrite outline_truth, (literal_sound known fitting).
  - destruct (spells_neither w) eqn:sure;
      [injection told as <-; exact (spells_neither_sound sure fitting)|].
    destruct (padded_digit w) eqn:padded; [injection told as <- | discriminate].
    exact (padded_digit_sound padded fitting).
Qed.

(** ** Building and taking apart *)

(** The shape of [S] around a unary numeral. *)
Definition shape_succ (w : shape) : shape :=
  match w with
  | Exactly n => Exactly (N.succ n)
  | Counter u n => Counter u (N.succ n)
  | AtLeast f => AtLeast (add_scaled 1 (constant 1) f)
  | _ => Built class_S [w]
  end.

Lemma shape_succ_sound w o : fit w o -> fit (shape_succ w) (Object class_S [o]).
Proof.
  intros fitting.
  assert (built : fit (Built class_S [w]) (Object class_S [o])) by auto using fits_built.
  destruct fitting as [n|u n|f n above| | | |]; try exact built; rewrite <- unary_succ.
  - apply fits_exactly.
  - rewrite <- N.add_succ_l. apply fits_counter.
  - apply fits_at_least. rewrite worth_add_scaled, (worth_constant fine). lia.
Qed.

Definition shape_node (c : class) (ws : list shape) : shape :=
  match ws with
  | [] => if Pos.eqb c class_Eps then Exactly 0 else Built c ws
  | [w] => if Pos.eqb c class_S then shape_succ w else Built c ws
  | _ => Built c ws
  end.

Lemma shape_node_sound c ws os : Forall2 fit ws os -> fit (shape_node c ws) (Object c os).
Proof.
  intros fields. pose proof (fits_built counters env c ws os fields) as built.
  destruct fields as [|w o ws os first [|]]; cbn [shape_node].
  - destruct (Pos.eqb_spec c class_Eps) as [->|_]; [apply (fits_exactly _ _ 0) | exact built].
  - destruct (Pos.eqb_spec c class_S) as [->|_]; [now apply shape_succ_sound | exact built].
  - exact built.
Qed.

Definition shape_parts (w : shape) : option (class * list shape) :=
  match w with
  | Exactly n => Some (if n =? 0 then (class_Eps, []) else (class_S, [Exactly (N.pred n)]))
  | Counter u n => if n =? 0 then None else Some (class_S, [Counter u (N.pred n)])
  | AtLeast f => option_map (fun g => (class_S, [AtLeast g])) (less f (constant 1))
  | Built c ws => Some (c, ws)
  | _ => None
  end.

Lemma unary_parts n m w : n = N.succ m -> fit w (unary m) ->
  exists os, unary n = Object class_S os /\ Forall2 fit [w] os.
Proof. intros -> fitting. exists [unary m]. split; [apply unary_succ | auto]. Qed.

Lemma shape_parts_sound w c ws o :
  shape_parts w = Some (c, ws) -> fit w o -> exists os, o = Object c os /\ Forall2 fit ws os.
Proof.
  intros parts fitting. destruct fitting as [n|u n|f n above| | | |d vs os fields];
    cbn [shape_parts] in parts; try discriminate.
  - destruct (N.eqb_spec n 0) as [zero|nonzero]; injection parts as <- <-.
    + exists []. now rewrite zero.
    + apply unary_parts with (N.pred n); [lia | apply fits_exactly].
  - destruct (N.eqb_spec n 0) as [_|nonzero]; [discriminate | injection parts as <- <-].
    apply unary_parts with (N.pred n + counters u); [lia | apply fits_counter].
  - destruct (less f _) as [g|] eqn:rest; [injection parts as <- <- | discriminate].
    rewrite (worth_less_constant fine rest) in above.
    apply unary_parts with (N.pred n); [|apply fits_at_least]; lia.
  - injection parts as <- <-. now exists os.
Qed.

Definition shape_classes (w : shape) : option (list class) :=
  match shape_parts w, w with
  | Some (c, _), _ => Some [c]
  | None, (Counter _ _ | AtLeast _) => Some [class_Eps; class_S]
  | None, (Bits | Zeros _) => Some [class_Eps; class_0; class_1]
  | None, _ => None
  end.

Lemma unary_class n : In (class_of (unary n)) [class_Eps; class_S].
Proof. rewrite unary_unfold. destruct (n =? 0); cbn; auto. Qed.

Lemma shape_classes_sound w cs o : shape_classes w = Some cs -> fit w o -> In (class_of o) cs.
Proof.
  unfold shape_classes. intros told fitting. destruct (shape_parts w) as [[c ws]|] eqn:parts.
  - injection told as <-. destruct (shape_parts_sound w c ws o parts fitting) as (os & -> & _).
    now left.
  - destruct fitting as [| | |ds|f n _| |]; try discriminate; injection told as <-.
    + apply unary_class.
    + apply unary_class.
    + destruct ds as [|[|] ds]; cbn; auto.
    + unfold zeros. destruct (N.to_nat n); cbn; auto.
Qed.

(** ** The built-in operations

    The exact effect of each row of [builtins]. A new operation needs a
    function, its lemma, and an entry in [shape_operations]. With
    [fun _ _ => None], a run that reaches it refutes nothing. *)

Definition bits_sum (v w : shape) : option shape :=
  if is_bits v && is_bits w then Some Bits else None.

Lemma bits_sum_sound {v w sum a b} : bits_sum v w = Some sum -> fit v a -> fit w b ->
  exists o, adds a b o /\ fit sum o.
Proof.
  unfold bits_sum. destruct (is_bits v) eqn:v_bits, (is_bits w) eqn:w_bits; try discriminate.
  intros [= <-] [ds ->]%(is_bits_sound v_bits) [es ->]%(is_bits_sound w_bits).
  eexists. split; [apply adds_binary | apply fits_bits].
Qed.

Definition rough_sum (v w : shape) : option shape :=
  match count_of v, count_of w with
  | Some f, Some g => Some (AtLeast (add_scaled 1 f g))
  | _, _ => bits_sum v w
  end.

Lemma rough_sum_sound {v w sum a b} : rough_sum v w = Some sum -> fit v a -> fit w b ->
  exists o, adds a b o /\ fit sum o.
Proof.
  unfold rough_sum. intros computed first second.
  destruct (count_of v) as [f|] eqn:v_count; [|exact (bits_sum_sound computed first second)].
  destruct (count_of w) as [g|] eqn:w_count; [|exact (bits_sum_sound computed first second)].
  injection computed as <-.
  destruct (count_of_sound v_count first) as (m & -> & m_above).
  destruct (count_of_sound w_count second) as (n & -> & n_above).
  exists (unary (m + n)). split; [apply adds_unary|].
  apply fits_at_least. rewrite worth_add_scaled. lia.
Qed.

Definition shape_add : operation shape := fun v args =>
  match args with
  | [w] =>
      match v, w with Exactly m, Exactly n => Some (Exactly (m + n)) | _, _ => rough_sum v w end
  | _ => None
  end.

Lemma shape_add_sound : implements fit builtin_add shape_add.
Proof.
  intros v ws sum a args computed first all.
  destruct all as [|w b ws os second [|]]; try discriminate.
  enough (exists o, adds a b o /\ fit sum o) as (o & added & fitting).
  { exists o. split; [now exists b | exact fitting]. }
  pose proof (fun rough => rough_sum_sound (sum := sum) rough first second) as roughly.
  destruct first as [m| | | | | |]; [|exact (roughly computed) ..].
  destruct second as [n| | | | | |]; [|exact (roughly computed) ..].
  injection computed as <-. exists (unary (m + n)). split; [apply adds_unary | apply fits_exactly].
Qed.

Definition shape_operations : list (operation shape) := [shape_add].

Lemma shape_operations_sound : Forall2 (implements fit) builtins shape_operations.
Proof. repeat constructor. exact shape_add_sound. Qed.

(** ** The domain *)

Definition shapes : domain shape := {|
  of_count := Exactly;
  of_parts := shape_node;
  parts_of := shape_parts;
  classes_of := shape_classes;
  operations := shape_operations |}.

Lemma shapes_faithful : faithful shapes fit.
Proof.
  split.
  - apply fits_exactly.
  - exact shape_node_sound.
  - exact shape_parts_sound.
  - exact shape_classes_sound.
  - exact shape_operations_sound.
Qed.

End Shapes.
