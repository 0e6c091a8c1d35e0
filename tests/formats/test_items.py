"""Items as people keep them: headings with units, records, workbooks, footers and max-knapsacks."""

import json
import random
import zipfile
from itertools import product
from pathlib import Path

import pytest
from flint import fmpq

from kcproof import Facility, InputError, Knapsack, LimitError, read_instance
from kcproof.formats.instances.reading import read_instance_with_notes
from kcproof.model.numbers import rational
from tests.formats.samples import SAMPLES, damage, is_clean, parse

NAMES = ["tent", "stove", "water"]
ROWS = "tent,4,3\nstove,9,3\nwater,15,14\n"
KNAPSACK = Knapsack([4, 9, 15], 20, [3, 3, 14], names=NAMES)
PACKING = Knapsack([4, 9, 15], 8, [3, 3, 14], names=NAMES, complemented=True)
SITES = "A,4,30,1\nB,9,3,2\nC,15,140,1\n"
FACILITY = Facility([4, 9, 15], 20, [30, 3, 140], [1, 2, 1], names="ABC")
RECORDS = [{"name": n, "size": s, "cost": c} for n, s, c in zip(NAMES, (4, 9, 15), (3, 3, 14))]


def sheet(content, **options):
    return parse("f.csv", content, **({} if "capacity" in options else {"demand": 20}) | options)[0]


@pytest.mark.parametrize(
    "headings",
    [
        "weight_kg,cost_eur",
        "Weight in kg,Price USD",
        "weightKg,costEUR",
        "size/kg,cost €",
        "Item Weight [lb],Item Cost (€/month)",
        "volume m³,cost per item",
        "weight,cost\n,[kg],EUR",
    ],
)
def test_units_in_headings(headings):
    assert sheet(f"item,{headings}\n{ROWS}") == KNAPSACK


@pytest.mark.parametrize(
    "headings",
    [
        "capacity,setup cost,unit cost",
        "capacity_t,fixed_costs_eur,cost EUR/t",
        "size,Fixed charge,unit price",
    ],
)
def test_names_of_facility_costs(headings):
    assert sheet(f"site,{headings}\n{SITES}") == FACILITY


@pytest.mark.parametrize(
    "headings", ["weight,unit cost", "weight,cost (€/kg)", "weight,cost\n,t,$ per t", "capacity,cost"]
)
def test_knapsack_or_facility_is_a_question(headings):
    content = f"item,{headings}\n{ROWS}"
    with pytest.raises(InputError, match=r"^f.csv, line 1: .*--problem knapsack.* --problem facility"):
        sheet(content)
    assert sheet(content, problem="knapsack") == KNAPSACK
    per_unit = Facility([4, 9, 15], 20, None, [3, 3, 14], names=NAMES)
    assert (
        sheet(content, problem="facility", columns={headings.split("\n")[0].split(",")[1]: "unit cost"})
        == per_unit
    )


@pytest.mark.parametrize(
    ("headings", "column"),
    [
        ("size,cost,shipping cost", "shipping cost"),
        ("size,cost,cost_usd", "cost_usd"),
        ("size,cost,Zoll (€)", "Zoll (€)"),
        ("capacity,unit cost,rent", "rent"),
        ("capacity,opening cost,c", "c"),
    ],
)
def test_a_column_of_costs_is_never_dropped_unasked(headings, column):
    content = f"site,{headings}\n{SITES}"
    with pytest.raises(InputError, match=r"^f.csv, line 1: .*would not be used") as caught:
        sheet(content)
    assert f"--column '{column}=unused'" in str(caught.value)
    assert sheet(content, columns=f"{column}=unused").sizes == (4, 9, 15)


def test_columns_take_the_roles_given():
    assert sheet(f"site,b,f,c\n{SITES}", columns=["B=capacity", "f=opening-cost", "4=unit cost"]) == FACILITY
    assert (
        sheet(f"Ding,Gewicht,Preis\n{ROWS}", columns={"ding": "name", "Gewicht": "weight", "preis": "cost"})
        == KNAPSACK
    )
    harmless = sheet(",capacity,opening cost,year,cost centre\n0,15,3,2020,north\n1,9,4,2021,south\n")
    assert sheet("capacity,volume,opening cost,unit cost\n25,7,3,1\n") == Facility([25], 20, [3], [1])
    assert harmless == Facility([15, 9], 20, [3, 4])


