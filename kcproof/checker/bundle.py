"""Checking a whole certificate, a list of claims about one subject. It is accepted only if they all are."""

import hashlib
import importlib
import re
from dataclasses import dataclass
from types import ModuleType

from . import CLAIMS, FORMAT, VERSIONS
from .budget import Budget, PastLimit, charged_to, spend
from .context import Context
from .reading import IN_FULL, Rejected, foresee_long_numbers, parse, unpack
from .wording.common import Finding


@dataclass(frozen=True)
class CheckResult:
    """The result of checking a certificate. It has no `findings` if it has a `rejection` or hit a `limit`.

    `steps` is the budget that the check needed. `modules` lists the modules that the claims loaded.
    """

    sha256: str
    findings: tuple[Finding, ...] = ()
    rejection: str | None = None
    limit: str | None = None
    steps: int = 0
    modules: tuple[str, ...] = ()

    @property
    def accepted(self) -> bool:
        """Whether every claim holds; a checked counterexample is accepted too."""
        return bool(self.findings)

    @property
    def verdict(self) -> str:
        """`proved`; `refuted` for a checked counterexample and for a rejection; `undecided` at a limit."""
        if self.limit is not None:
            return "undecided"
        proved = self.accepted and all(finding.verdict == "proved" for finding in self.findings)
        return "proved" if proved else "refuted"


def check_bytes(
    data: bytes, max_steps: int | None = None, context: Context | None = None, full: bool = False
) -> CheckResult:
    """Check the certificate in `data`. A new `context`, if given, receives the things that it speaks of.

    With `full`, the statements leave nothing out.
    """
    sha256 = hashlib.sha256(data).hexdigest()
    before = IN_FULL.set(full)
    with charged_to(Budget(max_steps)) as budget:
        try:
            budget.text = unpack(data, max_steps)
            findings, modules = check_text(budget.text, context or Context())
        except Rejected as error:
            return CheckResult(sha256, rejection=str(error), steps=budget.steps)
        except PastLimit as error:
            return CheckResult(sha256, limit=str(error), steps=budget.steps)
        finally:
            IN_FULL.reset(before)
    steps = max(budget.steps, budget.foreseen)
    return CheckResult(sha256, tuple(findings), steps=steps, modules=tuple(modules))


def check_text(text: bytes, context: Context) -> tuple[list[Finding], list[str]]:
    """The findings of every claim, and the modules that made them."""
    require_certificate(text)
    spend(2 * (text.count(b"[") + text.count(b"{")) + text.count(b",") // 2)
    foresee_long_numbers(text)
    top = parse(text)
    top["format"].choice(FORMAT)
    context.version = top["version"].typed(int, "a JSON integer")
    if context.version not in VERSIONS:
        top["version"].reject(f"this checker reads versions 1 to {VERSIONS[-1]}, not {context.version}")
    top.only("format", "version", "subject", "claims")

    kind = top["subject"]["kind"].choice(*CLAIMS)
    modules = [f"subjects.{kind}"]
    claims = top["claims"].items()
    kinds = [CLAIMS[kind][claim["kind"].choice(*CLAIMS[kind])] for claim in claims]
    read = load(f"subjects.{kind}").read
    logic = context.version >= 3 and bool(kinds) and all(each.logic for each in kinds)
    subject = read(top["subject"], logic=True) if logic else read(top["subject"])
    context.subject = subject
    top["claims"].require(bool(claims), "there is no claim")

    findings = []
    for claim, (module, version, _) in zip(claims, kinds):
        spend(500)
        context.require_version(claim, version)
        established = load(f"claims.{module}").verify(claim, subject, context)
        context.earlier.append(established)
        findings += load(f"wording.{module}").findings(established)
        modules += [f"claims.{module}", f"wording.{module}"]
    return findings, modules


def load(module: str) -> ModuleType:
    """A module of the checker. Its name comes from `CLAIMS`, never from the file."""
    return importlib.import_module(f".{module}", __package__)


def require_certificate(text: bytes) -> None:
    """Reject, with advice, a file that is clearly no certificate. Any other is still read strictly."""
    start = text[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if re.match(rb"[^{\[]", start):
        raise Rejected(
            "this is no certificate: it is not JSON. If it is a model or a sheet, give it to a command "
            "such as `kcproof lp` or `kcproof certify`, with -o CERT"
        )
    if re.search(rb'"(sizes|capacities|weights|items)"', start) and not re.search(rb'"(kind|format)"', start):
        raise Rejected("this is an instance, and no certificate; `kcproof certify FILE -o CERT` makes one")
