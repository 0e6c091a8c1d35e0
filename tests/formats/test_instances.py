import json

import click
import pytest
from click.testing import CliRunner
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from kcproof.cli import instance_options as options
from kcproof.formats.instances import reading as instances
from kcproof.formats.instances.reading import read_instance, read_instance_with_notes
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Knapsack
from kcproof.model.numbers import rational
from tests.formats.samples import SAMPLES, parse
from tests.support import DATA, expected, needs_data

COMPLEMENTED = Knapsack([5, 6, 2], 4, [4, 3, 8], complemented=True)
PLAIN = Knapsack([3, "1.5", 1200], 4, [2, 4, 5])


@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("a.json", Knapsack([3, "11/2", "7/2"], 9, [2, 4, 5], names="ébc")),
        ("b.json", Facility([3, 5], 6, [2, 4], [1, 0])),
        ("a.csv", Knapsack([3, 1200, 7], 9, ["5/2", 4, 5], names=["Café, old", "b", "c"])),
        ("b.csv", Facility([3, 5], 6, [2, 4], ["3/2", 0], names="ab")),
        ("pisinger.csv", Knapsack([5, 6], 5, [4, 3], complemented=True)),
        ("plain", COMPLEMENTED),
        ("a.kp", COMPLEMENTED),
        ("test.in", COMPLEMENTED),
        ("ssfctp", Facility([4, 5, 6], 9, [7, 8, 9], ["3/2", 0, "9/4"])),
    ],
)
def test_each_format_is_recognised_by_content(name, instance):
    found, notes = parse("unnamed", SAMPLES[name])
    assert found == instance
    assert any("complemented" in note for note in notes) == getattr(instance, "complemented", False)


def test_json_numbers_are_exact_at_any_length():
    found, _ = parse("f", f'{{"sizes": [0.1, 1e-400, {"9" * 5000}, 0], "demand": 0.30000000000000001}}')
    assert found.sizes == (fmpq(1, 10), fmpq(1, 10**400), 10**5000 - 1, 0)
    assert found.demand == fmpq(30000000000000001, 10**17)


@given(st.lists(st.fractions(min_value=0, max_value=10**30), max_size=6), st.sampled_from(",;\t"))
def test_json_and_sheets_give_back_what_was_written(numbers, delimiter):
    words = ["1", *map(str, numbers)]
    knapsack = Knapsack([1, *numbers], 1, [*numbers, 1])
    costs = words[1:] + words[:1]
    assert parse("f", json.dumps({"sizes": words, "costs": costs, "demand": 1}))[0] == knapsack
    sheet = "\n".join(map(delimiter.join, [("size", "cost"), *zip(words, costs)]))
    assert parse("f", sheet, demand=1)[0] == knapsack


@pytest.mark.parametrize(
    "sheet",
    [
        "size,cost\n3,2\n1.5,4\n1200,5\n",
        "Size (kg);COST\n3;2\n1,5;4\n1.200;5\n",
        'size,cost\n3,2\n"1,5",4\n1 200,5\n',
        'size,cost\n3,$2.00\n1.5,$4.00\n"1,200",$5.00\n',
        "size\tcost\n3\t2\n3/2\t4\n1'200\t5\n",
        "size  cost\n 3 2\n1.5   4\n1.2e3 5\n",
        "sep=|\ncost|weight\n2|3\n4|1.5\n5|1200\n",
        "Stock list, 2024\n,,\n,size,cost,\n,3,2,\n\n,1.5,4,\n,1200,5,\n,,,\n",
        "#,size,cost\n1,3,2\n2,1.5,4\n#,size,cost\n3,1200,5\nTotal,1204.5,11\n\nChecked on Monday\n",
        "cost,size,name\n2,3,\n4,1.5,\n5,1200,\n11,1204.5,Total\n",
        "# size,cost\n3.0e+00,2\n# a remark\n1.5,4\n1200,5\n",
    ],
)
def test_sheets_as_people_save_them(sheet):
    assert parse("f.csv", sheet, demand=4)[0] == PLAIN


