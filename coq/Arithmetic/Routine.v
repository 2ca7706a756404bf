(** * The comparisons that need no hint

    [Routine] compares coefficients, then with each hypothesis added, then with the larger
    coefficients in the place of each maximum on the left, and last case by case.
    [src/polynomial/routine.rs] tells where that succeeds. *)

From Coq Require Import List NArith.
From OO Require Import Statements Compare.
Import ListNotations.
Local Open Scope N_scope.

(** ** Each case on the left is within one on the right *)

Definition paired (make : arith -> arith -> arith) (xs ys : list arith) : list arith :=
  flat_map (fun x => map (make x) ys) xs.

Lemma in_paired make xs ys q :
  In q (paired make xs ys) <-> exists x y, In x xs /\ In y ys /\ make x y = q.
Proof.
  unfold paired. rewrite in_flat_map. split.
  - intros (x & first & (y & same & second)%in_map_iff). eauto.
  - intros (x & y & first & second & <-). eauto using in_map.
Qed.

(** Polynomials without a maximum, of which [q] is the largest. *)
Fixpoint spread_out (q : arith) : list arith :=
  match q with
  | Max a b => spread_out a ++ spread_out b
  | Add a b => paired Add (spread_out a) (spread_out b)
  | Mul a b => paired Mul (spread_out a) (spread_out b)
  | Pow a n => map (fun c => Pow c n) (spread_out a)
  | _ => [q]
  end.

Lemma spread_below env q : forall c, In c (spread_out q) -> eval env c <= eval env q.
Proof.
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; intros c; cbn [spread_out].
  1, 2: intros [<-|[]]; apply N.le_refl.
  - intros (x & y & first & second & <-)%in_paired. apply N.add_le_mono; auto.
  - intros (x & y & first & second & <-)%in_paired. apply N.mul_le_mono; auto.
  - intros [first|second]%in_app_or; apply N.max_le_iff; auto.
  - intros (x & <- & first)%in_map_iff. apply N.pow_le_mono_l. auto.
Qed.

Lemma spread_reaches env q : exists c, In c (spread_out q) /\ eval env q = eval env c.
Proof.
  induction q
    as [n|x|a (c & in_a & is_a) b (d & in_b & is_b)|a (c & in_a & is_a) b (d & in_b & is_b)
                 |a (c & in_a & is_a) b (d & in_b & is_b)|a (c & in_a & is_a) n]; cbn [spread_out].
  1, 2: eexists; split; [apply in_eq | reflexivity].
  - exists (Add c d). split; [apply in_paired; eauto | cbn [eval]; congruence].
  - exists (Mul c d). split; [apply in_paired; eauto | cbn [eval]; congruence].
  - cbn [eval].
    destruct (N.max_dec (eval env a) (eval env b)) as [-> | ->]; [exists c | exists d];
      auto using in_or_app.
  - exists (Pow c n). split; [now apply (in_map (fun c => Pow c n)) | cbn [eval]; congruence].
Qed.

Definition casewise_check (known : list inequality) (l r : arith) : bool :=
  let larger := spread_out r in
  forallb (fun c => existsb (done_check known c) larger) (spread_out l).

Lemma casewise_sound : only_valid casewise_check.
Proof.
  intros known l r each env assumed. destruct (spread_reaches env l) as (c & listed & ->).
  apply (proj1 (forallb_forall _ _) each), existsb_exists in listed as (d & among & passes).
  apply N.le_trans with (eval env d);
    [exact (done_sound known c d passes env assumed) | now apply spread_below].
Qed.

Definition Casewise : hint := Checked casewise_check casewise_sound.

(** ** A maximum is within the larger of each pair of coefficients *)

Fixpoint upper_form (q : arith) : normal :=
  match q with
  | Max a b => let s := upper_form a in plus s (snd (cancel s (upper_form b)))
  | Add a b => plus (upper_form a) (upper_form b)
  | Mul a b => times (upper_form a) (upper_form b)
  | Pow a n => normalise (Pow (written (upper_form a)) n)
  | _ => normalise q
  end.

Lemma upper_form_above env q : eval env q <= eval env (written (upper_form q)).
Proof.
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; cbn [upper_form];
    rewrite ?normalise_value, ?plus_value, ?times_value.
  1, 2: apply N.le_refl.
  - now apply N.add_le_mono.
  - now apply N.mul_le_mono.
  - pose proof (cancel_value env (upper_form a) (upper_form b)) as balance.
    destruct (cancel _ _) as [l r]. cbn [snd].
    apply N.max_lub; [apply (N.le_trans _ _ _ IHa) | rewrite balance; apply (N.le_trans _ _ _ IHb)];
      apply N.le_add_r.
  - now apply N.pow_le_mono_l.
Qed.

Definition roughly_check known (l r : arith) : bool := done_check known (written (upper_form l)) r.

Lemma roughly_sound : only_valid roughly_check.
Proof.
  intros known l r passes env assumed.
  exact (N.le_trans _ _ _ (upper_form_above env l) (done_sound _ _ _ passes env assumed)).
Qed.

Definition Roughly : hint := Checked roughly_check roughly_sound.

(** ** Hints that look at the claim *)

Definition Depending (choose : list inequality -> hint) : hint :=
  Checked (fun known => proves (choose known) known) (fun known =>
    proves_sound (choose known) known).

Definition either_check (first second : hint) known l r :=
  if proves first known l r then true else proves second known l r.

Lemma either_sound first second : only_valid (either_check first second).
Proof.
  intros known l r. unfold either_check.
  destruct (proves first known l r) eqn:passes; [intros _ | clear passes; intros passes];
    intros env; apply (proved_below passes).
Qed.

Definition Otherwise first second : hint :=
  Checked (either_check first second) (either_sound first second).

(** Of [n] hypotheses from number [i] on, each [t <= x] is used to write [t + x] for [x]. *)
Fixpoint shifting (n i : nat) : hint :=
  match n with
  | O => Casewise
  | S n => Depending (fun known =>
      match nth i known trivial_inequality with
      | (t, Var x) => Shift x t (Use (Const 1) i Done) (shifting n (S i))
      | _ => shifting n (S i)
      end)
  end.

Definition using_each (n : nat) : hint := fold_right (Use (Const 1)) Done (seq 0 n).

Definition Routine : hint :=
  Otherwise Done
    (Depending (fun known =>
      Otherwise (using_each (length known)) (Otherwise Roughly (shifting (length known) 0)))).
