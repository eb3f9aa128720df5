"""Gaps, repeats, jumps, and the report on them."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg


def at_times(**times):
    rows = [(name, time, step, ord(name[0])) for name, own in times.items() for step, time in enumerate(own)]
    return pd.DataFrame(rows, columns=["id", "time", "x", "y"])


def walk(count=40, jumps=()):
    rows = pd.DataFrame({"id": "a", "time": np.arange(count), "x": np.arange(count, dtype=float), "y": 0.0})
    rows.loc[list(jumps), "y"] = 15_000
    return rows


def test_each_entity_keeps_its_own_times(presence):
    assert presence(tg.read(at_times(a=[60, 0, 120], b=[25, 85], c=[7]))) == [
        ("a", 0, 120),
        ("b", 25, 85),
        ("c", 7, 7),
    ]


def test_the_default_max_gap(presence):
    """Ten usual steps are 10 for all, 50 for `slow`, and still 10 for `quick`."""
    tracks = tg.read(
        at_times(
            usual=[*range(101), 110, 121],
            slow=[0, 5, 10, 15, 20, 70, 121],
            quick=[0, 0.1, 0.2, 0.3, 0.4, 10, 21],
        )
    )
    assert presence(tracks) == [
        *[("quick", 0, 10), ("quick", 21, 21)],
        *[("slow", 0, 70), ("slow", 121, 121)],
        *[("usual", 0, 110), ("usual", 121, 121)],
    ]
    assert (tracks.report.gaps_cut, tracks.report.max_gap) == (3, 10)
    assert tracks.report.share_cut == pytest.approx((11 + 51 + 11) / (21 + 121 + 121))


def test_bursts_and_silence():
    days = pd.date_range("2021-03-01", periods=3, freq="2D")
    rows = at_times(a=[day + pd.Timedelta(minutes=i) for day in days for i in range(10)])
    with pytest.warns(UserWarning, match="remove 100% of the tracked time"):
        assert len(tg.read(rows).runs.start) == 3
    for max_gap in ("2D", pd.Timedelta(hours=48), 172_800, "172800"):
        report = tg.read(rows, max_gap=max_gap).report
        assert (report.gaps_cut, report.max_gap) == (0, pd.Timedelta(days=2))
    assert tg.read(rows, max_gap="inf").report.max_gap == math.inf


def test_rounding_cuts_no_gap():
    assert tg.read(at_times(a=1000 + np.arange(500) * 0.1), max_gap=0.1).report.gaps_cut == 0


def test_repeats_whatever_the_row_order(fixes):
    rows = [("a", 0, 0, 0), ("a", 1, -90, 0), ("a", 1, 1, 0), ("a", 1, 1, 0), ("a", 2, 2, 0)]
    for order in list(itertools.permutations(rows))[::9]:
        with pytest.warns(UserWarning, match="second position.*shortest path"):
            tracks = tg.read(pd.DataFrame(order, columns=["id", "time", "x", "y"]))
        assert fixes(tracks) == [("a", 0, 0, 0), ("a", 1, 1, 0), ("a", 2, 2, 0)]
        assert tracks.report.repeated.count == 1
        assert [order[row] for row in tracks.report.conflicting.first] == [("a", 1, -90, 0)]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("names", [("x", "y"), ("lon", "lat")])
@pytest.mark.parametrize("step", [1, 0.5])
def test_shuffled_rows_change_nothing(names, step):
    rng = np.random.default_rng(1)
    rows = pd.DataFrame({"id": rng.integers(0, 9, 900), "time": step * rng.integers(0, 150, 900)})
    rows[list(names)] = 10 + rng.integers(0, 3, (900, 2)) / 1000
    rows["sex"] = rng.choice(["f", "m"], 900)
    first = tg.read(rows)
    for other in (
        rows.sample(frac=1, random_state=2),
        rows.sort_values("time"),
        rows.sort_values(["id", "time"]),
    ):
        second = tg.read(other)
        assert all(np.array_equal(a, b) for a, b in zip(first.runs, second.runs, strict=True))
        assert (first.ids, first.space, first.clock) == (second.ids, second.space, second.clock)
        assert first.attributes.equals(second.attributes)
    assert first.report.fixes + first.report.repeated.count + first.report.conflicting.count == 900


@pytest.mark.parametrize(("count", "jumps"), [(8, [4]), (400, [0]), (400, [399]), (400, [7, 300])])
def test_a_jump_is_flagged_and_kept(count, jumps):
    report = tg.read(walk(count, jumps)).report
    assert (report.jumps.first, report.fixes) == (tuple(jumps), count)
    assert "max_speed" in str(report)
    assert not tg.read(walk(count)).report.jumps


@pytest.mark.parametrize("jumps", [[0], [1], [20], [38], [39], [0, 1], [20, 21, 22], [10, 12]])
def test_max_speed_removes_the_jump_and_nothing_else(fixes, jumps):
    tracks = tg.read(walk(jumps=jumps), max_speed="1")
    assert fixes(tracks) == [("a", t, t, 0) for t in range(40) if t not in jumps]
    assert tracks.report.too_fast.first == tuple(jumps)
    assert tracks.runs.times[0] == 0


def test_a_jump_after_a_long_silence_does_not_take_the_good_fixes_with_it():
    rows = walk(jumps=[20])
    rows.loc[20:, "time"] += 10**5
    assert tg.read(rows, max_speed=2, max_gap="inf").report.too_fast.first == (20,)


def test_max_speed_with_a_unit():
    rows = walk().rename(columns={"time": "seconds", "x": "x (m)"})
    assert not tg.read(rows, max_speed="3.7 km/h").report.too_fast
    with pytest.warns(UserWarning, match="Check its unit"):
        assert tg.read(rows, max_speed="3.5 km/h").report.too_fast
    with pytest.raises(ValueError, match="Give a plain number"):
        tg.read(walk(), max_speed="5 km/h")


def test_the_report_in_words_and_html(write):
    path = write("id,<b>time</b>,x,y\na,0,0,0\na,0,0,0\na,1,0,0\n<i>,1,,\n", "a&b.csv")
    with pytest.warns(UserWarning, match="row 5") as caught:
        tracks = tg.read(path)
    sentences = tracks.report.sentences()
    assert sentences[0] == "Read 2 fixes of 1 entity from a&b.csv (text table)."
    assert "Left out 1 row repeating another exactly (row 3)." in sentences
    assert [str(warning.message) for warning in caught] == tracks.report.warnings()
    assert caught[0].filename == __file__
    assert repr(tracks) == "<Trajectories: 1 entity, 2 fixes, 2D, from 0 to 1>"
    html = tracks._repr_html_()
    assert all(text in html for text in ("a&amp;b.csv", "&lt;b&gt;time", "&lt;i&gt;"))
    assert "<i>" not in html


def test_progress(read):
    calls = []
    read(walk().to_csv(), progress=lambda stage, fraction: calls.append((stage, fraction)))
    for stage in ("Reading", "Checking"):
        fractions = [fraction for name, fraction in calls if name == stage]
        assert fractions == sorted(fractions)
        assert fractions[-1] == 1


@pytest.mark.parametrize("error", [KeyboardInterrupt, OSError, ValueError])
def test_a_callback_can_abandon_the_load(read, error):
    def stop(stage, fraction):
        if fraction > 0:
            raise error("stop")

    with pytest.raises(error, match=r"^stop$"):
        read(walk().to_csv(), progress=stop)


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("m/s", 1), ("km/h", 1000 / 3600), ("mph", 0.44704), ("kn", 0.51444), ("knots", 0.51444)],
)
def test_each_unit_of_speed(unit, metres):
    """One step in forty is made at 10 of the unit."""
    rows = walk().rename(columns={"time": "seconds"}).assign(x=0.01 * np.arange(40))
    rows.loc[39, "x"] = rows.loc[38, "x"] + 10 * metres
    rows = rows.rename(columns={"x": "x (m)"})
    assert tg.read(rows, max_speed=f"10.01 {unit}").report.too_fast.count == 0
    assert tg.read(rows, max_speed=f"9.99 {unit}").report.too_fast.count == 1
