"""Intricate bounds for declarations, and formulas that ask what a declaration implies."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from random import Random

from formulas import Formulas, Option, Style

# The name of the defined field.
DEFINED = "d"


class Probes(Formulas):
    """Outside the style `declarations`, these are the plain formulas."""

    def __init__(self, random: Random, signatures: dict[str, str], style: Style) -> None:
        super().__init__(random, signatures, style)
        # The fields and parameters worth probing, as (text, type).
        self.declared: list[tuple[str, str]] = []
        # The declarations of the fields, as (owner, name, bound).
        self.bounds: list[tuple[str, str, str]] = []

    @contextmanager
    def in_parameters(self) -> Iterator[None]:
        """The bound of a parameter may hold no call, no temporal operator and no defined field."""
        outer = self.style, self.functions, self.bounds, self.names, self.declared
        self.style, self.functions, self.bounds = replace(self.style, temporal=False), [], []
        self.names, self.declared = (
            [(name, kind) for name, kind in names if name != DEFINED and "/" not in name] for names in outer[3:]
        )
        yield
        self.style, self.functions, self.bounds, self.names, self.declared = outer

    def multiplicities(self, kind: str) -> str:
        if not self.style.declarations:
            return super().multiplicities(kind)
        if len(kind) == 1:
            return f"{self.random.choice(['set ', 'set ', 'one ', 'lone ', 'some ', ''])}{self.factor(kind)}"
        # Without `set`, Alloy loops for ever on a variable whose bound starts with `~` or `^` or ends in a prime.
        return f"set {self.factor(kind)}" if self.stays_whole(kind) else self.product(kind)

    def stays_whole(self, kind: str) -> bool:
        return len(kind) == 1 or (self.chance(0.3) and any(other == kind for _, other in self.names))

    def arrows(self, kind: str) -> str:
        """A tree of arrows of any shape, with any multiplicities."""
        if not self.style.declarations:
            return super().arrows(kind)
        return self.factor(kind) if self.stays_whole(kind) else self.product(kind)

    def product(self, kind: str) -> str:
        def side(part: str) -> str:
            text = self.arrows(part)
            return f"({text})" if len(part) > 1 and (is_halved or self.chance(0.8)) else text

        is_halved = len(kind) > 3 and not self.style.deep
        cut = 2 if is_halved else self.random.randint(1, len(kind) - 1)
        before = self.random.choice(["", "", "", "", "", "set ", "lone ", "lone ", "one ", "some "])
        after = self.random.choice(["", "", "set ", "lone ", "lone ", "one ", "one ", "some "])
        return f"{side(kind[:cut])} {before}-> {after}{side(kind[cut:])}"

    def factor(self, kind: str) -> str:
        """An operand of an arrow, which may be any expression."""
        if self.style.bare and len(kind) == 1:
            text = self.signatures[kind]
        elif self.chance(0.15):
            text = self.expr(kind, 1)
        else:
            text = self.atom(kind) if len(kind) == 1 and self.chance(0.6) else self.leaf(kind)
        return f"({text}')" if self.style.temporal and self.chance(0.25) else text

    def comparison(self, depth: int) -> str:
        if self.style.declarations and self.declared and self.chance(0.4):
            return self.probe()
        return super().comparison(depth)

    def probe(self) -> str:
        name, kind = self.random.choice(self.declared)
        if self.style.temporal and self.chance(0.15):
            name = f"({name}')"
        options: list[Option] = [
            (8, lambda: self.image(name, kind)),
            (4, lambda: self.value(name, kind)),
            (3 if len(kind) < 4 else int(len(kind) == 4), lambda: f"({name} in {self.arrows(kind)})"),
            (1, lambda: f"(#{name} {self.word('= > <')} {self.random.randint(1, 4)})"),
            (2, lambda: self.overlap(name, kind)),
            (3 if self.bounds else 0, self.restated),
        ]
        return self.pick(options)

    def restated(self) -> str:
        """A field's declaration as a formula, with one multiplicity changed or one prime dropped."""
        owner, name, bound = self.random.choice(self.bounds)
        # No other variable is nested this deep.
        this = "x99"
        bound = re.sub(r"^(set|lone|one|some) ", "", bound)
        bound = re.sub(r"^seq ", "Int -> lone ", bound)
        bound = re.sub(r"(?<!@)\b[fg]\d\b", rf"({this}.\g<0>)", bound).replace("@", "").replace("this", this)
        if spots := list(re.finditer(r"\b(set|lone|one|some) (?=->)|(?<=-> )(set|lone|one|some) |'", bound)):
            spot = self.random.choice(spots)
            change = "" if spot[0] == "'" else f"{self.word('set lone one some')} "
            bound = bound[: spot.start()] + change + bound[spot.end() :]
        return f"(all {this}: {owner} | (({this}.{name}) in {bound}))"

    def image(self, name: str, kind: str) -> str:
        """Fixes or projects away columns at both ends, and asks about what is left."""
        with ExitStack() as scope:
            declared = []
            for _ in range(self.random.choice([len(kind) - 1, self.random.randrange(len(kind))])):
                from_left = self.chance(0.7)
                letter, kind = (kind[0], kind[1:]) if from_left else (kind[-1], kind[:-1])
                column = self.signatures[letter]
                if self.chance(0.85):
                    variable = scope.enter_context(self.bound(letter))
                    declared.append(f"{variable}: {column}")
                    column = variable
                name = f"({column}.{name})" if from_left else f"({name}.{column})"
            if self.chance(0.7):
                body = f"({self.word('lone lone lone one some no')} {name})"
            else:
                body = f"({name} in {self.arrows(kind)})"
            quantifier = self.word("all some no")
            body = f"(not {body})" if quantifier != "all" and self.chance(0.6) else body
            return f"({quantifier} {', '.join(declared)} | {body})" if declared else body

    def value(self, name: str, kind: str) -> str:
        """Whether the relation can be, or can hold, some tuples over two different atoms of each signature."""
        with ExitStack() as scope:
            atoms: dict[str, list[str]] = {"I": ["(0)", "(1)"]}
            declared = []
            for letter in sorted(set(kind) - {"I"}):
                atoms[letter] = [scope.enter_context(self.bound(letter)) for _ in range(self.random.choice([1, 2, 2]))]
                disjoint = "disj " * (len(atoms[letter]) - 1)
                declared.append(f"{disjoint}{', '.join(atoms[letter])}: {self.signatures[letter]}")
            rows = [
                f"({' -> '.join(self.random.choice(atoms[letter]) for letter in kind)})"
                for _ in range(self.random.randint(1, 4))
            ]
            body = f"(({' + '.join(rows)}) {self.word('in in =')} {name})"
            return f"(some {', '.join(declared)} | {body})" if declared else body

    def overlap(self, name: str, kind: str) -> str:
        """What `disj` rules out: a tuple shared with another relation, or between two owners."""
        others = [other for other, its_kind in self.declared if its_kind == kind and other != name]
        if others and self.chance(0.7):
            return f"(some ({name} & {self.random.choice(others)}))"
        if len(kind) == 1:
            return f"(some ({name} & {self.leaf(kind)}))"
        with self.bound(kind[0]) as one, self.bound(kind[0]) as other:
            shared = f"(({one}.{name}) & ({other}.{name}))"
            return f"(some disj {one}, {other}: {self.signatures[kind[0]]} | (some {shared}))"
