"""The Open dialog asks with buttons, draws what it read, and speaks no Python."""

import html
import re

import pytest

import trajgroup as tg
from trajgroup_widgets.app.dashboard.opener import Opener
from trajgroup_widgets.scene.sketch import MAP_HEIGHT, sketch_tracks

DATES = b"id,time,x,y\n<b>,01/03/2021,0,0\n<b>,02/03/2021,60,0\nc,01/03/2021,0,9\n"


@pytest.fixture
def opener():
    opener = Opener(lambda *shown: None, lambda: None, lambda: None)
    yield opener
    opener.close()


@pytest.fixture
def do(opener, press):
    def act(action, value=""):
        press(opener, action, value)
        opener.task.wait()
        return html.unescape(
            re.sub(r"<[^>]*>", " ", re.sub("<button[^>]*><span>|</span></button>", "", opener.html))
        )

    return act


@pytest.fixture
def drop(opener, do):
    def send(data):
        do("offer", [{"name": "herd.csv", "size": len(data)}])
        opener._handle_custom_msg({"action": "chunk", "value": {"file": 0, "start": 0}}, [memoryview(data)])
        return do("open")

    return send


def test_a_question_is_buttons_that_can_be_tried_in_turn(opener, drop, do):
    text = drop(DATES)
    assert "The day comes first: 2 entities" in text
    assert "=" not in text
    assert opener.source is None
    assert '<details class="tg-more" >' in opener.html
    for number, end in [("1", "2021-02-03"), ("0", "2021-03-02")]:
        do("choose", number)
        assert str(opener.source.engine.tracks.end.date()) == end
        assert re.findall(r'value="(\d)" aria-pressed="true"', opener.html) == [number]
    assert opener.html.count('class="tg-presence"') == 2
    assert "&lt;b&gt;</text>" in opener.html


def test_a_refusal_opens_the_fields_and_names_them(opener, drop):
    assert "Name it with “When”." in drop(b"id,x,y\na,1,2\n")
    assert '<details class="tg-more" open>' in opener.html


def test_a_stated_frame_rate_is_offered(opener, drop, do):
    assert "Count in seconds, at 16 frames" in drop(b"# framerate: 16\nid,frame,x,y\na,0,0,0\nb,32,1,1\n")
    assert opener.source.engine.tracks.end == 32
    assert "Count in seconds" not in do("frame_rate")
    assert opener.source.engine.tracks.end == 2


def test_a_joined_id_stays_in_the_form(opener, drop, do):
    drop(
        b"trial,id,t,x,y\n" + "".join(f"{k},a,{t},{t},{9 * k}\n" for k in range(3) for t in range(9)).encode()
    )
    do("choose", "3")
    assert '<option value="trial+id" selected>' in opener.html


def test_the_sketch_has_north_up_and_shows_absences():
    xy = [[[0, 0], [0, 10]], [[0, 0], [float("nan")] * 2], [[0, 0], [0, 10]]]
    south, north = sketch_tracks(tg.Trajectories.from_arrays(xy)).entities
    assert (south.route[:12], north.route[:11]) == (f"M210.0,{MAP_HEIGHT - 14}.0", "M210.0,14.0")
    assert (south.presence.count("M"), north.presence.count("M")) == (1, 2)
