"""Expressions, formulas and the domains of declarations. Each wraps a node of the library's graph of terms."""

from __future__ import annotations

import uuid
from collections.abc import Hashable, Iterable
from typing import Any, NoReturn

from tombac._native import Term
from tombac._pickling import Versioned


class Expr(Versioned):
    """A relation or an integer. Wherever one is wanted, Alloy text or a number will do.

    As in Alloy, `+`, `-`, `&`, `~`, `a.field` and `a[b]` are union, difference, intersection, transpose and the joins.
    `a @ b` joins any two expressions, and `a >> b` is `a -> b`. Comparisons give formulas.
    Arithmetic has named methods. It prints as Alloy. A part that is used many times is stored and solved once.
    """

    def __init__(self, alloy: Expr | str | int) -> None:
        self._term: Term = term_of(alloy)
        #: The name that bounds know a declared field by.
        self._key: str | None = alloy._key if isinstance(alloy, Expr) else None

    def atom(self, value: Hashable) -> Expr:
        """The member of this set that is `value`, or nothing. It is for searches and instances, not for models."""
        return self & expr(Term.atom(f"atom${uuid.uuid4().hex}", value))

    def __matmul__(self, other: Expr | str) -> Expr:
        return self._binary("Join", other)

    def __getattr__(self, field: str) -> Expr:
        if field.startswith("_"):
            raise AttributeError(field)
        return self @ field

    def __getitem__(self, arguments: Expr | str | int | tuple[Expr | str | int, ...]) -> Expr:
        return expr(call(self._term, arguments if isinstance(arguments, tuple) else [arguments]))

    def __add__(self, other: Expr | str | int) -> Expr:
        return self._binary("Union", other)

    def __sub__(self, other: Expr | str | int) -> Expr:
        return self._binary("Difference", other)

    def __and__(self, other: Expr | str | int) -> Expr:
        return self._binary("Intersection", other)

    def __rshift__(self, other: Expr | str | int) -> Expr:
        return self._binary("Product", other)

    def __invert__(self) -> Expr:
        return self._unary("Transpose")

    def closure(self) -> Expr:
        """`^self`"""
        return self._unary("Closure")

    def reflexive_closure(self) -> Expr:
        """`*self`"""
        return self._unary("ReflexiveClosure")

    def overridden_by(self, other: Expr | str) -> Expr:
        """`self ++ other`"""
        return self._binary("Override", other)

    def restrict_domain(self, atoms: Expr | str) -> Expr:
        """`atoms <: self`"""
        return Expr(atoms)._binary("DomainRestriction", self)

    def restrict_range(self, atoms: Expr | str) -> Expr:
        """`self :> atoms`"""
        return self._binary("RangeRestriction", atoms)

    def prime(self) -> Expr:
        """The value in the next state."""
        return self._unary("Prime")

    def count(self) -> Expr:
        """`#self`"""
        return self._unary("Cardinality")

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
        return formula(Term.operation("In", [self._term, Domain.of(domain)._term]))

    def __eq__(self, other: Expr | str | int) -> Formula:  # type: ignore[override]
        return self._compare("Equal", other)

    def __ne__(self, other: Expr | str | int) -> Formula:  # type: ignore[override]
        return self._compare("NotEqual", other)

    def __lt__(self, other: Expr | str | int) -> Formula:
        return self._compare("Less", other)

    def __le__(self, other: Expr | str | int) -> Formula:
        return self._compare("LessOrEqual", other)

    def __gt__(self, other: Expr | str | int) -> Formula:
        return self._compare("Greater", other)

    def __ge__(self, other: Expr | str | int) -> Formula:
        return self._compare("GreaterOrEqual", other)

    def no(self) -> Formula:
        """It has no tuple."""
        return self._test("No")

    def some(self) -> Formula:
        """It has at least one tuple."""
        return self._test("Some")

    def lone(self) -> Formula:
        """It has at most one tuple."""
        return self._test("Lone")

    def one(self) -> Formula:
        """It has exactly one tuple."""
        return self._test("One")

    def _test(self, operator: str) -> Formula:
        return formula(Term.operation(operator, [self._term]))

    def _compare(self, operator: str, other: Expr | str | int) -> Formula:
        return formula(Term.operation(operator, [self._term, term_of(other)]))

    def _unary(self, operator: str) -> Expr:
        return expr(Term.operation(operator, [self._term]))

    def _binary(self, operator: str, other: Expr | str | int) -> Expr:
        return expr(Term.operation(operator, [self._term, term_of(other)]))

    @staticmethod
    def _upgraded(state: dict[str, Any]) -> dict[str, Any]:
        return {"_term": state["_text"].term(), "_key": state["_key"]}

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no value until it is evaluated on an instance")

    def __iter__(self) -> NoReturn:
        raise TypeError("an expression has no members until it is evaluated; for Alloy's `in`, use `is_in`")

    def __repr__(self) -> str:
        return str(self._term)


