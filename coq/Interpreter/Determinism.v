(** * The semantics is deterministic

    A command has at most one final store, so the run that the interpreter
    finds is the only one. No certificate includes this file. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Builtins Spelling.
Import ListNotations.
Local Open Scope N_scope.

(** ** Numerals *)

Lemma truth_of_neither {v} : ~ encodes v 1 -> ~ encodes v 0 -> truth_of v = None.
Proof.
  intros not_one not_zero. destruct (truth_of v) as [b|] eqn:truth; [|reflexivity].
  apply truth_of_sound in truth. now destruct b.
Qed.

Lemma unary_injective {m n} : unary m = unary n -> m = n.
Proof. intros same. now rewrite <- (unary_size m), same, unary_size. Qed.

Lemma binary_injective {ds es} : binary ds = binary es -> ds = es.
Proof. intros same%(f_equal digits_of). rewrite !digits_of_binary in same. congruence. Qed.

(** Only [Eps] is a numeral of both kinds. *)
Lemma unary_and_binary {n ds} : unary n = binary ds -> n = 0 /\ ds = [].
Proof.
  rewrite unary_unfold.
  destruct (N.eqb_spec n 0) as [zero|_], ds as [|[|] ds]; try discriminate. now split.
Qed.

(** ** The built-in operations

    A new row of [builtins] needs a case in [builtin_deterministic]. *)

Lemma adds_deterministic u w v u' w' v' : adds u w v -> adds u' w' v' -> u = u' -> w = w' -> v = v'.
Proof.
  intros [m n|ds es] [m' n'|ds' es'] first second.
  - now rewrite (unary_injective first), (unary_injective second).
  - now destruct (unary_and_binary first) as [-> ->], (unary_and_binary second) as [-> ->].
  - symmetry in first, second.
    now destruct (unary_and_binary first) as [-> ->], (unary_and_binary second) as [-> ->].
  - now rewrite (binary_injective first), (binary_injective second).
Qed.

Lemma builtin_deterministic b self args v v' :
  In b builtins -> builtin_yields b self args v -> builtin_yields b self args v' -> v = v'.
Proof.
  intros [<-|[]] (y & -> & added) (y' & [= <-] & added').
  now apply (adds_deterministic self y v self y v').
Qed.

(** ** One lemma for each rule

    Each says that if the premises of the rule allow no other result, then
    its conclusion allows none. *)

Section Rules.
Variable p : program.

Definition only_exec c s s1 : Prop := forall s2, exec p c s s2 -> s1 = s2.
Definition only_repeats c n s s1 : Prop := forall s2, repeats p c n s s2 -> s1 = s2.
Definition only_invokes f self args self1 v1 : Prop :=
  forall self2 v2, invokes p f self args self2 v2 -> self1 = self2 /\ v1 = v2.

(** What the rules say of each kind of command, to spare the proofs an inversion each. *)
Lemma exec_inversion {c s s'} : exec p c s s' ->
  match c with
  | Assign x e => s' = update s x (evaluate s e)
  | Call result r _ f args => exists self v,
      invokes p f (load s r) (map (evaluate s) args) self v /\
      s' = store_result (store_back s r self) result v
  | Block [] => s' = s
  | Block (c :: cs) => exists s1, exec p c s s1 /\ exec p (Block cs) s1 s'
  | If e yes no => exec p (branch_for (truth_of (evaluate s e)) yes no) s s'
  | Loop x body => repeats p body (size (s x)) s s'
  | While test e body => exists s1, exec p test s s1 /\
      if goes_on (truth_of (evaluate s1 e))
      then exists s2, exec p body s1 s2 /\ exec p (While test e body) s2 s'
      else s' = s1
  end.
Proof.
  intros ran. destruct ran as
    [| | | |e yes no s s' one taken|e yes no s s' zero taken|e yes no s not_one not_zero|
     |test e body s s1 tested not_one|test e body s s1 s2 s3 tested one round later]; eauto.
  - now rewrite (truth_of_complete _ true one).
  - now rewrite (truth_of_complete _ false zero).
  - rewrite (truth_of_neither not_one not_zero). apply exec_skip.
  - exists s1. now destruct (goes_on_spec (evaluate s1 e)).
  - exists s1. destruct (goes_on_spec (evaluate s1 e)); [eauto | contradiction].
Qed.

Lemma only_call result r only f args s self v :
  only_invokes f (load s r) (map (evaluate s) args) self v ->
  only_exec (Call result r only f args) s (store_result (store_back s r self) result v).
Proof.
  intros unique s2 (self2 & v2 & called & ->)%exec_inversion.
  now destruct (unique self2 v2 called) as [-> ->].
Qed.

Lemma only_block c cs s s1 s2 :
  only_exec c s s1 -> only_exec (Block cs) s1 s2 -> only_exec (Block (c :: cs)) s s2.
Proof. intros first rest s3 (s1' & <-%first & ran_rest)%exec_inversion. now apply rest. Qed.

Lemma only_if e yes no s s' truth : truth_of (evaluate s e) = truth ->
  only_exec (branch_for truth yes no) s s' -> only_exec (If e yes no) s s'.
Proof. intros <- unique s2 taken%exec_inversion. now apply unique. Qed.

Lemma only_while_stop test e body s s1 :
  only_exec test s s1 -> ~ encodes (evaluate s1 e) 1 -> only_exec (While test e body) s s1.
Proof.
  intros tested not_one s2 (s1' & <-%tested & rest)%exec_inversion.
  now destruct (goes_on_spec (evaluate s1 e)).
Qed.

Lemma only_while_round test e body s s1 s2 s3 :
  only_exec test s s1 -> encodes (evaluate s1 e) 1 -> only_exec body s1 s2 ->
  only_exec (While test e body) s2 s3 -> only_exec (While test e body) s s3.
Proof.
  intros tested one round later s4 (s1' & <-%tested & rest)%exec_inversion.
  rewrite (truth_of_complete _ true one) in rest.
  destruct rest as (s2' & <-%round & ran_later). now apply later.
Qed.

Lemma only_zero c s : only_repeats c 0 s s.
Proof.
  intros s2 other. remember 0 as count eqn:zero.
  destruct other as [|c n]; [reflexivity | now apply N.neq_succ_0 in zero].
Qed.

Lemma only_more c n s s1 s2 :
  only_exec c s s1 -> only_repeats c n s1 s2 -> only_repeats c (N.succ n) s s2.
Proof.
  intros first rest s3 other. remember (N.succ n) as count eqn:more.
  destruct other as [|c n' s s1' s3 ran_first ran_rest]; [now apply N.neq_0_succ in more|].
  apply N.succ_inj in more as ->. apply first in ran_first as <-. now apply rest.
Qed.

Lemma only_method f self args m s' :
  picks p f self args m -> only_exec (code m) (frame m self args) s' ->
  only_invokes f self args (Object (owner m) (map s' (own_attributes m))) (evaluate s' (returns m)).
Proof.
  intros [found _] unique self2 v2 other%invokes_invocation.
  destruct other as [m2 s2 [found2 _] ran|b v undeclared _ _]; [|congruence].
  assert (m2 = m) as -> by congruence. now rewrite (unique s2 ran).
Qed.

Lemma only_builtin f self args self1 v1 :
  lookup p (class_of self) f = None -> invokes p f self args self1 v1 ->
  only_invokes f self args self1 v1.
Proof.
  intros undeclared one%invokes_invocation self2 v2 other%invokes_invocation.
  destruct one as [m s1 [found _] _|b v1 _ row yielded]; [congruence|].
  destruct other as [m s2 [found _] _|b2 v2 _ row2 yielded2]; [congruence|].
  assert (b2 = b) as -> by congruence. apply find_builtin_listed in row as [listed _].
  split; now apply (builtin_deterministic b self args).
Qed.

End Rules.

Scheme exec_mutual := Minimality for exec Sort Prop
with repeats_mutual := Minimality for repeats Sort Prop
with invokes_mutual := Minimality for invokes Sort Prop.

Theorem exec_deterministic p c s s1 : exec p c s s1 -> forall s2, exec p c s s2 -> s1 = s2.
Proof.
  revert c s s1. apply (exec_mutual p (only_exec p) (only_repeats p) (only_invokes p)).
  - now intros x e s s2 ->%exec_inversion.
  - intros result r only f args s self v _ _. apply only_call.
  - now intros s s2 ->%exec_inversion.
  - intros c cs s s1 s2 _ first _ rest. now apply only_block with s1.
  - intros e yes no s s1 one%(truth_of_complete _ true) _. now apply only_if with (1 := one).
  - intros e yes no s s1 zero%(truth_of_complete _ false) _. now apply only_if with (1 := zero).
  - intros e yes no s not_one not_zero. apply only_if with None.
    + now apply truth_of_neither.
    + intros s2. apply exec_empty.
  - intros x body s s1 _ unique s2 all%exec_inversion. now apply unique.
  - intros test e body s s1 _. apply only_while_stop.
  - intros test e body s s1 s2 s3 _ tested one _ round _. now apply only_while_round with s1.
  - apply only_zero.
  - intros c n s s1 s2 _ first _. now apply only_more.
  - intros f self args m s1 picked _. now apply only_method.
  - intros self y v undeclared added. apply only_builtin; [exact undeclared | now constructor].
Qed.
