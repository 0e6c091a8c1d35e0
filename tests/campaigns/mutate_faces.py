"""No changed certificate of `valid`, `facet` or `ideal` that the checker accepts is false by brute force.

python -m tests.campaigns.mutate_faces [MUTANTS] [SEED]
"""

import json
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from kcproof import Constraint, prove_facet, prove_ideal, prove_valid, rational
from kcproof.model.encoding import decode_vector
from tests.campaigns import faces, mutation
from tests.decoding import subject_program
from tests.support import check

WORDS = (
    *("valid", "vacuous", "violated", "ideal", "empty", "fractional", "network", "generators"),
    *("lower", "upper", "rows", "variables", "bound", "split", "plane"),
)


def original(rng):
    while True:
        if rng.random() < 0.5:
            result = prove_ideal(faces.random_marked_program(rng))
        else:
            program, kept, cuts = faces.random_question(rng)
            prove = rng.choice((prove_valid, prove_facet, prove_facet))
            mark = [1] if rng.random() < 0.1 else None
            given = program, faces.as_cut(program, cuts)
            result = prove(*given, keep=[j + 1 for j in kept], mark=mark, time_limit=2)
        if not result.undecided:
            return json.loads(result.certificate.data)


def oracle(document):
    """The checker's verdict and its figures are those of brute force."""
    subject = subject_program(document["subject"])
    for claim, finding in zip(document["claims"], check(document).findings, strict=True):
        marked = claim.get("marked", ())
        variables = [replace(v, integer=v.integer or j in marked) for j, v in enumerate(subject.variables)]
        program = replace(subject, variables=variables)
        if claim["kind"] == "ideal":
            assert faces.ideal_by_force(program) == claim["status"]
            assert finding.verdict == ("refuted" if claim["status"] == "fractional" else "proved")
        else:
            with suppress(faces.TooLarge):
                _judge_cuts(program, claim, finding)


def _judge_cuts(program, claim, finding):
    cuts = [
        Constraint(
            "", decode_vector(c["row"]), *(rational(c[s]) if s in c else None for s in ("lower", "upper"))
        )
        for c in claim["cuts"]
    ]
    truth = faces.faces_by_force(program, cuts, claim.get("kept", ()))
    assert (truth is None) == (claim["status"] == "violated")
    holds = truth is not None if claim["kind"] == "valid" else faces.are_facets(truth)
    assert finding.verdict == ("proved" if holds else "refuted")
    if claim["status"] == "vacuous":
        assert truth[0] == -1
    elif claim["status"] == "valid" and "point" in claim:
        assert truth[0] >= 0
    if "hull" in claim:
        assert truth == (
            len(claim["hull"]["points"]) - 1,
            [len(f.get("points", ())) - 1 for f in claim["faces"]],
        )
        assert f"has dimension {truth[0]}," in finding.statement


def flip_mark(document, rng):
    variable = rng.choice(document["subject"]["variables"])
    variable["integer"] = not variable.get("integer", False)


def move_side(document, rng):
    """Of a bound, a constraint or a cut; an equation stays one."""
    subject = document["subject"]
    row = rng.choice(subject["variables"] + subject["constraints"] + document["claims"][0].get("cuts", []))
    step, side = rng.choice((1, -1, Fraction(1, 2), Fraction(-1, 2))), rng.choice(("lower", "upper"))
    for name in ("lower", "upper") if row.get("lower") == row.get("upper") else (side,):
        row[name] = str(Fraction(row.get(name, 0)) + step)


def add_row(document, rng):
    subject = document["subject"]
    row = [entry for j in range(len(subject["variables"])) for entry in (j, rng.choice(("1", "-1", "2")))]
    subject["constraints"].append({"name": "new", "row": row, "upper": str(rng.randint(0, 3))})


def shift_dimension(document, rng):
    """Trade a point for an equation that is proved by a bare leaf, or the other way."""
    claim = document["claims"][0]
    part = rng.choice([claim.get("hull", {}), *claim.get("faces", ())])
    if "points" in part and rng.random() < 0.5:
        part["points"].pop()
        leaf = [{"bound": []}]
        part["equations"].append({"row": [rng.choice(claim["kept"]), "1"], "lower": leaf, "upper": leaf})
    elif part.get("equations"):
        part["equations"].pop()
        part["points"].append(rng.choice(claim["hull"]["points"]))


MOVES = (flip_mark, move_side, add_row, shift_dimension)

if __name__ == "__main__":
    mutation.main(original, oracle, words=WORDS, moves=MOVES)
