(** The Karchmer-Wigderson game on a weighted threshold function (Theorems 2 and 3 of the paper).

    Alice's set weighs less than a threshold, and Bob's at least as much. They find an item of Bob's that
    Alice lacks. The circuit is the [bits] plan: split the weights at half their bits until one bit is left,
    and then halve the items. Each split is one use of [split_rule]. *)

From KC Require Export Rank.
Local Open Scope Z_scope.

(** The ends of the game on k weights of one bit, where k <= 2^levels. *)
Fixpoint unit_ends (levels : nat) (k : Z) : Z :=
  match levels with O => 1 | S rest => 2 * (k / 2 + 1) * unit_ends rest (k - k / 2) end.

(** The ends of the game on n weights of 2^levels bits. *)
Fixpoint game_ends (levels : nat) (n : Z) : Z :=
  match levels with
  | O => unit_ends (Z.to_nat (Z.log2_up n)) n
  | S rest => 2 * (n + 1) * game_ends rest n
  end.

Definition fits (levels : nat) (w : Z) : Prop := 0 <= w < 2 ^ 2 ^ Z.of_nat levels.

Lemma unit_ends_range levels n : forall k, 0 <= k <= n ->
  1 <= unit_ends levels k <= (2 * n + 2) ^ Z.of_nat levels.
Proof.
  induction levels as [|levels IH]; intros k range; cbn [unit_ends]; [simpl; lia|].
  assert (0 <= k / 2 <= k) by (Z.div_mod_to_equations; lia).
  rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia. specialize (IH (k - k / 2)). nia.
Qed.

Lemma game_ends_range levels n : 0 <= n ->
  1 <= game_ends levels n <= (2 * n + 2) ^ (Z.of_nat levels + Z.log2_up n).
Proof.
  intros counted. pose proof (Z.log2_up_nonneg n). induction levels as [|levels IH]; cbn [game_ends].
  - rewrite <- (Z2Nat.id (Z.log2_up n)) at 3 by assumption. apply unit_ends_range. lia.
  - rewrite Nat2Z.inj_succ, Z.add_succ_l, Z.pow_succ_r by lia. nia.
Qed.

