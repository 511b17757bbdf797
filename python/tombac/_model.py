"""A checked Alloy model."""

from __future__ import annotations

from os import PathLike

from tombac import _native


class Model:
    """An Alloy model whose names and types have been checked. It prints as its text, and pickles with all its files."""

    def __init__(self, text: str) -> None:
        """Reads a model that opens only the built-in `util` modules."""
        self._native = _native.Model.from_files([("model.als", text)])

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Model:
        """Reads a model, and the modules that it opens, from the disk."""
        return cls._wrap(_native.Model.load(path))

    def with_(self, paragraphs: str) -> Model:
        """This model with more paragraphs at its end, such as a command with another scope."""
        return self._wrap(self._native.extended(paragraphs))

    @property
    def commands(self) -> list[str]:
        """The names of the commands. A model that declares none has Alloy's default one."""
        return self._native.commands()

    @property
    def warnings(self) -> list[str]:
        """What is allowed, but probably not meant."""
        return self._native.warnings()

    @classmethod
    def _wrap(cls, native: _native.Model) -> Model:
        model = cls.__new__(cls)
        model._native = native
        return model

    def __str__(self) -> str:
        return self._native.files()[0][1]

    def __getstate__(self) -> list[tuple[str, str]]:
        return self._native.files()

    def __setstate__(self, files: list[tuple[str, str]]) -> None:
        self._native = _native.Model.from_files(files)
