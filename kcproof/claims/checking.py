"""Checking a certificate, and tying it to the user's own files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from kcproof.certificate.checked import CheckResult
from kcproof.certificate.opening import CertificateSource, Opened, check_only, examine
from kcproof.claims.ties.options import Options
from kcproof.model.words import escape_controls

if TYPE_CHECKING:
    from kcproof.claims.comparison.comparing import Map
    from kcproof.claims.families.questions import Assumptions, DataFiles, Parameters, Rows, Sizes
    from kcproof.claims.shared.coordinates import Keep
    from kcproof.claims.ties.given import GivenFile
    from kcproof.model.numbers import Number


def check_certificate(
    certificate: CertificateSource,
    *,
    against: Any = (),
    keep: "Keep | None" = None,
    keep_b: "Keep | None" = None,
    mark: "Keep | None" = None,
    map: "Map | None" = None,
    rationalize: bool = False,
    objective: bool = False,
    scale: "Number | None" = None,
    shift: "Number | None" = None,
    rows: "Rows | None" = None,
    data: "DataFiles" = (),
    size: "Sizes" = (),
    assume: "Assumptions" = (),
    parameters: "Parameters" = False,
    complete: bool = False,
    full: bool = False,
    max_steps: int | None = None,
) -> CheckResult:
    """Run the independent checker on a certificate, and confirm that it is about your own models.

    Parameters
    ----------
    certificate
        A file, its bytes, or a result that holds one.
    against
        A model, a target, a cut or an instance, as a file or an object; or a list of them. The certificate
        is rejected unless it speaks of each. List the model, or A, first.
    keep, keep_b, mark, map, rationalize, objective, scale, shift, rows, data, size, assume, parameters
        The options of the claim, as you would give them to prove it. The certificate is rejected if it
        contradicts one.
    complete
        Also reject it unless everything that its statements speak of is tied.
    full
        Leave nothing out of the statements, however long a list, a name or a number is.
    max_steps
        The work to allow, in place of the default.

    Returns
    -------
    CheckResult
        True only if every claim is proved. Its `tied` is `wholly` or `partly` if you gave anything to tie.

    Raises
    ------
    InputError
        If a file cannot be read, or the certificate has no use for an option.
    LimitError
        If checking takes more steps than are allowed.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable, check_certificate, prove_valid
    >>> model = LinearProgram([Variable("x", 0, "3/2", integer=True)], [])
    >>> result = prove_valid(model, "x <= 1")
    >>> check_certificate(result, against=[model, "x <= 1"], complete=True).tied
    'wholly'
    >>> check_certificate(result, against=model).untied
    ('cuts',)
    """
    sources = list(against) if isinstance(against, list | tuple) else [against]
    options = Options(
        keep, keep_b, mark, map, rationalize, objective, scale, shift, rows, data, size, assume, parameters
    )
    if not (sources or complete or options.chosen()):
        return check_only(certificate, max_steps, full=full)
    from kcproof.claims.ties.given import GivenFile, Readers

    files = [GivenFile(source, position, Readers()) for position, source in enumerate(sources, 1)]
    return check_against(certificate, files, options, complete=complete, full=full, max_steps=max_steps)


def check_against(
    certificate: CertificateSource,
    files: "Sequence[GivenFile]",
    options: Options,
    *,
    complete: bool,
    full: bool,
    max_steps: int | None,
) -> CheckResult:
    """`check_certificate`, for a caller that has its own way to read the `files`."""
    from kcproof.claims.ties.given import Mismatch
    from kcproof.claims.ties.releases import changed_readings
    from kcproof.claims.ties.tying import tie

    opened = examine(certificate, max_steps, full=full)
    if not isinstance(opened, Opened):
        return opened
    try:
        result = tie(opened, files, options)
    except Mismatch as difference:
        rejection = escape_controls(". ".join([str(difference), *changed_readings(opened, files)]))
        return replace(opened.certificate.check, findings=(), rejection=rejection, tied="partly")
    if complete and result.untied:
        rejection = f"it is only partly tied. Not tied to anything of yours: {', '.join(result.untied)}"
        return replace(result, findings=(), rejection=rejection)
    return result
