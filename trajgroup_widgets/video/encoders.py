"""Frames to a GIF or an MP4, one at a time, so that a long video needs no more memory than a short one."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from PIL import GifImagePlugin, Image

from trajgroup.errors import UserError

_UNCHANGED = 255  # the transparent colour of a GIF, through which the frame before shows
_KEEP_FRAME = 1  # its disposal method
_TRAILER = b";"


def video_formats() -> list[str]:
    """Those that can be written on this computer."""
    return ["gif", "mp4"] if shutil.which("ffmpeg") else ["gif"]


def check_format(path: Path) -> str:
    suffix = path.suffix[1:].lower()
    if suffix not in ("gif", "mp4"):
        raise UserError(f"path={str(path)!r}: give a name that ends in .gif or .mp4.")
    if suffix not in video_formats():
        raise UserError(
            "An MP4 needs the program ffmpeg, which is not on the PATH. Install it, or save a .gif."
        )
    return suffix


def write_gif(
    path: Path,
    frames: Iterable[Image.Image],
    fps: float,
    samples: Sequence[Image.Image],
    colours: Sequence[str],
) -> None:
    """All frames share a palette, so that nothing flickers. It has `colours`, and the rest from `samples`."""
    palette = _palette(samples, colours)
    before = None
    with path.open("wb") as file:
        for number, frame in enumerate(frames):
            indexed = frame.quantize(palette=palette, dither=Image.Dither.NONE)
            indices = np.asarray(indexed)
            if before is None:
                header = Image.new("P", frame.size)
                header.putpalette(bytes(palette.getpalette() or []).ljust(3 * 256, b"\0"))
                file.writelines(GifImagePlugin.getheader(header, info={"loop": 0, "optimize": False})[0])
            else:
                indexed = Image.fromarray(np.where(indices == before, np.uint8(_UNCHANGED), indices))
            before = indices
            hundredths = round(100 * (number + 1) / fps) - round(100 * number / fps)
            options: dict[str, Any] = {"duration": 10 * hundredths, "disposal": _KEEP_FRAME}
            if number:
                options["transparency"] = _UNCHANGED
            file.writelines(GifImagePlugin.getdata(indexed, **options))
        file.write(_TRAILER)


def _palette(samples: Sequence[Image.Image], colours: Sequence[str]) -> Image.Image:
    exact = [bytes.fromhex(colour[1:]) for colour in dict.fromkeys(colours)]
    pixels = np.concatenate([np.asarray(sample)[::2, ::2] for sample in samples])
    common = Image.fromarray(pixels).quantize(_UNCHANGED - len(exact), Image.Quantize.FASTOCTREE)
    rest = np.reshape(common.getpalette() or [], (-1, 3))[: _UNCHANGED - len(exact)].astype(np.uint8)
    # Pillow matches colours coarsely, so one that is nearly white could take the place of the paper.
    gaps = np.abs(rest[:, None].astype(int) - np.array(list(map(list, exact)))).max(axis=2).min(axis=1)
    palette = Image.new("P", (1, 1))
    palette.putpalette(b"".join(exact) + rest[gaps > 6].tobytes())
    return palette


def write_mp4(path: Path, frames: Iterable[Image.Image], fps: float, size: tuple[int, int]) -> None:
    """In ffmpeg's usual codec, which is H.264 wherever it has that."""
    source = [
        "-f",
        "rawvideo",
        "-pix_fmt",
        "rgb24",
        "-s",
        f"{size[0]}x{size[1]}",
        "-r",
        f"{fps:g}",
        "-i",
        "-",
    ]
    result = ["-pix_fmt", "yuv420p", "-movflags", "+faststart", "-f", "mp4", f"file:{path}"]
    with tempfile.TemporaryFile() as log:
        command = [shutil.which("ffmpeg") or "ffmpeg", "-y", "-loglevel", "error", *source, *result]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
        assert process.stdin
        try:
            with suppress(BrokenPipeError):  # Its log says why it has stopped.
                for frame in frames:
                    process.stdin.write(frame.tobytes())
        except BaseException:
            process.kill()
            raise
        finally:
            with suppress(OSError):
                process.stdin.close()
            process.wait()
        if process.returncode:
            log.seek(0)
            reason = log.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise UserError(f"ffmpeg could not write the video ({reason}). A .gif needs no ffmpeg.")
