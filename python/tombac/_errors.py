"""What can go wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from tombac._native import DiagnosticData, ErrorData

Status = Literal["pass", "undecided", "fail", "invalid", "internal"]
StopReason = Literal["timeout", "cancelled", "memory", "work", "gave-up"]


class _Place(NamedTuple):
    file: str
    line: int
    column: int
    message: str


class Diagnostic(_Place):
    """A message about a place in Alloy text: the tuple of `file`, `line`, `column` and `message`, and more attributes.

    Lines and columns count from 1, and are 0 where there is no place.
    """

    #: Its kind, such as "vacuous-check". Unlike the message, this stays the same from release to release.
    code: str = ""
    severity: Literal["error", "warning", "note"] = "error"
    #: Related places, and advice.
    notes: tuple[str, ...] = ()


class Error(Exception):
    """The base of tombac's errors."""

    #: The places in Alloy text that are to blame, if any are.
    diagnostics: tuple[Diagnostic, ...] = ()
    #: The cause, such as "unknown-name". Unlike the message, this stays the same from release to release.
    code: str = "invalid"
    #: The limit that ended the request, if one did.
    stop_reason: StopReason | None = None
    #: What the command line's exit status would say of it.
    status: Status = "invalid"


class UnreadableError(Error):
    """A file could not be read."""


class InvalidError(Error):
    """A model, formula, scope or setting breaks the rules."""


class UnknownCommandError(Error):
    """The model has no such command."""

    code = "unknown-command"


class UnknownRelationError(Error):
    """A bound names no one signature or field."""


class UnknownAtomError(Error):
    """A value stands for no one atom."""

    code = "given-unknown-atom"


class ArityError(Error):
    """A tuple has the wrong number of atoms."""


class LowerOutsideUpperError(Error):
    """A lower bound holds a tuple that the upper bound or the declaration rules out."""


class WrongTypeError(Error):
    """A value cannot be read in the form asked for."""

    code = "wrong-type"


class UndefinedError(Error):
    """An expression has no value, as when an integer in it overflows."""


class TooLargeError(Error):
    """The problem needs more memory than allowed, or an arbitrary set of too many integers."""


class StoppedError(Error):
    """The deadline passed, the search was cancelled, or an outside solver gave up. It can be taken up again."""


class SolverFailedError(Error):
    """An outside solver could not be run, or its answer could not be read."""


class InternalError(Error):
    """A fault in tombac, caught before it became a result."""


_BY_NAME = {each.__name__: each for each in Error.__subclasses__()}


def diagnostic(data: DiagnosticData) -> Diagnostic:
    made = Diagnostic(data["file"], data["line"], data["column"], data["message"])
    made.code, made.severity, made.notes = data["code"], data["severity"], tuple(data["notes"])
    return made


def from_native(data: ErrorData) -> Error:
    error = _BY_NAME.get(f"{data['kind']}Error", Error)(data["message"])
    error.diagnostics = tuple(map(diagnostic, data["diagnostics"]))
    error.code, error.stop_reason, error.status = data["code"], data["stop_reason"], data["status"]
    return error
