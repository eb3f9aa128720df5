"""Videos, read back frame by frame."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageSequence

from tile_server import find_dots
from trajgroup.errors import UserError
from trajgroup_widgets import explore
from trajgroup_widgets.video import encoders
from trajgroup_widgets.video.frames import Frames

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not on the PATH")


pytestmark = pytest.mark.filterwarnings("ignore:Gaps longer than max_gap")


@pytest.fixture
def pair():
    """Two walk east for ten steps, are gone for 980, and walk on for ten more."""
    times = [*range(11), *range(990, 1001)]
    rows = [(name, time, step, y) for name, y in (("Ann", 0), ("Bo", 0.5)) for step, time in enumerate(times)]
    explorer = explore(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), eps=0.5, max_gap=5)
    explorer.state.follow = "whole area"
    yield explorer
    explorer.close()


def read_gif(path):
    with Image.open(path) as gif:
        pairs = [
            (np.asarray(one.convert("RGB")), one.info["duration"]) for one in ImageSequence.Iterator(gif)
        ]
    return np.array([pixels for pixels, _ in pairs]).astype(int), [duration for _, duration in pairs]


def cursor_and_party(frame):
    """The column of the cursor in the lower part, and the middle column of the discs in the upper."""
    height = len(frame)
    is_dark = frame[int(0.6 * height) : int(0.85 * height)].max(axis=2) < 130
    is_coloured = np.ptp(frame[: height // 2], axis=2) > 20
    return is_dark.sum(axis=0).argmax(), np.nonzero(is_coloured.sum(axis=0) > 15)[0].mean()


def test_a_gif_plays_the_map_and_the_cursor_along_the_cut_axis(pair, tmp_path):
    pair.save_video(tmp_path / "a.gif", seconds=0.2, fps=30)
    frames, durations = read_gif(tmp_path / "a.gif")
    assert len(frames) == 6
    assert sum(durations) == 200
    cursor, party = np.transpose([cursor_and_party(frame) for frame in frames])
    assert np.ptp(np.diff(cursor)) <= 2 < 150 < np.diff(cursor).min()
    assert np.diff(party).min() > 150  # On the uncut axis, nobody would be there in four of the frames.
    assert (frames[:, 0, 0] == 255).all()


def test_a_gif_is_close_to_what_was_drawn(pair, tmp_path):
    pair.state.theme = "dark"
    pair.state.follow = "everyone now"
    pair.save_video(tmp_path / "a.gif", seconds=1, fps=4)
    view = pair.views["map"]
    drawn = Frames(view.plan(), view.camera, pair.views["reeb"].painter(), 4).draw(3)
    error = np.abs(read_gif(tmp_path / "a.gif")[0][3] - np.asarray(drawn))
    assert error.mean() < 0.5
    assert (error > 60).mean() < 1e-4


def test_the_background_is_in_every_frame(pair, tmp_path):
    image = np.full((9, 9, 3), (255, 0, 255), np.uint8)
    pair.state.background = {"image": image, "extent": (9, 10, 2, 3)}
    pair.save_video(tmp_path / "a.gif", seconds=1, fps=3)
    assert [len(find_dots(frame)) for frame in read_gif(tmp_path / "a.gif")[0]] == [1, 1, 1]


@needs_ffmpeg
def test_an_mp4_has_every_frame(pair, tmp_path):
    pair.save_video(tmp_path / "a b.MP4", seconds=0.5, fps=8)
    subprocess.run(["ffmpeg", "-v", "error", "-i", "a b.MP4", "%d.png"], cwd=tmp_path, check=True)
    frames = [np.asarray(Image.open(path)).astype(int) for path in sorted(tmp_path.glob("*.png"))]
    assert len(frames) == 4
    assert np.diff([cursor_and_party(frame)[0] for frame in frames]).min() > 250


@pytest.mark.parametrize("name", ["a.gif", pytest.param("a.mp4", marks=needs_ffmpeg)])
def test_an_abandoned_video_leaves_the_older_file(pair, tmp_path, name):
    (tmp_path / name).write_text("older")

    def stop(stage, fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pair.save_video(tmp_path / name, seconds=2, progress=stop)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "older")]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.avi", {}, "ends in .gif or .mp4"),
        ("a.mp4", {}, "needs the program ffmpeg"),
        ("a.gif", {"seconds": "20"}, "seconds='20'"),
        ("a.gif", {"seconds": float("nan")}, "seconds=nan"),
        ("a.gif", {"fps": 120}, "from 1 to 50"),
        ("a.gif", {"seconds": 1e4}, "250,000 frames"),
    ],
)
def test_what_cannot_be_made_is_refused(pair, tmp_path, monkeypatch, name, options, cause):
    monkeypatch.setattr(encoders.shutil, "which", lambda program: None)
    with pytest.raises(UserError, match=cause):
        pair.save_video(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_export_hands_out_a_video(pair, press, monkeypatch):
    downloads = []
    monkeypatch.setattr(pair.side, "download", lambda *file: downloads.append(file))
    monkeypatch.setattr(
        pair.side,
        "save_video",
        lambda path, seconds, progress: pair.save_video(path, seconds / 100, progress=progress),
    )
    pair.side.show_tab("export")
    press(pair.side, "video", video_length="10", video_format="gif")
    [(name, content)] = downloads
    assert (name, content[:6]) == ("trajgroup.gif", b"GIF89a")
