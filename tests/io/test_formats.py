import datetime as dt
import json
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pandas import Timestamp

import trajgroup as tg
from trajgroup.io import preview

TIMES = pd.to_datetime(["2021-03-20 10:00", "2021-03-20 10:01"] * 2)
HERD = pd.DataFrame({"id": list("aabb"), "time": TIMES, "lon": [10, 10.001, 10.002, 10.003], "lat": 50.0})
EXPECTED = list(HERD.itertuples(index=False, name=None))

MOVEBANK = """visible,timestamp,location-long,location-lat,tag-local-identifier,individual-local-identifier
true,2021-03-20 10:00:00.000,10,50,T1,Ada
false,2021-03-20 10:01:00.000,99,50,T1,Ada
true,2021-03-20 10:02:00.000,10.001,50,T2,Ada
"""
DANISH = """# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Name,Ship type,ETA
01/06/2018 00:00:00,Class A,219000001,55.5,11.5,,Undefined,02/06/2018 08:00:00
01/06/2018 00:00:10,Class A,219000001,55.5,11.501,HAV,Tanker,03/06/2018 08:00:00
"""
STARKEY = """UTMGridEast, UTMGridNorth, Id, StarkeyTime, GMTime, GMDate, LocDate, LocTime, Species, UTME, UTMN
370005, 5000005, 900101C01, 200000000, 01:02:03, 19940601, 19940531, 17:02:03, C, 370001, 5000002
"""
DEEPLABCUT = """scorer,n,n,n,n,n,n,n,n,n,n,n,n
individuals,m1,m1,m1,m1,m1,m1,m2,m2,m2,single,single,single
bodyparts,nose,nose,nose,tail,tail,tail,nose,nose,nose,feeder,feeder,feeder
coords,x,y,likelihood,x,y,likelihood,x,y,likelihood,x,y,likelihood
5,0,0,1,2,4,0.9,7,7,1,50,50,1
6,1,1,1,900,900,0.1,,,,50,50,1
"""
OBSMAT = "  6.0e+00  1.0000000e+00  2.5e+00  0.0e+00  3.5e+00  1e-1  0.0e+00  2e-1 \n"
MOT = "1,3,10,20,4,30,1,1,0.9\n2,3,12,20,4,30,1,1,0.9\n2,4,0,0,5,5,0,7,1\n"
WIDE = "x1,y1,x2,y2,seconds\n0,1,2,3,0.5\n4,5,nan,nan,1\n"


def gpx(*tracks):
    point = '<trkpt lon="{2}" lat="{3}"><time>{1:%Y-%m-%dT%H:%M:%S}Z</time></trkpt>'
    body = "".join(
        f"<trk><name>{name}</name><trkseg>{''.join(point.format(*row) for row in rows)}</trkseg></trk>"
        for name, rows in tracks
    )
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lon="1" lat="1"/>{body}</gpx>'


def test_movebank(read, fixes):
    tracks = read(MOVEBANK, tz="Europe/Berlin")
    assert fixes(tracks) == [
        ("Ada", Timestamp("2021-03-20 10:00Z"), 10, 50),
        ("Ada", Timestamp("2021-03-20 10:02Z"), 10.001, 50),
    ]
    assert (tracks.report.format, tracks.report.hidden.first) == ("Movebank", (3,))
    assert read(MOVEBANK.replace("Ada", "")).ids == ["T1", "T2"]


def test_movebank_in_a_frame(write):
    assert tg.read(pd.read_csv(write(MOVEBANK))).report.hidden.first == (1,)


def test_ais(read, fixes):
    tracks = read(DANISH)
    assert fixes(tracks)[0] == (219000001, Timestamp("2018-06-01 00:00Z"), 11.5, 55.5)
    assert tracks.attributes.loc[219000001, ["Name", "Ship type"]].tolist() == ["HAV", "Tanker"]
    for header in ("MMSI,BaseDateTime,LAT,LON", "mmsi,base_date_time,latitude,longitude"):
        assert fixes(read(f"{header}\n1,2020-06-30T00:00:00,40,-74\n")) == [
            (1, Timestamp("2020-06-30 00:00Z"), -74, 40)
        ]


