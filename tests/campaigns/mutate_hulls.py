"""Mutants of `complete`, `hull` and `sharp` certificates. None that is accepted may be false by brute force.

Run as `python -m tests.campaigns.mutate_hulls [MUTANTS] [SEED]`.
"""

import json
import re
from dataclasses import replace
from unittest.mock import patch

from kcproof import audit_formulation, project, prove_sharp
from kcproof.claims.audit.converse import ConverseSearch
from kcproof.engines.hulls import listing
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.model.encoding import decode_point
from tests.campaigns import mutation
from tests.decoding import subject_program
from tests.engines.hulls import brute
from tests.support import check

WORDS = ("rows", "generators", "sharp", "separated", "empty", "balanced", "multipliers", "trees", "marked")


def by_orbits(call):
    """The result of a call that is made to use symmetry, however short the list."""
    with (
        patch.object(ConversionLimits, "brief", lambda effort: replace(effort, work=-1)),
        patch.object(listing, "ENOUGH", 2),
        patch.object(ConverseSearch, "advance", lambda *arguments: None),
        patch("kcproof.claims.hulls.sharp.by_structure", return_value=None),
    ):
        return call()


def original(rng):
    kind, n = rng.randrange(7), rng.randint(2, 4)
    program = brute.random_program(rng, n, rng.randint(1, 3), marks=0.6)
    keep = [f"x{j + 1}" for j in sorted(rng.sample(range(n), rng.randint(1, min(n, 3))))]
    marked = any(variable.integer for variable in program.variables)
    if kind == 0:
        result = project(program, keep=keep)
    elif kind == 1 and marked:
        result = project(program, keep=keep, integer=True)
    elif kind == 2 and marked:
        result = prove_sharp(program, keep=keep)
    elif kind == 3:
        program = brute.symmetric_program(rng, 3, marks=True)
        result = by_orbits(lambda: prove_sharp(program, keep="x*"))
    elif kind == 4:
        program = brute.symmetric_program(rng, 3)
        result = by_orbits(lambda: audit_formulation(program, target=program))
    else:
        found = project(program, keep=keep)
        result = audit_formulation(
            program, keep=keep, target=rng.choice([found.generators, found.inequalities])
        )
    return json.loads(result.certificate.data)


def listed(claim):
    """The vectors of P; with permutations, of their orbits."""
    kept, inner = claim["kept"], claim["inner"]
    vectors = [brute.whole([1, *decode_point(flat, len(kept))]) for flat in inner["points"]]
    vectors += [brute.whole([0, *decode_point(flat, len(kept))]) for flat in inner["rays"]]
    for vector in vectors:
        for permutation in claim.get("permutations", ()):
            image = (vector[0], *(vector[1 + kept.index(permutation[j])] for j in kept))
            if image not in vectors:
                vectors.append(image)
    return vectors


def oracle(document):
    subject = subject_program(document["subject"])
    for claim, finding in zip(document["claims"], check(document).findings):
        variables = [
            replace(v, integer=v.integer or j in claim.get("marked", ()))
            for j, v in enumerate(subject.variables)
        ]
        program, kept = replace(subject, variables=tuple(variables)), claim["kept"]
        relaxed = brute.shadow(program, kept)
        if claim["kind"] == "sharp":
            same = brute.shape(relaxed) == brute.shape(brute.integer_shadow(program, kept))
            assert same == (finding.verdict == "proved")
            if not same:
                continue
        true = brute.integer_shadow(program, kept) if claim.get("integer") else relaxed
        assert brute.shape(true) == brute.shape(listed(claim))
        assert brute.shape(true) == brute.shape(brute.shadow(subject_program(claim["outer"])))
        if claim["kind"] == "hull" and brute.shape(true):
            dimension, vertices, rays, lines, facets = brute.counts(true)
            stated = [int(word) for word in re.findall(r"\d+", finding.headline.partition(" has ")[2])]
            assert stated == [
                dimension,
                *([lines] if lines else []),
                vertices,
                *([rays] if rays else []),
                facets,
            ]


def _without(order, k):
    return [position - (position > k) for position in order if position != k]


def drop_generator(document, rng):
    """One point, ray or orbit goes, with its lift and its cone, and all positions are mended."""
    claim = document["claims"][0]
    if not claim.get("lifts"):
        return
    k, points = rng.randrange(len(claim["lifts"])), claim["inner"]["points"]
    if k < len(points) and "cones" in claim:
        del claim["cones"][k]
    del (points if k < len(points) else claim["inner"]["rays"])[k if k < len(points) else k - len(points)]
    del claim["lifts"][k]
    if claim.get("recipe", {}).get("convert") == "generators":
        claim["recipe"]["order"] = _without(claim["recipe"]["order"], k)
    for cone in claim.get("cones", ()):
        cone["towards"] = [[j - (j > k), *word] for j, *word in cone["towards"] if j != k]
        if cone["recipe"]["convert"] == "generators":
            cone["recipe"]["order"] = list(range(len(cone["towards"])))


def _sides(entry):
    return ("lower" in entry) + ("upper" in entry)


def drop_row(document, rng):
    """One constraint of Q goes, with its multipliers or trees, and the order is mended."""
    claim = document["claims"][0]
    rows, proofs = claim.get("outer", {}).get("constraints"), claim.get("multipliers", claim.get("trees"))
    if not rows or proofs is None:
        return
    i = rng.randrange(len(rows))
    start = sum(map(_sides, rows[:i]))
    for _ in range(_sides(rows.pop(i))):
        del proofs[start]
        if claim.get("recipe", {}).get("convert") == "rows":
            claim["recipe"]["order"] = _without(claim["recipe"]["order"], 1 + start)


def turn_round(document, rng):
    """The other list is converted, in a random order; and perhaps an entry goes."""
    claim = document["claims"][0]
    if "convert" in claim.get("recipe", {}):
        outer = claim["outer"]
        rows = 1 + sum(map(_sides, outer["constraints"] + outer["variables"]))
        convert, count = (
            ("generators", len(claim["lifts"])) if claim["recipe"]["convert"] == "rows" else ("rows", rows)
        )
        claim["recipe"] = {"convert": convert, "order": rng.sample(range(count), count)}
        if rng.random() < 0.7:
            rng.choice((drop_generator, drop_row))(document, rng)


def drop_model_row(document, rng):
    """A constraint of the model loses its sides, which may break a symmetry."""
    if rows := document["subject"]["constraints"]:
        row = rng.choice(rows)
        row.pop("lower", None)
        row.pop("upper", None)


def swap_in_permutation(document, rng):
    for permutation in document["claims"][0].get("permutations", ())[:1]:
        i, j = rng.sample(range(len(permutation)), 2)
        permutation[i], permutation[j] = permutation[j], permutation[i]


MOVES = (drop_generator, drop_row, turn_round, drop_model_row, swap_in_permutation)

if __name__ == "__main__":
    mutation.main(original, oracle, words=WORDS, moves=MOVES)
