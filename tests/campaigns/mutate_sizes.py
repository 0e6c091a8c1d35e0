"""Mutants of proofs for all sizes: python -m tests.campaigns.mutate_sizes [MUTANTS] [SEED]

Each accepted one is replayed on small random data, where it must be an identity, with the rows that glpsol
writes for those data. Many mutants change a model so that its claim is false. For
`valid`, glpsol also looks for a point that violates the claim. SIZES_PROOFS may name a folder of further
certificates to start from, such as those that `found_proofs` saves.
"""

import gzip
import json
import os
import random
import subprocess
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

from kcproof.checker.families.grammar import read_model
from kcproof.checker.families.printing import model_lines
from kcproof.checker.reading import Node
from kcproof.checker.subjects.family import has_logic
from tests.campaigns.mutation import main, slots
from tests.checker.sizes_oracle import COMPARE, replay
from tests.checker.sizes_proofs import PROOFS

TOTALS = Counter()
SWAPS = [
    ("<", "<=", "=", ">=", ">", "!="),
    ("floor", "ceil"),
    ("min", "max"),
    ("min over", "max over"),
    ("and", "or"),
    ("union", "inter", "diff"),
    ("real", "integer", "binary"),
]


def spelt(at):
    return ",".join(str(int(k)) if k % 1 == 0 else str(float(k)) for k in at)


def data_text(model, data):
    lines = ["data;"]
    for each in (each for each in model if each["kind"] in ("set", "param") and "is" not in each):
        name, entries = each["name"], data[each["name"]]
        if each["kind"] == "param":
            pairs = " ".join(f"{spelt(at)} {spelt([value])}" for at, value in entries.items())
            lines += [f"param {name} := {pairs};"] * bool(entries)
            continue
        for at, members in entries.items():
            lines.append(
                f"set {name}{f'[{spelt(at)}]' * bool(at)} := {' '.join(map(spelt, sorted(members)))};"
            )
    return "\n".join([*lines, "end;\n"])


def glpsol(model, data, *options):
    """What it prints, and the instance that it writes."""
    with tempfile.TemporaryDirectory() as folder:
        text = "\n".join([*model_lines(read_model(Node(model))), data_text(model, data)])
        Path(folder, "m.mod").write_text(text)
        command = ["glpsol", "-m", "m.mod", "--wglp", "m.glp", "--tmlim", "2", *options]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=30)
        assert Path(folder, "m.glp").exists(), f"glpsol stops on the model: {run.stdout[-300:]}"
        return run.stdout, [line.split() for line in Path(folder, "m.glp").read_text().splitlines()]


def require_rows_of_glpsol(model, world, data):
    """glpsol writes the rows that the replay uses, with the same slacks at this point."""
    if has_logic(read_model(Node(model))):
        return
    _, lines = glpsol(model, data, "--check")
    names = {(line[1], line[2]): line[3] for line in lines if line[0] == "n" and line[1] in "ij"}
    point, expected = {}, {}
    for each in (each for each in model if each["kind"] in ("var", "row")):
        for at, env in world.over(each, {}):
            name = each["name"] + f"[{spelt(at)}]" * bool(at)
            if each["kind"] == "var":
                point[name] = world.entries[each["name"]][at]
            else:
                expected[name] = [part[()] for part in world.parts(each["holds"], env)]
    activity = Counter()
    for _, row, column, value in (line for line in lines if line[0] == "a" and line[1] != "0"):
        activity[row] += Fraction(value) * point[names["j", column]]
    limits = {line[1]: line[2:] for line in lines if line[0] == "i"}
    for row, name in ((row, name) for (kind, row), name in names.items() if kind == "i"):
        kind, *bounds = limits.get(row, ["s", "0"])
        if kind == "f":
            continue
        signs = {"l": [1], "u": [-1], "d": [1, -1], "s": [1]}[kind]
        written = sorted(sign * (activity[row] - Fraction(bound)) for sign, bound in zip(signs, bounds))
        ours = expected.pop(name)
        assert {relation for relation, _ in ours} == {"=" if kind == "s" else ">="} or len(ours) == 2, name
        size = abs if kind == "s" else Fraction
        pairs = zip(written, sorted(slack for _, slack in ours))
        assert all(abs(size(a) - size(b)) < 1e-9 for a, b in pairs), f"glpsol reads {name} otherwise"
        TOTALS["rows compared with glpsol's"] += 1
    assert not expected, f"glpsol does not write {min(expected)}"


def require_no_violation(model, claimed, world, data, rng):
    """glpsol minimises the slack of one claimed inequality over the other rows."""
    rows = [each for each in model if each.get("name") in claimed and each["holds"][0] in COMPARE]
    members = [(row, env) for row in rows for _, env in world.over(row, {})]
    if not members or has_logic(read_model(Node(model))):
        return
    row, env = rng.choice(members)
    op, left, right = row["holds"]
    if op == "<=" or (op == "=" and rng.random() < 0.5):
        left, right = right, left
    slack = json.dumps(["+", left, ["neg", right]])
    for name, element in env.items():
        slack = slack.replace(json.dumps(["index", name]), json.dumps(str(element)))
    others = [each for each in model if each.get("name") not in claimed and each["kind"] != "objective"]
    violated = {"kind": "row", "name": "violated", "holds": ["<=", json.loads(slack), "-1/100"]}
    printed, _ = glpsol([*others, violated], data)
    found = "INTEGER OPTIMAL" if "Integer Optimizer" in printed else "OPTIMAL"
    assert found not in printed, f"glpsol finds a point that violates {row['name']}"
    TOTALS["searches for a violation"] += 1


def oracle(document):
    rng = random.Random(json.dumps(document))
    claimed = document["subject"]["proposition"].get("rows", ())

    def inspect(model, world, data):
        require_rows_of_glpsol(model, world, data)
        require_no_violation(model, claimed, world, data, rng)

    TOTALS["identities on instances"] += replay(document, rng, (0, 1, 2, 3, 3, 4), inspect)


def other_operator(document, rng):
    """In a model or in the proof, an operator or a type becomes a related one."""
    places = [
        (c, k, kin) for _, c, k in slots(document) for kin in SWAPS if isinstance(c[k], str) and c[k] in kin
    ]
    container, key, kin = rng.choice(places)
    container[key] = rng.choice(kin)


def shifted_value(document, rng):
    """An index, an entry or a number is moved by 1."""
    places = [
        (c, k)
        for _, c, k in slots(document)
        if (isinstance(c[k], list) and c[k][:1] in (["index"], ["param"])) or c[k] in ("0", "1")
    ]
    container, key = rng.choice(places)
    container[key] = ["+", container[key], rng.choice(("1", "-1"))]


def dropped_assumption(document, rng):
    """A bound, a test or a superset is taken out of a model."""
    fields = ("meets", "lower", "upper", "within", "if")
    if places := [(c, k) for _, c, k in slots(document["subject"]["models"]) if k in fields]:
        container, key = rng.choice(places)
        del container[key]


def originals():
    found = [make() for make in PROOFS.values()]
    for path in sorted(Path(os.environ["SIZES_PROOFS"]).iterdir()) if "SIZES_PROOFS" in os.environ else ():
        content = path.read_bytes()
        found.append(json.loads(gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content))
    return found


if __name__ == "__main__":
    documents = originals()
    for document in documents:
        oracle(document)
    main(
        lambda rng: rng.choice(documents),
        oracle,
        mutants=2000,
        moves=(other_operator, shifted_value, dropped_assumption),
    )
    print(f"{len(documents)} originals;", "; ".join(f"{count:,} {what}" for what, count in TOTALS.items()))
