"""Running Coq: building the library, `make` in an export, and the verified checkers on many certificates."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from kcproof.coq import sources
from kcproof.coq.export import translate

PRIMITIVES = {"PrimInt63.int", "PrimInt63.eqb", "PrimInt63.land", "PrimInt63.lsr"}
OWN_FILES = {"Claims.v", "Witness.v", "Proofs.v", "Summary.v"}

# Page faults take a quarter of a short run of coqc. A smaller young heap and huge pages avoid most of them.
FEWER_FAULTS = {"OCAMLRUNPARAM": "s=4M,o=400,i=8M", "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}


def run(folder, *command):
    """The exit status, and all that was printed."""
    merged = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(command, cwd=folder, env=FEWER_FAULTS | dict(os.environ), text=True, **merged)
    return done.returncode, done.stdout


def copy_library(folder):
    for name, text in sources.library().items():
        (folder / name).write_text(text, encoding="utf-8")


def build_library(folder):
    """Compile the development in `folder`, and return what `make` printed."""
    copy_library(folder)
    status, output = run(folder, "make", "-s", f"-j{min(os.cpu_count() or 1, 4)}")
    assert status == 0, output
    return output


def reuse_library(library, export):
    """Spare `make` in an export from compiling again the files that it shares with the library."""
    for source in export.glob("*.v"):
        built = library / f"{source.stem}.vo"
        if built.exists() and source.name not in OWN_FILES:
            assert source.read_bytes() == (library / source.name).read_bytes()
            shutil.copy2(library / source.name, export)
            shutil.copy2(built, export)


def assumptions(output):
    """The names that `Print Assumptions` listed, after each `Axioms:`."""
    blocks = re.findall(r"^Axioms:\n((?:\S+(?: :.*)?\n(?: .*\n)*)+)", output, re.MULTILINE)
    return {line.split()[0] for block in blocks for line in block.splitlines() if not line.startswith(" ")}


def coq_accepts(library, documents):
    """For each certificate, whether the verified checkers return true on all that it exports."""
    translations = [translate(document) for document in documents]
    theorems = [theorem for translation in translations for theorem in translation.theorems]
    modules = sources.modules_of(theorems)
    script = [f"From Coq Require Import PrimInt63.\nFrom KC Require Import {' '.join(modules)}."]
    for number, translation in enumerate(translations):
        assert translation.theorems, documents[number]
        script += [f"Module M{number}.", sources.witnesses(translation), sources.statements(translation)]
        for k, theorem in enumerate(translation.theorems, 1):
            answer = (
                f'match goal with |- ?b = true => let r := eval vm_compute in b in idtac "@" {number} r end.'
            )
            script.append(f"Goal claim_{k}. {theorem.tactics} {answer} Abort.")
        script.append(f"End M{number}.")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "Batch.v").write_text("\n".join(script), encoding="utf-8")
        status, output = run(folder, "coqc", "-q", "-noglob", "-Q", library, "KC", "Batch.v")
    assert status == 0, output[-2000:]
    answers = re.findall(r"^@ (\d+) (true|false)$", output, re.MULTILINE)
    assert len(answers) == sum(len(translation.theorems) for translation in translations), output[-2000:]
    refused = {int(number) for number, answer in answers if answer == "false"}
    return [number not in refused for number in range(len(documents))]
