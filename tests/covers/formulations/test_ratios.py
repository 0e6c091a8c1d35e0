"""The table in the manual is the one that its command prints."""

from tests.covers.formulations.ratios import family_rows
from tests.support import ROOT


def test_the_rows_of_the_gap_families():
    assert "\n".join(family_rows()) in (ROOT / "docs" / "guides" / "formulations.md").read_text("utf-8")
