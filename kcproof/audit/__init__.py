"""Proofs and counterexamples for other people's formulations and factorizations."""
