(** A witness, unpacked from machine integers, which Coq reads far faster than decimals.

    Nothing here needs a proof, or a reader's trust: whatever comes out goes to a verified checker. *)

From Coq Require Import PrimInt63.
From KC Require Export Statement.

Inductive data := Number (z : Z) | Group (members : list data).

(** A word is 4 times a payload of 60 bits, plus a tag. The words run a stack machine.

    - 0: push the payload as a number.
    - 1: append the payload to the number on top, as its lowest bits.
    - 2: negate the number on top.
    - 3: replace as many entries as the payload says by their group. *)

Fixpoint gather (count : nat) (members stack : list data) : list data :=
  match count, stack with
  | S count, top :: stack => gather count (top :: members) stack
  | _, _ => Group members :: stack
  end.

Fixpoint Z_of_bits (bits : nat) (word : int) : Z :=
  match bits with
  | O => 0%Z
  | S bits =>
    if PrimInt63.eqb word 0 then 0%Z
    else let rest := Z_of_bits bits (lsr word 1) in
         if PrimInt63.eqb (land word 1) 0 then Z.double rest else Z.succ_double rest
  end.

Definition step (stack : list data) (word : int) : list data :=
  let payload := Z_of_bits 60 (lsr word 2) in
  match Z_of_bits 2 word, stack with
  | 0%Z, _ => Number payload :: stack
  | 1%Z, Number z :: rest => Number (Z.shiftl z 60 + payload) :: rest
  | 2%Z, Number z :: rest => Number (- z) :: rest
  | _, _ => gather (Z.to_nat payload) [] stack
  end.

Inductive words := End | Words (a b c d e f g h : int) (rest : words).

Fixpoint run_words (stack : list data) (block : words) : list data :=
  match block with
  | End => stack
  | Words a b c d e f g h rest => run_words (fold_left step [a; b; c; d; e; f; g; h] stack) rest
  end.

Definition unpack (blocks : list words) : data := hd (Group []) (fold_left run_words blocks []).

(** * Readers, which give a default for data of the wrong shape *)

Definition members (d : data) : list data := match d with Group l => l | Number _ => [] end.
Definition field (k : nat) (d : data) : data := nth k (members d) (Group []).
Definition integer (d : data) : Z := match d with Number z => z | Group _ => 0%Z end.
Definition index (d : data) : positive := Z.to_pos (integer d).
Definition rational (d : data) : Q := integer (field 0 d) # index (field 1 d).
Definition list_of {A} (read : data -> A) (d : data) : list A := map read (members d).
Definition pair_of {A B} (first : data -> A) (second : data -> B) (d : data) : A * B :=
  (first (field 0 d), second (field 1 d)).

(** A sparse vector is its denominator, and then an index and a numerator in turn. *)
Fixpoint entries (denominator : positive) (flat : list data) : list (positive * Q) :=
  match flat with
  | j :: numerator :: rest => (index j, integer numerator # denominator) :: entries denominator rest
  | _ => []
  end.
Definition sparse (d : data) : list (positive * Q) := entries (index (field 0 d)) (tl (members d)).
Definition linear_form (d : data) : form := map (fun '(j, c) => c *x j) (sparse d).
