"""What the explorer says and draws of how groups move, against planted motion and the engine's tables."""

import io
import re
import threading
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg
from trajgroup_widgets import explore
from trajgroup_widgets.panels import selection, tab
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.motion import measures, portrait
from trajgroup_widgets.scene.motion.turns import find_turn, moves_in
from trajgroup_widgets.scene.motion.units import unit_of
from trajgroup_widgets.scene.network import draw_network
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.summary.ties import Ties, find_followings, find_ties
from trajgroup_widgets.state import worker
from trajgroup_widgets.state.locking import is_locked


def text(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html).split()).replace(" ,", ",")


def shown(explorer):
    explorer.side.greeted()
    explorer.side.tab.task.wait()
    return explorer.side.html


@pytest.fixture
def visit():
    """Ada and Ben stand. Cy walks up to them at 2 a step until time 20, and from 40 on leaves at 3 a step."""
    xy = np.zeros((61, 3, 2))
    xy[:, 1, 0] = 1
    xy[:, 2, 0] = np.interp(np.arange(61), [0, 20, 21, 39, 40, 60], [43, 3, 2, 2, 3, 63])
    explorer = explore(tg.Trajectories.from_arrays(xy, ids=["Ada", "Ben", "Cy"]), eps=1, delta=5)
    explorer.state.selection = max(explorer.groups, key=lambda group: group.size)
    shown(explorer)
    yield explorer
    explorer.close()


@pytest.fixture
def file():
    """Cy turns at random. Ada follows the same way 2 steps later, and Ben 5 steps later."""
    angles = np.cumsum(np.random.default_rng(1).normal(0, 0.4, 205))
    way = np.cumsum(np.column_stack((np.cos(angles), np.sin(angles))), axis=0)
    xy = np.stack((way[3:-2], way[:-5], way[5:]), axis=1)
    explorer = explore(tg.Trajectories.from_arrays(xy, ids=["Ada", "<b>Ben", "Cy"]), eps=2)
    yield explorer
    explorer.close()


def downloads_of(explorer, monkeypatch):
    files = {}
    monkeypatch.setattr(explorer.side, "download", files.__setitem__)
    return files


def test_a_group_s_plots_and_roles_are_the_engine_s(explorer):
    group = max((each for each in explorer.groups if each.start > 0), key=lambda each: each.duration)
    explorer.state.selection = group
    page = shown(explorer)
    found = explorer.side.tab.found.portrait
    motion = group.motion()
    for name in ("speed", "polarisation", "spread", "reach"):
        assert found.series[name].mean == pytest.approx(motion[name].mean())
    assert f"mean {motion['polarisation'].mean():.3g}<" in page
    speed = found.series["speed"]
    assert np.interp(motion["time"][1:] - 0.5, speed.times, speed.values) == pytest.approx(
        motion["speed"][1:]
    )
    assert [explorer.state.tracks.ids[role.entity] for role in found.roles] == list(
        group.roles().sort_values("ahead", ascending=False).index
    )


def test_reach_crosses_the_link_distance_where_the_group_begins_and_ends(visit):
    plots = visit.side.tab.found.plots
    reach = plots.plots[-1]
    x, y = np.array(re.findall(r"[ML](\S+) (-?[\d.]+)", reach.line), float).T
    assert np.interp(plots.during, x, y) == pytest.approx(reach.limit, abs=0.3)
    assert max(y[0], y[-1]) < reach.limit < np.interp(np.mean(plots.during), x, y)  # y points down


def test_a_click_in_the_plots_moves_the_cursor_which_costs_no_new_page(visit, press):
    plots = visit.side.tab.found.plots
    share = np.mean(plots.during) / plots.width
    page = visit.side.html
    assert press(visit.side, "seek", share) == page
    assert (visit.state.time, visit.side.cursor) == pytest.approx((30, share), abs=0.01)


def test_a_group_whose_plots_are_slow_is_shown_without_them_meanwhile(file, monkeypatch):
    gate = threading.Event()
    shown(file)
    monkeypatch.setattr(tab, "_PATIENCE", 0.01)
    monkeypatch.setattr(selection, "tell_story", lambda *_: gate.wait(30) and None)
    file.state.selection = file.groups[0]
    file.side.tab._timer.wait()
    page = file.side.html
    gate.set()
    assert "3 members for 199" in page
    assert "Working" in page


def test_a_long_group_is_thinned_and_says_so(file, monkeypatch):
    monkeypatch.setattr(portrait, "_SAMPLES", (20, 50))
    file.state.selection = file.groups[0]
    assert "Sampled every 4," in text(shown(file))


