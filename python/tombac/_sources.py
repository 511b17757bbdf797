"""Formatting and upgrading the text of models."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from typing import TypeVar

from tombac import _native

PathT = TypeVar("PathT", bound="str | PathLike[str]")


def format_source(text: str, *, name: str = "model.als") -> str:
    """A model's text in the style of `tombac fmt`, with its comments and line ends.

    `name` is shown in errors. If it ends in ".md" or ".markdown", the text is Markdown, and only its Alloy changes.
    """
    return _native.format_source(name, text)


def upgrade_source(text: str, *, name: str = "model.als") -> str:
    """An older model's text as Alloy 6, as `tombac upgrade` would leave it. It may open only the built-in modules."""
    return upgrade_sources({name: text})[name]


def upgrade_sources(files: Mapping[PathT, str]) -> dict[PathT, str]:
    """As `upgrade_source`, for models and the modules that they open, each under its path. The disk is not used."""
    return dict(zip(files, _native.upgrade_sources(list(files.items())), strict=True))