def test_starkey(read, fixes):
    tracks = read(STARKEY)
    assert fixes(tracks) == [("900101C01", Timestamp("1994-06-01 01:02:03Z"), 370001, 5000002)]
    assert (tracks.space.unit, tracks.attributes["Species"].tolist()) == ("m", ["C"])
    assert read(STARKEY, time="LocDate+LocTime").start == Timestamp("1994-05-31 17:02:03")


def test_obsmat(read, fixes):
    tracks = read(OBSMAT)
    assert fixes(tracks) == [(1, 6, 2.5, 3.5)]
    assert (tracks.space.unit, tracks.clock.unit) == ("m", "frames")


def test_mot(read, refusal, fixes):
    tracks = read(MOT)
    assert fixes(tracks) == [(3, 1, 12, 50), (3, 2, 14, 50)]
    assert (tracks.space.unit, tracks.report.hidden.first) == ("px", (3,))
    world = read("1,3,10,20,4,30,-1,2.5,3.5,0\n", x=7, y=8)
    assert (fixes(world), world.space.unit) == ([(3, 1, 2.5, 3.5)], "")
    assert "no ids" in refusal("1,-1,10,20,4,30,55.5,-1,-1,-1\n")


def test_wide(read, refusal, fixes):
    expected = [(1, 0.5, 0, 1), (1, 1, 4, 5), (2, 0.5, 2, 3)]
    assert fixes(read(WIDE)) == fixes(read(WIDE, time=4)) == expected
    assert fixes(read("a_x,a_y,a_z,b.X,b.Y,b.Z\n1,2,3,4,5,6\n")) == [("a", 0, 1, 2, 3), ("b", 0, 4, 5, 6)]
    assert fixes(read("t,lat_a,lon_a,lat_b,lon_b\n0,1,2,3,4\n")) == [("a", 0, 2, 1), ("b", 0, 4, 3)]
    assert "no y column for '3'" in refusal("x1,y1,x2,y2,x3\n1,2,3,4,5\n")
    assert "time=" in refusal(WIDE.replace("seconds", "Zeit"))


def test_deeplabcut(read, refusal, fixes):
    assert fixes(read(DEEPLABCUT)) == [("m1", 5, 1, 2), ("m1", 6, 1, 1), ("m2", 5, 7, 7)]
    assert fixes(read(DEEPLABCUT, bodypart="tail", min_likelihood="0")) == [
        ("m1", 5, 2, 4),
        ("m1", 6, 900, 900),
    ]
    assert "nose, tail" in refusal(DEEPLABCUT, bodypart="ear")


def test_deeplabcut_with_one_animal_in_each_file(write, fixes):
    content = "scorer,n,n,n\nbodyparts,nose,nose,nose\ncoords,x,y,likelihood\n0,{},2,1\n"
    files = [write(content.format(x), f"{name}.csv") for name, x in [("a", 1), ("b", 5)]]
    assert fixes(tg.read(files)) == [("a", 0, 1, 2), ("b", 0, 5, 2)]


@pytest.mark.parametrize("dims", [None, ["frame", "track", "node", "xy"]])
def test_sleap(tmp_path, fixes, dims):
    points = np.arange(16.0).reshape(2, 2, 2, 2)  # frame, track, node, xy
    points[1, 0, 1] = points[1, 1] = np.nan
    with h5py.File(tmp_path / "mice.h5", "w") as store:
        store["tracks"] = points if dims else points.transpose(1, 3, 2, 0)
        store["track_names"] = [b"a", b"b"]
        store["node_names"] = [b"nose", b"tail"]
        if dims:
            store["tracks"].attrs["dims"] = json.dumps(dims)
    assert fixes(tg.read(tmp_path / "mice.h5")) == [("a", 0, 1, 2), ("a", 1, 8, 9), ("b", 0, 5, 6)]
    assert fixes(tg.read(tmp_path / "mice.h5", bodypart="tail")) == [("a", 0, 2, 3), ("b", 0, 6, 7)]


