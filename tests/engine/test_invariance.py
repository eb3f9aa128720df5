"""The paper's monotonicity, and changes to the input that must change nothing."""

from hypothesis import given
from hypothesis import strategies as st

import trajgroup as tg
from scenes import ALPHA, EPS, MAX_GAP, assert_same_groups, frame_of, scenes, tracks_of, triples

MORE = st.sampled_from([0.125, 0.5, 2])


def assert_covered(groups, larger):
    larger = triples(larger)
    for members, start, end in triples(groups):
        assert any(set(members) <= set(m) and s <= start + 1e-9 and end - 1e-9 <= e for m, s, e in larger)


@given(scenes(entities=10), EPS, ALPHA, MAX_GAP, MORE)
def test_monotone_in_all_four_parameters(scene, eps, alpha, max_gap, more):
    engine = tg.Engine(tracks_of(scene, max_gap))
    structure = engine.structure(eps, alpha)
    assert set(structure.groups(3, 1)) <= set(structure.groups(2, 1))
    assert set(structure.groups(2, 1 + more)) <= set(structure.groups(2, 1))
    assert_covered(structure.groups(1), engine.structure(eps + more, alpha).groups(1))
    assert_covered(structure.groups(1), engine.structure(eps, alpha + more).groups(1))


@given(scenes(entities=10), EPS, ALPHA, MAX_GAP, st.sampled_from([0, 1_700_000_000, 1_700_000_000_000]))
def test_row_order_and_large_offsets_change_nothing(scene, eps, alpha, max_gap, epoch):
    frame = frame_of(scene)
    moved = frame.sample(frac=1, random_state=0)
    moved = moved.assign(x=moved.x + 379_635, y=moved.y + 5_014_320, time=moved.time + epoch)
    expected, found = (tg.Engine(tracks_of(f, max_gap)).structure(eps, alpha) for f in (frame, moved))
    assert_same_groups(*(
        [(g.members, *s.core.table.interval(g.id)) for g in s.groups(1)] for s in (found, expected)
    ))  # fmt: skip
    assert [g.members for g in found.groups(1)] == [g.members for g in expected.groups(1)]
