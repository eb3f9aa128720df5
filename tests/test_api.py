"""The API page names all that is public, and each call on it says what it takes and gives."""

import importlib
import inspect
import pkgutil
import re
from pathlib import Path
from types import FunctionType, MethodType

import pytest

import trajgroup as tg

PAGE = (Path(__file__).parents[1] / "docs" / "api.md").read_text("utf-8")
ENTRY = re.compile(r"^\.\. \S+:: ([\w.]+).*\n(?: +:members:(.*(?:\n +\w.*)*))?", re.MULTILINE)
# Each name on the page, with the members that are listed under it.
ENTRIES = {name: re.findall(r"\w+", members) for name, members in ENTRY.findall(PAGE)}
PACKAGES = ["trajgroup", "trajgroup.teaching", "trajgroup_widgets", "trajgroup_widgets.teaching"]
FUNCTIONS = (FunctionType, MethodType)
MEMBERS = [f"{name}.{member}" for name, members in ENTRIES.items() for member in members]
CALLS = [name for name in [*ENTRIES, *MEMBERS] if isinstance(pkgutil.resolve_name(name), FUNCTIONS)]


def section(documented, title):
    """The text under a numpydoc heading, or nothing if there is no such heading."""
    pattern = rf"^{title}\n-+\n(.*?)(?=^[\w ]+\n-+$|\Z)"
    found = re.search(pattern, inspect.getdoc(documented) or "", re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def names_in(text):
    """The names that a section describes: what stands before the colon on each line that is not indented."""
    headings = re.findall(r"^[^\s:][^:\n]*", text, re.MULTILINE)
    return set(re.findall(r"\w+", " ".join(headings)))


@pytest.mark.parametrize("package", PACKAGES)
def test_every_exported_name_is_on_the_page(package):
    exported = {f"{package}.{name}" for name in importlib.import_module(package).__all__}
    modules = {name.rpartition(".")[0] for name in ENTRIES}
    assert exported - set(ENTRIES) - modules - {"trajgroup.__version__"} == set()


@pytest.mark.parametrize("name", CALLS)
def test_a_call_describes_its_parameters_and_its_result(name):
    call = pkgutil.resolve_name(name)
    signature = inspect.signature(call)
    described = names_in(section(call, "Parameters")) | names_in(section(call, "Other Parameters"))
    assert set(signature.parameters) - described - {"self"} == set()
    if signature.return_annotation not in (None, "None"):
        assert section(call, "Returns") or section(call, "Yields")


@pytest.fixture(scope="module")
def results():
    """An instance of each of the engine's public classes, by its name on the page."""
    tracks = tg.datasets.flock(20, 20)
    engine = tg.Engine(tracks)
    groups = engine.structure(eps=50).groups()
    instances = (tracks, engine, groups.structure, groups, groups[0], groups.graph)
    return {f"trajgroup.{type(instance).__name__}": instance for instance in instances}


@pytest.mark.parametrize(
    "name",
    [f"trajgroup.{kind}" for kind in ("Trajectories", "Engine", "Structure", "Groups", "Group", "Graph")],
)
def test_tab_completion_offers_only_what_is_on_the_page(name, results):
    documented = {*ENTRIES[name], *names_in(section(type(results[name]), "Attributes"))}
    offered = {member for member in dir(results[name]) if not member.startswith("_")}
    assert offered - documented == set()
