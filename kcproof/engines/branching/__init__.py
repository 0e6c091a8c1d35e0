"""Exact branch and bound. Its proofs are the trees of `docs/format/integer.md`."""
