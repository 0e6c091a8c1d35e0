(** The identity rule: a term is 0 for all sets and all data.

    The term is multiplied out into sums. In each round these are brought to a standard shape, and those
    with the same factors are compared case by case. What is left goes to the next round, where the
    equations of its case are applied. Each change is made by a rule of SizesSums.v, so the choice of
    changes needs no proof. *)

From KC Require Export SizesSums.

Definition first_some {A R} (f : A -> option R) (l : list A) : option R :=
  fold_left (fun found x => match found with None => f x | _ => found end) l None.

Fixpoint insertions (k : nat) (l : list nat) : list (list nat) :=
  (k :: l) :: match l with [] => [] | j :: rest => map (cons j) (insertions k rest) end.
Definition permutations (n : nat) : list (list nat) :=
  fold_right (fun k => flat_map (insertions k)) [[]] (seq 0 n).
Fixpoint position (k : nat) (l : list nat) : nat :=
  match l with [] => O | j :: rest => if (j =? k)%nat then O else S (position k rest) end.

(** The indices, with number k replaced by [a]. *)
Definition except (n k : nat) (a : term) : list term :=
  map (fun j => if (j =? k)%nat then a else Var j) (seq 0 n).

Fixpoint mentions (k : nat) (t : term) : bool :=
  match t with
  | Var j => (j =? k)%nat
  | Op _ a b => if mentions k a then true else mentions k b
  | Bind _ n s b => if mentions k s then true else mentions (n + k) b
  | _ => false
  end.

Fixpoint fold_times {A} (n : nat) (f : A -> A) (x : A) : A :=
  match n with O => x | S n => fold_times n f (f x) end.

Section Identity.
Variable B : background.
Let T := types_of B.

Definition wholes_in (x : item) : list term := known_wholes T (saturated B (conjuncts (guard x))).

Definition expand : item -> list item := expanded 200.

(** The sum over k of [k = a] f(k) is f(a). *)
Definition without_solved_index (x : item) : item :=
  let n := bound x in
  let solution c := match c with
    | Op Equal _ b => first_some (fun k => option_map (pair k) (solved (polynomial_of b) (Var k))) (seq 0 n)
    | _ => None
    end in
  match first_some solution (conjuncts (guard x)) with
  | Some (k, a) =>
      reindexed B (map (rename (fun j => if j <=? k then j else j - 1)%nat) (except n k a))
                (map Var (filter (fun j => negb (j =? k)%nat) (seq 0 n))) x
  | None => x
  end.

(** y y is y, for a binary y. *)
Fixpoint without_squares (m : monomial) : monomial :=
  match m with
  | [] => []
  | u :: rest => if is_binary T u && among u rest then without_squares rest else u :: without_squares rest
  end.

(** [u = a] f(u) is [u = a] f(a). *)
Definition with_equations (x : item) : item :=
  let p := polynomial_of (rewritten (rules_of (conjuncts (guard x))) (body x)) in
  with_body (term_of (map (fun y => (without_squares (fst y), snd y)) p)) x.

(** The index k is shifted so that it stands alone in its first subscript: s (t - 1) becomes s t. *)
Definition anchored (k : nat) (x : item) : item :=
  let n := bound x in
  let alone a := forallb (fun j => eqb (mentions j a) (j =? k)%nat) (seq 0 n) in
  let back a := if alone a
    then option_map (pair a) (solved (polynomial_of (minus (lift 1 a) (Var 0))) (Var (S k))) else None in
  match first_some back
    (flat_map (fun o => match fst o with Entry _ => snd o | _ => [] end) (occurrences (body x))) with
  | Some (Var _, _) | None => x
  | Some (a, b) => reindexed B (except n k (instance [Var k] 0 b)) (except n k a) x
  end.

(** The orders of its indices that give the least body. *)
Definition best_orders (x : item) : list (list nat) :=
  let n := bound x in
  let spelt := map (fun p => (normal (instance (map Var p) n (body x)), p)) (permutations n) in
  let least := fold_right (fun s t => match compare (fst s) t with Lt => fst s | _ => t end) (body x) spelt in
  map snd (filter (fun s => same (fst s) least) spelt).

