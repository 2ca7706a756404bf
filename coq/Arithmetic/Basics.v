(** * Small steps that the other files share

    A stand-alone certificate compiles its part of the library anew, so proofs
    here apply lemmas by name where a tactic would have to search. *)

From Coq Require Import List NArith.

Lemma untrue {P : Prop} : false = true -> P.
Proof. discriminate. Qed.

Lemma not_some {A} {x : A} {P : Prop} : None = Some x -> P.
Proof. discriminate. Qed.

(** Closes a goal whose premise says that a failed check has passed. *)
Ltac failed := first [exact untrue | exact not_some].

Lemma from_some {A} (P : A -> Prop) {x y} : P x -> Some x = Some y -> P y.
Proof.
  intros holds same. exact (match same in _ = o return match o with Some y => P y | None =>
    True end with eq_refl => holds end).
Qed.

Lemma some_eq {A} {x y : A} : Some x = Some y -> x = y.
Proof. exact (from_some (eq x) eq_refl). Qed.

Lemma cons_eq {A} {x y : A} {xs ys} : x :: xs = y :: ys -> x = y /\ xs = ys.
Proof. intros same. exact (conj (f_equal (hd x) same) (f_equal (@tl A) same)). Qed.

Lemma same_number {j k} : Pos.eqb j k = true -> j = k.
Proof. exact (proj1 (Pos.eqb_eq j k)). Qed.

Lemma le_via {l m n : N} : (l <= m -> m <= n -> l <= n)%N.
Proof. exact (N.le_trans l m n). Qed.

Lemma le_same {l m l' m' : N} : l = l' -> m = m' -> (l' <= m' -> l <= m)%N.
Proof. intros [] [] below. exact below. Qed.

Lemma length_mapped {A B} (f : A -> B) xs : length (map f xs) = length xs.
Proof. induction xs as [|x xs IH]; [reflexivity | exact (f_equal S IH)]. Qed.

Lemma each_in {A} {P : A -> Prop} {xs x} : Forall P xs -> In x xs -> P x.
Proof. intros all. exact (proj1 (Forall_forall P xs) all x). Qed.

Lemma each_mapped {A B} (P : B -> Prop) (f : A -> B) xs : (forall x, In x xs -> P (f x)) -> Forall P (map f xs).
Proof. intros all. exact (proj2 (Forall_map f P xs) (proj2 (Forall_forall _ xs) all)). Qed.

Lemma map_through {A B C} (f : A -> B) (g : B -> C) h xs : (forall x, g (f x) = h x) ->
  map g (map f xs) = map h xs.
Proof. intros same. exact (eq_trans (map_map f g xs) (map_ext _ h same xs)). Qed.

Lemma map_next {A} (f : nat -> A) n : map f (seq 1 n) = map (fun i => f (S i)) (seq 0 n).
Proof. exact (eq_trans (f_equal (map f) (eq_sym (seq_shift n 0))) (map_map S f _)). Qed.
