(** * Shapes: what a refutation knows about an object

    A shape tells enough to be sure that a command finishes, and bounds the
    size from below. *)

From Coq Require Import List NArith Bool Lia.
From OO Require Import Semantics Interpreter RefutationForms.
Import ListNotations Run.
Local Open Scope N_scope.

Inductive shape :=
| Exactly (n : N)                       (* this unary numeral *)
| Counter (u : symbol) (n : N)          (* [n] plus the rounds left in the [while] loop [u] *)
| AtLeast (f : form)                    (* a unary numeral *)
| Bits                                  (* a binary numeral *)
| Anything (f : form)                   (* any object of at least this size *)
| Built (c : class) (fields : list shape).

Inductive fits (counters env : valuation) : shape -> object -> Prop :=
| fits_exactly n : fits counters env (Exactly n) (unary n)
| fits_counter u n : fits counters env (Counter u n) (unary (n + counters u))
| fits_at_least f n : worth env f <= n -> fits counters env (AtLeast f) (unary n)
| fits_bits ds : fits counters env Bits (binary ds)
| fits_anything f o : worth env f <= size o -> fits counters env (Anything f) o
| fits_built c ws os : Forall2 (fits counters env) ws os -> fits counters env (Built c ws) (Object c os).

(** What [fits] says for each shape, to spare the proofs an inversion each. *)
Lemma fits_cases counters env w o : fits counters env w o ->
  match w with
  | Exactly n => o = unary n
  | Counter u n => o = unary (n + counters u)
  | AtLeast f => exists n, o = unary n /\ worth env f <= n
  | Bits => exists ds, o = binary ds
  | Anything f => worth env f <= size o
  | Built c ws => exists os, o = Object c os /\ Forall2 (fits counters env) ws os
  end.
Proof. destruct 1; eauto. Qed.

Lemma shape_induction (P : shape -> Prop) :
  (forall w, match w with Built _ ws => Forall P ws | _ => True end -> P w) -> forall w, P w.
Proof.
  intros step. fix go 1. intros w. apply step. destruct w as [| | | | |c ws]; try exact I.
  induction ws as [|w ws IH]; constructor; [apply go | exact IH].
Qed.

Definition count_of (w : shape) : option form :=
  match w with Exactly n | Counter _ n => Some (constant n) | AtLeast f => Some f | _ => None end.

Fixpoint is_bits (w : shape) : bool :=
  match w with
  | Exactly n => n =? 0
  | Bits => true
  | Built c [w] => if Pos.eqb c (class_digit (Pos.eqb c class_1)) then is_bits w else false
  | _ => false
  end.

Fixpoint least (w : shape) : form :=
  match w with
  | Exactly n | Counter _ n => constant n
  | AtLeast f | Anything f => f
  | Bits | Built _ [] => []
  | Built _ ws => fold_right (fun w f => add_scaled 1 (least w) f) (constant 1) ws
  end.

Fixpoint literal (w : shape) : option compact :=
  match w with
  | Exactly n => Some (Count n)
  | Built c [w] => option_map (fun v => Tree c [v]) (literal w)
  | _ => None
  end.

(** What the object spells as a guard, if the shape tells. *)
Definition spelling (w : shape) : option (option N) :=
  match literal w, count_of w, w with
  | Some v, _, _ => Some (spelled (outline v))
  | _, Some f, _ => if at_most (constant 2) f then Some None else None
  | _, _, Built c _ => if Pos.ltb 4 c then Some None else None
  | _, _, _ => None
  end.

Definition shape_parts (w : shape) : option (class * list shape) :=
  match w with
  | Exactly n => Some (if n =? 0 then (class_Eps, []) else (class_S, [Exactly (N.pred n)]))
  | Counter u n => if n =? 0 then None else Some (class_S, [Counter u (N.pred n)])
  | AtLeast f => option_map (fun g => (class_S, [AtLeast g])) (less f (constant 1))
  | Built c ws => Some (c, ws)
  | _ => None
  end.

