(** The definitions of Statement.v are not vacuous: false statements made with them can be refuted. *)

From KC Require Import KnapsackTables Outcomes Comparison.

(** The bound on r matters: the identity matrix of order 2 has no factorization with r = 1. *)
Example rank_counts :
  ~ factorizes (fun _ => True) (fun _ => True) (fun a b : bool => if Bool.eqb a b then 1 else 0) 1.
Proof.
  intros (r & F & V & few & _ & _ & product).
  generalize (product true true I I) (product false false I I) (product true false I I).
  destruct r as [|[|r]]; [| |lia]; simpl; [lra|]. rewrite !Qplus_0_l. intros first second off.
  assert (crosswise : F true O * V O false * (F false O * V O true) ==
                      F true O * V O true * (F false O * V O false))
    by ring.
  rewrite <- first, <- second, <- off in crosswise. lra.
Qed.

Lemma entries_are_nonnegative {X Y} (rows : X -> Prop) (columns : Y -> Prop) M bound x y :
  factorizes rows columns M bound -> rows x -> columns y -> 0 <= M x y.
Proof.
  intros (r & F & V & _ & ? & ? & product) row column. rewrite (product x y row column).
  apply Sum_nonnegative. auto using Qmult_le_0_compat.
Qed.

Definition K := Instance [3; 5; 7] 9.
Definition only (listed : list nat) : set := fun i => existsb (Nat.eqb i) listed.

(** The signs matter: with eps < 0 the inequalities cut off solutions, and no r will do. *)
Example knapsack_signs_count bound : ~ knapsack_factorizes K (-1/2) bound.
Proof.
  intros known.
  now apply (entries_are_nonnegative _ _ _ _ (only [1]%nat) (only [1; 2]%nat) known).
Qed.

Definition even_shares := Solution (fun _ => 1/3) everything.

Example a_solution : serves K even_shares.
Proof. split; [reflexivity|]. intros [|[|[|i]]] below; [easy..|]. cbn in below. lia. Qed.

Example facility_signs_count bound : ~ facility_factorizes K (-1/2) bound.
Proof.
  intros known. apply (entries_are_nonnegative _ _ _ _ (fun _ => InF2) even_shares known); try reflexivity.
  exact a_solution.
Qed.

(** The gap matters: x = 1/2 costs half as much as the one feasible set. *)
Example gap_counts : ~ gap_at_most (fun x => x O == 1/2) (Instance [1] 1) (3/2).
Proof.
  intros gap. destruct (gap (fun _ => 1/2) (fun _ => 1)) as (B & reached & cheap); try easy.
  revert reached cheap. unfold feasible, residual, weight, indicator. simpl. now destruct (B O); compute.
Qed.

(** Minimize x_1 + x_2 subject to 3 x_1 + 7 x_2 >= 2 and x >= 0, with x_2 an integer. *)
Definition P :=
  Program [Bound 1 (AtLeast 0); Bound 2 (AtLeast 0)] [Constraint [3 *x 1; 7 *x 2] (AtLeast 2)] [2%positive].
Definition both := Objective Minimize [1 *x 1; 1 *x 2] 0.

Example its_optimum : optimum (relaxed P) both (2/7).
Proof. now apply (optimal_sound _ _ _ ([(2%positive, 2/7)], [(1%positive, 1/7)])). Qed.

Example no_other_optimum v : optimum (relaxed P) both v -> v == 2/7.
Proof.
  destruct its_optimum as [(x & x_in & x_scores) x_best]. intros [(y & y_in & y_scores) y_best].
  specialize (x_best y y_in). specialize (y_best x x_in). unfold no_worse in *. simpl in x_best, y_best.
  apply Qle_antisym; [now rewrite <- x_scores|now rewrite <- y_scores].
Qed.

Example not_empty : ~ empty (relaxed P).
Proof. destruct its_optimum as [(x & member & _) _]. intros none. exact (none x member). Qed.

Example marks_count : ~ integral P (point_of [(2%positive, 2/7)]).
Proof.
  intros [_ marks]. destruct (marks 2%positive) as [z same]; [now left|].
  unfold Qeq in same. simpl in same. lia.
Qed.

(** Its projection onto x_1 holds the ray from 0, and does not lie in x_1 <= 1. *)
Example a_ray : inside (hull [[0]] [[1]]) (projection (relaxed P) [1%positive]).
Proof. now apply (lifts_sound _ _ _ _ ([[(2%positive, 1)]], [[]])). Qed.

Example not_inside :
  ~ inside (projection (relaxed P) [1%positive])
           (projection (relaxed (Program [Bound 1 (AtMost 1)] [] [])) [1%positive]).
Proof. now apply (excluded_sound false _ _ _ _ ([(1%positive, 2)], Vacant [])). Qed.
