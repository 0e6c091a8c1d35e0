(** The checker of a facility's flow table, and its soundness. A zone holds a cap and its runs. *)

From KC Require Export Flow Runs.
Local Open Scope Z_scope.

Definition has_beta (r : run) : bool := match beta r with Some _ => true | None => false end.

Definition check_flow_zones (eps : Q) (zones : list (zone (Z * list run))) (bound : Z)
    (whole : list Z) (D : Z) : bool :=
  let n := Z.of_nat (length whole) in
  let all := total whole in
  let sum_of_short := indexed (fun s => s) whole in
  let count_of_short := indexed (fun _ => 1) whole in
  let tall cap := n - count_of_short (cap + 1) in
  let shared := no_leaves (length whole) + yes_leaves (levels_for whole) (length whole) in
  check_zones D
    (fun zn : zone (Z * list run) =>
       let (cap, runs) := content zn in
       Qle_bool (alpha eps * [high zn]q) [cap]q && (cap <=? low zn) && forallb has_beta runs &&
       check_band D eps (view_of D all (sum_of_short (cap + 1) + cap * tall cap) zn) runs)
    (fun zn : zone (Z * list run) =>
       let (cap, runs) := content zn in total (map (run_leaves (n + 2 * tall cap + shared) 0) runs))
    zones bound.

Lemma totals_by_height whole cap :
  let tall := Z.of_nat (length whole) - sum_below (fun _ => 1) whole (cap + 1) in
  sum_below (fun s => s) whole (cap + 1) + cap * tall = total (map (fun s => Z.min s cap) whole) /\
  Z.of_nat (length whole) + 2 * tall = total (map (own_leaves cap) whole).
Proof.
  unfold sum_below, own_leaves, total. induction whole as [|s whole IH]; cbn [map fold_right length]; [lia|].
  destruct (Z.ltb_spec s (cap + 1)), (Z.ltb_spec cap s); lia.
Qed.

Lemma flow_zones_sound whole D eps zones bound : Forall (Z.le 0) whole -> (0 <= eps)%Q ->
  check_flow_zones eps zones bound whole D = true ->
  facility_factorizes (integer_instance whole [D]q) eps bound.
Proof.
  intros signs eps_sign. apply (zones_sound whole D signs set_A).
  intros zn. destruct (content zn) as [cap runs].
  rewrite !indexed_sound. destruct (totals_by_height whole cap) as [-> ->].
  rewrite <- !(load_total _ whole [D]q), !andb_true_iff, Qle_bool_iff, Z.leb_le, forallb_forall.
  intros [[[cap_above cap_below] betas] checked] ordered. revert checked.
  replace (length whole) with (items (integer_instance whole [D]q)) by apply map_length.
  pose proof (alpha_range eps eps_sign) as alpha_signs.
  assert (0 < high zn) as high_sign by lia. to_Q high_sign.
  assert (cap_positive : (0 < [cap]q)%Q) by nra.
  assert (cap_sign : 0 <= cap) by (rewrite Zle_Qle; now apply Qlt_le_weak).
  apply (runs_sound whole D eps (capped (fun i => nth i whole 0) cap) signs eps_sign).
  - intros i. pose proof (whole_sign whole signs i). unfold capped. lia.
  - intros T b h2. narrow (flow_header _ eps _ _ cap (levels_for_sound whole [D]q signs) cap_sign T b h2).
    intros row p [[above under] conditions] served. split; [split|]; try assumption.
    unfold suits. rewrite residual_whole by assumption. rewrite Zle_Qle in above, under, cap_below. nra.
  - intros r listed none. specialize (betas r listed). unfold has_beta in betas. now rewrite none in betas.
Qed.

Definition check_flow (K : instance) (eps : Q) (bound : Z) (zones : list (zone (Z * list run))) : bool :=
  in_whole_units K eps (check_flow_zones eps zones bound).

Theorem flow_sound K eps bound witness :
  check_flow K eps bound witness = true -> facility_factorizes K eps bound.
Proof.
  intros (c & whole & D & scaled & signs & eps_sign & checked)%in_whole_units_sound.
  apply (facility_multiple _ _ _ _ scaled). revert checked. now apply flow_zones_sound.
Qed.
