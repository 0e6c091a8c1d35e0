"""`audit --target` proves equality: in full, by orbits, or not at all, and it says which."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from kcproof import audit_covers, audit_formulation, gallery, project
from kcproof.claims.audit import against_polyhedra, inclusions
from kcproof.claims.comparison.search import InclusionSearch
from kcproof.claims.shared.runner import Runner
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.model.errors import LimitError
from kcproof.model.instances import Knapsack
from kcproof.model.linear import Constraint, LinearProgram, Variable
from tests.campaigns.mutate_hulls import by_orbits
from tests.checker.samples import built
from tests.claims.audit.helpers import basic, lp, lp_text
from tests.engines.hulls import brute
from tests.support import fits_schema

PERMUTAHEDRON = gallery("permutahedron", 4)


def test_equality_leaves_nothing_unverified(cli):
    cli("gallery", "parity", 4, "-o", "g")
    for target in ("g/target.ine", "g/target.ext"):
        ran = cli("audit", "g/ef.lp", "--target", target, "-o", "c.json")
        checked = cli("check", "c.json", "--against", target, "--against", "g/ef.lp")
        assert ran.status == checked.status == 0 and "equals the target" in ran.out
        assert "Not verified" not in ran.out + checked.out
    assert cli("audit", "g/ef.lp", "--outer", "g/target.ine", "--json").json["complete"] is False


def test_random_polyhedra_equal_their_projections_and_no_list_short_of_one_entry():
    rng = random.Random(0)
    for _ in range(14):
        program = brute.random_program(rng, 4, 2)
        found = project(program, keep="1-3")
        generators, rows = found.generators, found.inequalities
        for target in (generators, rows):
            assert audit_formulation(program, keep="1-3", target=target).complete
        shorter = [replace(rows, constraints=rows.constraints[:-1])] if rows.constraints else []
        shorter += [replace(generators, points=generators.points[1:])] if found.vertices > 1 else []
        shorter += [replace(generators, rays=generators.rays[1:])] if found.rays else []
        shorter += [replace(generators, lines=generators.lines[1:])] if found.lines else []
        for target in shorter:
            result = audit_formulation(program, keep="1-3", target=target)
            assert (result.verdict, result.complete, bool(result)) == ("refuted", False, False)


@pytest.mark.parametrize(("name", "n", "orbits"), [("spanning-trees", 6, 6), ("permutahedron", 6, 1)])
def test_by_orbits(name, n, orbits):
    exhibit = gallery(name, n)
    result = by_orbits(lambda: audit_formulation(exhibit.formulation, target=exhibit.inequalities))
    claim = built(result)["claims"][0]
    assert result.complete and len(claim["cones"]) == orbits and fits_schema(built(result))


def test_orbits_of_an_unbounded_polyhedron_and_of_one_with_a_line():
    cover = lp("a: x + y >= 1; b: y + z >= 1; c: x + z >= 1")
    claim = built(by_orbits(lambda: audit_formulation(cover, target=cover)))["claims"][0]
    assert (len(claim["inner"]["points"]), len(claim["inner"]["rays"])) == (2, 1)
    strip = lp("a: x + y >= 0; b: x + y <= 1", "x free; y free")
    assert "recipe" in built(by_orbits(lambda: audit_formulation(strip, target=strip)))["claims"][0]


def test_cones_on_two_processes_give_the_same_certificate():
    exhibit = gallery("spanning-trees", 5)
    alone, shared = (
        by_orbits(lambda: audit_formulation(exhibit.formulation, target=exhibit.inequalities, jobs=jobs))  # noqa: B023
        for jobs in (1, 2)
    )
    assert alone.certificate.data == shared.certificate.data


def test_a_symmetric_formulation_that_is_too_small_is_refuted_by_an_orbit(monkeypatch):
    monkeypatch.setattr("kcproof.claims.audit.targets.SAMPLES", 0)
    program = PERMUTAHEDRON.formulation
    capped = replace(program, variables=tuple(replace(v, upper="7/2") for v in program.variables))
    result = by_orbits(lambda: audit_formulation(capped, target=PERMUTAHEDRON.inequalities))
    assert result.verdict == "refuted" and sorted(result.witness.point) == [1, 2, 3, 4]


def test_a_list_of_points_is_also_compared_through_the_formulation(monkeypatch):
    def too_hard(generators, effort):
        raise LimitError("no")

    monkeypatch.setattr("kcproof.claims.audit.targets.from_generators", too_hard)
    monkeypatch.setattr(InclusionSearch, "fit", lambda search, level: None)
    points = PERMUTAHEDRON.vertices
    inside = replace(points, points=(("5/2",) * 4, *points.points[::-1]))
    assert audit_formulation(PERMUTAHEDRON.formulation, target=inside).complete
    for samples in (0, 60):
        monkeypatch.setattr("kcproof.claims.audit.targets.SAMPLES", samples)
        for listed in (points.points[1:], points.points[:2]):
            result = audit_formulation(PERMUTAHEDRON.formulation, target=replace(points, points=listed))
            assert result.verdict == "refuted" and result.witness.point not in listed


def test_a_target_too_large_to_list_is_refuted_or_refused(monkeypatch):
    monkeypatch.setattr(inclusions, "ConversionLimits", lambda *limits: ConversionLimits(*limits, most=200))
    box = LinearProgram(tuple(Variable(f"x{j}", 0, j) for j in range(1, 31)), ())
    cut = replace(box, constraints=(Constraint("cut", {0: 2, 1: 1}, None, 3),))
    assert audit_formulation(cut, target=box).verdict == "refuted"
    assert audit_formulation(box, target=box).complete
    monkeypatch.setattr(InclusionSearch, "fit", lambda search, level: None)
    monkeypatch.setattr(InclusionSearch, "sample", lambda search, level: None)
    with pytest.raises(LimitError, match=r"no symmetry was found; nor .* The projection does lie in it"):
        audit_formulation(box, target=box)


def test_a_check_out_of_reach_leaves_a_version_1_certificate(monkeypatch):
    monkeypatch.setattr(against_polyhedra, "MAX_CHECK", 10)
    square = lp("a: x <= 1; b: y <= 1")
    assert built(audit_formulation(square, target=square))["claims"][0]["kind"] == "target"
    monkeypatch.setattr(InclusionSearch, "fit", lambda search, level: None)
    result = audit_formulation(PERMUTAHEDRON.formulation, target=PERMUTAHEDRON.inequalities)
    assert (result.verdict, result.complete, built(result)["version"]) == ("proved", False, 1)
    assert "Not verified: that P is all of Q" in result.certificate.check.findings[0].statement
    assert result.notes[-1].startswith("Equality is not proved")


def test_at_the_time_limit_the_first_inclusion_is_kept(monkeypatch, tmp_path):
    def run_out(runner, *arguments, **options):
        object.__setattr__(runner.deadline, "moment", 0)
        runner.deadline.check("lifting points")

    monkeypatch.setattr(Runner, "lifts", run_out)
    result = audit_formulation(
        PERMUTAHEDRON.formulation, target=PERMUTAHEDRON.inequalities, time_limit=1000, resume=tmp_path / "r"
    )
    assert (result.verdict, bool(result), result.complete) == ("undecided", False, False)
    assert "time limit of 1000 s" in result.undecided and (tmp_path / "r").exists()
    assert set(built(result)["claims"][0]) == {"kind", "kept", "outer", "multipliers"}
    instance = Knapsack([9, 10], demand=10)
    result = audit_covers(basic(instance), instance, time_limit=1000)
    assert result.certificate is None and "time limit" in result.undecided and "formulate" in result.notes[-1]


def test_a_witness_lists_its_nonzeros_and_says_whether_it_is_integral(cli):
    Path("m.lp").write_text(lp_text("a: 2 x + 2 y + z <= 3", "general; x y z"))
    Path("fractional.lp").write_text(lp_text("cut: x + 0 y + 0 z <= 1"))
    Path("integral.lp").write_text(lp_text("cut: 0 x + 0 y + z <= 2"))
    ran = cli("audit", "m.lp", "--outer", "fractional.lp")
    assert "point (fractional): x = 3/2 (all others 0)" in ran.out and "kcproof prove valid" in ran.out
    ran = cli("audit", "m.lp", "--outer", "integral.lp")
    assert "point (integral): z = 3 (all others 0)" in ran.out and "prove valid" not in ran.out
    witness = cli("audit", "m.lp", "--outer", "fractional.lp", "--json").json["witness"]
    assert (witness["point"], witness["integral"]) == (["3/2", "0", "0"], False)
    assert repr(audit_formulation("m.lp", outer="integral.lp")) == "<AuditResult refuted>"
