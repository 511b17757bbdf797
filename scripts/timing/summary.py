"""Markdown tables from timings."""

from collections.abc import Mapping, Sequence
from statistics import geometric_mean

from .rows import Row, Timing

# Below this, a peer's time is too short for "slower" to mean anything.
NOTICEABLE_MILLISECONDS = 100

Pair = tuple[Row, Timing, Timing]


def comparable(rows: Sequence[Row], own: Sequence[Timing], peer: Sequence[Timing]) -> list[Pair]:
    """The rows that either finished and neither refused. A time-out counts as the limit."""
    return [
        (row, a, b)
        for row, a, b in zip(rows, own, peer, strict=True)
        if (a.finished or b.finished) and "error" not in (a.verdict, b.verdict)
    ]


def speed_up(pair: Pair) -> float:
    return pair[2].milliseconds / max(pair[1].milliseconds, 0.001)


def describe(pair: Pair) -> str:
    row, own, peer = pair
    return f"{row.name} {row.command}: {own.milliseconds:.1f} ms ({own.verdict}), peer {peer.milliseconds:.1f} ms"


def summary(rows: Sequence[Row], runs: Mapping[str, Sequence[Timing]], peer: Sequence[Timing]) -> str:
    lines = [
        "| | Finished | Rows compared | Speed-up (geometric mean) | Worst | Peak memory | Worst share of the peer's |",
        "|---|---|---|---|---|---|---|",
        f"| peer | {sum(t.finished for t in peer)} of {len(rows)} | | | | {max(t.megabytes for t in peer):.0f} MB | |",
    ]
    notes = []
    for name, own in runs.items():
        pairs = comparable(rows, own, peer)
        done = [timing for timing in own if timing.finished]
        share = max(a.megabytes / b.megabytes for _, a, b in pairs if a.finished)
        lines.append(
            f"| {name} | {len(done)} of {len(rows)} | {len(pairs)} | {geometric_mean(map(speed_up, pairs)):.1f} "
            f"| {min(map(speed_up, pairs)):.2f} | {max(t.megabytes for t in done):.0f} MB | {share:.2f} |"
        )
        slower = [pair for pair in pairs if speed_up(pair) < 1 and pair[2].milliseconds > NOTICEABLE_MILLISECONDS]
        notes += [f"- {name} is slower on {describe(pair)}" for pair in slower]
        differing = [
            pair for pair in pairs if pair[1].finished and pair[2].finished and pair[1].verdict != pair[2].verdict
        ]
        notes += [f"- {name} disagrees on {describe(pair)}" for pair in differing]
    return "\n".join([*lines, "", *notes])


def summary_alone(rows: Sequence[Row], runs: Mapping[str, Sequence[Timing]]) -> str:
    """Without a peer: each run against the first."""
    first = next(iter(runs.values()))
    lines = ["| | Finished | Time (geometric mean) | Against the first |", "|---|---|---|---|"]
    for name, own in runs.items():
        mean = geometric_mean(max(timing.milliseconds, 0.001) for timing in own)
        ratio = geometric_mean(map(speed_up, comparable(rows, first, own)))
        lines.append(f"| {name} | {sum(t.finished for t in own)} of {len(rows)} | {mean:.2f} ms | {ratio:.2f} |")
    return "\n".join(lines)
