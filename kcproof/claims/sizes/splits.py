"""The ways to divide a goal into two cases. `candidates` says which are worth a try."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kcproof.claims.sizes.expressions import TRUE, all_of, domain_of, key_of, negation, shifted, substitute
from kcproof.claims.sizes.facts import Fact, FactMaker, Part, as_equation, cited_at
from kcproof.claims.sizes.sets import Binding
from kcproof.claims.sizes.sums import Index, Sum, at_indices, entry, tested
from kcproof.claims.sizes.writing import Step
from kcproof.formats.mathprog.syntax import Tree


@dataclass(frozen=True, eq=False)
class SplitBranch:
    """One case: its condition, the facts that it gains, and the elements that it names."""

    condition: Tree
    facts: Sequence[Fact] = ()
    assumed: Sum | None = None
    """The condition in the normal form, if the worlds are to know it."""
    names: tuple[Index, ...] = ()


@dataclass(frozen=True, eq=False)
class Split:
    """Two cases that cover everything, with the definition and the lemma that they rest on, if any."""

    branches: tuple[SplitBranch, SplitBranch]
    definition: Tree | None = None
    lemma: Step | None = None
    is_worth_excluding: bool = True
    """Whether one case gains much if the other cannot occur."""


class SplitMaker:
    """Makes the splits of one goal. Each is made once, so that what was learnt about its cases is kept."""

    def __init__(self, facts: FactMaker, goal: Part) -> None:
        self.facts, self.goal = facts, goal
        self.lowering, self.vocabulary = facts.lowering, facts.vocabulary
        self.chosen: set[Index] = set()
        self._made: dict[str, Split] = {}

    def _once(self, key: Tree, make: Callable[[], Split]) -> Split:
        if key_of(key) not in self._made:
            self._made[key_of(key)] = make()
        return self._made[key_of(key)]

    def on_condition(self, no: Tree, yes: Tree) -> Split:
        """The split on whether a condition on the named indices fails or holds."""

        def branch(condition: Tree) -> SplitBranch:
            return SplitBranch(condition, assumed=self.lowering.condition(condition))

        return self._once(yes, lambda: Split((branch(no), branch(yes))))

    def at_threshold(self, value: Tree, low: int) -> Split:
        """The split on whether an integer value is at most `low`, or at least `low` + 1."""

        def branch(test: Tree) -> SplitBranch:
            return SplitBranch(test, self.facts.stated({"test": test}, (), TRUE, test))

        below, above = ["<=", value, str(low)], [">=", value, str(low + 1)]
        # The other cases of a plain sum tend to follow from the bounds.
        is_rounded = value[0] in ("floor", "ceil")
        return self._once(below, lambda: Split((branch(below), branch(above)), is_worth_excluding=is_rounded))

    def before(self, index: Index) -> Split:
        """The split on whether a chosen member of a range is the first; if not, the one before is named."""
        return self._once(index.tree, lambda: self._before(index))

    def _before(self, index: Index) -> Split:
        sort, previous = self.vocabulary.sorts[index.sort], self.vocabulary.index("t", index.sort)
        is_first = ["<=", index.tree, str(sort.lowest)]
        if sort.constants:
            first = SplitBranch(is_first, assumed=self.lowering.condition(is_first))
        else:
            earlier = self.vocabulary.index("t", index.sort)
            first = SplitBranch(is_first, [self.facts.known([earlier], tested("<", earlier, index), True)])
        self.vocabulary.meanings[previous.name] = shifted(self.vocabulary.meanings[index.name], -1)
        follows = entry(self.vocabulary.successor(index.sort), [previous, index])
        return Split((first, SplitBranch(negation(is_first), (), follows, (previous,))))

    def least(self, among: Tree, by: Tree = "0", extremum: Tree | None = None) -> Split:
        """The split on whether a domain is empty; if not, a member that minimises `by` is named.

        `extremum` is a `min` or `max` of the model that this member attains.
        """
        member = self.lowering.sets.bind(among)
        by = substitute(by, member.names)
        key = substitute([member.condition, by], {i.name: ["text", k] for k, i in enumerate(member.indices)})
        return self._once(key, lambda: self._least(member, by, extremum))

    def _least(self, member: Binding, by: Tree, extremum: Tree | None) -> Split:
        chosen = tuple(self.vocabulary.index("g", index.sort) for index in member.indices)
        self.chosen.update(chosen)
        subscripts, name = self.goal.subscripts, chosen[0].name
        self.vocabulary.meanings |= {index.name: ["param", index.name, *subscripts] for index in chosen}
        citation = cited_at({"least": name}, subscripts + member.subscripts)
        exists = ["in", [index.tree for index in chosen], ["domain", member.domain]]
        best, lemma = at_indices(by, member.indices, chosen), None

        def for_each_member(cited: Tree, comparison: Tree) -> list[Fact]:
            return self.facts.stated(
                cited, member.indices, member.condition, comparison, comparison[0] == "="
            )

        if by == "0":
            facts = []
        elif by[0] == "index":
            facts = for_each_member(citation, as_equation(["<=", best, by]))
        elif extremum:
            value = best[1] if extremum[0] == "max over" else best
            facts = self.facts.stated(
                cited_at({"attained": name}, subscripts), (), TRUE, ["=", value, extremum]
            )
        else:
            is_least = [">=", best[1], by[1]] if by[0] == "neg" else ["<=", best, by]
            lemma = self._lemma(name, member, exists, is_least, citation)
            facts = for_each_member(cited_at({"step": name}, citation["at"]), is_least)
        none = SplitBranch(negation(exists), for_each_member(citation, ["=", "0", "1"]))
        some = SplitBranch(exists, facts, self.lowering.condition(exists), chosen)
        over = {"over": self.goal.domain} if subscripts else {}
        names = [index.name for index in chosen]
        return Split(
            (none, some), {"kind": "least", "names": names, **over, "among": member.domain, "by": by}, lemma
        )

    def _lemma(self, name: str, member: Binding, exists: Tree, is_least: Tree, citation: Tree) -> Step:
        """The choice of a least member, restated as an inequality."""
        own = self.goal.domain or domain_of([])
        condition = all_of([own.get("if", TRUE), member.domain.get("if", TRUE), exists])
        domain = domain_of(own["entries"] + member.domain["entries"], condition)
        holds = {"if": is_least, "terms": [{"by": "1", "facts": [{"test": is_least}]}]}
        fails = {"if": negation(is_least), "absurd": True, "terms": [{"by": "1", "facts": [citation]}]}
        return Step(name, Part(None, member.indices, domain, condition, is_least), [holds, fails])
