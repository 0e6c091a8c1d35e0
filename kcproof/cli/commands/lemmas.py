"""`kcproof lemmas`."""

import click

from kcproof.cli.options import examples, json_option


@click.command("lemmas", epilog=examples("kcproof lemmas --smtlib lemmas/"))
@click.option("--smtlib", metavar="DIR", help="Also write each lemma here; z3 or cvc5 should answer unsat.")
@json_option
def command(smtlib: str | None, as_json: bool) -> int:
    """Prove, for all n, the lemmas behind gates and schema.

    Each identity is expanded, and each sign is shown as a nonnegative combination of products of
    its hypotheses, on the very expressions that the protocols evaluate.
    """
    from dataclasses import asdict

    from kcproof.cli.printing import EXIT_STATUS, print_json
    from kcproof.covers.protocols.lemmas import prove_lemmas

    result = prove_lemmas(smtlib)
    if as_json:
        print_json({"verdict": result.verdict, **asdict(result)})
    else:
        for lemma in result.lemmas:
            print(f"{lemma.name}\n    {lemma.claim}:  {lemma.proof or 'NO PROOF FOUND'}")
        proved = sum(lemma.proof is not None for lemma in result.lemmas)
        print(f"{proved} of {len(result.lemmas)} lemmas proved for all n.")
        print("Not covered: which items a group holds, what players send, and the induction on a circuit.")
        if smtlib:
            print(f"Wrote {len(result.files)} SMT-LIB files to {smtlib}.")
    return EXIT_STATUS[result.verdict]
