"""The picture of the strands: thick on a pale band while together, thin while alone, missing while absent."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.core import Members
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Frame, Layer, LineTargets, by_shade
from trajgroup_widgets.scene.reeb.strands.columns import cut_columns
from trajgroup_widgets.scene.reeb.strands.curves import Stretches, find_stretches
from trajgroup_widgets.scene.reeb.strands.labels import Lettering
from trajgroup_widgets.scene.reeb.strands.layout import StrandLayout
from trajgroup_widgets.scene.sampling import sample
from trajgroup_widgets.scene.style.words import duration
from trajgroup_widgets.scene.time_chart import time_picture

_THICK_SHARE = 0.68  # of the pitch
_THICK = (1.2, 4.4)  # in pixels
_THIN = (0.9, 1.4)  # in a crowded picture and in a roomy one
_THIN_OPACITY = (0.45, 0.95)
_CROWDED_TO_ROOMY = (4.0, 8.0)  # pitches
_NARROWEST_MARK = 3.0  # pixels on either side of a strand

_UNMARKED = -2  # neither a shade nor a group, nor the -1 for none

_LEAST_COVERED = 0.65  # of the window, by a layout that is kept while the window moves
_MOST_STRETCHED = 3.0
_DELTA_IN_HAND = 8.0  # While δ is dragged down, strands are laid out for this much less, and then hold still.


class StrandChart:
    """The strands of some entities for one scene and size, and the marks that go over them.

    During a drag, the chart before is passed as `held`. Its strands then stay where they are for as long as
    they can show the groups: m and δ only change which are thick, and the window only stretches them.
    """

    overflow = 0.0

    def __init__(
        self, scene: GroupsScene, size: tuple[float, float], entities: Ints, held: StrandChart | None = None
    ) -> None:
        self._scene = scene
        self.picture = picture = time_picture(scene, size)
        frame = picture.frame
        if held is not None and held._can_show(scene, frame, entities):
            self.layout: StrandLayout = held.layout
            self._lettering: Lettering = held._lettering
        else:
            groups = scene.groups
            if held is not None and not held._bundles_all_of(scene):
                groups = scene.structure.filter(min(groups.m, 2), groups.delta / _DELTA_IN_HAND)
            columns = scene.window_scene.strand_columns.get(
                frame, lambda: cut_columns(scene.structure, frame)
            )
            self.layout = StrandLayout(groups, columns, entities, scene.geometry.companions.rank)
            self._lettering = Lettering(self.layout, scene.geometry.names)

        layout = self.layout
        self._left, self._right = layout.frame.x(np.array(frame.window))  # what shows, in the layout's pixels
        self._is_stretched = frame.window != layout.frame.window
        self._mark_margin = max(layout.pitch / 2 + 0.4, _NARROWEST_MARK)
        thick = layout.thick(scene.groups)
        bands = self._on_screen(layout.bands(thick, self._left, self._right).outline())
        # During a drag the thin lines run on under the thick ones, so that they need not be sent again.
        thin = layout.present & ~thick if held is None else layout.present
        picture.layers += [Layer("fill", bands, scene.theme.band), *self._strands(thin, thick)]
        if held is None:
            picture.line_targets = self._targets(self._own_groups(thick))
        if not self._is_stretched:
            picture.labels += [label._replace(colour=scene.theme.ink) for label in self._lettering.labels]
            if self._lettering.brackets:
                picture.accents.append(Layer("line", np.vstack(self._lettering.brackets), scene.theme.muted))
        picture.message = scene.why_empty()
        if not picture.message and not thick.any():
            picture.notes.append("these groups are too brief to see; zoom in on one")
        elif layout.bundles.briefest:
            briefest = duration(scene.tracks, float(f"{layout.bundles.briefest / layout.frame.scale:.2g}"))
            picture.notes.append(f"zoom in for groups under {briefest}")

    def order(self) -> list[int]:
        """The groups that the arrow keys go through."""
        return sorted(self.picture.target_groups())

    def marks(self, focus: Focus) -> Floats:
        """Outlines around the strands of a group for as long as it lasts, or around an entity's."""
        layout = self.layout
        left, right = np.clip(layout.frame.x(np.array([focus.start, focus.end])), self._left, self._right)
        members = np.flatnonzero(np.isin(layout.entities, focus.members))
        stays = find_stretches(layout.bundle[:, members] >= 0, layout.x).within(left, right)
        stays = stays._replace(entity=members[stays.entity])
        return self._on_screen(layout.curves.between(stays, stays.entity, self._mark_margin).outline())

    def fork(self, time: float, sides: list[Ints]) -> float | None:
        """The y at which the two sides of a split lie closest, or the middle of a single one."""
        layout = self.layout
        x = float(layout.frame.x(np.asarray(time)))
        present = layout.present[max(int(np.searchsorted(layout.x, x)) - 1, 0)]
        shown = [np.flatnonzero(np.isin(layout.entities, side) & present) for side in sides]
        heights = [layout.curves.y_at(strands, x) for strands in shown]
        if not all(map(len, heights)):
            return None
        if len(heights) == 1:
            return float(np.median(heights[0]))
        smaller, larger = heights
        a, b = np.divmod(np.abs(smaller[:, None] - larger).argmin(), len(larger))
        is_side_by_side = abs(smaller[a] - larger[b]) < 2 * layout.pitch
        return float((smaller[a] + larger[b]) / 2 if is_side_by_side else smaller[a])

    def _bundles_all_of(self, scene: GroupsScene) -> bool:
        laid_out = self.layout.groups
        return min(laid_out.m, max(scene.groups.m, 2)) == laid_out.m and laid_out.delta <= scene.groups.delta

    def _can_show(self, scene: GroupsScene, frame: Frame, entities: Ints) -> bool:
        layout = self.layout
        if layout.groups.structure is not scene.structure or not self._bundles_all_of(scene):
            return False
        if layout.frame._replace(window=frame.window) != frame:
            return False
        if layout.frame.window == frame.window:
            return np.array_equal(layout.entities, entities)
        left, right = frame.x(np.array(layout.frame.window))
        is_covered = right - left >= _LEAST_COVERED * (frame.right - frame.left)
        return is_covered and frame.scale <= _MOST_STRETCHED * layout.frame.scale

    def _on_screen(self, points: Floats) -> Floats:
        if self._is_stretched:
            shown = self.picture.frame.x(np.array(self.layout.frame.window))
            points[:, 0] = np.interp(points[:, 0], (self._left, self._right), shown)
        return points

    def _own_groups(self, thick: Bools) -> Ints:
        """For each strand in each column the weightiest group that it is in, or -1."""
        layout = self.layout
        table = self._scene.structure.table
        ids, members, _ = self._scene.families
        first = np.searchsorted(layout.times, table.start[ids])
        end = np.searchsorted(layout.times, table.end[ids], "right")
        number = np.full(len(self._scene.tracks), -1)
        number[layout.entities] = np.arange(len(layout.entities))
        group = np.full((len(layout.entities), len(layout.times)), -1)
        _write_groups(ids, members, first, end, number[self._scene.tracks.runs.entity], group)
        return np.where(thick, group.T, -1)

    def _strands(self, thin: Bools, thick: Bools) -> list[Layer]:
        layout = self.layout
        colouring = self._scene.colouring
        if colouring.of_entities is None:
            shade = self._scene.shades(sample(self._scene.structure, layout.times))[0][:, layout.entities]
        else:
            shade = colouring.of_entities[layout.entities]
        thin_width = float(np.interp(layout.pitch, _CROWDED_TO_ROOMY, _THIN))
        thin_opacity = float(np.interp(layout.pitch, _CROWDED_TO_ROOMY, _THIN_OPACITY))
        thick_width = float(np.clip(_THICK_SHARE * layout.pitch, *_THICK))
        layers = []
        for marked, opacity, width in (
            (thin, thin_opacity, thin_width),
            (thick, 1.0, thick_width),
        ):
            stretches, shades = self._stretches(marked, shade)
            if not self._is_stretched:
                stretches, source = stretches.without(self._lettering.holes)
                shades = shades[source]
            layer = Layer("line", self._trace(stretches), "", opacity, round(width, 1))
            layers += by_shade(layer, shades, colouring.colours)
        return layers

    def _targets(self, group: Ints) -> LineTargets:
        stretches, groups = self._stretches(self.layout.present, group)
        return LineTargets(
            self._trace(stretches), self.layout.entities[stretches.entity], groups, self._mark_margin
        )

    def _stretches(self, marked: Bools, value: Ints) -> tuple[Stretches, Ints]:
        """The stretches that show of marked cells with one value, and the value of each."""
        x = np.clip(self.layout.x, self._left, self._right)
        code = np.where(marked, value, value.dtype.type(_UNMARKED)).T
        code = np.pad(code, ((0, 0), (1, 1)), constant_values=_UNMARKED)
        entity, cut = np.nonzero(code[:, 1:] != code[:, :-1])
        begins = np.flatnonzero(code[entity, cut + 1] != _UNMARKED)
        begins = begins[x[cut[begins]] < x[cut[begins + 1]]]
        stretches = Stretches(entity[begins], x[cut[begins]], x[cut[begins + 1]])
        return stretches, code[entity[begins], cut[begins] + 1]

    def _trace(self, stretches: Stretches) -> Floats:
        return self._on_screen(self.layout.curves.trace(stretches))


@kernel
def _write_groups(ids: Ints, members: Members, first: Ints, end: Ints, strand: Ints, group: Ints) -> None:
    """Write each group along its members' strands, from the last to the first. A run has a `strand` or -1."""
    for k in range(len(ids) - 1, -1, -1):
        for slot in range(members.first[k], members.first[k + 1]):
            own = strand[members.runs[slot]]
            if own >= 0:
                for column in range(first[k], end[k]):
                    group[own, column] = ids[k]
