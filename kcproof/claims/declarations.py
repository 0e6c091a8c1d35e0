"""Every claim, declared once. Its command, its assertion, its report and its tests follow from this.

The declarations are plain data, so that `kcproof --help` loads no solver.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import kcproof
from kcproof.formats.output import lists_generators

if TYPE_CHECKING:
    from kcproof.certificate.results import ClaimResult


@dataclass(frozen=True)
class Export:
    """A repeatable flag that saves a file by the result's `method`, which is also the flag's name.

    The file is written only if the result's attribute `needs` is true. `check` refuses a bad file name
    before the work starts. If the file `replaces_details`, those are not printed as well.
    """

    method: str
    help: str
    needs: str
    check: Callable[[str], object] | None = None
    replaces_details: bool = False


@dataclass(frozen=True)
class ClaimKind:
    """A kind of claim that a certificate can hold, named by its `module` in `checker/claims/`.

    `section` names the function in `report/sections/` that shows it; with none, a report only states it.
    The `question` is the title of its report, where `{cut}` and `{covers}` are filled in. A kind that only
    supports another has no question.
    """

    module: str
    section: str
    question: str = ""


@dataclass(frozen=True)
class Claim:
    """The `command` of a claim, and the public `function` that decides it and returns a `ClaimResult`.

    `inputs` are the command's arguments, which the function takes by position; `[CUT]` may be left out.
    `options` are keys of `model.options.OPTIONS`, which the function takes as keywords. The first line of
    `help` is its summary. The tests run the first of the `examples` among the files of `certificates/`.
    `activity` labels the progress bar, and `assertion` is the claim's name in `kcproof.testing`.
    `writes` are the kinds of claim in its certificates. If it takes a family, the title of that report is
    its `proposition`.

    A command with flags of its own has a module in `cli/commands/`, which adds them to this declaration.
    If its `certificate_flag` is not `-o`, that is one of them.
    """

    command: str
    function: str
    inputs: str
    options: tuple[str, ...]
    help: str
    examples: tuple[str, ...]
    activity: str = "proving"
    assertion: str | None = None
    exports: tuple[Export, ...] = ()
    writes: tuple[ClaimKind, ...] = ()
    proposition: str = ""
    certificate_flag: str = "-o"

    def load(self) -> Callable[..., "ClaimResult"]:
        """Import the function."""
        function: Callable[..., ClaimResult] = getattr(kcproof, self.function)
        return function


ANY_MODEL = ("keep", "rationalize", "time_limit", "data", "size", "sense", "names")
WORKERS = ("jobs", "scheduler")
INTEGER_POINTS = ("mark", *ANY_MODEL, "format", *WORKERS)
TWO_MODELS = ("integer", "objective", "map", "keep_b", *ANY_MODEL, *WORKERS)

_EXITS = "Exits 0 if proved, 1 if refuted, 3 if undecided."
_SIDES = """A and B are models, or lists of points. They are compared on the variables in --keep, or else
        on all of B's variables. Any other variable belongs to its own model alone, even if the other model
        has one of the same name."""
_WRITE_MAP = Export("write_map", "Save the map that proves an inclusion.", needs="has_map")
_WRITE_DATA = Export("write_data", "Save the data of a counterexample as a .dat file.", needs="data_section")
_FAMILY = """If a .mod file has no data, the claim is about all data and all sizes that meet its
        assumptions. --size fixes a size."""
_FIXED_SIZES = """If a .mod file has no data, the claim is about all data that meet its assumptions. A proof
        needs the sizes, from --size; without them the claim can only be refuted."""

# The kinds of claim that several commands write, and the questions that several kinds answer.
_ALL_DATA = ClaimKind("all_data", "all_data.section")
_ALL_SIZES = ClaimKind("all_sizes", "family.all_sizes")
_FALSE_ON_DATA = ClaimKind("family_counterexample", "family.counterexample")
_COMPARISON = ClaimKind("comparison", "comparison.section", "How do the formulations A and B compare?")
_LP = ClaimKind("lp", "bounds.linear_program", "What is the optimum of the LP?")
_MIP = ClaimKind("mip", "mip.section", "What is the integer optimum?")
_ALGORITHM = ClaimKind("algorithm", "bounds.algorithm")
_FACTORIZATION = ClaimKind(
    "factorization", "factorizations.of_instance", "Does a small LP imply the {covers} inequalities?"
)
_IS_VALID, _IS_FACET, _IS_IDEAL = "Is {cut} valid?", "Is {cut} a facet?", "Is the formulation ideal?"
_OPTIMA = "How are the optima of A and B related?"
_EQUALS_TARGET = "Does the formulation project onto its target?"
_WITHIN_TARGET = "Which inclusions hold between the projection and its target?"
_ARE_FACTORS = "Are F and V a nonnegative factorization of the matrix?"

_DECLARED = (
    Claim(
        "prove valid",
        "prove_valid",
        "MODEL [CUT]",
        ("rows", "assume", *INTEGER_POINTS),
        f"""A cut holds at every integer point of a model.

        Type CUT in quotes, and separate several cuts by semicolons. CUT may also be a text file with one cut
        on each line, or a model whose rows are the cuts. If the cuts are rows of MODEL itself, name them with
        --rows and give no CUT. {_EXITS}

        {_FAMILY}""",
        (
            "knapsack.lp '3 x1 + x2 + x7 <= 4'",
            "model.lp cuts.lp -o valid.json",
            "lot_sizing.mod --rows 'claim*' --size T=4",
        ),
        assertion="assert_valid",
        exports=(_WRITE_DATA,),
        writes=(ClaimKind("valid", "valid.section", _IS_VALID), _FALSE_ON_DATA, _ALL_DATA, _ALL_SIZES),
        proposition=_IS_VALID,
    ),
    Claim(
        "prove facet",
        "prove_facet",
        "MODEL [CUT]",
        ("rows", "assume", *INTEGER_POINTS),
        f"""A cut defines a facet of a model's integer hull.

        Give CUT as for `prove valid`. If there are several cuts, each must define a facet. With --keep, the
        hull is projected onto those variables. {_EXITS}

        {_FIXED_SIZES}""",
        ("knapsack.lp 'x1 + x2 + x3 <= 2'", "model.lp cuts.lp --keep 'x*' -o facet.json"),
        "finding dimensions",
        "assert_facet",
        exports=(_WRITE_DATA,),
        writes=(ClaimKind("facet", "facet.section", _IS_FACET), _FALSE_ON_DATA, _ALL_DATA),
        proposition=_IS_FACET,
    ),
    Claim(
        "prove ideal",
        "prove_ideal",
        "MODEL",
        ("assume", *INTEGER_POINTS),
        f"""The integer variables are whole at every vertex of the LP.

        The claim is about the relaxation in all its variables. --keep only chooses the variables that a
        counterexample shows; for a claim about a projection, use `prove sharp`. {_EXITS}

        {_FIXED_SIZES}""",
        ("products_cycle.lp", "polytope.ine --mark '*' -o ideal.json"),
        "examining vertices",
        "assert_ideal",
        exports=(_WRITE_DATA,),
        writes=(ClaimKind("ideal", "ideal.section", _IS_IDEAL), _FALSE_ON_DATA, _ALL_DATA),
        proposition=_IS_IDEAL,
    ),
    Claim(
        "prove sharp",
        "prove_sharp",
        "MODEL",
        INTEGER_POINTS,
        f"""The projection is the hull of its integer points.

        The relaxation is projected onto the variables in --keep. The other integer variables may be
        fractional at a vertex, which `prove ideal` would not allow. {_EXITS}""",
        ("piecewise.lp --keep x,y", "model.lp --keep 'x*,y*' -o sharp.json"),
        "listing the projection",
        "assert_sharp",
        writes=(ClaimKind("sharp", "sharp.section", "Is the formulation sharp?"),),
    ),
    Claim(
        "prove inside",
        "prove_inside",
        "A B",
        ("assume", *TWO_MODELS),
        f"""Is A at least as tight as B?

        The claim is that the relaxation of A lies inside that of B. With --integer, it is that every integer
        solution of A is a solution of B. {_EXITS}

        {_SIDES}

        {_FAMILY}""",
        ("pwl_LOG_4.lp pwl_BIGM_BIN_4.lp --keep x,y", "ours.lp theirs.lp --keep 'x*' --map substitution.txt"),
        "comparing",
        "assert_inside",
        (_WRITE_MAP, _WRITE_DATA),
        writes=(_COMPARISON, _FALSE_ON_DATA, _ALL_DATA, _ALL_SIZES),
        proposition="Does the formulation A lie inside B?",
    ),
    Claim(
        "prove equal",
        "prove_equal",
        "A B",
        ("assume", *TWO_MODELS),
        f"""Do A and B have the same relaxation, or solutions?

        The claim is that the two relaxations are equal. With --integer, it is that A and B have the same
        integer solutions. {_EXITS}

        {_SIDES}

        {_FAMILY}""",
        (
            "pwl_BIGM_BIN_4.lp pwl_LOG_4.lp --keep x,y --integer",
            "model.lp solutions.ext --keep 'x*' --integer",
        ),
        "comparing",
        "assert_equal",
        (_WRITE_MAP, _WRITE_DATA),
        writes=(_COMPARISON, _FALSE_ON_DATA, _ALL_DATA, _ALL_SIZES),
        proposition="Are the formulations A and B equal?",
    ),
    Claim(
        "prove optimum",
        "prove_optimum",
        "A B",
        ("scale", "shift", "map", "assume", *(name for name in ANY_MODEL if name != "keep"), *WORKERS),
        f"""Do A and B have the same optimum?

        The optimum is the integer one, and the models may have different variables. The claim also holds if
        both are infeasible, or both are unbounded. If one minimises and the other maximises, the claim is
        that their optima are negatives of each other. {_EXITS}

        {_FAMILY}""",
        ("uls_fl_5.lp uls_bigm_5.lp", "model.lp reformulation.lp --scale 1/10 --shift 3 -o optimum.json"),
        "solving",
        "assert_optimum",
        (_WRITE_DATA,),
        writes=(ClaimKind("optimum", "objectives.optimum", _OPTIMA), _FALSE_ON_DATA, _ALL_DATA, _ALL_SIZES),
        proposition=_OPTIMA,
    ),
    Claim(
        "compare",
        "compare_formulations",
        "A B",
        TWO_MODELS,
        f"""Which of two formulations is the tighter?

        Says whether A is equal to B, a subset of B, a superset of B, or incomparable with B. Exits 0 once
        that is settled, and 3 if it is undecided.

        {_SIDES}""",
        ("pwl_LOG_4.lp pwl_BIGM_BIN_4.lp --keep x,y", "model.lp reference.lp --keep 'x*' --integer"),
        "comparing",
        exports=(_WRITE_MAP,),
        writes=(_COMPARISON,),
    ),
    Claim(
        "project",
        "project",
        "MODEL",
        ("integer", *INTEGER_POINTS),
        """List the vertices and facets of a projection.

        The projection is of the relaxation, or with --integer of the integer hull, onto the variables in
        --keep or onto all of them. The checker confirms that both lists are complete and have no redundant
        entry. Exits 0 if so, 3 if undecided.""",
        ("piecewise.lp --keep x,y --integer", "model.lp --keep 'x*' --write facets.ine --write vertices.ext"),
        "listing the projection",
        exports=(
            Export(
                "write",
                "Save the vertices (.ext) or the facets (.ine, .lp, .mps). May be repeated.",
                needs="generators",
                check=lists_generators,
                replaces_details=True,
            ),
        ),
        writes=(ClaimKind("hull", "hull.section", "What are the vertices and facets?"),),
    ),
    Claim(
        "mip",
        "solve_mip",
        "MODEL",
        INTEGER_POINTS,
        """Prove the integer optimum, and its gap to the LP.

        MODEL is any file that `kcproof lp` reads. Exits 0 whether it is optimal, infeasible or unbounded,
        since each is proved. At the time limit or Ctrl-C it exits 3, with a certificate of the bounds
        reached.""",
        ("crates.lp", "model.mps --time-limit 60 -j 4 -o model.cert.json.gz"),
        "solving the relaxation",
        writes=(_LP, _MIP),
    ),
    Claim(
        "import",
        "import_vipr",
        "FILE",
        ("model", "time_limit", "data", "size", "format", "sense", "names"),
        """Check another solver's proof against your model.

        FILE is a VIPR certificate, such as SCIP writes in its exact mode. It becomes a certificate like that
        of `kcproof mip`, about the file in --model. Exits 0 if it is proved, 1 if the proof is rejected.""",
        ("crates.vipr --model crates.lp", "scip.vipr.gz --model model.mps -o model.cert.json.gz"),
        "translating",
        writes=(_LP, _MIP),
    ),
    Claim(
        "gap",
        "worst_gap",
        "MODEL",
        ("costs", "at_most", *INTEGER_POINTS),
        """The worst integrality gap, over all costs.

        The model's own costs are ignored. The gap is the worst over all costs ≥ 0, or over those that meet
        --costs. If the model minimises, it is the integer optimum divided by the LP optimum. If the model
        maximises, it is the inverse ratio. With --keep, only those variables have costs.

        Exits 0 if the gap is found or --at-most is proved, 1 if --at-most is refuted, 3 if undecided.""",
        ("knapsack.lp", "subtours.lp --costs metric.txt --at-most 4/3 -o gap.json"),
        "examining vertices",
        "assert_gap",
        writes=(ClaimKind("gap", "objectives.gap", "What is the worst integrality gap?"),),
    ),
    Claim(
        "lp",
        "solve_lp",
        "MODEL",
        (*ANY_MODEL, "format"),
        """Solve a linear program exactly, and prove the answer.

        MODEL is in MPS, CPLEX LP, cdd/lrs or PORTA format, gzipped or not. Of a mixed-integer program, the
        relaxation is solved. Exits 0 whether it is optimal, infeasible or unbounded, since each is
        proved.""",
        ("crews.lp", "model.mps --witness -o model.cert.json"),
        "solving",
        writes=(_LP,),
    ),
    Claim(
        "audit",
        "audit_formulation",
        "EF",
        (*ANY_MODEL, "format", *WORKERS),
        f"""Prove or refute proj(EF) = P, or P ⊆ proj(EF) ⊆ Q.

        EF, P and Q are in CPLEX LP, MPS, cdd/lrs or PORTA format. Integer marks are relaxed. Give --target
        for equality, or --inner, --outer or both, or --knapsack. {_EXITS}

        If `kcproof formulate` wrote the file, write it again with --certificate CERT: that proves it from its
        derivation, at any size.""",
        (
            "tsp_mtz_5.lp --keep 'x*' --outer tsp_dfj_5.lp",
            "birkhoff.ine --keep 17-20 --target permutahedron.ine -o audit.json",
            "model.lp --keep 'x*' --knapsack items.json --eps 1/4",
        ),
        "auditing",
        writes=(
            ClaimKind("audit", "audits.audit", _WITHIN_TARGET),
            ClaimKind("counterexample", "audits.counterexample", _WITHIN_TARGET),
            ClaimKind("complete", "audits.complete", _EQUALS_TARGET),
            ClaimKind("target", "audits.target", _EQUALS_TARGET),
            ClaimKind(
                "covers", "audits.covers", "Does the formulation imply the weakened cover inequalities?"
            ),
            ClaimKind(
                "slack_factorization",
                "factorizations.of_matrix",
                "Does its slack matrix have a small nonnegative factorization?",
            ),
        ),
    ),
    Claim(
        "factors",
        "verify_factors",
        "F V",
        ("sense", "names"),
        """Verify a nonnegative factorization F·V of a slack matrix.

        F, V and S are in Matrix Market format, or CSV: a grid, or entries under a header `row,column,value`.
        Give --slack, or --inner and --outer, or --knapsack. Exits 1 with the first wrong entry if there is
        one.""",
        ("F.csv V.csv --slack S.csv", "F.mtx V.mtx --inner P.ext --outer Q.ine --ef ef.lp --minimize 3,1,2"),
        writes=(
            ClaimKind("matrix_factorization", "factorizations.of_matrix", _ARE_FACTORS),
            ClaimKind("wrong_entry", "factorizations.wrong_entry", _ARE_FACTORS),
        ),
    ),
    Claim(
        "certify",
        "certify_instance",
        "",
        (),
        """Certify the factorization S^ε = F·V of an instance.

        Builds it in exact rationals and has the independent checker confirm it. If the instance has
        costs, the certificate also holds a run of Algorithm 1, with |I| ≤ n + r.""",
        ("--sizes 3,5,7 --demand 9 --protocol paper --level gates", "items.csv --demand 270 -o cert.json"),
        "certifying",
        writes=(_FACTORIZATION, _ALGORITHM),
    ),
    Claim(
        "solve",
        "solve_instance",
        "",
        ("time_limit",),
        """Solve through the extended formulation, with a certified bound.

        Runs Algorithm 1 and rounds. FILE is a knapsack or a facility location instance with costs, which is
        solved within a factor 2 + ε; a max-knapsack, solved through its complement; or a 0/1 program
        (.lp, .mps), whose knapsack rows are strengthened.""",
        (
            "--sizes 3,5,7 --costs 2,4,5 --demand 9",
            "items.xlsx --capacity 20 -o cert.json",
            "model.mps --write-model stronger.mps",
        ),
        "solving",
        writes=(
            _FACTORIZATION,
            _ALGORITHM,
            ClaimKind("cuts", "bounds.cuts", "What bound do cover inequalities give?"),
        ),
    ),
    Claim(
        "formulate",
        "write_formulation",
        "",
        ("rationalize", "time_limit"),
        """Write a strong relaxation of an instance or a model.

        The first variables of an instance are x1..xn, then y1..yn for facility location. The kinds are:

        \b
          disjunctive    gap at most 2+ε, written without listing a cover inequality
          factorization  the paper's system Ax − b = Fy, y ≥ 0, for small n
          dp             the exact hull of a knapsack; the practical one for a small demand
          cover          every weakened (flow) cover inequality
          basic          the plain relaxation, with no bound on its gap

        An .lp or .mps FILE may be a whole model. It keeps its rows, marks and objective, and gains a
        formulation of each row on binary variables and of each single-demand fixed-charge block.

        With --certificate the checker derives the rows for itself, at any size; `kcproof check CERT
        --against OUTPUT` ties that to the file. The kinds factorization and basic are audited instead,
        within --time-limit.""",
        (
            "--sizes 3,5,7 --demand 9 --plan bits -o ef.lp --certificate ef.json",
            "items.json --kind dp -o hull.mps",
            "model.mps -o stronger.mps --certificate stronger.json",
        ),
        "writing",
        writes=(
            ClaimKind(
                "formulation", "formulation.section", "Does the written LP imply the {covers} inequalities?"
            ),
            ClaimKind(
                "strengthening", "strengthening.section", "Does the strengthened model keep every solution?"
            ),
        ),
        certificate_flag="--certificate",
    ),
    Claim(
        "reduce",
        "reduce_weights",
        "",
        (),
        """Find small integer sizes with the same feasible sets.

        Takes a knapsack of at most 32 items, and has the independent checker confirm the equivalence.
        The cover inequalities change, so no other command reduces an instance.""",
        ("--sizes 1003,2001,2950,5007 --demand 6000", "items.json --reduced small.json -o cert.json"),
        "reducing",
        writes=(
            ClaimKind("reduction", "factorizations.reduction", "Do smaller sizes give the same knapsack?"),
        ),
    ),
)

CLAIMS = {claim.command: claim for claim in _DECLARED}
KINDS = {kind.module: kind for claim in _DECLARED for kind in claim.writes}
