#!/usr/bin/env python3
"""Times `tombac lsp` while a formula is typed, a key at a time, into the middle of a 2,000-line model.

Each time runs from sending the edit to having the answer. It fails if the 95th percentile of any kind is over the limit.
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

from lsp_client import Client

PART = """\
// Part {n}: messages that wait in an ordered queue.
sig Node{n} {{
  var queue{s}: set Message{n},
  peer{s}: lone Node{previous},
  load{s}: Int
}}
sig Message{n} {{ sender{s}: Node{n}, stamp{s}: Tick }}
fun oldest{n}[node: Node{n}]: set Message{n} {{
  {{ m: node.queue{s} | all other: node.queue{s} - m | lt[m.stamp{s}, other.stamp{s}] }}
}}
pred deliver{n}[node: Node{n}, m: Message{n}] {{
  m in oldest{n}[node] and node.load{s} > 0
  node.queue{s}' = node.queue{s} - m
  all other: Node{n} - node | other.queue{s}' = other.queue{s}
}}
fact {{ always (some node: Node{n}, m: Message{n} | deliver{n}[node, m] or no node.peer{s}) }}
assert Drains{n} {{
  all node: Node{n} | eventually no node.queue{s}.sender{s} & node
}}
check Drains{n} for 3 but 5 steps
"""
TYPED = "fact {{ all a: Node50 | some a.queue{s}.sender{s}.peer{s} implies deliver50[a, oldest50[a]] }}"
REQUESTS = ["completion", "hover", "semanticTokens/full"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tombac", nargs="?", default="target/release/tombac")
    parser.add_argument("--limit", type=float, default=50, help="in milliseconds")
    parser.add_argument("--overloaded", action="store_true", help="give all 100 parts the same five field names")
    args = parser.parse_args()
    typed = TYPED.format(s="" if args.overloaded else 50)
    parts = [PART.format(n=n, previous=max(n - 1, 0), s="" if args.overloaded else n) for n in range(100)]
    before = "open util/ordering[Tick]\nsig Tick {}\n" + "".join(parts[:50])
    text, line = before + "\n" + "".join(parts[50:]), before.count("\n")
    path = Path(tempfile.gettempdir(), "unsaved.als")
    client = Client(args.tombac)
    times: dict[str, list[float]] = {}
    for kind in ["diagnostics", *REQUESTS]:
        client.open(path, text)
        assert not [each for each in client.diagnostics() if each["severity"] == 1]
        for column, key in enumerate(typed):
            start, cursor = {"line": line, "character": column}, {"line": line, "character": column + 1}
            began = time.perf_counter()
            client.edit(path, start, start, key)
            if kind == "diagnostics":
                is_broken = any(each["severity"] == 1 for each in client.diagnostics())
                assert is_broken == (column + 1 < len(typed))
            else:
                params = {"textDocument": {"uri": path.as_uri()}, "position": cursor}
                assert "result" in client.request(f"textDocument/{kind}", params)
            times.setdefault(kind, []).append(1000 * (time.perf_counter() - began))
    client.stop()
    print(f"{text.count(chr(10))} lines, {len(typed)} edits; milliseconds from an edit to the answer")
    print(f"{'':22}{'median':>8}{'95%':>8}{'worst':>8}")
    slow = {kind: statistics.quantiles(each, n=20)[-1] for kind, each in times.items()}
    for kind, each in times.items():
        print(f"{kind:22}{statistics.median(each):8.1f}{slow[kind]:8.1f}{max(each):8.1f}")
    return int(max(slow.values()) > args.limit)


if __name__ == "__main__":
    sys.exit(main())
