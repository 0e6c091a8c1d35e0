"""Every way to convert gives the cone that brute force does, with a recipe that the checker follows."""

import json
import random
from itertools import permutations

import pytest

from kcproof.certificate.programs import program_subject
from kcproof.checker.reading import Node
from kcproof.checker.rules.generate import generators_of, require_spanned
from kcproof.checker.subjects import program as programs
from kcproof.claims.gallery.exhibits import gallery
from kcproof.engines.hulls import conversion
from kcproof.engines.hulls.double_description import from_generators, from_rows
from kcproof.engines.hulls.projection import project
from kcproof.engines.hulls.race import (
    ConversionLimits,
    ListTooLong,
    OutOfWork,
    Turn,
    census,
    finish,
    in_turns,
)
from kcproof.engines.hulls.symmetry import symmetries
from kcproof.engines.hulls.vectors import both_ways
from kcproof.model.deadline import Deadline
from kcproof.model.errors import LimitError, UndecidedError
from kcproof.model.linear import LinearProgram, Variable
from tests.claims.audit.helpers import lp
from tests.engines.hulls import brute

WAYS = [*(order.__name__ for order in conversion.ORDERS), "inside", "incidence"]


@pytest.mark.parametrize("way", WAYS)
def test_each_way_on_random_polyhedra(way):
    rng, balanced = random.Random(way), 0
    for case in range(25):
        n = rng.randint(1, 4)
        rows = brute.rows_of(brute.random_program(rng, n, rng.randint(0, 4), size=10**20 if case < 4 else 1))
        rows += [tuple(-a - b for a, b in zip(*rows[-2:]))] if case % 5 == 0 and len(rows) > 2 else []
        rows = list(map(brute.whole, rows))
        found, _ = finish(conversion.converting(rows, n + 1, 1000, way), ConversionLimits(), "rays")
        rays, lines = brute.cone(rows, n + 1)
        assert (found.way, len(found.rays), len(found.lines)) == (way, len(rays), len(lines))
        generators = [*found.rays, *both_ways(found.lines)]
        assert all(brute.times(row, vector) >= 0 for row in rows for vector in generators)
        recipe = conversion.recipe_for(found.direct, found.order, rows, generators)
        require_spanned(Node(json.loads(json.dumps(recipe, default=str))), rows, generators, n + 1)
        balanced += "balanced" in recipe
    assert bool(balanced) == (way == "inside")


def test_the_evidence_gives_the_checker_the_generators_in_the_engines_order():
    box = lp("a: 2 x <= 1; b: y <= 2; c: z >= 0")
    for found in (from_rows(box), project(box, range(3), ConversionLimits())):
        evidence, subject = json.loads(json.dumps([found.evidence, program_subject(found.rows)], default=str))
        derived = generators_of(Node(evidence), programs.read(Node(subject)))
        points = [[str(point.get(j, 0)) for j in range(3)] for point in derived.points]
        assert points == [list(map(str, point)) for point in found.generators.points]


def racer(answer, turns, work, size=0):
    for _ in range(turns):
        yield Turn(work, size)
    return answer


def test_the_least_work_wins_and_a_long_list_drops_out():
    racers = [racer("slow", 3, 100), racer("quick", 20, 10), racer("large", 1, 1, 11), racer(None, 0, 0)]
    assert finish(in_turns(racers, 10), ConversionLimits(), "rays")[0] == "quick"
    with pytest.raises(LimitError, match="limit of 10"):
        finish(in_turns([racer("large", 1, 1, 11)], 10), ConversionLimits(most=10), "rays")
    with pytest.raises(OutOfWork):
        finish(racer("slow", 3, 100), ConversionLimits(work=250), "rays")
    with pytest.raises(UndecidedError, match="while listing rays"):
        finish(racer("late", 3, 100), ConversionLimits(Deadline(0)), "rays")


def test_a_census_refuses_only_a_list_that_is_too_long():
    rng = random.Random(0)
    for _ in range(20):
        assert list(census(lambda: rng.randrange(500), 1, 1000, "vertices"))
        with pytest.raises(ListTooLong, match="more than 1,000 vertices"):
            list(census(lambda: rng.randrange(5000), 1, 1000, "vertices"))


def test_a_hopeless_conversion_is_given_up_long_before_its_limit():
    cube = LinearProgram(tuple(Variable(f"x{j}", 0, 1) for j in range(60)), ())
    shown = []
    with pytest.raises(ListTooLong):
        from_rows(
            cube, ConversionLimits(most=50_000, work=3_000_000, progress=lambda *share: shown.append(share))
        )
    assert shown and all(0 <= done <= total for done, total in shown)
    with pytest.raises(LimitError, match="at most 2,000 coordinates"):
        from_rows(LinearProgram((Variable("x"),) * 2001, ()))


def test_published_counts_both_ways():
    exhibit = gallery("permutahedron", 5)
    assert sorted(from_rows(exhibit.inequalities).generators.points) == sorted(exhibit.vertices.points)
    assert len(from_generators(exhibit.vertices).rows.constraints) == 1 + 30


@pytest.mark.parametrize(
    ("name", "n", "order"), [("permutahedron", 5, 120), ("spanning-trees", 5, 120), ("sorting-network", 4, 8)]
)
def test_the_symmetries_of_the_gallery(name, n, order):
    exhibit = gallery(name, n)
    group = symmetries(exhibit.formulation, range(exhibit.dimension), Deadline(), target=exhibit.inequalities)
    assert group.order == order


def test_marks_targets_and_kept_variables_break_symmetries():
    program = lp("a: 2 x + 2 y + 2 z <= 3; b: x + y + z <= 1.5")
    marked = LinearProgram((Variable("x", integer=True), *program.variables[1:]), program.constraints)
    assert symmetries(marked, range(3), Deadline()).order == 6
    assert symmetries(marked, range(3), Deadline(), marks=True).order == 2
    assert symmetries(program, [0, 2], Deadline()).order == 2
    assert symmetries(program, range(3), Deadline(), target=lp("a: x + 2 y + 3 z <= 9")).order == 1


def test_each_orbit_has_one_representative_and_the_words_lead_back():
    exhibit = gallery("spanning-trees", 5)
    group = symmetries(exhibit.inequalities, range(10), Deadline())
    sizes = {}
    for vector in brute.vectors_of(exhibit.vertices):
        representative, word = group.representative(vector)
        sizes[representative] = sizes.get(representative, 0) + 1
        moved = dict(enumerate(representative[1:]))
        for letter in word:
            moved = {group.permutations[letter][j]: value for j, value in moved.items()}
        assert moved == dict(enumerate(vector[1:]))
    assert sorted(sizes.values()) == [5, 60, 60]  # the stars, the paths and the forks
    assert all(len(group.orbit(vector, 1000)) == size for vector, size in sizes.items())
    cube = symmetries(LinearProgram((Variable("x", 0, 1),) * 4, ()), range(4), Deadline())
    assert len({cube.representative((1, *values))[0] for values in permutations((5, 7, 7, 10**30))}) == 1
