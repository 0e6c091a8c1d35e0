"""Random changes to a certificate, for campaigns in which no accepted mutant may be false.

A campaign supplies `original(rng)`, which gives a valid document, and `oracle(document)`, which raises
if a document that the checker accepted claims something false.
"""

import json
import random
import re
import sys
from collections import Counter
from fractions import Fraction

from kcproof.checker.bundle import check_bytes

MUTANTS_OF_EACH = 50


def slots(value, field=""):
    """(field, container, key) for every place in a document; list positions do not count in `field`."""
    for key in value if isinstance(value, dict) else range(len(value)):
        name = f"{field}.{key}" if isinstance(value, dict) else f"{field}[]"
        yield name, value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key], name)


def nudge(value, rng, words):
    """Another flag, index, number or word, mostly a near one."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + rng.choice((-2, -1, 1, 2))
    if not isinstance(value, str) or not re.fullmatch(r"-?\d+(/[1-9]\d*)?", value):
        return rng.choice(words or [""])
    old = Fraction(value)
    near = (old + 1, old - 1) if old.denominator == 1 else (old * Fraction(9, 10), old * Fraction(11, 10))
    far = (old + 2, old - 2, old * 2, old / 2, old + Fraction(1, 2), -old, 0, 1, rng.randint(0, 20))
    return str(rng.choice(near if rng.random() < 0.6 else far))


def mutate(document, rng, words=()):
    """Change one place, chosen evenly among the kinds of field, and return that kind.

    A value is nudged, deleted, or replaced by another of its kind; an entry of a list may be repeated or
    moved; a word, be it a value or a key, may become one of `words`.
    """
    by_field = {}
    for field, container, key in slots(document):
        if not field.startswith((".format", ".version")) and not field.endswith((".kind", ".name")):
            by_field.setdefault(field, []).append((container, key))
    field = rng.choice(sorted(by_field))
    container, key = rng.choice(by_field[field])
    value, move = container[key], rng.random()
    if move < 0.7 and not isinstance(value, dict | list):
        container[key] = nudge(value, rng, words)
    elif move < 0.2 or move > 0.92:
        del container[key]
    elif move < 0.45 and isinstance(container, list):
        container.insert(rng.randrange(len(container)), container.pop(key))
    elif move < 0.35 and words:
        container[rng.choice(words)] = container.pop(key)
    elif move < 0.55 and isinstance(value, list) and len(value) >= 2:
        start = 2 * rng.randrange(len(value) // 2)  # one entry of a vector
        del value[start : start + 2]
    else:
        source, at = rng.choice(by_field[field])
        copy = json.loads(json.dumps(source[at]))
        if isinstance(container, list) and rng.random() < 0.5:
            container.insert(key, copy)
        else:
            container[key] = copy
    return field


def campaign(original, oracle, mutants, seed, *, words=(), moves=()):
    """Counts of mutants, all and accepted, by the first change. Raises at an accepted one that is false.

    `moves` are the campaign's own changes, each a function of (document, rng); they make half the mutants.
    """
    rng, tried, passed = random.Random(seed), Counter(), Counter()
    while tried.total() < mutants:
        text = json.dumps(original(rng))
        assert check_bytes(text.encode()).accepted, text
        oracle(json.loads(text))
        for _ in range(min(MUTANTS_OF_EACH, mutants - tried.total())):
            document, changes = json.loads(text), []
            if moves and rng.random() < 0.5:
                move = rng.choice(moves)
                move(document, rng)
                changes.append(move.__name__)
            for _ in range(rng.choice((0, 0, 1) if changes else (1, 1, 1, 2, 3))):
                if document.get("subject") or document.get("claims"):
                    changes.append(mutate(document, rng, words))
            mutant = json.dumps(document)
            if mutant == text:
                continue
            tried[changes[0]] += 1
            if check_bytes(mutant.encode()).accepted:
                passed[changes[0]] += 1
                try:
                    oracle(document)
                except Exception as error:
                    raise AssertionError(f"accepted, but {error!r}: {mutant}") from error
    return tried, passed


def main(original, oracle, *, mutants=20_000, words=(), moves=()):
    """Run a campaign with the command line's [MUTANTS] [SEED], and print its counts."""
    count, seed = map(int, [*sys.argv[1:], *(mutants, 0)[len(sys.argv) - 1 :]])
    tried, passed = campaign(original, oracle, count, seed, words=words, moves=moves)
    for change in sorted(tried):
        print(f"{change:50} {tried[change]:7} mutants {passed[change]:6} accepted")
    print(f"{tried.total()} mutants of {len(tried)} kinds; {passed.total()} accepted; none false")
