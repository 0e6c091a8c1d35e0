"""Reading PORTA's inequalities (.ieq) and points (.poi), and PANDA's dialect of them."""

import re

from flint import fmpq

from kcproof.formats.model_file import ModelFile, Remarks, check_dimension, coordinates
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Generators, LinearProgram, Point
from kcproof.model.numbers import ONE, ZERO

_VECTORS = ("VALID", "LOWER_BOUNDS", "UPPER_BOUNDS", "ELIMINATION_ORDER")
_INEQUALITIES = ("INEQUALITIES_SECTION", "INEQUALITY_SECTION")
_GENERATORS = ("CONV_SECTION", "CONE_SECTION")
_NAMES = ("INDEX", "INDICES", "NAMES")
_KEYWORDS = (*_VECTORS, *_INEQUALITIES, *_GENERATORS, *_NAMES, "COMMENT", "END")
_LABEL = re.compile(r"^\(\s*[0-9]+\s*\)")
_RELATION = re.compile(r"(<=|=<|>=|=>|==|=|≤|≥)")
_TERM = re.compile(r"\s*+([+-]?)\s*+([0-9.]++(?:\s*/\s*[0-9]+)?)?\s*+(?:\*?\s*+([^\W\d]\w*))?\s*+")


def parse_porta(text: Text) -> ModelFile:
    """The polyhedron in a PORTA file."""
    reader = _PortaReader(text)
    try:
        return reader.read()
    except InputError as error:
        raise text.error(error, reader.line) from None


