"""Crossings and vertical movement in the Reeb graph's layout. For a test and a benchmark."""

from typing import NamedTuple

import numpy as np

from trajgroup_widgets.scene.reeb.blocks import count_pairs, cut_blocks
from trajgroup_widgets.scene.reeb.flows import lay_out
from trajgroup_widgets.scene.ticks import time_frame


class Tidiness(NamedTuple):
    crossings: int
    movement: float  # up and down, in pixels, for the average entity that is drawn
    blocks: np.ndarray
    middles: np.ndarray


def measure_layout(scene, by_id=False, size=(1094, 210)):
    window = scene.window
    blocks = cut_blocks(scene.structure, window, sweeps=0) if by_id else scene.window_scene.blocks
    flows = lay_out(scene.groups, blocks, np.zeros(len(blocks.edge), int), time_frame(size, window))
    if flows is None:
        return Tidiness(0, 0.0, np.empty(0, int), np.empty(0))
    number = np.full(len(blocks.edge) + 1, -1)
    number[flows.block] = np.arange(len(flows.block))
    drawn = number[blocks.of_entity]
    source, target, count = count_pairs(drawn[:-1], drawn[1:])
    crossings = 0
    for column in np.unique(flows.column[source]):
        in_column = flows.column[source] == column
        left = source[in_column]
        right = target[in_column]
        crossings += np.count_nonzero((left[:, None] < left) & (right[:, None] > right))
    middles = flows.top + flows.height / 2
    entities_drawn = (drawn >= 0).any(axis=0).sum()
    movement = (count * np.abs(middles[source] - middles[target])).sum() / entities_drawn
    return Tidiness(int(crossings), float(movement), flows.block, middles)
