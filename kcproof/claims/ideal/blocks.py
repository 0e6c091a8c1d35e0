"""Decomposing a model into small blocks, for the checker's rule `blocks`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from kcproof.certificate.document import Json
from kcproof.claims.ideal.network import find_network
from kcproof.claims.ideal.section import section_of
from kcproof.engines.hulls.listing import list_vertices
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.oracle import Counterexample, Oracle, Relaxation
from kcproof.engines.workers import ALONE
from kcproof.model.deadline import Deadline
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import LimitError
from kcproof.model.inequalities import Inequality, sides
from kcproof.model.linear import (
    Constraint,
    LinearProgram,
    Sparse,
    Variable,
    has_marks,
    is_binary,
    meets_marks,
)
from kcproof.model.numbers import ONE, ZERO

FEW_VARIABLES = 12  # up to which a list of vertices is the plainer proof
DOING = "splitting the model into blocks"


def by_structure(program: LinearProgram, deadline: Deadline) -> Json | None:
    """The evidence that a program with a point is ideal, if that needs no list of all its vertices."""
    if network := find_network(program, deadline, thorough=False):
        evidence = {"method": "network", "proof": network}
    elif blocks := by_blocks(program, deadline):
        evidence = {"method": "blocks", "proof": blocks}
    else:
        return None
    found = Oracle(program, deadline).any()
    assert isinstance(found, Counterexample)
    return {"point": encode_vector(found.point)} | evidence


def by_blocks(program: LinearProgram, deadline: Deadline) -> Json | None:
    """The evidence for the rule, if a program with a point gets simpler, and each block is ideal."""
    aside, rest = _set_aside(program, deadline)
    blocks = _blocks(rest)
    if not aside and len(blocks) <= 1:
        return None
    entries, known = [], dict[str, Json | None]()
    for variables, rows in blocks:
        deadline.check(DOING)
        block = _restricted(rest, variables, rows)
        key = repr([(v.lower, v.upper, v.integer) for v in block.variables])
        key += repr([(sorted(row.coefficients.items()), row.lower, row.upper) for row in block.constraints])
        if key not in known:
            known[key] = _block_evidence(block, deadline) if has_marks(block) else {}
        if (evidence := known[key]) is None:
            return None
        entries.append({"variables": variables, "constraints": rows} | evidence)
    return {"aside": aside, "blocks": entries}


def _block_evidence(block: LinearProgram, deadline: Deadline) -> Json | None:
    is_small = len(block.variables) <= FEW_VARIABLES
    if network := find_network(block, deadline, thorough=not is_small):
        return {"method": "network", "proof": network}
    section = section_of(block)
    try:
        listing = list_vertices(section.program, ConversionLimits(deadline, None), ALONE)
    except LimitError:
        return None
    if not all(meets_marks(block.variables, vertex) for vertex in listing.generators.points):
        return None
    evidence: Json = {"method": "orbits" if listing.by_orbits else "generators", "proof": listing.evidence}
    return evidence | ({"section": list(map(encode_vector, section.forms))} if section.forms else {})


def _set_aside(program: LinearProgram, deadline: Deadline) -> tuple[list[object], LinearProgram]:
    """The continuous variables that lie between two bounds that never cross; and the program without them."""
    variables, rows = list(program.variables), list(program.constraints)
    rows_with = defaultdict(list)
    for i, row in enumerate(rows):
        for j in _support(row):
            rows_with[j].append(i)
    solver = Relaxation(program, deadline)
    pending = {j: None for j, variable in enumerate(variables) if not variable.integer}
    aside: list[object] = []
    while pending:
        deadline.check(DOING)
        j, _ = pending.popitem()
        own = [i for i in rows_with[j] if rows[i].coefficients]
        bounds = Constraint("", {j: ONE}, variables[j].lower, variables[j].upper)
        limits = [side for row in (*(rows[i] for i in own), bounds) for side in sides(row)]
        lower, upper = ([side for side in limits if sign * side.coefficients[j] > 0] for sign in (1, -1))
        if len(lower) > 1 or len(upper) > 1:
            continue
        solver.set_bounds(j, None, None)
        for i in own:
            solver.set_sides(i, None, None)
        multipliers = _no_crossing(solver, j, lower[0], upper[0]) if lower and upper else {}
        if multipliers is None:
            solver.set_bounds(j, variables[j].lower, variables[j].upper)
            for i in own:
                solver.set_sides(i, rows[i].lower, rows[i].upper)
            continue
        aside.append([j, encode_vector(multipliers)])
        variables[j] = Variable(variables[j].name, None)
        for i in own:
            pending |= dict.fromkeys(k for k in _support(rows[i]) if k != j and not variables[k].integer)
            rows[i] = Constraint(rows[i].name, {})
    return aside, LinearProgram(tuple(variables), tuple(rows))


def _support(row: Constraint) -> list[int]:
    return [j for j, value in row.coefficients.items() if value]


def _no_crossing(solver: Relaxation, j: int, lower: Inequality, upper: Inequality) -> Sparse | None:
    """Multipliers for the sum of the two sides in which variable j cancels, if the other rows imply it."""
    below, above = lower.coefficients, upper.coefficients
    first, second = -above[j], below[j]
    cost = {k: first * below.get(k, ZERO) + second * above.get(k, ZERO) for k in below.keys() | above.keys()}
    found = solver.bound(cost, first * lower.bound + second * upper.bound)
    return None if found is None else found[1]


def _blocks(program: LinearProgram) -> list[tuple[list[int], list[int]]]:
    """The variables and constraints of each. A block shares at most a 0/1 variable with those before it."""
    import networkx as nx

    count = len(program.variables)
    graph = nx.Graph((j, count + i) for i, row in enumerate(program.constraints) for j in _support(row))
    graph.add_nodes_from(j for j, variable in enumerate(program.variables) if variable.integer)
    binary = {j for j, v in enumerate(program.variables) if is_binary(v)}
    pieces = [*nx.biconnected_components(graph), *({node} for node in nx.isolates(graph))]
    together = nx.utils.UnionFind(range(len(pieces)))
    first_with: dict[int, int] = {}
    for k, piece in enumerate(pieces):
        for node in piece - binary:
            together.union(k, first_with.setdefault(node, k))
    blocks = sorted(sorted(set().union(*(pieces[k] for k in group))) for group in together.to_sets())
    forest = nx.Graph((("block", k), j) for k, block in enumerate(blocks) for j in block if j < count)
    order = [node[1] for node in nx.dfs_preorder_nodes(forest) if isinstance(node, tuple)]
    return [
        ([j for j in blocks[k] if j < count], [i - count for i in blocks[k] if i >= count]) for k in order
    ]


def _restricted(program: LinearProgram, variables: Sequence[int], rows: Sequence[int]) -> LinearProgram:
    local = {j: k for k, j in enumerate(variables)}
    constraints = (
        replace(row, coefficients={local[j]: row.coefficients[j] for j in _support(row)})
        for row in map(program.constraints.__getitem__, rows)
    )
    return LinearProgram(tuple(program.variables[j] for j in variables), tuple(constraints))
