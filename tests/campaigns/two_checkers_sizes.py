"""Give the same mutated proofs for all sizes to the Python checker and to the verified one in Coq.

    python -m tests.campaigns.two_checkers_sizes [MUTANTS] [SEED] [COMPILED LIBRARY]

It fails if Python accepts a mutant that Coq does not: that is a false proof, or a gap in the Coq checker.
If Coq accepts one that Python rejects, its claim is a theorem all the same; these are counted and shown.
A mutant that Python rejects for its form, or because an entry may not exist, is not given to Coq, which
checks neither. SIZES_PROOFS may name a folder of further certificates to start from; see `found_proofs`.
"""

import json
import random
import re
import sys
import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path

from kcproof.coq import sources
from kcproof.coq.export import translate
from tests.campaigns.mutate_sizes import dropped_assumption, originals, other_operator, shifted_value
from tests.campaigns.mutation import mutate
from tests.checker.sizes_writing import case, certificate, checked, goal, proof
from tests.coq.running import copy_library, run

BATCH = 50
SECONDS = 60  # for one proof
FALSE_STEP = re.compile(r"it is no identity|not shown to cover|the scale .* is not shown|not visibly whole")

VERDICT = """
Ltac verdict n :=
  lazymatch goal with |- ?b = true =>
    first [timeout {seconds} (let r := eval vm_compute in b in idtac "@" n r) | idtac "@" n "late"]
  end.
"""


def narrowed_parameter(document, rng):
    """A parameter is left few values, in each model that has it. A true claim stays true."""
    declared = [each for model in document["subject"]["models"] for each in model if each["kind"] == "param"]
    name = rng.choice([each["name"] for each in declared if "is" not in each and each["type"] != "symbolic"])
    bound = [rng.choice(("=", "<=")), rng.choice("123")]
    for each in declared:
        if each["name"] == name:
            each.setdefault("meets", []).append(list(bound))


MOVES = (mutate, mutate, other_operator, shifted_value, dropped_assumption, narrowed_parameter)


def compile_checker(folder):
    copy_library(folder)
    status, output = run(folder, "make", "-s", "SizesProofs.vo")
    assert status == 0, output


def coq_verdicts(library, documents, seconds=SECONDS):
    """For each certificate, `true`, `false` or `late`. Coq also checks that its trees mean its claims."""
    script = ["From KC Require Import SizesProofs.", VERDICT.format(seconds=seconds)]
    theorems = 0
    for number, translation in enumerate(map(translate, documents)):
        assert translation.theorems, translation.left_out
        theorems += len(translation.theorems)
        script += [f"Module M{number}.", sources.witnesses(translation), "Import Family."]
        script.append(sources.statements(translation))
        for k, theorem in enumerate(translation.theorems, 1):
            accepted = f"check types_{k} assumed_{k} goals_{k} steps_{k} = true"
            script.append(f"Goal ({accepted})%type -> claim_{k}. intro accepted. {theorem.tactics}")
            script.append(f"verdict {number}%nat. exact accepted. Qed.")
        script.append(f"End M{number}.")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "Batch.v").write_text("\n".join(script), encoding="utf-8")
        status, output = run(folder, "coqc", "-q", "-noglob", "-Q", library, "KC", "Batch.v")
    answers = re.findall(r"^@ (\d+)\S* (true|false|late)$", output, re.MULTILINE)
    assert status == 0 and len(answers) == theorems, output[-2000:]
    refused = {int(number): answer for number, answer in answers if answer != "true"}
    return [refused.get(number, "true") for number in range(len(documents))]


def starting_points():
    """A small proof with a subset stands in for the Steiner cuts, on which Coq takes 9 s for each mutant."""
    return [*(each for each in originals() if '"subset"' not in json.dumps(each)), complement()]


def complement():
    """A row over all subsets, cited at the complement of one."""
    text = """param n integer >= 1; set V := 1..n; set K := 0..2^n - 1;
    set W{k in K} := {i in V: (k div 2^(i-1)) mod 2 = 1}; var x{V};
    s.t. every{k in K}: sum{i in W[k]} x[i] <= 1; s.t. claim{k in K}: sum{i in V diff W[k]} x[i] <= 1;"""
    others = ("subset", "c", "{k in K}", "n", "b + 1 not in W[k]")
    return certificate(text, proof(goal("claim[k]", case(("", "1", "every[c[k]]"))), define=[others]))


def mutants(documents, rng):
    """(mutant, Python's rejection or None) without end. Each differs from the others in what is exported."""
    seen = {exported(document) for document in documents}
    while True:
        document = json.loads(json.dumps(rng.choice(documents)))
        document["subject"].pop("example", None)
        try:
            for _ in range(rng.choice((1, 1, 1, 2))):
                rng.choice(MOVES)(document, rng)
        except (LookupError, TypeError):  # the first change left no place for the second
            continue
        result = checked(document)
        if result.accepted or FALSE_STEP.search(result.rejection or ""):
            try:
                text = exported(document)
            except (LookupError, ValueError, TypeError):  # a later proof is ill formed
                assert not result.accepted, document
                continue
            if text and text not in seen:
                seen.add(text)
                yield document, result.rejection


def exported(document):
    return "".join(theorem.proposition + theorem.witness for theorem in translate(document).theorems)


def campaign(library, documents, count, seed, report=print):
    """How many mutants got each pair of verdicts. `report` is given each on which the checkers differ."""
    source, counts = mutants(documents, random.Random(seed)), Counter()
    while counts.total() < count:
        batch = list(islice(source, min(BATCH, count - counts.total())))
        for (document, rejection), in_coq in zip(batch, coq_verdicts(library, [each for each, _ in batch])):
            counts["rejects" if rejection else "accepts", in_coq] += 1
            if (in_coq == "true") == bool(rejection):
                report(f"Coq: {in_coq}; Python: {rejection or 'accepts'}; {json.dumps(document)}")
        print(f"{counts.total()} so far: {dict(counts)}", file=sys.stderr, flush=True)
    return counts


if __name__ == "__main__":
    count, seed = map(int, [*sys.argv[1:3], *(2500, 0)[len(sys.argv) - 1 :]])
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(sys.argv[3] if sys.argv[3:] else scratch).resolve()
        if not sys.argv[3:]:
            compile_checker(library)
        counts = campaign(library, starting_points(), count, seed)
    for (in_python, in_coq), number in sorted(counts.items()):
        print(f"{number:6} mutants: Python {in_python}, and Coq says {in_coq}")
    sys.exit(bool(counts["accepts", "false"] or counts["accepts", "late"]))
