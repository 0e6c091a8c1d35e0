"""Linear programs written down, and a gallery of classical formulations."""
