#!/usr/bin/env python3
"""Puts every request of `tombac lsp` to a random sample of a folder's models, at random names.

No request may end in an internal error, also with the rest of the file cut off. In a model that loads, each name must
have a definition, and the model must still load after a renaming. No file is written.
"""

import argparse
import random
import re
import sys
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlparse

from lsp_client import Client, Json

AT_A_PLACE = ["hover", "definition", "references", "documentHighlight", "completion", "signatureHelp", "codeAction"]
OF_THE_FILE = ["documentSymbol", "semanticTokens/full", "formatting", "codeLens"]
WORD = re.compile(r"/\*.*?\*/|(?://|--)[^\n]*|\"[^\"\n]*\"|\bmodule\s+\S+|([^\W\d][\w'\"]*)", re.DOTALL)
KEYWORDS = """abstract after all always and as assert before but check disj disjoint else enum eventually exactly expect
    extends fact for fun historically iden iff implies in int Int let lone no none not once one open or pred private
    releases run seq set sig since some steps String sum this totalOrder triggered univ until var when""".split()  # noqa: SIM905
INTERNAL_ERROR = -32603


def position(text: str, offset: int) -> Json:
    return {"line": text.count("\n", 0, offset), "character": offset - text.rfind("\n", 0, offset) - 1}


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig")


def edited(text: str, edits: Json) -> str:
    lines = text.split("\n")
    for edit in sorted(edits, key=lambda edit: edit["range"]["start"]["character"], reverse=True):
        start, end = edit["range"]["start"], edit["range"]["end"]
        line = lines[start["line"]]
        lines[start["line"]] = line[: start["character"]] + edit["newText"] + line[end["character"] :]
    return "\n".join(lines)


class Sweep:
    def __init__(self, tombac: str) -> None:
        self.client = Client(tombac)
        self.counts: Counter[str] = Counter()

    def fail(self, problem: str) -> None:
        self.counts["failures"] += 1
        print(problem)

    def ask(self, method: str, path: Path, at: Json) -> Json:
        params = {"textDocument": {"uri": path.as_uri()}, "position": at, "range": {"start": at, "end": at}}
        response = self.client.request(f"textDocument/{method}", {**params, "newName": "zzRenamed"})
        self.counts["requests"] += 1
        if response.get("error", {}).get("code") == INTERNAL_ERROR:
            self.fail(f"{path}:{at}: {method} ended in an internal error")
        return response

    def loads(self, path: Path, text: str) -> bool:
        self.client.open(path, text)
        return all(each["severity"] != 1 for each in self.client.diagnostics())

    def rename(self, path: Path, text: str, at: Json) -> None:
        response = self.ask("rename", path, at)
        if "error" in response:
            self.counts["renamings refused: " + re.sub(r"`[^`]*`|\S+:\d+", "_", response["error"]["message"])] += 1
            return
        changes = {Path(unquote(urlparse(uri).path)): edits for uri, edits in response["result"]["changes"].items()}
        others = changes.keys() - {path}
        for other in others:
            self.client.open(other, edited(other.read_text(encoding="utf-8-sig", errors="replace"), changes[other]))
        self.counts["renamings"] += 1
        if not self.loads(path, edited(text, changes[path])):
            self.fail(f"{path}:{at}: the model does not load after the renaming")
        for other in others:
            self.client.close(other)
        self.client.open(path, text)

    def model(self, path: Path, text: str, places: int, rng: random.Random) -> None:
        is_sound = self.loads(path, text)
        self.counts["models that load" if is_sound else "models with errors"] += 1
        for method in OF_THE_FILE:
            self.ask(method, path, position(text, 0))
        names = [word for word in WORD.finditer(text) if word[1] and word[1].rstrip("'") not in KEYWORDS]
        chosen = rng.sample(names, min(places, len(names)))
        for index, word in enumerate(chosen):
            at = position(text, word.start())
            answers = {method: self.ask(method, path, at) for method in AT_A_PLACE}
            if is_sound and not answers["definition"].get("result"):
                self.fail(f"{path}:{at}: `{word[1]}` has no definition")
            elif is_sound and index < 3:
                self.rename(path, text, at)
        for word in chosen[:3]:
            self.client.open(path, text[: word.end()] + ".")
            for method in [*AT_A_PLACE, *OF_THE_FILE]:
                self.ask(method, path, position(text, word.end() + 1))
        self.client.close(path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tombac", default="target/release/tombac")
    parser.add_argument("--models", type=int, default=200)
    parser.add_argument("--places", type=int, default=15, help="in each model")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng, paths = random.Random(args.seed), sorted(args.folder.resolve().rglob("*.als"))
    sweep = Sweep(args.tombac)
    for path in rng.sample(paths, min(args.models, len(paths))):
        try:
            text = read(path)
        except UnicodeDecodeError:
            sweep.counts["files skipped, as not UTF-8"] += 1
        else:
            sweep.model(path, text, args.places, rng)
    sweep.client.stop()
    for what, count in sorted(sweep.counts.items()):
        print(f"{count:8} {what}")
    return int(sweep.counts["failures"] > 0)


if __name__ == "__main__":
    sys.exit(main())
