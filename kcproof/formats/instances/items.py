"""From columns with headings to an instance: which problem they state, and what each column is in it.

Sheets, workbooks and JSON all come through here. Where the headings allow two problems, or a column of
costs would be left out, the user is asked.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.formats.instances.given import InstanceOptions
from kcproof.formats.instances.headings import Meaning, meaning, suggests_money
from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.numbers import ZERO, short_text

_COSTS = ("cost", "opening-cost", "unit-cost")
_LABELS = ("name", "item", "site")
_NOT_AN_AMOUNT = re.compile(r"#|n[or]\.?|number|index|rank|year|zip|postcode|lat(itude)?|lon(gitude)?|x|y")


@dataclass(frozen=True)
class Arrangement:
    """The `problem` of a table, and the positions from 0 of its columns of amounts, names and limit.

    The limit is the demand, or the capacity of a max-knapsack. `unit` is that of the sizes, if known.
    """

    problem: str
    amounts: dict[str, int]
    names: int | None
    limit: int | None
    unit: str | None

    @property
    def limit_role(self) -> str:
        """What the limit is called."""
        return "capacity" if self.problem == "max-knapsack" else "demand"


def arrange(
    headings: Sequence[str],
    cells: Callable[[int], Sequence[str]],
    stated: set[str],
    given: InstanceOptions,
    notes: list[str],
) -> Arrangement:
    """What each column is. `cells` gives a column's texts, and `stated` the limits given beside them."""
    meanings = _meanings(headings, given)
    found = _positions(headings, meanings)
    titles = {role: quote(headings[k]) for role, k in found.items()}
    problem = given.problem or _problem(titles, stated, given, notes)
    amounts = {role: found[own] for role, own in _amounts(problem, titles, given).items()}
    names = next((found[role] for role in _LABELS if role in found), None)
    limit = found.get("capacity" if problem == "max-knapsack" else "demand")
    used = {*amounts.values(), *(found[role] for role in _LABELS if role in found), limit}
    unused = [k for k in range(len(headings)) if k not in used and meanings[k].role != "unused"]
    lacking = [role for role in _COSTS[1:] if role not in amounts] if problem == "facility" else []
    for k in unused:
        exempt = meanings[k].role == "value" and problem != "max-knapsack"
        _refuse_dropped_costs(headings[k], k, cells(k), exempt, lacking[0] if len(lacking) == 1 else None)
    if listed := [quote(headings[k]) for k in unused if headings[k]]:
        notes.append(f"Columns not used: {', '.join(listed[:8])}{', …' if len(listed) > 8 else ''}.")
    if problem == "facility" and not lacking:
        opening, unit = amounts["opening-cost"], amounts["unit-cost"]
        check_units(headings[opening], meanings[opening].unit, headings[unit], meanings[unit].unit)
    size = next(iter(amounts.values()))
    if limit is not None and given.demand is None and given.capacity is None:
        check_units(headings[size], meanings[size].unit, headings[limit], meanings[limit].unit)
    return Arrangement(problem, amounts, names, limit, meanings[size].unit)


def check_units(first: str, unit: str | None, second: str, other: str | None) -> None:
    """Refuse two headings whose numbers are added or compared, if they name different units."""
    if unit and other and unit != other:
        raise InputError(f"{quote(first)} is in {unit} and {quote(second)} in {other}; convert one of them")


def _meanings(headings: Sequence[str], given: InstanceOptions) -> list[Meaning]:
    meanings = [meaning(heading, given.columns) for heading in headings]
    folded = [heading.strip().lower() for heading in headings]
    for heading, role in given.columns.items():
        if heading in folded:
            continue
        if not re.fullmatch(r"[1-9][0-9]{0,5}", heading) or int(heading) > len(headings):
            listed = ", ".join(map(quote, headings[:8])) + (", …" if len(headings) > 8 else "")
            raise InputError(mention("--column") + f" names {quote(heading)}, but the headings are {listed}")
        meanings[int(heading) - 1] = Meaning(role)
    return meanings


