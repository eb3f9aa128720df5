import pickle

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod, Transformer

import trajgroup as tg
from trajgroup.tracks.earth import Earth, to_centred

GEOD = Geod(ellps="WGS84")


def places(x, y, names=("lon", "lat"), **more):
    return pd.DataFrame(
        {"id": [f"{i:03}" for i in range(len(x))], "time": 0, names[0]: x, names[1]: y, **more}
    )


def track(lon, lat):
    return pd.DataFrame({"id": "a", "time": range(len(lon)), "lon": lon, "lat": lat})


def test_earth_centred_positions_agree_with_proj():
    lon, lat, height = np.random.default_rng(0).uniform([-180, -90, -100], [360, 90, 9000], (50, 3)).T
    expected = Transformer.from_crs(4979, 4978, always_xy=True).transform(lon, lat, height)
    assert to_centred(lon, lat, height) == pytest.approx(np.column_stack(expected), abs=1e-6, rel=0)


def test_a_position_is_converted_to_the_same_digits_alone_and_among_others():
    earth = Earth(lon=31.0, lat=-25.0, heights=True)
    centred = to_centred(*np.random.default_rng(0).uniform([20, -35, 0], [40, -15, 900], (100, 3)).T)
    positions = earth.from_centred(centred)
    degrees = pd.DataFrame(earth.to_user(positions))
    for row in range(len(centred)):
        assert np.array_equal(earth.from_centred(centred[[row]]), positions[[row]])
        assert pd.DataFrame(earth.to_user(positions[[row]]), [row]).equals(degrees.loc[[row]])


def pair_distances(tracks):
    return np.linalg.norm(tracks.runs.positions[::2] - tracks.runs.positions[1::2], axis=1)


@pytest.mark.parametrize("metres", [1, 300, 100_000])
@pytest.mark.parametrize(
    ("lon", "lat"),
    [([82, 70, 75], [50, 24, 37]), ([5.9999, 12, 18], [45] * 3), ([0, 120, -90], [89.999, 89.5, -89.9])],
)
def test_distances_are_geodesic(lon, lat, metres):
    far_lon, far_lat, _ = GEOD.fwd(lon, lat, [10, 90, 225], [metres] * 3)
    tracks = tg.read(places(np.ravel([lon, far_lon], "F"), np.ravel([lat, far_lat], "F")))
    assert pair_distances(tracks) == pytest.approx(metres, rel=1e-4)
    assert (tracks.space.unit, tracks.space.geographic, tracks.report.crs) == ("m", True, "EPSG:4326")


@pytest.mark.parametrize("east", [-179.9995, 180.0005])
def test_the_antimeridian_is_no_edge(east):
    tracks = tg.read(track([179.9995, east], [0, 0]))
    step = np.diff(tracks.space.to_map(tracks.runs.positions), axis=0)[0]
    assert step == pytest.approx([111.3, 0], abs=0.1)
    assert tracks.space.to_user(tracks.runs.positions)["lon"] == pytest.approx(
        [179.9995, -179.9995], abs=1e-9
    )


@pytest.mark.parametrize("centre", [(11, 47), (180, -20), (0, 90), (30, -90)])
def test_the_map_keeps_distance_and_direction_from_its_middle(centre):
    space = tg.read(places([centre[0]], [centre[1]])).space
    for metres in (100, 2_000_000):
        azimuths = np.array([0, 90, 200])
        lon, lat, _ = GEOD.fwd([space.lon] * 3, [space.lat] * 3, azimuths, [metres] * 3)
        other = tg.read(places(lon, lat))
        centred = other.runs.positions @ other.space._axes + other.space._origin
        expected = metres * np.column_stack([np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))])
        assert space.to_map(space.from_centred(centred)) == pytest.approx(expected, abs=0.002 * metres)
    assert space.to_map(np.empty((0, 3))).shape == (0, 2)
    assert pickle.loads(pickle.dumps(space)) == space


@pytest.mark.parametrize(
    ("crs", "lon", "lat"),
    [("EPSG:3857", 10, 60), ("EPSG:2263", -74, 40.7), (32611, -118.5, 45), ("4269", -100, 40)],
)
def test_a_crs_gives_true_metres(crs, lon, lat):
    far_lon, far_lat, _ = GEOD.fwd(lon, lat, 40, 1000)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform([lon, far_lon], [lat, far_lat])
    tracks = tg.read(places(x, y, "xy"), crs=crs)
    assert pair_distances(tracks) == pytest.approx(1000, rel=1e-4)
    assert tracks.space.to_user(tracks.runs.positions[:1])["lat"] == pytest.approx([lat], abs=1e-6)


def test_heights_count_only_when_named():
    rows = places([10, 10], [50, 50], altitude=[100, 130])
    assert pair_distances(tg.read(rows)) == [0]
    tracks = tg.read(rows, z="altitude")
    assert pair_distances(tracks) == pytest.approx(30)
    assert tracks.space.to_user(tracks.runs.positions)["z"] == pytest.approx([100, 130], abs=1e-3)


def test_a_long_step_stays_on_the_surface():
    """A ship that sails 220 km between two fixes passes a buoy 50 m away, not a kilometre under it."""
    buoy = pd.DataFrame({"id": "buoy", "time": [0, 1], "lon": 0.987, "lat": 50 / 110_574})
    tracks = tg.read(pd.concat([track([0, 2], [0, 0]), buoy]))
    moment = tracks.select(start=0.987 / 2, end=0.987 / 2)
    assert pair_distances(moment) == pytest.approx(50, rel=0.005)
    assert tracks.report.fixes == 4
    assert tracks.runs.times[tracks.runs.first[:-1]].tolist() == [0, 0]


def test_x_and_y_are_planar_with_a_warning_if_they_look_like_degrees():
    rows = track([11.4001, 11.4003, 11.4004], [47.2, 47.2002, 47.2001]).rename(
        columns={"lon": "x", "lat": "y"}
    )
    with pytest.warns(UserWarning, match="look like degrees.*EPSG:4326"):
        assert not tg.read(rows).space.geographic
    assert not tg.read(rows, crs="planar").space.geographic
    assert tg.read(rows, crs="EPSG:4326").space.geographic
    assert tg.read(rows.assign(x=[1.5, 2.5, 4], y=[7, 8.5, 9])).report.crs is None


def test_positions_that_are_not_on_the_earth(refusal):
    assert "row 2 has lon '10', lat '95'" in refusal("id,time,lon,lat\na,0,10,95\na,1,11,95\n")
    assert "crs=" in refusal("id,time,lon,lat\na,0,379635,5014320\n")
    assert "Swap" in refusal("id,time,lon,lat\na,0,10,45\n", x="lat", y="lon")
    with pytest.warns(UserWarning, match="Left out 1 row"):
        report = tg.read(track([10, 181, 0, 10], [45, 91, 0, 45])).report
    assert (report.fixes, report.unreadable.first, report.empty.first) == (2, (1,), (2,))
    assert tg.read(track([0, 0.001], [0, 0])).report.fixes == 2
