"""Formatting and upgrading text."""

import pytest

from tombac import InvalidError, format_source, upgrade_source, upgrade_sources


def test_formatting_keeps_line_ends_and_prose() -> None:
    assert format_source("sig A{r:set A}\r\n") == "sig A { r: set A }\r\n"
    assert format_source("a{b}\n```alloy\nsig A{}\n```\n", name="m.md") == "a{b}\n```alloy\nsig A {}\n```\n"


def test_upgrading_renames_alike_in_every_module() -> None:
    assert upgrade_source("sig A { after: A }") == "sig A { after_: A }"
    files = {"m.als": "open lib run { some f' }", "lib.als": "sig A { f': A }"}
    assert upgrade_sources(files) == {"m.als": 'open lib run { some f" }', "lib.als": 'sig A { f": A }'}


def test_an_error_has_its_place() -> None:
    for rewrite in (format_source, upgrade_source):
        with pytest.raises(InvalidError) as raised:
            rewrite("\nsig {", name="broken.als")
        assert (raised.value.diagnostics[0].file, raised.value.diagnostics[0].line) == ("broken.als", 2)
