"""The map's shapes, and that the screen, a saved figure, the page and the sandbox all get the same ones."""

import base64
import gzip
import json
import re

import bqplot as bq
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import trajgroup as tg
from trajgroup.teaching import Scenario
from trajgroup_widgets import MapView, State, explore
from trajgroup_widgets.scene.map.shapes import map_shapes
from trajgroup_widgets.teaching import Sandbox

EPS = 1


@pytest.fixture
def trio():
    """0 and 1 always touch. 2 touches 1, but strays around time 5, for less than α = 4."""
    xy = np.zeros((11, 3, 2))
    xy[:, 1, 0] = 1.5
    xy[:, 2, 0] = 3
    xy[5, 2, 0] = 6
    return tg.Trajectories.from_arrays(xy)


@pytest.fixture
def view(trio):
    view = MapView(State(trio, eps=EPS, alpha=4))
    view.state.follow = "whole area"
    view.state.time = 5
    yield view
    view.close()


def drawn_lines(axes, dashed):
    """The x of both ends of each link in a figure that is dashed, or that is solid."""
    found = []
    for lines in axes.collections:
        if lines.get_label() in ("links", "bridges") and (lines.get_linestyle()[0][1] is not None) == dashed:
            found += [sorted(line[:, 0]) for line in lines.get_segments()]
    return sorted(found)


def test_a_saved_map_dashes_the_links_that_alpha_bridges(view, tmp_path):
    [axes] = view.figure().axes
    assert drawn_lines(axes, dashed=True) == [[1.5, 6]]
    assert drawn_lines(axes, dashed=False) == [[0, 1.5]]
    view.save(tmp_path / "bridged.svg")
    view.state.time = 2
    view.save(tmp_path / "touching.svg")
    assert "stroke-dasharray" in (tmp_path / "bridged.svg").read_text("utf-8")
    assert "stroke-dasharray" not in (tmp_path / "touching.svg").read_text("utf-8")


def test_the_screen_is_told_which_links_are_bridged(view):
    now = view.surface.now
    links = np.sort(np.frombuffer(now["links"]["data"], "<i4").reshape(-1, 2)).tolist()
    assert dict(zip(map(tuple, links), now["bridged"]["data"], strict=True)) == {(0, 1): 0, (1, 2): 1}


def test_the_page_records_the_bridges_of_each_frame(trio, tmp_path):
    explorer = explore(trio, eps=EPS)
    explorer.export_html(tmp_path / "trio.html", eps=[EPS], alpha=[4], m=[2], delta=[0])
    explorer.close()
    data = re.search(r'id="tg-data">(.*?)</script>', (tmp_path / "trio.html").read_text("utf-8"))[1]
    [packed] = json.loads(data)["structures"]
    text, arrays = gzip.decompress(base64.b64decode(packed)).split(b"\n", 1)
    bridged, first = (
        np.frombuffer(arrays[slice(*array["data"])], f"<{array['dtype']}")
        for array in map(json.loads(text).get, ("bridged", "first"))
    )
    times = np.linspace(0, 10, len(first) - 1)
    apart = np.interp(times, [4, 5, 6], [3, 6, 3]) - 1.5 - 2 * EPS
    clear = np.abs(apart) > 1e-9
    assert (np.add.reduceat(bridged, first[:-1])[clear] == (apart > 0)[clear]).all()


def test_the_sandbox_dashes_them_too(trio):
    sandbox = Sandbox(Scenario(trio, "", eps=EPS, alpha=4))
    [dashed] = [
        mark for mark in sandbox.children[1].marks if type(mark) is bq.Lines and mark.line_style == "dashed"
    ]
    assert (np.nanmin(dashed.x), np.nanmax(dashed.x)) == (1.5, 6)


def test_a_bridge_in_three_dimensions_is_found_though_the_discs_overlap_on_the_map():
    xyz = np.zeros((11, 2, 3))
    xyz[5, 1, 2] = 6
    scene = State(tg.Trajectories.from_arrays(xyz), eps=EPS, alpha=4).scene
    assert [map_shapes(scene, time).now.bridged.tolist() for time in (2, 5)] == [[False], [True]]


def test_discs_in_a_saved_map_have_radius_eps(view):
    view.state.time = 2
    figure = view.figure()
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3]

    def inked(x, y):
        column, row = figure.axes[0].transData.transform((x, y)).astype(int)
        return (pixels[row, column] < 255).any()

    for dx, dy in ((-EPS, 0), (0, EPS), (0, -EPS)):  # Around entity 0, at the origin.
        assert inked(0.95 * dx, 0.95 * dy)
        assert not inked(1.05 * dx, 1.05 * dy)


def test_a_saved_map_marks_the_selected_and_no_others(view):
    view.state.entity = 2
    dots = [some for some in view.figure().axes[0].collections if some.get_label() == "dots"]
    largest = max(dots, key=lambda some: some.get_widths()[0])
    assert largest.get_offsets().tolist() == [[6, 0]]


def test_a_saved_map_has_the_pan_and_zoom_of_the_screen(view):
    before = np.array(view.figure().axes[0].get_xlim())
    view.surface.camera = {"zoom": 2, "x": 1, "y": 0}
    after = np.array(view.figure().axes[0].get_xlim())
    assert (np.ptp(after), after.mean()) == pytest.approx((np.ptp(before) / 2, before.mean() + 1))


def test_tails_lie_behind(view):
    tails = map_shapes(view.state.scene, 5).now.tails[:, 2, 0]
    assert 3 <= tails[0] < tails[-1] == 6
    assert (map_shapes(view.state.scene, 4).now.tails[:, 2, 0] == 3).all()
