(** Finite sums, of rationals and of integers, and the passage between the two. *)

From Coq Require Export Bool Lia Lqa Qround.
From KC Require Export Statement.

(** * Rationals *)

Lemma Qle_bool_spec x y : BoolSpec (x <= y) (y < x) (Qle_bool x y).
Proof.
  destruct (Qle_bool x y) eqn:test; constructor.
  - now apply Qle_bool_iff.
  - apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Definition Qlt_bool (x y : Q) : bool := negb (Qle_bool y x).

Lemma Qlt_bool_iff x y : Qlt_bool x y = true <-> x < y.
Proof. unfold Qlt_bool. destruct (Qle_bool_spec y x); simpl; split; (easy || lra). Qed.

(** Case analysis on a minimum, in a form that [lra] and [nra] can use. *)
Lemma Qmin_cases x y : x <= y /\ Qmin x y == x \/ y <= x /\ Qmin x y == y.
Proof. destruct (Q.min_spec x y); lra. Qed.

Lemma indicator_range A i : 0 <= indicator A i <= 1.
Proof. unfold indicator. destruct (A i); lra. Qed.

Lemma alpha_scaled eps : 0 <= eps -> alpha eps * (2 + eps) == 2.
Proof. intros. unfold alpha. field. lra. Qed.

Lemma alpha_range eps : 0 <= eps -> 0 < alpha eps <= 1.
Proof. intros nonnegative. pose proof (alpha_scaled eps nonnegative). nra. Qed.

(** * Sums of rationals *)

Lemma Sum_le n f g : (forall i, (i < n)%nat -> f i <= g i) -> Sum n f <= Sum n g.
Proof. induction n; simpl; intros each; [lra|]. apply Qplus_le_compat; auto. Qed.

Lemma Sum_ext n f g : (forall i, (i < n)%nat -> f i == g i) -> Sum n f == Sum n g.
Proof. intros each. apply Qle_antisym; apply Sum_le; intros i below; rewrite (each i below); lra. Qed.

Lemma Sum_add n f g : Sum n (fun i => f i + g i) == Sum n f + Sum n g.
Proof. induction n; simpl; lra. Qed.

Lemma Sum_scale n c f : Sum n (fun i => c * f i) == c * Sum n f.
Proof. induction n as [|n IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma Sum_zero n f : (forall i, (i < n)%nat -> f i == 0) -> Sum n f == 0.
Proof. induction n as [|n IH]; simpl; intros each; [|rewrite IH, each by auto]; ring. Qed.

Lemma Sum_nonnegative n f : (forall i, (i < n)%nat -> 0 <= f i) -> 0 <= Sum n f.
Proof. intros each. rewrite <- (Sum_zero n (fun _ => 0)) by reflexivity. now apply Sum_le. Qed.

Lemma Sum_append m n f : Sum (m + n) f == Sum m f + Sum n (fun i => f (m + i)%nat).
Proof. induction n; [rewrite Nat.add_0_r|rewrite Nat.add_succ_r]; simpl; lra. Qed.

(** Two sums that differ in term j alone. *)
Lemma Sum_except n j f g : (j < n)%nat -> (forall i, i <> j -> g i == f i) ->
  Sum n g == Sum n f + (g j - f j).
Proof.
  intros below same. induction n as [|n IH]; [lia|]. simpl.
  destruct (Nat.eq_dec n j) as [->|other].
  - rewrite (Sum_ext j g f) by (intros; apply same; lia). ring.
  - rewrite IH, (same n) by lia. ring.
Qed.

Definition everything : set := fun _ => true.

Lemma weight_le n v w A : (forall i, (i < n)%nat -> v i <= w i) -> weight n v A <= weight n w A.
Proof.
  intros each. apply Sum_le. intros i below.
  apply Qmult_le_compat_r; [auto|apply indicator_range].
Qed.

Lemma weight_range n w A : (forall i, 0 <= w i) -> 0 <= weight n w A <= weight n w everything.
Proof.
  intros nonnegative.
  split; [apply Sum_nonnegative|apply Sum_le]; intros i _; specialize (nonnegative i);
    unfold indicator, everything; destruct (A i); lra.
Qed.

Lemma weight_add n u v w A : (forall i, w i == u i + v i) -> weight n w A == weight n u A + weight n v A.
Proof. intros parts. unfold weight. rewrite <- Sum_add. apply Sum_ext. intros i _. rewrite parts. ring. Qed.

(** * Integers *)

Notation "[ z ]q" := (inject_Z z) (at level 0, format "[ z ]q").

Lemma inject_Z_minus a b : [a - b]q == [a]q - [b]q.
Proof. unfold Z.sub. now rewrite inject_Z_plus, inject_Z_opp. Qed.

Lemma inject_Z_min a b : [Z.min a b]q == Qmin [a]q [b]q.
Proof.
  destruct (Qmin_cases [a]q [b]q) as [[order ->]|[order ->]]; rewrite <- Zle_Qle in order.
  - now rewrite Z.min_l.
  - now rewrite Z.min_r.
Qed.

(** [to_Q H] restates an inequality between integers as one between rationals. *)
Ltac to_Q H :=
  rewrite ?Zle_Qle, ?Zlt_Qlt in H;
  repeat (rewrite inject_Z_minus in H || rewrite inject_Z_plus in H || rewrite inject_Z_mult in H);
  change [0]q with 0 in H; change [1]q with 1 in H; change [2]q with 2 in H.

Lemma ceiling_range x : [Qceiling x]q - 1 < x <= [Qceiling x]q.
Proof.
  split; [|apply Qle_ceiling].
  pose proof (Qceiling_lt x) as above. now rewrite inject_Z_minus in above.
Qed.

(** W(A), for integer weights. *)
Fixpoint load (n : nat) (W : nat -> Z) (A : set) : Z :=
  match n with O => 0 | S k => load k W A + (if A k then W k else 0) end.

Lemma weight_load n w W A : (forall i, w i == [W i]q) -> weight n w A == [load n W A]q.
Proof.
  intros whole. unfold weight. induction n as [|n IH]; simpl; [reflexivity|].
  rewrite inject_Z_plus, IH, whole. unfold indicator. destruct (A n); ring.
Qed.

Local Open Scope Z_scope.

Lemma load_range n W A : (forall i, 0 <= W i) -> 0 <= load n W A <= load n W everything.
Proof. intros nonnegative. induction n; simpl; [lia|]. specialize (nonnegative n). destruct (A n); lia. Qed.

Lemma load_at_most n W c : (forall i, W i <= c) -> load n W everything <= Z.of_nat n * c.
Proof. intros each. induction n; cbn [load everything]; [lia|]. specialize (each n). lia. Qed.

Lemma load_split n W low q high A : (forall i, W i = low i + q * high i) ->
  load n W A = load n low A + q * load n high A.
Proof. intros parts. induction n; simpl; [lia|]. rewrite parts. destruct (A n); lia. Qed.

(** A heavier set has an item of positive weight that the lighter one lacks. *)
Lemma load_witness n W A B : (forall i, 0 <= W i) -> load n W A < load n W B ->
  exists i, (i < n)%nat /\ 0 < W i /\ A i = false /\ B i = true.
Proof.
  intros nonnegative. induction n as [|n IH]; simpl; intros heavier; [lia|].
  destruct (Z_lt_le_dec (load n W A) (load n W B)) as [earlier|here].
  - destruct (IH earlier) as (i & ? & ?). exists i. auto.
  - exists n. specialize (nonnegative n). destruct (A n), (B n); lia.
Qed.
