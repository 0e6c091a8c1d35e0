"""A theorem for each tree of a claim `all_data` that Coq checks, at each choice of subsets and elements."""

from collections.abc import Iterator, Sequence

from kcproof.certificate.document import Json
from kcproof.checker.claims.all_data import TREES, Proof, choice_key, read_conditions
from kcproof.checker.families.data import Data, entry_name
from kcproof.checker.families.expansion import Choice, Expansion
from kcproof.checker.families.polynomials import constant
from kcproof.checker.families.printing import data_lines, datum_text
from kcproof.checker.families.syntax import Proposition
from kcproof.checker.reading import Node
from kcproof.checker.rules.facts import Sign
from kcproof.checker.subjects import family as families
from kcproof.coq import packing
from kcproof.coq.all_data.evidence import Packer
from kcproof.coq.all_data.formulas import DataStatement, NamedFormula, comparison, joined, sign_formula
from kcproof.coq.all_data.spelling import harmless, proposition
from kcproof.coq.all_data.transcription import Transcriber, defined_terms, transcribe
from kcproof.coq.theorems import NotInCoq, Theorem, Translation

LONGEST_DATA = 400
"""Characters of given data that a sentence quotes."""


def all_data(subject: Json, claim: Json, into: Translation) -> None:
    family = families.read(Node(subject))
    kind = family.proposition.kind
    if kind == "ideal":
        raise NotInCoq("Coq has no checker for the vertices of a relaxation")
    sizes = family.read_more_data(Node(claim.get("sizes", {})))
    proofs = {}
    for proof in claim["proofs"]:
        chosen = family.read_more_data(Node(proof["choice"]))
        entries = {(name, at): datum for name in chosen for at, datum in chosen[name].items()}
        proofs[choice_key(entries)] = proof
    found: list[Theorem] = []
    for choice, _ in family.expansions(sizes):
        proof = proofs[choice_key(choice)]
        try:
            found += _theorems(family, sizes, choice, claim, proof, len(into.theorems) + len(found) + 1)
        except RecursionError:
            raise NotInCoq("its definitions nest too deeply; prove it at smaller sizes") from None
    into.theorems += found
    if kind == "facet":
        into.left_out.append("that the claimed rows define facets")
    if len(proofs) > 1:
        into.left_out.append(f"that the {len(proofs)} choices of subsets and elements are all that there are")
    elif claim["proofs"][0]["choice"]:
        into.left_out.append("that this choice of subsets and elements is the only one")
    if all("necessary" in proof for proof in claim["proofs"]):
        into.left_out.append("that the added assumptions are necessary")
    if "example" in subject or "example" in claim:
        into.left_out.append("the example, which shows that some data meet the assumptions")


def _theorems(
    family: families.Family, sizes: Data, choice: Choice, claim: Json, proof: Json, first: int
) -> list[Theorem]:
    """The theorems of one choice, numbered from `first`."""
    data = {**family.data, **sizes}
    expansion, models = transcribe(family, data, choice)
    conditions = read_conditions(Node(claim["if"]), expansion) if "if" in claim else ()
    read = Proof(Node(proof), expansion, family.proposition, conditions)
    defined, setting, theorems = defined_terms(read.definitions), _setting(data, choice), []
    statements = _statements(family.proposition, expansion, models, conditions)
    for k, (tree, words, statement) in enumerate(statements, first):
        packer = Packer(defined, read.table.polynomials)
        witness = packing.definitions(
            f"witness_{k}", [packer.statement(statement), packer.proof(statement, proof[tree])]
        )
        witness += f"Definition statement_{k} := Eval vm_compute in read_statement (field 0 witness_{k}).\n"
        added = " and the ADDED assumptions" if conditions and tree != "denominators" else ""
        theorems.append(
            Theorem(
                f"{setting} all rational data that meet the assumptions{added}, {harmless(words)}.",
                proposition(statement, defined),
                "Formulas",
                ("DecodeAllData",),
                witness,
                f"by_all_data statement_{k} (read_proof (field 1 witness_{k})).",
            )
        )
    return theorems


