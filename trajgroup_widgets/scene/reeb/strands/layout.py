"""Where every strand runs, for one set of groups in one frame."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Bools, Ints
from trajgroup.core import CoreGroups
from trajgroup_widgets.scene.picture import Bands
from trajgroup_widgets.scene.reeb.strands.bundles import find_bundles
from trajgroup_widgets.scene.reeb.strands.columns import Columns
from trajgroup_widgets.scene.reeb.strands.curves import Curves, Stretches, find_stretches
from trajgroup_widgets.scene.reeb.strands.heights import place_strands
from trajgroup_widgets.scene.reeb.strands.ordering import order_strands
from trajgroup_widgets.scene.sampling import in_a_group

# In pixels.
_MARGIN = 9.0  # above the first strand and below the last
_BAND_MARGIN = 1.2  # beyond the lanes of a band's strands
_OVERLAP = 0.3  # of a band with the next, so that no seam shows


class StrandLayout:
    """The strands of some entities, which are numbered here by their position in `entities`.

    `rank` is the order of companions among all entities.

    Attributes
    ----------
    x, times
        The cuts between the columns in pixels, and the offset in the middle of each column.
    present, grouped, bundle
        ``(columns, entities)``: whether each is tracked, whether it is in a group, and its bundle or -1.
    """

    def __init__(self, groups: CoreGroups, columns: Columns, entities: Ints, rank: Ints) -> None:
        self.groups = groups
        self.frame = frame = columns.frame
        self.entities = entities
        self.x = columns.x
        self.times = columns.times
        edge = columns.edge[:, entities]
        self.grouped = in_a_group(groups, self.times)[:, entities]
        party = np.where(self.grouped, edge, np.int32(-1))
        needs_place = edge >= 0
        if not needs_place.any():  # All are tracked too briefly to see.
            needs_place[:, 0] = True  # One strand is laid out, and not drawn.

        self.bundles = bundles = find_bundles(needs_place, party, self.x, groups.delta * frame.scale)
        self.bundle = np.repeat(bundles.of_entity, np.diff(bundles.cuts), axis=0)
        self.present = (edge >= 0) & (self.bundle >= 0)
        self._place = order_strands(bundles, rank[entities])
        column, entity = np.nonzero(bundles.of_entity >= 0)
        bundle = bundles.of_entity[column, entity]
        cells = np.flatnonzero(bundles.first[bundle] == column)
        self._members = entity[cells[np.lexsort((self._place[column[cells], entity[cells]], bundle[cells]))]]
        self._first_member = [0, *np.cumsum(bundles.size).tolist()]
        x = self.x[bundles.cuts]
        self.left = x[bundles.first]  # of each bundle
        self.right = x[bundles.end]
        y, self.pitch = place_strands(bundles, self._place, x, frame.bottom - frame.top - 2 * _MARGIN)
        self.curves = Curves(bundles, y + frame.top + _MARGIN, x)

    def members(self, bundle: int) -> Ints:
        """From the top."""
        return self._members[self._first_member[bundle] : self._first_member[bundle + 1]]

    def closest_pair(self) -> list[int]:
        """The two strands that run in one bundle for longest."""
        holds = np.zeros((len(self.bundles.size), len(self.entities)))
        holds[np.repeat(np.arange(len(holds)), self.bundles.size), self._members] = 1
        shared = np.triu((holds.T * (self.right - self.left)) @ holds, 1)
        return list(divmod(int(shared.argmax()), len(shared)))

    def thick(self, groups: CoreGroups) -> Bools:
        """Where each strand is in one of these groups, unless that had to be left out."""
        grouped = self.grouped if groups is self.groups else in_a_group(groups, self.times)[:, self.entities]
        grouped = grouped & self.present
        if self.bundles.briefest and groups.m > 1:
            grouped &= self.bundles.size[self.bundle] > 1
        return grouped

    def bands(self, thick: Bools, left: float, right: float) -> Bands:
        """Between two x, a band behind each bundle for as long as some of its strands are thick."""
        bundles = self.bundles
        column, entity = np.nonzero(thick & (bundles.size[self.bundle] > 1))
        is_banded = np.zeros((len(thick), len(bundles.size)), np.bool_)
        is_banded[column, self.bundle[column, entity]] = True
        bundle, start, end = find_stretches(is_banded, self.x).within(left, right)
        column = bundles.first[bundle]
        place = np.where(bundles.of_entity[column] == bundle[:, None], self._place[column], np.nan)
        upper = Stretches(np.nanargmin(place, axis=1), start, end)
        bands = self.curves.between(upper, np.nanargmax(place, axis=1), self.pitch / 2 + _BAND_MARGIN)
        is_last = np.diff(bands.shape, append=-1) != 0
        return bands._replace(x=bands.x + _OVERLAP * is_last)
