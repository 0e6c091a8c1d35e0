"""The steps of SizesProofs.v for one proof. Coq checks them, so a fault here can only make a proof fail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product

from kcproof.certificate.document import Json
from kcproof.coq.sizes.facts import DIVISION, WHOLE, CitingContext, FactSteps, PartInstance, Use, source_of
from kcproof.coq.sizes.formulas import (
    ONE,
    RELATIONS,
    TRUE,
    ZERO,
    DeclaredSymbol,
    build,
    conjunction,
    values_of,
)
from kcproof.coq.sizes.parts import GuardedCondition, as_comparison, parts_of, slack
from kcproof.coq.sizes.reading import Scope
from kcproof.coq.sizes.statement import Clause, Source
from kcproof.coq.sizes.trees import Indices

NEGATED = {"<": ">=", "<=": ">", ">=": "<", ">": "<="}
MAX_INSTANCES = 16  # of one indexed assumption, to show that some cases cover a domain


def cites_denial(case: Json) -> bool:
    def is_denial(fact: Json) -> bool:
        return "denial" in fact or any(is_denial(fact[kind]) for kind in ("rounded", "truth") if kind in fact)

    return any(
        map(is_denial, [*case.get("scale", ()), *(f for term in case["terms"] for f in term["facts"])])
    )


@dataclass(frozen=True)
class ProofSteps:
    """Translates a proof into Coq steps. Each method returns the number of the fact or node that it made."""

    facts: FactSteps

    def prove(
        self, steps: Sequence[Json], symbols: dict[str, DeclaredSymbol], goals: Sequence[Clause]
    ) -> None:
        wanted: dict[Source, list[GuardedCondition]] = {}
        for goal in goals:
            wanted.setdefault(goal.source, []).extend(parts_of(goal.holds))
        shown: dict[tuple[Source, int], int] = {}
        for step in steps:
            if "goal" in step:
                source, k = source_of(step["goal"]), step["goal"].get("part", 0)
                part = wanted[source][k]
                names = Scope(symbols).naming(step["indices"], [i for i in part.order if not i.fixed])
                part = replace(part, holds=as_comparison(part.holds))
                shown[source, k] = self.step(part, step["cases"], names)
            else:
                over, names = Scope(symbols).over(step)
                (part,) = parts_of(over.around("every", names.read(step["lemma"])))
                self.step(part, step["cases"], names)
        for source, listed in wanted.items():
            for k, part in enumerate(listed):
                if part.holds.op not in RELATIONS:
                    uses: list[Use] = [(shown[source, k], ())] if (source, k) in shown else []
                    uses += [(WHOLE, part.holds.args)] if part.holds.op == "whole" else []
                    self.facts.have(part.guard, part.holds, part.scope, uses)

    def step(self, part: GuardedCondition, cases: Sequence[Json], names: Scope) -> int:
        uses: list[Use] = [(self.case(part, case, names), ()) for case in cases]
        if not cases or any("if" in case for case in cases):
            uses += self.instances(part)
        number = self.facts.have(part.guard, part.holds, part.scope, uses)
        self.facts.lemmas.append((number, part))
        return number

    def instances(self, part: GuardedCondition) -> Iterator[Use]:
        """The checks that have subscripts, at the indices of this part."""
        checks = (
            each for source, listed in self.facts.known.items() if source.kind == "check" for each in listed
        )
        for k, check in checks:
            if check.scope and len(part.scope) ** len(check.scope) <= MAX_INSTANCES:
                yield from ((k, at) for at in product(values_of(part.scope), repeat=len(check.scope)))

    def case(self, part: GuardedCondition, case: Json, names: Scope) -> int:
        trees, scope = self.facts.trees, part.scope
        shown = replace(part.holds, op=case.get("side", part.holds.op))
        given = conjunction(part.guard, names.read(case["if"]) if "if" in case else TRUE)
        place = CitingContext(names, scope, given)
        if cites_denial(case):
            denial = replace(shown, op=NEGATED[shown.op])
            place = CitingContext(names, scope, conjunction(given, denial), denial)
        left = build("neg", ONE) if case.get("absurd") else slack(shown)
        uses: list[Use] = []
        for fact in (self.facts.fact(each, place) for each in case.get("scale", ())):
            factor = slack(fact.holds)
            uses += [*fact.uses, (DIVISION, (factor, left))]
            uses += [(DIVISION, (factor, build("neg", left)))] if shown.op == "=" else []
            left = build("*", factor, left)
        nothing = trees.node("Test", trees.term(build("=", ZERO, ZERO), scope))
        terms = [self.term(term, place) for term in case["terms"]]
        right = reduce(lambda earlier, term: trees.node("Plus", earlier, term), terms, nothing)
        identity = self.facts.add("Identity", trees.term(place.given, scope), trees.term(left, scope), right)
        return self.facts.have(given, shown, scope, [(identity, ()), *uses])

    def term(self, term: Json, place: CitingContext) -> int:
        trees = self.facts.trees
        over, names = place.names.over(term)
        scopes = [place.scope]
        for entry in over.entries:
            scopes.append(entry.indices + scopes[-1])
        inner = CitingContext(names, scopes[-1], conjunction(place.given, over.guard), place.denial)
        by = names.read(term["by"])
        if isinstance(term["by"], str) and not term["by"].startswith("-"):
            reason = trees.node("Test", trees.term(build(">=", by, ZERO), inner.scope))
        else:
            reason = trees.node("By", trees.term(by, inner.scope))
        for each in term["facts"]:
            reason = trees.node("Times", reason, self.reason(self.facts.fact(each, inner), inner.scope))
        reason = trees.node("Where", trees.term(over.condition, inner.scope), reason)
        for entry, outside, inside in reversed(list(zip(over.entries, scopes, scopes[1:]))):
            reason = trees.node("Where", trees.term(entry.condition, inside), reason)
            reason = trees.node(f"Over {len(entry.indices)}", trees.term(entry.members, outside), reason)
        return reason

    def reason(self, fact: PartInstance, scope: Indices) -> int:
        if fact.use is None:
            return self.facts.trees.node("Test", self.facts.trees.term(fact.holds, scope))
        return self.facts.trees.node(f"Cite {fact.use[0]}", self.facts.trees.terms(fact.use[1], scope))
