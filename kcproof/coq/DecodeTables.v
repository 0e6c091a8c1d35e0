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

Definition read_scales (d : data) : scales :=
  Scales (rational (field 0 d)) (integer (field 1 d)) (integer (field 2 d)).
Definition paper_table : data -> Q * list (zone scales) := pair_of rational (list_of (read_zone read_scales)).
