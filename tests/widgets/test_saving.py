"""Saved work opens as it was, in a notebook and in the dashboard."""

import html
import io
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest

import trajgroup as tg
from scenes import triples
from trajgroup.io.saved import archive
from trajgroup_widgets import State, explore
from trajgroup_widgets.app.dashboard import launch

VERSION_1 = Path(__file__).parents[1] / "io" / "saved" / "version-1.trajgroup"
TRAITS = ["eps", "alpha", "m", "delta", "time", "window", "selection", "entity", "background"]
TRAITS += ["skip_gaps", "reeb_style", "colour_by", "sort", "follow"]


def traits(state):
    return {name: getattr(state, name) for name in TRAITS}


def with_view(path, **changes):
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "trajgroup.json":
                stored = json.loads(content)
                content = json.dumps(stored | {"view": stored["view"] | changes})
            new.writestr(name, content)
    return path


@pytest.fixture
def opened():
    """`opened(make, ...)` gives what `make` returns, and closes it after the test."""
    things = []

    def open_one(make, *arguments, **options):
        things.append(make(*arguments, **options))
        return things[-1]

    yield open_one
    for thing in things:
        thing.close()


def test_everything_comes_back(herd, opened, press, tmp_path):
    state = herd.state
    narrowed = state.source.narrow(ids=["<b>x</b>", "$a_1$", "Åse"], start="2021-03-26 06:00")
    state.load(narrowed, eps=10.1, alpha="7min", m=2, delta=3601.5)
    state.selection = max(herd.groups, key=lambda group: group.size)
    state.set_parameters(
        {"entity": "Åse", "time": "2021-03-27 13:00", "window": ("2021-03-27", "2021-03-29")}
    )
    state.set_parameters({"skip_gaps": False, "reeb_style": "ribbons", "sort": "size", "follow": "selection"})
    state.colour_by = "attribute: sex"
    state.background = {"image": np.eye(4), "extent": (0, 2000, 1500, 2500)}
    assert state.is_unsaved()
    herd.save(tmp_path / "work.trajgroup")
    again = opened(explore, tmp_path / "work.trajgroup")
    assert traits(again.state) == traits(state)
    assert triples(again.groups) == triples(herd.groups) != []
    assert not state.is_unsaved()
    assert not again.state.is_unsaved()
    assert "Narrowed to 3 of 4 entities and part of the time" in again.status.value
    page = press(again.side, "tab", "data")
    assert page.count(" selected>") == 3
    assert 'value="2021-03-26 06:00"' in page
    for _ in range(2):
        names = {}
        exec(again.state.source.recipe(again.groups), names)
        assert triples(names["groups"]) == triples(again.groups)
        press(again.side, "widen")
        assert len(again.state.tracks) == 4
    assert "Narrowed" not in again.status.value


def test_the_view_in_the_file_of_version_1_keeps_opening(opened):
    state = opened(State, io.BytesIO(VERSION_1.read_bytes()))
    group = state.groups.by_id(state.selection)
    assert (group.members, group.start.hour) == (("Ann", "Bea", "Cy"), 14)
    assert (state.eps, state.m, state.delta.total_seconds()) == (30, 2, 3600)
    assert [time.hour for time in (state.time, *state.window)] == [15, 10, 16]
    assert (state.colour_by, state.sort, state.background.kind) == ("attribute: sex", "size", "outline")
    assert state.notice == ""


def test_what_is_given_wins_and_what_no_longer_fits_is_named(opened, tmp_path):
    state = opened(State, with_view(tmp_path / "a.trajgroup", sort="by magic"), m=4)
    assert (state.eps, state.m, state.selection, state.time.hour) == (30, 4, None, 15)
    assert state.notice == "Could not restore: sort, selection."
    outline = {"type": "LineString", "coordinates": [[10, 60], [10.5, 60]]}
    assert b"10.5" in opened(State, VERSION_1, background=outline).background.content


@pytest.mark.parametrize("change", [{"eps": -1}, {"m": "2"}, {"background": {"kind": "?"}}, {"time": [1]}])
def test_a_damaged_view_is_refused(change, tmp_path):
    with pytest.raises(tg.InputError, match=r"a\.trajgroup is damaged"):
        State(with_view(tmp_path / "a.trajgroup", **change))


