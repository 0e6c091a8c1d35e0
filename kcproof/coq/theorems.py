"""What a certificate becomes in Coq: definitions, and theorems with their witnesses."""

from dataclasses import dataclass, field, replace

from kcproof.coq.packing import Data, definitions

KEYWORDS = """
    Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter Prop SProp Set Theorem Type
    Variable as at by cofix else end exists exists2 fix for forall fun if in lazymatch let match mod
    multimatch return then using where with
"""
"""Words of the syntax of Coq. No name of a model is spelled like one."""


class NotInCoq(Exception):
    """Raised if no verified checker takes this claim. The message also says what would work."""


@dataclass(frozen=True)
class VerifiedRule:
    """A verified checker: its soundness `lemma`, the `reader` of its witness, and their files."""

    lemma: str
    reader: str
    modules: tuple[str, ...]

    def on(self, integer: bool) -> "VerifiedRule":
        """A rule of Comparison.v, for the integer points or for the relaxations."""
        return replace(self, lemma=f"({self.lemma} {'true' if integer else 'false'})")


@dataclass(frozen=True)
class Theorem:
    """A `proposition` in the terms of the file `vocabulary`, the `sentence` that it means, and its evidence.

    The `witness` is text for Witness.v, and may use the `witness_modules`. The `tactics` may also use the
    `proof_modules`, and leave one goal: that a checker returns true.
    """

    sentence: str
    proposition: str
    vocabulary: str
    witness_modules: tuple[str, ...]
    witness: str
    tactics: str
    proof_modules: tuple[str, ...] = ()


@dataclass(frozen=True)
class Definition:
    """A `term` of the type `kind`. The `remark` says how it differs from what the certificate holds."""

    kind: str
    term: str
    remark: str


@dataclass
class Translation:
    """The `definitions` that theorems speak of, by name, and the parts of claims that are `left_out`."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    theorems: list[Theorem] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def define(self, name: str, kind: str, term: str, remark: str = "") -> str:
        """Give `term` a name: `name` itself, unless another term has that."""
        body = Definition(kind, term, remark)
        chosen, count = name, 1
        while self.definitions.setdefault(chosen, body) != body:
            count += 1
            chosen = f"{name}_{count}"
        return chosen

    def prove(self, sentence: str, proposition: str, rule: VerifiedRule, witness: Data) -> None:
        """Add a theorem in the terms of Statement.v."""
        name = f"witness_{len(self.theorems) + 1}"
        packed = definitions(name, witness)
        tactics = f"red. apply {rule.lemma} with (witness := {rule.reader} {name})."
        theorem = Theorem(sentence, proposition, "Statement", ("Decode",), packed, tactics, rule.modules)
        self.theorems.append(theorem)
