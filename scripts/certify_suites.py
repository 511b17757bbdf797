#!/usr/bin/env python3
"""Certify every unsat row of some suites, under `--certify` and under `--certify=plain`.

    certify_suites.py static temporal core random-static random-temporal
    certify_suites.py static temporal --translation tuned --checker cake_lpr

A checker is run as `CHECKER NAME.cnf NAME.lrat`, and accepts by printing a line that starts with `s VERIFIED`. The exit
status is 1 if a row is not certified under `--certify`, if any row gives an error or another verdict, or if a proof
file is not accepted.
"""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from timing.rows import Row, read_rows

ROOT = Path(__file__).resolve().parent.parent
FLAGS = {"tuned": "--certify", "plain": "--certify=plain"}


class Kind(Enum):
    CERTIFIED = "certified"
    UNCERTIFIED = "uncertified"
    FAULT = "FAULT"


@dataclass(frozen=True)
class Outcome:
    row: Row
    kind: Kind
    reason: str = ""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+", help="names of tables in the folder `suites` of --shared")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared", help="holds the suites and models")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/tombac")
    parser.add_argument("--translation", choices=FLAGS, help="only this one")
    parser.add_argument("--seconds", type=float, default=60, help="the limit for one row under --certify")
    parser.add_argument("--plain-seconds", type=float, default=10, help="the same under --certify=plain")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="keep every Nth unsat row of each suite")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--checker", type=shlex.split, help="an outside LRAT checker, with any arguments")
    parser.add_argument("--sample", type=int, default=200, help="how many certified rows go to the checker")
    parser.add_argument("--seed", type=int, default=0, help="chooses the sample")
    args = parser.parse_args()
    if min(args.every, args.jobs, args.sample) < 1:
        parser.error("--every, --jobs and --sample must be at least 1")
    args.tables = {suite: args.shared / "suites" / f"{suite}.tsv" for suite in args.suites}
    if missing := [str(path) for path in (args.bin, *args.tables.values()) if not path.is_file()]:
        parser.error(f"no such file: {', '.join(missing)}")
    if args.checker is not None and not (args.checker and shutil.which(args.checker[0])):
        parser.error("--checker names no program")
    if args.checker and accepts_a_false_proof(args.checker):
        parser.error("the checker accepts a refutation of a satisfiable formula")
    return args


def judge(row: Row, record: dict[str, Any] | None) -> Outcome:
    if record is None:
        return Outcome(row, Kind.FAULT, "no result")
    if record["verdict"] == "unknown":
        return Outcome(row, Kind.UNCERTIFIED, f"no verdict: {record['reason']}")
    if record["verdict"] != "unsat" or "certified" not in record:
        return Outcome(row, Kind.FAULT, f"{record['verdict']}: {record.get('reason', 'no certificate')}")
    if record["certified"]:
        return Outcome(row, Kind.CERTIFIED)
    return Outcome(row, Kind.UNCERTIFIED, record["certificate"]["reason"])


def certify(binary: Path, flags: Sequence[str], rows: Sequence[Row]) -> list[Outcome]:
    """Runs rows that share their file and flags in one process."""
    words = [str(binary), "run", str(rows[0].file), *rows[0].flags, *flags, "--threads", "1", "--format", "json"]
    words += [word for row in rows for word in ("--command", str(row.command))]
    lines = subprocess.run(words, capture_output=True, text=True, check=False).stdout.split("\n")[:-1]
    results = {record["index"]: record for record in map(json.loads, lines) if "verdict" in record}
    return [judge(row, results.get(row.command)) for row in rows]


def is_accepted(checker: Sequence[str], formula: Path) -> bool:
    # cake_lpr exits with 0 also when it rejects a proof.
    words = [*checker, str(formula), str(formula.with_suffix(".lrat"))]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    return any(line.startswith("s VERIFIED") for line in done.stdout.splitlines())


