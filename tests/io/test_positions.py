"""Positions that are not two columns of plain numbers."""

import json
import struct

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyproj import CRS

import trajgroup as tg
from trajgroup.io.peek import preview


@pytest.mark.parametrize(
    ("lon", "lat", "expected"),
    [
        ("11.4E", "45.5N", (11.4, 45.5)),
        ("11.4 w", "45,5° S", (-11.4, -45.5)),
        ("W11.4", "S 45.5", (-11.4, -45.5)),
        ("11°24'36\"W", "45° 30' 18.0'' N", (-11.41, 45.505)),
        ("-0 24.0", "45:30:00", (-0.4, 45.5)),
    ],
)
def test_hemispheres_and_minutes(read, fixes, lon, lat, expected):
    tracks = read(f"id\ttime\tlon\tlat\na\t0\t{lon}\t{lat}\nb\t0\t-3.5\t2\n")
    assert fixes(tracks) == [("a", 0, *expected), ("b", 0, -3.5, 2)]


@pytest.mark.parametrize("lat", ["45.5E", "-45.5S", "45 60", "45.5 30", "N", "north"])
def test_angles_that_make_no_sense(read, lat):
    with pytest.warns(UserWarning, match="could not be read"):
        assert read(f"id,time,lon,lat\na,0,1,{lat}\nb,0,1,2\nc,0,1,2S\n").ids == ["b", "c"]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("LATITUDE,N/S,LONGITUDE,E/W", "33.5,S,70.1,W", (-70.1, -33.5)),
        ("LATITUDE,N/S,LONGITUDE,E/W", "-33.5,S,70.1,E", (70.1, -33.5)),
        ("Longitude (°W),Latitude (°N)", "70.1,33.5", (-70.1, 33.5)),
        ("Longitude (°W),Latitude (°N)", "-70.1,33.5", (-70.1, 33.5)),
        ("Longitude (E/W),Latitude (N/S)", "70.1,33.5", (70.1, 33.5)),
        ("lon_s,lat_s", "70.1,33.5", (70.1, 33.5)),
        ("lon (rad),lat (rad)", "1.5707963268,-0.5235987756", (90, -30)),
    ],
)
def test_the_header_may_give_the_sign_or_the_unit(read, fixes, header, row, expected):
    assert fixes(read(f"id,time,{header}\na,0,{row}\n")) == [("a", 0, *expected)]


@pytest.mark.parametrize(
    ("header", "code", "options"),
    [("x,y", -9999, {}), ("easting,northing", 0, {}), ("x,y", 0, {"crs": 32611})],
)
def test_codes_for_no_fix(read, header, code, options):
    text = f"id,time,{header}\na,0,500000,4000000\na,1,{code},{code}\na,2,500001,4000000\n"
    with pytest.warns(UserWarning, match="row 3"):
        assert read(text, **options).report.fixes == 2


def test_codes_are_positions_on_a_plane_that_reaches_them(read):
    assert read("id,time,x,y\na,0,0,0\nb,0,5000000,0\n").report.fixes == 2
    assert read("id,time,x,y\na,0,-999,-999\na,1,-998,-999\n").report.fixes == 2


def test_several_utm_zones(read, refusal):
    text = "id,time,easting,northing,utm_zone\na,0,500000,4000000,11N\nb,0,500000,4000000,12N\n"
    assert "zones 11 and 12" in refusal(text)
    assert len(read(text, crs="planar")) == len(read(text.replace("12N", "11S"))) == 2
    with pytest.warns(UserWarning, match="zones 11 and 12"):
        read(text.replace("utm_zone", "zone"))


def test_a_guessed_height_costs_no_entity(read):
    text = "id,time,x,y,z\na,0,1,2,\nball,0,1,2,3\n"
    with pytest.warns(UserWarning, match="Heights were ignored.*Pass z='z'"):
        assert read(text).to_frame().columns.tolist() == ["id", "time", "x", "y"]
    with pytest.warns(UserWarning, match="Left out 1"):
        assert read(text, z="z").ids == ["ball"]


def test_a_few_missing_heights_name_the_remedy(read):
    with pytest.warns(UserWarning, match="Left out 1") as caught:
        tracks = read("id,time,x,y,z\na,0,1,2,\na,1,1,2,3\nb,0,1,2,3\n")
    assert tracks.to_frame()["z"].tolist() == [3, 3]
    assert "1 position with x and y but no z. Pass z='none'" in str(caught[-1].message)


@pytest.fixture
def geoparquet(tmp_path):
    def save(geometry, about, **columns):
        geo = {"primary_column": "place", "columns": {"place": about}}
        table = pa.table({"id": ["a"], "time": [0], "place": [geometry], **columns})
        pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), tmp_path / "herd.parquet")
        return tmp_path / "herd.parquet"

    return save


@pytest.mark.parametrize(
    ("geometry", "about", "expected"),
    [
        (struct.pack("<BIdd", 1, 1, 11.4, 47.2), {}, (11.4, 47.2)),
        (struct.pack(">BIdd", 0, 1, 5e5, 0), {"crs": CRS(32611).to_json_dict()}, (-117, 0)),
        (struct.pack("<BIddd", 1, 1001, 1, 2, 3), {"crs": None}, (1, 2, 3)),
        (struct.pack("<BIddd", 1, 2001, 1, 2, 3), {"crs": None}, (1, 2)),
        ({"x": 11.4, "y": 47.2}, {"encoding": "point"}, (11.4, 47.2)),
    ],
)
def test_geoparquet(geoparquet, fixes, geometry, about, expected):
    tracks = tg.read(geoparquet(geometry, about))
    assert fixes(tracks) == [("a", 0, *expected)]
    assert tracks.space.geographic == (about != {"crs": None})
    assert tracks.attributes.empty


def test_other_shapes_give_way_to_coordinates(geoparquet, fixes):
    line = struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 1)
    assert fixes(tg.read(geoparquet(line, {}, lon=[3.0], lat=[4.0]))) == [("a", 0, 3, 4)]
    with pytest.raises(tg.InputError, match="cannot be read as points"):
        tg.read(geoparquet(line, {}))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("POINT (1 2)", (1, 2)), ("Point Z(1 2 3)", (1, 2, 3)), ("SRID=32611;POINT(500000 0)", (-117, 0))],
)
def test_well_known_text(write, fixes, cell, expected):
    path = write(f"WKT,id,time\n{cell},a,0\n")
    assert fixes(tg.read(path)) == fixes(tg.read(path, **preview(path).roles)) == [("a", 0, *expected)]


def test_a_broken_point_is_an_unreadable_row(read):
    with pytest.warns(UserWarning, match="could not be read .row 3"):
        assert read("id,time,geom\na,0,POINT (1 2)\nb,0,POINT (1 2\n").ids == ["a"]


def test_numbers_that_label_the_columns_of_a_frame(fixes):
    frame = pd.DataFrame([["spare", "a", 5, 10, 20, 30]]).drop(columns=0)
    assert fixes(tg.read(frame, id=1, time=2, x=3, y=4)) == [("a", 5, 10, 20)]
