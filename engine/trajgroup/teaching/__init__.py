"""The paper in runnable form: small scenarios, the worst cases, and the algorithm step by step.

:mod:`trajgroup_widgets.teaching` draws them.
"""

from trajgroup.teaching.exercises import check
from trajgroup.teaching.scenarios import SCENARIOS, Scenario, scenario
from trajgroup.teaching.stepping import steps
from trajgroup.teaching.trees import grouping_tree
from trajgroup.teaching.worst_case import many_groups, many_vertices

__all__ = [
    "SCENARIOS",
    "Scenario",
    "check",
    "grouping_tree",
    "many_groups",
    "many_vertices",
    "scenario",
    "steps",
]


def __dir__() -> list[str]:
    return __all__
