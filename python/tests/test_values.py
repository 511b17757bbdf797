"""Building, bounding, reading and pickling."""

import enum
import itertools
import pickle
import random
from dataclasses import dataclass
from pathlib import Path

import pytest

import tombac
from tombac import Bounds, Builder, Domain, Expr, Formula, Instance, Model, Scope, Solver, all_, lone_of, set_of, some


def first(text: str, bounds: Bounds | None = None) -> Instance:
    return next(Solver().run(Model(text), 0, bounds))


class Colour(enum.Enum):
    Red = 1
    Green = 2


@dataclass(frozen=True)
class Town:
    name: str
    country: str

    def __str__(self) -> str:
        return self.name


def test_any_hashable_value_is_an_atom() -> None:
    values = [Town("Paris", "France"), Town("Paris", "Texas"), "Paris", (0, 1), 7, "7", 2**70, None, "A", 'a "b"\n', ""]
    chain = dict(itertools.pairwise(values))
    instance = first("sig A { f: lone A }", Bounds().exact("A", values).exact("f", chain))
    for each in (instance, pickle.loads(pickle.dumps(instance))):
        assert each.set("A") == set(values)
        assert each.map("f") == chain
        assert each.set(Expr("A").atom(Town("Paris", "Texas")).f) == {"Paris"}


def test_an_enum_matches_an_enum_by_name() -> None:
    model = "enum Colour { Red, Green } sig A { c: Colour } run { A.c = Colour }"
    instance = first(model, Bounds().exact("Colour", Colour).exact("A", "xy").lower("c", {"x": Colour.Green}))
    assert instance.map("c") == {"x": Colour.Green, "y": Colour.Red}


def test_a_dict_with_tuple_keys_is_a_wider_function() -> None:
    table = {("a", "b"): 3, ("b", "b"): -2}
    instance = first("sig A { w: A -> lone Int }", Bounds().exact("A", "ab").exact("w", table))
    assert instance.map("w") == table
    assert instance.integer("sum a: A | a.w[A]") == 1


@pytest.mark.parametrize(
    ("bounds", "error", "words"),
    [
        (Bounds().exact("B", []), tombac.UnknownRelationError, "`B`"),
        (Bounds().exact("A", [1]).lower("f", [(1, 1, 1)]), tombac.ArityError, "`A.f` has arity 2"),
        (Bounds().exact("A", [1]).lower("f", [(1, 2)]), tombac.UnknownAtomError, "holds `2`"),
        (Bounds().lower("A", [1]).upper("A", [2]), tombac.LowerOutsideUpperError, r"`A` holds \(1\)"),
    ],
)
def test_misuse_is_a_typed_error(bounds: Bounds, error: type[tombac.Error], words: str) -> None:
    with pytest.raises(error, match=words):
        Solver().run(Model("sig A { f: set A }"), 0, bounds)


def test_other_mistakes_are_typed_too() -> None:
    with pytest.raises(tombac.InvalidError) as caught:
        Model("sig A {}\nfact { some B }")
    assert pickle.loads(pickle.dumps(caught.value)).diagnostics[0][1:3] == (2, 13)
    with pytest.raises(tombac.UnknownCommandError):
        Solver().run(Model("sig A {}"), "other")
    with pytest.raises(tombac.UnreadableError):
        Model.load("no such file.als")
    with pytest.raises(tombac.WrongTypeError):
        first("sig A { f: set A } run { #f = 4 } for 2").map("f")
    with pytest.raises(ValueError, match="overflow"):
        Solver(overflow="never").run(Model("sig A {}"))  # type: ignore[arg-type]


def test_pythons_own_connectives_are_refused() -> None:
    a = Expr("A")
    with pytest.raises(TypeError):
        _ = a.some() and a.no()
    with pytest.raises(TypeError):
        _ = a in Expr("B")  # type: ignore[operator]
    with pytest.raises(TypeError):
        _ = a.some() & a  # type: ignore[operator]


