"""From an expression as its author wrote it to a sum of products.

Whatever is not a polynomial in entries and simple tests becomes a symbol: a comparison of data, a floor, an
inverse. `facts` says what is known of those. `min`, `max` and `abs` are choices by a comparison.
"""

from collections.abc import Sequence
from functools import reduce

from kcproof.claims.sizes.bits import bit_read
from kcproof.claims.sizes.expressions import (
    OPPOSITE,
    OutsideError,
    all_of,
    any_of,
    free_indices,
    key_of,
    minus,
    negation,
    number_of,
    rewritten,
    shifted,
    substitute,
    with_plain_names,
)
from kcproof.claims.sizes.positions import Positions
from kcproof.claims.sizes.sets import Sets
from kcproof.claims.sizes.sums import (
    ONE,
    Index,
    Sum,
    Symbol,
    at_indices,
    collected,
    complement,
    constant,
    entry,
    is_whole,
    number_in,
    scaled,
    summed,
    symbols_in,
    times,
)
from kcproof.claims.sizes.vocabulary import Vocabulary
from kcproof.formats.mathprog.syntax import Tree, names_in

MAX_POWER = 4


class Lowering:
    """Translates values and conditions into sums. Each free index must be an index of the vocabulary."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.positions = Positions(vocabulary)
        self.sets = Sets(self.positions)

    def value(self, tree: Tree) -> Sum:
        """The sum that equals a numeric expression."""
        self.vocabulary.check_time()
        if (number := number_of(tree)) is not None:
            return constant(number)
        if bit := bit_read(tree):
            return self._bit(*bit)
        match tree:
            case ["+", *terms]:
                return collected(tuple(each for term in terms for each in self.value(term)))
            case ["neg", a]:
                return scaled(self.value(a), -1)
            case ["*", *factors]:
                return collected(times(*map(self.value, factors)))
            case ["/", a, b]:
                divisor = number_in(self.value(b))
                inverse = constant(1 / divisor) if divisor else self._unknown(["/", "1", b], by_value=b)
                return times(self.value(a), inverse)
            case ["^", a, b] if number_of(b) in range(MAX_POWER + 1):
                return self.value(["*", "1", *[a] * int(str(number_of(b)))])
            case ["param" | "var", *_]:
                return self._entry(tree)
            case ["index", _]:
                return self.positions.value(tree) or self._unknown(tree)
            case ["sum", domain, body]:
                binding = self.sets.bind(domain)
                inside = self.condition(binding.condition), self.value(substitute(body, binding.names))
                return summed(binding.indices, times(*inside))
            case ["card", members]:
                return self.value(["sum", {"entries": [{"set": members}]}, "1"])
            case ["if", test, a, *b]:
                otherwise = times(self.condition(test, False), self.value(b[0])) if b else ()
                return times(self.condition(test), self.value(a)) + otherwise
            case ["min" | "max" as op, *operands]:
                return self.value(
                    reduce(lambda a, b: ["if", ["<=" if op == "min" else ">=", a, b], a, b], operands)
                )
            case ["abs", a]:
                return self.value(["max", a, ["neg", a]])
            case ["less", a, b]:
                return self.value(["max", minus(a, b), "0"])
            case ["floor" | "ceil", a]:
                rounded = self.value(a)
                return rounded if is_whole(rounded) else self._unknown(tree, by_value=a, whole=True)
            case ["div", a, b]:
                return self.value(["floor", ["/", a, b]])
            case ["mod", a, b]:
                return self.value(minus(a, ["*", b, ["div", a, b]]))
            case ["min over" | "max over" | "prod" | "^" | "round" | "trunc", *_]:
                return self._unknown(tree)
        raise OutsideError(
            "a string is used as a number; compare it only with an index or a symbolic parameter"
        )

    def condition(self, tree: Tree, holds: bool = True) -> Sum:
        """1 where a condition holds, and 0 elsewhere; or the reverse."""
        match tree:
            case ["not", inner]:
                return self.condition(inner, not holds)
            case ["and" | "or" as op, *parts] if (op == "and") == holds:
                return times(*(self.condition(part, holds) for part in parts))
            case ["and" | "or", *parts]:
                first_to_decide = (
                    times(
                        *(self.condition(earlier, not holds) for earlier in parts[:k]),
                        self.condition(part, holds),
                    )
                    for k, part in enumerate(parts)
                )
                return collected(tuple(each for case in first_to_decide for each in case))
            case ["in", values, members]:
                return self._member(values, members, holds)
            case ["within", a, b]:
                return self.condition(["<=", ["card", ["diff", a, b]], "0"], holds)
            case ["exists", domain, inner]:
                return self.condition([">", ["sum", domain, ["if", inner, "1"]], "0"], holds)
            case ["forall", domain, inner]:
                return self.condition(["exists", domain, negation(inner)], not holds)
            case ["==>", variable, value, inner]:
                return self.condition(["or", ["!=", variable, value], inner], holds)
            case [">=", a, b]:
                return self.condition(["<=", b, a], holds)
            case ["<" | ">" | "!=" as op, a, b]:
                return self.condition([OPPOSITE[op], a, b], not holds)
        op, a, b = tree
        if (simpler := self._without_choices(op, a, b)) is not None:
            return self.condition(simpler, holds)
        found = self._equal(a, b) if op == "=" else self._at_most(a, b)
        return found if holds else complement(found)

    def _without_choices(self, op: str, a: Tree, b: Tree) -> Tree | None:
        """A comparison of an index with a `min`, an `if` or a `mod`, as several simple ones."""
        if op == "<=" and a[0] == "max":
            return all_of([op, each, b] for each in a[1:])
        if op == "<=" and b[0] == "min":
            return all_of([op, a, each] for each in b[1:])
        for side, other in ((a, b), (b, a)):
            if self.positions.sort_of(self.positions.offset(other)[0]) and (
                forms := self.positions.branches(side)
            ):
                return _either(forms[0], *([op, x, b] if side is a else [op, a, x] for x in forms[1:]))
        return None

    def _equal(self, a: Tree, b: Tree) -> Sum:
        if sort := self.positions.common_sort(a, b):
            return self.positions.equal(a, b, sort)
        if a[0] == b[0] == "text":
            return constant(int(a == b))
        for low, high in ((a, b), (b, a)):
            if (decided := self._decided(low, high)) is not None and number_in(decided) is not None:
                return times(decided, self._at_most(high, low))
        if (decided := self._decided(a, b)) is not None:
            return times(decided, self._at_most(b, a))
        return self._unknown(["=", a, b], by_value=minus(b, a), is_condition=True)

    def _at_most(self, a: Tree, b: Tree) -> Sum:
        sort = self.positions.common_sort(a, b)
        found = self.positions.at_most(a, b, sort) if sort else None
        found = self._decided(a, b) if found is None else found
        if found is not None:
            return found
        if is_whole(self.value(minus(b, a))):
            key, _, at = self._key(["<=", shifted(b, 1), a], minus(a, shifted(b, 1)))
            if opposite := self.vocabulary.known_symbol(key):
                return complement(entry(opposite, at))
        return self._unknown(["<=", a, b], by_value=minus(b, a), is_condition=True)

    def _decided(self, a: Tree, b: Tree) -> Sum | None:
        """a <= b, if the bounds of a parameter decide it, or it tests a single 0/1 entry."""
        (low, down), (high, up) = self.positions.offset(a), self.positions.offset(b)
        if (low is None) != (high is None):
            sign = 1 if low is None else -1
            for op, bound in self.vocabulary.constant_bounds(low or high):
                extreme, is_least = sign * bound + up - down, (op[0] == ">") == (sign > 0)
                if op[0] in "<>" and is_least and extreme >= 0:
                    return ONE
                if op[0] in "<>" and not is_least and (extreme < 0 or (extreme == 0 and len(op) == 1)):
                    return ()
        slack = self.value(minus(b, a))
        varying = [each for each in slack if number_in((each,)) is None]
        fixed = number_in(tuple(each for each in slack if each not in varying))
        assert fixed is not None
        if not varying:
            return constant(int(fixed >= 0))
        if len(varying) == 1 and not varying[0].bound and all(symbol.binary for symbol in symbols_in(slack)):
            on = scaled((varying[0],), 1 / varying[0].coefficient)
            at_one, at_zero = fixed + varying[0].coefficient >= 0, fixed >= 0
            return constant(int(at_one)) if at_one == at_zero else on if at_one else complement(on)
        return None

    def _member(self, values: Sequence[Tree], members: Tree, holds: bool) -> Sum:
        for k, value in enumerate(values):
            if forms := self.positions.branches(value):
                each = (["in", [*values[:k], form, *values[k + 1 :]], members] for form in forms[1:])
                return self.condition(_either(forms[0], *each), holds)
        if (simpler := self.sets.membership(values, members)) is not None:
            return self.condition(simpler, holds)
        sorts = self.sets.sorts_of(members)
        if members[0] == "range":
            point = self.positions.locate(values[0], sorts[0])
            own = times(point.link, self._unknown(["in", [point.index.tree], members], is_condition=True))
            return own if holds else complement(own)
        if members in self.vocabulary.sorts[sorts[0]].sets and self.vocabulary.sorts[sorts[0]].is_one_set:
            self.positions.locate(values[0], sorts[0])
            return constant(int(holds))
        own = self._applied(self.set_symbol(members[1]), [*members[2:], *values])
        wider = all_of(["in", values, each] for each in self.vocabulary.supersets(members))
        found = times(own, self.condition(wider))
        return found if holds else complement(own) if self._is_colour(own) else complement(found)

    def _is_colour(self, total: Sum) -> bool:
        """Whether a membership is one colour. A point has that colour only if it is in the wider sets."""
        return len(total) == 1 and not total[0].bound and not total[0].entries

    def set_symbol(self, name: str) -> Symbol:
        """The symbol of a declared set. Its indices are the set's subscripts, and then a member."""
        if known := self.vocabulary.known_symbol(name):
            return known
        binding, members = self.sets.any_entry(self.vocabulary.declared[name])
        member = [self.vocabulary.index("i", sort) for sort in self.sets.sorts_of(members)]
        tree = ["in", [index.tree for index in member], members]
        draft = Symbol(0, (*binding.indices, *member), tree, True, binary=True, whole=True)
        return self.vocabulary.symbol(name, draft)

    def _entry(self, tree: Tree) -> Sum:
        if (defined := self.vocabulary.definition(tree)) is not None:
            return self.value(defined)
        if tree[0] == "param" and (counted := self.positions.value(tree)) is not None:
            return counted
        for k, subscript in enumerate(tree[2:], 2):
            if forms := self.positions.branches(subscript):
                return self.value(
                    ["if", forms[0], *([*tree[:k], form, *tree[k + 1 :]] for form in forms[1:])]
                )
        return self._applied(self.entry_symbol(tree[1]), tree[2:])

    def entry_symbol(self, name: str) -> Symbol:
        """The symbol of a parameter or a variable."""
        if known := self.vocabulary.known_symbol(name):
            return known
        statement = self.vocabulary.declared[name]
        binding, tree = self.sets.any_entry(statement)
        is_variable = statement["kind"] == "var"
        kind = statement["type"] if self.vocabulary.integer or not is_variable else "real"
        is_binary, is_integer = kind == "binary", kind in ("binary", "integer")
        draft = Symbol(0, binding.indices, tree, False, is_variable, is_binary, is_integer)
        return self.vocabulary.symbol(name, draft)

    def _applied(self, symbol: Symbol, subscripts: Sequence[Tree]) -> Sum:
        places = [
            self.positions.locate(value, index.sort) for value, index in zip(subscripts, symbol.indices)
        ]
        self.vocabulary.shifts |= {
            (symbol.number, k, place.shift) for k, place in enumerate(places) if place.shift
        }
        return times(*(place.link for place in places), entry(symbol, (place.index for place in places)))

    def _bit(self, number: Tree, bit: Tree) -> Sum:
        """A bit of a subset's number. For a subset that the proof has chosen, it is a condition."""
        base, shift = self.positions.offset(bit)
        bit = shifted(base or "0", shift)
        subset = self.vocabulary.declared[number[1]].get("subset") if number[0] == "param" else None
        if subset:
            return self.condition(substitute(subset["if"], {subset["index"]: bit}))
        return self._unknown(["=", ["mod", ["div", number, ["^", "2", bit]], "2"], "1"], is_condition=True)

    def _unknown(
        self, tree: Tree, by_value: Tree | None = None, is_condition: bool = False, whole: bool = False
    ) -> Sum:
        """A symbol for `tree`.

        Two trees with one operator share it if their `by_value` multiply out alike.
        """
        tree, by_value = (rewritten(each, self._as_index) for each in (tree, by_value))
        key, own, at = self._key(tree, by_value)
        general = at_indices(tree, at, own)
        variable = bool(names_in(tree, ["var"]))
        draft = Symbol(0, own, general, is_condition, variable, is_condition, whole or is_condition)
        return entry(self.vocabulary.symbol(key, draft), at)

    def _as_index(self, tree: Tree) -> Tree:
        """A named element as an index, so that the test d[r] > 0 is the test d[i] > 0 at r."""
        if tree[0] == "param" and len(tree) == 2 and self.vocabulary.supersets(tree):
            sort = self.positions.sort_of(tree)
            return self.vocabulary.element(tree, sort).tree if sort else tree
        return tree

    def _key(self, tree: Tree, by_value: Tree | None) -> tuple[str, tuple[Index, ...], list[Index]]:
        """The key of a tree's symbol, new indices for that symbol, and the indices of the tree."""
        at = [self.vocabulary.indices[name] for name in free_indices(tree)]
        own = tuple(self.vocabulary.index(index.name, index.sort) for index in at)
        places = {index: f"place {k} {index.sort}" for k, index in enumerate(own)}
        if by_value is None:
            return key_of(with_plain_names(tree, {a.name: places[b] for a, b in zip(at, own)}, ())), own, at
        total = self.value(at_indices(by_value, at, own))
        shapes = sorted(f"{each.coefficient} {each.shape(places)}" for each in total)
        return repr((tree[0], list(places.values()), shapes)), own, at


def _either(test: Tree, then: Tree, otherwise: Tree) -> Tree:
    return any_of([["and", test, then], ["and", negation(test), otherwise]])
