"""Runs tombac, with as many models in one process as share their flags."""

import json
import signal
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# An answer is a number of instances, or one of these.
UNDECIDED = "undecided"
REFUSED = "refused"
# The whole model is refused.
REJECTED = "rejected"
# A crash, or a failed self-check.
FAILED = "failed"

SECONDS_FOR_A_COMMAND = 2
# A process that takes longer has hung, which counts as a crash.
SECONDS_FOR_A_PROCESS = 300

Record = dict[str, Any]
Flags = tuple[str, ...]


@dataclass
class Report:
    """What one `tombac run` says of one model."""

    results: dict[str, Record] = field(default_factory=dict)
    errors: list[Record] = field(default_factory=list)

    @property
    def is_rejected(self) -> bool:
        return not self.results and bool(self.errors) and not any(map(is_internal, self.errors))

    def answer(self, command: str) -> str:
        result = self.results.get(command)
        if result is None:
            return REJECTED if self.is_rejected else FAILED
        if result["verdict"] == "error":
            return FAILED if is_internal(result) else REFUSED
        # An enumeration that stopped early has a reason too.
        return UNDECIDED if result["verdict"] == "unknown" or "reason" in result else str(len(result["instances"]))


def is_internal(record: Record) -> bool:
    return "internal" in json.dumps([record.get(key) for key in ("code", "reason", "message", "diagnostics")])


def execute(
    command: list[str], seconds: int, folder: Path | None = None, text: str | None = None
) -> subprocess.CompletedProcess[str]:
    """Runs a program out of reach of Ctrl-C, whose effect would pass for a time-out or a crash."""
    return subprocess.run(
        command,
        cwd=folder,
        input=text,
        capture_output=True,
        text=True,
        check=False,
        timeout=seconds,
        start_new_session=True,
    )


def has_crashed(done: subprocess.CompletedProcess[str]) -> bool:
    """A signal, a panic, or the status of an internal error."""
    return not 0 <= done.returncode <= 3


def counting_flags(limit: int) -> Flags:
    return ("--symmetry", "off", "--instances", str(limit)) if limit > 1 else ()


class Binary:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path, folder

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return name

    def call(self, *words: str) -> subprocess.CompletedProcess[str]:
        command = [str(self.path), "--quiet", *words]
        try:
            return execute(command, SECONDS_FOR_A_PROCESS, folder=self.folder)
        except subprocess.TimeoutExpired:
            return subprocess.CompletedProcess(command, -signal.SIGKILL, "", "")

    def run(self, *words: str) -> subprocess.CompletedProcess[str]:
        return self.call("run", "--threads", "1", "--timeout", str(SECONDS_FOR_A_COMMAND), *words)

    def solve(self, requests: Sequence[tuple[str, Flags]]) -> list[Report]:
        """Solves each text under its flags."""
        groups: dict[Flags, list[str]] = defaultdict(list)
        names = [self.write(f"m{index}.als", text) for index, (text, _) in enumerate(requests)]
        for name, (_, flags) in zip(names, requests, strict=True):
            groups[flags].append(name)
        reports: dict[str, Report] = {}
        for flags, files in groups.items():
            reports |= self.solve_files(files, flags)
        return [reports[name] for name in names]

    def solve_files(self, files: list[str], flags: Flags) -> dict[str, Report]:
        done = self.run("--format", "json", *flags, *files)
        reports = {name: Report() for name in files}
        records = [json.loads(line) for line in done.stdout.split("\n")[:-1]]
        if len(files) > 1 and (has_crashed(done) or any(record["file"] not in reports for record in records)):
            # Which model is to blame cannot be told.
            return {name: self.solve_files([name], flags)[name] for name in files}
        for record in records:
            report = reports.get(record["file"], reports[files[0]])
            if "verdict" in record:
                report.results[record["name"]] = record
            elif record["severity"] == "error":
                report.errors.append(record)
        return reports
