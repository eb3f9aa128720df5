"""What may be a background, where it lands in a saved map, and what a visitor cannot do with it."""

import base64
import gzip
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
import xyzservices
from click.testing import CliRunner
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image, ImageDraw, TiffImagePlugin
from pyproj import Transformer

import trajgroup as tg
from tile_server import find_dots, tile_server
from trajgroup.errors import UserError
from trajgroup_widgets import MapView, State, explore
from trajgroup_widgets.app.cli import main
from trajgroup_widgets.app.dashboard import launch
from trajgroup_widgets.app.server import running, visit
from trajgroup_widgets.background import projection
from trajgroup_widgets.background.values import from_stored, to_stored

SQUARE = [[10, 10], [190, 10], [190, 90], [10, 90]]
KRUGER = np.array([[31.70, -24.50], [31.80, -24.50], [31.80, -24.45], [31.70, -24.45]])
DOT = (150, 20)  # the column and row of the one dot in a picture of 200 × 100
DOT_SHARES = (np.array(DOT) + 0.5) / (200, 100)
TO_UTM = Transformer.from_crs(4326, 32736, always_xy=True)
FENCE = {"type": "Polygon", "coordinates": [[*SQUARE, SQUARE[0]]]}


def standing(places, columns=("x", "y")):
    """A table of entities that stay where they are."""
    rows = [(f"e{k}", time, *place) for k, place in enumerate(places) for time in (0, 1, 2)]
    return pd.DataFrame(rows, columns=["id", "time", *columns])


def map_of(places, columns=("x", "y"), **options):
    state = State(standing(places, columns), eps=0.0, **options)
    state.follow = "whole area"
    return MapView(state)


@pytest.fixture
def plane():
    return map_of(SQUARE)


@pytest.fixture
def earth():
    return map_of(KRUGER, ("lon", "lat"))


def dotted():
    image = Image.new("RGB", (200, 100), "white")
    ImageDraw.Draw(image).ellipse([DOT[0] - 3, DOT[1] - 3, DOT[0] + 3, DOT[1] + 3], "#ff00ff")
    return image


@pytest.fixture
def picture(tmp_path):
    dotted().save(tmp_path / "picture.png")
    return tmp_path / "picture.png"


def misses(view, places):
    """For each place in the tracks' coordinates, how many points from it a saved map has its nearest dot."""
    figure = view.figure()
    figure.set_dpi(72)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    dots = find_dots(np.asarray(canvas.buffer_rgba())[::-1])
    xy = np.array(places, float)
    space = view.state.tracks.space
    if space.geographic:  # By the engine's own way onto the map.
        centred = Transformer.from_crs(4326, 4978, always_xy=True).transform(*xy.T.tolist(), [0] * len(xy))
        xy = space.to_map(space.from_centred(np.transpose(centred)))
    expected = figure.axes[0].transData.transform(xy)
    return np.linalg.norm(expected[:, None] - dots, axis=2).min(axis=1)


def test_a_video_frame_is_upright_and_lies_under_its_pixels(plane, picture):
    assert not plane.figure().axes[0].yaxis_inverted()
    plane.state.background = picture
    assert plane.figure().axes[0].yaxis_inverted()
    assert misses(plane, [DOT]) < 1


def test_a_frame_is_scaled_as_the_tracks_were(picture):
    view = map_of(SQUARE, scale="0.04 cm", background=picture)
    assert misses(view, [np.multiply(DOT, 0.04)]) < 1


@pytest.mark.parametrize(("bottom", "top"), [(-20, 110), (110, -20)])
def test_an_extent_places_a_picture_either_way_up(plane, bottom, top):
    plane.state.background = {"image": np.asarray(dotted()), "extent": (0, 220, bottom, top)}
    assert misses(plane, [(0, top) + DOT_SHARES * (220, bottom - top)]) < 1
    assert plane.figure().axes[0].yaxis_inverted() == (bottom > top)


def test_a_world_file_may_turn_a_picture(plane, picture):
    picture.with_suffix(".pgw").write_text("0.8\n0.2\n0.2\n-0.8\n15\n50\n")
    plane.state.background = str(picture)
    assert misses(plane, [[15 + 0.8 * 150 + 0.2 * 20, 50 + 0.2 * 150 - 0.8 * 20]]) < 1


def test_an_extent_in_degrees(earth, picture):
    earth.state.background = {"image": picture, "extent": (31.7, 31.8, -24.5, -24.45)}
    assert misses(earth, [(31.7, -24.45) + DOT_SHARES * (0.1, -0.05)]) < 1


