"""`audit`, `gallery` and `factors` as a user runs them."""

from pathlib import Path

import pytest

from tests.claims.audit.helpers import lp_text


@pytest.fixture
def files(cli):
    Path("k.json").write_text('{"sizes": [9, 10], "demand": 10}')
    Path("basic.lp").write_text(lp_text("d: 9 x1 + 10 x2 >= 10", "x1 <= 1; x2 <= 1"))
    Path("tight.lp").write_text(lp_text("d: x2 >= 1", "x1 <= 1; x2 <= 1"))
    assert cli("gallery", "sorting-network", 4, "-o", "g", "--json").json["vertices"] == str(
        Path("g/target.ext")
    )


def test_a_proof_and_its_factorization(cli, files):
    ran = cli(
        "audit", "g/ef.lp", "--target", "g/target.ine", "-o", "c.json.gz", "--factorization", "f", "--json"
    )
    assert (ran.status, ran.json["verdict"], ran.json["witness"], ran.json["rank"]) == (
        0,
        "proved",
        None,
        "10",
    )
    assert cli("check", "c.json.gz").status == 0 and not Path("c.json.gz.resume").exists()
    given = ["f/F.csv", "f/V.csv", "--inner", "f/P.ext", "--outer", "f/Q.ine"]
    ran = cli("factors", *given, "--ef", "y.mps", "--minimize", "4,3,-2,1", "-o", "d.json", "--json")
    assert (ran.status, ran.json["minimum"]["point"]) == (0, ["1", "2", "4", "3"])
    assert cli("check", "d.json").status == cli("audit", "y.mps", "--target", "g/target.ext").status == 0


def test_a_refutation(cli, files):
    ran = cli("audit", "basic.lp", "--knapsack", "k.json", "-o", "c.json", "--json")
    assert (ran.status, ran.json["alpha"], ran.json["gap"], ran.json["deciding"]) == (1, "1/10", "20", "10")
    assert ran.json["witness"]["point"] == ["1", "1/10"] and ran.json["witness"]["amount"] == "7/10"
    checked = cli("check", "c.json", "--json")
    assert (checked.status, checked.json["accepted"]) == (1, True)
    assert "x2 >= 4/5" in cli("audit", "basic.lp", "--facility", "k.json").out
    lost = cli("audit", "tight.lp", "--target", "basic.lp")
    assert lost.status == 1 and "the formulation implies x2 >= 1" in lost.out


def test_an_undecided_search_writes_nothing(cli, files):
    before = set(Path().iterdir())
    ran = cli("audit", "tight.lp", "--knapsack", "k.json", "--trials", 5, "-o", "c.json", "--json")
    assert (ran.status, ran.json["verdict"]) == (3, "undecided") and set(Path().iterdir()) == before


def test_exported_matrices_are_verified(cli, files):
    cli("certify", "k.json", "--level", "explicit", "-o", "c.json")
    cli("export", "c.json", "--matrices", "m")
    assert cli("factors", "m/F.csv", "m/V.csv", "--knapsack", "k.json").status == 0
    ran = cli("factors", "m/F.csv", "m/V.csv", "--knapsack", "k.json", "--eps", "1/4", "--ef", "y.lp")
    assert ran.status == 1 and "first wrong entry" in ran.out and not Path("y.lp").exists()


def test_names_cannot_reach_the_terminal(cli):
    Path("e.lp").write_text(lp_text("a: x\u202e <= 2"), encoding="utf-8")
    Path("q.lp").write_text(lp_text("b\u202e: x\u202e <= 1"), encoding="utf-8")
    ran = cli("audit", "e.lp", "--outer", "q.lp")
    assert ran.status == 1 and "\u202e" not in ran.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("audit g/ef.lp", "Give one of"),
        ("audit g/ef.lp --target g/target.ine --outer g/target.ine", "Give one of"),
        ("audit g/ef.lp --outer g/target.ine --eps 1/2", "go with --knapsack"),
        ("audit g/ef.lp --outer g/target.ext", "inequalities are needed"),
        ("audit g/ef.lp --inner g/target.ine", "--inner takes points"),
        ("audit g/target.ext --outer g/target.ine", "inequalities are needed"),
        ("audit g/ef.lp --inner g/target.ext --outer basic.lp", "4 coordinates, the outer 2"),
        ("audit g/ef.lp --outer none.ine", "none.ine: no such file"),
        ("audit g/ef.lp --outer g/target.ine -o g/ef.lp", "replace the input"),
        ("audit g/ef.lp --outer g/target.ine -o c --resume c", "same file"),
        ("audit g/ef.lp --outer g/target.ine --resume none/j", "none"),
        ("audit g/ef.lp --target g/target.ine --factorization k.json", "needs a folder"),
        ("audit basic.lp --knapsack k.json --eps 1", "[0, 1)"),
        ("factors k.json k.json", "give one of"),
        ("factors k.json k.json --slack k.json --ef y.txt", ".lp"),
        ("gallery parity 1 -o p", "at least 2"),
        ("gallery parity 1000 -o p", "goes up to"),
    ],
)
def test_bad_usage(cli, files, arguments, cause):
    before = set(Path().iterdir())
    ran = cli(*arguments.split())
    assert ran.status == 2 and cause in ran.err and set(Path().iterdir()) == before
