"""Three applications of knapsack covers: their models, and a table of bounds in which every entry is proved.

    python certificates/applications.py FOLDER

FOLDER receives each model, its strengthened forms, and a certificate for every file and every entry.
"""

import sys
from itertools import combinations
from pathlib import Path

from kcproof import (
    Constraint,
    LinearProgram,
    Variable,
    check_certificate,
    read_model,
    solve_lp,
    solve_mip,
    write_formulation,
    write_model,
)


def model(name, costs, rows):
    """Minimise over binary variables, given by name. A row is a name, its coefficients and its demand."""
    position = {variable: j for j, variable in enumerate(costs)}
    return LinearProgram(
        [Variable(variable, 0, 1, integer=True) for variable in costs],
        [Constraint(row, {position[v]: a for v, a in terms.items()}, demand) for row, terms, demand in rows],
        {position[variable]: cost for variable, cost in costs.items() if cost},
        name=name,
    )


def scheduling(jobs):
    """One machine. A job is its length and its cost f(t) of ending at t, which rises from f(0) = 0.

    `late_J_T` says that job J ends at T or later. Such jobs must fill the machine from T − 1 to the horizon.
    """
    horizon = sum(length for length, _ in jobs.values())
    times = range(1, horizon + 1)
    costs = {f"late_{job}_{t}": f(t) - f(t - 1) for job, (_, f) in jobs.items() for t in times}
    rows = []
    for t in times:
        rows.append((f"busy{t}", {f"late_{job}_{t}": jobs[job][0] for job in jobs}, horizon - t + 1))
    for job in jobs:
        rows += [
            (f"order_{job}_{t}", {f"late_{job}_{t - 1}": 1, f"late_{job}_{t}": -1}, 0) for t in times[1:]
        ]
    return model("scheduling", costs, rows)


def vertex_cover(vertices, edges):
    """A vertex is its capacity and its cost. An edge is its demand, and the price of leaving that unmet."""
    costs = {f"take_{v}": cost for v, (_, cost) in vertices.items()}
    costs |= {f"skip_{edge}": price for edge, (_, price) in edges.items()}
    rows = [
        (f"edge_{edge}", {f"take_{v}": vertices[v][0] for v in edge} | {f"skip_{edge}": demand}, demand)
        for edge, (demand, _) in edges.items()
    ]
    return model("vertex_cover", costs, rows)


def network(links, demands):
    """A link is its capacity and its cost; its first two letters are its ends. Each pair in `demands` must
    be able to send that much, so each cut needs the greatest demand that it separates."""
    first, *others = sorted({node for link in links for node in link[:2]})
    rows = []
    for size in range(len(others)):
        for side in (first + "".join(some) for some in combinations(others, size)):
            crossing = [pair for pair in (*links, *demands) if (pair[0] in side) != (pair[1] in side)]
            if demand := max((demands[pair] for pair in crossing if pair in demands), default=0):
                terms = {f"build_{link}": links[link][0] for link in crossing if link in links}
                rows.append((f"cut_{side}", terms, demand))
    return model("network", {f"build_{link}": cost for link, (_, cost) in links.items()}, rows)


def two_links(demand):
    """A free link that falls short by 1, beside one of cost 1. The plain bound is 1/demand."""
    return network({"st1": (demand - 1, 0), "st2": (demand, 1)}, {"st": demand})


JOBS = {
    "a": (2, lambda t: 3 * max(t - 3, 0)),  # weighted tardiness
    "b": (3, lambda t: max(t - 6, 0) ** 2),  # squared tardiness
    "c": (4, lambda t: 20 * (t > 7)),  # a penalty for being late
    "d": (5, lambda t: 30 * (t > 8) + 10 * (t > 12)),  # one in two steps
}
VERTICES = {"a": (9, 4), "b": (7, 3), "c": (12, 8), "d": (5, 2), "e": (10, 6)}
EDGES = {"ab": (10, 7), "ac": (10, 9), "bc": (8, 6), "bd": (8, 5), "cd": (6, 7), "ce": (11, 8), "de": (6, 4)}
LINKS = {"ab": (9, 2), "ac": (14, 9), "ad": (4, 3), "bc": (6, 2), "bd": (15, 11), "cd": (8, 3), "ce": (9, 2)}
LINKS |= {"de": (13, 8)}
DEMANDS = {"ae": 10, "bd": 12}


def examples():
    return {
        "scheduling": scheduling(JOBS),
        "vertex_cover": vertex_cover(VERTICES, EDGES),
        "network": network(LINKS, DEMANDS),
        **{f"two_links_{demand}": two_links(demand) for demand in (10, 1000, 10**6)},
    }


def proved(result, certificate, *files):
    """Save the certificate, and have the checker read it and tie it to the files."""
    result.certificate.write(certificate)
    if not check_certificate(certificate, against=list(files)):
        raise SystemExit(f"{certificate} proves nothing about {files}")
    return result


def table_row(name, program, folder):
    """The plain bound, those of the smallest formulations and of the paper's, and the optimum."""
    file = folder / f"{name}.lp"
    write_model(program, file)
    bounds = [proved(solve_lp(program), folder / f"{name}.bound.json", file).objective]
    for label, plan in (("smallest", None), ("bits", "bits")):
        stronger = folder / f"{name}.{label}.lp"
        written = write_formulation(file, stronger, plan=plan, whole=True, certificate=True)
        proved(written, stronger.with_suffix(".json"), file, stronger)
        bound = proved(solve_lp(read_model(stronger).program), stronger.with_suffix(".bound.json"), stronger)
        bounds.append(f"{bound.objective} ({written.inequalities:,})")
    return [name, *bounds, proved(solve_mip(program), folder / f"{name}.optimum.json", file).objective]


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    rows = [["model", "plain", "strengthened", "--plan bits", "optimum"]]
    rows += [table_row(name, program, folder) for name, program in examples().items()]
    for name, *cells in rows:
        print(f"{name:18}", *(f"{cell!s:>15}" for cell in cells))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]))
