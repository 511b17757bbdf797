"""Formulas of a family of designs, and the conditions that choose among them."""

import re
from collections.abc import Callable
from functools import cache
from random import Random

from formulas import Style
from probes import Probes

DIMENSIONS = "?dim P ?dim K { x, y, z }"
# Each configuration is the set of the options and tags that hold in it.
CONFIGURATIONS = [frozenset({*option, f"K.{tag}"}) for option in ([], ["P"]) for tag in "xyz"]
CONDITIONS = ["P", "P", "!P", "K.x", "!K.y", "K.z", "P && !K.x", "P || K.y", "P <=> K.z", "K.x => P"]


class Choices(Probes):
    def __init__(self, random: Random, signatures: dict[str, str], style: Style) -> None:
        super().__init__(random, signatures, style)
        # The signatures and fields that exist only under a condition, as (condition, text, type).
        self.optional: list[tuple[str, str, str]] = []

    def condition(self) -> str:
        return self.random.choice([*CONDITIONS, *(condition for condition, _, _ in self.optional * 5)])

    def under(self, condition: str, make: Callable[[], str]) -> str:
        """Generates text that may use what exists under the condition."""
        outer = self.names
        self.names = outer + [(name, kind) for its, name, kind in self.optional * 2 if its == condition]
        text = make()
        self.names = outer
        return text

    def varied(self, probability: float, make: Callable[[], str]) -> str:
        if not self.chance(probability):
            return make()
        if self.chance(0.2):
            return f"(?K[x: {make()}, {self.word('y z')}: {make()}, else: {make()}])"
        condition = self.condition()
        return f"(?({condition})[{self.under(condition, make)}, {make()}])"

    def formula(self, depth: int) -> str:
        plain = super().formula
        if self.chance(0.05):
            condition = self.condition()
            return f"(?({condition}) {{ {self.under(condition, lambda: plain(depth))} }})"
        return self.varied(0.15, lambda: plain(depth))

    def expr(self, kind: str, depth: int) -> str:
        plain = super().expr
        return self.varied(0.06, lambda: plain(kind, depth))

    def integer(self, depth: int) -> str:
        plain = super().integer
        if self.chance(0.05):
            return self.word("(#univ) (#iden)")
        return self.varied(0.06, lambda: plain(depth))


def as_flag(configuration: frozenset[str]) -> str:
    return ", ".join(sorted(configuration if "P" in configuration else {*configuration, "!P"}))


@cache
def holds(condition: str, configuration: frozenset[str]) -> bool:
    """Evaluates a condition, by the precedence that docs/variation.md gives."""
    tokens = re.findall(r"<=>|=>|&&|\|\||[!()]|[\w.]+", condition)[::-1]
    operators: list[tuple[str, Callable[[bool, bool], bool]]] = [
        ("||", lambda a, b: a or b),
        ("<=>", lambda a, b: a == b),
        ("=>", lambda a, b: not a or b),
        ("&&", lambda a, b: a and b),
    ]

    def binary(level: int) -> bool:
        if level == len(operators):
            return unary()
        left, (symbol, apply) = binary(level + 1), operators[level]
        if tokens[-1:] != [symbol]:
            return left
        tokens.pop()
        return apply(left, binary(level))

    def unary() -> bool:
        token = tokens.pop()
        if token == "!":
            return not unary()
        if token == "(":
            value = binary(0)
            tokens.pop()
            return value
        return token == "true" or token in configuration

    return binary(0)
