"""A VIPR certificate as it is written, by the format's description or by SCIP. Nothing is verified here."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from flint import fmpq

from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.linear import Sparse
from kcproof.model.numbers import ZERO

SENSES = {"G": 1, "E": 0, "L": -1}


@dataclass(frozen=True)
class ViprRow:
    """vector·x ≥ side, = side or ≤ side, as `sense` is 1, 0 or −1.

    `reason` is `given` for a constraint of the problem, and else `asm`, `sol`, `lin`, `rnd` or `uns`.
    A `lin` or `rnd` has `multipliers`. `uses` are all the earlier rows that it names: for `uns`, each row
    and then its assumption. SCIP marks a bound `is_global` if later steps may use it without naming it.
    """

    name: str
    sense: int
    side: fmpq
    vector: Sparse
    reason: str = "given"
    multipliers: Sparse = field(default_factory=dict)
    uses: tuple[int, ...] = ()
    is_global: bool = False

    @property
    def is_absurd(self) -> bool:
        return not self.vector and (self.sense * self.side > 0 if self.sense else self.side != 0)


@dataclass(frozen=True)
class ViprProof:
    """The problem's `rows` come first. The file claims that the optimum is not better than `bound`.

    With `infeasible` it claims that there is no solution. A `bound` of None is infinite.
    """

    variables: list[str]
    maximize: bool
    objective: Sparse
    rows: list[ViprRow]
    infeasible: bool
    bound: fmpq | None
    solutions: list[Sparse]


def parse_vipr(text: Text) -> ViprProof:
    """Raises InputError, with the line, if the file is not whole and well formed."""
    return _ViprParser(text).proof()


class _ViprParser:
    def __init__(self, text: Text) -> None:
        self._text, self._line = text, 0
        self._words, self._numbers = self._split(), Numbers()
        self._ahead = next(self._words, None)
        self._width = 0
        self._objective: Sparse = {}

    def _split(self) -> Iterator[tuple[int, str]]:
        for number, line in enumerate(self._text.lines, 1):
            for word in line.partition("%")[0].replace("{", " { ").replace("}", " } ").split():
                yield number, word

    def _error(self, cause: str) -> InputError:
        return self._text.error(cause, self._line)

    def _word(self) -> str:
        if self._ahead is None:
            raise self._error("the file ends here, before its proof does; it may have been cut off")
        (self._line, word), self._ahead = self._ahead, next(self._words, None)
        return word

    def _skip(self, word: str) -> bool:
        """Pass this word if it is the next one."""
        return self._ahead is not None and self._ahead[1] == word and bool(self._word())

    def _choice(self, *allowed: str) -> str:
        if (word := self._word()) not in allowed:
            raise self._error(f"expected {' or '.join(allowed)}, found {quote(word)}")
        return word

    def _count(self, keyword: str | None = None, below: int = 10**18) -> int:
        if keyword:
            self._choice(keyword)
        word = self._word()
        if not (word.isascii() and word.isdigit() and len(word) < 19):
            raise self._error(f"expected a count or an index, found {quote(word)}")
        if int(word) >= below:
            raise self._error(f"the index {word} is too large: there are {below:,} before it")
        return int(word)

    def _number(self) -> fmpq:
        word = self._word()
        try:
            return self._numbers[word]
        except InputError as error:
            raise self._error(str(error)) from None

    def _pairs(self, below: int) -> Sparse:
        entries: dict[int, fmpq] = {}
        for _ in range(self._count()):
            index = self._count(below=below)
            entries[index] = entries.get(index, ZERO) + self._number()
        return {index: value for index, value in entries.items() if value}

    def _vector(self) -> Sparse:
        return self._objective if self._skip("OBJ") else self._pairs(self._width)

    def _inequality(self) -> tuple[str, int, fmpq, Sparse]:
        return self._word(), SENSES[self._choice(*SENSES)], self._number(), self._vector()

    def _end_of_range(self) -> fmpq | None:
        return None if self._skip("inf") or self._skip("-inf") or self._skip("+inf") else self._number()

    def proof(self) -> ViprProof:
        if not self._skip("VER"):
            raise self._text.error("is not a VIPR certificate, which starts with VER")
        self._choice("1.0", "1.1")
        variables = [self._word() for _ in range(self._count("VAR"))]
        self._width = len(variables)
        for _ in range(self._count("INT")):
            self._count(below=self._width)
        self._choice("OBJ")
        maximize = self._choice("min", "max") == "max"
        self._objective = self._pairs(self._width)
        count, _ = self._count("CON"), self._count()
        rows = [ViprRow(*self._inequality()) for _ in range(count)]
        self._choice("RTP")
        infeasible, bound = self._choice("range", "infeas") == "infeas", None
        if not infeasible:
            lower, upper = self._end_of_range(), self._end_of_range()
            bound = upper if maximize else lower
        solutions = [(self._word(), self._vector())[1] for _ in range(self._count("SOL"))]
        for _ in range(self._count("DER")):
            rows.append(self._derived(len(rows)))
        return ViprProof(variables, maximize, self._objective, rows, infeasible, bound, solutions)

    def _derived(self, earlier: int) -> ViprRow:
        inequality = self._inequality()
        self._choice("{")
        reason = self._choice("asm", "sol", "lin", "rnd", "uns")
        multipliers: Sparse = {}
        uses: list[int] = []
        if reason == "uns":
            uses = [self._count(below=earlier) for _ in range(4)]
        elif reason in ("lin", "rnd"):
            if self._skip("incomplete"):
                raise self._error(
                    f"{quote(inequality[0])} has no multipliers; complete the file with viprcomp"
                )
            uses = self._bounds(earlier) if self._skip("weak") else []
            multipliers = self._pairs(earlier)
            uses += multipliers
        self._choice("}")
        self._skip("}")  # one of the format's own examples has it twice
        self._number()  # the last row that uses it
        return ViprRow(*inequality, reason, multipliers, tuple(uses), self._skip("global"))

    def _bounds(self, earlier: int) -> list[int]:
        """The rows of the bounds that a weak step needs beside its multipliers."""
        self._choice("{")
        rows = []
        for _ in range(self._count()):
            self._choice("L", "U")
            self._count(below=self._width)
            rows.append(self._count(below=earlier))
            self._number()
        self._choice("}")
        return rows
