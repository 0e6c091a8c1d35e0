"""Classical extended formulations, to audit and to learn from."""
