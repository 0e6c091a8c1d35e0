"""Vertices from inequalities, and back."""
