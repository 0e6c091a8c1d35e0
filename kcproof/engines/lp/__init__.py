"""Exact linear programming: the only place where a float guides a computation."""
