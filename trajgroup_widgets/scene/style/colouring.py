"""What colour means: who is together, a group's size or duration, or an attribute of the entities."""

from __future__ import annotations

import numpy as np

from trajgroup import Trajectories
from trajgroup._util.arrays import Ints
from trajgroup.core import GROUP_COLUMNS, CoreStructure
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.style.streams import Streams
from trajgroup_widgets.scene.style.theme import CATEGORIES, RAMP_STEPS, Theme
from trajgroup_widgets.scene.style.words import attribute_text

MODES = ("group", "size", "duration")
_ATTRIBUTE = "attribute: "
_DURATION_RATIO = 2.5  # from one step of the ramp to the next


def colour_modes(tracks: Trajectories) -> list[str]:
    return [*MODES, *(f"{_ATTRIBUTE}{name}" for name in tracks.attributes.columns)]


class Colouring:
    """Shades are indices into `colours`, the last for those in no group. None depends on m or δ."""

    def __init__(self, structure: CoreStructure, streams: Streams, mode: str, theme: Theme) -> None:
        self.mode = mode
        self.by_leader = mode in MODES[1:]
        self._of_edge, self.of_group = streams
        self.of_entity: Ints | None = None
        if mode == "group":
            colours = list(theme.categories)
            self.legend = [(theme.categories[:4], "one colour: together")]
        else:
            colours, names = (
                self._by_group(structure, theme) if mode in MODES else self._by_entity(structure, theme)
            )
            self.legend = [((colour,), name) for colour, name in zip(colours, names, strict=True)]
        self.colours = [*colours, theme.faint]
        self.ungrouped = len(colours)
        self.legend.append(((theme.faint,), "in no group"))

    def of_component(self, edge: Ints, group: Ints) -> Ints:
        """The shade of components, given a group in each. With an attribute, use `of_entity`."""
        return self.of_group[group] if self.by_leader else self._of_edge[edge]

    def of(self, focus: Focus) -> str | None:
        """The colour of a group or an entity, if it has just one."""
        if self.of_entity is None:
            return self.colours[self.of_group[focus.group]] if focus.group >= 0 else None
        shades = np.unique(self.of_entity[focus.members])
        return self.colours[shades[0]] if len(shades) == 1 else None

    def _by_group(self, structure: CoreStructure, theme: Theme) -> tuple[list[str], list[str]]:
        clock = structure.tracks.clock
        ids = np.arange(structure.table.group_count)
        values = GROUP_COLUMNS[self.mode].values(structure, ids).astype(float)
        if self.mode == "size":
            steps = np.unique(np.rint(np.geomspace(2, max(values.max(), 3), RAMP_STEPS + 1)[1:-1]))
            names = [f"{step:.0f}" for step in steps]
        else:
            longest = values[structure.passes(2, 0.0)].max(initial=0) or values.max() or 1.0
            rough = longest / _DURATION_RATIO ** np.arange(RAMP_STEPS - 1, 0, -1)
            names = [clock.describe_length(float(f"{length:.1g}")) for length in rough]
            # The steps are read back from their names, so that the legend is exact.
            steps = np.array(
                [clock.length(name if clock.dated else name.split()[0], "step") for name in names]
            )
        self.of_group = np.searchsorted(steps, values + structure.slack, "right").astype(np.int8)
        colours = [theme.ramp[k] for k in np.linspace(0, RAMP_STEPS - 1, len(steps) + 1).round().astype(int)]
        return colours, [f"< {names[0]}", *(f"≥ {name}" for name in names)]

    def _by_entity(self, structure: CoreStructure, theme: Theme) -> tuple[list[str], list[str]]:
        attributes = structure.tracks.attributes
        values = attributes.iloc[:, colour_modes(structure.tracks).index(self.mode) - len(MODES)]
        text = attribute_text(values)
        common = text.value_counts().index[:CATEGORIES]
        codes = common.get_indexer(text)
        self.of_entity = np.where(codes < 0, len(common), codes).astype(np.int8)
        colours = list(theme.categories[: len(common)])
        names = list(common)
        if (codes < 0).any():
            colours.append(theme.muted)
            names.append("other")
        return colours, names
