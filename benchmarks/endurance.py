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

ROUNDS = 3
LOADS = 20  # in each round
MOVES = 50  # after each load
PARAMETERS = {"eps": 5.25, "m": 4, "delta": 100}


def work(explorer: Explorer, random: np.random.Generator) -> None:
    """One round of new data sets, with random moves of the sliders after each."""
    sliders = [control.slider for control in explorer.controls.sliders.values()]
    for _ in range(LOADS):
        tracks = tg.datasets.flock(seed=int(random.integers(100)))
        explorer.state.load(Source.of(tracks), **PARAMETERS)
        for _ in range(MOVES):
            slider = sliders[random.integers(len(sliders))]
            slider.value += int(random.choice([-3, -1, 1, 3]))
            explorer.time_control.player.share = random.random()
            _ = explorer.groups


def main() -> None:
    explorer = explore(tg.datasets.flock(), **PARAMETERS)
    random = np.random.default_rng(0)
    explorer.controls.sliders["eps"].preview.size = [335, 32]  # As from a browser, so that its plot fills.
    print("| After | Widgets | Resident MB |\n|---|--:|--:|")
    for rounds in range(ROUNDS + 1):
        if rounds:
            work(explorer, random)
        gc.collect()
        megabytes = psutil.Process().memory_info().rss / 1e6
        loads = LOADS * rounds
        print(f"| {MOVES * loads:,} moves, {loads} data sets | {len(_instances)} | {megabytes:.0f} |")
    explorer.close()


if __name__ == "__main__":
    main()
