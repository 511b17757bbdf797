"""The table of models that every interface must judge alike."""

import json
import warnings
from pathlib import Path
from typing import Any

import pytest

import tombac
from tombac import Bounds, Model, Solver, TombacWarning

FOLDER = Path(__file__).parents[2] / "tests" / "agreement"
SETTINGS = ("strict", "overflow", "timeout", "max_memory", "certify", "scope", "steps", "unbounded", "allow")
Case = dict[str, Any]


def bounds(case: Case) -> Bounds:
    known = Bounds()
    if "partial" in case:
        saved = json.loads((FOLDER / case["partial"]).read_text(encoding="utf-8"))
        for relation, members in (saved.get("signatures", {}) | saved.get("fields", {})).items():
            known = known.exact(relation, members)
    return known


@pytest.mark.parametrize("case", json.loads((FOLDER / "table.json").read_text(encoding="utf-8")), ids=str)
def test_the_package_agrees(case: Case) -> None:
    solver = Solver(**{key: case[key] for key in SETTINGS if key in case})
    search, raised = None, None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            search = solver.run(Model.load(FOLDER / case["model"]), 0, bounds(case))
            next(search, None)
        except tombac.Error as error:
            raised = (error.status, error.stop_reason, error.code)
    has_verdict = case["verdict"] in ("sat", "unsat")
    assert raised == (None if has_verdict else (case["status"], case.get("stop"), case.get("error", "stopped")))
    issued = [each.message.code for each in caught if isinstance(each.message, TombacWarning)]
    assert issued == case.get("warnings", [])
    if search is None:
        return

    conclusion = search.conclusion()
    assert (conclusion.verdict, conclusion.status) == (case["verdict"], case["status"])
    assert (conclusion.stop_reason, [each.code for each in conclusion.warnings]) == (case.get("stop"), issued)
    assert conclusion.reason == case.get("reason") or case["verdict"] == "error"
    assert (conclusion.configurations and conclusion.configurations.condition) == case.get("condition")
    assert conclusion.certified == case.get("certified")
    assert len(conclusion.covered_scopes) == case.get("covered", 0)
    if case["verdict"] == "unsat":
        assert conclusion.no_trace_up_to == case.get("no_trace_up_to")
        assert (
            conclusion.is_unbounded
            == bool(conclusion.invariant and conclusion.invariant.sufficient)
            == ("unbounded" in case)
        )
    assert (conclusion.conflict is not None) == ("partial" in case)
