"""From a family to the claim `all_sizes`."""

from collections.abc import Iterator, Mapping
from typing import Any

from kcproof.claims.sizes.assembling import proof_tree
from kcproof.claims.sizes.cases import LEVELS
from kcproof.claims.sizes.expressions import OutsideError
from kcproof.claims.sizes.identities import ProductCounter
from kcproof.claims.sizes.maps import mapped_sides
from kcproof.claims.sizes.setting import Setting
from kcproof.claims.sizes.sides import PRIME, Side, sides_of
from kcproof.claims.sizes.steps import LEVELS_FOR_A_GUESS, StepSearch
from kcproof.formats.mathprog.syntax import Tree
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import UndecidedError
from kcproof.model.flags import Phrase

MAX_MAPS = 4
_GOALS = {
    "row": "the row {}",
    "lower": "the lower bound of {}",
    "upper": "the upper bound of {}",
    "whole": "the integer mark of {}",
    "objective": "the claim that the objective is no worse",
}
_UNKNOWN = {
    "prod": "`prod`: declare its value as a parameter, and state what you need of it as a check",
    "^": "`^` with an exponent that is not 0 to 4: declare its value as a parameter, with checks",
    "round": "`round`: write floor(v + 1/2)",
    "trunc": "`trunc`: write `floor` or `ceil`",
}
_ADVICE = (
    "state a step of your proof as an earlier claimed row, which then serves as a lemma",
    "prove a step of your proof with `prove valid`, and add it to the model as a row",
)


def prove_for_all_sizes(
    subject: dict[str, Any], maps: Mapping[str, list[Tree]] | None = None, deadline: Deadline = NEVER
) -> dict[str, Any] | str:
    """The claim that proves a `family` subject for all sizes, or the reason why none was found."""
    effort, proofs = ProductCounter(deadline), []
    try:
        for side, direction in zip(sides_of(subject), ("forward", "backward")):
            for line in (maps or {}).get(direction, ()):
                side = side.with_map(line["name"] + PRIME, line["is"], line.get("over"))
            proofs.append(_proof(side, effort))
    except (OutsideError, UndecidedError) as error:
        return str(error)
    return {"kind": "all_sizes", "proofs": proofs}


def _proof(side: Side, effort: ProductCounter) -> Tree:
    """The proof of one side. If none is found, an UndecidedError names the goal that was not reached."""
    names = ", ".join(each["name"].removesuffix(PRIME) for each in side.unmapped)
    reason: str = f"no map was found for {names}; " + Phrase("give one with {--map}")
    for mapped, levels in _attempts(side, effort):
        setting = Setting(mapped, effort.deadline)
        steps = StepSearch(setting, effort)
        missed = next((goal for goal in setting.goals if not steps.prove(goal, levels)), None)
        if missed is None:
            return proof_tree(setting, list(steps.written()))
        reason = f"no proof was found of {_described(missed.reference)}; {_ADVICE[bool(side.outer)]}"
        reason += _not_understood(setting)
        reason += (
            f". The map for {names} was a guess; " + Phrase("give your own with {--map}") if names else ""
        )
    raise UndecidedError(reason)


def _attempts(side: Side, effort: ProductCounter) -> Iterator[tuple[Side, int]]:
    """Sides that have a whole map, each with the levels of effort to spend.

    The first guess is tried twice.
    """
    guesses: list[Side] = []
    for guess in mapped_sides(side, effort) if side.unmapped else ():
        if guess not in guesses and len(guesses) < MAX_MAPS:
            guesses.append(guess)
            yield guess, LEVELS_FOR_A_GUESS
    yield from ((each, len(LEVELS)) for each in (guesses[:1] if side.unmapped else [side]))


def _not_understood(setting: Setting) -> str:
    """A sentence on the constructs of which the search knows nothing, if the model has any."""
    found = sorted({symbol.tree[0] for symbol in setting.vocabulary.symbols} & _UNKNOWN.keys())
    return "".join(f". The search knows nothing of {_UNKNOWN[op]}" for op in found)


def _described(goal: Tree) -> str:
    (kind, name), *_ = goal.items()
    return _GOALS[kind].format(name)
