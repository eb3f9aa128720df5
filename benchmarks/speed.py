"""The engine against the first step of a snapshot-based tool, and against itself.

python benchmarks/speed.py
"""

from __future__ import annotations

import multiprocessing
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import workloads
from scipy.spatial import cKDTree
from workloads import CROWD_EPS, DAY, FLOCK_EPS, TROOP_EPS

import trajgroup as tg
from trajgroup.core.stages import GroupFinder, build_graph, find_links

ALPHA = 5
FEWEST_ROUNDS = 4


def medians(*jobs: Callable[[], object], seconds: float = 4.0) -> list[float]:
    """The jobs take turns, so that a machine that slows down slows them alike."""
    times: list[list[float]] = [[] for _ in jobs]
    deadline = time.monotonic() + seconds
    while len(times[0]) < FEWEST_ROUNDS or time.monotonic() < deadline:
        for job, own in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def whole_job(tracks: tg.Trajectories, eps: float) -> Callable[[], object]:
    return lambda: tg.Engine(tracks).structure(eps, progress=False).groups()


def snapshots(xy: np.ndarray, eps: float) -> Callable[[], object]:
    return lambda: [len(cKDTree(frame).query_pairs(2 * eps, output_type="ndarray")) for frame in xy]


def process_peak(path: Path, eps: float) -> float:
    """Gigabytes of a process that loads the tracks and does the whole job. Linux only."""
    whole_job(tg.Trajectories.from_arrays(np.load(path)), eps)()
    status = Path("/proc/self/status").read_text()
    kibibytes = int(status.split("VmHWM:")[1].split()[0])
    return kibibytes * 1024 / 1e9


def allocated(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def against_baseline(name: str, tracks: tg.Trajectories, eps: float) -> None:
    xy = workloads.frames(tracks)
    engine = tg.Engine(tracks, cache_bytes=4 << 30)
    structure = engine.structure(eps, progress=False)
    alphas = iter(ALPHA + np.arange(10_000) * 1e-6)  # Each is new to the cache.
    baseline, ours, alpha, filtering = medians(
        snapshots(xy, eps),
        whole_job(tracks, eps),
        lambda: engine.structure(eps, next(alphas), progress=False),
        lambda: structure.groups(4, 10).graph,
    )
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "xy.npy"), xy)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            peak = pool.submit(process_peak, Path(folder, "xy.npy"), eps).result()
    print(
        f"| {name} | {1e3 * baseline:,.0f} | {1e3 * ours:,.1f} | {baseline / ours:.1f}× | {alpha / ours:.2f} "
        f"| {filtering / ours:.3f} | {peak:.2f} |",
        flush=True,
    )


def stages(name: str, tracks: tg.Trajectories, eps: float) -> None:
    """Each stage alone on one core. The sweep needs all links, and the groups can follow it on another."""
    xy = workloads.frames(tracks)
    links = find_links(tracks, eps)
    reeb = build_graph(tracks, links, 0.0)

    def find_groups() -> None:
        finder = GroupFinder(len(tracks.runs.start))
        finder.advance(reeb)
        finder.table(reeb)

    baseline, search, sweep, groups = medians(
        snapshots(xy, eps),
        lambda: find_links(tracks, eps, threads=1),
        lambda: build_graph(tracks, links, 0.0),
        find_groups,
    )
    times = " | ".join(f"{1e3 * each:,.1f}" for each in (search, sweep, groups))
    print(f"| {name} | {times} | {baseline / (search / 2 + max(sweep, groups)):.1f}× |", flush=True)


def growth(name: str, small: tg.Trajectories, large: tg.Trajectories, eps: float = FLOCK_EPS) -> None:
    jobs = whole_job(small, eps), whole_job(large, eps)
    before, after = medians(*jobs, seconds=2)
    links = [len(tg.Engine(tracks).links(eps).a) for tracks in (small, large)]
    memory = allocated(jobs[1]) / allocated(jobs[0])
    print(f"| {name} | {after / before:.1f}× | {memory:.1f}× | {links[1] / links[0]:.1f}× |", flush=True)


def import_time(statement: str) -> float:
    code = f"import time; start = time.perf_counter(); {statement}; print(time.perf_counter() - start)"
    return statistics.median(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(3))


def main() -> None:
    flock = tg.datasets.flock()
    long = tg.datasets.flock(160, 19_999)
    wide = tg.datasets.flock(10_000, 999)
    crowd = tg.datasets.crowd()
    troop = workloads.troop(40_000 / DAY)
    xy = workloads.frames(flock)
    print("| Workload | Baseline, ms | Ours, ms | Faster | New α ÷ new ε | New m or δ ÷ new ε | Peak, GB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    against_baseline("flock 400 × 819", flock, FLOCK_EPS)
    against_baseline("flock 160 × 20,000", long, FLOCK_EPS)
    against_baseline("flock 10,000 × 1,000", wide, FLOCK_EPS)
    against_baseline("crowd 2,000 × 819", crowd, CROWD_EPS)
    against_baseline("troop 30 × 40,000", troop, TROOP_EPS)
    against_baseline("the same, twice as close", workloads.troop(40_000 / DAY, spread=10), TROOP_EPS)

    print("\n| On one core | Links, ms | Sweep, ms | Groups, ms | The most that two cores allow |")
    print("|---|--:|--:|--:|--:|")
    stages("flock 400 × 819", flock, FLOCK_EPS)
    stages("crowd 2,000 × 819", crowd, CROWD_EPS)
    stages("troop 30 × 40,000", troop, TROOP_EPS)

    print("\n| Ten times as much | Time | Memory | Links |\n|---|--:|--:|--:|")
    growth("flock, 1,000 to 10,000 birds", tg.datasets.flock(1000, 999), wide)
    growth("flock of 160, 2,000 to 20,000 steps", tg.datasets.flock(160, 1999), long)
    growth(
        "flock of 400, sampled ten times as often",
        flock,
        workloads.resampled(xy, [np.arange(8181) / 10] * 400),
    )
    growth("crowd, 200 to 2,000 walkers", tg.datasets.crowd(200), crowd, CROWD_EPS)

    print("\n| Awkward input | Fixes | Links | ms | ÷ flock 400 × 819 |\n|---|--:|--:|--:|--:|")
    for name, make in workloads.AWKWARD.items():
        tracks = make(xy)
        usual, ours = medians(whole_job(flock, FLOCK_EPS), whole_job(tracks, FLOCK_EPS), seconds=1)
        links = len(tg.Engine(tracks).links(FLOCK_EPS).a)
        print(f"| {name} | {len(tracks.runs.times):,} | {links:,} | {1e3 * ours:.0f} | {ours / usual:.1f} |")

    print("\n| The troop | Fixes | Links | Seconds |\n|---|--:|--:|--:|")
    for name, days in (("One day", 1), ("Ten days", 10)):
        tracks = workloads.troop(days)
        engine = tg.Engine(tracks, cache_bytes=4 << 30)
        start = time.perf_counter()
        engine.structure(TROOP_EPS, progress=False).groups()
        took = time.perf_counter() - start
        print(f"| {name} | {len(tracks.runs.times):,} | {len(engine.links(TROOP_EPS).a):,} | {took:.2f} |")
    for statement in ("import trajgroup", "from trajgroup import *"):
        print(f"\n`{statement}`: {import_time(statement):.2f} s")


if __name__ == "__main__":
    main()
