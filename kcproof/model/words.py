"""A user's text, made safe to show."""


def inert(words: str) -> str:
    r"""`words` with control characters spelled out, so that they cannot add a line or reorder others.

    >>> print(inert("café\n\u202e"))
    café\n\u202e
    """
    return words if words.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)
