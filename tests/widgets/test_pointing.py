"""Clicks, keys and gestures in the views, as the browser sends them."""

import numpy as np
import pytest

from trajgroup_widgets import explore
from trajgroup_widgets.scene.map.shapes import map_shapes
from trajgroup_widgets.scene.reeb.ribbon_chart import RibbonChart


def send(view, **event):
    view.surface._handle_custom_msg(event, [])


def weight(group):
    return group.size * group.duration


def groups_around(groups, name, time):
    """The groups that travel in an entity's component, if the entity itself is in one."""
    if name not in groups.grouped_at(time):
        return []
    [component] = [names for names in groups.graph.components_at(time) if name in names]
    return [group for group in groups if group.start <= time <= group.end and group.members[0] in component]


def test_a_click_on_a_track_or_a_dot_selects_the_weightiest_group_there(explorer, birds):
    state = explorer.state
    contested = 0
    for time in (100.5, 200.5):
        dots = map_shapes(state.scene, time)
        for entity in range(0, len(birds), 3):
            rivals = groups_around(explorer.groups, birds.ids[entity], time)
            contested += len(set(map(weight, rivals))) > 1
            send(explorer.views["spacetime"], type="click", entity=entity, at=time / 300)
            if rivals:
                assert state.selection == dots.group[entity] == max(rivals, key=weight).id
            else:
                assert (state.selection, state.entity) == (None, birds.ids[entity])
            assert state.time == pytest.approx(time)
    assert contested > 5


def test_a_ribbon_offers_its_weightiest_group(explorer, birds):
    scene = explorer.state.scene
    blocks = scene.window_scene.blocks
    led = np.flatnonzero(scene.block_leaders >= 0)
    for block in led[:: len(led) // 20]:
        time = blocks.sampling.times[blocks.column[block]]
        members = np.flatnonzero(blocks.of_entity[blocks.column[block]] == block)
        rivals = [group for k in members for group in groups_around(explorer.groups, birds.ids[k], time)]
        assert scene.block_leaders[block] == max(rivals, key=weight).id
    assert set(RibbonChart(scene, (900, 200)).order()) <= set(scene.block_leaders[led])


def test_a_shift_click_selects_the_entity_and_a_click_on_the_axis_only_moves_the_cursor(explorer):
    state = explorer.state
    group = explorer.groups[0]
    send(explorer.views["map"], type="click", entity=4, group=group.id, entityOnly=True)
    assert (state.selection, state.entity) == (None, 4)
    send(explorer.views["reeb"], type="click", group=group.id, at=0.25, axis=True)
    assert (state.selection, state.entity, state.time) == (None, 4, 75)


def test_selecting_brings_the_cursor_into_the_group(explorer):
    group = next(group for group in explorer.groups if group.start > 50)
    explorer.state.time = 0
    send(explorer.views["timeline"], type="click", group=group.id)
    assert explorer.state.selection == group.id
    assert explorer.state.time == pytest.approx((group.start + group.end) / 2)


def test_a_click_on_a_group_that_m_has_just_hidden_selects_nothing(explorer):
    smallest = min(explorer.groups, key=lambda group: group.size)
    explorer.state.m = smallest.size + 1
    send(explorer.views["timeline"], type="click", group=smallest.id)
    assert (explorer.state.selection, explorer.state.notice) == (None, "")


def test_a_tooltip_gives_the_size_and_duration_of_the_group(herd):
    whole = max(herd.groups, key=lambda group: group.size)
    surface = herd.views["timeline"].surface
    surface.pointer = {"group": whole.id}
    headline, interval, _ = surface.tip["lines"]
    assert surface.tip["target"] == {"group": whole.id}
    assert headline.endswith("4 members for 1.04 d")
    assert interval == "26 Mar 2021 23:31 to 28 Mar 2021 00:27"
    surface.pointer = {}
    assert surface.tip["lines"] == []


def test_a_tooltip_leaves_out_the_attributes_that_all_share(herd_frame):
    frame = herd_frame.assign(study="Kruger", collar=herd_frame["id"].map({"Åse": 7.0}))
    explorer = explore(frame, eps=10)
    assert set(explorer.state.tracks.attributes) == {"sex", "study", "collar"}
    surface = explorer.views["map"].surface
    surface.pointer = {"entity": explorer.state.scene.geometry.numbers["Åse"], "group": -1}
    assert surface.tip["lines"] == ["Åse", "sex: <i>1", "collar: 7"]
    explorer.close()


def test_a_tooltip_goes_when_the_groups_change(explorer):
    surface = explorer.views["timeline"].surface
    surface.pointer = {"group": explorer.groups[0].id}
    assert surface.tip["lines"]
    explorer.state.m += 1
    assert surface.tip["lines"] == []


@pytest.mark.parametrize("next_group", [0, 1])
def test_late_word_of_leaving_one_view_keeps_what_is_pointed_at_in_the_next(explorer, next_group):
    left = explorer.views["reeb"].surface
    entered = explorer.views["timeline"].surface
    group = explorer.groups[next_group].id
    left.pointer = {"group": explorer.groups[0].id}
    entered.pointer = {"group": group}
    left.pointer = {}
    assert explorer.state.pointed.group == group
    assert entered.tip["lines"]
    entered.pointer = {}
    assert explorer.state.pointed is None


def test_arrow_keys_go_through_the_bars_and_wrap(explorer):
    view = explorer.views["timeline"]
    order = view.chart.order()
    visited = []
    for step in (1, 1, -1, -1):
        send(view, type="next", by=step)
        visited.append(explorer.state.selection)
    assert visited == [order[0], order[1], order[0], order[-1]]


def test_zooming_keeps_the_cursor_in_the_middle_and_stays_within_the_data(explorer):
    state = explorer.state
    view = explorer.views["reeb"]
    state.time = 100
    send(view, type="tool", name="zoom", value=2)
    assert state.window == (25, 175)
    view.surface.gesture = {"window": [250, 400], "scroll": 0, "dragging": False}
    assert state.window == state.scene.window == (150, 300)
    send(view, type="tool", name="zoom", value=0)
    assert state.window == (0, 300)


def test_the_full_picture_follows_the_draft_of_a_drag(explorer):
    view = explorer.views["reeb"]
    explorer.state.dragging = True
    explorer.state.m = 4
    draft = view.chart
    assert view.draft
    explorer.state.dragging = False
    assert not view.draft
    assert view.chart is not draft


def test_the_player_follows_and_moves_the_cursor_within_the_window(explorer):
    explorer.state.window = 100, 200
    explorer.state.time = 150
    player = explorer.time_control.player
    player.share += 0.1
    assert explorer.state.time == pytest.approx(160)
    explorer.state.time = 250
    assert (player.share, explorer.state.time) == (1, 250)
