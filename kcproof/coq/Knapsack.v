(** The knapsack protocol under one header: the two cases in the proof of Lemma 4. *)

From KC Require Export Header.

Definition small_part (z : nat -> Z) (small : set) (i : nat) : Z := if small i then z i else 0%Z.

(** The header names the small items of A, whose sizes are at most U. *)
Definition sorts (K : instance) (small : set) (A : set) : Prop :=
  infeasible K A /\
  forall i, (i < items K)%nat -> if small i then size K i <= residual K A else residual K A <= size K i.

Section OneHeader.
  Variables (K : instance) (eps : Q) (z : nat -> Z) (levels : nat) (small : set).
  Hypothesis eps_sign : 0 <= eps.
  Hypothesis whole : whole_sizes K z levels.
  Notation n := (items K).
  Notation U := (residual K).
  Notation light := (small_part z small).
  Let slack (A B : set) := cover_slack K eps A (indicator B).
  Let coefficient (A : set) (i : nat) := if A i then 0 else Qmin (size K i) (U A).

  (** A large item j of B outside A adds U to the slack, which pays for alpha U. *)
  Lemma large_item_found j : (j < n)%nat -> small j = false ->
    finishes (fun A => A) (fun B => B) (sorts K small) (feasible K) slack (Z.of_nat n) j.
  Proof.
    intros below large. pose proof (alpha_range eps eps_sign).
    set (alice A i := if (i =? j)%nat then (1 - alpha eps) * U A else coefficient A i).
    eapply rank_equal; [apply (leaves n alice (fun i B => indicator B i))|].
    - intros A B i [[short _] _] _ _. split; [|apply indicator_range].
      unfold alice, coefficient, infeasible in *. destruct (i =? j)%nat; [nra|]. destruct (A i); [lra|].
      apply Q.min_glb; [apply (whole_size_sign _ _ _ _ whole)|lra].
    - intros A B [[_ sorted] outside] [_ chosen]. specialize (sorted j below). rewrite large in sorted.
      symmetry. rewrite (Sum_except n j (fun i => coefficient A i * indicator B i)); [|assumption|].
      + unfold slack, cover_slack, alice, coefficient. rewrite Nat.eqb_refl, outside, (Q.min_r _ _ sorted).
        unfold indicator at 2 3. rewrite chosen. ring.
      + intros i other. unfold alice. now destruct (Nat.eqb_spec i j).
  Qed.

  Lemma case_yes T :
    factorizes (fun A => sorts K small A /\ meets_H1 K z light T A)
               (fun B => feasible K B /\ T <= [load n (heavy z light) B]q) slack (yes_leaves levels n).
  Proof.
    apply (karchmer_wigderson n (fun A => A) (fun B => B)); [lia| |]; unfold heavy, small_part.
    - intros i. destruct (whole i) as [_ short]. unfold fits in *. destruct (small i); lia.
    - intros j below positive. apply large_item_found; [assumption|]. destruct (small j); [lia|reflexivity].
  Qed.

  Lemma case_no beta :
    factorizes (fun A => sorts K small A /\ meets_H3 K eps light beta A)
               (fun B => beta <= [load n light B]q) slack (no_leaves n).
  Proof.
    set (alice A i := if small i then size K i * indicator A i else U A * (1 - indicator A i)).
    set (bob i B := if small i then 1 - indicator B i else indicator B i).
    set (surplus B := [load n light B]q - beta).
    set (margin A := beta - [load n light A]q - alpha eps * U A).
    apply (rank_equal (fun A B => Sum n (fun i => alice A i * bob i B) + (1 * surplus B + margin A * 1))).
    - apply (rank_add _ _ _ _ _ (1 + 1)); [apply leaves|apply rank_add].
      + intros A B i [[short _] _] _ _. unfold alice, bob, infeasible in *.
        pose proof (whole_size_sign _ _ _ i whole).
        pose proof (indicator_range A i). pose proof (indicator_range B i). destruct (small i); nra.
      + apply (leaf (fun _ => 1) surplus). unfold surplus. intros. lra.
      + apply (leaf margin (fun _ => 1)). unfold margin, meets_H3. intros. lra.
    - intros A B [[_ sorted] _] _. unfold slack, cover_slack, surplus, margin.
      set (w i := if small i then size K i else 0).
      assert (lights : forall C, weight n w C == [load n light C]q).
      { intros C. apply weight_load. intros i. unfold w, small_part. now destruct (small i); [apply whole|]. }
      enough (Sum n (fun i => coefficient A i * indicator B i) + weight n w A ==
              Sum n (fun i => alice A i * bob i B) + weight n w B) as identity.
      { rewrite !lights in identity. unfold coefficient in identity. lra. }
      unfold weight. rewrite <- !Sum_add. apply Sum_ext. intros i below. specialize (sorted i below).
      unfold coefficient, alice, bob, w, indicator.
      destruct (Qmin_cases (size K i) (U A)), (small i), (A i), (B i); lra.
  Qed.

  Theorem knapsack_header T beta : meets_H2 K z light T beta ->
    factorizes (fun A => sorts K small A /\ meets_H1 K z light T A /\ meets_H3 K eps light beta A)
               (feasible K) slack (yes_leaves levels n + no_leaves n).
  Proof.
    intros h2. rewrite Z.add_comm. apply (bob_says (fun B => Qlt_le_dec [load n (heavy z light) B]q T)).
    - narrow (case_no beta). intros A B ? [enough_size said_no]. split; [tauto|].
      specialize (h2 B said_no). unfold feasible in enough_size.
      rewrite (residual_parts K z light levels B whole) in enough_size. lra.
    - narrow (case_yes T). tauto.
  Qed.

  (** If the small items cannot make up for a no, Bob never says it. *)
  Theorem knapsack_header_without_beta T : meets_H0 K light T ->
    factorizes (fun A => sorts K small A /\ meets_H1 K z light T A) (feasible K) slack (yes_leaves levels n).
  Proof.
    unfold meets_H0. intros h0. narrow (case_yes T). intros A B row enough_size. do 2 (split; [assumption|]).
    assert (load n light B <= load n light everything)%Z as most.
    { apply load_range. intros i. unfold small_part. destruct (small i); [apply whole|lia]. }
    to_Q most. unfold feasible in enough_size.
    rewrite (residual_parts K z light levels B whole) in enough_size. lra.
  Qed.

  (** The header for a band of R = U + s(S /\ A) that starts above [below] and is short beside U. *)
  Corollary band_header below :
    factorizes (fun A => sorts K small A /\
                  below < U A + [load n light A]q <= below + (1 - alpha eps) * U A)
               (feasible K) slack (yes_leaves levels n + no_leaves n).
  Proof.
    eapply rank_narrow; [apply (knapsack_header (demand K - below) below)|].
    - unfold meets_H2, meets_H1. intros. lra.
    - intros A B [sorted band] ?. pose proof (residual_parts K z light levels A whole).
      unfold meets_H1, meets_H3. intuition lra.
  Qed.
End OneHeader.
