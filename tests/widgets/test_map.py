"""The map's shapes, and that the screen, a saved figure, the page and the sandbox all get the same ones."""

import base64
import gzip
import json
import re

import bqplot as bq
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import trajgroup as tg
from trajgroup.teaching import Scenario
from trajgroup_widgets import MapView, State, explore
from trajgroup_widgets.background.projection import to_map
from trajgroup_widgets.scene.map.margins import edge_ticks, margins
from trajgroup_widgets.scene.map.routes import context_of
from trajgroup_widgets.scene.map.shapes import map_shapes
from trajgroup_widgets.scene.map.sight import Sight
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
    links = np.sort(np.frombuffer(now["links"]["data"], now["links"]["dtype"]).reshape(-1, 2)).tolist()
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

    for dx, dy in EPS * np.array([(-0.8, -0.6), (0, 1), (0, -1)]):  # Around entity 0, at the origin.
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


def texts(view):
    """The texts of a saved view, with their boxes."""
    figure = view.figure()
    renderer = FigureCanvasAgg(figure).get_renderer()
    return {text.get_text(): text.get_window_extent(renderer) for text in figure.axes[0].texts}


def herd_at(places, **options):
    """Entities that walk 100 east together, from some places."""
    rows = [(name, time, x + 50 * time, y) for name, (x, y) in places.items() for time in range(3)]
    state = State(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), eps=2, **options)
    state.follow = "whole area"
    state.time = 1
    return state


HUDDLE = {
    name: (k / 10, 0) for k, name in enumerate(["Cilla", "Gabs", "Mvubu", "Pepper", "Queen", "Rex", "Sam"])
}


def test_parties_and_loners_are_named():
    state = herd_at(HUDDLE | {"Toni": (0, 60), "Uma": (0, 30), "Val": (0.1, 30)})
    view = MapView(state)
    assert {"Cilla, Gabs, Mvubu and 4 more", "Toni", "Uma and Val"} <= set(texts(view))
    state.entity = "Queen"
    assert {"Queen", "Toni", "Uma and Val"} <= set(texts(view))


def test_members_are_named_one_by_one_once_they_stand_apart():
    view = MapView(herd_at(HUDDLE))
    view.surface.camera = {"zoom": 80, "x": 0, "y": 0}
    assert set(HUDDLE) <= set(texts(view))


def test_names_cover_neither_each_other_nor_a_dot():
    places = np.random.default_rng(1).uniform(0, 40, (45, 2))
    view = MapView(herd_at({f"{k}-Wanda": place for k, place in enumerate(places)}, m=50))
    boxes = list(texts(view).values())
    assert 30 < len(boxes) < 60
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    dots = view.figure().axes[0].transData.transform(places + np.array([50, 0]))
    assert not any(box.count_contains(dots) for box in boxes)


def test_one_out_of_view_is_still_named():
    view = MapView(herd_at({"Ann": (0, 0), "Bo": (0, 500)}))
    view.surface.camera = {"zoom": 20, "x": 0, "y": -250}
    assert texts(view)["Bo"].y0 > texts(view)["Ann"].y1 + 100


def test_a_loner_keeps_its_colour_and_a_party_has_that_of_its_members():
    scene = herd_at(HUDDLE | {"Toni": (0, 60)}).scene
    shapes = map_shapes(scene, 1)
    companions = scene.geometry.companions
    assert shapes.shade.tolist() == companions.shade.tolist()
    assert shapes.party_shade.tolist() == [companions.shade_of(np.arange(7))] * 7 + [
        scene.colouring.ungrouped
    ]


def test_the_context_has_every_track_and_breaks_at_an_absence():
    xy = np.arange(30.0).reshape(5, 3, 2)
    xy[2, 1] = np.nan
    routes = context_of(State(tg.Trajectories.from_arrays(xy, max_gap=1), eps=0).scene.geometry).routes
    assert routes.entity.tolist() == [0, 1, 1, 2]
    assert [line.tolist() for line in routes.lines()] == [
        part.tolist() for part in (xy[:, 0], xy[:2, 1], xy[3:, 1], xy[:, 2])
    ]


def test_scrubbing_and_filtering_send_neither_the_context_nor_the_layers(view):
    sent = []
    view.surface.observe(lambda change: sent.append(change.name), ["base", "scene", "now"])
    view.state.time = 3
    view.state.m = 3
    assert set(sent) == {"now"}


