"""Playing and scrubbing through the time window."""

from __future__ import annotations

import ipywidgets as w
from traitlets import Bunch

from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container

_STEPS = 1000  # across the window
_STEPS_PER_BEAT = 2
_BEAT_MILLISECONDS = 50


class TimeControl(Container):
    """A play button and a slider, which move the cursor through the time window.

    Parameters
    ----------
    state
        The :class:`State` to control. Any number of widgets can share one.
    """

    watches = ("time", "scene")

    def __init__(self, state: State) -> None:
        self.slider = w.IntSlider(max=_STEPS, readout=False)
        # The browser keeps the beat. A loop in the kernel would pile up frames whenever drawing is slower.
        self.play = w.Play(
            max=_STEPS, step=_STEPS_PER_BEAT, interval=_BEAT_MILLISECONDS, repeat=True, show_repeat=False
        )
        self._writing = False
        super().__init__([self.play, self.slider])
        self.attach(state, "tg-time")
        self.slider.observe(self._slid, "value")
        self.play.observe(self._beat, "value")

    def update(self) -> None:
        scene = self.state.scene
        self._writing = True
        self.slider.value = round(float(scene.axis.share(self.state.offset, scene.window)) * _STEPS)
        self._writing = False

    def _beat(self, change: Bunch) -> None:
        """Go on from wherever the cursor is, by as many steps as the browser has counted."""
        self.slider.value = (self.slider.value + (change.new - change.old) % _STEPS) % _STEPS

    def _slid(self, change: Bunch) -> None:
        with self.answering():
            if not self._writing:
                scene = self.state.scene
                offset = float(scene.axis.at_share(change.new / _STEPS, scene.window))
                self.state.time = self.state.tracks.clock.time(offset)
