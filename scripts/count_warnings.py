#!/usr/bin/env python3
"""Counts the files of a folder of models that get each kind of warning or note, and lists the findings to read."""

import argparse
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

Diagnostic = dict[str, Any]
BATCH = 200


def records(command: list[str], seconds: float | None = None) -> list[dict[str, Any]]:
    """The lines of JSON that a command prints. If its time runs out, those that it had printed."""
    try:
        output = subprocess.run(command, capture_output=True, check=False, timeout=seconds).stdout
    except subprocess.TimeoutExpired as expired:
        output = expired.stdout or b""
    return [json.loads(line) for line in output.splitlines(keepends=True) if line.endswith(b"\n")]


def report(title: str, findings: list[Diagnostic], listed: list[str]) -> None:
    files = Counter(code for code, _ in {(each["code"], each["file"]) for each in findings})
    print(title, *(f"{count:6}  {code}" for code, count in files.most_common()), sep="\n")
    places = {(each["code"], each["file"], each["line"]): each for each in findings if each["code"] in listed}
    for (code, file, line), each in sorted(places.items()):
        print(f"{file}:{line}: {each['message']} [{code}]", *each.get("notes", []), sep="\n    ")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tombac", default="target/debug/tombac")
    parser.add_argument("--every", type=int, default=5, help="solve only every Nth file, or none for 0; all are linted")
    parser.add_argument("--timeout", type=float, default=1, help="seconds for a command; a file gets three times that")
    parser.add_argument("--list", action="append", default=[], metavar="NAME", help="print each finding of this kind")
    args = parser.parse_args()
    models = [str(path) for path in sorted(args.folder.rglob("*.als"))]
    if not models:
        parser.error(f"there are no models in {args.folder}")

    batches = (models[start : start + BATCH] for start in range(0, len(models), BATCH))
    linted = [each for batch in batches for each in records([args.tombac, "lint", "--format=json", *batch])]
    report(f"{len(models)} files linted", [each for each in linted if each["severity"] != "error"], args.list)

    sample = models[:: args.every] if args.every else []
    run = [args.tombac, "run", "--format=json", "--threads=1", f"--timeout={args.timeout}"]
    results = [each for model in sample for each in records([*run, model], 3 * args.timeout)]
    decided = [each for each in results if each.get("verdict") in ("sat", "unsat")]
    title = f"{len(decided)} commands decided, in {len({each['file'] for each in decided})} files"
    report(title, [each for result in decided for each in result.get("diagnostics", [])], args.list)
    return 0


if __name__ == "__main__":
    sys.exit(main())