@pytest.mark.parametrize("way", ["crs", "prj", "geotiff"])
def test_a_picture_in_utm_lands_on_lon_lat_tracks(earth, picture, way):
    left, top = TO_UTM.transform(31.7, -24.45)
    picture.with_suffix(".pgw").write_text(f"50\n0\n0\n-50\n{left + 25}\n{top - 25}\n")
    given = {"image": picture, "crs": "EPSG:32736"} if way == "crs" else picture
    if way == "prj":
        picture.with_suffix(".prj").write_text(TO_UTM.target_crs.to_wkt("WKT1_ESRI"))
    if way == "geotiff":
        tags = TiffImagePlugin.ImageFileDirectory_v2()
        tags[33550] = (50.0, 50.0, 0.0)
        tags[33922] = (0.0, 0.0, 0.0, left, top, 0.0)
        tags[34735] = (1, 1, 0, 1, 3072, 0, 1, 32736)
        given = picture.with_name("other.tif")
        dotted().save(given, tiffinfo=tags)
    earth.state.background = given
    place = TO_UTM.transform(left + 50 * 150.5, top - 50 * 20.5, direction="INVERSE")
    assert misses(earth, [place]) < 1


def test_an_outline_passes_through_its_corners(earth):
    ring = {"type": "Polygon", "coordinates": [[*KRUGER.tolist(), KRUGER[0].tolist()]]}
    feature = {"type": "Feature", "geometry": ring, "properties": {"when": pd.Timestamp(0)}}
    earth.state.background = {"type": "FeatureCollection", "features": [feature]}
    [line] = [line for line in earth.figure().axes[0].lines if line.get_label() == "outline"]
    corners = earth.plan().at(0)[0].now.xy
    assert np.nanmin(np.linalg.norm(line.get_xydata() - corners[:, None], axis=2), axis=1).max() < 0.01


@pytest.mark.parametrize(
    ("middle", "degrees"),
    [((15.77, -22.38), 0.002), ((31.7, -24.5), 0.5), ((20, 62), 14), ((179.9, -17), 1)],
    ids=["paddock", "park", "continent", "date line"],
)
def test_tiles_line_up_in_a_saved_map(middle, degrees):
    def around(*steps):
        return (middle + degrees * np.array(steps) + 180) % 360 - 180

    places = around((0.1, 0.1), (-0.6, 0.5), (0.7, -0.5), (0.5, 0.6))
    view = map_of(around((-1, -1), (1, -1), (1, 1), (-1, 1)), ("lon", "lat"))
    with tile_server(places) as server:
        view.state.background = {"tiles": server.url, "attribution": "© Us"}
        assert not server.requests
        assert misses(view, places).max() < 1
        assert "© Us" in [text.get_text() for text in view.figure().axes[0].texts]
    paths = [path for path, _ in server.requests]
    assert len(paths) == len(set(paths))
    assert server.requests[0][1]["User-Agent"].startswith("trajgroup/")


def test_a_figure_without_its_tiles_says_so(earth):
    with tile_server() as server:
        server.is_broken = True
        earth.state.background = server.url
        refused = earth.figure()
    for figure in (refused, earth.figure()):  # By now the server is gone.
        assert any(text.get_text().endswith("no tiles") for text in figure.texts)
        assert not figure.axes[0].images


def test_providers_bring_their_address_and_credit(earth):
    earth.state.background = "openstreetmap"
    assert earth.surface.base["tiles"]["url"] == "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    assert "© OpenStreetMap" in earth.surface.base["tiles"]["attribution"]
    earth.state.background = xyzservices.providers.Thunderforest.Outdoors(apikey="secret")
    assert earth.state.background.url.endswith("apikey=secret")
    assert "secret" not in repr(earth.state.background)


def test_the_map_is_inverted_to_a_millimetre_near_and_a_metre_far(earth):
    space = earth.state.tracks.space
    for metres, tolerance in ((1e4, 1e-3), (3e6, 1)):
        xy = np.random.default_rng(0).uniform(-metres, metres, (50, 2))
        assert np.abs(projection.to_map(space, projection.from_map(space, xy)) - xy).max() < tolerance


