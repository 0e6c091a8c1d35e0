(** Inclusions between projections: by a lift of each point and ray, or by an affine map and multipliers. *)

From KC Require Export Linear.

(** The lists are equally long, and pass the test in step. *)
Fixpoint pairwise {A B} (test : A -> B -> bool) (l : list A) (m : list B) : bool :=
  match l, m with
  | [], [] => true
  | a :: l, b :: m => test a b && pairwise test l m
  | _, _ => false
  end.

Lemma pairwise_nth {A B} (test : A -> B -> bool) l : forall m k a, pairwise test l m = true ->
  nth_error l k = Some a -> exists b, nth_error m k = Some b /\ test a b = true.
Proof.
  induction l as [|first l IH]; intros [|b m] [|k] a; simpl; try easy; intros [here later]%andb_prop.
  - intros [= <-]. now exists b.
  - now apply IH.
Qed.

Lemma pairwise_In {A B} (test : A -> B -> bool) l m a : pairwise test l m = true -> In a l ->
  exists b, test a b = true.
Proof.
  intros passed [k listed]%In_nth_error.
  destruct (pairwise_nth _ _ _ _ _ passed listed) as (b & _ & ?). now exists b.
Qed.

(** * Lifts *)

(** The lift gives the variables that are not kept. *)
Definition check_lift (P : program) (kept : list positive) (v : list Q) (lift : vector) : bool :=
  let x := point_of (lift ++ combine kept v) in
  pairwise (fun j c => Qeq_bool (x j) c) kept v && check_point P x.

Lemma check_lift_sound P kept v lift : check_lift P kept v lift = true ->
  projection (relaxed P) kept (fun k => nth k v 0).
Proof.
  intros [placed feasible%check_point_sound]%andb_prop. eexists. split; [exact feasible|].
  intros k j listed. destruct (pairwise_nth _ _ _ _ _ placed listed) as (c & found & same).
  rewrite (nth_error_nth _ _ _ found). now apply Qeq_bool_iff.
Qed.

Definition check_lifts (P : program) (kept : list positive) (points rays : list (list Q))
    (lifts : list vector * list vector) : bool :=
  pairwise (check_lift P kept) points (fst lifts) &&
  pairwise (check_lift (directions P) kept) rays (snd lifts).

Theorem lifts_sound P kept points rays witness : check_lifts P kept points rays witness = true ->
  inside (hull points rays) (projection (relaxed P) kept).
Proof.
  intros [of_points of_rays]%andb_prop p.
  induction 1 as [v listed|p q t _ (x & ? & x_over) _ (y & ? & y_over) ?|p v t _ (x & ? & x_over) listed ?].
  - now destruct (pairwise_In _ _ _ _ of_points listed) as [lift ?%check_lift_sound].
  - exists (fun j => t * x j + (1 - t) * y j). split; [now apply relaxed_convex|].
    intros k j found. now rewrite (x_over k j found), (y_over k j found).
  - destruct (pairwise_In _ _ _ _ of_rays listed) as [lift (d & ? & d_over)%check_lift_sound].
    exists (fun j => 1 * x j + t * d j). split; [now apply relaxed_along|].
    intros k j found. rewrite (x_over k j found), (d_over k j found). ring.
Qed.

(** * Maps *)

(** The finite sides of a program as a x >= b: the constraints and then the bounds, lower before upper. *)
Definition sides_of (a : form) (r : range) : list (form * Q) :=
  match lower_end r with Some l => [(a, l)] | None => [] end ++
  match upper_end r with Some u => [(times (-1) a, - u)] | None => [] end.

