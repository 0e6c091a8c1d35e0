(** A table is in whole units: the sizes and the demand times the least number that makes them integers.
    That only scales the slack matrix. *)

From KC Require Export Header.

Definition total (l : list Z) : Z := fold_right Z.add 0%Z l.

Definition multiple (c : Q) (K K' : instance) : Prop :=
  0 < c /\ items K' = items K /\ demand K' == c * demand K /\ forall i, size K' i == c * size K i.

Section Multiple.
  Variables (c : Q) (K K' : instance) (eps : Q).
  Hypothesis scaled : multiple c K K'.

  Lemma residual_multiple A : residual K' A == c * residual K A.
  Proof.
    destruct scaled as (_ & same_items & demands & each). unfold residual, weight.
    rewrite same_items, demands, (Sum_ext _ _ (fun i => c * (size K i * indicator A i))), Sum_scale; [ring|].
    intros. rewrite each. ring.
  Qed.

  Lemma coefficient_multiple A i : Qmin (size K' i) (residual K' A) == c * Qmin (size K i) (residual K A).
  Proof.
    rewrite residual_multiple. destruct scaled as (positive & _ & _ & ->).
    destruct (Qmin_cases (size K i) (residual K A)) as [[? ->]|[? ->]]; [apply Q.min_l|apply Q.min_r]; nra.
  Qed.

  Lemma rank_multiple {X Y} (rows rows' : X -> Prop) (columns columns' : Y -> Prop) M M' r :
    (forall x, rows x -> rows' x) -> (forall y, columns y -> columns' y) ->
    (forall x y, M' x y == c * M x y) ->
    factorizes rows' columns' M' r -> factorizes rows columns M r.
  Proof.
    intros same_rows same_columns entries known. destruct scaled as [positive _].
    apply (rank_equal (fun x y => / c * M' x y)); [|intros; rewrite entries; field; lra].
    apply (rank_scale (fun _ => / c)); [intros; apply Qinv_le_0_compat; lra|]. narrow known. intuition.
  Qed.

  Lemma knapsack_multiple r : knapsack_factorizes K' eps r -> knapsack_factorizes K eps r.
  Proof.
    pose proof scaled as (positive & same_items & _). apply rank_multiple.
    - intros A. unfold infeasible. rewrite residual_multiple. nra.
    - intros B. unfold feasible. rewrite residual_multiple. nra.
    - intros A B. unfold cover_slack. rewrite same_items.
      rewrite (Sum_ext _ _
        (fun i => c * ((if A i then 0 else Qmin (size K i) (residual K A)) * indicator B i))).
      + rewrite Sum_scale, residual_multiple. ring.
      + intros i _. destruct (A i); rewrite ?coefficient_multiple; ring.
  Qed.

  Lemma facility_multiple r : facility_factorizes K' eps r -> facility_factorizes K eps r.
  Proof.
    pose proof scaled as (positive & same_items & demands & each). apply rank_multiple.
    - intros row. unfold infeasible. rewrite residual_multiple. nra.
    - intros p [all_served within]. unfold serves. rewrite same_items. split; [assumption|].
      intros i below. specialize (within i below). rewrite demands, each. nra.
    - intros row p. unfold flow_slack. rewrite same_items.
      match goal with |- Sum _ ?f' - _ == c * (Sum _ ?f - _) => rewrite (Sum_ext _ f' (fun i => c * f i)) end.
      + rewrite Sum_scale, residual_multiple. ring.
      + intros i _. destruct (row i); rewrite ?coefficient_multiple, ?demands; ring.
  Qed.
End Multiple.

Definition common_denominator (l : list Q) : Z :=
  fold_left (fun d q => Z.lcm d (Zpos (Qden (Qred q)))) l 1%Z.

Definition is_whole (q : Q) : bool := Qeq_bool [Qfloor q]q q.

(** The instance is one that a certificate may have, and [check] accepts it in whole units. *)
Definition in_whole_units (K : instance) (eps : Q) (check : list Z -> Z -> bool) : bool :=
  let c := [common_denominator (demand K :: sizes K)]q in
  let whole := map (fun s => Qfloor (c * s)) (sizes K) in
  let D := Qfloor (c * demand K) in
  Qlt_bool 0 c && is_whole (c * demand K) && forallb (fun s => is_whole (c * s)) (sizes K) &&
  forallb (Z.leb 0) whole && Qle_bool 0 eps &&
  (Qlt_bool eps 1 && (0 <? D)%Z && (D <=? total whole)%Z) &&
  check whole D.

Lemma in_whole_units_sound K eps check : in_whole_units K eps check = true ->
  exists c whole D, multiple c K (integer_instance whole [D]q) /\
    Forall (Z.le 0) whole /\ 0 <= eps /\ check whole D = true.
Proof.
  unfold in_whole_units. generalize [common_denominator (demand K :: sizes K)]q. intros c.
  rewrite !andb_true_iff, !forallb_forall, Qlt_bool_iff, Qle_bool_iff.
  intros [[[[[[positive whole_demand] each] signs] eps_sign] _] checked].
  eexists c, _, _. split; [|split; [|split; [assumption|exact checked]]].
  - repeat split; [assumption|unfold items; simpl; now rewrite !map_length|now apply Qeq_bool_iff|].
    unfold size. cbn [sizes integer_instance]. clear - each.
    induction (sizes K) as [|s rest IH]; intros [|i]; cbn [map nth]; try ring.
    + apply Qeq_bool_iff, each. now left.
    + apply IH. intros. apply each. now right.
  - apply Forall_forall. intros s listed. now apply Z.leb_le, signs.
Qed.

(** The sizes have at most 2^levels bits. *)
Definition levels_for (whole : list Z) : nat :=
  Z.to_nat (Z.log2_up (Z.log2 (fold_right Z.max 0 whole) + 1))%Z.

Lemma levels_for_sound whole D : Forall (Z.le 0) whole ->
  whole_sizes (integer_instance whole D) (fun i => nth i whole 0%Z) (levels_for whole).
Proof.
  intros signs. apply integer_instance_whole. set (most := fold_right Z.max 0%Z whole).
  assert (Forall (fun s => 0 <= s <= most)%Z whole) as bounded.
  { subst most. induction signs as [|s rest sign _ IH]; constructor; simpl; [lia|].
    revert IH. apply Forall_impl. lia. }
  revert bounded. apply Forall_impl. intros s range. split; [lia|].
  destruct (Z_lt_le_dec 0 s); [apply Z.log2_lt_pow2; [lia|]|].
  - pose proof (Z.log2_le_mono s most). lia.
  - pose proof (Z.log2_nonneg most). pose proof (Z.pow_pos_nonneg 2 (Z.log2 most + 1)). lia.
Qed.
