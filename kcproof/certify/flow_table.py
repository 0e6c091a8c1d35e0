"""The header table for flow covers, as the `gates` and `schema` levels hold it."""

from kcproof.certify.bundle import Json
from kcproof.model.numbers import text
from kcproof.protocols.catalogue import Table
from kcproof.protocols.flow_headers import FlowHeaders, FlowZone


def flow_table_json(table: Table) -> Json:
    """The table in scaled integer units: each zone with its cap W and one run of headers."""
    assert isinstance(table, FlowHeaders)
    table.require_complete()
    return {"zones": (_zone(table, zone) for zone in table.zones)}


def _zone(table: FlowHeaders, zone: FlowZone) -> Json:
    first = table.band(zone, 0)
    run = {
        "R": zone.least,
        "width": zone.width,
        "count": zone.count,
        "T": first.threshold,
        "beta": first.beta,
    }
    return {
        "U": [text(zone.cap), text(zone.high)],
        "W": text(zone.cap),
        "runs": [{name: text(value) for name, value in run.items()}],
    }