def test_members_go_from_front_to_back_and_their_pictures_are_files(file, press, monkeypatch):
    files = downloads_of(file, monkeypatch)
    file.state.selection = file.groups[0]
    rows = text(shown(file).split("From front to back")[1])
    assert re.findall("Ada|Ben|Cy", rows)[:3] == ["Cy", "Ada", "Ben"]
    press(file.side, "picture")
    press(file.side, "download", "roles.csv")
    file.side.courier.wait()
    assert pd.read_csv(io.BytesIO(files["roles.csv"])).set_index("id")["ahead"].idxmax() == "Cy"
    press(file.side, "tab", "network")
    press(file.side, "picture")
    for name, word in {"motion.svg": "Polarisation", "network.svg": "<b>Ben"}.items():
        assert word in {node.text for node in ElementTree.fromstring(files[name]).iterfind(".//{*}text")}


@pytest.mark.parametrize(
    ("kind", "time", "sentence", "arrow"),
    [
        (
            "merge",
            20,
            "Cy came to Ada and Ben, who stayed: 10 against 0 in the 5 time units before.",
            (13, 3),
        ),
        ("split", 40, "Cy left Ada and Ben, who stayed: 15 against 0 in the next 5 time units.", (3, 18)),
    ],
)
def test_a_merge_or_split_says_and_shows_who_moved(visit, press, kind, time, sentence, arrow):
    assert sentence in text(press(visit.side, "turn", kind))
    assert visit.state.time == time
    view = visit.views["map"]
    mover, other = view.surface.marks["selected"]["arrows"]
    assert (mover["start"][0], mover["end"][0]) == arrow
    assert other["text"] == "Ada +1 stayed"
    assert mover["text"] in {label.get_text() for label in view.figure().axes[0].texts}
    visit.state.selection = None
    assert view.plan().arrows == []


def test_a_click_at_a_fork_selects_it_and_one_beside_it_does_not(visit):
    whole = visit.state.selection
    for time, is_fork in ((40.3, True), (38, False), (19.7, True)):
        visit.views["reeb"].surface._handle_custom_msg({"type": "click", "entity": 2, "at": time / 60}, [])
        assert (visit.state.selected_turn is not None) == is_fork
        assert not is_fork or (visit.state.selection, visit.state.time) == (whole, round(time))


def test_the_sides_and_their_moves_are_those_of_the_engine_s_table(explorer):
    scene = explorer.state.scene
    table = explorer.groups.moves()
    checked = set()
    for group in explorer.groups[:25]:
        focus = scene.focus(group.id)
        for turn in filter(None, (find_turn(scene.structure, focus, at) for at in (focus.start, focus.end))):
            [row] = table[np.isclose(table["time"], turn.offset, rtol=0, atol=1e-9)].itertuples()
            sides = {
                tuple(scene.tracks.names[np.sort(side.members)]): side for side in moves_in(turn, scene).sides
            }
            assert sides[row.larger].moved == pytest.approx(row.larger_moved)
            assert sides[row.smaller].moved == pytest.approx(row.smaller_moved)
            assert sides[row.smaller].is_mover == (row.mover != "larger")
            checked.add(row.kind)
    assert checked == {"merge", "split"}


@pytest.mark.parametrize("mode", ["speed", "polarisation"])
def test_each_group_has_the_colour_that_the_legend_gives_its_measure(explorer, mode):
    state = explorer.state
    state.colour_by = mode
    state.measurer.task.wait()
    state.delta = 10  # More groups pass, and are measured in turn.
    state.measurer.task.wait()
    colouring = state.scene.colouring
    assert colouring.is_complete
    assert not state.measuring
    steps = {colours[0]: float(name.split()[1]) for colours, name in colouring.legend if name[0] == "≥"}
    used = set()
    for group, value in explorer.groups.measures()[mode].items():
        colour = colouring.colours[colouring.of_group[group]]
        assert steps.get(colour) == max((step for step in steps.values() if step <= value), default=None)
        used.add(colour)
    assert len(used) > 2


def test_colours_are_measured_off_the_lock_and_a_figure_waits_for_them(explorer, monkeypatch):
    gate = threading.Event()
    were_locked = []
    find = measures.find_measures

    def held_up(*arguments, **options):
        were_locked.append(is_locked())
        if threading.current_thread() is not threading.main_thread():
            gate.wait(30)
        return find(*arguments, **options)

    monkeypatch.setattr(measures, "find_measures", held_up)
    explorer.state.colour_by = "speed"
    explorer.state.m = 4
    assert "Measuring" in explorer.toolbar.html
    figure = explorer.views["timeline"].figure()
    gate.set()
    assert "unknown" not in [label.get_text() for label in figure.legends[0].texts]
    assert any("the mean speed" in label.get_text() for label in figure.texts)
    assert "Measuring" not in explorer.toolbar.html
    assert set(were_locked) == {False}


