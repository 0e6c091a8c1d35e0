"""The claims, composed of the rules. Each module has `verify(claim, subject, context)`."""