(** A sum is the mean of its copies under any orders of its indices. *)
Definition averaged (orders : list (list nat)) (x : item) : list item :=
  let count := added orders (fun _ => 1) in
  if equal count 0 then [x] else
  map (fun p => reindexed B (map Var p) (map (fun k => Var (position k p)) (seq 0 (bound x)))
                          (with_weight (/ count * weight x) x)) orders.

(** A condition inside a factor, as in x (min i j), is taken outside as two cases. *)
Fixpoint hoisted (fuel : nat) (x : item) : list item :=
  match fuel, inner_condition (body x) with
  | S fuel, Some c =>
      let test := as_truth (first_test 100 c) in
      let case b := with_body (normal (replaced test (Bool b) (body x)))
        (guarded (if b then test else opposite test) x) in
      flat_map (hoisted fuel) (flat_map expand [case true; case false])
  | _, _ => [x]
  end.

Definition solve (x : item) : item := fold_times (bound x) without_solved_index x.

Definition standard (x : item) : list item :=
  flat_map (fun x =>
    flat_map (fun x => averaged (best_orders x) x) (expand (fold_right anchored x (seq 0 (bound x)))))
           (flat_map (hoisted 20) (expand (with_equations (solve x)))).

(** For each inequality of the guard: a polynomial that is >= 0, and 0 where the inequality is tight. *)
Definition slacks (x : item) : list term :=
  let path := conjuncts (guard x) in
  let known := wholes_in x in
  flat_map (fun r : row => if snd r then [] else [term_of (fst r)])
           (map (tightened T known) (flat_map rows_of (filter (fun c => negb (is_equation c)) path))).

Definition with_implied (c : term) (x : item) : item :=
  if implies B (guard x) c then guarded (normal c) x else x.

(** Inequalities that can only be tight become equations. *)
Definition with_tight (x : item) : item :=
  fold_right (fun s => with_implied (Op Equal (Num 0) s)) x (slacks x).

(** A whole number with a few possible values is taken value by value. *)
Definition narrowed (x : item) : list item :=
  let known := wholes_in x in
  let follows := implies B (guard x) in
  let narrow s := if is_whole T known s then
                    if follows (Op Le s (Num (of_Z 8)))
                      then negb (follows (Op Le s (Num 0)) || follows (Op Le (Num 1) s))
                    else false
                  else false in
  match find narrow (slacks x) with Some s => by_cases (normal (Op Le s (Num 0))) x | None => [x] end.

(** A binary factor y becomes the condition y >= 1. *)
Definition with_binaries_tested (x : item) : item :=
  let tested y b := if is_binary T y then replaced y (Op When (normal (Op Le (Num 1) y)) (Num 1)) b else b in
  with_body (fold_right tested (body x) (distinct same (flat_map fst (polynomial_of (body x))))) x.

(** The sum of g(k) f(k) is that of (g(k) - g(k + 1)) F(k), if f(k) = F(k) - F(k - 1). What f lacks of
    that stays. *)
Definition by_parts (k : nat) (F : term) (x : item) : list item :=
  let n := bound x in
  let next := except n k (Op Add (Var k) (Num 1)) in
  let previous := except n k (minus (Var k) (Num 1)) in
  let before := instance previous n F in
  [with_body (normal (Op Add (minus (body x) F) before)) x; with_body (normal F) x;
   reindexed B next previous (with_body (Op Neg before Nil) x)].

Fixpoint grouped (x : item) (groups : list (list item)) : list (list item) :=
  match groups with
  | [] => [[x]]
  | g :: rest => if same_shape x (hd x g) then collect x g :: rest else g :: grouped x rest
  end.

Definition compared (l : list item) : list item := flat_map (settled B 400 []) (fold_right grouped [] l).

