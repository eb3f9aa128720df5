"""The stepper and the sandbox, driven through their controls."""

from base64 import b64decode

import bqplot as bq
import ipywidgets as widgets
import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter

import trajgroup as tg
from scenes import triples
from trajgroup.teaching import Scenario, scenario
from trajgroup_widgets.teaching import Sandbox, Stepper
from trajgroup_widgets.teaching.layout import lay_out
from trajgroup_widgets.teaching.stepper import draw_step


def find(widget, kind):
    inside = getattr(widget, "children", None) or getattr(widget, "marks", ())
    return [widget] * isinstance(widget, kind) + [found for child in inside for found in find(child, kind)]


def fallback(widget):
    data, _ = DisplayFormatter().format(widget)
    assert "application/vnd.jupyter.widget-view+json" in data
    return b64decode(data["image/png"])


def test_the_stepper_walks_and_its_static_picture_follows():
    stepper = Stepper(scenario("collapse").structure())
    (back, forward), [text], first = (
        find(stepper, widgets.Button),
        find(stepper, widgets.HTML),
        fallback(stepper),
    )
    assert first.startswith(b"\x89PNG")
    assert back.disabled
    forward.click()
    assert "Split at 4.25" in text.value
    assert "{Ada, Ben, Cy} from 0 to 4.25" in text.value
    assert fallback(stepper) != first
    find(stepper, widgets.IntSlider)[0].value = 3
    forward.click()
    assert (stepper.step, forward.disabled, back.disabled) == (3, True, False)
    with pytest.raises(ValueError, match="step=4: give a whole number from 0 to 3"):
        stepper.step = 4


def test_a_split_marks_what_ends_and_what_is_new():
    *_, before, _, after = draw_step(lay_out(scenario("reveal").structure()), 7).axes

    def marked(axes, word):
        places = [text.xy for text in axes.texts if text.get_text() == word]
        return {text.get_text().split("\n")[0] for text in axes.texts if text.xy in places} - {word}

    assert marked(before, "ends") == {"Ada, Ben, Cy, Dot, Eli", "Ada, Ben, Cy", "Ben, Cy", "Dot, Eli"}
    assert marked(after, "new") == {"Ada, Ben, Dot", "Ada, Ben", "Cy, Eli"}


def test_the_stepper_keeps_names_as_text():
    tracks = tg.Trajectories.from_arrays(np.zeros((2, 1, 2)), ids=["<img>"])
    assert "{&lt;img&gt;}" in find(Stepper(tg.Engine(tracks).structure(1), step=1), widgets.HTML)[0].value


def test_moving_a_waypoint_changes_groups_and_picture_but_not_the_scenario():
    walk = scenario("collapse")
    sandbox = Sandbox(walk)
    before = fallback(sandbox)
    find(sandbox, bq.Scatter)[2].y = np.full(5, -0.5)
    assert triples(sandbox.groups) == [(("Ada", "Ben", "Cy"), 0, 10)]
    assert "<b>1 group</b>" in find(sandbox, widgets.HTML)[-1].value
    assert fallback(sandbox) != before
    assert len(walk.groups()) == 3


def test_the_sliders_set_the_parameters_and_move_the_discs():
    sandbox = Sandbox("collapse")
    _, alpha, _, time = find(sandbox, widgets.FloatSlider)
    discs = find(sandbox, bq.Lines)[0]
    time.value = 2
    assert (np.nanmin(discs.x), np.nanmax(discs.x)) == pytest.approx((1.5, 2.5), abs=0.02)
    alpha.value = 1.5
    assert triples(sandbox.groups) == [(("Ada", "Ben", "Cy"), 0, 10)]


def test_a_graph_too_large_to_draw_is_hidden_with_advice():
    xy = np.zeros((25, 4, 2))
    xy[:, :, 1] = np.arange(4) * 9
    sandbox = Sandbox(Scenario(tg.Trajectories.from_arrays(xy), ""))
    for run, handle in enumerate(find(sandbox, bq.Scatter)):
        handle.y = np.resize([1, -1], 25) * 9.0 * run**2 + run**3 * 2
    assert "too many for this figure" in find(sandbox, widgets.HTML)[-1].value
    assert find(sandbox, widgets.Image)[0].layout.display == "none"


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("herd", "name='herd'"),
        (3, "start=3: give the name"),
        (Scenario(tg.Trajectories.from_arrays(np.zeros((2, 2, 3))), ""), "needs planar"),
        (Scenario(tg.Trajectories.from_arrays(np.zeros((60, 2, 2))), ""), "120 are too many"),
    ],
)
def test_bad_start(start, message):
    with pytest.raises(ValueError, match=message):
        Sandbox(start)
