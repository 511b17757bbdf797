#!/usr/bin/env python3
"""Run cvc5 beside `tombac synth`, print a Markdown table by family, and draw a cactus plot.

    scripts/compare_synth.py --timeout 5 --jobs 2 --plot cactus.svg FOLDER_OR_FILE...

Needs `pip install cvc5`. cvc5 runs once with its defaults and once with `sygus-si=all`, never incrementally, and is
credited with the better run. Its time leaves out the start of Python; tombac's is that of the whole process. tombac
always runs alone, because it uses several cores. Version 1 files are respelled for cvc5, which reads only version 2.
Answers are counted here, not checked.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from timing.cactus import cactus

Sexp = str | list["Sexp"]
Verdict = Literal["solved", "infeasible", "none", "rejected"]

TOKEN = re.compile(r';[^\n]*|"[^"]*"|\|[^|]*\||[()]|[^\s();]+')
CVC5_SETTINGS: list[list[str]] = [[], ["sygus-si=all"]]
# The API turns incremental mode on, in which cvc5 solves few problems by example.
# The alarm's default action ends the process even while cvc5 holds the interpreter's lock.
CVC5_DRIVER = """
import signal, sys, time, cvc5
solver = cvc5.Solver(cvc5.TermManager())
for setting in ["sygus=true", "incremental=false", *sys.argv[2:]]:
    solver.setOption(*setting.split("="))
parser = cvc5.InputParser(solver)
parser.setStringInput(cvc5.InputLanguage.SYGUS_2_1, sys.stdin.read(), "problem")
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))
start, response = time.monotonic(), ""
while not (command := parser.nextCommand()).isNull():
    response += command.invoke(solver, parser.getSymbolManager())
print(time.monotonic() - start, response)
"""
SMALLEST_FAMILY = 4
# Times below this are noise, and would dominate a ratio.
SHORTEST_TIME = 0.01


@dataclass(frozen=True)
class Run:
    verdict: Verdict
    seconds: float
    """The limit, if there was no answer."""


@dataclass(frozen=True)
class Result:
    file: Path
    family: str
    tombac: Run
    cvc5: Run


def parse(text: str) -> list[Sexp]:
    stack: list[list[Sexp]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")" and len(stack) > 1:
            finished = stack.pop()
            stack[-1].append(finished)
        elif not token.startswith(";"):
            stack[-1].append(token)
    return stack[0]


def in_version_2(sexp: Sexp) -> str:
    match sexp:
        case str():
            return f"(- {sexp[1:]})" if re.fullmatch(r"-\d+", sexp) else sexp
        case ["set-options", *_]:
            return ""
        case ["BitVec", width]:
            sexp = ["_", "BitVec", width]
        case ["let", list(bindings), body]:
            sexp = ["let", [[binding[0], binding[-1]] for binding in bindings], body]
        case ["synth-fun", _, _, _, list(groups)] | ["synth-inv", _, _, list(groups)]:
            groups = sorted(groups, key=lambda group: group[0] != "Start")
            sexp = [*sexp[:-1], [group[:2] for group in groups], groups]
    return "(" + " ".join(map(in_version_2, sexp)) + ")"


def judged(response: str, seconds: float, limit: float) -> Run:
    if seconds <= limit and "define-fun" in response:
        return Run("solved", seconds)
    if seconds <= limit and response.strip() == "infeasible":
        return Run("infeasible", seconds)
    return Run("none", limit)


def run_tombac(binary: Path, limit: int, file: Path) -> Run:
    words = [str(binary), "synth", str(file), "--timeout", str(limit)]
    start = time.monotonic()
    try:
        done = subprocess.run(words, capture_output=True, text=True, timeout=limit + 5, check=False)
    except subprocess.TimeoutExpired:
        return Run("none", limit)
    return Run("rejected", limit) if done.returncode == 2 else judged(done.stdout, time.monotonic() - start, limit)


def run_cvc5(limit: int, file: Path) -> Run:
    problem = "\n".join(map(in_version_2, parse(file.read_text())))
    runs = []
    allowed = float(limit)
    for settings in CVC5_SETTINGS:
        words = [sys.executable, "-c", CVC5_DRIVER, str(allowed), *settings]
        done = subprocess.run(words, input=problem, capture_output=True, text=True, check=False)
        if done.returncode == 0:
            seconds, _, response = done.stdout.partition(" ")
            runs.append(judged(response, float(seconds), limit))
        else:
            runs.append(Run("rejected" if done.returncode == 1 else "none", limit))
        # A later setting counts only if it is faster.
        allowed = min(allowed, runs[-1].seconds)
    return min(runs, key=lambda run: (run.seconds, run.verdict == "rejected"))


def families(root: Path, every: int) -> dict[Path, str]:
    """Each chosen file's family: its folder under `root`, or else the word that its name starts with."""
    files = sorted(root.rglob("*.sl"))[::every] if root.is_dir() else [root]
    groups: dict[str, list[Path]] = {}
    for file in files:
        is_nested = root.is_dir() and file.parent != root
        word = file.relative_to(root).parts[0] + "/" if is_nested else re.split(r"[^A-Za-z]", file.stem)[0]
        groups.setdefault(word, []).append(file)
    named: dict[Path, str] = {}
    for word, members in groups.items():
        shared = word if word.endswith("/") else os.path.commonprefix([member.stem for member in members])
        name = shared.rstrip("/-_0123456789") if len(members) >= SMALLEST_FAMILY else ""
        prefix = f"{root.resolve().name} " if root.is_dir() else ""
        named |= {member: prefix + (name or "other") for member in members}
    return named


