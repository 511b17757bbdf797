"""A route is one way to a second answer for the same commands."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from random import Random

from binary import FAILED, REFUSED, REJECTED, UNDECIDED, Binary
from model import OVERFLOW_MODES, Model

# The seeds of one batch share their flags, and so their processes.
BATCH = 10
# The answer of a side that is documented not to handle the command.
UNSUPPORTED = "unsupported"


class Outcome(Enum):
    NO_INSTANCE = "agree: no instance"
    SOME_INSTANCE = "agree: some instance"
    SAME_COUNT = "agree: same number of instances"
    SAME_VALUES = "agree: same values"
    UNDECIDED = "apart: out of time"
    UNSUPPORTED = "apart: beyond one side"
    REFUSED = "apart: refused by both"
    DISAGREE = "DISAGREE"

    @property
    def agrees(self) -> bool:
        return self in (self.NO_INSTANCE, self.SOME_INSTANCE, self.SAME_COUNT, self.SAME_VALUES)


@dataclass(frozen=True)
class Comparison:
    """Two answers for one command."""

    # The command's place in its model.
    index: int
    # The answers by the plain route and by the other one.
    plain: str
    other: str
    # What is needed to repeat it by hand.
    detail: str = ""
    # The number of instances at which counting stopped.
    limit: int = 1

    def outcome(self) -> Outcome:
        answers = {self.plain, self.other}
        if FAILED in answers:
            return Outcome.DISAGREE
        if UNDECIDED in answers:
            return Outcome.UNDECIDED
        if UNSUPPORTED in answers:
            return Outcome.UNSUPPORTED
        if answers <= {REFUSED, REJECTED}:
            return Outcome.REFUSED
        if len(answers) > 1:
            return Outcome.DISAGREE
        if not self.plain.isdigit():
            return Outcome.SAME_VALUES
        if self.plain == "0":
            return Outcome.NO_INSTANCE
        return Outcome.SAME_COUNT if int(self.plain) < self.limit else Outcome.SOME_INSTANCE


def decisive(comparisons: Sequence[Comparison]) -> Comparison:
    """The one that stands for a command that was compared several times. It agrees only if they all do."""
    return max(comparisons, key=lambda comparison: list(Outcome).index(comparison.outcome()))


class Route(ABC):
    name: str
    # Beside other routes it takes one batch of seeds in this many. The costlier a route, the longer its stride.
    stride = 1

    def __init__(self, binary: Binary) -> None:
        self.binary = binary

    def close(self) -> None:
        """Ends any program that the route keeps running."""

    @abstractmethod
    def generate(self, seed: int) -> Model: ...

    @abstractmethod
    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        """For each model, at most one comparison for each command."""


def overflow_mode(seed: int) -> str:
    """Random and not in turn, so that a route meets every mode whatever its stride."""
    return Random(seed // BATCH).choice(OVERFLOW_MODES)


def command_names(model: Model) -> list[str]:
    return [re.split(r"\W", command[0], maxsplit=2)[1] for command in model.commands]
