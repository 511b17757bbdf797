#!/usr/bin/env python3
"""Times `tombac run` on a family against `tombac run` on each of its plain models in turn, with one thread.

Selecting the plain models is not timed. The exit status is 1 if the two disagree on any configuration.
"""

import argparse
import json
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
FAMILY_RUNS = 5


@dataclass
class Timed:
    results: list[dict[str, Any]]
    wall: float
    cpu: float


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(tombac: Path, batches: list[list[Path]]) -> Timed:
    """One process for each batch of files."""
    flags = ["--format", "json", "--threads", "1", "--quiet"]
    wall, cpu = time.perf_counter(), cpu_of_children()
    outputs = [subprocess.run([tombac, "run", *files, *flags], capture_output=True, check=False) for files in batches]
    wall, cpu = time.perf_counter() - wall, cpu_of_children() - cpu
    return Timed([json.loads(line) for output in outputs for line in output.stdout.splitlines()], wall, cpu)


def configurations(family: Path) -> list[str]:
    choices = []
    for name, tags in re.findall(r"^\?dim (\w+)(?: *\{([^}]*)\})?", family.read_text(), re.MULTILINE):
        choices.append([f"{name}.{tag.strip()}" for tag in tags.split(",")] if tags else [f"!{name}", name])
    return [" && ".join(words) for words in product(*choices)]


def select(tombac: Path, family: Path, condition: str) -> bytes | None:
    done = subprocess.run([tombac, "select", family, "--config", condition], capture_output=True, check=False)
    return done.stdout if done.returncode == 0 else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "family", type=Path, nargs="?", default=ROOT / "models/document_store.als", help="one file with one command"
    )
    parser.add_argument("--tombac", type=Path, default=ROOT / "target/release/tombac", help="the binary to time")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        plain: dict[str, Path] = {}
        for index, configuration in enumerate(configurations(args.family)):
            if text := select(args.tombac, args.family, configuration):
                plain[configuration] = Path(folder) / f"{index}.als"
                plain[configuration].write_bytes(text)
        whole = [run(args.tombac, [[args.family]]) for _ in range(FAMILY_RUNS)]
        in_turn = run(args.tombac, [[path] for path in plain.values()])
        together = run(args.tombac, [list(plain.values())])

    (answer,) = whole[0].results
    condition = answer["configurations"]["condition"]
    for configuration, result in zip(plain, in_turn.results, strict=True):
        is_sat = select(args.tombac, args.family, f"{configuration}, {condition}") is not None
        if result["verdict"] != ("sat" if is_sat else "unsat"):
            print(f"the plain model is {result['verdict']} when {configuration}, against {condition}")
            return 1
    wall, cpu = (statistics.median(each.wall for each in whole), statistics.median(each.cpu for each in whole))
    print(f"{answer['configurations']['count']} of {len(plain)} configurations: {condition}")
    print(f"{'':32}{'wall s':>9}{'ratio':>8}{'CPU s':>9}{'ratio':>8}")
    rows = [
        ("the family", Timed([], wall, cpu)),
        ("a process for each plain model", in_turn),
        ("one process for them all", together),
    ]
    for title, timed in rows:
        print(f"{title:32}{timed.wall:9.3f}{timed.wall / wall:8.1f}{timed.cpu:9.3f}{timed.cpu / cpu:8.1f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
