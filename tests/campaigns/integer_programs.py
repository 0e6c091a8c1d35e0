"""Solve generated mixed-integer programs, and compare with brute force; with viprchk too if it is there.

    python -m tests.campaigns.integer_programs [PROGRAMS] [SEED]

The programs are small, so each shortcut of the search is switched off in turn, to reach what lies behind it.
"""

import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

from kcproof.claims.mip import solve_mip
from kcproof.engines.branching import frontier, guessing, proving, region, root, search, thin, tightening
from kcproof.report.exports.vipr import export_vipr
from tests.engines.branching.programs import assert_agrees, generated

_NO_SMALL_SEARCH = proving, "SMALL_SEARCH", 0
_NO_PROPOSAL = proving.Prover, "proposal", lambda *arguments: None
MODES = {
    "as it is": [],
    "cuts": [_NO_SMALL_SEARCH],
    "cuts, with no point": [_NO_SMALL_SEARCH, _NO_PROPOSAL],
    "short tasks": [
        _NO_SMALL_SEARCH,
        _NO_PROPOSAL,
        (root.RootPresolve, "cut", lambda self: None),
        (frontier, "NODES", 8),
        (search, "RESTING_FROM", 2),
    ],
    "reduced forms": [
        _NO_SMALL_SEARCH,
        _NO_PROPOSAL,
        (root.RootPresolve, "cut", lambda self: None),
        (thin, "WIDE", 0),
    ],
    "restarts": [
        _NO_SMALL_SEARCH,
        (root, "RESTART_FROM", 1),
        (root, "RESTART_SHARE", 0),
        (region, "GROUP", 2),
        (tightening, "LONG_ROW", 2),
        (guessing, "CORE_FROM", 1),
        (proving, "ASK_AGAIN", 1),
    ],
}
FAMILIES = {"bounded": {}, "unbounded": {"bounded": False, "most": 4}, "300 digits": {"digits": 300}}


@contextmanager
def mode(name):
    with ExitStack() as stack:
        for change in MODES[name]:
            stack.enter_context(patch.object(*change))
        yield


def trial(seed, family, name):
    with mode(name):
        result = solve_mip(generated(seed, **FAMILIES[family]), time_limit=60)
    assert_agrees(result, whole_window=family != "unbounded")
    return result


def viprchk_accepts(result):
    with tempfile.TemporaryDirectory() as folder:
        export_vipr(result, Path(folder) / "proof.vipr")
        ran = subprocess.run(["viprchk", Path(folder) / "proof.vipr"], capture_output=True, timeout=600)
    return ran.returncode == 0 and b"Successfully verified" in ran.stdout


if __name__ == "__main__":
    count, first = map(int, [*sys.argv[1:], *(1000, 0)[len(sys.argv) - 1 :]])
    counts, second_opinion = Counter(), shutil.which("viprchk")
    for seed in range(first, first + count):
        for family in FAMILIES:
            for name in MODES:
                try:
                    result = trial(seed, family, name)
                    if second_opinion and result.status != "unbounded":
                        assert viprchk_accepts(result)
                except Exception as error:
                    raise AssertionError(f"seed {seed}, {family}, {name}") from error
                counts[family, result.status] += 1
    for (family, status), number in sorted(counts.items()):
        print(f"{family:12} {status:12} {number:6}")
    print(f"{counts.total()} runs agree with brute force" + (" and viprchk" if second_opinion else ""))