@pytest.mark.parametrize("key", ["speed", "displacement"])
def test_the_table_sorts_by_a_measure(explorer, press, key):
    press(explorer.side, "tab", "groups")
    values = explorer.groups.measures()[key]
    for action, first in (("sort", values.idxmax()), ("reverse", values.idxmin())):
        page = press(explorer.side, action, key)
        number, value = re.search(r'data-action="group" value="(\d+)".*?<b>(.*?)</b>', page, re.S).groups()
        assert (int(number), float(value)) == (first, pytest.approx(values[first], rel=0.005))


def test_arrows_point_from_followers_to_those_whom_they_follow(file, press):
    press(file.side, "tab", "network")
    press(file.side, "delay", max_delay="4")  # which Ben's delay behind Cy exceeds
    network, followings = file.side.tab.found
    ids = file.state.tracks.ids
    assert {(ids[each.follower], ids[each.leader], each.delay) for each in followings} == {
        ("Ada", "Cy", 2),
        ("<b>Ben", "Ada", 3),
    }
    for following, arrow in zip(followings, network.arrows, strict=True):
        x, y = map(float, re.match(r"M(\S+) ([\d.]+)", arrow.head).groups())
        assert (
            min(network.nodes, key=lambda node: np.hypot(node.x - x, node.y - y)).entity == following.leader
        )
    assert "“delays up to” (soon) is not a duration" in text(press(file.side, "delay", max_delay="soon"))
    assert "Nobody clearly" in press(
        file.side, "delay", max_delay="2"
    )  # A best delay at the limit is no peak.


@pytest.mark.parametrize(("steps", "wobble", "arrows"), [(200, 0, 1), (25, 0, 0), (2000, 0.7, 0)])
def test_no_arrow_rests_on_few_fixes_or_on_a_delay_that_hardly_helps(steps, wobble, arrows):
    random = np.random.default_rng(2)
    angles = np.cumsum(random.normal(0, 0.2, steps + 2))
    angles = np.column_stack((angles[2:], angles[:-2])) + random.normal(0, wobble, (steps, 2))
    xy = np.cumsum(np.stack((np.cos(angles), np.sin(angles)), axis=-1), axis=0)
    groups = tg.Engine(tg.Trajectories.from_arrays(xy)).structure(100).groups()
    [pair] = groups.leadership(8).itertuples()
    assert (0 < abs(pair.delay) < 8, pair.correlation > 0.5) == (True, True)
    assert len(find_followings(groups.core, find_ties(groups.core), 8)) == arrows


def test_in_a_tangle_everyone_keeps_their_strongest_ties():
    apart = np.abs(np.subtract.outer(np.arange(20), np.arange(20)))
    shares = np.where(apart, 0.9**apart, 0) * np.minimum.outer(*[np.repeat([1, 0.1], 10)] * 2)
    network = draw_network(Ties(list(range(20)), shares, shares, []), [], Names(range(20)))
    at = {(node.x, node.y): node.entity for node in network.nodes}
    curves = re.findall(r"M(\d+) (\d+)Q\d+ \d+ (\d+) (\d+)", "".join(lines.path for lines in network.lines))
    drawn = {(at[int(x), int(y)], at[int(to_x), int(to_y)]) for x, y, to_x, to_y in curves}
    assert network.is_thinned
    assert {(k, k + 1) for k in range(19)} <= drawn
    assert max(b - a for a, b in drawn) == 3


@pytest.mark.parametrize(("seconds", "speed"), [(1, "2 m/s"), (60, "7.2 km/h"), (600, "7200 m/h")])
def test_speeds_are_in_units_that_suit_the_fixes(seconds, speed):
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta([0, seconds], "s")
    tracks = tg.read(
        pd.DataFrame({"id": list("aabb"), "time": [*times] * 2, "x": [500, 501, 503, 505], "y": 500}),
        scale="1 m",
    )
    assert unit_of("speed", TrackGeometry(tracks)).describe(2.0) == speed


def test_a_hidden_page_does_no_work_and_one_in_sight_is_sent_once(explorer, press, monkeypatch):
    press(explorer.side, "tab", "network")
    monkeypatch.setattr(tab, "_PATIENCE", 30)
    monkeypatch.setattr(worker, "_PROGRESS_SECONDS", 30)
    pages = []
    explorer.side.observe(pages.append, "html")
    explorer.state.m = 8
    explorer.side.tab.task.wait()
    assert len(pages) == 1
    press(explorer.side, "tab", "data")
    explorer.state.m = 3
    assert explorer.side.tabs["network"].subject[0].m == 8
