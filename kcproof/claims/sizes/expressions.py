"""Building and rewriting the syntax trees of docs/format/family.md."""

import json
from collections.abc import Callable, Iterable, Mapping
from itertools import count

from flint import fmpq

from kcproof.formats.mathprog.syntax import Tree, expressions_in, joined_by
from kcproof.model.numbers import rational

TRUE: Tree = ["and"]
OPPOSITE = {"<": ">=", "<=": ">", "=": "!=", ">=": "<", ">": "<=", "!=": "="}
_BINDERS = ("sum", "prod", "min over", "max over", "forall", "exists", "setof", "domain")


class OutsideError(Exception):
    """Raised if the model uses something that the search cannot express. The message suggests a way round."""


def key_of(tree: Tree) -> str:
    """A text that is equal for equal trees."""
    return json.dumps(tree, sort_keys=True)


def number_of(tree: Tree) -> fmpq | None:
    """The value of a tree that holds only numbers, signs and the four operations."""
    if isinstance(tree, str):
        return rational(tree)
    if tree[0] not in ("+", "neg", "*", "/"):
        return None
    result = fmpq(tree[0] in ("*", "/"))
    for place, operand in enumerate(tree[1:]):
        value = number_of(operand)
        if value is None or (tree[0] == "/" and place and not value):
            return None
        if tree[0] in ("+", "neg"):
            result += value if tree[0] == "+" else -value
        else:
            result *= 1 / value if tree[0] == "/" and place else value
    return result


def minus(a: Tree, b: Tree) -> Tree:
    """a - b."""
    return a if b == "0" else ["neg", b] if a == "0" else ["+", a, ["neg", b]]


def shifted(tree: Tree, by: int) -> Tree:
    """The expression `tree` + `by`, for an integer `by`."""
    if isinstance(tree, str):
        return str(rational(tree) + by)
    return ["+", tree, str(by)] if by > 0 else minus(tree, str(-by))


def product_of(factors: Iterable[Tree]) -> Tree:
    """A product, written without its factors of 1."""
    kept = [factor for factor in factors if factor != "1"]
    if len(kept) > 1 and kept[0] == "-1":
        return ["neg", product_of(kept[1:])]
    return joined_by("*", kept, "1")


def conjuncts(condition: Tree) -> list[Tree]:
    """The conditions that `and` joins, at any depth."""
    return [c for part in condition[1:] for c in conjuncts(part)] if condition[0] == "and" else [condition]


def all_of(conditions: Iterable[Tree]) -> Tree:
    """The conjunction, which is `TRUE` if there is no condition."""
    return joined_by("and", conjuncts(["and", *conditions]), ["and"])


def any_of(conditions: Iterable[Tree]) -> Tree:
    """The disjunction of the conditions."""
    parts = list(conditions)
    return TRUE if TRUE in parts else joined_by("or", parts, ["or"])


def negation(condition: Tree) -> Tree:
    """The opposite condition, without a `not` where none is needed."""
    if condition[0] in OPPOSITE:
        return [OPPOSITE[condition[0]], *condition[1:]]
    return condition[1] if condition[0] == "not" else ["not", condition]


def domain_of(entries: Iterable[Tree], condition: Tree = TRUE) -> Tree:
    """A domain, with its condition if there is one."""
    return {"entries": list(entries)} | ({} if condition == TRUE else {"if": condition})


def entry_of(name: str, members: Tree) -> Tree:
    """The entry `name in members` of a domain."""
    return {"slots": [["new", name]], "set": members}


def substitute(tree: Tree, values: Mapping[str, Tree]) -> Tree:
    """`tree` with values in place of free indices. No index of a value may be bound in `tree`."""
    return _Renaming(values, frozenset(), lambda name, _: name).of(tree) if values else tree


def with_plain_names(tree: Tree, values: Mapping[str, Tree], taken: Iterable[str]) -> Tree:
    """As `substitute`, and each bound index gets a plain name that is not `taken` or in scope."""
    return _Renaming(values, frozenset(taken), plain_name).of(tree)


def plain_name(name: str, taken: frozenset[str]) -> str:
    """The author's name for an index such as `i#12`, or a free name like it."""
    stem = name.partition("#")[0]
    letters = list("ijklhpq") if stem in "ijkl" else []
    return next(choice for k in count(2) for choice in (stem, *letters, f"{stem}{k}") if choice not in taken)


def free_indices(tree: Tree) -> list[str]:
    """The indices of the search in a tree that it does not bind, in the order in which they occur."""
    found = [(part[0], part[1]) for part in expressions_in(tree) if part[0] in ("index", "new")]
    bound = {name for kind, name in found if kind == "new"}
    return list(dict.fromkeys(name for _, name in found if name not in bound))


def rewritten(tree: Tree, change: Callable[[Tree], Tree]) -> Tree:
    """`tree` with `change` applied to each list in it, from the inside out."""
    if isinstance(tree, dict):
        return {key: rewritten(part, change) for key, part in tree.items()}
    if isinstance(tree, list):
        return change([rewritten(part, change) for part in tree]) if tree else tree
    return tree


class _Renaming:
    """One scope of a walk that replaces free indices and renames bound ones."""

    def __init__(
        self, values: Mapping[str, Tree], taken: frozenset[str], rename: Callable[[str, frozenset[str]], str]
    ) -> None:
        self.values, self.taken, self.rename = dict(values), taken, rename

    def of(self, tree: Tree) -> Tree:
        if isinstance(tree, dict):
            if "entries" in tree:
                return self._enter(tree)[0]
            binder = next((key for key in ("over", "among") if key in tree), None)
            if binder is None:
                return {key: self.of(part) for key, part in tree.items()}
            domain, inside = self._enter(tree[binder])
            rest = inside.of({key: part for key, part in tree.items() if key != binder})
            return {key: domain if key == binder else rest[key] for key in tree}
        if not isinstance(tree, list) or not tree:
            return tree
        if tree[0] == "index":
            return self.values.get(tree[1], tree)
        if tree[0] in _BINDERS:
            domain, inside = self._enter(tree[1])
            return [tree[0], domain, *map(inside.of, tree[2:])]
        return [self.of(part) for part in tree]

    def _enter(self, domain: Tree) -> tuple[Tree, "_Renaming"]:
        inside, entries = _Renaming(self.values, self.taken, self.rename), []
        for entry in domain["entries"]:
            members = {"set": inside.of(entry["set"])}
            if "slots" not in entry:
                entries.append(members)
                continue
            slots = [
                inside._declare(slot[1]) if slot[0] == "new" else inside.of(slot) for slot in entry["slots"]
            ]
            entries.append({"slots": slots} | members)
        return domain_of(entries, inside.of(domain.get("if", TRUE))), inside

    def _declare(self, name: str) -> Tree:
        new = self.rename(name, self.taken)
        self.values[name] = ["index", new]
        self.taken |= {new}
        return ["new", new]
