"""One message serves both callers: a command names flags, and a function names arguments."""

import ast
import copy
import inspect
import pickle
import re

import pytest

import kcproof
import kcproof.testing
from kcproof.model.flags import Mention, Phrase, for_caller, mention, with_flags
from tests.support import ROOT


@pytest.mark.parametrize(
    ("template", "in_python"),
    [
        ("{--keep} chooses no variable", "`keep` chooses no variable"),
        ("as in {--keep 1-4}, {--keep 7} or {--keep 'x*'}", 'as in keep="1-4", keep="7" or keep=\'x*\''),
        ("use {--level gates} or {--protocol banded}.", 'use level="gates" or protocol="banded".'),
        ("{--plan} goes only with {--kind dp}", '`plan` goes only with kind="dp"'),
        ("add {--demand D} (or {--max-steps 500})", "add demand=D (or max_steps=500)"),
        (
            "leave out {--factorization}, or the file's {--mark}",
            "leave out factor=True, or the file's `mark`",
        ),
        ("give {--column HEADING=size}", 'give columns="HEADING=size"'),
        ("""give {--column "it's=size"}""", 'give columns="it\'s=size"'),
    ],
)
def test_flags_become_arguments(template, in_python):
    with_its_flags = template.replace("{", "").replace("}", "")
    assert Phrase(template) == with_its_flags
    for translated in (for_caller(Phrase(template)), copy.deepcopy(for_caller(Phrase(template)))):
        assert translated == for_caller(translated) == in_python
        assert with_flags(translated) == with_its_flags


def test_joined_texts_keep_their_options():
    joined = "a: " + Phrase("; ").join([mention("--jobs", "2"), "--jobs", for_caller(mention("--integer"))])
    assert joined == "a: --jobs 2; --jobs; integer=True"  # as for any strings
    assert with_flags(joined) == "a: --jobs 2; --jobs; --integer" and Phrase("; ").join([]) == ""
    assert for_caller(joined + ".") == "a: jobs=2; --jobs; integer=True."


@pytest.mark.parametrize("name", ["old --keep 3.lp", "{--keep}.lp", "(--integer).lp"])
def test_the_users_own_text_is_never_taken_for_an_option(name, tmp_path):
    with pytest.raises(kcproof.InputError) as caught:
        kcproof.solve_lp(tmp_path / name)
    assert name in str(caught.value) and caught.value.options == ()


@pytest.mark.parametrize("keyword", ["keep", "mark"])
def test_an_error_in_a_list_names_the_option_that_gave_it(keyword):
    with pytest.raises(kcproof.InputError) as caught:
        kcproof.prove_ideal(ROOT / "certificates/models/knapsack.lp", **{keyword: "--keep"})
    assert str(caught.value).startswith(f"`{keyword}`: no variable matches '--keep'")
    assert caught.value.options == (Mention(keyword),)


@pytest.mark.parametrize(
    ("function", "models", "keyword"),
    [("prove_ideal", 1, "mark"), ("prove_inside", 2, "keep_b"), ("worst_gap", 1, "costs")],
)
def test_an_error_in_an_object_names_the_option_that_gave_it(function, models, keyword):
    with pytest.raises(kcproof.InputError) as caught:
        getattr(kcproof, function)(*[ROOT / "certificates/models/knapsack.lp"] * models, **{keyword: [0.5]})
    assert ("Failed: " + str(caught.value) + ".").startswith(f"Failed: `{keyword}`: 0.5 is no")


def test_an_error_is_worded_for_whoever_catches_it(cli):
    with pytest.raises(kcproof.InputError) as caught:
        kcproof.testing.fuzz(max_items=0)
    assert str(caught.value).startswith("`max_items` is 0") and "--" not in repr(caught.value)
    sent = pickle.loads(pickle.dumps(caught.value))  # as when it comes from a worker
    assert sent.options == (Mention("max-items"),) and sent.message.startswith("--max-items is 0")
    assert "error: --max-items is 0" in cli("fuzz", "--max-items", 0).err


def test_the_rows_of_a_sweep_name_flags(cli, tmp_path):
    source = "from kcproof import *\ndef claim(n):\n"
    source += "    return certify_instance(Knapsack(range(1, n), 100), level='explicit')\n"
    (tmp_path / "large.py").write_text(source)
    assert "Use --level gates" in cli("sweep", tmp_path / "large.py:claim", 30).out


def test_the_checkers_limit_names_the_keyword():
    with pytest.raises(kcproof.LimitError, match="raise that with `max_steps`"):
        kcproof.check_certificate(kcproof.solve_lp(ROOT / "certificates/models/knapsack.lp"), max_steps=10)


def test_an_error_that_quotes_another_keeps_its_options():
    inner = kcproof.LimitError(Phrase("use {--level schema}"))
    outer = kcproof.InputError("row 3: " + str(inner) + Phrase(", or {--rationalize}"))
    assert str(outer) == 'row 3: use level="schema", or rationalize=True'
    assert outer.message == "row 3: use --level schema, or --rationalize"
    assert outer.options == (Mention("level", "schema"), Mention("rationalize", True))


def strings(but=()):
    """Every string of the library, with its file and the function that it is given to. No docstring is."""
    for path in (ROOT / "kcproof").rglob("*.py"):
        source = path.read_text("utf-8")
        if "--" in source and {"cli", "checker", "declarations.py", *but}.isdisjoint(
            path.parts[len(ROOT.parts) :]
        ):
            for parent in ast.walk(ast.parse(source)):
                for node in () if isinstance(parent, ast.Expr) else ast.iter_child_nodes(parent):
                    if isinstance(node, ast.Constant) and isinstance(node.value, str) and "--" in node.value:
                        yield path.name, getattr(getattr(parent, "func", None), "id", None), node.value


def test_every_option_in_a_phrase_is_an_argument_of_a_public_function():
    public = [getattr(module, name) for module in (kcproof, kcproof.testing) for name in module.__all__]
    known = {
        name for value in public if inspect.isfunction(value) for name in inspect.signature(value).parameters
    }
    makers = {"Phrase": Phrase, "mention": mention}
    options = {
        (file, option.keyword)
        for file, maker, text in strings()
        if maker in makers
        for option in kcproof.InputError(makers[maker](text)).options
    }
    assert len(options) > 30
    assert {(file, keyword) for file, keyword in options if keyword not in known} == set()


def test_no_sentence_has_a_flag_outside_a_phrase():
    """Ties, reports and Coq files speak of commands, and so do the lines that only a terminal shows."""
    for_a_terminal = re.compile(r"`[^`]*`|see --json|--write(-map FILE)? saves")
    loose = [
        (file, text)
        for file, _, text in strings(but=("ties", "report", "coq"))
        if " " in text and re.search(r"(?<![^\s(])--[a-z]", for_a_terminal.sub("", text))
    ]
    assert loose == []
