"""Terms, tests and domains in the model's own language."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from kcproof.claims.sizes.expressions import (
    OutsideError,
    all_of,
    domain_of,
    entry_of,
    free_indices,
    key_of,
    negation,
    product_of,
    shifted,
)
from kcproof.claims.sizes.facts import Fact, Part, condition_of
from kcproof.claims.sizes.shortening import SummedProduct, bounds_of
from kcproof.claims.sizes.sums import Index, Symbol, Test, at_indices
from kcproof.claims.sizes.vocabulary import Vocabulary
from kcproof.formats.mathprog.syntax import Tree, joined_by


@dataclass(frozen=True)
class Step:
    """A goal or a lemma, with its cases and the definitions that they use. Citations use its `name`."""

    name: str
    part: Part
    cases: list[Tree]
    definitions: Sequence[Tree] = ()


def fact_tree(fact: Fact, at: Sequence[Index]) -> Tree:
    return at_indices(fact.tree, fact.indices, at)


def test_tree(test: Test) -> Tree:
    """A test as a condition."""
    kind, left, right, holds = test
    if isinstance(kind, Symbol):
        return at_indices(condition_of(kind, holds), kind.indices, [left])
    if kind == "<" and not holds:
        return ["<=", right.tree, left.tree]
    return [kind, left.tree, right.tree] if holds else negation([kind, left.tree, right.tree])


def term_trees(terms: Iterable[SummedProduct], vocabulary: Vocabulary) -> list[Tree]:
    """The terms of a case. Multiples of the same equation over the same domain are written as one."""
    joined: dict[str, tuple[SummedProduct, Tree, list[Tree]]] = {}
    for term in terms:
        tree = term_tree(term, vocabulary)
        key = key_of(tree | {"by": None})
        for number, index in enumerate(term.indices):
            key = key.replace(key_of(index.name), str(number))
        first, _, multipliers = joined.setdefault(key, (term, tree, []))
        multipliers.append(at_indices(tree["by"], term.indices, first.indices))
    return [tree | {"by": joined_by("+", multipliers, "0")} for _, tree, multipliers in joined.values()]


def term_tree(term: SummedProduct, vocabulary: Vocabulary) -> Tree:
    """A term of a case."""
    written = {role: [fact_tree(f, at) for f, at in term.factors if f.role == role] for role in _ROLES}
    guards = [
        at_indices(at_indices(symbol.tree, symbol.indices, indices), fact.indices, at)
        for fact, at in term.factors
        for summand in (fact.guard if len(fact.guard) == 1 else ())
        for symbol, indices in summand.entries
        if symbol.tree[0] == "in" and not summand.bound
    ]
    domain = domain_tree(term.indices, term.tests, written["condition"], vocabulary, guards)
    head = {"over": domain} if term.indices else {"if": domain["if"]} if "if" in domain else {}
    return head | {"by": product_of([str(term.weight), *written["multiplier"]]), "facts": written["cited"]}


_ROLES = ("cited", "condition", "multiplier")


def value_tree(terms: Iterable[SummedProduct], vocabulary: Vocabulary) -> Tree:
    """Terms that cite no fact, as one value."""
    values = []
    for term in terms:
        tree = term_tree(replace(term, weight=abs(term.weight)), vocabulary)
        value = ["sum", tree["over"], tree["by"]] if "over" in tree else tree["by"]
        value = ["if", tree["if"], value] if "if" in tree else value
        values.append(value if term.weight > 0 else ["neg", value])
    return joined_by("+", sorted(values, key=lambda value: value[0] == "neg"), "0")


def domain_tree(
    indices: Sequence[Index],
    tests: Iterable[Test],
    conditions: Iterable[Tree],
    vocabulary: Vocabulary,
    implied: Iterable[Tree] = (),
) -> Tree:
    """A domain for indices that pass tests and meet conditions. It may also use the `implied` memberships."""
    tests, conditions = list(tests), list(conditions)
    memberships = [each for each in [*conditions, *implied] if each[0] == "in"]
    waiting, entries = list(indices), []
    while waiting:
        names = [index.name for index in waiting]
        member = next((each for each in memberships if _can_bind(each, names)), None)
        if member is None:
            entries.append(entry_of(names[0], _set_of(waiting[0], waiting, tests, vocabulary)))
            del waiting[0]
            continue
        slots = [["new", place[1]] if place[1] in names else place for place in member[1]]
        entries.append({"slots": slots, "set": member[2]})
        waiting = [index for index in waiting if index.tree not in member[1]]
        conditions = [each for each in conditions if each != member]
    return domain_of(entries, all_of([*map(test_tree, tests), *conditions]))


def _can_bind(membership: Tree, waiting: list[str]) -> bool:
    """Whether `(i,j) in A` can introduce the first index that waits."""
    places = [place[1] for place in membership[1]]
    is_ready = not set(free_indices(membership[2])).intersection(waiting)
    return waiting[0] in places and len(set(places)) == len(places) and is_ready


def _set_of(index: Index, waiting: Sequence[Index], tests: list[Test], vocabulary: Vocabulary) -> Tree:
    """A set for an index to range over. The tests that it makes unnecessary are removed from the list."""
    sort = vocabulary.sorts[index.sort]
    colours = [t for t in tests if isinstance(t.kind, Symbol) and t.left is index and t.kind.tree[0] == "in"]
    inside = next((test for test in colours if test.holds), None)
    if inside:
        tests.remove(inside)
        members = test_tree(inside)[2]
    elif sort.is_range and sort.ordered:
        members = ["range", *(_end_of(index, waiting, tests, below, vocabulary) for below in (True, False))]
    else:
        members = universe_of(index.sort, vocabulary)
    for test in colours:
        if not test.holds:
            tests.remove(test)
            members = ["diff", members, test_tree(test.opposite)[2]]
    return members


def _end_of(
    index: Index, waiting: Sequence[Index], tests: list[Test], below: bool, vocabulary: Vocabulary
) -> Tree:
    for other, test in bounds_of(index, tests, below):
        if other not in waiting:
            tests.remove(test)
            meaning = vocabulary.meanings.get(other.name)
            return shifted(
                meaning if isinstance(meaning, str) else other.tree, test.holds * (1 if below else -1)
            )
    return _range_of(index.sort, vocabulary)[1 if below else 2]


def _range_of(key: str, vocabulary: Vocabulary) -> Tree:
    sort = vocabulary.sorts[key]
    farthest = {
        key_of(end): shifted(end, shift) for end, shift in sorted(sort.ends, key=lambda pair: pair[1])
    }
    ends = list(farthest.values())
    return ["range", str(sort.lowest), ends[0] if len(ends) == 1 else ["max", *ends]]


def universe_of(key: str, vocabulary: Vocabulary) -> Tree:
    """A set that holds every point of a sort."""
    sort = vocabulary.sorts[key]
    sets = list(sort.sets)
    if sort.is_range:
        sets.append(_range_of(key, vocabulary))
    elif sort.constants:
        sets.append(["list", *([each] for each in sort.constants)])
    sets = sets or [each for each in sort.columns if each]
    if not sets:
        raise OutsideError(
            "an index has no set that holds all its values; declare such a set, and use `within`"
        )
    return reduce(lambda a, b: ["union", a, b], sets)


def by_set_names(tree: Tree, vocabulary: Vocabulary) -> Tree:
    """A set by its name, if the model has one for it."""
    if tree[0] == "range":
        for name, statement in vocabulary.declared.items():
            if statement["kind"] == "set" and "over" not in statement and statement.get("is") == tree:
                return ["set", name]
    return tree
