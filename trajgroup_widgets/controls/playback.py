"""Playing and scrubbing through the time window."""

from __future__ import annotations

from typing import Any

import traitlets as t

from trajgroup_widgets.painters import assets
from trajgroup_widgets.painters.canvas import STYLE
from trajgroup_widgets.painters.parcels import Carrier, packing
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container

_SAME_SHARE = 1e-4  # A tenth of a pixel is not worth a message.


class Player(Carrier):
    """The buttons and the slider. `share` is the cursor's place in the window, from 0 to 1."""

    _esm = assets.script("player")
    _css = STYLE
    share = t.Float().tag(sync=True, echo_update=False)
    axis = t.Dict().tag(sync=True)


class TimeControl(Container):
    """A play button with a speed, and a slider. Both move the cursor along the time axis of the charts.

    Parameters
    ----------
    state
        The :class:`State` to control. Any number of widgets can share one.
    """

    watches = ("time", "scene", "skip_gaps")

    def __init__(self, state: State) -> None:
        self.player = Player()
        self._writing = False
        super().__init__([self.player])
        self.attach(state, "tg-time")
        self.player.observe(self._moved, "share")
        self.player.on_msg(self._hear)

    def update(self) -> None:
        state = self.state
        scene = state.scene
        if self.differs("axis", scene.geometry, scene.axis, scene.window, state.skip_gaps):
            self.player.axis = {
                "cuts": scene.axis.share(scene.axis.gaps_in(scene.window), scene.window).tolist(),
                "skipping": state.skip_gaps if len(scene.geometry.axis.gaps) else None,
            }
        share = min(max(float(scene.axis.share(state.offset, scene.window)), 0.0), 1.0)
        if abs(share - self.player.share) > _SAME_SHARE:
            self._writing = True
            try:
                self.player.share = share
            finally:
                self._writing = False

    def _moved(self, change: t.Bunch) -> None:
        with packing(self.player), self.answering():
            if not self._writing:
                scene = self.state.scene
                offset = float(scene.axis.at_share(change.new, scene.window))
                self.state.time = self.state.tracks.clock.time(offset)

    def _hear(self, widget: Player, message: dict[str, Any], buffers: list[memoryview]) -> None:
        with packing(self.player), self.answering():
            self.state.skip_gaps = bool(message["skip"])
