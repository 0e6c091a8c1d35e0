"""Each declared claim as an assertion, for pytest. Only a checked proof passes."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from kcproof.certificate.results import ClaimResult
from kcproof.claims.declarations import CLAIMS, Claim
from kcproof.model.words import escape_controls

Result = TypeVar("Result", bound=ClaimResult)

_DOCSTRING = """Assert a claim: call `kcproof.{function}`, and fail unless the checker proves it.

Parameters
----------
{inputs}, **options
    As for `kcproof.{function}`.

Returns
-------
{result}
    The result, whose verdict is `proved`.

Raises
------
AssertionError
    If the claim is refuted or undecided. The message has the witness, and the error has the `result`.

See Also
--------
kcproof.{function} : The same claim, with an example.
"""


class NotProved(AssertionError):
    """Raised if a claim is refuted or undecided. Its `result` has the witness and the certificate."""

    def __init__(self, message: str, result: ClaimResult | None = None) -> None:
        super().__init__(message)
        self.result = result


def headline(result: ClaimResult) -> str:
    """What the checker found, in a line; or why the claim is undecided."""
    if result.verdict == "undecided":
        return result.undecided or "there is no certificate either way"
    findings = [finding for finding in result.findings if finding.verdict == result.verdict]
    return " ".join(finding.headline for finding in findings if finding.headline) or findings[0].statement


def proved(result: Result) -> Result:
    """`result`, unless it is refuted or undecided."""
    __tracebackhide__ = True
    if result:
        return result
    word = "REFUTED" if result.verdict == "refuted" else "UNDECIDED, so not proved"
    lines = [
        f"{word}: {headline(result)}",
        *result.data_lines(),
        *result.details(),
        *(f"Note: {note}" for note in result.notes),
    ]
    raise NotProved("\n".join(map(escape_controls, lines)), result)


def _assertion(claim: Claim) -> Callable[..., ClaimResult]:
    function = claim.load()

    def assertion(*inputs: Any, **options: Any) -> ClaimResult:
        __tracebackhide__ = True
        return proved(function(*inputs, **options))

    signature = inspect.signature(function)
    inputs = [one for one in signature.parameters.values() if one.kind is not one.KEYWORD_ONLY]
    options = inspect.Parameter("options", inspect.Parameter.VAR_KEYWORD)
    vars(assertion)["__signature__"] = signature.replace(parameters=[*inputs, options])
    assertion.__name__ = assertion.__qualname__ = str(claim.assertion)
    assertion.__module__ = "kcproof.testing"
    assertion.__doc__ = _DOCSTRING.format(
        function=claim.function,
        inputs=", ".join(one.name for one in inputs),
        result=getattr(signature.return_annotation, "__name__", "ClaimResult"),
    )
    return assertion


ASSERTIONS = {claim.assertion: _assertion(claim) for claim in CLAIMS.values() if claim.assertion}
