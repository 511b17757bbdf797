"""The functions of the standard modules, typed so that calls to them can be generated.

A type is a string with one letter a column: `A` and `B` are the model's signatures, `I` is Int, `L` Bool,
`G` String, `N` Natural, `X` SeqIdx, `S` Seq and `T` Time. A predicate has the empty result type.
"""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Function:
    name: str
    params: tuple[str, ...]
    result: str


@dataclass(frozen=True)
class Module:
    name: str
    alias: str
    arguments: str
    # The signatures that it declares, by letter.
    signatures: dict[str, str]
    # Entries of "names : parameter types > result type", with ";" between them.
    table: str

    def functions(self) -> list[Function]:
        return list(read_table(self.alias, self.table))


@cache
def read_table(alias: str, table: str) -> tuple[Function, ...]:
    functions = []
    for entry in filter(None, table.split(";")):
        names, params, result = re.split("[:>]", entry)
        functions += [Function(f"{alias}/{name}", tuple(params.split()), result.strip()) for name in names.split()]
    return tuple(functions)


def sequence_table(index: str) -> str:
    """What util/sequniv and util/seqrel share, over the index type `index`."""
    return (
        "isSeq isEmpty hasDups: #A >; elems first last: #A > A; inds lastIdx afterLastIdx: #A > #;"
        "indsOf idxOf lastIdxOf: #A A > #; rest butlast: #A > #A; add: #A A > #A; setAt insert: #A # A > #A;"
        "delete: #A # > #A; append: #A #A > #A; subseq: #A # # > #A"
    ).replace("#", index)


INTEGER = Module(
    "integer",
    "integer",
    "",
    {"I": "Int"},
    "plus add minus sub mul div rem larger smaller: I I > I; negate signum nexts prevs min max: I > I;"
    "eq lt lte gt gte: I I >; zero neg pos nonneg nonpos: I >; min max: > I; next prev: > II;"
    "elem2int: A AA > I; int2elem: I AA A > A",
)

MODULES = [
    INTEGER,
    Module(
        "ordering",
        "ord",
        "[A]",
        {},
        "first last: > A; next prev: > AA; nexts prevs min max: A > A; lt gt lte gte: A A >; larger smaller: A A > A",
    ),
    Module("boolean", "bool", "", {"L": "Bool"}, "isTrue isFalse: L >; Not: L > L; And Or Xor Nand Nor: L L > L"),
    Module(
        "relation",
        "rel",
        "",
        {},
        "dom: AB > A; ran: AB > B; total functional function: AB A >; surjective injective bijective: AB B >;"
        "bijection: AB A B >; irreflexive symmetric antisymmetric transitive: AA >;"
        "reflexive acyclic complete preorder equivalence partialOrder totalOrder: AA A >",
    ),
    Module(
        "graph",
        "graph",
        "[A]",
        {},
        "undirected noSelfLoops weaklyConnected stronglyConnected ring dag forest tree: AA >;"
        "rootedAt treeRootedAt: AA A >; roots leaves innerNodes: AA > A",
    ),
    Module(
        "natural",
        "nat",
        "",
        {"N": "Natural"},
        "inc dec min max: N > N; add sub mul div: N N > N; lt lte gt gte: N N >; Zero One: > N",
    ),
    Module(
        "ternary",
        "tern",
        "",
        {},
        "dom mid: AAB > A; ran: AAB > B; select12: AAB > AA; select13 select23: AAB > AB;"
        "flip12: AAB > AAB; flip13: AAB > BAA; flip23: AAB > ABA",
    ),
    Module("sequniv", "seq", "", {"I": "Int"}, sequence_table("I")),
    Module("seqrel", "sr", "[A]", {"X": "SeqIdx"}, sequence_table("X") + "; firstIdx finalIdx: > X"),
    Module(
        "sequence",
        "sq",
        "[A]",
        {"X": "SeqIdx", "S": "Seq"},
        "firstIdx finalIdx: > X; at: S X > A; elems first last: S > A; inds lastIdx afterLastIdx: S > X;"
        "isEmpty hasDups: S >; indsOf idxOf lastIdxOf: S A > X; startsWith rest: S S >; add: S A S >;"
        "setAt insert: S X A S >; copy: S S X >; append: S S S >; subseq: S S X X >;"
        "noDuplicates allExist allExistNoDuplicates: >; seqElems: > SXA",
    ),
    # It has only macros, which the generators of fields and formulas use.
    Module("time", "time", "", {"T": "Time"}, ""),
]


def missing_functions(util: Path) -> list[str]:
    """The predicates and functions in the folder `util` that the tables above lack."""
    missing = []
    for module in MODULES:
        declared = re.findall(r"^(?:fun|pred) (\w+)", (util / f"{module.name}.als").read_text(), re.MULTILINE)
        known = {function.name for function in module.functions()}
        missing += [f"util/{module.name}/{name}" for name in declared if f"{module.alias}/{name}" not in known]
    return missing
