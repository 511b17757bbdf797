"""What a search or a synthesis has come to."""

from __future__ import annotations

import json
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from tombac._certificate import Certificate, certificate
from tombac._coverage import Coverage, coverage
from tombac._errors import Diagnostic, Status, StopReason, diagnostic
from tombac._instance import Instance
from tombac._pickling import Versioned
from tombac._question import Question

if TYPE_CHECKING:
    from tombac._native import ConclusionData

Verdict = Literal["sat", "unsat", "unknown", "error"]


class Excerpt(NamedTuple):
    """A piece of a model's text. A formula that was added to a search is in the file "<added>"."""

    file: str
    line: int
    column: int
    text: str


class Row(NamedTuple):
    """A tuple that the bounds put into a signature, or into a field named as `Owner.name`."""

    relation: str
    atoms: tuple[Hashable, ...]


class Conflict(NamedTuple):
    """Given rows and constraints that no instance has together.

    There is no row where the conflict comes from what the bounds leave out, or from the size of an exact signature.
    """

    constraints: tuple[Excerpt, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Configurations:
    """The answer for a whole family. `Model.configure` reads its conditions."""

    #: Where an instance was found.
    condition: str
    #: How many configurations meet `condition`.
    count: int
    #: How many the command was solved for.
    total: int
    #: Where the verdict is known to go against expectation, if anywhere.
    unexpected: str | None


@dataclass(frozen=True)
class Invariant:
    """Alloy formulas that hold in every initial state, and that every step keeps."""

    #: Each can be pasted into the root module.
    formulas: tuple[str, ...]
    #: Whether they are a whole proof of the verdict.
    sufficient: bool
    #: Whether the property that is checked must be counted among them.
    with_property: bool
    #: Why they are not sufficient.
    reason: str | None


@dataclass(frozen=True)
class Region:
    """Configurations that share a verdict and, where it is "sat", a witness."""

    condition: str
    count: int
    verdict: Verdict
    witness: Instance | None


@dataclass(frozen=True, kw_only=True)
class Conclusion(Versioned):
    """All that there is to say about a command, just as `tombac run` would say it. It prints as that command's text."""

    #: Whether there is an instance or a counterexample.
    verdict: Verdict
    #: Whether the command passed, and if not, how grave that is.
    status: Status
    #: The limit that ended the latest request, if one did.
    stop_reason: StopReason | None
    #: In words, why there is no verdict or why the latest request ended early.
    reason: str | None
    #: The errors, warnings and notes of the model, and then those of the command.
    diagnostics: tuple[Diagnostic, ...]
    #: False if a limit ended the search for a shorter trace than the last one found.
    is_shortest: bool
    instance_count: int
    #: The first instance found, if there is one. For a family, the witnesses of its regions.
    instances: tuple[Instance, ...] = field(repr=False)
    #: What `Instances.core` found.
    core: tuple[Excerpt, ...]
    #: Why the given data fits no instance of the facts and declarations. After `core`, the rows that the core needs.
    conflict: Conflict | None
    #: For a family: which configurations have an instance.
    configurations: Configurations | None
    #: For a family: its configurations, grouped by verdict.
    regions: tuple[Region, ...] = field(repr=False)
    #: The scope that was solved for. A sweep that did not reach its end gives the size at which it ended.
    scope: str = ""
    #: Whether the verdict "unsat" holds for traces of any length.
    is_unbounded: bool = False
    #: No trace has this many steps or fewer: the bound of an "unsat", or how far an undecided search came.
    no_trace_up_to: int | None = None
    #: For a range of scopes: those that have no instance, in the order of their solving.
    covered_scopes: tuple[str, ...] = ()
    #: The way to a state that the facts can reach and not leave, if a warning tells of one. It has no loop.
    dead_end: Instance | None = field(default=None, repr=False)
    #: Whether the question was that of `Solver.inductive`.
    tests_induction: bool = False
    #: Whether checked proofs back the "unsat", or in a family every such region. `None` unless they were asked for.
    certified: bool | None = None
    #: What the proofs still take on trust, or why there are none.
    certificate: Certificate | None = None
    #: Why an "unsat" holds for traces of any length. A family has none.
    invariant: Invariant | None = None
    #: Which facts, predicates and branches the command exercises, if `Solver.coverage` asked for that.
    coverage: Coverage | None = field(default=None, repr=False)
    _json: str = field(repr=False)
    _junit: str = field(repr=False)
    _text: str = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether it met its `expect`; with none, whether a run has an instance or a check has no counterexample.

        A strict solver also asks that there be no warning but advisory ones.
        """
        return self.status == "pass"

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """The diagnostics that are warnings."""
        return tuple(each for each in self.diagnostics if each.severity == "warning")

    def to_json(self) -> str:
        """The line that `tombac run --format json` prints for the command, with `instances` in it."""
        return self._json

    def to_junit(self) -> str:
        """A JUnit report of this one command."""
        return self._junit

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Synthesis(Versioned):
    """The answer to a SyGuS problem. It prints as the response that SyGuS-IF 2.1 prescribes."""

    #: Its verdict is "sat" for a program, "unsat" for a proof that there is none, and "unknown" after a stop.
    conclusion: Conclusion
    #: One `define-fun` for each function, in the order of their declarations. There are none without a program.
    definitions: tuple[str, ...]
    #: Whether there is a program that is right for all inputs. One that was verified on a range only has a warning.
    is_proved: bool
    _response: str = field(repr=False)

    def __str__(self) -> str:
        return self._response


def conclusion(data: ConclusionData, question: Question | None) -> Conclusion:
    """A synthesis has no question."""
    result = json.loads(data["json"])
    instances: tuple[Instance, ...] = ()
    conflict = dead_end = None
    if question is not None:
        instances = tuple(Instance(question, each) for each in data["instances"])
        dead_end = None if data["dead_end"] is None else Instance(question, data["dead_end"])
        rows = tuple(Row(relation, tuple(map(question.labels.value, labels))) for relation, labels in data["rows"])
        conflict = Conflict(_excerpts(result["conflict"]["constraints"]), rows) if "conflict" in result else None
    return Conclusion(
        verdict=result["verdict"],
        status=result["status"],
        stop_reason=result.get("stop"),
        reason=result.get("reason"),
        diagnostics=tuple(map(diagnostic, data["diagnostics"])),
        is_shortest=result.get("shortest", True),
        instance_count=result["instance_count"],
        instances=instances,
        core=_excerpts(result.get("core", [])),
        conflict=conflict,
        configurations=_configurations(result["configurations"]) if "configurations" in result else None,
        regions=tuple(_region(each, instances) for each in result.get("regions", [])),
        scope=result.get("scope", ""),
        is_unbounded=result.get("unbounded", False),
        no_trace_up_to=result.get("no_trace_up_to"),
        covered_scopes=tuple(result.get("sweep", {}).get("covered", ())),
        dead_end=dead_end,
        tests_induction=result.get("inductive", False),
        certified=result.get("certified"),
        certificate=certificate(result),
        invariant=_invariant(result["invariant"]) if "invariant" in result else None,
        coverage=coverage(result["coverage"]) if "coverage" in result else None,
        _json=data["json"],
        _junit=data["junit"],
        _text=data["text"],
    )


def _excerpts(stored: list[dict[str, Any]]) -> tuple[Excerpt, ...]:
    return tuple(Excerpt(each["file"], each["line"], each["column"], each["text"]) for each in stored)


def _configurations(stored: dict[str, Any]) -> Configurations:
    return Configurations(stored["condition"], int(stored["count"]), int(stored["total"]), stored.get("unexpected"))


def _invariant(stored: dict[str, Any]) -> Invariant:
    return Invariant(tuple(stored["formulas"]), stored["sufficient"], stored["with_property"], stored.get("reason"))


def _region(stored: dict[str, Any], witnesses: tuple[Instance, ...]) -> Region:
    witness = witnesses[stored["witness"]] if "witness" in stored else None
    return Region(stored["condition"], int(stored["count"]), stored["verdict"], witness)
