"""Generated polyhedra, most of them degenerate: the checked lists of `project` against lrs and cddlib.

Run as `python -m tests.campaigns.peer_hulls [CASES] [SEED]`.
"""

import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from flint import fmpq_mat

from kcproof import project
from kcproof.formats.models import parse_model, write_model
from kcproof.formats.text import Text
from kcproof.model.linear import Constraint, Generators
from tests.engines.hulls import brute

PEERS = [name for name in ("lrs", "cddexec_gmp") if shutil.which(name)]


def ask(peer, content, folder):
    """The other description, by a peer; None if that finds no point."""
    path = folder / ("given.ext" if isinstance(content, Generators) else "given.ine")
    if not isinstance(content, Generators):  # lrs needs a row
        content = replace(content, constraints=(*content.constraints, Constraint("true", {}, -1)))
    write_model(content, path)
    command = ["lrs", path] if peer == "lrs" else [peer, "--rep"]
    with path.open() as stream:
        output = subprocess.run(command, stdin=stream, capture_output=True, text=True, timeout=120).stdout
    return None if "No feasible solution" in output else parse_model(Text(peer, output)).content


def normal(vectors):
    """The vectors that are on no line, each made orthogonal to the lines; and the number of those."""
    lines = [list(v) for v in vectors if brute.negated(v) in vectors and any(v)]
    echelon, rank = fmpq_mat(lines).rref() if lines else (None, 0)
    if rank:
        basis = fmpq_mat(echelon.tolist()[:rank])
        rest = fmpq_mat(list(map(list, vectors)))
        rest -= rest * basis.transpose() * (basis * basis.transpose()).inv() * basis
        vectors = list(map(brute.whole, rest.tolist()))
    return {vector for vector in vectors if any(vector)}, rank


def generated(rng):
    """A program or a list of points, and the coordinates to keep."""
    n = rng.randint(2, 7)
    if rng.random() < 0.25:
        points = [[rng.randint(0, 1) for _ in range(n)] for _ in range(rng.randint(n, 3 * n))]
        rays = [[int(i == j) for i in range(n)] for j in range(rng.choice((0, 0, n)))]
        return Generators(n, tuple(points), tuple(rays)), list(range(n))
    if rng.random() < 0.2:
        program = brute.symmetric_program(rng, min(n, 4))
    else:
        program = brute.random_program(rng, n, rng.randint(0, n + 1), size=rng.choice((1, 1, 1, 2, 10**20)))
    n = len(program.variables)
    return program, sorted(rng.sample(range(n), rng.choice((n, rng.randint(1, n)))))


def compare(program, kept, peer, folder):
    """The peer lists the extended vertices, and converts their shadows to facets and back."""
    ours = project(program, keep=[f"x{j + 1}" for j in kept])
    assert ours, ours
    whole = program if isinstance(program, Generators) else ask(peer, program, folder)
    if whole is None or not (whole.points or whole.rays or whole.lines):
        assert ours.dimension == -1
        return "empty"
    parts = ([tuple(v[j] for j in kept) for v in part] for part in (whole.points, whole.rays, whole.lines))
    points, rays, lines = parts
    rays, lines = ([v for v in part if any(v)] for part in (rays, lines))
    rows = ask(
        peer, Generators(len(kept), tuple(points or [(0,) * len(kept)]), tuple(rays), tuple(lines)), folder
    )
    assert normal(brute.rows_of(rows)) == normal(brute.rows_of(ours.inequalities))
    assert normal(brute.vectors_of(ask(peer, rows, folder))) == normal(brute.vectors_of(ours.generators))
    vertices = brute.vectors_of(ours.generators)[: ours.vertices]
    facets, _ = normal(brute.rows_of(ours.inequalities))
    most = max(sum(brute.times(row, vertex) == 0 for row in facets) for vertex in vertices)
    kind = "with lines" if ours.lines else "unbounded" if ours.rays else "bounded"
    return kind + (", flat" if ours.equations else "") + (", degenerate" if most > ours.dimension else "")


def campaign(cases, seed):
    rng, kinds = random.Random(seed), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for k in range(cases):
            program, kept = generated(rng)
            try:
                kinds[compare(program, kept, PEERS[k % len(PEERS)], Path(folder))] += 1
            except Exception as error:
                raise AssertionError(f"case {k}: {program}, onto {kept}") from error
    return kinds


if __name__ == "__main__":
    count, seed = map(int, [*sys.argv[1:], *(1000, 0)[len(sys.argv) - 1 :]])
    if not PEERS:
        sys.exit("install lrs (lrslib) or cddlib (libcdd-tools)")
    for kind, number in sorted(campaign(count, seed).items()):
        print(f"{kind:32} {number:6}")
    print(f"{count} polyhedra; {' and '.join(PEERS)} agree on all")
