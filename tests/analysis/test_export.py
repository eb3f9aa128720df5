import csv
import io
import json

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trajgroup as tg
from trajgroup.analysis.paths import paths
from trajgroup.core import results
from trajgroup.export import geojson, tables, writer, xlsx

IDS = ["=1+1", "a;b", '"Åse"', "#N/A"]
TIMES = pd.date_range("2021-10-31", periods=5, freq="h", tz="Europe/Oslo")  # The clocks go back at 03:00.
EXPORTS = [(suffix, what) for suffix, held in writer.FORMATS.items() for what in held]
OPTIONS = {
    "leadership": {"max_delay": "1h"},
    "by_individual": {"every": "1h"},
    "lagged_association": {"lags": ["1h", "2h"]},
}
WITHOUT_GROUPS = ("by_fix", "by_individual", "lagged_association")  # These have rows even so.


def table(groups, what):
    special = {"groups": groups.to_frame, "graph": groups.graph.edges, "paths": lambda: paths(groups.core)}
    return (special.get(what) or getattr(groups, what))(**OPTIONS.get(what, {}))


def herd(ids=IDS, m=2):
    """Two pairs on the equator that cross the antimeridian, and join and part on the way."""
    north = {0: [0] * 5, 1: [1] * 5, 2: [9, 7, 2, 2, 9], 3: [10, 8, 3, 3, 10]}
    rows = [
        (name, time, (359.9985 + k / 1000) % 360 - 180, north[e][k] / 10_000)
        for e, name in enumerate(ids)
        for k, time in enumerate(TIMES)
    ]
    tracks = tg.read(pd.DataFrame(rows, columns=["id", "time", "lon", "lat"]))
    return tg.Engine(tracks).structure(10, "1min").groups(m, "30min")


def planar(ids):
    return tg.Engine(tg.Trajectories.from_arrays(np.zeros((2, len(ids), 2)), ids=ids)).structure(1).groups()


@pytest.fixture(scope="module")
def groups():
    return herd()


def split(cell):
    return next(csv.reader(io.StringIO(cell, newline=""), delimiter=";"))


def assert_parameters(about):
    expected = {
        "version": tg.__version__,
        "eps": 10,
        "alpha": 60,
        "m": 2,
        "delta": 1800,
        "distance_unit": "m",
    }
    assert {key: about[key] for key in expected} == expected


@pytest.mark.parametrize("m", [2, 9])
@pytest.mark.parametrize(("suffix", "what"), EXPORTS)
def test_every_export_reads_back_with_all_its_rows(tmp_path, suffix, what, m):
    groups = herd(m=m)
    path = tmp_path / f"out{suffix}"
    groups.export(path, what, **OPTIONS.get(what, {}))
    if suffix == ".geojson":
        rows = json.loads(path.read_bytes())["features"]
        what = what.replace("paths", "groups")
    elif suffix == ".graphml":
        rows = nx.read_graphml(path).edges
        what = what.replace("groups", "graph")
    else:
        rows = {".csv": pd.read_csv, ".parquet": pd.read_parquet, ".xlsx": pd.read_excel}[suffix](path)
    assert len(rows) == len(table(groups, what))
    assert bool(len(rows)) == (m == 2 or what in WITHOUT_GROUPS)
    assert list(tmp_path.iterdir()) == [path]


def test_csv(groups, tmp_path):
    groups.export(tmp_path / "groups.CSV")
    found = pd.read_csv(tmp_path / "groups.CSV")
    expected = groups.to_frame()
    assert list(found) == list(expected)
    assert list(pd.to_datetime(found.end, utc=True)) == list(expected.end)
    assert list(found.duration) == pytest.approx(list(expected.duration / pd.Timedelta(seconds=1)))
    assert set(split(found.members.iloc[-1])) == {"'=1+1", *IDS[1:]}


@settings(max_examples=40)
@given(st.lists(st.text("=+-@'\";, \t\r\na1é", min_size=1, max_size=4), min_size=2, max_size=4, unique=True))
def test_any_ids_stay_text_in_csv_and_can_be_told_apart(ids):
    def rows(what, **options):
        stream = io.StringIO(newline="")
        writer.Export(planar(ids).core, what, ".csv", **options).write_csv(stream)
        return list(csv.reader(io.StringIO(stream.getvalue(), newline="")))

    listed = split(rows("groups")[1][-1])
    singles = [row[1] for row in rows("memberships")[1:]]
    header = rows("by_individual", every=1)[0][1:]
    for cells in (listed, singles, header):
        assert [cell.removeprefix("'") for cell in cells] == ids
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


