"""What colour means: which entity it is, a group's size, duration or motion, or an attribute."""

from __future__ import annotations

import numpy as np

from trajgroup import Trajectories
from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import GROUP_COLUMNS, CoreGroups, CoreStructure
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.motion.measures import measured
from trajgroup_widgets.scene.motion.units import unit_of
from trajgroup_widgets.scene.style.palette import HUES
from trajgroup_widgets.scene.style.theme import CATEGORIES, RAMP_STEPS, Theme
from trajgroup_widgets.scene.style.words import attribute_text
from trajgroup_widgets.scene.ticks import round_step

MOTION_MODES = ("speed", "polarisation")
MODES = ("group", "size", "duration", *MOTION_MODES)
_ATTRIBUTE = "attribute: "
_LEGEND_HUES = 6
_UNKNOWN = 3  # the category whose colour is furthest from the ramp's
_DURATION_RATIO = 2.5  # from one step of the ramp to the next
_USUAL_VALUES = (10, 90)  # percentiles, over which the ramp is spread
_FINEST_STEP = 0.01  # of the greatest of those


def colour_modes(tracks: Trajectories) -> list[str]:
    return [*MODES, *(f"{_ATTRIBUTE}{name}" for name in tracks.attributes.columns)]


class Colouring:
    """Shades are indices into `colours`, the last for those in no group.

    None depends on m or δ, but for those of motion, whose ramp is spread over the groups that pass.

    Attributes
    ----------
    of_entities
        Each entity's own shade, or None if colour shows something about groups.
    of_group
        In that case, each group's shade.
    is_striped
        Whether a set shows the shades of all its members. Otherwise it has one.
    is_complete
        False while colour shows a measure that some of the groups still lack.
    """

    def __init__(self, groups: CoreGroups, geometry: TrackGeometry, mode: str, theme: Theme) -> None:
        structure = groups.structure
        companions = geometry.companions
        self.is_complete = True
        self.mode = mode
        self.is_striped = mode not in MODES
        self.of_entities: Ints | None = None
        self.of_group: Ints = np.empty(0, np.int8)
        self._companions = companions
        if mode == "group":
            self.of_entities = companions.shade
            colours = list(theme.entities)
            self.legend = [(theme.entities[: HUES : HUES // _LEGEND_HUES], "similar: companions")]
        elif mode in MOTION_MODES:
            colours = self._by_motion(groups, geometry, theme)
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
        return _ramp(names, theme)

    def _by_motion(self, groups: CoreGroups, geometry: TrackGeometry, theme: Theme) -> list[str]:
        store = measured(groups.structure)
        unit = unit_of(self.mode, geometry)
        self.is_complete = bool(store.known[groups.ids].all())
        values = unit.factor * store.values[self.mode]
        shown = values[groups.ids]
        known = shown[~np.isnan(shown)]
        steps = _even_steps(known)
        self.of_group = np.where(
            np.isnan(values), len(steps) + 1, np.searchsorted(steps, values, "right")
        ).astype(np.int8)
        colours, names = _ramp([f"{step:g}" for step in steps], theme)
        names[-1] = f"{names[-1]} {unit.name}".strip()
        self.legend = [((colour,), name) for colour, name in zip(colours, names, strict=True)]
        if len(known) < len(shown):
            self.legend.append(((theme.categories[_UNKNOWN],), "unknown"))
        return [*colours, theme.categories[_UNKNOWN]]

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


def _ramp(steps: list[str], theme: Theme) -> tuple[list[str], list[str]]:
    """The colours of the classes that some steps divide, and their names."""
    colours = [theme.ramp[k] for k in np.linspace(0, RAMP_STEPS - 1, len(steps) + 1).round().astype(int)]
    return colours, [f"< {steps[0]}", *(f"≥ {step}" for step in steps)]


def _even_steps(values: Floats) -> Floats:
    """Round and even steps through the usual values."""
    low, high = np.percentile(values, _USUAL_VALUES) if values.any() else (0.0, 1.0)
    high = high or values.max()
    step = round_step(max((high - low) / (RAMP_STEPS + 1), _FINEST_STEP * high))
    first = np.floor(low / step) + 1
    multiples = np.arange(first, max(np.floor(high / step), first) + 1)[: RAMP_STEPS - 1]
    return np.array([float(f"{multiple * step:g}") for multiple in multiples])  # as the legend writes them
