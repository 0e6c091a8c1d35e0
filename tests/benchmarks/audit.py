"""An audit beside one `esolver` process for each question, and beside projection by cddlib.

Run as `python -m tests.benchmarks.audit`. Beside esolver, an audit is timed as a Python call that reads its
files, runs the checker and writes the certificate. For esolver, only its own processes are timed.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from kcproof import audit_formulation
from kcproof.claims.gallery.exhibits import gallery
from kcproof.claims.gallery.files import write_exhibit
from kcproof.formats.models import write_model
from kcproof.model.inequalities import inequalities
from tests.benchmarks.harness import kcproof, measure, row
from tests.support import DATA


def questions(exhibit, inner):
    program, n = exhibit.formulation, exhibit.dimension
    for inequality in inequalities(exhibit.inequalities):
        yield replace(program, objective=inequality.coefficients)
    for vertex in exhibit.vertices.points if inner else ():
        fixed = [replace(v, lower=x, upper=x) for v, x in zip(program.variables, vertex)]
        yield replace(program, variables=(*fixed, *program.variables[n:]))


def esolver_seconds(exhibit, inner, folder):
    """The CPU time of one process for each question, each writing its exact solution."""
    problem, solution = folder / "question.mps", folder / "answer.sol"
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    for program in questions(exhibit, inner):
        write_model(program, problem)
        subprocess.run(["esolver", "-O", solution, problem], capture_output=True, check=True)
        assert "status = OPTIMAL" in solution.read_text()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def best(*arguments):
    return min((kcproof(*arguments) for _ in range(3)), key=lambda run: run.cpu_seconds)


def in_process(files, inner, certificate):
    start = time.process_time()
    result = audit_formulation(
        files["formulation"], outer=files["inequalities"], inner=files["vertices"] if inner else None
    )
    result.certificate.write(certificate)
    return time.process_time() - start


def against_esolver(n, inner, folder):
    exhibit, certificate = gallery("sorting-network", n), folder / "audit.json"
    files, _ = write_exhibit(exhibit, folder / str(n))
    asked = ["--outer", files["inequalities"], *(["--inner", files["vertices"]] if inner else [])]
    ours = best("audit", files["formulation"], *asked, "-o", certificate).cpu_seconds
    call = min(in_process(files, inner, certificate) for _ in range(3))
    checking = best("check", certificate).cpu_seconds
    case = f"sorting network, n = {n}, {'both inclusions' if inner else 'outer inclusion'}"
    met = [row(f"{case}: check", f"{checking:.2f} s", f"below the audit's {ours:.2f} s", checking < ours)]
    if shutil.which("esolver"):
        theirs = esolver_seconds(exhibit, inner, folder)
        measured = f"{call:.2f} s; esolver {theirs:.1f} s ({theirs / call:.1f} times)"
        met.append(row(f"{case}: audit", measured, "10 times", theirs >= 10 * call))
    else:
        print(f"| {case} | {ours:.2f} s | esolver is not installed | |")
    return all(met)


def against_cddlib(n, folder):
    path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/lib/cdd-tools"])  # where Debian puts it
    if not (tool := shutil.which("projection_gmp", path=path)):
        print(f"| projection by cddlib, n = {n} | not installed | | |")
        return
    program = gallery("sorting-network", n).formulation
    write_model(program, folder / "ef.ine")
    dropped = range(n + 1, len(program.variables) + 1)
    (folder / "answers").write_text("\n".join(map(str, [folder / "ef.ine", len(dropped), *dropped, ""])))
    run = measure("sh", "-c", 'exec "$0" < "$1"', tool, folder / "answers", timeout=60)
    outcome = f"{run.cpu_seconds:.1f} s" if run.status == 0 else f"not finished after {run.seconds:.0f} s"
    print(f"| sorting network, n = {n}: projection by cddlib | {outcome} | for comparison | |", flush=True)


def birkhoff(folder):
    pairs = DATA / "formulations" / "permutahedron"
    files, _ = write_exhibit(gallery("permutahedron", 8), folder / "permutahedron")
    asked = ["--keep", "65-72", "--outer", pairs / "perm8.ine", "--inner", files["vertices"]]
    ours = kcproof("audit", pairs / "bv8.ine", *asked, "-o", folder / "bv8.json")
    checking = kcproof("check", folder / "bv8.json")
    measured = f"audit {ours.cpu_seconds:.1f} s, {ours.megabytes:.0f} MB; check {checking.cpu_seconds:.1f} s"
    return row(
        "bv8 against perm8, with all 40,320 vertices listed",
        measured,
        "check is faster",
        checking.cpu_seconds < ours.cpu_seconds,
    )


def main():
    print("| case | CPU time | target | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        met = [against_esolver(7, True, folder), against_esolver(10, False, folder)]
        met += [birkhoff(folder)] if DATA.is_dir() else []
        for n in (7, 8):
            against_cddlib(n, folder)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
