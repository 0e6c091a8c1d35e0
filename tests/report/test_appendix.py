"""The LaTeX appendix."""

import hashlib
import json
import subprocess

import pytest

from kcproof.report import tex
from kcproof.report.build import build_report
from tests.report.samples import NAMES, REFUTED, SAMPLES, sample
from tests.support import needs_tool


@pytest.mark.parametrize("name", ["explicit", "weak"])
def test_a_refutation_is_no_proposition(name):
    source = build_report(sample(name)).latex()
    assert source.isascii() and hashlib.sha256(sample(name)).hexdigest() in source.replace(
        "\\allowbreak{}", ""
    )
    assert ("Counterexample 1." in source) == (name in REFUTED) == ("Proposition" not in source)


def test_only_the_checkers_formulas_are_typeset():
    assert tex.typeset("S^ε 'x_1'") == r"S$^{\varepsilon}$ '{}x\texttt{\char95}1'{}"


def pdflatex(folder, file):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", file]
    ran = subprocess.run(command, cwd=folder, capture_output=True, errors="replace", timeout=120, check=False)
    assert ran.returncode == 0, ran.stdout[-2000:]
    log = (folder / file).with_suffix(".log").read_text(errors="replace")
    assert (
        "Missing character" not in log and "Overfull \\vbox" not in log and "pk>" not in log
    )  # no bitmap font


@needs_tool("pdflatex")
@needs_tool("pdftotext")
def test_it_compiles_alone_and_in_a_paper_whatever_the_names(tmp_path):
    characters = [chr(code) for code in (*range(0x250), *range(0x391, 0x3CA), *range(0x2010, 0x2030))]
    names = NAMES + ["".join(characters[k : k + 25]) for k in range(0, len(characters), 25)]
    document = json.loads(sample("infeasible"))
    program = document["subject"]
    program["name"], program["variables"][0]["name"], program["constraints"][0]["name"] = NAMES[:3]
    program["variables"] += [{"name": name} for name in names]
    for k in range(0, len(names), 3):
        row = [part for j in range(k, min(k + 3, len(names))) for part in (j + 2, "-1")]
        program["constraints"].append({"name": names[k], "lower": "0", "row": row})
    (tmp_path / "%a_b #1.json").write_text(json.dumps(document))
    build_report(tmp_path / "%a_b #1.json").write(tmp_path / "names.tex")
    pdflatex(tmp_path, "names.tex")
    printed = subprocess.check_output(["pdftotext", "-layout", tmp_path / "names.pdf", "-"], encoding="utf-8")
    for words in ("Proposition 1.", NAMES[0], "\\end{document}", "[U+4E2D]", "kcproof check '%a_b #1.json'"):
        assert words.replace(" ", "") in printed.replace(" ", "").replace("\n", "")

    for name in SAMPLES:
        build_report(sample(name)).write(tmp_path / f"{name}.tex")
    inputs = "".join(f"\\input{{{name}}}\n" for name in (*SAMPLES, "names"))
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{inputs}Finis\\end{{document}}"
    )
    pdflatex(tmp_path, "paper.tex")
    assert "Finis" in subprocess.check_output(["pdftotext", tmp_path / "paper.pdf", "-"], encoding="utf-8")
