"""How instances are drawn."""

from __future__ import annotations

from os import PathLike

from tombac import _native


class Theme:
    """One of Alloy's `.thm` files. It prints and pickles as its XML."""

    def __init__(self, text: str) -> None:
        """Reads a theme from its XML."""
        self._native = _native.Theme.parse(text)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Theme:
        """Reads a theme from the disk."""
        return cls._wrap(_native.Theme.load(path))

    @classmethod
    def _wrap(cls, native: _native.Theme) -> Theme:
        theme = cls.__new__(cls)
        theme._native = native
        return theme

    def __str__(self) -> str:
        return self._native.text()

    def __reduce__(self) -> tuple[type[Theme], tuple[str]]:
        return Theme, (str(self),)


#: A theme, or the path of one.
ThemeLike = Theme | str | PathLike[str]


def native_theme(theme: ThemeLike) -> _native.Theme:
    return (theme if isinstance(theme, Theme) else Theme.load(theme))._native
