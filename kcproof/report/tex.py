"""Any text as ASCII that LaTeX prints as that text, with the fonts of a basic installation."""

import re
import unicodedata

from kcproof.model.words import escape_controls
from kcproof.report.scripts import scripts

MAX_UNBROKEN = 16  # characters of a long word between two places where it may break

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho "
    "σsigma τtau υupsilon φvarphi χchi ψpsi ωomega "
    "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega"
)
_SIGNS = "≥geq ≤leq ≠neq ≈approx ·cdot ×times ∈in ∉notin ⊆subseteq ∩cap ∪cup ∅emptyset ℓell →to ∞infty ±pm"
_MATH = {word[0]: "\\" + word[1:] for word in f"{_GREEK} {_SIGNS}".split()}
_MATH |= {"−": "-", "ᵀ": r"{}^{\top}", "<": "<", ">": ">", "|": "|"}
_TEXT = {char: f"\\ensuremath{{{command}}}" for char, command in _MATH.items()}
_TEXT |= {char: "\\" + char for char in "#%&"}
# The text fonts lack these, or would draw them as something else; the typewriter font has them all.
_TEXT |= {char: f"\\texttt{{\\char{ord(char)}}}" for char in '\\{}_^~"$'}
# Braces stop ligatures, and keep `[` and `*` from being read as options.
_TEXT |= {char: f"{{{char}}}" for char in "[]*"} | {char: char + "{}" for char in "-'`!?"}
_TEXT |= {"…": r"\ldots{}", "–": "--{}", "—": "---{}", "‘": "`{}", "’": "'{}", "“": "``{}", "”": "''{}"}
_TEXT |= {char: f"\\{name}{{}}" for char, name in zip("øØłŁı", "oOlLi")}
_TEXT |= {"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc")
)


def plain(words: str) -> str:
    r"""`words` as they stand. A character that the fonts lack is shown by its code point.

    >>> print(plain("5% of é, 中"))
    5\% of \'{e}, {[}U+4E2D{]}
    """
    pieces, unbroken = [], 0
    for char in escape_controls(unicodedata.normalize("NFC", words)):
        piece = _character(char)
        unbroken = 0 if char == " " else unbroken + (8 if "U+" in piece else 1)
        if unbroken > MAX_UNBROKEN:
            piece, unbroken = r"\allowbreak{}" + piece, 1
        pieces.append(piece)
    return "".join(pieces)


def _character(char: str) -> str:
    if char in _TEXT or char.isascii():
        return _TEXT.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        base = "\\i" if letter == "i" else letter
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(char):04X}{{]}}"


def typeset(words: str) -> str:
    """A statement, with the subscripts and superscripts of its formulas."""
    return "".join(
        f"${script}{{{''.join(_MATH.get(char, char) for char in _spaced(piece))}}}$"
        if script
        else plain(piece)
        for script, piece in scripts(words)
    )


def _spaced(script: str) -> str:
    """A script's letters, digits and known signs, spaced so that no command runs into a letter."""
    return " ".join(char for char in script if char in _MATH or (char.isascii() and char.isalnum()))


def prose(words: str) -> str:
    """Our own words, in which a command stands between backquotes."""
    parts = re.split("`(kcproof [a-z -]+)`", words)
    return "".join(f"\\texttt{{{plain(part)}}}" if k % 2 else typeset(part) for k, part in enumerate(parts))
