(** The cover inequalities have an integrality gap of 2 (Carr et al.), and the weakened ones of 2 + eps.

    The proof is by local ratio. Add to A the item that is cheapest beside its coefficient in A's inequality,
    take that multiple of the inequality off the costs, and go on. *)

From KC Require Export Sums.

Definition add_item (j : nat) (A : set) : set := fun i => if (i =? j)%nat then true else A i.

Lemma weight_add_item n w j A : (j < n)%nat -> A j = false -> weight n w (add_item j A) == weight n w A + w j.
Proof.
  intros below outside. unfold weight, indicator, add_item.
  rewrite (Sum_except n j (fun i => w i * (if A i then 1 else 0))); [|assumption|].
  - rewrite Nat.eqb_refl, outside. ring.
  - intros i other. now destruct (Nat.eqb_spec i j).
Qed.

Lemma weight_nothing n w : weight n w (fun _ => false) == 0.
Proof. apply Sum_zero. intros. unfold indicator. ring. Qed.

(** Unless p vanishes, some multiple of it lies below c and touches c where p is positive. *)
Lemma least_ratio n (p c : nat -> Q) : (forall i, 0 <= p i) -> (forall i, (i < n)%nat -> 0 <= c i) ->
  (forall i, (i < n)%nat -> p i == 0) \/
  exists j ratio, (j < n)%nat /\ 0 < p j /\ 0 <= ratio /\ c j == ratio * p j /\
                  forall i, (i < n)%nat -> ratio * p i <= c i.
Proof.
  intros p_signs. induction n as [|n IH]; intros c_signs; [left; lia|].
  assert (last_or_earlier : forall P : nat -> Prop,
            P n -> (forall i, (i < n)%nat -> P i) -> forall i, (i < S n)%nat -> P i).
  { intros P ? earlier i ?. destruct (Nat.eq_dec i n) as [->|]; [assumption|apply earlier; lia]. }
  pose proof (p_signs n). assert (0 <= c n) by auto.
  assert (own_ratio : 0 < p n -> exists own, 0 <= own /\ c n == own * p n).
  { intros. exists (c n / p n). split; [apply Qle_shift_div_l|field]; lra. }
  destruct IH as [vanishes|(j & ratio & ? & ? & ? & ? & under)]; [auto| |].
  - destruct (Qlt_le_dec 0 (p n)) as [positive|]; [right|left; apply last_or_earlier; [lra|assumption]].
    destruct (own_ratio positive) as (own & ? & ?). exists n, own. repeat split; auto.
    apply last_or_earlier; [lra|]. intros i below. rewrite (vanishes i below), Qmult_0_r. auto.
  - right. destruct (Qlt_le_dec (c n) (ratio * p n)).
    + destruct own_ratio as (own & ? & ?); [nra|]. assert (own <= ratio) by nra.
      exists n, own. repeat split; auto; [nra|].
      apply last_or_earlier; [lra|]. intros i below. specialize (under i below). specialize (p_signs i). nra.
    + exists j, ratio. repeat split; auto. now apply last_or_earlier.
Qed.

