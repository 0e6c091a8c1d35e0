"""Mutants of comparison certificates: none that the checker accepts is false by Fourier–Motzkin elimination.

python -m tests.campaigns.mutate_comparison [MUTANTS] [SEED]
"""

import json
from functools import lru_cache

from kcproof import compare_formulations
from tests.campaigns import mutation
from tests.campaigns.comparisons import WITHHELD, without
from tests.claims.comparison import oracles

WORDS = (
    "lower",
    "upper",
    "forward",
    "backward",
    "A",
    "B",
    "split",
    "plane",
    "bound",
    "empty",
    "excluded",
    "tree",
)


def original(rng):
    while True:
        a, b, options = oracles.random_pair(rng, rng.random() < 0.6)
        with without(*rng.choice(WITHHELD)):
            document = json.loads(compare_formulations(a, b, **options).certificate.data)
        claim = document["claims"][0]
        if rng.random() < 0.7:  # a change is seldom harmless to both directions
            del claim[rng.choice(("forward", "backward"))]
        if len(json.dumps(document)) < 6000:
            return document


@lru_cache(maxsize=256)
def _truth(question):
    try:
        return oracles.inclusions(*json.loads(question))
    except oracles.Unbounded:
        return None


def oracle(document):
    """Where an integer variable has lost its bounds, there is no brute force, and nothing is asserted."""
    for claim in document["claims"]:
        asked = {key: claim[key] for key in ("kept", "integer", "defined") if key in claim}
        truth = _truth(json.dumps([document["subject"], asked]))
        for key, holds in zip(("forward", "backward"), truth or ()):
            assert key not in claim or ("point" not in claim[key]) == holds, key


def _programs(document):
    return [side for letter in "AB" if (side := document["subject"][letter])["kind"] == "program"]


def change_a_mark(document, rng):
    variable = rng.choice(rng.choice(_programs(document))["variables"])
    variable["integer"] = not variable.get("integer")


def change_a_side(document, rng):
    side = rng.choice(_programs(document))
    entry, which = rng.choice(side["variables"] + side["constraints"]), rng.choice(("lower", "upper"))
    entry[which] = mutation.nudge(entry.get(which, "1"), rng, ())


def add_a_row(document, rng):
    side = rng.choice(_programs(document))
    row = [
        entry
        for j in range(len(side["variables"]))
        if rng.random() < 0.5
        for entry in (j, rng.choice(("1", "-1")))
    ]
    side["constraints"].append({"name": "new", "row": row, "upper": str(rng.randint(-1, 2))})


def swap_the_directions(document, rng):
    claim = document["claims"][0]
    pairs = (("forward", "backward"), ("backward", "forward"))
    claim |= {new: claim.pop(old) for old, new in pairs if old in claim}


def change_the_question(document, rng):
    document["claims"][0]["integer"] ^= True


MOVES = (change_a_mark, change_a_side, change_a_side, add_a_row, swap_the_directions, change_the_question)

if __name__ == "__main__":
    mutation.main(original, oracle, words=WORDS, moves=MOVES)
