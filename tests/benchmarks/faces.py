"""`prove facet` and `prove ideal`, as whole commands with the certificate written and checked.

    python -m tests.benchmarks.faces [data] [facets] [networks]

The baselines run in the same process: HiGHS, unchecked, maximising the cut or solving one LP; and lrs.
"""

import json
import shutil
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import highspy

from kcproof import read_model, write_model
from kcproof.formats.programs.typed import InequalityReader
from tests.benchmarks.harness import kcproof, measure, row
from tests.claims.faces.models import lifted_cover, linear_orders, odd_wheel, tours
from tests.claims.ideal.models import (
    bipartite_edges,
    chain_of_triples,
    commitment,
    flow,
    matching,
    shifts,
    unit_commitment,
)
from tests.support import MODELS

PEER_SECONDS = 20


def highs_seconds(program, path, *, relaxed):
    write_model(program, path)
    highs, start = highspy.Highs(), time.process_time()
    for name, value in {"output_flag": False, "threads": 1, "solve_relaxation": relaxed}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path))
    highs.run()
    return time.process_time() - start


def timed(folder, *arguments, expect=0):
    """The answer, the wall time, and the words for one command and for checking its certificate again."""
    ran = kcproof("prove", *arguments, "--json", "-o", folder / "cert.json", expect=expect)
    again = kcproof("check", folder / "cert.json", expect=expect)
    words = f"{ran.seconds:.1f} s ({ran.cpu_seconds:.1f} CPU), {ran.megabytes:.0f} MB"
    words += f"; check {again.cpu_seconds:.1f} CPU"
    return json.loads(ran.output), ran.seconds, words


def facets(folder):
    cases = {
        "lifted cover, 60 variables": (*lifted_cover(60, 1), 60),
        "lifted cover, 200 variables": (*lifted_cover(200, 1), 200),
        "odd wheel, 60 variables": (*odd_wheel(59), 60),
        "comb, 12 cities, 66 variables": (*tours(12), 54),
        "fence, 9 items, 72 variables": (*linear_orders(9), 36),
    }
    for name, (program, cut, dimension) in cases.items():
        write_model(program, folder / "model.lp")
        answer, _, words = timed(folder, "facet", folder / "model.lp", cut)
        [typed] = InequalityReader([variable.name for variable in program.variables]).rows(cut)
        aimed = replace(program, objective=typed.coefficients, maximize=True)
        peer = highs_seconds(aimed, folder / "peer.lp", relaxed=False)
        right = (answer["dimension"], answer["face_dimension"]) == (dimension, dimension - 1)
        yield row(name, f"{words}; HiGHS on validity alone {peer:.2f} CPU", "is proved", right)


def networks(folder):
    edges = bipartite_edges(5000, 10)
    cases = {
        "bipartite matching": (matching(edges), 0, 10),
        "flow with a cost equation": (flow(3400, 10), 0, 10),
        "matching with one odd edge, refuted": (matching([*edges, (0, 1)]), 1, None),
        "interval matrix": (shifts(2000, 8), 0, None),
        "unit commitment, 1,000 periods": (unit_commitment(1000, 4, 3), 0, None),
        "unit commitment with output limits, 168 periods": (commitment(168), 0, 30),
        "a chain of 200 products of three": (chain_of_triples(200), 0, 30),
    }
    for name, (program, status, target) in cases.items():
        peer = highs_seconds(program, folder / "model.lp", relaxed=True)
        _, seconds, words = timed(folder, "ideal", folder / "model.lp", expect=status)
        nonzeros = sum(len(constraint.coefficients) for constraint in program.constraints)
        words += f"; HiGHS reads it and finds one point in {peer:.2f} CPU"
        yield row(
            f"{name}, {nonzeros:,} nonzeros",
            words,
            f"{target} s" if target else "–",
            seconds <= (target or seconds),
        )


def data(folder):
    for name, status in {"pwl_LOG_128": 0, "pwl_INC_128": 0, "pwl_CC_128": 1, "uc_rt_20": 0}.items():
        path = MODELS / "large" / f"{name}.lp.gz"
        answer, seconds, words = timed(folder, "ideal", path, expect=status)
        if shutil.which("lrs"):
            write_model(replace(read_model(path).program, objective={}), folder / "model.ine")
            lrs = measure("lrs", folder / "model.ine", timeout=PEER_SECONDS)
            words += f"; lrs {'over ' if lrs.status else ''}{lrs.cpu_seconds:.1f} CPU"
        yield row(f"{name} ({answer['method'] or 'refuted'})", words, "60 s", seconds <= 60)


if __name__ == "__main__":
    print("| case | measured | target | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        groups = [
            group for group in (data, facets, networks) if group.__name__ in sys.argv[1:] or not sys.argv[1:]
        ]
        met = [verdict for group in groups for verdict in group(Path(scratch))]
    sys.exit(not all(met))
