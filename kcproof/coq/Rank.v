(** Protocols, as rules about nonnegative rank.

    Alice holds a row and Bob a column. A message cuts the matrix into rectangles, whose ranks add up.
    At the end of a transcript, each leaf is a factor of Alice's times a factor of Bob's. *)

From KC Require Export Sums.

Section Rules.
  Context {X Y : Type}.
  Implicit Types (rows : X -> Prop) (columns : Y -> Prop) (M N : X -> Y -> Q).

  Lemma rank_weaken rows columns M r rows' columns' N r' :
    factorizes rows columns M r -> (r <= r')%Z ->
    (forall x y, rows' x -> columns' y -> rows x /\ columns y /\ N x y == M x y) ->
    factorizes rows' columns' N r'.
  Proof.
    intros (k & F & V & few & F_signs & V_signs & product) more same.
    exists k, F, V. repeat split; auto; [lia|].
    intros x y row column. destruct (same x y row column) as (? & ? & ->). auto.
  Qed.

  Lemma rank_at_most r rows columns M r' :
    factorizes rows columns M r -> (r <= r')%Z -> factorizes rows columns M r'.
  Proof. intros known more. now apply (rank_weaken _ _ _ _ _ _ _ _ known). Qed.

  Lemma rank_narrow rows columns rows' columns' M r :
    factorizes rows columns M r -> (forall x y, rows' x -> columns' y -> rows x /\ columns y) ->
    factorizes rows' columns' M r.
  Proof.
    intros known within. apply (rank_weaken _ _ _ _ _ _ _ _ known); [lia|].
    intros x y row column. now destruct (within x y row column).
  Qed.

  Lemma rank_equal M rows columns N r :
    factorizes rows columns M r -> (forall x y, rows x -> columns y -> N x y == M x y) ->
    factorizes rows columns N r.
  Proof. intros known same. apply (rank_weaken _ _ _ _ _ _ _ _ known); [lia|auto]. Qed.

  (** n leaves. The signs are needed on the rectangle only, since the factors can be cut off at 0. *)
  Lemma leaves n (alice : X -> nat -> Q) (bob : nat -> Y -> Q) rows columns :
    (forall x y i, rows x -> columns y -> (i < n)%nat -> 0 <= alice x i /\ 0 <= bob i y) ->
    factorizes rows columns (fun x y => Sum n (fun i => alice x i * bob i y)) (Z.of_nat n).
  Proof.
    intros signs. exists n, (fun x i => Qmax 0 (alice x i)), (fun i y => Qmax 0 (bob i y)).
    repeat split; [lia|intros; apply Q.le_max_l..|].
    intros x y row column. apply Sum_ext. intros i below.
    destruct (signs x y i row column below). now rewrite !Q.max_r.
  Qed.

  Lemma leaf (alice : X -> Q) (bob : Y -> Q) rows columns :
    (forall x y, rows x -> columns y -> 0 <= alice x /\ 0 <= bob y) ->
    factorizes rows columns (fun x y => alice x * bob y) 1.
  Proof.
    intros signs. eapply rank_equal; [apply (leaves 1 (fun x _ => alice x) (fun _ => bob)); auto|].
    intros. simpl. ring.
  Qed.

  Lemma rank_zero rows columns M r : (0 <= r)%Z ->
    (forall x y, rows x -> columns y -> M x y == 0) -> factorizes rows columns M r.
  Proof. intros. exists O, (fun _ _ => 0), (fun _ _ => 0). now repeat split. Qed.

  Lemma rank_empty rows columns M r : (0 <= r)%Z ->
    (forall x y, rows x -> columns y -> False) -> factorizes rows columns M r.
  Proof. intros ? none. apply rank_zero; [assumption|]. intros x y row column. now destruct (none x y). Qed.

  Lemma rank_add rows columns M N r r' :
    factorizes rows columns M r -> factorizes rows columns N r' ->
    factorizes rows columns (fun x y => M x y + N x y) (r + r').
  Proof.
    intros (k & F & V & few & ? & ? & product) (k' & F' & V' & few' & ? & ? & product').
    exists (k + k')%nat.
    exists (fun x i => if (i <? k)%nat then F x i else F' x (i - k)%nat).
    exists (fun i y => if (i <? k)%nat then V i y else V' (i - k)%nat y).
    repeat split; [lia|intros; now destruct (_ <? _)%nat..|].
    intros x y row column. rewrite Sum_append, product, product' by assumption.
    apply Qplus_comp; apply Sum_ext; intros i below.
    - now destruct (Nat.ltb_spec i k); [|lia].
    - destruct (Nat.ltb_spec (k + i) k); [lia|]. now replace (k + i - k)%nat with i by lia.
  Qed.

  Lemma rank_sum n (M : nat -> X -> Y -> Q) (r : nat -> Z) rows columns :
    (forall i, (i < n)%nat -> factorizes rows columns (M i) (r i)) ->
    factorizes rows columns (fun x y => Sum n (fun i => M i x y)) (load n r everything).
  Proof. induction n; intros each; simpl; [now apply rank_zero|apply rank_add; auto]. Qed.

  (** Alice's factor may take any nonnegative multiplier; with 0 it drops the row. *)
  Lemma rank_scale (c : X -> Q) rows columns M r : (forall x, 0 <= c x) ->
    factorizes (fun x => rows x /\ ~ c x == 0) columns M r ->
    factorizes rows columns (fun x y => c x * M x y) r.
  Proof.
    intros signs (k & F & V & few & F_signs & V_signs & product).
    exists k, (fun x i => c x * F x i), V. repeat split; auto using Qmult_le_0_compat.
    intros x y row column.
    rewrite (Sum_ext k _ (fun i => c x * (F x i * V i y))), Sum_scale by (intros; ring).
    destruct (Qeq_dec (c x) 0) as [->|kept]; [ring|now rewrite product].
  Qed.

  (** Alice sends one bit. *)
  Lemma alice_says {yes no : X -> Prop} (answer : forall x, {yes x} + {no x}) rows columns M r r' :
    factorizes (fun x => rows x /\ yes x) columns M r ->
    factorizes (fun x => rows x /\ no x) columns M r' ->
    factorizes rows columns M (r + r').
  Proof.
    intros if_yes if_no.
    apply (rank_equal (fun x y => (if answer x then 1 else 0) * M x y + (if answer x then 0 else 1) * M x y)).
    - apply rank_add; apply rank_scale; try (intros x; now destruct (answer x)).
      + apply (rank_narrow _ _ _ _ _ _ if_yes). intros x y. destruct (answer x); intuition lra.
      + apply (rank_narrow _ _ _ _ _ _ if_no). intros x y. destruct (answer x); intuition lra.
    - intros x y _ _. destruct (answer x); ring.
  Qed.

  (** Alice names one of [count] integers. *)
  Lemma alice_names (name : X -> Z) first count rows columns M r : (0 <= count)%Z ->
    (forall x, rows x -> first <= name x < first + count)%Z ->
    (forall v, factorizes (fun x => rows x /\ name x = v) columns M r) ->
    factorizes rows columns M (count * r).
  Proof.
    intros counted. revert rows. pattern count. apply natlike_ind; [| |exact counted]; clear count counted.
    - intros rows range _. apply rank_empty; [lia|]. intros x y row. apply range in row. lia.
    - intros count counted IH rows range each.
      replace (Z.succ count * r)%Z with (r + count * r)%Z by ring.
      apply (alice_says (fun x => Z.eq_dec (name x) (first + count))); [apply each|].
      apply IH.
      + intros x [row other]. apply range in row. lia.
      + intros v. apply (rank_narrow _ _ _ _ _ _ (each v)). tauto.
  Qed.

  (** Alice names the band (l step, (l + 1) step] that holds a number of hers. *)
  Lemma alice_rounds (number : X -> Q) step first stop rows columns M r : 0 < step -> (first <= stop)%Z ->
    (forall x, rows x -> [first]q * step < number x <= [stop]q * step) ->
    (forall below, factorizes (fun x => rows x /\ below < number x <= below + step) columns M r) ->
    factorizes rows columns M ((stop - first) * r).
  Proof.
    intros positive ordered range each.
    set (band x := Qceiling (number x / step)).
    assert (holds : forall x, ([band x]q - 1) * step < number x <= [band x]q * step).
    { intros x. pose proof (ceiling_range (number x / step)) as near. fold (band x) in near.
      assert (number x == number x / step * step) by (field; lra). nra. }
    apply (alice_names band (first + 1)); [lia| |].
    - intros x row. specialize (range x row). specialize (holds x).
      enough (first < band x /\ band x - 1 < stop)%Z by lia.
      rewrite !Zlt_Qlt, inject_Z_minus. change [1]q with 1. split; nra.
    - intros v. apply (rank_narrow _ _ _ _ _ _ (each (([v]q - 1) * step))).
      intros x y [row <-] column. specialize (holds x). repeat split; auto; lra.
  Qed.
End Rules.

Lemma rank_transpose {X Y} rows columns (M : X -> Y -> Q) r :
  factorizes columns rows (fun y x => M x y) r -> factorizes rows columns M r.
Proof.
  intros (k & F & V & few & ? & ? & product).
  exists k, (fun x i => V i x), (fun i y => F y i). repeat split; auto.
  intros x y row column. rewrite product by assumption. apply Sum_ext. intros. ring.
Qed.

Lemma bob_says {X Y} {yes no : Y -> Prop} (answer : forall y, {yes y} + {no y})
    rows columns (M : X -> Y -> Q) r r' :
  factorizes rows (fun y => columns y /\ yes y) M r ->
  factorizes rows (fun y => columns y /\ no y) M r' ->
  factorizes rows columns M (r + r').
Proof. intros. apply rank_transpose, (alice_says answer); now apply rank_transpose. Qed.

Lemma bob_names {X Y} (name : Y -> Z) first count rows (columns : Y -> Prop) (M : X -> Y -> Q) r :
  (0 <= count)%Z ->
  (forall y, columns y -> first <= name y < first + count)%Z ->
  (forall v, factorizes rows (fun y => columns y /\ name y = v) M r) ->
  factorizes rows columns M (count * r).
Proof. intros. apply rank_transpose, (alice_names name first); auto. intros. now apply rank_transpose. Qed.

(** [narrow H] proves a factorization from H, which speaks of a larger rectangle. *)
Tactic Notation "narrow" uconstr(known) := eapply rank_narrow; [apply known|cbv beta].
