import base64
import gzip
import json
import re
from itertools import product

import pytest

from trajgroup.teaching import scenario
from trajgroup_widgets import explore
from trajgroup_widgets.standalone import page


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
    data = re.search(r'id="tg-data">(.*?)</script>', (tmp_path / "page.html").read_text("utf-8"))[1]
    settings = json.loads(data)["settings"]
    for packed, (eps, alpha, m, delta) in zip(settings, product(*grid.values()), strict=True):
        setting = json.loads(gzip.decompress(base64.b64decode(packed)).split(b"\n")[0])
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
