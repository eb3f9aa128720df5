"""The sliders for ε, α, m and δ."""

from __future__ import annotations

import anywidget
import numpy as np
import traitlets as t

from trajgroup._util.arrays import Floats
from trajgroup._util.sharing import Check
from trajgroup.analysis.sensitivity import break_lengths
from trajgroup.report import counted
from trajgroup_widgets.controls.census import take_census
from trajgroup_widgets.controls.slider import Slider
from trajgroup_widgets.painters import assets
from trajgroup_widgets.scene import scales
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Picture
from trajgroup_widgets.scene.previews import Previews, sample_groups
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.tally import Tally
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container
from trajgroup_widgets.state.traits import Duration
from trajgroup_widgets.state.worker import Worker

_CENSUSES = 14  # values of ε
_LONGEST_ALPHA = 500  # usual times between two fixes
_QUIET = 0.6  # Seconds without a change before the next census.


class EpsSlider(Slider):
    name = "eps"
    watches = (*Slider.watches, "eps", "alpha", "time", "selection")

    def __init__(self, state: State) -> None:
        self.worker = Worker("census")
        super().__init__(state)

    def make_stops(self) -> Floats:
        return scales.eps_stops(self.state.scene.geometry, self.state.eps)

    def aside(self) -> str:
        tracks = self.state.tracks
        link_distance = f"link distance {words.distance(tracks, 2 * self.state.eps)}"
        return f"{tracks.space.unit} · {link_distance}" if tracks.space.unit else link_distance

    def update(self) -> None:
        state = self.state
        if self.differs("census", state.source.engine, state.alpha):
            self._censuses: dict[float, Tally | None] = {}  # by ε, ascending
        super().update()
        if state.dragging or state.is_outdated():
            self.worker.cancel()
        elif self.preview.size and self._next_eps() is not None:  # Only once a browser shows the plot.
            self.worker.submit(self._take_censuses, _QUIET)

    def plotted(self, scene: GroupsScene) -> object:
        return super().plotted(scene), len(self._censuses)

    def plot(self, previews: Previews, scene: GroupsScene) -> Picture:
        groups = scene.groups
        censuses = self._censuses.copy()  # Another thread may add to them.
        counts = {eps: tally.count(groups.m, groups.delta) for eps, tally in censuses.items() if tally}
        counts[groups.structure.eps] = len(groups)
        values, numbers = np.array(sorted(counts.items()), float).T
        return previews.curve(values, numbers, f"groups, up to {numbers.max():,.0f}")

    def pause(self) -> bool:
        self.worker.cancel()
        self.worker.wait()
        return True

    def close(self) -> None:
        super().close()
        self.worker.close()

    def _next_eps(self) -> float | None:
        """The next ε to count the groups at. These values are spread over the stops above 0."""
        done = len(self._censuses)
        if done == _CENSUSES or None in self._censuses.values():
            return None
        return float(self.stops[round(1 + done * (len(self.stops) - 2) / (_CENSUSES - 1))])

    def _take_censuses(self, check: Check) -> None:
        while True:
            with self.state.lock:
                check()
                eps = self._next_eps()
                structure = self.state.scene.structure
            if eps is None:
                return
            found = take_census(structure.tracks, eps, structure.alpha, check)
            with self.state.lock:
                check()
                self._censuses[eps] = found
                super().update()


class LengthSlider(Slider):
    """For a duration. Its stops are in offsets."""

    def number(self) -> float:
        return self.state.tracks.clock.length(getattr(self.state, self.name), self.name)

    def value_at(self, stop: int) -> Duration:
        return self.state.tracks.clock.duration(float(self.stops[stop]))

    def text(self) -> str:
        clock = self.state.tracks.clock
        if not clock.dated:
            return super().text()
        if self.number() == 0:
            # A bare number takes the unit that is shown, so even zero has one that suits the data.
            return f"0 {clock.describe_length(self.state.scene.geometry.step).split()[-1]}"
        return clock.spell_length(self.number())

    def parse(self, text: str) -> float:
        clock = self.state.tracks.clock
        shown_unit = self.text().split()[-1] if clock.dated else ""
        return clock.length(text, self.name, bare=shown_unit)

    def aside(self) -> str:
        clock = self.state.tracks.clock
        return "" if clock.dated else clock.unit or "time units"


class AlphaSlider(LengthSlider):
    name = "alpha"
    watches = (*Slider.watches, name)

    def make_stops(self) -> Floats:
        geometry = self.state.scene.geometry
        return scales.length_stops(geometry, min(geometry.duration / 2, _LONGEST_ALPHA * geometry.step))

    def plotted(self, scene: GroupsScene) -> object:
        return scene.structure

    def plot(self, previews: Previews, scene: GroupsScene) -> Picture:
        structure_scene = scene.structure_scene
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
    watches = (*Slider.watches, name)

    def make_stops(self) -> Floats:
        return scales.size_stops(self.state.scene.geometry)

    def value_at(self, stop: int) -> int:
        return int(self.stops[stop])

    def aside(self) -> str:
        return "members"

    def parse(self, text: str) -> str:
        return text.removesuffix("members").strip()

    def plot(self, previews: Previews, scene: GroupsScene) -> Picture:
        groups = scene.groups
        tally = scene.structure_scene.tally
        stop = np.searchsorted(self.stops, tally.sizes, "right") - 1
        counts = np.bincount(stop, tally.by_size(groups.delta), len(self.stops))
        return previews.histogram(counts.astype(float), self.stops >= groups.m, "groups by size")


class DeltaSlider(LengthSlider):
    name = "delta"
    watches = (*Slider.watches, name)

    def make_stops(self) -> Floats:
        geometry = self.state.scene.geometry
        return scales.length_stops(geometry, geometry.duration)

    def plot(self, previews: Previews, scene: GroupsScene) -> Picture:
        groups = scene.groups
        smallest = min(groups.m, 2)
        ids, durations, heights = scene.structure_scene.dots.get(
            smallest, lambda: sample_groups(groups.table, smallest)
        )
        return previews.scatter(durations, heights, groups.hold(ids), "size by duration")


class Sensor(anywidget.AnyWidget):
    """Tells whether a slider is being dragged and whether the page is dark, and names the sliders."""

    _esm = assets.script("sensor")
    names = t.Dict().tag(sync=True)
    dragging = t.Bool(False).tag(sync=True, echo_update=False)
    dark = t.Bool(False).tag(sync=True, echo_update=False)


class Controls(Container):
    """Sliders for ε, α, m and δ, each with a field to type in and a plot of what moving it would do.

    Parameters
    ----------
    state
        The :class:`State` to control. Any number of widgets can share one.
    """

    def __init__(self, state: State) -> None:
        self.sliders = {kind.name: kind(state) for kind in (EpsSlider, AlphaSlider, SizeSlider, DeltaSlider)}
        names = {f"tg-{name}": slider.label for name, slider in self.sliders.items()}
        sensor = Sensor(names=names).add_class("tg-sensor")
        super().__init__([*self.sliders.values(), sensor])
        self.attach(state, "tg-controls")
        sensor.observe(lambda change: setattr(state, "dragging", change["new"]), "dragging")
        sensor.observe(lambda change: setattr(state, "theme", "dark" if change["new"] else "light"), "dark")
