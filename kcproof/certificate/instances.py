"""An instance as the subject of a certificate or as a file of its own."""

import json

from kcproof.certificate.document import Json
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.numbers import exact_text


def instance_subject(instance: Instance) -> Json:
    """The instance as a certificate's subject, with the user's own numbers, never scaled or reduced."""
    subject: Json
    if isinstance(instance, Knapsack):
        subject = {"kind": "knapsack", "sizes": instance.sizes, "demand": instance.demand}
        subject |= {"costs": instance.costs, "complemented": instance.complemented or None}
    else:
        subject = {"kind": "facility", "capacities": instance.sizes, "demand": instance.demand}
        subject |= {"opening_costs": instance.opening_costs, "unit_costs": instance.unit_costs}
    subject["names"] = instance.names
    return {name: value for name, value in subject.items() if value is not None}


def instance_fields(instance: Instance) -> dict[str, object]:
    """The keys of an instance file."""
    fields = instance_subject(instance)
    return {key: value for key, value in fields.items() if key not in ("kind", "complemented")}


def instance_text(instance: Instance) -> str:
    """The content of an instance file."""
    return json.dumps(instance_fields(instance), default=exact_text) + "\n"
