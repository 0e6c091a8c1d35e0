"""Writing header tables and circuits into a certificate, for the `gates` and `schema` levels."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.covers.circuits.threshold import WeightedSum
from kcproof.covers.protocols.catalogue import TableProtocol
from kcproof.covers.protocols.flow_headers import FlowHeaders, FlowZone
from kcproof.covers.protocols.headers import BandedTable, HeaderRun, PaperTable, Zone
from kcproof.model.numbers import exact_text


def table_json(by_table: TableProtocol) -> Json:
    """The header table, in scaled integer units."""
    table = by_table.table
    if isinstance(table, PaperTable):
        zones = (
            {"U": _ends(run.zone), "k": run.k, "l": [fmpq(run.first), fmpq(run.last)]} for run in table.runs
        )
        return {"delta": table.delta, "zones": zones}
    if isinstance(table, BandedTable):
        runs = {low: list(group) for low, group in groupby(table.runs, lambda run: run.zone.low)}
        return {"zones": (_banded_zone(zone, runs.get(zone.low, ())) for zone in table.zones)}
    table.require_complete()
    return {"zones": (_flow_zone(table, zone) for zone in table.zones)}


def _ends(zone: Zone) -> list[str]:
    return [exact_text(zone.low), exact_text(zone.high)]


def _run(first: int, width: int, count: int, threshold: int, beta: int | None) -> Json:
    fields = {"R": first, "width": width, "count": count, "T": threshold, "beta": beta}
    return {name: exact_text(value) for name, value in fields.items() if value is not None}


def _banded_zone(zone: Zone, runs: Iterable[HeaderRun]) -> Json:
    return {"U": _ends(zone), "runs": [_run(r.first, r.width, r.count, r.threshold, r.beta) for r in runs]}


def _flow_zone(table: FlowHeaders, zone: FlowZone) -> Json:
    first = table.band(zone, 0)
    run = _run(zone.least, zone.width, zone.count, first.threshold, first.beta)
    return {"U": [exact_text(zone.cap), exact_text(zone.high)], "W": exact_text(zone.cap), "runs": [run]}


def forms_json(by_table: TableProtocol) -> Iterator[Json]:
    """Every form that the headers' circuits use, parts before wholes, each with its gates."""
    needed: dict[WeightedSum, set[int]] = defaultdict(set)
    for form, threshold in by_table.games():
        if 0 < threshold <= form.total and len(form.weights) > 1:
            needed[form].add(threshold)
    number: dict[WeightedSum, int] = {}

    def place(form: WeightedSum) -> None:
        if form not in number:
            for part in form.split[::2] if len(form.weights) > 1 else ():
                place(part)
            number[form] = len(number)

    for form in list(needed):
        place(form)
    for form in reversed(number):
        if len(form.weights) > 1:
            rest, q, lead = form.split
            for t in needed[form]:
                values = form.alternatives(t)
                needed[lead].update(v for v in values if v > 0)
                needed[rest].update(t - q * v for v in values if t > q * v)
    for form in number:
        fields: Json = {
            "items": [i + 1 for i, _ in form.weights],
            "weights": [exact_text(w) for _, w in form.weights],
        }
        if len(form.weights) > 1:
            rest, q, lead = form.split
            gates = [
                [exact_text(t), list(map(exact_text, form.alternatives(t)))] for t in sorted(needed[form])
            ]
            fields |= {"P": number[rest], "q": exact_text(q), "Q": number[lead], "gates": gates}
        yield fields
