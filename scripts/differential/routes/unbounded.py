"""A search with a bound on the steps, against the decision for traces of any length."""

from collections.abc import Sequence

from binary import FAILED, REFUSED, Report
from generator import generate
from model import Model

from routes import UNSUPPORTED, Comparison, Route, command_names, overflow_mode
from routes.settings import Shortcuts

STEPS = 6


def shortest_trace(report: Report, command: str) -> str:
    """The number of states of the shortest trace, or "0" if there is none within the bound."""
    answer = report.answer(command)
    if answer != "1":
        return answer
    length = len(report.results[command]["instances"][0]["states"])
    return str(length) if length <= STEPS else "0"


class Unbounded(Route):
    """An unbounded `unsat` implies a bounded one, and a bounded trace implies an unbounded one of the same length."""

    name = "unbounded"
    stride = 4

    def generate(self, seed: int) -> Model:
        return generate(seed, {style: weight for style, weight in Shortcuts.STYLES if style.temporal}, overflow_mode(seed))

    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        # The bounded search would find most traces before a wrong proof could show.
        sides = (("--steps", str(STEPS)), ("--unbounded",), ("--unbounded", "--disable", "deepening"))
        reports = self.binary.solve(
            [(model.text(), ("--overflow", model.overflow, *flags)) for model in models for flags in sides]
        )
        return [
            [
                Comparison(
                    index,
                    shortest_trace(bounded, name),
                    self.answer(bounded, report, name),
                    f"--overflow {model.overflow} --steps {STEPS}, against {' '.join(flags)}",
                )
                for flags, report in zip(sides[1:], unbounded, strict=True)
                for index, name in enumerate(command_names(model))
            ]
            for model, bounded, *unbounded in zip(models, reports[::3], reports[1::3], reports[2::3], strict=True)
        ]

    @staticmethod
    def answer(bounded: Report, unbounded: Report, command: str) -> str:
        result = unbounded.results.get(command, {})
        if unbounded.answer(command) == REFUSED and bounded.answer(command) != REFUSED:
            return UNSUPPORTED
        is_temporal = "no_trace_up_to" in bounded.results.get(command, {})
        if result.get("verdict") == "unsat" and is_temporal and not result.get("unbounded"):
            return FAILED
        return shortest_trace(unbounded, command)
