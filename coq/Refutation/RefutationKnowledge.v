(** * A shape for each variable, and how to weaken and refine it

    A loop's invariant and the join of an [if] have to cover what the run
    knows. A [while] loop also singles out the part of a variable that it counts down. *)

From Coq Require Import List NArith Bool FMapPositive.
From OO Require Import Classic Descriptions RefutationForms RefutationShapes.
Import ListNotations.
Local Open Scope N_scope.

Definition knowledge := memory shape.

Definition knows (counters env : valuation) : knowledge -> store -> Prop :=
  mirrors shapes (fits counters env).

Lemma shape_induction (P : shape -> Prop) :
  (forall w, match w with Built _ ws => Forall P ws | _ => True end -> P w) -> forall w, P w.
Proof.
  intros step. fix go 1. intros w. apply step. destruct w as [| | | | | |c ws]; try exact I.
  induction ws as [|w ws IH]; constructor; [apply go | exact IH].
Qed.

(** ** Covering *)

Definition all_pairs {A B} (test : A -> B -> bool) : list A -> list B -> bool :=
  fix go xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => test x y && go xs ys
    | _, _ => false
    end.

Section Covering.
Variables (u : symbol) (change : form -> form).

(** [wide], with [change] applied to its forms, holds whatever [w] holds and
    does not mention the counter [u]. *)
Fixpoint covers (wide w : shape) : bool :=
  match wide, w with
  | Exactly m, Exactly n => m =? n
  | Counter x m, Counter y n => negb (Pos.eqb x u) && Pos.eqb x y && (m =? n)
  | AtLeast g, _ => match count_of w with Some f => at_most (change g) f | None => false end
  | Bits, _ => is_bits w
  | Zeros g, Zeros f => at_most (change g) f
  | Anything g, _ => at_most (change g) (least w)
  | Built c wides, Built d ws => Pos.eqb c d && all_pairs covers wides ws
  | _, _ => false
  end.

Definition uncovered (wide w : option shape) : option unit :=
  if covers (or_eps shapes wide) (or_eps shapes w) then None else Some tt.

Definition covers_all (wide t : knowledge) : bool :=
  PositiveMap.is_empty (PositiveMap._map2 uncovered wide t).

Lemma covers_all_each wide t x :
  covers_all wide t = true -> covers (fetch shapes wide x) (fetch shapes t x) = true.
Proof.
  intros none%PositiveMap.is_empty_2. rewrite PositiveMap.Empty_alt in none. specialize (none x).
  rewrite PositiveMap.gmap2 in none by reflexivity.
  unfold uncovered in none. unfold fetch. now destruct (covers _ _).
Qed.

Context {period : N} {counters env counters' env' : valuation}.
Hypothesis fine : sensible period env.
Hypothesis others : forall x, x <> u -> counters' x = counters x.
Hypothesis changed : forall f, worth env' f <= worth env (change f).

Lemma covers_sound wide : forall w o,
  covers wide w = true -> fits counters env w o -> fits counters' env' wide o.
Proof.
  induction wide as [[m|x m|g| |g|g|c wides] IH] using shape_induction;
    cbn [covers]; intros w o covered fitting.
  - destruct fitting; try discriminate. apply N.eqb_eq in covered as <-. apply fits_exactly.
  - destruct fitting; try discriminate. destruct (Pos.eqb_spec x u) as [_|other]; [discriminate|].
    apply andb_prop in covered as [<-%Pos.eqb_eq <-%N.eqb_eq].
    rewrite <- (others x other). apply fits_counter.
  - destruct (count_of w) as [f|] eqn:count; [|discriminate].
    destruct (count_of_sound fine count fitting) as (n & -> & above).
    apply fits_at_least. now rewrite changed, (at_most_sound env covered).
  - destruct (is_bits_sound covered fitting) as [ds ->]. apply fits_bits.
  - destruct fitting; try discriminate. apply fits_zeros.
    now rewrite changed, (at_most_sound env covered).
  - apply fits_anything. rewrite changed, (at_most_sound env covered).
    exact (least_sound fine fitting).
  - destruct fitting as [| | | | | |d ws os fields]; try discriminate.
    apply andb_prop in covered as [<-%Pos.eqb_eq pairs].
    apply fits_built. revert ws os pairs fields.
    induction IH as [|wide wides first _ rest]; intros ws os pairs fields.
    + now destruct fields.
    + destruct fields as [|w o ws os field fields]; [discriminate|].
      apply andb_prop in pairs as [covered pairs].
      constructor; [now apply first with w | now apply rest with ws].
