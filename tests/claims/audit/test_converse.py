"""`audit --target` proves equality by a map or an elimination, where the other description is too long."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from kcproof import audit_formulation, build_report, check_certificate, export_coq, project
from kcproof.claims.audit import against_polyhedra, targets
from kcproof.engines.hulls.race import ConversionLimits
from tests.checker.samples import built
from tests.claims.audit.helpers import hull, lp, lp_text
from tests.engines.hulls import brute
from tests.support import DELETE, changed, check, fits_schema, rejection


@pytest.fixture
def no_quick_list(monkeypatch):
    monkeypatch.setattr(ConversionLimits, "brief", lambda effort: replace(effort, work=-1))


def test_a_box_with_a_billion_vertices_is_proved_and_tied(cli, no_quick_list):
    def box(last):
        return lp_text(";".join(f"b{j}: x{j} <= {2 * j + last * (j == 30)}" for j in range(1, 31)))

    Path("ef.lp").write_text(
        lp_text(";".join(f"x{j} - u{j} - v{j} = 0; u{j} <= {j}; v{j} <= {j}" for j in range(1, 31)))
    )
    Path("box.lp").write_text(box(0))
    Path("wider.lp").write_text(box(1))
    answer = cli("audit", "ef.lp", "--target", "box.lp", "-o", "c.json", "--json").json
    assert (answer["verdict"], answer["complete"]) == ("proved", True)
    checked = cli("check", "c.json", "--against", "ef.lp", "--against", "box.lp")
    assert checked.status == 0 and "WHOLLY TIED" in checked.out and "equals Q" in checked.out
    assert cli("check", "c.json", "--against", "ef.lp", "--against", "wider.lp").status != 0
    assert "Q ⊆ projection" in build_report("c.json").html()
    witness = cli("audit", "ef.lp", "--target", "wider.lp", "--json").json["witness"]
    assert (witness["kind"], witness["point"][-1]) == ("cut-off", "61")


def test_a_cross_polytope_with_a_million_facets_is_proved(no_quick_list, tmp_path):
    n = 20
    rows = [f"x{j} - p{j} + q{j} = 0" for j in range(1, n + 1)]
    rows.append(" + ".join(f"p{j} + q{j}" for j in range(1, n + 1)) + " = 1")
    formulation = lp(";".join(rows), ";".join(f"x{j} free" for j in range(1, n + 1)))
    corners = [[sign * (i == j) for i in range(n)] for j in range(n) for sign in (1, -1)]
    result = audit_formulation(formulation, target=hull(corners))
    assert result.complete and "by a map that was found" in result.notes[-1] and fits_schema(built(result))
    assert check_certificate(result, against=[formulation, hull(corners)]).untied == ()
    assert "converse" in export_coq(result, tmp_path).left_out[0]
    assert audit_formulation(formulation, target=hull(corners[1:])).witness.point == tuple(corners[0])


def test_random_polyhedra_equal_their_projections_and_no_shorter_list(no_quick_list, monkeypatch):
    monkeypatch.setattr(targets, "SAMPLES", 0)
    rng = random.Random(1)
    for _ in range(8):
        program = brute.random_program(rng, 4, 2)
        found = project(program, keep="1-3")
        generators, rows = found.generators, found.inequalities
        for target in (generators, rows):
            document = built(audit_formulation(program, keep="1-3", target=target))
            assert document["claims"][0]["kind"] == "target" and fits_schema(document)
        shorter = [replace(rows, constraints=rows.constraints[:-1])] if rows.constraints else []
        shorter += [replace(generators, points=generators.points[1:])] if found.vertices > 1 else []
        shorter += [replace(generators, rays=generators.rays[1:])] if found.rays else []
        for target in shorter:
            assert audit_formulation(program, keep="1-3", target=target).verdict == "refuted"


def test_the_checker_needs_both_inclusions(no_quick_list):
    segment = lp("a: x - u = 0; b: u <= 2")
    by_rows = built(audit_formulation(segment, keep="x", target=lp("c: x <= 2")))
    by_points = built(audit_formulation(segment, keep="x", target=hull([[0], [2]])))
    both = by_rows["claims"][0] | by_points["claims"][0]
    assert "exactly one of inner and outer" in str(rejection(changed(by_rows, "claims.0", both)))
    neither = {name: by_rows["claims"][0][name] for name in ("kind", "kept", "converse")}
    assert "exactly one of inner and outer" in str(rejection(changed(by_rows, "claims.0", neither)))
    split = [{"split": [0, "1"], "at": "0"}, *by_rows["claims"][0]["converse"] * 2]
    assert "all real points" in str(rejection(changed(by_rows, "claims.0.converse", split)))
    for document, path, value, place in [
        (by_rows, "claims.0.outer.constraints.0.upper", "3", "converse"),
        (by_rows, "claims.0.outer.constraints.0.upper", "1", "multipliers"),
        (by_points, "subject.constraints.1.upper", "3", "converse"),
        (by_points, "subject.constraints.1.upper", "1", "lifts"),
        (by_rows, "claims.0.converse", DELETE, "converse"),
        (by_rows, "claims.0.note", 1, "unknown field 'note'"),
        (by_rows, "version", 2, "version"),
    ]:
        assert place in str(rejection(changed(document, path, value)))


def test_an_empty_target_is_called_empty(monkeypatch):
    monkeypatch.setattr(against_polyhedra, "MAX_CHECK", 10)
    nothing = lp("a: x + y <= -1")
    result = audit_formulation(nothing, target=nothing)
    assert result.complete and "Both are EMPTY" in result.certificate.check.findings[0].statement


def test_either_inclusion_may_show_that_both_are_empty(monkeypatch):
    monkeypatch.setattr(against_polyhedra, "MAX_CHECK", 10)
    nothing = lp("a: x + y <= -1")
    both = built(audit_formulation(nothing, target=nothing))
    by_multipliers = changed(both, "claims.0.multipliers", [[0, "-1"], [], []])
    by_map = [{"leaf": {"map": [], "blocks": [], "sides": [[2, "upper", [{"bound": [0, "-1"]}]]]}}]
    for document in (
        changed(by_multipliers, "claims.0.empty", DELETE),
        changed(both, "claims.0.converse", by_map),
    ):
        assert "Both are EMPTY" in check(document).findings[0].statement
