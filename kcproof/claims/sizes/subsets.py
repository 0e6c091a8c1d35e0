"""Rows over all subsets. A proof uses such a row at a few subsets, which it builds from those at hand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from kcproof.claims.sizes.bits import SUBSETS, bit_read, bits_of
from kcproof.claims.sizes.expressions import OutsideError, key_of, negation, shifted, substitute
from kcproof.claims.sizes.facts import Part
from kcproof.claims.sizes.lowering import Lowering
from kcproof.claims.sizes.vocabulary import Vocabulary
from kcproof.formats.mathprog.syntax import Tree, expressions_in

_BIT = ["index", "b"]


def with_subset_numbers(part: Part, vocabulary: Vocabulary, number: Tree | None = None) -> Part:
    """A part at the subset with this number; or else at any subset, whose number is then a parameter."""
    places = [(k, index) for k, index in enumerate(part.indices) if index.sort == SUBSETS]
    numbers = {index.name: number or ["param", index.name] for _, index in places}
    vocabulary.declared |= {name: {"kind": "param", "type": "integer"} for name in numbers}
    return replace(
        part,
        indices=tuple(index for index in part.indices if index.sort != SUBSETS),
        condition=substitute(part.condition, numbers),
        comparison=substitute(part.comparison, numbers),
        subsets=tuple((k, numbers[index.name]) for k, index in places),
    )


def at_likely_subsets(rows: Sequence[Part], goal: Part, lowering: Lowering) -> Iterator[Part]:
    """Rows over all subsets, at those of the goal and the model, their complements and their differences."""
    if not rows:
        return
    vocabulary = lowering.vocabulary
    everything = list(expressions_in(list(vocabulary.declared.values())))
    bits = next(
        (found for tree in everything if tree[0] == "range" and (found := bits_of(tree[2], vocabulary))), None
    )
    reads = [found for tree in everything if (found := bit_read(tree))]
    if not bits or not reads:
        raise OutsideError(
            "write the subsets of 1..n as {i in 1..n: (k div 2^(i-1)) mod 2 = 1}, for k in 0..2^n-1"
        )
    member = shifted(_BIT, -lowering.positions.offset(reads[0][1])[1])
    sort = vocabulary.sorts.find(key_of(lowering.positions.offset(bits)[0]))
    numbered = [["=", ["mod", ["div", number, ["^", "2", _BIT]], "2"], "1"] for _, number in goal.subsets]
    declared = [["in", [member], members] for members in _sets_of_sort(sort, lowering)]
    basic = numbered + declared
    conditions = declared + [negation(each) for each in basic]
    if not numbered:
        conditions += [["and", a, negation(b)] for a, b in permutations(basic, 2)]
        conditions += [["and", a, b] for a, b in permutations(basic, 2) if key_of(a) < key_of(b)]
    numbers = [number for _, number in goal.subsets]
    for condition in conditions:
        name = vocabulary.index("k", SUBSETS).name
        over = {"over": goal.domain} if goal.subscripts else {}
        definition = {"kind": "subset", "name": name, **over, "bits": bits, "index": "b", "if": condition}
        vocabulary.declared[name] = {"kind": "param", "type": "integer", "subset": definition}
        numbers.append(["param", name, *goal.subscripts])
    yield from (with_subset_numbers(row, vocabulary, number) for row in rows for number in numbers)


def _sets_of_sort(sort: str, lowering: Lowering) -> Iterator[Tree]:
    for name, statement in list(lowering.vocabulary.declared.items()):
        is_data = statement["kind"] == "set" and not {"over", "is"} & statement.keys()
        sorts = lowering.sets.sorts_of(["set", name]) if is_data else ()
        if list(map(lowering.vocabulary.sorts.find, sorts)) == [sort]:
            yield ["set", name]
