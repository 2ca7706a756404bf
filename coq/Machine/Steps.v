(** * The ways in which a step can go on

    This inversion of [step] forgets the operands and the reasons. It keeps what becomes of the
    variables, the tasks, the callers and the usage. *)

From Coq Require Import List NArith BinInt.
From OO Require Import Semantics.
Import ListNotations.

Section Inversion.
Variables (p : program) (m : memory) (vs : list value) (rest : list task).
Variables (waiting : list (frame * receiver)) (now : usage).

Local Notation within m vs ts t := (State (Frame m vs ts) waiting t).
Local Notation top := (hd (Int 0) vs).

Variant performs : task -> state -> Prop :=
| by_unfolding t ts : unfold t rest = Some ts -> performs t (within m vs ts now)
| by_passing t ws : performs t (within m ws rest now)
| by_counting x body ws : performs (Do (Loop x body)) (within m ws (Rounds body :: rest) now)
| by_deferring decisive b :
    performs (Decide decisive b)
      (within m (tl vs) (Evaluate b :: Operate Not 1 :: Operate Not 1 :: rest) now)
| by_storing x : performs (Put (Some x)) (within (set m x top) (tl vs) rest now)
| by_storing_back x : performs (PutBack (Held x)) (within (set m x top) (tl vs) rest now)
| by_storing_this c xs :
    performs (PutBack (This c xs))
      (within (set_all m xs match parts top with Some (_, ws) => ws | None => [] end)
         (tl vs) rest now)
| by_branching yes no (b : bool) :
    performs (Branch yes no) (within m (tl vs) (Do (if b then yes else no) :: rest) now)
| by_loop_round body ws :
    performs (Rounds body) (within m ws (Do body :: Rounds body :: rest) (tick now))
| by_while_round test e body :
    performs (Enter test e body)
      (within m (tl vs) (Do body :: Again test e body :: rest) (tick now))
| by_paying z : performs Pay (within m (tl vs) rest (pay z now))
| by_calling only f n c fields callee :
    parts top = Some (c, fields) -> lookup p c f = Some callee ->
    performs (Dispatch only f n)
      (State (entered callee fields (rev (firstn n (tl vs))))
         ((Frame m (skipn n (tl vs)) rest, This c (own_attributes callee)) :: waiting)
         (tick now)).

(** An outcome lets the task fail, or go on in one of those ways. *)
Definition is_performed (t : task) (o : outcome) : Prop :=
  match o with Running st => performs t st | Finished => False | Error _ => True end.

Lemma step_performs choice t : is_performed t (step p choice (within m vs (t :: rest) now)).
Proof.
  destruct t
    as [[| |[|]| | | | | | | |]|[]|o n|decisive b|[|]|[|]|yes no|body| |test e body|only f n|];
    cbn [step unfold is_performed]; try (constructor; reflexivity).
  - destruct (operate _ _ _); [apply by_passing | exact I].
  - destruct top as [z| |]; [|exact I..]. destruct (Z.eqb z _); [apply by_passing|].
    destruct (Z.eqb z _); [apply by_deferring | exact I].
  - destruct (truth _); [apply by_branching | apply by_passing].
  - destruct top as [[]| |]; first [apply by_loop_round | apply by_passing].
  - destruct (truth _) as [[]|]; [apply by_while_round | apply by_passing..].
  - destruct (parts _) as [[c fields]|] eqn:object; [|exact I].
    destruct (allows _ _); [|exact I]. destruct (lookup p c f) eqn:found.
    + destruct (andb _ _); [exact (by_calling _ _ _ _ _ _ object found) | exact I].
    + destruct (rev _) as [|y [|]]; try exact I. destruct (Pos.eqb _ _); [|exact I].
      destruct (sum _ _); [apply by_passing | exact I].
  - destruct top; [apply by_paying | exact I..].
Qed.

End Inversion.

Lemma step_inversion {p choice m vs t rest waiting now st} :
  step p choice (State (Frame m vs (t :: rest)) waiting now) = Running st ->
  performs p m vs rest waiting now t st.
Proof.
  intros stepped. pose proof (step_performs p m vs rest waiting now choice t) as performed.
  rewrite stepped in performed. exact performed.
Qed.

Lemma finished_inversion p choice st :
  step p choice st = Finished <-> todo (running st) = [] /\ callers st = [].
Proof.
  destruct st as [[m vs [|t rest]] waiting now].
  - destruct waiting as [|[[] r] waiting]; [now split | split; [|intros []]; discriminate].
  - split; [intros over | intros [[=] _]].
    pose proof (step_performs p m vs rest waiting now choice t) as performed.
    rewrite over in performed. destruct performed.
Qed.
