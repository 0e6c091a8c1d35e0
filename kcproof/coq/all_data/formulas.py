"""Terms and formulas as a person writes them, and the statement that one theorem makes of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from kcproof.checker.families.polynomials import Polynomial, total


@dataclass(frozen=True, eq=False)
class DataTerm:
    """A term of a statement. `op` is `+`, `-`, `*`, `/`, `neg`, a `Definition`'s function, or one of these:

    `integer`, which has `value`; `symbol`, which has `name`; `let`, the `name` of its one part.
    """

    op: str
    parts: tuple["DataTerm", ...] = ()
    name: str = ""
    value: int = 0

    def summands(self) -> tuple["DataTerm", list[tuple[str, "DataTerm"]]]:
        """The first, and each later one with its sign. So a long sum takes a loop, and no recursion."""
        term, later = self, []
        while term.op in ("+", "-"):
            later.append((term.op, term.parts[1]))
            term = term.parts[0]
        return term, later[::-1]


@dataclass(frozen=True)
class DataFormula:
    """A comparison of two `terms`; `integer` or `binary`, of one symbol; or `and` or `or`, of `parts`."""

    op: str
    terms: tuple[DataTerm, ...] = ()
    parts: tuple["DataFormula", ...] = ()

    def marked(self) -> list[str]:
        """The symbols that it says are integers."""
        own = [self.terms[0].name] if self.op in ("integer", "binary") else []
        return own + [name for part in self.parts for name in part.marked()]


@dataclass(frozen=True)
class NamedFormula:
    """A formula, and the name that its model gives it."""

    label: str
    formula: DataFormula


@dataclass(frozen=True)
class DataStatement:
    """For all `parameters` and `variables` that meet the `premises`, some `chosen` meet the `conclusion`.

    The premises are in groups, each under its heading. So is the conclusion.
    """

    parameters: Sequence[str]
    variables: Sequence[str]
    premises: dict[str, list[NamedFormula]]
    chosen: Sequence[str]
    conclusion: dict[str, list[NamedFormula]]


def lines_of(groups: dict[str, list[NamedFormula]]) -> list[NamedFormula]:
    return [line for lines in groups.values() for line in lines]


def joined(op: str, parts: Iterable[DataFormula]) -> DataFormula:
    """The `and` or the `or` of the parts."""
    listed = tuple(parts)
    return listed[0] if len(listed) == 1 else DataFormula(op, parts=listed)


def number_term(value: Fraction) -> DataTerm:
    top = DataTerm("integer", value=value.numerator)
    return (
        top if value.denominator == 1 else DataTerm("/", (top, DataTerm("integer", value=value.denominator)))
    )


def negative_of(term: DataTerm) -> DataTerm | None:
    """The term without its leading minus sign, or None if it has none."""
    if term.op == "integer" and term.value < 0:
        return DataTerm("integer", value=-term.value)
    if term.op in ("*", "/") and (first := negative_of(term.parts[0])):
        is_unit = term.op == "*" and first.op == "integer" and first.value == 1
        return term.parts[1] if is_unit else DataTerm(term.op, (first, term.parts[1]))
    return term.parts[0] if term.op == "neg" else None


def plus(left: DataTerm, right: DataTerm) -> DataTerm:
    subtracted = negative_of(right)
    return DataTerm("-", (left, subtracted)) if subtracted else DataTerm("+", (left, right))


def term_of(polynomial: Polynomial) -> DataTerm:
    """The polynomial as a term: as it was written if that is known, and otherwise by monomials.

    A defined symbol is then a `symbol` whose name begins with `#`.
    """
    if isinstance(polynomial, WrittenPolynomial):
        return polynomial.term
    summands = []
    for names, value in sorted(polynomial.terms.items(), key=lambda term: (not term[0], term[0])):
        factors = [number_term(value)] if value != 1 or not names else []
        factors += [DataTerm("symbol", name=name) for name in names]
        summands.append(reduce(lambda left, right: DataTerm("*", (left, right)), factors))
    return reduce(plus, summands) if summands else number_term(Fraction(0))


class WrittenPolynomial(Polynomial):
    """A polynomial that is no number, and the `term` that it came from. Arithmetic keeps both."""

    __slots__ = ("term",)

    def __init__(self, polynomial: Polynomial, term: DataTerm) -> None:
        super().__init__(polynomial.terms)
        self.term = term

    def __add__(self, other: Polynomial) -> Polynomial:
        return written_sum((self, other))

    def __radd__(self, other: Polynomial) -> Polynomial:
        return written_sum((other, self))

    def __neg__(self) -> Polynomial:
        return WrittenPolynomial(super().__neg__(), DataTerm("neg", (self.term,)))

    def __mul__(self, other: Polynomial) -> Polynomial:
        return written_product(self, other)

    def __rmul__(self, other: Polynomial) -> Polynomial:
        return written_product(other, self)


def written(polynomial: Polynomial, term: DataTerm) -> Polynomial:
    """What comes to a number is written as that number."""
    return WrittenPolynomial(polynomial, term) if polynomial.value is None else Polynomial(polynomial.terms)


def written_sum(summands: Iterable[Polynomial]) -> Polynomial:
    kept = [summand for summand in summands if summand]
    return written(total(kept), reduce(plus, map(term_of, kept))) if kept else total(())


def written_product(left: Polynomial, right: Polynomial) -> Polynomial:
    if left.value == 1 or right.value == 1:
        return right if left.value == 1 else left
    return written(Polynomial.__mul__(left, right), DataTerm("*", (term_of(left), term_of(right))))


def comparison(left: Polynomial, op: str, right: Polynomial) -> DataFormula:
    return DataFormula(op, (term_of(left), term_of(right)))


def sign_formula(polynomial: Polynomial, relation: str) -> DataFormula:
    """That the polynomial is `>=`, `>` or `=` 0, with each term on the side where it is positive."""
    greater = Polynomial({names: value for names, value in polynomial.terms.items() if value > 0})
    lesser = Polynomial({names: -value for names, value in polynomial.terms.items() if value < 0})
    return comparison(greater, relation, lesser)
