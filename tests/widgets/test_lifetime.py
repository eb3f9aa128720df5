"""Cells that are run again, in an IPython of the tests' own."""

import gc
import weakref

import pytest
from IPython.core.interactiveshell import InteractiveShell
from ipywidgets.widgets.widget import _instances
from traitlets.config import Config

from trajgroup_widgets import Explorer, State

SETUP = """
import ipywidgets
from IPython.display import display
from trajgroup.teaching import scenario
from trajgroup_widgets import *
tracks = scenario("overlap").tracks
"""
BARE = "explore(tracks, eps=0.5, m=3)"


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Runs code in the cell of an id. `run.alive()` lists the states that are still in memory."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("SERVER_SOFTWARE", "voila")  # No picture is drawn, which is slow.
    shell = InteractiveShell(config=Config(HistoryManager={"enabled": False}))
    monkeypatch.setattr("trajgroup_widgets.state.lifetime.get_ipython", lambda: shell)
    monkeypatch.setattr(InteractiveShell, "_instance", shell)
    states = []
    load = State.load

    def note(state, *arguments, **options):
        states.append(weakref.ref(state))
        load(state, *arguments, **options)

    monkeypatch.setattr(State, "load", note)

    def run(code, cell="a"):
        shell.run_cell(code, store_history=True, cell_id=cell).raise_error()

    run.alive = lambda: [number for number, state in enumerate(states) if state()]
    run.variables = shell.user_ns
    before = set(_instances)
    run(SETUP, "setup")
    gc.freeze()  # Collections would otherwise walk all that earlier tests have left.
    yield run
    gc.unfreeze()
    for key in set(_instances) - before:
        if key in _instances:
            _instances[key].close()
    shell.restore_sys_module_state()


@pytest.mark.parametrize(
    "code",
    [BARE, f"x = {BARE}\nx", f"x = {BARE}", f"display({BARE})", "MapView(State(tracks, eps=0.5))"],
)
def test_a_cell_that_is_run_again_leaves_one_explorer(run, code):
    run(code)
    widgets = len(_instances)
    run(code)
    run(code)
    assert run.alive() == [2]
    assert len(_instances) <= widgets


def test_without_cell_ids_the_code_tells_the_cell(run):
    for code in (BARE, BARE + " ", BARE):
        run(code, None)
    assert run.alive() == [1, 2]


@pytest.mark.parametrize(
    ("holder", "state"),
    [
        ("kept = [_]", "kept[0].state"),
        ("kept = _.state", "kept"),
        ("kept = _.views['map']", "kept.state"),
        ("kept = _.figure", "kept.__self__.state"),
        ("ipywidgets.HBox([_])", "Out[3].children[0].state"),
        ("_", "Out[3].state"),
        ("display(_.views['map'])", "Out[2].state"),
        ("_._view_count = 1  # as a browser does for a copy of the cell", "Out[2].state"),
    ],
)
def test_what_is_held_or_shown_elsewhere_keeps_working(run, holder, state):
    run(BARE)
    run(holder, "b")
    run(BARE)
    run(BARE)
    assert run.alive() == [0, 2]
    explorer = run.variables["Out"][2]
    assert type(explorer) is Explorer
    assert explorer.state is eval(state, run.variables)
    entry = explorer.controls.sliders["m"].entry
    assert _instances[entry.model_id] is entry
    update = {"method": "update", "state": {"value": "5"}}
    entry.comm._msg_callback({"content": {"data": update}, "buffers": []})
    assert explorer.groups[0].members == ("Ada", "Ben", "Cy", "Dot", "Eli")


def test_a_cell_that_now_does_something_else_frees_its_explorer(run):
    run(BARE)
    run("1", "b")
    assert run.alive() == [0]
    run("2")
    assert run.alive() == []
    assert run.variables["_"] == 2


def test_what_a_callback_displays_outlives_the_next_explorer(run):
    run(f"def callback(): display({BARE})")
    run.variables["callback"]()
    run.variables["callback"]()
    assert run.alive() == [0, 1]


def test_counting_groups_for_the_slider_does_not_keep_an_explorer(run, monkeypatch):
    monkeypatch.setattr("trajgroup_widgets.controls.parameters._QUIET", 60)
    run(BARE)
    run("_.controls.sliders['eps'].preview.size = [335, 32]", "b")
    run(BARE)
    assert run.alive() == [1]
