"""tombac against Alloy 6.2.0, with wrapping integers."""

import select
import subprocess
from collections.abc import Sequence
from pathlib import Path

import any_width
from binary import REJECTED, UNDECIDED, Binary, counting_flags
from formulas import Style
from generator import generate
from model import Model

from routes import UNSUPPORTED, Comparison, Route, command_names

# Counting stops here, and a command that reaches it agrees only on its verdict.
MOST_INSTANCES = 32
SECONDS_FOR_A_MODEL = 10

STYLES = {
    Style(counting=True): 10,
    Style(): 6,
    Style(pinned=True): 4,
    Style(temporal=True): 4,
    Style(strings=True): 1,
    Style(integers=True): 1,
    Style(declarations=True): 16,
    Style(declarations=True, counting=True): 8,
    Style(declarations=True, temporal=True): 14,
    Style(declarations=True, deep=True): 2,
    Style(declarations=True, bare=True): 14,
    Style(declarations=True, bare=True, counting=True): 6,
    Style(declarations=True, bare=True, temporal=True): 10,
    Style(declarations=True, bare=True, deep=True): 4,
}


class Oracle:
    """One warm JVM, which is replaced when a model takes too long."""

    def __init__(self, jar: Path, folder: Path) -> None:
        self.path = folder / "alloy.als"
        source = Path(__file__).resolve().parent / "AlloyOracle.java"
        options = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmn256m", "-Xss16m", f"-Djava.io.tmpdir={folder}"]
        self.command = ["java", *options, "-cp", str(jar), str(source)]
        self.process: subprocess.Popen[str] | None = None

    def started(self) -> subprocess.Popen[str]:
        if self.process is None:
            self.process = subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            assert self.process.stdout
            if self.process.stdout.readline().strip() != "ready":
                raise RuntimeError("Alloy did not start; is --jar the jar of Alloy 6.2.0?")
        return self.process

    def answers(self, text: str, commands: int, limit: int) -> list[str]:
        process = self.started()
        assert process.stdin and process.stdout
        self.path.write_text(text)
        print(limit, self.path, file=process.stdin, flush=True)
        has_replied = select.select([process.stdout], [], [], SECONDS_FOR_A_MODEL)[0]
        words: list[str] = process.stdout.readline().split() if has_replied else []
        if not words:
            self.close()
            return [UNSUPPORTED if has_replied else UNDECIDED] * commands
        return words * commands if words == [REJECTED] else words

    def close(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None


class Alloy(Route):
    name = "alloy"

    def __init__(self, binary: Binary, jar: Path) -> None:
        super().__init__(binary)
        self.oracle = Oracle(jar, binary.folder)

    def close(self) -> None:
        self.oracle.close()

    def generate(self, seed: int) -> Model:
        return any_width.generate(seed, "wrap") if seed % 100 == 99 else generate(seed, STYLES, "wrap")

    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        limits = [MOST_INSTANCES if model.counting else 1 for model in models]
        flags = [("--overflow", "wrap", *counting_flags(limit)) for limit in limits]
        reports = self.binary.solve([(model.text(), its) for model, its in zip(models, flags, strict=True)])
        comparisons = []
        for model, report, limit, its in zip(models, reports, limits, flags, strict=True):
            answers = self.oracle.answers(model.text(), len(model.commands), limit)
            comparisons.append(
                [
                    Comparison(index, report.answer(name), answer, f"{' '.join(its)}, against Alloy", limit)
                    for index, (name, answer) in enumerate(zip(command_names(model), answers, strict=True))
                ]
            )
        return comparisons
