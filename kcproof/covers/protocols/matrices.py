"""The slack matrices that the protocols compute, for an instance as a caller gives it."""

from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model import slack
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Knapsack
from kcproof.model.numbers import Number
from kcproof.model.slack import CoverColumn, CoverRow, FlowColumn, FlowRow, SlackMatrix


def cover_matrix(instance: InstanceSource, eps: Number) -> SlackMatrix[CoverRow, CoverColumn]:
    """S^ε of a knapsack: the weakened cover inequalities against the feasible sets."""
    given, _ = take_instance(instance)
    if not isinstance(given, Knapsack):
        raise InputError("cover_matrix takes a knapsack; for facility location, use flow_matrix")
    return slack.cover_matrix(given, eps)


def flow_matrix(instance: InstanceSource, eps: Number) -> SlackMatrix[FlowRow, FlowColumn]:
    """S^ε of facility location: the weakened flow cover inequalities against the canonical solutions."""
    given, _ = take_instance(instance)
    if not isinstance(given, Facility):
        raise InputError("flow_matrix takes a facility location instance; for a knapsack, use cover_matrix")
    return slack.flow_matrix(given, eps)
