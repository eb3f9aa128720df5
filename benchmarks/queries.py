"""How long each question takes, with nothing remembered but the structure.

    python benchmarks/queries.py [--large] [--chance]

The target is 50 ms for each question on the flock of 400 × 818.
"""

from __future__ import annotations

import argparse
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import trajgroup as tg

TARGET_MS = 50
MIDDLE = 409  # of the 818 steps
QUESTIONS: dict[str, Callable[[tg.Groups], Any]] = {
    "at": lambda groups: groups.at(MIDDLE),
    "largest_at, with members": lambda groups: getattr(groups.largest_at(MIDDLE), "members", None),
    "longest_at": lambda groups: groups.longest_at(MIDDLE),
    "grouped_at": lambda groups: groups.grouped_at(MIDDLE),
    "ungrouped_at": lambda groups: groups.ungrouped_at(MIDDLE),
    "first_starting_after": lambda groups: groups.first_starting_after(MIDDLE),
    "first_ending_after": lambda groups: groups.first_ending_after(MIDDLE),
    "time_in_groups": lambda groups: groups.time_in_groups(),
    "share_in_groups": lambda groups: groups.share_in_groups(),
    "companions": lambda groups: groups.companions(progress=False),
    "association": lambda groups: groups.association(progress=False),
    "association_graph": lambda groups: groups.association_graph(progress=False),
    "events": lambda groups: groups.events(),
    "events, without members": lambda groups: groups.events(members=False),
    "came_from": lambda groups: groups.by_id(groups.core.ids[len(groups) // 2]).came_from(),
    "became": lambda groups: groups.by_id(groups.core.ids[len(groups) // 2]).became(),
    "compare": lambda groups: tg.compare({"one": groups}),
    "partition": lambda groups: groups.structure.partition(),
    "group_counts": lambda groups: groups.structure.group_counts(),
}
TOO_BIG_FOR_THE_CROWD = ("association_graph", "events")  # Millions of Python objects.


def milliseconds(work: Callable[[], Any], repeats: int) -> float:
    """Median processor time, which other programs disturb less. The questions use one thread."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return 1000 * statistics.median(times)


def time_questions(
    tracks: tg.Trajectories, eps: float, repeats: int, skip: tuple[str, ...] = ()
) -> dict[str, float]:
    """With the default m = 2 and δ = 0, which give the most groups."""
    engine = tg.Engine(tracks)
    structure = engine.structure(eps, progress=False)

    def ask_afresh(ask: Callable[[tg.Groups], Any]) -> Any:
        return ask(structure.groups())

    work = {name: partial(ask_afresh, ask) for name, ask in QUESTIONS.items() if name not in skip}
    work["break_lengths"] = partial(engine.break_lengths, eps)
    return {name: milliseconds(one, repeats) for name, one in work.items()}


def time_suggestions(large: bool) -> None:
    sizes = [(400, 818)]
    if large:
        sizes += [(100, 100_000), (10_000, 1000), (1_000_000, 9)]
    for entities, steps in sizes:
        tracks = tg.datasets.crowd(entities, steps)
        took = milliseconds(partial(lambda given: tg.Engine(given).suggest(), tracks), 3)
        print(f"suggest, {entities:,} × {steps:,}: {took:,.0f} ms")


def unfenced_walks(entities: int, steps: int, *, seed: int) -> tg.Trajectories:
    """Walks that begin as densely as those of the crowd, and spread without a box."""
    random = np.random.default_rng(seed)
    starts = random.uniform(0, 10 * np.sqrt(entities), (entities, 2))
    return tg.Trajectories.from_arrays(starts + random.normal(size=(steps + 1, entities, 2)).cumsum(axis=0))


def count_false_alarms(trials: int = 400) -> None:
    """Independent walks should be significant at the 5% level in at most 5% of trials."""
    for walks, entities, steps, m, delta in [
        (tg.datasets.crowd, 40, 200, 2, 0),
        (tg.datasets.crowd, 40, 200, 3, 10),
        (tg.datasets.crowd, 60, 30, 2, 10),
        (unfenced_walks, 40, 200, 2, 0),
    ]:
        alarms = 0
        for seed in range(trials):
            groups = tg.Engine(walks(entities, steps, seed=seed)).structure(3).groups(m, delta)
            alarms += groups.against_chance(19, trials + seed, progress=False).p_value <= 0.05
        setting = f"{walks.__name__}, {entities} × {steps}, m = {m}, δ = {delta}"
        print(f"{setting}: p ≤ 0.05 in {alarms / trials:.1%} of {trials}", flush=True)
    groups = tg.Engine(tg.datasets.flock()).structure(5.25).groups(4, 100)
    began = time.perf_counter()
    print(f"flock: {groups.against_chance(progress=False)} {time.perf_counter() - began:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--large", action="store_true", help="also a crowd of 2,000, and 10 million fixes")
    parser.add_argument("--chance", action="store_true", help="also the false alarms of against_chance")
    options = parser.parse_args()
    flock = time_questions(tg.datasets.flock(), 5.25, 7)
    crowd = time_questions(tg.datasets.crowd(), 6, 1, TOO_BIG_FOR_THE_CROWD) if options.large else {}
    print("| Question | Flock, 400 × 818 (ms) | Crowd, 2,000 × 818 (ms) |\n|---|---|---|")
    for name, took in flock.items():
        in_crowd = f"{crowd[name]:,.0f}" if name in crowd else "–"
        print(f"| {name} | {took:.2f} | {in_crowd} |")
    slow = [name for name, took in flock.items() if took > TARGET_MS]
    print(f"\nOver {TARGET_MS} ms on the flock: {slow or 'none'}")
    time_suggestions(options.large)
    if options.chance:
        count_false_alarms()


if __name__ == "__main__":
    main()
