"""A bounded relational model finder.

Load or build a `Model`, give what is known as `Bounds`, and let a `Solver` find each `Instance`:

>>> model = Model("sig Person { boss: lone Person } run { no ^boss & iden and one Person - boss.Person }")
>>> known = Bounds().exact("Person", ["ada", "bo"]).lower("boss", [("bo", "ada")])
>>> [instance.map("boss") for instance in Solver().run(model, 0, known)]
[{'bo': 'ada'}]
"""

from tombac._bounds import Bounds
from tombac._builder import Builder, Scope
from tombac._certificate import Certificate, Verification, Verified
from tombac._conclusion import Conclusion, Configurations, Conflict, Excerpt, Invariant, Region, Row, Synthesis
from tombac._coverage import Coverage, CoverageItem
from tombac._errors import (
    ArityError,
    Diagnostic,
    Error,
    InternalError,
    InvalidError,
    LowerOutsideUpperError,
    SolverFailedError,
    StoppedError,
    TooLargeError,
    UndefinedError,
    UnknownAtomError,
    UnknownCommandError,
    UnknownRelationError,
    UnreadableError,
    WrongTypeError,
)
from tombac._instance import Action, Instance, Witness
from tombac._model import Model
from tombac._quantifiers import all_, lone, no, one, select, some, sum_
from tombac._solver import Instances, Progress, Solver
from tombac._sources import format_source, upgrade_source, upgrade_sources
from tombac._terms import Domain, Expr, Formula, lone_of, one_of, seq_of, set_of, some_of
from tombac._theme import Theme
from tombac._warnings import TombacWarning

__all__ = [
    "Action",
    "ArityError",
    "Bounds",
    "Builder",
    "Certificate",
    "Conclusion",
    "Configurations",
    "Conflict",
    "Coverage",
    "CoverageItem",
    "Diagnostic",
    "Domain",
    "Error",
    "Excerpt",
    "Expr",
    "Formula",
    "Instance",
    "Instances",
    "InternalError",
    "InvalidError",
    "Invariant",
    "LowerOutsideUpperError",
    "Model",
    "Progress",
    "Region",
    "Row",
    "Scope",
    "Solver",
    "SolverFailedError",
    "StoppedError",
    "Synthesis",
    "Theme",
    "TombacWarning",
    "TooLargeError",
    "UndefinedError",
    "UnknownAtomError",
    "UnknownCommandError",
    "UnknownRelationError",
    "UnreadableError",
    "Verification",
    "Verified",
    "Witness",
    "WrongTypeError",
    "all_",
    "format_source",
    "lone",
    "lone_of",
    "no",
    "one",
    "one_of",
    "select",
    "seq_of",
    "set_of",
    "some",
    "some_of",
    "sum_",
    "upgrade_source",
    "upgrade_sources",
]
