"""Random models: signatures, helpers and commands."""

from contextlib import ExitStack, nullcontext
from random import Random

from choices import DIMENSIONS, Choices
from formulas import Style
from library import INTEGER, MODULES, Function, Module
from model import Model, Paragraph
from probes import Probes
from signatures import Signatures


class Generator:
    def __init__(self, random: Random, style: Style) -> None:
        self.random, self.style = random, style
        self.module = self.choose_module()
        signatures = {"A": "A", "B": "B"} | (self.module.signatures if self.module else {})
        if style.integers or (not style.deep and self.chance(0.2)):
            signatures["I"] = "Int"
        if style.strings:
            signatures["G"] = "String"
        self.formulas = (Choices if style.family else Probes)(random, signatures, style)
        self.signatures = Signatures(self.formulas, self.module)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def choose_module(self) -> Module | None:
        if self.style.integers:
            return INTEGER if self.chance(0.7) else next(module for module in MODULES if module.name == "sequniv")
        return self.random.choice(MODULES) if not self.style.declarations and self.chance(0.75) else None

    def model(self, seed: int, overflow: str, commands: int) -> Model:
        formulas, module = self.formulas, self.module
        formulas.functions = module.functions() if module else []
        opened: list[Paragraph] = []
        if module and module.name not in ("integer", "sequniv"):
            opened.append((f"open util/{module.name}{module.arguments} as {module.alias}",))
        signatures = self.signatures.declare()
        # With symmetry breaking off, Alloy and tombac fix the orders in different cases.
        if self.style.declarations and not (self.style.counting or self.style.bare) and self.chance(0.5):
            opened += self.signatures.orderings()
        declarations = (*opened, *self.dimensions(), *signatures, *self.helpers())
        goals = tuple(self.command(f"c{index}") for index in range(commands))
        samples = self.samples() if self.style.evaluated else ()
        return Model(seed, declarations, goals, overflow, self.style.counting, frozenset(formulas.called), samples)

    def dimensions(self) -> list[Paragraph]:
        if not self.style.family:
            return []
        return [(line,) for line in [DIMENSIONS, *["?require (P => !K.z)"] * self.chance(0.2)]]

    def helpers(self) -> list[Paragraph]:
        if self.style.bare:
            return []
        formulas, lines = self.formulas, []
        if self.signatures.uses("time"):
            lines.append("pred busy[t: Time] { some f0.t }")
            lines.append("pred tick[t, u: Time] { some u and t != u and f0.u in f0.t }")
        if self.chance(0.3):
            lines.append(f"fact {{ {formulas.formula(1)} or {formulas.formula(2)} }}")
        if self.chance(0.15):
            lines.append(f"fact {{ {self.shortcut()} }}")
        if isinstance(formulas, Choices) and self.chance(0.4):
            condition = formulas.condition()
            lines.append(f"?({condition}) fact {{ {formulas.under(condition, lambda: formulas.formula(1))} }}")
        for result in ["", "A"]:
            if self.chance(0.3):
                with formulas.bound("A") as name:
                    body = formulas.expr("A", 2) if result else formulas.formula(2)
                head = f"fun helper[{name}: A]: set A" if result else f"pred holds[{name}: A]"
                lines.append(f"{head} {{ {body} }}")
                formulas.functions.append(Function("helper" if result else "holds", ("A",), result))
        return [(line,) for line in lines]

    def shortcut(self) -> str:
        """A constraint of a kind that the engine recognises: no cycle, a function, or a fixed relation."""
        formulas = self.formulas
        letter = formulas.word("A A B")
        relation, domain = formulas.expr(letter * 2, self.random.randint(0, 1)), formulas.atom(letter)
        name, kind = self.random.choice(formulas.declared)
        text = self.random.choice(
            [
                f"(no ((^{relation}) & iden))",
                f"(all x0: {domain} | (x0 !in (x0.(^{relation}))))",
                f"(no x0: {domain} | (x0 in ((^{relation}).x0)))",
                f"(all x0: {domain} | ({formulas.word('one lone')} (x0.{relation})))",
                f"({name} {formulas.word('= in')} {formulas.expr(kind, 1)})",
            ]
        )
        return f"(always {text})" if self.style.temporal and self.chance(0.5) else text

    def samples(self) -> tuple[str, ...]:
        formulas = self.formulas
        whole = ("univ", "#String", "seq/Int", "fun/max", "plus[fun/max, 1]", "#(univ -> univ)")
        return (
            *whole,
            *(name for name, _ in formulas.declared),
            *(formulas.expr(formulas.some_type(), 2) for _ in range(3)),
            *(formulas.integer(2) for _ in range(2)),
        )

    def width(self, has_sequences: bool) -> int | None:
        if self.style.integers:
            return 3 if self.style.higher_order and self.chance(0.25) else 5
        if "I" in self.formulas.signatures and self.style.declarations:
            return 3 if has_sequences and self.chance(0.7) else 2
        if "I" in self.formulas.signatures:
            return self.random.choice([3, 3, 4] if has_sequences else [2, 3, 3, 4])
        if self.chance(0.3 if self.style.family else 0.04):
            return 0
        if self.style.declarations:
            # For a nested arrow Alloy ranges over all atoms in each column, so 16 integers can cost it minutes.
            return self.random.choice([0, 1] if self.style.deep else [0, 1, 2, 2])
        return self.random.choice([2, 3, 3, 4]) if self.chance(0.3) else None

    def scope(self) -> str:
        signatures, letters = self.signatures, self.formulas.signatures
        is_wide = any(len(kind) > 3 for _, _, kind in signatures.fields)
        is_small = self.style.counting or self.style.higher_order or self.style.deep
        most = 2 if is_small or (is_wide and self.chance(0.8)) else 3
        parts = []
        for name in signatures.scoped:
            if self.chance(0.25):
                size = self.random.randint(
                    0 if self.chance(0.1) else 1, most + (not self.style.deep and self.chance(0.2))
                )
                parts.append(f"{'exactly ' * (name not in signatures.changing and self.chance(0.4))}{size} {name}")
        has_sequences = signatures.uses("sequniv") or any(
            kind[1] == "I" for _, _, kind in signatures.fields if kind[2:]
        )
        width = self.width(has_sequences)
        if has_sequences and self.chance(0.6):
            parts.append(f"{1 if width == 2 else self.random.randint(1, 3)} seq")
        if width is not None:
            parts.append(f"{width} Int")
        for letter in "NXST":
            if letter == "T" and self.formulas.most_rounds > 4:
                parts.append(f"{self.random.randint(1, 2)} Time")
            elif letter in letters and self.chance(0.5):
                parts.append(f"{self.random.randint(1, most + 1)} {letters[letter]}")
        if self.style.strings and self.chance(0.3):
            parts.append(f"exactly {self.random.randint(4, 5)} String")
        if self.style.temporal:
            parts.append(self.random.choice(["1", "2", "3", "4", "2..3", "exactly 3"]) + " steps")
        return f"for {self.random.choice([1, 2, 2, most, most, most])}" + (f" but {', '.join(parts)}" if parts else "")

    def constraint(self) -> str:
        formulas = self.formulas
        if self.chance(0.04) and not formulas.variables:
            return self.shortcut()
        if not self.style.declarations or self.chance(0.2):
            return formulas.formula(self.random.randint(1, 3))
        text = formulas.probe()
        if self.style.temporal and self.chance(0.7):
            text = f"({formulas.word('always eventually after')} {text})"
        return f"(not {text})" if self.chance(0.3) else text

    def command(self, name: str) -> Paragraph:
        if self.style.evaluated or self.chance(0.2 if self.style.declarations else 0.03):
            return self.predicate(name)
        kind = self.formulas.word("run run check")
        count = self.random.choice([1, 2] if self.style.counting else [1, 1, 2, 2, 3]) if kind == "run" else 1
        lines = [self.constraint() for _ in range(count)]
        if self.chance(0.1):
            lines[0] = self.over_relations("some" if kind == "run" else "all")
        elif self.style.higher_order and self.chance(0.5):
            lines[0] = self.formulas.over_relations("all" if kind == "run" else "some", self.random.randint(0, 2))
        condition = f" ?with ({self.formulas.word('P !K.x')})" if self.style.family and self.chance(0.05) else ""
        return (f"{kind} {name} {{", *(f"  {line}" for line in lines), f"}} {self.scope()}{condition}")

    def declare_relations(self, scope: ExitStack, as_parameters: bool) -> str:
        """Declares one or two variables for relations, which the formulas then probe until the scope ends."""
        formulas = self.formulas
        kind = "".join(self.random.choices("AB", k=self.random.choice([1, 1, 2, 2, 3, 3])))
        with formulas.in_parameters() if as_parameters else nullcontext():
            if "I" in formulas.signatures and len(kind) < 3 and self.chance(0.3):
                kind, bound = f"I{kind}", f"seq ({formulas.arrows(kind)})"
            else:
                bound = formulas.multiplicities(kind)
        names = [scope.enter_context(formulas.bound(kind)) for _ in range(self.random.choice([1, 1, 2]))]
        scope.callback(setattr, formulas, "declared", formulas.declared)
        formulas.declared = formulas.declared + [(name, kind) for name in names] * 4
        return f"{'disj ' * (len(names) > 1 and self.chance(0.6))}{', '.join(names)}: {bound}"

    def over_relations(self, quantifier: str) -> str:
        if not self.style.declarations:
            return self.formulas.over_relations(quantifier, 2)
        with ExitStack() as scope:
            return f"({quantifier} {self.declare_relations(scope, as_parameters=False)} | {self.constraint()})"

    def predicate(self, name: str) -> Paragraph:
        """A command that runs a predicate, whose parameters then obey their bounds."""
        with ExitStack() as scope:
            count = 0 if self.style.evaluated else self.random.choice([1, 1, 2])
            parameters = ", ".join(self.declare_relations(scope, as_parameters=True) for _ in range(count))
            lines = [f"  {self.constraint()}" for _ in range(self.random.randint(1, 2))]
        return (f"pred {name}[{parameters}] {{", *lines, f"}} run {name} {self.scope()}")


def generate(seed: int, styles: dict[Style, int], overflow: str, commands: int | None = None) -> Model:
    """A model in one of the styles, which are given with their weights."""
    random = Random(seed)
    (style,) = random.choices(list(styles), list(styles.values()))
    # Where the declarations are what is tested, fewer commands to a model try more of them.
    return Generator(random, style).model(seed, overflow, commands or (8 if style.declarations else 20))
