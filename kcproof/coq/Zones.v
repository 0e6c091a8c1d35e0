(** What all header tables share: zones that cover U = 1 ... D, and sums over the sizes below a bound. *)

From Coq Require Import Mergesort Orders Permutation.
From KC Require Export Scaling.
Local Open Scope Z_scope.

(** * Sums over the sizes below a bound, in logarithmic time *)

Definition sum_below (f : Z -> Z) (l : list Z) (limit : Z) : Z :=
  total (map (fun s => if s <? limit then f s else 0) l).

(** The same function as a search tree, which is built once.
    It is right on any list, and fast on a sorted one. *)
Fixpoint search_tree (depth : nat) (f : Z -> Z) (l : list Z) : Z -> Z :=
  match depth with
  | O => sum_below f l
  | S depth =>
    let early := firstn (Nat.div2 (length l)) l in
    let late := skipn (Nat.div2 (length l)) l in
    let pivot := hd 0 late in
    if forallb (fun s => s <=? pivot) early && forallb (fun s => pivot <=? s) late then
      let in_early := search_tree depth f early in
      let in_late := search_tree depth f late in
      let all_early := total (map f early) in
      fun limit => if limit <=? pivot then in_early limit else all_early + in_late limit
    else sum_below f l
  end.

Module Ascending <: TotalLeBool.
  Definition t := Z.
  Definition leb := Z.leb.
  Lemma leb_total a b : leb a b = true \/ leb b a = true.
  Proof. unfold leb. lia. Qed.
End Ascending.
Module Sorting := Sort Ascending.

Definition indexed (f : Z -> Z) (l : list Z) : Z -> Z := search_tree (Nat.log2 (length l)) f (Sorting.sort l).

Lemma total_app a b : total (a ++ b) = total a + total b.
Proof. induction a; simpl; lia. Qed.

Lemma search_tree_sound depth f limit : forall l, search_tree depth f l limit = sum_below f l limit.
Proof.
  induction depth as [|depth IH]; intros l; [reflexivity|]. cbn [search_tree].
  destruct (_ && _) eqn:ordered; [|reflexivity]. rewrite !IH. revert ordered.
  generalize (firstn_skipn (Nat.div2 (length l)) l).
  generalize (firstn (Nat.div2 (length l)) l) (skipn (Nat.div2 (length l)) l). intros early late <-.
  generalize (hd 0 late). intros pivot. rewrite andb_true_iff. intros [before after].
  unfold sum_below. rewrite map_app, total_app. destruct (Z.leb_spec limit pivot).
  - induction late as [|s late IHl]; simpl; [lia|]. apply andb_prop in after as [first others].
    specialize (IHl others). destruct (Z.ltb_spec s limit); lia.
  - f_equal. induction early as [|s early IHl]; simpl; [lia|]. apply andb_prop in before as [first others].
    specialize (IHl others). destruct (Z.ltb_spec s limit); lia.
Qed.

Lemma indexed_sound f l limit : indexed f l limit = sum_below f l limit.
Proof.
  unfold indexed. rewrite search_tree_sound. unfold sum_below.
  induction (Sorting.Permuted_sort l); simpl; lia.
Qed.

Lemma load_total f whole D :
  load (items (integer_instance whole D)) (fun i => f (nth i whole 0)) everything = total (map f whole).
Proof.
  unfold items. cbn [sizes integer_instance]. rewrite map_length.
  enough (forall rest,
            load (length whole) (fun i => f (nth i (whole ++ rest) 0)) everything = total (map f whole))
    as any_rest by (specialize (any_rest []); now rewrite app_nil_r in any_rest).
  induction whole as [|s whole IH] using rev_ind; intros rest; [reflexivity|].
  rewrite app_length, Nat.add_1_r, map_app, total_app, <- app_assoc. simpl. rewrite IH, nth_middle. lia.
Qed.

(** * Zones *)

Record zone (Content : Type) := Zone { low : Z; high : Z; content : Content }.
Arguments Zone {Content}.
Arguments low {Content}.
Arguments high {Content}.
Arguments content {Content}.

(** What a zone says of a set A in it, which has U = D - s(A) and R = D - heavy(A). *)
Record view := View { least_U : Z; lights : Z; least_R : Z; most_R : Z }.

