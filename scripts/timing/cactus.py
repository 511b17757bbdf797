"""Cactus plots as SVG: how many problems each tool finishes within a given time."""

import math
from collections.abc import Mapping, Sequence

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")
WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 380, 60, 620, 20, 330
LEAST_SECONDS = 0.001


def cactus(series: Mapping[str, Sequence[float]], problems: int, limit: float) -> str:
    """`series` gives each tool's times in seconds, for the problems that it finished."""

    def x(count: int) -> float:
        return LEFT + (RIGHT - LEFT) * count / problems

    def y(seconds: float) -> float:
        share = math.log(max(seconds, LEAST_SECONDS) / LEAST_SECONDS) / math.log(limit / LEAST_SECONDS)
        return BOTTOM - (BOTTOM - TOP) * share

    def label(left: float, top: float, text: str, anchor: str, colour: str = "#333") -> str:
        return f'<text x="{left:.1f}" y="{top:.1f}" text-anchor="{anchor}" fill="{colour}">{text}</text>'

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for seconds in (10.0**power for power in range(-3, math.floor(math.log10(limit)) + 1)):
        parts.append(f'<path d="M{LEFT} {y(seconds):.1f}H{RIGHT}" stroke="#ddd"/>')
        parts.append(label(LEFT - 6, y(seconds) + 4, f"{seconds:g} s", "end"))
    step = max(10 * round(problems / 60), 1)
    parts += [label(x(count), BOTTOM + 18, str(count), "middle") for count in range(0, problems + 1, step)]
    parts.append(label((LEFT + RIGHT) / 2, BOTTOM + 40, f"problems finished, of {problems}", "middle"))
    for index, ((name, times), colour) in enumerate(zip(series.items(), COLOURS, strict=False)):
        points = " ".join(f"{x(count):.1f},{y(seconds):.1f}" for count, seconds in enumerate(sorted(times), 1))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(label(RIGHT - 4, BOTTOM - 12 - 18 * index, f"{name}: {len(times)}", "end", colour))
    size = f'viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="12"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>\n' + "\n".join(parts) + "\n</svg>\n"
