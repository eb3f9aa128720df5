"""The widget that carries messages to one of the painters in ``static``, and gestures back."""

from __future__ import annotations

import traitlets as t

from trajgroup_widgets.painters import assets
from trajgroup_widgets.painters.parcels import Carrier
from trajgroup_widgets.painters.wire import Message

STYLE = assets.style("views", "layout", "player", "summary", "explorer", "opener")
_SMALLEST_PLOT = (120, 20)  # pixels
_LONGEST_SIDE = 4000


class _Part(t.TraitType[Message | None, Message | None]):
    """A message, or None until there is one."""

    allow_none = True
    default_value = None


class Surface(Carrier):
    _css = STYLE

    # To the browser: the parts of a picture, from the one that changes least to the one that changes most.
    setup = _Part().tag(sync=True)
    base = _Part().tag(sync=True)
    scene = _Part().tag(sync=True)
    now = _Part().tag(sync=True)
    marks = _Part().tag(sync=True)
    tip = _Part().tag(sync=True)  # the lines of the tooltip, and the `pointer` that they answer

    # From the browser.
    size = t.List(t.Float(), None, allow_none=True).tag(sync=True, echo_update=False)
    pointer = _Part().tag(sync=True, echo_update=False)
    gesture = _Part().tag(sync=True, echo_update=False)
    camera = _Part().tag(sync=True, echo_update=False)

    def measure(self, usual: tuple[int, int]) -> tuple[int, int]:
        """The size of the plot in the browser, or `usual` until that is known."""
        sides = zip(self.size or usual, _SMALLEST_PLOT, strict=True)
        width, height = (int(min(max(side, least), _LONGEST_SIDE)) for side, least in sides)
        return width, height


class ChartSurface(Surface):
    _esm = assets.script("chart")


class MapSurface(Surface):
    _esm = assets.script("map")
    parties = _Part().tag(sync=True)


class CubeSurface(Surface):
    _esm = assets.script("cube")
