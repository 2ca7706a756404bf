(** * What the lemmas about rankings need: the notations of [Z], and [lia] *)

From Coq Require Export BinInt.
From Coq Require Import Lia.

#[export] Unset Lia Cache.

Ltac linear_arithmetic := lia.
