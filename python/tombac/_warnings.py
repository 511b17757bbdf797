"""Warnings about a model or a verdict, as Python's own."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tombac._errors import Diagnostic, diagnostic

if TYPE_CHECKING:
    from tombac._native import DiagnosticData

#: The texts of the warnings that have been issued.
Issued = set[str]


class TombacWarning(UserWarning):
    """Something that is allowed but probably not meant, or a verdict that does not mean what it seems to."""

    diagnostic: Diagnostic

    @property
    def code(self) -> str:
        """Its kind, such as "vacuous-check" or "overflow"."""
        return self.diagnostic.code


def issue(diagnostics: Iterable[DiagnosticData], issued: Issued) -> None:
    """Issues each warning that is new, from the nearest caller outside this package."""
    for each in diagnostics:
        # Silence would read as a check that found nothing.
        is_due = each["severity"] == "warning" or each["code"] == "check-cut-short"
        if is_due and each["text"] not in issued:
            issued.add(each["text"])
            warning = TombacWarning(each["text"])
            warning.diagnostic = diagnostic(each)
            warnings.warn(warning, stacklevel=_own_frames())


def _own_frames() -> int:
    """Counts its own frame too, which makes it the caller's `stacklevel` for the first frame outside."""
    count, frame = 0, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        count, frame = count + 1, frame.f_back
    return count
