(** * No polynomial bounds the program

    A witness is a family of inputs whose sizes are linear in [n]. If the run
    on shapes ends with an exponential lower bound on an attribute, then the
    witness runs finish and outgrow every polynomial. *)

From Coq Require Import List NArith Bool Lia.
From OO Require Import Statements Classic Spelling Descriptions WellFormed.
From OO Require Import RefutationForms RefutationShapes RefutationKnowledge RefutationLoops.
From OO Require Import RefutationCheck RefutationGrowth.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

(** ** Witnesses *)

Inductive family :=
| Growing                               (* the unary numeral [n] *)
| Padding                               (* the binary numeral of [n] digits 0 *)
| Fixed (k : N)                         (* the unary numeral [k] *)
| Made (c : class) (fields : list family).

Fixpoint member (n : N) (f : family) : object :=
  match f with
  | Growing => unary n
  | Padding => zeros n
  | Fixed k => unary k
  | Made c fs => Object c (map (member n) fs)
  end.

Fixpoint family_of (witness : list (var * family)) (x : var) : family :=
  match witness with
  | [] => Fixed 0
  | (y, f) :: rest => if Pos.eqb y x then f else family_of rest x
  end.

(** The input number [n]. An attribute that is not listed is [Eps]. *)
Definition witness_input (witness : list (var * family)) (n : N) : store :=
  fun x => member n (family_of witness x).

Lemma family_induction (P : family -> Prop) :
  P Growing -> P Padding -> (forall k, P (Fixed k)) ->
  (forall c fs, Forall P fs -> P (Made c fs)) ->
  forall f, P f.
Proof.
  intros growing padding fixed made. fix go 1.
  intros [| |k|c fs]; [exact growing | exact padding | apply fixed | apply made].
  induction fs as [|f fs IH]; constructor; [apply go | exact IH].
Qed.

Lemma member_linear f : exists c, forall n, size (member n f) <= c * (n + 1).
Proof.
  induction f as [| |k|c fs IH] using family_induction; cbn [member].
  - exists 1. intros n. rewrite unary_size. lia.
  - exists 1. intros n. rewrite zeros_size. lia.
  - exists k. intros n. rewrite unary_size. lia.
  - assert (sums : exists c, forall n,
      fold_right (fun v n => size v + n) 1 (map (member n) fs) <= c * (n + 1)).
    { induction IH as [|f fs [a first] _ [b rest]]; cbn [map fold_right].
      - exists 1. lia.
      - exists (a + b). intros n. rewrite N.mul_add_distr_r. now apply N.add_le_mono. }
    destruct fs; [now exists 0 | exact sums].
Qed.

Lemma witness_linear witness :
  exists c, forall n x, size (witness_input witness n x) <= c * (n + 1).
Proof.
  unfold witness_input. induction witness as [|[y f] witness [b rest]]; [now exists 0|].
  destruct (member_linear f) as [a first]. exists (a + b). intros n x. cbn [family_of].
  specialize (first n). specialize (rest n x). destruct (Pos.eqb y x); lia.
Qed.

Fixpoint legal (p : program) (f : family) : bool :=
  match f with Made c fs => declares p c (length fs) && forallb (legal p) fs | _ => true end.

Lemma legal_sound p n f : legal p f = true -> well_formed p (member n f).
Proof.
  induction f as [| |k|c fs IH] using family_induction.
  - intros _. apply well_formed_unary.
  - intros _. cbn [member]. unfold zeros. induction (N.to_nat n); [apply (well_formed_unary p 0)|].
    apply well_formed_object; [cbn; auto | now constructor].
  - intros _. apply well_formed_unary.
  - now apply well_formed_node.
Qed.

Lemma witness_legal p witness x :
  forallb (fun entry => legal p (snd entry)) witness = true -> legal p (family_of witness x) = true.
Proof.
  induction witness as [|[y f] witness IH]; [reflexivity|]. intros [first rest]%andb_prop.
  cbn [family_of]. destruct (Pos.eqb y x); [exact first | now apply IH].
Qed.

(** ** The check *)

Section Refuting.
Variables (p : program) (witness : list (var * family)) (x : var) (from period : N).