class Formula(Versioned):
    """Something true or false. Wherever one is wanted, Alloy text will do.

    `&`, `|` and `~` are `and`, `or` and `not`. Python binds them tighter than comparisons, so write `(a == b) & c`.
    """

    def __init__(self, alloy: Formula | str | bool) -> None:
        if isinstance(alloy, bool):
            alloy = "no none" if alloy else "some none"
        if not isinstance(alloy, Formula | str):
            raise TypeError(f"expected a formula, not the {type(alloy).__name__} {alloy!r}")
        self._term: Term = Term.text(alloy) if isinstance(alloy, str) else alloy._term

    @staticmethod
    def conjunction(formulas: Iterable[Formula | str]) -> Formula:
        """Every one of the formulas holds."""
        parts = [Formula(each)._term for each in formulas]
        return formula(Term.operation("And", parts)) if parts else Formula(True)

    @staticmethod
    def disjunction(formulas: Iterable[Formula | str]) -> Formula:
        """At least one of the formulas holds."""
        parts = [Formula(each)._term for each in formulas]
        return formula(Term.operation("Or", parts)) if parts else Formula(False)

    def __and__(self, other: Formula | str) -> Formula:
        return Formula.conjunction([self, other])

    def __or__(self, other: Formula | str) -> Formula:
        return Formula.disjunction([self, other])

    def __invert__(self) -> Formula:
        return self._unary("Not")

    def implies(self, other: Formula | str) -> Formula:
        """If this holds, so does `other`."""
        return self._binary("Implies", other)

    def iff(self, other: Formula | str) -> Formula:
        """Both hold or neither does."""
        return self._binary("Iff", other)

    def then_else(self, then: Expr | str | int, otherwise: Expr | str | int) -> Expr:
        """`self implies then else otherwise`, as an expression."""
        return expr(Term.operation("IfElse", [self._term, term_of(then), term_of(otherwise)]))

    def after(self) -> Formula:
        """It holds in the next state."""
        return self._unary("After")

    def always(self) -> Formula:
        """It holds from now on."""
        return self._unary("Always")

    def eventually(self) -> Formula:
        """It holds now or later."""
        return self._unary("Eventually")

    def until(self, other: Formula | str) -> Formula:
        """`other` holds in some state to come, and this one in every state before that."""
        return self._binary("Until", other)

    def before(self) -> Formula:
        """It held in the previous state."""
        return self._unary("Before")

    def historically(self) -> Formula:
        """It has held up to now."""
        return self._unary("Historically")

    def once(self) -> Formula:
        """It holds now or held earlier."""
        return self._unary("Once")

    def since(self, other: Formula | str) -> Formula:
        """`other` held in some state, and this one in every state since."""
        return self._binary("Since", other)

    def _unary(self, operator: str) -> Formula:
        return formula(Term.operation(operator, [self._term]))

    def _binary(self, operator: str, other: Formula | str) -> Formula:
        return formula(Term.operation(operator, [self._term, Formula(other)._term]))

    @staticmethod
    def _upgraded(state: dict[str, Any]) -> dict[str, Any]:
        return {"_term": state["_text"].term()}

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula is neither true nor false yet; write `&`, `|` and `~` for `and`, `or` and `not`")

    def __repr__(self) -> str:
        return str(self._term)


class Domain(Versioned):
    """What a variable, a parameter or a field ranges over: an expression with multiplicities.

    A bare expression has Alloy's meaning, which is one atom of a set, or any subset of a wider relation.
    """

    def __init__(self, term: Term) -> None:
        self._term = term

    @staticmethod
    def of(domain: Domain | Expr | str | int) -> Domain:
        """A bare expression as a domain."""
        return domain if isinstance(domain, Domain) else Domain(term_of(domain))

    def to(self, other: Domain | Expr | str) -> Domain:
        """The relations from this domain to another: `one_of(A).to(lone_of(B))` is `A one -> lone B`."""
        return Domain(Term.operation("Arrow", [self._term, Domain.of(other)._term]))

    @staticmethod
    def _upgraded(state: dict[str, Any]) -> dict[str, Any]:
        members, multiplicity = state["_text"].term(), state["_multiplicity"]
        return {"_term": Term.operation(f"{multiplicity.title()}Of", [members]) if multiplicity else members}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return self._term.as_bound()


def one_of(members: Expr | str) -> Domain:
    """Exactly one member."""
    return Domain(Term.operation("OneOf", [term_of(members)]))


def lone_of(members: Expr | str) -> Domain:
    """At most one member."""
    return Domain(Term.operation("LoneOf", [term_of(members)]))


def some_of(members: Expr | str) -> Domain:
    """At least one member."""
    return Domain(Term.operation("SomeOf", [term_of(members)]))


def set_of(members: Expr | str) -> Domain:
    """Any subset. A quantifier over it is higher-order."""
    return Domain(Term.operation("SetOf", [term_of(members)]))


def seq_of(members: Expr | str) -> Domain:
    """A sequence of members, as a relation from the positions 0, 1, … to them."""
    return Domain(Term.operation("SeqOf", [term_of(members)]))


def term_of(value: Expr | str | int) -> Term:
    if isinstance(value, Expr):
        return value._term
    if isinstance(value, str):
        return Term.text(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return Term.number(str(int(value)))
    raise TypeError(f"expected an expression, not the {type(value).__name__} {value!r}")


def expr(term: Term, key: str | None = None) -> Expr:
    made = Expr.__new__(Expr)
    made._term, made._key = term, key
    return made


def formula(term: Term) -> Formula:
    made = Formula.__new__(Formula)
    made._term = term
    return made


def call(callee: Term, arguments: Iterable[Expr | str | int]) -> Term:
    terms = [term_of(argument) for argument in arguments]
    return Term.operation("Apply", [callee, *terms]) if terms else callee
