"""Alloy text that knows when it needs parentheses, and which of the program's values it names."""

from __future__ import annotations

import re
import uuid
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum, auto

WORD = re.compile(r"[\w/$]+")


class Level(IntEnum):
    """How tightly a text holds together. Operators that people rarely mix share a level, and so get parentheses."""

    LOOSE = auto()
    OR = auto()
    AND = auto()
    COMPARISON = auto()
    OPERAND = auto()
    UNION = auto()
    INTERSECTION = auto()
    PRODUCT = auto()
    CALL = auto()
    JOIN = auto()
    PREFIX = auto()
    NAME = auto()


@dataclass(frozen=True)
class Text:
    alloy: str
    level: Level
    #: The value behind each placeholder for an atom.
    atoms: Mapping[str, Hashable] = field(default_factory=dict)

    def at(self, level: Level) -> Text:
        """In parentheses unless it binds at least as tightly as `level`."""
        return self if self.level >= level else compose(Level.NAME, "(", self, ")")


def written(alloy: str) -> Text:
    alloy = alloy.strip()
    if re.search(r"(//|--).*\Z", alloy):
        # What follows must not become part of a comment.
        alloy += "\n"
    return Text(alloy, Level.NAME if WORD.fullmatch(alloy) else Level.LOOSE)


def compose(level: Level, *parts: Text | str) -> Text:
    texts = [part for part in parts if isinstance(part, Text)]
    atoms = {name: value for text in texts for name, value in text.atoms.items()}
    return Text("".join(part if isinstance(part, str) else part.alloy for part in parts), level, atoms)


def listed(level: Level, separator: str, parts: Iterable[Text]) -> Text:
    return compose(level, *[each for part in parts for each in (separator, part)][1:])


def placeholder(kind: str) -> str:
    """A name that no other text has, even one made in another process."""
    return f"{kind}${uuid.uuid4().hex}"