@pytest.mark.parametrize(
    ("view", "given", "cause"),
    [
        ("plane", "nowhere.png", "neither a file nor a tile provider"),
        ("plane", 3, "of type int"),
        ("plane", "OpenTopoMap", "need tracks on the Earth"),
        ("plane", np.zeros((4, 4, 2)), "shape"),
        ("plane", {"picture": "a.png"}, "needs one of"),
        ("plane", {"image": dotted(), "extnt": 1}, "not 'extnt'"),
        ("plane", {"image": dotted(), "extent": (0, 1, 2)}, "four numbers"),
        ("plane", {"image": dotted(), "extent": (5, 5, 0, 1)}, "no area"),
        ("plane", {"image": dotted(), "extent": (0, np.nan, 0, 1)}, "no area"),
        ("plane", {"image": dotted(), "extent": (1e6, 2e6, 0, 1)}, "far from the tracks"),
        ("plane", {"type": "Polygon", "coordinates": [[1, 2]]}, "not GeoJSON"),
        ("plane", {"type": "Topology"}, "not GeoJSON"),
        ("plane", {"type": "FeatureCollection", "features": []}, "no points"),
        ("earth", dotted(), "nothing says where"),
        ("earth", {"type": "Point", "coordinates": [-24.5, 31.7]}, "their order"),
        ("earth", {"type": "Point", "coordinates": [370000, 7290000]}, "not longitude and latitude"),
        ("earth", {"outline": FENCE, "crs": "+init=a.txt"}, "give an EPSG code"),
        ("earth", {"outline": FENCE, "crs": 99999}, "not a known"),
        ("earth", "Thunderforest.Outdoors", "needs a key"),
        ("earth", "ftp://127.0.0.1/{z}/{x}/{y}.png", "must begin with https"),
        ("earth", "http://127.0.0.1/{z}/{x}.png", "needs {z}, {x} and {y}"),
        ("earth", {"tiles": "OpenTopoMap", "max_zoom": 99}, "max_zoom"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(request, view, given, cause):
    state = request.getfixturevalue(view).state
    with pytest.raises(UserError, match=re.escape(cause)):
        state.background = given
    assert state.background is None


def test_damaged_files_name_their_cause(plane, picture):
    whole = picture.read_bytes()
    for content, cause in ((whole[:200], "damaged"), (b"id,x,y", "neither GeoJSON nor"), (b"{", "line 1")):
        picture.write_bytes(content)
        with pytest.raises(UserError, match=cause):
            plane.state.background = picture
    picture.write_bytes(whole)
    picture.with_suffix(".wld").write_text("1 2 3")
    with pytest.raises(UserError, match=r"picture\.wld is not a world file"):
        plane.state.background = picture


def test_a_background_is_stored_as_json_and_bytes(earth, picture):
    point = {"type": "Point", "coordinates": KRUGER[0]}
    for given in ({"image": picture, "extent": (31.7, 31.8, -24.5, -24.45)}, point, "OpenTopoMap"):
        earth.state.background = given
        description, content = to_stored(earth.state.background)
        assert from_stored(json.loads(json.dumps(description)), content) == earth.state.background
    for damaged in ({"kind": "film"}, {"kind": "image"}, {"kind": "image", "name": "a", "affine": [1]}, 3):
        with pytest.raises(UserError, match="damaged"):
            from_stored(damaged, b"")


def test_narrowing_keeps_the_background_and_other_data_drop_it(earth, plane):
    state = earth.state
    state.background = "OpenTopoMap"
    state.load(state.source.narrow(ids=["e0", "e1"]), eps=0)
    assert state.background.name == "OpenTopoMap"
    state.load(plane.state.source, eps=0)
    assert state.background is None
    assert "tiles" not in earth.surface.base


def recorded_base(path):
    data = re.search(r'id="tg-data">(.*?)</script>', path.read_text("utf-8"))[1]
    text, arrays = gzip.decompress(base64.b64decode(json.loads(data)["common"])).split(b"\n", 1)
    return text, json.loads(text)["map"]["base"], arrays


def test_the_page_takes_an_image_and_never_tiles(picture, tmp_path):
    explorer = explore(standing(KRUGER, ("lon", "lat")), eps=1, background="OpenTopoMap")
    one_setting = {"eps": [1], "alpha": [0], "m": [2], "delta": [0]}
    explorer.export_html(tmp_path / "a.html", **one_setting)
    assert b"opentopomap" not in recorded_base(tmp_path / "a.html")[0].lower()
    explorer.state.background = {"image": picture, "extent": (31.7, 31.8, -24.5, -24.45)}
    explorer.export_html(tmp_path / "a.html", **one_setting)
    explorer.close()
    _, base, arrays = recorded_base(tmp_path / "a.html")
    assert len(find_dots(Image.open(io.BytesIO(arrays[slice(*base["image"]["file"]["data"])])))) == 1


def upload(dialog, press, files):
    press(dialog, "offer", [{"name": name, "size": len(content)} for name, content in files.items()])
    for number, content in enumerate(files.values()):
        dialog._handle_custom_msg({"action": "chunk", "value": {"file": number, "start": 0}}, [content])
    dialog.task.wait()


def test_a_visitor_uploads_a_picture_and_places_it(picture, press):
    explorer = explore(standing(KRUGER, ("lon", "lat")), eps=1)
    dialog = explorer.backgrounds
    explorer.views["map"].handle({"type": "tool", "name": "background"})
    upload(dialog, press, {"<i>.png": picture.read_bytes()})
    assert "nothing says where &lt;i&gt;.png lies" in dialog.html
    page = press(dialog, "place", left="31,7", right="31.8", bottom="-24.5", top="-24.45")
    assert "<dialog" not in page
    assert misses(explorer.views["map"], [(31.7, -24.45) + DOT_SHARES * (0.1, -0.05)]) < 1
    explorer.close()


def test_a_visitor_can_name_no_path_and_no_address(picture, press):
    explorer = explore(standing(KRUGER, ("lon", "lat")), eps=1)
    dialog = explorer.backgrounds
    dialog.open_dialog()
    picture.with_suffix(".pgw").write_text("0.0005\n0\n0\n-0.0005\n31.7\n-24.45\n")
    with tile_server() as server:
        for value in (server.url, str(picture), "Esri.WorldTopoMap"):
            assert "Choose tiles from the list" in press(dialog, "tiles", value)
        upload(dialog, press, {str(picture): picture.read_bytes()})  # Its world file is not looked for.
        assert "nothing says where" in dialog.html
        upload(dialog, press, {"a.txt": server.url.encode()})
        assert "neither GeoJSON nor an image" in dialog.html
        explorer.figure()
    assert explorer.state.background is None
    assert not server.requests
    press(dialog, "tiles", "OpenTopoMap")
    assert explorer.state.background.name == "OpenTopoMap"
    explorer.close()


def test_python_fetches_stored_tiles_only_once_it_is_given_their_address(earth):
    with tile_server() as server:
        url = f"{server.url}?stored"
        earth.state.background = from_stored(
            {"kind": "tiles", "name": "a", "url": url, "attribution": ""}, b""
        )
        earth.figure()
        assert not server.requests
        server.is_broken = True
        earth.state.background = url
        earth.figure()
        assert server.requests


def test_the_command_line_gives_the_dashboard_and_the_page_a_background(picture, tmp_path, monkeypatch):
    standing(SQUARE).to_csv(tmp_path / "a.csv", index=False)
    monkeypatch.chdir(tmp_path)
    flags = ["a.csv", "--eps", "1", "--background", "picture.png", "--background-extent", "0,220,-20,110"]
    assert CliRunner().invoke(main, ["html", *flags, "-o", "a.html"]).exit_code == 0
    assert recorded_base(tmp_path / "a.html")[1]["image"]["box"] == pytest.approx([0, -20, 220, 110])

    served = {}
    monkeypatch.setattr(running, "serve", lambda cell, address, environment, **_: served.update(environment))
    assert CliRunner().invoke(main, ["app", *flags]).exit_code == 0
    monkeypatch.chdir(tmp_path.parent)
    dashboard = launch(**json.loads(served[visit.SETTINGS]))
    dashboard.opener.task.wait()
    dashboard.build()
    assert dashboard.explorer.state.backdrop.box == pytest.approx((0, -20, 220, 110))
    dashboard.close()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--background", "gone.png"], "--background 'gone.png' is neither"),
        (["--background-crs", "4326"], "none was given"),
        (["--background", "OpenTopoMap"], "takes no tiles"),
        (["--background", "OpenTopoMap", "--background-extent", "1,2,3,4"], "no meaning for tiles"),
        (["--background", "picture.png", "--background-extent", "1,2"], "--background-extent '1,2'"),
    ],
)
def test_the_command_line_refuses_a_bad_background(picture, tmp_path, monkeypatch, flags, cause):
    standing(KRUGER, ("lon", "lat")).to_csv(tmp_path / "a.csv", index=False)
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["html", "a.csv", "-o", "a.html", *flags])
    assert result.exit_code == 1
    assert cause in result.output


def test_pixel_tracks_have_y_down_in_the_map_and_the_cube():
    explorer = explore(tg.read(standing(SQUARE), scale="1 px/cm"), eps=1)
    assert explorer.views["map"].surface.base["yDown"]
    assert explorer.views["spacetime"].surface.setup["yDown"]
    explorer.close()
