"""Conclusions, warnings, and the settings that the command line has."""

import json
import pickle
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import pytest

import tombac
from tombac import Bounds, Model, Row, Solver, TombacWarning

VACUOUS = "sig A {}\nfact { some A }\nfact { no A }\nfact { lone A }\ncheck { #A = 2 }"
IDLE_JOIN = "sig A { f: set A } sig B {} run { no B.f }"
FAMILY = """
?dim Loops
?dim Wide
sig Node { link: lone Node }
fact { ?(!Loops) { no link & iden } }
check noLoop { no link & iden }
"""


def codes(caught: pytest.WarningsRecorder) -> list[str]:
    return [each.message.code for each in caught if isinstance(each.message, TombacWarning)]


def test_a_count_beyond_the_bit_width_warns_at_the_callers_line() -> None:
    search = Solver().run(Model("sig U {} check { #U <= 5 }"), 0, Bounds().exact("U", range(500)))
    with pytest.warns(TombacWarning, match="this is 500") as caught:
        assert list(search) == []
    assert (codes(caught), caught[0].filename) == (["overflow"], __file__)
    assert "list(search)" in Path(__file__).read_text(encoding="utf-8").splitlines()[caught[0].lineno - 1]


def test_data_that_breaks_a_declaration_is_named() -> None:
    people = [Fraction(1, 2), ("a", 1), 3]
    bosses = [(people[0], people[1]), (people[0], 3), (3, 3)]
    model = Model("sig Person { boss: lone Person }\ncheck { no boss }")
    search = Solver().run(model, 0, Bounds().exact("Person", people).lower("boss", bosses))
    with pytest.warns(TombacWarning) as caught:
        assert next(search, None) is None
    conflict = search.conclusion().conflict
    assert codes(caught) == ["vacuous-check"]
    assert conflict is not None
    assert set(conflict.rows) == {Row("Person", (people[0],)), *(Row("Person.boss", row) for row in bosses[:2])}
    assert [each.text for each in conflict.constraints] == ["boss: lone Person"]


@pytest.mark.parametrize(("strict", "status"), [(False, "pass"), (True, "fail")])
def test_a_strict_solver_fails_on_a_warning(strict: bool, status: str) -> None:
    with pytest.warns(TombacWarning) as caught:
        conclusion = Solver(strict=strict).run(Model(VACUOUS)).conclude()
    assert codes(caught) == [each.code for each in conclusion.warnings] == ["vacuous-check"]
    assert (conclusion.verdict, conclusion.status, conclusion.passed) == ("unsat", status, not strict)
    assert json.loads(conclusion.to_json())["status"] == status
    assert f'failures="{int(strict)}"' in conclusion.to_junit()
    assert "`core`" in conclusion.warnings[0].notes[-1]
    copy = pickle.loads(pickle.dumps(conclusion))
    assert (copy, copy.warnings[0].code) == (conclusion, "vacuous-check")


def test_a_models_own_warning_is_issued_once() -> None:
    model = Model(IDLE_JOIN)
    with pytest.warns(TombacWarning) as caught:
        conclusions = [Solver(strict=strict).run(model).conclude() for strict in (False, True)]
    assert (codes(caught), caught[0].filename) == (["always-empty"], __file__)
    assert [[each.code for each in conclusion.warnings] for conclusion in conclusions] == [["always-empty"]] * 2
    assert [each.code for each in model.diagnostics] == ["always-empty"]


def test_a_warning_that_is_raised_does_not_cost_the_instance() -> None:
    search = Solver(overflow="wrap").run(Model("one sig A { n: Int } run { A.n > 0 and plus[A.n, 1] < 0 }"))
    with warnings.catch_warnings():
        warnings.simplefilter("error", TombacWarning)
        with pytest.raises(TombacWarning, match="wrap-around"):
            next(search)
        assert [each.integer("A.n") for each in search] == [7]


def test_a_core_names_facts_and_added_formulas() -> None:
    with pytest.warns(TombacWarning):
        assert [(each.line, each.text) for each in Solver().run(Model(VACUOUS)).core()] == [(2, "some A"), (3, "no A")]
    search = Solver().run(Model("sig A {} fact { lone A }"))
    search.add("#A = 2")
    assert [(each.file, each.text) for each in search.core()] == [("model.als", "lone A"), ("<added>", "#A = 2")]
    assert Solver().run(Model("sig A {}")).core() == ()


def test_minimal_instances_have_no_spare_tuple() -> None:
    model, known = Model("sig A {} some sig S in A {}"), Bounds().exact("A", "abc")
    assert sorted("".join(each.set("S")) for each in Solver(minimal=True).run(model, 0, known)) == ["a", "b", "c"]


def test_a_fork_differs_where_it_is_asked_to() -> None:
    search = Solver().run(Model("lone sig Fixed {} one sig Lamp {} var sig On in Lamp {} run {} for 1 but 2 steps"))
    trace = next(search)
    later, other = search.fork(trace, 1), search.fork(pickle.loads(pickle.dumps(trace)), "configuration")
    assert later is not None and other is not None
    assert [later.at(time).set("On") == trace.at(time).set("On") for time in (0, 1)] == [True, False]
    assert later.set("Fixed") == trace.set("Fixed") != other.set("Fixed")


