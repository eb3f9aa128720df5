"""One parameter: its name, a field to type in, a small plot and a slider."""

from __future__ import annotations

from html import escape
from typing import Any, ClassVar

import ipywidgets as w
import numpy as np
from traitlets import Bunch

from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError
from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import ChartSurface
from trajgroup_widgets.scene.picture import Picture
from trajgroup_widgets.scene.previews import Previews
from trajgroup_widgets.scene.style.headings import PARAMETER_LABELS, heading
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container

_USUAL_PLOT_SIZE = (335, 32)  # pixels, until the browser has told the true size


class Slider(Container):
    """The slider steps through round values. A typed value is kept exactly, and extends them if it must."""

    name: ClassVar[str]
    watches: ClassVar[tuple[str, ...]] = ("eps", "alpha", "m", "delta", "scene", "dragging")

    def __init__(self, state: State) -> None:
        self.label = PARAMETER_LABELS[self.name]
        self.entry = w.Text(continuous_update=False)
        self.slider = w.IntSlider(readout=False)
        self._aside = w.HTML().add_class("tg-aside")
        self.preview = ChartSurface().add_class("tg-preview")
        self._writing = False
        name = w.HTML(self.label).add_class("tg-name")
        super().__init__([name, self.entry, self._aside, self.preview, self.slider])
        self.attach(state, "tg-control", f"tg-{self.name}")
        self.slider.observe(self._slid, "value")
        self.entry.observe(self._typed, "value")
        self.preview.observe(self.refresh, "size")

    # For each parameter to fill in.

    def make_stops(self) -> Floats:
        raise NotImplementedError

    def plot(self, previews: Previews) -> Picture:
        raise NotImplementedError

    def plotted(self) -> object:
        """Whatever the plot depends on besides the scene."""
        return None

    def number(self) -> float:
        """The parameter on the scale of the stops."""
        return float(getattr(self.state, self.name))

    def text(self) -> str:
        return f"{self.number():.12g}"

    def parse(self, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            raise UserError(f"{self.label}: {text!r} is not a number. Write one such as 2.5.") from None

    def aside(self) -> str:
        """The words after the field."""
        return ""

    def update(self) -> None:
        scene = self.state.scene
        value = self.number()
        if self.differs("stops", scene.geometry):
            self.stops = self.make_stops()
        if value > self.stops[-1]:
            self.stops = np.append(self.stops, value)
        self._write()
        size = self.preview.measure(_USUAL_PLOT_SIZE)
        if not self.state.dragging and self.differs("plot", scene.groups, scene.theme, size, self.plotted()):
            picture = self.plot(Previews(size, self.stops, value, scene.theme))
            with self.preview.hold_sync():
                self.preview.setup = heading("", scene.theme, [])
                self.preview.scene = wire.chart(picture, scene.theme)

    def _write(self) -> None:
        self._writing = True
        try:
            with self.slider.hold_sync():
                self.slider.max = len(self.stops) - 1
                self.slider.value = int(np.abs(self.stops - self.number()).argmin())
            self.entry.value = self.text()
            self._aside.value = f'<span class="tg-muted">{escape(self.aside())}</span>'
        finally:
            self._writing = False

    def _slid(self, change: Bunch) -> None:
        with self.answering():
            if not self._writing:
                setattr(self.state, self.name, float(self.stops[change.new]))

    def _typed(self, change: Bunch) -> None:
        with self.answering():
            if not self._writing:
                try:
                    setattr(self.state, self.name, self.parse(change.new.strip()))
                finally:
                    self._write()
