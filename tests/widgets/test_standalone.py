import base64
import gzip
import json
import re
from itertools import product

import pytest

import trajgroup as tg
from trajgroup.teaching import scenario
from trajgroup_widgets import State, explore
from trajgroup_widgets.painters import wire
from trajgroup_widgets.scene.reeb.chart import reeb_chart
from trajgroup_widgets.standalone import page
from trajgroup_widgets.standalone.opened import OpenedCharts


def recorded(path, part):
    """Some of a page's recordings, without their arrays."""
    data = re.search(r'id="tg-data">(.*?)</script>', path.read_text("utf-8"))[1]
    unzipped = [gzip.decompress(base64.b64decode(packed)) for packed in json.loads(data)[part]]
    return [json.loads(each.split(b"\n")[0]) for each in unzipped]


def test_a_lesson_is_small_and_refers_to_nothing_outside(tmp_path):
    lesson = scenario("outing")
    explorer = explore(lesson.tracks, eps=lesson.eps)
    explorer.export_html(tmp_path / "lesson.html")
    explorer.close()
    text = (tmp_path / "lesson.html").read_text(encoding="utf-8")
    assert len(text.encode()) < 2_000_000
    assert not re.search(r'https?://|\bsrc=|^import .* from "(?!data:)', text, re.MULTILINE)


def test_each_setting_of_the_page_has_the_engine_s_groups(explorer, tmp_path):
    grid = {"eps": [4, 5.25], "alpha": [0], "m": [2, 4], "delta": [10, 60]}
    explorer.export_html(tmp_path / "page.html", **grid)
    settings = recorded(tmp_path / "page.html", "settings")
    for setting, (eps, alpha, m, delta) in zip(settings, product(*grid.values()), strict=True):
        groups = explorer.state.source.engine.structure(eps, alpha).groups(m, delta)
        assert setting["headline"].startswith(f"{len(groups)} group")


def test_an_oversized_grid_is_refused_and_the_old_file_stays(explorer, tmp_path, monkeypatch):
    path = tmp_path / "page.html"
    path.write_text("old")
    with pytest.raises(ValueError, match=r"1,000 settings.*Give fewer values"):
        explorer.export_html(path, eps=range(1, 11), alpha=[0], m=range(1, 11), delta=range(10))
    monkeypatch.setattr(page, "MOST_BYTES", 20_000)
    with pytest.raises(ValueError, match="Give fewer values"):
        explorer.export_html(path)
    with pytest.raises(ValueError, match=r"^m="):
        explorer.export_html(path, m=[0])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.fixture
def crowd():
    return State(tg.datasets.flock(60, 150), eps=5.25, m=2, delta=40)


@pytest.mark.parametrize("colour_by", ["group", "speed"])
def test_settings_share_the_strands_of_a_group_only_if_they_draw_the_same(crowd, colour_by):
    crowd.colour_by = colour_by
    opened = OpenedCharts((680, 360), "automatic", quota=1000)
    opens = 0
    for m, delta in product((2, 3), (20, 60)):
        crowd.set_parameters({"m": m, "delta": delta})
        crowd.measurer.finish()
        scene = crowd.scene
        foci = [scene.focus(group) for group in scene.in_window.tolist()]
        numbers = opened.record(scene, foci)
        opens += len(numbers)
        for focus in foci:
            on_screen = wire.chart(reeb_chart(scene, (680, 360), opened=focus).picture, scene.theme)
            assert opened.charts[numbers[focus.group]]["layers"] == on_screen["layers"]
    assert 10 < len(opened.charts) < opens or colour_by == "speed"


def test_strands_are_left_out_where_they_would_take_too_long_or_not_fit(crowd, tmp_path, monkeypatch):
    path = tmp_path / "page.html"
    grid = {"eps": [5.25], "alpha": [0], "m": [2], "delta": [40]}
    monkeypatch.setattr(page, "_MOST_OPENED", 8)
    page.export_state(crowd, path, **grid)
    [setting] = recorded(path, "settings")
    assert len(recorded(path, "strands")[0]["charts"]) == 8
    assert {str(each["group"]) for each in setting["summary"]} - {"-1"} <= set(setting["opened"])
    packed = json.loads(re.search(r'id="tg-data">(.*?)</script>', path.read_text("utf-8"))[1])
    monkeypatch.setattr(page, "MOST_BYTES", len(packed["settings"][0] + packed["structures"][0]) + 10)
    page.export_state(crowd, path, **grid)
    assert recorded(path, "strands") == []
