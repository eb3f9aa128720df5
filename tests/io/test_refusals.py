"""What cannot be read is refused with its cause and a remedy."""

import gzip
import io
import pickle
import subprocess
import sys
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest

import trajgroup as tg
from trajgroup.io.common import limits

ROWS = pd.DataFrame({"id": "a", "time": range(300), "x": np.arange(300) * 1.5, "y": 2.0})
CSV = ROWS.to_csv(index=False).encode()


def saved(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def save_zip(buffer, content=CSV):
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner.csv", content)


def save_sleap(buffer):
    with h5py.File(buffer, "w") as store:
        store["tracks"] = np.arange(600.0).reshape(1, 2, 1, 300)
        store["track_names"] = [b"a"]
        store["node_names"] = [b"nose"]


POINT = b'<trkpt lon="1" lat="2"><time>2021-03-20T10:00:00Z</time></trkpt>'
FILES = {
    "gzip": gzip.compress(CSV),
    "zip": saved(save_zip),
    "xlsx": saved(ROWS.to_excel),
    "parquet": saved(ROWS.to_parquet),
    "npy": saved(lambda buffer: np.save(buffer, np.arange(600.0).reshape(300, 1, 2))),
    "sleap": saved(save_sleap),
    "gpx": b"<gpx><trk><trkseg>" + POINT + b"</trkseg></trk></gpx>",
}


@pytest.mark.parametrize("format", FILES)
def test_truncated_files(read, refusal, format):
    assert len(read(FILES[format])) == 1
    assert "herd.csv is truncated or damaged" in refusal(FILES[format][: len(FILES[format]) * 2 // 3])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", ["csv", "gzip", "zip", "xlsx", "parquet", "npy", "gpx"])
def test_damage_is_never_a_crash(read, format):
    rng = np.random.default_rng(0)
    outcomes = []
    for _ in range(12):
        data = np.frombuffer(FILES.get(format, CSV), np.uint8).copy()
        data[rng.integers(0, len(data), 3)] = rng.integers(0, 256, 3)
        try:
            outcomes.append(np.isfinite(read(data.tobytes()).runs.positions).all())
        except tg.InputError as error:
            outcomes.append(".csv" in str(error))
    assert all(outcomes)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"id,time,x,y", "no rows"),
        (CSV[:-7], "seems truncated"),
        (CSV.decode().encode("utf-16")[:-3], "truncated"),
        (np.random.default_rng(0).bytes(5000), "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as xlsx"),
        (b"<!DOCTYPE html><p>Not found", "HTML"),
        (b'{"type": "FeatureCollection"}', "JSON"),
        (b"Sorry\n", "not a table"),
        (b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
        (b"<gpx><trk><name>Zo\xe9</name></trk></gpx>", "encoding="),
        (b'<gpx><wpt lon="1" lat="2"/></gpx>', "no track points"),
        (b"id,time,x,y\na,0,1,5,2,5\na,1,1,6,2,6\n", "decimal commas"),
        (b"id,time,x,y\na,soon,1,2\n", "row 2 has time 'soon'"),
        (b"id,time,x,y\na,0,45N,2\n", "row 2 has x '45N'"),
        (b"id,time,x,y\n,0,1,2\n", "'id' is empty"),
        (b"id,time,x,y\na,,1,2\n", "'time' is empty"),
        (b"id,time,x,y\na,0,,\n", "'x' or 'y' is empty"),
        (saved(lambda buffer: np.save(buffer, np.ones((5, 7)))), "shape (5, 7)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_causes(refusal, content, words):
    assert words in refusal(content)


def test_nothing_is_unpickled(refusal, tmp_path):
    class Toucher:
        def __reduce__(self):
            return (tmp_path / "touched").touch, ()

    assert "pickle" in refusal(pickle.dumps(Toucher()))
    assert "pickle" in refusal(gzip.compress(pickle.dumps(Toucher())))
    assert "pickle" in refusal(saved(lambda buffer: np.save(buffer, np.array([Toucher()]))))
    assert not (tmp_path / "touched").exists()


def test_hdf5_links_to_other_files_are_not_followed(write, tmp_path):
    other = write(FILES["sleap"], "other.h5")
    with h5py.File(write(FILES["sleap"], "upload.h5"), "a") as store:
        del store["tracks"]
        store["tracks"] = h5py.ExternalLink(str(other), "tracks")
    with pytest.raises(tg.InputError, match="not a SLEAP analysis file"):
        tg.read(tmp_path / "upload.h5")


def test_sources_that_are_no_tracks(tmp_path):
    for source, words in [
        (tmp_path / "gone.csv", "no file or folder 'gone.csv'"),
        (tmp_path, "no tracking files"),
        ([], "is empty"),
        (7, "int"),
        (ROWS[:0], "no rows"),
    ]:
        with pytest.raises(tg.InputError, match=words):
            tg.read(source)


@pytest.mark.parametrize("format", ["gzip", "zip", "parquet", "npy", "sleap"])
def test_the_limit_on_rows(refusal, monkeypatch, format):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    assert "the limit is 100" in refusal(FILES[format])


def test_the_limits_on_unpacked_size(refusal, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_BYTES", 10_000)
    bomb = b"id,time,x,y\n" + b"a,0,0,0\n" * 100_000
    assert "200 times its size" in refusal(gzip.compress(bomb))
    assert "200 times its size" in refusal(saved(lambda buffer: save_zip(buffer, bomb)))
    monkeypatch.setattr(limits, "MAX_BYTES", len(CSV) - 1)
    assert all("more than the limit" in refusal(content) for content in (CSV, FILES["gzip"], FILES["zip"]))


@pytest.mark.parametrize(
    "option",
    [
        {"crs": "EPSG:0"},
        {"crs": "EPSG:4978"},
        {"crs": "+proj=utm +zone=11 +nadgrids=mine.gsb"},
        {"tz": "Mars/Olympus"},
        {"max_gap": -1},
        {"max_gap": "12h"},
        {"max_speed": 0},
        {"max_speed": "fast"},
        {"dayfirst": "perhaps"},
        {"time_unit": "days"},
        {"decimal": ";"},
        {"encoding": "hex"},
        {"min_likelihood": 2},
        {"fps": 0},
        {"fps": "fast"},
        {"scale": "0 cm"},
        {"scale": "3 cubits"},
        {"scale": "3 m/s"},
        {"where": "trial"},
    ],
    ids=str,
)
def test_a_bad_option_is_named(option):
    ((name, value),) = option.items()
    with pytest.raises(ValueError, match=name) as caught:
        tg.read(ROWS, **option)
    assert f"{name}={value!r}" in str(caught.value)


def test_the_libraries_of_formats_are_imported_on_demand():
    late = {
        "pyproj",
        "h5py",
        "openpyxl",
        "defusedxml",
        "charset_normalizer",
        "polars",
        "pyogrio",
        "rdata",
        "geopandas",
        "pyarrow.csv",
    }
    code = f"import sys, trajgroup; print({late} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
