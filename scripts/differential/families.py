#!/usr/bin/env python3
"""Compares tombac's answer for a whole family with Alloy 6.2.0's for each plain model selected from it.

The families are those of the property test. The exit status is 1 if any verdict differs.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

from binary import REFUSED, UNDECIDED
from harness import ROOT
from routes import UNSUPPORTED
from routes.alloy import Oracle

CONFIGURATIONS = [" && ".join(words) for words in product(["A", "!A"], ["B", "!B"], ["T.x", "T.y", "T.z"])]


def save_families(count: int, folder: Path) -> None:
    settings = {"FAMILIES": str(count), "FAMILIES_FOLDER": str(folder)}
    subprocess.run(
        ["cargo", "test", "-q", "--test", "it", "families::random"], cwd=ROOT, env=os.environ | settings, check=True
    )


def compare(binary: Path, oracle: Oracle, family: Path, tally: Counter[str]) -> None:
    def tombac(*words: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([binary, *words, "--quiet"], capture_output=True, text=True, check=False)

    results = [
        json.loads(line) for line in tombac("run", family, "--overflow", "wrap", "-f", "json").stdout.splitlines()
    ]
    conditions = {result["name"]: result["configurations"]["condition"] for result in results}
    for configuration in CONFIGURATIONS:
        selected = tombac("select", family, "--config", configuration)
        if "no valid configuration" in selected.stderr:
            continue
        selected.check_returncode()
        names = [name for name in conditions if f" {name} {{" in selected.stdout]
        if not names:
            continue
        for name, answer in zip(names, oracle.answers(selected.stdout, len(names), 1), strict=True):
            is_sat = tombac("select", family, "--config", f"{configuration}, {conditions[name]}").returncode == 0
            if answer in (REFUSED, UNDECIDED, UNSUPPORTED):
                tally["skipped, as Alloy cannot solve it"] += 1
            elif answer == str(int(is_sat)):
                tally["agree: some instance" if is_sat else "agree: no instance"] += 1
            else:
                tally["disagree"] += 1
                print(
                    f"{family.name}, {name} when {configuration}: Alloy {answer}, tombac {int(is_sat)}\n{selected.stdout}"
                )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jar", type=Path, required=True, help="the jar of Alloy 6.2.0")
    parser.add_argument("--bin", "--tombac", type=Path, default=ROOT / "target/debug/tombac", help="the binary to test")
    parser.add_argument(
        "--families", type=int, default=30, help="how many; each has 3 commands and up to 12 configurations"
    )
    parser.add_argument("--saved", type=Path, help="a folder that the test has filled already, as FAMILIES_FOLDER")
    args = parser.parse_args()
    if not args.jar.is_file():
        parser.error(f"{args.jar} is not a file")
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not args.saved:
            save_families(args.families, folder)
        oracle = Oracle(args.jar, folder)
        for seed in range(args.families):
            compare(args.bin, oracle, (args.saved or folder) / f"{seed}.als", tally)
        oracle.close()
    for word, count in sorted(tally.items()):
        print(f"{count:7} {word}")
    return 1 if tally["disagree"] else 0


if __name__ == "__main__":
    sys.exit(main())
