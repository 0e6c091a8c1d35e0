"""Exact numbers, instances, linear systems and errors."""
