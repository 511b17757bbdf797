"""The version that a pickle's layout carries. Version 1 carries none."""

from pickle import UnpicklingError
from typing import Any

VERSION = 2


def stamped(state: dict[str, Any]) -> tuple[int, dict[str, Any]]:
    return VERSION, state


def require_known(version: int) -> None:
    if version > VERSION:
        raise UnpicklingError(f"this pickle has layout {version}, and needs a newer tombac: this one reads {VERSION}")


class Versioned:
    """Pickles its attributes together with the version."""

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        return stamped(vars(self))

    def __setstate__(self, saved: tuple[int, dict[str, Any]] | dict[str, Any]) -> None:
        if isinstance(saved, dict):
            vars(self).update(self._upgraded(saved))
        else:
            require_known(saved[0])
            vars(self).update(saved[1])

    @staticmethod
    def _upgraded(state: dict[str, Any]) -> dict[str, Any]:
        """The attributes for those of version 1. One that it lacked takes the default in the class."""
        return state
