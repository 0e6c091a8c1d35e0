(** Prints the main theorems, and all that each assumes. *)

From KC Require Import Statement AllInstances KnapsackTables FlowTable Outcomes Inclusion Covers.

Check lemma_4.
Check theorem_1.
Check @yannakakis.

Definition main_theorems :=
  (lemma_4, theorem_1, @yannakakis, banded_sound, paper_sound, flow_sound,
   optimal_sound, infeasible_sound, unbounded_sound,
   lifts_sound, map_sound, outside_sound, covers_sound, gap_sound).

Print Assumptions main_theorems.
