(** What trees prove of the integer points of a program: valid inequalities, and the outcome of a MIP. *)

From KC Require Export Outcomes Trees.

(** * Valid inequalities *)

(** The finite sides of a row as a x >= b, the lower before the upper. *)
Definition sides (c : constraint) : list (form * Q) :=
  let (a, r) := c in
  match lower_end r with Some l => [(a, l)] | None => [] end ++
  match upper_end r with Some u => [(times (-1) a, - u)] | None => [] end.

Lemma sides_sound a r x :
  (forall g b, In (g, b) (sides (Constraint a r)) -> b <= value g x) -> within r (value a x).
Proof.
  intros each. pose proof (value_times (-1) a x).
  assert (forall u, In (times (-1) a, - u) (sides (Constraint a r)) -> value a x <= u)
    by (intros u ?%each; lra).
  destruct r; simpl in *; auto.
Qed.

Definition check_valid (P : program) (cuts : list constraint) (trees : list (tree unit)) : bool :=
  let may_split := integer_form P in
  let known := facts_of P in
  pairwise (fun '(g, b) => walk may_split (goal_task g b) known) (flat_map sides cuts) trees.

Theorem valid_sound P cuts witness : check_valid P cuts witness = true -> valid (integral P) cuts.
Proof.
  intros checked x a r member listed. apply sides_sound. intros g b side.
  destruct (pairwise_In _ _ _ (g, b) checked) as [t proved]; [apply in_flat_map; eauto|].
  exact (walk_integers_sound _ _ t x _ member (goal_task_sound g b x) proved).
Qed.

Definition check_violated (P : program) (cuts : list constraint) (entries : vector) : bool :=
  let x := point_of entries in
  check_solution P x && existsb (fun '(Constraint a r) => negb (in_range r (evaluate a x))) cuts.

Theorem violated_sound P cuts witness : check_violated P cuts witness = true -> ~ valid (integral P) cuts.
Proof.
  intros [member%check_solution_sound ([a r] & listed & outside)%existsb_exists]%andb_prop holds.
  specialize (holds _ a r member listed). rewrite <- evaluate_sound, <- in_range_iff in holds.
  now rewrite holds in outside.
Qed.

(** * Outcomes *)

Theorem inhabited_sound P witness : check_solution P (point_of witness) = true -> ~ empty (integral P).
Proof. intros member%check_solution_sound none. exact (none _ member). Qed.

Definition check_no_solution (P : program) : tree unit -> bool := walk_integers P (fun _ _ => false).

Theorem no_solution_sound P witness : check_no_solution P witness = true -> empty (integral P).
Proof. intros checked x member. revert checked. now apply (walk_integers_sound _ _ _ x _ member). Qed.

Definition check_never_beats (P : program) (o : objective) (v : Q) : tree unit -> bool :=
  walk_integers P (goal_task (goal_form o) (goal_side o v)).

Theorem never_beats_sound P o v witness :
  check_never_beats P o v witness = true -> never_beats (integral P) o v.
Proof.
  intros checked x member. apply goal_sound.
  exact (walk_integers_sound _ _ _ x _ member (goal_task_sound _ _ x) checked).
Qed.

Definition check_attains (P : program) (o : objective) (v : Q) (entries : vector) : bool :=
  let x := point_of entries in check_solution P x && scores o x v.

Theorem attains_sound P o v witness : check_attains P o v witness = true -> attains (integral P) o v.
Proof.
  intros [member%check_solution_sound attained%scores_sound]%andb_prop. now exists (point_of witness).
Qed.

Definition check_integer_optimum (P : program) (o : objective) (v : Q)
    (witness : vector * tree unit) : bool :=
  check_attains P o v (fst witness) && check_never_beats P o v (snd witness).

Theorem integer_optimum_sound P o v witness :
  check_integer_optimum P o v witness = true -> optimum (integral P) o v.
Proof. intros [attained%attains_sound bounded%never_beats_sound]%andb_prop. now split. Qed.

Definition check_integer_unbounded (P : program) (o : objective) (witness : vector * vector) : bool :=
  let ray := point_of (snd witness) in
  check_solution P (point_of (fst witness)) && improves P o ray && meets_marks P ray.

Theorem integer_unbounded_sound P o witness :
  check_integer_unbounded P o witness = true -> unbounded (integral P) o.
Proof.
  intros [[[feasible marks]%check_solution_sound better]%andb_prop ray_marks]%andb_prop v.
  destruct (far_enough _ _ _ _ v feasible better) as (steps & still_feasible & reached).
  eexists. split; [split; [exact still_feasible|]|exact reached]. intros j marked.
  apply whole_mix; [now exists 1%Z|now exists steps|now apply marks|now apply (meets_marks_sound P)].
Qed.
