"""Backgrounds and names as Chromium paints them."""

import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

import driving
import hosts
from tile_server import find_dots, tile_server
from trajgroup_widgets import MapView, State, explore
from trajgroup_widgets.background.projection import to_map
from trajgroup_widgets.scene.map.sight import UNMOVED_CAMERA, Sight

# The middle and the half width, in degrees, of a paddock, a park, a continent, and islands on the date line.
AREAS = [((15.77, -22.38), 0.002), ((31.7, -24.5), 0.5), ((20, 62), 14), ((179.9, -17), 1)]
TOLERANCE = 1  # pixel
CORNERS = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
SPOTS = [(0.1, 0.1), (-0.6, 0.5), (0.7, -0.5), (0.5, 0.6)]
MAPS = """
import ipywidgets as w, pandas as pd
from trajgroup_widgets import MapView, State
views = [MapView(State(pd.DataFrame(table), eps=0, background={{"tiles": url, "attribution": "<b>Us"}}))
         for table, url in {cases}]
for view in views:
    view.state.follow = "whole area"
    view.layout.width = "600px"
w.HBox(views, layout={{"flex_flow": "row wrap"}})
"""


def around(area, steps):
    middle, degrees = area
    return (middle + degrees * np.array(steps) + 180) % 360 - 180


def table(area):
    lon, lat = np.repeat(around(area, CORNERS), 2, axis=0).T.tolist()
    return {"id": [*"AABBCCDD"], "time": [0, 1] * 4, "lon": lon, "lat": lat}


def dots_in(plot):
    return find_dots(Image.open(io.BytesIO(plot.screenshot())))


def misses(plot, view, xy):
    """How many pixels from each map point the nearest dot is painted."""
    plan = view.plan()
    size = plot.evaluate("plot => [plot.clientWidth, plot.clientHeight]")
    expected = Sight.of(plan.box(view.state.offset), size, UNMOVED_CAMERA, plan.backdrop.y_down).to_pixels(xy)
    corner = np.array([plot.bounding_box()[side] for side in "xy"])
    expected += np.round(corner) - np.floor(corner)  # Where the canvas is painted, and the screenshot begins.
    return np.linalg.norm(expected[:, None] - dots_in(plot), axis=2).min(axis=1, initial=np.inf)


@pytest.mark.long
def test_tiles_line_up_are_credited_and_fail_quietly(page, voila, start):
    driving.note_writing(page)
    spots = [around(area, SPOTS) for area in AREAS]
    with (
        tile_server(spots[0]) as a,
        tile_server(spots[1]) as b,
        tile_server(spots[2]) as c,
        tile_server(spots[3]) as d,
        tile_server() as broken,
    ):
        broken.is_broken = True
        cases = [
            (table(area), server.url)
            for area, server in zip([*AREAS, AREAS[1]], (a, b, c, d, broken), strict=True)
        ]
        page.goto(voila(MAPS.format(cases=cases)))
        for number, area in enumerate(AREAS):
            plot = page.locator(".tg-plot").nth(number)
            expect(plot.locator(".tg-credit")).to_have_text("<b>Us")
            view = MapView(State(pd.DataFrame(table(area)), eps=0))
            view.state.follow = "whole area"
            xy = to_map(view.state.tracks.space, spots[number])
            hosts.eventually(lambda plot=plot, view=view, xy=xy: misses(plot, view, xy).max() < TOLERANCE)
            print(f"Tiles miss by {misses(plot, view, xy).max():.2f} px at {area}.")
        expect(page.locator(".tg-note").nth(4)).to_have_text("no tiles")
        assert {*"ABCDN", "31.5°E"} <= set(driving.written(page.locator(".tg-plot").nth(4)))
    assert a.requests[0][1]["Referer"].count("/") == 3  # The origin, without a path or a token.
    assert all("503" in problem for problem in page.problems)


@pytest.fixture
def arena():
    """Tracks in pixels: three that run right together, and one that stays far behind them."""
    rows = [(name, t, 40 + 8 * t, 60 + k) for k, name in enumerate(["Ann", "Bo", "Cy"]) for t in range(41)]
    rows += [("Di", t, 20 + 8 * t, 20) for t in range(41)]
    frame = Image.new("RGB", (400, 200), "white")
    ImageDraw.Draw(frame).ellipse([294, 134, 306, 146], "#ff00ff")
    explorer = explore(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), eps=2, background=frame)
    explorer.state.follow = "whole area"
    yield explorer
    explorer.close()


def test_the_page_has_the_frame_and_the_names_and_can_follow(page, arena, tmp_path):
    arena.export_html(tmp_path / "arena.html", eps=[2], alpha=[0], m=[2], delta=[0])
    driving.note_writing(page)
    page.goto((tmp_path / "arena.html").as_uri())
    driving.look(page, "map")
    plot = page.locator(".tg-map .tg-plot")
    hosts.eventually(lambda: misses(plot, arena.views["map"], np.array([[300, 140]])) < TOLERANCE)
    assert {"Ann, Bo and Cy", "Di", "100"} <= set(driving.written(plot))
    assert {"Ann", "Di"} & set(driving.written(page.locator(".tg-spacetime .tg-plot")))
    plot.hover()
    page.get_by_label("What the map follows").select_option("everyone now")
    hosts.eventually(lambda: "100" not in driving.written(plot))
    assert "Ann, Bo and Cy" in driving.written(plot)
    assert not page.problems
