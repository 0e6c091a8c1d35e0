"""A certificate is a versioned bundle of claims about one subject. It stands only if every claim does."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import algorithm, covers, factorization, flows, linear, matrices, projection, reduction
from .reading import Finding, Node, Rejected, parse

FORMAT, VERSION = "kcproof-certificate", 1

# For each kind of subject: its reader, and the checker of each kind of claim that can be made of it.
SUBJECTS: dict[str, Callable[[Node], Any]] = {
    "knapsack": covers.read_knapsack,
    "facility": flows.read_facility,
    "program": linear.read_program,
    "matrix": matrices.read_matrix,
}
CLAIMS: dict[str, dict[str, Callable[[Node, Any, dict[str, Any]], list[Finding]]]] = {
    "knapsack": {
        "factorization": factorization.check_factorization,
        "algorithm": algorithm.check_algorithm,
        "reduction": reduction.check_reduction,
    },
    "facility": {
        "factorization": factorization.check_factorization,
        "algorithm": algorithm.check_algorithm,
    },
    "program": {
        "lp": linear.check_lp,
        "audit": projection.check_audit,
        "covers": projection.check_covers,
        "counterexample": projection.check_counterexample,
        "factorization": matrices.check_slack_factorization,
        "cuts": algorithm.check_cuts,
    },
    "matrix": {
        "factorization": matrices.check_matrix_factorization,
        "counterexample": matrices.check_wrong_entry,
    },
}


@dataclass(frozen=True)
class CheckResult:
    """What the checker found. A rejected certificate has a `rejection` and no findings."""

    sha256: str
    findings: tuple[Finding, ...] = ()
    rejection: str | None = None

    @property
    def accepted(self) -> bool:
        """Whether every claim holds; a checked counterexample is accepted too."""
        return bool(self.findings)

    @property
    def verdict(self) -> str:
        """`proved`, or `refuted` for a checked counterexample and for a rejected certificate."""
        proved = self.accepted and all(finding.verdict == "proved" for finding in self.findings)
        return "proved" if proved else "refuted"


def check_bytes(data: bytes) -> CheckResult:
    """Check the certificate in `data`."""
    sha256 = hashlib.sha256(data).hexdigest()
    try:
        top = parse(data)
        top["format"].choice(FORMAT)
        version = top["version"].typed(int, "a JSON integer")
        top["version"].require(version == VERSION, f"this checker reads version {VERSION}, not {version}")
        top.only("format", "version", "subject", "claims")
        kind = top["subject"]["kind"].choice(*SUBJECTS)
        subject = SUBJECTS[kind](top["subject"])
        claims = top["claims"].items()
        top["claims"].require(bool(claims), "there is no claim")
        findings: list[Finding] = []
        established: dict[str, Any] = {}  # what a checked claim leaves for later ones to build on
        for claim in claims:
            check = CLAIMS[kind][claim["kind"].choice(*CLAIMS[kind])]
            findings += check(claim, subject, established)
        return CheckResult(sha256, tuple(findings))
    except Rejected as error:
        return CheckResult(sha256, rejection=str(error))
