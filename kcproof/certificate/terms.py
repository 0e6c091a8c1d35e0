"""The checker's own copy of the terms of F, for the lemmas to run on symbols."""

from kcproof.checker.rules import terms as checker_terms

__all__ = ["checker_terms"]
