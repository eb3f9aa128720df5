"""The strands, against what the engine says."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path

import trajgroup as tg
from scenes import ALPHA, EPS, MAX_GAP, scenes, tracks_of
from tidiness import count_crossings
from trajgroup_widgets import ReebView, State, TimeControl, TimelineView, explore
from trajgroup_widgets.scene.map.shapes import map_shapes
from trajgroup_widgets.scene.reeb.chart import reeb_chart
from trajgroup_widgets.scene.reeb.ribbon_chart import RibbonChart
from trajgroup_widgets.scene.reeb.strands import ordering
from trajgroup_widgets.scene.reeb.strands.chart import StrandChart
from trajgroup_widgets.scene.style.lettering import text_width

SIZE = (1000, 300)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def story(**places):
    """Tracks from a letter for each entity and unit of time: where it is, or a space while it is absent."""
    rows = [
        (name, time + part, 100.0 * ord(place), 0.0)
        for name, letters in places.items()
        for time, place in enumerate(letters)
        for part in (0.0, 0.999)
        if place != " "
    ]
    return tg.read(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), max_gap=1)


@pytest.fixture
def outing():
    """Ann leaves Bo and Cy for Di. Ed is always alone, and absent for a while."""
    places = {"Ann": "aaabbcccc", "Bo": "aaaaaaaaa", "Cy": "aaaaaaaaa", "Di": "ccccccccc", "Ed": "eee   eee"}
    return State(story(**places), eps=1)


def lines_of(points):
    return [line[:-1] for line in np.split(points, np.flatnonzero(np.isnan(points[:, 0])) + 1)[:-1]]


def heights(chart, time):
    """The y of each entity's strand, from the lines that can be pointed at."""
    x = float(chart.picture.frame.x(np.asarray(time, float)))
    targets = chart.picture.line_targets
    lines = zip(targets.entity, lines_of(targets.points), strict=True)
    return {entity: np.interp(x, *line.T) for entity, line in lines if line[0, 0] <= x <= line[-1, 0]}


def painted(chart, colour, time):
    """The widths of the lines of a colour at a time."""
    x = chart.picture.frame.x(np.asarray(time, float))
    own = [layer for layer in chart.picture.layers if layer.kind == "line" and layer.colour == colour]
    return [layer.width for layer in own for line in lines_of(layer.points) if line[0, 0] < x < line[-1, 0]]


def is_inside(points, x, y):
    return any(Path(line).contains_point((x, y)) for line in lines_of(points))


@given(scenes(entities=8), EPS, ALPHA, MAX_GAP, st.integers(1, 3), st.sampled_from([0, 1]))
@settings(max_examples=25)
def test_bundles_are_the_grouped_part_of_the_reduced_graph(scene, eps, alpha, max_gap, m, delta):
    state = State(tracks_of(scene, max_gap), eps=eps, alpha=alpha, m=m, delta=delta)
    chart = reeb_chart(state.scene, (4000, 300))
    if not isinstance(chart, StrandChart):
        assert state.scene.window_scene.most_present == 0
        return
    frame = chart.picture.frame
    layout = chart.layout
    names = state.tracks.names[layout.entities]
    events = np.unique([frame.left, *frame.x(state.scene.structure.reeb.time), frame.right])
    thick = layout.thick(state.scene.groups)
    for x in ((events[:-1] + events[1:]) / 2)[np.diff(events) > 60]:
        column = np.searchsorted(layout.x, x) - 1
        time = state.tracks.clock.time(layout.times[column])
        grouped = set(state.groups.grouped_at(time))
        alone = state.groups.ungrouped_at(time)
        parties = [grouped & set(component) for component in state.groups.graph.components_at(time)]
        bundle = layout.bundle[column]
        drawn = {frozenset(names[bundle == own]) for own in bundle[layout.present[column]]}
        assert drawn == set(map(frozenset, [*parties, *([name] for name in alone)]))
        assert set(names[thick[column]]) == grouped
    points = np.concatenate([layer.points for layer in chart.picture.layers])
    x, y = points[~np.isnan(points[:, 0])].T
    assert ((frame.left - 1 <= x) & (x <= frame.right + 1) & (y >= 0) & (y <= frame.bottom)).all()
    for group in state.groups:
        assert not np.isinf(chart.marks(state.scene.focus(group.id))).any()


