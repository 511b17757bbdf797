"""How to solve, and a search under way."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Literal

from tombac import _native
from tombac._bounds import Bounds
from tombac._certificate import Verification, verification
from tombac._conclusion import Conclusion, Excerpt, Synthesis, conclusion
from tombac._instance import Instance
from tombac._model import Model
from tombac._pickling import Versioned
from tombac._question import Question
from tombac._terms import Formula
from tombac._warnings import Issued, issue


@dataclass(frozen=True)
class Progress:
    """How far a search has come."""

    #: "translating", "solving" or "checking".
    phase: str
    #: The length of the traces being solved for, if the model has time.
    steps: int | None
    #: How many candidates a higher-order search has tried.
    candidates: int
    #: The search has ruled out every trace of this many steps or fewer, other than those that it has given.
    no_trace_up_to: int | None = None


@dataclass(frozen=True, kw_only=True)
class Solver(Versioned):
    """The settings for solving. Every instance that it finds has been checked by an independent evaluator."""

    #: What happens to an integer that does not fit. To count more atoms than `Int` can, use "exact".
    overflow: Literal["prevent", "wrap", "exact"] = "prevent"
    #: Which renamings are left out: none, most or all. Atoms that bounds give keep their identity.
    symmetry: Literal["off", "break", "unique"] = "break"
    #: The width of `Int`, in place of the command's.
    bit_width: int | None = None
    #: Allows recursive predicates and functions, to this depth.
    unroll: int | None = None
    #: Stops a search, or an evaluation, once the process has grown by about this many bytes while it worked.
    max_memory: int | None = None
    #: Gives each search a deadline this many seconds after its start. Each evaluation, export and synthesis has as long.
    timeout: float | None = None
    #: Finds only instances from which no tuple can be removed.
    minimal: bool = False
    #: Asks of a `check { always P }` whether `P` holds at the start, and is kept by a step from any state. An instance
    #: is then one state or two, which no trace need contain.
    inductive: bool = False
    #: Makes any warning that is not advisory fail a `Conclusion`, and allows the sanity checks more work.
    strict: bool = False
    #: Whether a verdict is checked for vacuity and for reliance on the bit width or on short traces.
    sanity_checks: bool = True
    #: How many threads each search may use. With one it finds the same instances every time.
    threads: int = 1
    #: A DIMACS solver for first-order problems: a program and its arguments, or one string with a shell's quoting.
    external_solver: Sequence[str] | None = None
    #: Techniques of the engine to switch off, by the names that `tombac run --help` lists.
    disable: Sequence[str] = ()
    #: Backs each verdict of "unsat" with a checked proof. "plain" refutes a textbook translation, not the "tuned" one.
    certify: bool | Literal["tuned", "plain"] = False
    #: Certifies, and writes each formula, its proof and a manifest into this folder, for `verify`.
    proof_folder: str | PathLike[str] | None = None
    #: Replaces the command's scopes: 5, "Node=4" or "exactly 4 Node, 6 Int". A range such as "2..6" or "Node=2.." is
    #: swept until the first instance.
    scope: int | str | None = None
    #: Replaces a temporal command's bound on the length of traces: 20, "exactly 20" or a range such as "10..40".
    steps: int | str | None = None
    #: Decides a temporal command for traces of any length.
    unbounded: bool = False
    #: Whether the conclusion of a proof for traces of any length has its invariant.
    invariants: bool = True
    #: Kinds of warning to silence, by their `code`.
    allow: Sequence[str] = ()
    #: Whether the conclusion says which facts, predicates and branches the command exercises.
    coverage: bool = False

    def __post_init__(self) -> None:
        if (command := self.external_solver) is not None:
            words = shlex.split(command) if isinstance(command, str) else command
            object.__setattr__(self, "external_solver", tuple(words))
        object.__setattr__(self, "disable", (self.disable,) if isinstance(self.disable, str) else tuple(self.disable))
        object.__setattr__(self, "allow", (self.allow,) if isinstance(self.allow, str) else tuple(self.allow))

    def run(
        self,
        model: Model,
        command: int | str = 0,
        bounds: Bounds | None = None,
        *,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Instances:
        """The instances of a `run`, or the counterexamples of a `check`, that lie within the bounds.

        This checks the settings, the scopes and the bounds. Solving waits until an instance is asked for. While a
        thread waits for one, it calls `on_progress` with each change that it sees.
        """
        return Instances(Question(self, model, command, bounds or Bounds()), on_progress)

    def export(self, model: Model, command: int | str = 0, bounds: Bounds | None = None) -> str:
        """A command as DIMACS, or as QDIMACS if it is higher-order. With symmetry "off" no clause breaks symmetry."""
        return Question(self, model, command, bounds or Bounds()).native().export()

    def export_aiger(
        self, model: Model, command: int | str = 0, bounds: Bounds | None = None, *, as_justice: bool = False
    ) -> bytes:
        """A temporal command's transition system in binary AIGER 1.9.

        A safety goal becomes a bad state, which may be reachable though no trace goes on from it. Any other goal, or
        with `as_justice` every goal, becomes a justice property that has a witness exactly if there is an instance.
        """
        return Question(self, model, command, bounds or Bounds()).native().export_aiger(as_justice)

    def verify(self, folder: str | PathLike[str], model: Model, bounds: Bounds | None = None) -> Verification:
        """Checks the certificates in a folder against a model, with no search.

        Each has its own options, so only the limits of this solver count. Any bounds must be those that were certified.
        """
        return verification(*Question(self, model, 0, bounds or Bounds()).native().verify(folder))

    def synthesize(self, problem: str | PathLike[str]) -> Synthesis:
        """Solves a SyGuS-IF problem, given as its text or as a `Path`. A stop gives a conclusion with no verdict.

        A strict solver leaves a program undecided unless it is proved for all inputs.
        """
        concluded, definitions, is_proved, response = _native.synthesize(self, problem)
        issue(concluded["diagnostics"], set())
        return Synthesis(conclusion(concluded, None), tuple(definitions), is_proved, response)


class Instances(Iterator[Instance]):
    """The instances of one problem, from `Solver.run`. None comes twice, and a shortest trace comes first.

    Other threads run while one waits for an instance. After Ctrl-C or a `StoppedError`, asking again goes on.
    The model's warnings are issued when its first search starts, and those of the sanity checks with the verdict.
    """

    def __init__(self, question: Question, on_progress: Callable[[Progress], object] | None) -> None:
        self._question, self._on_progress = question, on_progress
        self._reported: Progress | None = None
        self._native = _native.Search(question.native())
        issue(self._native.warnings(_idle), question._model._issued)
        self._issued: Issued = set(question._model._issued)
        self._awaits_verdict = True

    def __next__(self) -> Instance:
        if (found := self._present(self._native.next(self._report))) is None:
            raise StopIteration
        return found

    def fork(self, trace: Instance, at: int | Literal["configuration"] = 0) -> Instance | None:
        """A trace not given before that first differs from `trace` in the state at a time, if there is one.

        At 0 that is a new initial state. At "configuration" it differs in what does not change over time.
        The fork of a trace that another search found is made apart from this one, and may be a trace given before.
        """
        if at != "configuration" and at < 0:
            raise ValueError("a trace starts at time 0")
        time = None if at == "configuration" else at
        return self._present(self._native.fork(trace._for(self._question), time, self._report))

    def add(self, formula: Formula | str) -> None:
        """Makes a formula hold in every instance still to come. The solver keeps what it has learnt.

        If the deadline has passed, this is given as long again.
        """
        self._native.add(Formula(formula)._term.labelled(self._question.labels.label), _idle)

    def conclude(self) -> Conclusion:
        """Finds the verdict, unless it is known, and gives the conclusion. A stop or a failure is part of it.

        An instance that this finds is in the conclusion, and does not come again.
        """
        return self._conclusion(decides=True)

    def conclusion(self) -> Conclusion:
        """All that is known so far. It looks for no instance."""
        return self._conclusion(decides=False)

    def core(self) -> tuple[Excerpt, ...]:
        """A minimal set of constraints that has no instance, or nothing if there is one. It finds the verdict first."""
        self._native.find_core(self._report)
        return self.conclusion().core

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

    def _conclusion(self, *, decides: bool) -> Conclusion:
        concluded = self._native.conclusion(decides, self._report)
        issue(concluded["diagnostics"], self._issued)
        return conclusion(concluded, self._question)

    def _present(self, found: _native.Instance | None) -> Instance | None:
        # After the verdict, only an instance that may not be minimal brings a warning.
        if self._awaits_verdict or self._question._solver.minimal:
            try:
                issue(self._native.warnings(self._report), self._issued)
            except BaseException:
                # A filter can turn a warning into an exception, which must not cost the instance.
                if found is not None:
                    self._native.put_back(found)
                raise
            self._awaits_verdict = False
        return None if found is None else Instance(self._question, found)

    def _report(self) -> None:
        if self._on_progress is not None and (progress := self.progress) != self._reported:
            self._reported = progress
            self._on_progress(progress)


def _idle() -> None:
    """For a wait that has no progress to report."""