(** The F of [by_parts] for a product in which index k occurs at most twice. *)
Definition summed_to (k : nat) (b : term) : term :=
  let i := Var k in
  let factors := flat_map fst (polynomial_of b) in
  let over a d := Op Mul a (Num (/ of_Z d)) in
  let triangle := over (Op Mul i (Op Add i (Num 1))) 2%Z in
  Op Mul (product (filter (fun u => negb (same i u)) factors))
         match length (filter (same i) factors) with
         | O => i
         | S O => triangle
         | _ => Op Mul triangle (over (Op Add (Op Add i i) (Num 1)) 3%Z)
         end.

(** A sum of powers of a whole index that is in no subscript is summed by parts, which leaves its two ends.
    Unless [in_sets] is true, the index must not be tested for membership either. *)
Definition counted (in_sets : bool) (x : item) : list item :=
  let path := conjuncts (guard x) in
  let subscripts :=
    flat_map (fun o => match fst o with Named _ => if in_sets then [] else snd o | _ => snd o end)
                             (flat_map occurrences (body x :: path)) in
  let counts k := if any (mentions k) subscripts then false else is_whole T (wholes_in x) (Var k) in
  match find counts (seq 0 (bound x)) with
  | Some k => flat_map (fun y => expand (solve (with_tight y)))
    (compared (flat_map expand (by_parts k (summed_to k (body x)) x)))
  | None => [x]
  end.

Definition round (prepare : item -> list item) (l : list item) : list item :=
  compared (flat_map standard (flat_map prepare l)).

Definition plain (x : item) : list item := [x].
Definition tight (x : item) : list item := [with_tight x].
Definition counting (x : item) : list item :=
  flat_map (counted false) (flat_map (counted false) (expand (solve x))).
Definition thorough (x : item) : list item :=
  flat_map (counted true) (expand (with_binaries_tested (solve (with_tight x)))).
Definition by_values (x : item) : list item := flat_map tight (narrowed x).

(** It gives up if too much is left. *)
Definition leftover (rounds : list (item -> list item)) (t : term) : list item :=
  fold_left (fun l prepare => if (length l <? 1000)%nat then round prepare l else l)
            rounds (expand (Item 0 (Bool true) 1 (normal (unfolded t)))).

Definition vanishes_after (rounds : list (item -> list item)) (t : term) : bool :=
  match leftover rounds t with [] => true | _ => false end.

Fixpoint tested_sums (t : term) : list term :=
  match t with Op _ a b => tested_sums a ++ tested_sums b | Bind Sum _ _ _ => [t] | _ => [] end.

Definition without_sums : list term -> list term :=
  filter (fun c => match tested_sums c with [] => true | _ => false end).

Fixpoint pairs {A} (l : list A) : list (A * A) :=
  match l with [] => [] | a :: rest => map (pair a) rest ++ pairs rest end.

Fixpoint sums_in_conditions (t : term) : list term :=
  match t with
  | Op When c b => tested_sums c ++ sums_in_conditions b
  | Op _ a b => sums_in_conditions a ++ sums_in_conditions b
  | _ => []
  end.

(** Two sums may be equal though they are written differently. These are the equations that hold under [g]. *)
Definition equations (g : term) (candidates : list (term * term)) : term :=
  let given := conjunction (without_sums (conjuncts g)) in
  let equal_sums (p : term * term) :=
    vanishes_after [plain; plain; tight] (Op When given (minus (fst p) (snd p))) in
  conjunction (map (fun p => normal (Op Equal (fst p) (snd p))) (filter equal_sums candidates)).

Definition equating (x : item) : list item :=
  [guarded (equations (guard x) (pairs (distinct same (tested_sums (guard x))))) x].

(** The assumptions may leave a parameter few values, as 1 <= k <= N <= 2 does. Earlier rounds have then put
    those values for k in the sums up to k, and the other products with k must be taken value by value too. *)
Definition with_assumptions (x : item) : list item :=
  tight (guarded (conjunction (without_sums (instances B [body x]))) x).

Definition schedule : list (item -> list item) :=
  [counting; plain; tight; tight; equating; thorough; tight; tight; thorough; tight;
   by_values; by_values; by_values; thorough; tight; with_assumptions; by_values; by_values].

