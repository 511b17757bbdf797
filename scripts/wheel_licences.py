#!/usr/bin/env python3
"""Writes the licence files that the Python wheel carries: the project's own, and those of all that is compiled into it.

With --check it writes nothing, and fails if one of them is out of date.
"""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice)", re.IGNORECASE)
#: Programs that a crate compiles in, by their folders in it.
EMBEDDED = {"cadical-sys": ["cadical"], "rquickjs-sys": ["quickjs"]}
HEADER = """\
Beside tombac's own code, the native module holds the software below, and Rust's standard library, which is under the
MIT or the Apache 2.0 licence. Where a crate offers the MIT licence among others, tombac takes that one.

scripts/wheel_licences.py writes this file.
"""


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--manifest-path", "python/Cargo.toml", "--features", "extension"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates() -> list[dict[str, Any]]:
    """Those from a registry. Build scripts and procedural macros leave none of their own code in the module."""
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *(f"--target={each}" for each in TARGETS))
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = cargo("metadata", "--format-version=1", *(f"--filter-platform={each}" for each in TARGETS))
    packages = json.loads(metadata)["packages"]
    return [each for each in packages if each["source"] and (each["name"], f"v{each['version']}") in linked]


def licence_files(folder: Path) -> list[Path]:
    files = sorted(path for path in folder.iterdir() if path.is_file() and LICENCE_FILE.match(path.name))
    if any("MIT" in path.name.upper() for path in files):
        return [path for path in files if not re.search("apache|zlib", path.name, re.IGNORECASE)]
    return files


def licences() -> Iterator[tuple[str, str]]:
    """The name of each bundled work, with each of its licence texts."""
    for crate in linked_crates():
        folder = Path(crate["manifest_path"]).parent
        works = {crate["name"]: folder} | {name: folder / name for name in EMBEDDED.get(crate["name"], [])}
        for name, place in works.items():
            files = licence_files(place)
            yield from ((name, path.read_text(encoding="utf-8")) for path in files)
            if not files:
                authors = ", ".join(crate["authors"]) or "its authors"
                yield name, f"By {authors}, under {crate['license']}. The crate has no licence file."
    for path in (ROOT / "crates" / "report" / "assets" / "vendor").glob("*.LICENSE"):
        yield path.stem, path.read_text(encoding="utf-8")


def notices() -> str:
    users: dict[str, set[str]] = {}
    for name, text in licences():
        users.setdefault("\n".join(line.rstrip() for line in text.strip().splitlines()), set()).add(name)
    sections = sorted((", ".join(sorted(names)), text) for text, names in users.items())
    return HEADER + "".join(f"\n{'=' * 80}\n{names}\n{'=' * 80}\n\n{text}\n" for names, text in sections)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    is_check = parser.parse_args().check
    # A wheel can take its licences only from below its own folder.
    texts = {name: (ROOT / name).read_text(encoding="utf-8") for name in ("LICENSE-APACHE", "LICENSE-MIT")}
    for name, text in (texts | {"LICENSE-THIRD-PARTY": notices()}).items():
        if not is_check:
            (ROOT / "python" / name).write_text(text, encoding="utf-8")
        elif (ROOT / "python" / name).read_text(encoding="utf-8") != text:
            sys.exit(f"python/{name} is out of date: run scripts/wheel_licences.py")


if __name__ == "__main__":
    main()
