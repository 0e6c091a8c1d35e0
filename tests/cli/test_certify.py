import csv
import errno
import json
import os
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import pytest

from kcproof.cli.main import cli as group
from kcproof.formats.output import atomic_text
from kcproof.model.errors import InputError
from kcproof.model.instances import Knapsack
from tests.small import brute_slacks
from tests.support import DATA, needs_data

INLINE = ("--sizes", "3,5,7", "--demand", "9")


@needs_data
def test_the_main_job_on_a_published_instance(cli):
    ran = cli("certify", DATA / "knapsack/low_dimensional/f1_l-d_kp_10_269", "-o", "f1.json")
    assert ran.status == 0 and "complement" in ran.out and "explicit" in ran.out
    checked = cli("check", "f1.json")
    assert checked.status == 0 and "D = 270" in checked.out and "PROVED" in checked.out


@pytest.mark.parametrize("protocol", ["banded", "paper"])
@pytest.mark.parametrize("level", ["explicit", "gates", "schema"])
@pytest.mark.parametrize(("sizes", "demand"), [("1", "1"), ("0,4,4,100", "8"), ("0.5,1/3,2", "17/6")])
def test_edge_instances_at_every_level(cli, protocol, level, sizes, demand):
    ran = cli(
        "certify", "--sizes", sizes, "--demand", demand, "--protocol", protocol, "--level", level, "--json"
    )
    assert (ran.status, ran.json["verdict"], ran.json["level"]) == (0, "proved", level)
    assert int(ran.json["rank"]) > 0


@pytest.mark.parametrize("level", ["explicit", "gates", "schema"])
def test_sizes_of_5000_digits(cli, level):
    sizes = [digit * 5000 for digit in "357"]
    ran = cli(
        "certify", "--sizes", ",".join(sizes), "--demand", "9" * 5000, "--eps", "1/1000", "--level", level
    )
    assert ran.status == 0 and "(5000 digits)" in ran.out


@pytest.mark.parametrize(("n", "level"), [(6, "explicit"), (14, "gates"), (40, "schema")])
def test_the_default_level_is_the_most_concrete_quick_one(cli, n, level):
    sizes = ",".join(str(k * k % 23 + 1) for k in range(n))
    assert cli("certify", "--sizes", sizes, "--demand", 3 * n, "--json").json["level"] == level


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--sizes", "3,-5", "--demand", "1"), "size of item 2 is negative"),
        (("--sizes", "3,5", "--demand", "9"), "unreachable"),
        (("--sizes", "3,5", "--demand", "0"), "must be positive"),
        ((*INLINE, "--eps", "1"), "must lie in [0, 1)"),
        ((*INLINE, "--eps", "half"), "not a number"),
        ((*INLINE, "--level", "most"), "--help"),
        ((*INLINE, "-o", "absent/c.json"), "does not exist"),
        ((*INLINE, "--level", "schema", "--plan", "items"), "only the bits plan"),
        ((*INLINE, "--level", "gates", "--protocol", "uncapacitated"), "only the explicit level"),
        (("--sizes", ",".join("1" * 13), "--demand", "5", "--level", "explicit"), "--level gates"),
        (("--sizes", ",".join("1" * 99), "--demand", "5", "--level", "gates"), "--level schema"),
        (("absent.json",), "absent.json"),
    ],
)
def test_bad_input_is_named(cli, arguments, words):
    ran = cli("certify", *arguments, "--json")
    assert ran.status == 2 and words in ran.err and words in ran.json["error"]


def test_the_same_input_gives_the_same_bytes(tmp_path):
    for level in ("explicit", "gates"):
        written = set()
        for seed in "12":
            path = tmp_path / f"{seed}.json.gz"
            command = [sys.executable, "-m", "kcproof", "certify", *INLINE, "--level", level, "-o", path]
            subprocess.run(
                command, check=True, capture_output=True, env={**os.environ, "PYTHONHASHSEED": seed}
            )
            written.add(path.read_bytes())
        assert len(written) == 1


def test_exported_matrices_multiply_to_the_slacks(cli, tmp_path):
    cli("certify", "--sizes", "0.5,5,7,2", "--demand", "9", "-o", "c.json.gz")
    assert cli("export", "c.json.gz", "--matrices", "out").status == 0
    f, v = (
        list(csv.DictReader((tmp_path / "out" / name).read_text().splitlines()))
        for name in ("F.csv", "V.csv")
    )
    found = Counter()
    for left in f:
        for right in v:
            if left["leaf"] == right["leaf"]:
                found[left["row"], right["column"]] += Fraction(left["value"]) * Fraction(right["value"])
    assert found == Counter(brute_slacks(Knapsack(["0.5", 5, 7, 2], 9), "1/2"))
    cli("certify", *INLINE, "--level", "schema", "-o", "s.json")
    assert "--level explicit" in cli("export", "s.json", "--matrices", "out").err


def test_the_standalone_checker_runs_on_bare_python(cli, tmp_path):
    cli("certify", *INLINE, "-o", "good.json")
    (tmp_path / "bad.json").write_text((tmp_path / "good.json").read_text().replace('"9"', '"10"', 1))
    assert cli("checker", "-o", "check.pyz").status == 0

    def bare(*arguments):
        return subprocess.run([sys.executable, "-I", "-S", "check.pyz", *arguments], capture_output=True)

    assert bare("good.json").returncode == 0
    both = bare("good.json", "bad.json", "--json")
    assert both.returncode == 1
    assert [entry["accepted"] for entry in json.loads(both.stdout)["certificates"]] == [True, False]
    assert bare("absent.json").returncode == 2
    assert "REJECTED" in cli("check", "bad.json").out
    assert cli("check", "absent.json").status == 2
    assert cli("export", "bad.json", "--matrices", "out").status == 1 and not (tmp_path / "out").exists()


def test_an_output_never_replaces_the_input(cli, tmp_path):
    (tmp_path / "i.json").write_text('{"sizes": [1], "demand": 1}')
    assert "replace the input" in cli("certify", "i.json", "-o", "./i.json").err
    assert json.loads((tmp_path / "i.json").read_text())["demand"] == 1


@pytest.mark.parametrize("name", ["kept.txt", "kept.gz"])
@pytest.mark.parametrize(
    ("error", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), InputError)],
)
def test_a_failed_write_keeps_the_old_file(tmp_path, name, error, seen):
    (tmp_path / name).write_text("old")
    with pytest.raises(seen), atomic_text(tmp_path / name) as stream:
        stream.write("new" * 10_000)
        raise error
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "old"}


COMMANDS = [name for name in group.list_commands(None) if name != "prove"]
COMMANDS += [f"prove {claim}" for claim in group.get_command(None, "prove").list_commands(None)]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_an_example_and_json(cli, name):
    out = cli(*name.split(), "--help").out
    assert "Example:" in out and f"  kcproof {name}" in out and "--json" in out


def test_help_lists_every_command_once_under_its_job(cli):
    out = cli("--help").out
    assert out.index("Claims about any formulation:") < out.index("  compare ") < out.index("Certificates:")
    for name in group.list_commands(None):
        assert out.count(f"\n  {name} ") == 1


def test_help_imports_nothing_heavy():
    probe = "import sys; from kcproof.cli.main import run; run(['--help']); print(*sys.modules)"
    loaded = (
        subprocess.run([sys.executable, "-c", probe], capture_output=True, check=True).stdout.decode().split()
    )
    assert not {"flint", "sympy", "numpy", "highspy", "networkx", "hypothesis", "rich"} & set(loaded)
