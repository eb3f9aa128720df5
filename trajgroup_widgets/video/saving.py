"""Checks what a video is asked to be, and writes it. Importing this does not load matplotlib."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image

from trajgroup._util.progress import Callback, Progress, reporting
from trajgroup.errors import UserError
from trajgroup.export.replacing import replacing
from trajgroup_widgets.scene.map.plan import MapPlan
from trajgroup_widgets.video.encoders import check_format, write_gif, write_mp4

if TYPE_CHECKING:
    from trajgroup_widgets.painters.figures.page import Painter
    from trajgroup_widgets.video.frames import Frames

_MOST_FPS = 50  # A GIF counts in hundredths of a second, and players slow down a frame of only one.
_MOST_FRAMES = 15_000
_STAGE = "Drawing the video"


def count_frames(path: str | PathLike[str], seconds: float, fps: float) -> int:
    """Refuse a video that cannot be made, before any long work."""
    check_format(Path(path))
    for name, value in (("seconds", seconds), ("fps", fps)):
        if isinstance(value, bool) or not isinstance(value, Real) or not 0 < value < math.inf:
            raise UserError(f"{name}={value!r}: give a number above 0.")
    if not 1 <= fps <= _MOST_FPS:
        raise UserError(f"fps={fps!r}: give from 1 to {_MOST_FPS} frames a second.")
    count = round(seconds * fps)
    if not 2 <= count <= _MOST_FRAMES:
        raise UserError(
            f"seconds={seconds!r} at fps={fps!r} is {count:,} frames: give 2 to {_MOST_FRAMES:,}."
        )
    return count


def write_video(
    plan: MapPlan,
    camera: Mapping[str, float],
    paint_graph: Painter,
    path: str | PathLike[str],
    seconds: float,
    fps: float,
    progress: Progress,
) -> None:
    """A failure, or a `progress` that raises, leaves an older file as it was."""
    from trajgroup_widgets.video.frames import Frames

    count = count_frames(path, seconds, fps)
    target = Path(path).expanduser()
    with replacing(target) as draft, reporting(progress) as report:
        report(_STAGE, 0.0)
        frames = Frames(plan, camera, paint_graph, count)
        images = _drawn(frames, report)
        if check_format(target) == "gif":
            write_gif(draft, images, float(fps), frames.samples(), frames.colours)
        else:
            write_mp4(draft, images, float(fps), frames.size)


def _drawn(frames: Frames, report: Callback) -> Iterator[Image.Image]:
    for number in range(len(frames.times)):
        yield frames.draw(number)
        report(_STAGE, (number + 1) / len(frames.times))
