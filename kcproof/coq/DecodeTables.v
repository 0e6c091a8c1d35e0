(** Header tables, read from unpacked data. Like Decode.v, this needs no proof and no trust. *)

From KC Require Export Decode KnapsackTables.

Definition read_run (d : data) : run :=
  let number k := integer (field k d) in
  Run (number 0%nat) (number 1%nat) (number 2%nat) (number 3%nat)
      (option_map integer (nth_error (members d) 4)).

Definition read_zone {Content} (read : data -> Content) (d : data) : zone Content :=
  Zone (integer (field 0 d)) (integer (field 1 d)) (read (field 2 d)).

Definition banded_table : data -> list (zone (list run)) := list_of (read_zone (list_of read_run)).
Definition flow_table : data -> list (zone (Z * list run)) :=
  list_of (read_zone (pair_of integer (list_of read_run))).

(** A zone names k, and its rounded demand is base^k. Each power is computed from the one before. *)
Fixpoint read_scales (base power : Q) (k : Z) (zones : list data) : list (zone scales) :=
  match zones with
  | [] => []
  | d :: rest =>
    let k' := integer (field 0 (field 2 d)) in
    let power' := if (k <=? k')%Z then base ^ (k' - k) * power else base ^ k' in
    read_zone (fun c => Scales power' (integer (field 1 c)) (integer (field 2 c))) d
    :: read_scales base power' k' rest
  end.

Definition paper_table (d : data) : Q * list (zone scales) :=
  let delta := rational (field 0 d) in (delta, read_scales (1 + delta) 1 0 (members (field 1 d))).
