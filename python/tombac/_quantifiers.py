"""Quantifiers, whose bodies are functions. The variables are named after the parameters."""

import inspect
import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

from tombac._terms import Domain, Expr, Formula, expr, formula, text_of
from tombac._text import WORD, Level, Text, compose, listed, placeholder

Domains = Domain | Expr | str | Sequence[Domain | Expr | str]

# A parameter may be named by any of these in Python, but not in Alloy.
RESERVED = frozenset(
    WORD.findall(
        """abstract after all always assert before but check disj enum eventually exactly expect extends fact fun
        historically iden iff implies int Int let lone module no none once one open pred private releases run seq set
        sig since some steps String sum this triggered univ until var when"""
    )
)


def bind(domains: Domains, body: Callable[..., object], text: Callable[..., Text]) -> tuple[Text, Text]:
    """The declarations, and `text` of what the body returns.

    A variable is a unique placeholder until its body is complete. It then takes a name that does not occur there, so
    nothing is captured, however the program nests and reuses its formulas.
    """
    each = [Domain.of(domain) for domain in ([domains] if isinstance(domains, Domain | Expr | str) else domains)]
    placeholders = [placeholder("unbound") for _ in each]
    bound = text(body(*map(Expr, placeholders)))
    taken = {*RESERVED, *WORD.findall(f"{bound.alloy} {each}")}
    stems = itertools.chain(inspect.signature(body).parameters, itertools.repeat("x"))
    declarations = []
    for domain, unbound, parameter in zip(each, placeholders, stems, strict=False):
        stem = parameter.lstrip("_0123456789") or "x"
        name = next(name for number in itertools.count() if (name := f"{stem}{number or ''}") not in taken)
        taken.add(name)
        bound = replace(bound, alloy=bound.alloy.replace(unbound, name))
        declarations.append(compose(Level.LOOSE, f"{name}: ", domain._written()))
    return listed(Level.LOOSE, ", ", declarations), bound


def formula_text(body: Formula | str) -> Text:
    return Formula(body)._text


def _quantify(keyword: str, domains: Domains, body: Callable[..., Formula]) -> Formula:
    declarations, bound = bind(domains, body, formula_text)
    return formula(compose(Level.LOOSE, f"{keyword} ", declarations, " | ", bound))


def all_(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for every value. Give a list of domains for several variables.

    >>> all_(["Node", "Node"], lambda a, b: a.is_in(b.edge).implies(b.is_in(a.edge)))
    all a: Node, b: Node | a in b.edge implies b in a.edge
    """
    return _quantify("all", domains, body)


def some(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for at least one value."""
    return _quantify("some", domains, body)


def no(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for no value."""
    return _quantify("no", domains, body)


def lone(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for at most one value."""
    return _quantify("lone", domains, body)


def one(domains: Domains, body: Callable[..., Formula]) -> Formula:
    """The body holds for exactly one value."""
    return _quantify("one", domains, body)


def select(domains: Domains, body: Callable[..., Formula]) -> Expr:
    """The tuples of atoms for which the body holds: Alloy's `{ x: A | … }`."""
    declarations, bound = bind(domains, body, formula_text)
    return expr(compose(Level.NAME, "{ ", declarations, " | ", bound, " }"))


def sum_(domains: Domains, body: Callable[..., Expr | int]) -> Expr:
    """The sum of an integer over every value."""
    declarations, bound = bind(domains, body, text_of)
    return expr(compose(Level.LOOSE, "sum ", declarations, " | ", bound))
