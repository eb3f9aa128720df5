"""A structure's shortcuts change none of its answers."""

import numpy as np
import pytest

import trajgroup as tg
from trajgroup.core import build, shortcuts


@pytest.fixture(scope="module", params=[0.0, 0.5], ids=["many ties", "few ties"])
def tracks(request):
    """Walkers on a grid, some of whom are at times absent."""
    random = np.random.default_rng(0)
    xy = random.integers(0, 5, (300, 7, 2)) + random.uniform(0, request.param, (300, 7, 2))
    xy[random.random((300, 7)) < 0.03] = np.nan
    return tg.Trajectories.from_arrays(xy, max_gap=1)


@pytest.fixture
def both(tracks, monkeypatch):
    plain, quick = (build(tracks, 1.0, 0.0) for _ in range(2))
    monkeypatch.setattr(shortcuts, "_MOST_MEMBERS", int(plain.table.size.sum()) // 3)
    quick.prepare_shortcuts()
    return plain, quick


def test_groups_members_and_spells_on_both_sides_of_the_shortlist(both):
    shortest = both[1].shortcuts.shortlist.shortest
    assert 0 < len(both[0].filter(1, shortest)) < both[0].table.group_count
    for m in (1, 3, 99):
        for delta in (0, shortest / 2, shortest, 1.001 * shortest, 1, 2):
            plain, quick = (structure.filter(m, delta) for structure in both)
            assert quick.ids.tolist() == plain.ids.tolist()
            assert sorted(zip(*quick.spells, strict=True)) == sorted(zip(*plain.spells, strict=True))
            expected, found = (structure.group_members(plain.ids[::-1]) for structure in both)
            assert all(map(np.array_equal, found, expected))


@pytest.mark.parametrize("slack", [0.0, 0.3])
def test_edges_from_bookmarks(both, slack):
    plain, quick = both
    marked = quick.shortcuts.bookmarks.time
    assert len(marked) > 10
    for times in (marked, marked + 0.1, plain.reeb.time[::97], np.arange(-1.0, 302, 7)):
        assert np.array_equal(quick.edges_at(times, slack), plain.edges_at(times, slack))
