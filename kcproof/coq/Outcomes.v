(** The three outcomes of a linear program: an optimum, no feasible point, or no bound. *)

From KC Require Export Linear.

(** 1 to minimize and -1 to maximize, so that [sign o * score o x] is always minimized. *)
Definition sign (o : objective) : Q := match direction o with Minimize => 1 | Maximize => -1 end.

Lemma no_worse_signed o u v : no_worse o u v <-> sign o * u <= sign o * v.
Proof. unfold no_worse, sign. destruct (direction o); lra. Qed.

Definition scores (o : objective) (x : point) (v : Q) : bool :=
  Qeq_bool (evaluate (costs o) x + constant o) v.

Lemma scores_sound o x v : scores o x v = true -> score o x == v.
Proof. unfold scores. now rewrite Qeq_bool_iff, evaluate_sound. Qed.

(** Never beating v is an inequality g x >= b. *)
Definition goal_form (o : objective) : form := times (sign o) (costs o).
Definition goal_side (o : objective) (v : Q) : Q := sign o * (v - constant o).

Lemma goal_sound o v x : goal_side o v <= value (goal_form o) x -> no_worse o v (score o x).
Proof. unfold goal_side, goal_form, score. rewrite no_worse_signed, value_times. lra. Qed.

Definition check_optimal (P : program) (o : objective) (v : Q) (witness : vector * vector) : bool :=
  let (entries, duals) := witness in
  let x := point_of entries in
  check_point P x && scores o x v &&
  proves (facts_of P) (map (fun '(i, y) => (i, sign o * y)) duals) (goal_form o) (goal_side o v).

Theorem optimal_sound P o v witness : check_optimal P o v witness = true -> optimum (relaxed P) o v.
Proof.
  destruct witness as [entries duals]. unfold check_optimal. rewrite !andb_true_iff.
  intros [[feasible%check_point_sound attained%scores_sound] bounded]. split.
  - now exists (point_of entries).
  - intros x held%facts_of_hold. exact (goal_sound _ _ _ (proves_sound _ _ _ _ _ held bounded)).
Qed.

Definition check_infeasible (P : program) (ys : vector) : bool := refutes (facts_of P) ys.

Theorem infeasible_sound P witness : check_infeasible P witness = true -> empty (relaxed P).
Proof. intros refuted x held%facts_of_hold. exact (farkas _ _ _ held refuted). Qed.

Definition improves (P : program) (o : objective) (d : point) : bool :=
  check_point (directions P) d && Qlt_bool (sign o * evaluate (costs o) d) 0.

(** Far enough along an improving direction, at a whole number of steps, any score is reached. *)
Lemma far_enough P o x d v : relaxed P x -> improves P o d = true ->
  exists steps : Z, let y := fun j => 1 * x j + [steps]q * d j in relaxed P y /\ no_worse o (score o y) v.
Proof.
  unfold improves. rewrite andb_true_iff, Qlt_bool_iff, evaluate_sound.
  intros feasible [allowed%check_point_sound better].
  set (gain := - (sign o * value (costs o) d)). set (need := sign o * (score o x - v)).
  assert (0 < gain) by (unfold gain; lra).
  pose proof (Qle_ceiling (Qmax 0 (need / gain))) as [forward far]%Q.max_lub_iff.
  eexists. split; [exact (relaxed_along _ _ _ _ feasible allowed forward)|].
  revert far. generalize [Qceiling (Qmax 0 (need / gain))]q. intros steps far.
  assert (need == need / gain * gain) by (field; lra). assert (reached : need <= steps * gain) by nra.
  rewrite no_worse_signed. unfold need, gain, score in *. rewrite value_mix. lra.
Qed.

Definition check_unbounded (P : program) (o : objective) (witness : vector * vector) : bool :=
  check_point P (point_of (fst witness)) && improves P o (point_of (snd witness)).

Theorem unbounded_sound P o witness : check_unbounded P o witness = true -> unbounded (relaxed P) o.
Proof.
  intros [feasible%check_point_sound better]%andb_prop v.
  destruct (far_enough _ _ _ _ v feasible better) as [steps reached]. eexists. exact reached.
Qed.
