"""`kcproof explain`."""

from typing import TYPE_CHECKING

import click

from kcproof.cli.instance_options import InstanceSource, instance_options
from kcproof.cli.options import eps_option, examples, json_option, plan_option, protocol_option

if TYPE_CHECKING:
    from kcproof.covers.protocols.explain import Explanation

MOST_TERMS = 24


@click.command(
    "explain",
    epilog=examples(
        "kcproof explain --sizes 3,5,7 --demand 9 --infeasible 1 --feasible 2,3",
        "kcproof explain --capacities 1,1,2,3 --demand 4 --infeasible 1,2 --f2 4 --served 0,1/2,3/2,2",
    ),
)
@instance_options
@click.option(
    "--infeasible", metavar="ITEMS", required=True, help="Alice's set A: 1,2 or 1-40 or @PATH; '' is empty."
)
@click.option("--feasible", metavar="ITEMS", help="Bob's set B, or the open facilities.")
@click.option("--f2", metavar="ITEMS", default="", help="Facility location: F2. The rest outside A is F1.")
@click.option(
    "--served", metavar="LIST", help="Facility location: the amount that each facility serves, or @PATH."
)
@eps_option
@protocol_option
@plan_option
@json_option
def command(
    source: InstanceSource,
    infeasible: str,
    feasible: str | None,
    f2: str,
    served: str | None,
    eps: str,
    protocol: str,
    plan: str | None,
    as_json: bool,
) -> None:
    """Show how the protocol computes one entry of S^ε.

    Prints the messages, the Karchmer–Wigderson path, and the nonzero terms F·V that sum to the slack.
    """
    from dataclasses import asdict

    from kcproof.cli.printing import print_json, print_notes
    from kcproof.covers.protocols.explain import explain_entry
    from kcproof.formats.instances.item_lists import read_amounts, read_items

    instance, notes = source.load()
    entry = explain_entry(
        instance,
        read_items(infeasible, "--infeasible", instance.n, instance.names),
        None if feasible is None else read_items(feasible, "--feasible", instance.n, instance.names),
        eps=eps,
        protocol=protocol,
        plan=plan,
        f2=read_items(f2, "--f2", instance.n, instance.names),
        served=None if served is None else read_amounts(served, "--served"),
    )
    if as_json:
        runs = [
            {
                "weight": run.weight,
                "column": run.column,
                "messages": [
                    {"sender": m.sender, "name": m.name, "meaning": m.meaning} for m in run.messages
                ],
            }
            for run in entry.runs
        ]
        print_json(
            {"slack": entry.slack, "terms": list(map(asdict, entry.terms)), "runs": runs, "notes": notes}
        )
    else:
        print_notes(notes)
        _print(entry, protocol)


def _print(entry: "Explanation", protocol: str) -> None:
    from kcproof.cli.printing import print_table
    from kcproof.covers.protocols.explain import game_lines
    from kcproof.model.numbers import short_text
    from kcproof.model.slack import CoverRow

    row = entry.row
    residual, sigma = row.residual_demand, row.small_weight
    print(f"Alice's set A leaves the residual demand U = D − s(A) = {short_text(residual)}.")
    if protocol != "uncapacitated":
        print(
            f"Her inequality caps each size at s'_i = min(s_i, U), and asks for αU = {short_text(row.rhs)}."
        )
    if protocol == "paper" or (protocol == "banded" and isinstance(row, CoverRow)):
        print("L holds the large items, with s_i ≥ U, and S the small ones.")
        print(f"She has σ = s(S∩A) = {short_text(sigma)}, and R = U + σ = {short_text(residual + sigma)}.")
    for run in entry.runs[:MOST_TERMS]:
        print(
            f"\nCanonical piece {run.column[:60]}, of weight {short_text(run.weight)}:"
            if len(entry.runs) > 1
            else ""
        )
        for message in run.messages:
            if message.gates:
                print(f"Game {message.name}: each gate on the way is false for Alice and true for Bob.")
                for line in game_lines(message.gates):
                    print(f"    {line}")
                print(f"    It ends at {message.meaning}, an item that Bob has and Alice lacks.")
            else:
                print(f"{message.sender} sends {message.name}: {message.meaning}.")
    print()
    shown = entry.terms if len(entry.terms) <= MOST_TERMS else entry.terms[:16] + entry.terms[-4:]
    print_table(
        ("leaf", "Alice × Bob", "F", "V", "F·V"),
        (
            (
                t.leaf.rpartition("/")[2],
                t.meaning,
                short_text(t.alice),
                short_text(t.bob),
                short_text(t.alice * t.bob),
            )
            for t in shown
        ),
        left=2,
    )
    if len(shown) < len(entry.terms):
        print(f"… and {len(entry.terms) - len(shown):,} more; --json lists them all.")
    print(f"\nThe nonzero terms sum to {short_text(entry.slack)}, which is the slack.")
