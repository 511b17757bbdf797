"""Models made in code."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from tombac._errors import InvalidError
from tombac._model import Model
from tombac._quantifiers import bind, formula_text
from tombac._terms import Domain, Expr, Formula, call, expr, formula, text_of
from tombac._text import Level, Text, compose, written


@dataclass(frozen=True)
class Scope:
    """The sizes that a command searches within. It prints as Alloy's `for` clause.

    >>> print(Scope(3).exactly("Node", 5).bit_width(6))
    for 3 but exactly 5 Node, 6 Int
    """

    #: The most atoms in each top-level signature that is not given a size or bounds.
    overall: int = 3
    _exceptions: tuple[str, ...] = ()

    def at_most(self, sig: Expr | str, atoms: int) -> Scope:
        """At most this many atoms in a signature."""
        return self._but(f"{atoms} {sig}")

    def exactly(self, sig: Expr | str, atoms: int) -> Scope:
        """Exactly this many atoms in a signature."""
        return self._but(f"exactly {atoms} {sig}")

    def bit_width(self, bits: int) -> Scope:
        """Integers of this many bits, in place of 4."""
        return self._but(f"{bits} Int")

    def seq(self, length: int) -> Scope:
        """Sequences of at most this length, which must fit the bit width."""
        return self._but(f"{length} seq")

    def steps(self, steps: int) -> Scope:
        """Traces of at most this many steps, in place of 10."""
        return self._but(f"{steps} steps")

    def _but(self, exception: str) -> Scope:
        return replace(self, _exceptions=(*self._exceptions, exception))

    def __str__(self) -> str:
        return " but ".join(filter(None, [f"for {self.overall}", ", ".join(self._exceptions)]))


class Builder:
    """Declares a model piece by piece. It prints as the Alloy text that `build` checks."""

    def __init__(self) -> None:
        self._opens: list[str] = []
        #: Each signature's name, its head, and the declarations of its fields.
        self._sigs: list[tuple[str, str, list[str]]] = []
        #: For each name of a field, the texts for all that have it.
        self._fields: dict[str, list[str]] = {}
        self._paragraphs: list[str] = []

    def open(self, module: str) -> None:
        """Opens a built-in module, written as in Alloy: `"util/ordering[Time] as times"`."""
        self._opens.append(f"open {module}")

    def sig(
        self,
        name: str,
        *,
        extends: Expr | str | None = None,
        subset_of: Expr | str | None = None,
        multiplicity: Literal["one", "lone", "some"] | None = None,
        abstract: bool = False,
        var: bool = False,
    ) -> Expr:
        """Declares a signature."""
        words = ["var" * var, "abstract" * abstract, multiplicity, "sig", name]
        words += [f"{word} {sig}" for word, sig in [("extends", extends), ("in", subset_of)] if sig is not None]
        self._sigs.append((name, " ".join(filter(None, words)), []))
        return Expr(name)

    def field(self, owner: Expr, name: str, domain: Domain | Expr | str, *, var: bool = False) -> Expr:
        """Declares a field. As a relation, it has the owner's column first."""
        fields = next((fields for sig, _, fields in self._sigs if sig == str(owner)), None)
        if fields is None:
            raise InvalidError(f"`{owner}`, the owner of `{name}`, is not a signature")
        fields.append(f"{'var ' * var}{name}: {Domain.of(domain)}")
        # A later field may have the same name. If none does, the model is printed with the name alone.
        qualified = f"(this/{owner} <: {name})"
        self._fields.setdefault(name, []).append(qualified)
        return expr(Text(qualified, Level.NAME), key=f"{owner}.{name}")

    def fact(self, *formulas: Formula | str) -> None:
        """States what holds in every instance."""
        for each in formulas:
            self._add("fact { ", formula_text(each), " }")

    def pred(self, *parameters: Domain | Expr | str) -> Callable[[Callable[..., Formula]], Callable[..., Formula]]:
        """A decorator that declares a function as a predicate, with one domain for each parameter."""

        def declare(body: Callable[..., Formula]) -> Callable[..., Formula]:
            declarations, bound = bind(parameters, body, formula_text)
            self._add(f"pred {body.__name__}[", declarations, "] { ", bound, " }")
            return lambda *arguments: formula(call(written(body.__name__), arguments))

        return declare

    def fun(
        self, *parameters: Domain | Expr | str, result: Domain | Expr | str
    ) -> Callable[[Callable[..., Expr]], Callable[..., Expr]]:
        """A decorator that declares an Alloy function, with one domain for each parameter."""

        def definition(value: Expr) -> Text:
            return compose(Level.LOOSE, Domain.of(result)._written(), " { ", text_of(value), " }")

        def declare(body: Callable[..., Expr]) -> Callable[..., Expr]:
            declarations, bound = bind(parameters, body, definition)
            self._add(f"fun {body.__name__}[", declarations, "]: ", bound)
            return lambda *arguments: expr(call(written(body.__name__), arguments))

        return declare

    def run(self, name: str, goal: Formula | str, scope: Scope | None = None) -> None:
        """Declares a command that looks for instances in which the goal holds."""
        self._add(f"run {name} {{ ", formula_text(goal), f" }} {scope or Scope()}")

    def check(self, name: str, claim: Formula | str, scope: Scope | None = None) -> None:
        """Declares a command that looks for counterexamples to the claim."""
        self._add(f"check {name} {{ ", formula_text(claim), f" }} {scope or Scope()}")

    def text(self, paragraphs: str) -> None:
        """Adds paragraphs written in Alloy."""
        self._add(paragraphs)

    def build(self) -> Model:
        """Checks the model. The places in an error are those in this builder's text."""
        return Model(str(self))

    def _add(self, *parts: Text | str) -> None:
        paragraph = compose(Level.LOOSE, *parts)
        for value in paragraph.atoms.values():
            raise InvalidError(f"a model cannot name the atom {value!r}; add the formula to a search")
        self._paragraphs.append(paragraph.alloy)

    def __str__(self) -> str:
        sigs = [f"{head} {{ {', '.join(fields)} }}" if fields else f"{head} {{}}" for _, head, fields in self._sigs]
        text = "".join(f"{line}\n" for line in [*self._opens, *sigs, *self._paragraphs])
        for name, alike in self._fields.items():
            if len(alike) == 1:
                text = text.replace(alike[0], name)
        return text
