"""Models made in code."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from tombac._errors import InvalidError
from tombac._model import Model
from tombac._native import Outline, Term
from tombac._pickling import require_known, stamped
from tombac._quantifiers import as_formula, bind
from tombac._terms import Domain, Expr, Formula, call, expr, formula, term_of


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
        self._outline = Outline([])

    def open(self, module: str) -> None:
        """Opens a built-in module, written as in Alloy: `"util/ordering[Time] as times"`."""
        self._add("open", [module])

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
        self._add("sig", [name, " ".join(filter(None, words))])
        return Expr(name)

    def field(self, owner: Expr, name: str, domain: Domain | Expr | str, *, var: bool = False) -> Expr:
        """Declares a field. As a relation, it has the owner's column first."""
        if not self._add("var field" if var else "field", [str(owner), name], Domain.of(domain)._term):
            raise InvalidError(f"`{owner}`, the owner of `{name}`, is not a signature")
        return expr(Term.field(str(owner), name), key=f"{owner}.{name}")

    def fact(self, *formulas: Formula | str) -> None:
        """States what holds in every instance."""
        for each in formulas:
            self._add("fact", [], Formula(each)._term)

    def pred(self, *parameters: Domain | Expr | str) -> Callable[[Callable[..., Formula]], Callable[..., Formula]]:
        """A decorator that declares a function as a predicate, with one domain for each parameter."""

        def declare(body: Callable[..., Formula]) -> Callable[..., Formula]:
            self._add("definition", [body.__name__], bind("Predicate", parameters, body, as_formula))
            return lambda *arguments: formula(call(Term.text(body.__name__), arguments))

        return declare

    def fun(
        self, *parameters: Domain | Expr | str, result: Domain | Expr | str
    ) -> Callable[[Callable[..., Expr]], Callable[..., Expr]]:
        """A decorator that declares an Alloy function, with one domain for each parameter."""

        def rest(value: Expr) -> list[Term]:
            return [Domain.of(result)._term, term_of(value)]

        def declare(body: Callable[..., Expr]) -> Callable[..., Expr]:
            self._add("definition", [body.__name__], bind("Function", parameters, body, rest))
            return lambda *arguments: expr(call(Term.text(body.__name__), arguments))

        return declare

    def run(self, name: str, goal: Formula | str, scope: Scope | None = None) -> None:
        """Declares a command that looks for instances in which the goal holds."""
        self._add("run", [name, str(scope or Scope())], Formula(goal)._term)

    def check(self, name: str, claim: Formula | str, scope: Scope | None = None) -> None:
        """Declares a command that looks for counterexamples to the claim."""
        self._add("check", [name, str(scope or Scope())], Formula(claim)._term)

    def text(self, paragraphs: str) -> None:
        """Adds paragraphs written in Alloy."""
        self._add("text", [paragraphs])

    def build(self) -> Model:
        """Checks the model. The places in an error are those in this builder's text."""
        return Model._wrap(self._outline.build())

    def _add(self, kind: str, words: list[str], term: Term | None = None) -> bool:
        for value in term.some_atom() if term is not None else []:
            raise InvalidError(f"a model cannot name the atom {value!r}; add the formula to a search")
        return self._outline.push((kind, words, term))

    def __str__(self) -> str:
        return str(self._outline)

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        return stamped({"entries": self._outline.entries()})

    def __setstate__(self, saved: tuple[int, dict[str, Any]] | dict[str, Any]) -> None:
        if isinstance(saved, dict):
            self._restore_texts(saved)
        else:
            require_known(saved[0])
            self._outline = Outline(saved[1]["entries"])

    def _restore_texts(self, state: dict[str, Any]) -> None:
        """Layout 1 holds each declaration as text."""
        self._outline = Outline([])
        for line in state["_opens"]:
            self.open(line.removeprefix("open "))
        for owner, head, fields in state["_sigs"]:
            self._add("sig", [owner, head])
            for declaration in fields:
                declared, _, domain = declaration.partition(": ")
                kind = "var field" if declared.startswith("var ") else "field"
                self._add(kind, [owner, declared.removeprefix("var ")], Term.verbatim(domain, "Name", {}))
        for paragraph in state["_paragraphs"]:
            self.text(paragraph)
