"""How tidy the Reeb graph's layout is: as ribbons, against the order of the ids, and as strands.

PYTHONPATH=tests python benchmarks/layout.py [FILE ...]
"""

from __future__ import annotations

import sys
import warnings
from pathlib import Path

import numpy as np

import trajgroup as tg
from tidiness import count_crossings, measure_layout
from trajgroup_widgets.scene.reeb.chart import reeb_chart
from trajgroup_widgets.scene.reeb.strands.chart import StrandChart
from trajgroup_widgets.state import State

STRAND_SIZE = (1000, 300)


def main(files: list[str]) -> None:
    warnings.simplefilter("ignore", UserWarning)
    states = {"Generated flock": State(tg.datasets.flock(), eps=5.25, m=4, delta=100)}
    states |= {Path(file).name: State(file) for file in files}
    measure_ribbons(states)
    print()
    measure_strands(states)


def measure_ribbons(states: dict[str, State]) -> None:
    print("| Data | Crossings | In id order | Movement, px | In id order | Shift, px |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, state in states.items():
        ours = measure_layout(state.scene)
        plain = measure_layout(state.scene, by_id=True)
        state.m += 1
        after = measure_layout(state.scene)
        state.m -= 1
        _, here, there = np.intersect1d(ours.blocks, after.blocks, return_indices=True)
        shift = np.median(np.abs(ours.middles[here] - after.middles[there])) if len(here) else np.nan
        print(
            f"| {name} | {ours.crossings:,} | {plain.crossings:,} "
            f"| {ours.movement:.0f} | {plain.movement:.0f} | {shift:.1f} |"
        )


def measure_strands(states: dict[str, State]) -> None:
    print("| Data | Crossings | Level | True | Shown | Shift in a drag, px | On release, px |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, state in states.items():
        chart = reeb_chart(state.scene, STRAND_SIZE)
        if not isinstance(chart, StrandChart):
            continue
        state.delta *= 1.25
        dragged = reeb_chart(state.scene, STRAND_SIZE, held=chart)
        released = reeb_chart(state.scene, STRAND_SIZE)
        y = heights(chart)
        rises = np.abs(np.diff(y, axis=0))
        level = np.mean(rises[~np.isnan(rises)] < 0.01)
        drag, release = (np.nanmedian(np.abs(heights(other) - y)) for other in (dragged, released))
        true, shown = faithfulness(chart)
        print(
            f"| {name} | {count_crossings(chart.layout):,} | {level:.0%} | {true:.0%} | {shown:.0%} "
            f"| {drag:.1f} | {release:.1f} |"
        )


def faithfulness(chart: StrandChart) -> tuple[float, float]:
    """Of the time that pairs are bundled, the share in which they are in one party; and the reverse."""
    layout = chart.layout
    edge = layout.groups.structure.edges_at(layout.times)[:, layout.entities]
    a, b = np.triu_indices(len(layout.entities), 1)
    thick = layout.thick(layout.groups)
    bundled = (layout.bundle[:, a] == layout.bundle[:, b]) & thick[:, a] & thick[:, b]
    together = (edge[:, a] == edge[:, b]) & layout.grouped[:, a] & layout.grouped[:, b]
    both, drawn, real = (
        np.diff(layout.x) @ pairs.sum(axis=1) for pairs in (bundled & together, bundled, together)
    )
    return both / drawn, both / real


def heights(chart: StrandChart) -> np.ndarray:
    """The y of each strand at each pixel, or NaN."""
    layout = chart.layout
    x = np.arange(layout.frame.left, layout.frame.right) + 0.5
    y = layout.curves.y_at(np.arange(len(layout.entities)), x[:, None])
    return np.where(layout.present[np.searchsorted(layout.x, x) - 1], y, np.nan)


if __name__ == "__main__":
    main(sys.argv[1:])
