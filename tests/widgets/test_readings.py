"""The numbers that the tabs, sliders, legend and cube state, against the engine's own answers."""

import re

import numpy as np
import pytest

import trajgroup as tg
from trajgroup_widgets import State, explore
from trajgroup_widgets.scene.style import words


@pytest.fixture
def visit():
    """Cy comes to Ada and Ben at time 2. At 7 Ada leaves, and Dot is always far away."""
    xy = np.zeros((11, 4, 2))
    xy[:, 1, 0] = 1
    xy[:, 2, 0] = [9, 9, 3, 2, 2, 2, 2, 2, 2, 2, 2]
    xy[:, 0, 0] = [0, 0, 0, 0, 0, 0, 0, -1, -9, -9, -9]
    xy[:, 3, 1] = 20
    explorer = explore(tg.Trajectories.from_arrays(xy, ids=["Ada", "Ben", "Cy", "Dot"]), eps=1)
    yield explorer
    explorer.close()


def text(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html).split()).replace(" ,", ",")


def test_origin_and_fate_are_not_mixed_up(visit):
    visit.state.selection = max(visit.groups, key=lambda group: group.size)
    visit.side.greeted()
    visit.side.tab.task.wait()
    origin, fate = text(visit.side.html).split("Came from")[1].split("Became")
    assert ("Ada and Ben" in origin, "Cy, alone" in origin) == (True, True)
    assert ("Ben and Cy" in fate, "Ada, alone" in fate) == (True, True)


def test_an_entity_s_time_in_groups_is_its_own(visit):
    visit.state.entity = "Ada"
    assert "In a group for 7 time units" in text(visit.side.html)


def test_the_matrix_of_pairs_is_symmetric_and_has_the_engine_s_shares(visit, press):
    press(visit.side, "tab", "pairs")
    matrix = visit.side.tab.task.result
    names = [visit.state.tracks.ids[entity] for entity in matrix.entities]
    expected = {}
    for pair in visit.groups.association().itertuples():
        expected[pair.a, pair.b] = expected[pair.b, pair.a] = pair.share
    assert {(names[i], names[j]): matrix.shares[i, j] for i, j in np.argwhere(matrix.shares)} == expected


def test_the_pages_of_the_table_list_every_group_once(explorer, press):
    explorer.state.delta = 5
    press(explorer.side, "tab", "groups")
    pages = explorer.side.tab.context()["pages"]
    listed = []
    for _ in range(pages):
        listed += [int(row["id"]) for row in explorer.side.tab.context()["rows"]]
        press(explorer.side, "page", "1")
    assert pages > 1
    assert sorted(listed) == [group.id for group in explorer.groups]


def test_the_plot_over_alpha_counts_the_breaks_that_it_bridges(explorer, birds):
    explorer.state.alpha = 10
    breaks = tg.Engine(birds).break_lengths(explorer.groups.structure.eps)
    [title] = explorer.controls.sliders["alpha"].preview.scene["labels"]
    assert title["text"] == f"{(breaks <= 10).sum():,} of {len(breaks):,} breaks"


def test_each_size_has_the_colour_that_the_legend_gives_it(birds):
    state = State(birds, eps=5.25)
    state.colour_by = "size"
    colouring = state.scene.colouring
    steps = {int(name[1:]): colours[0] for colours, name in colouring.legend if name.startswith("≥")}
    on_a_step = [group for group in state.groups if group.size in steps]
    assert on_a_step
    for group in on_a_step:
        assert colouring.colours[colouring.of_group[group.id]] == steps[group.size]


def test_time_rises_in_the_cube(visit):
    heights = []
    for time in (0, 7.5):
        visit.state.time = time
        heights.append(visit.views["spacetime"].surface.now["height"])
    assert heights == [-1, 0.5]


def test_the_map_can_follow_the_selection(visit):
    visit.state.entity = "Dot"
    visit.state.follow = "selection"
    from_the_middle = np.frombuffer(visit.views["map"].surface.now["xy"]["data"], "<f4").reshape(-1, 2)
    assert from_the_middle[3].tolist() == [0, 0]


def test_long_distances_are_in_kilometres(herd_frame):
    degrees = herd_frame.assign(lon=herd_frame["x"] / 1e4, lat=herd_frame["y"] / 1e2).drop(columns=["x", "y"])
    tracks = tg.read(degrees)
    assert [words.distance(tracks, metres) for metres in (250, 25_000)] == ["250 m", "25 km"]
