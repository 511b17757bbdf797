"""Facts that checks do not need, and parts that no instance reaches."""

import pickle

from tombac import Coverage, Model, Solver

LISTS = Model("""sig Node { link: lone Node }
fact Acyclic { no ^link & iden }
fact Linked { some link }
pred loop[n: Node] { n.link = n }
check { no link & iden }
check { some Node }""")


def test_a_conclusion_has_its_coverage_only_if_asked() -> None:
    assert Solver().run(LISTS, 0).conclude().coverage is None
    conclusion = Solver(coverage=True).run(LISTS, 0).conclude()
    assert conclusion.coverage is not None
    found = [(item.kind, item.status, item.line, item.text, item.within) for item in conclusion.coverage.findings]
    assert found == [("fact", "never", 3, "some link", "fact Linked"), ("predicate", "never", 4, "loop", None)]
    assert pickle.loads(pickle.dumps(conclusion)).coverage == conclusion.coverage


def test_a_fact_that_any_check_needs_is_needed_overall() -> None:
    overall = Coverage.overall(Solver(coverage=True).run(LISTS, command).conclude().coverage for command in (0, 1))
    assert overall is not None
    assert (overall.passing_checks, [item.text for item in overall.findings]) == (2, ["loop"])
    assert Coverage.overall([None]) is None
