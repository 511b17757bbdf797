"""How to solve, and a search under way."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from tombac import _native
from tombac._bounds import Bounds
from tombac._instance import Instance
from tombac._model import Model
from tombac._question import Question
from tombac._terms import Formula


@dataclass(frozen=True)
class Progress:
    """How far a search has come."""

    #: "translating", "solving" or "checking".
    phase: str
    #: The length of the traces being solved for, if the model has time.
    steps: int | None
    #: How many candidates a higher-order search has tried.
    candidates: int


@dataclass(frozen=True, kw_only=True)
class Solver:
    """The settings for solving. Every instance that it finds has been checked by an independent evaluator."""

    #: What happens to an integer that does not fit. To count more atoms than `Int` can, use "exact".
    overflow: Literal["prevent", "wrap", "exact"] = "prevent"
    #: Which renamings are left out: none, most or all. Atoms that bounds give keep their identity.
    symmetry: Literal["off", "break", "unique"] = "break"
    #: The width of `Int`, in place of the command's.
    bit_width: int | None = None
    #: Allows recursive predicates and functions, to this depth.
    unroll: int | None = None
    #: Refuses problems that need more than about this many bytes.
    max_memory: int | None = None
    #: Gives each search a deadline this many seconds after its start, and each evaluation as long again.
    timeout: float | None = None

    def run(
        self,
        model: Model,
        command: int | str = 0,
        bounds: Bounds | None = None,
        *,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Instances:
        """The instances of a `run`, or the counterexamples of a `check`, that lie within the bounds.

        This checks the scopes and the bounds. Solving waits until an instance is asked for. While a thread waits for
        one, it calls `on_progress` with each change that it sees.
        """
        return Instances(Question(self, model, command, bounds or Bounds()), on_progress)


class Instances(Iterator[Instance]):
    """The instances of one problem, from `Solver.run`. None comes twice, and a shortest trace comes first.

    Other threads run while one waits for an instance. After Ctrl-C or a `StoppedError`, asking again goes on.
    """

    def __init__(self, question: Question, on_progress: Callable[[Progress], object] | None) -> None:
        self._question, self._on_progress = question, on_progress
        self._reported: Progress | None = None
        self._native = _native.Search(question.native())

    def __next__(self) -> Instance:
        found = self._native.next(self._report)
        if found is None:
            raise StopIteration
        return Instance(self._question, found)

    def add(self, formula: Formula | str) -> None:
        """Makes a formula hold in every instance still to come. The solver keeps what it has learnt."""
        self._native.add(self._question.labels.alloy(Formula(formula)._text))

    def set_timeout(self, seconds: float | None) -> None:
        """Replaces the deadline with one this long from now."""
        self._native.set_timeout(seconds)

    def cancel(self) -> None:
        """From any thread: makes the request under way, or else the next one, raise `StoppedError`."""
        self._native.cancel()

    @property
    def progress(self) -> Progress:
        """From any thread: what the search is doing, or did last."""
        return Progress(*self._native.progress())

    def _report(self) -> None:
        if self._on_progress is not None and (progress := self.progress) != self._reported:
            self._reported = progress
            self._on_progress(progress)