(** From input number [from] on, the runs finish, and the final size of [x]
    is at least [2 ^ i - 1] once the number has risen by [period * i]. *)
Definition explodes : Prop :=
  forall n i, from + period * i <= n ->
  exists final, finishes p (witness_input witness n) final /\ 2 ^ i <= size (final x) + 1.

Fixpoint family_shape (f : family) : shape :=
  match f with
  | Growing => AtLeast [(symbol_one, from); (symbol_size, 1)]
  | Padding => Zeros [(symbol_one, from); (symbol_size, 1)]
  | Fixed k => Exactly k
  | Made c fs => Built c (map family_shape fs)
  end.

(** The symbols, for input number [n] and exponent [i]. *)
Definition symbols_at (n i : N) : valuation := fun y =>
  if Pos.eqb y symbol_size then n - from else if Pos.eqb y symbol_power then 2 ^ i - 1 else 1.

Lemma symbols_at_sensible {n i} : from + period * i <= n -> sensible period (symbols_at n i).
Proof.
  intros late. split; [reflexivity|]. exists i. pose proof (below_power i) as positive.
  change (2 ^ i - 1 + 1 = 2 ^ i /\ period * i <= n - from). lia.
Qed.

Lemma family_shape_sound counters n i f :
  from <= n -> fits counters (symbols_at n i) (family_shape f) (member n f).
Proof.
  intros late. induction f as [| |k|c fs IH] using family_induction.
  - apply fits_at_least. change (from * 1 + (1 * (n - from) + 0) <= n). lia.
  - apply fits_zeros. change (from * 1 + (1 * (n - from) + 0) <= n). lia.
  - apply fits_exactly.
  - apply fits_built. induction IH as [|f fs first _ rest]; now constructor.
Qed.

Definition witness_shapes : knowledge := starting p (fun y => family_shape (family_of witness y)).

Definition check_explodes (depth : nat) (hints : list hint) : bool :=
  match shape_command p period depth (main p) (witness_shapes, hints) with
  | Some (t, _) => 1 <=? coefficient (least (fetch shapes t x)) symbol_power
  | None => false
  end.

Theorem check_explodes_sound depth hints : check_explodes depth hints = true -> explodes.
Proof.
  unfold check_explodes.
  destruct (shape_command _ _ _ _ _) as [[t unused]|] eqn:ran; [|discriminate].
  intros occurs%N.leb_le n i late. pose proof (symbols_at_sensible late) as fine.
  pose (env := symbols_at n i). pose (counters := fun _ : symbol => 0).
  assert (known : knows counters env witness_shapes (start p (witness_input witness n))).
  { apply (mirrors_starting (shapes_faithful fine)). intros y. apply family_shape_sound. lia. }
  pose proof (shape_command_sound p period depth (main p) counters env fine) as main_sound.
  destruct (main_sound _ _ _ ran known) as (final & finished & known').
  exists final. split; [exact finished|].
  apply (worth_occurring env) in occurs. change (env symbol_power) with (2 ^ i - 1) in occurs.
  pose proof (least_sound fine (known' x)) as large. cbn [fst] in large. fold env in large. lia.
Qed.

Definition check_witness : bool :=
  existsb (Pos.eqb x) (attributes p) && forallb (fun entry => legal p (snd entry)) witness.

Theorem explodes_superpolynomial : explodes -> check_witness = true -> superpolynomial p.
Proof.
  intros exploding [attribute all_legal]%andb_prop q.
  apply existsb_exists in attribute as (y & listed & <-%Pos.eqb_eq).
  destruct (witness_linear witness) as [c linear].
  destruct (exponential_wins q (c * (from + period + 1))) as [i wins].
  pose (n := from + period * i).
  destruct (exploding n i (N.le_refl n)) as (final & finished & large).
  exists (witness_input witness n), final, x. repeat split.
  - intros y. apply legal_sound, witness_legal, all_legal.
  - exact finished.
  - exact listed.
  - enough (at_sizes q (witness_input witness n) + 1 < 2 ^ i) by lia.
    apply wins. intros y. rewrite linear. subst n. lia.
Qed.

End Refuting.
