"""The test against chance: its time and memory on the troop, its executors, and its false alarms.

    python benchmarks/chance.py [troop] [executors] [alarms]

The figures for memory need Linux, and the rows for Dask need the extra of that name.
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import workloads

import trajgroup as tg

SPAWN = multiprocessing.get_context("spawn")
WORKERS = 2
TURNS = 3  # on each executor
SWEPT = (2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5)  # metres
SETS = 200  # of independent walks, for each row of false alarms
FEWEST_REPEATS = 19  # that can give p = 0.05


def seconds(work: Callable[[], Any]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def warm_up(executor: Executor | None = None) -> None:
    """Load the kernels, in every worker."""
    engine = tg.Engine(tg.datasets.flock(30, 100))
    engine.structure(5, 1).groups(2, 5).against_chance(executor=executor, progress=False)
    engine.sweep(SWEPT, executor=executor, progress=False)


def memory(field: str) -> int:
    """Bytes of this process: ``VmRSS`` resident, ``VmHWM`` the most that was, or ``VmData`` allocated."""
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


def troop_row(days: int, suggested: bool, repeats: int) -> str:
    warm_up()
    engine = tg.Engine(workloads.troop(days), cache_bytes=0)
    settings = workloads.TROOP_EPS, 0, 2, 0
    if suggested:
        start = engine.suggest()
        settings = start.eps, start.alpha, start.m, start.delta
    groups = engine.structure(*settings[:2], progress=False).groups(*settings[2:])
    core = groups.structure.core
    held = sum(array.nbytes for array in (*engine.tracks.runs, *core.reeb, *core.table))
    before = memory("VmRSS")
    Path("/proc/self/clear_refs").write_text("5")  # This resets the peak.
    if days > 1:  # On less, the stacks of threads and pages that are never touched would fill the cap.
        resource.setrlimit(resource.RLIMIT_DATA, (memory("VmData") + held, resource.RLIM_INFINITY))
    took = seconds(partial(groups.against_chance, repeats, progress=False))
    more = memory("VmHWM") - before
    cells = f"{took:.1f} | {held / 1e6:,.0f} | {more / 1e6:,.0f} | {(held + more) / held:.2f}"
    return f"| {days} | {'suggested' if suggested else 'ε = 5'} | {repeats} | {cells} |"


def print_troop() -> None:
    print(
        "| Days | Parameters | Repeats | Seconds | Tracks and structure, MB | More at the peak, MB | Ratio |"
    )
    print("|--:|---|--:|--:|--:|--:|--:|")
    for row in ((1, False, 99), (1, True, 99), (10, False, FEWEST_REPEATS)):
        with ProcessPoolExecutor(1, SPAWN) as fresh:
            print(fresh.submit(troop_row, *row).result(), flush=True)


@contextmanager
def dask_workers() -> Iterator[Executor]:
    from distributed import Client, LocalCluster

    # Even without a dashboard the scheduler serves HTTP, by default on all interfaces.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": scheduler}
    with (
        LocalCluster(n_workers=WORKERS, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client.get_executor()


def print_executors() -> None:
    engine = tg.Engine(workloads.troop(1))
    groups = engine.structure(workloads.TROOP_EPS, progress=False).groups()
    jobs = groups.against_chance, partial(engine.sweep, SWEPT)
    executors = {
        "Threads": partial(ThreadPoolExecutor, WORKERS),
        "Processes": partial(ProcessPoolExecutor, WORKERS, SPAWN),
        "Dask workers": dask_workers,
    }
    print("| Two of | `against_chance`, s | ÷ threads | `sweep`, s | ÷ threads |\n|---|--:|--:|--:|--:|")
    with ExitStack() as running:
        pools = [running.enter_context(start()) for start in executors.values()]
        for executor in pools:
            warm_up(executor)
        # They take turns, so that a machine that slows down slows them alike.
        calls = [partial(job, executor=executor, progress=False) for job in jobs for executor in pools]
        times = np.reshape([[seconds(call) for call in calls] for _ in range(TURNS)], (TURNS, len(jobs), -1))
    medians = np.median(times, axis=0)
    ratios = np.median(times / times[..., :1], axis=0)
    for k, name in enumerate(executors):
        cells = (f"{took:.1f} | {ratio:.2f}" for took, ratio in zip(medians[:, k], ratios[:, k], strict=True))
        print(f"| {name} | {' | '.join(cells)} |")


class Walks(NamedTuple):
    """Independent walks with unit normal steps, and the groups that are tested."""

    name: str
    room: float | None  # square units for each at the start, or None for the crowd in its box
    entities: int = 40
    steps: int = 200
    m: int = 2
    delta: float = 0


WALKS = (
    Walks("In a box", None),
    Walks("In a box", None, m=3, delta=10),
    Walks("Spreading from the same box", 100),
    Walks("Spreading from one point", 0),
)


def judge_walks(walks: Walks, seed: int) -> tuple[bool, bool]:
    """Whether p ≤ 0.05, and whether the result warns of drift."""
    if walks.room is None:
        tracks = tg.datasets.crowd(walks.entities, walks.steps, seed=seed)
    else:
        random = np.random.default_rng(seed)
        starts = random.uniform(0, np.sqrt(walks.room * walks.entities), (walks.entities, 2))
        moves = random.normal(size=(walks.steps + 1, walks.entities, 2))
        tracks = tg.Trajectories.from_arrays(starts + moves.cumsum(axis=0))
    groups = tg.Engine(tracks).structure(3).groups(walks.m, walks.delta)
    with ThreadPoolExecutor(1) as one_core:
        result = groups.against_chance(FEWEST_REPEATS, SETS + seed, executor=one_core, progress=False)
    return result.p_value <= 0.05, bool(result.drift)


def print_alarms() -> None:
    print("| Walks | m | δ | p ≤ 0.05 | Drift reported | p ≤ 0.05 and no drift reported |")
    print("|---|--:|--:|--:|--:|--:|")
    with ProcessPoolExecutor(WORKERS, SPAWN) as pool:
        for walks in WALKS:
            alarm, drift = np.array(list(pool.map(partial(judge_walks, walks), range(SETS)))).T
            shares = f"{alarm.mean():.1%} | {drift.mean():.1%} | {(alarm & ~drift).mean():.1%}"
            print(f"| {walks.name} | {walks.m} | {walks.delta} | {shares} |", flush=True)


def main() -> None:
    tables = {"troop": print_troop, "executors": print_executors, "alarms": print_alarms}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="TABLE", help=f"by default all: {', '.join(tables)}")
    names = parser.parse_args().names or tables
    if unknown := [name for name in names if name not in tables]:
        parser.error(f"there is no table {', '.join(unknown)}: choose from {', '.join(tables)}")
    for name in names:
        tables[name]()
        print()


if __name__ == "__main__":
    main()
