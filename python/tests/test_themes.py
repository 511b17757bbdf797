"""Themes reach every picture."""

import pickle
from pathlib import Path

import pytest

from tombac import InvalidError, Model, Solver, Theme


def labelling(label: str, name: str = "Dir") -> str:
    return f'<alloy><view><node label="{label}"><type name="{name}"/></node></view></alloy>'


def test_the_theme_beside_a_model_is_used_and_pickled(tmp_path: Path) -> None:
    (tmp_path / "m.als").write_text("one sig Dir {} run {}")
    (tmp_path / "m.thm").write_text(labelling("Folder"))
    model = Model.load(tmp_path / "m.als")
    assert str(model.theme) == labelling("Folder")
    instance = pickle.loads(pickle.dumps(next(Solver().run(model, 0))))
    assert all("Folder" in text for text in [instance.to_dot(), instance.to_svg(), instance.to_html()])
    assert "Folder" not in next(Solver().run(model.with_theme(None), 0)).to_dot()


def test_a_theme_can_be_given_for_one_picture(tmp_path: Path) -> None:
    instance = next(Solver().run(Model("one sig Dir {} run {}"), 0))
    (tmp_path / "t.thm").write_text(labelling("Folder"))
    assert ">Folder<" in instance.to_svg(tmp_path / "t.thm")
    assert instance.unused_entries(Theme(labelling("Folder", "Gone"))) == ["signature Gone"]
    with pytest.raises(InvalidError, match="1:8"):
        Theme("<alloy><view>")
