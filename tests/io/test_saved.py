"""The tracks in a saved file come back bit for bit, and a bad file is refused."""

import datetime as dt
import io
import json
import uuid
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import trajgroup as tg
from trajgroup._util import memory
from trajgroup.io.saved import Saved, archive, read_whole, write_saved

VERSION_1 = Path(__file__).with_name("saved") / "version-1.trajgroup"
XY = np.random.default_rng(1).normal(size=(6, 3, 2))
XY[2, 1] = np.nan
VOYAGE = "id,time,lon,lat,flag\n" + "".join(
    f"{ship},2021-03-28T0{hour}:00:00.000007Z,{hour + k / 9},{50 + k},{flag}\n"
    for k, (ship, flag) in enumerate([("a", "NO"), ("b", ""), ("c", "DK")])
    for hour in (0, 1, 2, 5, 6, 7)
)


def from_arrays(**options):
    return lambda: tg.Trajectories.from_arrays(XY, **options)


def from_text(text, **options):
    return lambda: tg.read(io.StringIO(text), **options)


TRACKS = {
    "plain": from_arrays(),
    "in three dimensions": lambda: tg.Trajectories.from_arrays(np.dstack([XY, XY])[..., :3]),
    "huge whole times": from_arrays(times=2**62 + np.arange(6), max_gap=np.inf),
    "timedeltas": from_arrays(times=pd.to_timedelta(np.arange(6) / 7, "s"), max_gap=3),
    "no zone": from_arrays(times=pd.date_range("2021-01-01", periods=6, freq="h")),
    "fixed offset": from_arrays(times=pd.date_range("2021-01-01T00:00-03:30", periods=6, freq="h")),
    "ids that print alike": from_arrays(ids=[1, "1", (1, ("1", 2.5))]),
    "odd numbers as ids": from_arrays(ids=[10**30, np.inf, Decimal("0.1")]),
    "times as ids": from_arrays(ids=[pd.Timestamp("2020-01-01"), dt.date(2021, 1, 1), pd.Timedelta(7)]),
    "other ids": from_arrays(ids=[b"\xff", uuid.UUID(int=5), frozenset([1, "\ud800"])]),
    "the Earth": from_text(VOYAGE, tz="Europe/Oslo", max_gap="2h"),
    "video": from_text(
        "id,frame,x,y,n\na,0,1,2,1\na,9,2,2,1\na,9,2,2,1\nb,4,1,3,\n", fps=30, scale="0.04 cm"
    ),
}


def save(tracks, path, **narrowing):
    write_saved(Saved(tracks, tracks, narrowing), path)
    return path


def assert_same(found, tracks):
    for mine, theirs in zip(found.runs, tracks.runs, strict=True):
        assert (mine.dtype, mine.shape, mine.tobytes()) == (theirs.dtype, theirs.shape, theirs.tobytes())
        assert mine.flags.c_contiguous
        assert mine.flags.writeable
    assert [(name, type(name)) for name in found.ids] == [(name, type(name)) for name in tracks.ids]
    assert (found.clock, found.space, found.report) == (tracks.clock, tracks.space, tracks.report)
    assert (type(found.clock.origin), str(found.end)) == (type(tracks.clock.origin), str(tracks.end))
    assert (found.given_points() == tracks.given_points()).all()
    pd.testing.assert_frame_equal(found.attributes, tracks.attributes, check_column_type=False)


@pytest.mark.parametrize("kind", TRACKS)
def test_tracks_come_back_exactly(kind, tmp_path):
    tracks = TRACKS[kind]()
    assert_same(tg.read(save(tracks, tmp_path / "work.trajgroup")), tracks)


def test_read_gives_the_narrowed_tracks_and_the_whole_is_still_there(tmp_path):
    tracks = TRACKS["the Earth"]()
    assert not tracks.given_points().all()
    narrowing = {"ids": ["a", "c"], "start": "2021-03-28 01:20"}
    path = save(tracks, tmp_path / "work.trajgroup", **narrowing)
    assert_same(tg.read(path), tracks.select(**narrowing))
    assert_same(read_whole(path), tracks)


def test_it_is_known_by_its_content_too(tmp_path):
    tracks = TRACKS["plain"]()
    path = save(tracks, tmp_path / "work.zip")
    assert_same(tg.read(path), tracks)
    assert_same(tg.read(io.BytesIO(path.read_bytes())), tracks)


def test_any_other_id_becomes_its_text(tmp_path):
    tracks = from_arrays(ids=pd.period_range("2020-01", periods=3, freq="M"))()
    assert tg.read(save(tracks, tmp_path / "a.trajgroup")).ids == ["2020-01", "2020-02", "2020-03"]
    with pytest.raises(ValueError, match="print alike"):
        save(from_arrays(ids=[tracks.ids[0], "2020-01", 3])(), tmp_path / "b.trajgroup")


def test_options_and_other_files_are_refused(tmp_path):
    with pytest.raises(tg.InputError, match="already read, so max_gap= has no effect"):
        tg.read(VERSION_1, max_gap=3)
    with pytest.raises(tg.InputError, match="cannot be joined"):
        tg.read([VERSION_1, io.StringIO(VOYAGE)])


