"""Reports of equalities, projections and sharpness, and the picture of a polyhedron."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from kcproof import build_report, gallery, project
from tests.checker import test_hulls as samples
from tests.claims.audit.helpers import lp
from tests.support import changed

SVG = "{http://www.w3.org/2000/svg}"


def report(document):
    return build_report(json.dumps(document).encode())


@pytest.mark.parametrize("document", samples.ALL)
def test_names_stay_text(document):
    made = report(changed(document, "subject.variables.1.name", r"<b>\input{x}"))
    assert "<b>\\input" not in made.html() and "&lt;b&gt;" in made.html()
    assert r"\input{x}" not in made.latex()


def test_what_each_section_says():
    assert "one vertex of each orbit" in report(samples.BY_ORBITS).html()
    assert "a tree of splits" in report(samples.INTEGER_HULL).latex()
    assert "−x2 − x3 ≥ −1" in report(samples.NOT_SHARP).html()
    for kind, more in (("complete", {}), ("hull", {"integer": False}), ("sharp", {"status": "sharp"})):
        empty = samples.document(samples.INFEASIBLE, kind, samples.NOTHING, empty=[0, "1"], **more)
        assert "EMPTY" in report(empty).html()


def drawing(result):
    """The numbers of dots, near edges, far edges and shaded faces, and the labels."""
    found = re.search(r"<svg.*?</svg>", build_report(result).html(), re.DOTALL)
    if found is None:
        return None
    root = ElementTree.fromstring(found[0])
    edges = [path for path in root.iter(SVG + "path") if path.get("stroke-width") != "1.5"]
    far = sum("stroke-dasharray" in path.attrib for path in edges)
    counts = len(root.findall(SVG + "circle")), len(edges) - far, far, len(root.findall(SVG + "polygon"))
    return counts, {text.text for text in root.iter(SVG + "text")}


def test_pictures():
    assert drawing(project(lp("a: x + y <= 1"))) == ((3, 3, 0, 1), {"(0, 0)", "(0, 1)", "(1, 0)", "x", "y"})
    assert drawing(project(lp("a: x + y >= 1")))[0] == (2, 3, 0, 1)
    assert drawing(project(lp("a: x <= 1; b: y <= 1; c: z <= 1")))[0] == (8, 9, 3, 3)
    (dots, near, far, _), _ = drawing(project(gallery("permutahedron", 4).formulation, keep="x*"))
    assert (dots, near + far) == (24, 36)
    huge = lp("a: x + y <= 1")
    huge = replace(huge, constraints=(replace(huge.constraints[0], upper=10**400),))
    assert drawing(project(huge))[0] == (3, 3, 0, 1)
    assert drawing(project(lp("a: x <= 1"))) is drawing(project(lp("a: w + x + y + z <= 1"))) is None
