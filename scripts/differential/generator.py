"""Random models. Each declaration and each formula has a line of its own, so that a model can be cut down by lines."""

from dataclasses import dataclass
from random import Random

from formulas import Formulas
from library import INTEGER, MODULES, Function, Module

COMMANDS = 20


@dataclass(frozen=True)
class Model:
    declarations: list[str]
    # The lines of each command.
    commands: list[list[str]]
    # Whether instances are counted. Otherwise only verdicts are compared.
    counting: bool
    called: frozenset[str]

    def text(self) -> str:
        return "\n".join(self.declarations + [line for command in self.commands for line in command]) + "\n"


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        style = self.random.choice(["count", "count", "count", "verdict", "pinned", "trace"])
        self.counting, self.pinned, self.temporal = style == "count", style == "pinned", style == "trace"
        self.module: Module | None = self.random.choice(MODULES) if self.chance(0.6) else None
        signatures = {"A": "A", "B": "B"} | (self.module.signatures if self.module else {})
        if self.chance(0.2):
            signatures["I"] = "Int"
        self.formulas = Formulas(self.random, signatures, self.temporal, self.counting)
        self.formulas.functions = self.module.functions() if self.module else []
        self.lines: list[str] = []
        # The signatures that may be given a scope of their own.
        self.scoped: list[str] = []
        self.changing: set[str] = set()

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def uses(self, name: str) -> bool:
        return self.module is not None and self.module.name == name

    def model(self) -> Model:
        if self.module and self.module is not INTEGER and not self.uses("sequniv"):
            self.lines.append(f"open util/{self.module.name}{self.module.arguments} as {self.module.alias}")
        for letter in "AB":
            self.hierarchy(letter)
        self.fields()
        self.helpers()
        commands = [self.command() for _ in range(COMMANDS)]
        return Model(self.lines, commands, self.counting, frozenset(self.formulas.called))

    def variable(self, probability: float) -> str:
        return "var " if self.temporal and self.chance(probability) else ""

    def hierarchy(self, letter: str) -> None:
        if self.pinned:
            atoms = [f"{letter}{index}" for index in range(self.random.randint(2, 3))]
            self.lines.append(f"enum {letter} {{ {', '.join(atoms)} }}" if letter == "B" else "abstract sig A {}")
            self.lines += [f"one sig {atom} extends A {{}}" for atom in atoms if letter == "A"]
            self.formulas.names += [(atom, letter) for atom in atoms]
            return
        ordered = letter == "A" and self.uses("ordering")
        changes = "" if ordered else self.variable(0.25)
        multiplicity = "" if ordered else self.random.choice(["", "", "", "", "", "some ", "one ", "lone "])
        self.lines.append(f"{changes}{'abstract ' * self.chance(0.3)}{multiplicity}sig {letter} {{}}")
        family = [letter]
        if changes:
            self.changing.add(letter)
        if multiplicity in ("", "some "):
            self.scoped.append(letter)
        for index in range(self.random.choice([0, 0, 1, 2, 3])):
            name, parent = f"{letter}{index}", self.random.choice(family)
            multiplicity = self.random.choice(["", "", "", "one ", "lone ", "some "])
            # With symmetry breaking off, Alloy lists every order of a signature that has children.
            if self.chance(0.3) or (ordered and self.counting):
                others = "".join(f" + {other}" for other in family if other != parent and self.chance(0.3))
                self.lines.append(f"{self.variable(0.7)}{multiplicity}sig {name} in {parent}{others} {{}}")
            else:
                # Alloy keeps a `var` child empty if a static ancestor has an exact scope.
                exact = ordered or any(f"one sig {letter}" in line for line in self.lines)
                qualifiers = (
                    f"{changes or self.variable(0.2 * (not exact))}{'abstract ' * self.chance(0.2)}{multiplicity}"
                )
                if "var" in qualifiers:
                    self.changing.update(family)
                self.lines.append(f"{qualifiers}sig {name} extends {parent} {{}}")
                family.append(name)
                if multiplicity in ("", "some ") and "var" not in qualifiers:
                    self.scoped.append(name)
            self.formulas.names.append((name, letter))

    def field_types(self) -> list[str]:
        wanted = [kind for function in self.formulas.functions for kind in function.params if len(kind) > 1]
        own = [letter for letter in self.formulas.signatures if letter not in "AB"]
        kinds = ["AA", "AB", "BA", "AAB", *(f"B{letter}" for letter in own * 3)]
        chosen = [self.random.choice(kinds) for _ in range(self.random.randint(1, 1 if self.counting else 3))]
        if wanted and not self.uses("sequence"):
            kind = self.random.choice(wanted)
            chosen[0] = kind if kind[0] == "A" else f"B{kind}"
        return ["BAT", *chosen[1:]] if self.uses("time") else chosen

    def fields(self) -> None:
        for index, kind in enumerate(self.field_types()):
            name, owner = f"f{index}", self.random.choice([kind[0], self.formulas.atom(kind[0])])
            bound = self.formulas.multiplicities(kind[1:])
            if self.pinned:
                owner = kind[0]
                bound = "set " * (len(kind) == 2) + " -> ".join(self.formulas.signatures[letter] for letter in kind[1:])
            if kind == "BAT":
                bound = f"{self.formulas.word('dynamic dynamicSet')}[A]"
            elif kind == "BIA":
                bound = "seq A"
            elif not self.pinned and self.chance(0.1):
                bound = f"disj {bound}"
            self.formulas.names.append((name, kind))
            self.declare_field(owner, f"{self.variable(0.7 if index else 1)}{name}: {bound}")
            if self.pinned and set(kind) <= {"A", "B"}:
                self.pin(name, kind)

    def declare_field(self, owner: str, field: str) -> None:
        if owner[0] == "B" and self.pinned:
            # An enum takes no fields, but a subset that equals it does.
            self.lines.append(f"sig Owner{len(self.lines)} = B {{ {field} }}")
            return
        index = next(index for index, line in enumerate(self.lines) if f"sig {owner} " in line)
        head, fields = self.lines[index].removesuffix("}").split("{")
        self.lines[index] = f"{head}{{{fields.rstrip()}{',' * bool(fields)} {field} }}"

    def pin(self, name: str, kind: str) -> None:
        def atom(letter: str) -> str:
            return self.random.choice(
                [name for name, other in self.formulas.names if other == letter and name != letter]
            )

        tuples = [" -> ".join(map(atom, kind)) for _ in range(self.random.randint(1, 5))]
        self.lines.append(f"fact {{ {name} {self.formulas.word('= = in')} {' + '.join(tuples)} }}")

    def helpers(self) -> None:
        formulas = self.formulas
        if self.uses("time"):
            self.lines.append("pred busy[t: Time] { some f0.t }")
            self.lines.append("pred tick[t, u: Time] { some u and t != u and f0.u in f0.t }")
        if self.chance(0.3):
            self.lines.append(f"fact {{ {formulas.formula(1)} or {formulas.formula(2)} }}")
        for result in ["", "A"]:
            if self.chance(0.3):
                with formulas.bound("A") as name:
                    body = formulas.expr("A", 2) if result else formulas.formula(2)
                head = f"fun helper[{name}: A]: set A" if result else f"pred holds[{name}: A]"
                self.lines.append(f"{head} {{ {body} }}")
                formulas.functions.append(Function("helper" if result else "holds", ("A",), result))

    def scope(self) -> str:
        most = 2 if self.counting else 3
        parts = []
        for name in self.scoped:
            if self.chance(0.25):
                size = self.random.randint(0 if self.chance(0.1) else 1, most + self.chance(0.2))
                parts.append(f"{'exactly ' * (name not in self.changing and self.chance(0.4))}{size} {name}")
        if self.uses("sequniv") and self.chance(0.6):
            parts.append(f"{self.random.randint(1, 3)} seq")
        if "I" in self.formulas.signatures or self.chance(0.3):
            parts.append(f"{self.random.choice([3, 3, 4] if self.uses('sequniv') else [2, 3, 3, 4])} Int")
        for letter in "NXST":
            if letter in self.formulas.signatures and self.chance(0.5):
                parts.append(f"{self.random.randint(1, most + 1)} {self.formulas.signatures[letter]}")
        if self.temporal:
            parts.append(self.random.choice(["1", "2", "3", "4", "2..3", "exactly 3"]) + " steps")
        return f"for {self.random.choice([1, 2, most, most])}" + (f" but {', '.join(parts)}" if parts else "")

    def command(self) -> list[str]:
        kind = self.formulas.word("run run check")
        count = self.random.randint(1, 2 if self.counting else 3) if kind == "run" else 1
        lines = [self.formulas.formula(self.random.randint(1, 3)) for _ in range(count)]
        if kind == "run" and self.chance(0.1):
            lines.append(self.formulas.skolem(2))
        return [f"{kind} {{", *(f"  {line}" for line in lines), f"}} {self.scope()}"]


def generate(seed: int) -> Model:
    return Generator(seed).model()
