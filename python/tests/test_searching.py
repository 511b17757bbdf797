"""Searches: adding to them, watching them and stopping them."""

import signal
import threading
import time

import pytest

from tombac import Bounds, Expr, Instances, Model, Progress, Solver, StoppedError, UnknownAtomError

# Counts in binary with 32 bits, so its one trace is too long to find and cannot be ruled out.
ENDLESS = Model("""
    var sig A in Int {}
    run { no A and always A' = { i: Int | i in A iff some j: Int - A | j < i } } for 5 Int, 1.. steps
""")


def wait_until_solving(search: Instances) -> None:
    while (search.progress.steps or 0) < 2:
        time.sleep(0.001)


def test_an_added_constraint_narrows_the_instances_to_come() -> None:
    subsets = Solver().run(Model("sig A {} sig S in A {}"), 0, Bounds().exact("A", [1.5, 2.5, 3.5]))
    subsets.add("no S")
    assert next(subsets).set("S") == set()
    assert next(subsets, None) is None

    subsets = Solver().run(Model("sig A {} sig S in A {}"), 0, Bounds().exact("A", [1.5, 2.5, 3.5]))
    seen = next(subsets).set("S")
    subsets.add(Expr("S").atom(1.5).some() & Expr("S").atom(2.5).no())
    with pytest.raises(UnknownAtomError):
        subsets.add(Expr("S").atom(4.5).some())
    rest = sorted((instance.set("S") for instance in subsets), key=len)
    assert rest == [each for each in [{1.5}, {1.5, 3.5}] if each != seen]


def test_symmetry_can_be_chosen() -> None:
    graphs = Model("sig V { e: set V } run { e = ~e and no e & iden } for exactly 4 V")
    assert sum(1 for _ in Solver(symmetry="unique").run(graphs)) == 11
    assert sum(1 for _ in Solver(symmetry="off").run(graphs)) == 64


def test_a_timeout_stops_a_search_until_it_is_moved() -> None:
    with pytest.raises(StoppedError):
        next(Solver(timeout=0.05).run(ENDLESS))
    search = Solver(timeout=0).run(Model("one sig A {}"))
    with pytest.raises(StoppedError):
        next(search)
    search.set_timeout(None)
    assert next(search).set("A") == {"A"}


def test_other_threads_run_while_solving_and_can_cancel() -> None:
    search = Solver().run(ENDLESS)

    def cancel() -> None:
        wait_until_solving(search)
        search.cancel()

    threading.Thread(target=cancel, daemon=True).start()
    with pytest.raises(StoppedError):
        next(search)


def test_progress_is_reported() -> None:
    seen: list[Progress] = []

    def watch(progress: Progress) -> None:
        seen.append(progress)
        if (progress.steps or 0) > 1:
            search.cancel()

    search = Solver().run(ENDLESS, on_progress=watch)
    with pytest.raises(StoppedError):
        next(search)
    assert any(progress.phase == "solving" for progress in seen)


def test_ctrl_c_interrupts_a_search_that_can_then_go_on() -> None:
    search = Solver().run(ENDLESS)

    def press() -> None:
        wait_until_solving(search)
        signal.raise_signal(signal.SIGINT)

    # A shell starts a background job with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=press, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            next(search)
    finally:
        signal.signal(signal.SIGINT, previous)
    started = time.monotonic()
    search.set_timeout(0.1)
    with pytest.raises(StoppedError):
        next(search)
    assert time.monotonic() - started >= 0.1, "the deadline stopped it, and not the earlier interruption"
