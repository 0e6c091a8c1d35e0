"""Sentences for what a claim established. Each module has `findings(established)`, and verifies nothing."""