def test_npy(tmp_path, fixes):
    xy = np.arange(8.0).reshape(2, 2, 2)
    xy[0, 1] = np.nan
    np.save(tmp_path / "fish.npy", xy)
    assert (
        fixes(tg.read(tmp_path / "fish.npy"))
        == fixes(tg.read(xy))
        == [(0, 0, 0, 1), (0, 1, 4, 5), (1, 1, 6, 7)]
    )


def test_gpx(read, write, fixes):
    in_utc = [(name, time.tz_localize("UTC"), lon, lat) for name, time, lon, lat in EXPECTED]
    assert fixes(read(gpx(("a", EXPECTED[:2]), ("b", EXPECTED[2:]), ("empty", [])))) == in_utc
    assert read(gpx(("log", EXPECTED[:2]), ("log", EXPECTED[2:]))).ids == ["log 1", "log 2"]
    walkers = [
        write(gpx(("day 1", EXPECTED[:1]), ("day 2", EXPECTED[1:2])), "a.gpx"),
        write(gpx(("day 1", EXPECTED[2:])), "b.gpx"),
    ]
    assert fixes(tg.read(walkers)) == in_utc


@pytest.mark.parametrize(
    "content",
    [MOVEBANK, DANISH, STARKEY, DEEPLABCUT, OBSMAT, MOT, WIDE, gpx(("a", EXPECTED[:2]))],
    ids=range(8),
)
def test_the_guesses_can_be_passed_back(write, fixes, content):
    """The dashboard fills a form with the report, and reads again with whatever the form holds."""
    path = write(content)
    first = tg.read(path)
    report = first.report
    second = tg.read(path, **report.columns, crs=report.crs, tz=report.tz, max_gap=report.max_gap)
    assert (fixes(second), second.space, second.clock) == (fixes(first), first.space, first.clock)
    assert preview(path).roles == report.columns


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "shift_jis"])
def test_gpx_in_the_encoding_that_it_declares(read, encoding):
    content = f'<?xml version="1.0" encoding="{encoding}"?>' + gpx(("さくら", EXPECTED[:2]))
    assert read(content.encode(encoding)).ids == ["さくら"]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_excel(tmp_path, fixes):
    rows = [["Herd 3"], [], ["ID", "Date", "Time", "Lon", "Lat"]]
    rows += [[name, dt.datetime(2021, 3, 20), time.time(), lon, lat] for name, time, lon, lat in EXPECTED]
    path = workbook(
        tmp_path / "herd.xlsx", notes=[["Collars", "changed"]], fixes=[*rows, ["c", "?", "?", 1, 1]]
    )
    with pytest.warns(UserWarning, match="row 8"):
        assert fixes(tg.read(path)) == EXPECTED
    path = workbook(tmp_path / "two.xlsx", raw=rows, cleaned=rows[:-1])
    with pytest.raises(tg.InputError, match="sheet="):
        tg.read(path)
    assert fixes(tg.read(path, sheet="cleaned")) == EXPECTED[:-1]


def test_excel_with_a_sheet_for_each_entity(tmp_path, fixes):
    sheets = {
        name: [["time", "lon", "lat"], *(row[1:] for row in EXPECTED if row[0] == name)] for name in "ab"
    }
    assert fixes(tg.read(workbook(tmp_path / "herd.xlsx", **sheets))) == EXPECTED


@pytest.mark.parametrize(
    "frame", [HERD, HERD.set_index(["id", "time"]), HERD.set_index("time").rename_axis(None)], ids=range(3)
)
def test_pandas_and_parquet(tmp_path, fixes, frame):
    before = frame.copy()
    frame.to_parquet(tmp_path / "herd.parquet")
    assert fixes(tg.read(frame)) == fixes(tg.read(tmp_path / "herd.parquet")) == EXPECTED
    assert frame.equals(before)


def test_polars(fixes):
    polars = pytest.importorskip("polars")
    frame = polars.from_pandas(HERD).with_columns(polars.col("id").cast(polars.Categorical), tags=[1, 2])
    assert fixes(tg.read(frame)) == fixes(tg.read(frame.lazy())) == EXPECTED


