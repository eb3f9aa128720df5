"""The sliders for ε, α, m and δ."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import anywidget
import numpy as np
import traitlets as t

from trajgroup._util.arrays import Floats
from trajgroup.analysis.sensitivity import break_lengths
from trajgroup.report import counted
from trajgroup_widgets.controls.census import Census, take_census
from trajgroup_widgets.controls.slider import Slider
from trajgroup_widgets.painters import assets
from trajgroup_widgets.scene import scales
from trajgroup_widgets.scene.picture import Picture
from trajgroup_widgets.scene.previews import Previews
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container
from trajgroup_widgets.state.worker import Worker

_CENSUSES = 14
_QUIET = 0.6  # Seconds without a change before the survey goes on.


class EpsSlider(Slider):
    name = "eps"
    watches = (*Slider.watches, "time", "selection")

    def __init__(self, state: State) -> None:
        self.worker = Worker("survey")
        super().__init__(state)

    def make_stops(self) -> Floats:
        return scales.eps_stops(self.state.scene.geometry, self.state.eps)

    def parse(self, text: str) -> float:
        return super().parse(text.removesuffix(self.state.tracks.space.unit))

    def aside(self) -> str:
        unit = self.state.tracks.space.unit
        return (
            f"{unit} · " * bool(unit)
            + f"link distance {words.distance(self.state.tracks, 2 * self.state.eps)}"
        )

    def update(self) -> None:
        state = self.state
        if self.differs("survey", state.source.engine, state.alpha):
            self._censuses: list[Census | None] = []
        super().update()
        if state.dragging or state.is_outdated():
            self.worker.cancel()
        elif self.preview.size and self._next_eps() is not None:  # Only once a browser shows the plot.
            self.worker.submit(self._survey, _QUIET)

    def plotted(self) -> Any:
        return len(self._censuses)

    def plot(self, previews: Previews) -> Picture:
        groups = self.state.scene.groups
        counts = {
            found.eps: found.count_groups(groups.m, groups.delta_length) for found in self._censuses if found
        }
        values, numbers = np.array(sorted((counts | {groups.structure.eps: len(groups)}).items()), float).T
        return previews.curve(values, numbers, f"groups, up to {numbers.max():,.0f}")

    def close(self) -> None:
        self.worker.close()
        super().close()

    def _next_eps(self) -> float | None:
        done = len(self._censuses)
        if done == _CENSUSES or None in self._censuses[-1:]:
            return None
        return float(self.stops[round(1 + done * (len(self.stops) - 2) / (_CENSUSES - 1))])

    def _survey(self, check: Callable[[], None]) -> None:
        while True:
            with self.state.lock:
                check()
                eps = self._next_eps()
                structure = self.state.scene.structure
            if eps is None:
                return
            found = take_census(structure.tracks, eps, structure.alpha_length, check)
            with self.state.lock:
                check()
                self._censuses.append(found)
                super().update()


class LengthSlider(Slider):
    def number(self) -> float:
        return self.state.tracks.clock.length(getattr(self.state, self.name), self.name)

    def text(self) -> str:
        clock = self.state.tracks.clock
        length = self.number()
        if not clock.dated:
            return super().text()
        text = clock.describe_length(length)
        return text if abs(clock.length(text, self.name) - length) < 1e-6 else f"{length:.12g} s"

    def parse(self, text: str) -> Any:
        clock = self.state.tracks.clock
        return text if clock.dated else super().parse(text.removesuffix(clock.unit))

    def aside(self) -> str:
        clock = self.state.tracks.clock
        return "" if clock.dated else clock.unit or "time units"


class AlphaSlider(LengthSlider):
    name = "alpha"

    def make_stops(self) -> Floats:
        geometry = self.state.scene.geometry
        return scales.length_stops(
            geometry, min((geometry.window[1] - geometry.window[0]) / 2, 500 * geometry.step)
        )

    def plot(self, previews: Previews) -> Picture:
        structure_scene = self.state.scene.structure_scene
        tracks = self.state.tracks
        if self.differs("breaks", structure_scene.structure.tracks, structure_scene.structure.eps):
            breaks = break_lengths(tracks, structure_scene.links)
            self._breaks = (breaks.dt.total_seconds() if tracks.clock.dated else breaks).to_numpy()
        bridged = np.searchsorted(
            self._breaks, np.append(self.stops, self.number()) + structure_scene.structure.slack
        )
        title = f"{bridged[-1]:,} of {counted(len(self._breaks), 'break')}"
        return previews.histogram(np.diff(bridged[:-1], prepend=0), self.stops <= self.number(), title)


class SizeSlider(Slider):
    name = "m"

    def make_stops(self) -> Floats:
        return scales.size_stops(self.state.scene.geometry)

    def aside(self) -> str:
        return "members"

    def plot(self, previews: Previews) -> Picture:
        groups = self.state.scene.groups
        table = groups.structure.table
        sizes = table.size[table.end - table.start >= groups.delta_length - groups.structure.slack]
        counts = np.bincount(np.searchsorted(self.stops, sizes, "right") - 1, minlength=len(self.stops))
        return previews.histogram(counts.astype(float), self.stops >= groups.m, "groups by size")


class DeltaSlider(LengthSlider):
    name = "delta"

    def make_stops(self) -> Floats:
        geometry = self.state.scene.geometry
        return scales.length_stops(geometry, geometry.window[1] - geometry.window[0])

    def plot(self, previews: Previews) -> Picture:
        groups = self.state.scene.groups
        table = groups.structure.table
        some = np.flatnonzero(table.size >= min(groups.m, 2))
        some = some[:: len(some) // 20_000 + 1]
        heights = np.log(table.size[some]) / np.log(max(table.size.max(), 2))
        return previews.scatter(
            table.end[some] - table.start[some], heights, groups.passes[some], "size by duration"
        )


class Sensor(anywidget.AnyWidget):
    _esm = assets.script("sensor")
    names: Any = t.Dict().tag(sync=True)
    dragging = t.Bool(False).tag(sync=True, echo_update=False)
    dark = t.Bool(False).tag(sync=True, echo_update=False)


class Controls(Container):
    """Sliders for the four parameters of a :class:`State`."""

    def __init__(self, state: State) -> None:
        self.sliders = {kind.name: kind(state) for kind in (EpsSlider, AlphaSlider, SizeSlider, DeltaSlider)}
        names = {f"tg-{name}": slider.label for name, slider in self.sliders.items()}
        sensor = Sensor(names=names | {"tg-time": "Time"}).add_class("tg-sensor")
        super().__init__([*self.sliders.values(), sensor])
        self.attach(state, "tg-controls")
        sensor.observe(lambda change: setattr(state, "dragging", change["new"]), "dragging")
        sensor.observe(lambda change: setattr(state, "theme", "dark" if change["new"] else "light"), "dark")
