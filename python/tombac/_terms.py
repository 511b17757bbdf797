"""Expressions, formulas and the domains of declarations. Each prints as Alloy."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import NoReturn

from tombac._text import Level, Text, compose, listed, placeholder, written


class Expr:
    """A relation or an integer. Wherever one is wanted, Alloy text or a number will do.

    As in Alloy, `+`, `-`, `&`, `~`, `a.field` and `a[b]` are union, difference, intersection, transpose and the joins.
    `a @ b` joins any two expressions, and `a >> b` is `a -> b`. Comparisons give formulas.
    Arithmetic has named methods.
    """

    def __init__(self, alloy: Expr | str | int) -> None:
        self._text: Text = text_of(alloy)
        #: The name that bounds know a declared field by.
        self._key: str | None = alloy._key if isinstance(alloy, Expr) else None

    def atom(self, value: Hashable) -> Expr:
        """The member of this set that is `value`, or nothing. It is for searches and instances, not for models."""
        name = placeholder("atom")
        return self & expr(Text(name, Level.NAME, {name: value}))

    def __matmul__(self, other: Expr | str) -> Expr:
        return self._infix(Level.JOIN, ".", other, Level.JOIN, Level.PREFIX)

    def __getattr__(self, field: str) -> Expr:
        if field.startswith("_"):
            raise AttributeError(field)
        return self @ field

    def __getitem__(self, arguments: Expr | str | int | tuple[Expr | str | int, ...]) -> Expr:
        return expr(call(self._text, arguments if isinstance(arguments, tuple) else [arguments]))

    def __add__(self, other: Expr | str | int) -> Expr:
        return self._infix(Level.UNION, " + ", other, Level.UNION, Level.INTERSECTION)

    def __sub__(self, other: Expr | str | int) -> Expr:
        return self._infix(Level.UNION, " - ", other, Level.UNION, Level.INTERSECTION)

    def __and__(self, other: Expr | str | int) -> Expr:
        return self._infix(Level.INTERSECTION, " & ", other, Level.INTERSECTION, Level.PRODUCT)

    def __rshift__(self, other: Expr | str | int) -> Expr:
        return self._infix(Level.PRODUCT, " -> ", other, Level.PRODUCT, Level.CALL)

    def __invert__(self) -> Expr:
        return self._prefix("~")

    def closure(self) -> Expr:
        """`^self`"""
        return self._prefix("^")

    def reflexive_closure(self) -> Expr:
        """`*self`"""
        return self._prefix("*")

    def overridden_by(self, other: Expr | str) -> Expr:
        """`self ++ other`"""
        return self._infix(Level.OPERAND, " ++ ", other, Level.PRODUCT, Level.PRODUCT)

    def restrict_domain(self, atoms: Expr | str) -> Expr:
        """`atoms <: self`"""
        return Expr(atoms)._infix(Level.OPERAND, " <: ", self, Level.CALL, Level.CALL)

    def restrict_range(self, atoms: Expr | str) -> Expr:
        """`self :> atoms`"""
        return self._infix(Level.OPERAND, " :> ", atoms, Level.CALL, Level.CALL)

    def prime(self) -> Expr:
        """The value in the next state."""
        return expr(compose(Level.OPERAND, "(", self._text, ")'"))

    def count(self) -> Expr:
        """`#self`"""
        return expr(compose(Level.OPERAND, "#", self._text.at(Level.CALL)))

    def plus(self, other: Expr | str | int) -> Expr:
        """The sum of two integers."""
        return Expr("plus")[self, other]

    def minus(self, other: Expr | str | int) -> Expr:
        """The difference of two integers."""
        return Expr("minus")[self, other]

    def times(self, other: Expr | str | int) -> Expr:
        """The product of two integers."""
        return Expr("mul")[self, other]

    def divided_by(self, other: Expr | str | int) -> Expr:
        """The quotient, rounded towards zero."""
        return Expr("div")[self, other]

    def remainder(self, other: Expr | str | int) -> Expr:
        """The remainder, which has the sign of `self`."""
        return Expr("rem")[self, other]

    def is_in(self, domain: Domain | Expr | str | int) -> Formula:
        """`self in domain`, with the multiplicities of any arrows in it."""
        return formula(compose(Level.COMPARISON, self._text.at(Level.OPERAND), " in ", Domain.of(domain)._written()))

    def __eq__(self, other: Expr | str | int) -> Formula:  # type: ignore[override]
        return self._compare("=", other)

    def __ne__(self, other: Expr | str | int) -> Formula:  # type: ignore[override]
        return self._compare("!=", other)

    def __lt__(self, other: Expr | str | int) -> Formula:
        return self._compare("<", other)

    def __le__(self, other: Expr | str | int) -> Formula:
        return self._compare("=<", other)

    def __gt__(self, other: Expr | str | int) -> Formula:
        return self._compare(">", other)

    def __ge__(self, other: Expr | str | int) -> Formula:
        return self._compare(">=", other)

    def no(self) -> Formula:
        """It has no tuple."""
        return self._sized("no")

    def some(self) -> Formula:
        """It has at least one tuple."""
        return self._sized("some")

    def lone(self) -> Formula:
        """It has at most one tuple."""
        return self._sized("lone")

    def one(self) -> Formula:
        """It has exactly one tuple."""
        return self._sized("one")

    def _sized(self, keyword: str) -> Formula:
        return formula(compose(Level.COMPARISON, f"{keyword} ", self._text.at(Level.UNION)))

    def _compare(self, operator: str, other: Expr | str | int) -> Formula:
        return formula(self._infix(Level.COMPARISON, f" {operator} ", other, Level.OPERAND, Level.OPERAND)._text)

    def _prefix(self, operator: str) -> Expr:
        return expr(compose(Level.PREFIX, operator, self._text.at(Level.NAME)))

    def _infix(self, level: Level, operator: str, other: Expr | str | int, left: Level, right: Level) -> Expr:
        return expr(compose(level, self._text.at(left), operator, text_of(other).at(right)))

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no value until it is evaluated on an instance")

    def __iter__(self) -> NoReturn:
        raise TypeError("an expression has no members until it is evaluated; for Alloy's `in`, use `is_in`")

    def __repr__(self) -> str:
        return self._text.alloy


class Formula:
    """Something true or false. Wherever one is wanted, Alloy text will do.

    `&`, `|` and `~` are `and`, `or` and `not`. Python binds them tighter than comparisons, so write `(a == b) & c`.
    """

    def __init__(self, alloy: Formula | str | bool) -> None:
        if isinstance(alloy, bool):
            alloy = "no none" if alloy else "some none"
        if not isinstance(alloy, Formula | str):
            raise TypeError(f"expected a formula, not the {type(alloy).__name__} {alloy!r}")
        self._text: Text = written(alloy) if isinstance(alloy, str) else alloy._text

    @staticmethod
    def conjunction(formulas: Iterable[Formula | str]) -> Formula:
        """Every one of the formulas holds."""
        parts = [Formula(each)._text.at(Level.AND) for each in formulas]
        return formula(listed(Level.AND, " and ", parts)) if parts else Formula(True)

    @staticmethod
    def disjunction(formulas: Iterable[Formula | str]) -> Formula:
        """At least one of the formulas holds."""
        parts = [Formula(each)._text.at(Level.OR) for each in formulas]
        return formula(listed(Level.OR, " or ", parts)) if parts else Formula(False)

    def __and__(self, other: Formula | str) -> Formula:
        return Formula.conjunction([self, other])

    def __or__(self, other: Formula | str) -> Formula:
        return Formula.disjunction([self, other])

    def __invert__(self) -> Formula:
        return self._prefix("not")

    def implies(self, other: Formula | str) -> Formula:
        """If this holds, so does `other`."""
        return self._infix("implies", other, Level.AND)

    def iff(self, other: Formula | str) -> Formula:
        """Both hold or neither does."""
        return self._infix("iff", other, Level.AND)

    def then_else(self, then: Expr | str | int, otherwise: Expr | str | int) -> Expr:
        """`self implies then else otherwise`, as an expression."""
        first, second = (text_of(branch).at(Level.OPERAND) for branch in (then, otherwise))
        return expr(compose(Level.LOOSE, self._text.at(Level.AND), " implies ", first, " else ", second))

    def after(self) -> Formula:
        """It holds in the next state."""
        return self._prefix("after")

    def always(self) -> Formula:
        """It holds from now on."""
        return self._prefix("always")

    def eventually(self) -> Formula:
        """It holds now or later."""
        return self._prefix("eventually")

    def until(self, other: Formula | str) -> Formula:
        """`other` holds in some state to come, and this one in every state before that."""
        return self._infix("until", other, Level.CALL)

    def before(self) -> Formula:
        """It held in the previous state."""
        return self._prefix("before")

    def historically(self) -> Formula:
        """It has held up to now."""
        return self._prefix("historically")

    def once(self) -> Formula:
        """It holds now or held earlier."""
        return self._prefix("once")

    def since(self, other: Formula | str) -> Formula:
        """`other` held in some state, and this one in every state since."""
        return self._infix("since", other, Level.CALL)

    def _prefix(self, operator: str) -> Formula:
        return formula(compose(Level.COMPARISON, f"{operator} ", self._text.at(Level.CALL)))

    def _infix(self, operator: str, other: Formula | str, level: Level) -> Formula:
        return formula(compose(Level.LOOSE, self._text.at(level), f" {operator} ", Formula(other)._text.at(level)))

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula is neither true nor false yet; write `&`, `|` and `~` for `and`, `or` and `not`")

    def __repr__(self) -> str:
        return self._text.alloy


@dataclass(frozen=True, repr=False)
class Domain:
    """What a variable, a parameter or a field ranges over: an expression with multiplicities.

    A bare expression has Alloy's meaning, which is one atom of a set, or any subset of a wider relation.
    """

    _text: Text
    _multiplicity: str = ""

    @staticmethod
    def of(domain: Domain | Expr | str | int) -> Domain:
        """A bare expression as a domain."""
        return domain if isinstance(domain, Domain) else Domain(text_of(domain))

    def to(self, other: Domain | Expr | str) -> Domain:
        """The relations from this domain to another: `one_of(A).to(lone_of(B))` is `A one -> lone B`."""
        other = Domain.of(other)
        arrow = " ".join(filter(None, [self._multiplicity, "->", other._multiplicity]))
        return Domain(compose(Level.PRODUCT, self._text.at(Level.CALL), f" {arrow} ", other._text.at(Level.PRODUCT)))

    def _written(self) -> Text:
        if self._multiplicity:
            return compose(Level.LOOSE, f"{self._multiplicity} ", self._text.at(Level.CALL))
        return replace(self._text.at(Level.UNION), level=Level.LOOSE)

    def __repr__(self) -> str:
        return self._written().alloy


def one_of(members: Expr | str) -> Domain:
    """Exactly one member."""
    return Domain(text_of(members), "one")


def lone_of(members: Expr | str) -> Domain:
    """At most one member."""
    return Domain(text_of(members), "lone")


def some_of(members: Expr | str) -> Domain:
    """At least one member."""
    return Domain(text_of(members), "some")


def set_of(members: Expr | str) -> Domain:
    """Any subset. A quantifier over it is higher-order."""
    return Domain(text_of(members), "set")


def seq_of(members: Expr | str) -> Domain:
    """A sequence of members, as a relation from the positions 0, 1, … to them."""
    return Domain(text_of(members), "seq")


def text_of(value: Expr | str | int) -> Text:
    if isinstance(value, Expr):
        return value._text
    if isinstance(value, str):
        return written(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return Text(str(int(value)), Level.OPERAND if value < 0 else Level.CALL)
    raise TypeError(f"expected an expression, not the {type(value).__name__} {value!r}")


def expr(text: Text, key: str | None = None) -> Expr:
    made = Expr.__new__(Expr)
    made._text, made._key = text, key
    return made


def formula(text: Text) -> Formula:
    made = Formula.__new__(Formula)
    made._text = text
    return made


def call(callee: Text, arguments: Iterable[Expr | str | int]) -> Text:
    texts = [text_of(argument).at(Level.OPERAND) for argument in arguments]
    return compose(Level.CALL, callee.at(Level.CALL), "[", listed(Level.LOOSE, ", ", texts), "]") if texts else callee
