"""The rules of proof. Each verifies one kind of evidence, and returns what that establishes."""