def _positions(headings: Sequence[str], meanings: Sequence[Meaning]) -> dict[str, int]:
    found: dict[str, int] = {}
    for k in sorted(range(len(headings)), key=lambda k: meanings[k].rank):
        role, rank, _ = meanings[k]
        if role is None or role == "unused":
            continue
        first = found.setdefault(role, k)
        if first != k and meanings[first].rank == rank and role not in (*_LABELS, "value"):
            name = str(k + 1) if headings[first].lower() == headings[k].lower() else headings[k]
            raise InputError(
                f"both {quote(headings[first])} and {quote(headings[k])} give the "
                f"{role.replace('-', ' ')}; leave one out, as with " + _flag(name, "unused")
            )
    if "size" in found and "capacity" in found and "value" not in found:
        usual, rarer = sorted(("size", "capacity"), key=lambda role: meanings[found[role]].rank)
        if meanings[found[usual]].rank < 2 <= meanings[found[rarer]].rank:
            del found[rarer]  # such as a column `volume` beside `capacity`
    return found


def _flag(heading: str, role: str) -> str:
    return mention("--column", repr(f"{heading[:60]}={role}"))


def _problem(titles: Mapping[str, str], stated: set[str], given: InstanceOptions, notes: list[str]) -> str:
    """The one problem that the columns can state; `titles` has the heading of each role."""
    costs = [role for role in _COSTS if role in titles]
    has_demand = given.demand is not None or "demand" in stated or "demand" in titles
    if given.capacity is not None or ("value" in titles and not costs):
        return "max-knapsack"
    if "capacity" in stated and "size" in titles and not has_demand:
        return "max-knapsack"
    if "size" in titles and "capacity" in titles:
        raise InputError(
            f"{titles['size']} suggests a knapsack, and {titles['capacity']} facility location; "
            + Phrase("give {--problem knapsack}, {--problem max-knapsack} or {--problem facility}")
        )
    if "size" in titles and costs in ([], ["cost"]):
        return "knapsack"
    if "cost" in costs:
        other = titles.get("capacity") or titles[costs[1]]
        raise InputError(
            f"{titles['cost']} suggests a knapsack, and {other} facility location; "
            + Phrase("give {--problem knapsack} or {--problem facility}")
        )
    if "size" in titles and costs == ["unit-cost"] and "site" not in titles:
        raise InputError(
            f"{titles['unit-cost']} may be the cost of a whole item, or of each unit of {titles['size']} "
            "that is used; "
            + Phrase("give {--problem knapsack} for the first, or {--problem facility} for the second")
        )
    if "size" in titles:
        notes.append(f"This is read as facility location, with {titles['size']} as the capacity.")
    return "facility"


def _amounts(problem: str, titles: Mapping[str, str], given: InstanceOptions) -> dict[str, str]:
    """For each amount of the problem, with the sizes first, the role of the column that gives it."""
    costs = [role for role in _COSTS if role in titles]
    if problem == "max-knapsack":
        if "size" not in titles:
            raise InputError("a max-knapsack needs a column 'weight' or 'size'")
        if "value" in titles:
            return {"size": "size", "value": "value"}
        if costs and not (given.problem and len(costs) == 1):
            raise InputError(
                f"a capacity suggests a max-knapsack, but {titles[costs[0]]} is no value to maximise; "
                + Phrase("give {--problem max-knapsack} if it is, or {--demand D} for a min-knapsack")
            )
        return {"size": "size"} | dict(zip(["value"], costs))
    if "size" not in titles and "capacity" not in titles:
        raise InputError("no column gives the sizes or the capacities")
    if problem == "knapsack":
        if "value" in titles and not costs:
            raise InputError(
                f"{titles['value']} is no cost to minimise; "
                + Phrase("if it is, give {--column HEADING=cost}")
            )
        return {"size": "size" if "size" in titles else "capacity"} | dict(zip(["cost"], costs))
    if "cost" in titles and len(costs) < len(_COSTS):
        raise InputError(
            f"{titles['cost']} may be a facility's opening cost or its cost for each unit served; "
            + Phrase("give {--column HEADING=opening-cost} or {--column HEADING=unit-cost}")
        )
    own = {role: role for role in costs if role != "cost"}
    return {"capacity": "capacity" if "capacity" in titles else "size"} | own


