(** The two tests behind every claim about a program: that a point is feasible, and what multipliers prove. *)

From Coq Require Export FMapPositive.
From KC Require Export Sums.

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

(** * Arithmetic *)

(** Addition over the least common denominator, which keeps long sums short. *)
Definition plus (a b : Q) : Q :=
  let '(_, (a_only, b_only)) := Pos.ggcd (Qden a) (Qden b) in
  (Zpos b_only * Qnum a + Zpos a_only * Qnum b) # (b_only * Qden a).

Lemma plus_sound a b : plus a b == a + b.
Proof.
  unfold plus. pose proof (Pos.ggcd_correct_divisors (Qden a) (Qden b)) as divisors.
  destruct (Pos.ggcd _ _) as (common & a_only & b_only). destruct divisors as [of_a of_b].
  unfold Qeq. cbn [Qnum Qden Qplus]. rewrite of_a, of_b, !Pos2Z.inj_mul. ring.
Qed.

Fixpoint evaluate (a : form) (x : point) : Q :=
  match a with [] => 0 | c *x j :: rest => plus (c * x j) (evaluate rest x) end.

Lemma evaluate_sound a x : evaluate a x == value a x.
Proof. induction a as [|[c j] a IH]; simpl; [reflexivity|]. now rewrite plus_sound, IH. Qed.

Definition times (s : Q) (a : form) : form := map (fun '(c *x j) => s * c *x j) a.

Lemma value_times s a x : value (times s a) x == s * value a x.
Proof. induction a as [|[c j] a IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma value_app a b x : value (a ++ b) x == value a x + value b x.
Proof. induction a as [|[c j] a IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma value_mix a x y s t : value a (fun j => s * x j + t * y j) == s * value a x + t * value a y.
Proof. induction a as [|[c j] a IH]; simpl; [|rewrite IH]; ring. Qed.

(** * Ranges *)

Global Instance within_proper r : Morphisms.Proper (Morphisms.respectful Qeq iff) (within r).
Proof. intros u v same. destruct r; simpl; lra. Qed.

Definition lower_end (r : range) : option Q := match r with AtLeast l | Between l _ => Some l | _ => None end.
Definition upper_end (r : range) : option Q := match r with AtMost u | Between _ u => Some u | _ => None end.

Definition in_range (r : range) (v : Q) : bool :=
  match r with
  | Free => true
  | AtLeast l => Qle_bool l v
  | AtMost u => Qle_bool v u
  | Between l u => Qle_bool l v && Qle_bool v u
  end.

Lemma in_range_iff r v : in_range r v = true <-> within r v.
Proof. destruct r; simpl; now rewrite ?andb_true_iff, ?Qle_bool_iff. Qed.

Definition crossed (r : range) : bool := match r with Between l u => Qlt_bool u l | _ => false end.

Lemma crossed_sound r v : within r v -> crossed r = true -> False.
Proof. destruct r; simpl; rewrite ?Qlt_bool_iff; (easy || lra). Qed.

Definition raise (l : Q) (r : range) : range :=
  match r with
  | Free => AtLeast l
  | AtLeast l' => AtLeast (Qmax l l')
  | AtMost u => Between l u
  | Between l' u => Between (Qmax l l') u
  end.

Definition cap (u : Q) (r : range) : range :=
  match r with
  | Free => AtMost u
  | AtLeast l => Between l u
  | AtMost u' => AtMost (Qmin u u')
  | Between l u' => Between l (Qmin u u')
  end.

