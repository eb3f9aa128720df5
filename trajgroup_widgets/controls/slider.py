"""One parameter: its name, a field to type in, a small plot and a slider."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any, ClassVar, NamedTuple

import ipywidgets as w
import numpy as np
from traitlets import Bunch

from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError
from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import ChartSurface
from trajgroup_widgets.painters.parcels import Packed, packing, packing_soon
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Picture
from trajgroup_widgets.scene.previews import Previews
from trajgroup_widgets.scene.style.headings import PARAMETER_LABELS, heading
from trajgroup_widgets.scene.style.theme import Theme
from trajgroup_widgets.state import State
from trajgroup_widgets.state.foresight import Call, Guess, Outlook
from trajgroup_widgets.state.observer import REFUSED_CLASS, Container
from trajgroup_widgets.state.worker import explain

_USUAL_PLOT_SIZE = (335, 32)  # pixels, until the browser has told the true size


class _PlotInputs(NamedTuple):
    plotted: object
    size: tuple[int, int]
    stops: tuple[float, ...]
    value: float
    theme: Theme


class _Entry(Packed, w.Text):
    pass


class _Words(Packed, w.HTML):
    pass


class _Stops(Packed, w.IntSlider):
    pass


class Slider(Container):
    """The slider steps through round values. A typed value is kept exactly, and extends them if it must."""

    name: ClassVar[str]
    watches: ClassVar[tuple[str, ...]] = ("scene", "dragging", "notice")

    def __init__(self, state: State) -> None:
        self.label = PARAMETER_LABELS[self.name]
        self.entry = _Entry(continuous_update=False)
        self.slider = _Stops(readout=False)
        self._aside = _Words().add_class("tg-aside")
        self.preview = ChartSurface().add_class("tg-preview")
        self._writing = False
        self._refusal = ""  # the state's notice about what was last typed here
        name = w.HTML(self.label).add_class("tg-name")
        super().__init__([name, self.entry, self._aside, self.preview, self.slider])
        self.attach(state, "tg-control", f"tg-{self.name}")
        self.slider.observe(self._slid, "value")
        self.entry.observe(self._typed, "value")
        self.preview.observe(self.refresh, "size")

    # For each parameter to fill in.

    def make_stops(self) -> Floats:
        raise NotImplementedError

    def plot(self, previews: Previews, scene: GroupsScene) -> Picture:
        """It may be called ahead of time, and without the state's lock."""
        raise NotImplementedError

    def plotted(self, scene: GroupsScene) -> object:
        """Whatever the plot depends on."""
        return scene.groups

    def number(self) -> float:
        """The parameter on the scale of the stops."""
        return float(getattr(self.state, self.name))

    def value_at(self, stop: int) -> Any:
        """The parameter at a stop, as the state holds it."""
        return float(self.stops[stop])

    def text(self) -> str:
        return f"{self.number():.12g}"

    def parse(self, text: str) -> Any:
        """What to assign to the state, which reads and checks a text itself."""
        return text

    def aside(self) -> str:
        """The words after the field."""
        return ""

    def passing_classes(self) -> list[str]:
        return [REFUSED_CLASS] if self._refusal and self.state.notice == self._refusal else []

    def update(self) -> None:
        scene = self.state.scene
        value = self.number()
        if self.differs("stops", scene.geometry):
            self.stops = self.make_stops()
        if value > self.stops[-1]:
            self.stops = np.append(self.stops, value)
        if self.differs("value", scene.geometry, value):
            self._write()
        if self.state.dragging:
            return
        inputs = self._plot_inputs(scene, value)
        if self.differs("plot", inputs):
            with self.preview.hold_sync():
                self.preview.setup = heading("", scene.theme, [])
                self.preview.scene = self.state.foresight.result(self._draw_plot, scene, inputs)

    def foresee(self, outlook: Outlook) -> Iterator[Call]:
        scene = outlook.scene
        if not self.state.dragging and self.plotted(scene) != self.plotted(self.state.scene):
            value = getattr(scene.groups.settings, self.name)
            yield self._draw_plot, scene, self._plot_inputs(scene, value)

    def _plot_inputs(self, scene: GroupsScene, value: float) -> _PlotInputs:
        size = self.preview.measure(_USUAL_PLOT_SIZE)
        return _PlotInputs(self.plotted(scene), size, tuple(self.stops.tolist()), value, scene.theme)

    def _draw_plot(self, scene: GroupsScene, inputs: _PlotInputs) -> wire.Message:
        previews = Previews(inputs.size, np.array(inputs.stops), inputs.value, inputs.theme)
        return wire.chart(self.plot(previews, scene), inputs.theme)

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

    @contextmanager
    def _answering_in_parcels(self) -> Iterator[None]:
        with packing(self.preview), self.answering():
            if not self._writing:
                self.state.updater.publishing = packing_soon(self.preview)
            yield

    def _slid(self, change: Bunch) -> None:
        with self._answering_in_parcels():
            if not self._writing:
                self.state.notice = ""
                setattr(self.state, self.name, self.value_at(change.new))
        if not self._writing and self.name in Guess._fields:
            self._expect_neighbours(change.new, 1 if change.new > change.old else -1)

    def _expect_neighbours(self, stop: int, direction: int) -> None:
        neighbours = [each for each in (stop + direction, stop - direction) if 0 <= each < len(self.stops)]
        self.state.foresight.expect(*({self.name: self.value_at(each)} for each in neighbours))

    def _typed(self, change: Bunch) -> None:
        with self._answering_in_parcels():
            if self._writing:
                return
            try:
                setattr(self.state, self.name, self.parse(change.new.strip()))
                self._refusal = ""
            except UserError as error:
                self._refusal = explain(error)
            self.state.notice = self._refusal
            self._write()
