"""What can go wrong."""

from typing import NamedTuple


class Diagnostic(NamedTuple):
    """A message about a place in Alloy text. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    message: str


class Error(Exception):
    """The base of tombac's errors. `diagnostics` holds the places in Alloy text that are to blame, if any are."""

    diagnostics: tuple[Diagnostic, ...] = ()


class UnreadableError(Error):
    """A file could not be read."""


class InvalidError(Error):
    """A model, formula or scope breaks the rules of the language."""


class UnknownCommandError(Error):
    """The model has no such command."""


class UnknownRelationError(Error):
    """A bound names no one signature or field."""


class UnknownAtomError(Error):
    """A value stands for no one atom."""


class ArityError(Error):
    """A tuple has the wrong number of atoms."""


class LowerOutsideUpperError(Error):
    """A lower bound holds a tuple that the upper bound or the declaration rules out."""


class WrongTypeError(Error):
    """A value cannot be read in the form asked for."""


class UndefinedError(Error):
    """An expression has no value, as when an integer in it overflows."""


class TooLargeError(Error):
    """The problem needs more memory than allowed, or an arbitrary set of too many integers."""


class StoppedError(Error):
    """The deadline passed or the search was cancelled. It can be taken up again."""


_BY_NAME = {each.__name__: each for each in Error.__subclasses__()}


def from_native(kind: str, message: str, places: list[tuple[str, int, int, str]]) -> Error:
    error = _BY_NAME.get(f"{kind}Error", Error)(message)
    error.diagnostics = tuple(Diagnostic(*place) for place in places)
    return error
