"""The declarations of a model, and the indices and symbols that stand for its parts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from flint import fmpq

from kcproof.claims.sizes.expressions import OutsideError, key_of, number_of, substitute
from kcproof.claims.sizes.sorts import Sorts
from kcproof.claims.sizes.sums import Index, Symbol
from kcproof.formats.mathprog.expansion import supersets
from kcproof.formats.mathprog.syntax import Tree, names_in, subscript_names
from kcproof.model.deadline import Deadline

SEARCHING = "searching for a proof for all sizes"
MAX_COLOURS = 5  # of one sort; each one doubles the work on a summation index


class Vocabulary:
    """The indices and symbols made for a model so far. `integer` says whether integer marks count."""

    def __init__(self, statements: Iterable[Tree], integer: bool, sorts: Sorts, deadline: Deadline) -> None:
        self.declared: dict[str, Tree] = {each["name"]: each for each in statements if "name" in each}
        self.integer = integer
        self.sorts = sorts
        self._deadline = deadline
        self.indices: dict[str, Index] = {}
        self.meanings: dict[str, Tree] = {}
        """The expression that each named element stands for, by the name of its index."""
        self.symbols: list[Symbol] = []
        self.shifts: set[tuple[int, int, int]] = set()
        """(symbol, place, shift) for each subscript such as the one of `s[t-1]`."""
        self._elements: dict[tuple[str, str], Index] = {}
        self._by_key: dict[str, Symbol] = {}
        self._serial = count()

    def check_time(self) -> None:
        """Raise UndecidedError if the time is up."""
        self._deadline.check(SEARCHING)

    def index(self, like: str, sort: str) -> Index:
        """A new index, whose name begins as `like` does."""
        made = Index(f"{like.partition('#')[0]}#{next(self._serial)}", self.sorts.find(sort))
        self.indices[made.name] = made
        return made

    def element(self, tree: Tree, sort: str) -> Index:
        """The index that names a constant or another expression without an index."""
        key = self.sorts.find(sort), key_of(tree)
        if key not in self._elements:
            self._elements[key] = self.index("e", sort)
            self.meanings[self._elements[key].name] = tree
        return self._elements[key]

    def known_symbol(self, key: str) -> Symbol | None:
        return self._by_key.get(key)

    def symbol(self, key: str, draft: Symbol) -> Symbol:
        """The symbol with this key. If there is none, `draft` gets a number and perhaps a colour."""
        if key not in self._by_key:
            colour = 0
            if not self.sorts.settled and draft.binary and len(draft.indices) == 1:
                used = sum(1 for s in self.symbols if s.colour and s.indices[0].sort == draft.indices[0].sort)
                colour = 0 if draft.has_variables or used == MAX_COLOURS else 1 << used
            self._by_key[key] = replace(draft, number=len(self.symbols), colour=colour)
            self.symbols.append(self._by_key[key])
        return self._by_key[key]

    def successor(self, sort: str) -> Symbol:
        """The symbol that is 1 at two points of a range that follow each other."""
        key = f"next {self.sorts.find(sort)}"
        if key not in self._by_key:
            a, b = self.index("t", sort), self.index("u", sort)
            self.symbol(key, Symbol(0, (a, b), ["next", a.tree, b.tree], True, binary=True, whole=True))
        return self._by_key[key]

    def _at(self, domain: Tree | None, part: Tree, values: Sequence[Tree]) -> Tree:
        """A part of a declaration over this domain, such as its definition, at these subscripts."""
        names = subscript_names(domain, self.declared)
        return substitute(part, {name: value for name, value in zip(names, values) if name})

    def supersets(self, tree: Tree) -> list[Tree]:
        """The sets that a set is declared `within`, or a parameter `in`, at the subscripts in `tree`."""
        statement = self.declared[tree[1]]
        return [self._at(statement.get("over"), wider, tree[2:]) for wider in supersets(statement)]

    def definition(self, tree: Tree) -> Tree | None:
        """What a set, a parameter or a mapped variable is defined to be, at the subscripts in `tree`."""
        statement = self.declared[tree[1]]
        if "is" not in statement:
            return None
        if tree[1] in names_in(statement["is"]):
            raise OutsideError(
                f"{tree[1]} is defined by a recurrence; write it as a sum, or declare it without a "
                "definition and state the recurrence as a check"
            )
        return self._at(statement.get("map", statement.get("over")), statement["is"], tree[2:])

    def is_whole_parameter(self, tree: Tree) -> bool:
        """Whether a tree is an entry of an integer or binary parameter."""
        return tree[0] == "param" and self.declared[tree[1]]["type"] in ("integer", "binary")

    def constant_bounds(self, tree: Tree) -> list[tuple[str, fmpq]]:
        """What the declaration of a parameter says of it by numbers: pairs such as (">=", 0)."""
        if tree[0] != "param":
            return []
        meets = [(op, number_of(side)) for op, side in self.declared[tree[1]].get("meets", ()) if op != "in"]
        bounds = [(op, number) for op, number in meets if number is not None]
        if self.is_whole_parameter(tree):
            bounds += [(">=", fmpq(number.floor() + 1)) for op, number in bounds if op == ">"]
        return bounds
