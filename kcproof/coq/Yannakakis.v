(** From a factorization to an LP: one direction of Yannakakis's theorem. *)

From KC Require Export Rounding.

(** The LP holds the point of each column, and implies the inequality of each row. *)
Theorem yannakakis {Row Column Point : Type} rows (columns : Column -> Prop)
    (slack : Row -> Point -> Q) (vertex : Column -> Point) bound :
  factorizes rows columns (fun a b => slack a (vertex b)) bound ->
  exists r F, (Z.of_nat r <= bound)%Z /\
    (forall b, columns b -> extension rows slack r F (vertex b)) /\
    (forall x a, extension rows slack r F x -> rows a -> 0 <= slack a x).
Proof.
  intros (r & F & V & few & F_signs & V_signs & product). exists r, F. repeat split; [assumption| |].
  - intros b column. exists (fun k => V k b). auto.
  - intros x a (y & y_signs & equations) row. rewrite (equations a row).
    apply Sum_nonnegative. auto using Qmult_le_0_compat.
Qed.

Theorem relaxation_of_factorization K eps bound : 0 <= eps -> (forall i, 0 <= size K i) ->
  knapsack_factorizes K eps bound -> knapsack_relaxation K eps bound.
Proof.
  intros eps_sign size_signs factorization.
  destruct (yannakakis _ _ (cover_slack K eps) indicator _ factorization) as (r & F & few & holds & implies).
  exists r, F. split; [assumption|]. split; [split|].
  - intros B column. split; [apply indicator_range|auto].
  - intros x A [_ lifted]. auto.
  - intros x cost [x_signs lifted]. apply integrality_gap; auto.
Qed.
