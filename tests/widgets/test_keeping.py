"""A visitor's work comes back on their next page, and a link shows its view. The browser is played here."""

import json
import os
import threading
import time

import numpy as np
import pytest

from trajgroup._util.progress import silent
from trajgroup.errors import UserError
from trajgroup_widgets.app import shelf as shelves
from trajgroup_widgets.app.dashboard import keeper, launch, notes
from trajgroup_widgets.app.dashboard.launching import Launch
from trajgroup_widgets.app.shelf import Shelf

BIG_ID = 2**60 + 1
UPLOAD = "id,t,x,y\n" + "".join(f"{BIG_ID + k},{t},{t},{k * t}\n" for k in range(3) for t in range(9))


class Page:
    """A dashboard in a browser that holds a note, at an address that ends in a link."""

    def __init__(self, files, shelf, note, link):
        self.dashboard = launch(files, {}, {"eps": 10}, shelf=shelf)
        self.opener = self.dashboard.opener
        self.keeper = self.dashboard.keeper
        self.memory = self.keeper.memory
        self.memory._handle_custom_msg({"note": note, "link": link, "can_store": True}, [])
        self.settle()
        self.state = self.opener.state

    def settle(self):
        self.opener.task.wait()
        self.keeper.worker.wait()
        return self.memory.note

    def press(self, panel, action, value="", buffers=()):
        panel._handle_custom_msg({"action": action, "value": value}, list(buffers))
        self.settle()

    def upload(self):
        self.press(self.opener, "offer", [{"name": "<mine>.csv", "size": len(UPLOAD)}])
        self.press(self.opener, "chunk", {"file": 0, "start": 0}, [UPLOAD.encode()])
        self.press(self.opener, "accept")
        return self

    def shown(self):
        names = ["eps", "alpha", "m", "delta", "time", "window", "selection", "entity", "sort", "background"]
        return [self.state.source.code, self.state.tracks.ids, *(getattr(self.state, name) for name in names)]


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path / "shelf")


@pytest.fixture
def visit(tmp_path, herd_frame, shelf, monkeypatch):
    monkeypatch.setattr(keeper, "_PAUSE_SECONDS", 0.001)
    herd_frame.to_csv(tmp_path / "herd.csv", index=False)
    pages = []

    def open_page(note=None, link="", shelf=shelf):
        pages.append(Page([str(tmp_path / "herd.csv")], shelf, note, link))
        return pages[-1]

    yield open_page
    for page in pages:
        page.dashboard.close()


def files(shelf):
    return sorted(path.name for path in shelf.folder.iterdir())


def age(shelf, hours):
    then = time.time() - hours * 3600
    for path in shelf.folder.iterdir():
        os.utime(path, (then, then))


def test_an_upload_comes_back_whole_to_its_browser_only(visit, shelf):
    page = visit().upload()
    state = page.state
    state.load(state.source.narrow(ids=[BIG_ID, BIG_ID + 1], end="7.5"), eps=1.25, delta=1)
    state.set_parameters({"selection": state.groups[0], "time": 1.5, "entity": BIG_ID, "theme": "dark"})
    state.background = np.eye(9)
    note = page.settle()
    assert page.memory.link == ""
    assert not page.memory.is_exposed
    assert "&lt;mine&gt;.csv</b> (not saved) · Kept for this browser for 24 hours" in page.keeper.html
    kept = files(shelf)
    again = visit(note)
    assert again.shown() == page.shown()
    assert (again.state.theme, again.state.is_unsaved(), len(again.state.source.whole.engine.tracks)) == (
        "dark",
        True,
        3,
    )
    assert files(shelf) == kept
    assert visit().state.source.title == "herd.csv"


def test_a_link_shows_the_same_view_to_another_browser_and_takes_no_disk(visit, shelf):
    page = visit()
    state = page.state
    state.load(state.source.narrow(ids=["$a_1$", "<b>x</b>", "Åse"], start="2021-03-26 06:00"), eps=10.1, m=3)
    state.set_parameters({"selection": state.groups[0], "entity": "Åse", "sort": "size", "delta": "61min"})
    state.set_parameters({"time": "2021-03-27 13:00:00.25", "window": ("2021-03-27", "2021-03-29")})
    note = page.settle()
    link = page.memory.link
    assert link.startswith("eps=10.1&alpha=0&m=3&delta=3660&time=2021-03-27T13:00:00.250000&group=")
    assert visit(link=link).shown() == page.shown()
    assert visit(note, link).shown() == page.shown()
    assert files(shelf) == []


@pytest.mark.parametrize(("degrees", "fits"), [(1e-13, True), (1e-4, False)])
def test_a_link_to_places_on_the_earth_outlasts_rounding(tmp_path, herd_frame, shelf, degrees, fits):
    places = herd_frame[["id", "time"]].assign(lon=herd_frame.x / 1e5, lat=herd_frame.y / 1e5)
    link = ""
    for name in ("first.csv", "second.csv"):
        places.to_csv(tmp_path / name, index=False)
        page = Page([str(tmp_path / name)], shelf, None, link)
        link = page.memory.link
        remark = page.keeper.html
        page.dashboard.close()
        places.loc[0, "lat"] += degrees
    assert ("made for other data" not in remark) == fits


