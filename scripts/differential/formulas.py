"""Random formulas and expressions that type-check. Types are those of library.py."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from random import Random

from library import Function

Option = tuple[int, Callable[[], str]]


@dataclass(frozen=True)
class Style:
    """What a model dwells on."""

    # Small scopes, since instances are counted.
    counting: bool = False
    # Named atoms, and fields fixed by facts.
    pinned: bool = False
    temporal: bool = False
    # Intricate declarations, and formulas that probe them.
    declarations: bool = False
    # One field over two plain signatures. Among many declarations, one tends to rule out what another would show.
    bare: bool = False
    # Arrows nested three deep. For those Alloy ranges over every atom in each column, so the universe stays tiny.
    deep: bool = False
    # Integer fields and arithmetic, at widths where an integer can be a word.
    integers: bool = False
    # Quantifiers over relations anywhere, which Alloy cannot solve.
    higher_order: bool = False
    strings: bool = False
    family: bool = False
    # Each command runs a predicate, so that its formula can be evaluated by name.
    evaluated: bool = False


class Formulas:
    def __init__(self, random: Random, signatures: dict[str, str], style: Style) -> None:
        self.random = random
        self.signatures = signatures
        self.style = style
        # Signatures, fields and the variables in scope, as (text, type).
        self.names: list[tuple[str, str]] = [(name, letter) for letter, name in signatures.items()]
        self.variables: list[tuple[str, str]] = []
        self.functions: list[Function] = []
        self.called: set[str] = set()
        # The longest loop of util/time. Alloy's cost is the scope of `Time` to this power.
        self.most_rounds = random.choice([4, 9]) if "T" in signatures else 0

    def pick(self, options: list[Option]) -> str:
        point = self.random.random() * sum([weight for weight, _ in options])
        for weight, make in options:
            point -= weight
            if point < 0:
                return make()
        raise AssertionError("no option has any weight")

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def word(self, words: str) -> str:
        return self.random.choice(words.split())

    def letter(self) -> str:
        return self.random.choice(["A", *self.signatures])

    def some_type(self) -> str:
        """Mostly the type of something that the model has."""
        results = [function.result for function in self.functions if function.result]
        return self.random.choice([self.letter(), *(kind for _, kind in self.names + self.variables), *results[:8]])

    @contextmanager
    def bound(self, kind: str) -> Iterator[str]:
        name = f"x{len(self.variables)}"
        self.variables.append((name, kind))
        yield name
        self.variables.pop()

    def leaf(self, kind: str) -> str:
        options = [name for name, other in self.variables if other == kind] * 4
        joinable = []
        for name, other in self.names:
            if other == kind:
                options.append(name)
            if other[1:] == kind:
                joinable.append((name, other[0]))
            if len(kind) == 2 and other == kind[::-1]:
                options.append(f"(~{name})")
        if kind == "I" and self.chance(3 / (3 + len(options) + len(joinable))):
            return self.literal()
        if kind == "G" and self.chance(0.4):
            return self.word('"a" "b" "c" "<&>"')
        if not (options or joinable) or (len(kind) > 1 and self.chance(0.1)):
            return f"({self.atom(kind[0])} -> {self.leaf(kind[1:])})"
        if self.chance(len(joinable) / (len(options) + len(joinable))):
            name, owner = self.random.choice(joinable)
            return f"({self.leaf(owner) if len(kind) > 1 else self.atom(owner)}.{name})"
        return self.random.choice(options)

    def atom(self, letter: str) -> str:
        """A unary name, a variable if there is one."""
        variables = [name for name, kind in self.variables if kind == letter]
        return self.random.choice(variables or [name for name, kind in self.names if kind == letter])

    def literal(self) -> str:
        if self.style.integers and self.chance(0.4):
            return f"({self.word('fun/max fun/max fun/min 15 -16 31')})"
        return f"({self.random.choice([0, 0, 1, 1, 2, 3, -1, -2, -4, 7, -8, 9])})"

    def call(self, function: Function, depth: int) -> str:
        self.called.add(function.name)
        arguments = ", ".join(self.expr(kind, depth - 1) for kind in function.params)
        if function.params:
            return f"({function.name}[{arguments}])"
        # Alloy cannot choose between the two `min`s or `max`es of util/integer without a hint.
        return f"(Int & {function.name})" if function.result == "I" else f"({function.name})"

    def calls(self, result: str, depth: int) -> list[Option]:
        functions = [function for function in self.functions if function.result == result]
        return [(10, lambda: self.call(self.random.choice(functions), depth))] if functions else []

    def expr(self, kind: str, depth: int) -> str:
        if depth <= 0:
            return self.leaf(kind)

        def sub(other: str = kind) -> str:
            return self.expr(other, depth - 1)

        def join() -> str:
            middle, cut = self.letter(), self.random.randint(len(kind) == 3, min(len(kind), 2))
            cut = min(max(cut, len(kind) - 2), len(kind))
            left, right = kind[:cut] + middle, middle + kind[cut:]
            return self.random.choice(["({0}.{1})", "({1}[{0}])"]).format(sub(left), sub(right))

        options: list[Option] = [
            (4, lambda: self.leaf(kind)),
            (5, lambda: f"({sub()} {self.word('+ + - & ++')} {sub()})"),
            (4, join),
            (1, lambda: f"({sub(kind[0])} <: {sub()})"),
            (1, lambda: f"({sub()} :> {sub(kind[-1])})"),
            (1, lambda: f"({self.formula(depth - 1)} implies {sub()} else {sub()})"),
            (1, lambda: self.comprehension(kind, depth)),
            (1, lambda: self.let(depth, sub)),
            *self.calls(kind, depth),
        ]
        if len(kind) > 1:
            options.append((2, lambda: f"({sub(kind[0])} -> {sub(kind[1:])})"))
        if len(kind) == 2:
            options.append((1, lambda: f"(~{sub(kind[::-1])})"))
        if len(kind) == 2 and kind[0] == kind[1]:
            options += [(3, lambda: f"({self.word('^ ^ *')}{sub()})"), (1, lambda: f"({sub()} - iden)")]
        if kind == "I":
            options.append((6, lambda: self.integer(depth)))
        if self.style.temporal:
            options.append((4, lambda: f"({sub()}')"))
        return self.pick(options)

    def comprehension(self, kind: str, depth: int, declared: str = "") -> str:
        if not kind:
            return f"{{{declared[2:]} | {self.formula(depth - 1)}}}"
        domain = self.leaf(kind[0])
        with self.bound(kind[0]) as name:
            if kind[1:2] != kind[0] or self.chance(0.7):
                return self.comprehension(kind[1:], depth, f"{declared}, {name}: {domain}")
            with self.bound(kind[0]) as other:
                return self.comprehension(kind[2:], depth, f"{declared}, disj {name}, {other}: {domain}")

    def let(self, depth: int, body: Callable[[], str]) -> str:
        kind = self.some_type()
        value = self.expr(kind, depth - 1)
        with self.bound(kind) as name:
            return f"(let {name} = {value} | {body()})"

    def integer(self, depth: int) -> str:
        def sub() -> str:
            return self.integer(depth - 1)

        def total() -> str:
            letter = self.letter()
            domain = self.leaf(letter)
            with self.bound(letter) as name:
                return f"(sum {name}: {domain} | {sub()})"

        options: list[Option] = [(2, self.literal), (3, lambda: f"(#{self.expr(self.some_type(), depth - 1)})")]
        if "I" in self.signatures:
            options.append((4, lambda: f"(sum {self.expr('I', depth - 1)})"))
        if depth > 0:
            options += [
                (4, lambda: f"({self.word('plus minus')}[{sub()}, {sub()}])"),
                (3, lambda: f"({sub()} {self.word('fun/add fun/sub fun/mul fun/div fun/rem << >> >>>')} {sub()})"),
                (1, lambda: f"({self.formula(depth - 1)} implies {sub()} else {sub()})"),
                (1, total),
            ]
        if depth > 0 and self.style.integers and self.style.higher_order:
            options.append((2, lambda: f"(sum {self.word('bvand bvor bvxor')}[{sub()}, {sub()}])"))
        return self.pick(options)

    def multiplicities(self, kind: str) -> str:
        """A bound for a relation of this type."""
        if len(kind) == 1:
            return f"{self.word('set set one lone some')} {self.atom(kind)}"
        return self.arrows(kind)

    def arrows(self, kind: str) -> str:
        """A chain of arrows with any multiplicities."""
        bound = self.atom(kind[0])
        for letter in kind[1:]:
            bound += (
                f" {self.word('set set set lone one some')} -> {self.word('set set lone one some')} {self.atom(letter)}"
            )
        return bound

    def comparison(self, depth: int) -> str:
        kind = self.some_type()
        predicates = [function for function in self.functions if not function.result]

        def predicate() -> str:
            call = self.call(self.random.choice(predicates), depth + 1)
            # Under `iff` nothing is skolemized, so counts do not depend on how a standard module is written.
            return f"({call} iff some {self.leaf('A')})" if self.style.counting else call

        def arithmetic() -> str:
            return f"({self.integer(depth)} {self.word('= != < > =< >= !< !>=')} {self.integer(depth)})"

        options: list[Option] = [
            (5, lambda: f"({self.expr(kind, depth)} {self.word('in in = = != !in')} {self.expr(kind, depth)})"),
            (4, lambda: f"({self.word('no some lone one')} {self.expr(kind, depth)})"),
            (6 if self.style.integers else 2, arithmetic),
            (int(1 < len(kind) < 5), lambda: f"({self.expr(kind, depth)} in {self.arrows(kind)})"),
            (1, lambda: f"disj[{', '.join(self.expr(kind, depth - 1) for _ in range(self.random.randint(2, 3)))}]"),
            (6 if predicates else 0, predicate),
        ]
        return self.pick(options)

    def quantified(self, depth: int) -> str:
        letter, quantifier = self.letter(), self.word("all all some some no one lone")
        domain = self.expr(letter, depth - 2)
        with self.bound(letter) as name:
            if self.chance(0.7):
                return f"({quantifier} {name}: {'one ' * self.chance(0.1)}{domain} | {self.formula(depth - 1)})"
            if self.chance(0.25):
                later = self.letter()
                dependent = self.leaf(later)
                with self.bound(later) as other:
                    return f"({quantifier} {name}: {domain}, {other}: {dependent} | {self.formula(depth - 1)})"
            with self.bound(letter) as other:
                disjoint = self.random.choice(["", "disj "])
                return f"({quantifier} {disjoint}{name}, {other}: {domain} | {self.formula(depth - 1)})"

    def formula(self, depth: int) -> str:
        if depth <= 0:
            return self.comparison(0)

        def sub() -> str:
            return self.formula(depth - 1)

        options: list[Option] = [
            (8, lambda: self.comparison(min(depth, 2))),
            (6, lambda: self.quantified(depth)),
            (4, lambda: f"({sub()} {self.word('and or implies iff')} {sub()})"),
            (1, lambda: f"(not {sub()})"),
            (1, lambda: f"({sub()} implies {sub()} else {sub()})"),
            (1, lambda: self.let(depth, sub)),
        ]
        if self.style.temporal:
            options += [
                (14, lambda: f"({self.word('always always eventually after before once historically')} {sub()})"),
                (6, lambda: f"({sub()} {self.word('until releases since triggered ;')} {sub()})"),
            ]
        if self.style.higher_order:
            options.append((7, lambda: self.over_relations(self.word("all all some no"), depth - 1)))
        if "T" in self.signatures and not self.style.counting:
            options.append((8, self.timed))
        return self.pick(options)

    def timed(self) -> str:
        """A use of util/time, with the predicates that every model that opens it declares."""
        macro = self.word("then while " + " ".join(f"while{rounds}" for rounds in range(self.most_rounds + 1)))
        return f"({macro}[{'tick' if macro == 'then' else 'busy'}, tick, {self.leaf('T')}, {self.leaf('T')}])"

    def over_relations(self, quantifier: str, depth: int) -> str:
        """Alloy solves this only where it is an existential at the top of a command."""
        kind = self.word("A B AB AA AA AI" if self.style.integers else "A B AB AA AA")
        bound = self.multiplicities(kind)
        if len(kind) == 2 and self.chance(0.8 if kind == "AI" else 0.4):
            bound = f"{self.atom('A')} -> {self.word('one one lone')} {self.atom(kind[1])}"
        with self.bound(kind) as name:
            body = self.formula(depth)
            if self.chance(0.7):
                body = f"({self.about(name, kind)} {self.word('and or implies iff')} {body})"
            return f"({quantifier} {name}: {bound} | {body})"

    def about(self, name: str, kind: str) -> str:
        """A formula that is sure to mention a set or a binary relation."""
        if len(kind) == 1:
            return f"({name} {self.word('in = != !in')} {self.expr(kind, 1)})"
        domain = self.atom(kind[0])
        with self.bound(kind[0]) as start:
            image = f"({start}.{name}{f'.{name}' * (kind[0] == kind[1] and self.chance(0.5))})"
            body = self.about(image, kind[1])
            if self.chance(0.4):
                body = f"({body} {self.word('and or implies iff')} {self.about(image, kind[1])})"
            return f"({self.word('all all some')} {start}: {domain} | {body})"
