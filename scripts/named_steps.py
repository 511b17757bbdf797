#!/usr/bin/env python3
"""Count how many steps get a name, in the first trace of each satisfiable row of the temporal suite."""

import argparse
import csv
import json
import subprocess
from collections import Counter, defaultdict
from pathlib import Path


def count(args: argparse.Namespace, file: str, command: str) -> Counter[str]:
    words = [args.bin, "run", args.shared / file, "--command", command, "--format", "json", "--quiet"]
    words += ["--overflow", "wrap", "--threads", "1", "--timeout", str(args.timeout)]
    lines = subprocess.run(words, capture_output=True, check=False).stdout.splitlines()
    traces = [found for line in lines for found in json.loads(line).get("instances", []) if found["loop"] is not None]
    if not traces:
        return Counter({"rows with no trace": 1})
    trace = traces[0]
    fits = [len(step["actions"]) for step in trace.get("steps", [])]
    return Counter(
        {
            "traces": 1,
            "steps": len(trace["states"]),
            "named": sum(fit > 0 for fit in fits),
            "with several names": sum(fit > 1 for fit in fits),
            "omissions": len(trace.get("omitted", [])),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default="target/release/tombac")
    parser.add_argument("--shared", type=Path, default=Path("../shared"), help="the folder that holds suites/")
    parser.add_argument("--timeout", type=float, default=5, help="seconds for each row")
    parser.add_argument("--only", default="", help="keep the files whose path holds this text")
    args = parser.parse_args()

    with (args.shared / "suites" / "temporal.tsv").open(newline="") as table:
        rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        wanted = {(row["file"], row["command"]) for row in rows if row["answer"] == "sat" and args.only in row["file"]}
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for file, command in sorted(wanted):
        counts = count(args, file, command)
        if counts["named"] < counts["steps"] or counts["omissions"]:
            print(
                f"{file} {command}: {counts['named']} of {counts['steps']}, {counts['omissions']} omissions", flush=True
            )
        totals[Path(file).parts[1]].update(counts)
        totals["all"].update(counts)
    for source, counts in totals.items():
        print(f"{source}:", ", ".join(f"{number} {what}" for what, number in counts.items()))


if __name__ == "__main__":
    main()