def test_stops_stay_left_out_in_a_note_a_link_and_from_the_launch(visit, tmp_path):
    stops = {"radius": "5", "duration": "12 h"}
    page = visit()
    page.state.load(page.state.source.narrow(stops=stops), eps=10)
    note = page.settle()
    launched = Launch([str(tmp_path / "herd.csv")], parameters={"stops": stops}).source(silent)
    for source in (visit(note).state.source, visit(link=page.memory.link).state.source, launched):
        assert source.describe_narrowing() == "Without stops within 5 for 12 h or more"
        assert source.engine.tracks.report.gaps_cut == 4


@pytest.mark.parametrize(
    ("link", "remark"),
    [("m=3&data=0", "made for other data"), ("eps=nan", "damaged"), ("m=3&only=0-99", "damaged")],
)
def test_a_link_that_does_not_fit_says_so(visit, link, remark):
    page = visit(link=link)
    assert remark in page.keeper.html
    assert (page.state.eps, page.state.m) == (10, 2)


def test_a_link_sets_unsaved_work_aside_and_does_not_destroy_it(visit):
    mine = visit().upload()
    linked = visit(mine.settle(), "m=4")
    assert (linked.state.source.title, linked.state.m) == ("herd.csv", 4)
    reloaded = visit(linked.settle(), linked.memory.link)
    assert "Back to your work on &lt;mine&gt;.csv" in reloaded.keeper.html
    reloaded.press(reloaded.keeper, "earlier")
    assert reloaded.shown() == mine.shown()


def test_work_that_is_gone_is_announced(visit, shelf, tmp_path):
    note = visit().upload().settle()
    assert "no longer kept" in visit(note, shelf=Shelf(tmp_path / "another run")).keeper.html
    age(shelf, shelves.KEPT_HOURS + 0.1)
    page = visit(note)
    assert "Your work on &lt;mine&gt;.csv is no longer kept" in page.keeper.html
    assert page.state.source.title == "herd.csv"


def test_a_note_leads_to_no_other_file(visit, tmp_path):
    page = visit().upload()
    page.dashboard.build()
    page.dashboard.explorer.save(tmp_path / "other.trajgroup")
    note = json.loads(page.settle()) | {"tracks": "../other.trajgroup"}
    assert note["title"] == "<mine>.csv"
    assert visit(json.dumps(note)).state.source.title == "herd.csv"
    assert visit("{not json").state.source.title == "herd.csv"


def test_starting_afresh_asks_and_then_deletes(visit, shelf):
    page = visit().upload()
    page.press(page.keeper, "ask", "yes")
    assert "and it is not saved" in page.keeper.html
    assert len(files(shelf)) == 1
    page.press(page.keeper, "afresh")
    assert (page.state.source.title, page.state.is_unsaved(), files(shelf)) == ("herd.csv", False, [])
    assert "mine" not in page.settle()


def test_a_full_shelf_is_announced_until_the_work_is_saved(visit, tmp_path):
    full = Shelf(tmp_path / "full", most_bytes=10)
    page = visit(shelf=full).upload()
    assert "will not survive a reload. The server has no room" in page.keeper.html
    assert page.memory.is_exposed
    assert files(full) == []
    page.dashboard.build()
    page.press(page.opener, "save")
    page.dashboard.explorer.save_button.task.wait()
    page.settle()
    assert not page.memory.is_exposed


def test_a_slider_writes_no_file_and_no_note_on_its_own_thread(visit, monkeypatch):
    page = visit().upload()
    threads = []
    write = notes.Notary.write
    monkeypatch.setattr(notes, "write_saved", None)
    monkeypatch.setattr(
        notes.Notary, "write", lambda *both: threads.append(threading.current_thread()) or write(*both)
    )
    page.state.dragging = True
    page.state.m = 3
    page.settle()
    assert threads == []
    page.state.dragging = False
    assert json.loads(page.settle())["view"]["m"] == 3
    assert threading.current_thread() not in threads


def test_the_shelf_drops_only_what_is_spare_or_old(tmp_path):
    shelf = Shelf(tmp_path / "shelf", most_bytes=2_500_000)

    def put():
        return shelf.put(lambda path: path.write_bytes(bytes(10**6)))

    first, second = put(), put()
    with pytest.raises(UserError, match="no room"):
        put()
    shelf.release(first)
    assert shelf.renew(first)
    shelf.release(first)
    third = put()
    assert files(shelf) == sorted([second, third])
    age(shelf, shelves.KEPT_HOURS - 1)
    shelf.renew(third)
    later = time.time() + 2 * 3600
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "time", lambda: later)
        shelf.sweep()
    assert files(shelf) == [third]
