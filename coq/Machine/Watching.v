(** * The values that a peak bound has to watch

    A variable only ever gets a watched value, or a part of one. *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Semantics Values Steps.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

(** From the operands before and after a step. *)
Definition watched {A} (ts : list task) (before after : list A) : list A :=
  match ts with
  | (Put (Some _) | PutBack _) :: _ => firstn 1 before
  | Dispatch _ _ n :: _ => firstn (S n) before
  | Operate (Number _ | New _) _ :: _ => []
  | Operate _ _ :: _ => firstn 1 after
  | _ => []
  end.

Lemma watched_map {A B} (f : A -> B) ts before after :
  watched ts (map f before) (map f after) = map f (watched ts before after).
Proof. destruct ts as [|[| |[]| |[]| | | | | | |]]; cbn [watched]; now rewrite ?firstn_map. Qed.

Section Peak.
Variables (p : program) (input : store) (peak : N).

Definition small (v : value) : Prop := size v <= peak.
Definition all_small (m : memory) : Prop := forall x, small (get m x).

Hypothesis inputs_small : Forall small (map input (inputs p)).
Hypothesis watched_small :
  forall st choice st', reaches p input st -> step p choice st = Running st' ->
  Forall small (watched (todo (running st)) (operands (running st)) (operands (running st'))).

Lemma zero_small : small (Int 0).
Proof. apply N.le_0_l. Qed.

Lemma empty_small : all_small (PositiveMap.empty _).
Proof. intros x. rewrite get_empty. apply zero_small. Qed.

Lemma set_small m x v : all_small m -> small v -> all_small (set m x v).
Proof. intros before stored y. rewrite get_set. now destruct (Pos.eqb y x). Qed.

Lemma set_all_small xs : forall m vs, all_small m -> Forall small vs -> all_small (set_all m xs vs).
Proof.
  induction xs as [|x xs IH]; intros m vs before each; [exact before|].
  destruct each; apply IH; cbn [hd tl]; auto using set_small, zero_small.
Qed.

Lemma parts_small {v c vs} : parts v = Some (c, vs) -> small v -> Forall small vs.
Proof.
  intros ->%build_parts. unfold small. rewrite size_build. destruct vs as [|w ws]; [constructor|].
  cbn [size]. induction (w :: ws) as [|u us IH]; cbn [fold_right]; constructor; [|apply IH]; lia.
Qed.

Lemma top_small n vs :
  Forall small (firstn (S n) vs) -> small (hd (Int 0) vs) /\ Forall small (rev (firstn n (tl vs))).
Proof.
  destruct vs as [|v vs]; [split; [apply zero_small | now destruct n]|].
  intros each. inversion_clear each. now split; [|apply Forall_rev].
Qed.

Lemma variables_small st : reaches p input st ->
  all_small (variables (running st))
    /\ Forall (fun caller => all_small (variables (fst caller))) (callers st).
Proof.
  intros reached. induction reached as [|st choice st' reached [here below] stepped].
  { split; [now apply set_all_small; [apply empty_small|] | constructor]. }
  pose proof (watched_small _ _ _ reached stepped) as seen. clear reached. revert stepped seen.
  destruct st as [[m vs [|t rest]] waiting now].
  { cbn [callers] in below.
    destruct below as [|[[] r] ? caller others]; [discriminate | now intros [= <-]]. }
  intros []%step_inversion; cbn [running callers variables todo operands] in *;
    try exact (fun _ => conj here below); intros [on_top given]%top_small.
  1, 2: split; [now apply set_small | exact below].
  - split; [apply set_all_small; [exact here|] | exact below].
    destruct (parts _) as [[d fields]|] eqn:object;
      [exact (parts_small object on_top) | constructor].
  - split; [|now constructor]. cbn. eauto using set_all_small, parts_small, empty_small.
Qed.

Theorem present_small st v : reaches p input st -> present p st v -> size v <= peak.
Proof.
  intros reached [x ->|o n rest z operating proper yielded _]; [now apply variables_small|].
  destruct st as [[m vs ts] waiting now]. cbn in operating, yielded. subst ts.
  pose proof (watched_small _ 0%Z _ reached ltac:(cbn [step]; now rewrite yielded)) as seen.
  destruct o; try contradiction; now apply Forall_inv in seen.
Qed.

End Peak.
