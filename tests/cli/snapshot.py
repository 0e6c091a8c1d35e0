"""The `--json` of every command, as a release printed it, and the folder in which those commands run."""

import json
import shutil

from tests.support import ROOT

RELEASED = json.loads((ROOT / "tests" / "fixtures" / "outputs.json").read_text("utf-8"))
"""For each command line, its exit status and its output."""

FILES = {
    "infeasible.lp": "Minimize\n x\nSubject To\n low: x + y >= 3\nBounds\n x <= 1\n y <= 1\nEnd\n",
    "unbounded.lp": "Maximize\n x\nSubject To\n tied: x - y <= 1\nEnd\n",
    "triangle.lp": "Minimize\n x\nSubject To\n sum: x + y + z = 1\nEnd\n",
    "triangle.ext": "V-representation\nbegin\n3 3 integer\n1 0 0\n1 1 0\n1 0 1\nend\n",
    "square.ext": "V-representation\nbegin\n4 3 integer\n1 0 0\n1 1 0\n1 0 1\n1 1 1\nend\n",
    "narrow.lp": "Minimize\n x\nSubject To\n narrow: 2 x + y <= 1\nEnd\n",
    "basic.lp": "Minimize\n x2\nSubject To\n d: 9 x1 + 10 x2 >= 10\nBounds\n x1 <= 1\n x2 <= 1\nEnd\n",
    "two.json": '{"sizes": [9, 10], "demand": 10}',
    "F.csv": "1\n2\n",
    "V.csv": "3,4\n",
    "S.csv": "3,4\n6,8\n",
    "wrong.csv": "3,4\n6,9\n",
    "bounds.py": "from kcproof import *\n"
    "def claim(n):\n    return prove_valid(LinearProgram([Variable('x', 0, 3, True)], []), f'x <= {n}')\n",
}


def fill(folder):
    """Put the example models and instances, one certificate and the `FILES` in a folder."""
    examples = ROOT / "certificates"
    for path in (*examples.glob("models/*.*"), *examples.glob("*.lp"), *examples.glob("*.json")):
        if not path.name.endswith(".cert.json"):
            shutil.copy(path, folder)
    shutil.copy(ROOT / "tests" / "fixtures" / "v2" / "knapsack-explicit.cert.json", folder / "cert.json")
    for name, text in FILES.items():
        (folder / name).write_text(text)


def missing(old, new, prose=(), place=""):
    """The places at which `new` does not contain `old`. Under a key in `prose`, any text matches any text."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key not in new:
                yield f"{place}/{key}"
            elif key not in prose or type(old[key]) is not type(new[key]):
                yield from missing(old[key], new[key], prose, f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new)):
            yield from missing(*pair, prose, f"{place}/{k}")
    elif type(old) is not type(new) or old != new:
        yield f"{place}: {old!r} became {new!r}"