def test_the_file_of_version_1_without_stops_keeps_opening():
    """Never write this file again either."""
    path = VERSION_1.with_name("version-1-stops.trajgroup")
    assert tg.read(path).to_frame()["time"].tolist() == [0, 1, 2, 5, 6]
    assert len(read_whole(path).to_frame()) == 7


def test_the_file_of_version_1_keeps_opening():
    """Never write this file again: it stands for those that users hold."""
    tracks = tg.read(VERSION_1)
    assert tracks.ids == ["Ann", "Bea", "Cy"]
    assert str(tracks.start) == "2021-06-01 09:00:00+02:00"
    assert tracks.attributes["sex"].tolist() == ["f", "f", "m"]
    assert tracks.report.repeated.count == 1
    assert tracks.to_frame().iloc[-1].tolist()[2:] == [10.8, 60.0004]
    groups = tg.Engine(tracks).structure(30).groups(2, "1h")
    assert sorted((group.members, group.start.hour, group.end.hour) for group in groups) == [
        (("Ann", "Bea"), 9, 16),
        (("Ann", "Bea", "Cy"), 9, 10),
        (("Ann", "Bea", "Cy"), 14, 16),
    ]
    assert read_whole(VERSION_1).ids == ["Ann", "Bea", "Cy", "Dot"]


def rewritten(path, contents=None, points=None):
    """The file of version 1, with a function applied to its JSON or to its points."""
    with zipfile.ZipFile(VERSION_1) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    if contents:
        stored = json.loads(parts["trajgroup.json"])
        contents(stored)
        parts["trajgroup.json"] = json.dumps(stored)
    if points:
        buffer = io.BytesIO()
        frame = pq.read_table(io.BytesIO(parts["points.parquet"])).to_pandas()
        pq.write_table(pa.table({name: values.to_numpy() for name, values in points(frame).items()}), buffer)
        parts["points.parquet"] = buffer.getvalue()
    with zipfile.ZipFile(path, "w") as new:
        for name, content in parts.items():
            new.writestr(name, content)
    return path


BAD_POINTS = {
    "not finite": lambda frame: frame.assign(x=frame.x.where(frame.index != 3)),
    "do not increase": lambda frame: frame.assign(offset=frame.offset.where(frame.index != 3, 0.0)),
    "count from the first fix": lambda frame: frame.assign(offset=frame.offset - 1),
    "follow the list of ids": lambda frame: frame.assign(entity=frame.entity * 2),
    "no column 'entity'": lambda frame: frame.assign(entity=frame.entity.astype(float)),
    "points are missing": lambda frame: frame[:0],
    "ends in no fix": lambda frame: frame.assign(is_fix=False),
    "not on the Earth": lambda frame: frame.drop(columns="z"),
}


@pytest.mark.parametrize("fault", BAD_POINTS)
def test_points_that_the_kernels_could_not_trust_are_refused(fault, tmp_path):
    with pytest.raises(tg.InputError, match=rf"^bad.trajgroup is damaged \(.*{fault}"):
        tg.read(rewritten(tmp_path / "bad.trajgroup", points=BAD_POINTS[fault]))


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 1)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("wrong", [None, [[]], -1e300])
def test_no_wrong_value_gives_anything_but_tracks_or_a_refusal(wrong, tmp_path):
    with zipfile.ZipFile(VERSION_1) as old:
        paths = [
            path for path in places(json.loads(old.read("trajgroup.json"))) if path and path[0] != "view"
        ]
    refused = 0
    for *parents, last in paths:

        def spoil(stored, parents=parents, last=last):
            for key in parents:
                stored = stored[key]
            stored[last] = wrong

        try:
            tracks = tg.read(rewritten(tmp_path / "bad.trajgroup", spoil))
        except tg.InputError:
            refused += 1
        else:
            assert str(tracks.report)
            assert len(tracks.to_frame()) == tracks.report.fixes
    assert refused > len(paths) / 2


def test_a_cut_or_flipped_file_is_refused_or_unharmed(tmp_path):
    content = VERSION_1.read_bytes()
    tracks = tg.read(VERSION_1)
    path = tmp_path / "bad.trajgroup"
    for at in range(0, len(content), 67):
        path.write_bytes(content[:at])
        with pytest.raises(tg.InputError, match=r"bad\.trajgroup is .*damaged"):
            tg.read(path)
        path.write_bytes(content[:at] + bytes([content[at] ^ 0x55]) + content[at + 1 :])
        try:
            found = tg.read(path)
        except tg.InputError:
            continue
        assert_same(found, tracks)


def test_a_newer_file_asks_for_an_upgrade(tmp_path):
    path = rewritten(tmp_path / "new.trajgroup", lambda stored: stored.update(version=2, tracks="other"))
    with pytest.raises(tg.InputError, match=r"newer trajgroup, in format version 2.*Upgrade"):
        tg.read(path)


def test_an_oversized_file_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(archive._MOST_BYTES, "points.parquet", 100)
        with pytest.raises(tg.InputError, match=r"too large to open: its points\.parquet"):
            tg.read(VERSION_1)
    monkeypatch.setattr(memory, "_ALWAYS_FINE", 0)
    monkeypatch.setattr(memory, "allowance", lambda: VERSION_1.stat().st_size)
    with pytest.raises(tg.InputError, match="points, which is too many for the free memory"):
        tg.read(VERSION_1)
