"""An instance as the subject of a certificate, and back."""

from kcproof.certify.bundle import Json
from kcproof.model.instances import Facility, Instance, Knapsack


def instance_subject(instance: Instance) -> Json:
    """The user's own numbers, never scaled or reduced."""
    subject: Json
    if isinstance(instance, Knapsack):
        subject = {"kind": "knapsack", "sizes": instance.sizes, "demand": instance.demand}
        subject |= {"costs": instance.costs, "complemented": instance.complemented or None}
    else:
        subject = {"kind": "facility", "capacities": instance.sizes, "demand": instance.demand}
        subject |= {"opening_costs": instance.opening_costs, "unit_costs": instance.unit_costs}
    subject["names"] = instance.names
    return {name: value for name, value in subject.items() if value is not None}


def subject_instance(subject: Json) -> Instance:
    """The instance in the subject of a checked certificate."""
    fields = {name: value for name, value in subject.items() if name != "kind"}
    return Knapsack(**fields) if subject["kind"] == "knapsack" else Facility(**fields)
