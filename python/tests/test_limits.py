"""Limits on time and memory, and the process around a search."""

import subprocess
import sys
import textwrap

import pytest

from tombac import Model, Solver, StoppedError, TooLargeError

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs `fork` and a limit on address space")
#: Each `all` multiplies the work by 60, so nothing but a limit ends its evaluation.
ENDLESS_FORMULA = "all a, b, c, d, e, g, h: A | a + b + c + d + e + g + h in A + a.f.f"


def output_of(program: str) -> str:
    """In an interpreter of its own, which the program may limit, fork or crash."""
    source = "from tombac import *\n" + textwrap.dedent(program)
    ended = subprocess.run([sys.executable, "-c", source], capture_output=True, text=True, timeout=300, check=False)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout.strip()


def test_a_stop_keeps_its_reason() -> None:
    search = Solver(timeout=0).run(Model("one sig A {}"))
    with pytest.raises(StoppedError) as caught:
        next(search)
    assert (caught.value.code, caught.value.stop_reason) == ("stopped", "timeout")
    assert (search.conclusion().status, search.conclusion().stop_reason) == ("undecided", "timeout")
    search.set_timeout(None)
    search.cancel()
    search.add("some A")
    assert search.conclude().stop_reason == "cancelled"
    assert search.conclude().passed


def test_the_timeout_reaches_an_evaluation() -> None:
    limited = Solver(timeout=0.5).run(Model("sig A { f: set A } run { f in iden } for exactly 60 A"))
    limited.set_timeout(None)
    with pytest.raises(StoppedError, match="time"):
        next(limited).holds(ENDLESS_FORMULA)


def test_the_timeout_reaches_lowering() -> None:
    # Each predicate calls the one before on two new arguments, so expanding the last takes 2^40 steps.
    calls = "".join(f"pred p{n + 1}[x: A] {{ p{n}[x.f] and p{n}[x.g] }}" for n in range(40))
    model = Model("sig A { f, g: set A } pred p0[x: A] { some x } run {} run { p40[A] }" + calls)
    solver = Solver(timeout=0.05, max_memory=1 << 40)
    with pytest.raises(StoppedError, match="time"):
        next(solver.run(model, 1))
    search = solver.run(model, 0)
    with pytest.raises(StoppedError, match="time"):
        search.add("p40[A]")
    search.set_timeout(None)
    assert search.conclude().passed
    with pytest.raises(StoppedError, match="time"):
        Model(str(model), timeout=0)


def test_the_memory_limit_is_an_error_with_its_remedy() -> None:
    with pytest.raises(TooLargeError, match="`max_memory`"):
        next(Solver(max_memory=1 << 20).run(Model("sig A { f: A -> A -> A } run {} for 90")))


def test_the_hosts_own_memory_does_not_count() -> None:
    solver, held = Solver(max_memory=32 << 20), [b"x" * (64 << 20)]
    search, count = solver.run(Model("sig A { f: set A } run {} for exactly 3 A")), 0
    for instance in search:
        held.append(b"x" * (1 << 20))
        count += instance.holds("#A = 3")
    assert count > 100


@on_linux
def test_a_limit_on_address_space_gives_an_exception() -> None:
    program = """
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (3_000_000 << 10,) * 2)
        try:
            next(Solver().run(Model("sig N { e: set N } run { some e } for 3000")))
        except TooLargeError:
            print(Solver().run(Model("sig A {}")).conclude().verdict)
    """
    assert output_of(program) == "sat"


@on_linux
def test_a_search_inherited_through_fork_is_refused() -> None:
    program = """
        import os
        model = Model("sig A {}")
        search = Solver().run(model)
        instance = next(search)
        if os.fork() == 0:
            try:
                next(search)
            except InvalidError as error:
                del search
                print(error.code, instance.holds("#A < 4"), len(list(Solver().run(model))), flush=True)
            os._exit(0)
        os.wait()
        print(len(list(search)))
    """
    assert output_of(program).split() == ["inherited-search", "True", "4", "3"]


def test_a_deep_model_is_dropped_on_a_small_stack() -> None:
    program = """
        import threading
        model = Model("sig A { f: set A } run { some " + "~(" * 1300 + "f" + ")" * 1300 + "}")
        held = [model, next(Solver().run(model))]
        del model
        threading.stack_size(64 << 10)
        thread = threading.Thread(target=held.clear)
        thread.start()
        thread.join()
        print(held)
    """
    assert output_of(program) == "[]"
