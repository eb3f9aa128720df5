"""What the views need that depends on ε, α and the time window, but not on m or δ.

Scenes are kept by what they depend on, so that a change redoes only what it must: `TrackGeometry` on the
data, `StructureScene` on ε and α, `WindowScene` on the time window, and `GroupsScene` on m, δ and the look.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

from trajgroup import Engine
from trajgroup._util.progress import Callback, silent
from trajgroup.core import CoreStructure
from trajgroup_widgets.scene.cube.lines import Cube
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.reeb.blocks import Blocks, cut_blocks
from trajgroup_widgets.scene.sampling import Sampling, sample
from trajgroup_widgets.scene.style.streams import Streams, colour_streams


class StructureScene:
    """A structure with its links and the colours of its streams. Making one can take long, and can wait.

    Attributes
    ----------
    result, structure
        The structure as users get it, and in the engine's own terms.
    links, robust_links
        When discs touch, and when they count as touching at this α.
    """

    def __init__(
        self, engine: Engine, geometry: TrackGeometry, eps: float, alpha: Any, report: Callback = silent
    ) -> None:
        self.geometry = geometry
        self.result = engine.structure(eps, alpha, progress=report)
        self.structure: CoreStructure = self.result.core
        self.links = engine.links(eps, report)
        self.robust_links = self.structure.robust_links(self.links)

    @cached_property
    def streams(self) -> Streams:
        return colour_streams(self.structure)


class WindowScene:
    """A structure seen through one time window."""

    def __init__(
        self, structure_scene: StructureScene, window: tuple[float, float], cube: Cube | None = None
    ) -> None:
        self.structure_scene = structure_scene
        self.structure = structure_scene.structure
        self.geometry = structure_scene.geometry
        self.window = window
        self.cube = cube or Cube(self.geometry, window)

    @cached_property
    def blocks(self) -> Blocks:
        return cut_blocks(self.structure, self.window)

    @cached_property
    def cube_sampling(self) -> Sampling:
        return sample(self.structure, self.cube.times, self.structure.slack)

    def warm(self) -> WindowScene:
        """Do now what the views would otherwise do when they first draw."""
        _ = self.structure_scene.streams, self.blocks, self.cube_sampling
        return self
