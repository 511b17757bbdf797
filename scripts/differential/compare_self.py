#!/usr/bin/env python3
"""Compares tombac with itself on random models, by routes that must all give the same answer.

Each disagreement is cut down and saved. Ctrl-C stops with the tally so far. The exit status is 1 if there was any.
"""

import shutil
import sys

from harness import RouteMaker, argument_parser, run
from routes import Route
from routes.certified import Certified, Plain
from routes.exports import Exports
from routes.family import Family
from routes.saved import Saved
from routes.settings import Audit, Shortcuts, Wide, Words
from routes.unbounded import Unbounded

ROUTES: list[type[Route]] = [Shortcuts, Audit, Words, Wide, Family, Exports, Saved, Unbounded, Certified, Plain]


def main() -> int:
    parser = argument_parser(__doc__)
    names = [route.name for route in ROUTES]
    parser.add_argument("--route", action="append", choices=names, help="only this route; may be repeated")
    args = parser.parse_args()
    chosen = [route for route in ROUTES if route.name in (args.route or names)]
    if Exports in chosen and (missing := [program for program in Exports.programs if not shutil.which(program)]):
        parser.error(f"the route `exports` needs {' and '.join(missing)}")
    makers: dict[str, RouteMaker] = {route.name: route for route in chosen}
    return run(makers, {route.name: route.stride for route in chosen}, args).exit_status()


if __name__ == "__main__":
    sys.exit(main())
