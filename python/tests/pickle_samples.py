"""One object of every kind that pickles, made only with what the first release offered.

`python pickle_samples.py FOLDER` saves them as the installed package pickles them. `pickles/0.1.0` came from that release.
"""

import pickle
import sys
import tempfile
from collections.abc import Callable
from fractions import Fraction
from http import HTTPStatus
from pathlib import Path
from typing import Any

import tombac
from tombac import Bounds, Builder, Domain, Expr, Formula, Model, Progress, Scope, Solver

PEOPLE = ["ada", 7, (1, 2), Fraction(1, 3), HTTPStatus.OK]
CHART = """
sig Person { boss: lone Person, age: lone Int, motto: lone String }
pred headed[head: Person] { no head.boss }
run headed for 5 but 6 Int
"""


def bounds() -> Bounds:
    known = Bounds().exact("Person", PEOPLE).exact("boss", dict.fromkeys(PEOPLE[1:], "ada"))
    return known.lower("age", [(7, 30)]).upper("age", [(7, 30)]).exact("motto", {"ada": 'say "no"'})


def builder() -> Builder:
    model = Builder()
    model.open("util/ordering[Key]")
    key, thing = model.sig("Key"), model.sig("Thing", abstract=True)
    door = model.sig("Door", extends=thing, multiplicity="some")
    shut = model.sig("Shut", subset_of=door, var=True)
    lock = model.field(door, "lock", key)
    spare = model.field(door, "spare", tombac.lone_of(key + "none"), var=True)
    model.field(key, "lock", Domain.of(door).to(tombac.lone_of(key)))

    @model.fun(key, result=tombac.set_of(door))
    def opened(k: Expr) -> Expr:
        return lock @ k

    @model.pred(door)
    def stays(d: Expr) -> Formula:
        return d.is_in(shut.prime())

    model.fact(shut == door, spare.no().always(), (shut.prime() == shut - opened("first")).always())
    model.text("assert stuck { always some Shut }")
    model.run("escape", shut.no().eventually(), Scope(2).exactly(door, 2).steps(3))
    model.check("safe", tombac.all_(door, lambda d: stays(d)))
    return model


def model_of_two_files() -> Model:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "part.als").write_text("sig P {}")
        Path(folder, "whole.als").write_text("open part run few { some P }")
        return Model.load(Path(folder, "whole.als"))


def raised(action: Callable[[], object]) -> tombac.Error:
    try:
        action()
    except tombac.Error as error:
        return error
    raise AssertionError("it raised nothing")


def errors() -> list[tombac.Error]:
    model = Model("one sig A { f: set A }")
    instance = next(Solver().run(model))
    return [
        raised(lambda: Model("sig A {}\nfact { some B }")),
        raised(lambda: Model.load("no such file.als")),
        raised(lambda: Solver().run(model, "other")),
        raised(lambda: Solver().run(model, 0, Bounds().exact("B", []))),
        raised(lambda: Solver().run(model, 0, Bounds().lower("f", [(1, 2)]))),
        raised(lambda: Solver().run(model, 0, Bounds().lower("f", [("A", "A", "A")]))),
        raised(lambda: Solver().run(model, 0, Bounds().lower("f", [("A", "A")]).upper("f", []))),
        raised(lambda: instance.integer("A")),
        raised(lambda: instance.integer("div[1, 0]")),
        raised(lambda: next(Solver(max_memory=1 << 20).run(Model("sig A { f: A -> A -> A } run {} for 90")))),
        raised(lambda: next(Solver(timeout=0).run(model))),
    ]


def samples() -> dict[str, Any]:
    person, owner = Expr("Person"), Builder()
    solver = Solver(overflow="exact", symmetry="off", bit_width=7, unroll=2, max_memory=1 << 30, timeout=60.0)
    return {
        "expr": person.atom(Fraction(1, 3)).boss + person.atom((1, 2)),
        "field": owner.field(owner.sig("Person"), "boss", tombac.lone_of("Person")),
        "formula": tombac.all_(person - person.atom("ada"), lambda p: p.boss == person.atom("ada")) & "some age",
        "domain": tombac.lone_of(person + "none"),
        "arrow": Domain.of(person).to(tombac.lone_of(person)),
        "scope": Scope(4).exactly("Person", 2).bit_width(6),
        "bounds": bounds().allow_renaming(),
        "builder": builder(),
        "model": model_of_two_files(),
        "built_model": builder().build(),
        "solver": solver,
        "progress": Progress("solving", 3, 9),
        "instance": next(solver.run(Model(CHART), "headed", bounds())),
        "trace": next(Solver().run(builder().build())).at(1),
        "errors": errors(),
    }


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(exist_ok=True)
    for name, sample in samples().items():
        Path(sys.argv[1], f"{name}.pickle").write_bytes(pickle.dumps(sample))
