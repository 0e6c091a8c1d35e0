(** Headers, as both protocols use them.

    The sizes are integers z_i, and a header cuts each into a light part and a heavy one. It also fixes a
    threshold T and a number beta. Bob says whether his heavy parts reach T. If they do, the game is played
    on the heavy parts; if not, his light parts reach beta. *)

From KC Require Export Game.

Definition whole_sizes (K : instance) (z : nat -> Z) (levels : nat) : Prop :=
  forall i, size K i == [z i]q /\ fits levels (z i).

Definition heavy (z light : nat -> Z) (i : nat) : Z := z i - light i.

Section Conditions.
  Variables (K : instance) (eps : Q) (z light : nat -> Z).
  Notation n := (items K).

  Definition meets_H0 (T : Q) : Prop := T <= demand K - [load n light everything]q.
  Definition meets_H1 (T : Q) (A : set) : Prop := [load n (heavy z light) A]q < T.
  (** For an integer T, this follows from beta <= D - T + 1. *)
  Definition meets_H2 (T beta : Q) : Prop :=
    forall B, meets_H1 T B -> beta <= demand K - [load n (heavy z light) B]q.
  Definition meets_H3 (beta : Q) (A : set) : Prop := [load n light A]q + alpha eps * residual K A <= beta.

  Lemma load_parts A : (load n z A = load n (heavy z light) A + load n light A)%Z.
  Proof. rewrite (load_split n z (heavy z light) 1 light); unfold heavy; intros; lia. Qed.

  Lemma residual_parts levels A : whole_sizes K z levels ->
    residual K A == demand K - [load n (heavy z light) A]q - [load n light A]q.
  Proof.
    intros whole. unfold residual.
    rewrite (weight_load n _ z), load_parts, inject_Z_plus by apply whole. ring.
  Qed.
End Conditions.

(** The leaves after a yes, n for each end of the game, and those after a no. *)
Definition yes_leaves (levels n : nat) : Z := game_ends levels (Z.of_nat n) * Z.of_nat n.
Definition no_leaves (n : nat) : Z := Z.of_nat n + 2.

Lemma whole_size_sign K z levels i : whole_sizes K z levels -> 0 <= size K i.
Proof. intros whole. destruct (whole i) as [-> [sign _]]. now to_Q sign. Qed.

Definition integer_instance (whole : list Z) (D : Q) : instance := Instance (map inject_Z whole) D.

Lemma integer_instance_whole whole D m : Forall (fun s => 0 <= s < 2 ^ m)%Z whole ->
  whole_sizes (integer_instance whole D) (fun i => nth i whole 0%Z) (Z.to_nat (Z.log2_up m)).
Proof.
  intros short i. split; [unfold size; simpl; change 0 with [0]q; now rewrite map_nth|].
  unfold fits. pose proof (Z.log2_up_nonneg m). rewrite Z2Nat.id by assumption.
  assert (0 < 2 ^ Z.log2_up m)%Z by (apply Z.pow_pos_nonneg; lia).
  destruct (nth_in_or_default i whole 0%Z) as [listed| ->]; [|split; [|apply Z.pow_pos_nonneg]; lia].
  apply (proj1 (Forall_forall _ _) short) in listed.
  enough (2 ^ m <= 2 ^ 2 ^ Z.log2_up m)%Z by lia. apply Z.pow_le_mono_r; [lia|].
  destruct (Z_lt_le_dec 0 m); [apply Z.log2_up_le_pow2|]; lia.
Qed.
