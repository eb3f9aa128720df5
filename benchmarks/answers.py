"""What the answers cost on the crowd and on the ten-day troop, under caps on memory and time.

    python benchmarks/answers.py

Each job runs in a process of its own. One that passes its cap is killed, and the script fails. Linux only.
"""

from __future__ import annotations

import multiprocessing
import resource
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import pyarrow as pa
import workloads
from pyarrow import csv
from workloads import CROWD_EPS, TROOP_EPS

import trajgroup as tg
from trajgroup.export.writer import Export
from trajgroup_widgets.panels.tables import write_table

MOST_SECONDS = 150
ROUNDS = 3


class Stopwatch:
    """A progress callback that notes the longest time in which it was not called."""

    def __init__(self) -> None:
        self.times = [time.perf_counter()]

    def __call__(self, *_: object) -> None:
        self.times.append(time.perf_counter())

    def cells(self) -> str:
        self()
        return f"{self.times[-1] - self.times[0]:.2f} | {np.diff(self.times).max():.2f}"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def time_pairs() -> None:
    """The jobs take turns, so that a machine that slows down slows them alike."""
    crowd = tg.datasets.crowd()
    structure = tg.Engine(crowd).structure(CROWD_EPS, progress=False)
    jobs = {
        "The structure": lambda: tg.Engine(crowd).structure(CROWD_EPS, progress=False).groups(),
        "`association`": lambda: structure.groups().association(progress=False),
        "`companions`": lambda: structure.groups().companions(progress=False),
        "`compare`": lambda: tg.compare({"crowd": structure.groups()}),
    }
    rounds = [[seconds(job) for job in jobs.values()] for _ in range(ROUNDS + 1)]
    medians = [statistics.median(times[1:]) for times in zip(*rounds, strict=True)]  # The first may compile.
    print("| On the crowd | Seconds | Structures |\n|---|--:|--:|")
    for name, median in zip(jobs, medians, strict=True):
        print(f"| {name} | {median:.2f} | {median / medians[0]:.1f} |")


def export_crowd(path: Path, members: bool) -> str:
    groups = tg.Engine(tg.datasets.crowd()).structure(CROWD_EPS, progress=False).groups()
    told = Export(groups.core, "groups", path.suffix, members=members).size()
    watch = Stopwatch()
    groups.export(path, members=members, progress=watch)
    cells = f"{watch.cells()} | {path.stat().st_size / 1e6:.0f} MB, told as {told / 1e6:.0f}"
    path.unlink()
    return cells


def refuse_download(path: Path) -> str:
    """The dashboard's answer to a table that is too large for a page. Each remedy is sized as well."""
    tg.Engine(workloads.troop(0.01)).structure(TROOP_EPS).groups().export(path)  # It may compile.
    groups = tg.Engine(tg.datasets.crowd()).structure(CROWD_EPS, progress=False).groups()
    watch = Stopwatch()
    try:
        write_table(groups.core, path, watch)
    except ValueError as refusal:
        if "Without the members" in str(refusal):
            return f"{watch.cells()} | Refused, with advice"
    raise SystemExit(f"The dashboard gave no advice on {path.name}.")


def write_troop(path: Path) -> str:
    """In order of time, as a base station would write it, with longitude and latitude."""
    tracks = workloads.troop(10)
    xy = workloads.frames(tracks)
    fixes, animals, _ = xy.shape
    degrees = (xy.reshape(-1, 2) / 111_000 + [36.9, 0.3]).round(7)
    columns = {
        "id": pa.array(tracks.ids).take(np.tile(np.arange(animals), fixes)),
        "time": np.datetime64("2024-08-01T00:00:00") + np.repeat(np.arange(fixes), animals),
        "lon": degrees[:, 0],
        "lat": degrees[:, 1],
    }
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(quoting_style="none"))
    return ""


def read_troop(path: Path) -> str:
    watch = Stopwatch()
    tracks = tg.read(path, progress=watch)
    return f"{watch.cells()} | {tracks.report.fixes / 1e6:.0f} million fixes"


def list_events(spare_bytes: int | None) -> str:
    """With `spare_bytes`, the process may take only so much more memory once it has the structure."""
    tg.Engine(workloads.troop(0.01)).structure(TROOP_EPS).groups().events()  # It may compile.
    groups = tg.Engine(workloads.troop(10)).structure(TROOP_EPS, progress=False).groups()
    if spare_bytes:
        limit = psutil.Process().memory_info().vms + spare_bytes
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    watch = Stopwatch()
    try:
        events = groups.events(progress=watch)
    except ValueError:
        return f"{watch.cells()} | Refused"
    return f"{watch.cells()} | {len(events) / 1e6:.1f} million rows"


def peak_gigabytes(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def capped(gigabytes: float, job: Callable[..., str], *arguments: Any) -> str:
    """The job's cells of a row, and then its peak of resident memory and its cap."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        task = pool.submit(job, *arguments)
        [worker] = multiprocessing.active_children()
        deadline = time.monotonic() + MOST_SECONDS
        while True:
            done, _ = wait([task], 0.1)
            peak = peak_gigabytes(worker.pid)
            if peak > gigabytes or time.monotonic() > deadline:
                worker.kill()
                raise SystemExit(f"{job.__name__}{arguments} passed {gigabytes} GB or {MOST_SECONDS} s.")
            if done:
                return f"{task.result()} | {peak:.2f} | {gigabytes}"


def main() -> None:
    time_pairs()
    print("\n| Job | Seconds | Longest silence, s | Result | Peak, GB | Cap, GB |\n|---|--:|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        capped(8, write_troop, folder / "troop.csv")
        jobs = {
            "Crowd: groups to Parquet": (1.2, export_crowd, folder / "out.parquet", True),
            "Crowd: groups to CSV": (1.2, export_crowd, folder / "out.csv", True),
            "Crowd: the same with `members=False`": (1.2, export_crowd, folder / "out.csv", False),
            "Crowd: the dashboard's CSV": (1.2, refuse_download, folder / "groups.csv"),
            "Troop: `read`": (2.0, read_troop, folder / "troop.csv"),
            "Troop: `events()`": (8.0, list_events, None),
            "Troop: the same with 2 GB to spare": (3.5, list_events, 2 * 10**9),
        }
        for title, job in jobs.items():
            print(f"| {title} | {capped(*job)} |", flush=True)


if __name__ == "__main__":
    main()
