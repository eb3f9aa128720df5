"""How long each question takes, with nothing remembered but the structure.

python benchmarks/queries.py [--large]
"""

from __future__ import annotations

import argparse
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import trajgroup as tg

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
    "typical_size": lambda groups: groups.typical_size(progress=False),
    "lagged_association, one lag": lambda groups: groups.lagged_association(100, progress=False),
    "by_fix": lambda groups: groups.by_fix(progress=False),
    "by_individual, 82 times": lambda groups: groups.by_individual(10, progress=False),
    "moves, without members": lambda groups: groups.moves(members=False, progress=False),
    "bouts": lambda groups: groups.bouts(progress=False),
    "measures": lambda groups: groups.measures(progress=False),
    "leadership, ±10 steps": lambda groups: groups.leadership(10, progress=False),
}
TOO_BIG_FOR_THE_CROWD = ("association_graph", "events", "bouts", "measures", "leadership, ±10 steps")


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--large", action="store_true", help="also a crowd of 2,000, and 10 million fixes")
    options = parser.parse_args()
    flock = time_questions(tg.datasets.flock(), 5.25, 7)
    crowd = time_questions(tg.datasets.crowd(), 6, 1, TOO_BIG_FOR_THE_CROWD) if options.large else {}
    print("| Question | Flock, 400 × 818 (ms) | Crowd, 2,000 × 818 (ms) |\n|---|---|---|")
    for name, took in flock.items():
        in_crowd = f"{crowd[name]:,.0f}" if name in crowd else "–"
        print(f"| {name} | {took:.1f} | {in_crowd} |")
    print()
    time_suggestions(options.large)


if __name__ == "__main__":
    main()
