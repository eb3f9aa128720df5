"""The interface that the analyses and the widgets build on."""

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg
from trajgroup.core import GROUP_COLUMNS, MERGE, SPLIT, build, find_links, members
from trajgroup.teaching import scenario


@pytest.fixture(scope="module")
def crowd():
    return tg.Engine(tg.datasets.crowd(40, 40)).structure(5)


@pytest.fixture(scope="module")
def passing():
    """One passes another, and they are a group from 14:00 to 18:00."""
    times = pd.to_datetime(["2021-03-20 12:00", "2021-03-20 20:00"])
    tracks = tg.Trajectories.from_arrays([[[0, 0], [-4, 0]], [[0, 0], [4, 0]]], times)
    return build(tracks, 1.0).filter(2, 0.0)


def test_each_column_has_a_number_a_value_for_frames_and_a_text(passing):
    [group] = passing.ids
    found = {
        column.title: (
            column.values(passing.structure, passing.ids)[0],
            column.user_values(passing.structure, passing.ids)[0],
            column.text(passing.structure, group, resolution=60),
        )
        for column in GROUP_COLUMNS.values()
    }
    assert found == {
        "Group": (group, group, str(group)),
        "Start": (2 * 3600, pd.Timestamp("2021-03-20 14:00"), "20 Mar 2021 14:00"),
        "End": (6 * 3600, pd.Timestamp("2021-03-20 18:00"), "20 Mar 2021 18:00"),
        "Duration": (4 * 3600, pd.Timedelta("4h"), "4 h"),
        "Size": (2, 2, "2"),
    }


@pytest.mark.parametrize(
    ("hours", "count"), [((0, 1), 0), ((0, 2), 1), ((3, 4), 1), ((6, 8), 1), ((7, 8), 0)]
)
def test_a_window_is_closed(passing, hours, count):
    assert len(passing.overlapping(*3600 * np.array(hours))) == count


def test_only_ids_that_pass_are_contained(passing):
    assert [group for group in range(-5, 5) if group in passing] == passing.ids.tolist()


def test_members_do_not_depend_on_their_batch(crowd, monkeypatch):
    monkeypatch.setattr(members, "_MEMBERS_PER_BATCH", 200)
    groups = crowd.groups()
    frame = groups.to_frame()
    assert frame["size"].sum() > 600
    assert [group.members for group in groups] == list(frame["members"])


def test_the_side_branch_is_never_the_larger(crowd):
    """Only its runs are stored, so the graph would otherwise grow with the size of the components."""
    reeb = crowd.core.reeb
    for kind in (MERGE, SPLIT):
        assert (reeb.size[reeb.side] <= reeb.size[reeb.main])[reeb.kind == kind].all()


@pytest.mark.parametrize(("later", "instants"), [(2.0**-42, 2), (2.0**-46, 1)])
def test_events_are_one_instant_only_within_the_tolerance(later, instants):
    """Two reach a third from opposite sides. The tolerance is 2⁻⁴⁴ of the span."""
    xy = np.zeros((2, 3, 2))
    xy[:, 1, 0] = [2.5, 1.5]
    xy[:, 2, 0] = [-2.5 - later, -1.5 - later]
    reeb = build(tg.Trajectories.from_arrays(xy), 1.0).reeb
    assert len(set(reeb.time[reeb.kind == MERGE])) == instants


@pytest.mark.parametrize(("alpha", "intervals"), [(1.4, 2), (1.5, 1)])
def test_a_break_of_exactly_alpha_is_bridged(alpha, intervals):
    """Cy strays from Ben for 1.5."""
    tracks = scenario("collapse").tracks.select(["Ben", "Cy"])
    links = find_links(tracks, 0.5)
    assert len(build(tracks, 0.5, alpha, links=links).robust_links(links).a) == intervals
