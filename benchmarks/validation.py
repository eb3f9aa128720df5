"""The suggested parameters against known parties: on generated herds, and on three labelled scenes.

    python benchmarks/validation.py [--first-seed N] [FOLDER]

FOLDER, or else TRAJGROUP_DATA, holds eth/, zara01/ and students03/, each with obsmat.txt and groups.txt.
Without it the scenes are left out. Develop with seeds below 100, so that the default ones stay held out.
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from functools import partial
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import herds
import numpy as np

import trajgroup as tg

HELD_OUT = 1000
SEEDS = 10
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


class Case(NamedTuple):
    """Generated animals, and how they are tracked."""

    name: str
    make: Callable[[int], herds.Herd]
    every: int  # minutes
    noise: float  # metres
    in_step: bool = True


CASES = (
    Case("Parties", partial(herds.parties, days=2), 1, 3),
    Case("Parties", partial(herds.parties, days=2), 1, 20),
    Case("Parties", herds.parties, 15, 10),
    Case("Parties", herds.parties, 30, 30, in_step=False),
    Case("Parties", herds.parties, 120, 10),
    Case("Parties", herds.parties, 120, 10, in_step=False),
    Case("Two large herds", partial(herds.parties, sizes=(25, 15, 1, 1)), 10, 5),
    Case("Mothers and calves in herds", herds.mothers_and_calves, 5, 0.5),
    Case("Migrating pairs", herds.migrating_pairs, 15, 10),
    Case("Loners on one migration", herds.migration, 30, 10),
    Case("Loners on one trail", herds.trail, 30, 10),
    Case("Loners in one range", herds.loners, 30, 10),
    Case("Three loners", partial(herds.loners, count=3), 30, 10),
)


class Verdict(NamedTuple):
    f1: list[float]  # for each true scale from the finest, that of the best scale on offer
    scales: int  # on offer
    no_company: bool
    sparse: bool


def judge(case: Case, seed: int) -> Verdict:
    herd = case.make(seed)
    engine = tg.Engine(herds.collared(herd, seed, case.every, case.noise, case.in_step))
    start = engine.suggest()
    offered = [start, *start.alternatives]
    judged = offered if len(herd.parties) > 1 else [start]  # A single scale must be the first picture.
    found = [engine.structure(s.eps, s.alpha, progress=False).groups(s.m, s.delta) for s in judged]
    f1 = [max(herds.f1(groups, party) for groups in found) for party in herd.parties]
    return Verdict(f1, len(offered), "beats chance" in start.caution, "too sparse" in start.caution)


def print_herds(first_seed: int) -> None:
    titles = "Fixes, min | Noise, m | F1, mean (least) | Several scales | “No company” | “Too sparse”"
    print(f"| Animals | {titles} |\n|---|--:|--:|---|--:|--:|--:|")
    for case in CASES:
        verdicts = [judge(case, first_seed + k) for k in range(SEEDS)]
        f1, scales, no_company, sparse = map(np.array, zip(*verdicts, strict=True))
        scores = " and ".join(f"{scale.mean():.2f} ({scale.min():.2f})" for scale in f1.T) or "–"
        fixes = f"{case.every}{'' if case.in_step else ', out of step'}"
        counts = f"{(scales > 1).sum()} | {no_company.sum()} | {sparse.sum()}"
        print(f"| {case.name} | {fixes} | {case.noise:g} | {scores} | {counts} |", flush=True)


def print_scenes(folder: Path) -> None:
    print("\n| Scene | Parameters | ε (m) | α (s) | m | δ (s) | Precision | Recall | F1 |")
    print("|---" * 9 + "|")
    for scene, rate in FRAMES_PER_SECOND.items():
        for name, s in validate(folder, scene).items():
            setting = f"{s.eps:g} | {s.alpha / rate:.2g} | {s.m} | {s.delta / rate:.2g}"
            print(f"| {scene} | {name} | {setting} | {s.precision:.2f} | {s.recall:.2f} | {s.f1:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=os.environ.get("TRAJGROUP_DATA"))
    parser.add_argument("--first-seed", type=int, default=HELD_OUT, metavar="N", help=f"of {SEEDS} herds")
    options = parser.parse_args()
    folder = options.folder
    if folder and not all((folder / scene / "groups.txt").is_file() for scene in FRAMES_PER_SECOND):
        parser.error(f"name a folder with {', '.join(FRAMES_PER_SECOND)}, here or in TRAJGROUP_DATA")
    print_herds(options.first_seed)
    if folder:
        print_scenes(folder)


if __name__ == "__main__":
    main()
