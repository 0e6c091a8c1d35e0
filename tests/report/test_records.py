"""A report follows from the declarations and from the checker's records."""

import json
from dataclasses import replace
from importlib import import_module
from typing import get_type_hints

import pytest

import kcproof
from kcproof import checker
from kcproof.certificate.document import Json
from kcproof.certificate.opening import open_certificate
from kcproof.checker.subjects.family import MODELS
from kcproof.claims.declarations import CLAIMS, KINDS
from kcproof.report.blocks import Section
from kcproof.report.build import section_of
from tests.claims.audit.helpers import lp
from tests.report.samples import Page
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
EXAMPLES = [path for path in sorted(ROOT.glob("certificates/*.cert.json")) if "thousand" not in path.name]
EXAMPLES += [FIXTURES / "v3" / f"{name}.cert.json" for name in ("target", "logic-hull", "mip-marked")]


def rows_of(certificate):
    return Page(kcproof.build_report(certificate).html()).rows


def test_every_kind_of_claim_that_the_checker_knows_is_declared_once():
    assert KINDS.keys() == {claim.module for kinds in checker.CLAIMS.values() for claim in kinds.values()}
    assert all(kind is KINDS[kind.module] for claim in CLAIMS.values() for kind in claim.writes)


def test_a_claim_with_no_section_is_still_stated(monkeypatch):
    result = kcproof.solve_lp(ROOT / "certificates/models/knapsack.lp")
    whole = kcproof.build_report(result).html()
    monkeypatch.setitem(KINDS, "lp", replace(KINDS["lp"], section=""))
    plain = kcproof.build_report(result).html()
    assert plain.count("<h2") == whole.count("<h2") - 1 and result.findings[0].headline in plain


@pytest.mark.parametrize(
    "kind", [kind for kind in KINDS.values() if kind.section], ids=lambda kind: kind.module
)
def test_a_section_takes_the_record_that_the_checker_returns(kind):
    record = get_type_hints(import_module(f"kcproof.checker.claims.{kind.module}").verify)["return"]
    assert get_type_hints(section_of(kind)) == {"record": record, "claim": Json, "return": Section}


def test_every_report_has_a_question():
    about_families = {claim.module for claim in checker.CLAIMS["family"].values()}
    assert {kind.module for kind in KINDS.values() if not kind.question} == about_families | {"algorithm"}
    asked = {command for command, claim in CLAIMS.items() if claim.proposition.endswith("?")}
    assert asked == {f"prove {proposition}" for proposition in MODELS}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_a_report_needs_no_figure_of_the_json_that_a_record_holds(path):
    """Both forms are written, and they stay the same if those fields are gone once the checker has run."""
    opened = open_certificate(path)
    whole = kcproof.build_report(opened)
    subject = opened.document["subject"]
    for part in filter(None, (subject, subject.get("A"), subject.get("B"))):
        for field in part.keys() - {"kind", "name", "names", "A", "B"}:
            del part[field]
    held = "status value bound cost ratio rank eps alpha level depth bits size table forms"
    held += " kept marked integer outer defined deciding amount cut least demand sizes"
    for claim in opened.document["claims"]:
        for field in held.split():
            claim.pop(field, None)
    bare = kcproof.build_report(opened)
    assert (bare.html(), bare.latex()) == (whole.html(), whole.latex())


def test_a_fraction_in_a_proof_for_all_data_is_set_in_latex():
    assert "1/2" in kcproof.build_report(FIXTURES / "v3" / "family-optimum.cert.json").latex()


def test_a_kept_objective_is_a_coordinate_of_a_comparison(tmp_path):
    for file, objective in (("a.lp", "x + y"), ("b.lp", "x + 2 y")):
        (tmp_path / file).write_text(f"min\n {objective}\nst\n a: x + y <= 3\nend\n")
    rows = rows_of(kcproof.prove_inside(tmp_path / "a.lp", tmp_path / "b.lp", objective=True))
    assert ["kept in A", "x, y, objective value"] in rows
    point = {
        row[0]: kcproof.rational(row[1]) for row in rows if row[:1] in (["x"], ["y"], ["objective value"])
    }
    assert point["objective value"] == point.get("x", 0) + point["y"]


def test_an_alternative_with_no_rows_is_not_shown_as_no_alternative():
    document = json.loads(kcproof.solve_mip(lp("a: x >= 1"), mark="x").certificate.data)
    document["claims"] = [claim for claim in document["claims"] if claim["kind"] == "mip"]
    document["subject"]["disjunctions"] = [{"name": "free", "rows": [], "alternatives": [[]]}]
    assert ["free", "(no condition)"] in rows_of(json.dumps(document).encode())


def test_a_disjunction_with_no_alternative_is_shown():
    document = json.loads(kcproof.solve_mip(lp("a: x <= -1"), mark="x").certificate.data)
    document["claims"] = [claim for claim in document["claims"] if claim["kind"] == "mip"]
    document["subject"]["disjunctions"] = [{"name": "never", "rows": [], "alternatives": []}]
    assert ["never", "(no alternative, so it never holds)"] in rows_of(json.dumps(document).encode())
