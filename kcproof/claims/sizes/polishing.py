"""Turning the identities of a case into its terms in the certificate, as few as can be found."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from kcproof.claims.sizes.cases import ProvedCase
from kcproof.claims.sizes.expressions import TRUE, all_of, any_of
from kcproof.claims.sizes.facts import Fact
from kcproof.claims.sizes.identities import Identity, ProductCounter, find_identity
from kcproof.claims.sizes.shortening import SummedProduct, shortened, tests_for
from kcproof.claims.sizes.writing import fact_tree, term_trees, test_tree
from kcproof.formats.mathprog.syntax import Tree
from kcproof.model.errors import UndecidedError

SHORT_ENOUGH = 3  # terms
COLUMNS = 3_000
"""How many more products may be tried on one case, to make it shorter."""


def polished(proved: ProvedCase, effort: ProductCounter, only_equations: bool) -> ProvedCase:
    """The shortest proof that can be found of a case by doing without some of its facts.

    A linear program treats each pattern of indices by itself, so it may use a special fact wherever that
    saves a little. Each such place would be a term of its own.
    """
    limit, facts, needed = effort.columns + COLUMNS, list(proved.case.facts), set()
    terms = _terms(proved.identities)
    with suppress(UndecidedError):  # at the time limit, the proof stays as it is
        while len(terms) > SHORT_ENOUGH and effort.columns < limit:
            uses = Counter(f for term in terms for f, _ in term.factors if f in facts and f not in needed)
            spare = min((fact for fact in uses if not fact.is_denial), key=uses.__getitem__, default=None)
            if spare is None:
                break
            fewer = [fact for fact in facts if fact is not spare]
            other = _again(proved, fewer, effort, limit)
            shorter = (
                _terms(other.identities) if other and (other.proves_equation or not only_equations) else terms
            )
            if other and len(shorter) < len(terms):
                proved, facts, terms = other, fewer, shorter
            else:
                needed.add(spare)
    return proved


def _again(
    proved: ProvedCase, facts: Sequence[Fact], effort: ProductCounter, limit: int
) -> ProvedCase | None:
    identities: list[Identity] = []
    hints: list[SummedProduct] = []
    for old in proved.identities:
        stage = replace(old.stage, columns=max(0, limit - effort.columns))
        new = find_identity(old.world, facts, stage, hints, effort)
        if not isinstance(new, Identity):
            return None
        hints = hints or shortened([(new.world, new.terms)])
        identities.append(new)
    return replace(proved, identities=identities)


def _groups(identities: Sequence[Identity]) -> list[list[Identity]]:
    """The identities, grouped by their left sides."""
    groups: list[list[Identity]] = []
    for identity in identities:
        group = next((each for each in groups if _same_left_side(each[0], identity)), None)
        if group is None:
            groups.append([identity])
        else:
            group.append(identity)
    return groups


def _same_left_side(first: Identity, other: Identity) -> bool:
    names, points = first.world.names, other.world.named
    moved = [(number, tuple(points[names[p]] for p in at)) for number, at in first.scale]
    return first.absurd == other.absurd and sorted(moved) == sorted(other.scale)


def _terms(identities: Sequence[Identity]) -> list[SummedProduct]:
    return [term for group in _groups(identities) for term in shortened([(i.world, i.terms) for i in group])]


def case_trees(proved: ProvedCase) -> Iterator[Tree]:
    """The cases of a certificate. Worlds whose identities have the same left side share one."""
    path = [branch.condition for _, branch in proved.case.path]
    for group in _groups(proved.identities):
        worlds = [identity.world for identity in group]
        tests = tests_for(worlds, [world for world in proved.case.worlds if world not in worlds])
        condition = all_of([*path, any_of(all_of(map(test_tree, each)) for each in tests)])
        facts, names = worlds[0].facts.numbered, worlds[0].names
        scale = [fact_tree(facts[number], [names[p] for p in at]) for number, at in group[0].scale]
        terms = sorted(_terms(group), key=_place_in_proof)
        yield (
            ({} if condition == TRUE else {"if": condition})
            | ({"scale": scale} if scale else {})
            | ({"absurd": True} if group[0].absurd else {})
            | {"terms": term_trees(terms, worlds[0].vocabulary)}
        )


def _place_in_proof(term: SummedProduct) -> tuple[bool, int]:
    """A sort key for terms: rows come first, in the order of the model, and then the rest."""
    rows = [
        fact.number for fact, _ in term.factors if fact.role == "cited" and {"row", "step"} & fact.tree.keys()
    ]
    return not rows, min(rows or [fact.number for fact, _ in term.factors], default=0)
