(** The flow cover protocol under one header (Section 4 of the paper, with no canonical decomposition).

    The header has a cap W with alpha U <= W <= U. A capacity's light part is t_i = min(s_i, W). Bob cuts each
    flow to m_i = min(D x_i, W), and plays the game with the facilities whose flow is above the cap. *)

From KC Require Export Header.

Definition capped (z : nat -> Z) (cap : Z) (i : nat) : Z := Z.min (z i) cap.

Definition suits (K : instance) (eps : Q) (cap : Z) (row : nat -> part) : Prop :=
  0 < [cap]q /\ alpha eps * residual K (set_A row) <= [cap]q <= residual K (set_A row).

(** The leaves of a facility that need no message. *)
Definition own_leaves (cap size : Z) : Z := if (cap <? size)%Z then 3%Z else 1%Z.

Section OneHeader.
  Variables (K : instance) (eps : Q) (z : nat -> Z) (levels : nat) (cap : Z).
  Hypothesis whole : whole_sizes K z levels.
  Hypothesis cap_sign : (0 <= cap)%Z.
  Notation n := (items K).
  Notation W := [cap]q.
  Notation light := (capped z cap).
  Let U (row : nat -> part) := residual K (set_A row).
  Let flow (p : solution) (i : nat) := demand K * share p i.
  Let t (i : nat) := Qmin (size K i) W.
  Let m (p : solution) (i : nat) := Qmin (flow p i) W.
  Let overflowing (p : solution) : set := fun i => Qlt_bool W (flow p i).
  Let outside (row : nat -> part) (i : nat) := 1 - indicator (set_A row) i.

  Lemma t_whole i : t i == [light i]q.
  Proof. unfold t, capped. destruct (whole i) as [-> _]. now rewrite inject_Z_min. Qed.

  Lemma m_range p i : serves K p -> (i < n)%nat ->
    0 <= m p i <= t i * indicator (opened p) i /\ m p i <= t i /\
    m p i <= flow p i <= m p i + (size K i - t i) * indicator (overflowing p) i.
  Proof.
    intros [_ within] below. specialize (within i below). fold (flow p i) in within.
    pose proof cap_sign as sign. to_Q sign. pose proof (whole_size_sign _ _ _ i whole).
    unfold m, t, overflowing, Qlt_bool, indicator in *.
    destruct (Qmin_cases (flow p i) W) as [[? ->]|[? ->]], (Qmin_cases (size K i) W) as [[? ->]|[? ->]],
      (Qle_bool_spec (flow p i) W), (opened p i); cbn [negb]; repeat split; lra.
  Qed.

  (** The slack is the sum of a term for each facility, and a rest. *)
  Let left_side (row : nat -> part) (p : solution) (i : nat) :=
    match row i with
    | InA => 0
    | InF1 => Qmin (size K i) (U row) * indicator (opened p) i
    | InF2 => flow p i
    end.
  Let own (i : nat) (row : nat -> part) (p : solution) := left_side row p i - outside row i * m p i.
  Let rest (row : nat -> part) (p : solution) := Sum n (fun i => outside row i * m p i) - alpha eps * U row.

  Lemma own_rank i : (i < n)%nat -> factorizes (suits K eps cap) (serves K) (own i) (own_leaves cap (z i)).
  Proof.
    intros below.
    set (in_F1 (row : nat -> part) := match row i with InF1 => 1 | _ => 0 end).
    set (in_F2 (row : nat -> part) := match row i with InF2 => 1 | _ => 0 end).
    assert (room : factorizes (suits K eps cap) (serves K)
                     (fun row p => in_F1 row * (t i * indicator (opened p) i - m p i)) 1).
    { apply leaf. intros row p _ served. pose proof (m_range p i served below).
      unfold in_F1. destruct (row i); lra. }
    destruct (whole i) as [same _]. unfold own_leaves.
    destruct (Z.ltb_spec cap (z i)) as [tall|short]; [to_Q tall|to_Q short].
    - change 3%Z with (1 + (1 + 1))%Z. eapply rank_equal; [eapply rank_add; [exact room|eapply rank_add]|].
      + apply (leaf (fun row => in_F1 row * (Qmin (size K i) (U row) - W)) (fun p => indicator (opened p) i)).
        intros row p (_ & _ & fitting) _. split; [|apply indicator_range]. fold (U row) in fitting.
        unfold in_F1. destruct (Qmin_cases (size K i) (U row)), (row i); lra.
      + apply (leaf in_F2 (fun p => flow p i - m p i)). intros row p _ served.
        pose proof (m_range p i served below). unfold in_F2. destruct (row i); lra.
      + intros row p _ _. cbv beta. assert (t i == W) as -> by (apply Q.min_r; lra).
        unfold own, left_side, outside, in_F1, in_F2, indicator, set_A. destruct (row i); ring.
    - apply (rank_equal _ _ _ _ _ room). intros row p (_ & _ & fitting) served. fold (U row) in fitting.
      pose proof (m_range p i served below) as range.
      assert (t i == size K i) as uncut by (apply Q.min_l; lra). rewrite uncut in *.
      assert (Qmin (size K i) (U row) == size K i) by (apply Q.min_l; lra).
      unfold own, left_side, outside, in_F1, indicator, set_A in *. destruct (row i), (opened p i); lra.
  Qed.

  (** A facility j outside A with a flow above the cap adds W to the rest, which pays for alpha U. *)
  Lemma overflow_found j : (j < n)%nat ->
    finishes set_A overflowing (suits K eps cap) (serves K) rest (Z.of_nat n) j.
  Proof.
    intros below.
    set (alice row i := if (i =? j)%nat then W - alpha eps * U row else outside row i).
    set (bob i p := if (i =? j)%nat then 1 else m p i).
    eapply rank_equal; [apply (leaves n alice bob)|].
    - intros row p i [(_ & enough_cap & _) _] [served _] listed. unfold alice, bob, outside, U.
      pose proof (m_range p i served listed). pose proof (indicator_range (set_A row) i).
      destruct (i =? j)%nat; lra.
    - intros row p [_ not_in_A] [_ above]. apply Qlt_bool_iff in above.
      symmetry. rewrite (Sum_except n j (fun i => outside row i * m p i)); [|assumption|].
      + assert (m p j == W) as -> by (apply Q.min_r; lra).
        assert (outside row j == 1) as -> by (unfold outside, indicator; now rewrite not_in_A).
        unfold rest, alice, bob. rewrite Nat.eqb_refl. ring.
      + intros i other. unfold alice, bob. now destruct (Nat.eqb_spec i j).
  Qed.

  Lemma little_overflow beta :
    factorizes (fun row => meets_H3 K eps light beta (set_A row))
               (fun p => serves K p /\ beta <= Sum n (m p)) rest (no_leaves n).
  Proof.
    set (surplus p := Sum n (m p) - beta).
    set (margin row := beta - [load n light (set_A row)]q - alpha eps * U row).
    set (unused row p := Sum n (fun i => indicator (set_A row) i * (t i - m p i))).
    apply (rank_equal (fun row p => unused row p + (1 * surplus p + margin row * 1))).
    - apply (rank_add _ _ _ _ _ (1 + 1)); [|apply rank_add].
      + apply (leaves n (fun row => indicator (set_A row)) (fun i p => t i - m p i)).
        intros row p i _ [served _] below. split; [apply indicator_range|].
        pose proof (m_range p i served below). lra.
      + apply (leaf (fun _ => 1) surplus). unfold surplus. intros. lra.
      + apply (leaf margin (fun _ => 1)). unfold margin, meets_H3, U. intros. lra.
    - intros row p _ _. unfold rest, surplus, margin. rewrite <- (weight_load n t light _ t_whole).
      enough (Sum n (fun i => outside row i * m p i) + weight n t (set_A row) == unused row p + Sum n (m p))
        by lra.
      unfold weight, unused, outside. rewrite <- !Sum_add. apply Sum_ext. intros. ring.
  Qed.

  Lemma flow_conserved p : serves K p -> demand K <= Sum n (m p) + [load n (heavy z light) (overflowing p)]q.
  Proof.
    intros served. rewrite <- (weight_load n (fun i => size K i - t i)).
    - assert (demand K == Sum n (flow p)) as ->.
      { unfold flow. rewrite Sum_scale. destruct served as [-> _]. ring. }
      unfold weight. rewrite <- Sum_add. apply Sum_le. intros i below. now apply m_range.
    - intros i. unfold heavy. rewrite inject_Z_minus, t_whole. now destruct (whole i) as [-> _].
  Qed.

  Theorem flow_header T beta : meets_H2 K z light T beta ->
    factorizes (fun row => suits K eps cap row /\
                           meets_H1 K z light T (set_A row) /\ meets_H3 K eps light beta (set_A row))
               (serves K) (flow_slack K eps)
               (load n (fun i => own_leaves cap (z i)) everything + (no_leaves n + yes_leaves levels n)).
  Proof.
    intros h2. apply (rank_equal (fun row p => Sum n (fun i => own i row p) + rest row p)); [apply rank_add|].
    - apply rank_sum. intros i below. narrow (own_rank i below). now intros row p [? _].
    - apply (bob_says (fun p => Qlt_le_dec [load n (heavy z light) (overflowing p)]q T)).
      + narrow (little_overflow beta). intros row p ? [served said_no].
        pose proof (flow_conserved p served). specialize (h2 _ said_no). intuition lra.
      + eapply rank_narrow.
        * apply (karchmer_wigderson n set_A overflowing (suits K eps cap) (serves K) rest (Z.of_nat n))
            with (W := heavy z light) (T := T); [lia| |auto using overflow_found].
          intros i. destruct (whole i) as [_ short]. unfold fits, heavy, capped in *. lia.
        * now intros row p (? & ? & _) [? ?].
    - intros row p _ _. change (flow_slack K eps row p) with (Sum n (left_side row p) - alpha eps * U row).
      rewrite (Sum_ext n _ (fun i => own i row p + outside row i * m p i)) by (intros; unfold own; ring).
      rewrite Sum_add. unfold rest. ring.
  Qed.
End OneHeader.
