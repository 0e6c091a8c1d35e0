"""Facility certificates at each level, and the checker's judgement of a flow table."""

import json
import random
import re
from fractions import Fraction

import pytest

from kcproof.checker.claims.factorization import read_factorization
from kcproof.checker.reading import Node
from kcproof.checker.subjects.facility import read as read_facility
from kcproof.covers.certify import certify_instance
from kcproof.covers.protocols.catalogue import build_protocol
from kcproof.covers.protocols.factors import factor_row
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Facility
from tests.campaigns.expand import Wrong
from tests.campaigns.expand_flow import expand
from tests.campaigns.mutate_certificates import accepted, campaign
from tests.small import fraction
from tests.support import ROOT, check, rejection

SMALL = Facility([3, 5, 7], 9)


def certificate(instance=SMALL, eps="1/2", level="schema", **options):
    return json.loads(certify_instance(instance, eps, level=level, **options).certificate.data)


def zones(document):
    return document["claims"][0]["table"]["zones"]


@pytest.mark.parametrize("protocol", ["banded", "paper"])
def test_explicit_lists_idle_open_facilities_and_misses_none(protocol):
    document = certificate(Facility([1, 4], 3), level="explicit", protocol=protocol)
    claim = document["claims"][0]
    assert sorted(claim["rows"]) == ["11", "12", "21", "22", "A1", "A2"]
    assert sorted(claim["columns"]) == ["0p", "1p", "ip"]
    assert check(document).verdict == "proved"
    claim["columns"].remove("ip")
    assert "the column ip is missing" in rejection(document)


@pytest.mark.parametrize("protocol", ["banded", "paper"])
def test_explicit_needs_every_leaf(protocol):
    data = certify_instance(Facility([1, 4], 3), protocol=protocol, level="explicit").certificate.data
    for k in range(len(json.loads(data)["claims"][0]["leaves"])):
        claim = (document := json.loads(data))["claims"][0]
        del claim["leaves"][k]
        claim["rank"] = str(len(claim["leaves"]))
        assert "but the slack is" in rejection(document)


@pytest.mark.parametrize(("level", "plan"), [("gates", "items"), ("gates", "bits"), ("schema", None)])
@pytest.mark.parametrize(
    ("instance", "eps"),
    [(SMALL, "0"), (Facility(["1/2", 0, 7], "11/2"), "1/2"), (Facility([9, 14, 6], 20), "9/10")],
)
def test_a_table_expands_to_the_builder_s_factorization(instance, eps, level, plan):
    document = certificate(instance, eps, level, plan=plan)
    expand(document)
    certified = read_factorization(Node(document["claims"][0]), read_facility(Node(document["subject"])))
    f, protocol = certified.f, build_protocol(instance, eps, plan=plan or "bits")
    rows = list(protocol.matrix.rows())
    labels, built = [row.label for row in rows], [dict(factor_row(protocol, row)) for row in rows]
    columns = {leaf: [fraction(entries.get(leaf, 0)) for entries in built] for leaf in set().union(*built)}
    assert all(f.column(leaf, labels) == column for leaf, column in columns.items())
    assert {tuple(column) for column in f.columns(labels) if any(column)} == set(map(tuple, columns.values()))


