"""What colour means: which entity it is, a group's size or duration, or an attribute of the entities."""

from __future__ import annotations

import numpy as np

from trajgroup import Trajectories
from trajgroup._util.arrays import Ints
from trajgroup.core import GROUP_COLUMNS, CoreStructure
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.style.companions import Companions
from trajgroup_widgets.scene.style.palette import HUES
from trajgroup_widgets.scene.style.theme import CATEGORIES, RAMP_STEPS, Theme
from trajgroup_widgets.scene.style.words import attribute_text

MODES = ("group", "size", "duration")
_ATTRIBUTE = "attribute: "
_LEGEND_HUES = 6
_DURATION_RATIO = 2.5  # from one step of the ramp to the next


def colour_modes(tracks: Trajectories) -> list[str]:
    return [*MODES, *(f"{_ATTRIBUTE}{name}" for name in tracks.attributes.columns)]


class Colouring:
    """Shades are indices into `colours`, the last for those in no group. None depends on m or δ.

    Attributes
    ----------
    of_entities
        Each entity's own shade, or None if colour shows something about groups.
    of_group
        In that case, each group's shade.
    is_striped
        Whether a set shows the shades of all its members. Otherwise it has one.
    """

    def __init__(self, structure: CoreStructure, companions: Companions, mode: str, theme: Theme) -> None:
        self.mode = mode
        self.is_striped = mode not in MODES
        self.of_entities: Ints | None = None
        self.of_group: Ints = np.empty(0, np.int8)
        self._companions = companions
        if mode == "group":
            self.of_entities = companions.shade
            colours = list(theme.entities)
            self.legend = [(theme.entities[: HUES : HUES // _LEGEND_HUES], "similar: companions")]
        else:
            colours, names = (
                self._by_entity(structure, theme) if self.is_striped else self._by_group(structure, theme)
            )
            self.legend = [((colour,), name) for colour, name in zip(colours, names, strict=True)]
        self.colours = [*colours, theme.faint]
        self.ungrouped = len(colours)
        self.legend.append(((theme.faint,), "in no group"))

    def of(self, focus: Focus) -> str | None:
        """The colour of a group or an entity, if it has just one."""
        if self.of_entities is None:
            return self.colours[self.of_group[focus.group]] if focus.group >= 0 else None
        if not self.is_striped:
            return self.colours[self._companions.shade_of(focus.members)]
        shades = np.unique(self.of_entities[focus.members])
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
        self.of_entities = np.where(codes < 0, len(common), codes).astype(np.int8)
        colours = list(theme.categories[: len(common)])
        names = list(common)
        if (codes < 0).any():
            colours.append(theme.muted)
            names.append("other")
        return colours, names
