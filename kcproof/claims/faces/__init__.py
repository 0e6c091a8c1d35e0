"""Inequalities on the integer points of a model: whether they are valid, and whether they are facets."""