def _refuse_dropped_costs(
    heading: str, position: int, cells: Sequence[str], exempt: bool, lacking: str | None
) -> None:
    """Stop at an unused column of numbers that speaks of money, or that may be the costs `lacking`."""
    numbers = [cell for cell in cells if re.match(r"\W{0,3}[0-9]", cell)]
    if not numbers:
        return
    name = heading or str(position + 1)
    title = quote(heading) if heading else name
    if not exempt and (suggests_money(heading) or all(re.search("[$€£¥]", cell) for cell in numbers)):
        ways = _flag(name, "unused") + ", or its role, as in " + _flag(name, lacking or "cost")
        raise InputError(f"the column {title} looks like costs, but would not be used; give " + ways)
    counts = any(numbers == [str(k + start) for k in range(len(numbers))] for start in (0, 1))
    if lacking and not counts and not _NOT_AN_AMOUNT.fullmatch(heading.lower()):
        raise InputError(
            f"no column gives the {lacking.replace('-', ' ')}s, and the column {title} would not be "
            "used; give " + _flag(name, lacking) + " or " + _flag(name, "unused")
        )


def build(
    problem: str,
    amounts: Mapping[str, Sequence[fmpq]],
    names: Sequence[str] | None,
    own: fmpq | None,
    given: InstanceOptions,
    notes: list[str],
) -> Instance:
    """The instance with these amounts by role. A given demand or capacity replaces the file's `own`."""
    packing = problem == "max-knapsack"
    if packing and given.demand is not None:
        raise InputError(
            Phrase(
                "weights and values state a max-knapsack, which has a capacity and no demand; give "
                "{--capacity C}, or {--column HEADING=cost} if the values are costs"
            )
        )
    if not packing and given.capacity is not None:
        raise InputError(Phrase("only a max-knapsack has one capacity; give {--demand D}"))
    role, limit = ("capacity", given.capacity) if packing else ("demand", given.demand)
    if limit is None:
        if own is None:
            raise InputError(f"no {role} is given; add " + mention(f"--{role}", role[0].upper()))
        limit = own
    elif own is not None and own != limit:
        notes.append(f"The given {role} replaces the one in the file.")
    if packing:
        return complement(amounts["size"], amounts.get("value"), limit, notes, names)
    if problem == "knapsack":
        return Knapsack(amounts["size"], limit, amounts.get("cost"), names=names)
    return Facility(
        amounts["capacity"], limit, amounts.get("opening-cost"), amounts.get("unit-cost"), names=names
    )


def complement(
    weights: Sequence[fmpq],
    profits: Sequence[fmpq] | None,
    capacity: fmpq,
    notes: list[str],
    names: Sequence[str] | None = None,
) -> Knapsack:
    """The min-knapsack that x ↦ 1 − x makes of a max-knapsack."""
    for what, numbers in (("weight", weights), ("value", profits)):
        if numbers is not None and len(numbers) != len(weights):
            raise InputError(f"there are {len(weights)} items but {len(numbers)} {what}s")
        for item, number in enumerate(numbers or (), 1):
            if number < 0:
                raise InputError(f"the {what} of item {item} is negative ({short_text(number)})")
    total = sum(weights, ZERO)
    if capacity < 0:
        raise InputError(f"the capacity is negative ({short_text(capacity)})")
    if weights and capacity >= total:
        raise InputError(
            f"all items fit (weight {short_text(total)}, capacity {short_text(capacity)}), "
            f"so it is best to pack "
            "them all, and the complemented min-knapsack has no demand to cover"
        )
    knapsack = Knapsack(weights, total - capacity, profits, names=names, complemented=True)
    profit = "" if profits is None else f", and profit = {short_text(sum(profits, ZERO))} − cost"
    notes.append(
        f"A max-knapsack of capacity {short_text(capacity)}, complemented (x ↦ 1 − x) to a "
        f"min-knapsack of demand {short_text(knapsack.demand)}: its chosen items are those left out{profit}."
    )
    return knapsack


def complement_as_given(
    items: Sequence[Sequence[fmpq]],
    capacity: fmpq,
    given: InstanceOptions,
    notes: list[str],
    names: Sequence[str] | None = None,
) -> Knapsack:
    """`complement` for items (profit, weight). A given demand is that of the min-knapsack."""
    profits, weights = zip(*items)
    if given.demand is not None:
        Knapsack(weights, given.demand)  # refuses a demand out of reach in its own terms
        capacity = sum(weights, ZERO) - given.demand
    elif given.capacity is not None:
        capacity = given.capacity
    return complement(weights, profits, capacity, notes, names)