def accepts_a_false_proof(checker: Sequence[str]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "false.cnf").write_text("p cnf 1 1\n1 0\n")
        Path(folder, "false.lrat").write_text("2 0 1 0\n")
        return is_accepted(checker, Path(folder, "false.cnf"))


def check_files(binary: Path, flags: Sequence[str], checker: Sequence[str], row: Row) -> tuple[Outcome, int]:
    """Gives a row's proof files to the checker and to `tombac verify`. Also returns how many lines the proofs have."""
    with tempfile.TemporaryDirectory() as folder:
        [outcome] = certify(binary, [*flags, "--proof", folder], [row])
        formulas = sorted(Path(folder).glob("*.cnf"))
        if outcome.kind != Kind.CERTIFIED:
            return outcome, 0
        if not formulas or not all(is_accepted(checker, formula) for formula in formulas):
            return Outcome(row, Kind.FAULT, "the checker does not accept the files"), 0
        if subprocess.run([binary, "verify", folder, row.file], capture_output=True, check=False).returncode != 0:
            return Outcome(row, Kind.FAULT, "`verify` does not accept the files"), 0
        return outcome, sum(proof.read_bytes().count(b"\n") for proof in Path(folder).glob("*.lrat"))


def count_certified(outcomes: Sequence[Outcome]) -> str:
    return f"{sum(outcome.kind == Kind.CERTIFIED for outcome in outcomes)} of {len(outcomes)}"


def print_the_rest(outcomes: Sequence[Outcome]) -> None:
    rest = [outcome for outcome in outcomes if outcome.kind != Kind.CERTIFIED]
    for (kind, reason), count in Counter((outcome.kind, outcome.reason) for outcome in rest).most_common():
        print(f"  {count} {kind.value}: {reason}")
        for row in (outcome.row for outcome in rest if (outcome.kind, outcome.reason) == (kind, reason)):
            print(f"    {row.name} {row.command} {' '.join(row.flags)}".rstrip())
    sys.stdout.flush()


def run_translation(args: argparse.Namespace, translation: str, pool: ThreadPoolExecutor) -> bool:
    """Prints the tally for one translation, and returns whether it passes."""
    flags = [FLAGS[translation], "--timeout", str(args.plain_seconds if translation == "plain" else args.seconds)]
    print(FLAGS[translation], flush=True)
    outcomes: list[Outcome] = []
    for suite, table in args.tables.items():
        groups: dict[tuple[Path, tuple[str, ...]], list[Row]] = defaultdict(list)
        for row in [row for row in read_rows(table, args.shared) if row.answer == "unsat"][:: args.every]:
            groups[row.file, row.flags].append(row)
        found = [each for group in pool.map(partial(certify, args.bin, flags), groups.values()) for each in group]
        print(f"  {suite}: {count_certified(found)}", flush=True)
        outcomes += found
    print(f"  in all: {count_certified(outcomes)} certified")
    print_the_rest(outcomes)
    allowed = {Kind.CERTIFIED, Kind.UNCERTIFIED} if translation == "plain" else {Kind.CERTIFIED}
    certified = [outcome.row for outcome in outcomes if outcome.kind == Kind.CERTIFIED]
    if args.checker:
        sample = Random(args.seed).sample(certified, min(args.sample, len(certified)))
        checked = list(pool.map(partial(check_files, args.bin, flags, args.checker), sample))
        sampled, lines = [outcome for outcome, _ in checked], [count for _, count in checked]
        print(f"  accepted by {Path(args.checker[0]).name} and by `verify`: {count_certified(sampled)}")
        print(f"  their proofs have {sum(lines)} lines, and {sum(count > 1 for count in lines)} have more than one")
        print_the_rest(sampled)
        outcomes += sampled
    return bool(certified) and all(outcome.kind in allowed for outcome in outcomes)


def main() -> int:
    args = parse_arguments()
    with ThreadPoolExecutor(args.jobs) as pool:
        passed = [run_translation(args, name, pool) for name in FLAGS if args.translation in (None, name)]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
