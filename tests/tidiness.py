"""Crossings and vertical movement in the Reeb graph's layout. For a test and a benchmark."""

from typing import NamedTuple

import numpy as np

from trajgroup_widgets.scene.reeb.blocks import count_pairs, cut_blocks
from trajgroup_widgets.scene.reeb.flows import lay_out
from trajgroup_widgets.scene.time_chart import time_picture


class Tidiness(NamedTuple):
    crossings: int
    movement: float  # up and down, in pixels, for the average entity that is drawn
    blocks: np.ndarray
    middles: np.ndarray


def measure_layout(scene, by_id=False, size=(1094, 210)):
    blocks = scene.window_scene.blocks
    if by_id:
        blocks = cut_blocks(scene.structure, scene.window, scene.axis, scene.geometry.companions, sweeps=0)
    flows = lay_out(scene.groups, blocks, blocks.shade, time_picture(scene, size).frame)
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


def count_crossings(layout):
    """How often two strands change places."""
    bundles = layout.bundles
    x = layout.x[bundles.cuts]
    y = layout.curves.y_at(np.arange(len(layout.entities)), ((x[:-1] + x[1:]) / 2)[:, None])
    y[bundles.of_entity < 0] = np.nan
    sides = np.sign(y[:, :, None] - y[:, None, :])
    return int(np.count_nonzero(sides[:-1] * sides[1:] < 0)) // 2
