"""An instance against itself, saved as JSON and as XML and loaded by `tombac eval`.

`eval` is told neither the command nor the overflow mode, since the file must carry all that its values depend on.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from binary import FAILED, UNDECIDED, Record, has_crashed
from formulas import Style
from generator import generate
from model import Model

from routes import Comparison, Route, command_names, decisive, overflow_mode

STYLES = {
    Style(evaluated=True): 4,
    Style(evaluated=True, strings=True): 4,
    Style(evaluated=True, integers=True): 3,
    Style(evaluated=True, integers=True, strings=True): 1,
    Style(evaluated=True, temporal=True): 2,
    Style(evaluated=True, declarations=True): 3,
    Style(evaluated=True, declarations=True, temporal=True): 2,
}
ALIKE = "alike"
NO_VALUE = "no value"


def value_of(record: Record) -> str:
    if "tuples" in record:
        return str(sorted(record["tuples"]))
    return str(record.get("boolean", record.get("integer", NO_VALUE)))


@dataclass(frozen=True)
class Instance:
    """What `run` found for a command, and the state in which it is evaluated."""

    index: int
    command: str
    result: Record
    state: int
    flags: str

    def values(self) -> dict[str, str]:
        evaluations = self.result["evaluations"]
        return {each["expression"]: value_of(each) for each in evaluations if each["state"] == self.state}

    def as_json(self) -> str:
        return json.dumps({key: value for key, value in self.result.items() if key != "evaluations"})


class Saved(Route):
    name = "saved"
    stride = 20

    def generate(self, seed: int) -> Model:
        return generate(seed, STYLES, overflow_mode(seed), commands=5)

    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        return [self.compare_model(model) for model in models]

    def compare_model(self, model: Model) -> list[Comparison]:
        names, flags = command_names(model), ("--overflow", model.overflow)
        expressions = list(dict.fromkeys([*names, *model.samples]))
        file = self.binary.write("saved.als", model.text())
        report = self.binary.solve_files([file], (*flags, *(f"--eval={each}" for each in expressions)))[file]
        found = [name for name in names if report.answer(name) == "1"]
        # With one thread, the second run finds the same instances, unless one of the two runs out of time.
        documents = re.findall(r"<alloy.*?</alloy>", self.binary.run(file, *flags, "-f", "xml").stdout, re.DOTALL)
        comparisons = []
        for index, name in enumerate(names):
            answer = report.answer(name)
            if answer == "1" and len(documents) == len(found):
                state = model.seed % len(report.results[name]["instances"][0]["states"])
                saved = Instance(index, name, report.results[name], state, " ".join(flags))
                forms = {"json": saved.as_json(), "xml": documents[found.index(name)]}
                comparisons.append(decisive([self.reload(file, saved, *each) for each in forms.items()]))
            elif answer != "0":
                comparisons.append(Comparison(index, answer, UNDECIDED if answer == "1" else answer, " ".join(flags)))
        return comparisons

    def reload(self, file: str, saved: Instance, form: str, text: str) -> Comparison:
        detail = f"{saved.flags} -c {saved.command} -f {form}, against eval --state {saved.state}"
        before = saved.values()
        if saved.state == 0 and before[saved.command] != "True":
            return Comparison(saved.index, "the command's predicate is true", before[saved.command], saved.flags)
        instance = self.binary.write(f"instance.{form}", text)
        done = self.binary.call("eval", "-f", "json", "--state", str(saved.state), "--", file, instance, *before)
        if has_crashed(done):
            return Comparison(saved.index, ALIKE, FAILED, detail)
        records = map(json.loads, done.stdout.splitlines())
        after = {record["expression"]: value_of(record) for record in records if "expression" in record}
        for expression, old in before.items():
            if (new := after.get(expression, NO_VALUE)) != old:
                return Comparison(saved.index, f"`{old}`", f"`{new}`", f"{detail} of {expression}")
        return Comparison(saved.index, ALIKE, ALIKE)
