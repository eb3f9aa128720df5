"""`Trajectories.from_arrays` and `Trajectories.select`."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trajgroup as tg

from_arrays = tg.Trajectories.from_arrays


def lines(steps=5, count=2):
    """Entity e is at (10 t, e)."""
    return np.stack(np.meshgrid(np.arange(steps) * 10.0, np.arange(count), indexing="ij"), axis=2)


def test_nan_is_absent_and_nothing_else_is(presence):
    xy = lines(count=3)
    xy[0] = xy[:, 1] = xy[2, 0, 1] = np.nan
    tracks = from_arrays(xy, [0, 1, 2, 3, 900], np.array(["z", "never", "a"]))
    assert presence(tracks) == [("z", 1, 1), ("z", 3, 900), ("a", 1, 900)]
    assert (tracks.runs.times[0], tracks.report.gaps_cut, type(tracks.ids[0])) == (0, 1, str)
    assert "'never'" in str(tracks.report)
    assert presence(from_arrays(xy, [0, 1, 2, 3, 900], max_gap=10))[-2:] == [(2, 1, 3), (2, 900, 900)]
    assert presence(from_arrays(np.ma.masked_equal(lines(count=1), 20))) == [(0, 0, 1), (0, 3, 4)]


@pytest.mark.parametrize("count", [1, 2])
def test_the_array_is_copied(count):
    xy = lines(count=count)
    assert not np.shares_memory(from_arrays(xy).runs.positions, xy)


@pytest.mark.parametrize(
    ("times", "start", "span"),
    [
        ([2**60 + 3, 2**60], 2**60, 3),
        (np.array([127, -128], dtype=np.int8), -128, 255),
        (np.array(["2021-03-21", "2021-03-20"], dtype="datetime64[D]"), pd.Timestamp("2021-03-20"), 86400),
        (["2021-03-20 12:00:01+02:00", "2021-03-20T10:00Z"], pd.Timestamp("2021-03-20 10:00Z"), 1),
        (pd.to_timedelta([2.5, 1], unit="s"), 1, 1.5),
    ],
)
def test_times_of_any_kind_in_any_order(times, start, span):
    tracks = from_arrays(lines(2, 1), times)
    assert (tracks.clock.origin, tracks.span) == (start, span)
    assert tracks.runs.positions[:, 0].tolist() == [10, 0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"xy": np.ones((5, 2))}, r"shape \(5, 2\)"),
        ({"xy": np.ones((5, 2, 4))}, "shape"),
        ({"xy": np.ones((0, 2, 2))}, "shape"),
        ({"xy": [[[1, 2]], [[1]]]}, "not an array of numbers"),
        ({"xy": lines() + 1j}, "not an array of numbers"),
        ({"xy": lines() * np.nan}, "no position"),
        ({"xy": np.where(lines() == 30, np.inf, 0)}, "entity 0 at step 3"),
        ({"ids": ["a"]}, "1 values"),
        ({"ids": ["a", "a"]}, "repeats 'a'"),
        ({"ids": ["a", None]}, "missing"),
        ({"ids": [[1], [2]]}, "names or numbers"),
        ({"times": [0, 1]}, "5 steps"),
        ({"times": [0, 1, 2, 1, 4]}, "repeats 1"),
        ({"times": [0, 1, 2, 3, np.nan]}, "missing"),
        ({"times": [-1e300, 1, 2, 3, 4]}, "too wide"),
        ({"times": list("abcde")}, "begins with 'a'"),
    ],
)
def test_bad_arrays(arguments, words):
    with pytest.raises(tg.InputError, match=words):
        from_arrays(**{"xy": lines()} | arguments)


def test_select_cuts_exactly(fixes):
    tracks = from_arrays(lines(), ids=["a", "b"])
    assert fixes(tracks.select("b", 0.5, 2.25)) == [
        ("b", 0.5, 5, 1),
        ("b", 1, 10, 1),
        ("b", 2, 20, 1),
        ("b", 2.25, 22.5, 1),
    ]
    assert fixes(tracks.select(["a"], 1.25, 1.5)) == [("a", 1.25, 12.5, 0), ("a", 1.5, 15, 0)]
    assert fixes(tracks.select(start=4)) == [("a", 4, 40, 0), ("b", 4, 40, 1)]
    assert fixes(tracks.select()) == fixes(tracks)


@given(st.lists(st.booleans(), min_size=18, max_size=18), st.integers(-2, 22), st.integers(0, 22))
def test_select_keeps_presence(absent, low, length):
    xy = lines(6, 3)
    xy[np.reshape(absent, (6, 3)) & (np.arange(18).reshape(6, 3) > 0)] = np.nan
    tracks = from_arrays(xy)
    start = low / 4
    end = (low + length) / 4
    runs = zip(tracks.names[tracks.runs.entity], tracks.runs.start, tracks.runs.end, strict=True)
    expected = [(name, max(a, start), min(b, end)) for name, a, b in runs if a <= end and b >= start]
    if not expected:
        with pytest.raises(ValueError, match="None of these entities is present"):
            tracks.select(start=start, end=end)
        return
    part = tracks.select(start=start, end=end)
    runs = part.runs
    time = part.clock.times
    assert list(zip(part.names[runs.entity], time(runs.start), time(runs.end), strict=True)) == expected
    assert runs.positions[:, 0] == pytest.approx(10 * time(runs.times))
    assert (np.delete(np.diff(runs.times), runs.first[1:-1] - 1) > 0).all()
    assert runs.times.min() == 0
    assert all(array.flags.c_contiguous and array.flags.writeable for array in runs)


def test_select_on_dated_tracks():
    times = pd.date_range("2021-03-20 10:00:00.1", periods=3, freq="100ms", tz="Europe/Berlin")
    rows = pd.DataFrame({"id": [7, 8, 8], "time": times, "lon": 10, "lat": 50, "sex": list("fmm")})
    tracks = tg.read(rows)
    part = tracks.select(ids=["8"], start="2021-03-20 10:00:00.25")
    assert (part.ids, part.start, part.end) == ([8], times[1] + pd.Timedelta("50ms"), times[2])
    assert (part.space, part.attributes.to_dict()) == (tracks.space, {"sex": {8: "m"}})
    assert part.select(start=times[2]).report.fixes == 1
    for arguments, words in [
        ({"ids": [9]}, "no entity 9"),
        ({"ids": []}, "empty"),
        ({"start": times[1], "end": times[0]}, "after"),
    ]:
        with pytest.raises(ValueError, match=words):
            tracks.select(**arguments)
