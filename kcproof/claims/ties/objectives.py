"""Tying what a statement says of objectives, beyond the digest of a model."""

from fractions import Fraction

from kcproof.certificate import spoken
from kcproof.certificate.checked import Tie
from kcproof.claims.objectives.optimum import read_scale_and_shift
from kcproof.claims.ties.given import Mismatch
from kcproof.claims.ties.readings import TieContext


def objective_ties(setting: TieContext) -> list[Tie]:
    """The ties of --objective, of --scale and --shift, and of the sense of a model whose objective is 0."""
    options, ties = setting.options, []
    if options.objective:
        ties += _tied(setting, "kept objective", spoken.KEPT_OBJECTIVE, "--objective")
    if options.scale is not None or options.shift is not None:
        numbers = [Fraction(int(x.p), int(x.q)) for x in read_scale_and_shift(options.scale, options.shift)]
        if numbers != [1, 0] or any(digest.role == "scale and shift" for digest in setting.things):
            ties += _tied(
                setting, "scale and shift", spoken.Text.of_numbers(*numbers), "--scale with --shift"
            )
    for role, model in setting.models.items():
        if any(digest.role == f"sense of {role}" for digest in setting.things):
            ties += _tied(
                setting, f"sense of {role}", spoken.sense_text(model.file.program.maximize), "its sense"
            )
    return ties


def _tied(setting: TieContext, role: str, own: spoken.Text, source: str) -> list[Tie]:
    """Raises Mismatch unless the certificate speaks of the referee's `own` in that role, and of no other."""
    sha256 = spoken.digest_of(own.lines())
    if {digest.sha256 for digest in setting.things if digest.role == role} != {sha256}:
        raise Mismatch(f"it does not have the {role} that {source} gives")
    return [Tie(source, role, sha256, "")]