def test_a_strand_is_thick_on_a_band_thin_alone_and_missing_while_absent(outing):
    chart = reeb_chart(outing.scene, SIZE)
    colouring = outing.scene.colouring
    ann, _, _, _, ed = (colouring.colours[shade] for shade in colouring.of_entities)
    assert painted(chart, ann, 0.3)[0] > 3 * painted(chart, ann, 3.2)[0]
    assert painted(chart, ed, 0.3) == painted(chart, ann, 3.2)
    assert painted(chart, ed, 4.5) == []
    band = next(layer.points for layer in chart.picture.layers if layer.colour == outing.scene.theme.band)
    for time, together in ((1, {0, 1, 2}), (4, {1, 2}), (7, {0, 1, 2, 3})):
        x = chart.picture.frame.x(np.asarray(time))
        assert {entity for entity, y in heights(chart, time).items() if is_inside(band, x, y)} == together


def test_strands_part_and_meet_at_the_exact_times_and_run_level_otherwise(outing):
    chart = reeb_chart(outing.scene, SIZE)
    split, merge = outing.groups.events()["time"].iloc[[0, -1]]

    def pitches(time, *others):
        y = heights(chart, time)
        return min(abs(y[0] - y[other]) for other in others) / chart.layout.pitch

    assert pitches(split, 1, 2) == pytest.approx(1, abs=0.01) == pitches(merge, 3)
    assert pitches(split + 0.1, 1, 2) > 1.1 < pitches(merge - 0.1, 3)
    assert heights(chart, 0) == pytest.approx(heights(chart, split - 0.5))
    assert heights(chart, 6.1) == pytest.approx(heights(chart, 8.9))
    assert count_crossings(chart.layout) == 0


def test_names_lie_on_their_own_strands_and_not_on_each_other(birds):
    state = State(birds.select(ids=range(14)), eps=9, m=2, delta=20)
    chart = reeb_chart(state.scene, SIZE)
    labels = chart.picture.labels
    assert {label.text for label in labels if label.anchor == "end"} == set(map(str, range(14)))
    along = [label for label in labels if label.anchor == "middle"]
    assert len(along) > 14
    for label in labels:
        x = np.clip(label.x, chart.picture.frame.left, chart.picture.frame.right)
        assert label.y == pytest.approx(chart.layout.curves.y_at(int(label.text), x), abs=1.5)
    for k, a in enumerate(along):
        for b in along[:k]:
            assert abs(a.y - b.y) > 8 or abs(a.x - b.x) > (text_width(a.text) + text_width(b.text)) / 2


def test_in_a_crowd_a_caption_names_the_bundle_beside_it(birds):
    state = State(birds, eps=5.25, m=2, delta=30)
    chart = reeb_chart(state.scene, (1000, 220))
    captions = [label for label in chart.picture.labels if "," in label.text]
    assert len(captions) > 3
    layout = chart.layout
    for x, y, text, _, _ in captions:
        column = np.searchsorted(layout.x, x) - 1
        thick = np.flatnonzero(layout.thick(state.scene.groups)[column])
        nearest = thick[np.abs(layout.curves.y_at(thick, x) - y).argmin()]
        members = np.flatnonzero(layout.bundle[column] == layout.bundle[column, nearest])
        named, _, others = text.partition(" +")
        assert named.split(", ") == list(map(str, members[: len(members) - int(others or 0)]))


def test_sweeps_remove_crossings(birds, monkeypatch):
    scene = State(birds, eps=5.25, m=2, delta=30).scene
    ours = count_crossings(reeb_chart(scene, SIZE).layout)
    monkeypatch.setattr(ordering, "_SWEEPS", 1)
    scene.geometry.companions.rank[:] = np.arange(40)
    assert ours < count_crossings(reeb_chart(scene, SIZE).layout) / 2


