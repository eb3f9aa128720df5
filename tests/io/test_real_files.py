"""Real files open with no options. The expected numbers are those that describe the data sets."""

import re

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg

TRUE_WARNINGS = "Left out|Passed over|Gaps longer"

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("name", "entities", "unit"),
    [
        ("starkey_cattle_1993.csv", 41, ""),
        ("starkey_cattle.csv", 74, ""),
        ("eth/obsmat.txt", 360, "m"),
        ("zara01", 148, "m"),
        ("students03/obsmat.txt", 428, "m"),
        ("goats", 16, "m"),
        ("movebank_buffalo.csv.gz", 6, "m"),
        ("movebank_cranes.csv", 7, "m"),
        ("ais_new_york.csv", 295, "m"),
        ("spatsoc.csv", 10, ""),
        ("idtrackerai.csv", 8, ""),
        ("trajectorytools_100.npy", 100, ""),
        ("deeplabcut_mice.csv", 2, "px"),
        ("sleap_mice.analysis.h5", 3, "px"),
        ("mot_stadtmitte.txt", 10, "px"),
        ("lake.gpx", 7, "m"),
        ("sheep_and_dog.csv", 15, "m"),
    ],
)
def test_opens(data_dir, name, entities, unit):
    tracks = tg.read(data_dir / name)
    runs = tracks.runs
    assert (len(tracks), tracks.space.unit) == (entities, unit)
    assert np.unique(runs.entity).tolist() == list(range(entities))
    assert (np.delete(np.diff(runs.times), runs.first[1:-1] - 1) > 0).all()
    assert runs.times.min() == 0
    assert all(re.match(TRUE_WARNINGS, sentence) for sentence in tracks.report.warnings())
    assert np.isfinite(runs.positions).all()


@pytest.mark.parametrize(
    ("name", "entities", "fixes"),
    [
        ("trackr.csv", 81, 21_982),
        ("trackmate.csv", 73, 9_343),
        ("argos.txt", 1, 135),
        ("petrack.txt", 137, 18_704),
        ("stanford_drone.txt", 10, 3_425),
        ("trajnet.txt", 639, 12_780),
        ("lotek_web.csv", 4, 14),
        ("lotek_collar.csv", 1, 11),
        ("vectronic_api.csv", 1, 36),
        ("metrica.csv", 15, 69),
        ("last_row.csv", 21, 4_095),
        ("anipose.csv", 1, 231),  # In 15 of its 246 frames no body part was seen.
    ],
)
def test_producers(data_dir, name, entities, fixes):
    found = tg.read(data_dir / "producers" / name).to_frame()
    assert (found["id"].nunique(), len(found)) == (entities, fixes)


def test_producers_agree_with_pandas(data_dir):
    folder = data_dir / "producers"
    for name, columns, options in [
        ("trackr.csv", ["track_fixed", "frame", "x", "y"], {}),
        ("trackmate.csv", ["TRACK_ID", "FRAME", "POSITION_X", "POSITION_Y"], {"skiprows": [1, 2, 3]}),
        ("petrack.txt", [0, 1, 2, 3], {"sep": "\t", "comment": "#", "header": None}),
        ("trajnet.txt", [1, 0, 2, 3], {"sep": " ", "header": None}),
        ("last_row.csv", ["player", "frame", "x", "y"], {}),
    ]:
        expected = pd.read_csv(folder / name, **options)[columns].sort_values(columns[:2])
        assert tg.read(folder / name).to_frame().to_numpy() == pytest.approx(expected.to_numpy()), name


@pytest.mark.parametrize(
    ("name", "start"),
    [("lotek_collar.csv", "2015-12-09 17:30:38Z"), ("lotek_web.csv", "2018-10-01 07:00:28.8Z")],
)
def test_lotek_times_are_gmt(data_dir, name, start):
    assert tg.read(data_dir / "producers" / name).start == pd.Timestamp(start)


def test_petrack_walks_on_a_plane(data_dir):
    tracks = tg.read(data_dir / "producers" / "petrack.txt")
    assert len(tg.Engine(tracks).structure(0.3).groups(2, 16)) == 67


@pytest.mark.parametrize(("name", "right"), [("trackr.csv", "track_fixed"), ("trackmate.csv", "TRACK_ID")])
def test_the_data_alone_find_the_id(data_dir, choices, name, right):
    """Without the names that make the producer known, the right id is taken or offered."""
    rows = pd.read_csv(data_dir / "producers" / name, skiprows=[1, 2, 3])
    rows = rows.rename(columns={right: "wer", "track": "vorher", "size": "Fläche"})
    try:
        offered = [tg.read(rows).report.columns["id"]]
    except tg.InputError:
        offered = [choice.options["id"] for choice in choices(rows)]
    assert "wer" in offered[:2]


def test_cattle_agree_with_pandas(data_dir, fixes):
    rows = pd.read_csv(data_dir / "starkey_cattle_1993.csv", parse_dates=["time"]).sort_values(["id", "time"])
    assert fixes(tg.read(data_dir / "starkey_cattle_1993.csv")) == list(
        rows.itertuples(index=False, name=None)
    )


def test_buffalo_repeats(data_dir):
    report = tg.read(data_dir / "movebank_buffalo.csv.gz").report
    assert (report.repeated.count, report.conflicting.count) == (3744, 3)


def test_the_goat_with_a_faulty_collar(data_dir):
    report = tg.read(data_dir / "goats").report
    assert (report.unreadable.first, report.unreadable.files, report.empty.count) == ((35,), ("01.csv",), 2)
    assert report.jumps.files == ("01.csv",)
    assert tg.read(data_dir / "goats", max_speed="100 km/h").report.too_fast == report.jumps
