"""Whether a formulation is ideal: every vertex of its relaxation meets the integer marks."""
