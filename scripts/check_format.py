#!/usr/bin/env python3
"""Formats a copy of a folder of models, and checks that doing so again, `lint` and `list` all find no difference."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SUFFIXES = {".als", ".md"}
REJECTED = 2


def tombac(binary: Path, folder: Path, *args: str | Path) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([binary, *args], cwd=folder, capture_output=True, check=False)


def reading(binary: Path, folder: Path, model: Path, modules: list[str]) -> tuple[int, int, bytes]:
    """The status of `lint`, and the status and output of `list`."""
    linted = tombac(binary, folder, "lint", model, *modules)
    listed = tombac(binary, folder, "list", model, *modules)
    return linted.returncode, listed.returncode, listed.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tombac", type=Path, default=Path("target/debug/tombac"))
    parser.add_argument("--module-path", action="append", default=[], help="a folder of modules, relative to FOLDER")
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    binary: Path = args.tombac.resolve()
    original: Path = args.folder.resolve()
    modules = [f"--module-path={folder}" for folder in args.module_path]
    models = sorted(path.relative_to(original) for path in original.rglob("*") if path.suffix in SUFFIXES)
    if not models:
        parser.error(f"there are no models in {original}")

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(args.jobs) as pool:
        copy = Path(scratch) / "copy"
        shutil.copytree(original, copy)
        for path in [copy, *copy.rglob("*")]:
            path.chmod(path.stat().st_mode | 0o200)
        # Every module is formatted before any model that opens it is read.
        statuses = list(pool.map(lambda model: tombac(binary, copy, "fmt", model).returncode, models))

        def is_changed(model: Path) -> bool:
            return (original / model).read_bytes() != (copy / model).read_bytes()

        def fault(model: Path, status: int) -> str | None:
            before = reading(binary, original, model, modules)
            if status == REJECTED and (before[0] != REJECTED or is_changed(model)):
                return "refused, although `lint` accepts it or it was changed"
            if status not in (0, REJECTED):
                return f"`fmt` ended with status {status}"
            if tombac(binary, copy, "fmt", "--check", model).returncode != status:
                return "formatting twice differs from formatting once"
            if reading(binary, copy, model, modules) != before:
                return "`lint` or `list` differs"
            return None

        faults = [f"{model}: {it}" for model, it in zip(models, pool.map(fault, models, statuses), strict=True) if it]
        changed = sum(map(is_changed, models))
    summary = f"{len(models)} files: {changed} changed, {statuses.count(REJECTED)} refused, {len(faults)} faults"
    print(*faults, summary, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
