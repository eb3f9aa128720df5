import re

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
