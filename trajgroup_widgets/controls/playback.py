"""Playing and scrubbing through the time window."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container

_STEPS = 1000


class TimeControl(Container):
    """A play button and a slider for the time of a :class:`State`."""

    watches = ("time", "scene")

    def __init__(self, state: State) -> None:
        self.slider = w.IntSlider(max=_STEPS, readout=False)
        # The browser keeps the beat. A loop in the kernel would pile up frames whenever drawing is slower.
        self.play = w.Play(max=_STEPS, step=2, interval=50, repeat=True, show_repeat=False)
        self._writing = False
        super().__init__([self.play, self.slider])
        self.attach(state, "tg-time")
        self.slider.observe(self._slid, "value")
        self.play.observe(self._beat, "value")

    def update(self) -> None:
        start, end = self.state.scene.window
        self._writing = True
        self.slider.value = round((self.state.offset - start) / (end - start) * _STEPS)
        self._writing = False

    def _beat(self, change: Any) -> None:
        """Go on from wherever the cursor is, by as many steps as the browser has counted."""
        self.slider.value = (self.slider.value + (change["new"] - change["old"]) % _STEPS) % _STEPS

    def _slid(self, change: Any) -> None:
        with self.answering():
            if not self._writing:
                start, end = self.state.scene.window
                self.state.time = self.state.tracks.clock.time(start + change["new"] / _STEPS * (end - start))
