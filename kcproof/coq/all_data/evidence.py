"""A statement and its tree, as the data that DecodeAllData.v reads."""

from collections.abc import Mapping, Sequence

from kcproof.certificate.document import Json
from kcproof.checker.families.polynomials import Polynomial, constant, symbol
from kcproof.checker.rules.witness import FIRST
from kcproof.coq.all_data.formulas import DataFormula, DataStatement, DataTerm, lines_of
from kcproof.coq.packing import Data, fraction
from kcproof.coq.theorems import NotInCoq

LARGEST = 100_000
"""Operations in one statement and its definitions, with each `let` written out wherever it is used."""

NAMED, ADD, NEGATE, MULTIPLY = range(4)
FUNCTIONS = {"min": 4, "max": 5, "floor": 6, "ceil": 7, "inverse": 8, "positive": 9}
BOTH, ONE_OF, NO_MORE, LESS, EQUAL, IS_INTEGER = range(6)
STEPS = {"sum": 0, "sign": 1, "split": 2, "either": 3, "lemma": 4, "witness": 5}


class Packer:
    """Packs a proof for Coq. It numbers the symbols as it meets them, and the polynomials that are cited.

    `defined` has the term of each symbol that begins with `#`, and `table` the polynomials of the proof.
    """

    def __init__(self, defined: Mapping[str, DataTerm], table: Sequence[Polynomial]) -> None:
        self.defined, self.table = defined, table
        self.places = {name: k for k, name in enumerate(defined, 1)}
        self.numbers: dict[str, int] = {}
        self.cited: dict[Polynomial, int] = {}
        self.operations = 0

    def number(self, name: str) -> int:
        return self.numbers.setdefault(name, len(self.numbers) + 1)

    def term(self, term: DataTerm) -> Data:
        self.operations += 1
        if self.operations > LARGEST:
            raise NotInCoq(f"its statement has more than {LARGEST:,} operations; prove it at smaller sizes")
        op, parts = term.op, term.parts
        if op == "integer":
            return term.value
        if op == "symbol" and term.name not in self.defined:
            return [NAMED, self.number(term.name)]
        if op in ("symbol", "let"):
            return self.term(parts[0] if op == "let" else self.defined[term.name])
        if op in ("+", "-"):
            return self.sum(term)
        packed = list(map(self.term, parts))
        if op == "/":
            return [MULTIPLY, packed[0], [FUNCTIONS["inverse"], packed[1]]]
        return [{"neg": NEGATE, "*": MULTIPLY, **FUNCTIONS}[op], *packed]

    def sum(self, term: DataTerm) -> Data:
        first, later = term.summands()
        packed = self.term(first)
        for sign, summand in later:
            packed = [ADD, packed, self.term(summand) if sign == "+" else [NEGATE, self.term(summand)]]
        return packed

    def formula(self, formula: DataFormula) -> Data:
        op = formula.op
        if op in ("and", "or"):
            return [BOTH if op == "and" else ONE_OF, *map(self.formula, formula.parts)]
        sides = list(map(self.term, formula.terms))
        if op in ("integer", "binary"):
            whole: Data = [IS_INTEGER, self.number(formula.terms[0].name)]
            return whole if op == "integer" else [BOTH, whole, [NO_MORE, 0, *sides], [NO_MORE, *sides, 1]]
        relation = {"<=": NO_MORE, ">=": NO_MORE, "<": LESS, ">": LESS, "=": EQUAL}[op]
        return [relation, *(reversed(sides) if op in (">=", ">") else sides)]

    def statement(self, statement: DataStatement) -> Data:
        return [
            [self.number(name) for name in (*statement.parameters, *statement.variables)],
            [self.formula(line.formula) for line in lines_of(statement.premises)],
            [self.number(name) for name in statement.chosen],
            [BOTH, *(self.formula(line.formula) for line in lines_of(statement.conclusion))],
        ]

    def polynomial(self, polynomial: Polynomial) -> Data:
        def coq_symbol(name: str) -> int:
            return 2 * self.places[name] + 1 if name in self.places else 2 * self.number(name)

        terms = polynomial.terms.items()
        return [
            [list(map(coq_symbol, names)), [value.numerator, value.denominator]] for names, value in terms
        ]

    def cite(self, polynomial: Polynomial) -> int:
        return self.cited.setdefault(polynomial, len(self.cited))

    def position(self, position: int) -> int:
        return self.cite(self.table[position])

    def sign(self, sign: Sequence[object]) -> Data:
        position, relation = sign
        assert isinstance(position, int)
        return [self.position(position), int(relation == ">")]

    def point(self, given: Json, chosen: Sequence[str], integers: Sequence[str]) -> list[Data]:
        """The denominator, each numerator, and a whole polynomial for each of the `integers`."""
        entries = {name: self.table[position] for name, position in given.items()}
        zero = constant(0)
        denominator = entries.get(FIRST, zero)
        values = {name: entries.get(name, zero) for name in integers if name in chosen}
        numerators = {name: entries[name] for name in chosen if name in entries}
        numerators |= {name: value * denominator for name, value in values.items()}
        for name in (name for name in integers if name not in chosen):
            values[name] = entries.get(f"whole:{name}", symbol(name))
        listed = (
            [[self.number(name), self.cite(each[name])] for name in each] for each in (numerators, values)
        )
        return [self.cite(denominator), *listed]

    def step(self, step: Json, chosen: Sequence[str], integers: Sequence[str]) -> Data:
        kind = step["step"]
        fields: list[Data]
        if kind == "sum":
            products = [
                [fraction(weight), list(map(self.position, factors))] for weight, factors in step["products"]
            ]
            fields = [products, [list(map(self.position, pair)) for pair in step["equations"]]]
        elif kind == "witness":
            fields = self.point(step["point"], chosen, integers)
        elif kind in ("either", "lemma"):
            fields = [[list(map(self.sign, signs)) for signs in step["on"]]]
        else:
            fields = [self.sign(step["on"]) if kind == "sign" else self.position(step["on"])]
        return [STEPS[kind], *fields]

    def proof(self, statement: DataStatement, tree: Sequence[Json]) -> Data:
        integers = [name for line in lines_of(statement.conclusion) for name in line.formula.marked()]
        steps = [self.step(step, statement.chosen, integers) for step in tree]
        return [list(map(self.term, self.defined.values())), list(map(self.polynomial, self.cited)), steps]
