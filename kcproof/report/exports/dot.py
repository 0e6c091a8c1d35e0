"""A circuit of a certificate and its Karchmer–Wigderson tree, as DOT files."""

from pathlib import Path

from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.checker.claims.factorization import Factorization
from kcproof.covers.circuits.dot import MAX_NODES, NodeStyle, digraph
from kcproof.covers.circuits.gates import Circuit, Gate
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.report.blocks import number
from kcproof.report.games import read_games
from kcproof.report.sections.factorizations import describe


@documented
def export_dot(
    certificate: CertificateSource, folder: PathLike, header: int | None = None
) -> tuple[Path, Path]:
    """Check a certificate, then draw the circuit and the tree of one header's game for Graphviz.

    The tree has its dead leaves too. Of a large graph only the top is written, and its title says so.

    Parameters
    ----------
    header
        From 0, as in the names of leaves. The default is the one that the report draws.

    Returns
    -------
    tuple of Path
        The files `circuit.dot` and `tree.dot`.

    Examples
    --------
    >>> from kcproof import Knapsack, certify_instance, export_dot
    >>> result = certify_instance(Knapsack([3, 5, 7], 9), level="gates")
    >>> files = export_dot(result, "graphs")  # doctest: +SKIP
    """
    opened = open_certificate(certificate)
    place, names = opened.place, opened.document["subject"].get("names")
    if (found := opened.first(Factorization)) is None:
        raise InputError(f"{place}the certificate has no circuit; `kcproof certify` writes one that has")
    if (games := read_games(*found)) is None:
        raise InputError(
            f"{place}the certificate holds F and V but not their circuits; "
            + Phrase("certify with {--level gates} and the banded protocol")
        )
    count = games.headers.table.headers if games.headers else 1
    if header is not None and not 0 <= header < count:
        raise InputError(f"{place}there is no header {header}; they run from 0 to {number(count - 1)}")
    game = games.example() if header is None else games.game(header)

    def vertex(node: tuple[str, Gate]) -> NodeStyle[tuple[str, Gate]]:
        path, gate = node
        if gate.children:
            owner = "alice" if gate.kind == "and" else "bob"
            return NodeStyle(
                owner, owner.capitalize(), [(path + bit, g) for bit, g in zip("01", gate.children)]
            )
        if gate.kind != "input":
            return NodeStyle("leaf", "no game: the circuit is constant")
        named = f" ({names[gate.position]})" if names else ""
        return NodeStyle("leaf", f"i* = {gate.position + 1}{named}")

    circuit = Circuit(games.instance.n, game.circuit).to_dot(names, title=describe(game))
    tree = digraph(("", game.circuit), vertex, tree=True, max_nodes=MAX_NODES, title=describe(game))
    target = make_folder(folder)
    with atomic_text(target / "circuit.dot") as first, atomic_text(target / "tree.dot") as second:
        first.write(circuit)
        first.flush()  # so that a full disk stops both files, not one
        second.write(tree)
    return target / "circuit.dot", target / "tree.dot"
