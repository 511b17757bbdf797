"""A checked Alloy model."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import Any

from tombac import _native
from tombac._errors import Diagnostic, diagnostic
from tombac._pickling import require_known, stamped
from tombac._theme import Theme, ThemeLike, native_theme
from tombac._warnings import Issued

Folders = str | PathLike[str] | Iterable[str | PathLike[str]]


class Model:
    """An Alloy model whose names and types have been checked. It prints as its text, and pickles with all its files.

    `module_path` names folders to look in for a module that is neither built in nor beside the file that opens it.
    Of a family of designs, only the configurations that meet the condition `configuration` are read. Reading
    stops after `timeout` seconds.
    """

    def __init__(
        self, text: str, *, module_path: Folders = (), configuration: str | None = None, timeout: float | None = None
    ) -> None:
        """Reads a model from text. It uses the disk only if there is a module path."""
        self._adopt(_native.Model.parse(text, (_listed(module_path), configuration, timeout)))

    @classmethod
    def load(
        cls,
        path: str | PathLike[str],
        *,
        module_path: Folders = (),
        configuration: str | None = None,
        timeout: float | None = None,
    ) -> Model:
        """Reads a model, and the modules that it opens, from the disk, with the `.thm` of its name if one is there."""
        return cls._wrap(_native.Model.load(path, (_listed(module_path), configuration, timeout)))

    def with_(self, paragraphs: str) -> Model:
        """This model with more paragraphs at its end, such as a command with another scope."""
        return self._wrap(self._native.extended(paragraphs))

    def configure(self, condition: str) -> Model:
        """The configurations of this family that meet a condition, such as "A && !B && Shape.tree".

        If just one does, the result is a plain model. Its text, and the places in it, remain those of the family.
        """
        return self._wrap(self._native.configure(condition))

    def select(self, condition: str) -> Model:
        """The one configuration that meets a condition, as the plain text that `tombac select` prints."""
        return self._wrap(self._native.select(condition))

    def with_theme(self, theme: ThemeLike | None) -> Model:
        """The same model with another theme, given as such or by its path, or with none."""
        return self._wrap(self._native.with_theme(None if theme is None else native_theme(theme)))

    @property
    def theme(self) -> Theme | None:
        """The theme that its instances are drawn with."""
        native = self._native.theme()
        return None if native is None else Theme._wrap(native)

    @property
    def is_family(self) -> bool:
        """Whether it is a family of designs, with several configurations or none chosen."""
        return self._native.is_family()

    @property
    def commands(self) -> list[str]:
        """The names of the commands. A model that declares none has Alloy's default one."""
        return self._native.commands()

    @property
    def warnings(self) -> list[str]:
        """What is allowed, but probably not meant, as text."""
        return [each["text"] for each in self._native.diagnostics()]

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The same as `warnings`, with places and codes."""
        return tuple(map(diagnostic, self._native.diagnostics()))

    @classmethod
    def _wrap(cls, native: _native.Model) -> Model:
        model = cls.__new__(cls)
        model._adopt(native)
        return model

    def _adopt(self, native: _native.Model) -> None:
        self._native = native
        self._issued: Issued = set()

    def __str__(self) -> str:
        return self._native.files()[0][1]

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        # Its text would do, but for a shared term with an overloaded name, which a written `let` must resolve at once.
        if (entries := self._native.entries()) is not None:
            return stamped({"entries": entries, "theme": self.theme})
        folders, condition = self._native.options()
        files = self._native.files()
        return stamped({"files": files, "module_path": folders, "configuration": condition, "theme": self.theme})

    def __setstate__(self, saved: tuple[int, dict[str, Any]] | list[tuple[str, str]]) -> None:
        if isinstance(saved, list):
            self._adopt(_native.Model.from_files(saved, ([], None, None)))
            return
        version, state = saved
        require_known(version)
        if "entries" in state:
            self._adopt(_native.Outline(state["entries"]).build())
        else:
            self._adopt(_native.Model.from_files(state["files"], (state["module_path"], state["configuration"], None)))
        if (theme := state.get("theme")) is not None:
            self._native = self._native.with_theme(theme._native)


def _listed(folders: Folders) -> list[str | PathLike[str]]:
    return [folders] if isinstance(folders, str | PathLike) else list(folders)
