"""The example certificates, and the frozen files that every later release must accept."""

import gzip
import hashlib
import json
import os
import subprocess
from functools import cache

import pytest

from kcproof import check_certificate, read_instance
from tests.support import ROOT, fits_schema, needs_tool, rejection

GALLERY = sorted((ROOT / "certificates").glob("*.cert.json"))
FROZEN, FROZEN_2, FROZEN_3 = (ROOT / "tests" / "fixtures" / version for version in ("v1", "v2", "v3"))


FIRST_WITH_BYTES = {}


def name(path):
    return str(path.relative_to(ROOT))


def first_copy(path):
    """Many files have the same bytes, in the gallery and in the frozen versions. One stands for them all."""
    return FIRST_WITH_BYTES.setdefault(path.read_bytes(), path)


checked = cache(check_certificate)


@cache
def has_the_shape(path):
    return fits_schema(document(path))


def document(path):
    data = path.read_bytes()
    return json.loads(gzip.decompress(data) if path.suffix == ".gz" else data)


@pytest.mark.parametrize("path", [*GALLERY, *sorted(FROZEN.parent.glob("v?/*.cert.json*"))], ids=name)
def test_each_has_the_verdict_in_its_name(path):
    result = checked(first_copy(path))
    assert result.accepted and result.verdict == ("refuted" if path.name.startswith("refuted-") else "proved")
    assert has_the_shape(first_copy(path))


@pytest.mark.parametrize("folder", [FROZEN, FROZEN_2, FROZEN_3], ids=name)
def test_the_frozen_files_are_as_released(folder):
    """Never update SHA256SUMS: a release that cannot read one of these files needs a migration."""
    listed = dict(line.split()[::-1] for line in (folder / "SHA256SUMS").read_text().splitlines())
    assert listed == {p.name: hashlib.sha256(p.read_bytes()).hexdigest() for p in folder.glob("*.json*")}


def test_the_digests_of_the_frozen_files_are_as_released():
    """A paper may quote a digest, so it never changes."""
    for file, digests in json.loads((FROZEN.parent / "digests.json").read_text()).items():
        findings = checked(first_copy(FROZEN.parent / file)).findings
        assert digests.items() <= {(d.role, d.sha256) for finding in findings for d in finding.about}


@pytest.mark.parametrize("path", GALLERY, ids=name)
def test_a_certificate_has_the_lowest_version_that_holds_it(path):
    top = document(path)
    version = top["version"]
    assert version == 1 or f"needs format version {version}" in rejection(top | {"version": version - 1})


@pytest.mark.parametrize(
    ("file", "sizes", "demand"),
    [("reduced.json", [0, 1, 1, 1], 2), ("failure.json", [1], 1), ("depots.json", [4, 6, 9, 12], 17)],
)
def test_frozen_instances_open(file, sizes, demand):
    instance = read_instance(FROZEN / file)
    assert (list(instance.sizes), instance.demand) == (sizes, demand)


@pytest.mark.parametrize(
    ("paths", "version"),
    [(GALLERY, 3), *((list(FROZEN.parent.glob(f"v[1-{k}]/*.cert.json*")), k) for k in (1, 2, 3))],
    ids=["gallery", "version 1", "version 2", "version 3"],
)
def test_every_kind_and_level_is_there(paths, version):
    found = {
        (top["subject"]["kind"], claim["kind"], claim.get("level", ""))
        for top in map(document, paths)
        for claim in top["claims"]
    }
    levels = {
        (s, "factorization", level)
        for s in ("knapsack", "facility")
        for level in ("explicit", "gates", "schema")
    }
    others = {
        "knapsack": "algorithm reduction",
        "facility": "algorithm",
        "program": "lp cuts audit covers counterexample factorization",
        "matrix": "factorization counterexample",
    }
    if version >= 2:
        others["knapsack"] += " formulation"
        others["facility"] += " formulation"
        others["program"] += " mip valid facet ideal complete hull sharp strengthening"
        others["pair"] = "comparison"
    if version >= 3:
        others["program"] += " gap" if paths is GALLERY else " gap target"
        others["pair"] += " optimum"
        others["family"] = "all_sizes all_data counterexample"
    assert found == levels | {(subject, kind, "") for subject in others for kind in others[subject].split()}
    assert sum(path.stat().st_size for path in paths) < 2_000_000


@needs_tool("bash")
def test_one_command_regenerates_the_gallery(tmp_path, shell_path):
    script = ROOT / "certificates" / "regenerate.sh"
    subprocess.run(["bash", script, tmp_path], env={**os.environ, "PATH": shell_path}, check=True)
    assert sorted(file.name for file in tmp_path.iterdir()) == [file.name for file in GALLERY]
    for file in GALLERY:  # another version of HiGHS may lead to other, equally valid duals
        assert document(tmp_path / file.name)["subject"] == document(file)["subject"]
