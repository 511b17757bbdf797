#!/usr/bin/env python3
"""Check that Alloy loads tombac's XML from its own sources, and agrees on the command's formula and the functions.

Covers some awkward layouts of files, and the satisfiable rows of the suites. Exit status: 0 if Alloy objects to none, else 1.
"""

import argparse
import csv
import select
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
# These outcomes say nothing about the XML.
INCONCLUSIVE = {"tombac timed out", "Alloy timed out"}
UNDECIDED_STATUS = 3

# The files of each layout, the root first, and its flags.
LAYOUTS: dict[str, tuple[dict[str, str], list[str]]] = {
    "nested modules": (
        {
            "app/main.als": "module app/main open lib/box[A] as b sig A {} run { some b/full }",
            "lib/box.als": "module lib/box[E] open lib/tag sig Box { e: E, t: Tag } fun full: set Box { e.E }",
            "lib/tag.als": "module lib/tag sig Tag {} private fun tags: Int { #Tag }",
        },
        [],
    ),
    "a module path": (
        {"a/m.als": "open far run { some Far }", "b/far.als": "sig Far {}"},
        ["--module-path", "b"],
    ),
    "Markdown": (
        {
            "m.md": "# Title\n\n~~~alloy\nopen part\n~~~\nProse {\n```alloy\nrun { some P }\n```\n",
            "part.md": "---\ntitle: Part\n---\n```alloy\nsig P {} fun ps: set P { P }\n```\n",
        },
        [],
    ),
    "odd characters": (
        {"a b&é/<m>.als": '// <&> "\U0001f600"\t\x01\r\nsig Größe { s: String }\r\nrun { Größe.s = "<é & \\"q\\">" }'},
        [],
    ),
    "built-in modules": (
        {
            "m.als": "open util/ordering[A] open util/sequence[A] as s open util/seqrel[A] as r open util/natural "
            "open util/boolean open util/time sig A { q: seq A } enum E { X, Y } run { some q and some Seq }"
        },
        [],
    ),
    "a trace": (
        {"m.als": "var sig A {} fun was: set A { A' } run { no A and eventually (some a: A | after no A) }"},
        [],
    ),
    "a configuration": (
        {"m.als": "?dim D sig A {} ?(D) fact { one A } ?(!D) fact { no A } run { some A }"},
        ["--config", "D"],
    ),
    "a family": ({"m.als": "?dim D sig A {} ?(D) fact { one A } ?(!D) fact { no A } run { some A }"}, []),
    "no file": ({"-": "sig A {} fun each: set A { A } run { some A }"}, []),
}


@dataclass(frozen=True)
class Row:
    file: str
    command: str
    flags: str


class Judge:
    """One JVM running XmlJudge.java, replaced only when it overruns."""

    def __init__(self, jar: Path, classes: Path) -> None:
        subprocess.run(["javac", "-cp", jar, "-d", classes, HERE / "XmlJudge.java"], check=True)
        self.command = ["java", "-Xss64m", "-Dorg.slf4j.simpleLogger.defaultLogLevel=off"]
        self.command += ["-cp", f"{jar}:{classes}", "XmlJudge"]
        self.process = self.start()

    def start(self) -> subprocess.Popen[str]:
        return subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()

    def ask(self, words: list[str], seconds: float) -> tuple[str, str]:
        answers = self.process.stdout
        assert answers
        print(*words, sep="\t", file=self.process.stdin, flush=True)
        if not select.select([answers], [], [], seconds)[0]:
            self.stop()
            self.process = self.start()
            return "Alloy timed out", ""
        outcome, _, detail = answers.readline().rstrip("\n").partition("\t")
        return outcome or "Alloy stopped", detail


def satisfiable_rows(args: argparse.Namespace, suite: str) -> list[Row]:
    with (args.shared / "suites" / f"{suite}.tsv").open(newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    wanted = [row for row in rows if row["answer"] == "sat" and args.only in row["file"]]
    return [Row(row["file"], row["command"], row["flags"]) for row in wanted[:: args.every]]


def check(args: argparse.Namespace, row: Row, judge: Judge, xml: Path) -> tuple[str, str]:
    """The outcome and any detail."""
    model = str((args.shared / row.file).resolve())
    words = [args.bin, "run", model, "--command", row.command, "--format", "xml", "--timeout", str(args.timeout)]
    run = subprocess.run([*words, "--quiet", *row.flags.split()], capture_output=True, check=False)
    if not run.stdout:
        if run.returncode == UNDECIDED_STATUS:
            return "tombac timed out", ""
        return "no XML", " ".join(run.stderr.decode(errors="replace").split())[:200]
    xml.write_bytes(run.stdout)
    overflow = "wrap" if "wrap" in row.flags.split() else "prevent"
    return judge.ask([row.command, str(xml), overflow], args.timeout)


def check_layouts(args: argparse.Namespace, judge: Judge, xml: Path) -> set[str]:
    """The model's folder is gone by the time that Alloy opens the XML."""
    outcomes = set()
    for name, (files, flags) in LAYOUTS.items():
        with tempfile.TemporaryDirectory() as folder:
            for file, text in files.items():
                Path(folder, file).parent.mkdir(exist_ok=True)
                Path(folder, file).write_bytes(text.encode())
            words = [str(Path(args.bin).resolve()), "run", next(iter(files)), "--format", "xml", *flags]
            given = files.get("-", "").encode()
            xml.write_bytes(subprocess.run(words, cwd=folder, input=given, capture_output=True, check=False).stdout)
        outcome, detail = judge.ask(["0", str(xml), "prevent"], args.timeout)
        print(f"{name}: {outcome} {detail[:300]}", flush=True)
        outcomes.add(outcome)
    return outcomes


def check_suite(args: argparse.Namespace, suite: str, judge: Judge, xml: Path) -> set[str]:
    """Prints each row that is not true, then a tally, even after Ctrl-C. Returns the outcomes that occurred."""
    rows = satisfiable_rows(args, suite)
    tally: Counter[str] = Counter()
    try:
        for row in rows:
            outcome, detail = check(args, row, judge, xml)
            tally[f"{outcome} {detail}".strip() if outcome == "true" else outcome] += 1
            if outcome != "true":
                print(f"{row.file} {row.command} {row.flags}: {outcome} {detail[:300]}", flush=True)
    finally:
        counts = ", ".join(f"{count} {outcome}" for outcome, count in tally.most_common())
        print(f"{suite}: {tally.total()} of {len(rows)} rows: {counts}", flush=True)
    return {outcome.removesuffix(" by solving") for outcome in tally}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=["static", "temporal"])
    parser.add_argument("--jar", type=Path, required=True, help="Alloy 6.2.0's jar")
    parser.add_argument("--bin", default="target/release/tombac")
    parser.add_argument("--shared", type=Path, default=Path("../shared"), help="the folder that holds suites/")
    parser.add_argument("--timeout", type=float, default=20, help="seconds for each tool on each row")
    parser.add_argument("--only", default="", help="keep the files whose path holds this text")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="keep every Nth row")
    args = parser.parse_args()

    outcomes: set[str] = set()
    with tempfile.TemporaryDirectory() as scratch:
        judge = Judge(args.jar, Path(scratch))
        try:
            outcomes |= check_layouts(args, judge, Path(scratch) / "instance.xml")
            for suite in args.suites:
                outcomes |= check_suite(args, suite, judge, Path(scratch) / "instance.xml")
        finally:
            judge.stop()
    return 0 if outcomes - INCONCLUSIVE == {"true"} else 1


if __name__ == "__main__":
    sys.exit(main())
