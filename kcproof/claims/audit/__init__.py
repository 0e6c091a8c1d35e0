"""`audit`: P ⊆ proj(EF) ⊆ Q, or a counterexample. Start reading at `auditing.py`."""
