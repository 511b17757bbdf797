#!/usr/bin/env python3
"""Measures how the cost of `tombac` grows from a usual size to ten times that, on one thread, on Linux.

Each figure is the least of a few runs of the whole process. With --baseline, another build is measured in the same run.
"""

import argparse
import os
import signal
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RUNS = 3
# A run that takes longer is not repeated.
STEADY_SECONDS = 2

Workload = Callable[[Path, int], list[str]]


@dataclass(frozen=True, order=True)
class Cost:
    cpu_seconds: float
    megabytes: float


def many_files(folder: Path, size: int) -> list[str]:
    for number in range(size):
        (folder / f"m{number}.als").write_text(f"sig A{number} {{}} run {{}}\n")
    return ["run", *(f"m{number}.als" for number in range(size)), "--format", "json", "--threads", "1"]


def enumeration(output_format: str) -> Workload:
    def workload(folder: Path, size: int) -> list[str]:
        (folder / "m.als").write_text("sig Node { edges: set Node } run {} for exactly 6 Node\n")
        return ["run", "m.als", "--instances", str(size), "--format", output_format, "--threads", "1"]

    return workload


def family(folder: Path, size: int) -> list[str]:
    """Each option adds a fact, and only one of them bears on the check."""
    lines = [f"?dim D{number}" for number in range(size)] + ["sig A { f: set A }", "?(D0) fact { no f }"]
    lines += [f"?(D{number}) fact {{ some A or no f }}" for number in range(1, size)] + ["check { no f }"]
    (folder / "m.als").write_text("\n".join(lines) + "\n")
    return ["run", "m.als", "--format", "json", "--threads", "1"]


def family_of_many_regions(folder: Path, size: int) -> list[str]:
    """Each option rules out a counterexample of its own, so each needs a witness, which shows every signature."""
    lines = [f"?dim D{number}" for number in range(size)] + ["sig A { f: set A }"]
    lines += [f"sig S{number} in A {{}} ?(D{number}) fact {{ no S{number} }}" for number in range(size)]
    lines += ["check { " + " and ".join(f"no S{number}" for number in range(size)) + " }"]
    (folder / "m.als").write_text("\n".join(lines) + "\n")
    return ["run", "m.als", "--format", "json", "--threads", "1"]


def module_chain(folder: Path, size: int) -> list[str]:
    for number in range(size):
        opened = f"open m{number + 1}\n" if number + 1 < size else ""
        own = f"sig S{number} {{ f{number}: set S{number} }}\nfact {{ some S{number}.f{number} }}\n"
        (folder / f"m{number}.als").write_text(f"module m{number}\n{opened}{own}")
    return ["lint", "m0.als"]


WORKLOADS: dict[str, tuple[Workload, int]] = {
    "Files in one run": (many_files, 300),
    "Instances, as text": (enumeration("text"), 5000),
    "Instances, as JUnit": (enumeration("junit"), 5000),
    "Instances, as JSON lines": (enumeration("jsonl"), 5000),
    "Dimensions of a family, with one witness": (family, 25),
    "Dimensions of a family, with a witness for each": (family_of_many_regions, 25),
    "Modules in a chain, for `lint`": (module_chain, 100),
}


def once(binary: Path, words: list[str], folder: Path, seconds: int) -> Cost | str:
    """The cost, or why there is none."""
    limited = ["sh", "-c", f'ulimit -t {seconds}; exec "$0" "$@"', str(binary), *words]
    child = subprocess.Popen(limited, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode in (-signal.SIGXCPU, -signal.SIGKILL):
        return f"over {seconds} s"
    if child.returncode not in (0, 1):
        return f"status {child.returncode}"
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def measure(binary: Path, workload: Workload, size: int, seconds: int) -> Cost | str:
    with tempfile.TemporaryDirectory() as folder:
        words, costs = workload(Path(folder), size), []
        for _ in range(RUNS):
            cost = once(binary, words, Path(folder), seconds)
            if isinstance(cost, str) or cost.cpu_seconds > STEADY_SECONDS:
                return cost
            costs.append(cost)
        return min(costs)


def cells(usual: Cost | str, large: Cost | str) -> list[str]:
    shown = [c if isinstance(c, str) else f"{c.cpu_seconds:.3f} s, {c.megabytes:.0f} MB" for c in (usual, large)]
    if isinstance(usual, str) or isinstance(large, str):
        return [*shown, "", ""]
    return [*shown, f"{large.cpu_seconds / usual.cpu_seconds:.1f}", f"{large.megabytes / usual.megabytes:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/tombac")
    parser.add_argument("--baseline", type=Path, metavar="BIN", help="another build of tombac")
    parser.add_argument("--seconds", type=int, default=30, help="the limit on CPU time for one run")
    args = parser.parse_args()
    binaries = {"": args.bin} | ({", baseline": args.baseline} if args.baseline else {})
    print("| What grows | Usual size | At that size | At ten times | Time grows by | Memory grows by |")
    print("|---|--:|--:|--:|--:|--:|")
    for title, (workload, size) in WORKLOADS.items():
        for suffix, binary in binaries.items():
            usual, large = (measure(binary.resolve(), workload, each, args.seconds) for each in (size, 10 * size))
            print("| " + " | ".join([title + suffix, f"{size:,}", *cells(usual, large)]) + " |", flush=True)


if __name__ == "__main__":
    main()
