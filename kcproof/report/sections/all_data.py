"""A proof for all data: the conditions that it adds, and how it goes."""

from collections.abc import Iterator
from itertools import islice

from kcproof.certificate.document import Json
from kcproof.checker.claims.all_data import AllData
from kcproof.checker.families.data import read_data
from kcproof.checker.reading import Node
from kcproof.checker.wording.all_data import condition_texts
from kcproof.report.blocks import Block, Display, NamedValues, Prose, Section
from kcproof.report.case_trees import TreeWriter, definition_formula
from kcproof.report.sections.family import data_table

METHOD = (
    "The proof is a tree of cases, on the signs of polynomials in the data and the variables, on the values "
    "of integers, and on the alternatives of logical constraints. In a case that is impossible, products "
    "of its inequalities add up to 0 > 0. A variable that a point does not list is 0. "
)
LEAVES = {
    "valid": "In every other case, the claimed rows are among the inequalities.",
    "facet": "Every other case lists enough independent points on the row, as formulas in the data.",
    "ideal": "Every other case lists all vertices of the relaxation, as formulas in the data.",
}
COUNTERPART = (
    "Every other case gives the counterpart in the other model, as formulas in the point and the data."
)


TITLES = {
    "denominators": "No divisor is 0",
    "forward": "At any point of the model, or of A",
    "backward": "At any point of B",
    "ideal": "At any data",
}
MAX_LINES = 120  # of all trees together


def section(record: AllData, claim: Json) -> Section:
    blocks: list[Block] = [Prose(METHOD + LEAVES.get(record.family.proposition.kind, COUNTERPART))]
    facts = {f"added assumption {k}": text for k, text in enumerate(condition_texts(record.conditions), 1)}
    if record.conditions:
        facts["necessary too"] = "yes" if record.necessary else "not shown"
    blocks += [NamedValues(facts)] if facts else []
    blocks += data_table("Sizes", record.sizes)
    proof = max(claim["proofs"], key=lambda each: len(each["polynomials"]))
    if record.choices > 1:
        blocks.append(Prose(f"Each of {record.choices:,} choices has its own proof. The longest follows."))
        blocks += data_table(
            "Its subsets and elements", read_data(Node(proof["choice"]), record.family.models, {})
        )
    return Section("The proof for all data", [*blocks, *proof_blocks(proof)])


def proof_blocks(proof: Json) -> Iterator[Block]:
    if proof["defined"]:
        yield Display(
            "Abbreviations", [("", definition_formula(each)) for each in proof["defined"][:MAX_LINES]]
        )
    trees = [(title, proof[name]) for name, title in TITLES.items() if name in proof]
    trees += [
        (f"Points for claimed row {k}", each["tree"]) for k, each in enumerate(proof.get("facets", ()), 1)
    ]
    if len(proof["denominators"]) == 1:
        del trees[0]
    writer, room = TreeWriter(proof["polynomials"]), MAX_LINES
    for title, tree in trees:
        lines = list(islice(writer.lines(tree), room + 1))
        if room:
            yield Display(title, lines[:room])
        room -= len(lines)
        if room < 0:
            yield Prose(
                f"Only the first {MAX_LINES} lines of the proof are shown. The certificate has all of it."
            )
            return
