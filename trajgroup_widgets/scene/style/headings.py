"""The title, the help and the buttons of each view, in widgets, figures and the standalone page alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from trajgroup_widgets.scene.cube.lines import CAMERAS
from trajgroup_widgets.scene.style.theme import Theme

Tool = dict[str, Any]
"""A button or, with ``choices``, a list in a view's heading. ``static/messages.d.ts`` has its keys."""

TITLES = {
    "spacetime": "Space-time",
    "map": "Map",
    "reeb": "Merges and splits",
    "timeline": "Maximal groups",
}
PARAMETER_LABELS = {
    "eps": "Disc radius ε",
    "alpha": "Ignore breaks up to α",
    "m": "At least m",
    "delta": "For at least δ",
}
_CHART_KEYS = "Left and right move the cursor, up and down select, plus and minus zoom, 0 shows all."
_HELP = {
    "spacetime": "Tracks rise with time. Drag or use the arrow keys to rotate; click a track to select.",
    "map": "Those whose discs touch are linked. Drag or use the arrow keys to pan; plus and minus zoom.",
    "reeb": (
        "The reduced Reeb graph. A strand is one entity: thick on a band while in a group, thin while alone. "
        f"A ribbon is as thick as the number who are together. {_CHART_KEYS}"
    ),
    "timeline": f"A bar for each group, thicker the more members. Enter opens similar ones. {_CHART_KEYS}",
}
ZOOM_TOOLS: list[Tool] = [
    {"name": "zoom", "text": "+", "label": "Zoom in", "value": 2},
    {"name": "zoom", "text": "−", "label": "Zoom out", "value": 0.5},
    {"name": "zoom", "text": "all", "label": "Undo the zoom", "value": 0},
]
BACKGROUND_TOOL: Tool = {
    "name": "background",
    "text": "Background",
    "label": "Choose what lies under the map",
}
CAMERA_TOOLS: list[Tool] = [
    {"name": "camera", "text": name, "label": f"{name} view", "value": angles}
    for name, angles in CAMERAS.items()
]
FIRST_CAMERA = dict(zip(("turn", "tilt"), CAMERAS["oblique"], strict=True))


def follow_tool(choices: Sequence[str], chosen: str) -> Tool:
    return {"name": "follow", "label": "What the map follows", "choices": choices, "value": chosen}


def heading(view: str, theme: Theme, tools: list[Tool]) -> dict[str, Any]:
    """The ``setup`` part of a surface. A view without a name has no heading and takes no input."""
    words = {"title": TITLES.get(view, ""), "help": _HELP.get(view, "")}
    return words | {"theme": theme._asdict(), "tools": tools, "camera": FIRST_CAMERA}