def test_strands_hold_still_while_m_and_delta_are_dragged(birds):
    state = State(birds, eps=5.25, m=2, delta=20)
    view = ReebView(state)
    first = view.chart
    state.dragging = True
    state.set_parameters({"m": 4, "delta": 60})
    assert view.chart.layout is first.layout
    assert view.chart.picture.labels == first.picture.labels
    assert (
        0 < view.chart.layout.thick(state.scene.groups).sum() < first.layout.thick(first.layout.groups).sum()
    )
    sent = [mark.x for mark in view.plot.lines]
    state.m = 3
    assert [mark.x is x for mark, x in zip(view.plot.lines, sent, strict=True)] == [True, False]
    state.delta = 15  # These groups need another layout, which then serves for less still.
    looser = view.chart.layout
    state.delta = 5
    assert view.chart.layout is looser is not first.layout
    state.dragging = False
    assert view.chart.layout.groups is state.scene.groups


def test_strands_only_stretch_while_the_window_is_dragged(outing):
    view = ReebView(outing)
    before = heights(view.chart, 5.001)[0]
    outing.dragging = True
    outing.window = 2, 7
    frame = view.chart.picture.frame
    colour = outing.scene.colouring.colours[outing.scene.colouring.of_entities[0]]
    thick = next(each for each in view.chart.picture.layers if each.colour == colour and each.width > 2)
    lines = lines_of(thick.points)
    assert [lines[0][-1, 0], lines[-1][0, 0]] == pytest.approx(frame.x(np.array([3, 5])), abs=1)
    assert lines[-1][0, 1] == pytest.approx(before)


def test_a_click_on_a_strand_selects_a_group_that_it_is_in_or_else_the_entity(outing):
    view = ReebView(outing)
    targets = view.chart.picture.line_targets
    for entity, group in zip(targets.entity.tolist(), targets.group.tolist(), strict=True):
        view.handle({"type": "click", "entity": entity, "group": group, "at": 0.5})
        assert entity in outing.selected.members
        assert outing.selection == (group if group >= 0 else None)
    assert set(targets.group[targets.entity == 4]) == {-1}
    assert len(set(targets.group[targets.entity == 0])) == 3


def test_a_mark_covers_the_members_for_as_long_as_the_group_lasts(outing):
    chart = reeb_chart(outing.scene, SIZE)
    trio = next(group for group in outing.groups if group.size == 3)
    outline = chart.marks(outing.scene.focus(trio.id))
    for time, marked in ((1, {0, 1, 2}), (4, set())):
        x = chart.picture.frame.x(np.asarray(time))
        assert {entity for entity, y in heights(chart, time).items() if is_inside(outline, x, y)} == marked


