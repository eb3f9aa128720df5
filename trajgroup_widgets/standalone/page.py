"""The page as a file: its recordings packed, and our script and style around them."""

from __future__ import annotations

import base64
import gzip
import json
import math
import re
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from trajgroup import Engine, __version__
from trajgroup._util.progress import Callback, Progress, reporting
from trajgroup.errors import UserError
from trajgroup.export.writer import replacing
from trajgroup.report import counted
from trajgroup_widgets.painters import assets
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style import headings, words
from trajgroup_widgets.scene.window import StructureScene, WindowScene
from trajgroup_widgets.standalone.grid import ADVICE, choose_grid
from trajgroup_widgets.standalone.recording import CHART_SIZE, Recorder
from trajgroup_widgets.state import PARAMETERS, State

MOST_BYTES = 25_000_000
MOST_ENTITIES = 3000
_TOOLS: dict[str, list[Any]] = {
    "spacetime": headings.CAMERA_TOOLS,
    "map": headings.ZOOM_TOOLS,
    "reeb": [],
    "timeline": [],
}
_PAINTERS = ("cube", "map", "chart")


def export_html(
    engine: Engine, path: str | PathLike[str], *, progress: Progress = None, **lists: Any
) -> None:
    """For the command line. Lists that are not given are made around the middle of those that are."""
    middles = {name: list(values)[len(values) // 2] for name, values in lists.items() if values}
    export_state(State(engine, progress=progress, **middles), path, progress=progress, **lists)


def export_state(state: State, path: str | PathLike[str], *, progress: Progress = None, **lists: Any) -> None:
    groups = state.groups
    scene = state.scene
    source = state.source
    if len(state.tracks) > MOST_ENTITIES:
        raise UserError(
            f"A page holds {MOST_ENTITIES:,} entities, not {len(state.tracks):,}. Use tracks.select."
        )
    grid = choose_grid(groups, scene.geometry, lists)
    current = groups.structure.eps, groups.structure.alpha_length, groups.m, groups.delta_length
    recorder = Recorder(scene.geometry, scene.window)
    with replacing(Path(path)) as draft, reporting(progress) as report:
        setups = {name: headings.heading(name, scene.theme, tools) for name, tools in _TOOLS.items()}
        common = recorder.common(scene, grid["eps"][-1]) | {
            "setups": setups,
            "frame": int(np.abs(recorder.times - state.offset).argmin()),
            "sliders": [
                _slider(scene, name, grid[name], now) for name, now in zip(PARAMETERS, current, strict=True)
            ],
        }
        structures, settings = _record(source.engine, scene, recorder, grid, report)
        template = jinja2.Template(assets.source("page.html"), autoescape=True)
        page = template.render(
            title=source.title or "Who travels with whom",
            theme=state.theme,
            version=__version__,
            ratio=CHART_SIZE[1] / CHART_SIZE[0],
            style=assets.style("views", "page"),
            script=_script(),
            data=json.dumps({"common": _pack(common), "structures": structures, "settings": settings}),
        )
        draft.write_text(page, encoding="utf-8")


def _record(
    engine: Engine, like: GroupsScene, recorder: Recorder, grid: dict[str, list[Any]], report: Callback
) -> tuple[list[str], list[str]]:
    structures: list[str] = []
    settings: list[str] = []
    total = math.prod(map(len, grid.values()))
    size = 0
    for eps, alpha in product(grid["eps"], grid["alpha"]):
        structure_scene = StructureScene(
            engine, like.geometry, eps, alpha, lambda *_: report("Recording", len(settings) / total)
        )
        window_scene = WindowScene(structure_scene, recorder.window, recorder.cube)
        structures.append(_pack(recorder.structure(structure_scene)))
        size += len(structures[-1])
        for m, delta in product(grid["m"], grid["delta"]):
            report("Recording", len(settings) / total)
            scene = GroupsScene(
                window_scene, window_scene.structure.groups(m, delta), like.colouring.mode, like.theme
            )
            settings.append(_pack(recorder.setting(scene) | {"legend": scene.colouring.legend}))
            size += len(settings[-1])
            # The first settings have the most groups, so it takes a few to foresee the size.
            if size > MOST_BYTES or (len(settings) >= 20 and size / len(settings) * total > 2 * MOST_BYTES):
                raise UserError(
                    f"These {total} settings would make a page of over {MOST_BYTES // 10**6} MB. {ADVICE}"
                )
    return structures, settings


def _slider(scene: GroupsScene, name: str, values: list[Any], current: float) -> dict[str, Any]:
    tracks = scene.tracks
    if name == "eps":
        texts = [
            f"{words.distance(tracks, eps)} (link distance {words.distance(tracks, 2 * eps)})"
            for eps in values
        ]
    else:
        texts = [
            counted(value, "member") if name == "m" else tracks.clock.describe_length(value)
            for value in values
        ]
    value = int(np.abs(np.array(values) - current).argmin())
    return {"name": name, "label": headings.PARAMETER_LABELS[name], "texts": texts, "value": value}


def _pack(message: dict[str, Any]) -> str:
    """A line of JSON and the arrays it points to, gzipped. In base64 no user's text can be markup."""
    arrays = bytearray()

    def place(data: bytes) -> list[int]:
        arrays.extend(data)
        return [len(arrays) - len(data), len(arrays)]

    text = json.dumps(message, default=place, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode() + b"\n" + arrays, 6, mtime=0)).decode()


def _script() -> str:
    """Each painter calls its class `View`, so each gets a scope of its own."""
    shared = assets.script("surface", "wire")
    scopes = [f"{name}: (() => {{\n{assets.body(name)}\nreturn View;\n}})()," for name in _PAINTERS]
    text = "\n".join([shared, "const VIEWS = {", *scopes, "};", assets.body("page")])
    return re.sub(r"^export ", "", text, flags=re.MULTILINE)