Qed.

End Covering.

Lemma covers_all_sound {u change wide t period counters env s} :
  covers_all u change wide t = true -> sensible period env -> knows counters env t s ->
  forall counters' env', (forall x, x <> u -> counters' x = counters x) ->
  (forall f, worth env' f <= worth env (change f)) -> knows counters' env' wide s.
Proof.
  intros covered fine known counters' env' others changed x.
  apply (covers_sound u change fine others changed) with (fetch shapes t x).
  - now apply covers_all_each.
  - apply known.
Qed.

(** ** Changing each form *)

Fixpoint reform (change : form -> form) (w : shape) : shape :=
  match w with
  | AtLeast f => AtLeast (change f)
  | Zeros f => Zeros (change f)
  | Anything f => Anything (change f)
  | Built c ws => Built c (map (reform change) ws)
  | _ => w
  end.

Lemma reform_sound change counters env env' w o :
  (forall f, worth env' (change f) <= worth env f) ->
  fits counters env w o -> fits counters env' (reform change w) o.
Proof.
  intros changed fitting.
  induction fitting as [n|u n|f n above|ds|f n above|f o above|c ws os IH] using fits_induction;
    constructor.
  1-3: now rewrite changed.
  induction IH as [|w o ws os first _ rest]; now constructor.
Qed.

Definition reform_all (change : form -> form) : knowledge -> knowledge :=
  PositiveMap.map (reform change).

Lemma reform_all_sound change counters env env' t s :
  (forall f, worth env' (change f) <= worth env f) ->
  knows counters env t s -> knows counters env' (reform_all change t) s.
Proof.
  intros changed known x.
  replace (fetch shapes (reform_all change t) x) with (reform change (fetch shapes t x)).
  - now apply reform_sound with env.
  - unfold fetch, reform_all, PositiveMap.map. rewrite PositiveMap.gmapi.
    now destruct (PositiveMap.find x t).
Qed.

(** ** Access paths: the positions of the fields that lead to a part *)

Fixpoint object_at (path : list nat) (o : object) : object :=
  match path with [] => o | i :: path => object_at path (nth i (fields_of o) eps) end.

Fixpoint shape_at (path : list nat) (w : shape) : shape :=
  match path, w with
  | [], _ => w
  | i :: path, Built _ ws => shape_at path (nth i ws (Exactly 0))
  | _, _ => Anything []
  end.

Lemma fits_nth counters env ws os : Forall2 (fits counters env) ws os ->
  forall i, fits counters env (nth i ws (Exactly 0)) (nth i os eps).
Proof.
  intros fields. induction fields as [|w o ws os first _ rest]; intros i.
  - destruct i; apply (fits_exactly _ _ 0).
  - destruct i as [|i]; [exact first | apply rest].
Qed.

Lemma shape_at_sound counters env path : forall w o,
  fits counters env w o -> fits counters env (shape_at path w) (object_at path o).
Proof.
  induction path as [|i path IH]; intros w o fitting; [exact fitting|].
  destruct fitting as [| | | | | |c ws os fields]; [apply fits_anything, N.le_0_l ..|].
  apply IH, fits_nth, fields.
Qed.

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

Lemma put_at_sound counters env path part : forall w o,
  fits counters env w o -> fits counters env part (object_at path o) ->
  fits counters env (put_at path part w) o.
Proof.
  induction path as [|i path IH]; intros w o fitting inner; [exact inner|].
  destruct fitting as [| | | | | |c ws os fields]; [now constructor ..|].
  apply fits_built. cbn [object_at fields_of] in inner. revert i inner.
  induction fields as [|w o ws os first others rest]; intros [|i] inner; constructor.
  - now apply IH.
  - exact others.
  - exact first.
  - now apply rest.
Qed.
