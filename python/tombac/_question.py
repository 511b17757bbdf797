"""What a search and its instances share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tombac import _native
from tombac._bounds import Bounds, Labels, rows
from tombac._errors import UnknownCommandError
from tombac._model import Model

if TYPE_CHECKING:
    from tombac._solver import Solver


class Question:
    """A command of a model, within bounds, for a solver. It pickles by value."""

    def __init__(self, solver: Solver, model: Model, command: int | str, bounds: Bounds) -> None:
        if isinstance(command, int) and command < 0:
            raise UnknownCommandError(f"there is no command {command}; indexes count from 0")
        tuples = [rows(bound.members, model._native.arity(bound.relation) or 1) for bound in bounds._each]
        self.labels = Labels(value for each in tuples for row in each for value in row)
        self._bounds = [
            (bound.relation, bound.is_lower, bound.is_upper, [list(map(self.labels.label, row)) for row in each])
            for bound, each in zip(bounds._each, tuples, strict=True)
        ]
        self._solver, self._model, self._command = solver, model, command
        self._allows_renaming = bounds._allows_renaming

    def native(self) -> _native.Question:
        return _native.Question(self._solver, self._model._native, self._command, self._bounds, self._allows_renaming)