Section Game.
  Context {X Y : Type} (n : nat) (alice : X -> set) (bob : Y -> set).
  Variables (rows : X -> Prop) (columns : Y -> Prop) (M : X -> Y -> Q) (r : Z).
  Hypothesis r_counts : 0 <= r.

  (** Once they have found item i, r leaves finish the protocol. *)
  Definition finishes (i : nat) : Prop :=
    factorizes (fun x => rows x /\ alice x i = false) (fun y => columns y /\ bob y i = true) M r.

  (** The game on [W >= t] has at most so many ends, whatever t is. *)
  Definition game (W : nat -> Z) (ends : Z) : Prop :=
    (forall i, (i < n)%nat -> 0 < W i -> finishes i) ->
    forall t, factorizes (fun x => rows x /\ load n W (alice x) < t)
                         (fun y => columns y /\ t <= load n W (bob y)) M (ends * r).

  Lemma one_item W j : (forall i, 0 <= W i) -> (forall i, (i < n)%nat -> 0 < W i -> i = j) -> game W 1.
  Proof.
    intros signs only_j finish t. rewrite Z.mul_1_l.
    assert (found : forall x y, load n W (alice x) < t -> t <= load n W (bob y) ->
                    (j < n)%nat /\ 0 < W j /\ alice x j = false /\ bob y j = true).
    { intros x y light heavy.
      destruct (load_witness n W (alice x) (bob y) signs) as (i & ? & ? & ?); [lia|].
      now rewrite <- (only_j i). }
    assert ((j < n)%nat /\ 0 < W j \/ ~ ((j < n)%nat /\ 0 < W j)) as [[below positive]|absent] by lia.
    - narrow (finish j below positive). intros x y [? light] [? heavy].
      specialize (found x y light heavy). tauto.
    - apply rank_empty; [assumption|]. intros x y [_ light] [_ heavy].
      specialize (found x y light heavy). tauto.
  Qed.

  (** With W = low + q high, [W >= t] is the OR over v of [high >= v] AND [low >= t - q v].
      Bob names v, one of fan + 1 values, and Alice names the conjunct that she fails. *)
  Lemma split_rule W low q high fan ends : 0 < q -> 0 <= fan ->
    (forall i, 0 <= low i) -> (forall i, 0 <= high i) -> (forall i, W i = low i + q * high i) ->
    load n low everything <= fan * q \/ load n high everything <= fan ->
    game low ends -> game high ends -> game W (2 * (fan + 1) * ends).
  Proof.
    intros q_positive fan_counts low_signs high_signs parts few low_game high_game finish t.
    assert (exists top, t <= q * top < t + q) as [top rounded].
    { exists (- (- t / q)). Z.div_mod_to_equations. lia. }
    set (name y := Z.min (load n high (bob y)) top).
    pose proof (fun A => load_split n W low q high A parts) as split_load.
    pose proof (fun A => load_range n low A low_signs) as low_range.
    pose proof (fun A => load_range n high A high_signs) as high_range.
    assert (exists first, forall y, t <= load n W (bob y) -> first <= name y < first + (fan + 1))
      as [first named].
    { destruct few; [exists (top - fan)|exists (Z.min 0 top)]; intros y; rewrite split_load;
        specialize (low_range (bob y)); specialize (high_range (bob y)); unfold name; nia. }
    replace (2 * (fan + 1) * ends * r) with ((fan + 1) * (ends * r + ends * r)) by ring.
    apply (bob_names name first); [lia|intros y [_ heavy]; auto|]. intros v. clear named few.
    apply (alice_says (fun x => Z_lt_le_dec (load n high (alice x)) v)).
    - eapply rank_narrow; [apply high_game with (t := v)|].
      + intros i below positive. apply finish; [assumption|]. rewrite parts. specialize (low_signs i). nia.
      + unfold name. intuition lia.
    - eapply rank_narrow; [apply low_game with (t := t - q * v)|].
      + intros i below positive. apply finish; [assumption|]. rewrite parts. specialize (high_signs i). nia.
      + intros x y [[row light] passed] [[column heavy] chosen]. unfold name in chosen.
        rewrite split_load in light, heavy. specialize (low_range (bob y)). repeat split; auto; nia.
  Qed.

  (** Weights of one bit, on the k items from [first] on. *)
  Lemma unit_game levels : forall k first W, 0 <= k <= 2 ^ Z.of_nat levels -> (forall i, 0 <= W i <= 1) ->
    (forall i, (i < n)%nat -> 0 < W i -> first <= Z.of_nat i < first + k) -> game W (unit_ends levels k).
  Proof.
    induction levels as [|levels IH]; intros k first W few bits support; cbn [unit_ends].
    - apply (one_item W (Z.to_nat first)); [apply bits|].
      intros i below positive. specialize (support i below positive). simpl in few. lia.
    - rewrite Nat2Z.inj_succ, Z.pow_succ_r in few by lia.
      set (half := k / 2).
      assert (2 * half <= k <= 2 * half + 1) by (subst half; Z.div_mod_to_equations; lia).
      clearbody half. set (middle := first + (k - half)).
      set (early i := if Z.of_nat i <? middle then W i else 0).
      set (late i := if Z.of_nat i <? middle then 0 else W i).
      assert (halves : forall i, Z.of_nat i < middle /\ early i = W i /\ late i = 0 \/
                                 middle <= Z.of_nat i /\ early i = 0 /\ late i = W i).
      { intros i. unfold early, late. destruct (Z.ltb_spec (Z.of_nat i) middle); auto. }
      clearbody early late.
      assert (counted : forall m, (m <= n)%nat ->
                        load m late everything <= Z.max 0 (Z.min half (Z.of_nat m - middle))).
      { induction m as [|m IHm]; cbn [load everything]; [lia|].
        generalize (bits m) (support m) (halves m). lia. }
      specialize (counted n (le_n n)).
      apply (split_rule W early 1 late); [..|apply (IH _ first)|apply (IH _ middle)];
        try (intros i; generalize (bits i) (support i) (halves i)); lia.
  Qed.

  Lemma bits_game levels : forall W, (forall i, fits levels (W i)) -> game W (game_ends levels (Z.of_nat n)).
  Proof.
    unfold fits. induction levels as [|levels IH]; intros W short; cbn [game_ends].
    - change (2 ^ 2 ^ Z.of_nat 0) with 2 in short.
      apply (unit_game _ _ 0); [|intros i; specialize (short i); lia|lia].
      rewrite Z2Nat.id by apply Z.log2_up_nonneg. split; [lia|].
      destruct n; [simpl; lia|]. apply Z.log2_up_le_pow2; lia.
    - rewrite Nat2Z.inj_succ, Z.pow_succ_r, <- Z.add_diag, Z.pow_add_r in short by lia.
      set (q := 2 ^ 2 ^ Z.of_nat levels) in *.
      assert (0 < q) by (apply Z.pow_pos_nonneg; lia). clearbody q.
      assert (low : forall i, 0 <= W i mod q < q) by (intros; now apply Z.mod_pos_bound).
      assert (high : forall i, 0 <= W i / q < q).
      { intros i. specialize (short i). split; [apply Z.div_pos|apply Z.div_lt_upper_bound]; lia. }
      apply (split_rule W (fun i => W i mod q) q (fun i => W i / q)); auto; [lia|apply low|apply high| |].
      + intros i. rewrite Z.add_comm. apply Z.div_mod. lia.
      + left. apply load_at_most. intros i. specialize (low i). lia.
  Qed.

  Theorem karchmer_wigderson levels W (T : Q) :
    (forall i, fits levels (W i)) -> (forall i, (i < n)%nat -> 0 < W i -> finishes i) ->
    factorizes (fun x => rows x /\ ([load n W (alice x)]q < T)%Q)
               (fun y => columns y /\ (T <= [load n W (bob y)]q)%Q) M (game_ends levels (Z.of_nat n) * r).
  Proof.
    intros short finish. narrow (bits_game levels W short finish (Qceiling T)).
    intros x y [row light] [column heavy]. pose proof (ceiling_range T). repeat split; auto.
    - rewrite Zlt_Qlt. lra.
    - enough (Qceiling T - 1 < load n W (bob y)) by lia.
      rewrite Zlt_Qlt, inject_Z_minus. change [1]q with 1%Q. lra.
  Qed.
End Game.
