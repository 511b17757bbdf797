"""Which parts of a model its commands exercise."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from tombac import _native


@dataclass(frozen=True)
class CoverageItem:
    """One conjunct of a fact, one predicate or one branch."""

    #: An "alternative" is one arm of an `or`, and "then" is what follows `implies`.
    kind: Literal["fact", "predicate", "action", "alternative", "then", "else"]
    #: "never" is proved within the scope: the checks pass without all such facts, or no instance reaches the part.
    status: Literal["used", "never", "undecided"]
    file: str
    line: int
    column: int
    #: Of a predicate, just its name.
    text: str
    #: The paragraph that it stands in, such as "fact Acyclic".
    within: str | None
    #: It is never reached, but that follows from another item or from `Coverage.no_instance`.
    implied: bool


@dataclass(frozen=True)
class Coverage:
    """The facts that passing checks need, and the predicates and branches that instances reach."""

    #: How many commands it speaks of.
    commands: int
    #: How many of them are checks that pass. Only those say anything of facts.
    passing_checks: int
    #: The facts have no instance, so nothing is reached.
    no_instance: bool
    #: Every part that was examined, in the order of their places.
    items: tuple[CoverageItem, ...]
    _json: str = field(repr=False, compare=False)

    @property
    def findings(self) -> tuple[CoverageItem, ...]:
        """What is worth telling: the items that are not used, but for those that follow from others."""
        return tuple(item for item in self.items if item.status != "used" and not item.implied)

    @staticmethod
    def overall(commands: Iterable[Coverage | None]) -> Coverage | None:
        """What holds of several commands together, or `None` if none of them has a coverage."""
        combined = _native.overall_coverage([each._json for each in commands if each is not None])
        return None if combined is None else coverage(json.loads(combined))


def coverage(stored: dict[str, Any]) -> Coverage:
    items = tuple(map(_item, stored["items"]))
    counts = stored["commands"], stored["passing_checks"]
    return Coverage(*counts, stored.get("no_instance", False), items, json.dumps(stored))


def _item(stored: dict[str, Any]) -> CoverageItem:
    place = stored["file"], stored["line"], stored["column"], stored["text"]
    return CoverageItem(stored["kind"], stored["status"], *place, stored.get("within"), stored.get("implied", False))
