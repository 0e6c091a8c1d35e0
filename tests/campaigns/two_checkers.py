"""Give the same mutated certificates to the Python checker and to the verified ones in Coq.

    python -m tests.campaigns.two_checkers [MUTANTS] [SEED]

Any disagreement is a fault in one of them. A mutant keeps the shape that the format requires, since Coq
never sees the JSON, and differs only in what is exported.
"""

import json
import random
import re
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

from kcproof.checker.bundle import check_bytes
from tests.campaigns.two_checkers_originals import ORIGINALS
from tests.coq.running import build_library, coq_accepts

BATCH = 400
MUTANTS_OF_EACH = 10

MULTIPLIERS = {"duals", "multipliers", "empty", "bound", "signs"}
VECTORS = MULTIPLIERS | {
    "row",
    "objective",
    "point",
    "ray",
    "lifts",
    "points",
    "rays",
    "split",
    "plane",
    "cut",
}
INTEGERS = {"U", "R", "width", "count", "T", "beta", "W", "l", "rank"}
OPTIONAL = {"lower", "upper", "beta"}
SEQUENCES = {"zones", "runs", "tree", "multipliers", "lifts"}
NOT_EXPORTED = {"kind", "name", "kept", "depth", "bits", "level", "protocol", "plan", "status", "derived"}


def is_vector(name, value):
    return name in VECTORS and isinstance(value, list) and not any(isinstance(v, list | dict) for v in value)


def nudged(token, rng, whole):
    old = Fraction(token)
    if rng.random() < 0.7:
        step = Fraction(1, 1 if whole else rng.choice((1, 1, 2, 10)))
        return str(old + rng.choice((-step, step)))
    new = rng.choice((old + 2, old - 2, old * 2, old / 2, -old, 0, 1, rng.randint(0, 20)))
    return str(int(new) if whole else new)


def change_vector(vector, name, rng):
    """Change, drop or add an entry. Only multipliers may come to name a position that does not exist."""
    entries = dict(zip(vector[::2], vector[1::2]))
    positions = list(entries)
    if name != "lifts" and (not entries or rng.random() < 0.3):
        positions = range(max(entries, default=0) + (3 if name in MULTIPLIERS else 1))
    if positions:
        j = rng.choice(positions)
        entries[j] = "0" if rng.random() < 0.15 else nudged(entries.get(j, "0"), rng, whole=False)
    vector[:] = [part for j in sorted(entries) if entries[j] != "0" for part in (j, entries[j])]


def change_sequence(entries, rng):
    """Drop, repeat or move an entry."""
    entry = entries.pop(rng.randrange(len(entries)))
    for _ in range(rng.randrange(3)):
        entries.insert(rng.randint(0, len(entries)), json.loads(json.dumps(entry)))


def changes(container, name, rng, lengths_vary):
    """(kind of field, a function that changes it) for each place in a document."""
    for key in list(container) if isinstance(container, dict) else range(len(container)):
        field, value = key if isinstance(key, str) else name, container[key]

        def put(new, key=key):
            return lambda: container.__setitem__(key, new())

        def rename(new, key=key):
            return lambda: container.__setitem__(new, container.pop(key))

        if field in NOT_EXPORTED:
            continue
        if is_vector(field, value) and (
            value or isinstance(key, int) or field not in ("rays", "points", "lifts")
        ):
            if value or isinstance(key, int) or field != "multipliers" or "outer" not in container:
                yield field, lambda value=value, field=field: change_vector(value, field, rng)
            if field in ("bound", "empty") and len(container) == 1:
                yield "leaf", rename("empty" if field == "bound" else "bound")
            if field == "split":
                yield "split to plane", rename("plane")
        elif isinstance(value, dict | list):
            if key in SEQUENCES and value and lengths_vary:
                yield f"{field} listed", lambda value=value: change_sequence(value, rng)
            yield from changes(value, field, rng, lengths_vary)
        elif isinstance(value, bool):
            yield field, put(lambda value=value: not value)
        elif field == "sense":
            yield field, put(lambda value=value: "max" if value == "min" else "min")
        elif field == "k":
            yield field, put(lambda value=value: abs(value + rng.choice((-1, 1))))
        elif isinstance(value, str) and re.fullmatch(r"-?\d+(/\d+)?", value):
            whole = field in INTEGERS or (field == "at" and "split" in container)
            yield field, put(lambda value=value, whole=whole: nudged(value, rng, whole))
            if field in OPTIONAL:
                yield f"{field} dropped", lambda key=key: container.pop(key)


def mutate(document, fields, rng):
    """Change one place, chosen evenly among the kinds of field: anywhere, or in the claim's `fields` only."""
    if fields:
        found = changes({name: document["claims"][0].get(name, {}) for name in fields}, "", rng, False)
    else:
        found = changes({"subject": document["subject"], "claims": document["claims"]}, "", rng, True)
    by_field = {}
    for field, change in found:
        by_field.setdefault(field, []).append(change)
    rng.choice(by_field[rng.choice(sorted(by_field))])()


def mutants(rng):
    """(kind, document) without end, of each kind in turn. The first of each original is unchanged."""
    while True:
        for kind, (original, fields) in ORIGINALS.items():
            text = json.dumps(original(rng))
            assert check_bytes(text.encode()).accepted, text
            seen = {text}
            yield kind, json.loads(text)
            for _ in range(MUTANTS_OF_EACH - 1):
                document = json.loads(text)
                for _ in range(rng.choice((1, 1, 1, 2, 3))):
                    mutate(document, fields, rng)
                if json.dumps(document) not in seen:
                    seen.add(json.dumps(document))
                    yield kind, document


def campaign(library, count, seed):
    """Certificates given and accepted, by kind. Raises at a disagreement."""
    source, given, accepted = mutants(random.Random(seed)), Counter(), Counter()
    while given.total() < count:
        kinds, documents = zip(*(next(source) for _ in range(min(BATCH, count - given.total()))))
        for kind, document, in_coq in zip(kinds, documents, coq_accepts(library, documents)):
            text = json.dumps(document)
            result = check_bytes(text.encode())
            assert result.accepted == in_coq, (
                f"Coq: {in_coq}; Python: {result.rejection or 'accepts'}; {text}"
            )
            given[kind] += 1
            accepted[kind] += in_coq
    return given, accepted


if __name__ == "__main__":
    count, seed = map(int, [*sys.argv[1:], *(20_000, 0)[len(sys.argv) - 1 :]])
    with tempfile.TemporaryDirectory() as folder:
        build_library(Path(folder))
        given, accepted = campaign(Path(folder), count, seed)
    for kind in given:
        print(f"{kind:20} {given[kind]:7} certificates {accepted[kind]:6} accepted by both")
    print(f"{given.total()} certificates; {accepted.total()} accepted by both, and the rest rejected by both")
