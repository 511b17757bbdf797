"""Quantifiers, whose bodies are functions. The variables are named after the parameters."""

import inspect
import itertools
from collections.abc import Callable, Sequence

from tombac._native import Term
from tombac._terms import Domain, Expr, Formula, expr, formula, term_of

Domains = Domain | Expr | str | Sequence[Domain | Expr | str]


def bind(binder: str, domains: Domains, body: Callable[..., object], rest: Callable[..., list[Term]]) -> Term:
    """`rest` makes the operands that follow the bounds, from what the body returns."""
    listed = [domains] if isinstance(domains, Domain | Expr | str) else domains
    bounds = [Domain.of(domain)._term for domain in listed]
    variables = [Term.variable() for _ in bounds]
    operands = rest(body(*map(expr, variables)))
    parameters = itertools.chain(inspect.signature(body).parameters, itertools.repeat("x"))
    names = (parameter.lstrip("_0123456789") or "x" for parameter in parameters)
    return Term.binder(binder, list(zip(variables, names, strict=False)), bounds + operands)


def as_formula(body: Formula | str) -> list[Term]:
    return [Formula(body)._term]


def all_(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for every value. Give a list of domains for several variables.

    >>> all_(["Node", "Node"], lambda a, b: a.is_in(b.edge).implies(b.is_in(a.edge)))
    all a: Node, b: Node | a in b.edge implies b in a.edge
    """
    return formula(bind("All", domains, body, as_formula))


def some(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for at least one value."""
    return formula(bind("Some", domains, body, as_formula))


def no(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for no value."""
    return formula(bind("No", domains, body, as_formula))


def lone(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for at most one value."""
    return formula(bind("Lone", domains, body, as_formula))


def one(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for exactly one value."""
    return formula(bind("One", domains, body, as_formula))


def select(domains: Domains, body: Callable[..., Formula]) -> Expr:
    """The tuples of atoms for which the body holds: Alloy's `{ x: A | … }`."""
    return expr(bind("Comprehension", domains, body, as_formula))


def sum_(domains: Domains, body: Callable[..., Expr | int]) -> Expr:
    """The sum of an integer over every value."""
    return expr(bind("Sum", domains, body, lambda value: [term_of(value)]))
