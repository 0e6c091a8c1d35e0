"""Mutate `gates` and `schema` certificates at random; expand and multiply each one the checker accepts.

    python -m tests.campaigns.mutate_certificates [MUTANTS] [SEED] [knapsack|facility]

A mutant that fails only on its stated r, depth or bits gets the checker's own figures and another
try, so that those counts cannot hide a missing condition.
"""

import json
import random
import re
import sys
from collections import Counter
from fractions import Fraction

from kcproof.checker.bundle import check_bytes
from kcproof.covers.certify import certify_instance
from kcproof.model.instances import Facility, Knapsack
from tests.campaigns.expand import expand
from tests.campaigns.mutation import slots

MUTANTS_OF_EACH = 50
WORDS = ("banded", "paper", "gates", "schema", "bits", "items", "knapsack", "")


def original(rng, kind):
    unit = rng.choice((1, 1, 1, Fraction(1, 2)))
    sizes = [
        rng.randint(0, rng.choice((3, 8, 20))) for _ in range(rng.randint(1, 4 if kind == "knapsack" else 3))
    ]
    sizes[0] += 1
    demand = rng.randint(1, sum(sizes))
    instance = (Knapsack if kind == "knapsack" else Facility)([s * unit for s in sizes], demand * unit)
    protocol = rng.choice(("banded", "banded", "paper")) if kind == "knapsack" else "banded"
    eps = rng.choice(("9/10", "3/4") if protocol == "paper" else ("0", "1/10", "1/2", "9/10"))
    level = rng.choice(("gates", "schema"))
    plan = rng.choice(("bits", "items")) if level == "gates" else None
    return certify_instance(instance, eps, protocol=protocol, level=level, plan=plan).certificate.data


def nudge(value, rng):
    if isinstance(value, int):
        return value + rng.choice((-2, -1, 1, 2))
    if not re.fullmatch(r"-?\d+(/\d+)?", value):
        return rng.choice(WORDS)
    old = Fraction(value)
    near = (old + 1, old - 1) if old.denominator == 1 else (old * Fraction(9, 10), old * Fraction(11, 10))
    far = (old + 2, old - 2, old * 2, old / 2, -old, 0, 1, rng.randint(0, 20))
    return str(rng.choice(near if rng.random() < 0.7 else far))


def mutate(document, rng):
    """Change one place, chosen evenly among the kinds of field, and return that kind."""
    by_field = {}
    for field, container, key in slots(document):
        by_field.setdefault(field, []).append((container, key))
    field = rng.choice(sorted(by_field))
    container, key = rng.choice(by_field[field])
    value, move = container[key], rng.random()
    if move < 0.7 and not isinstance(value, dict | list):
        container[key] = nudge(value, rng)
        if isinstance(container, dict) and rng.random() < 0.3:  # neighbours that may make up for it
            other = rng.choice(sorted(container))
            if isinstance(container[other], str):
                container[other] = nudge(container[other], rng)
    elif move < 0.4 or move > 0.9:
        del container[key]
    else:
        source, at = rng.choice(by_field[field])
        copy = json.loads(json.dumps(source[at]))
        if isinstance(container, list) and rng.random() < 0.5:
            container.insert(key, nudge(copy, rng) if isinstance(copy, str | int) else copy)
        else:
            container[key] = copy
    return field


def accepted(document):
    for _ in range(4):
        result = check_bytes(json.dumps(document).encode())
        count = re.fullmatch(
            r"claims\[0\]\.(rank|depth|bits): claimed \S+, derived (\d+)", result.rejection or ""
        )
        if not count:
            break
        document["claims"][0][count[1]] = count[2]
    return result.accepted


def campaign(mutants, seed, kind="knapsack"):
    """Counts of mutants, all and accepted, by the first field changed. Raises at a wrong one."""
    if kind == "facility":
        from tests.campaigns.expand_flow import expand as oracle
    else:
        oracle = expand
    rng, tried, passed = random.Random(seed), Counter(), Counter()
    while tried.total() < mutants:
        data = original(rng, kind)
        unchanged = json.loads(data)
        oracle(unchanged)
        for _ in range(min(MUTANTS_OF_EACH, mutants - tried.total())):
            document = json.loads(data)
            fields = [mutate(document, rng) for _ in range(rng.choice((1, 1, 1, 2, 3)))]
            if document == unchanged:
                continue
            tried[fields[0]] += 1
            if accepted(document) and document != unchanged and len(document["claims"]) == 1:
                passed[fields[0]] += 1
                try:
                    oracle(document)
                except Exception as error:
                    raise AssertionError(f"accepted, but {error!r}: {json.dumps(document)}") from error
    return tried, passed


if __name__ == "__main__":
    count, seed, kind = [*sys.argv[1:], *("100000", "0", "knapsack")[len(sys.argv) - 1 :]]
    tried, passed = campaign(int(count), int(seed), kind)
    for field in sorted(tried):
        print(f"{field:50} {tried[field]:7} mutants {passed[field]:6} accepted")
    print(
        f"{tried.total()} mutants of {len(tried)} fields; {passed.total()} accepted and expanded; none wrong"
    )
