"""The widget that carries messages to one of the painters in ``static``, and gestures back."""

from __future__ import annotations

from typing import Any

import anywidget
import traitlets as t

from trajgroup_widgets.painters import assets

STYLE = assets.style("views", "explorer")


class Surface(anywidget.AnyWidget):
    _css = STYLE

    # To the browser: the parts of a picture, from the one that changes least to the one that changes most.
    setup: Any = t.Any(None).tag(sync=True)
    base: Any = t.Any(None).tag(sync=True)
    scene: Any = t.Any(None).tag(sync=True)
    now: Any = t.Any(None).tag(sync=True)
    marks: Any = t.Any(None).tag(sync=True)

    # From the browser.
    size: Any = t.Any(None).tag(sync=True, echo_update=False)
    pointer: Any = t.Any(None).tag(sync=True, echo_update=False)
    gesture: Any = t.Any(None).tag(sync=True, echo_update=False)
    camera: Any = t.Any(None).tag(sync=True, echo_update=False)

    def measure(self, usual: tuple[int, int]) -> tuple[int, int]:
        """The size of the plot in the browser, or `usual` until that is known."""
        width, height = self.size or usual
        return min(max(int(width), 120), 4000), min(max(int(height), 20), 4000)


class ChartSurface(Surface):
    _esm = assets.script("chart", "widget")


class MapSurface(Surface):
    _esm = assets.script("map", "widget")


class CubeSurface(Surface):
    _esm = assets.script("cube", "widget")
