"""tombac against itself under other settings, which must not change an answer."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import any_width
from binary import REFUSED, Flags, counting_flags
from formulas import Style
from generator import generate
from model import Model

from routes import BATCH, UNSUPPORTED, Comparison, Route, command_names, overflow_mode

MOST_INSTANCES = 12


class Rerun(Route):
    # Whether the second run may meet a limit that the first does not.
    may_refuse = False

    @abstractmethod
    def second(self, model: Model) -> tuple[str, Flags, str]:
        """The text and further flags of the second run, and how to describe them."""

    def compare(self, models: Sequence[Model]) -> list[list[Comparison]]:
        limits = [MOST_INSTANCES if model.counting else 1 for model in models]
        requests, details = [], []
        for model, limit in zip(models, limits, strict=True):
            flags = ("--overflow", model.overflow, *counting_flags(limit))
            text, further, description = self.second(model)
            requests += [(model.text(), flags), (text, flags + further)]
            details.append(f"{' '.join(flags)}, against {description or ' '.join(further)}")
        reports = self.binary.solve(requests)
        return [
            [
                Comparison(index, plain.answer(name), self.excuse(other.answer(name)), detail, limit)
                for index, name in enumerate(command_names(model))
            ]
            for model, plain, other, detail, limit in zip(
                models, reports[::2], reports[1::2], details, limits, strict=True
            )
        ]

    def excuse(self, answer: str) -> str:
        return UNSUPPORTED if self.may_refuse and answer == REFUSED else answer


class Shortcuts(Rerun):
    """Every technique and symmetry breaking on, against all of them off."""

    name = "shortcuts"
    STYLES = (
        (Style(), 12),
        (Style(pinned=True), 12),
        (Style(temporal=True), 10),
        (Style(higher_order=True), 10),
        (Style(higher_order=True, pinned=True), 2),
        (Style(higher_order=True, temporal=True), 2),
        (Style(strings=True), 2),
        (Style(declarations=True), 20),
        (Style(declarations=True, deep=True), 2),
        (Style(declarations=True, bare=True), 10),
        (Style(declarations=True, bare=True, deep=True), 4),
        (Style(declarations=True, bare=True, temporal=True), 4),
        (Style(declarations=True, temporal=True), 14),
        (Style(declarations=True, higher_order=True), 2),
        (Style(declarations=True, counting=True), 4),
    )

    def generate(self, seed: int) -> Model:
        return generate(seed, dict(self.STYLES), overflow_mode(seed))

    @cached_property
    def help(self) -> str:
        return self.binary.call("run", "--help").stdout

    @cached_property
    def techniques(self) -> str:
        section = re.split(r"\n +--\w|\n\w", self.help.split("--disable <")[1])[0]
        names = re.findall(r"^ +- ([\w-]+):", section, re.MULTILINE)
        return "all" if "all" in names else ",".join(names)

    def second(self, model: Model) -> tuple[str, Flags, str]:
        return model.text(), ("--disable", self.techniques, *(() if model.counting else ("--symmetry", "off"))), ""


class Audit(Rerun):
    """A plain run, against one that first asks a solver to refute each fact that the engine takes on trust."""

    name = "audit"
    stride = 8

    def generate(self, seed: int) -> Model:
        return generate(seed, dict(Shortcuts.STYLES), overflow_mode(seed))

    def second(self, model: Model) -> tuple[str, Flags, str]:
        return model.text(), ("--audit",), ""


class Words(Rerun):
    """Integers as words of bits, against an atom for each."""

    name = "words"
    stride = 8
    STYLES = (
        (Style(integers=True), 14),
        (Style(integers=True, counting=True), 1),
        (Style(integers=True, temporal=True), 2),
        (Style(integers=True, higher_order=True), 1),
    )

    def generate(self, seed: int) -> Model:
        if seed % 5 == 0:
            return any_width.generate(seed, overflow_mode(seed))
        return generate(seed, dict(self.STYLES), overflow_mode(seed))

    def second(self, model: Model) -> tuple[str, Flags, str]:
        return model.text(), ("--disable", "words"), ""


class Wide(Rerun):
    """A width at which integers are listed, against one at which they cannot be."""

    name = "wide"
    stride = 10
    may_refuse = True

    def generate(self, seed: int) -> Model:
        return any_width.generate(seed, overflow_mode(seed))

    def second(self, model: Model) -> tuple[str, Flags, str]:
        width = (21, 21, 24, 32, 64)[model.seed % BATCH % 5]
        return any_width.widened(model.text(), width), (), f"{width} Int"
