"""Sets and domains as conditions on their members, and the sorts of those members."""

from collections.abc import Sequence
from dataclasses import dataclass

from kcproof.claims.sizes.bits import bits_of
from kcproof.claims.sizes.expressions import (
    TRUE,
    OutsideError,
    all_of,
    any_of,
    domain_of,
    free_indices,
    key_of,
    minus,
    substitute,
)
from kcproof.claims.sizes.positions import Positions
from kcproof.claims.sizes.sums import Index
from kcproof.formats.mathprog.syntax import Tree, dimension_of, names_in

MAX_LISTED = 4  # a range such as 1..3 is read as a list of its members


@dataclass(frozen=True)
class Binding:
    """A domain whose indices have new names."""

    indices: tuple[Index, ...]
    domain: Tree
    """The domain in those names. Each entry has slots."""
    condition: Tree
    """When the indices belong to the domain."""
    names: dict[str, Tree]
    """What each of the author's indices has become."""

    @property
    def subscripts(self) -> list[Tree]:
        return [index.tree for index in self.indices]


class Sets:
    """Translates set expressions and domains into conditions on their members."""

    def __init__(self, positions: Positions) -> None:
        self.positions = positions
        self.vocabulary = positions.vocabulary

    def bind(self, domain: Tree | None) -> Binding:
        """New indices for the subscripts of a domain."""
        indices: list[Index] = []
        names: dict[str, Tree] = {}
        entries, conditions = [], []
        for entry in domain["entries"] if domain else ():
            members, slots, values = substitute(entry["set"], names), [], []
            sorts = self.sorts_of(members)
            for slot, sort in zip(entry.get("slots") or [["new", "i"]] * len(sorts), sorts):
                if is_new := slot[0] == "new":
                    indices.append(self.vocabulary.index(slot[1], sort))
                    names |= {slot[1]: indices[-1].tree} if "slots" in entry else {}
                values.append(indices[-1].tree if is_new else substitute(slot, names))
                slots.append(["new", indices[-1].name] if is_new else values[-1])
            entries.append({"slots": slots, "set": members})
            conditions.append(["in", values, members])
        test = substitute(domain.get("if", TRUE), names) if domain else TRUE
        return Binding(tuple(indices), domain_of(entries, test), all_of([*conditions, test]), names)

    def any_entry(self, statement: Tree) -> tuple[Binding, Tree]:
        """New indices for a declaration, and its entry at them, such as `x[i,j]`."""
        binding = self.bind(statement.get("over"))
        return binding, [statement["kind"], statement.get("name"), *binding.subscripts]

    def holds_at(self, domain: Tree | None, values: Sequence[Tree]) -> Tree:
        """The condition that these subscripts belong to a domain."""
        binding = self.bind(domain)
        return substitute(binding.condition, {index.name: v for index, v in zip(binding.indices, values)})

    def sorts_of(self, members: Tree) -> list[str]:
        """The sort of each place of a set's members."""
        match members:
            case ["set", name, *at]:
                statement = self.vocabulary.declared[name]
                wider = self.vocabulary.definition(members) or next(
                    iter(self.vocabulary.supersets(members)), None
                )
                if wider == ["list"]:  # `{}` fits any dimension
                    return ["empty"] * int(statement["dimension"])
                return self.sorts_of(wider) if wider else self._own_sorts(statement, at)
            case ["range", start, end, *_]:
                return [self.positions.sort_of_range(start, end)]
            case ["cross", a, b]:
                return self.sorts_of(a) + self.sorts_of(b)
            case ["union" | "inter" | "diff" | "symdiff", a, b] | ["if", _, a, b]:
                for one, other in zip(self.sorts_of(a), self.sorts_of(b)):
                    self.vocabulary.sorts.join(one, other)
                return self.sorts_of(b if a == ["list"] else a)
            case ["domain", domain]:
                return [index.sort for index in self.bind(domain).indices]
            case ["setof", domain, values]:
                return [self._sort_of_value(v, members) for v in substitute(values, self.bind(domain).names)]
            case ["list", values, *_]:
                return [self._sort_of_value(value, members) for value in values]
        return ["empty"]

    def _own_sorts(self, statement: Tree, at: Sequence[Tree]) -> list[str]:
        """The sorts of a set that is declared with no `within`."""
        name, places = statement["name"], range(statement["dimension"])
        if not at and len(places) == 1:
            self.vocabulary.sorts.note(name, "set", ["set", name])
            return [name]
        own, members = self.any_entry(statement)
        slots = {"slots": [["new", f"m{k}"] for k in places], "set": members}
        for k in places:
            if not self.vocabulary.sorts[f"{name} {k}"].columns:
                column = ["setof", domain_of([*own.domain["entries"], slots]), [["index", f"m{k}"]]]
                self.vocabulary.sorts.note(f"{name} {k}", "column", column)
        return [f"{name} {k}" for k in places]

    def _sort_of_value(self, value: Tree, members: Tree) -> str:
        base, _ = self.positions.offset(value)
        if base and base[0] == "index":
            return self.vocabulary.indices[base[1]].sort
        if base and base[0] == "param" and (homes := self.vocabulary.supersets(base)):
            return self.sorts_of(homes[0])[0]
        return f"listed {key_of(members) if not free_indices(members) else sorted(names_in(members))}"

    def membership(self, values: Sequence[Tree], members: Tree) -> Tree | None:
        """`values in members`, as a condition on simpler sets; None if the set is taken as data."""

        def among(part: Tree) -> Tree:
            return ["in", values, part]

        match members:
            case ["set", *_]:
                defined = self.vocabulary.definition(members)
                return defined and among(defined)
            case ["range", start, end, step] if step != "1":
                return all_of([among(members[:3]), ["=", ["mod", minus(values[0], start), step], "0"]])
            case ["range", start, end, *_]:
                return self._in_range(values[0], start, end)
            case ["list", *listed]:
                return any_of(all_of(["=", a, b] for a, b in zip(values, each)) for each in listed)
            case ["union", a, b]:
                return ["or", among(a), among(b)]
            case ["inter", a, b]:
                return ["and", among(a), among(b)]
            case ["diff", a, b]:
                return ["and", among(a), ["not", among(b)]]
            case ["symdiff", a, b]:
                return ["or", among(["diff", a, b]), among(["diff", b, a])]
            case ["cross", a, b]:
                cut = dimension_of(a, self.vocabulary.declared)
                return ["and", ["in", values[:cut], a], ["in", values[cut:], b]]
            case ["if", test, a, b]:
                return ["or", ["and", test, among(a)], ["and", ["not", test], among(b)]]
            case ["domain", domain]:
                return self.holds_at(domain, values)
            case ["setof", domain, made]:
                return self._in_image(values, domain, made)
        raise OutsideError(f"the set operator {members[0]} is not supported")

    def _in_range(self, value: Tree, start: Tree, end: Tree) -> Tree | None:
        if start == "0" and bits_of(end, self.vocabulary):
            return TRUE
        (low, first), (high, last) = self.positions.offset(start), self.positions.offset(end)
        if low is None and high is None and last - first < MAX_LISTED:
            return any_of(["=", value, str(number)] for number in range(first, last + 1))
        if self.positions.depends_on_data(start, end):
            return None
        self.positions.join(value, self.positions.sort_of_range(start, end))
        return ["and", ["<=", start, value], ["<=", value, end]]

    def _in_image(self, values: Sequence[Tree], domain: Tree, made: Sequence[Tree]) -> Tree:
        """Membership in `setof`. Where a place is an index plus a number, the index is solved for."""
        binding = self.bind(domain)
        unknown = {index.name for index in binding.indices}
        solved: dict[str, Tree] = {}
        equations = []
        for value, place in zip(values, substitute(list(made), binding.names)):
            base, shift = self.positions.offset(place)
            if base and base[0] == "index" and base[1] in unknown - solved.keys():
                solved[base[1]] = minus(value, str(shift))
            else:
                equations.append(["=", value, place])
        if solved.keys() == unknown:
            return substitute(all_of([binding.condition, *equations]), solved)
        equal = all_of(["=", a, b] for a, b in zip(values, substitute(list(made), binding.names)))
        return ["exists", binding.domain, equal]
