"""Claims about any formulation as assertions, for pytest. Only a checked proof passes.

Each takes the arguments of the function that it is named after, and returns that function's result.
"""

from typing import TYPE_CHECKING, Any, TypeVar

import kcproof
from kcproof.certificate.results import ClaimResult
from kcproof.formats.sources import Source
from kcproof.model.words import escape_controls

if TYPE_CHECKING:
    from kcproof.claims.comparison.results import ComparisonResult
    from kcproof.claims.faces.cuts import Cut
    from kcproof.claims.faces.facet import FacetResult
    from kcproof.claims.faces.valid import ValidResult
    from kcproof.claims.hulls.sharp import SharpResult
    from kcproof.claims.ideal.proving import IdealResult

Result = TypeVar("Result", bound=ClaimResult)


class NotProved(AssertionError):
    """A claim is refuted or undecided. Its `result` has the witness and the certificate."""

    def __init__(self, message: str, result: ClaimResult | None = None) -> None:
        super().__init__(message)
        self.result = result


def headline(result: Any) -> str:
    """What the checker found, in a line; or why the claim is undecided."""
    if result.verdict == "undecided":
        return str(getattr(result, "undecided", None) or "there is no certificate either way")
    findings = [
        f for f in getattr(result, "certificate", result).check.findings if f.verdict == result.verdict
    ]
    return " ".join(finding.headline for finding in findings if finding.headline) or findings[0].statement


def witness_lines(result: object) -> list[str]:
    """The witness of a refutation, or the equations that keep a face from being a facet."""
    witness: Any = getattr(result, "witness", None)
    lines: list[str] = witness.lines() if hasattr(witness, "lines") else []
    for face in getattr(result, "faces", ()):
        if not face.is_facet:
            lines += (f"where {face.inequality} is tight, also {equation}" for equation in face.equations[:5])
    return list(map(escape_controls, lines))


def proved(result: Result) -> Result:
    """`result`, unless it is refuted or undecided."""
    __tracebackhide__ = True
    if result.verdict == "proved":
        return result
    word = "REFUTED" if result.verdict == "refuted" else "UNDECIDED, so not proved"
    notes = (f"Note: {escape_controls(note)}" for note in result.notes)
    raise NotProved(
        "\n".join([f"{word}: {escape_controls(headline(result))}", *witness_lines(result), *notes]), result
    )


def assert_valid(model: Source, cut: "Cut", **options: Any) -> "ValidResult":
    """Every inequality of `cut` holds at every integer point of `model`.

    >>> from kcproof import Constraint, LinearProgram, Variable
    >>> items = [Variable(name, 0, 1, integer=True) for name in "xy"]
    >>> assert_valid(LinearProgram(items, [Constraint("c", {"x": 3, "y": 4}, upper=6)]), "x + y <= 1").verdict
    'proved'
    """
    __tracebackhide__ = True
    return proved(kcproof.prove_valid(model, cut, **options))


def assert_facet(model: Source, cut: "Cut", **options: Any) -> "FacetResult":
    """Every inequality of `cut` defines a facet of the integer hull of `model`."""
    __tracebackhide__ = True
    return proved(kcproof.prove_facet(model, cut, **options))


def assert_ideal(model: Source, **options: Any) -> "IdealResult":
    """Every vertex of the relaxation of `model` meets its integer marks."""
    __tracebackhide__ = True
    return proved(kcproof.prove_ideal(model, **options))


def assert_sharp(model: Source, **options: Any) -> "SharpResult":
    """On the variables of `keep`, the relaxation of `model` is the convex hull of its integer points."""
    __tracebackhide__ = True
    return proved(kcproof.prove_sharp(model, **options))


def assert_inside(a: Source, b: Source, **options: Any) -> "ComparisonResult":
    """On the variables of `keep`, A lies inside B: its relaxation, or with `integer` its integer points."""
    __tracebackhide__ = True
    return proved(kcproof.prove_inside(a, b, **options))


def assert_equal(a: Source, b: Source, **options: Any) -> "ComparisonResult":
    """Each of A and B lies inside the other; see `assert_inside`."""
    __tracebackhide__ = True
    return proved(kcproof.prove_equal(a, b, **options))
