"""What is prepared in a pause is the same as what is made on demand, and is not made twice."""

import gc
import re
import threading
import weakref

import pytest

from trajgroup_widgets import explore
from trajgroup_widgets.panels import selection
from trajgroup_widgets.scene.picture import Picture
from trajgroup_widgets.state import foresight


@pytest.fixture
def pictures(monkeypatch):
    """Each chart over time, and each plot over a slider, that is made from now on."""
    made = []
    make = Picture.__init__

    def note(picture, frame, *others, **named):
        make(picture, frame, *others, **named)
        if "ticks" in named or others:
            made.append(picture)

    monkeypatch.setattr(Picture, "__init__", note)
    return made


def settle(explorer):
    explorer.side.tab.task.wait()
    explorer.state.foresight.worker.wait()


def step(explorer, name, stops=1):
    explorer.controls.sliders[name].slider.value += stops


def on_screen(explorer):
    views = explorer.views
    marks = [mark for name in ("reeb", "timeline") for mark in views[name].plot.figure.marks]
    surfaces = [(view.surface.scene, view.surface.marks) for view in views.values()]
    surfaces += [slider.preview.scene for slider in explorer.controls.sliders.values()]
    return surfaces, [mark.y.tobytes() for mark in marks], views["map"].surface.parties, explorer.side.html


@pytest.mark.parametrize("name", ["m", "delta"])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_next_stop_either_way_is_ready_and_is_what_it_would_have_been(
    explorer, birds, pictures, name, direction
):
    explorer.side.greeted()
    explorer.state.delta = 70
    step(explorer, name)
    settle(explorer)
    before = on_screen(explorer)
    with explorer.state.foresight.worker._changed:  # Nothing more is prepared meanwhile.
        pictures.clear()
        step(explorer, name, direction)
        assert not pictures
        foreseen = on_screen(explorer)

    other = explore(birds, eps=5.25, m=explorer.state.m, delta=explorer.state.delta)
    other.state.time = explorer.state.time
    other.side.greeted()
    settle(other)
    assert foreseen == on_screen(other) != before
    other.close()


def test_a_stop_of_delta_is_foreseen_on_dated_tracks(herd):
    step(herd, "delta")
    settle(herd)
    step(herd, "delta")
    assert herd.state.foresight.has_foreseen_the_present


def test_a_group_under_the_pointer_is_told_of_without_a_wait(explorer, monkeypatch):
    explorer.side.greeted()
    group = int(explorer.state.scene.groups.ids[2])
    timeline = explorer.views["timeline"]
    timeline.surface.pointer = {"group": group}
    settle(explorer)
    monkeypatch.setattr(selection.SelectionTab, "follow", lambda *_: pytest.fail("The story was not ready"))
    with explorer.state.lock:
        timeline.handle({"type": "click", "group": group})
    assert f'data-group="{group}"' in explorer.side.html
    assert "From front to back" in explorer.side.html


def test_a_long_story_is_abandoned_when_the_pointer_moves_on(explorer, monkeypatch):
    begun = threading.Event()

    def tell_for_ever(scene, focus, report):
        begun.set()
        while True:
            report("Measuring", 0.5)

    monkeypatch.setattr(selection, "tell_story", tell_for_ever)
    explorer.side.greeted()
    explorer.views["timeline"].surface.pointer = {"group": int(explorer.state.scene.groups.ids[2])}
    assert begun.wait(60)
    explorer.state.foresight.expect()
    explorer.state.foresight.worker.wait(60)
    assert explorer.state.foresight.worker._thread is None


def test_a_guess_does_not_outlive_a_change_of_look_or_size(explorer):
    step(explorer, "m")
    settle(explorer)
    explorer.state.theme = "dark"
    explorer.views["reeb"].surface.size = [500, 300]
    step(explorer, "m")
    assert explorer.state.scene.theme.paper != "#ffffff"
    assert explorer.views["reeb"].surface.scene["frame"]["width"] == 500


def test_a_selection_that_overtakes_a_guess_does_no_harm(explorer, caplog):
    with explorer.state.lock:
        explorer.state.foresight.expect({"m": 4})
        explorer.state.selection = int(explorer.state.scene.groups.ids[0])
    settle(explorer)
    assert not caplog.records


def test_too_many_groups_are_not_prepared(explorer, monkeypatch, pictures):
    monkeypatch.setattr(foresight, "_MOST_GROUPS", 0)
    step(explorer, "m")
    pictures.clear()
    settle(explorer)
    assert not pictures


def test_guesses_do_not_keep_an_old_structure(explorer):
    step(explorer, "m")
    settle(explorer)
    old = weakref.ref(explorer.state.scene.structure_scene)
    explorer.state.eps = 4
    assert explorer.groups is not None
    gc.collect()
    assert old() is None


def test_the_group_of_a_button_under_the_pointer_is_outlined_and_its_selection_is_ready(explorer, press):
    state = explorer.state
    explorer.side.greeted()
    settle(explorer)
    group = int(re.search(r'data-action="group" value="(\d+)" data-aim="\1"', explorer.side.html)[1])
    state.notice = "stays"
    press(explorer.side, "aim", group)
    assert (state.pointed.group, state.selection, state.notice) == (group, None, "stays")
    settle(explorer)
    press(explorer.side, "group", group)
    assert state.foresight.has_foreseen_the_present
    press(explorer.side, "aim", -1)
    assert state.pointed is None
