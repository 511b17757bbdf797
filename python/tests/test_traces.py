"""The actions and witnesses of a trace."""

import json
import pickle

from tombac import Action, Bounds, Model, Solver, Witness

LAMPS = """
sig Lamp {} var sig On in Lamp {}
fun off: set Lamp { Lamp - On }
pred light[l: Lamp] { l not in On and On' = On + l }
pred stutter { On' = On }
fact { no On and always (stutter or some l: Lamp | light[l]) }
run show { eventually some lit: Lamp | lit in On }
"""


def test_actions_and_witnesses_hold_the_programs_own_values() -> None:
    found = next(Solver().run(Model(LAMPS), "show", Bounds().exact("Lamp", ["hall"])))
    for trace in found, pickle.loads(pickle.dumps(found)):
        assert trace.actions == [Action("light", (frozenset({"hall"}),))]
        assert [str(trace.at(time).actions[0]) for time in range(3)] == ["light[hall]", "stutter", "stutter"]
        assert trace.witnesses == [Witness("$show_lit", 1, frozenset({"hall"}))]
        assert json.loads(trace.to_json())["instances"][0]["functions"][0]["values"] == [[["hall"]], []]
