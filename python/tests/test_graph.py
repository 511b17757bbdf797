"""Terms that are large or share their parts. Each would exhaust time, memory or the stack as a tree of text."""

import functools
import multiprocessing
import operator
import pickle
import threading

import pytest

import tombac
from tombac import Bounds, Builder, Expr, Formula, Instance, Model, Solver, all_, set_of, some

PATH = Bounds().exact("A", range(50)).exact("f", {node: node + 1 for node in range(49)}).exact("Start", [0])


def path() -> Instance:
    return next(Solver().run(Model("sig A { f: set A } sig Start in A {}"), 0, PATH))


def spread(start: Expr, step: Expr | str, rounds: int = 40) -> Expr:
    for _ in range(rounds):
        start = start + start @ step
    return start


def test_forty_rounds_of_sharing_are_evaluated_pickled_and_printed() -> None:
    reached = spread(Expr("A").atom(0), "f")
    assert path().set(reached) == path().set(pickle.loads(pickle.dumps(reached))) == set(range(41))
    text = str(spread(Expr("Start"), "f"))
    assert text.startswith("let ") and len(text) < 2000
    assert path().set(text) == set(range(41))


def test_shared_terms_are_solved_under_a_quantifier() -> None:
    model = Builder()
    node = model.sig("A")
    step = model.field(node, "f", set_of(node))
    model.check("closed", all_(node, lambda x: spread(x, step) == x @ step.reflexive_closure()))
    model.run("apart", tombac.some(node, lambda x: spread(x, step) != node))
    for built in (model.build(), Model(str(model))):
        assert [Solver().run(built, name).conclude().verdict for name in built.commands] == ["unsat", "sat"]


def test_a_shared_term_resolves_an_overloaded_name_at_each_use() -> None:
    model = Builder()
    model.text("sig A { f: set A } sig B { f: set B }")
    twice = spread(Expr("f"), "f")
    model.run("both", (Expr("A") @ twice).some() & (Expr("B") @ twice).no() & "some B", tombac.Scope(2))
    built = pickle.loads(pickle.dumps(model.build().with_("fact { one B }")))
    assert next(Solver().run(built)).holds("some A.f and no B.f")


def test_a_long_chain_of_formulas_is_solved_evaluated_and_pickled() -> None:
    chain = Formula("some A")
    for number in range(60_000):
        link = Expr("A").count() != number % 3
        chain = chain & link if number % 2 else link & chain
    model = Builder()
    model.sig("A")
    model.run("chain", pickle.loads(pickle.dumps(chain)))
    instance = next(Solver().run(model.build()))
    assert instance.integer("#A") == 3
    assert instance.holds(chain)


def test_a_long_chain_of_intersections_is_solved() -> None:
    sets = [Expr(name) for name in "PQR"] * 20_000
    search = Solver().run(Model("one sig A {} sig P, Q, R in A {}"))
    search.add(functools.reduce(operator.and_, sets).some())
    assert [each.set(functools.reduce(lambda right, left: left & right, sets)) for each in search] == [{"A"}]


def test_a_deep_term_is_printed_and_dropped_on_a_small_stack() -> None:
    held, lengths = [functools.reduce(lambda inner, _: ~inner, range(100_000), Expr("f"))], []
    previous = threading.stack_size(256 << 10)
    try:
        thread = threading.Thread(target=lambda: lengths.append(len(str(held.pop()))))
        thread.start()
    finally:
        threading.stack_size(previous)
    thread.join()
    assert lengths[0] > 100_000


def test_a_variable_can_be_formatted_into_text() -> None:
    assert str(all_("A", lambda x: Formula(f"some x: A | {x} in x.f"))) == "all x1: A | some x: A | x1 in x.f"


def test_a_model_cannot_name_an_atom() -> None:
    with pytest.raises(tombac.InvalidError, match=r"the atom \(1, 2\)"):
        Builder().fact(Expr("A").atom((1, 2)).some())


def test_a_pickle_of_a_later_layout_is_refused() -> None:
    with pytest.raises(pickle.UnpicklingError, match="layout 3"):
        Expr("A").__setstate__((3, {}))


def differs_from_another(x: Expr) -> Formula:
    return some("A", lambda y: x != y)


def test_a_variable_of_another_process_captures_none_of_this_one() -> None:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        formula = all_("A", lambda x: pool.apply(differs_from_another, (x,)))
    assert path().holds(formula)


def test_a_shared_text_is_still_a_bound() -> None:
    model, domain = Model("sig AnExtraordinarilyLongSignatureName {}"), Expr("lone AnExtraordinarilyLongSignatureName")
    large = Expr("AnExtraordinarilyLongSignatureName")
    for _ in range(30):
        large = large + (large & Expr("univ"))
    search = Solver().run(model)
    search.add(some(domain, lambda x: x.no()) & some(domain, lambda y: y.one()) & large.some())
    assert next(search).holds("some AnExtraordinarilyLongSignatureName")
