"""The page as a file: its recordings packed, and our script and style around them."""

from __future__ import annotations

import base64
import gzip
import json
import math
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from trajgroup import Engine, __version__
from trajgroup._util.progress import Callback, Progress, reporting
from trajgroup.errors import UserError
from trajgroup.export.replacing import replacing
from trajgroup.report import counted
from trajgroup_widgets.painters import assets
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.measures import measure
from trajgroup_widgets.scene.style import headings, words
from trajgroup_widgets.scene.style.captions import data_extent, remarks
from trajgroup_widgets.scene.style.colouring import MOTION_MODES
from trajgroup_widgets.scene.window import StructureScene, WindowScene
from trajgroup_widgets.standalone.grid import ADVICE, choose_grid
from trajgroup_widgets.standalone.recording import Recorder
from trajgroup_widgets.state import PARAMETERS, State

MOST_BYTES = 25_000_000
MOST_ENTITIES = 3000
_TOOLS: dict[str, list[headings.Tool]] = {
    "spacetime": headings.CAMERA_TOOLS,
    "map": headings.ZOOM_TOOLS,
    "reeb": [],
    "timeline": [],
}
_SETTINGS_TO_FORESEE = 20  # The first settings have the most groups, so it takes a few to foresee the size.
_MOST_OPENED = 20_000  # charts of strands in all settings, which take about 4 ms each
_COMPRESSION_LEVEL = 6


def export_html(
    engine: Engine,
    path: str | PathLike[str],
    *,
    background: Any = None,
    progress: Progress = None,
    **lists: Any,
) -> None:
    """For the command line. Lists that are not given are made around the middle of those that are."""
    middles = {name: list(values)[len(values) // 2] for name, values in lists.items() if values}
    export_state(
        State(engine, background=background, progress=progress, **middles), path, progress=progress, **lists
    )


def export_state(state: State, path: str | PathLike[str], *, progress: Progress = None, **lists: Any) -> None:
    """Write the page for what a state shows, with `lists` of values for some of its parameters."""
    state.measurer.finish()
    with state.lock:
        scene = state.scene
        source = state.source
        offset = state.offset
        theme = state.theme
        backdrop = state.backdrop
        follow = state.follow
    entities = len(scene.tracks)
    if entities > MOST_ENTITIES:
        raise UserError(f"A page holds {MOST_ENTITIES:,} entities, not {entities:,}. Use tracks.select.")
    current = scene.groups.settings
    grid = choose_grid(current, scene.geometry, lists)
    recorder = Recorder(scene, state.reeb_style, state.sort)
    with replacing(Path(path)) as draft, reporting(progress) as report:
        setups = {name: headings.heading(name, scene.theme, tools) for name, tools in _TOOLS.items()}
        setups["spacetime"]["yDown"] = backdrop.y_down
        common = recorder.common(scene, grid["eps"][-1], backdrop, follow) | {
            "setups": setups,
            "frame": int(np.abs(recorder.times - offset).argmin()),
            "sliders": [
                _slider(scene, name, grid[name], now) for name, now in zip(PARAMETERS, current, strict=True)
            ],
        }
        recordings = _record(source.engine, scene, recorder, grid, report)
        template = jinja2.Template(assets.source("page.html"), autoescape=True)
        page = template.render(
            title=source.title or "Who travels with whom",
            theme=theme,
            version=__version__,
            about=[f"{data_extent(scene)}.", *remarks(scene)],
            help=assets.source("help.html"),
            swap=assets.source("swap.html"),
            style=assets.style("views", "layout", "player", "summary", "explorer", "page"),
            script=assets.script("page"),
            data=json.dumps({"common": _pack(common)} | recordings),
        )
        draft.write_text(page, encoding="utf-8")


def _record(
    engine: Engine, like: GroupsScene, recorder: Recorder, grid: dict[str, list[Any]], report: Callback
) -> dict[str, list[str]]:
    """The packed recordings of each ε and α, and of each setting. They are coloured `like` a scene.

    The strands into which ribbons open are kept for as many ε and α as the rest leaves room for.
    """
    structures: list[str] = []
    settings: list[str] = []
    strands: list[str] = []
    total = math.prod(map(len, grid.values()))
    size = 0
    for eps, alpha in product(grid["eps"], grid["alpha"]):
        structure_scene = StructureScene(
            engine, like.geometry, eps, alpha, lambda *_: report("Recording", len(settings) / total)
        )
        window_scene = WindowScene(structure_scene, recorder.window, recorder.axis, recorder.cube)
        moments = recorder.moments(structure_scene)
        structures.append(_pack(recorder.structure(moments)))
        size += len(structures[-1])
        opened = recorder.opened_charts(_MOST_OPENED // total)
        for m, delta in product(grid["m"], grid["delta"]):
            report("Recording", len(settings) / total)
            groups = structure_scene.result.groups(m, delta)
            if like.colouring.mode in MOTION_MODES:
                measure(groups.core, lambda *_: report("Recording", len(settings) / total))
            scene = GroupsScene(window_scene, groups, like.colouring.mode, like.theme)
            settings.append(_pack(recorder.setting(scene, opened)))
            size += len(settings[-1])
            foreseen = size / len(settings) * total if len(settings) >= _SETTINGS_TO_FORESEE else 0
            if size > MOST_BYTES or foreseen > 2 * MOST_BYTES:
                raise UserError(
                    f"These {total} settings would make a page of over {MOST_BYTES // 10**6} MB. {ADVICE}"
                )
        strands.append(_pack({"charts": opened.charts}))
    fitting = np.searchsorted(np.cumsum([len(text) for text in strands]), MOST_BYTES - size, "right")
    return {"structures": structures, "settings": settings, "strands": strands[:fitting]}


def _slider(scene: GroupsScene, name: str, values: list[Any], current: float) -> dict[str, Any]:
    tracks = scene.tracks
    if name == "eps":
        texts = [
            f"{words.distance(tracks, eps)} (link distance {words.distance(tracks, 2 * eps)})"
            for eps in values
        ]
    elif name == "m":
        texts = [counted(value, "member") for value in values]
    else:
        texts = [tracks.clock.describe_length(value) for value in values]
    value = int(np.abs(np.array(values) - current).argmin())
    return {"name": name, "label": headings.PARAMETER_LABELS[name], "texts": texts, "value": value}


def _pack(message: dict[str, Any]) -> str:
    """A line of JSON and the arrays it points to, gzipped. In base64 no user's text can be markup."""
    arrays = bytearray()

    def place(data: bytes) -> list[int]:
        arrays.extend(data)
        return [len(arrays) - len(data), len(arrays)]

    text = json.dumps(message, default=place, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(
        gzip.compress(text.encode() + b"\n" + arrays, _COMPRESSION_LEVEL, mtime=0)
    ).decode()