Definition sides (P : program) : list (form * Q) :=
  flat_map (fun '(Constraint a r) => sides_of a r) (constraints P) ++
  flat_map (fun '(Bound j r) => sides_of [1 *x j] r) (bounds P).

Lemma sides_of_sound a r x : (forall g b, In (g, b) (sides_of a r) -> b <= value g x) -> within r (value a x).
Proof.
  intros each. pose proof (value_times (-1) a x).
  assert (forall u, In (times (-1) a, - u) (sides_of a r) -> value a x <= u) by (intros u ?%each; lra).
  destruct r; simpl in *; auto.
Qed.

Lemma sides_sound P x : (forall g b, In (g, b) (sides P) -> b <= value g x) -> relaxed P x.
Proof.
  intros each. split.
  - intros j r listed. assert (x j == value [1 *x j] x) as -> by (simpl; ring).
    apply sides_of_sound. intros g b side. apply each, in_or_app. right.
    apply in_flat_map. now exists (Bound j r).
  - intros a r listed. apply sides_of_sound. intros g b side. apply each, in_or_app. left.
    apply in_flat_map. now exists (Constraint a r).
Qed.

(** For each variable of the second program, a form in those of the first, and a constant. *)
Definition affine_map := positive -> form * Q.
Definition image (f : affine_map) (x : point) : point := fun j => value (fst (f j)) x + snd (f j).

Definition substitute (f : affine_map) (a : form) : form := flat_map (fun '(c *x j) => times c (fst (f j))) a.
Definition offset (f : affine_map) (a : form) : Q := evaluate a (fun j => snd (f j)).

Lemma value_image f a x : value a (image f x) == value (substitute f a) x + offset f a.
Proof.
  unfold offset. rewrite evaluate_sound. induction a as [|[c j] a IH]; simpl; [ring|].
  rewrite IH, value_app, value_times. unfold image. ring.
Qed.

(** The kept variables map to each other, the listed ones as listed, and the rest to 0. *)
Definition map_of (kept kept' : list positive) (listed : list (positive * (form * Q))) : affine_map :=
  let table := table_of (listed ++ combine kept' (map (fun j => ([1 *x j], 0)) kept)) in
  fun j => match PositiveMap.find j table with Some entry => entry | None => ([], 0) end.

Definition copies (f : affine_map) (j' j : positive) : bool :=
  match f j' with ([c *x i], d) => Qeq_bool c 1 && Qeq_bool d 0 && Pos.eqb i j | _ => false end.

Lemma copies_sound f j' j x : copies f j' j = true -> image f x j' == x j.
Proof.
  unfold copies, image. destruct (f j') as [[|[c i] [|]] d]; try easy.
  rewrite !andb_true_iff, !Qeq_bool_iff, Pos.eqb_eq. intros [[one zero] ->]. simpl. rewrite one, zero. ring.
Qed.

(** Whatever meets the facts is mapped into B's relaxation, and keeps its kept coordinates. *)
Definition maps_into (known : facts) (kept : list positive) (B : program) (kept' : list positive)
    (f : affine_map) (multipliers : list vector) : bool :=
  pairwise (copies f) kept' kept &&
  pairwise (fun '(a, b) ys => proves known ys (substitute f a) (b - offset f a)) (sides B) multipliers.

Lemma maps_into_sound known kept B kept' f multipliers x p :
  maps_into known kept B kept' f multipliers = true -> hold known x ->
  (forall k j, nth_error kept k = Some j -> x j == p k) ->
  relaxed B (image f x) /\ forall k j, nth_error kept' k = Some j -> image f x j == p k.
Proof.
  intros [copied proved]%andb_prop held over. split.
  - apply sides_sound. intros a b side. destruct (pairwise_In _ _ _ _ proved side) as [ys bounded].
    apply (proves_sound _ _ _ _ _ held) in bounded. rewrite value_image. lra.
  - intros k j' listed. destruct (pairwise_nth _ _ _ _ _ copied listed) as (j & found & same).
    rewrite (copies_sound _ _ _ _ same). auto.
Qed.

Definition check_map (A : program) (kept : list positive) (B : program) (kept' : list positive)
    (witness : list (positive * (form * Q)) * list vector) : bool :=
  maps_into (facts_of A) kept B kept' (map_of kept kept' (fst witness)) (snd witness).

Theorem map_sound A kept B kept' witness : check_map A kept B kept' witness = true ->
  inside (projection (relaxed A) kept) (projection (relaxed B) kept').
Proof.
  intros checked p (x & held%facts_of_hold & over).
  eexists. exact (maps_into_sound _ _ _ _ _ _ _ _ checked held over).
Qed.

(** * A point of one projection that the other lacks *)

Definition fix_kept (known : facts) (kept' : list positive) (values : list Q) : facts :=
  fold_left (fun known '(j, v) => with_bound known (Bound j (Between v v))) (combine kept' values) known.

Lemma fix_kept_holds kept' : forall values known y, hold known y ->
  (forall k j, nth_error kept' k = Some j -> y j == nth k values 0) -> hold (fix_kept known kept' values) y.
Proof.
  induction kept' as [|j kept' IH]; intros [|v values] known y held over; try assumption.
  apply IH; [|intros k; apply (over (S k))].
  apply with_bound_holds; [assumption|]. specialize (over O j eq_refl). simpl in *. lra.
Qed.

Lemma own_projection (S : point -> Prop) kept x : S x -> projection S kept (fun k => nth k (map x kept) 0).
Proof.
  intros member. exists x. split; [assumption|].
  intros k j listed. now rewrite (nth_error_nth _ _ _ (map_nth_error x _ _ listed)).
Qed.

Definition check_outside (A : program) (kept : list positive) (B : program) (kept' : list positive)
    (witness : vector * vector) : bool :=
  let x := point_of (fst witness) in
  check_point A x && refutes (fix_kept (facts_of B) kept' (map x kept)) (snd witness).

Theorem outside_sound A kept B kept' witness : check_outside A kept B kept' witness = true ->
  ~ inside (projection (relaxed A) kept) (projection (relaxed B) kept').
Proof.
  intros [feasible%check_point_sound excluded]%andb_prop included.
  destruct (included _ (own_projection _ kept _ feasible)) as (y & held%facts_of_hold & over).
  exact (farkas _ _ y (fix_kept_holds _ _ _ _ held over) excluded).
Qed.
