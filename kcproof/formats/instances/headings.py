"""Recognising what a column holds, such as sizes or costs, from its heading or its key in JSON."""

import re
from collections.abc import Mapping
from typing import NamedTuple

_USUAL = {
    "size": "size sizes weight weights",
    "capacity": "capacity capacities",
    "cost": "cost costs price prices",
    "opening-cost": "openingcost openingcosts fixedcost fixedcosts opening",
    "unit-cost": "unitcost unitcosts variablecost variablecosts costperunit",
    "value": "profit profits value values",
    "demand": "demand",
    "name": "name names itemname facilityname label",
    "item": "item items id",
    "site": "facility facilities site",
}
_RARER = {
    "size": "mass volume wt",
    "capacity": "cap maxweight weightlimit",
    "opening-cost": "setupcost fixedcharge setupcharge opencost startupcost installationcost setup fixed",
    "unit-cost": "unitprice priceperunit marginalcost costunit varcost",
    "value": "benefit utility",
    "name": "sitename",
}
_UNITS = {
    "amount": "kg/kgs/kilo/kilos/kilogram/kilograms g/gram/grams mg t/ton/tons/tonne/tonnes lb/lbs oz "
    "l/litre/litres/liter/liters ml gal m3 cm3 m2 m cm mm kb mb gb tb kw mw kwh mwh pallet/pallets",
    "count": "unit/units/pc/pcs/piece/pieces",
    "money": "eur/euro/euros/€ usd/dollar/dollars/$ gbp/£ jpy/yen/¥ chf cad aud cny inr/₹ sek nok dkk "
    "pln brl keur kusd meur musd cent/cents",
    "other": "item/each h/hr/hour/hours day/days week month year min/minutes points/pts",
}
_COST_WORD = re.compile(
    r"cost|price|kosten|preis|prix|co[uû]t\b|custo|precio|prezzo|charge|expense|tariff|penalt|freight|"
    r"shipping|set.?up|overhead|invest|profit|\b(fees?|rent|tax(es)?|toll|wages?|salary|spend|capex|opex)\b"
)

_ROLES = {heading: role for role, headings in _USUAL.items() for heading in headings.split()}
_RARER_ROLES = {heading: role for role, headings in _RARER.items() for heading in headings.split()}
_UNIT_OF = {
    word: (kind, spellings.partition("/")[0])
    for kind, units in _UNITS.items()
    for spellings in units.split()
    for word in spellings.split("/")
}


class Meaning(NamedTuple):
    """What a heading means: a `role` and perhaps a `unit`. If two share a role, the lower `rank` wins."""

    role: str | None
    rank: int = 0
    unit: str | None = None


def meaning(heading: str, assigned: Mapping[str, str]) -> Meaning:
    """What a heading says, whatever its case, spacing and unit, unless the user has `assigned` it a role.

    >>> [meaning(heading, {}).role for heading in ("Weight in kg", "costEUR", "cost (€/kg)", "cost centre")]
    ['size', 'cost', 'unit-cost', None]
    """
    if role := assigned.get(heading.strip().lower()):
        return Meaning(role)
    stem = re.sub(r"\(.*|\[.*", "", heading[:100])
    role, rank = _ROLES.get(re.sub(r"[\s_:*$€£-]", "", stem.lower())), 1
    if role is None:
        role, rank = _rarer_role(_words(stem)), 2
    words = _words(heading)
    split = next((k for k, word in enumerate(words) if word in ("per", "/")), len(words))
    if role == "cost" and any(_UNIT_OF.get(word, ("",))[0] in ("amount", "count") for word in words[split:]):
        role = "unit-cost"
    if role == "value" and any(_UNIT_OF.get(word, ("",))[0] == "amount" for word in words[split:]):
        role = None
    wanted = "amount" if role in ("size", "capacity", "demand") else "money"
    units = [unit for kind, unit in (_UNIT_OF.get(word, ("", "")) for word in words) if kind == wanted]
    return Meaning(role, rank, units[0] if len(units) == 1 else None)


def suggests_money(heading: str) -> bool:
    """Whether a heading speaks of costs or names a currency."""
    words = _words(heading)
    return bool(_COST_WORD.search(" ".join(words))) or any(
        _UNIT_OF.get(w, ("",))[0] == "money" for w in words
    )


def is_unit(cell: str) -> bool:
    """Whether a cell holds just a unit, such as `[kg]` or `EUR per t`."""
    words = _words(cell)
    return bool(words) and all(word in _UNIT_OF or word in ("in", "per", "/") for word in words)


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", heading[:100].replace("³", "3").replace("²", "2"))
    return re.findall(r"[^\W_]+|[/$€£¥₹]", spaced.lower())


def _rarer_role(words: list[str]) -> str | None:
    """The role of a heading without the unit at its end and the word `item` at its start."""
    if len(words) > 1 and words[0] in ("item", "site", "facility"):
        words = words[1:]
    while words:
        joined = "".join(words).replace("/", "per")
        for stem in (joined, joined.removesuffix("s")):
            if role := _ROLES.get(stem) or _RARER_ROLES.get(stem):
                return role
        if words[-1] not in _UNIT_OF and words[-1] not in ("in", "per", "/"):
            break
        words = words[:-1]
    return None