Section Rounding.
  Variables (K : instance) (eps : Q) (x : nat -> Q).
  Hypothesis eps_sign : 0 <= eps.
  Hypothesis size_signs : forall i, 0 <= size K i.
  Hypothesis x_signs : forall i, (i < items K)%nat -> 0 <= x i.
  Hypothesis covers : forall A, infeasible K A -> 0 <= cover_slack K eps A x.
  Notation n := (items K).
  Notation U := (residual K).
  Let cut (V : Q) (i : nat) := Qmin (size K i) V.

  (** C completes A with nothing to spare: all of it but one item falls short of U. *)
  Let completes (A C : set) : Prop :=
    (forall i, C i = true -> A i = false) /\
    U A <= weight n (size K) C /\
    forall V, 0 <= V -> weight n (cut V) C <= if Qlt_le_dec 0 (U A) then V + U A else 0.

  Lemma complete_by_one_more A C j : (j < n)%nat -> A j = false -> infeasible K A ->
    completes (add_item j A) C -> C j = false /\ completes A (add_item j C).
  Proof.
    intros below outside short (disjoint & reaches & spare).
    assert (less : U (add_item j A) == U A - size K j).
    { unfold residual. rewrite weight_add_item by assumption. ring. }
    assert (new : C j = false).
    { specialize (disjoint j). unfold add_item in disjoint. rewrite Nat.eqb_refl in disjoint.
      destruct (C j); auto. }
    repeat split; [assumption| | |].
    - intros i. specialize (disjoint i). unfold add_item in disjoint |- *.
      destruct (Nat.eqb_spec i j); [congruence|assumption].
    - rewrite weight_add_item by assumption. lra.
    - intros V sign. specialize (spare V sign). rewrite weight_add_item by assumption.
      assert (cut V j <= size K j) by apply Q.le_min_l. assert (cut V j <= V) by apply Q.le_min_r.
      unfold infeasible in short. destruct (Qlt_le_dec 0 (U A)), (Qlt_le_dec 0 (U (add_item j A))); lra.
  Qed.

  Lemma local_ratio (steps : nat) : forall A cost,
    weight n (fun _ => 1) everything < weight n (fun _ => 1) A + [Z.of_nat steps]q ->
    (forall i, (i < n)%nat -> 0 <= cost i) ->
    exists C, completes A C /\ alpha eps * weight n cost C <= 2 * Sum n (fun i => cost i * x i).
  Proof.
    pose proof (alpha_range eps eps_sign) as alpha_signs.
    induction steps as [|steps IH]; intros A cost enough_steps cost_signs.
    { change [Z.of_nat 0]q with 0 in enough_steps.
      assert (0 <= weight n (fun _ => 1) A <= weight n (fun _ => 1) everything)
        by now apply weight_range. lra. }
    destruct (Qlt_le_dec 0 (U A)) as [short|reached].
    2: { exists (fun _ => false). repeat split; intros; rewrite ?weight_nothing; try easy.
         - destruct (Qlt_le_dec 0 (U A)); lra.
         - enough (0 <= Sum n (fun i => cost i * x i)) by lra.
           apply Sum_nonnegative. auto using Qmult_le_0_compat. }
    set (p i := if A i then 0 else cut (U A) i).
    assert (p_signs : forall i, 0 <= p i).
    { intros i. unfold p. destruct (A i); [lra|]. apply Q.min_glb; [auto|lra]. }
    assert (covered : 0 <= Sum n (fun i => p i * x i) - alpha eps * U A) by exact (covers A short).
    destruct (least_ratio n p cost p_signs cost_signs)
      as [vanishes|(j & ratio & below & positive & ? & touch & under)].
    { rewrite Sum_zero in covered; [nra|]. intros i below. rewrite (vanishes i below). ring. }
    assert (outside : A j = false) by (unfold p in positive; now destruct (A j)).
    set (reduced i := cost i - ratio * p i).
    destruct (IH (add_item j A) reduced) as (C & completion & cheap).
    { rewrite weight_add_item by assumption.
      rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus in enough_steps. change [1]q with 1 in *. lra. }
    { intros i listed. specialize (under i listed). unfold reduced. lra. }
    destruct (complete_by_one_more A C j below outside short completion) as [new complete].
    exists (add_item j C). split; [assumption|].
    assert (twice : weight n p (add_item j C) <= 2 * U A).
    { destruct complete as (_ & _ & spare). specialize (spare (U A)).
      enough (weight n p (add_item j C) <= weight n (cut (U A)) (add_item j C))
        by (destruct (Qlt_le_dec 0 (U A)); lra).
      apply weight_le. intros i _. unfold p. destruct (A i); [apply Q.min_glb; auto|]; lra. }
    assert (parts : forall y, Sum n (fun i => cost i * y i) ==
                              Sum n (fun i => reduced i * y i) + ratio * Sum n (fun i => p i * y i)).
    { intros y. rewrite <- Sum_scale, <- Sum_add. apply Sum_ext. intros. unfold reduced. ring. }
    unfold weight at 1. rewrite !parts. fold (weight n reduced (add_item j C)) (weight n p (add_item j C)).
    rewrite (weight_add_item n reduced) by assumption.
    assert (reduced j == 0) as -> by (unfold reduced; lra).
    assert (alpha eps * weight n p (add_item j C) <= 2 * Sum n (fun i => p i * x i)) by nra. nra.
  Qed.

  Theorem integrality_gap cost : (forall i, 0 <= cost i) ->
    exists B, feasible K B /\ weight n cost B <= (2 + eps) * Sum n (fun i => cost i * x i).
  Proof.
    intros cost_signs.
    destruct (local_ratio (S n) (fun _ => false) cost) as (B & (_ & reaches & _) & cheap); [|auto|].
    - rewrite weight_nothing, (weight_load n _ (fun _ => 1%Z)), Qplus_0_l, <- Zlt_Qlt by reflexivity.
      pose proof (load_at_most n (fun _ => 1%Z) 1 (fun _ => Z.le_refl 1)). lia.
    - exists B. unfold feasible, residual in *. rewrite weight_nothing in reaches. split; [lra|].
      pose proof (alpha_range eps eps_sign). pose proof (alpha_scaled eps eps_sign) as scaled.
      apply (Qmult_le_l _ _ (alpha eps)); [lra|]. now rewrite Qmult_assoc, scaled.
  Qed.
End Rounding.
