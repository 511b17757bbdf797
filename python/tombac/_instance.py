"""One solution, read as ordinary values."""

from __future__ import annotations

import builtins
import html
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from tombac import _native
from tombac._errors import WrongTypeError
from tombac._question import Question
from tombac._terms import Expr, Formula
from tombac._theme import ThemeLike, native_theme


@dataclass(frozen=True)
class Action:
    """A predicate, with the arguments for which it is true of a step. It prints as a call: `prepare[RM$1]`."""

    predicate: str
    #: Each as `Instance.set` would give it, in the state that the step starts from.
    arguments: tuple[frozenset[Any], ...]
    _text: str = field(default="", repr=False, compare=False)

    def __str__(self) -> str:
        return self._text or self.predicate


@dataclass(frozen=True)
class Witness:
    """The value of a quantified variable under a temporal operator, and the time at which the body is true of it."""

    #: Such as `$show_j`. An expression may use it.
    name: str
    time: int
    value: frozenset[Any]


class Instance:
    """A value for every relation; for a model with time, a trace seen from one of its states.

    Each method takes any expression or formula, built in code or written in Alloy. The name of a parameter of the
    predicate that was run, or of an outermost existential variable, stands for its witness.

    An atom is the value that the bounds gave. The atom of a `one sig` is that signature's name, and one that the solver
    made is a name such as `Node$0`. An instance prints as a table, draws itself in a notebook, and pickles by value.
    """

    def __init__(self, question: Question, found: _native.Instance | str, time: int = 0) -> None:
        self._question, self._time = question, time
        #: JSON after unpickling, until it is first used.
        self._found = found

    def set(self, expr: Expr | str) -> builtins.set[Any]:
        """The atoms of a set, or the tuples of a wider relation."""
        return {_unwrapped(row) for row in self._rows(expr)}

    def map(self, expr: Expr | str) -> dict[Any, Any]:
        """A function, from all its columns but the last to that one. It is an error if a key has two values."""
        values: dict[Any, Any] = {}
        for row in self._rows(expr):
            key = _unwrapped(row[:-1])
            if len(row) == 1 or key in values:
                why = "it has one column" if len(row) == 1 else f"{key!r} has several values"
                raise WrongTypeError(f"`{expr}` is not a function: {why}")
            values[key] = row[-1]
        return values

    def integer(self, expr: Expr | str) -> int:
        """The value of an expression that is one integer."""
        match self._rows(expr):
            case [(int(value),)]:
                return value
        raise WrongTypeError(f"`{expr}` is not one integer")

    def holds(self, formula: Formula | str) -> bool:
        """Whether a formula is true."""
        return self._checked.holds(Formula(formula)._term.labelled(self._question.labels.label), self._time)

    @property
    def states(self) -> int:
        """How many states the trace has before it loops. An instance of a model with no time has one."""
        return self._checked.states()

    @property
    def loop_state(self) -> int | None:
        """The state that follows the last one, if the model has time."""
        return self._checked.loop_state()

    @property
    def actions(self) -> list[Action]:
        """The predicates that are true of the step from this state to the next: at most four, the best name first."""
        found = self._checked.actions(self._time)
        return [Action(name, tuple(map(self._value, arguments)), text) for text, name, arguments in found]

    @property
    def witnesses(self) -> list[Witness]:
        """The witnesses of the quantifiers under temporal operators, over the whole trace."""
        return [Witness(name, time, self._value(rows)) for name, time, rows in self._checked.witnesses()]

    def at(self, time: int) -> Instance:
        """The same trace, seen from this many steps after its start, which may be past its last state."""
        if time < 0:
            raise ValueError("a trace starts at time 0")
        return Instance(self._question, self._checked, time)

    def to_json(self) -> str:
        """One line in the form that `tombac run --format json` prints, and that `--partial` reads."""
        return self._found if isinstance(self._found, str) else self._found.to_json()

    def to_xml(self) -> str:
        """Alloy's XML, which its visualizer opens."""
        return self._checked.to_xml()

    def to_dot(self, theme: ThemeLike | None = None) -> str:
        """A graph for Graphviz. `theme`, or the path of one, replaces the model's."""
        return self._drawn(theme).to_dot()

    def to_svg(self, theme: ThemeLike | None = None) -> str:
        """A picture, with a panel for each state and projected atom. It is an error if that would be very large."""
        return self._drawn(theme).to_svg()

    def to_html(self, theme: ThemeLike | None = None) -> str:
        """A page that draws the instance and loads nothing."""
        return self._drawn(theme).to_html()

    def unused_entries(self, theme: ThemeLike) -> list[str]:
        """The entries of a theme that name nothing here, and so have no effect, such as "signature Node"."""
        return native_theme(theme).unused_entries(self._checked)

    def _drawn(self, theme: ThemeLike | None) -> _native.Instance:
        return self._checked if theme is None else self._checked.with_theme(native_theme(theme))

    @property
    def _checked(self) -> _native.Instance:
        if isinstance(self._found, str):
            self._found = self._question.native().read_instance(self._found)
        return self._found

    def _for(self, question: Question) -> _native.Instance:
        """The same instance within the bounds of `question`, and under its labels."""
        return self._checked if question is self._question else question.native().read_instance(self.to_json())

    def _rows(self, expr: Expr | str) -> list[tuple[Hashable, ...]]:
        labels = self._question.labels
        rows = self._checked.tuples(Expr(expr)._term.labelled(labels.label), self._time)
        return [tuple(map(labels.value, row)) for row in rows]

    def _value(self, rows: Iterable[Sequence[int | str]]) -> frozenset[Any]:
        return frozenset(_unwrapped(tuple(map(self._question.labels.value, row))) for row in rows)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 32em; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'

    def __repr__(self) -> str:
        return self._checked.to_text()

    def __reduce__(self) -> tuple[type[Instance], tuple[Question, str, int]]:
        return Instance, (self._question, self.to_json(), self._time)


def _unwrapped(row: tuple[Hashable, ...]) -> Hashable:
    return row[0] if len(row) == 1 else row
