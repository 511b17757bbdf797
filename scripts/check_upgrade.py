#!/usr/bin/env python3
"""Upgrades copies of a suite's models, and checks that Alloy 6.2.0 and tombac give each row its recorded verdict.

The suite is a table with the columns `file`, `command`, `flags` and `answer`, separated by tabs.
"""

import argparse
import csv
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

Row = dict[str, str]


def tombac(binary: Path, *args: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([binary, *args], capture_output=True, text=True, check=False)


def copy_models(root: Path, files: set[Path], copy: Path) -> None:
    """Copies the models in each file's project, which is the folder two levels below the root, for its modules."""
    for project in {Path(*file.parts[:2]) for file in files}:
        for model in (root / project).rglob("*"):
            if model.suffix in {".als", ".md"} and model.is_file():
                target = copy / model.relative_to(root)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(model, target)


def alloy_verdicts(jar: Path, copy: Path, rows: list[Row]) -> list[str]:
    requests = [
        f"{'wrap' if 'wrap' in row['flags'] else 'prevent'} {row['command']} {copy / row['file']}\n" for row in rows
    ]
    source = Path(__file__).resolve().parent / "AlloyVerdicts.java"
    java = ["java", "-XX:+UseSerialGC", "-Xss16m", f"-Djava.io.tmpdir={copy}", "-cp", str(jar), str(source)]
    return subprocess.run(java, input="".join(requests), capture_output=True, text=True, check=True).stdout.splitlines()


def own_verdict(binary: Path, copy: Path, row: Row) -> str:
    flags = ["--command", row["command"], "--format", "json", "--quiet", "--threads", "1", *row["flags"].split()]
    records = map(json.loads, tombac(binary, "run", copy / row["file"], *flags).stdout.splitlines())
    return next((str(record["verdict"]) for record in records if "verdict" in record), "no verdict")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--jar", type=Path, required=True, help="the jar of Alloy 6.2.0")
    parser.add_argument("--root", type=Path, help="what the files are relative to [default: above the suite's folder]")
    parser.add_argument("--tombac", type=Path, default=Path("target/release/tombac"))
    args = parser.parse_args()
    with args.suite.open(newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    if not rows:
        parser.error("the suite has no rows")
    files = {Path(row["file"]) for row in rows}

    with tempfile.TemporaryDirectory() as scratch:
        copy, faults = Path(scratch), []
        copy_models(args.root or args.suite.absolute().parent.parent, files, copy)
        models = sorted(copy / file for file in files)
        changed = tombac(args.tombac, "upgrade", "--check", *models).stdout.splitlines()
        if (upgraded := tombac(args.tombac, "upgrade", "--quiet", *models)).returncode != 0:
            faults.append(upgraded.stderr)
        if tombac(args.tombac, "upgrade", "--check", *models).returncode != 0:
            faults.append("upgrading twice differs from upgrading once")
        for row, alloys in zip(rows, alloy_verdicts(args.jar, copy, rows), strict=True):
            for tool, verdict in [("Alloy", alloys), ("tombac", own_verdict(args.tombac, copy, row))]:
                if verdict != row["answer"]:
                    faults.append(f"{row['file']} {row['command']}: wanted {row['answer']}, {tool} gave {verdict}")
    summary = f"{len(rows)} rows of {len(files)} models: {len(changed)} files changed, {len(faults)} faults"
    print(*faults, summary, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