(** Wherever [given] holds, [t] is 0. A sum that only [t] tests is first compared with those of [given]. *)
Definition vanishes (given t : term) : bool :=
  let g := normal (unfolded given) in
  let known := distinct same (tested_sums g) in
  let others :=
    filter (fun s => negb (among s known)) (distinct same (sums_in_conditions (normal (unfolded t)))) in
  vanishes_after schedule (Op When (Op And (equations g (list_prod others known)) given) t).

Strategy opaque [expanded settled].

(** * Soundness *)

Variables (W : world) (env : tuple).
Hypothesis Sound : sound W B.
Notation has_value := (has_value W env).
Notation have_total := (have_total W env).
Notation keeps := (keeps W env).

Lemma then_each f l v : have_total l v -> keeps f -> have_total (flat_map f l) v.
Proof. intros. now apply total_flat_map. Qed.

Lemma without_solved_ok n : forall x v, has_value x v -> has_value (fold_times n without_solved_index x) v.
Proof.
  induction n; intros x v H; [assumption|]. apply IHn. unfold without_solved_index. cbv zeta.
  destruct first_some as [[]|]; [now apply reindexed_ok | assumption].
Qed.

Lemma averaged_ok orders : keeps (averaged orders).
Proof.
  intros x v H. unfold averaged. cbv zeta. destruct equal eqn:E; [now apply total_one|].
  apply equal_false in E.
  replace v with (added orders (fun _ => 1) * (/ added orders (fun _ => 1) * v)) by now field.
  generalize (/ added orders (fun _ => 1)). clear E. intro c. induction orders as [|p orders IH].
  - unfold added. simpl. unfold SizesSums.have_total. simpl. ring.
  - rewrite added_cons, Qcmult_plus_distr_l, Qcmult_1_l. eexists _, _.
    split; [|split; [exact IH | reflexivity]].
    apply (reindexed_ok W env B Sound). destruct H as (l & L & ->). exists l. split; [exact L|].
    rewrite <- added_scale. apply added_ext. intros. simpl. ring.
Qed.

Lemma hoisted_ok fuel : keeps (hoisted fuel).
Proof.
  induction fuel; intros x v H; [now apply total_one|]. cbn [hoisted].
  destruct inner_condition as [c|]; [|now apply total_one].
  cbv zeta. generalize (first_test 100 c). intro test. apply then_each; [|assumption].
  apply then_each; [|apply expanded_ok].
  apply (by_cases_ok W env (as_truth test)) in H as (a & r & A & (b & z & C & Z & R) & E).
  exists a, r. split; [|split; [exists b, z; split|]]; auto; (apply value_with_body; [assumption|]); intro e;
    cbn [guarded guard body]; rewrite both_ok, ?opposite_ok, normal_ok, as_truth_ok; intro G;
      apply andb_prop in G as [_ G];
    rewrite replaced_ok; trivial; rewrite as_truth_ok; cbn [truth_of] in G; now destruct (truth W test e).
Qed.

Lemma without_squares_ok e p : worth W e (map (fun y => (without_squares (fst y), snd y)) p) = worth W e p.
Proof.
  induction p as [|[m c] p IH]; [reflexivity|]. cbn [map worth fst snd]. rewrite IH. do 2 f_equal. clear IH.
  induction m as [|u m IH]; [reflexivity|]. cbn [without_squares].
  destruct (_ && _) eqn:E; [|simpl; now rewrite IH]. rewrite IH. clear IH. apply andb_prop in E as [Y M].
  apply among_In in M. simpl. destruct (is_binary_ok T W (proj1 Sound) u e Y) as [Z | ->]; [|ring].
  rewrite Z, Qcmult_0_l. induction m as [|v m IH]; [destruct M|]. simpl.
  destruct M as [-> | M]; [rewrite Z | rewrite (IH M)]; ring.
Qed.