def _setting(data: Data, choice: Choice) -> str:
    """The beginning of a sentence."""
    given = "; ".join(data_lines(data))
    parts = [given if len(given) <= LONGEST_DATA else f"the given {', '.join(data)}"] if data else []
    parts += [f"{entry_name(*entry)} = {datum_text(datum)}" for entry, datum in choice.items()]
    tuples_in_brackets = "; ".join(parts).translate(str.maketrans("()", "<>"))
    return f"With {harmless(tuples_in_brackets)}, and for" if parts else "For"


def _statements(
    claim: Proposition, expansion: Expansion, models: Sequence[Transcriber], conditions: Sequence[Sign]
) -> Iterator[tuple[str, str, DataStatement]]:
    """The field of each tree, the words for what it proves, and that statement."""
    parameters = list(dict.fromkeys(name for model in models for name in model.parameters))
    assumed = _assumptions(models)
    if divisors := _divisors(expansion):
        conclusion = {"No divisor is 0.": divisors}
        yield "denominators", "no divisor is 0", DataStatement(parameters, (), assumed, (), conclusion)
    added = [
        NamedFormula("added", sign_formula(each.polynomial, ">" if each.strict else ">="))
        for each in conditions
    ]
    assumed = assumed | {"The ADDED assumptions, which the model does not have.": added}
    if claim.rows:
        (model,) = models
        premises = assumed | {"The model.": [*model.bounds, *model.rows(claim.rows, wanted=False)]}
        conclusion = {"The claimed rows.": list(model.rows(claim.rows, wanted=True))}
        words = f"each row named {' or '.join(claim.rows)} holds at every solution of the model"
        yield "forward", words, DataStatement(parameters, _variables(model), premises, (), conclusion)
        return
    point = "solution" if claim.integer else "point of the relaxation"
    heading = "Model" if claim.integer else "The relaxation of"
    for way in TREES[claim.kind]:
        (inner, outer), (first, second) = (models, "AB") if way == "forward" else (models[::-1], "BA")
        premises = assumed | {f"{heading} {first}.": [*inner.bounds, *inner.rows((), wanted=False)]}
        conclusion = {f"{heading} {second}.": [*outer.bounds, *outer.rows((), wanted=False)]}
        words = f"each {point} of {first} agrees on {', '.join(claim.keep)} with a {point} of {second}"
        if claim.kind == "optimum":
            conclusion[f"The solution of {second} is no worse."] = [_no_worse(claim, expansion, way)]
            words = f"each solution of {first} is matched by a solution of {second} that is no worse"
            if claim.scale != 1 or claim.shift or len({each.maximize for each in expansion.models}) > 1:
                words += ", once the objective of A is converted as the last line shows"
        variables = _variables(inner)
        chosen = [name for name in _variables(outer) if name not in variables]
        yield way, words, DataStatement(parameters, variables, premises, chosen, conclusion)


def _variables(model: Transcriber) -> list[str]:
    return [column.symbol for column in model.model.columns]


def _assumptions(models: Sequence[Transcriber]) -> dict[str, list[NamedFormula]]:
    """What both models assume is listed once."""
    first, last = models[0].assumptions, models[-1].assumptions
    further = [line for fact, line in last.items() if fact not in first]
    return {"The assumptions.": list(first.values()), "The further assumptions of B.": further}


def _divisors(expansion: Expansion) -> list[NamedFormula]:
    divisors = [each for key in expansion.defined if key.op == "inverse" for each in key.arguments]
    return [
        NamedFormula("divisor", joined("or", (comparison(each, op, constant(0)) for op in "><")))
        for each in divisors
    ]


def _no_worse(claim: Proposition, expansion: Expansion, way: str) -> NamedFormula:
    """The objective of B, compared with the value that corresponds to that of A."""
    first, second = expansion.models
    scale = claim.scale if first.maximize == second.maximize else -claim.scale
    converted = constant(scale) * first.objective + constant(claim.shift)
    op = ">=" if second.maximize == (way == "forward") else "<="
    return NamedFormula(
        f"B {'maximizes' if second.maximize else 'minimizes'} the left side",
        comparison(second.objective, op, converted),
    )
