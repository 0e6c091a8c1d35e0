(** Runs of headers, in a [banded] table and in a flow table.

    Header j of a run takes the [width] values of R from [start] + j [width] up. Its T is lower than the
    run's, and its beta higher, by j [width]. So only the two ends of the run need testing. *)

From KC Require Export Zones.
Local Open Scope Z_scope.

Record run := Run { start : Z; width : Z; count : Z; threshold : Z; beta : option Z }.

Section Checker.
  (** alpha = top / bottom. *)
  Variables (D top bottom : Z) (v : view).

  (** (H1) at the least R that header j takes, and (H3) at the greatest with its least U. *)
  Definition check_header (r : run) (j : Z) : bool :=
    let shift := j * width r in
    let least := Z.max (start r + shift) (least_R v) in
    let most := Z.min (start r + shift + width r - 1) (most_R v) in
    let U := Z.max (least_U v) (most - lights v) in
    (D - least <? threshold r - shift) &&
    match beta r with None => true | Some b => top * U <=? bottom * (b + shift - (most - U)) end.

  Definition check_run (r : run) : bool :=
    let first := Z.max 0 ((least_R v - start r) / width r) in
    let last := Z.min (count r - 1) ((most_R v - start r) / width r) in
    (0 <? width r) && (0 <? count r) &&
    match beta r with None => threshold r <=? D - lights v | Some b => b <=? D - threshold r + 1 end &&
    (if first <=? last then check_header r first && check_header r last else true).

  Fixpoint check_runs (uncovered : Z) (runs : list run) : bool :=
    match runs with
    | [] => most_R v <? uncovered
    | r :: rest => ((start r <=? uncovered) || (most_R v <? uncovered)) && check_run r &&
                   check_runs (Z.max uncovered (start r + count r * width r)) rest
    end.

  Hypothesis alpha_fraction : 0 <= top <= bottom.

  Lemma ends_suffice r U R : check_run r = true -> shows v U R ->
    let j := (R - start r) / width r in
    0 <= j < count r ->
    D - R < threshold r - j * width r /\
    forall b, beta r = Some b -> top * U <= bottom * (b + j * width r - (R - U)).
  Proof.
    intros checked (range & U_low & U_lights) j. unfold check_run in checked.
    rewrite !andb_true_iff, Z.ltb_lt in checked. destruct checked as [[[wide _] _] ends].
    pose proof (Z.div_le_mono (least_R v - start r) (R - start r) _ wide ltac:(lia)) as from_first.
    pose proof (Z.div_le_mono (R - start r) (most_R v - start r) _ wide ltac:(lia)) as to_last.
    assert (takes : j * width r <= R - start r < j * width r + width r).
    { subst j. clear - wide. Z.div_mod_to_equations. lia. }
    fold j in from_first, to_last. clearbody j. intros listed.
    set (first := Z.max 0 _) in ends. set (last := Z.min _ _) in ends.
    assert (between : first <= j <= last) by (clear ends; lia).
    clearbody first last. clear from_first to_last.
    destruct (Z.leb_spec first last); [|lia].
    assert (first * width r <= j * width r <= last * width r) by (clear - between wide; nia).
    unfold check_header in ends. rewrite !andb_true_iff in ends. destruct ends as [[_ h3] [h1 _]].
    split; [clear h3; lia|]. clear h1. intros b has_beta. rewrite has_beta, Z.leb_le in h3.
    set (most := Z.min _ _) in h3. set (corner := Z.max _ _) in h3.
    assert (exists d, 0 <= d /\ corner - d <= U /\ first * width r - most + d <= j * width r - R)
      as (d & d_sign & U_near & R_near) by (exists (Z.max 0 (most - R)); clear h3; lia).
    clearbody most corner. clear - alpha_fraction h3 d_sign U_near R_near.
    assert (0 <= top * d) by nia.
    assert (0 <= (bottom - top) * (U - corner + d)) by (apply Z.mul_nonneg_nonneg; lia).
    assert (0 <= bottom * (j * width r - R - (first * width r - most + d)))
      by (apply Z.mul_nonneg_nonneg; lia).
    lia.
  Qed.
End Checker.

Definition run_leaves (with_beta without_beta : Z) (r : run) : Z :=
  count r * match beta r with Some _ => with_beta | None => without_beta end.

Definition check_band (D : Z) (eps : Q) (v : view) (runs : list run) : bool :=
  check_runs D (Qnum (alpha eps)) (Zpos (Qden (alpha eps))) v (least_R v) runs.

Section Soundness.
  Variables (whole : list Z) (D : Z) (eps : Q) (light : nat -> Z).
  Hypothesis signs : Forall (Z.le 0) whole.
  Hypothesis eps_sign : (0 <= eps)%Q.
  Hypothesis light_range : forall i, 0 <= light i <= nth i whole 0.
  Notation K := (integer_instance whole [D]q).
  Notation n := (items K).
  Notation z := (fun i => nth i whole 0).

  Context {Content X Y : Type} (zn : zone Content) (set_of : X -> set)
          (columns : Y -> Prop) (M : X -> Y -> Q).
  Variables (with_beta without_beta : Z).
  Let v := view_of D (total whole) (load n light everything) zn.
  Let rows (x : X) := in_zone whole D zn (set_of x).
  Let R (x : X) := D - load n (heavy z light) (set_of x).
  Let top := Qnum (alpha eps).
  Let bottom := Zpos (Qden (alpha eps)).

  Definition headers_with_beta : Prop := forall T b, meets_H2 K z light T b ->
    factorizes (fun x => rows x /\ meets_H1 K z light T (set_of x) /\ meets_H3 K eps light b (set_of x))
               columns M with_beta.
  Definition headers_without_beta : Prop := forall T, meets_H0 K light T ->
    factorizes (fun x => rows x /\ meets_H1 K z light T (set_of x)) columns M without_beta.

  Lemma top_bottom : 0 <= top <= bottom.
  Proof.
    pose proof (alpha_range eps eps_sign) as range. unfold Qlt, Qle in range.
    cbn [Qnum Qden] in range. lia.
  Qed.

  Lemma H3_whole b A : let U := D - load n z A in
    top * U <= bottom * (b - (D - load n (heavy z light) A - U)) -> meets_H3 K eps light [b]q A.
  Proof.
    intros U cleared. unfold meets_H3. rewrite residual_whole by assumption. fold U.
    replace (D - load n (heavy z light) A - U) with (load n light A) in cleared
      by (unfold U; rewrite (load_parts K z light); ring).
    unfold Qle. cbn [Qnum Qden Qplus Qmult inject_Z]. rewrite Pos.mul_1_l, Pos.mul_1_r. fold top bottom. lia.
  Qed.

  Lemma run_sound r : headers_with_beta -> (beta r = None -> headers_without_beta) ->
    check_run D top bottom v r = true ->
    factorizes (fun x => rows x /\ start r <= R x < start r + count r * width r) columns M
               (run_leaves with_beta without_beta r).
  Proof.
    intros some none checked. pose proof checked as conditions. unfold check_run in conditions.
    rewrite !andb_true_iff, !Z.ltb_lt in conditions. destruct conditions as [[[wide counted] h0_h2] _].
    set (name x := (R x - start r) / width r).
    assert (named : forall x, start r <= R x < start r + count r * width r -> 0 <= name x < count r).
    { intros x range. split; [apply Z.div_pos|apply Z.div_lt_upper_bound]; lia. }
    apply (alice_names name 0); [lia|intros x [_ range]; now apply named|]. intros j.
    pose proof (fun x (row : rows x) range =>
      ends_suffice D top bottom v top_bottom r _ (R x) checked
                   (view_shows whole D zn light (set_of x) light_range row) (named x range)) as header.
    (* A j below 0 names no row, so it may take the threshold of header 0. *)
    set (shift := Z.max 0 j * width r). assert (0 <= shift) by (unfold shift; nia).
    assert (own : forall x, start r <= R x < start r + count r * width r ->
                  name x = j -> name x * width r = shift).
    { intros x range <-. unfold shift. now rewrite Z.max_r by now apply named. }
    destruct (beta r) as [b|]; apply Z.leb_le in h0_h2.
    - eapply rank_narrow; [apply (some [threshold r - shift]q [b + shift]q)|].
      + unfold meets_H2, meets_H1. cbn [demand integer_instance]. intros B.
        rewrite <- inject_Z_minus, <- Zlt_Qlt, <- Zle_Qle. lia.
      + intros x y [[row range] chosen] column. destruct (header x row range) as [h1 h3].
        specialize (h3 b eq_refl). fold (name x) in h1, h3. rewrite (own x range chosen) in h1, h3.
        split; [split; [|split]|]; try assumption; [|now apply H3_whole].
        unfold meets_H1. rewrite <- Zlt_Qlt. unfold R in h1. lia.
    - eapply rank_narrow; [apply (none eq_refl [threshold r - shift]q)|].
      + unfold meets_H0. cbn [demand integer_instance]. rewrite <- inject_Z_minus, <- Zle_Qle.
        cbn [v view_of lights] in h0_h2. lia.
      + intros x y [[row range] chosen] column. destruct (header x row range) as [h1 _].
        fold (name x) in h1. rewrite (own x range chosen) in h1.
        split; [split|]; try assumption. unfold meets_H1. rewrite <- Zlt_Qlt. unfold R in h1. lia.
  Qed.

  Theorem runs_sound runs :
    headers_with_beta -> (forall r, In r runs -> beta r = None -> headers_without_beta) ->
    check_band D eps v runs = true ->
    factorizes rows columns M (total (map (run_leaves with_beta without_beta) runs)).
  Proof.
    intros some none.
    assert (range : forall x, rows x -> least_R v <= R x <= most_R v).
    { intros x row. apply (view_shows whole D zn light (set_of x) light_range row). }
    assert (later : forall uncovered, check_runs D top bottom v uncovered runs = true ->
              factorizes (fun x => rows x /\ uncovered <= R x) columns M
                         (total (map (run_leaves with_beta without_beta) runs))).
    { induction runs as [|r runs IH]; intros uncovered; cbn [check_runs map total fold_right].
      - intros finished. apply rank_empty; [lia|]. intros x y [row ?]. apply range in row. lia.
      - rewrite !andb_true_iff. intros [[no_gap this] others].
        apply (alice_says (fun x => Z_lt_le_dec (R x) (start r + count r * width r))).
        + narrow (run_sound r some (none r (in_eq r runs)) this).
          intros x y [[row ?] ?] ?. specialize (range x row). clear this others. intuition lia.
        + narrow (IH (fun r' listed => none r' (in_cons r r' runs listed)) _ others).
          clear. intuition lia. }
    intros checked. narrow (later _ checked). intros x y row ?. specialize (range x row). tauto.
  Qed.
End Soundness.
