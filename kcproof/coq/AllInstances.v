(** Lemma 4 and Theorem 1 of the paper, for all instances whose sizes are integers of m bits.

    Alice names her largest small item, of size u. The small items then weigh at most n u, so she can name
    R = U + s(S /\ A) to within (1 - alpha) u, or say that R is more than they weigh, in O(n / eps) ways. *)

From KC Require Export Knapsack Yannakakis.

Section AllInstances.
  Variables (K : instance) (eps : Q) (z : nat -> Z) (levels : nat).
  Hypothesis eps_range : 0 < eps <= 1.
  Hypothesis whole : whole_sizes K z levels.
  Notation n := (items K).
  Notation U := (residual K).
  Let slack (A B : set) := cover_slack K eps A (indicator B).
  Let header_leaves := (yes_leaves levels n + no_leaves n)%Z.
  Let bands := Qceiling (3 * [Z.of_nat n]q / eps).

  Lemma bands_range : (0 <= bands)%Z /\ 3 * [Z.of_nat n]q <= eps * [bands]q <= 3 * [Z.of_nat n]q + 1.
  Proof.
    pose proof (ceiling_range (3 * [Z.of_nat n]q / eps)) as near. fold bands in near.
    assert (3 * [Z.of_nat n]q == 3 * [Z.of_nat n]q / eps * eps) by (field; lra).
    pose proof (Nat2Z.is_nonneg n) as counted. to_Q counted. rewrite Zle_Qle. change [0]q with 0.
    repeat split; nra.
  Qed.

  Lemma header_leaves_range : (0 <= header_leaves <= (2 * Z.of_nat n + 2) * game_ends levels (Z.of_nat n))%Z.
  Proof.
    pose proof (game_ends_range levels _ (Nat2Z.is_nonneg n)) as [positive _].
    unfold header_leaves, yes_leaves, no_leaves. nia.
  Qed.

  (** The items of size at most u are the small ones. *)
  Lemma largest_small_named u : (0 <= u)%Z ->
    factorizes (fun A => sorts K (fun i => z i <=? u)%Z A /\ [u]q <= U A) (feasible K) slack
               (header_leaves + bands * header_leaves).
  Proof.
    intros u_sign. set (small i := (z i <=? u)%Z). set (light := small_part z small).
    assert (eps_sign : 0 <= eps) by lra.
    pose proof header_leaves_range. destruct bands_range as (bands_sign & enough_bands & _).
    assert (light_range : forall i, (0 <= light i <= u)%Z).
    { intros i. destruct (whole i) as [_ [? _]]. unfold light, small_part, small.
      destruct (Z.leb_spec (z i) u); lia. }
    assert (lights : (load n light everything <= Z.of_nat n * u)%Z) by (apply load_at_most, light_range).
    assert (sigma_sign : forall A, 0 <= [load n light A]q).
    { intros A. change 0 with [0]q. rewrite <- Zle_Qle. apply load_range, light_range. }
    to_Q lights. set (R A := U A + [load n light A]q).
    apply (alice_says (fun A => Qlt_le_dec [load n light everything]q (R A))).
    - eapply rank_weaken.
      + apply (knapsack_header_without_beta K eps z levels small eps_sign whole _ (Qle_refl _)).
      + unfold header_leaves, no_leaves. lia.
      + intros A B [[sorted _] far] ?. pose proof (residual_parts K z light levels A whole).
        unfold meets_H1, R in *. fold light. intuition (reflexivity || lra).
    - destruct (Z.eq_dec u 0) as [->|nonzero].
      { apply rank_empty; [nia|]. intros A B [[[short _] _] near] _.
        specialize (sigma_sign A). unfold R, infeasible in *. change [0]q with 0 in *. lra. }
      assert (0 < u)%Z as u_positive by lia. to_Q u_positive.
      assert (room : eps <= 3 * (1 - alpha eps)).
      { pose proof (alpha_scaled eps eps_sign). pose proof (alpha_range eps eps_sign). nra. }
      rewrite <- (Z.sub_0_r bands). apply (alice_rounds R (eps * [u]q * (1 # 3))); [nra|assumption| |].
      + intros A [[[short _] _] near]. specialize (sigma_sign A). unfold R, infeasible in *.
        change [0]q with 0. nra.
      + intros below. narrow (band_header K eps z levels small eps_sign whole below).
        intros A B [[[sorted above] _] band] ?. unfold R in band. fold light.
        assert (eps * [u]q <= 3 * (1 - alpha eps) * U A) by nra. intuition lra.
  Qed.

  (** The position, from 1, of a largest item among the first k that is below V; or 0. *)
  Let size_at (position : Z) : Z := if (0 <? position)%Z then z (Z.to_nat (position - 1)) else 0%Z.
  Fixpoint largest_below (k : nat) (V : Q) : Z :=
    match k with
    | O => 0%Z
    | S i => let best := largest_below i V in
             if Qlt_le_dec [z i]q V then if (size_at best <? z i)%Z then Z.of_nat k else best else best
    end.

  Lemma largest_below_spec k V : 0 < V ->
    (0 <= largest_below k V <= Z.of_nat k)%Z /\ [size_at (largest_below k V)]q < V /\
    forall i, (i < k)%nat -> [z i]q < V -> (z i <= size_at (largest_below k V))%Z.
  Proof.
    intros positive. induction k as [|k (range & under & largest)];
      [now repeat split; simpl; intros; try lia|].
    assert (last : size_at (Z.of_nat (S k)) = z k).
    { unfold size_at. destruct (Z.ltb_spec 0 (Z.of_nat (S k))); [f_equal|]; lia. }
    cbn [largest_below]. set (best := largest_below k V) in *.
    destruct (Qlt_le_dec [z k]q V); [destruct (Z.ltb_spec (size_at best) (z k))|];
      rewrite ?last; (split; [lia|split; [assumption|]]); intros i below fitting;
      (destruct (Nat.eq_dec i k) as [->|]; [lia || lra|]); specialize (largest i ltac:(lia) fitting); lia.
  Qed.

  Lemma any_instance : knapsack_factorizes K eps ((Z.of_nat n + 1) * (header_leaves + bands * header_leaves)).
  Proof.
    apply (alice_names (fun A => largest_below n (U A)) 0); [lia| |].
    - intros A short. destruct (largest_below_spec n _ short) as [range _]. lia.
    - intros position. eapply rank_narrow; [apply (largest_small_named (size_at position))|].
      + unfold size_at. destruct (0 <? position)%Z; [apply whole|lia].
      + intros A B [short named] ?. destruct (largest_below_spec n _ short) as (_ & under & largest).
        rewrite named in *. repeat split; try assumption; [|lra].
        intros i below. specialize (largest i below). destruct (whole i) as [same _].
        destruct (Z.leb_spec (z i) (size_at position)) as [order|order]; [to_Q order; lra|].
        rewrite same. apply Qnot_lt_le. intros fitting. specialize (largest fitting). lia.
  Qed.

  Lemma any_instance_bound : exists r, knapsack_factorizes K eps r /\
    eps * [r]q <= [(2 * Z.of_nat n + 2) ^ (Z.of_nat levels + Z.log2_up (Z.of_nat n) + 3)]q.
  Proof.
    eexists. split; [exact any_instance|].
    pose proof (Nat2Z.is_nonneg n) as counted. pose proof (Z.log2_up_nonneg (Z.of_nat n)).
    destruct (game_ends_range levels _ counted) as [_ ends]. destruct header_leaves_range as [sign few].
    destruct bands_range as (_ & _ & few_bands). rewrite Z.pow_add_r by lia.
    set (N := Z.of_nat n) in *. set (power := ((2 * N + 2) ^ (Z.of_nat levels + Z.log2_up N))%Z) in *.
    apply Qle_trans with [(4 * N + 4) * ((N + 1) * header_leaves)]q.
    - assert (0 <= (N + 1) * header_leaves)%Z as product by nia.
      replace ((N + 1) * (header_leaves + bands * header_leaves))%Z
        with ((1 + bands) * ((N + 1) * header_leaves))%Z by ring.
      revert product. generalize ((N + 1) * header_leaves)%Z. intros all product. to_Q product. to_Q counted.
      rewrite !inject_Z_mult, !inject_Z_plus, inject_Z_mult. change [1]q with 1. change [4]q with 4. nra.
    - rewrite <- Zle_Qle. assert (header_leaves <= (2 * N + 2) * power)%Z as short by nia.
      apply (Z.mul_le_mono_nonneg_l _ _ ((2 * N + 2) * (2 * N + 2))) in short; lia.
  Qed.
End AllInstances.

(** S^eps has a nonnegative factorization with r <= (1 / eps) (2 n + 2) ^ (log m + log n + 3),
    where logarithms are to base 2 and rounded up. *)
Theorem lemma_4 (whole : list Z) (m : Z) (D eps : Q) :
  Forall (fun s => 0 <= s < 2 ^ m)%Z whole -> 0 < eps <= 1 ->
  let n := Z.of_nat (length whole) in
  exists r : Z,
    knapsack_factorizes (Instance (map inject_Z whole) D) eps r /\
    eps * inject_Z r <= inject_Z ((2 * n + 2) ^ (Z.log2_up m + Z.log2_up n + 3)).
Proof.
  intros short eps_range.
  pose proof (any_instance_bound _ eps _ _ eps_range (integer_instance_whole whole D m short)) as bounded.
  unfold items in bounded. cbn [sizes integer_instance] in bounded.
  now rewrite map_length, Z2Nat.id in bounded by apply Z.log2_up_nonneg.
Qed.

(** So min-knapsack has an LP relaxation of that size with an integrality gap of at most 2 + eps. *)
Theorem theorem_1 (whole : list Z) (m : Z) (D eps : Q) :
  Forall (fun s => 0 <= s < 2 ^ m)%Z whole -> 0 < eps <= 1 ->
  let n := Z.of_nat (length whole) in
  exists r : Z,
    knapsack_relaxation (Instance (map inject_Z whole) D) eps r /\
    eps * inject_Z r <= inject_Z ((2 * n + 2) ^ (Z.log2_up m + Z.log2_up n + 3)).
Proof.
  intros short eps_range. destruct (lemma_4 whole m D eps short eps_range) as (r & factorization & bounded).
  exists r. split; [|exact bounded]. apply relaxation_of_factorization; [lra| |assumption].
  intros i. exact (whole_size_sign _ _ _ i (integer_instance_whole whole D m short)).
Qed.