Lemma standard_ok : keeps standard.
Proof.
  intros x v H. apply (without_solved_ok (bound x)) in H. apply then_each.
  - apply then_each; [|apply hoisted_ok]. apply expanded_ok, value_with_body; [assumption|].
    intros e G. rewrite term_ok, without_squares_ok, polynomial_ok. cbn [number_of].
    now rewrite rewritten_ok by now apply rules_ok, conjuncts_ok.
  - clear - Sound. intros x v H. apply then_each; [|intros y; apply averaged_ok]. apply expanded_ok.
    induction (seq 0 (bound x)); [assumption|]. cbn [fold_right]. unfold anchored at 1. cbv zeta.
    destruct first_some as [[[] ?]|]; try assumption; now apply reindexed_ok.
Qed.

Lemma with_tight_ok x v : has_value x v -> has_value (with_tight x) v.
Proof.
  intro H. unfold with_tight. induction (slacks x) as [|s l IH]; [assumption|]. cbn [fold_right].
  set (y := fold_right _ x l) in *. unfold with_implied. destruct implies eqn:I; [|assumption].
  apply (sums_ext _ _ _ _ _ _ IH); [|easy]. intros t _. cbn [guarded guard]. rewrite both_ok, normal_ok.
  cbn [truth_of].
  destruct (truth W (guard y) (t ++ env)) eqn:G; [|reflexivity]. now rewrite (implies_ok B W Sound _ _ _ I G).
Qed.

Lemma tight_ok : keeps tight.
Proof. intros x v H. now apply total_one, with_tight_ok. Qed.

Lemma by_values_ok : keeps by_values.
Proof.
  intros x v H. apply then_each; [|apply tight_ok]. unfold narrowed. cbv zeta.
  destruct find; [now apply by_cases_ok | now apply total_one].
Qed.

Lemma with_assumptions_ok : keeps with_assumptions.
Proof.
  intros x v H. apply tight_ok, (sums_ext _ _ _ _ _ _ H); [|easy]. intros t _. cbn [guarded guard].
  rewrite both_ok. cbn [truth_of].
  rewrite (proj2 (conjunction_ok _ _ _)); [now rewrite andb_true_r|].
  intros c C. apply filter_In in C as [C _]. revert c C. now apply instances_ok.
Qed.

Lemma by_parts_ok k F : keeps (by_parts k F).
Proof.
  intros x v (l & L & ->). unfold by_parts. cbv zeta.
  generalize (instance (except (bound x) k (minus (Var k) (Num 1))) (bound x) F).
  intro earlier. set (part b := added l (fun t => weight x * val W b (t ++ env))).
  assert (P : forall b, has_value (with_body b x) (part b)) by (intro; now exists l).
  eexists _, _. split; [apply P|]. split.
  - eexists _, _. split; [apply P|]. split; [|reflexivity]. apply total_one, reindexed_ok, P. exact Sound.
  - unfold part. rewrite <- !added_plus. apply added_ext. intros. rewrite !normal_ok. compute_meaning. ring.
Qed.

Fixpoint groups_total (groups : list (list item)) (v : Qc) : Prop :=
  match groups with [] => v = 0 | g :: rest => exists a b,
    have_total g a /\ groups_total rest b /\ v = a + b end.

Lemma grouped_ok x a : has_value x a -> forall groups b, groups_total groups b ->
  groups_total (grouped x groups) (a + b).
Proof.
  intro X. induction groups as [|g rest IH]; intros b G; [exists a, b; auto using total_one|].
  destruct G as (c & d & C & D & ->). cbn [grouped]. destruct same_shape.
  - exists (a + c), d. repeat split; [now apply collect_ok | assumption | ring].
  - exists c, (a + d). repeat split; [assumption | auto | ring].
Qed.

Lemma compared_ok l v : have_total l v -> have_total (compared l) v.
Proof.
  assert (G : forall l v, have_total l v -> groups_total (fold_right grouped [] l) v).
  { clear. induction l; [easy|]. intros v (c & d & C & D & ->). apply grouped_ok; auto. }
  intro H. apply G in H. unfold compared. revert v H. induction (fold_right _ _ _) as [|g rest IH]; [easy|].
  intros v (a & b & A & C & ->). apply total_app; [now apply settled_ok | now apply IH].
Qed.