Definition intersect (r r' : range) : range :=
  match r with
  | Free => r'
  | AtLeast l => raise l r'
  | AtMost u => cap u r'
  | Between l u => raise l (cap u r')
  end.

Lemma intersect_sound r r' v : within r v -> within r' v -> within (intersect r r') v.
Proof. destruct r, r'; simpl; rewrite ?Q.max_lub_iff, ?Q.min_glb_iff; tauto. Qed.

(** The least that y v can be for v in r, if there is one. *)
Definition least_product (y : Q) (r : range) : option Q :=
  match Qnum y with
  | Z0 => Some 0
  | Zpos _ => option_map (fun l => l * y) (lower_end r)
  | Zneg _ => option_map (fun u => u * y) (upper_end r)
  end.

Lemma least_product_sound y r v b : within r v -> least_product y r = Some b -> b <= y * v.
Proof.
  unfold least_product. destruct y as [[|p|p] d]; cbn [Qnum]; intros inside found.
  - injection found as <-. now assert (0 # d == 0) as -> by reflexivity; [rewrite Qmult_0_l].
  - assert (0 <= Zpos p # d) by easy. generalize dependent (Zpos p # d). intros y found ?.
    destruct r; inversion found; simpl in inside; nra.
  - assert (Zneg p # d <= 0) by easy. generalize dependent (Zneg p # d). intros y found ?.
    destruct r; inversion found; simpl in inside; nra.
Qed.

(** * Sparse vectors *)

Definition vector := list (positive * Q).

Definition table_of {A} (entries : list (positive * A)) : PositiveMap.t A :=
  fold_left (fun table '(j, v) => PositiveMap.add j v table) entries (PositiveMap.empty A).

Definition point_of (entries : vector) : point :=
  let table := table_of entries in
  fun j => match PositiveMap.find j table with Some v => v | None => 0 end.

(** A form that is being summed up, as a binary trie on its variables. *)
Inductive tally := Blank | Fork (even : tally) (here : Q) (odd : tally).

Fixpoint tally_value (t : tally) (x : point) : Q :=
  match t with
  | Blank => 0
  | Fork even here odd =>
    tally_value even (fun j => x j~0%positive) + here * x 1%positive +
    tally_value odd (fun j => x j~1%positive)
  end.

Fixpoint add_term (c : Q) (j : positive) (t : tally) : tally :=
  let '(even, here, odd) := match t with Blank => (Blank, 0, Blank) | Fork e h o => (e, h, o) end in
  match j with
  | xH => Fork even (plus here c) odd
  | xO j => Fork (add_term c j even) here odd
  | xI j => Fork even here (add_term c j odd)
  end.

Definition add_form (y : Q) (a : form) (t : tally) : tally :=
  fold_left (fun t '(c *x j) => add_term (c * y) j t) a t.

Lemma add_term_sound c j : forall t x, tally_value (add_term c j t) x == tally_value t x + c * x j.
Proof.
  induction j as [j IH|j IH|]; intros [|even here odd] x; cbn [add_term tally_value];
    rewrite ?IH, ?plus_sound; cbn [tally_value]; ring.
Qed.

Lemma add_form_sound y a x : forall t, tally_value (add_form y a t) x == tally_value t x + y * value a x.
Proof.
  unfold add_form. induction a as [|[c j] a IH]; intros t; cbn [fold_left value];
    rewrite ?IH, ?add_term_sound; ring.
Qed.

(** * Feasible points and directions *)

Definition check_point (P : program) (x : point) : bool :=
  forallb (fun '(Bound j r) => in_range r (x j)) (bounds P) &&
  forallb (fun '(Constraint a r) => in_range r (evaluate a x)) (constraints P).

Lemma check_point_sound P x : check_point P x = true -> relaxed P x.
Proof.
  unfold check_point. rewrite andb_true_iff, !forallb_forall. intros [in_bounds in_constraints]. split.
  - intros j r listed. apply in_range_iff, (in_bounds _ listed).
  - intros a r listed. rewrite <- evaluate_sound. apply in_range_iff, (in_constraints _ listed).
Qed.

(** The program with every side 0, whose points are the directions. *)
Definition homogeneous (r : range) : range :=
  match r with Free => Free | AtLeast _ => AtLeast 0 | AtMost _ => AtMost 0 | Between _ _ => Between 0 0 end.

Definition directions (P : program) : program :=
  Program (map (fun '(Bound j r) => Bound j (homogeneous r)) (bounds P))
          (map (fun '(Constraint a r) => Constraint a (homogeneous r)) (constraints P)) [].

Lemma relaxed_along P x d t : relaxed P x -> relaxed (directions P) d -> 0 <= t ->
  relaxed P (fun j => 1 * x j + t * d j).
Proof.
  intros [x_bounds x_rows] [d_bounds d_rows] sign.
  assert (moves : forall r u v, within r u -> within (homogeneous r) v -> within r (1 * u + t * v)).
  { intros [] u v; simpl; nra. }
  split.
  - intros j r listed. apply moves; [auto|]. apply d_bounds, in_map_iff. now exists (Bound j r).
  - intros a r listed. rewrite value_mix. apply moves; [auto|].
    apply d_rows, in_map_iff. now exists (Constraint a r).
Qed.

Lemma relaxed_convex P x y t : relaxed P x -> relaxed P y -> 0 <= t <= 1 ->
  relaxed P (fun j => t * x j + (1 - t) * y j).
Proof.
  intros [x_bounds x_rows] [y_bounds y_rows] fraction.
  assert (convex : forall r u v, within r u -> within r v -> within r (t * u + (1 - t) * v)).
  { intros [] u v; simpl; nra. }
  split; intros ? r listed; rewrite ?value_mix; auto.
Qed.

(** * What multipliers prove *)

(** What is known of a point: a range for each variable, and rows that are numbered from 1 to [next] - 1. *)
Record facts := Facts { ranges : PositiveMap.t range; rows : PositiveMap.t constraint; next : positive }.

Definition range_of (known : facts) (j : positive) : range :=
  match PositiveMap.find j (ranges known) with Some r => r | None => Free end.

Definition hold (known : facts) (x : point) : Prop :=
  (forall j, within (range_of known j) (x j)) /\
  (forall i a r, PositiveMap.find i (rows known) = Some (Constraint a r) -> within r (value a x)).

Definition with_bound (known : facts) (b : bound) : facts :=
  let (j, r) := b in
  Facts (PositiveMap.add j (intersect r (range_of known j)) (ranges known)) (rows known) (next known).

Definition with_row (known : facts) (c : constraint) : facts :=
  Facts (ranges known) (PositiveMap.add (next known) c (rows known)) (Pos.succ (next known)).

Definition facts_of (P : program) : facts :=
  fold_left with_row (constraints P)
    (fold_left with_bound (bounds P) (Facts (PositiveMap.empty _) (PositiveMap.empty _) 1)).

Lemma with_bound_holds known j r x : hold known x -> within r (x j) -> hold (with_bound known (Bound j r)) x.
Proof.
  intros [in_ranges in_rows] inside. split; [|exact in_rows]. intros i. unfold range_of at 1. simpl.
  destruct (Pos.eq_dec i j) as [->|other].
  - rewrite PositiveMap.gss. now apply intersect_sound.
  - rewrite PositiveMap.gso by assumption. apply in_ranges.
Qed.

Lemma with_row_holds known a r x :
  hold known x -> within r (value a x) -> hold (with_row known (Constraint a r)) x.
Proof.
  intros [in_ranges in_rows] inside. split; [exact in_ranges|]. intros i a' r'. simpl.
  destruct (Pos.eq_dec i (next known)) as [->|other].
  - rewrite PositiveMap.gss. now intros [= <- <-].
  - rewrite PositiveMap.gso by assumption. apply in_rows.
Qed.

Lemma fold_keeps {A B} (invariant : A -> Prop) (step : A -> B -> A) l :
  (forall a b, In b l -> invariant a -> invariant (step a b)) ->
  forall a, invariant a -> invariant (fold_left step l a).
Proof. induction l; simpl; auto. Qed.

Lemma facts_of_hold P x : relaxed P x -> hold (facts_of P) x.
Proof.
  intros [in_bounds in_rows]. apply (fold_keeps (fun known => hold known x)).
  { intros known [a r] listed held. auto using with_row_holds. }
  apply (fold_keeps (fun known => hold known x)).
  { intros known [j r] listed held. auto using with_bound_holds. }
  split; [intros j; unfold range_of|intros i a r]; simpl; now rewrite PositiveMap.gempty.
Qed.

Definition plus_options (a b : option Q) : option Q :=
  match a, b with Some u, Some v => Some (plus u v) | _, _ => None end.

(** The least value of a tally, when each variable keeps to its range. *)
Fixpoint least_tally (t : tally) (allowed : positive -> range) : option Q :=
  match t with
  | Blank => Some 0
  | Fork even here odd =>
    plus_options (least_product here (allowed 1%positive))
      (plus_options (least_tally even (fun j => allowed j~0%positive))
                    (least_tally odd (fun j => allowed j~1%positive)))
  end.

Lemma least_tally_sound t : forall allowed x b, (forall j, within (allowed j) (x j)) ->
  least_tally t allowed = Some b -> b <= tally_value t x.
Proof.
  induction t as [|even IHeven here odd IHodd]; intros allowed x b inside; simpl; [intros [= <-]; lra|].
  destruct (least_product _ _) as [u|] eqn:own; [|easy].
  destruct (least_tally even _) as [v|] eqn:evens; [|easy].
  destruct (least_tally odd _) as [w|] eqn:odds; [|easy]. intros [= <-]. rewrite !plus_sound.
  apply (least_product_sound _ _ _ _ (inside _)) in own.
  apply (IHeven _ (fun j => x j~0%positive)) in evens; [|auto].
  apply (IHodd _ (fun j => x j~1%positive)) in odds; [lra|auto].
Qed.

(** Take each multiple of a row off [rest], bound it by a side of that row,
    and bound what is left by the ranges. *)
Fixpoint combine_rows (known : facts) (ys : vector) (rest : tally) (so_far : Q) : option Q :=
  match ys with
  | [] => option_map (plus so_far) (least_tally rest (range_of known))
  | (i, y) :: others =>
    match PositiveMap.find i (rows known) with
    | None => None
    | Some (Constraint a r) =>
      match least_product y r with
      | None => None
      | Some b => combine_rows known others (add_form (- y) a rest) (plus so_far b)
      end
    end
  end.

(** bound(y, g) of the certificate format. *)
Definition dual_bound (known : facts) (ys : vector) (g : form) : option Q :=
  combine_rows known ys (add_form 1 g Blank) 0.

Theorem weak_duality known ys g b x : hold known x -> dual_bound known ys g = Some b -> b <= value g x.
Proof.
  intros [in_ranges in_rows].
  enough (forall rest so_far, combine_rows known ys rest so_far = Some b -> b <= so_far + tally_value rest x)
    as general.
  { intros found%general. rewrite add_form_sound in found. simpl in found. lra. }
  induction ys as [|[i y] ys IH]; intros rest so_far; cbn [combine_rows].
  - destruct (least_tally _ _) as [least|] eqn:found; [|easy]. intros [= <-]. rewrite plus_sound.
    apply (least_tally_sound _ _ x) in found; [lra|assumption].
  - destruct (PositiveMap.find _ _) as [[a r]|] eqn:row; [|easy].
    destruct (least_product y r) as [side|] eqn:found; [|easy]. intros later%IH.
    apply (least_product_sound _ _ _ _ (in_rows _ _ _ row)) in found.
    rewrite plus_sound, add_form_sound in later. lra.
Qed.

(** The multipliers prove g x >= b. *)
Definition proves (known : facts) (ys : vector) (g : form) (b : Q) : bool :=
  match dual_bound known ys g with Some found => Qle_bool b found | None => false end.

Lemma proves_sound known ys g b x : hold known x -> proves known ys g b = true -> b <= value g x.
Proof.
  unfold proves. intros held. destruct (dual_bound _ _ _) as [found|] eqn:bounded; [|easy].
  rewrite Qle_bool_iff. apply (weak_duality _ _ _ _ x held) in bounded. lra.
Qed.

(** The multipliers prove 0 > 0, or some lower side exceeds its own upper side. *)
Definition refutes (known : facts) (ys : vector) : bool :=
  match dual_bound known ys [] with
  | None => false
  | Some found =>
    if Qlt_bool 0 found then true
    else existsb (fun '(_, r) => crossed r) (PositiveMap.elements (ranges known)) ||
         existsb (fun '(_, Constraint _ r) => crossed r) (PositiveMap.elements (rows known))
  end.

Theorem farkas known ys x : hold known x -> refutes known ys = true -> False.
Proof.
  unfold refutes. intros held. destruct (dual_bound _ _ _) as [found|] eqn:bounded; [|easy].
  apply (weak_duality _ _ _ _ x held) in bounded. simpl in bounded. destruct held as [in_ranges in_rows].
  destruct (Qlt_bool 0 found) eqn:positive; [apply Qlt_bool_iff in positive; lra|].
  rewrite orb_true_iff, !existsb_exists. intros [([j r] & listed & bad)|([i [a r]] & listed & bad)];
    apply PositiveMap.elements_complete in listed.
  - specialize (in_ranges j). unfold range_of in in_ranges. rewrite listed in in_ranges.
    exact (crossed_sound _ _ in_ranges bad).
  - exact (crossed_sound _ _ (in_rows _ _ _ listed) bad).
Qed.