@pytest.mark.parametrize(
    ("sheet", "note"),
    [
        ("size,cots\n3,2\n5,1\n", "not used: 'cots'"),
        ("size\n1.23457E+11\n", "may have rounded"),
        ("size\tcost\n4.125\t2\n", "decimal point"),
        ("name,size\na,5\n# b,3\n", "Line 3 looks like an item"),
        ("demand,2\nsize\n9\n", "replaces"),
    ],
)
def test_doubts_about_a_sheet_are_said(sheet, note):
    assert note in " ".join(parse("f.csv", sheet, demand=4)[1])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"sizes": [3], "demand": 1, "demand": 2}', "'demand' occurs twice"),
        ('{"sizes": [3], "demand": 1, "cots": [2]}', "unknown key 'cots' .did you mean 'costs'"),
        ('{"sizes": [3], "capacities": [3], "demand": 1}', "--problem knapsack"),
        ('{"sizes": [3, true], "demand": 1}', "entry 2 of 'sizes': expected a number, found true"),
        ('{"sizes": [NaN], "demand": 1}', "'NaN' is not a number"),
        ('{"sizes": "35", "demand": 1}', "must be a list"),
        ('{"sizes": [3, -5], "demand": 1}', "item 2 is negative"),
        ('{"sizes": [3], "demand": 4}', "unreachable"),
        ('{"sizes": [3], "demand": 1, "costs": [1, 2]}', "1 items but 2 costs"),
        ('{"sizes": [3]}', "--demand"),
        ('// mine\n{"sizes": [3], "demand": 1}', "line 1: not valid JSON"),
        ('{"format": "x", "subject": {}, "claims": []}', "is a certificate"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ("size\n3\n", "--demand"),
        ("size;cost\n1.234;2\n", "line 2: '1.234' may mean 1234 or 1.234"),
        ('size,cost\n"1,234",2\n', "line 2: '1,234' may mean 1234 or 1.234"),
        ("size;cost\n1,5;2\n2.5;1\n", "line 2: '1,5' has a decimal comma, but '2.5' on line 3"),
        ("size,cost\n3,2\n5\n", "line 3: column 2 is empty or missing"),
        ("size,cost\n3,2\n1,5,2\n", "line 3: has 3 cells"),
        ("size,cost\n3,2\n#N/A,2\n", "line 3: column 1: '#N/A' is not a number"),
        ("size,cost\n3,2\n-5,2\n", "line 3: the size is negative"),
        ('name,size\n"a,3\nb,5\n', "line 2: a quotation mark is never closed"),
        ("name,size\nShell,3\nTotal,5\n", "line 3: this looks like a row of totals"),
        ("name,size\na,3\nSum,3\nb,5\n", "line 3: a row of totals stands among the data"),
        ("name,size,demand\na,3,1\nb,5\n,8\n", "line 4: this row holds the sums"),
        ("size,weight\n3,2\n", "both 'size' and 'weight'"),
        ("weight,profit\n3,2\n", "add --capacity C"),
        ("capacity,cost\n3,2\n", "--problem knapsack or --problem facility"),
        ("size,demand\n3,2\n4,1\n", "line 3: this demand differs"),
        ("3 9\n4 5\n3 6\n", "line 3: the data ends here, before item 3 of 3"),
        ("2 3\n4 5\n3 6\n8 2\n", "line 4: there are more lines"),
        ("2 3\n4 5\n3\n", "line 3: expected 2 numbers for item 2 of 2"),
        ("2 3\n4 5\n3 -6\n", "line 3: a negative number"),
        ("999999999999 3\n4 5\n", "before item 2 of"),
        ("2 11\n4 5\n3 6\n", "all items fit"),
        ("3\n9\n4 5 6\n1 0\n7 8 9\n", "line 4: expected 3 numbers for the unit costs"),
        ("502437\n99 2\n27 1\n", "test.in"),
        ("2 2\n5 7.\n5 7.\n3\n1 2\n4\n2 1\n", "2 customers"),
        ("Dear reader\n", "no known instance format"),
    ],
)
def test_errors_name_the_place_and_the_cause(content, cause):
    with pytest.raises(InputError, match=f"^f.*{cause}"):
        parse("f", content)


def test_one_of_several_instances():
    second = Knapsack([2, 9], 8, [8, 1], complemented=True)
    assert "Instance 1 of 2" in parse("f", SAMPLES["pisinger.csv"])[1][0]
    for wanted in ("p_2", "P_2", "2", 2):
        assert parse("f", SAMPLES["pisinger.csv"], instance=wanted)[0] == second
    with pytest.raises(InputError, match="from 'p_1' to 'p_2'"):
        parse("f", SAMPLES["pisinger.csv"], instance="3")
    with pytest.raises(InputError, match="single instance"):
        parse("f", SAMPLES["plain"], instance="p_2")


