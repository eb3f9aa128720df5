"""Widgets and memory over many slider moves and changes of data.

python benchmarks/endurance.py
"""

from __future__ import annotations

import gc

import numpy as np
import psutil
from ipywidgets.widgets.widget import _instances

import trajgroup as tg
from trajgroup_widgets import Explorer, explore
from trajgroup_widgets.state.source import Source


def work(explorer: Explorer, random: np.random.Generator) -> None:
    """A thousand moves, and twenty changes of data among them."""
    sliders = [*explorer.controls.sliders.values(), explorer.time_control]
    for _ in range(20):
        explorer.state.load(
            Source.of(tg.datasets.flock(seed=int(random.integers(100)))), eps=5.25, m=4, delta=100
        )
        for _ in range(50):
            slider = sliders[random.integers(len(sliders))].slider
            slider.value += int(random.choice([-3, -1, 1, 3]))
            _ = explorer.groups


def main() -> None:
    explorer, random = explore(tg.datasets.flock(), eps=5.25, m=4, delta=100), np.random.default_rng(0)
    explorer.controls.sliders["eps"].preview.size = [335, 32]  # As from a browser, so that its plot fills.
    print("| After | Widgets | Resident MB |\n|---|--:|--:|")
    for rounds in range(4):
        if rounds:
            work(explorer, random)
        gc.collect()
        megabytes = psutil.Process().memory_info().rss / 1e6
        print(f"| {1000 * rounds:,} moves, {20 * rounds} data sets | {len(_instances)} | {megabytes:.0f} |")
    explorer.close()


if __name__ == "__main__":
    main()
