"""The translator of the claim `all_sizes`: a theorem for each of its proofs."""

from dataclasses import replace

from kcproof.certificate.document import Json
from kcproof.coq.sizes.facts import FactSteps
from kcproof.coq.sizes.formulas import BoundIndex, DeclaredSymbol, Formula
from kcproof.coq.sizes.reading import Scope
from kcproof.coq.sizes.statement import SizesStatement, proposition_text, statement_of, type_of
from kcproof.coq.sizes.steps import ProofSteps
from kcproof.coq.sizes.trees import Trees
from kcproof.coq.theorems import NotInCoq, Theorem, Translation


def all_sizes(subject: Json, claim: Json, into: Translation) -> None:
    first = len(into.theorems) + 1
    try:
        into.theorems += [theorem(subject, k, proof, first + k) for k, proof in enumerate(claim["proofs"])]
    except RecursionError:
        raise NotInCoq("with its definitions written out, it is nested too deeply") from None
    into.left_out.append("that every entry lies in its index set, and that no divisor is 0")
    if "example" in subject:
        into.left_out.append("the example, which shows that some data meet the assumptions")


def sentence(subject: Json, direction: int) -> str:
    proposition = subject["proposition"]
    inner, outer = "BA" if direction else "AB"
    point = "point" if proposition.get("integer", True) else "point of the relaxation"
    if proposition["kind"] == "valid":
        says = "the claimed rows hold at every point of the model"
    elif proposition["kind"] == "optimum":
        says = f"for every point of {inner}, some point of {outer} has an objective that is no worse"
    else:
        says = f"every {point} of {inner} extends, from its kept variables, to a {point} of {outer}"
    data = ", and not only for those that the certificate gives" if subject["data"] else ""
    return f"For all finite sets and all rational data that meet the assumptions{data}, {says}."


def theorem(subject: Json, direction: int, given: Json, number: int) -> Theorem:
    statement = statement_of(subject, direction)
    trees = Trees(statement.given)
    facts = FactSteps(statement, trees)
    facts.assume()
    symbols = names_in_proof(statement, "BA"[direction])
    for definition in given.get("define", ()):
        facts.define(definition, symbols)
    images = {statement.outer[line["var"]]: image(line, symbols) for line in given.get("map", ())}
    symbols = {name: images.get(symbol, symbol) for name, symbol in symbols.items()}
    goals = [replace(goal, holds=mapped(goal.holds, images)) for goal in statement.goals]
    ProofSteps(facts).prove(given["steps"], symbols, goals)

    roots = {
        f"assumed_{number} : list term": trees.terms([each.holds for each in statement.hypotheses()], ()),
        f"goals_{number} : list term": trees.terms([each.holds for each in goals], ()),
        f"steps_{number} : list step": trees.node("[]", *facts.steps),
    }
    for k, symbol in enumerate(images[each] for each in statement.chosen):
        assert symbol.definition is not None
        roots[f"map_{number}_{k}"] = trees.term(symbol.definition, symbol.subscripts)
    witness = trees.definitions(roots, f"node_{number}") + world(statement, number)
    return Theorem(
        sentence(subject, direction),
        proposition_text(statement),
        "Family",
        ("SizesProofs",),
        witness,
        tactics(statement, number),
    )


def names_in_proof(statement: SizesStatement, role: str) -> dict[str, DeclaredSymbol]:
    """A name means what it does in the inner model. The outer model's is then written with its `role`."""
    symbols = dict(statement.inner)
    for name, symbol in statement.outer.items():
        symbols.setdefault(name, symbol)
        symbols.setdefault(f"{role}.{name}", symbol)
    return symbols


def image(line: Json, symbols: dict[str, DeclaredSymbol]) -> DeclaredSymbol:
    """An outer variable, with its value under the map as its definition."""
    indices = tuple(map(BoundIndex, line["indices"]))
    return DeclaredSymbol(
        line["var"], indices, 0, Scope(symbols).naming(line["indices"], indices).read(line["is"])
    )


def mapped(formula: Formula, images: dict[DeclaredSymbol, DeclaredSymbol]) -> Formula:
    atom = (
        images.get(formula.atom, formula.atom) if isinstance(formula.atom, DeclaredSymbol) else formula.atom
    )
    return replace(formula, args=tuple(mapped(arg, images) for arg in formula.args), atom=atom)


def world(statement: SizesStatement, number: int) -> str:
    """The definitions of the values that the trees give to the symbols, and of their types."""

    def table(sets: bool, otherwise: str) -> str:
        numbered = ((k, each) for k, each in enumerate(statement.given) if bool(each.dimension) == sets)
        cases = "".join(f" | {k}%nat => entry {len(each.subscripts)} given_{k} t" for k, each in numbered)
        return f"(fun name t => match name with{cases} | _ => {otherwise} end)"

    def typed(wanted: str) -> str:
        numbers = (str(statement.given.index(symbol)) for kind, symbol in statement.types if kind == wanted)
        return f"[{'; '.join(numbers)}]%nat"

    arguments = "".join(f" (given_{k} : {type_of(each)})" for k, each in enumerate(statement.given))
    return (
        f"Definition world_{number}{arguments} := World\n  {table(False, 'of_Z 0')}\n  {table(True, '[]')}.\n"
        f"Definition types_{number} := Types {typed('integer')} {typed('binary')}.\n"
    )


def tactics(statement: SizesStatement, number: int) -> str:
    """They match each line of the claim with the meaning of its tree, and leave the run of the checker."""

    def numbered(word: str, count: int) -> list[str]:
        return [f"{word}_{k}" for k in range(count)]

    given, assumed = (
        numbered("given", len(statement.given)),
        numbered("hypothesis", len(statement.hypotheses())),
    )
    names = [*given, *numbered("defined", len(statement.defined)), *numbered("type", len(statement.types))]
    values = f"({' '.join([f'world_{number}', *given])})"
    lines = [" ".join(["red; intros", *names, *assumed]) + "."]
    for k, symbol in enumerate(statement.chosen):
        at = numbered("at", len(symbol.subscripts))
        binders = "".join(f"fun {name} => " for name in at)
        lines.append(f"exists ({binders}number_of (meaning {values} map_{number}_{k} [{'; '.join(at)}])).")
    kinds = [kind for kind, _ in statement.types]
    in_order = sorted(range(len(kinds)), key=lambda k: kinds[k] == "binary")
    each_type = " | ".join(f"apply type_{k}" for k in in_order)
    together = "".join(f"(conj {name} " for name in assumed[:-1]) + (assumed or ["I"])[-1]
    lines += [
        f"assert (assumed : all_of {values} assumed_{number})",
        f"  by as_written {together}{')' * len(assumed[:-1])}.",
        f"assert (types : typed {values} types_{number})",
        f"  by (each_type world_{number}{f'; [{each_type}]' if each_type else ''}).",
        f"by_steps assumed types goals_{number} steps_{number}.",
    ]
    return "\n  ".join(lines)
