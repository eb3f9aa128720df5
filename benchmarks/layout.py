"""How tidy the Reeb graph's layout is, against one in the order of the ids.

PYTHONPATH=tests python benchmarks/layout.py [FILE ...]
"""

from __future__ import annotations

import sys
import warnings
from pathlib import Path

import numpy as np

import trajgroup as tg
from tidiness import measure_layout
from trajgroup_widgets.state import State


def main(files: list[str]) -> None:
    warnings.simplefilter("ignore", UserWarning)
    states = {"Generated flock": State(tg.datasets.flock(), eps=5.25, m=4, delta=100)}
    states |= {Path(file).name: State(file) for file in files}
    print("| Data | Crossings | In id order | Movement, px | In id order | Shift, px |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, state in states.items():
        ours = measure_layout(state.scene)
        plain = measure_layout(state.scene, by_id=True)
        state.m += 1
        after = measure_layout(state.scene)
        _, here, there = np.intersect1d(ours.blocks, after.blocks, return_indices=True)
        shift = np.median(np.abs(ours.middles[here] - after.middles[there])) if len(here) else np.nan
        print(
            f"| {name} | {ours.crossings:,} | {plain.crossings:,} "
            f"| {ours.movement:.0f} | {plain.movement:.0f} | {shift:.1f} |"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