@pytest.mark.parametrize(
    "footer",
    [
        "Average,9.33,6.67",
        "avg,9,7",
        "Mittelwert:,9.333333333333334,",
        "Total (all items),28,20",
        "Median,9,3",
        "Total,28,20\nMean,9.3,6.7\nMin,4,3\nMax,15,14\nCount,3,3\nStd dev,5.51,6.35\n\nChecked on Monday",
    ],
)
def test_summaries_that_say_so_and_are_right_are_skipped(footer):
    found, notes = parse("f.csv", f"item,size,cost\n{ROWS}{footer}\n", demand=20)
    assert found == KNAPSACK and any(note.startswith("Line 5 holds") for note in notes)


@pytest.mark.parametrize(
    "footer",
    ["Average,8,6", "Total,28,21", "all,28,20", ",28,20", "Schnitt,9.33,6.67", ",28,6.67", "Max,15,14"],
)
def test_a_doubtful_last_row_is_a_question(footer):
    content = f"item,size,cost\n{ROWS}{footer}\n"
    with pytest.raises(InputError, match=r"^f.csv, line 5: .*--last-row summary.* --last-row item"):
        sheet(content)
    assert sheet(content, last_row="summary") == KNAPSACK
    assert sheet(content, last_row="item").n == 4


@pytest.mark.parametrize("last", ["Max,7,2", "mean machine,7,2", "rope,9,7", "rope,15,14", "rope,28,1"])
def test_an_item_that_only_resembles_a_summary_is_an_item(last):
    assert sheet(f"item,size,cost\n{ROWS}{last}\n").n == 4


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (f"item,weight,value\n{ROWS}", {"capacity": 20}),
        (f"Capacity (kg),20\n\nitem,weight_kg,profit\n{ROWS}", {}),
        (f"item,weight,value,capacity\n{ROWS.replace(',3', ',3,20', 1)}", {}),
        (f"item,weight,price\n{ROWS}", {"capacity": 20, "problem": "max-knapsack"}),
        (json.dumps({"weights": [4, 9, 15], "values": [3, 3, 14], "capacity": 20, "names": NAMES}), {}),
        (json.dumps({"capacity": 1, "items": RECORDS}).replace("cost", "value"), {"capacity": 20}),
    ],
)
def test_a_max_knapsack(content, options):
    assert parse("f", content, **options)[0] == PACKING


def test_a_max_knapsack_is_answered_in_its_own_terms(cli):
    rng = random.Random(0)
    for _ in range(4):
        weights, values = ([rng.randint(1, 20) for _ in range(5)] for _ in range(2))
        capacity = sum(weights) // 2
        inline = ["--weights", str(weights), "--values", str(values), "--capacity", capacity]
        found = cli("solve", *inline, "--json").json

        def total(numbers, chosen):
            return sum(number for number, taken in zip(numbers, chosen) if taken)

        best = max(total(values, x) for x in product((0, 1), repeat=5) if total(weights, x) <= capacity)
        packed = [i in found["packed"] for i in range(1, 6)]
        assert total(weights, packed) <= capacity
        assert total(values, packed) == int(found["profit"]) <= best <= rational(found["upper_bound"])
    shown = cli("solve", *inline).out
    assert f"Profit: {found['profit']}\n" in shown
    assert f"Weight: {total(weights, packed)} of the capacity {capacity}\n" in shown


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (json.dumps({"demand": 20, "name": "camp", "items": RECORDS}), {}),
        (json.dumps(RECORDS).replace("size", "Weight_kg"), {"demand": 20}),
        ("\n".join(map(json.dumps, RECORDS)), {"demand": 20}),
        (
            json.dumps(
                {"demand": 20, "kit": {r["name"]: {"size": r["size"], "cost": r["cost"]} for r in RECORDS}}
            ),
            {},
        ),
        (json.dumps([*RECORDS, {"name": "Total", "size": 28, "cost": 20}]), {"demand": 20}),
    ],
)
def test_json_records(content, options):
    assert parse("f", content, **options)[0] == KNAPSACK