def test_a_family_has_regions_with_witnesses() -> None:
    family = Model(FAMILY)
    conclusion = Solver().run(family).conclude()
    assert conclusion.configurations is not None
    assert (conclusion.configurations.condition, conclusion.configurations.total) == ("Loops", 4)
    looping, safe = conclusion.regions
    assert (safe.condition, safe.count, safe.verdict, safe.witness) == ("!Loops", 2, "unsat", None)
    assert looping.witness is not None and looping.witness.holds("some link & iden")
    assert len(list(Solver().run(family))) == 1

    chosen = pickle.loads(pickle.dumps(family.configure(safe.condition).configure("Wide")))
    assert (family.is_family, chosen.is_family, Solver().run(chosen).conclude().passed) == (True, False, True)
    assert "?" not in str(family.select("Loops && Wide"))
    with pytest.raises(tombac.InvalidError, match="`configure`") as caught:
        Solver().run(family).add("some Node")
    assert caught.value.code == "needs-configuration"


def test_a_module_path_is_searched_and_pickled(tmp_path: Path) -> None:
    (tmp_path / "part.als").write_text("sig P {}")
    with pytest.raises(tombac.InvalidError, match="`module_path`") as caught:
        Model("open part")
    assert caught.value.code == "unknown-module"
    pickled = pickle.dumps(Model("open part run few { some P }", module_path=tmp_path))
    (tmp_path / "part.als").unlink()
    assert len(list(Solver().run(pickle.loads(pickled).with_("run more {}"), "few"))) == 3


def test_an_outside_solver_that_gives_up_or_fails_says_so(tmp_path: Path) -> None:
    model = Model("sig A { f: set A } run { some f and f != ~f }")
    with pytest.raises(tombac.StoppedError) as stopped:
        next(Solver(external_solver=[sys.executable, "-c", "print('s UNKNOWN')"]).run(model))
    assert (stopped.value.stop_reason, stopped.value.status) == ("gave-up", "undecided")
    with pytest.raises(tombac.SolverFailedError) as failed:
        next(Solver(external_solver=[str(tmp_path / "missing")]).run(model))
    assert pickle.loads(pickle.dumps(failed.value)).code == "solver-failed"


def test_threads_and_techniques_change_no_count() -> None:
    graphs = Model("sig V { e: set V } run { e = ~e and no e & iden } for exactly 4 V")
    assert len(list(Solver(symmetry="unique", threads=2, disable="all").run(graphs))) == 11
    with pytest.raises(tombac.InvalidError, match="no technique `magic`"):
        Solver(disable=["magic"]).run(graphs)


def test_a_command_is_exported() -> None:
    assert "\np cnf " in "\n" + Solver().export(Model("sig A { f: set A } run { some f }"))


def test_a_program_is_synthesised(tmp_path: Path) -> None:
    problem = """(set-logic LIA) (synth-fun double ((x Int)) Int ((E Int)) ((E Int (x 1 (+ E E)))))
        (declare-var n Int) (constraint (= (double n) (* 2 n))) (check-synth)"""
    (tmp_path / "double.sl").write_text(problem)
    for synthesis in (Solver().synthesize(problem), Solver().synthesize(tmp_path / "double.sl")):
        assert synthesis.definitions == ("(define-fun double ((x Int)) Int (+ x x))",)
        assert synthesis.is_proved and synthesis.conclusion.passed
    stopped = Solver(timeout=0).synthesize(problem).conclusion
    assert (stopped.status, stopped.stop_reason) == ("undecided", "timeout")
    with pytest.raises(tombac.InvalidError):
        Solver().synthesize("(set-logic LIA) (constraint")


def test_a_sanity_check_that_is_cut_short_warns() -> None:
    guests, rooms = (", ".join(f"{stem}{n}" for n in range(count)) for stem, count in [("G", 16), ("R", 15)])
    model = Model(f"""abstract sig Guest {{ rooms: some Room }} abstract sig Room {{}}
        one sig {guests} extends Guest {{}} one sig {rooms} extends Room {{}}
        fact {{ all disj a, b: Guest | no a.rooms & b.rooms }} check {{ Guest = Guest }}""")
    with pytest.warns(TombacWarning, match="vacuity was cut short"):
        assert list(Solver().run(model)) == []


def test_a_trace_of_another_search_does_not_change_the_verdict() -> None:
    model = Model("sig A {} var sig Lit in A {} run {} for exactly 2 A, 3 steps")
    foreign, search = next(Solver().run(model)), Solver().run(model)
    search.add("some none")
    assert list(search) == []
    with pytest.raises(tombac.Error, match="only its own traces"):
        search.fork(foreign, 0)
    assert search.conclude().verdict == "unsat"


FUSE = """one sig Fuse {} var sig Blown in Fuse {}
fact { no Blown and always (no Blown + Blown' or no Blown and some Blown') }"""


def test_the_way_to_a_dead_end_is_an_instance() -> None:
    with pytest.warns(TombacWarning, match="no successor"):
        conclusion = Solver().run(Model(FUSE + " check { always no Blown }")).conclude()
    assert conclusion.dead_end is not None
    [path] = json.loads(conclusion.dead_end.to_json())["instances"]
    assert [state["signatures"]["Blown"] for state in path["states"]] == [[], ["Fuse$0"]]


def test_induction_and_aiger() -> None:
    model = Model(FUSE + " check { always no Blown }")
    conclusion = Solver(inductive=True).run(model).conclude()
    assert (conclusion.verdict, conclusion.tests_induction) == ("sat", True)
    assert Solver().export_aiger(model).startswith(b"aig ")
