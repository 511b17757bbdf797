"""`run` against what CaDiCaL and DepQBF make of `export`."""

import subprocess
from collections.abc import Sequence

from binary import FAILED, REFUSED, UNDECIDED, execute
from formulas import Style
from generator import generate
from model import Model

from routes import Comparison, Route, command_names, overflow_mode

SECONDS_FOR_A_SOLVER = 1

STYLES = {
    Style(higher_order=True): 10,
    Style(higher_order=True, pinned=True): 2,
    Style(higher_order=True, temporal=True): 1,
    Style(higher_order=True, declarations=True): 2,
    Style(): 1,
    Style(temporal=True): 2,
    Style(declarations=True): 1,
    Style(integers=True): 1,
}


class Exports(Route):
    name = "exports"
    stride = 20
    programs = ("cadical", "depqbf")

    def generate(self, seed: int) -> Model:
        return generate(seed, STYLES, overflow_mode(seed), commands=8)

    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        reports = self.binary.solve([(model.text(), ("--overflow", model.overflow)) for model in models])
        comparisons = []
        for model, report in zip(models, reports, strict=True):
            file = self.binary.write("exported.als", model.text())
            flags = ("--overflow", model.overflow, *["--no-symmetry"] * (model.seed % 2))
            comparisons.append(
                [
                    Comparison(
                        index, report.answer(name), self.exported(file, name, flags), f"export {' '.join(flags)}"
                    )
                    for index, name in enumerate(command_names(model))
                ]
            )
        return comparisons

    def exported(self, file: str, name: str, flags: tuple[str, ...]) -> str:
        export = self.binary.call("export", file, "--command", name, *flags)
        if export.returncode != 0:
            return REFUSED if export.returncode == 2 and "internal" not in export.stderr else FAILED
        solver = ["depqbf"] if "\na " in export.stdout else ["cadical", "-q", "-n"]
        try:
            done = execute(solver, SECONDS_FOR_A_SOLVER, text=export.stdout)
        except subprocess.TimeoutExpired:
            return UNDECIDED
        return {10: "1", 20: "0"}.get(done.returncode, FAILED)
