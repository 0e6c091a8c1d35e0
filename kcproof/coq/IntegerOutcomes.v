(** What trees prove of the integer points of a program: valid inequalities, and the outcome of a MIP. *)

From KC Require Export Outcomes Trees.

Definition check_valid (P : program) (g : form) (b : Q) : tree unit -> bool := walk_integers P (goal_task g b).

Theorem valid_sound P g b witness : check_valid P g b witness = true -> valid (integral P) g (AtLeast b).
Proof. intros checked x member. exact (walk_integers_sound _ _ _ x _ member (goal_task_sound g b x) checked). Qed.

Definition check_no_solution (P : program) : tree unit -> bool := walk_integers P (fun _ _ => false).

Theorem no_solution_sound P witness : check_no_solution P witness = true -> empty (integral P).
Proof. intros checked x member. revert checked. now apply (walk_integers_sound _ _ _ x _ member). Qed.

Definition check_never_beats (P : program) (o : objective) (v : Q) : tree unit -> bool :=
  check_valid P (goal_form o) (goal_side o v).

Theorem never_beats_sound P o v witness : check_never_beats P o v witness = true -> never_beats (integral P) o v.
Proof. intros bounded%valid_sound x member. now apply goal_sound, bounded. Qed.

Definition check_attains (P : program) (o : objective) (v : Q) (entries : vector) : bool :=
  let x := point_of entries in check_solution P x && scores o x v.

Theorem attains_sound P o v witness : check_attains P o v witness = true -> attains (integral P) o v.
Proof. intros [member%check_solution_sound attained%scores_sound]%andb_prop. now exists (point_of witness). Qed.

Definition check_integer_optimum (P : program) (o : objective) (v : Q) (witness : vector * tree unit) : bool :=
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
