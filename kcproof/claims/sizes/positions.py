"""Subscripts and comparisons of indices: `s[t-1]`, `x[r,j]`, `i != j`, `t <= T - 2`."""

from dataclasses import dataclass

from kcproof.claims.sizes.bits import SUBSETS, bits_of
from kcproof.claims.sizes.expressions import free_indices, key_of, minus, number_of, shifted, substitute
from kcproof.claims.sizes.sums import (
    ONE,
    Index,
    Sum,
    Symbol,
    at_indices,
    complement,
    constant,
    entry,
    scaled,
    summed,
    tested,
    times,
)
from kcproof.claims.sizes.vocabulary import Vocabulary
from kcproof.formats.mathprog.syntax import Tree, expressions_in, names_in

MAX_SHIFT = 3  # a larger number is not reached by steps from a named point


@dataclass(frozen=True)
class LocatedIndex:
    """A subscript as an index.

    A product that uses `index` is multiplied by `link`, which binds it if it is new.
    """

    index: Index
    link: Sum = ONE
    shift: int = 0


class Positions:
    """Translates subscripts and comparisons of indices, such as t − 1 or i < j, into sums."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.sorts = vocabulary.sorts

    def offset(self, tree: Tree) -> tuple[Tree | None, int]:
        """A value as an expression plus a whole number. The expression is None for a whole number."""
        if (number := number_of(tree)) is not None:
            return (None, int(number.p)) if number.q == 1 else (str(number), 0)
        if tree[0] == "param" and (defined := self.vocabulary.definition(tree)) is not None:
            base, shift = self.offset(defined)
            return (base, shift) if base is None or base[0] in ("param", "index") else (tree, 0)
        if tree[0] != "+":
            return tree, 0
        parts = [self.offset(part) for part in tree[1:]]
        bases = [base for base, _ in parts if base is not None]
        return bases[0] if len(bases) == 1 else ["+", *bases] if bases else None, sum(s for _, s in parts)

    def depends_on_data(self, start: Tree, end: Tree) -> bool:
        """Whether a range is like `1..K[i]`, with no end that is an index or the same for all indices."""
        bases = [base for side in (start, end) for base in self._bases(side)]
        return not any(map(self._indices_added, bases)) and all(map(free_indices, self._bases(end)))

    def sort_of_range(self, start: Tree, end: Tree) -> str:
        """The sort of the members of a range. Its ends are noted."""
        if bits_of(end, self.vocabulary):
            return SUBSETS
        if self.depends_on_data(start, end):
            key = f"up to {sorted(names_in(end))}"
            self.sorts.note(key, "column")
            return key
        keys = [index.sort for side in (start, end) for index in self._indices_added(side)]
        for side in self._operands(end):
            base, shift = self.offset(side)
            if base is None and shift <= MAX_SHIFT + 1:
                keys.append("small numbers" if not keys else keys[0])
            elif not free_indices(side):
                base, shift = (str(shift), 0) if base is None else (base, shift)
                keys.append(key_of(base))
                self.sorts.note(keys[-1], "end", [base, shift])
        for side in self._operands(start):
            base, shift = self.offset(side)
            if base is None and keys[0] != "small numbers":
                self.sorts.note(keys[0], "start", shift)
        for key in keys:
            self.sorts.join(keys[0], key)
        return f"numbers {key_of([start, end])}" if keys[0] == "small numbers" else keys[0]

    def _operands(self, tree: Tree) -> list[Tree]:
        return [x for part in tree[1:] for x in self._operands(part)] if tree[0] in ("min", "max") else [tree]

    def _bases(self, tree: Tree) -> list[Tree]:
        return [self.offset(side)[0] or "0" for side in self._operands(tree)]

    def _indices_added(self, tree: Tree) -> list[Index]:
        """The indices that a value uses as numbers, as `t - L[i]` uses t."""
        if tree[0] == "index":
            return [self.vocabulary.indices[tree[1]]]
        if tree[0] in ("+", "neg", "min", "max"):
            return [index for part in tree[1:] for index in self._indices_added(part)]
        return []

    def join(self, value: Tree, sort: str) -> None:
        """Note that a value belongs to a sort, if it is an index or a parameter without subscripts."""
        base, _ = self.offset(value)
        if base and base[0] == "index":
            self.sorts.join(self.vocabulary.indices[base[1]].sort, sort)
        elif base and base[0] == "param" and len(base) == 2 and not self.is_end(base):
            self._note_element(base, sort)

    def _note_element(self, base: Tree, sort: str) -> None:
        self.sorts.join(sort, key_of(base))
        self.sorts.note(sort, "element", base)
        if self.sorts[sort].is_range and not (base[0] == "param" and self.vocabulary.supersets(base)):
            self.sorts.note(sort, "anchored")  # it may lie outside the range

    def is_end(self, base: Tree) -> bool:
        return any(end == base for end, _ in self.sorts[key_of(base)].ends)

    def sort_of(self, base: Tree | None) -> str | None:
        """The sort of an index or a named element."""
        if base is None:
            return None
        if base[0] == "index":
            return self.vocabulary.indices[base[1]].sort
        return key_of(base) if base in self.sorts[key_of(base)].elements else None

    def locate(self, tree: Tree, sort: str) -> LocatedIndex:
        """The index that a subscript denotes."""
        base, shift = self.offset(tree)
        if base is None:
            index, shift = self._near_number(shift, sort)
        elif base[0] == "index":
            index = self.vocabulary.indices[base[1]]
            self.sorts.join(sort, index.sort)
        elif base[0] == "text":
            self.sorts.note(sort, "constant", base)
            index = self.vocabulary.element(base, sort)
        elif not free_indices(base):
            self._note_element(base, sort)
            index = self.vocabulary.element(base, sort)
        else:
            return self._by_function(tree, sort)
        if abs(shift) > MAX_SHIFT:
            return self._by_function(tree, sort)
        if not shift:
            return LocatedIndex(index)
        target = self.vocabulary.index("u", sort)
        return LocatedIndex(target, summed([target], self._steps(index, target, shift)), shift)

    def _near_number(self, number: int, sort: str) -> tuple[Index, int]:
        """A named point, and the distance from it to a number."""
        known = self.sorts[sort]
        if known.is_range and number > MAX_SHIFT + 1:
            self._note_element(str(number), sort)
            return self.vocabulary.element(str(number), sort), 0
        self.sorts.note(sort, "constant", str(number))
        known = self.sorts[sort]
        if known.is_range and not self._reaches(*known.ends[0], number):
            self.sorts.note(sort, "anchored")
        near = min(number, int(known.constants[-1])) if known.is_range else number
        return self.vocabulary.element(str(near), sort), number - near

    def _reaches(self, end: Tree, shift: int, number: int) -> bool:
        """Whether the declaration of the end of a range shows that the range goes up to a number."""
        bounds = [(">=", number_of(end))] if isinstance(end, str) else self.vocabulary.constant_bounds(end)
        return any(op in (">=", ">") and least + shift >= number for op, least in bounds if least is not None)

    def _by_function(self, tree: Tree, sort: str) -> LocatedIndex:
        """A subscript such as `origin[k]` or `t - L` is the one index at which an unknown relation holds."""
        if tree[0] == "param" and not all(each[0] == "index" for each in tree[2:]):
            return self._by_function_of_subscripts(tree, sort)
        at = [self.vocabulary.indices[name] for name in free_indices(tree)]
        for index in self._indices_added(tree):
            self.sorts.join(sort, index.sort)
        own = [self.vocabulary.index(index.name, index.sort) for index in at]
        own.append(self.vocabulary.index("u", sort))
        value = at_indices(tree, at, own)
        key = key_of(["function", substitute(tree, {index.name: str(k) for k, index in enumerate(at)})])
        draft = Symbol(
            0, tuple(own), ["=", own[-1].tree, value], True, binary=True, whole=True, is_function=True
        )
        symbol = self.vocabulary.symbol(key, draft)
        for index, own_index in zip([*at, own[-1]], symbol.indices):
            self.sorts.join(index.sort, own_index.sort)
        target = self.vocabulary.index("u", sort)
        return LocatedIndex(target, summed([target], entry(symbol, [*at, target])))

    def _by_function_of_subscripts(self, tree: Tree, sort: str) -> LocatedIndex:
        """A subscript such as `parent[parent[i]]`, whose own subscripts are located first."""
        inner = [self.locate(each, f"{tree[1]} at {k}") for k, each in enumerate(tree[2:])]
        outer = self._by_function([*tree[:2], *(each.index.tree for each in inner)], sort)
        return LocatedIndex(outer.index, times(*(each.link for each in inner), outer.link))

    def _steps(self, start: Index, end: Index, shift: int) -> Sum:
        """1 where end = start + shift."""
        if shift <= 0:
            return self._steps(end, start, -shift) if shift else tested("=", start, end)
        self.sorts.note(start.sort, "anchored")
        between = [self.vocabulary.index("u", start.sort) for _ in range(shift - 1)]
        pairs = list(zip([start, *between], [*between, end]))
        successor = self.vocabulary.successor(start.sort)
        return summed(between, times(*(times(tested("<", *pair), entry(successor, pair)) for pair in pairs)))

    def _at_least_apart(self, low: Index, high: Index, gap: int) -> Sum:
        """1 where low + gap <= high."""
        self.sorts.note(low.sort, "ordered")
        if gap <= 0:
            return complement(self._at_least_apart(high, low, 1 - gap))
        return tested("<", low, high) + tuple(
            each for shift in range(1, gap) for each in scaled(self._steps(low, high, shift), -1)
        )

    def common_sort(self, a: Tree, b: Tree) -> str | None:
        """The sort in which two values are compared as positions; None if they are compared as numbers."""
        bases = [self.offset(side)[0] for side in (a, b)]
        for one, other in (bases, bases[::-1]):
            sort = self.sort_of(one) or self._sort_of_function(one)
            if one is None or sort is None:
                continue
            if other is None or other[0] == "text" or self.sort_of(other) or self.is_end(other):
                if not self.sorts[sort].columns or self.sort_of(other):
                    return sort
            elif self._may_be_position(other, one[0] == "index"):
                return sort
        return None

    def _may_be_position(self, base: Tree, beside_index: bool) -> bool:
        """Whether a parameter is a member of some set, or a whole number that bounds an index."""
        if base[0] != "param":
            return False
        is_bound = beside_index and len(base) == 2 and self.vocabulary.is_whole_parameter(base)
        return is_bound or bool(self.vocabulary.supersets(base)) or self._is_symbolic(base)

    def _is_symbolic(self, base: Tree) -> bool:
        return bool(base[0] == "param" and self.vocabulary.declared[base[1]]["type"] == "symbolic")

    def _sort_of_function(self, base: Tree | None) -> str | None:
        """The sort of a symbolic parameter, such as `origin[k]`."""
        if base is None or not self._is_symbolic(base):
            return None
        homes = [part for part in expressions_in(self.vocabulary.supersets(base)) if part[0] == "set"]
        return str(homes[0][1]) if homes and self.sorts[homes[0][1]].sets else f"values of {base[1]}"

    def equal(self, a: Tree, b: Tree, sort: str) -> Sum:
        """1 where two positions are the same."""
        (low, down), (high, up) = self.offset(a), self.offset(b)
        if low is None or high is None or abs(down - up) > MAX_SHIFT:
            first, second, shift = self.locate(a, sort), self.locate(b, sort), 0
        else:
            first, second, shift = self.locate(low, sort), self.locate(high, sort), down - up
        return times(first.link, second.link, self._steps(first.index, second.index, shift))

    def at_most(self, a: Tree, b: Tree, sort: str) -> Sum | None:
        """1 where a <= b; None if they are too far apart to be compared by steps."""
        (low, down), (high, up) = self.offset(a), self.offset(b)
        known = self.sorts[sort]
        if known.is_range and not known.anchored and (plain := self._without_ends(a, b, sort)) is not None:
            return plain
        if low is None or high is None or self.is_end(low) or self.is_end(high):
            self.sorts.note(sort, "anchored" if known.is_range else "ordered")
        sides = []
        for base, shift in ((low, down), (high, up)):
            if base is not None:
                sides.append((self.locate(base, sort), shift))
            elif not known.is_range:
                return None
            elif shift > MAX_SHIFT + 1:
                sides.append((self.locate(str(shift), sort), 0))
            else:
                anchor = self.sorts[sort].constants[-1 if shift > 0 else 0]
                sides.append((LocatedIndex(self.vocabulary.element(anchor, sort)), shift - int(anchor)))
        if abs(sides[0][1] - sides[1][1]) > MAX_SHIFT + 1:
            return None
        (first, down), (second, up) = sides
        return times(first.link, second.link, self._at_least_apart(first.index, second.index, down - up))

    def _without_ends(self, a: Tree, b: Tree, sort: str) -> Sum | None:
        """a <= b in a range whose ends are not points, if it can be decided without them."""
        (low, down), (high, up) = self.offset(a), self.offset(b)
        known = self.sorts[sort]
        assert known.lowest is not None
        top = (str(up), 0) if high is None else (high, up)
        if low is not None and top == known.ends[0] and not down:
            self.locate(low, sort)
            return ONE
        if low is None and high is not None and not self.is_end(high) and down - up <= MAX_SHIFT + 1:
            point = self.locate(high, sort)
            below = [self.locate(str(number), sort).index for number in range(known.lowest, down - up)]
            return times(point.link, *(tested("=", point.index, each, False) for each in below))
        if high is None and low is not None and not self.is_end(low):
            above = self._without_ends(shifted(b, 1), a, sort)
            return None if above is None else complement(above)
        return None

    def value(self, base: Tree) -> Sum | None:
        """An index or the end of a range, as a count of points; None if it is neither, or is no number."""
        sort = self.sort_of(base) or (key_of(base) if self.is_end(base) else None)
        if sort is None or not self.sorts[sort].is_range:
            return None
        known, each = self.sorts[sort], self.vocabulary.index("k", sort)
        assert known.lowest is not None
        if not known.anchored and not self.is_end(base):
            self.sorts.note(sort, "ordered")
            return constant(known.lowest) + summed([each], tested("<", each, self.locate(base, sort).index))
        if not known.anchored and self._is_counted(*known.ends[0], known.lowest):
            return constant(known.lowest - 1 - known.ends[0][1]) + summed([each], ONE)
        self.sorts.note(sort, "anchored")
        anchor = self.sorts[sort].constants[-1]
        origin, point = self.vocabulary.element(anchor, sort), self.locate(base, sort).index
        after = times(tested("<", origin, each), tested("<", point, each, False))
        before = times(tested("<", point, each), tested("<", origin, each, False))
        return constant(int(anchor)) + summed([each], after + scaled(before, -1))

    def _is_counted(self, end: Tree, shift: int, lowest: int) -> bool:
        """Whether the end of a range follows from the number of its members: `1..n` does not fix n < 0."""
        defined = self.vocabulary.definition(end) if end[0] == "param" else end
        return bool(defined and defined[0] == "card" and lowest <= shift + 1) or self._reaches(
            end, shift, lowest - 1
        )

    def branches(self, tree: Tree) -> tuple[Tree, Tree, Tree] | None:
        """For a subscript such as `i mod n + 1`: a condition, and its value with and without that."""
        base, shift = self.offset(tree)
        match base:
            case ["if", test, a, b]:
                return test, shifted(a, shift), shifted(b, shift)
            case ["min" | "max" as op, a, b]:
                return ["<=" if op == "min" else ">=", a, b], shifted(a, shift), shifted(b, shift)
            case ["mod", a, n] if self.common_sort(a, n) and self.offset(a)[1] >= 0:
                ends = self.sorts[self.common_sort(a, n) or ""].ends
                wraps_once = all(end + self.offset(a)[1] <= 0 for _, end in ends)
                return ["<", a, n], shifted(a, shift), shifted("0" if wraps_once else minus(a, n), shift)
        return None
