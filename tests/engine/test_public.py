"""What a newcomer meets: the names on offer, their homes and their docstrings."""

import inspect
import re
from functools import cached_property
from importlib import import_module

import pytest

import trajgroup as tg
from trajgroup import teaching

RELEASED_HOMES = {
    "Chance": "trajgroup.analysis.chance",
    "Suggestion": "trajgroup.analysis.suggestion",
    "CacheInfo": "trajgroup.cache",
    "Engine": "trajgroup.engine",
    "InputError": "trajgroup.errors",
    "Graph": "trajgroup.graph",
    "Group": "trajgroup.group",
    "Groups": "trajgroup.groups",
    "Report": "trajgroup.report",
    "Structure": "trajgroup.structure",
    "Verdict": "trajgroup.teaching.exercises",
    "Scenario": "trajgroup.teaching.scenarios",
    "Step": "trajgroup.teaching.stepping",
    "GroupingTree": "trajgroup.teaching.trees",
    "Trajectories": "trajgroup.tracks",
}
SUPPORTED = {
    "Engine": "break_lengths cache_info structure suggest sweep tracks",
    "Structure": "alpha encounters eps graph group_counts groups partition",
    "Groups": """against_chance association association_graph at bouts by_fix by_id by_individual companions
        delta events export first_ending_after first_starting_after graph grouped_at lagged_association
        largest_at leadership longest_at m measures memberships moves share_in_groups structure
        time_in_groups to_frame typical_size ungrouped_at""",
    "Group": "became came_from duration end id members motion roles size start",
    "Graph": "components_at edges to_networkx vertices",
}

WITH_EXAMPLE = """Engine Engine.structure Engine.suggest Engine.sweep Structure.groups Groups.to_frame
    Groups.events Groups.association Groups.against_chance Group Graph.components_at compare flock scenario"""


@pytest.fixture(scope="module")
def results():
    """One object of each documented class, by the name of the class."""
    scenario = teaching.scenario("collapse")
    engine = tg.Engine(scenario.tracks)
    structure = engine.structure(0.5)
    groups = structure.groups()
    found = [
        *(engine, engine.tracks, engine.tracks.report, engine.suggest(), engine.cache_info()),
        *(structure, structure.graph, groups, groups[0], groups.against_chance(1)),
        *(scenario, next(teaching.steps(structure)), teaching.grouping_tree(structure, 0)),
        *(teaching.check("merges", None), tg.InputError("")),
    ]
    return {type(result).__name__: result for result in found}


def offered(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def section(function, title):
    """The text of a numpydoc section, or nothing."""
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.getdoc(function) or "", re.M | re.S)
    return found[1] if found else ""


def entries(function, title):
    """The names that a section describes, each in a line that is followed by an indented one."""
    heads = re.findall(r"^(\S[^:\n]*?)(?: : .*)?\n +\S", section(function, title), re.M)
    return {name.strip("*\\ ") for head in heads for name in head.split(",")}


@pytest.fixture(scope="module")
def calls(results):
    """Every public function, method and class that users call, by its qualified name."""
    found = [getattr(module, name) for module in (tg, tg.datasets, teaching) for name in offered(module)]
    found = [function for function in found if inspect.isfunction(function)] + [tg.Engine]
    for result in results.values():
        members = (getattr(type(result), name, None) for name in offered(result))
        found += [member for member in members if inspect.isfunction(member) or inspect.ismethod(member)]
    return {function.__qualname__: function for function in found}


@pytest.mark.parametrize(("name", "home"), RELEASED_HOMES.items())
def test_a_class_is_where_it_was_released(results, name, home):
    assert getattr(import_module(home), name) is type(results[name])


@pytest.mark.parametrize("name", SUPPORTED)
def test_a_main_class_is_exported_and_offers_only_supported_names(results, name):
    assert name in tg.__all__
    assert getattr(tg, name) is type(results[name])
    assert offered(results[name]) == SUPPORTED[name].split()


@pytest.mark.parametrize("module", [tg, tg.datasets, teaching])
def test_a_module_offers_only_what_it_exports(module):
    assert set(offered(module)) == set(module.__all__) - {"__version__"}


def test_every_call_describes_its_parameters_and_its_result(calls):
    assert {"read", "crowd", "steps", "Groups.at", "Trajectories.from_arrays"} <= set(calls)
    faults = []
    for name, function in calls.items():
        signature = inspect.signature(function)
        named = {p.name for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD} - {"self"}
        described = entries(function, "Parameters") | entries(function, "Other Parameters")
        faults += [f"{name}: parameter {missing}" for missing in sorted(named - described)]
        gives_nothing = inspect.isclass(function) or signature.return_annotation in (None, "None")
        if not (gives_nothing or section(function, "Returns") or section(function, "Yields")):
            faults.append(f"{name}: Returns")
    assert list(faults) == []


def test_every_attribute_is_described(results):
    faults = []
    for name in set(results) - {"InputError"}:
        cls = type(results[name])
        for attribute in offered(results[name]):
            member = getattr(cls, attribute, None)
            has_docstring = isinstance(member, property | cached_property) and member.__doc__
            if not (has_docstring or callable(member) or attribute in entries(cls, "Attributes")):
                faults.append(f"{name}.{attribute}")
    assert list(faults) == []


@pytest.mark.parametrize("name", WITH_EXAMPLE.split())
def test_a_main_call_has_an_example(calls, name):
    assert ">>>" in section(calls.get(name) or getattr(tg, name), "Examples")