def test_a_selection_shows_its_whole_route():
    xy = np.zeros((101, 2, 2))
    xy[..., 0] = np.arange(101)[:, None]
    xy[:, 1, 1] = np.maximum(np.abs(np.arange(101) - 50) - 20.5, 0)  # They touch from 27.5 to 72.5.
    view = MapView(State(tg.Trajectories.from_arrays(xy), eps=1))
    view.state.follow = "everyone now"
    view.state.time = 50
    assert view.figure().axes[0].get_xlim()[0] > 30
    view.state.selection = view.state.groups[0].id
    [axes] = view.figure().axes
    [route] = [lines for lines in axes.collections if lines.get_label() == "route"]
    assert [line[[0, -1], 0].tolist() for line in route.get_segments()] == [[27.5, 72.5]] * 2
    assert axes.get_xlim()[0] < 27.5 < 72.5 < axes.get_xlim()[1]


def test_the_scale_bar_and_the_coordinates_are_what_they_say(view):
    sight = Sight((400, 300), np.array([1000.0, -50.0]), 2.0, False)
    lines, labels = margins(sight, view.state.tracks, view.state.scene.theme)
    assert (np.ptp(lines[-1][:, 0]), labels[-1].text) == (40, "20")
    assert edge_ticks(sight, view.state.tracks, 0)[:2] == [(100, "950"), (200, "1000")]
    assert edge_ticks(sight, view.state.tracks, 1)[:2] == [(50, "0"), (150, "-50")]
    assert "N" not in [label.text for label in labels]


def test_north_is_where_the_meridian_points():
    """At 60° N, the meridian 10° east of the map's middle leans west by about 10° × sin 60°."""
    frame = pd.DataFrame({"id": [1, 1, 2, 2], "time": [0, 1] * 2, "lon": [-0.1, -0.1, 0.1, 0.1], "lat": 60.0})
    scene = State(frame, eps=1).scene
    middle = to_map(scene.tracks.space, np.array([[10.0, 60.0]]))[0]
    lines, labels = margins(Sight((400, 300), middle, 0.1, False), scene.tracks, scene.theme)
    across, down = lines[-1][1] - lines[-1][-1]
    assert np.degrees(np.arctan2(across, -down)) == pytest.approx(-8.67, abs=0.1)
    assert {"N", "500 m", "10.00°E", "60.000°N"} <= {label.text for label in labels}


@pytest.mark.parametrize(("entities", "keeps_tails"), [(20, True), (70, False)])
def test_among_many_the_route_of_a_selection_replaces_the_tails(entities, keeps_tails):
    view = MapView(State(tg.datasets.flock(entities, 60), eps=5.25))
    assert view.surface.now["tails"]["data"]
    view.state.entity = 3
    assert bool(view.surface.now["tails"]["data"]) == keeps_tails
    view.state.entity = None
    assert view.surface.now["tails"]["data"]


def test_a_new_m_sends_the_parties_and_not_the_places(explorer):
    surface = explorer.views["map"].surface
    changed = []
    surface.observe(lambda change: changed.append(change.name), ["now", "parties"])
    explorer.state.m = 30
    assert changed == ["parties"]


def test_the_main_split_is_marked_where_it_happened():
    xy = np.zeros((21, 3, 2))
    xy[:, :, 0] = 10 * np.arange(21)[:, None]
    xy[:, 1, 1] = 1
    xy[:, 2, 1] = -np.clip(np.arange(21) - 10, 1, None)  # Its link to 0 ends at time 12, 2 away.
    view = MapView(State(tg.Trajectories.from_arrays(xy), eps=EPS))
    state = view.state
    state.follow = "whole area"
    site = [{"text": "split 1", "xy": pytest.approx([120, -2])}]
    assert view.surface.scene["sites"] == site
    assert "split 1" in [text.get_text() for text in view.figure().axes[0].texts]
    state.window = 0, 8
    assert view.surface.scene["sites"] == []
    state.dragging = True
    state.window = None
    assert view.surface.scene["sites"] == []  # A drag does not wait for the splits.
    state.dragging = False
    assert view.surface.scene["sites"] == site
    state.select(entity=0)
    assert view.surface.scene["sites"] == []
    view.close()
