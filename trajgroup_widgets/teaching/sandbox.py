"""A widget in which dragging the waypoints of a few tracks changes the graph and the groups."""

from __future__ import annotations

from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.engine import Engine
from trajgroup.errors import UserError
from trajgroup.groups import Groups
from trajgroup.report import counted
from trajgroup.teaching.scenarios import Scenario, scenario
from trajgroup.tracks import Trajectories
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.map.shapes import component_shapes
from trajgroup_widgets.scene.window import StructureScene
from trajgroup_widgets.teaching.board import Board
from trajgroup_widgets.teaching.figure import THEME, Illustrated, require_few
from trajgroup_widgets.teaching.layout import lay_out
from trajgroup_widgets.teaching.reeb import draw_graph

_MOST_WAYPOINTS = 100
_FEWEST_STEPS = 50  # of a slider


class Sandbox(Illustrated):
    """Tracks with waypoints to drag, sliders for the parameters, and the resulting graph and groups.

    Parameters
    ----------
    start
        The name of a scenario, or a :class:`trajgroup.teaching.Scenario` of your own with planar tracks.

    Examples
    --------
    >>> from trajgroup_widgets.teaching import Sandbox
    >>> len(Sandbox("collapse").groups)
    3
    """

    def __init__(self, start: str | Scenario = "stroll") -> None:
        start = _check(scenario(start) if isinstance(start, str) else start)
        self._engine = Engine(start.tracks)
        groups = start.groups()
        lay_out(groups.structure)  # Refuses a start that is too large to draw.
        super().__init__()
        self._board = Board(start.tracks, self._move)
        self._sliders = _sliders(groups)
        for name, slider in self._sliders.items():
            slider.add_class(f"tg-{name}")
            slider.observe(self._show_discs if name == "time" else self._refresh, "value")
        self._status = widgets.HTML().add_class("tg-status")
        advice = widgets.HTML(
            "Drag a waypoint. The number beside it is the time at which the walker is there."
        )
        controls = widgets.Box(
            list(self._sliders.values()), layout={"flex_flow": "row wrap", "max_width": "800px"}
        )
        self.children = [advice, self._board.figure, controls, self._status, self._image]
        self.add_class("tg-sandbox")
        self._refresh()

    @property
    def tracks(self) -> Trajectories:
        """The tracks as they have been dragged."""
        return self._engine.tracks

    @property
    def groups(self) -> Groups:
        """The groups for those tracks and the sliders."""
        eps, alpha, m, delta = (self._sliders[name].value for name in ("eps", "alpha", "m", "delta"))
        return self._engine.structure(eps, alpha, progress=False).groups(m, delta)

    def _move(self, positions: Floats) -> None:
        old = self.tracks
        if not np.array_equal(positions, old.runs.positions):  # A drop reports x and y one after the other.
            runs = old.runs._replace(positions=np.ascontiguousarray(positions, float))
            self._engine = Engine(
                Trajectories(old.ids, runs, old.clock, old.space, old.report, old.attributes)
            )
            self._refresh()

    def _refresh(self, _change: object = None) -> None:
        self._show_discs()
        groups = self.groups
        note = ""
        try:
            self._show(draw_graph(groups))
        except UserError as too_many:
            note = f" {too_many}"
        self._image.layout.display = "none" if note else None
        self._status.value = (
            f"<b>{counted(len(groups), 'group')}</b> at {escape(groups.core.describe())}.{escape(note)}"
        )

    def _show_discs(self, _change: object = None) -> None:
        eps = self._sliders["eps"].value
        scene = StructureScene(self._engine, TrackGeometry(self.tracks), eps, self._sliders["alpha"].value)
        offset = self.tracks.clock.offset(self._sliders["time"].value)
        self._board.show(component_shapes(scene, offset, THEME))

    def __repr__(self) -> str:
        return f"<Sandbox: {repr(self.groups)[1:-1]}>"


def _check(start: Any) -> Scenario:
    if not isinstance(start, Scenario):
        raise UserError(
            f"start={start!r:.60}: give the name of a scenario, or Scenario(tracks, sentence, eps)."
        )
    tracks = start.tracks
    if tracks.runs.positions.shape[1] != 2 or tracks.clock.dated or not tracks.span:
        raise UserError(
            f"start has the tracks {tracks!r}. The sandbox needs planar positions at two or more times "
            "that are plain numbers: make them with Trajectories.from_arrays."
        )
    require_few(len(tracks.runs.times), _MOST_WAYPOINTS, "The waypoints in start")
    return start


def _sliders(groups: Groups) -> dict[str, Any]:
    structure = groups.structure
    tracks = groups.structure.tracks
    look = {"style": {"description_width": "110px"}, "layout": {"width": "380px"}, "continuous_update": False}

    def slider(label: str, value: float, low: float, high: float) -> widgets.FloatSlider:
        step = 10 ** np.floor(np.log10((high - low) / _FEWEST_STEPS))
        return widgets.FloatSlider(
            value, min=low, max=high, step=step, description=label, readout_format=".3g", **look
        )

    reach = 3 * structure.eps or float(np.ptp(tracks.runs.positions, axis=0).max()) / 8 or 1.0
    time = slider("discs at time", tracks.start + tracks.span / 2, tracks.start, tracks.end)
    time.continuous_update = True
    return {
        "eps": slider("radius ε", structure.eps, 0, reach),
        "alpha": slider("ignore breaks α", structure.alpha, 0, max(tracks.span / 2, structure.alpha)),
        "m": widgets.IntSlider(
            groups.m, min=1, max=max(len(tracks), groups.m), description="least size m", **look
        ),
        "delta": slider("least duration δ", groups.delta, 0, max(tracks.span, groups.delta)),
        "time": time,
    }
