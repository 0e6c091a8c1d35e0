"""`kcproof gallery`."""

import click

from kcproof.cli.options import examples, json_option
from kcproof.cli.printing import print_json, print_notes
from kcproof.model.words import escape_controls

NAMES = ("permutahedron", "sorting-network", "spanning-trees", "parity", "cross-polytope", "balas")


@click.command(
    "gallery",
    epilog=examples(
        "kcproof gallery sorting-network 5 -o network",
        "kcproof audit network/ef.lp --inner network/target.ext --outer network/target.ine",
    ),
)
@click.argument("name", type=click.Choice(NAMES, case_sensitive=False), metavar="NAME")
@click.argument("n", type=int)
@click.option("-o", "--output", "folder", metavar="DIR", required=True, help="The folder to write to.")
@json_option
def command(name: str, n: int, folder: str, as_json: bool) -> int:
    """Write a classical extended formulation, with its target.

    DIR gets the formulation as ef.lp, and the polytope as target.ine (inequalities) and target.ext
    (vertices), each unless it is too long to list. NAME is one of:

    \b
      permutahedron    of order N, from doubly stochastic matrices (Birkhoff)
      sorting-network  the same polytope, from a sorting network (Goemans)
      spanning-trees   of the complete graph on N nodes (Martin)
      parity           the 0/1 vectors of length N with an even number of ones
      cross-polytope   in dimension N
      balas            the hull of two opposite simplices in dimension N (Balas's union)
    """
    from kcproof.claims.gallery.exhibits import gallery
    from kcproof.claims.gallery.files import write_exhibit

    exhibit = gallery(name, n)
    files, notes = write_exhibit(exhibit, folder)
    if as_json:
        paths = {role: path and str(path) for role, path in files.items()}
        print_json({"title": exhibit.title, "dimension": exhibit.dimension, **paths, "notes": notes})
        return 0
    print(f"Wrote {exhibit.title}; the original variables are x1..x{exhibit.dimension}.")
    for role, path in files.items():
        if path:
            print(f"{role}: {escape_controls(str(path))}")
    print_notes(notes)
    return 0
