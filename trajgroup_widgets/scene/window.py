"""What the views need that depends on ε, α and the time window, but not on m or δ.

Scenes are kept by what they depend on, so that a change redoes only what it must: `TrackGeometry` on the
data, `StructureScene` on ε and α, `WindowScene` on the time window, and `GroupsScene` on m, δ and the look.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from trajgroup import Engine
from trajgroup._util.arrays import Bools, Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.core import CoreGroups, CoreStructure
from trajgroup_widgets.scene.cube.lines import Cube
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.latest import Latest
from trajgroup_widgets.scene.live_links import LiveLinks
from trajgroup_widgets.scene.picture import Tick
from trajgroup_widgets.scene.previews import Dots
from trajgroup_widgets.scene.reeb.blocks import Blocks, cut_blocks
from trajgroup_widgets.scene.reeb.strands.columns import Columns
from trajgroup_widgets.scene.sampling import Sampling, sample
from trajgroup_widgets.scene.tally import Tally
from trajgroup_widgets.scene.time_axis import CutAxis, Window, count_present

if TYPE_CHECKING:
    from trajgroup_widgets.scene.map.moment import Moment

_QUICK_REPLAY = 10_000  # vertices, which take about a millisecond
_SMALL_PART = 0.4  # of the time axis
_OPENING_MARGIN = 0.12  # of the period that has groups, on either side
_NARROWEST_OPENING = 0.02  # of the time axis


def opening_window(groups: CoreGroups, whole: Window, axis: CutAxis) -> Window:
    """The period that has groups if that is a small part of the whole, and otherwise the whole."""
    if not len(groups):
        return whole
    period = groups.table.start[groups.ids].min(), groups.table.end[groups.ids].max()
    start, end = axis.share(period, whole)
    if end - start > _SMALL_PART:
        return whole
    margin = max(_OPENING_MARGIN * (end - start), _NARROWEST_OPENING / 2)
    start, end = np.clip(axis.at_share([start - margin, end + margin], whole), *whole).tolist()
    kept = np.append(axis.stretches_in((start, end)), period)  # It neither begins nor ends with a gap.
    return (float(kept.min()), float(kept.max())) if np.ptp(kept) else whole


class StructureScene:
    """A structure with its links. Making one can take long, and can wait.

    Attributes
    ----------
    result, structure
        The structure as users get it, and in the engine's own terms.
    links
        When discs touch.
    touching, linked
        The same by time, and when they count as touching at this α.
    moment
        The map as it was last asked for.
    tally
        How many groups there are for any m and δ.
    dots
        A sample of the groups, for the plot over δ.
    """

    def __init__(
        self, engine: Engine, geometry: TrackGeometry, eps: float, alpha: Any, report: Callback = silent
    ) -> None:
        self.geometry = geometry
        self.result = engine.structure(eps, alpha, progress=report)
        self.structure: CoreStructure = self.result.core
        self.dots: Latest[Dots] = Latest()
        self.links = engine.links(eps, report)
        self.touching = self.linked = LiveLinks(self.links)
        if self.structure.alpha:
            self.linked = LiveLinks(self.structure.robust_links(self.links))
        if self.structure.reeb.vertex_count > _QUICK_REPLAY:
            self.structure.prepare_shortcuts()
        self.moment: Latest[Moment] = Latest()
        self.tally = Tally(self.structure)
        self._instant = Latest[Sampling]()

    def sample_at(self, time: float) -> Sampling:
        """The components at one offset."""
        structure = self.structure
        return self._instant.get(time, lambda: sample(structure, np.array([time]), structure.slack))


class WindowScene:
    """A structure seen through one time window."""

    def __init__(
        self, structure_scene: StructureScene, window: Window, axis: CutAxis, cube: Cube | None = None
    ) -> None:
        self.structure_scene = structure_scene
        self.structure = structure_scene.structure
        self.geometry = structure_scene.geometry
        self.window = window
        self.axis = axis
        self.cube = cube or Cube(self.geometry, window, axis)
        self.ticks: Latest[list[Tick]] = Latest()
        self.strand_columns: Latest[Columns] = Latest()

    @cached_property
    def present(self) -> Ints:
        """The entities that are tracked at some time in the window."""
        return np.unique(self.structure.tracks.runs.entity[self._runs])

    @cached_property
    def most_present(self) -> int:
        """How many are tracked at once in the window, at most."""
        runs = self.structure.tracks.runs
        start, end = (np.clip(times[self._runs], *self.window) for times in (runs.start, runs.end))
        return int(count_present(start, end)[1].max(initial=0))

    @cached_property
    def _runs(self) -> Bools:
        runs = self.structure.tracks.runs
        return (runs.start < self.window[1]) & (runs.end > self.window[0])

    @cached_property
    def blocks(self) -> Blocks:
        return cut_blocks(self.structure, self.window, self.axis, self.geometry.companions)

    @cached_property
    def cube_sampling(self) -> Sampling:
        return sample(self.structure, self.cube.times, self.structure.slack)

    def warm(self) -> WindowScene:
        """Do now what the views would otherwise do when they first draw."""
        _ = self.blocks, self.cube_sampling
        return self
