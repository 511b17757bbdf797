#!/usr/bin/env python3
"""Time tombac beside Alloy 6.2.0 or Alloy* on tables of commands, in one run, on Linux.

    compare_speed.py suites/static.tsv --alloy JAR
    compare_speed.py benchmarks/first-order.tsv --alloy JAR --solver minisat --solver glucose --run= --run='--threads 1'
    compare_speed.py benchmarks/higher-order.tsv --alloy-star CLASSPATH --seconds 30
    compare_speed.py benchmarks/first-order.tsv --baseline OLDER_TOMBAC
    compare_speed.py benchmarks/first-order.tsv --run= --run=--certify

Tables are named relative to --shared. Times cover translation, solving and certifying, and leave out start-up and
parsing. With no peer, the runs of tombac are compared with each other.
`--run='--threads 1 {file}'` gives the file twice, and so
times the command in a process that is already warm, as the peer's is.
"""

import argparse
import math
import re
import shlex
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from timing.cactus import cactus
from timing.rows import Row, Timing, read_rows
from timing.runners import Peer, Tombac, best_of, timer_command, warm_up_rows
from timing.summary import summary, summary_alone

ROOT = Path(__file__).resolve().parent.parent
# --enough never stops the peer sooner than this.
LEAST_SECONDS = 3


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="+", type=Path)
    parser.add_argument(
        "--shared", type=Path, default=ROOT.parent / "shared", help="holds the tables, models and timers"
    )
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/tombac")
    parser.add_argument("--run", action="append", help="flags for one run of tombac; repeat for several runs")
    peers = parser.add_mutually_exclusive_group()
    peers.add_argument("--alloy", metavar="JAR")
    peers.add_argument("--baseline", type=Path, metavar="BIN", help="another build of tombac, given the first run's flags")
    peers.add_argument("--alloy-star", metavar="CLASSPATH")
    parser.add_argument("--library-path", default="", help="the folder of Alloy*'s native MiniSat")
    parser.add_argument("--solver", action="append", help="the peer's SAT solver; with several, the fastest counts")
    parser.add_argument("--seconds", type=float, default=60, help="the limit for one row")
    parser.add_argument("--only", default="", help="keep the rows whose 'file index' matches this regular expression")
    parser.add_argument("--late-jobs", type=int, default=1, help="confirm the peer's known time-outs this many at once")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="keep every Nth row")
    parser.add_argument(
        "--enough",
        type=float,
        default=math.inf,
        metavar="RATIO",
        help="stop the peer once it is this many times slower, which makes the speed-up a lower bound",
    )
    parser.add_argument("--rows", type=Path, help="write every timing to this table")
    parser.add_argument("--cactus", type=Path, help="write a cactus plot to this SVG file")
    return parser.parse_args()


def time_peer(args: argparse.Namespace, java: Sequence[str], limits: Mapping[Row, float]) -> list[Timing]:
    """A row that the peer finishes is always timed with nothing else running."""
    solvers, warm_up = args.solver or ["minisat"], warm_up_rows(args.shared, higher_order=not args.alloy)

    def confirm_late(row: Row) -> Timing | None:
        for solver in solvers:
            peer = Peer(java, solver, warm_up)
            timing = peer.time(row, limits[row], warm=False)
            peer.close()
            print("peer, beside another row:", row.name, row.command, timing, file=sys.stderr, flush=True)
            if timing.verdict != "unknown":
                return None
        return timing

    suspects = [row for row in limits if row.peer_was_late and args.late_jobs > 1]
    with ThreadPoolExecutor(args.late_jobs) as pool:
        late = dict(zip(suspects, pool.map(confirm_late, suspects), strict=True))
    peers = [Peer(java, solver, warm_up) for solver in solvers]
    timings = []
    for row in limits:
        best = late.get(row) or peers[0].time(row, limits[row])
        for peer in [] if late.get(row) else peers[1:]:
            # Stopping a solver costs its warm JVM, so one that is only a little behind may finish.
            best = best_of(best, peer.time(row, min(limits[row], best.milliseconds / 1000 + 3)))
        timings.append(best)
        print("peer", row.name, row.command, best, file=sys.stderr, flush=True)
    for peer in peers:
        peer.close()
    return timings


def time_tombac(args: argparse.Namespace, runs: Mapping[str, Tombac], rows: Sequence[Row]) -> dict[str, list[Timing]]:
    """The runs take turns on each row, so that a drift in the machine's speed favours none."""
    timings: dict[str, list[Timing]] = {name: [] for name in runs}
    for row in rows:
        for name, tombac in runs.items():
            timing = tombac.time(row, args.seconds)
            timings[name].append(timing)
            warning = "WRONG" if timing.finished and row.answer not in ("?", timing.verdict) else ""
            figures = f"{timing.verdict} {timing.milliseconds:.1f} ms {timing.megabytes:.0f} MB"
            print(row.name, row.command, name, figures, warning, file=sys.stderr, flush=True)
    return timings


def main() -> None:
    args = parse_arguments()
    rows = [row for table in args.tables for row in read_rows(args.shared / table, args.shared)]
    rows = [row for row in dict.fromkeys(rows) if re.search(args.only, f"{row.name} {row.command}")][:: args.every]
    builds = {f"tombac {flags}".strip(): Tombac(args.bin, shlex.split(flags)) for flags in args.run or [""]}
    baseline = {"baseline": Tombac(args.baseline, shlex.split((args.run or [""])[0]))} if args.baseline else {}
    columns = time_tombac(args, builds | baseline, rows)
    runs = {name: columns[name] for name in builds}
    if args.alloy or args.alloy_star:
        slowest = [max(timing.milliseconds for timing in own) / 1000 for own in zip(*runs.values(), strict=True)]
        enough = [min(args.seconds, max(LEAST_SECONDS, args.enough * seconds)) for seconds in slowest]
        limits = dict(zip(rows, enough, strict=True))
        with tempfile.TemporaryDirectory() as classes:
            timer, classpath = ("AlloyTimer", args.alloy) if args.alloy else ("AlloyStarTimer", args.alloy_star)
            java = timer_command(args.shared, timer, classpath, classes, args.library_path)
            peer = columns["Alloy 6.2.0" if args.alloy else "Alloy*"] = time_peer(args, java, limits)
        print(summary(rows, runs, peer))
    elif args.baseline:
        print(summary(rows, runs, columns["baseline"]))
    else:
        print(summary_alone(rows, runs))
    if args.rows:
        lines = [
            f"{name}\t{row.name}\t{row.command}\t{row.mode}\t{timing.verdict}\t{timing.milliseconds}\t{timing.megabytes}\n"
            for name, timings in columns.items()
            for row, timing in zip(rows, timings, strict=True)
        ]
        args.rows.write_text("".join(lines))
    if args.cactus:
        series = {name: [t.milliseconds / 1000 for t in timings if t.finished] for name, timings in columns.items()}
        args.cactus.write_text(cactus(series, len(rows), args.seconds))


if __name__ == "__main__":
    main()
