"""Results in the user's units, on motion that can be solved on paper."""

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg

START = pd.Timestamp("2021-06-01", tz="Europe/Oslo")
HOUR = pd.Timedelta(hours=1)


@pytest.fixture(scope="module")
def engine():
    """Two pairs that are linked at ε = 1 from hour 2 to hour 6, and a loner."""
    xy = np.zeros((9, 5, 2))
    xy[:, :, 0] = [0, 1, 3, 4, 100]
    xy[:, 2:4, 0] += np.array([2, 1, 0, -0.5, -0.5, -0.5, 0, 1, 2])[:, None]
    return tg.Engine(tg.Trajectories.from_arrays(xy, START + HOUR * np.arange(9), list("abcde")))


def test_entities_that_appear_and_vanish_together_make_no_events(engine):
    events = engine.structure(1).groups().events()
    assert list(events.kind) == ["merge", "split"]
    assert list(events.time) == [START + 2 * HOUR, START + 6 * HOUR]
    assert {events.larger[0], events.smaller[0]} == {("a", "b"), ("c", "d")}
    assert list(events.grouped_sides) == [2, 2]


def test_durations_are_timedeltas(engine):
    groups = engine.structure(1).groups()
    assert list(groups.time_in_groups()) == [8 * HOUR] * 4 + [0 * HOUR]
    assert groups.association().iloc[1].tolist() == ["a", "c", 4 * HOUR, 8 * HOUR, 0.5]
    counts = engine.structure(1).group_counts(2, ["4h", "5h"])
    assert counts.loc[2].to_dict() == {4 * HOUR: 3, 5 * HOUR: 2}


def test_the_association_graph_has_every_entity(engine):
    graph = engine.structure(1).groups().association_graph()
    assert dict(graph.degree) == {"a": 3, "b": 3, "c": 3, "d": 3, "e": 0}
    assert graph.edges["a", "c"] == pytest.approx(
        {"together": 4 * 3600, "tracked": 8 * 3600, "share": 0.5, "weight": 0.5}
    )


def test_compare(engine):
    table = tg.compare({"all": engine.structure(1).groups(), ("m", 9): engine.structure(1).groups(9)})
    assert list(table.index) == ["all", ("m", 9)]
    expected = {"entities": 5, "groups": 3, "share_in_groups": 0.8, "largest": 4, "merges": 1, "splits": 1}
    assert table.iloc[0][list(expected)].to_dict() == expected
    assert table.iloc[0][["tracked", "median_duration"]].tolist() == [40 * HOUR, 8 * HOUR]
    assert table.iloc[1][["groups", "largest", "association", "merges"]].tolist() == [0, 0, 0, 0]


def test_without_groups_frames_are_empty_and_keep_their_columns(engine):
    some = engine.structure(1).groups()
    none = engine.structure(1).groups(9)
    for name in ("events", "association", "memberships"):
        assert getattr(none, name)().empty
        assert list(getattr(none, name)()) == list(getattr(some, name)())
    assert none.companions().sum() == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda e: e.structure(1).groups().at(3), "time=3"),
        (lambda e: e.structure(1).group_counts(m=[2, 0]), "m=0"),
        (lambda e: e.structure(1).group_counts(delta="soon"), "delta='soon'"),
        (lambda e: e.break_lengths(-1), "eps=-1"),
        (lambda e: e.sweep([]), r"eps=\[\] is empty"),
        (lambda e: e.sweep([1], alpha=[0, -1]), "alpha=-1"),
        (lambda e: e.sweep([1], executor=4), "executor=4"),
        (lambda e: e.structure(1).groups().against_chance(repeats=0), "repeats=0"),
        (lambda e: e.structure(1).groups().against_chance(seed=None), "seed=None"),
        (lambda e: tg.compare([e.structure(1).groups()]), "Give a dict"),
        (lambda e: tg.compare({"x": e.structure(1)}), r"results\['x'\] is a Structure"),
    ],
)
def test_a_bad_argument_is_named(engine, call, message):
    with pytest.raises(ValueError, match=message):
        call(engine)


def test_compare_tells_merges_from_splits_and_takes_medians():
    """One joins a pair at time 2, and then three more join at time 6. Backwards, those are splits."""
    xy = np.zeros((3, 6, 2))
    xy[:, 2, 0] = [4, 0, 0]
    xy[:, 3:, 0] = [[-20], [-4], [0]]
    results = {
        name: tg.Engine(tg.Trajectories.from_arrays(fixes, [0, 4, 8])).structure(1).groups()
        for name, fixes in (("forwards", xy), ("backwards", xy[::-1]))
    }
    table = tg.compare(results)
    assert table[["merges", "splits"]].to_numpy().tolist() == [[2, 0], [0, 2]]
    assert table["median_size"].tolist() == [3, 3]  # of 2, 3, 3 and 6
    assert table["median_duration"].tolist() == [7, 7]  # of 8, 8, 6 and 2


def test_a_pair_that_meets_for_an_instant_has_no_share_and_no_weight():
    groups = tg.Engine(tg.Trajectories.from_arrays(np.zeros((1, 2, 2)))).structure(1).groups()
    edge = groups.association_graph().edges[0, 1]
    assert np.isnan(edge["share"])
    assert edge["weight"] == 0


def test_a_group_that_lasts_delta_up_to_rounding_counts_in_the_association():
    xy = np.zeros((3, 3, 2))
    xy[0, :2] = np.nan
    xy[:, 2] = 9
    groups = tg.Engine(tg.Trajectories.from_arrays(xy, [0, 0.4, 0.7])).structure(1).groups(2, 0.3)
    assert groups.association()["share"].tolist() == [pytest.approx(1)]
