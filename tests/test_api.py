"""The public surface: it is documented, and what a release offered stays."""

import inspect
import json
import re

import click
import pytest

import kcproof
import kcproof.testing
from kcproof.cli.main import cli
from tests.support import ROOT

RELEASED = ROOT / "tests" / "fixtures" / "surface.json"


def parameters(value):
    if inspect.isclass(value) and issubclass(value, Exception):
        return []
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in inspect.signature(value).parameters.values()
    ]


def surface():
    """The parameters of each public name and the flags of each command. `=` marks a default."""
    found = {
        f"{module.__name__}.{name}": parameters(getattr(module, name))
        for module in (kcproof, kcproof.testing)
        for name in module.__all__
    }
    context = click.Context(cli)
    for name in cli.list_commands(context):
        options = (p for p in cli.get_command(context, name).params if isinstance(p, click.Option))
        found[f"kcproof {name}"] = sorted(flag for option in options for flag in option.opts)
    return found


@pytest.mark.parametrize(("name", "released"), json.loads(RELEASED.read_text("utf-8")).items())
def test_what_was_released_stays(name, released):
    now = surface()[name]
    assert set(released) <= set(now)
    if " " not in name:
        positional = [p for p in released if not p.startswith("*")]
        assert now[: len(positional)] == positional
        assert all(p.endswith("=") for p in now if p not in released)


def test_every_public_name_is_in_the_manual():
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("api.md", "testing.md"))
    named = set(re.findall(r"[`.](\w+)[`(]", manual))
    assert {re.split("[. ]", name)[-1] for name in surface()} <= named


def test_every_public_name_has_a_docstring_and_no_other_is_offered():
    assert all(inspect.getdoc(getattr(kcproof, name)) for name in kcproof.__all__)
    assert sorted(name for names in kcproof._HOMES.values() for name in names) == kcproof.__all__
    with pytest.raises(AttributeError):
        _ = kcproof.atomic_text