def row(name: str, results: list[Result]) -> str:
    cells = [name, str(len(results))]
    for runs in ([result.tombac for result in results], [result.cvc5 for result in results]):
        count = Counter(run.verdict for run in runs)
        cells.append(str(count["solved"]) + (f" + {count['infeasible']}" if count["infeasible"] else ""))
    ratios = [
        max(result.cvc5.seconds, SHORTEST_TIME) / max(result.tombac.seconds, SHORTEST_TIME)
        for result in results
        if "rejected" not in (result.tombac.verdict, result.cvc5.verdict)
    ]
    cells += [f"{statistics.geometric_mean(ratios):.1f}", f"{min(ratios):.2f}"] if ratios else ["-", "-"]
    return "| " + " | ".join(cells) + " |"


def table(groups: dict[Path, list[Result]], limit: int) -> str:
    lines = ["| Family | Problems | tombac | cvc5 | Mean ratio | Worst ratio |", "|---|--:|--:|--:|--:|--:|"]
    everything = [result for results in groups.values() for result in results]
    for root, results in groups.items():
        if root.is_dir():
            for family in sorted({result.family for result in results}, key=lambda f: (f.endswith("other"), f.lower())):
                lines.append(row(family, [result for result in results if result.family == family]))
            if len(groups) > 1:
                lines.append(row(f"**{root.resolve().name}, all**", results))
    rejected = [sum(result.tombac.verdict == "rejected" for result in everything)]
    rejected.append(sum(result.cvc5.verdict == "rejected" for result in everything))
    lines += [
        row("**All**", everything),
        "",
        f"Problems solved in {limit} s, plus those reported infeasible. A ratio is cvc5's time over tombac's, with",
        f"no answer charged at the limit and times raised to {SHORTEST_TIME} s; the mean is geometric. Files that a",
        f"solver refused to read have no ratio: {rejected[0]} for tombac and {rejected[1]} for cvc5.",
    ]
    return "\n".join(lines)


def plot(results: list[Result], limit: int) -> str:
    runs = {"tombac": [result.tombac for result in results], "cvc5": [result.cvc5 for result in results]}
    times = {name: [run.seconds for run in own if run.verdict == "solved"] for name, own in runs.items()}
    return cactus(times, len(results), limit)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER_OR_FILE")
    parser.add_argument("--bin", type=Path, default=Path("target/release/tombac"), help="the tombac binary")
    parser.add_argument("--timeout", type=int, default=5, help="seconds for each run")
    parser.add_argument("--jobs", type=int, default=1, help="how many cvc5 runs go at once")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth file of a folder")
    parser.add_argument("--plot", type=Path, help="write the cactus plot to this SVG file")
    args = parser.parse_args()
    if min(args.timeout, args.jobs, args.every) < 1:
        parser.error("--timeout, --jobs and --every must be at least 1")
    if not args.bin.is_file():
        parser.error(f"no binary at {args.bin}; build it with `cargo build --release`")
    if args.plot and not args.plot.parent.is_dir():
        parser.error(f"no folder {args.plot.parent} to write the plot in")
    if subprocess.run([sys.executable, "-c", "import cvc5"], capture_output=True, check=False).returncode:
        parser.error("cvc5 is missing; install it with `pip install cvc5`")
    problems = {root: families(root, args.every) if root.exists() else {} for root in args.paths}
    for root, files in problems.items():
        if not files:
            parser.error(f"no .sl file at {root}")
    sys.setrecursionlimit(20_000)

    groups: dict[Path, list[Result]] = {root: [] for root in problems}
    for root, files in problems.items():
        own = [run_tombac(args.bin.resolve(), args.timeout, file) for file in files]
        with ThreadPoolExecutor(args.jobs) as pool:
            for file, ours, theirs in zip(files, own, pool.map(partial(run_cvc5, args.timeout), files), strict=True):
                groups[root].append(Result(file, files[file], ours, theirs))
                note = "\tDISAGREE" if {ours.verdict, theirs.verdict} == {"solved", "infeasible"} else ""
                times = f"{ours.verdict}\t{ours.seconds:.3f}\t{theirs.verdict}\t{theirs.seconds:.3f}"
                print(f"{file}\t{times}{note}", file=sys.stderr, flush=True)
    everything = [result for results in groups.values() for result in results]
    print(table(groups, args.timeout))
    if args.plot:
        args.plot.write_text(plot(everything, args.timeout))
    return int(any({result.tombac.verdict, result.cvc5.verdict} == {"solved", "infeasible"} for result in everything))


if __name__ == "__main__":
    sys.exit(main())
