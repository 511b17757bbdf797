"""The form in which pickles of layout 1 hold a term. They name this module and its classes."""

from __future__ import annotations

from collections.abc import Hashable
from enum import IntEnum

from tombac._native import Term


class Level(IntEnum):
    """How tightly a text holds together."""

    LOOSE = 1
    OR = 2
    AND = 3
    COMPARISON = 4
    OPERAND = 5
    UNION = 6
    INTERSECTION = 7
    PRODUCT = 8
    CALL = 9
    JOIN = 10
    PREFIX = 11
    NAME = 12


class Text:
    alloy: str
    level: Level
    #: The value behind each placeholder for an atom.
    atoms: dict[str, Hashable]

    def term(self) -> Term:
        return Term.verbatim(self.alloy, self.level.name.title(), self.atoms)