def test_format_and_demand_override_the_file():
    assert isinstance(parse("f", "2\n3\n4 5\n3 6\n1 1\n")[0], Facility)
    with pytest.raises(InputError, match="kplib layout"):
        parse("f", "2\n3\n4 5\n3 6\n1 1\n", format="kplib")
    for name in ("a.json", "a.csv", "plain", "ssfctp"):
        found, notes = parse(name, SAMPLES[name], demand="1/2")
        assert found.demand == fmpq(1, 2) and any("replaces" in note for note in notes)


@pytest.mark.parametrize(
    ("program", "demand", "complemented"),
    [
        ("min 2 x + 4 y\nst 3 x + 5 y >= 6", 6, False),
        ("max - 2 x - 4 y\nst - 3 x - 5 y <= -6", 6, False),
        ("max 2 x + 4 y\nst 3 x + 5 y <= 6", 2, True),
        ("min - 2 x - 4 y\nst 3 x + 5 y <= 6", 2, True),
    ],
)
def test_a_binary_program_with_one_row_is_a_knapsack(program, demand, complemented, tmp_path):
    (path := tmp_path / "k.lp").write_text(f"{program}\nbinary x y\nend")
    assert read_instance(path) == Knapsack([3, 5], demand, [2, 4], names="xy", complemented=complemented)


@pytest.mark.parametrize(
    "program", ["min x\nst x >= 1\nx <= 1", "min x\nst x + y >= 1", "min x\nst x = 1", "max x\nst x >= 1"]
)
def test_other_programs_are_not(program, tmp_path):
    (path := tmp_path / "k.lp").write_text(f"{program}\nbinary x\nend")
    with pytest.raises(InputError, match="is not a knapsack"):
        read_instance(path)


@needs_data
def test_every_published_knapsack():
    for row in expected("knapsack"):
        wanted = None if row["instance"] == "-" else row["instance"]
        found = read_instance(DATA / "knapsack" / row["file"], instance=wanted)
        assert (found.n, found.demand, found.complemented) == (
            int(row["n"]),
            rational(row["cover_demand"]),
            True,
        )
        if row["max_profit"] != "unknown":
            assert sum(found.costs) == rational(row["max_profit"]) + rational(row["cover_min_cost"])
    for path in DATA.glob("knapsack/jooken/*/outp.out"):
        with pytest.raises(InputError, match=r"test\.in"):
            read_instance(path)
    native = read_instance(DATA / "lp/mps/pyomo_knapsack.mps")
    assert (native.n, native.demand, native.complemented) == (8, 60, False)


@needs_data
def test_every_published_facility_file():
    for row in expected("facility"):
        path = DATA / "facility" / row["file"]
        if row["layout"] == "ssfctp":
            found, notes = read_instance_with_notes(path)
            assert (found.n, found.demand, notes) == (int(row["facilities"]), int(row["total_demand"]), ())
        else:
            with pytest.raises(InputError, match=f"{row['customers']} customers.*single demand"):
                read_instance(path)


def load(line):
    command = click.command()(options.instance_options(lambda source: source.load()[0]))
    return (
        CliRunner().invoke(command, line.split(), standalone_mode=False, catch_exceptions=False).return_value
    )


def test_inline_instances():
    assert options.FORMATS == instances.FORMATS
    assert load("--sizes 3,1.5,1200 --costs 2;4;5 --demand 4") == PLAIN
    assert load("--capacities [3,5] --unit-costs 1,0 --demand 6") == Facility([3, 5], 6, None, [1, 0])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "give an instance"),
        ("--sizes 3", "needs --demand"),
        ("f --sizes 3", "not both"),
        ("--sizes 3 --unit-costs 1 --demand 1", "--unit-costs does not go with --sizes"),
        ("--sizes 3,,5 --demand 1", "entry 2: it is empty"),
        ("--sizes 1,000,2,000 --demand 1", "thousands separators"),
        ("--sizes 1,5;2,5 --demand 1", "'1,5' is not a number"),
        ("--sizes 3,-5 --demand 1", "item 2 is negative"),
    ],
)
def test_inline_errors(line, cause):
    with pytest.raises(InputError, match=cause):
        load(line)
