(** * A short run, on the objects themselves

    This interpreter follows [exec] rule by rule, so it is quick to prove
    sound. It writes every numeral out, and a store remembers every change:
    long runs and large numerals are for [Interpreter]. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Interpreter.
Import ListNotations Run.
Local Open Scope N_scope.

(** If there is a result, [P] is true of it. *)
Definition if_any {A} (o : option A) (P : A -> Prop) : Prop := match o with Some x => P x | None => True end.

Lemma if_any_then {A B} {o : option A} {P} (f : A -> option B) Q :
  if_any o P -> (forall x, P x -> if_any (f x) Q) -> if_any (andthen o f) Q.
Proof. destruct o as [x|]; intros first rest; [exact (rest x first) | exact I]. Qed.

Lemma if_any_weaken {A} {o : option A} {P Q : A -> Prop} : if_any o P -> (forall x, P x -> Q x) -> if_any o Q.
Proof. destruct o as [x|]; intros first rest; [exact (rest x first) | exact I]. Qed.

Fixpoint count_of (v : object) : option N :=
  match v with
  | Object c [] => if Pos.eqb c class_Eps then Some 0 else None
  | Object c [w] => if Pos.eqb c class_S then andthen (count_of w) (fun n => Some (N.succ n)) else None
  | _ => None
  end.

Lemma count_of_sound : forall v, if_any (count_of v) (fun n => unary n = v).
Proof.
  fix go 1. intros [c [|w [|]]]; [| |exact I]; cbn [count_of].
  - case (Pos.eqb_spec c class_Eps); intros hit; [exact (f_equal (fun c => Object c []) (eq_sym hit))
      | exact I].
  - case (Pos.eqb_spec c class_S); intros hit; [|exact I]. apply (if_any_then _ _ (go w)). intros n rest.
    exact (eq_trans (unary_next n) (f_equal2 (fun c w => Object c [w]) (eq_sym hit) rest)).
Qed.

Definition add_objects (u w : object) : option object :=
  match andthen (count_of u) (fun m => andthen (count_of w) (fun n => Some (unary (m + n)))) with
  | Some v => Some v
  | None => andthen (digits_of u) (fun ds =>
    andthen (digits_of w) (fun es => Some (binary (add_digits ds es false))))
  end.

Lemma add_objects_sound u w : if_any (add_objects u w) (adds u w).
Proof.
  assert (either : forall first second, if_any first (adds u w) -> if_any second (adds u w) ->
                     if_any match first with Some v => Some v | None => second end (adds u w)).
  { intros [v|] second one two; [exact one | exact two]. }
  assert (digits : forall v, if_any (digits_of v) (fun ds => binary ds = v)).
  { intros v. generalize (digits_of_sound v). case (digits_of v); [|exact (fun _ => I)].
    intros ds spelt. exact (eq_sym (spelt ds eq_refl)). }
  apply either.
  - apply (if_any_then _ _ (count_of_sound u)). intros m [].
    apply (if_any_then _ _ (count_of_sound w)). intros n []. exact (adds_unary m n).
  - apply (if_any_then _ _ (digits u)). intros ds [].
    apply (if_any_then _ _ (digits w)). intros es []. exact (adds_binary ds es).
Qed.

Section Direct.
Variable p : program.

Section Level.
Variable inner : command -> store -> option store.

(** The changed receiver and the result. *)
Definition direct_call (f : method_name) (self : object) (args : list object) : option (object * object) :=
  match lookup p (class_of self) f with
  | Some m =>
      if PeanoNat.Nat.eq_dec (length (fields_of self)) (length (own_attributes m)) then
      if PeanoNat.Nat.eq_dec (length args) (length (parameters m)) then
        andthen (inner (code m) (frame m self args))
                (fun s => Some (Object (owner m) (map s (own_attributes m)), evaluate s (returns m)))
      else None else None
  | None =>
      match f, args with
      | xH, [y] => andthen (add_objects self y) (fun v => Some (v, v))
      | _, _ => None
      end
  end.

Definition direct_level (c : command) (s : store) : option store :=
  match c with
  | Assign x e => Some (update s x (evaluate s e))
  | Call result r only f args =>
      if allows only (class_of (load s r))
      then andthen (direct_call f (load s r) (map (evaluate s) args))
                   (fun after => Some (store_result (store_back s r (fst after)) result (snd after)))
      else None
  | Block [] => Some s
  | Block (c :: cs) => andthen (inner c s) (inner (Block cs))
  | If e yes no => inner (branch (spelled (evaluate s e)) yes no) s
  | Loop x body => N.iter (size (s x)) (fun so_far => andthen so_far (inner body)) (Some s)
  | While test e body =>
      andthen (inner test s) (fun s =>
        if is_one (spelled (evaluate s e)) then andthen (inner body s) (inner c) else Some s)
  end.

Hypothesis inner_sound : forall c s, if_any (inner c s) (exec p c s).

Lemma direct_call_sound f self args :
  if_any (direct_call f self args) (fun after => invokes p f self args (fst after) (snd after)).
Proof.
  unfold direct_call. destruct (lookup p _ f) as [m|] eqn:found.
  - case (PeanoNat.Nat.eq_dec _ _); intros width; [|exact I].
    case (PeanoNat.Nat.eq_dec _ _); intros arity; [|exact I].
    apply (if_any_then _ _ (inner_sound _ _)). intros s.
    exact (invokes_method p f self args m s (conj found (conj width arity))).
  - destruct f; try exact I. destruct args as [|y [|]]; try exact I.
    apply (if_any_then _ _ (add_objects_sound self y)). intros v. exact (invokes_add p self y v found).
Qed.

Lemma direct_level_sound c s : if_any (direct_level c s) (exec p c s).
Proof.
  destruct c as [x e|result r only f args|[|c cs]|e yes no|x body|test e body].
  - exact (exec_assign p x e s).
  - unfold direct_level. destruct (allows only _) eqn:allowed; [|exact I].
    apply (if_any_then _ _ (direct_call_sound _ _ _)). intros after.
    exact (exec_call p _ _ _ _ _ _ _ _ allowed).
  - exact (exec_skip p s).
  - apply (if_any_then _ _ (inner_sound c s)). intros s1 first.
    exact (if_any_weaken (inner_sound _ s1) (fun s2 => exec_block p c cs s s1 s2 first)).
  - exact (if_any_weaken (inner_sound _ s) (exec_branch p e yes no s)).
  - refine (if_any_weaken _ (exec_loop p x body s)). unfold direct_level.
    induction (size (s x)) as [|n before] using N.peano_ind; [exact (repeats_zero p body s)|].
    rewrite iterate_next. apply (if_any_then _ _ before). intros s1 rounds.
    exact (if_any_weaken (inner_sound _ s1) (fun s2 => repeats_last p body n s s1 s2 rounds)).
  - apply (if_any_then _ _ (inner_sound test s)). intros s1 tested.
    generalize (is_one_spec (evaluate s1 e)). case (is_one (spelled (evaluate s1 e))); intros answer.
    + apply (if_any_then _ _ (inner_sound body s1)). intros s2 round.
      exact (if_any_weaken (inner_sound _ s2) (fun s3 =>
        exec_while_round p _ _ _ _ _ _ s3 tested answer round)).
    + exact (exec_while_stop p test e body s s1 tested answer).
Qed.

End Level.

(** The input in which the attributes not listed are [Eps]. *)
Definition listed_input (input : list (var * compact)) : store :=
  fold_right (fun entry s => update s (fst entry) (expand (snd entry))) blank input.

Definition finishes_directly (depth : nat) (input : list (var * compact)) : bool :=
  if deep depth direct_level (fun _ _ => None) (main p) (start p (listed_input input))
  then forallb (fun entry => buildable p (snd entry)) input else false.

Theorem finishes_directly_sound depth input : finishes_directly depth input = true -> can_finish p.
Proof.
  unfold finishes_directly.
  generalize (deep_ind (fun c run => forall s, if_any (run s) (exec p c s)) direct_level direct_level_sound
                depth (fun _ _ => None) (fun _ _ => I) (main p) (start p (listed_input input))).
  destruct (deep depth _ _ _ _) as [final|]; intros runs; [intros built | failed].
  exists (listed_input input), final. split; [clear runs | exact runs]. intros y.
  induction input as [|[x v] input IH]; [exact (well_formed_unary p 0)|].
  destruct (andb_prop _ _ built) as [first rest]. cbn [listed_input fold_right fst]. unfold update at 1.
  case (Pos.eqb y x); [exact (buildable_sound p v first) | exact (IH rest)].
Qed.

End Direct.
