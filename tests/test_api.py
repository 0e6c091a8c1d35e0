"""The public surface: it is documented, and what a release offered stays."""

import dataclasses
import inspect
import json
import re
from decimal import Decimal
from fractions import Fraction
from functools import cache

import click
import pytest

import kcproof
import kcproof.testing
from kcproof.certificate.checked import Tie
from kcproof.checker.wording.common import Finding
from kcproof.cli.main import cli
from kcproof.covers.solve.instance_claim import Answer
from kcproof.model.witness import Witness
from tests.support import ROOT

RELEASED = ROOT / "tests" / "fixtures" / "surface.json"
# Errors and results: their constructors are not public.
RESULTS = """ClaimResult CheckResult WrittenFormulation Witness Report ModelFile WrittenModel SubjectFiles
    CoqExport Exhibit Explanation SizeComparison Lemmas KWTree"""
NOT_CONSTRUCTED = (
    Exception,
    kcproof.testing.SweepResult,
    *(getattr(kcproof, name) for name in RESULTS.split()),
)


def parameters(value):
    if inspect.isclass(value) and issubclass(value, NOT_CONSTRUCTED):
        return []
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in inspect.signature(value).parameters.values()
    ]


@cache
def surface():
    """The parameters of each public name and the flags of each command. `=` marks a default."""
    found = {
        f"{module.__name__}.{name}": parameters(getattr(module, name))
        for module in (kcproof, kcproof.testing)
        for name in module.__all__
    }
    context = click.Context(cli)
    commands = {name: cli.get_command(context, name) for name in cli.list_commands(context)}
    prove = commands["prove"]
    commands |= {f"prove {name}": prove.get_command(context, name) for name in prove.list_commands(context)}
    for name, command in commands.items():
        options = (p for p in command.params if isinstance(p, click.Option))
        found[f"kcproof {name}"] = sorted(flag for option in options for flag in option.opts)
    return found


def attributes(kind):
    return {*dir(kind), *(field.name for field in dataclasses.fields(kind))}


def documented_results():
    """For each row of results.md, the class that it describes and the attributes that it lists."""
    others = {"a witness": Witness, "an answer": Answer, "a finding": Finding, "a tie": Tie}
    others |= {"a certificate": kcproof.Certificate}
    page = (ROOT / "docs" / "results.md").read_text("utf-8").partition("## ")[2]
    for owners, listed in re.findall(r"^\| (`.*?|an? \w+) \| (.*) \|$", page, flags=re.MULTILINE):
        for owner in owners.replace("`", "").split(", "):
            function = getattr(kcproof, owner, None) or getattr(kcproof.testing, owner, None)
            kind = others.get(owner) or inspect.signature(function).return_annotation
            yield owner, kind, re.findall(r"`(\w+)`", listed)


def test_every_documented_attribute_of_a_result_exists_and_stays():
    released = json.loads(RELEASED.with_name("attributes.json").read_text("utf-8"))
    now = {owner: (kind, listed) for owner, kind, listed in documented_results()}
    assert now.keys() >= released.keys()
    for owner, (kind, listed) in now.items():
        assert set(released.get(owner, ())) <= set(listed) <= attributes(kind), owner


@pytest.mark.parametrize(("name", "released"), json.loads(RELEASED.read_text("utf-8")).items())
def test_what_was_released_stays(name, released):
    now = [p[:-1] if p[:-1] in released else p for p in surface()[name]]  # an argument may become optional
    assert set(released) <= set(now)
    if " " not in name:
        positional = [p for p in released if not p.startswith("*")]
        assert now[: len(positional)] == positional
        assert all(p.endswith("=") for p in now if p not in released)


def test_every_public_name_is_in_the_manual():
    pages = "api.md", "results.md", "guides/testing.md", "guides/sweeps.md"
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    named = set(re.findall(r"(?:[`.]|`prove )(\w+)[`(]", manual)) | set(re.findall(r"`(prove) ", manual))
    assert {re.split("[. ]", name)[-1] for name in surface()} <= named


def test_every_public_name_has_a_docstring_and_no_other_is_offered():
    assert all(inspect.getdoc(getattr(kcproof, name)) for name in kcproof.__all__)
    with pytest.raises(AttributeError):
        _ = kcproof.atomic_text


@pytest.mark.parametrize("number", [int, Fraction, Decimal, str])
def test_a_model_takes_any_exact_number(number, tmp_path):
    items = [kcproof.Variable(name, number(0), number(1), integer=True) for name in ("x1", "x2")]
    demand = kcproof.Constraint("demand", {0: number(9), 1: number(10)}, number(10))
    program = kcproof.LinearProgram(items, [demand], {1: number(1)}, number(3))
    hull = kcproof.Generators(2, [[number(0), number(1)], [number(1), number(1)]])
    assert kcproof.solve_lp(program).objective == kcproof.rational("3.1")
    assert kcproof.solve_program(program).cost == 4
    assert kcproof.audit_formulation(program, inner=hull).verdict == "proved"
    assert kcproof.audit_formulation(program, target=hull).witness.amount == kcproof.rational("0.9")
    assert kcproof.write_model(program, tmp_path / "a.lp").constraints == 1


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({0: 0.1}, "is a float"),
        ({1: 1}, "from 0 to 0"),
        ({-1: 1}, "from 0"),
        ([1], "as {"),
    ],
)
def test_a_model_refuses_floats_and_stray_positions(row, cause):
    with pytest.raises(kcproof.InputError, match=cause):
        kcproof.LinearProgram([kcproof.Variable("x")], [kcproof.Constraint("c", row)])


def test_a_float_is_refused_in_a_side_a_bound_and_a_point():
    x = kcproof.Variable("x")
    for build in (
        lambda: kcproof.LinearProgram([x], [kcproof.Constraint("c", {0: 1}, 0.8)]),
        lambda: kcproof.LinearProgram([kcproof.Variable("x", 0, 0.8)], []),
        lambda: kcproof.Generators(1, [[0.8]]),
    ):
        with pytest.raises(kcproof.InputError, match=r"0\.8 is a float"):
            build()
