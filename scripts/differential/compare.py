#!/usr/bin/env python3
"""Compares tombac with Alloy 6.2.0 on random models: verdicts, and instance counts with symmetry breaking off.

Each disagreement is cut down and saved. Ctrl-C stops with the tally so far. The exit status is 1 if there was any.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from generator import Model, generate
from library import MODULES, missing_functions

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
# Counting stops here, and a command that reaches it agrees only on its verdict.
MOST_INSTANCES = 64


class Tools:
    """Both tools answer with one word a command: a count, "rejected" for the whole model, or a failure."""

    def __init__(self, tombac: Path, jar: Path, folder: Path) -> None:
        self.binary = tombac
        self.path = folder / "model.als"
        command = [
            "java",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            str(jar),
            str(HERE / "AlloyOracle.java"),
        ]
        self.oracle = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def close(self) -> None:
        self.oracle.kill()
        self.oracle.wait()

    def answers(self, model: Model) -> list[tuple[str, str]]:
        """Alloy's answer and tombac's for each command."""
        self.path.write_text(model.text())
        limit = MOST_INSTANCES if model.counting else 1
        commands = len(model.commands)
        return list(zip(self.alloy(limit, commands), self.tombac(limit, commands), strict=True))

    def alloy(self, limit: int, commands: int) -> list[str]:
        assert self.oracle.stdin and self.oracle.stdout
        print(limit, self.path, file=self.oracle.stdin, flush=True)
        words: list[str] = self.oracle.stdout.readline().split()
        if not words:
            sys.exit("Alloy stopped; is --jar the jar of Alloy 6.2.0?")
        return words * commands if words == ["rejected"] else words

    def tombac(self, limit: int, commands: int) -> list[str]:
        flags = ["--quiet", "--overflow", "wrap", "--format", "json", "--threads", "1", "--timeout", "20"]
        if limit > 1:
            flags += ["--symmetry", "off", "--instances", str(limit)]
        done = subprocess.run([self.binary, "run", self.path, *flags], capture_output=True, text=True, check=False)
        results = [record for record in map(json.loads, done.stdout.splitlines()) if "verdict" in record]
        words = ["rejected" if done.returncode == 2 and not results else "missing"] * commands
        for result in results:
            decided = result["verdict"] in ("sat", "unsat")
            words[result["index"]] = str(len(result["instances"])) if decided else result["verdict"]
        return words


def outcome(alloy: str, tombac: str, counting: bool) -> str:
    if alloy == "crash":
        return "skipped, as Alloy fails"
    if alloy != tombac:
        return "disagree"
    if not alloy.isdigit():
        return "refused by both"
    if alloy == "0":
        return "agree: no instance"
    return "agree: same count" if counting and int(alloy) < MOST_INSTANCES else "agree: some instance"


def cut_down(tools: Tools, model: Model, answers: tuple[str, str]) -> tuple[Model, tuple[str, str]]:
    """Drops lines from a model with one command for as long as the tools disagree in the same way."""

    def manner(pair: tuple[str, str]) -> list[str]:
        return ["count" if word.isdigit() else word for word in pair]

    while True:
        lines, command = model.declarations, model.commands[0]
        smaller = [replace(model, declarations=lines[:at] + lines[at + 1 :]) for at in reversed(range(len(lines)))]
        smaller += [replace(model, commands=[command[:at] + command[at + 1 :]]) for at in range(1, len(command) - 1)]
        for candidate in smaller:
            (new,) = tools.answers(candidate)
            if new[0] != new[1] and manner(new) == manner(answers):
                model, answers = candidate, new
                break
        else:
            return model, answers


def save_disagreement(tools: Tools, model: Model, suspects: list[int], path: Path) -> None:
    """Saves the first suspect command that disagrees on its own, or else the whole model."""
    heading = "// The tools disagree only when the commands run together.\n"
    for index in suspects:
        alone = replace(model, commands=[model.commands[index]])
        (answers,) = tools.answers(alone)
        if answers[0] != answers[1]:
            model, answers = cut_down(tools, alone, answers)
            heading = f"// {'Counts' if model.counting else 'Verdicts'}: Alloy {answers[0]}, tombac {answers[1]}\n"
            break
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(heading + model.text())
    print(path, heading[3:], end="", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jar", type=Path, required=True, help="the jar of Alloy 6.2.0")
    parser.add_argument("--tombac", type=Path, default=ROOT / "target/release/tombac", help="the binary to test")
    parser.add_argument("--models", type=int, default=100, help="how many models; each has 20 commands")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first model; the others count up")
    parser.add_argument("--keep", type=Path, default=ROOT / "target/differential", help="where disagreements go")
    args = parser.parse_args()
    for path in (args.jar, args.tombac):
        if not path.is_file():
            parser.error(f"{path} is not a file")
    if missing := missing_functions(ROOT / "crates/alloy/util"):
        parser.error(f"library.py lacks {', '.join(missing)}")

    tally: Counter[str] = Counter()
    uncalled = {function.name for module in MODULES for function in module.functions()}
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Tools(args.tombac, args.jar, Path(folder))) as tools,
        suppress(KeyboardInterrupt),
    ):
        for seed in range(args.seed, args.seed + args.models):
            model = generate(seed)
            outcomes = [outcome(*answers, model.counting) for answers in tools.answers(model)]
            tally.update(outcomes)
            if any(word.startswith("agree") for word in outcomes):
                uncalled -= model.called
            if suspects := [index for index, word in enumerate(outcomes) if word == "disagree"]:
                save_disagreement(tools, model, suspects, args.keep / f"{seed}.als")
    for word, count in sorted(tally.items()):
        print(f"{count:7} {word}")
    print(f"standard functions never called: {', '.join(sorted(uncalled)) or 'none'}")
    return 1 if tally["disagree"] else 0


if __name__ == "__main__":
    sys.exit(main())
