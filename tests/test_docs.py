"""The examples in the README and the manual run, and print what the pages show.

A page runs top to bottom in a scratch folder that holds a copy of `certificates/`. In a `console`
block, each `$ command` is followed by its output; a `pycon` block is a doctest; any other block whose
first line is a comment naming a file is saved under that name. `...` stands for any text.

A command must exit with the status that its output shows (see `STATUSES`), and with 0 if it shows none. A
comment such as `# exits 1` after the command overrides that.
"""

import doctest
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"[#\\*] ([\w-]+\.\w+)\n")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
STATUSES = {"error:": 2, "PAST A LIMIT": 2, "REJECTED": 1, "REFUTED": 1, "UNDECIDED": 3}


def name(page):
    return str(page.relative_to(ROOT))


def shown_status(command, output):
    if stated := re.search(r"# exits (\d+)", command):
        return int(stated[1])
    return next((status for word, status in STATUSES.items() if re.search(rf"(?m)^\.*{word}", output)), 0)


def run_console(block, path=os.environ["PATH"]):
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = example.replace("\\\n", " ").partition("\n")
        ran = subprocess.run(
            ["bash", "-o", "pipefail", "-c", f"exec 2>&1; {command}"],
            env={**os.environ, "PATH": path, "PYTHONUTF8": "1"},
            stdout=subprocess.PIPE,
            encoding="utf-8",
            check=False,
        )
        assert doctest.OutputChecker().check_output(shown, ran.stdout, FLAGS), f"$ {command}\n{ran.stdout}"
        assert "Traceback" not in ran.stdout
        assert ran.returncode == shown_status(command, shown), f"$ {command}\n{ran.stdout}"


@pytest.mark.parametrize(
    "example",
    ["$ false\n", "$ false | cat\n", "$ echo REFUTED\nREFUTED\n", "$ echo PROVED; exit 3\nPROVED\n"],
)
def test_an_example_fails_on_another_exit_status_than_it_shows(example):
    with pytest.raises(AssertionError):
        run_console(example)
    run_console(example.replace("\n", "; exit 7  # exits 7\n", 1).replace("exit 3; ", ""))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(console|pycon)", page.read_text("utf-8"))], ids=name
)
def test_examples(page, tmp_path, monkeypatch, shell_path):
    for library in re.findall(r"^>>> import .*\b(gurobipy|pyomo)\b", page.read_text("utf-8"), re.MULTILINE):
        pytest.importorskip(library)
    shutil.copytree(ROOT / "certificates", tmp_path / "certificates")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_console(block, shell_path)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, name(page), None, 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            names = test.globs
        elif saved := FILE_NAME.match(block):
            Path(saved[1]).write_text(block, "utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", BLOCK.sub("", page.read_text("utf-8"))):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


def test_the_contents_list_every_page():
    contents = ROOT / "docs" / "README.md"
    listed = re.findall(r"^\| \[[^]]+\]\(([^)#]+)\)", contents.read_text("utf-8"), re.MULTILINE)
    assert set(PAGES) - {(contents.parent / link).resolve() for link in listed} == {PAGES[0], contents}
