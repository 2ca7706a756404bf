(** * Running the machine inside Coq *)

From Coq Require Import List NArith BinInt.
From OO Require Import Semantics Statements Values.
Import ListNotations.

(** An input, in which an attribute that is not listed is 0. *)
Definition listed (input : list (var * value)) : store :=
  fun x =>
    match find (fun entry => Pos.eqb (fst entry) x) input with
    | Some entry => snd entry
    | None => Int 0
    end.

Section Program.
Variable p : program.

(** A run so far: its state, and the values of [any] that it has yet to use. After those come
    zeros. *)
Variant progress := At (st : state) (choices : list Z) | Stopped (st : state) (how : outcome).

Definition advance (st : state) (choices : list Z) : progress :=
  let (choice, rest) :=
    match todo (running st) with
    | Evaluate Any :: _ => (hd 0%Z choices, tl choices)
    | _ => (0%Z, choices)
    end in
  match step p choice st with Running st' => At st' rest | _ => Stopped st (step p 0 st) end.

Definition unless_stopped (go : state -> list Z -> progress) (now : progress) : progress :=
  match now with At st choices => go st choices | _ => now end.

(** At most [n] steps. *)
Fixpoint execute (n : positive) (st : state) (choices : list Z) : progress :=
  match n with
  | xH => advance st choices
  | xO n => unless_stopped (execute n) (execute n st choices)
  | xI n => unless_stopped advance (unless_stopped (execute n) (execute n st choices))
  end.

(** The state comes after [first] in some run. *)
Inductive leads (first : state) : state -> Prop :=
| leads_here : leads first first
| leads_on st choice st' : leads first st -> step p choice st = Running st' -> leads first st'.

Definition genuine (first : state) (now : progress) : Prop :=
  match now with
  | At st _ => leads first st
  | Stopped st how => leads first st /\ step p 0 st = how
  end.

Lemma advance_genuine first st choices : leads first st -> genuine first (advance st choices).
Proof.
  intros led. unfold advance. destruct (match todo _ with [] => _ | _ => _ end) as [choice rest].
  destruct (step p choice st) eqn:stepped; [eapply leads_on; eassumption | now split..].
Qed.

Lemma execute_genuine first n :
  forall st choices, leads first st -> genuine first (execute n st choices).
Proof.
  assert (continued :
          forall go now, (forall st choices, leads first st -> genuine first (go st choices)) ->
                        genuine first now -> genuine first (unless_stopped go now)).
  { intros go [st choices|st how]; cbn; auto. }
  induction n; cbn [execute]; auto using advance_genuine.
Qed.

Lemma leads_reaches input st st' : reaches p input st -> leads st st' -> reaches p input st'.
Proof. intros reached led. induction led; eauto using reaches. Qed.

Definition declares (c : class) (n : nat) : bool :=
  existsb (fun entry => andb (Pos.eqb (fst entry) c) (Nat.eqb (snd entry) n))
    ([(class_Eps, 0); (class_S, 1); (class_0, 1); (class_1, 1)]
     ++ map (fun entry => (fst entry, length (snd entry))) (classes p)).

Fixpoint buildable (v : value) : bool :=
  match v with
  | Int _ => true
  | Array vs => forallb buildable vs
  | Object c vs =>
      if numeral c vs then false else andb (declares c (length vs)) (forallb buildable vs)
  end.

Lemma buildable_sound v : buildable v = true -> well_formed p v.
Proof.
  assert (all : forall vs, Forall (fun v => buildable v = true -> well_formed p v) vs ->
                  forallb buildable vs = true -> Forall (well_formed p) vs).
  { intros vs. rewrite forallb_forall, !Forall_forall. auto. }
  induction v as [z|vs IH|c vs IH] using value_induction; cbn [buildable]; [constructor; auto..|].
  destruct (numeral c vs) eqn:is_numeral; [discriminate|]. intros [known each]%andb_prop.
  replace (Object c vs) with (build c vs) by (unfold build; now rewrite is_numeral).
  apply existsb_exists in known
    as ([d n] & member & [<-%Pos.eqb_eq count%PeanoNat.Nat.eqb_eq]%andb_prop).
  constructor; [now rewrite <- count | auto].
Qed.

Definition all_buildable (input : list (var * value)) : bool :=
  forallb (fun entry => buildable (snd entry)) input.

Lemma listed_legal input : all_buildable input = true -> legal p (listed input).
Proof.
  intros each x. unfold listed.
  match goal with |- context [find ?f input] => destruct (find f input) eqn:found end;
    [|constructor].
  apply find_some in found as [member _]. apply buildable_sound.
  exact (proj1 (forallb_forall _ _) each _ member).
Qed.

Definition finishes_on (input : list (var * value)) (choices : list Z) : bool :=
  match execute 1000000000000 (start p (listed input)) choices with
  | Stopped _ Finished => all_buildable input
  | _ => false
  end.

Theorem finishes_on_sound input choices : finishes_on input choices = true -> can_finish p.
Proof.
  unfold finishes_on. generalize 1000000000000%positive. intros n.
  pose proof (execute_genuine _ n (start p (listed input)) choices (leads_here _)) as ran.
  destruct (execute n _ choices) as [|st [| |]]; try discriminate. destruct ran as [led stopped].
  intros built%listed_legal. exists (listed input), (get (variables (running st))).
  split; [exact built|]. exists st. eauto using leads_reaches, reaches_start.
Qed.

End Program.