def test_json_keys_are_read_like_headings():
    content = '{"capacities": [4, 9], "fixed_costs": [3, 5], "unit_costs": [1, 2], "demand": 10}'
    assert parse("f", content)[0] == Facility([4, 9], 10, [3, 5], [1, 2])


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (f"item,weight,value\n{ROWS}", {"demand": 20}, "a capacity and no demand; give --capacity"),
        (f"item,weight,cost\n{ROWS}", {"capacity": 20}, "'cost' is no value to maximise"),
        ("weight,value,cost\n4,3,1\n9,3,2\n", {"capacity": 9}, "'cost' looks like costs"),
        (f"item,weight,value\n{ROWS}", {"capacity": 28}, "all items fit"),
        (f"item,weight,value\n{ROWS}", {"capacity": -1}, "capacity is negative"),
        (f"item,weight_kg,cost\n{ROWS}demand (t),2\n", {}, "line 5: 'weight_kg' is in kg and .* in t"),
        (f"site,capacity,fixed cost kEUR,unit cost EUR\n{SITES}", {"demand": 9}, "is in keur"),
        ("item,size\na,4\nAverage,4\nb,9\n", {"demand": 9}, "line 3: a row of summaries .* among the data"),
        ("item,size,cost\na,4,1\nMax,9,\n", {"demand": 9}, "line 3: column 3 is empty"),
        (f"item,size,cost\n{ROWS}", {"columns": "tax=unused"}, "--column names 'tax', but the headings are"),
        ("size,cost\n4.5,3\n9,3.25\n6.75,3.13\n", {"demand": 9}, "line 4: this row holds the averages"),
        ('{"size": 3}\n{"size": 4,}\n', {"demand": 1}, "line 2: not valid JSON"),
        ('// mine\n{"weights": [3]}', {}, "line 1: not valid JSON"),
        ('[{"size": 3, "cost": 1}, {"size": 4}]', {"demand": 1}, "'cost' of record 2: .*found nothing"),
        ('[{"size": 3, "cost": 1, "tax": 2}]', {"demand": 1}, "'tax' looks like costs"),
        ('{"sizes": [3], "items": [{"size": 3}], "demand": 1}', {}, "give the items once"),
        ('{"weights": [3, 4], "values": [1], "capacity": 5}', {}, "2 items but 1 values"),
        (SAMPLES["plain"], {"problem": "facility"}, "holds a max-knapsack instance"),
        (SAMPLES["ssfctp"], {"capacity": 3}, "only a max-knapsack"),
    ],
)
def test_errors(content, options, cause):
    with pytest.raises(InputError, match=f"^f.*{cause}"):
        parse("f", content, **options)


def test_the_flags_reach_the_command(cli):
    Path("s.csv").write_text(
        "item,weight,unit cost,tax\ntent,4,3,1\nstove,9,3,1\nwater,15,14,1\nall,28,20,3\n"
    )
    flags = ["--demand", 20]
    for more in (["--problem", "knapsack"], ["--column", "tax=unused"], ["--last-row", "summary"]):
        ran = cli("solve", "s.csv", *flags)
        assert (ran.status, ran.out) == (2, "") and more[0] in ran.err
        flags += more
    assert cli("solve", "s.csv", *flags, "--json").json["cost"] == "17"


def write_xlsx(path, sheets):
    workbook = pytest.importorskip("openpyxl").Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        page = workbook.create_sheet(name)
        for row in rows:
            page.append(row)
    workbook.save(path)


def write_ods(path, sheets):
    pytest.importorskip("odf")
    from odf import opendocument, table, text

    document = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        page = table.Table(name=name)
        for row in rows:
            page.addElement(line := table.TableRow())
            for value in row or [None]:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": "float", "value": value}
                )
                line.addElement(cell := table.TableCell(**({} if value is None else kind)))
                if value is not None:
                    cell.addElement(text.P(text=str(value)))
        document.spreadsheet.addElement(page)
    document.save(str(path))


