#!/usr/bin/env python3
"""Run `alloy exec` and `tombac exec` on a seeded sample of models, and compare statuses, folders and receipts.

The solutions themselves may differ, so only their shape is compared. What docs/exec.md lists as a difference is left out.
Exit status: 0 if some run was compared and none differs, else 1.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FLAGS = [
    "",
    "-t json -r 2",
    "--type xml --output out",
    "-ft text -c 0",
    "-q -t none -u 2 -c *",
    "-n -c [a-z]* -o +",
    "-s CNF -c 0",
    "-c 1 -t json -s minisat",
]
SOLUTION_FILE = re.compile(r"(.*)-solution-\d+(\.\w+)")
TIME = re.compile(r"\d{8}T\d\d-\d\d-\d\d")
# How Alloy reports a model or a command that it cannot handle.
REFUSAL = re.compile(r"could not be solved|executing CLI:exec")
FIRST_WORDS = {".md": "Command ", ".txt": "---Trace---\n------State 0", ".json": "{", ".xml": "<"}


@dataclass(frozen=True)
class Run:
    status: int
    stderr: str
    # The working folder, which was empty before.
    folder: Path


def execute(program: list[str], flags: str, model: Path, folder: Path, seconds: float) -> Run | None:
    """None if it timed out."""
    folder.mkdir()
    words = [*program, "exec", *flags.split(), str(model)]
    try:
        ran = subprocess.run(words, cwd=folder, capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        return None
    return Run(ran.returncode, ran.stderr.decode(errors="replace"), folder)


def is_table(rows: Any) -> bool:
    return isinstance(rows, list) and all(isinstance(row, list) and {type(x) for x in row} == {str} for row in rows)


def solution_shape(solution: dict[str, Any]) -> dict[str, Any]:
    """What any two solutions of one command have in common."""
    states = solution["instances"]
    tables = [rows for state in states for atom in state.get("values", {}).values() for rows in atom.values()]
    tables += [skolem["data"] for state in states for skolem in state.get("skolems", {}).values()]
    return {
        "keys": {key: type(value).__name__ for key, value in solution.items() if key not in ("duration", "loopstate")},
        "other keys of states": sorted(set().union(*states) - {"messages", "skolems", "state", "subsets", "values"}),
        "states are numbered": [state.get("state", 0) for state in states] == list(range(len(states))),
        "tuples are lists of atoms": all(map(is_table, tables)),
    }


def receipt_shape(receipt: dict[str, Any]) -> dict[str, Any]:
    commands = {key: dict(command) for key, command in receipt["commands"].items() if "@" not in key}
    for command in commands.values():
        if "solution" in command:
            command["solution"] = solution_shape(command["solution"][0])
    return {**receipt, "commands": commands, "timestamp": type(receipt["timestamp"]).__name__}


def file_shape(path: Path) -> Any:
    text = path.read_text(encoding="utf-8", errors="replace")
    if path.name == "receipt.json":
        return receipt_shape(json.loads(text))
    if path.suffix == ".json":
        return solution_shape(json.loads(text))
    return "p cnf " in text if path.suffix == ".cnf" else text.startswith(FIRST_WORDS[path.suffix])


def shape(run: Run, shared_names: set[str]) -> dict[str, Any]:
    """The files of commands that share a name are left out, since Alloy mixes them."""
    folders: dict[str, Any] = {}
    for folder in run.folder.iterdir():
        files = folders[TIME.sub("TIME", folder.name)] = {}
        for path in sorted(folder.iterdir()):
            solution = SOLUTION_FILE.fullmatch(path.name)
            command = solution[1] if solution else path.stem
            if command.partition("@")[0] not in shared_names:
                # How many solutions there are depends on the symmetries that each tool breaks.
                is_later = solution and not path.stem.endswith("-0")
                files |= {} if is_later else {path.name: file_shape(path)}
    return {"status": run.status, "folders": folders}


def differences(place: str, alloy: Any, tombac: Any) -> Iterator[str]:
    if isinstance(alloy, dict) and isinstance(tombac, dict):
        for key in {**alloy, **tombac}:
            yield from differences(f"{place}/{key}", alloy.get(key), tombac.get(key))
    elif alloy != tombac:
        yield f"{place}: Alloy has {alloy!r:.200}, and tombac {tombac!r:.200}"


def compare(alloy: Run, tombac: Run, flags: str) -> tuple[str, list[str]]:
    """The outcome, and each difference."""
    if REFUSAL.search(alloy.stderr):
        return ("both fail" if tombac.status == alloy.status else "only Alloy fails"), []
    found, shared_names = [], set()
    for receipt in tombac.folder.glob("*/receipt.json"):
        files = (SOLUTION_FILE.fullmatch(path.name) for path in receipt.parent.iterdir())
        counts = Counter(solution[1] for solution in files if solution)
        for key, command in json.loads(receipt.read_bytes())["commands"].items():
            if "@" in key:
                shared_names.add(command["name"])
            if counts[key] != (0 if "-t none" in flags else len(command.get("solution", []))):
                found.append(f"tombac's receipt does not account for the {counts[key]} files of {key}")
    found += differences("", shape(alloy, shared_names), shape(tombac, shared_names))
    return "differ" if found else "agree", found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of models")
    parser.add_argument("--jar", type=Path, required=True, help="Alloy 6.2.0's jar")
    parser.add_argument("--bin", type=Path, default=Path("target/release/tombac"))
    parser.add_argument("--sample", type=int, default=40, help="how many models; each gets the next set of flags")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=30, help="seconds for each tool on each model")
    args = parser.parse_args()

    models = sorted(args.corpus.resolve().rglob("*.als"))
    java = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", str(args.jar.resolve())]
    tally: Counter[str] = Counter()
    for index, model in enumerate(random.Random(args.seed).sample(models, min(args.sample, len(models)))):
        flags = FLAGS[index % len(FLAGS)]
        with tempfile.TemporaryDirectory() as scratch:
            tombac = execute([str(args.bin.resolve())], flags, model, Path(scratch, "tombac"), args.timeout)
            alloy = tombac and execute(java, flags, model, Path(scratch, "alloy"), args.timeout)
            if alloy and tombac:
                outcome, found = compare(alloy, tombac, flags)
            else:
                outcome, found = "Alloy timed out" if tombac else "tombac timed out", []
        tally[outcome] += 1
        if outcome != "agree":
            print(f"{outcome}: exec {flags} {model}", *found, sep="\n  ", flush=True)
    print(f"{tally.total()} runs:", ", ".join(f"{count} {outcome}" for outcome, count in tally.most_common()))
    return 0 if tally["agree"] and not tally["differ"] else 1


if __name__ == "__main__":
    sys.exit(main())
