"""Time and memory of `trajgroup.read` on a large CSV file, against pandas.

    python benchmarks/load.py [ROWS]

The baseline is `pandas.read_csv` and `pandas.to_datetime`. The targets, for 5 million rows, are at most
twice its time and less than 1.5 GB. Each load runs in a new process, and the best of three counts.
On a busy machine the ratio of CPU times is the steadier figure.
"""

from __future__ import annotations

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from trajgroup import read

ENTITIES = 1000
CASES = ("planar", "planar, shared times", "planar, shuffled", "lon/lat")


def write_herd(path: Path, rows: int, case: str) -> None:
    """Random walks with a fix about each minute, in order of time unless shuffled."""
    rng = np.random.default_rng(0)
    steps = rows // ENTITIES
    seconds = np.repeat(np.arange(steps) * 60, ENTITIES)
    if "shared" not in case:
        seconds += rng.integers(0, 50, len(seconds))
    x, y = 10 * rng.normal(size=(2, steps, ENTITIES)).cumsum(axis=1).reshape(2, -1)
    ids = pa.array([f"cow{i}" for i in range(ENTITIES)]).take(np.tile(np.arange(ENTITIES), steps))
    columns = {"id": ids, "time": np.datetime64("2021-03-01T00:00:00") + seconds}
    if case == "lon/lat":
        columns |= {"lon": (11 + x / 8e4).round(6), "lat": (47 + y / 1e5).round(6)}
    else:
        columns |= {"x": (4e5 + x).round(2), "y": (5e6 + y).round(2)}
    table = pa.table(columns)
    if "shuffled" in case:
        table = table.take(rng.permutation(len(table)))
    csv.write_csv(table, path, csv.WriteOptions(quoting_style="none"))


def measure(reader: str, path: Path) -> tuple[float, float, float]:
    """Seconds by the clock and of all cores together, and the peak memory of the process in GB."""
    start = time.perf_counter()
    work = time.process_time()
    if reader == "pandas":
        pd.to_datetime(pd.read_csv(path)["time"])
    else:
        read(path, progress=False)
    seconds = time.perf_counter() - start
    work = time.process_time() - work
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, work, peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main(rows: int = 5_000_000) -> None:
    print("| File | pandas, s | Ours, s | Ratio | Ratio of CPU time | Peak, GB |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "herd.csv"
        for case in CASES:
            in_new_process(write_herd, path, rows, case)
            runs = [[in_new_process(measure, name, path) for name in ("pandas", "ours")] for _ in range(3)]
            (baseline, baseline_work, _), (ours, work, peak) = np.min(runs, axis=0)
            figures = (baseline, ours, ours / baseline, work / baseline_work, peak)
            print(f"| {case.capitalize()} | {' | '.join(f'{figure:.2f}' for figure in figures)} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