@pytest.fixture(params=[("f.xlsx", write_xlsx), ("f.ods", write_ods)], ids=["xlsx", "ods"])
def workbook(request, tmp_path):
    name, write = request.param

    def save(**sheets):
        write(tmp_path / name, sheets)
        return tmp_path / name

    return save


ITEMS = [["item", "Weight\n(kg)", "cost"], ["tent", 4, 3], ["stove", "9", 3.0], ["water", 15, 14]]


def test_a_workbook_reads_like_its_sheet(workbook):
    rows = [["Camp"], [], ["demand", 20], *ITEMS, [], ["Average", 28 / 3, 20 / 3]]
    found, notes = read_instance_with_notes(workbook(Notes=[["hello"]], Kit=[[None, *row] for row in rows]))
    assert found == KNAPSACK and "sheet 'Kit'" in " ".join(notes) and "Line 9 holds a summary" in notes[-1]


def test_one_of_several_sheets(workbook):
    path = workbook(Old=ITEMS[:-1], New=ITEMS)
    with pytest.raises(InputError, match=r"several sheets hold items; .* one of 'Old', 'New'"):
        read_instance(path, demand=20)
    assert (
        read_instance(path, demand=20, instance="new")
        == read_instance(path, demand=20, instance=2)
        == KNAPSACK
    )


def test_the_numbers_of_a_workbook_are_those_typed(workbook):
    sizes = [0.1, 1.234, 123456789.012345, 2**53 - 1, 1e-7, "1/3", "1" * 30, 0.1 + 0.2]
    found = read_instance(workbook(S=[["size"], *([size] for size in sizes)]), demand=1)
    assert found.sizes == (*(rational(str(size)) for size in sizes[:-1]), fmpq(3, 10))
    for cells, cause in (([2**53 + 1], "line 2: .*too long"), ([1.234, "1,5"], "line 3: .*decimal comma")):
        with pytest.raises(InputError, match=cause):
            read_instance(workbook(S=[["size"], *([cell] for cell in cells)]), demand=1)


def test_a_damaged_workbook_is_refused_in_a_line(workbook, tmp_path):
    path, rng = workbook(S=ITEMS), random.Random(0)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    part = next(name for name in parts if name in ("content.xml", "xl/worksheets/sheet1.xml"))
    whole, refused = path.read_bytes(), 0
    for k in range(60):
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in parts.items():
                archive.writestr(name, damage(data, rng) if name == part else data)
        if k % 3 == 0:
            path.write_bytes(damage(whole, rng))
        try:
            read_instance(path, demand=1)
        except (InputError, LimitError) as error:
            assert is_clean(str(error), str(path))
            refused += 1
    assert refused > 20


@pytest.mark.parametrize("filled", [True, False])
def test_repeated_cells_of_an_ods_count_only_if_they_are_filled(filled, tmp_path):
    write_ods(tmp_path / "f.ods", {"S": [["size"], [3]]})
    value = b'office:value-type="float" office:value="1"' * filled
    row = b'<table:table-row table:number-rows-repeated="9000"><table:table-cell %s %s/></table:table-row>'
    end = row % (b'table:number-columns-repeated="10000"', value) + b"</table:table>"
    with zipfile.ZipFile(tmp_path / "f.ods") as old, zipfile.ZipFile(tmp_path / "g.ods", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</table:table>", end))
    if filled:
        with pytest.raises(LimitError, match="9,002 rows and 10,000 columns"):
            read_instance(tmp_path / "g.ods", demand=1)
    else:
        assert read_instance(tmp_path / "g.ods", demand=1) == Knapsack([3], 1)


def test_a_stray_cell_far_away_and_other_archives_are_refused(tmp_path):
    workbook = pytest.importorskip("openpyxl").Workbook()
    workbook.active["A1"], workbook.active["XFD1048576"] = "size", 1
    workbook.save(tmp_path / "f.xlsx")
    with pytest.raises(LimitError, match="1,048,576 rows and 16,384 columns"):
        read_instance(tmp_path / "f.xlsx")
    with zipfile.ZipFile(tmp_path / "f.zip", "w") as archive:
        archive.writestr("f.csv", "size\n3\n")
    with pytest.raises(InputError, match="is a zip archive"):
        read_instance(tmp_path / "f.zip")