def test_a_built_model_prints_as_alloy() -> None:
    model = Builder()
    model.open("util/ordering[Key]")
    key = model.sig("Key")
    door = model.sig("Door", multiplicity="some")
    shut = model.sig("Shut", subset_of=door, var=True)
    lock = model.field(door, "lock", key)
    model.field(key, "lock", Domain.of(door).to(lone_of(key)))

    @model.fun(key, result=set_of(door))
    def opened(k: Expr) -> Expr:
        return lock @ k

    model.fact(shut == door, (shut.prime() == shut - opened("first")).always())
    model.run("escape", shut.no().eventually(), Scope(2).exactly(door, 2).steps(3))
    assert str(model).splitlines() == [
        "open util/ordering[Key]",
        "sig Key { lock: Door -> lone Key }",
        "some sig Door { lock: Key }",
        "var sig Shut in Door {}",
        "fun opened[k: Key]: set Door { (this/Door <: lock).k }",
        "fact { Shut = Door }",
        "fact { always ((Shut)' = Shut - opened[first]) }",
        "run escape { eventually (no Shut) } for 2 but exactly 2 Door, 3 steps",
    ]
    trace = next(Solver().run(model.build()))
    for each in (trace, pickle.loads(pickle.dumps(trace))):
        assert [len(each.at(time).set(shut)) for time in range(3)] == [2, 0, 0]
        assert (each.states, each.loop_state, set(each.map(lock).values())) == (2, 1, {"Key$0"})


def test_variables_capture_nothing() -> None:
    def has_other(a: Expr) -> Formula:
        return some("A", lambda x: x != a)

    assert str(all_("A", lambda x: has_other(x))) == "all x1: A | some x: A | x != x1"
    assert str(all_("A", lambda set: set.f.no())) == "all set1: A | no set1.f"


def test_random_expressions_mean_what_they_say() -> None:
    Pairs = set[tuple[int, int]]
    given: dict[str, Pairs] = {"r": {(0, 1), (1, 2)}, "s": {(0, 0), (0, 2), (2, 1), (1, 2)}}
    chance = random.Random(4)

    def term(depth: int) -> tuple[Expr, Pairs]:
        if depth == 0:
            name = chance.choice("rs")
            return Expr(name), given[name]
        (a, x), (b, y) = term(chance.randrange(depth)), term(chance.randrange(depth))
        joined = {(p, t) for p, q in x for u, t in y if q == u}
        starts = {p for p, _ in y}
        return chance.choice(
            [
                (a + b, x | y),
                (a - b, x - y),
                (a & b, x & y),
                (a @ b, joined),
                (b[a], joined),
                (~a, {(q, p) for p, q in x}),
                (a.overridden_by(b), y | {(p, q) for p, q in x if p not in starts}),
                (a.restrict_domain(b.A), {(p, q) for p, q in x if p in starts}),
                (a.restrict_range(b.A), {(p, q) for p, q in x if q in starts}),
                (a["A"] >> b.A, {(q, p) for _, q in x for p in starts}),
                ((a.is_in(b) | ~b.some()).then_else(a, b), x if x <= y or not y else y),
                ((a.count() < b.count().plus(-1)).implies(a == b).then_else(a, b), y if len(x) < len(y) - 1 else x),
            ]
        )

    bounds = Bounds().exact("A", range(3)).exact("r", given["r"]).exact("s", given["s"])
    instance = first("sig A { r, s: set A } run {} for 3 but 5 Int", bounds)
    for _ in range(200):
        expr, pairs = term(5)
        assert instance.set(expr) == pairs, expr


def test_a_model_pickles_with_the_files_that_it_opened(tmp_path: Path) -> None:
    (tmp_path / "part.als").write_text("sig P {}")
    (tmp_path / "whole.als").write_text("open part run few { some P }")
    pickled = pickle.dumps(Model.load(tmp_path / "whole.als"))
    (tmp_path / "part.als").unlink()
    model = pickle.loads(pickled)
    assert model.commands == ["few"]
    assert len(list(Solver().run(model))) == 3


def test_a_pickled_instance_keeps_its_witnesses() -> None:
    instance = first("sig A {} pred p[x: set A] { #x = 2 } run p for 4", Bounds().lower("A", ["a"]))
    assert pickle.loads(pickle.dumps(instance)).set("x") == instance.set("x")


def test_an_instance_draws_itself_in_a_frame() -> None:
    instance = first("sig A {}", Bounds().exact("A", ['x"><script>', "plain"]))
    frame = instance._repr_html_()
    assert frame.startswith("<iframe")
    assert frame.count("<") == 2
    assert "plain" in frame
    assert "plain" in repr(instance)
