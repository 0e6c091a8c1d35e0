"""Untrusted search. Whatever an engine finds, the checker verifies again."""
