"""Random signatures and fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from choices import Choices
from library import Module
from model import Paragraph
from probes import DEFINED, Probes


@dataclass
class Signature:
    name: str
    # The top-level signature that it belongs to.
    letter: str
    head: str
    # Its own name and those of its ancestors.
    lineage: frozenset[str]
    fields: list[str] = field(default_factory=list)
    fact: str = ""

    def paragraph(self) -> Paragraph:
        return (f"{self.head} {{", *(f"  {line}," for line in self.fields), f"}} {self.fact}".rstrip())


class Signatures:
    def __init__(self, formulas: Probes, module: Module | None) -> None:
        self.formulas, self.module = formulas, module
        self.random, self.chance, self.style = formulas.random, formulas.chance, formulas.style
        self.all: list[Signature] = []
        # Paragraphs that follow the signatures.
        self.others: list[Paragraph] = []
        # The signatures that may be given a scope of their own.
        self.scoped: list[str] = []
        # Those that are `var` or have a `var` descendant.
        self.changing: set[str] = set()
        self.subsets: list[Signature] = []
        # The fields so far, as (owner, name, type).
        self.fields: list[tuple[str, str, str]] = []
        # Those that Alloy can afford to see restated, as (owner, name, bound).
        self.bounds: list[tuple[str, str, str]] = []

    def declare(self) -> list[Paragraph]:
        for letter in "AB":
            if self.style.pinned:
                self.named_atoms(letter)
            elif self.style.bare:
                self.plain(letter)
            else:
                self.hierarchy(letter)
        self.declare_fields()
        if self.style.declarations and not self.style.bare:
            self.definitions_and_facts()
        if isinstance(self.formulas, Choices):
            self.optional_parts(self.formulas)
        self.formulas.bounds = self.bounds
        return [signature.paragraph() for signature in self.all] + self.others

    def uses(self, name: str) -> bool:
        return self.module is not None and self.module.name == name

    def variable(self, probability: float) -> str:
        return "var " if self.style.temporal and self.chance(probability) else ""

    def add(self, name: str, letter: str, head: str, parents: list[Signature]) -> Signature:
        self.all.append(Signature(name, letter, head, frozenset({name}).union(*(other.lineage for other in parents))))
        if name != letter:
            self.formulas.names.append((name, letter))
        return self.all[-1]

    def named_atoms(self, letter: str) -> None:
        atoms = [f"{letter}{index}" for index in range(self.random.randint(2, 3))]
        if letter == "A":
            top = self.add("A", "A", "abstract sig A", [])
            for atom in atoms:
                self.add(atom, "A", f"one sig {atom} extends A", [top])
        else:
            self.others.append((f"enum B {{ {', '.join(atoms)} }}",))
            self.formulas.names += [(atom, "B") for atom in atoms]
            # An enum takes no fields, but a subset that equals it does.
            self.add("AllB", "B", "sig AllB = B", [])

    def plain(self, letter: str) -> None:
        changes = self.variable(0.6)
        self.add(letter, letter, f"{changes}sig {letter}", [])
        self.scoped.append(letter)
        if changes:
            self.changing.add(letter)

    def hierarchy(self, letter: str) -> None:
        ordered = letter == "A" and self.uses("ordering")
        changes = "" if ordered else self.variable(0.4 if self.style.declarations else 0.25)
        multiplicity = "" if ordered else self.random.choice(["", "", "", "", "", "some ", "one ", "lone "])
        family = [self.add(letter, letter, f"{changes}{'abstract ' * self.chance(0.3)}{multiplicity}sig {letter}", [])]
        if changes:
            self.changing.add(letter)
        if multiplicity in ("", "some "):
            self.scoped.append(letter)
        for index in range(self.random.choice([0, 0, 1, 2, 3])):
            name, parent = f"{letter}{index}", self.random.choice(family)
            multiplicity = self.random.choice(["", "", "", "one ", "lone ", "some "])
            # With symmetry breaking off, Alloy lists every order of a signature that has children.
            if self.chance(0.45 if self.style.declarations else 0.3) or (ordered and self.style.counting):
                self.subset(name, letter, multiplicity)
                continue
            # Alloy keeps a `var` child empty if a static ancestor has an exact scope, as a `one sig` has.
            ancestors = [other.head for other in family if other.name in parent.lineage]
            has_exact_ancestor = ordered or any("one" in head.split() and "var" not in head.split() for head in ancestors)
            its_changes = self.variable(0 if has_exact_ancestor else 0.8 if changes else 0.3)
            head = f"{its_changes}{'abstract ' * self.chance(0.2)}{multiplicity}sig {name} extends {parent.name}"
            family.append(self.add(name, letter, head, [parent]))
            if its_changes or changes:
                self.changing.update(family[-1].lineage)
            elif multiplicity in ("", "some "):
                self.scoped.append(name)

    def subset(self, name: str, letter: str, multiplicity: str) -> None:
        candidates = [other for other in self.all if other.letter == letter]
        parents = self.random.sample(candidates, min(len(candidates), self.random.choice([1, 1, 1, 2])))
        # Alloy overflows its stack on most signatures that equal a single other.
        relation = "=" if len(parents) > 1 and self.chance(0.3) else "in"
        head = f"{self.variable(0.6)}{multiplicity}sig {name} {relation} {' + '.join(other.name for other in parents)}"
        self.subsets.append(self.add(name, letter, head, parents))

    def orderings(self) -> list[Paragraph]:
        """Opens util/ordering for some constant signatures, most often subsets."""
        candidates = [
            signature
            for signature in self.all + self.subsets * 3
            if "var " not in signature.head and not signature.lineage & self.changing
        ]
        chosen = {
            signature.name: signature.letter for signature in self.random.sample(candidates, min(3, len(candidates)))
        }
        lines: list[Paragraph] = []
        for name, letter in list(chosen.items())[: self.random.randint(1, 3)]:
            lines.append((f"open util/ordering[{name}] as o{name}",))
            ends = [(f"(o{name}/first)", letter), (f"(o{name}/last)", letter), (f"(o{name}/next)", letter * 2)]
            self.formulas.names += ends
            self.formulas.declared += [(name, letter), ends[-1]]
        return lines

    def field_types(self) -> list[str]:
        count = self.random.randint(1, 3 if not self.style.counting else 2 if self.style.declarations else 1)
        own = [letter for letter in self.formulas.signatures if letter not in "AB"]
        if self.style.declarations:
            arities = [4, 5] if self.style.deep else [2, 2, 3, 3, 4, 4, 4]
            columns = "AAABBB" + "".join(own)
            return [
                self.random.choice("AB") + "".join(self.random.choices(columns, k=self.random.choice(arities) - 1))
                for _ in range(1 if self.style.bare else count)
            ]
        kinds = ["AA", "AB", "BA", "AAB", *(f"B{letter}" for letter in own * 3)]
        if self.style.integers:
            kinds += ["AI", "AI", "AI", "ABI", "BIA"]
        chosen = [self.random.choice(kinds) for _ in range(count)]
        wanted = [kind for function in self.formulas.functions for kind in function.params if len(kind) > 1]
        if wanted and not self.uses("sequence"):
            kind = self.random.choice(wanted)
            chosen[0] = kind if kind[0] == "A" else f"B{kind}"
        if self.style.integers:
            chosen.append("BI")
        return ["BAT", *chosen[1:]] if self.uses("time") else chosen

    def owner(self, letter: str) -> Signature:
        candidates = [signature for signature in self.all if signature.letter == letter]
        return candidates[0] if self.style.pinned or self.chance(0.5) else self.random.choice(candidates)

    @contextmanager
    def inside(self, owner: Signature, every_field: bool) -> Iterator[None]:
        """The names in a signature's body. A bound sees only the earlier fields of its signature and their ancestors."""
        formulas = self.formulas
        outer = formulas.names, formulas.declared
        visible = [("this", owner.letter)]
        for its_owner, name, kind in self.fields:
            if its_owner in owner.lineage:
                visible += [(name, kind[1:]), (name, kind[1:]), (f"(@{name})", kind)]
            elif every_field:
                visible.append((name, kind))
        formulas.names = [(name, kind) for name, kind in formulas.names if len(kind) == 1] + visible
        formulas.declared = visible[1:]
        yield
        formulas.names, formulas.declared = outer

    def record(self, owner: Signature, name: str, kind: str) -> None:
        self.fields.append((owner.name, name, kind))
        self.formulas.names.append((name, kind))
        self.formulas.declared.append((name, kind))

    def declare_fields(self) -> None:
        owned = [(self.owner(kind[0]), kind) for kind in self.field_types()]
        for index, (owner, kind) in enumerate(sorted(owned, key=lambda pair: self.all.index(pair[0]))):
            names = [f"f{index}", *[f"g{index}"] * (self.style.declarations and self.chance(0.2))]
            before = f"{self.variable(0.7 if index else 1)}{'disj ' * (len(names) > 1 and self.chance(0.7))}"
            after = "disj " * (not self.style.pinned and self.chance(0.12))
            bound = self.bound(owner, kind)
            owner.fields.append(f"{before}{', '.join(names)}: {after}{bound}")
            if len(kind) < 5:
                self.bounds.append((owner.name, names[0], bound))
            for name in names:
                self.record(owner, name, kind)
            if self.style.pinned and set(kind) <= {"A", "B"}:
                self.pin(names[0], kind)

    def bound(self, owner: Signature, kind: str) -> str:
        formulas = self.formulas
        if kind == "BAT":
            return f"{formulas.word('dynamic dynamicSet')}[A]"
        if kind == "BIA" and not self.style.declarations:
            return "seq A"
        if self.style.pinned:
            return "set " * (len(kind) == 2) + " -> ".join(formulas.signatures[letter] for letter in kind[1:])
        if self.style.integers and kind[-1] == "I" and self.chance(0.85):
            return f"{'B -> ' * (len(kind) == 3)}{formulas.word('one one lone')} Int"
        if not self.style.declarations:
            return formulas.multiplicities(kind[1:])
        with self.inside(owner, every_field=False):
            if kind[1] == "I" and len(kind) > 2 and self.chance(0.8):
                return f"seq ({formulas.arrows(kind[2:])})"
            return formulas.multiplicities(kind[1:])

    def pin(self, name: str, kind: str) -> None:
        def atom(letter: str) -> str:
            return self.random.choice(
                [name for name, other in self.formulas.names if other == letter and name[-1].isdigit()]
            )

        tuples = [" -> ".join(map(atom, kind)) for _ in range(self.random.randint(1, 5))]
        self.others.append((f"fact {{ {name} {self.formulas.word('= = in')} {' + '.join(tuples)} }}",))

    def definitions_and_facts(self) -> None:
        formulas = self.formulas
        if self.chance(0.25):
            owner, kind = self.random.choice(self.all), formulas.some_type()[-2:]
            with self.inside(owner, every_field=True):
                owner.fields.append(f"{DEFINED} = {formulas.expr(kind, self.random.randint(0, 2))}")
            self.record(owner, DEFINED, owner.letter + kind)
        for owner in self.all:
            if self.chance(0.1):
                with self.inside(owner, every_field=True):
                    owner.fact = f"{{ {formulas.formula(1)} }}"

    def optional_parts(self, formulas: Choices) -> None:
        for index in range(self.random.randint(0, 3)):
            condition, parent = formulas.condition(), self.random.choice(self.all)
            if self.chance(0.35):
                kind = parent.letter + formulas.word("A B AB")
                with self.inside(parent, every_field=False):
                    bound = formulas.multiplicities(kind[1:])
                    if self.chance(0.3):
                        bound = f"?({formulas.condition()})[{bound}, {formulas.multiplicities(kind[1:])}]"
                parent.fields.append(f"?({condition}) {self.variable(0.5)}h{index}: {bound}")
                formulas.optional.append((condition, f"h{index}", kind))
                continue
            may_extend = parent not in self.subsets and parent.name != "AllB"
            place = self.random.choice(["", "", f" in {parent.name}", f" extends {parent.name}" * may_extend])
            names = ", ".join(f"O{index}{suffix}" for suffix in "abcd"[: self.random.choice([1, 1, 2, 4])])
            multiplicity = self.random.choice(["", "", "", "one ", "lone "])
            self.others.append((f"?({condition}) {self.variable(0.2)}{multiplicity}sig {names}{place} {{}}",))
            formulas.optional.append(
                (condition, f"O{index}a" if place else f"({parent.name} + O{index}a)", parent.letter)
            )
