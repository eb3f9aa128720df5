"""In a crowded chart, the bundles with which it begins and ends are named in its margins."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup_widgets.scene.picture import Label, polylines
from trajgroup_widgets.scene.reeb.strands.layout import StrandLayout
from trajgroup_widgets.scene.style.lettering import shortened
from trajgroup_widgets.scene.style.naming import Names

# In pixels.
NEAR_MARGIN = 8.0  # A strand that ends this close to the margin is named there. Tracks seldom begin at once.
MARGIN_GAP = 4.0  # from the end of a strand to its name or its bracket
_TIP = 2.5  # the length of a bracket's ends, and its gap to the names
_LINE = 10.0


class Bracket(NamedTuple):
    line: Floats
    labels: list[Label]


def bracket_bundles(layout: StrandLayout, thick: Bools, names: Names, written: list[Label]) -> list[Bracket]:
    """The largest first, as far as there is room beside the labels that are `written` already."""
    frame = layout.frame
    brackets = []
    for edge, outwards in ((frame.left, -1), (frame.right, 1)):
        taken = [label.y for label in written if (label.x - edge) * outwards > 0]
        x = edge - outwards * NEAR_MARGIN
        column = int(np.searchsorted(layout.x, x)) - 1
        bundles = np.unique(layout.bundle[column, thick[column]])
        bundles = bundles[layout.bundles.size[bundles] > 1]
        for bundle in sorted(bundles.tolist(), key=layout.bundles.size.item, reverse=True):
            bracket = _bracket(layout, names, layout.members(bundle), edge, outwards)
            heights = [label.y for label in bracket.labels]
            if all(abs(y - other) > _LINE + 1 for y in heights for other in taken):
                taken += heights
                brackets.append(bracket)
    return brackets


def _bracket(layout: StrandLayout, names: Names, members: Ints, edge: float, outwards: int) -> Bracket:
    """With both names of a pair, and otherwise the first name over the number of the others."""
    top, bottom = layout.curves.y_at(members[[0, -1]], edge - outwards * NEAR_MARGIN).tolist()
    spine = edge + outwards * MARGIN_GAP
    tip = spine - outwards * _TIP
    ends = np.repeat([top - layout.pitch / 2, bottom + layout.pitch / 2], 2)
    line = polylines(np.array([[tip, spine, spine, tip]]), ends)

    x = spine + outwards * _TIP
    room = layout.frame.width - x if outwards > 0 else x
    first, second = (shortened(names.short[k], room) for k in np.sort(layout.entities[members])[:2].tolist())
    if len(members) > 2:
        second = f"+{len(members) - 1}"
    label = Label(x, (top + bottom - _LINE) / 2, first, "", "start" if outwards > 0 else "end")
    return Bracket(line, [label, label._replace(y=label.y + _LINE, text=second)])
