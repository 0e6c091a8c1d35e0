"""The errors that a user can cause. Anything else that is raised is a bug."""

from kcproof.model.flags import Mention, Phrase, for_caller, with_flags


class KcproofError(Exception):
    """The base of every error whose message is for the user. `options` lists the options that it mentions.

    `str(error)` names the options as keywords, and `error.message` names them as flags.
    """

    def __init__(self, message: object = "") -> None:
        super().__init__(with_flags(message))

    @property
    def message(self) -> Phrase:
        return with_flags(self.args[0])

    @property
    def options(self) -> tuple[Mention, ...]:
        return tuple(part for part in self.message.parts if isinstance(part, Mention))

    def __str__(self) -> str:
        return for_caller(self.message)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


class InputError(KcproofError, ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""


class LimitError(KcproofError):
    """Work past a stated limit. The message gives the figure and the way that would work."""


class UndecidedError(KcproofError):
    """A computation ran out of its budget without an answer. The message says why."""


class RejectedError(KcproofError):
    """The checker rejected a certificate that was needed, so nothing is claimed or written."""


class FaultyProofError(UndecidedError, RejectedError):
    """The checker rejected a certificate that kcproof had just built. That says nothing of the claim."""

    rejection = ""

    @classmethod
    def of(cls, rejection: str | None) -> "FaultyProofError":
        error = cls(
            "this is a bug in kcproof, and says nothing of your claim; please report it with your input. "
            f"The checker rejected the certificate just built: {rejection}"
        )
        error.rejection = rejection or ""
        return error