@pytest.mark.filterwarnings("ignore")
def test_geopandas_and_movingpandas(fixes):
    geopandas = pytest.importorskip("geopandas")
    movingpandas = pytest.importorskip("movingpandas")
    points = geopandas.points_from_xy(HERD["lon"], HERD["lat"], crs=4326)
    frame = geopandas.GeoDataFrame(HERD[["id", "time"]].assign(sex=list("ffmm")), geometry=points).to_crs(
        3857
    )
    assert fixes(tg.read(frame)) == EXPECTED
    frame["time"] = frame["time"].dt.tz_localize("Asia/Tokyo")
    tracks = tg.read(movingpandas.TrajectoryCollection(frame.rename(columns={"id": "cow"}), "cow", t="time"))
    assert fixes(tracks) == fixes(tg.read(frame))
    assert tracks.attributes.to_dict("list") == {"sex": ["f", "m"]}
    with pytest.raises(tg.InputError, match="Polygon"):
        tg.read(frame.set_geometry(frame.buffer(1)))


def test_a_file_for_each_entity(tmp_path, write, fixes):
    files = [
        write(rows.drop(columns="id").to_csv(index=False), f"herd/{name}.csv")
        for name, rows in HERD.groupby("id")
    ]
    write(b"\0\1", "herd/.DS_Store")
    with zipfile.ZipFile(tmp_path / "herd.zip", "w") as archive:
        for file in files:
            archive.write(file, file.name)
    for source in (files[::-1], tmp_path / "herd", str(tmp_path / "herd.zip")):
        assert fixes(tg.read(source)) == EXPECTED
    with pytest.warns(UserWarning, match="all its rows are one entity"):
        assert fixes(tg.read(files[0])) == EXPECTED[:2]
    notes = write("animal,weight\na,5\n", "herd/weights.csv")
    with pytest.warns(UserWarning, match=r"Passed over.*weights\.csv"):
        assert fixes(tg.read(tmp_path / "herd")) == EXPECTED
    with pytest.raises(tg.InputError, match=r"weights\.csv"):
        tg.read([*files, notes])


def test_files_of_one_name_or_with_the_same_ids(write):
    files = [
        write(f"id,t,x,y\n1,0,{x},0\n1,1,{x},0\n", f"{name}/track.csv") for name, x in [("a", 0), ("b", 9)]
    ]
    with pytest.raises(tg.InputError, match="id='file'"):
        tg.read(files)
    assert tg.read(files, id="file").ids == ["a/track", "b/track"]


def test_a_file_for_each_day(write, tmp_path, fixes):
    HERD[1::2].to_parquet(tmp_path / "later.parquet")
    earlier = write(HERD[::2].to_csv(sep=";", decimal=","))
    assert fixes(tg.read([tmp_path / "later.parquet", earlier])) == EXPECTED
    with pytest.raises(tg.InputError, match=r"on the Earth in herd\.csv and planar in flat\.csv"):
        tg.read([earlier, write("id,time,x,y\na,2021-03-20,0,0\n", "flat.csv")])


def test_files_that_interleave_under_one_id(write):
    rows = pd.DataFrame({"id": 1, "t": range(20), "x": [0, 9] * 10, "y": 0})
    with pytest.warns(UserWarning, match="alternate.*id='file'|The files tell them apart") as caught:
        tg.read([write(rows[i::2].to_csv(), f"{i}.csv") for i in (0, 1)])
    assert len(caught) == 3  # The third says that there is one entity.
    rows["x"] = range(20)
    overlapping = tg.read([write(rows[i:].to_csv(), f"{i}.csv") for i in (0, 1)])
    assert (overlapping.report.fixes, overlapping.report.repeated.count) == (20, 19)


def test_ais_positions_that_are_not_available(read):
    rows = "".join(f"1,2020-06-30T00:00:0{i},{at}\n" for i, at in enumerate(["91,181", "40,181", "40,-74"]))
    with pytest.warns(UserWarning, match="Left out 2 rows"):
        assert read("MMSI,BaseDateTime,LAT,LON\n" + rows).report.fixes == 1
