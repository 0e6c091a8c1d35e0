"""Exact, independently checkable certificates for extended formulations.

The public API is the names in `__all__`, here and in `kcproof.testing`; every other module is
internal. A name is imported on first use, so the command line and the checker start quickly.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "1.0.0"

__all__ = [
    "AliceSends",
    "BobSends",
    "Certificate",
    "Circuit",
    "Constraint",
    "Facility",
    "Game",
    "Gate",
    "Generators",
    "InputError",
    "KcproofError",
    "Knapsack",
    "LimitError",
    "LinearProgram",
    "Protocol",
    "ProtocolTree",
    "RejectedError",
    "Term",
    "Terms",
    "UndecidedError",
    "Variable",
    "audit_covers",
    "audit_formulation",
    "build_protocol",
    "build_report",
    "certify_instance",
    "check_certificate",
    "compare_sizes",
    "cover_matrix",
    "dp_graph",
    "explain_entry",
    "export_dot",
    "export_matrices",
    "export_vipr",
    "factor_column",
    "factor_row",
    "flow_matrix",
    "formulate",
    "gallery",
    "input_gates",
    "kw_tree",
    "prove_lemmas",
    "rational",
    "read_instance",
    "read_model",
    "reduce_weights",
    "solve_instance",
    "solve_lp",
    "solve_program",
    "threshold_circuit",
    "verify_factors",
    "write_checker",
    "write_formulation",
    "write_model",
]

_HOMES = {
    "certify.algorithm": ("solve_instance",),
    "certify.algorithm_programs": ("solve_program",),
    "certify.audit": ("audit_covers", "audit_formulation"),
    "certify.bundle": ("Certificate", "check_certificate"),
    "certify.instances": ("certify_instance",),
    "certify.linear": ("solve_lp",),
    "certify.matrices": ("export_matrices",),
    "certify.reduction": ("reduce_weights",),
    "certify.standalone": ("write_checker",),
    "certify.vipr": ("export_vipr",),
    "certify.yannakakis": ("verify_factors",),
    "circuits.games": ("kw_tree",),
    "circuits.gates": ("Circuit", "Gate", "input_gates"),
    "circuits.threshold": ("threshold_circuit",),
    "formats.instances": ("read_instance",),
    "formats.models": ("read_model", "write_model"),
    "formulations.comparison": ("compare_sizes",),
    "formulations.dynamic": ("dp_graph",),
    "formulations.gallery": ("gallery",),
    "formulations.kinds": ("formulate", "write_formulation"),
    "model.errors": ("InputError", "KcproofError", "LimitError", "RejectedError", "UndecidedError"),
    "model.instances": ("Facility", "Knapsack"),
    "model.linear": ("Constraint", "Generators", "LinearProgram", "Variable"),
    "model.numbers": ("rational",),
    "model.slack": ("cover_matrix", "flow_matrix"),
    "protocols.catalogue": ("build_protocol",),
    "protocols.explain": ("explain_entry",),
    "protocols.factors": ("factor_column", "factor_row"),
    "protocols.lemmas": ("prove_lemmas",),
    "protocols.steps": ("AliceSends", "BobSends", "Game", "Protocol", "Term", "Terms"),
    "protocols.tree": ("ProtocolTree",),
    "report.build": ("build_report",),
    "report.dot": ("export_dot",),
}

if TYPE_CHECKING:
    from kcproof.certify.algorithm import solve_instance
    from kcproof.certify.algorithm_programs import solve_program
    from kcproof.certify.audit import audit_covers, audit_formulation
    from kcproof.certify.bundle import Certificate, check_certificate
    from kcproof.certify.instances import certify_instance
    from kcproof.certify.linear import solve_lp
    from kcproof.certify.matrices import export_matrices
    from kcproof.certify.reduction import reduce_weights
    from kcproof.certify.standalone import write_checker
    from kcproof.certify.vipr import export_vipr
    from kcproof.certify.yannakakis import verify_factors
    from kcproof.circuits.games import kw_tree
    from kcproof.circuits.gates import Circuit, Gate, input_gates
    from kcproof.circuits.threshold import threshold_circuit
    from kcproof.formats.instances import read_instance
    from kcproof.formats.models import read_model, write_model
    from kcproof.formulations.comparison import compare_sizes
    from kcproof.formulations.dynamic import dp_graph
    from kcproof.formulations.gallery import gallery
    from kcproof.formulations.kinds import formulate, write_formulation
    from kcproof.model.errors import InputError, KcproofError, LimitError, RejectedError, UndecidedError
    from kcproof.model.instances import Facility, Knapsack
    from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable
    from kcproof.model.numbers import rational
    from kcproof.model.slack import cover_matrix, flow_matrix
    from kcproof.protocols.catalogue import build_protocol
    from kcproof.protocols.explain import explain_entry
    from kcproof.protocols.factors import factor_column, factor_row
    from kcproof.protocols.lemmas import prove_lemmas
    from kcproof.protocols.steps import AliceSends, BobSends, Game, Protocol, Term, Terms
    from kcproof.protocols.tree import ProtocolTree
    from kcproof.report.build import build_report
    from kcproof.report.dot import export_dot
else:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"kcproof.{module}"), name)
        raise AttributeError(f"module 'kcproof' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
