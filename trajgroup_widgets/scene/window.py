"""Everything the views need that depends on ε, α and the time window, but not on m or δ."""

from __future__ import annotations

from functools import cached_property

from trajgroup import Engine
from trajgroup._util.progress import Callback, silent
from trajgroup.structure import Structure
from trajgroup_widgets.scene.cube.lines import Cube
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.reeb.blocks import Blocks, cut_blocks
from trajgroup_widgets.scene.sampling import Sampling, sample
from trajgroup_widgets.scene.style.streams import colour_streams


class StructureScene:
    """A structure with its robust links and the colours of its streams."""

    def __init__(
        self, engine: Engine, geometry: TrackGeometry, eps: float, alpha: float, report: Callback = silent
    ) -> None:
        self.geometry = geometry
        self.structure: Structure = engine.structure(eps, alpha, progress=report)
        self.links = engine.links(eps, report)
        self.robust_links = self.structure.core.robust_links(self.links)
        self.streams = colour_streams(self.structure)


class WindowScene:
    """A structure seen through one time window."""

    def __init__(
        self, structure_scene: StructureScene, window: tuple[float, float], cube: Cube | None = None
    ) -> None:
        self.structure_scene = structure_scene
        self.window = window
        self.cube = cube or Cube(structure_scene.geometry, window)
        self.geometry = structure_scene.geometry
        self.structure = structure_scene.structure

    @cached_property
    def blocks(self) -> Blocks:
        return cut_blocks(self.structure, self.window)

    @cached_property
    def cube_sampling(self) -> Sampling:
        return sample(self.structure, self.cube.times, self.structure.slack)

    def warm(self) -> WindowScene:
        """Do now what the views would otherwise do when they first draw."""
        _ = self.blocks, self.cube_sampling
        return self
