"""What a notebook shows."""

import json
import re

from flint import fmpq

import kcproof
from kcproof import Knapsack, certify_instance, check_certificate
from kcproof.certificate.cards import result_card
from kcproof.report.build import build_report
from tests.report.samples import Page, sample
from tests.support import changed


def text(result):
    return Page(result._repr_html_()).text


def test_a_certificate_shows_its_statement_and_its_hash():
    certificate = certify_instance(Knapsack([3, 5, 7], 9)).certificate
    assert f"PROVED {certificate.check.findings[0].statement}" in text(certificate)
    assert certificate.check.sha256 in text(certificate) == text(certificate.check)


def test_a_check_result_never_passes_for_a_proof(tmp_path):
    document = changed(json.loads(sample("violated")), "subject.variables.0.name", "<b>$x$")
    (tmp_path / "c.json").write_text(json.dumps(document))
    refuted, rejected = text(check_certificate(tmp_path / "c.json")), text(check_certificate(b"{}"))
    assert refuted.startswith("REFUTED") and "onto '<b>$x$'" in refuted
    assert rejected.startswith("REJECTED top level") and "PROVED" not in refuted + rejected


def test_a_card_has_figures_notes_and_what_is_undecided():
    figures = {"bound": fmpq(1, 3), "cost": 0, "gap": None, "chosen": tuple(range(1, 101)), "cuts": ()}
    shown = Page(result_card(None, figures, ["<i>"]))
    assert shown.text.startswith("UNDECIDED") and "Note: <i>" in shown.text and "gap" not in shown.text
    assert [row[0][-18:] for row in shown.rows] == ["1/3", "0", "30, … (100 in all)", "none"]
    partly = Page(result_card(check_certificate(sample("tiny")), undecided="out of cuts")).text
    assert partly.startswith("UNDECIDED out of cuts") and "PROVED" in partly


def test_a_report_shows_its_pictures_and_styles_nothing_else():
    html = build_report(sample("tiny"))._repr_html_()
    assert Page(html).pictures == {"slacks", "product", "headers", "game"} and "<html" not in html
    selectors = re.findall(r"([^{}]+)\{", re.search("<style>(.*?)</style>", html, re.DOTALL)[1])
    assert all(
        part.strip().startswith((".kcproof", "@media")) for each in selectors for part in each.split(",")
    )


def test_every_result_shows_its_verdict_and_can_be_checked_again():
    instance = Knapsack([9, 10], 10, [0, 1])
    basic = kcproof.formulate(instance, kind="basic")
    results = [
        certify_instance(instance),
        kcproof.solve_instance(instance),
        kcproof.solve_lp(basic),
        kcproof.solve_program(basic),
        kcproof.audit_covers(basic, instance),
        kcproof.reduce_weights(instance),
        kcproof.verify_factors([[1]], [[2]], slack=[[3]]),
    ]
    for result in results:
        assert text(result).startswith(result.verdict.upper()) and result.certificate.check.sha256 in text(
            result
        )
        assert check_certificate(result) == result.certificate.check
    searched = kcproof.audit_covers(kcproof.formulate(instance), instance, trials=2)
    assert text(searched).startswith("UNDECIDED")
