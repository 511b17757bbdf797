"""Models about integers whose verdicts are the same at every bit width from `NARROW` on.

Let H be 2 to the power of one less than the width. Every variable is held near -H, 0 or H, so every number that is
computed is k * H + d, for a k and a d that do not depend on the width. While each d stays below H / 2, neither does
any comparison or overflow. Division, shifts and counts of wide sets would break that, so they get only small operands.

A set that grows with the width is only ever tested for membership, since anything more is refused past 20 bits.
"""

from collections.abc import Callable
from random import Random

from formulas import Formulas, Option, Style
from model import Model

NARROW = 6
# The most that any d may be, which is less than H / 2 at the narrow width.
MOST_OFFSET = 15

DECLARATIONS = (
    (
        "pred near[i: Int] { (i >= -2 and i =< 2) or i >= minus[fun/max, 1] or i =< plus[fun/min, 1] }",
        "sig A { v: one Int } one sig K { m: one Int, n: lone Int, s: one Int }",
        "fact { near[K.m] and near[K.n] and K.s >= -2 and K.s =< 2 and all a: A | near[a.v] }",
    ),
)


class AnyWidth(Formulas):
    """`offset` is the most that d may be in what a method generates. A leaf needs 2."""

    def __init__(self, random: Random) -> None:
        super().__init__(random, {"A": "A", "I": "Int"}, Style())

    def small(self) -> str:
        """A number from -2 to 2."""
        options: list[Option] = [
            (4, lambda: f"({self.random.randint(-2, 2)})"),
            (3, lambda: "(K.s)"),
            (1, lambda: "(#A)"),
        ]
        return self.pick(options)

    def single(self) -> str:
        names = [name if kind == "I" else f"({name}.v)" for name, kind in self.variables] * 3
        return self.random.choice([*names, "(K.m)", "(K.n)", "(fun/max)", "(fun/min)", self.small(), self.small()])

    def perhaps_undefined(self) -> str:
        """One operation on leaves, which overflows or divides by zero for some or all values. Its d is at most 4."""
        options: list[Option] = [
            (4, lambda: f"({self.word('plus add minus sub')}[{self.word('fun/max fun/min K.m')}, {self.small()}])"),
            (1, lambda: f"(mul[{self.word('fun/max fun/min')}, {self.small()}])"),
            (1, lambda: f"(negate[{self.word('fun/min K.m')}])"),
            (2, lambda: f"({self.word('div rem')}[{self.small()}, {self.word('0 K.s')}])"),
            (1, lambda: f"({self.small()} {self.word('<< >>')} {self.word('0 1')})"),
        ]
        return self.pick(options)

    def number(self, depth: int, offset: int = MOST_OFFSET) -> str:
        """At most one integer."""
        if offset < 4:
            return self.single()
        if depth <= 0:
            return self.perhaps_undefined() if self.chance(0.35) else self.single()

        def sub(its_offset: int = offset) -> str:
            return self.number(depth - 1, its_offset)

        def total() -> str:
            with self.bound("A") as name:
                return f"(sum {name}: A | {sub(offset // 2)})"

        options: list[Option] = [
            (5, lambda: self.number(0, offset)),
            (3, lambda: f"({self.word('plus minus')}[{sub(offset // 2)}, {sub(offset // 2)}])"),
            (1, lambda: f"(mul[{sub(offset // 2)}, {self.random.randint(-2, 2)}])"),
            (2, lambda: f"({self.word('negate signum')}[{sub()}])"),
            (2, lambda: f"({self.word('larger smaller')}[{sub()}, {sub()}])"),
            (3, lambda: self.word("({0}.{1}) ({1}.{0})").format(sub(offset - 1), self.word("next prev"))),
            (2, lambda: f"({self.word('min max')}[{self.few(depth - 1, offset)}])"),
            (1, lambda: f"(#({self.few(depth - 1, 2)} & (A.v)))"),
            (1, lambda: f"(sum ({sub(offset // 2)} + {sub(offset // 2)}))"),
            (1, total),
            (1, lambda: f"({self.formula(depth - 1)} implies {sub()} else {sub()})"),
        ]
        return self.pick(options)

    def few(self, depth: int, offset: int = MOST_OFFSET) -> str:
        """A set of integers that has no more members at a greater width."""
        if depth <= 0:
            return "(A.v)" if self.chance(0.2) else self.number(0, offset)

        def sub() -> str:
            return self.few(depth - 1, offset)

        def comprehension() -> str:
            domain = sub()
            with self.bound("I") as name:
                return f"{{{name}: ({domain} & (A.v + K.m)) | {self.formula(depth - 1)}}}"

        options: list[Option] = [
            (6, lambda: self.number(depth, offset)),
            (3, lambda: f"({sub()} {self.word('+ + ++')} {sub()})"),
            (3, lambda: f"({sub()} {self.word('& -')} {self.many(depth - 1)})"),
            (1, lambda: f"({self.many(depth - 1)} & {sub()})"),
            (1, lambda: f"(A.(v :> {sub()}))"),
            (1, lambda: f"({sub()}.({sub()} -> {sub()}))"),
            (1, comprehension),
        ]
        return self.pick(options)

    def many(self, depth: int) -> str:
        """Any set of integers."""
        options: list[Option] = [
            (4, lambda: self.few(depth)),
            (4, lambda: f"({self.word('nexts prevs')}[{self.few(depth)}])"),
            (2, lambda: f"({self.few(depth)}.(^{self.word('next prev')}))"),
            (1, lambda: "Int"),
        ]
        return self.pick(options)

    def comparison(self, depth: int) -> str:
        def pair(make: Callable[[int], str], operators: str) -> str:
            return f"({make(depth)} {self.word(operators)} {make(depth)})"

        options: list[Option] = [
            (5, lambda: f"({self.few(depth)} {self.word('in in !in')} {self.many(depth)})"),
            (2, lambda: pair(self.few, "= !=")),
            (3, lambda: pair(self.number, "< > =< >= !<")),
            (3, lambda: f"({self.word('no some lone one')} {self.few(depth)})"),
            (1, lambda: f"({self.word('no some')} (v.{self.few(depth)}))"),
            (1, lambda: f"({self.word('eq lt lte gt gte')}[{self.number(depth)}, {self.number(depth)}])"),
            (1, lambda: f"({self.word('zero neg pos nonneg nonpos')}[{self.number(depth)}])"),
            (1, lambda: f"(disj[{self.few(depth)}, {self.few(depth)}])"),
        ]
        return self.pick(options)

    def quantified(self, depth: int) -> str:
        letter = self.word("A I I")
        domain = "A" if letter == "A" else "Int" if self.chance(0.5) else self.few(1)
        quantifier = self.word("all all some some no" + " one lone" * (domain != "Int"))
        with self.bound(letter) as name:
            body = self.formula(depth - 1)
        if letter == "I":
            body = f"(near[{name}] {'implies' if quantifier == 'all' else 'and'} {body})"
        return f"({quantifier} {name}: {domain} | {body})"

    def let(self, depth: int, body: Callable[[], str]) -> str:
        value = self.single()
        with self.bound("I") as name:
            return f"(let {name} = {value} | {body()})"


def generate(seed: int, overflow: str, commands: int = 20) -> Model:
    formulas = AnyWidth(Random(seed))
    goals = tuple(
        (
            f"{formulas.word('run check')} c{index} {{",
            f"  {formulas.formula(formulas.random.choice([0, 0, 1, 1, 2]))}",
            f"}} for 2 but {NARROW} Int",
        )
        for index in range(commands)
    )
    return Model(seed, DECLARATIONS, goals, overflow)


def widened(text: str, width: int) -> str:
    return text.replace(f"but {NARROW} Int", f"but {width} Int")