@pytest.mark.parametrize("what", tables.CONTENTS)
def test_a_table_is_the_same_in_many_pieces(groups, tmp_path, monkeypatch, what):
    expected = table(groups, what)
    groups.export(tmp_path / "whole.csv", what, **OPTIONS.get(what, {}))
    monkeypatch.setattr(results, "_MEMBERS_PER_BATCH", 1)
    monkeypatch.setattr(tables, "_CELLS_PER_PIECE", 0)
    pd.testing.assert_frame_equal(table(groups, what), expected)
    for suffix in (".csv", ".parquet"):
        groups.export(tmp_path / f"pieces{suffix}", what, **OPTIONS.get(what, {}))
    texts = [(tmp_path / name).read_text().replace(".000000+", "+") for name in ("whole.csv", "pieces.csv")]
    assert texts[0] == texts[1]
    assert pq.ParquetFile(tmp_path / "pieces.parquet").num_row_groups > 1
    found = pd.read_parquet(tmp_path / "pieces.parquet")
    for name, column in expected.reset_index(drop=expected.index.name is None).items():
        values = found[name].map(tuple) if name in ("members", "larger", "smaller") else found[name]
        assert values.astype(object).equals(column.astype(object)), name


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_the_size_is_told_first_with_the_way_to_less(tmp_path, suffix):
    groups = tg.Engine(tg.datasets.crowd(400, 20)).structure(7).groups()
    path = tmp_path / f"out{suffix}"
    plan = writer.Export(groups.core, "groups", suffix)
    for members in (True, False):
        groups.export(path, members=members)
        assert 0.5 < plan.size(members=members) / path.stat().st_size < 4
    assert "members" not in {".csv": pd.read_csv, ".parquet": pd.read_parquet}[suffix](path)

    def abandon(stage, fraction):
        raise RuntimeError(stage, fraction)

    with pytest.raises(RuntimeError, match=rf"{len(groups):,} rows, about .*B with members=False\)', 0.0"):
        groups.export(path, progress=abandon)


def test_ids_that_are_also_names_of_columns_keep_their_columns(tmp_path):
    planar(["time", "members", "a"]).export(tmp_path / "out.parquet", "by_individual", every=5)
    assert pd.read_parquet(tmp_path / "out.parquet").to_dict("records") == [
        {"time_": 0, "time": 1, "members": 1, "a": 1}
    ]


def test_options_are_checked(groups, tmp_path):
    with pytest.raises(ValueError, match="Pass max_delay"):
        groups.export(tmp_path / "out.csv", "leadership")
    with pytest.raises(ValueError, match=r"window=3.*takes only step"):
        groups.export(tmp_path / "out.csv", "measures", window=3)


def test_xlsx(groups, tmp_path):
    groups.export(tmp_path / "out.xlsx", "memberships")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert {(cell.value, cell.data_type) for cell in book["memberships"]["B"][1:]} == {
        (id, "s") for id in IDS
    }
    assert book["memberships"]["C2"].value == TIMES[0].tz_localize(None)
    about = dict(book["parameters"].values)
    assert_parameters(about)
    assert about["time_zone"] == "Europe/Oslo"


def test_xlsx_keeps_what_a_cell_would_lose(tmp_path):
    planar([10**17 + 1, "bell\a", 7]).export(tmp_path / "out.xlsx", "memberships")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx")["memberships"]["B"][1:]
    assert [cell.value for cell in cells] == ["100000000000000001", "bell_x0007_", 7]


def test_xlsx_refuses_what_does_not_fit(groups, tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="32,767 characters"):
        planar(["a" * 20_000, "b" * 20_000]).export(tmp_path / "out.xlsx")
    monkeypatch.setattr(xlsx, "MOST_ROWS", len(groups))
    with pytest.raises(ValueError, match="A sheet holds"):
        groups.export(tmp_path / "out.xlsx")
    assert not list(tmp_path.iterdir())


def test_parquet(groups, tmp_path):
    groups.export(tmp_path / "out.parquet")
    found = pd.read_parquet(tmp_path / "out.parquet")
    pd.testing.assert_frame_equal(found.assign(members=found.members.map(tuple)), groups.to_frame())
    assert_parameters(found.attrs["trajgroup"])
    assert_parameters(json.loads(pq.read_schema(tmp_path / "out.parquet").metadata[b"trajgroup"]))


