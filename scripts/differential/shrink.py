"""Cuts a model down for as long as a route disagrees on it in the same way."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from binary import FAILED, REFUSED, REJECTED
from model import Model, Paragraph
from routes import Comparison, Outcome, Route

MOST_TRIES = 400
TRIES_AT_ONCE = 8


def groups(line: str) -> list[tuple[int, int]]:
    """The spans in parentheses, the longest first."""
    opened, spans = [], []
    for at, character in enumerate(line):
        if character == "(":
            opened.append(at)
        elif character == ")":
            spans.append((opened.pop(), at + 1))
    return sorted(spans, key=lambda span: span[0] - span[1])


def simpler_lines(line: str) -> Iterator[str]:
    """Replaces a group by one directly inside it. Most that have the wrong type are then refused by both sides."""
    spans = groups(line)
    for start, end in spans:
        inside = [span for span in spans if start < span[0] < end]
        for first, last in inside:
            if not any(other[0] < first < other[1] for other in inside):
                yield line[:start] + line[first:last] + line[end:]


def without_a_part(paragraphs: tuple[Paragraph, ...], keep_one: bool) -> Iterator[tuple[Paragraph, ...]]:
    for at in reversed(range(len(paragraphs))):
        before, lines, after = paragraphs[:at], paragraphs[at], paragraphs[at + 1 :]
        if len(paragraphs) > keep_one:
            yield before + after
        for line in range(1, len(lines) - 1):
            yield (*before, lines[:line] + lines[line + 1 :], *after)
        if lines[-1].startswith("} {"):
            yield (*before, (*lines[:-1], "}"), *after)


def with_a_simpler_line(paragraphs: tuple[Paragraph, ...]) -> Iterator[tuple[Paragraph, ...]]:
    for at, lines in enumerate(paragraphs):
        for place, line in enumerate(lines):
            for simpler in simpler_lines(line):
                yield (*paragraphs[:at], (*lines[:place], simpler, *lines[place + 1 :]), *paragraphs[at + 1 :])


def smaller(model: Model) -> Iterator[Model]:
    yield from (replace(model, commands=each) for each in without_a_part(model.commands, keep_one=True))
    yield from (replace(model, declarations=each) for each in without_a_part(model.declarations, keep_one=False))
    yield from (replace(model, commands=each) for each in with_a_simpler_line(model.commands))
    yield from (replace(model, declarations=each) for each in with_a_simpler_line(model.declarations))


def manner(comparison: Comparison) -> list[str]:
    return [answer if answer in (FAILED, REFUSED, REJECTED) else "" for answer in (comparison.plain, comparison.other)]


def shrink(route: Route, model: Model, found: Comparison) -> tuple[Model, Comparison]:
    def first_alike(candidates: list[Model]) -> tuple[Model, Comparison] | None:
        for candidate, comparisons in zip(candidates, route.compare(candidates), strict=True):
            for comparison in comparisons:
                if comparison.outcome() is Outcome.DISAGREE and manner(comparison) == manner(found):
                    return candidate, comparison
        return None

    best = first_alike([replace(model, commands=(model.commands[found.index],))]) or (model, found)
    candidates = smaller(best[0])
    for _ in range(MOST_TRIES // TRIES_AT_ONCE):
        if not (some := list(islice(candidates, TRIES_AT_ONCE))):
            break
        if better := first_alike(some):
            best, candidates = better, smaller(better[0])
    return best
