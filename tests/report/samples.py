"""A certificate of every kind, made as a user would make it, and a reader for the pages."""

import contextlib
import io
import json
import tempfile
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

from kcproof.cli.main import run
from tests.support import ROOT

CAMP, DEPOTS = (ROOT / "certificates" / name for name in ("camp.json", "depots.json"))

NAMES = [
    "<script>alert(1)</script><img src=x>&amp;",
    '\\end{document}\\input{absent} 50% #1 $x_i^2$ ~{ "q" \\N',
    "[1em]*Zürich São Łódź ß 中文 🙂 Ω ǅ",
    "a--b ?` !` '' <|> ^^M\n\x00\u202e",
    "w" * 300,
    "\ud800",
]
FILES = {
    "square.lp": "min\n x\nst\n a: x - u = 0\n b: y - v = 0\nbounds\n x free\n y free\n u <= 2\n v <= 2\nend",
    "triangle.lp": "min\n 0 x\nst\n diagonal: x + y <= 3\nend",
    "triangle.ext": "V-representation\nbegin\n3 3 rational\n1 0 0\n1 3 0\n1 0 3\nend",
    "small.ext": "V-representation\nbegin\n3 3 rational\n1 0 0\n1 2 0\n1 0 1\nend",
    "optimal.lp": "max\n 3 x + 2 y + 1\nst\n wood: 3 x + y <= 7\n time: x + 4 y <= 9\nend",
    "infeasible.lp": "min\n x\nst\n low: x + y >= 3\n high: x + y <= 2\nend",
    "unbounded.lp": "max\n x\nst\n gap: x - y <= 1\nend",
    "binary.lp": "min\n b\nst\n need: 99 a + 100 b >= 100\nbinary\n a b\nend",
    "hopeless.lp": "min\n b\nst\n need: 99 a + 100 b >= 100\n cap: b <= 0.5\nbinary\n a b\nend",
    "S.csv": "1,2\n3,7\n",
    "F.csv": "1,0\n3,1\n",
    "V.csv": "1,2\n0,1\n",
    "W.csv": "1,2\n0,2\n",
    "named.json": json.dumps(json.loads(CAMP.read_text()) | {"names": NAMES}),
}
FACTORED = {"slacks", "product"}
PROTOCOL = {"headers", "game"}

# For each sample: the pictures that its page has, and the commands that make it.
SAMPLES = {
    "explicit": (FACTORED | PROTOCOL | {"bounds"}, f"certify {CAMP}"),
    "tiny": (FACTORED | PROTOCOL, "certify --sizes 3,5,7 --demand 9"),
    "one-item": (FACTORED | {"headers"}, "certify --sizes 1 --demand 1 --eps 0"),
    "fractions": (FACTORED | PROTOCOL, "certify --sizes 0,1/2,2/3,1,5/4 --demand 7/4 --plan bits"),
    "paper-explicit": (FACTORED | PROTOCOL, "certify --sizes 3,5,7 --demand 9 --protocol paper"),
    "uncapacitated": (FACTORED | {"game"}, "certify --sizes 3,5,7,8 --demand 12 --protocol uncapacitated"),
    "gates": (PROTOCOL | {"bounds"}, f"certify {CAMP} --level gates"),
    "schema": (PROTOCOL | {"bounds"}, f"certify {CAMP} --level schema --protocol paper"),
    "named": (PROTOCOL | {"bounds"}, "certify named.json --level gates"),
    "facility": (FACTORED | PROTOCOL, f"certify {DEPOTS}"),
    "facility-gates": (
        PROTOCOL | {"bounds"},
        "solve --capacities 99,100 --demand 100 --opening-costs 0,1 --level gates",
    ),
    "facility-paper": (FACTORED, "certify --capacities 2,3 --demand 4 --protocol paper"),
    "reduction": (set(), "reduce --sizes 1003,2001,2950,5007 --demand 6000"),
    "optimal": (set(), "lp optimal.lp"),
    "infeasible": (set(), "lp infeasible.lp"),
    "unbounded": (set(), "lp unbounded.lp"),
    "cuts": ({"bounds"}, "solve binary.lp"),
    "no-solution": (set(), "solve hopeless.lp"),
    "audit": (
        {"product"},
        "gallery permutahedron 3 -o p",
        "audit p/ef.lp --inner p/target.ext --outer p/target.ine --factorization f",
    ),
    "covers": (
        {"product"},
        "formulate --sizes 3,5,7 --demand 9 --kind dp -o dp.lp",
        "audit dp.lp --keep x1..x3 --knapsack tiny.json --factorization g",
    ),
    "weak": (
        {"counterexample"},
        f"formulate {CAMP} --kind basic -o b.lp",
        f"audit b.lp --keep x* --knapsack {CAMP}",
    ),
    "violated": ({"counterexample"}, "audit square.lp --keep x,y --outer triangle.lp"),
    "outside-hull": ({"counterexample"}, "audit square.lp --keep x,y --target small.ext"),
    "cut-off": ({"counterexample"}, "audit square.lp --keep x,y --inner triangle.ext"),
    "matrix": ({"product"}, "factors F.csv V.csv --slack S.csv"),
    "wrong-entry": (set(), "factors F.csv W.csv --slack S.csv"),
}
FILES["tiny.json"] = '{"sizes": [3, 5, 7], "demand": 9}'
REFUTED = {"weak", "violated", "outside-hull", "cut-off", "wrong-entry"}


@cache
def sample(name):
    """The bytes of a certificate."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for file, content in FILES.items():
            Path(file).write_text(content + "\n", "utf-8")
        *first, last = (command.split() for command in SAMPLES[name][1:])
        with contextlib.redirect_stdout(io.StringIO()):
            statuses = [run(command) for command in (*first, [*last, "-o", "out.json"])]
        assert statuses == [0] * len(first) + [int(name in REFUTED)]
        return Path("out.json").read_bytes()


class Page(HTMLParser):
    """The tags of a page with their attributes, its visible text, and the cells of its tables."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.rows, self._inside = [], "", [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._inside = tag
        self.rows += [[]] * (tag in ("tr", "dt"))
        if tag in ("td", "dt", "dd"):
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._inside = None

    def handle_data(self, data):
        self.text += data * (self._inside != "style")
        if self._inside in ("td", "dt", "dd"):
            self.rows[-1][-1] += data

    @property
    def pictures(self):
        return {attributes["data-picture"] for tag, attributes in self.tags if tag == "figure"}
