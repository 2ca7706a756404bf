(** * Inputs that grow with a number n *)

From Coq Require Import List NArith BinInt Lia Bool.
From OO Require Import Semantics Values Execute BoolChecks Measures Kinds Forms Conditions.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Inductive family :=
| Count (slope base : N)                 (* the integer [slope * n + base] *)
| Made (c : class) (fields : list family)
| Chain (k : kind)                       (* a list of [n + 1] links *)
| Row (item : Z).                        (* an array of [n + 1] items *)

(** The attributes of one link. The first that can holds [rest]. *)
Fixpoint linking (last rest : value) (hs : list hole) : list value :=
  match hs with
  | [] => []
  | Link :: hs => rest :: linking last last hs
  | h :: hs => Int match h with Fixed z => z | _ => 2 end :: linking last rest hs
  end.

Fixpoint chain (k : kind) (n : nat) : value :=
  let last := build (end_class k) [] in
  match n with O => last | S n => build (link_class k) (linking last (chain k n) (holes k)) end.

Fixpoint member (n : nat) (f : family) : value :=
  match f with
  | Count a b => Int (Z.of_N a * Z.of_nat n + Z.of_N b)
  | Made c fields => build c (map (member n) fields)
  | Chain k => chain k (S n)
  | Row z => Array (repeat (Int z) (S n))
  end.

Fixpoint family_equal (a b : family) : {a = b} + {a <> b}.
Proof. decide equality; auto using N.eq_dec, Z.eq_dec, Pos.eq_dec, kind_equal, list_eq_dec. Defined.

Definition same_family (a b : family) : bool := if family_equal a b then true else false.

Lemma same_family_eq {a b} : same_family a b = true -> a = b.
Proof. unfold same_family. now destruct (family_equal a b). Qed.

Lemma family_induction (P : family -> Prop) :
  (forall a b, P (Count a b)) -> (forall c fs, Forall P fs -> P (Made c fs)) ->
  (forall k, P (Chain k)) -> (forall z, P (Row z)) ->
  forall f, P f.
Proof.
  intros count made linked row. fix IH 1.
  intros [a b|c fs|k|z]; [apply count | apply made | apply linked | apply row].
  induction fs; constructor; [apply IH | assumption].
Qed.

(** ** Their sizes *)

Definition has_link (hs : list hole) : bool :=
  existsb (fun h => match h with Link => true | _ => false end) hs.

Lemma weigh_linking last hs : exists c, 0 <= c /\ forall rest,
  added weigh (linking last rest hs) = c + if has_link hs then weigh rest else 0.
Proof.
  induction hs as [|h hs (c & natural & IH)]; [now exists 0|]. pose proof (weigh_natural last).
  destruct h as [|z| |];
    [exists (c + if has_link hs then weigh last else 0) | exists (c + Z.abs z) | exists (c + 2)..];
    unfold has_link in *; cbn [linking existsb orb];
    (split; [|intros rest; rewrite added_cons, IH, ?weigh_integer]); destruct (existsb _ hs); lia.
Qed.

Lemma chain_longer k n : has_link (holes k) = true -> Z.of_nat n <= weigh (chain k n).
Proof.
  intros linked.
  destruct (weigh_linking (build (end_class k) []) (holes k)) as (c & natural & each).
  induction n as [|n IH]; [apply weigh_natural|]. cbn [chain]. rewrite weigh_build, each, linked.
  destruct (holes k) as [|[]]; [discriminate | cbn [linking]; lia..].
Qed.

Lemma member_linear f : exists c, 0 <= c /\ forall n, weigh (member n f) <= c * (Z.of_nat n + 1).
Proof.
  induction f as [a b|d fs each|k|z] using family_induction; cbn [member].
  - exists (Z.of_N a + Z.of_N b). split; [lia|]. intros n. rewrite weigh_integer. nia.
  - assert (exists c, 0 <= c /\ forall n, added weigh (map (member n) fs) <= c * (Z.of_nat n + 1))
      as (c & natural & total).
    { induction each as [|f fs (c & ? & own) _ (e & ? & others)]; [now exists 0|]. exists (c + e).
      split; [lia|]. intros n. cbn [map]. rewrite added_cons. specialize (own n).
      specialize (others n). lia. }
    exists (c + 1). split; [lia|]. intros n. specialize (total n). rewrite weigh_build.
    destruct (map _ fs); lia.
  - destruct (weigh_linking (build (end_class k) []) (holes k)) as (c & natural & each).
    exists (c + 1). split; [lia|].
    enough (all : forall n, weigh (chain k n) <= (c + 1) * Z.of_nat n)
      by (intros n; specialize (all (S n)); lia).
    induction n as [|n IH]; cbn [chain]; rewrite weigh_build; [cbn; lia|]. rewrite each.
    destruct (linking _ _ _), (has_link _); nia.
  - exists (1 + Z.abs z). split; [lia|]. intros n. rewrite weigh_array.
    replace (Z.of_nat n + 1) with (Z.of_nat (S n)) by lia.
    induction (S n) as [|m IH]; cbn [repeat]; [cbn; lia|].
    rewrite count_cons, added_cons, weigh_integer. lia.
Qed.

(** ** They are what a program can build *)

Section Program.
Variable p : program.

Fixpoint is_legal (f : family) : bool :=
  match f with
  | Made c fields => declares p c (length fields) &&& forallb is_legal fields
  | Chain k => declares p (link_class k) (length (holes k)) &&& declares p (end_class k) 0
  | _ => true
  end.

Lemma declared_built c vs : declares p c (length vs) = true -> Forall (well_formed p) vs ->
  well_formed p (build c vs).
Proof.
  intros ([d n] & listed & [<-%Pos.eqb_eq same%PeanoNat.Nat.eqb_eq]%andb_prop)%existsb_exists each.
  apply well_formed_object; [|exact each]. rewrite <- same. exact listed.
