"""Save the proofs for all sizes that the search finds.

    python -m tests.campaigns.found_proofs FOLDER [GROUP ...]

The groups are those of certificates/families/expected.tsv, by default `sizes` and `natural`. With
SIZES_PROOFS=FOLDER, the campaigns on proofs for all sizes start from these as well as from the written ones.
"""

import contextlib
import io
import sys
from pathlib import Path

from kcproof.cli.main import run
from tests.claims.families.examples import EXAMPLES

SECONDS = 3600  # so long that what is found does not depend on the machine's load


def save(folder, groups):
    folder.mkdir(parents=True)
    chosen = [each for each in EXAMPLES if each.group in groups and each.expected.get("scope") == "sizes"]
    for number, example in enumerate(chosen):
        path = folder / f"{number:02}-{Path(example.name).name}.json"
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            status = run([*example.words, "--time-limit", str(SECONDS), "-o", str(path)])
        assert status == 0, printed.getvalue()
    return len(chosen)


if __name__ == "__main__":
    if not sys.argv[1:] or Path(sys.argv[1]).exists():
        sys.exit("Name a folder that does not exist yet.")
    print(f"Saved {save(Path(sys.argv[1]), sys.argv[2:] or ('sizes', 'natural'))} proofs.")
