"""Run the benchmarks, and print their tables as docs/performance.md has them.

    python benchmarks/all.py [--runs N] [NAME ...]

A timed benchmark runs several times, each in a new process. A figure that differs between its runs is printed
as "median (lowest–highest)". With TRAJGROUP_DATA, the benchmarks on real files run too.
"""

from __future__ import annotations

import argparse
import os
import platform
import re
import statistics
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import psutil

HERE = Path(__file__).resolve().parent
HELPERS = HERE.parent / "tests"  # The browser and layout helpers are shared with the tests.
REAL_FILES = ("starkey_cattle_1993.csv", "goats", "eth", "ais_new_york.csv", "trajectorytools_100.npy")
NUMBER = re.compile(r"(\d+(?:,\d{3})*(?:\.\d+)?)")


class Benchmark(NamedTuple):
    script: str
    arguments: tuple[str, ...] = ()
    timed: bool = True  # The others give the same result every time, so they run once.


def available_benchmarks() -> dict[str, Benchmark]:
    data = os.environ.get("TRAJGROUP_DATA")
    real_files = tuple(str(Path(data, name)) for name in REAL_FILES) if data else ()
    benchmarks = {
        "speed": Benchmark("speed.py"),
        "screen": Benchmark("screen.py"),
        "endurance": Benchmark("endurance.py"),
        "rerun": Benchmark("rerun.py", timed=False),
        "layout": Benchmark("layout.py", real_files, timed=False),
        "load": Benchmark("load.py"),
        "queries": Benchmark("queries.py", ("--large",)),
        "answers": Benchmark("answers.py"),
        "chance": Benchmark("chance.py", ("troop", "executors")),
        "alarms": Benchmark("chance.py", ("alarms",), timed=False),
        "validation": Benchmark("validation.py", timed=False),
    }
    return benchmarks


def run(benchmark: Benchmark) -> str:
    search_path = os.pathsep.join(filter(None, [str(HELPERS), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": search_path, "PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, str(HERE / benchmark.script), *benchmark.arguments]
    return subprocess.check_output(command, env=environment, encoding="utf-8")


def summarise_figure(figures: tuple[str, ...]) -> str:
    """The same text if all are alike. Otherwise their median and range, with as many decimals."""
    if len(set(figures)) == 1:
        return figures[0]
    values = [float(figure.replace(",", "")) for figure in figures]
    decimals = max(len(figure.partition(".")[2]) for figure in figures)
    style = f",.{decimals}f"
    return f"{statistics.median(values):{style}} ({min(values):{style}}–{max(values):{style}})"


def summarise_line(lines: tuple[str, ...]) -> str:
    """One line from the same line of each run. Lines that differ in more than their figures are all kept."""
    pieces = [NUMBER.split(line) for line in lines]  # Words and figures alternate.
    wordings = {tuple(line[::2]) for line in pieces}
    if len(wordings) > 1:
        return "\n".join(dict.fromkeys(lines))
    return "".join(summarise_figure(alike) for alike in zip(*pieces, strict=True))


def summarise(outputs: list[str]) -> str:
    runs = [output.splitlines() for output in outputs]
    if len({len(lines) for lines in runs}) > 1:
        return "\n".join(outputs)
    return "\n".join(summarise_line(lines) for lines in zip(*runs, strict=True))


def stolen_share(before: Any) -> float:
    """Of the CPU time that was wanted since `before`. It slows work on two cores more than work on one."""
    now = psutil.cpu_times()
    stolen, *used = (getattr(now, kind, 0) - getattr(before, kind, 0) for kind in ("steal", "user", "system"))
    return float(stolen / (stolen + sum(used)))


def main() -> None:
    benchmarks = available_benchmarks()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"by default all: {', '.join(benchmarks)}")
    parser.add_argument("--runs", type=int, default=3, metavar="N", help="of a timed benchmark (default 3)")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in benchmarks]:
        parser.error(f"cannot run {', '.join(unknown)}: choose from {', '.join(benchmarks)}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")

    machine = f"{platform.platform()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, numba {version('numba')}", flush=True)
    for name in options.names or benchmarks:
        benchmark = benchmarks[name]
        runs = options.runs if benchmark.timed else 1
        print(f"\n## {name}\n\nFrom `python benchmarks/all.py {name} --runs {runs}`.\n", flush=True)
        before = psutil.cpu_times()
        print(summarise([run(benchmark) for _ in range(runs)]))
        print(f"\nOther virtual machines took {stolen_share(before):.0%} of the CPU time.", flush=True)


if __name__ == "__main__":
    main()
