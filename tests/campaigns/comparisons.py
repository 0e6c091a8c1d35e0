"""Comparisons of random pairs agree with Fourier–Motzkin elimination, and relaxations also with cddlib.

python -m tests.campaigns.comparisons [PAIRS] [SEED]
"""

import json
import random
import shutil
import sys
from collections import Counter
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from unittest import mock

from flint import fmpq

from kcproof import compare_formulations, prove_inside
from kcproof.claims.comparison.leaves import ConeCache
from kcproof.claims.comparison.maps import MapSearch
from kcproof.engines.branching.cases import assuming
from kcproof.model.linear import Constraint
from kcproof.model.numbers import ONE
from tests.claims.comparison import oracles

WITHHELD = ((), (), ("maps",), ("maps", "cones"))


@contextmanager
def without(*methods):
    """Takes methods away from the search, so that the others get their turn on small models too."""
    patches = {"maps": (MapSearch, "guesses", lambda *_: ()), "cones": (ConeCache, "of", lambda *_: None)}
    with ExitStack() as stack:
        for method in methods:
            stack.enter_context(mock.patch.object(*patches[method]))
        yield


def campaign(pairs, seed, integer, oracle=oracles.inclusions):
    """How often each relation and each method came up. Raises at the first disagreement."""
    seen = Counter()
    for case in range(pairs):
        rng = random.Random(f"{seed} {case}")
        a, b, options = oracles.random_pair(rng, integer, lists=oracle is oracles.inclusions)
        with without(*rng.choice(WITHHELD)):
            result = compare_formulations(a, b, **options)
        assert result.verdict == "proved", (seed, case, result.undecided)
        document = json.loads(result.certificate.data)
        expected = oracle(document["subject"], document["claims"][0])
        assert (result.forward.holds, result.backward.holds) == expected, (seed, case)
        seen[result.relation] += 1
        for mark in ("cone", "around", "plane", "split", "excluded", "defined"):
            seen[mark] += f'"{mark}"'.encode() in result.certificate.data
    return seen


def unbounded_campaign(pairs, seed, time_limit=None):
    """How often each verdict came up. A counterexample among A's small integers must be found among all."""
    seen = Counter()
    for case in range(pairs):
        a, b, options = oracles.unbounded_pair(random.Random(f"{seed} {case}"))
        verdict = prove_inside(a, b, time_limit=time_limit, **options).verdict
        if verdict == "proved":
            integers = (j for j, v in enumerate(a.variables) if v.integer)
            small, _ = assuming(a.variables, (Constraint("", {j: ONE}, fmpq(-2), fmpq(2)) for j in integers))
            assert prove_inside(replace(a, variables=small), b, **options), (seed, case)
        seen[verdict] += 1
    return seen


if __name__ == "__main__":
    count, start = map(int, [*sys.argv[1:], *(1000, 0)[len(sys.argv) - 1 :]])
    print("relaxations, by elimination:", dict(campaign(count, start, False)), flush=True)
    print("integer points, by elimination:", dict(campaign(count, start, True)), flush=True)
    print("unbounded integers, 2 s each:", dict(unbounded_campaign(count, start, 2)), flush=True)
    if shutil.which("cddexec_gmp"):
        print("relaxations, by cddlib:", dict(campaign(count, start + 1, False, oracles.cdd_inclusions)))
