"""The same four fixes in each kind of container."""

import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import trajgroup as tg

TIMES = pd.to_datetime(["2021-03-20 10:00Z", "2021-03-20 10:01Z"] * 2)
HERD = pd.DataFrame({"id": list("aabb"), "time": TIMES, "lon": [10, 10.001, 10.002, 10.003], "lat": 50.0})
EXPECTED = list(HERD.itertuples(index=False, name=None))
RECORDS = json.loads(HERD.to_json(orient="records", date_format="iso"))
NESTED = [{"id": r["id"], "time": r["time"], "position": {"lon": r["lon"], "lat": r["lat"]}} for r in RECORDS]
R_FILES = Path(__file__).with_name("r")


def features(points, **more):
    found = [
        {
            "type": "Feature",
            "properties": {"id": record["id"], "time": record["time"]},
            "geometry": {"type": "Point", "coordinates": point},
        }
        for record, point in zip(RECORDS, points, strict=False)
    ]
    return json.dumps({"type": "FeatureCollection", "features": found, **more})


JSON = {
    **{orient: HERD.to_json(orient=orient, date_format="iso") for orient in ("records", "columns", "split")},
    "lines": "\n".join(map(json.dumps, RECORDS)),
    "wrapped": json.dumps({"count": 4, "data": RECORDS}),
    "nested": json.dumps(NESTED),
    "utf-16": json.dumps(RECORDS).encode("utf-16"),
    "GeoJSON": features([[lon, 50, 700] for lon in HERD["lon"]]),
}


@pytest.mark.parametrize("layout", JSON)
def test_json(read, fixes, layout):
    assert fixes(read(JSON[layout])) == EXPECTED


def test_json_that_is_not_tracks(refusal, choices):
    assert "truncated or damaged" in refusal(JSON["records"][:-20])
    assert "no list of records" in refusal('{"fps": 25}')
    assert "holds a LineString" in refusal(JSON["GeoJSON"].replace("Point", "LineString"))
    two = json.dumps({"cows": RECORDS, "calves": RECORDS[:2], "owners": [{"name": "farm"}]})
    assert [choice.options for choice in choices(two)] == [{"sheet": "cows"}, {"sheet": "calves"}]


def test_geojson_in_another_system(read, refusal, fixes):
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32611"}}
    assert fixes(read(features([[5e5, 0]], crs=named))) == [("a", TIMES[0], -117, 0)]
    assert "unknown coordinate system" in refusal(features([[0, 0]], crs=named).replace("32611", "1"))


def test_zstd(read, refusal, fixes):
    packed = pa.compress(HERD.to_csv(index=False).encode(), "zstd", asbytes=True)
    assert fixes(read(packed)) == EXPECTED
    assert "truncated or damaged" in refusal(packed[:-9])


def test_a_numpy_archive(tmp_path, fixes):
    np.savez(tmp_path / "fish.npz", positions=np.arange(8.0).reshape(2, 2, 2))
    assert fixes(tg.read(tmp_path / "fish.npz"))[:2] == [(0, 0, 0, 1), (0, 1, 4, 5)]
    np.savez(tmp_path / "objects.npz", x=np.array([{}, {}]))
    with pytest.raises(tg.InputError, match="pickled"):
        tg.read(tmp_path / "objects.npz")


@pytest.fixture
def points():
    geopandas = pytest.importorskip("geopandas")
    places = geopandas.points_from_xy(HERD["lon"], HERD["lat"], crs=4326)
    return geopandas.GeoDataFrame(HERD[["id", "time"]], geometry=places).to_crs(32632)


def test_geopackage(tmp_path, fixes, choices, refusal, points):
    path = tmp_path / "herd.gpkg"
    points.to_file(path, layer="cows")
    points.set_geometry(points.buffer(1)).to_file(path, layer="fields")
    assert fixes(tg.read(path)) == EXPECTED
    assert "herd.csv is truncated or damaged" in refusal(path.read_bytes()[:5000])
    points[:2].to_file(path, layer="calves")
    assert {choice.options["sheet"] for choice in choices(path)} == {"cows", "calves"}


def test_shapefile(tmp_path, fixes, points):
    folder = tmp_path / "herd"
    folder.mkdir()
    points.assign(time=points["time"].astype(str)).to_file(folder / "cows.shp")
    parts = sorted(folder.iterdir())
    with zipfile.ZipFile(tmp_path / "herd.zip", "w") as archive:
        for part in parts:
            archive.write(part, part.name)
    for source in (folder / "cows.shp", folder, parts, tmp_path / "herd.zip"):
        assert fixes(tg.read(source)) == EXPECTED
    (folder / "cows.dbf").unlink()
    with pytest.raises(tg.InputError, match=r"lacks its \.dbf"):
        tg.read(folder / "cows.shp")


def test_a_copy_beside_the_tables_of_a_folder_is_not_read(tmp_path, write, fixes):
    write(json.dumps(RECORDS[:1]).replace('"a"', '"c"'), "herd/copy.json")
    assert tg.read(tmp_path / "herd").ids == ["c"]
    write(HERD.to_csv(index=False), "herd/herd.csv")
    tracks = tg.read(tmp_path / "herd")
    assert fixes(tracks) == EXPECTED
    assert "Did not read copy.json" in str(tracks.report)


def test_r_data_frames(fixes, choices, refusal):
    pytest.importorskip("rdata")
    tracks = tg.read(R_FILES / "herd.rds")
    assert fixes(tracks)[1] == ("Ada", pd.Timestamp("2021-03-20 09:01:00.5Z"), 10.001, 50)
    assert (tracks.ids, tracks.report.tz) == (["Ada", "Zoé"], "Europe/Vienna")
    assert tracks.attributes.loc["Ada"].tolist() == [3, pd.Timestamp("2018-05-01")]
    assert [choice.options["sheet"] for choice in choices(R_FILES / "two.rda")] == ["herd", "calves"]
    assert [fix[2:] for fix in fixes(tg.read(R_FILES / "sf.rds"))] == [(-117, 0)] * 2
    assert "no data frame" in refusal((R_FILES / "note.rds").read_bytes())
    unpacked = pa.input_stream(R_FILES / "herd.rds", compression="gzip").read()
    assert "truncated or damaged" in refusal(unpacked[:200])


@pytest.mark.parametrize(("module", "path"), [("rdata", "r/herd.rds"), ("pyogrio", "cases/points.gpkg")])
def test_a_missing_extra_names_its_install_command(monkeypatch, module, path):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(tg.InputError, match=f"pip install {module}"):
        tg.read(Path(__file__).parent / path)