class _PortaReader:
    def __init__(self, text: Text) -> None:
        self.text, self.line = text, 0
        self.numbers, self.remarks = Numbers(), Remarks(text)
        self.dimension: int | None = None
        self.names: dict[str, int] = {}
        self.constraints: list[Constraint] = []
        self.vectors: dict[str, list[Point]] = {}  # by section; every section met has a key
        self.kept: tuple[int, ...] | None = None

    def read(self) -> ModelFile:
        section = ""
        for number, whole in enumerate(self.text.lines, 1):
            self.line = number
            line = whole.replace("−", "-").strip()
            if not line or line[0] == "#":
                continue
            if section == "END":
                if re.search(r"[<>=]=|_SECTION", line):
                    self.remarks.add("{} follows END and is left out, as in PORTA.", self.line, line)
            elif found := re.fullmatch(r"DIM\s*=\s*([0-9]{1,15})", line, re.IGNORECASE):
                self._declare(int(found[1]))
                section = ""
            else:
                if (word := line.split(maxsplit=1)[0]).upper() in _KEYWORDS:
                    if section == "COMMENT" and word != line:
                        continue
                    section, line = word.upper(), line[len(word) :].strip()
                    self.vectors.setdefault(section, [])
                    if section == "END" and line:
                        raise InputError(f"{quote(line)} follows END on its line")
                if line:
                    self._data(section, line)
        if section != "END":
            raise InputError("the file ends without END, so it may be cut short")
        return self.remarks.result(self._content(), self.kept, named=False)

    def _declare(self, dimension: int) -> None:
        if self.dimension not in (None, dimension):
            raise InputError(f"this gives {dimension:,} variables, but there were {self.dimension:,}")
        check_dimension(self.text, dimension, self.line)
        self.dimension = dimension

    def _data(self, section: str, line: str) -> None:
        if section == "COMMENT":
            if re.search(r"[<>=]=", line):
                self.remarks.add("{} stands under COMMENT and is left out.", self.line, line)
        elif section in _NAMES:
            if self.names or len(set(words := line.split())) < len(words):
                raise InputError(f"{section} takes one line of different names")
            self._declare(len(words))
            self.names = {name: j for j, name in enumerate(words)}
            self.remarks.add("the variables {} are called x1, x2, … in that order.", self.line, line)
        elif not section:
            raise InputError(
                f"expected DIM = d or a section such as INEQUALITIES_SECTION, found {quote(line)}"
            )
        elif self.dimension is None:
            raise InputError("DIM = d must come before the data")
        elif section in _INEQUALITIES:
            self._inequality(_LABEL.sub("", line))
        else:
            self._vector(section, _LABEL.sub("", line))

    def _vector(self, section: str, line: str) -> None:
        vector = tuple(self.numbers[word] for word in re.sub(r" ?/ ?", "/", " ".join(line.split())).split())
        if len(vector) != self.dimension:
            raise InputError(f"has {len(vector)} numbers, but DIM is {self.dimension}")
        if section in _VECTORS and self.vectors[section]:
            raise InputError(f"{section} takes a single line of numbers")
        self.vectors[section].append(vector)
        if section == "ELIMINATION_ORDER":
            order = sorted(value for value in vector if value)
            if order != list(range(1, len(order) + 1)):
                raise InputError(
                    "ELIMINATION_ORDER takes 0 for a kept variable and 1, 2, 3, … for the others"
                )
            self.kept = tuple(j for j, value in enumerate(vector) if not value)
        elif section.endswith("BOUNDS"):
            self.remarks.add(
                "LOWER_BOUNDS and UPPER_BOUNDS only limit PORTA's search for integer points; "
                "they are not constraints.",
                self.line,
            )

    def _inequality(self, line: str) -> None:
        parts = _RELATION.split(line)
        if len(parts) != 3:
            raise InputError(f"expected one of <=, >= and == in {quote(line.strip())}")
        terms: dict[int | None, fmpq] = {}
        self._add(parts[0], 1, terms)
        self._add(parts[2], -1, terms)
        limit = -terms.pop(None, ZERO)
        self.constraints.append(
            Constraint(
                f"c{len(self.constraints) + 1}",
                {j: value for j, value in terms.items() if j is not None and value},
                None if parts[1] in ("<=", "=<", "≤") else limit,
                None if parts[1] in (">=", "=>", "≥") else limit,
            )
        )

    def _add(self, side: str, factor: int, terms: dict[int | None, fmpq]) -> None:
        """Add one side of an inequality to `terms`, whose key `None` holds the constant."""
        if factor == 1 and not side.strip():  # PORTA writes nothing for a left side of 0
            return
        at = 0
        while not at or at < len(side):
            found = _TERM.match(side, at)
            if not found or not (found[2] or found[3]) or (at and not found[1]):
                raise InputError(f"expected a term such as +3x2, found {quote(side[at:].strip())}")
            value = self.numbers["".join(found[2].split())] if found[2] else ONE
            key = self._position(found[3]) if found[3] else None
            terms[key] = terms.get(key, ZERO) + value * (-factor if found[1] == "-" else factor)
            at = found.end()

    def _position(self, name: str) -> int:
        if name in self.names:
            return self.names[name]
        found = None if self.names else re.fullmatch(r"[xX]([0-9]{1,15})", name)
        if not found or not 1 <= int(found[1]) <= (self.dimension or 0):
            known = "the declared names" if self.names else f"x1 to x{self.dimension}"
            raise InputError(f"the variable {quote(name)} is not among {known}")
        return int(found[1]) - 1

    def _content(self) -> LinearProgram | Generators:
        inequalities = any(section in self.vectors for section in _INEQUALITIES)
        if self.dimension is None or inequalities == any(section in self.vectors for section in _GENERATORS):
            raise InputError(
                "a file has DIM, and either INEQUALITIES_SECTION or CONV_SECTION and CONE_SECTION"
            )
        if inequalities:
            return LinearProgram(coordinates(self.dimension), tuple(self.constraints))
        points, rays = (tuple(self.vectors.get(section, ())) for section in _GENERATORS)
        if rays and not points:
            points = ((ZERO,) * self.dimension,)
            self.remarks.add("No point is listed, so the rays start at the origin.", None)
        return Generators(self.dimension, points, rays)
