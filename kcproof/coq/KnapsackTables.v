(** The checkers of a knapsack's [banded] and [paper] tables, and their soundness. *)

From KC Require Export Knapsack Runs.
Local Open Scope Z_scope.

(** * The zones of both

    No size lies in [low, high), so the small items are those below [low] throughout a zone. *)

Definition check_knapsack_zones {Content} (accepted : view -> zone Content -> bool)
    (leaves : Z -> Z -> Content -> Z) (zones : list (zone Content)) (bound : Z)
    (whole : list Z) (D : Z) : bool :=
  let smalls := indexed (fun s => s) whole in
  let all := total whole in
  let yes := yes_leaves (levels_for whole) (length whole) in
  let no := no_leaves (length whole) in
  check_zones D
    (fun zn => let lights := smalls (low zn) in
               (lights =? smalls (high zn)) && accepted (view_of D all lights zn) zn)
    (fun zn => leaves yes no (content zn)) zones bound.

Lemma no_size_between whole a b : 0 < a <= b ->
  sum_below (fun s => s) whole a <= sum_below (fun s => s) whole b /\
  (sum_below (fun s => s) whole a = sum_below (fun s => s) whole b ->
   Forall (fun s => s < a \/ b <= s) whole).
Proof.
  intros ordered. unfold sum_below. induction whole as [|s whole [monotone IH]]; simpl; [now split|].
  destruct (Z.ltb_spec s a), (Z.ltb_spec s b); (split; [lia|]); intros; (constructor; [|apply IH]); lia.
Qed.

Section Zone.
  Variables (whole : list Z) (D : Z) (eps : Q).
  Hypothesis signs : Forall (Z.le 0) whole.
  Hypothesis eps_sign : (0 <= eps)%Q.
  Notation K := (integer_instance whole [D]q).
  Notation n := (items K).
  Notation z := (fun i => nth i whole 0).
  Notation slack := (fun A B => cover_slack K eps A (indicator B)).
  Notation yes := (yes_leaves (levels_for whole) n).

  Definition small_in {Content} (zn : zone Content) : set := fun i => nth i whole 0 <? low zn.

  Lemma small_part_range small i : 0 <= small_part z small i <= nth i whole 0.
  Proof. pose proof (whole_sign whole signs i). unfold small_part. destruct (small i); lia. Qed.

  (** What a kind of table has to show for each zone that it accepts. *)
  Definition serves_zones {Content} (accepted : view -> zone Content -> bool)
      (leaves : Z -> Z -> Content -> Z) :=
    forall zn, (forall A, in_zone whole D zn A -> sorts K (small_in zn) A) ->
      accepted (view_of D (total whole) (load n (small_part z (small_in zn)) everything) zn) zn = true ->
      factorizes (in_zone whole D zn) (feasible K) slack (leaves yes (no_leaves n) (content zn)).

  Lemma knapsack_zones_sound {Content} accepted leaves (zones : list (zone Content)) bound :
    serves_zones accepted leaves -> check_knapsack_zones accepted leaves zones bound whole D = true ->
    knapsack_factorizes K eps bound.
  Proof.
    intros each. apply (zones_sound whole D signs (fun A => A)). intros zn. cbv zeta.
    rewrite andb_true_iff, Z.eqb_eq, !indexed_sound. intros [constant checked] ordered.
    apply (no_size_between whole _ _ ordered) in constant.
    replace (length whole) with n by apply map_length. apply each.
    - intros A inside. unfold in_zone in inside. unfold sorts, infeasible. split.
      + rewrite residual_whole by assumption. change 0%Q with [0]q. rewrite <- Zlt_Qlt. lia.
      + intros i below. destruct (levels_for_sound whole [D]q signs i) as [same _].
        unfold items in below. cbn [sizes integer_instance] in below. rewrite map_length in below.
        pose proof (proj1 (Forall_nth _ _) constant i 0 below) as apart. cbv beta in apart.
        unfold small_in. destruct (Z.ltb_spec (nth i whole 0) (low zn));
          rewrite same, residual_whole, <- Zle_Qle by assumption; lia.
    - unfold sum_below in checked. now rewrite <- (load_total _ whole [D]q) in checked.
  Qed.

  (** * [banded] *)

  Definition banded_zone (v : view) (zn : zone (list run)) : bool := check_band D eps v (content zn).
  Definition banded_leaves (yes no : Z) (runs : list run) : Z := total (map (run_leaves (yes + no) yes) runs).

  Lemma banded_serves : serves_zones banded_zone banded_leaves.
  Proof.
    intros zn sorted. pose proof (levels_for_sound whole [D]q signs) as sized.
    apply (runs_sound whole D eps _ signs eps_sign (small_part_range (small_in zn)) zn (fun A => A)).
    - intros T b h2. narrow (knapsack_header K eps z _ (small_in zn) eps_sign sized T b h2). intuition.
    - intros _ _ _ T h0.
      narrow (knapsack_header_without_beta K eps z _ (small_in zn) eps_sign sized T h0). intuition.
  Qed.

  (** * [paper]

      A zone has the paper's rounded demand, a power of 1 + delta, and a header for each l from [first_l] to
      [last_l]. That it is a power plays no part in the proof, so a shorter number nearby will do. The paper's
      protocol has three values of beta for each header, and the count allows for them; one is enough. *)

  Record scales := Scales { rounded : Q; first_l : Z; last_l : Z }.

  Definition paper_zone (delta : Q) (v : view) (zn : zone scales) : bool :=
    let '(Scales u first last) := content zn in
    Qlt_bool 0 delta && Qle_bool u [low zn]q && Qlt_bool [high zn]q ((1 + delta) * u) &&
    Qle_bool (alpha eps * [high zn]q) ((1 - 2 * delta) * u) &&
    Qlt_bool ((1 + [first]q * delta) * u) [least_R v]q &&
    Qle_bool [most_R v]q ((1 + [last + 1]q * delta) * u) && (first <=? last).

  Definition paper_leaves (yes no : Z) (s : scales) : Z := (last_l s + 1 - first_l s) * (yes + 3 * no).

  Lemma paper_serves delta : serves_zones (paper_zone delta) paper_leaves.
  Proof.
    intros zn sorted. pose proof (levels_for_sound whole [D]q signs) as sized.
    set (light := small_part z (small_in zn)).
    pose proof (fun A => view_shows whole D zn light A (small_part_range _)) as seen.
    revert seen. generalize (view_of D (total whole) (load n light everything) zn). intros v seen.
    unfold paper_zone, paper_leaves. destruct (content zn) as [u first last]. cbn [first_l last_l].
    rewrite !andb_true_iff, !Qlt_bool_iff, !Qle_bool_iff, Z.leb_le.
    intros [[[[[[delta_sign u_below] u_near] h3] from_first] to_last] ordered].
    pose proof (alpha_range eps eps_sign) as alpha_signs.
    assert (U_range : forall A, in_zone whole D zn A ->
              (0 < residual K A /\ u <= residual K A <= [high zn]q)%Q).
    { intros A inside. split; [now apply sorted|]. rewrite residual_whole by assumption.
      destruct inside as [above under]. rewrite Zle_Qle in above, under. lra. }
    destruct (Qlt_le_dec 0 u) as [u_sign|u_sign].
    2: { apply rank_empty; [|intros A B inside _; specialize (U_range A inside); nra].
         pose proof (game_ends_range (levels_for whole) _ (Nat2Z.is_nonneg n)) as [? _].
         apply Z.mul_nonneg_nonneg; unfold yes_leaves, no_leaves; nia. }
    apply (alice_rounds (fun A => residual K A + [load n light A]q - u) (delta * u))%Q; [nra|lia| |].
    - intros A inside. destruct (seen A inside) as [[above under] _]. to_Q above. to_Q under.
      pose proof (residual_parts K z light _ A sized) as parts. cbn [demand integer_instance] in parts. lra.
    - intros below. eapply rank_weaken.
      + apply (band_header K eps z _ (small_in zn) eps_sign sized (below + u)%Q).
      + unfold no_leaves. lia.
      + intros A B [inside band] ?. specialize (U_range A inside). fold light.
        assert (delta * u <= (1 - alpha eps) * residual K A)%Q by nra.
        split; [split; [auto|lra]|now split].
  Qed.
End Zone.

Definition check_banded (K : instance) (eps : Q) (bound : Z) (zones : list (zone (list run))) : bool :=
  in_whole_units K eps
    (fun whole D => check_knapsack_zones (banded_zone D eps) banded_leaves zones bound whole D).

Theorem banded_sound K eps bound witness :
  check_banded K eps bound witness = true -> knapsack_factorizes K eps bound.
Proof.
  intros (c & whole & D & scaled & signs & eps_sign & checked)%in_whole_units_sound.
  apply (knapsack_multiple _ _ _ _ scaled). revert checked. now apply knapsack_zones_sound, banded_serves.
Qed.

Definition check_paper (K : instance) (eps : Q) (bound : Z) (table : Q * list (zone scales)) : bool :=
  in_whole_units K eps (check_knapsack_zones (paper_zone eps (fst table)) paper_leaves (snd table) bound).

Theorem paper_sound K eps bound witness :
  check_paper K eps bound witness = true -> knapsack_factorizes K eps bound.
Proof.
  intros (c & whole & D & scaled & signs & eps_sign & checked)%in_whole_units_sound.
  apply (knapsack_multiple _ _ _ _ scaled). revert checked. now apply knapsack_zones_sound, paper_serves.
Qed.
