"""Each verdict of no instance against its certificate. A formula that cannot be refuted is an internal error."""

from collections.abc import Sequence

from binary import FAILED, UNDECIDED, Report
from generator import generate
from model import Model

from routes import BATCH, UNSUPPORTED, Comparison, Route, command_names, overflow_mode
from routes.settings import Shortcuts, Words


class Certified(Route):
    """The tuned translation, frozen into one formula and refuted again."""

    name = "certify"
    flag = "--certify"
    stride = 4

    def generate(self, seed: int) -> Model:
        return generate(seed, dict(Shortcuts.STYLES + Words.STYLES), overflow_mode(seed))

    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        # Three is prime to every stride, so both kinds of batch come up.
        symmetries = ["break" if model.seed // BATCH % 3 else "off" for model in models]
        flags = [
            ("--overflow", model.overflow, "--symmetry", symmetry, self.flag)
            for model, symmetry in zip(models, symmetries, strict=True)
        ]
        reports = self.binary.solve([(model.text(), its) for model, its in zip(models, flags, strict=True)])
        return [
            [
                Comparison(index, "0", answer, " ".join(its))
                for index, name in enumerate(command_names(model))
                if (answer := certified_answer(report, name))
            ]
            for model, its, report in zip(models, flags, reports, strict=True)
        ]


class Plain(Certified):
    """The textbook translation."""

    name = "plain"
    flag = "--certify=plain"
    stride = 2


def certified_answer(report: Report, command: str) -> str | None:
    """`None` where there is nothing to certify."""
    if report.answer(command) == FAILED:
        return FAILED
    result = report.results.get(command)
    if result is None or result["verdict"] != "unsat":
        return None
    if result["certified"]:
        return "0"
    return UNDECIDED if "stop" in result["certificate"] else UNSUPPORTED
