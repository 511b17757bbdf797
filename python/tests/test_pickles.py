"""Pickles open whole: those that the first release saved, and those made now."""

import pickle
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
from pickle_samples import CHART, PEOPLE, bounds, builder, samples

import tombac
from tombac import Bounds, Domain, Expr, Instance, Model, Progress, Scope, Solver

Opened = dict[str, Any]


@pytest.fixture(scope="module", params=["0.1.0", "now"])
def opened(request: pytest.FixtureRequest) -> Opened:
    if request.param == "now":
        return {name: pickle.loads(pickle.dumps(sample)) for name, sample in samples().items()}
    folder = Path(__file__).parent / "pickles" / request.param
    return {path.stem: pickle.loads(path.read_bytes()) for path in folder.glob("*.pickle")}


def chart() -> Instance:
    return next(Solver().run(Model(CHART), 0, bounds()))


def test_terms_keep_their_atoms_and_their_precedence(opened: Opened) -> None:
    assert chart().set(opened["expr"]) == {"ada", (1, 2)}
    assert chart().set(opened["expr"].boss) == {"ada"}
    assert chart().holds(opened["formula"])
    assert not chart().holds(~opened["formula"])


def test_a_field_can_still_be_bounded(opened: Opened) -> None:
    assert str(opened["field"]) == "(this/Person <: boss)"
    known = Bounds().exact("Person", "ab").exact(opened["field"], {"b": "a"})
    assert next(Solver().run(Model(CHART), 0, known)).map(opened["field"]) == {"b": "a"}


def test_domains_keep_their_multiplicities(opened: Opened) -> None:
    assert opened["domain"] == tombac.lone_of(Expr("Person") + "none")
    assert str(opened["domain"].to("Int")) == "(Person + none) lone -> Int"
    assert opened["arrow"] == Domain.of("Person").to(tombac.lone_of("Person"))
    assert chart().holds(Expr("boss").is_in(opened["arrow"]))
    assert not chart().holds((~Expr("boss")).is_in(opened["arrow"]))


def test_settings_are_equal_to_what_was_saved(opened: Opened) -> None:
    assert opened["scope"] == Scope(4).exactly("Person", 2).bit_width(6)
    assert opened["bounds"] == bounds().allow_renaming()
    assert opened["progress"] == Progress("solving", 3, 9)
    solver = Solver(overflow="exact", symmetry="off", bit_width=7, unroll=2, max_memory=1 << 30, timeout=60.0)
    assert opened["solver"] == solver
    assert next(opened["solver"].run(Model(CHART), 0, opened["bounds"])).integer("mul[Person.age, 100]") == 3000


def test_a_builder_can_be_added_to(opened: Opened) -> None:
    both = [opened["builder"], builder()]
    assert str(both[0]) == str(both[1])
    for each in both:
        each.field(Expr("Key"), "spare", "Door")
    assert str(both[0]) == str(both[1])
    assert "no (this/Door <: spare)" in str(both[0])
    assert both[0].build().commands == ["escape", "safe"]


def test_models_keep_their_files(opened: Opened) -> None:
    assert len(list(Solver().run(opened["model"], "few"))) == 3
    assert str(opened["built_model"]) == str(builder())
    assert next(Solver().run(opened["built_model"].with_("check stuck"), "stuck")).states > 1


def test_instances_keep_their_values_and_witnesses(opened: Opened) -> None:
    instance = opened["instance"]
    assert instance.set("Person") == set(PEOPLE)
    assert (instance.map("age"), instance.map("motto")) == ({7: 30}, {"ada": 'say "no"'})
    assert instance.set("head") == instance.set(Expr("Person").atom(Fraction(1, 3)).boss) == {"ada"}
    assert instance.integer("mul[Person.age, 100]") == 3000
    trace = opened["trace"]
    assert (trace.states, trace.loop_state, trace.set("Shut"), len(trace.at(0).set("Shut"))) == (2, 1, set(), 2)


def test_errors_keep_their_class_and_their_places(opened: Opened) -> None:
    names = "Invalid Unreadable UnknownCommand UnknownRelation UnknownAtom Arity LowerOutsideUpper WrongType Undefined"
    expected = [getattr(tombac, f"{name}Error") for name in [*names.split(), "TooLarge", "Stopped"]]
    assert [type(error) for error in opened["errors"]] == expected
    assert opened["errors"][0].diagnostics == (tombac.Diagnostic("model.als", 2, 13, "cannot find the name `B`"),)
    assert "fact { some B }" in str(opened["errors"][0])
