#!/usr/bin/env python3
"""Compares tombac with Alloy 6.2.0 on random models: verdicts, and instance counts with symmetry breaking off.

Each disagreement is cut down and saved. Ctrl-C stops with the tally so far. The exit status is 1 if there was any.
"""

import sys
from functools import partial

from harness import ROOT, argument_parser, existing_file, run
from library import MODULES, missing_functions
from routes.alloy import Alloy


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--jar", type=existing_file, required=True, help="the jar of Alloy 6.2.0")
    args = parser.parse_args()
    if missing := missing_functions(ROOT / "crates/alloy/util"):
        parser.error(f"library.py lacks {', '.join(missing)}")
    tally = run({Alloy.name: partial(Alloy, jar=args.jar)}, {Alloy.name: Alloy.stride}, args)
    uncalled = {function.name for module in MODULES for function in module.functions()} - tally.called
    print(f"standard functions never called: {', '.join(sorted(uncalled)) or 'none'}")
    return tally.exit_status()


if __name__ == "__main__":
    sys.exit(main())