def test_ribbons_open_into_strands_on_selecting_zooming_or_asking():
    xy = np.zeros((20, 120, 2)) + 100.0 * (np.arange(120) // 4)[:, None]
    xy[10:, 12:] = np.nan
    state = State(tg.Trajectories.from_arrays(xy), eps=1)
    view = ReebView(state)
    assert isinstance(view.chart, RibbonChart)
    state.selection = state.groups[5]
    assert tuple(view.chart.layout.entities) == state.groups[5].members
    state.selection = None
    assert isinstance(view.chart, RibbonChart)
    view.handle({"type": "tool", "name": "style", "value": "strands"})
    assert len(view.chart.layout.entities) == 100
    assert "100 of 120" in view.chart.picture.note
    state.set_parameters({"reeb_style": "automatic", "window": (12, 19)})
    assert len(view.chart.layout.entities) == 12
    state.reeb_style = "ribbons"
    assert isinstance(view.chart, RibbonChart)


def test_those_tracked_too_briefly_to_see_and_a_tiny_chart_do_no_harm():
    rows = pd.DataFrame({"id": list("aabbc"), "time": [5, 5.0001, 5, 5.0001, 1000], "x": 0.0, "y": 0.0})
    state = State(pd.concat([rows, rows[-1:].assign(time=0, id="d")]), eps=1)
    state.set_parameters({"skip_gaps": False, "window": None})
    assert "too brief" in reeb_chart(state.scene, SIZE).picture.note
    assert reeb_chart(state.scene, (20, 5)).picture.frame.right > 0


def test_no_parameter_changes_a_colour_and_all_views_agree(outing):
    explorer = explore(outing.tracks, eps=1)
    state = explorer.state
    before = state.scene.colouring.of_entities.copy()
    state.set_parameters({"eps": 2, "m": 2, "delta": 3.5})
    pair = next(group for group in state.groups if group.members == ("Bo", "Cy"))
    scene = state.scene
    assert (scene.colouring.of_entities == before).all()
    assert (map_shapes(scene, 7.5).shade[:4] == before[:4]).all()
    cube_entities = scene.window_scene.cube.lines.entity
    assert set(scene.cube_shades[cube_entities == 1]) == {before[1]}
    assert painted(explorer.views["reeb"].chart, scene.colouring.colours[before[1]], 0.3)
    colour = scene.colouring.of(scene.focus(pair.id))
    state.reeb_style = "ribbons"
    for name in ("reeb", "timeline"):
        picture = explorer.views[name].chart.picture
        x = picture.frame.x(np.asarray(4))
        (box,) = [box for box in picture.targets if box[4] == pair.id and box[0] < x < box[2]]
        fills = [layer for layer in picture.layers if layer.kind == "fill"]
        assert {each.colour for each in fills if is_inside(each.points, x, box[[1, 3]].mean())} == {colour}
    explorer.close()


@pytest.fixture
def seasons():
    """Two short seasons of a pair, 90 apart."""
    return State(story(a="a" * 5 + " " * 90 + "a" * 5, b="a" * 5 + " " * 90 + "a" * 5), eps=1)


def test_a_gap_is_cut_from_the_charts_the_cube_and_the_slider_until_that_is_turned_off(seasons):
    views = ReebView(seasons), TimelineView(seasons)
    control = TimeControl(seasons)

    def shares():
        frames = [view.chart.picture.frame for view in views]
        charts = [(frame.x(np.asarray(95)) - frame.left) / (frame.right - frame.left) for frame in frames]
        cube = (seasons.scene.window_scene.cube.height(np.asarray(95)) + 1) / 2
        return [*charts, cube, control.player.share]

    seasons.time = 95
    assert shares() == pytest.approx([0.506] * 4, abs=0.002)
    picture = views[0].chart.picture
    assert "1 gap cut out (90 time units)" in picture.note
    assert is_inside(picture.layers[0].points, picture.frame.x(np.asarray(50)), 100)
    assert not [tick for tick in picture.ticks if 5 < float(tick.text) < 95]
    views[0].handle({"type": "click", "axis": True, "at": 0.75})
    assert seasons.time == pytest.approx(97.5, abs=0.1)
    seasons.time = 95
    seasons.skip_gaps = False
    assert shares() == pytest.approx([0.95] * 4, abs=0.002)
    assert "cut" not in views[0].chart.picture.note


def test_zooming_counts_only_the_time_that_shows(seasons):
    view = ReebView(seasons)
    seasons.time = 96
    view.handle({"type": "tool", "name": "zoom", "value": 2})
    assert seasons.window == pytest.approx((3.59, 98.53), abs=0.02)
    view.surface.gesture = {"window": view.surface.scene["limits"], "scroll": 0, "dragging": False}
    assert seasons.window == (seasons.tracks.start, seasons.tracks.end)


@pytest.mark.parametrize(("together", "window"), [(10, (38.8, 51.2)), (50, (0, 100))])
def test_it_opens_on_the_period_with_groups_only_if_that_is_a_small_part(together, window):
    state = State(story(a="a" * 100, b=("b" * 40 + "a" * together).ljust(100, "b")), eps=1)
    assert state.window == pytest.approx(window, abs=0.01)
    assert state.window[0] < state.time < state.window[1]


def test_groups_that_find_no_room_are_mentioned_and_their_members_not_taken_for_loners():
    rng = np.random.default_rng(0)
    xy = np.zeros((400, 31, 2))
    xy[:, :30, 0] = 100.0 * rng.permuted(np.tile(np.arange(30) // 2, (100, 1)), axis=1).repeat(4, axis=0)
    xy[:, :30, 1] = xy[:, :30, 0] ** 2 / 100  # On a parabola, nobody passes through a third place.
    xy[:, 30] = -1000
    state = State(tg.Trajectories.from_arrays(xy), eps=0.01, delta=2)
    picture = reeb_chart(state.scene, (700, 200)).picture
    assert "zoom in" in picture.note
    frame = picture.frame
    without_brackets = [label for label in picture.labels if frame.left - 5 < label.x < frame.right + 5]
    assert {label.text for label in without_brackets if label.text.isdigit()} == {"30"}
    state.window = 0, 30
    assert reeb_chart(state.scene, (700, 200)).picture.note == "30 is never in a group · zoomed in"


def test_a_short_bar_has_its_names_beside_it_once():
    state = State(story(Ann="a" * 60, Bo=("aa" + "b" * 27) * 2 + "aa"), eps=1)
    picture = TimelineView(state).chart.picture
    ((x, y, text, _, _),) = picture.labels
    assert text == "Ann, Bo"
    left, top, right, bottom, _ = picture.targets.T
    assert len(left) == 3
    assert not ((left < x) & (x < right)).any()
    assert (top < y).all()
    assert (y < bottom).all()


def test_countless_groups_narrower_than_a_pixel_are_told_and_not_drawn():
    xy = np.random.default_rng(0).uniform(0, 30, (20_000, 6, 2))
    picture = reeb_chart(State(tg.Trajectories.from_arrays(xy), eps=1).scene, SIZE).picture
    assert "too brief to see" in picture.note
    assert sum(len(layer.points) for layer in picture.layers) < 200


@pytest.mark.parametrize("style", ["strands", "ribbons"])
def test_a_badge_lies_on_the_main_split(style):
    state = State(story(Ann="aaaabbbbb", Bo="a" * 9, Cy="a" * 9, Di="d" * 9, Ed="d" * 9), eps=1)
    chart = reeb_chart(state.scene, SIZE, style)
    x, y = chart.picture.accents[-1].points[:-2].mean(axis=0)
    assert x == pytest.approx(chart.picture.frame.x(np.asarray(4)), abs=0.5)
    assert [label[:3] for label in chart.picture.numbers] == [(pytest.approx(x), pytest.approx(y), "1")]
    trio = next(group for group in state.groups if group.size == 3)
    assert is_inside(chart.marks(state.scene.focus(trio.id)), x - 3, y)
    assert "main split" in chart.picture.note
    state.window = 5, 8
    assert not reeb_chart(state.scene, SIZE, style).picture.accents


@pytest.mark.parametrize("style", ["strands", "ribbons"])
def test_a_badge_lies_on_the_herd_when_it_breaks_up(style):
    early = ["aaaabaabaa", "aaaabaacaa", "aaaacaadaa", "aaaacaabaa", "aaaadaacaa", "aaaadaadaa"]
    places = {name: before + name.lower() * 9 for name, before in zip("UVWXYZ", early, strict=True)}
    state = State(story(**places), eps=1, delta=1.5)
    chart = reeb_chart(state.scene, SIZE, style)
    x, y, *_ = chart.picture.numbers[-1]
    fork = chart.picture.frame.x(np.asarray(10))
    assert x == pytest.approx(fork, abs=7)  # On the ribbon it gives way to the names.
    for name in chart.picture.labels:
        assert not (name.sides[0] - 7 < x < name.sides[1] + 7 and abs(y - name.y) < 7)
    assert is_inside(chart.marks(state.scene.focus(state.groups.largest_at(9.5).id)), fork - 3, y)


def test_badges_do_not_cover_each_other():
    state = State(story(A="a" * 90 + "b" * 90, B="a" * 91 + "c" * 89, C="a" * 180, D="a" * 180), eps=1)
    picture = reeb_chart(state.scene, (400, 56)).picture
    first, second = picture.numbers
    assert (first.text, second.text) == ("1", "2")
    assert 14 < np.hypot(first.x - second.x, first.y - second.y) < 18


@pytest.mark.parametrize("style", ["strands", "ribbons"])
def test_those_never_in_a_group_are_named_or_counted(style):
    def note(loners):
        alone = {f"L{k}": chr(98 + k) * 4 for k in range(loners)}
        return reeb_chart(State(story(A="aaaa", B="aaaa", **alone), eps=1).scene, SIZE, style).picture.note

    assert note(0) == ""
    assert note(1) == "L0 is never in a group"
    assert note(2) == "L0 and L1 are never in a group"
    assert note(4) == "4 of 6 are never in a group"


def test_in_a_crowd_a_caption_names_the_closest_pair_first():
    herd = {f"H{k:02}": chr(66 + k) * 3 + "aaa" + chr(66 + k) * 3 for k in range(40)}
    pair = {"H17": "zzzaaazzz", "H31": "zzzaaazzz"}
    chart = reeb_chart(State(story(**herd | pair), eps=1, delta=1).scene, SIZE)
    assert "H17, H31 +38" in [label.text for label in chart.picture.labels]


def test_in_a_crowd_the_first_and_last_bundles_are_named_in_the_margins():
    herd = {f"H{k:02}": "aaaa" + chr(98 + k // 2) * 5 for k in range(40)}
    chart = reeb_chart(State(story(**herd), eps=1).scene, (1000, 300))
    frame = chart.picture.frame
    left = [label for label in chart.picture.labels if label.x < frame.left]
    assert [label.text for label in left] == ["H00", "+39"]
    assert np.mean([label.y for label in left]) == pytest.approx(np.mean(list(heights(chart, 0.5).values())))
    right = [label for label in chart.picture.labels if label.x > frame.right]
    assert len(right) > 10
    y = heights(chart, 8.9)
    for upper, lower in zip(right[::2], right[1::2], strict=True):
        assert upper.y + lower.y == pytest.approx(y[int(upper.text[1:])] + y[int(lower.text[1:])])


def test_a_pair_with_no_room_beside_it_is_named_on_its_own_strands():
    pairs = {f"{chr(65 + k)}{side}": chr(97 + k) * 9 for k in range(20) for side in "12"}
    chart = reeb_chart(State(story(**pairs), eps=1).scene, (1000, 300))
    y = heights(chart, 0.5)
    captions = [label for label in chart.picture.labels if label.anchor == "middle"]
    inner = [label for label in captions if min(y.values()) < label.y < max(y.values())]
    assert len(inner) > 3
    for label in inner:
        first = 2 * (ord(label.text[0]) - 65)
        assert label.y == pytest.approx((y[first] + y[first + 1]) / 2, abs=0.1)


def test_a_plate_lies_on_its_ribbon_and_covers_no_other():
    scene = State(tg.datasets.flock(), eps=5.25, m=4, delta=100).scene
    chart = reeb_chart(scene, (700, 360))
    flows = chart._ribbons.flows
    cuts = chart.picture.frame.x(scene.window_scene.blocks.cuts)
    assert len(chart.picture.labels) > 5
    for x, y, text, _, _ in chart.picture.labels:
        half = text_width(text) / 2
        is_beside = (cuts[flows.column] < x + half) & (x - half < cuts[flows.column + 1])
        under = is_beside & (flows.top < y + 3) & (y - 3 < flows.top + flows.height)
        assert len(set(flows.ribbon[under])) == 1
        assert (flows.top + flows.height / 2)[under] == pytest.approx(y, abs=2.5)