Definition view_of {Content} (D all lights : Z) (zn : zone Content) : view :=
  View (low zn) lights (Z.max (low zn) (D - (all - lights))) (Z.min D (high zn + lights)).

Definition shows (v : view) (U R : Z) : Prop :=
  least_R v <= R <= most_R v /\ least_U v <= U /\ R - lights v <= U.

Fixpoint zones_cover {Content} (D covered : Z) (zones : list (zone Content)) : bool :=
  match zones with
  | [] => covered =? D
  | zn :: rest => (covered + 1 =? low zn) && (low zn <=? high zn) && zones_cover D (high zn) rest
  end.

(** The zones cover U = 1 ... D, each is accepted, and their leaves number at most [bound]. *)
Definition check_zones {Content} (D : Z) (accepted : zone Content -> bool) (leaves : zone Content -> Z)
    (zones : list (zone Content)) (bound : Z) : bool :=
  zones_cover D 0 zones && forallb accepted zones && (total (map leaves zones) <=? bound).

Section Zones.
  Variables (whole : list Z) (D : Z).
  Hypothesis signs : Forall (Z.le 0) whole.
  Notation K := (integer_instance whole [D]q).
  Notation n := (items K).
  Notation z := (fun i => nth i whole 0).

  Definition in_zone {Content} (zn : zone Content) (A : set) : Prop := low zn <= D - load n z A <= high zn.

  Lemma whole_sign i : 0 <= nth i whole 0.
  Proof. apply (levels_for_sound whole 0%Q signs i). Qed.

  Lemma residual_whole A : (residual K A == [D - load n z A]q)%Q.
  Proof.
    unfold residual. rewrite (weight_load n _ z), inject_Z_minus; [reflexivity|].
    apply (levels_for_sound whole _ signs).
  Qed.

  Lemma view_shows {Content} (zn : zone Content) light A :
    (forall i, 0 <= light i <= nth i whole 0) -> in_zone zn A ->
    shows (view_of D (total whole) (load n light everything) zn)
          (D - load n z A) (D - load n (heavy z light) A).
  Proof.
    intros part. unfold in_zone, shows, view_of. cbn [least_U lights least_R most_R].
    pose proof (load_total (fun s => s) whole [D]q) as all. rewrite map_id in all. rewrite <- all.
    rewrite !(load_parts K z light).
    assert (0 <= load n light A <= load n light everything) by apply load_range, part.
    assert (0 <= load n (heavy z light) A <= load n (heavy z light) everything).
    { apply load_range. intros i. specialize (part i). unfold heavy. lia. }
    lia.
  Qed.

  Theorem zones_sound {Content X Y} (set_of : X -> set) columns (M : X -> Y -> Q)
      accepted leaves (zones : list (zone Content)) bound :
    (forall zn, accepted zn = true -> 0 < low zn <= high zn ->
                factorizes (fun x => in_zone zn (set_of x)) columns M (leaves zn)) ->
    check_zones D accepted leaves zones bound = true ->
    factorizes (fun x => infeasible K (set_of x)) columns M bound.
  Proof.
    intros each. unfold check_zones. rewrite !andb_true_iff, Z.leb_le. intros [[cover all] few].
    assert (later : forall covered, 0 <= covered -> zones_cover D covered zones = true ->
              factorizes (fun x => covered < D - load n z (set_of x)) columns M (total (map leaves zones))).
    { clear cover few. induction zones as [|zn zones IH]; intros covered sign; simpl in *.
      - intros finished. apply rank_empty; [lia|]. intros x y.
        pose proof (load_range n z (set_of x) whole_sign). lia.
      - rewrite !andb_true_iff in *. destruct all as [this others]. intros [ends rest].
        apply (alice_says (fun x => Z_le_gt_dec (D - load n z (set_of x)) (high zn))).
        + eapply rank_narrow; [apply (each zn this); lia|]. unfold in_zone. intuition lia.
        + eapply rank_narrow; [apply (IH others (high zn)); [lia|assumption]|]. intuition lia. }
    apply (rank_weaken _ _ _ _ _ _ _ _ (later 0 (Z.le_refl 0) cover) few).
    intros x y short column. unfold infeasible in short. rewrite residual_whole in short.
    now rewrite Zlt_Qlt.
  Qed.
End Zones.