@pytest.mark.parametrize(("ids", "stored"), [([3, 4], [3, 4]), ([1, ("x", 2)], ["1", "('x', 2)"])])
def test_parquet_gives_ids_one_type(tmp_path, ids, stored):
    planar(ids).export(tmp_path / "out.parquet", "memberships")
    assert list(pd.read_parquet(tmp_path / "out.parquet").member) == stored


def test_geojson_is_cut_at_the_antimeridian(groups, tmp_path):
    groups.export(tmp_path / "out.geojson", "paths")
    collection = json.loads((tmp_path / "out.geojson").read_bytes())
    assert_parameters(collection["trajgroup"])
    feature = next(
        f for f in collection["features"] if set(split(f["properties"]["members"])) == set(IDS[:2])
    )
    west = np.array(feature["geometry"]["coordinates"][0])
    east = np.array(feature["geometry"]["coordinates"][1])
    assert list(west[:, 0]) == [179.9985, 179.9995, 180]
    assert list(east[:, 0]) == [-180, -179.9995, -179.9985, -179.9975]
    assert set(west[:, 1]) | set(east[:, 1]) == {0.00005}


def test_a_gis_reads_the_geojson(groups, tmp_path):
    geopandas = pytest.importorskip("geopandas")
    groups.export(tmp_path / "out.geojson")
    layer = geopandas.read_file(tmp_path / "out.geojson")
    assert list(layer["size"]) == [g.size for g in groups]
    assert layer.crs.to_epsg() == 4326
    assert layer.is_valid.all()


def test_graphml(groups, tmp_path):
    groups.export(tmp_path / "out.graphml", "graph")
    graph = nx.read_graphml(tmp_path / "out.graphml", node_type=int, force_multigraph=True)
    assert_parameters(graph.graph)
    expected = groups.graph.to_networkx()
    assert dict(graph.nodes(data="kind")) == dict(expected.nodes(data="kind"))
    found = {edge[:3]: tuple(split(edge[3])) for edge in graph.edges(keys=True, data="members")}
    assert found == {edge[:3]: edge[3] for edge in expected.edges(keys=True, data="members")}


def test_graphml_keeps_ids_apart_that_print_alike(tmp_path):
    planar([1, "1", "<b>\a"]).export(tmp_path / "out.graphml", "association")
    assert nx.read_graphml(tmp_path / "out.graphml").number_of_edges() == 3


def test_a_failed_write_leaves_the_old_file(groups, tmp_path, monkeypatch):
    def fill_the_disk(pieces, rows, stream, ids):
        stream.write("id,st")
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.csv"
    path.write_text("precious")
    monkeypatch.setattr(writer, "stream_csv", fill_the_disk)
    with pytest.raises(OSError, match=r"No space.*out\.csv"):
        groups.export(path)
    assert path.read_text() == "precious"
    assert list(tmp_path.iterdir()) == [path]


def test_a_replaced_file_keeps_its_permissions_and_links(groups, tmp_path):
    path = tmp_path / "out.csv"
    link = tmp_path / "link.csv"
    path.touch(0o600)
    link.symlink_to(path)
    groups.export(link)
    assert path.read_text().startswith("id,start")
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "what", "error", "message"),
    [
        ("out.txt", "groups", ValueError, r"out\.txt.*\.csv, \.parquet"),
        ("out.graphml", "events", ValueError, "to write events"),
        ("out.csv", "pairs", ValueError, "what='pairs'.*association"),
        ("out.geojson", "paths", ValueError, "planar"),
        ("missing/out.csv", "groups", FileNotFoundError, r"missing.out\.csv"),
    ],
)
def test_refusals(tmp_path, name, what, error, message):
    with pytest.raises(error, match=message):
        planar([1, 2]).export(tmp_path / name, what)
    assert not list(tmp_path.iterdir())


def test_a_slanting_line_is_cut_where_it_meets_the_antimeridian(tmp_path):
    paths = pd.DataFrame({"group": 0, "lon": [179.0, -177.0], "lat": [10.0, 18.0]})
    geojson.write_paths(pd.DataFrame({"id": [0]}), paths, tmp_path / "out.geojson", {})
    [feature] = json.loads((tmp_path / "out.geojson").read_bytes())["features"]
    assert feature["geometry"]["coordinates"] == [[[179, 10], [180, 12]], [[-180, 12], [-177, 18]]]