Definition shapes : domain shape := {|
  of_count := Exactly;
  of_parts c ws :=
    match ws with
    | [] => if Pos.eqb c class_Eps then Exactly 0 else Built c ws
    | [w] =>
        match Pos.eqb c class_S, w with
        | true, Exactly n => Exactly (N.succ n)
        | true, Counter u n => Counter u (N.succ n)
        | true, AtLeast f => AtLeast (add_scaled 1 (constant 1) f)
        | _, _ => Built c ws
        end
    | _ => Built c ws
    end;
  parts_of := shape_parts;
  numeral_classes w :=
    match shape_parts w with
    | Some (c, _) => [c]
    | None => if count_of w then [class_Eps; class_S] else [class_Eps; class_0; class_1]
    end;
  sum_of v w :=
    match count_of v, count_of w with
    | Some f, Some g =>
        Some match v, w with
             | Exactly m, Exactly n => Exactly (m + n)
             | _, _ => AtLeast (add_scaled 1 f g)
             end
    | _, _ => if is_bits v && is_bits w then Some Bits else None
    end |}.

Fixpoint all_pairs {A B} (test : A -> B -> bool) (xs : list A) (ys : list B) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => test x y && all_pairs test xs ys
  | _, _ => false
  end.

(** [wide], with [change] applied to its forms, holds whatever [w] holds and
    does not mention the counter [u]. *)
Fixpoint covers (u : symbol) (change : form -> form) (wide w : shape) : bool :=
  match wide, w with
  | Exactly m, Exactly n => m =? n
  | Counter x m, Counter y n => negb (Pos.eqb x u) && Pos.eqb x y && (m =? n)
  | AtLeast g, _ => match count_of w with Some f => at_most (change g) f | None => false end
  | Bits, _ => is_bits w
  | Anything g, _ => at_most (change g) (least w)
  | Built c wides, Built d ws =>
      Pos.eqb c d && all_pairs (fun test w => test w) (map (covers u change) wides) ws
  | _, _ => false
  end.

Fixpoint reform (change : form -> form) (w : shape) : shape :=
  match w with
  | AtLeast f => AtLeast (change f)
  | Anything f => Anything (change f)
  | Built c ws => Built c (map (reform change) ws)
  | _ => w
  end.

(** ** Parts, by the positions of the fields that lead to them *)

Fixpoint object_at (path : list nat) (o : object) : object :=
  match path with [] => o | i :: path => object_at path (nth i (fields_of o) eps) end.

Fixpoint shape_at (path : list nat) (w : shape) : shape :=
  match path, w with
  | [], _ => w
  | i :: path, Built _ ws => shape_at path (nth i ws (Exactly 0))
  | _, _ => Anything []
  end.

Fixpoint change_nth {A} (f : A -> A) (i : nat) (l : list A) : list A :=
  match l, i with
  | [], _ => []
  | a :: l, O => f a :: l
  | a :: l, S i => a :: change_nth f i l
  end.

Fixpoint put_at (path : list nat) (part w : shape) : shape :=
  match path, w with
  | [], _ => part
  | i :: path, Built c ws => Built c (change_nth (put_at path part) i ws)
  | _, _ => w
  end.

Section Soundness.
Variables (period : N) (counters env : valuation).
Hypothesis fine : sensible period env.

Local Lemma number n : worth env (constant n) = n.
Proof. exact (worth_constant _ _ n fine). Qed.

Lemma count_sound w f o :
  count_of w = Some f -> fits counters env w o -> exists n, o = unary n /\ worth env f <= n.
Proof.
  intros count fit. destruct fit; try discriminate; injection count as <-;
    eexists; (split; [reflexivity|]); rewrite ?number; auto using N.le_refl, N.le_add_r.
Qed.

Lemma bits_sound w : is_bits w = true -> forall o, fits counters env w o -> exists ds, o = binary ds.
Proof.
  induction w as [[n| | | | |c [|w [|]]] IH] using shape_induction; try discriminate;
    cbn [is_bits]; intros bits o fit%fits_cases.
  - apply N.eqb_eq in bits as ->. now exists [].
  - exact fit.
  - revert bits. generalize (Pos.eqb c class_1) as d. intros d bits.
    destruct (Pos.eqb_spec c (class_digit d)) as [->|]; [|discriminate].
    destruct fit as (os & -> & fields). inversion_clear fields as [|? v ? ? first none].
    inversion_clear none. destruct (Forall_inv IH bits v first) as [ds ->]. now exists (d :: ds).
Qed.

