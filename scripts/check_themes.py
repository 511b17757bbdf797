#!/usr/bin/env python3
"""Compares tombac's use of each theme in some folders with that of Alloy's own visualiser.

For the first instance of the model beside a theme it checks that
- both draw the same first frame: the same names, shapes, fills, styles and edges;
- Alloy reads the theme that the viewer saves, finds the edit in it, and finds all else unchanged.

It needs a JDK, Node, Graphviz and the jar of Alloy 6.2.0.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
LABEL = '<é&"\U0001f600>'
EDITS = json.dumps({'["type","String"]': {"label": LABEL}})


def output(*command: str | Path, given: str | None = None) -> str:
    return subprocess.run(command, input=given, capture_output=True, text=True, check=False).stdout


def frame(dot: str) -> Counter[tuple[str, ...]]:
    """The nodes and edges of the first cluster, or of a graph that has none."""
    graph = json.loads(output("dot", "-Tdot_json", given=dot))
    nodes: dict[int, dict[str, Any]] = {
        node["_gvid"]: node
        for node in graph.get("objects", [])
        if re.fullmatch(r"s0_\d+|N\d+", node["name"])
    }

    def name(node: int) -> str:
        return str(nodes[node]["label"].split("\\n")[0])

    def style(item: dict[str, Any]) -> str:
        return "".join(re.findall("dashed|dotted|bold", item.get("style", "")))

    drawn: Counter[tuple[str, ...]] = Counter()
    for number, node in nodes.items():
        # The two order an atom's sets and attributes differently.
        words = sorted(re.findall(r"[\w$]+", node["label"].replace("\\n", " ")))
        drawn[name(number), node["shape"], node.get("fillcolor") or node["color"], style(node), *words] += 1
    for edge in graph.get("edges", []):
        if edge["tail"] in nodes:
            ends, direction = [name(edge["tail"]), name(edge["head"])], edge.get("dir", "forward")
            ends = sorted(ends) if direction == "both" else ends
            drawn[*ends, direction, style(edge), edge["label"].replace(" ", "")] += 1
    return drawn


def unnumbered(drawn: Counter[tuple[str, ...]]) -> Counter[tuple[str, ...]]:
    return Counter(tuple(re.sub(r"^([A-Za-z_]+)\d+$", r"\1", word) for word in item) for item in drawn.elements())


def entries(theme: Path) -> dict[str, dict[str, str]]:
    """What a theme that Alloy wrote says of each subject."""
    # Alloy writes each half of a surrogate pair as a reference, which is not XML.
    text = theme.read_text(encoding="utf-8").replace("&#xd83d;&#xde00;", "\U0001f600")
    (view,) = ElementTree.fromstring(text)
    said = {"view": view.attrib}
    for group in view:
        said |= {} if len(group) else {group.tag: group.attrib}
        for member in group:
            names = [value for each in member.iter() for value in each.attrib.values()]
            said[" ".join([group.tag, *names])] = dict(group.attrib)
    return said


class Checker:
    def __init__(self, tombac: Path, judge: subprocess.Popen[str], folder: Path) -> None:
        self.tombac, self.judge, self.folder = tombac, judge, folder

    def alloy(self, theme: Path, prefix: str) -> None:
        assert self.judge.stdin and self.judge.stdout
        print(self.folder / "instance.xml", theme, self.folder / prefix, sep="\t", file=self.judge.stdin, flush=True)
        if (answer := self.judge.stdout.readline().strip()) != "ok":
            raise ValueError(f"Alloy says {answer}")

    def check(self, theme: Path) -> str:
        """How it went, in a word or two, unless it raises `ValueError`."""
        model = theme.with_suffix(".als")
        run = [str(self.tombac), "run", str(model), "--theme", str(theme), "--quiet", "--threads=1", "--timeout=20"]
        commands = [json.loads(line) for line in output(self.tombac, "list", model, "--format=json").splitlines()]
        # A book's last command is the one that its picture is of.
        for index in reversed(range(len(commands))):
            if xml := output(*run, f"--command={index}", "--format=xml"):
                break
        else:
            return "no instance"
        (self.folder / "instance.xml").write_text(xml, encoding="utf-8")
        self.alloy(theme, "before")
        ours = frame(output(*run, f"--command={index}", "--format=dot"))
        theirs = frame((self.folder / "before.dot").read_text(encoding="utf-8"))
        # Alloy numbers some atoms afresh as it reads an instance.
        if unnumbered(ours) != unnumbered(theirs):
            raise ValueError(f"only tombac draws {list(ours - theirs)}, and only Alloy {list(theirs - ours)}")

        page, saved = self.folder / "page.html", self.folder / "saved.thm"
        page.write_text(output(*run, f"--command={index}", "--format=html"), encoding="utf-8")
        saved.write_text(output("node", ROOT / "crates/report/edit-theme.js", page, EDITS), encoding="utf-8")
        self.alloy(saved, "after")
        expected = entries(self.folder / "before.thm")
        expected["node String"]["label"] = LABEL
        if entries(self.folder / "after.thm") != expected:
            raise ValueError("Alloy reads something else in the saved theme")
        return "agree" if ours == theirs else "agree but for numbers"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--jar", required=True)
    parser.add_argument("--tombac", type=Path, default=ROOT / "target/release/tombac")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth theme")
    arguments = parser.parse_args()
    themes = sorted(theme for folder in arguments.folders for theme in folder.rglob("*.thm"))
    java = ["java", "-Djava.awt.headless=true", "-Dfile.encoding=UTF-8", "-cp", arguments.jar]
    counts: Counter[str] = Counter()
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            [*java, ROOT / "scripts/ThemeJudge.java"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        ) as judge,
    ):
        checker = Checker(arguments.tombac, judge, Path(folder))
        for theme in themes[:: arguments.every]:
            try:
                counts[checker.check(theme) if theme.with_suffix(".als").exists() else "no model"] += 1
            except ValueError as error:
                counts["differ"] += 1
                print(f"{theme}: {error}", flush=True)
    print(dict(counts))
    return 1 if counts["differ"] or not counts["agree"] else 0


if __name__ == "__main__":
    sys.exit(main())
