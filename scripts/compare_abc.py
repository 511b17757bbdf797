#!/usr/bin/env python3
"""Proofs for traces of any length, beside ABC's `pdr` on tombac's own AIGER export.

Both run on one thread, and a time is the processor time of the process less its start-up. ABC is not charged for the export.
The exit status is 1 if a verdict differs from the other tool's or from the known answer.
"""

import argparse
import json
import resource
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import geometric_mean

from timing.rows import Row, Timing, read_rows
from timing.runners import best_of
from timing.summary import Pair, comparable, speed_up

ROOT = Path(__file__).resolve().parent.parent
# The model, whose first command is a safety check, and the signature that grows.
PROTOCOLS = (("lock_server", "Client"), ("cache_coherence", "Cache"), ("ring_election", "Node"))
SIZES = (3, 4, 5, 6, 7, 8, 12, 16, 24, 32, 48, 64)
# A run quicker than this is made again, and the better time counts.
QUICK_MILLISECONDS = 100
LEAST_MILLISECONDS = 1
# The header of a file with a justice property has two more counts.
SAFETY_HEADER_FIELDS = 7


def run(words: Sequence[str], seconds: int) -> tuple[str, float]:
    """The output of a program and its processor time in milliseconds. At the limit the system kills it."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    ended = subprocess.run(words, capture_output=True, text=True, preexec_fn=limit, check=False)
    if ended.returncode == -signal.SIGKILL:
        return "", 1000 * seconds
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return ended.stdout, 1000 * (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


@cache
def start_up(*words: str) -> float:
    """The milliseconds that a program takes when it has nothing to do."""
    return min(run(words, 1)[1] for _ in range(10))


def without_start_up(timing: Timing, *idle: str) -> Timing:
    milliseconds = max(timing.milliseconds - start_up(*idle), LEAST_MILLISECONDS)
    return Timing(timing.verdict, milliseconds, 0) if timing.finished else timing


@dataclass(frozen=True)
class Tools:
    tombac: Path
    abc: str
    seconds: int
    circuit: Path

    def words(self, verb: str, row: Row) -> list[str]:
        return [str(self.tombac), verb, str(row.file), "--command", str(row.command), *row.flags]

    def export(self, row: Row) -> bool:
        """Writes the circuit. Returns whether its goal is a bad state, which is all that `pdr` decides."""
        words = [*self.words("export", row), "--format", "aiger"]
        written = subprocess.run(words, capture_output=True, check=True).stdout
        self.circuit.write_bytes(written)
        return len(written.partition(b"\n")[0].split()) == SAFETY_HEADER_FIELDS

    def own(self, row: Row) -> Timing:
        flags = ["--unbounded", "--threads", "1", "--no-invariant", "--quiet", "--format", "json"]
        output, milliseconds = run([*self.words("run", row), *flags], self.seconds)
        verdicts = [record["verdict"] for record in map(json.loads, output.splitlines()) if "verdict" in record]
        verdict = verdicts[-1] if verdicts else self.no_verdict(milliseconds)
        return without_start_up(Timing(verdict, milliseconds, 0), str(self.tombac), "--version")

    def peer(self) -> Timing:
        output, milliseconds = run([self.abc, "-c", f"read {self.circuit}; pdr"], self.seconds)
        sayings = {"Property proved": "unsat", "was asserted in frame": "sat"}
        verdict = next((verdict for text, verdict in sayings.items() if text in output), self.no_verdict(milliseconds))
        return without_start_up(Timing(verdict, milliseconds, 0), self.abc, "-c", "quit")

    def no_verdict(self, milliseconds: float) -> str:
        return "unknown" if milliseconds >= 1000 * self.seconds else "error"

    def compare(self, row: Row, tries_own: bool = True, tries_peer: bool = True) -> Pair:
        """The circuit must have been exported. A tool that is not tried counts as out of time."""
        late = Timing("unknown", 1000 * self.seconds, 0)
        own, peer = self.own(row) if tries_own else late, self.peer() if tries_peer else late
        own = best_of(own, self.own(row)) if own.milliseconds < QUICK_MILLISECONDS else own
        return row, own, best_of(peer, self.peer()) if peer.milliseconds < QUICK_MILLISECONDS else peer


def suite_pairs(tools: Tools, shared: Path, suite: str) -> list[Pair]:
    rows = read_rows(shared / "suites" / f"{suite}.tsv", shared)
    return [tools.compare(row) for row in rows if tools.export(row)]


def protocol_pairs(tools: Tools, name: str, signature: str) -> list[Pair]:
    """A tool that runs out of time at one size is not tried at larger ones."""
    pairs: list[Pair] = []
    own_keeps_up = peer_keeps_up = True
    for size in SIZES:
        flags = ("--scope", f"{signature}={size}")
        row = Row(ROOT / "models" / f"{name}.als", f"{name} {size}", 0, flags, "unsat", peer_was_late=False)
        if peer_keeps_up and not tools.export(row):
            sys.exit(f"{row.name} is not a safety check")
        pairs.append(tools.compare(row, own_keeps_up, peer_keeps_up))
        own_keeps_up, peer_keeps_up = pairs[-1][1].finished, pairs[-1][2].finished
        if not own_keeps_up and not peer_keeps_up:
            break
    return pairs


def summary_line(name: str, pairs: Sequence[Pair]) -> str:
    rows, own, peer = zip(*pairs, strict=True)
    ratios = [speed_up(pair) for pair in comparable(rows, own, peer)]
    finished = [sum(timing.finished for timing in timings) for timings in (own, peer)]
    figures = f"{geometric_mean(ratios):.1f} | {min(ratios):.2f}" if ratios else " | "
    return f"| {name} | {len(pairs)} | {finished[0]} | {finished[1]} | {figures} |"


def largest(timings: Sequence[Timing]) -> str:
    finished = [(size, timing) for size, timing in zip(SIZES, timings, strict=False) if timing.finished]
    return f"{finished[-1][0]} ({finished[-1][1].milliseconds / 1000:.2f} s)" if finished else "none"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--abc", default="berkeley-abc")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/tombac")
    parser.add_argument("--seconds", type=int, default=5, help="for one tool on one row")
    parser.add_argument("--suites", nargs="*", default=["systems", "unbounded"])
    parser.add_argument("--rows", action="store_true", help="list every row too")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tools = Tools(args.bin, args.abc, args.seconds, Path(folder) / "system.aig")
        protocols = {name: protocol_pairs(tools, name, signature) for name, signature in PROTOCOLS}
        groups = {suite: suite_pairs(tools, args.shared, suite) for suite in args.suites} | protocols
    everything = [pair for pairs in groups.values() for pair in pairs]

    print("| | Rows | tombac finishes | ABC finishes | Speed-up (geometric mean) | Worst |\n|---|--:|--:|--:|--:|--:|")
    for name, pairs in [*groups.items(), ("All", everything)]:
        print(summary_line(name, pairs))
    print(f"\n| Largest size in {args.seconds:g} s, of at most {SIZES[-1]} | tombac | ABC |\n|---|--:|--:|")
    for name, pairs in protocols.items():
        print(f"| {name} | {largest([pair[1] for pair in pairs])} | {largest([pair[2] for pair in pairs])} |")
    print()
    differing = 0
    for row, own, peer in everything:
        differs = not {own.verdict, peer.verdict} <= {row.answer, "unknown"}
        differing += differs
        if differs or args.rows:
            times = f"{own.verdict} in {own.milliseconds:.1f} ms, ABC {peer.verdict} in {peer.milliseconds:.1f} ms"
            print(f"{'DIFFERS: ' if differs else ''}{row.name} {row.command}: {times}")
    print(f"Rows with differing verdicts: {differing}")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
