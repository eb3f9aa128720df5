"""What is drawn, against what the engine says."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trajgroup as tg
from scenes import ALPHA, EPS, MAX_GAP, scenes, tracks_of
from tidiness import measure_layout
from trajgroup.tracks.clock import Clock
from trajgroup_widgets import State, explore
from trajgroup_widgets.scene.geometry import TrackGeometry, box_width
from trajgroup_widgets.scene.live_links import LiveLinks
from trajgroup_widgets.scene.map.shapes import map_shapes
from trajgroup_widgets.scene.reeb.ribbon_chart import RibbonChart
from trajgroup_widgets.scene.tally import Tally
from trajgroup_widgets.scene.ticks import time_ticks
from trajgroup_widgets.scene.timeline.chart import SORTS, Arrangement, TimelineChart

SIZE = (900, 200)
LOOKS = st.sampled_from(["group", "size", "duration"])


@given(scenes(entities=9), EPS, ALPHA, MAX_GAP, st.integers(1, 3), LOOKS)
@settings(max_examples=60)
def test_ribbons_are_the_reduced_graph(scene, eps, alpha, max_gap, m, look):
    state = State(tracks_of(scene, max_gap), eps=eps, alpha=alpha, m=m)
    state.colour_by = look
    reeb = RibbonChart(state.scene, SIZE)
    blocks = state.scene.window_scene.blocks
    tracks = state.tracks
    for column in range(0, len(blocks.cuts) - 1, 7):
        here = np.flatnonzero(reeb.flows.column == column) if reeb.flows else []
        drawn = {tuple(tracks.names[blocks.of_entity[column] == reeb.flows.block[k]]) for k in here}
        assert drawn == set(
            state.groups.graph.components_at(tracks.clock.time(blocks.sampling.times[column]))
        )
        if len(here):
            top = reeb.flows.top[here]
            height = reeb.flows.height[here]
            assert (top[1:] > (top + height)[:-1]).all()
            assert 0 <= top[0] < (top + height)[-1] <= reeb.picture.frame.bottom
            assert height / reeb.flows.size[here] == pytest.approx(height[0] / reeb.flows.size[here[0]])
    assert set(reeb.picture.targets[:, 4]) <= set(state.groups.core.ids)
    assert bool(reeb.flows) != bool(reeb.picture.message)
    for group in state.groups:
        assert not np.isinf(reeb.marks(state.scene.focus(group.id))).any()


@given(scenes(entities=9), EPS, ALPHA, MAX_GAP, st.sampled_from([0, 2, 3.5]))
@settings(max_examples=40)
def test_map_colours_the_grouped_and_links_the_components(scene, eps, alpha, max_gap, offset):
    state = State(tracks_of(scene, max_gap), eps=eps, alpha=alpha, delta=1)
    shapes = map_shapes(state.scene, offset)
    now = shapes.now
    time = state.tracks.clock.time(offset)
    names = state.tracks.names[now.entity]
    assert list(names[shapes.party_shade != state.scene.colouring.ungrouped]) == state.groups.grouped_at(time)
    component = {name: {name} for name in names}
    for a, b in names[now.links]:
        component.update(dict.fromkeys(component[a] | component[b], component[a] | component[b]))
    assert {tuple(sorted(c)) for c in component.values()} == set(
        state.groups.structure.graph.components_at(time)
    )
    assert np.isfinite(now.xy).all()


@pytest.mark.parametrize("sort", SORTS)
@pytest.mark.parametrize("fold", [True, False])
def test_timeline_bars_do_not_overlap_and_every_group_is_counted(birds, sort, fold):
    state = State(birds, eps=5.25, m=2, delta=5)
    state.window = 100, 300
    picture = TimelineChart(state.scene, (900, 150), Arrangement(sort, fold)).picture
    assert sum(int(part.split()[0].replace(",", "")) for part in picture.note.split(" · ")) == len(
        state.groups
    )
    left, top, right, bottom, ids = picture.targets.T
    overlaps = (
        (left[:, None] < right) & (left < right[:, None]) & (top[:, None] < bottom) & (top < bottom[:, None])
    )
    assert overlaps.sum() == len(ids) > 5
    groups = [state.groups.by_id(int(number)) for number in ids[np.argsort(top)]]
    assert np.sort(left) == pytest.approx(
        np.sort(picture.frame.x(np.array([group.start for group in groups])))
    )
    if sort != "relatedness":
        keys = [getattr(group, sort) for group in groups]
        assert keys == sorted(keys, reverse=sort != "start")


def test_folded_groups_are_mostly_covered_and_open_on_demand(birds):
    state = State(birds, eps=5.25, m=2, delta=20)
    ids, _, parent = state.scene.families
    for group, representative in zip(
        map(state.groups.by_id, ids), map(state.groups.by_id, ids[parent]), strict=True
    ):
        shared = min(group.end, representative.end) - max(group.start, representative.start)
        assert (
            len(set(group.members) & set(representative.members)) * shared
            >= 0.599 * group.size * group.duration
        )
    largest = int(ids[np.bincount(parent).argmax()])
    closed, opened = (TimelineChart(state.scene, SIZE, Arrangement(opened=some)) for some in ((), [largest]))
    assert len(opened.rows) - len(closed.rows) == state.scene.families.relatives(largest) > 0


def test_colours_and_order_do_not_change_with_m_or_delta(birds):
    state = State(birds, eps=5.25, m=2, delta=10)
    first = RibbonChart(state.scene, SIZE).flows
    before = map_shapes(state.scene, 200)
    state.m = 4
    state.delta = 50
    second = RibbonChart(state.scene, SIZE).flows
    after = map_shapes(state.scene, 200)
    grouped = after.group >= 0
    assert 0 < grouped.sum() < (before.group >= 0).sum()
    assert (after.shade[grouped] == before.shade[grouped]).all()
    kept = np.isin(first.block, second.block)
    np.testing.assert_array_equal(
        np.lexsort((first.top[kept], first.column[kept])), np.lexsort((second.top, second.column))
    )


def test_layout_is_tidier_than_the_order_of_the_ids():
    scene = State(tg.datasets.flock(120, 500), eps=5.25, m=3, delta=50).scene
    ours = measure_layout(scene)
    plain = measure_layout(scene, by_id=True)
    assert ours.crossings < plain.crossings / 2
    assert ours.movement < plain.movement / 2


def test_a_small_graph_shows_exact_vertices_and_names(herd):
    herd.state.reeb_style = "ribbons"
    picture = herd.views["reeb"].chart.picture
    clock = herd.state.tracks.clock
    events = np.array([clock.offset(time) for time in herd.groups.events()["time"]])
    dots = next(layer for layer in picture.layers if layer.kind == "dots")
    assert np.sort(dots.points[:, 0]) == pytest.approx(picture.frame.x(events))
    assert {"$a_1$ and <b>x</b>", "=1+1 and Åse"} <= {
        label["text"] for label in herd.views["reeb"].surface.scene["labels"]
    }


def test_an_attribute_colours_entities_and_fills_the_legend(herd):
    herd.state.colour_by = "attribute: sex"
    assert len(set(map_shapes(herd.state.scene, 130_000).shade)) == 2
    assert len(set(herd.views["timeline"].plot.fills.fill_colors)) == 2
    assert "&lt;i&gt;-1" in herd.toolbar.html


def test_dates_are_round_in_the_data_s_zone_across_a_change_of_clocks():
    clock = Clock(pd.Timestamp("2021-03-27 10:00", tz="Europe/Oslo"))
    assert time_ticks(clock, (0, 2 * 86400), 3) == [(14 * 3600, "28 Mar 2021"), (37 * 3600, "29 Mar")]
    assert [tick.text for tick in time_ticks(Clock(1_700_000_001), (0, 10), 2)] == [
        "1700000005",
        "1700000010",
    ]


def test_one_far_outlier_does_not_set_the_view():
    xy = np.random.default_rng(0).uniform(0, 50, (100, 10, 2))
    xy[40, 3] = xy[:, 9] = 15_000
    assert box_width(TrackGeometry(tg.Trajectories.from_arrays(xy)).box) == pytest.approx(50, abs=1)


@pytest.mark.parametrize(
    ("xy", "given", "advice"),
    [
        ([[[0, 0]]], {}, "only one entity"),
        ([[[0, 0]], [[1, 1]]], {}, "only one entity"),
        ([[[0, 0], [9, 9]]] * 2, {"eps": 1}, "Raise ε"),
        ([[[0, 0], [0, 0]]] * 2, {"eps": 0, "m": 3}, "at most 2"),
        ([[[0, 0], [0, 0]]] * 2, {"eps": 1, "delta": 5}, "Lower δ"),
        ([[[0, 0], [0, 0]]], {"eps": 1}, "too brief"),
    ],
)
def test_an_empty_picture_says_why(xy, given, advice):
    explorer = explore(tg.Trajectories.from_arrays(xy), **given)
    assert advice in explorer.views["reeb"].surface.scene["message"]
    for name in explorer.side.tabs:
        explorer.side.show_tab(name)
    assert len(explorer.figure().axes) == 4
    explorer.close()


@pytest.mark.long
def test_a_million_groups_are_drawn_within_a_budget_and_counted():
    explorer = explore(tg.datasets.crowd(2000, 2200), eps=6)
    assert len(explorer.groups) > 1_000_000
    for name in ("reeb", "timeline"):
        picture = explorer.views[name].chart.picture
        assert 0 < sum(len(layer.points) for layer in picture.layers) < 30_000
        assert "not drawn" in picture.note
    explorer.close()


def test_a_tally_counts_what_a_filter_finds_also_at_exactly_a_group_s_duration(birds):
    structure = tg.Engine(birds).structure(5.25).core
    tally = Tally(structure)
    for delta in (0.0, 1e9, *structure.table.durations()[::5]):
        for m in (1, 3, 999):
            assert tally.count(m, delta) == len(structure.filter(m, delta))
    assert tally.longest(5) == pytest.approx(structure.table.durations(structure.filter(5, 0).ids).max())


def test_live_links_are_those_that_hold(birds, monkeypatch):
    monkeypatch.setattr("trajgroup_widgets.scene.live_links._BLOCK", 7)
    links = tg.Engine(birds).links(5.25)
    live = LiveLinks(links)
    for time in (-1, *links.start[::9], *links.end[::9]):
        holds = (links.start <= time) & (time <= links.end)
        assert live.pairs_at(time, 0).tolist() == np.column_stack((links.a, links.b))[holds].tolist()