Lemma least_sound w : forall o, fits counters env w o -> worth env (least w) <= size o.
Proof.
  induction w as [w IH] using shape_induction. intros o fit.
  destruct fit as [n|u n|f n|ds|f v|c ws os fields];
    cbn [least]; rewrite ?number, ?unary_size; auto using N.le_refl, N.le_add_r, N.le_0_l.
  assert (sum : worth env (fold_right (fun w f => add_scaled 1 (least w) f) (constant 1) ws)
                <= fold_right (fun v n => size v + n) 1 os).
  { induction fields as [|w' v ws os first _ rest]; cbn [fold_right]; [now rewrite number|].
    rewrite worth_add_scaled, N.mul_1_l. inversion_clear IH. apply N.add_le_mono; auto. }
  destruct fields; [reflexivity | exact sum].
Qed.

Lemma literal_sound w : forall v o, literal w = Some v -> fits counters env w o -> o = expand v.
Proof.
  induction w as [[n| | | | |c [|w [|]]] IH] using shape_induction; try discriminate;
    cbn [literal]; intros v o known fit%fits_cases.
  - now injection known as <-.
  - destruct (literal w) as [inner|] eqn:rest; [injection known as <- | discriminate].
    destruct fit as (os & -> & fields). inversion_clear fields as [|? ? ? ? first none].
    inversion_clear none. now rewrite (Forall_inv IH _ _ rest first).
Qed.

Lemma spelling_sound w g o : spelling w = Some g -> fits counters env w o -> spelled o = g.
Proof.
  unfold spelling. intros known fit.
  destruct (literal w) eqn:exact; [|destruct (count_of w) as [f|] eqn:count].
  - injection known as <-. now rewrite outline_spelled, (literal_sound _ _ _ exact fit).
  - destruct (at_most _ f) eqn:large; [injection known as <- | discriminate].
    destruct (count_sound _ _ _ count fit) as (n & -> & above).
    apply (at_most_sound env) in large. rewrite number in large.
    replace n with (N.succ (N.succ (n - 2))) by lia. now rewrite !unary_next.
  - destruct fit as [| | | | |c ws os _]; try discriminate.
    destruct (Pos.ltb_spec 4 c) as [large|]; [injection known as <- | discriminate].
    assert (other : forall d, (d <=? 4)%positive = true -> Pos.eqb c d = false).
    { intros d small%Pos.leb_le. apply Pos.eqb_neq. lia. }
    unfold spelled. cbn [class_of digits_of]. rewrite (other class_1), !other by reflexivity.
    now destruct os as [|? [|]].
Qed.

Lemma shape_parts_sound w c ws o :
  shape_parts w = Some (c, ws) -> fits counters env w o ->
  class_of o = c /\ Forall2 (fits counters env) ws (fields_of o).
Proof.
  intros parts fit. destruct fit as [n|u n|f n above| | |d vs os fields]; cbn [shape_parts] in parts;
    try discriminate.
  - rewrite unary_unfold. destruct (n =? 0); injection parts as <- <-; repeat constructor.
  - destruct (N.eqb_spec n 0) as [|positive]; [discriminate | injection parts as <- <-].
    rewrite <- (N.succ_pred n positive) at 1 3. rewrite N.add_succ_l, unary_next. repeat constructor.
  - destruct (less f _) as [g|] eqn:rest; [injection parts as <- <- | discriminate].
    rewrite (worth_less env _ _ _ rest), number in above.
    replace n with (N.succ (N.pred n)) by lia. rewrite unary_next. repeat constructor. lia.
  - now injection parts as <- <-.
Qed.

Lemma shapes_faithful : faithful shapes (fits counters env).
Proof.
  split.
  - constructor.
  - intros c ws os fields. pose proof (fits_built _ _ c _ _ fields) as built. cbn [of_parts shapes].
    destruct fields as [|w o ws os first [|]]; [| |exact built].
    + destruct (Pos.eqb_spec c class_Eps) as [->|]; [apply (fits_exactly _ _ 0) | exact built].
    + destruct (Pos.eqb_spec c class_S) as [->|]; [|exact built].
      destruct first; try exact built; rewrite <- unary_next, <- ?N.add_succ_l; constructor.
      rewrite worth_add_scaled, number. lia.
  - intros w c ws o. apply shape_parts_sound.
  - intros v w sum a b added first second. cbn [sum_of numeral_classes shapes] in *. split.
    + destruct (shape_parts v) as [[c ws]|] eqn:parts.
      { left. symmetry. apply (shape_parts_sound _ _ _ _ parts first). }
      destruct (count_of v) eqn:count.
      { destruct (count_sound _ _ _ count first) as (n & -> & _).
        rewrite unary_unfold. destruct (n =? 0); cbn; auto. }
      destruct (is_bits v) eqn:bits; [|discriminate].
      destruct (bits_sound _ bits _ first) as [[|[] ds] ->]; cbn; auto.
    + assert (digits : (if is_bits v && is_bits w then Some Bits else None) = Some sum ->
                       exists o, adds a b o /\ fits counters env sum o).
      { destruct (_ && _) eqn:bits; intros [= <-]. apply andb_prop in bits as [one other].
        destruct (bits_sound _ one _ first) as [ds ->], (bits_sound _ other _ second) as [es ->].
        eexists. split; [apply adds_binary | constructor]. }
      destruct (count_of v) as [f|] eqn:one; [|auto]. destruct (count_of w) as [g|] eqn:other; [|auto].
      assert (roughly : exists o, adds a b o /\ fits counters env (AtLeast (add_scaled 1 f g)) o).
      { destruct (count_sound _ _ _ one first) as (m & -> & ?), (count_sound _ _ _ other second) as (n & -> & ?).
        eexists. split; [apply adds_unary | constructor].
        rewrite worth_add_scaled, N.mul_1_l. now apply N.add_le_mono. }
      injection added as <-. destruct first; try exact roughly. destruct second; try exact roughly.
      eexists. split; [apply adds_unary | constructor].
Qed.

Lemma covers_sound u change counters' env' :
  (forall x, x <> u -> counters' x = counters x) -> (forall f, worth env' f <= worth env (change f)) ->
  forall wide w o, covers u change wide w = true -> fits counters env w o -> fits counters' env' wide o.
Proof.
  intros others changed wide.
  induction wide as [[m|x m|g| |g|c wides] IH] using shape_induction; cbn [covers]; intros w o covered fit.
  - destruct fit; try discriminate. apply N.eqb_eq in covered as <-. constructor.
  - destruct fit; try discriminate.
    apply andb_prop in covered as [[fresh%negb_true_iff%Pos.eqb_neq <-%Pos.eqb_eq]%andb_prop <-%N.eqb_eq].
    rewrite <- (others _ fresh). constructor.
  - destruct (count_of w) eqn:count; [|discriminate].
    destruct (count_sound _ _ _ count fit) as (n & -> & above). constructor.
    now rewrite changed, (at_most_sound env _ _ covered).
  - destruct (bits_sound _ covered _ fit) as [ds ->]. constructor.
  - constructor. rewrite changed, (at_most_sound env _ _ covered). now apply least_sound.
  - destruct fit as [| | | | |d ws os fields]; try discriminate.
    apply andb_prop in covered as [<-%Pos.eqb_eq pairs]. constructor. revert ws os pairs fields.
    induction IH as [|wide wides first _ rest]; intros ws os pairs fields; destruct fields;
      try discriminate; constructor; apply andb_prop in pairs as []; eauto.
Qed.

Lemma reform_sound change env' : (forall f, worth env' (change f) <= worth env f) ->
  forall w o, fits counters env w o -> fits counters env' (reform change w) o.
Proof.
  intros changed w. induction w as [w IH] using shape_induction.
  intros o fit. destruct fit as [| | | | |c ws os fields]; constructor; try now rewrite changed.
  induction fields; inversion_clear IH; constructor; auto.
Qed.

Lemma shape_at_sound path : forall w o, fits counters env w o -> fits counters env (shape_at path w) (object_at path o).
Proof.
  induction path as [|i path IH]; intros w o fit; [exact fit|].
  destruct fit as [| | | | |c ws os fields]; try apply fits_anything, N.le_0_l. apply IH. cbn [fields_of].
  revert i. induction fields; intros [|i]; cbn; auto; apply (fits_exactly _ _ 0).
Qed.

Lemma put_at_sound path part : forall w o,
  fits counters env w o -> fits counters env part (object_at path o) -> fits counters env (put_at path part w) o.
Proof.
  induction path as [|i path IH]; intros w o fit inner; [exact inner|].
  destruct w as [| | | | |c ws]; try exact fit. apply fits_cases in fit as (os & -> & fields).
  constructor. cbn [object_at fields_of] in inner. revert i inner.
  induction fields; intros [|i] inner; constructor; auto.
Qed.

End Soundness.
