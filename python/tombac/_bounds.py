"""Partial instances, and the labels under which the program's values reach the solver."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from numbers import Integral
from typing import NamedTuple

from tombac._errors import UnknownAtomError
from tombac._terms import Expr


class Bound(NamedTuple):
    relation: str
    is_lower: bool
    is_upper: bool
    members: tuple[object, ...]


@dataclass(frozen=True)
class Bounds:
    """The tuples that signatures and fields must and may hold. Each method returns new bounds, and all of them apply.

    The members of a signature are any hashable values, and introduce the atoms. The members of a field are tuples of
    those values, of integers and of strings. A dict stands for the tuples that `Instance.map` would read as it.

    An exact bound replaces a signature's scope. Any other makes the scope large enough for its atoms.
    """

    _each: tuple[Bound, ...] = ()
    _allows_renaming: bool = False

    def exact(self, relation: Expr | str, members: Iterable[object]) -> Bounds:
        """The relation holds these and no others."""
        return self._with(relation, members, is_lower=True, is_upper=True)

    def lower(self, relation: Expr | str, members: Iterable[object]) -> Bounds:
        """The relation holds at least these."""
        return self._with(relation, members, is_lower=True, is_upper=False)

    def upper(self, relation: Expr | str, members: Iterable[object]) -> Bounds:
        """The relation holds at most these."""
        return self._with(relation, members, is_lower=False, is_upper=True)

    def allow_renaming(self) -> Bounds:
        """Lets symmetry breaking swap the given atoms that the bounds do not tell apart."""
        return replace(self, _allows_renaming=True)

    def _with(self, relation: Expr | str, members: Iterable[object], *, is_lower: bool, is_upper: bool) -> Bounds:
        # Views such as networkx's are mappings too, but stand for their keys.
        items = tuple(map(_Item._make, members.items())) if isinstance(members, dict) else tuple(members)
        bound = Bound(Expr(relation)._key or str(relation), is_lower, is_upper, items)
        return replace(self, _each=(*self._each, bound))


class _Item(NamedTuple):
    key: Hashable
    value: Hashable


def rows(members: Iterable[object], arity: int) -> list[tuple[Hashable, ...]]:
    """Only the arity tells a tuple of atoms from an atom that is a tuple."""

    def row(member: object, arity: int) -> tuple[Hashable, ...]:
        if isinstance(member, _Item):
            return (member.key,) if arity == 1 else (*row(member.key, arity - 1), member.value)
        return tuple(member) if arity > 1 and isinstance(member, tuple | list) else (member,)

    return [row(member, arity) for member in members]


class Labels:
    """Integers and strings are their own labels. Any other value gets a string like it that no other has."""

    def __init__(self, values: Iterable[Hashable]) -> None:
        values = list(values)
        taken = {label for label in map(_own_label, values) if label is not None}
        self._labels: dict[Hashable, str] = {}
        repeats: dict[str, int] = {}
        for value in values:
            if _own_label(value) is None and value not in self._labels:
                label = stem = value.name if isinstance(value, Enum) else str(value)
                while label in taken:
                    repeats[stem] = repeats.get(stem, 1) + 1
                    label = f"{stem}_{repeats[stem]}"
                taken.add(label)
                self._labels[value] = label
        self._values: Mapping[int | str, Hashable] = {label: value for value, label in self._labels.items()}

    def label(self, value: Hashable) -> int | str:
        label = _own_label(value)
        if label is None and value not in self._labels:
            raise UnknownAtomError(f"no atom is known as {value!r}")
        return self._labels[value] if label is None else label

    def value(self, label: int | str) -> Hashable:
        return self._values.get(label, label)


def _own_label(value: object) -> int | str | None:
    if isinstance(value, bool | Enum):
        return None
    if isinstance(value, Integral) and -(2**63) <= int(value) < 2**63:
        return int(value)
    return value if isinstance(value, str) else None
