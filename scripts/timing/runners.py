"""Running one command in tombac or in a peer's JVM."""

import json
import os
import select
import subprocess
from collections.abc import Sequence
from pathlib import Path

from .rows import Row, Timing, read_rows

# A command quicker than this is run again, and the better time counts.
QUICK_MILLISECONDS = 1000


def best_of(first: Timing, second: Timing) -> Timing:
    return min(first, second, key=lambda timing: (not timing.finished, timing.milliseconds))


class Tombac:
    def __init__(self, binary: Path, flags: Sequence[str]) -> None:
        self.binary = binary
        self.flags = flags

    def time(self, row: Row, seconds: float) -> Timing:
        first = self.once(row, seconds)
        return best_of(first, self.once(row, seconds)) if first.milliseconds < QUICK_MILLISECONDS else first

    def once(self, row: Row, seconds: float) -> Timing:
        words = [str(self.binary), "run", str(row.file), "--command", str(row.command), *row.flags]
        words += [flag.replace("{file}", str(row.file)) for flag in self.flags]
        words += ["--timeout", str(seconds), "--format", "json"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as child:
            assert child.stdout
            records = [json.loads(line) for line in child.stdout]
            megabytes = os.wait4(child.pid, 0)[2].ru_maxrss / 1024
        result = next((record for record in reversed(records) if "verdict" in record), {"verdict": "error"})
        if result.get("certified") is False:
            return Timing("unknown", seconds * 1000, megabytes)
        if result["verdict"] not in ("sat", "unsat"):
            return Timing(result["verdict"], seconds * 1000, megabytes)
        milliseconds = sum(float(result.get(key, 0)) for key in ("translate_ms", "solve_ms", "certify_ms"))
        return Timing(result["verdict"], milliseconds, megabytes)


def timer_command(shared: Path, timer: str, classpath: str, classes: str, library_path: str = "") -> list[str]:
    """Compiles a timer class into the folder `classes`, and returns the words that start it."""
    subprocess.run(["javac", "-cp", classpath, "-d", classes, str(shared / "peers" / f"{timer}.java")], check=True)
    native = [f"-Djava.library.path={library_path}"] if library_path else []
    return ["java", *native, "-cp", f"{classpath}:{classes}", timer]


def warm_up_rows(shared: Path, higher_order: bool) -> list[Row]:
    def suite(name: str) -> list[Row]:
        return read_rows(shared / "suites" / f"{name}.tsv", shared)

    if higher_order:
        return 3 * [row for row in suite("graphs") if "random_15" in row.name and row.command < 6]
    return suite("random-static")[:60] + suite("random-temporal")[:60]


class Peer:
    """A timer class in a JVM that stays up between rows. It is warmed up again after a time-out has ended it."""

    def __init__(self, java: Sequence[str], solver: str, warm_up: Sequence[Row]) -> None:
        self.java = java
        self.solver = solver
        self.warm_up = warm_up
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def time(self, row: Row, seconds: float, warm: bool = True) -> Timing:
        if row.mode not in self.processes:
            self.start(row.mode, warm)
        first = self.once(row, row.mode, seconds)
        is_quick = first.finished and first.milliseconds < QUICK_MILLISECONDS
        return best_of(first, self.once(row, row.mode, seconds)) if is_quick else first

    def start(self, mode: str, warm: bool) -> None:
        # The limit is kept here, so the timer's own is set out of reach.
        words = [*self.java, self.solver, mode, "86400"]
        pipe = subprocess.PIPE
        self.processes[mode] = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, bufsize=0)
        for row in self.warm_up if warm else self.warm_up[:1]:
            self.once(row, mode, 60)

    def once(self, row: Row, mode: str, seconds: float) -> Timing:
        process = self.processes[mode]
        assert process.stdin and process.stdout
        Path(f"/proc/{process.pid}/clear_refs").write_text("5")
        request = f"{row.file}\t{row.command}".encode()
        process.stdin.write(request + b"\n")
        # Parsing is not timed, so it gets a little extra.
        while select.select([process.stdout], [], [], seconds + 0.5)[0] and (line := process.stdout.readline()):
            if request in line:
                verdict, milliseconds = line.decode().split("\t")[-2:]
                if verdict == "error" or float(milliseconds) <= seconds * 1000:
                    return Timing(verdict, float(milliseconds), peak_megabytes(process.pid))
                break
        late = Timing("unknown", seconds * 1000, peak_megabytes(process.pid))
        self.stop(mode)
        return late

    def stop(self, mode: str) -> None:
        process = self.processes.pop(mode)
        process.kill()
        process.wait()

    def close(self) -> None:
        for mode in list(self.processes):
            self.stop(mode)


def peak_megabytes(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), 0.0)
