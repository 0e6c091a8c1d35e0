# The public API. Type checkers read this list, and so does `__init__.py`, which imports a name on first use.
# ruff: noqa: I001

from kcproof.certificate.checked import Certificate as Certificate, CheckResult as CheckResult
from kcproof.certificate.results import ClaimResult as ClaimResult
from kcproof.certificate.standalone import write_checker as write_checker
from kcproof.claims.audit.against_instance import audit_covers as audit_covers
from kcproof.claims.audit.against_polyhedra import audit_formulation as audit_formulation
from kcproof.claims.audit.results import AuditResult as AuditResult
from kcproof.claims.checking import check_certificate as check_certificate
from kcproof.claims.comparison.comparing import (
    compare_formulations as compare_formulations,
    prove_equal as prove_equal,
    prove_inside as prove_inside,
)
from kcproof.claims.comparison.results import ComparisonResult as ComparisonResult
from kcproof.claims.faces.facet import FacetResult as FacetResult, prove_facet as prove_facet
from kcproof.claims.faces.valid import ValidResult as ValidResult, prove_valid as prove_valid
from kcproof.claims.factors import FactorsResult as FactorsResult, verify_factors as verify_factors
from kcproof.claims.formulation.formulating import (
    CertifiedFormulation as CertifiedFormulation,
    WrittenFormulation as WrittenFormulation,
    formulate as formulate,
    write_formulation as write_formulation,
)
from kcproof.claims.gallery.exhibits import Exhibit as Exhibit, gallery as gallery
from kcproof.claims.hulls.projecting import ProjectResult as ProjectResult, project as project
from kcproof.claims.hulls.sharp import SharpResult as SharpResult, prove_sharp as prove_sharp
from kcproof.claims.ideal.proving import IdealResult as IdealResult, prove_ideal as prove_ideal
from kcproof.claims.imported.importing import import_vipr as import_vipr
from kcproof.claims.lp import LpResult as LpResult, solve_lp as solve_lp
from kcproof.claims.objectives.gap import GapResult as GapResult, worst_gap as worst_gap
from kcproof.claims.objectives.optimum import OptimumResult as OptimumResult, prove_optimum as prove_optimum
from kcproof.claims.mip import MipResult as MipResult, solve_mip as solve_mip
from kcproof.coq.export import CoqExport as CoqExport, export_coq as export_coq
from kcproof.covers.certify import Certification as Certification, certify_instance as certify_instance
from kcproof.covers.circuits.games import KWTree as KWTree, kw_tree as kw_tree
from kcproof.covers.circuits.gates import Circuit as Circuit, Gate as Gate, input_gates as input_gates
from kcproof.covers.circuits.threshold import threshold_circuit as threshold_circuit
from kcproof.covers.formulations.comparison import (
    SizeComparison as SizeComparison,
    compare_sizes as compare_sizes,
)
from kcproof.covers.formulations.dynamic import dp_graph as dp_graph
from kcproof.covers.formulations.reduction_claim import (
    Reduction as Reduction,
    reduce_weights as reduce_weights,
)
from kcproof.covers.protocols.catalogue import build_protocol as build_protocol
from kcproof.covers.protocols.explain import Explanation as Explanation, explain_entry as explain_entry
from kcproof.covers.protocols.factors import factor_column as factor_column, factor_row as factor_row
from kcproof.covers.protocols.lemmas import Lemmas as Lemmas, prove_lemmas as prove_lemmas
from kcproof.covers.protocols.matrices import cover_matrix as cover_matrix, flow_matrix as flow_matrix
from kcproof.covers.protocols.steps import (
    AliceSends as AliceSends,
    BobSends as BobSends,
    Game as Game,
    Protocol as Protocol,
    Term as Term,
    Terms as Terms,
)
from kcproof.covers.protocols.tree import ProtocolTree as ProtocolTree
from kcproof.covers.solve.instance_claim import Solution as Solution, solve_instance as solve_instance
from kcproof.covers.solve.program_claim import (
    ProgramSolution as ProgramSolution,
    solve_program as solve_program,
)
from kcproof.formats.instances.reading import read_instance as read_instance
from kcproof.formats.model_file import ModelFile as ModelFile
from kcproof.formats.programs.writing import WrittenModel as WrittenModel
from kcproof.formats.models import read_model as read_model, write_model as write_model
from kcproof.model.errors import (
    InputError as InputError,
    KcproofError as KcproofError,
    LimitError as LimitError,
    RejectedError as RejectedError,
    UndecidedError as UndecidedError,
)
from kcproof.model.instances import Facility as Facility, Knapsack as Knapsack
from kcproof.model.linear import (
    Constraint as Constraint,
    Disjunction as Disjunction,
    Generators as Generators,
    LinearProgram as LinearProgram,
    Variable as Variable,
)
from kcproof.model.logic import (
    absolute as absolute,
    indicator as indicator,
    logical_and as logical_and,
    logical_or as logical_or,
    maximum as maximum,
    minimum as minimum,
    piecewise_linear as piecewise_linear,
    semicontinuous as semicontinuous,
    sos1 as sos1,
    sos2 as sos2,
)
from kcproof.model.numbers import rational as rational
from kcproof.model.witness import Witness as Witness
from kcproof.report.build import Report as Report, build_report as build_report
from kcproof.report.exports.dot import export_dot as export_dot
from kcproof.report.exports.matrices import export_matrices as export_matrices
from kcproof.report.exports.subject import SubjectFiles as SubjectFiles, export_subject as export_subject
from kcproof.report.exports.vipr import export_vipr as export_vipr

__version__: str
