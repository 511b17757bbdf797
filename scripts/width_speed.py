#!/usr/bin/env python3
"""Time and memory for one account model at growing bit widths, beside Alloy 6.2.0 for as long as it answers."""

import argparse
import tempfile
from pathlib import Path

from timing.rows import Row, Timing
from timing.runners import Peer, Tombac, timer_command, warm_up_rows

ROOT = Path(__file__).resolve().parent.parent
WIDTHS = (4, 8, 12, 16, 32, 64)
MODEL = """
sig Account { was, now: one Int }
pred pay[payer, payee: Account, amount: Int] {
  payer != payee and amount >= 0 and amount <= payer.was
  payer.now = payer.was.minus[amount]
  payee.now = payee.was.plus[amount]
  all other: Account - payer - payee | other.now = other.was
}
assert nobodyOwes {
  all payer, payee: Account, amount: Int |
    pay[payer, payee, amount] and (all a: Account | a.was >= 0) implies (all a: Account | a.now >= 0)
}
"""


def cells(timing: Timing | None) -> str:
    if timing is None:
        return "not tried | "
    if timing.finished:
        return f"{timing.milliseconds:,.1f} ms | {timing.megabytes:.0f} MB"
    return "refused | " if timing.verdict == "error" else f"over {timing.milliseconds / 1000:g} s | "


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alloy", metavar="JAR", required=True)
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/tombac")
    parser.add_argument("--seconds", type=float, default=20)
    args = parser.parse_args()
    print("| Width | tombac | Memory | Alloy | Memory |\n|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "accounts.als"
        model.write_text(MODEL + "".join(f"check nobodyOwes for 4 but {width} Int\n" for width in WIDTHS))
        java = timer_command(args.shared, "AlloyTimer", args.alloy, folder)
        alloy, keeps_up = Peer(java, "minisat", warm_up_rows(args.shared, higher_order=False)), True
        for command, width in enumerate(WIDTHS):
            row = Row(model, model.name, command, flags=(), answer="unsat", peer_was_late=False)
            own = Tombac(args.bin, []).time(row, args.seconds)
            if own.verdict != row.answer:
                raise SystemExit(f"tombac answered {own.verdict} at width {width}")
            peer = alloy.time(row, args.seconds) if keeps_up else None
            keeps_up = peer is not None and peer.finished
            print(f"| {width} | {cells(own)} | {cells(peer)} |", flush=True)
        alloy.close()


if __name__ == "__main__":
    main()