def test_a_failed_save_leaves_the_older_file(herd, tmp_path, monkeypatch):
    path = tmp_path / "work.trajgroup"
    path.write_bytes(b"older")
    monkeypatch.setattr(archive, "write_points", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        herd.save(path)
    with pytest.raises(ValueError, match=r"ends in \.trajgroup"):
        herd.save(tmp_path / "herd.csv")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"older"]
    assert herd.state.is_unsaved()


def test_the_button_hands_over_the_file_or_says_why_not(herd, press, monkeypatch):
    files = {}
    monkeypatch.setattr(herd.save_button, "download", files.__setitem__)
    press(herd.save_button, "save")
    assert tg.read(io.BytesIO(files["work.trajgroup"])).ids == herd.state.tracks.ids
    monkeypatch.setattr("trajgroup_widgets.panels.saving.LARGEST_DOWNLOAD", 10)
    herd.state.m = 3
    assert "disabled" not in press(herd.save_button, "save")
    assert "Not saved. The file would be over" in herd.status.value
    assert herd.state.is_unsaved()


def test_the_dashboard_takes_it_at_launch_and_in_its_dialog(opened, press, tmp_path):
    dashboard = opened(launch, [str(VERSION_1)], {}, {"m": 3})
    opener = dashboard.opener
    opener.task.wait()
    state = opener.state
    assert (state.eps, state.m, len(state.groups), state.time.hour) == (30, 3, 2, 15)
    assert "not saved" not in press(opener, "open")
    state.m = 4
    assert "version-1.trajgroup is not saved" in press(opener, "open")
    tiles = {"kind": "tiles", "name": "", "url": "https://tiles.example/{z}/{x}/{y}", "attribution": ""}
    content = with_view(tmp_path / "a.trajgroup", background=tiles).read_bytes()
    press(opener, "offer", [{"name": "a.trajgroup", "size": len(content)}])
    opener._handle_custom_msg({"action": "chunk", "value": {"file": 0, "start": 0}}, [memoryview(content)])
    opener.task.wait()
    assert "loads tiles from tiles.example" in opener.html
    press(opener, "accept")
    assert (state.m, state.selection, state.background.kind) == (2, 2, "tiles")


def test_the_python_lines_run_where_the_dashboard_was_started(opened, herd_frame, tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    herd_frame.to_csv(tmp_path / "data" / "herd.csv", index=False)
    opener = opened(launch, [str(tmp_path / "data" / "herd.csv")], {}, {"eps": 10}, str(tmp_path)).opener
    opener.task.wait()
    lines = opener.state.source.recipe(opener.state.groups)
    assert repr(os.path.join("data", "herd.csv")) in lines
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(lines, names)
    assert triples(names["groups"]) == triples(opener.state.groups) != []


def test_a_failure_at_launch_is_shown_and_logged(opened, press, tmp_path, caplog):
    opener = opened(launch, [str(tmp_path / "gone.csv")], {}, {}).opener
    opener.task.wait()
    assert "There is no file or folder 'gone.csv'" in html.unescape(opener.html)
    assert "gone.csv" in caplog.text
    assert "No tracks are open" in press(opener, "close")


def test_an_explorer_that_cannot_be_made_is_shown_and_logged(opened, monkeypatch, caplog):
    monkeypatch.setattr("trajgroup_widgets.app.dashboard.page.Explorer", lambda *_, **__: 1 / 0)
    dashboard = opened(launch, [str(VERSION_1)], {}, {})
    dashboard.opener.task.wait()
    dashboard.build()
    assert "a fault in trajgroup (ZeroDivisionError)" in dashboard.opener.html
    assert "ZeroDivisionError" in caplog.text


def test_a_background_far_from_the_narrowed_tracks_comes_back(opened, tmp_path):
    xy = np.array([[[0, 0], [1e6, 0]], [[1, 1], [1e6, 1]]])
    explorer = opened(explore, tg.Trajectories.from_arrays(xy), eps=1)
    state = explorer.state
    state.background = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
    state.load(state.source.narrow(ids=[1]), eps=1)
    explorer.save(tmp_path / "work.trajgroup")
    assert opened(State, tmp_path / "work.trajgroup").background == state.background is not None