Lemma counted_ok in_sets : keeps (counted in_sets).
Proof.
  intros x v H. unfold counted. cbv zeta. destruct find; [|now apply total_one]. apply then_each.
  - apply compared_ok, then_each; [now apply by_parts_ok | apply expanded_ok].
  - intros y w Y. now apply expanded_ok, without_solved_ok, with_tight_ok.
Qed.

Lemma counting_ok : keeps counting.
Proof. intros x v H. do 2 (apply then_each; [|apply counted_ok]).
now apply expanded_ok, without_solved_ok. Qed.

Lemma thorough_ok : keeps thorough.
Proof.
  intros x v H. apply then_each.
  - apply expanded_ok, value_with_body; [now apply without_solved_ok, with_tight_ok|]. intros e _.
    induction (distinct _ _) as [|y l IH]; [reflexivity|]. cbn [fold_right].
    destruct is_binary eqn:Y; [|assumption]. rewrite replaced_ok; [assumption|].
    pose proof (is_binary_ok T W (proj1 Sound) y e Y) as Values. cbn [meaning]. rewrite normal_ok.
    destruct y as [| | | |[]|]; try discriminate Y; compute_meanings; now destruct Values as [-> | ->].
  - apply counted_ok.
Qed.

Lemma vanishes_after_ok rounds t : Forall keeps rounds -> vanishes_after rounds t = true -> val W t env = 0.
Proof.
  unfold vanishes_after, leftover. set (start := expand _). intro K.
  assert (S : have_total start (val W t env)).
  { apply expanded_ok. exists [[]]. repeat apply conj.
    - repeat constructor. easy.
    - intros []; simpl; intuition discriminate.
    - unfold added. cbn [map total fold_right app weight body]. rewrite normal_ok, unfolded_ok. ring. }
  clearbody start. revert start S. induction K; intros start S; cbn [fold_left]; [now destruct start|].
  apply IHK. destruct Nat.ltb; [|assumption].
  apply compared_ok, then_each; [now apply then_each | apply standard_ok].
Qed.
End Identity.

Strategy opaque [vanishes_after].

Lemma equations_ok B W env g candidates :
  sound W B -> truth W g env = true -> truth W (equations B g candidates) env = true.
Proof.
  intros Sound G. apply conjunction_ok. intros c C. apply in_map_iff in C as ([a b] & <- & C).
  apply filter_In in C as [_ V]. apply (vanishes_after_ok B W env Sound) in V.
  - rewrite normal_ok. cbn [fst snd] in *. compute_meanings. rewrite (proj2 (conjunction_ok _ _ _)) in V.
    + cbn [when] in V. clear - V. to_Q. lra.
    + intros c C. apply filter_In in C as [C _]. now apply (conjuncts_ok W env g).
  - repeat apply Forall_cons; try exact (total_one W env); [now apply tight_ok | constructor].
Qed.

Lemma equating_ok B W env : sound W B -> keeps W env (equating B).
Proof.
  intros Sound x v H. apply total_one, (sums_ext _ _ _ _ _ _ H); [|easy]. intros t _. cbn [guarded guard].
  rewrite both_ok. cbn [truth_of]. destruct (truth W (guard x) (t ++ env)) eqn:G; [|reflexivity].
  now rewrite equations_ok.
Qed.

Theorem vanishes_sound B W env :
  sound W B -> forall given t, vanishes B given t = true -> truth W given env = true -> val W t env = 0.
Proof.
  intros Sound given t V G. apply (vanishes_after_ok B W env Sound) in V.
  { compute_meanings. now rewrite equations_ok, G in V by (trivial; now rewrite normal_ok, unfolded_ok). }
  clear V.
  repeat apply Forall_cons; try apply Forall_nil;
    lazymatch goal with
    | |- keeps _ _ plain => exact (total_one W env)
    | |- keeps _ _ (tight _) => now apply tight_ok
    | |- keeps _ _ (counting _) => now apply counting_ok
    | |- keeps _ _ (equating _) => now apply equating_ok
    | |- keeps _ _ (thorough _) => now apply thorough_ok
    | |- keeps _ _ (by_values _) => now apply by_values_ok
    | |- keeps _ _ (with_assumptions _) => now apply with_assumptions_ok
    end.
Qed.
