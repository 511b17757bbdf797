"""A family of designs against each of its members."""

from collections.abc import Sequence

from binary import REFUSED, REJECTED, UNDECIDED, Flags, Report
from choices import CONFIGURATIONS, as_flag, holds
from formulas import Style
from generator import generate
from model import Model

from routes import UNSUPPORTED, Comparison, Route, command_names, decisive, overflow_mode

STYLES = {
    Style(family=True): 20,
    Style(family=True, pinned=True): 4,
    Style(family=True, temporal=True): 4,
    Style(family=True, declarations=True): 6,
    Style(family=True, declarations=True, temporal=True): 2,
    Style(family=True, strings=True): 2,
    Style(family=True, higher_order=True): 1,
}


def condition_after(keyword: str, line: str) -> str:
    return line.partition(keyword)[2] or "true"


def answer_in(family: Report, name: str, configuration: frozenset[str]) -> str:
    result = family.results.get(name)
    if result is None or result["verdict"] == "error" or "regions" not in result:
        return family.answer(name)
    verdicts = [region["verdict"] for region in result["regions"] if holds(region["condition"], configuration)]
    # Regions with an instance may overlap, but none may contradict another.
    return "/".join(sorted({{"sat": "1", "unsat": "0"}.get(verdict, UNDECIDED) for verdict in verdicts})) or "no region"


class Family(Route):
    name = "family"
    stride = 12

    def generate(self, seed: int) -> Model:
        return generate(seed, STYLES, overflow_mode(seed))

    def member(self, model: Model, configuration: frozenset[str]) -> tuple[str, Flags]:
        """Most members are chosen by `--config`. A few are printed by `select`, which takes a process each."""
        flags, choice = ("--overflow", model.overflow), ("--config", as_flag(configuration))
        if model.seed % 8 == 0:
            selected = self.binary.call("select", self.binary.write("family.als", model.text()), *choice)
            if selected.returncode == 0:
                return selected.stdout, flags
        return model.text(), flags + choice

    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        requests: list[tuple[str, Flags]] = []
        valid = []
        for model in models:
            required = [condition_after("?require", paragraph[0]) for paragraph in model.declarations]
            valid.append([each for each in CONFIGURATIONS if all(holds(condition, each) for condition in required)])
            requests.append((model.text(), ("--overflow", model.overflow)))
            requests += [self.member(model, configuration) for configuration in valid[-1]]
        reports = iter(self.binary.solve(requests))
        return [
            self.compare_family(model, next(reports), {configuration: next(reports) for configuration in its})
            for model, its in zip(models, valid, strict=True)
        ]

    def compare_family(self, model: Model, family: Report, members: dict[frozenset[str], Report]) -> list[Comparison]:
        comparisons = []
        details = {
            each: f"--overflow {model.overflow} --config '{as_flag(each)}', against the family" for each in members
        }
        is_rejected = any(member.is_rejected for member in members.values())
        for index, name in enumerate(command_names(model)):
            condition = condition_after("?with", model.commands[index][-1])
            answers = {each: member.answer(name) for each, member in members.items() if holds(condition, each)}
            is_refused = REFUSED in answers.values()
            in_each = []
            for configuration, answer in answers.items():
                whole = answer_in(family, name, configuration)
                # A family is refused as soon as one member is.
                if answer.isdigit() and ((whole == REJECTED and is_rejected) or (whole == REFUSED and is_refused)):
                    whole = UNSUPPORTED
                in_each.append(Comparison(index, answer, whole, details[configuration]))
            comparisons.append(decisive(in_each))
        return comparisons
