"""Tables too long to keep in memory are read like any others."""

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg
from trajgroup.io.checks import repeats
from trajgroup.io.common import spill, threads
from trajgroup.tracks import gaps


@pytest.fixture(scope="module")
def frame():
    """Three with steps of their own, in order of time. The text fills several blocks."""
    random = np.random.default_rng(0)
    parts = []
    for name, step in [("ann", 2), ("bo", 7), ("cy", 40)]:
        seconds = random.choice([step, step + 1, 300], 15_000, p=[0.499, 0.499, 0.002]).cumsum()
        xy = random.normal(size=(15_000, 2)).cumsum(axis=0).round(2)
        times = pd.Timestamp("2024-08-01") + pd.to_timedelta(seconds, "s")
        parts.append(pd.DataFrame({"id": name, "time": times, "x": xy[:, 0], "y": xy[:, 1], "sex": name[0]}))
    return pd.concat(parts).sort_values("time", kind="stable", ignore_index=True)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("disk", ["roomy", "full", "filling"])
def test_cells_on_disk_give_the_same_tracks(frame, tmp_path, monkeypatch, suffix, disk):
    path = tmp_path / f"herd.{suffix}"
    getattr(frame, f"to_{suffix}")(path, index=False)
    expected = tg.read(path)
    stored = []
    store = spill._store

    def store_while_there_is_room(piece, file):
        if disk == "full" or (disk == "filling" and stored):
            monkeypatch.setattr(spill, "_SPARE_DISK", 10**18)
        stored.append(store(piece, file))
        return stored[-1]

    monkeypatch.setattr(threads, "_MANY_ROWS", 1000)
    monkeypatch.setattr(repeats, "_GATHERED", 700)
    monkeypatch.setattr(spill, "_MOST_IN_MEMORY", 1000)
    monkeypatch.setattr(spill, "_READ_BETWEEN_RELEASES", 1000)
    monkeypatch.setattr(spill, "_store", store_while_there_is_room)
    found = tg.read(path)
    assert isinstance(stored[0], slice) == (disk != "full")
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())
    pd.testing.assert_frame_equal(found.attributes, expected.attributes)
    assert found.report == expected.report


def test_sorting_leaves_the_given_frame_alone(frame):
    given = frame.assign(time=np.arange(len(frame), dtype=float))
    before = given.copy(deep=True)
    tg.read(given)
    pd.testing.assert_frame_equal(given, before)


@pytest.mark.parametrize("fixes_for_a_loop", [1, 10**9])
@pytest.mark.parametrize("rows", [-1, -2])
def test_the_default_max_gap_is_ten_median_steps(frame, monkeypatch, fixes_for_a_loop, rows):
    monkeypatch.setattr(gaps, "_FIXES_FOR_A_LOOP", fixes_for_a_loop)
    frame = frame.iloc[:40][:rows].sort_values(["id", "time"])
    times = np.random.default_rng(0).random(len(frame)).cumsum() ** 2
    entity = pd.factorize(frame.id)[0]
    steps = pd.Series(times).groupby(entity).diff()
    expected = 10 * np.fmax(steps.groupby(entity).median(), steps.median())
    assert list(gaps._default_limits(entity, times)) == pytest.approx(list(expected))
