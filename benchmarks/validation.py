"""Groups against people's labels of who walks with whom, on three pedestrian scenes.

    python benchmarks/validation.py [FOLDER]

FOLDER, or else TRAJGROUP_DATA, holds eth/, zara01/ and students03/, each with obsmat.txt and groups.txt.
"""

from __future__ import annotations

import argparse
import os
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import trajgroup as tg

FRAMES_PER_SECOND = {"eth": 15, "zara01": 25, "students03": 25}
GRID_EPS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)  # metres
GRID_DELTA = (1, 2, 4, 6, 8, 12)  # seconds


class Score(NamedTuple):
    eps: float
    alpha: float  # frames
    m: int
    delta: float  # frames
    precision: float
    recall: float
    f1: float


def labelled_pairs(path: Path) -> set[tuple[int, int]]:
    """Each line lists people who walk together."""
    parties = (sorted(set(map(int, line.split()))) for line in path.read_text().splitlines())
    return {pair for party in parties for pair in combinations(party, 2)}


def score(
    engine: tg.Engine, truth: set[tuple[int, int]], eps: float, alpha: float, m: int, delta: float
) -> Score:
    """A pair is predicted when it shares a maximal group."""
    pairs = engine.structure(eps, alpha).groups(m, delta).association()
    found = {(min(a, b), max(a, b)) for a, b in zip(pairs["a"], pairs["b"], strict=True)}
    hits = len(found & truth)
    f1 = 2 * hits / (len(found) + len(truth))
    return Score(eps, alpha, m, delta, hits / max(len(found), 1), hits / len(truth), f1)


def validate(folder: Path, scene: str) -> dict[str, Score]:
    engine = tg.Engine(tg.read(folder / scene / "obsmat.txt"))
    truth = labelled_pairs(folder / scene / "groups.txt")
    start = engine.suggest()
    deltas = [seconds * FRAMES_PER_SECOND[scene] for seconds in GRID_DELTA]
    grid = [score(engine, truth, eps, 0, 2, delta) for eps, delta in product(GRID_EPS, deltas)]
    return {
        "tuned": max(grid, key=lambda result: result.f1),
        "suggested": score(engine, truth, start.eps, start.alpha, start.m, start.delta),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=os.environ.get("TRAJGROUP_DATA"))
    folder = parser.parse_args().folder
    if folder is None or not all((folder / scene / "groups.txt").is_file() for scene in FRAMES_PER_SECOND):
        parser.error(f"name a folder with {', '.join(FRAMES_PER_SECOND)}, here or in TRAJGROUP_DATA")
    print("| Scene | Parameters | ε (m) | α (s) | m | δ (s) | Precision | Recall | F1 |")
    print("|---" * 9 + "|")
    for scene, rate in FRAMES_PER_SECOND.items():
        for name, s in validate(folder, scene).items():
            setting = f"{s.eps:g} | {s.alpha / rate:.2g} | {s.m} | {s.delta / rate:.2g}"
            print(f"| {scene} | {name} | {setting} | {s.precision:.2f} | {s.recall:.2f} | {s.f1:.2f} |")


if __name__ == "__main__":
    main()
