(** A formulation audited against a knapsack:
    a lift of each feasible set, and multipliers for each other set. *)

From KC Require Export Lifts Rounding.

(** All the sets of n items, as lists of n answers. *)
Fixpoint subsets (n : nat) : list (list bool) :=
  match n with O => [[]] | S n => let rest := subsets n in map (cons false) rest ++ map (cons true) rest end.

Definition set_of (answers : list bool) : set := fun i => nth i answers false.

Lemma subsets_complete n : forall A : set,
  exists answers, In answers (subsets n) /\ forall i, (i < n)%nat -> set_of answers i = A i.
Proof.
  induction n as [|n IH]; intros A; [exists []; simpl; split; [auto|lia]|].
  destruct (IH (fun i => A (S i))) as (answers & listed & same). exists (A O :: answers). split.
  - apply in_or_app. destruct (A O); auto using in_map.
  - intros [|i] below; [reflexivity|]. apply same. lia.
Qed.

Section Audit.
  Variables (P : program) (kept : list positive) (K : instance) (eps : Q).
  Notation n := (items K).

  Definition check_set (known : facts) (answers : list bool) (witness : vector) : bool :=
    let A := set_of answers in
    let U := Qred (residual K A) in
    if Qle_bool U 0 then check_lift P kept (map (indicator A) (seq 0 n)) witness
    else proves known witness (on_kept (fun i => if A i then 0 else Qmin (size K i) U) 0 kept)
                (alpha eps * U).

  Definition check_covers (witnesses : list vector) : bool :=
    (length kept =? n)%nat && pairwise (check_set (facts_of P)) (subsets n) witnesses.

  Theorem covers_sound witness :
    check_covers witness = true -> relaxes (projection (relaxed P) kept) K eps.
  Proof.
    intros [dimension%Nat.eqb_eq each]%andb_prop.
    assert (checked : forall A, exists answers own, check_set (facts_of P) answers own = true /\
              Qred (residual K (set_of answers)) == residual K A /\
              forall i, (i < n)%nat -> set_of answers i = A i).
    { intros A. destruct (subsets_complete n A) as (answers & listed & same).
      destruct (pairwise_In _ _ _ _ each listed) as [own ?]. exists answers, own. repeat split; auto.
      rewrite Qred_correct. apply Qplus_comp, Qopp_comp, Sum_ext; [reflexivity|].
      intros i below. unfold indicator. now rewrite same. }
    unfold check_set in checked. split.
    - intros B reached. destruct (checked B) as (answers & lift & passed & same_U & same).
      destruct (Qle_bool_spec (Qred (residual K (set_of answers))) 0); [|unfold feasible in reached; lra].
      apply check_lift_sound in passed as (x & ? & over). exists x. split; [assumption|].
      intros k j listed. assert (k < n)%nat by (rewrite <- dimension; apply nth_error_Some; congruence).
      rewrite (over k j listed), (nth_indep _ 0 (indicator (set_of answers) O)), map_nth, seq_nth
        by now rewrite ?map_length, ?seq_length.
      unfold indicator. now rewrite same.
    - intros p A (x & held%facts_of_hold & over) short.
      destruct (checked A) as (answers & ys & passed & same_U & same).
      set (U := Qred _) in *. destruct (Qle_bool_spec U 0); [unfold infeasible in short; lra|].
      apply (proves_sound _ _ _ _ _ held) in passed.
      set (c i := if set_of answers i then 0 else Qmin (size K i) U) in passed.
      pose proof (value_on_kept c x p kept O over) as sum. simpl in sum. rewrite dimension in sum.
      unfold cover_slack. rewrite (Sum_ext n _ (fun k => c k * p k)), <- same_U; [lra|].
      intros i below. unfold c. rewrite same by assumption. destruct (A i); now rewrite ?same_U.
  Qed.

  (** With multipliers for x >= 0, the rounding applies. *)
  Definition check_gap (witness : list vector * list vector) : bool :=
    let known := facts_of P in
    check_covers (fst witness) && (length kept =? n)%nat &&
    Qle_bool 0 eps && forallb (Qle_bool 0) (sizes K) &&
    pairwise (fun j ys => proves known ys [1 *x j] 0) kept (snd witness).

  Theorem gap_sound witness : check_gap witness = true ->
    relaxes (projection (relaxed P) kept) K eps /\ gap_at_most (projection (relaxed P) kept) K (2 + eps).
  Proof.
    unfold check_gap. rewrite 4 andb_true_iff, Nat.eqb_eq, Qle_bool_iff, forallb_forall.
    intros [[[[relaxation%covers_sound dimension] eps_sign] size_signs] proved].
    split; [assumption|]. destruct relaxation as [_ covers]. intros p cost member.
    apply integrality_gap; [assumption| | |auto].
    - intros i. unfold size. destruct (nth_in_or_default i (sizes K) 0) as [listed| ->]; [|lra].
      now apply Qle_bool_iff, size_signs.
    - intros i below. destruct member as (x & held%facts_of_hold & over). rewrite <- dimension in below.
      pose proof (nth_error_nth' kept 1%positive below) as listed.
      destruct (pairwise_nth _ _ _ _ _ proved listed) as (ys & _ & sign).
      apply (proves_sound _ _ _ _ _ held) in sign. simpl in sign. rewrite (over _ _ listed) in sign. lra.
  Qed.
End Audit.