def test_another_valid_table_passes():
    """One zone for each U and one run for each R, attained or not, under the least W allowed."""
    document = certificate(Facility([9, 14, 6], 20))
    zones(document)[:] = [
        {
            "U": [str(u), str(u)],
            "W": str(-(-4 * u // 5)),
            "runs": [
                {"R": str(r), "width": "1", "count": "1", "T": str(21 - r), "beta": str(r)}
                for r in range(u, 21)
            ],
        }
        for u in range(1, 21)
    ]
    assert accepted(document)
    expand(document)


# In this table the zone 8 ≤ U ≤ 10 has W = 8, and bands of width 2 from R = 8 to 20.
WIDER = Facility([9, 14, 6, 30], 20)


@pytest.mark.parametrize(
    ("zone_fields", "run_fields", "cause"),
    [
        ({"W": "9"}, {}, "at (U, t(A)) = (8, 0), (HW) fails: W = 9 is not in [αU, U]"),
        ({"W": "7"}, {}, "at (U, t(A)) = (10, 0), (HW) fails: W = 7 is not in [αU, U]"),
        ({"W": "-8"}, {}, "(HW) fails"),
        ({"W": "17/2"}, {}, "W: expected an integer"),
        ({"W": None}, {}, "the field 'W' is missing"),
        ({"k": 1}, {}, "unknown field 'k'"),
        ({"U": ["9", "10"]}, {}, "must run from U = 8 to at most D"),
        ({"U": ["7", "10"]}, {}, "must run from U = 8 to at most D"),
        ({"U": ["8", "7"]}, {}, "must run from U = 8 to at most D"),
        ({"U": ["8", "21"]}, {}, "must run from U = 8 to at most D"),
        ({"runs": []}, {}, "at (U, t(A)) = (8, 0), there is a gap"),
        ({}, {"count": "6"}, "at (U, t(A)) = (8, 12), there is a gap"),
        ({}, {"R": "9"}, "at (U, t(A)) = (8, 0), there is a gap"),
        ({}, {"width": "3"}, "(H3) fails: β = 8 < t(A) + αU = 42/5"),
        ({}, {"beta": "7"}, "at (U, t(A)) = (8, 1), (H3) fails"),
        ({}, {"beta": "9"}, "(H2) fails: β = 9 > D − T + 1 = 8"),
        ({}, {"T": "12"}, "(H1) fails: w(A) = "),
        ({}, {"T": "25/2"}, "expected an integer"),
        ({}, {"beta": None, "T": "-20"}, "the field 'beta' is missing"),
        ({}, {"width": "0"}, "must be positive"),
    ],
)
def test_a_wrong_table_fails_with_its_witness(zone_fields, run_fields, cause):
    document = certificate(WIDER)
    zone = next(zone for zone in zones(document) if zone["W"] == "8")
    for place, fields in ((zone["runs"][0], run_fields), (zone, zone_fields)):
        place.update(fields)
        for name in [name for name, value in fields.items() if value is None]:
            del place[name]
    assert cause in rejection(document)


def test_the_zones_must_reach_the_demand():
    document = certificate()
    zones(document).pop()
    assert "no zone takes U = 8" in rejection(document)


def test_the_oracle_sees_what_the_checker_sees():
    document = certificate()
    next(zone for zone in zones(document) if zone["W"] == "6")["W"] = "4"
    assert "(HW) fails" in rejection(document)
    with pytest.raises(Wrong):
        expand(document)


@pytest.mark.parametrize("level", ["gates", "schema"])
def test_r_is_recounted(level):
    document = certificate(level=level)
    claim = document["claims"][0]
    claim["rank"] = str(int(claim["rank"]) - 1)
    assert re.search(r"rank: claimed \d+, derived \d+", rejection(document))


def test_a_table_is_no_certificate_for_the_paper_s_protocol():
    with pytest.raises(InputError, match="only the explicit level"):
        certificate(protocol="paper")
    document = certificate()
    document["claims"][0]["protocol"] = "paper"
    assert "found 'paper'" in rejection(document)


def test_accepted_mutants_multiply_out():
    tried, passed = campaign(400, 0, "facility")
    assert 0 < passed.total() < tried.total()


def test_the_table_stays_short_for_many_long_capacities():
    rng = random.Random(0)
    capacities = [rng.getrandbits(64) for _ in range(2000)]
    document = certificate(Facility(capacities, sum(capacities) // 2))
    assert Fraction(5, 4) ** (len(zones(document)) - 1) <= sum(capacities) // 2


def test_long_capacities_with_no_weakening():
    """There would be a cap for every U. A few facilities are certified entry by entry; more are refused."""
    few = Facility([10**20, 3 * 10**19 + 1, 7], 10**20 + 3)
    assert certify_instance(few, 0).verdict == "proved"
    for instance in (few, Facility([10**20 + i for i in range(40)], 10**21)):
        with pytest.raises(LimitError, match="take a larger ε, round the capacities"):
            certify_instance(instance, 0, level="schema")


def test_the_command_line(cli, tmp_path):
    (tmp_path / "plants.json").write_text('{"capacities": [3, 5, 7], "demand": 9}')
    for options in ("--protocol=paper", "--level=explicit", "--level=gates", "--level=schema"):
        assert cli("certify", "plants.json", options, "-o", "plants.cert.json").status == 0
        ran = cli("check", "plants.cert.json")
        assert ran.status == 0 and "flow cover inequalities" in ran.out


def test_the_documented_table_is_the_one_built():
    page = (ROOT / "docs" / "format" / "flow-table.md").read_text(encoding="utf-8")
    assert json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]) == {"zones": zones(certificate())}


@pytest.mark.parametrize("eps", [Fraction(1, 10), Fraction(1, 2), Fraction(9, 10)])
def test_the_documented_bound_on_the_headers_of_a_cap(eps):
    table = zones(certificate(Facility([700, 810, 950, 4, 3000], 4000), eps))
    assert max(int(zone["runs"][0]["count"]) for zone in table) <= 1 + (5 + eps / 2) * (2 + eps) / eps