Qed.

Lemma member_legal n f : is_legal f = true -> well_formed p (member n f).
Proof.
  induction f as [a b|c fs each|k|z] using family_induction; cbn [member is_legal].
  - constructor.
  - intros [class fields]%both_true. apply declared_built; [now rewrite mapped_length|].
    rewrite forallb_forall in fields. apply Forall_map. rewrite Forall_forall in *. auto.
  - intros [link last]%both_true.
    assert (ending : well_formed p (build (end_class k) []))
      by (apply (declared_built _ []); [exact last | constructor]).
    assert (all :
            forall hs rest, well_formed p rest -> length (linking (build (end_class k) []) rest hs)
            = length hs /\
                                                        Forall (well_formed p)
                                                        (linking (build (end_class k) []) rest hs)).
    { induction hs as [|h hs IH]; intros rest fine; [split; constructor|].
      destruct (IH _ ending), (IH _ fine).
      destruct h; cbn [linking length]; auto using well_formed. }
    induction (S n) as [|m IH]; [exact ending|]. destruct (all (holes k) _ IH) as [same fields].
    rewrite <- same in link. exact (declared_built _ _ link fields).
  - intros _. constructor. apply Forall_forall. intros v ->%repeat_spec. constructor.
Qed.

(** ** What is true of them for every n. Slot 1 holds n. *)

Definition family_at (table : list (positive * family)) (k : positive) : family :=
  match find (fun entry => Pos.eqb (fst entry) k) table with
  | Some entry => snd entry
  | None => Count 0 0
  end.

Variable slots : list (positive * family).

Definition family_of (s : sym) : family :=
  match s with Slot 1 => Count 1 0 | Slot k => family_at slots k | _ => Count 0 0 end.

Definition the_n : form := single (Of Size (Slot 1)).

Definition always (f : fact) : bool :=
  match f with
  | Integer s f =>
      match family_of s with
      | Count a b => same_form f (offset (scale (Z.of_N a) the_n) (Z.of_N b))
      | _ => false
      end
  | Shape s c fields => same_family (family_of s) (Made c (map family_of fields))
  | Listed k s =>
      same_family (family_of s) (Chain k) &&& has_link (holes k) &&&
      negb (Pos.eqb (link_class k) class_S)
  | Nonneg f =>
      existsb (fun '(j, _) => match family_of (Slot j) with
                              | Chain k =>
                                  has_link (holes k) &&&
                                  same_form f (below the_n (single (Of Size (Slot j))))
                              | Row _ => same_form f (below the_n (single (Of Len (Slot j))))
                              | _ => false
                              end) slots
  | _ => false
  end.

Lemma chain_conforms k n : has_link (holes k) = true -> Pos.eqb (link_class k) class_S = false ->
  conforms k (chain k n) = true.
Proof.
  intros linked other. induction n as [|n IH]; [apply end_conforms|]. cbn [chain].
  assert (all :
          forall hs rest, conforms k rest = true ->
          all2 (fills_hole (conforms k)) (linking (build (end_class k) []) rest hs) hs = true).
  { induction hs as [|[] hs each]; intros rest fine; cbn [linking all2 fills_hole];
      rewrite ?fine, ?Z.eqb_refl; auto using end_conforms. }
  specialize (all (holes k) _ IH).
  destruct (linking _ _ (holes k)); [now destruct (holes k) | now apply link_conforms].
Qed.

Lemma eval_n n : eval_form (fun s => member n (family_of s)) the_n = Z.of_nat n.
Proof.
  unfold the_n. rewrite eval_single. cbn [eval_atom family_of member eval_measure].
  rewrite weigh_integer. lia.
Qed.

Lemma always_true n f : always f = true -> is_true p (fun s => member n (family_of s)) f.
Proof.
  destruct f as [f|s f|s c fields| | |k s|]; try discriminate; cbn [always is_true].
  - intros ([j unused] & _ & fits)%existsb_exists.
    destruct (family_of (Slot j)) as [| |k|z] eqn:own; try discriminate.
    1: apply both_true in fits as [longer%(chain_longer k (S n)) fits].
    all: rewrite (same_form_sound _ fits), eval_below, eval_n, eval_single; cbn [eval_atom];
      rewrite own; cbn [member].
    + change (eval_measure Size) with weigh. lia.
    + cbn [eval_measure]. unfold count. rewrite repeat_length. lia.
  - destruct (family_of s); try discriminate. intros fits.
    now rewrite (same_form_sound _ fits), eval_offset, eval_scale, eval_n.
  - intros ->%same_family_eq. cbn [member]. now rewrite map_map.
  - intros [[->%same_family_eq linked]%both_true other%negb_true_iff]%both_true.
    now apply (chain_conforms k (S n)).
Qed.

End Program.

Lemma table_linear table :
  exists c, forall n k, (size (member n (family_at table k)) <= c * (N.of_nat n + 1))%N.
Proof.
  unfold family_at. induction table as [|[j f] table [c IH]]; [exists 0%N; now intros|].
  destruct (member_linear f) as (e & natural & own). exists (c + Z.to_N e)%N. intros n k.
  cbn [find fst]. specialize (IH n k). specialize (own n). unfold weigh in own.
  destruct (Pos.eqb j k); cbn [snd]; nia.
Qed.

Lemma table_legal p table n : forallb (fun entry => is_legal p (snd entry)) table = true ->
  forall k, well_formed p (member n (family_at table k)).
Proof.
  intros each k. apply member_legal. unfold family_at.
  destruct (find _ table) eqn:found; [|reflexivity]. apply find_some in found as [listed _].
  exact (proj1 (forallb_forall _ _) each _ listed).
Qed.
