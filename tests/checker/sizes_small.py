"""Small certificates for all sizes. Each model declares only the names that its test mentions."""

import json
import re
from functools import cache

from kcproof.checker.bundle import check_bytes
from tests.checker.sizes_writing import case, certificate, goal, lemma, proof

MAX_STEPS = 200_000
DECLARATIONS = {
    **{name: f"param {name};" for name in "abc"},
    **{name: f"param {name} integer;" for name in "mn"},
    "T": "param T integer >= 0;",
    "p": "param p > 0;",
    "q": "param q >= 0;",
    "u": "param u binary;",
    "V": "set V;",
    "W": "set W within V;",
    "K": "set K;",
    "A": "set A dimen 2;",
    "B": "set B dimen 3;",
    "N": "set N{V} within V;",
    "r": "param r symbolic in V;",
    "o": "param o{K} symbolic in V;",
    "d": "param d{V} >= 0;",
    "e": "param e{V};",
    "w": "var w >= 0;",
    "x": "var x{0..T};",
    "y": "var y{V} binary;",
    "z": "var z{V} integer;",
    "f": "var f{V, V};",
}


def model_for(words, statements=""):
    """The statements, after the declarations that they or the words need, and before a claim that is true."""
    own = set(re.findall(r"(?:set|param|var|s\.t\.) (\w+)[^\[]", statements))
    needed = set(re.findall(r"\w+", f"{words} {statements}")) - own
    for name, declaration in reversed(DECLARATIONS.items()):
        needed |= set(re.findall(r"\w+", declaration)) - own if name in needed else set()
    declared = " ".join(each for name, each in DECLARATIONS.items() if name in needed)
    return f"{declared} {statements} s.t. claim: 0 = 0;"


@cache
def _written(request):
    steps, statements, define = json.loads(request)
    words = json.dumps([steps, [each[:-1] if each[0] == "subset" else each for each in define]])
    model = model_for(words, statements)
    return json.dumps(certificate(model, proof(*steps, goal("claim", case()), define=define)))


def document(*steps, given="", define=()):
    """A certificate with these lemmas, for a model with the statements that are `given`."""
    return json.loads(_written(json.dumps([steps, given, define])))


def fault(*steps, given="", define=()):
    """Why the checker rejects that certificate, or None if it accepts."""
    result = check_bytes(_written(json.dumps([steps, given, define])).encode(), MAX_STEPS)
    assert result.limit is None and result.accepted == (result.rejection is None)
    return result.rejection


def one(holds, *terms, over="", **fields):
    """A lemma with one case."""
    return lemma(over, holds, case(*terms, **fields))


def that(condition, *terms, **fields):
    """The lemma that a condition holds."""
    return one(f"(if {condition} then 1) = 1", *terms, **fields)
