"""Algorithm 1, separation and rounding."""
