import numpy as np
import pytest

from trajgroup_widgets.scene.time_axis import UNCUT, cut_axis


def axis_of(*runs):
    return cut_axis(*np.array(runs, float).T)


def test_stretches_with_fewer_than_two_are_cut_wherever_they_lie():
    axis = axis_of((0, 150), (50, 150), (1000, 1100), (1000, 1300))
    assert axis.gaps.tolist() == [[0, 50], [150, 1000], [1100, 1300]]
    assert axis.stretches_in((0, 1300)).tolist() == [[50, 150], [1000, 1100]]
    assert axis.gaps_in((100, 500)).tolist() == [[150, 500]]


@pytest.mark.parametrize(
    "runs",
    [
        [(0, 100), (0, 50), (51, 100)],  # too short a gap
        [(0, 10), (90, 100)],  # never two, so nothing would be left
        [(5, 5), (5, 5)],
    ],
)
def test_nothing_is_cut_without_need(runs):
    assert not len(axis_of(*runs).gaps)


def test_what_is_kept_fills_the_axis_at_one_scale():
    axis = axis_of(*[(0, 100), (9000, 9300)] * 2)
    first, cut, second = np.diff(axis.share([0, 100, 9000, 9300], (0, 9300)))
    assert second == pytest.approx(3 * first)
    assert 0 < cut < 0.02
    spaced = axis.spaced((0, 9300), 100)
    assert np.count_nonzero((spaced > 100) & (spaced < 9000)) <= 2


@pytest.mark.parametrize("axis", [UNCUT, axis_of(*[(0, 10), (50, 70), (400, 410)] * 2)])
def test_the_map_is_one_to_one_even_in_gaps_and_beyond_the_data(axis):
    offsets = np.linspace(-20, 450, 941)
    assert (np.diff(axis.position(offsets)) > 0).all()
    assert axis.offset(axis.position(offsets)) == pytest.approx(offsets)
    assert axis.at_share(axis.share(offsets, (5, 405)), (5, 405)) == pytest.approx(offsets)


def test_very_many_gaps_leave_most_of_the_axis_to_the_data():
    days = [(24 * day, 24 * day + 1) for day in range(200)]
    axis = axis_of(*days, *days)
    assert len(axis.gaps) == 199
    assert axis.length((0, days[-1][1])) < 1.25 * len(days)
