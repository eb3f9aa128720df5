"""The summary of several runs of a benchmark, from which the manual's figures are taken."""

import runpy
from pathlib import Path

summarise = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "all.py"))["summarise"]


def test_figures_that_differ_become_their_median_and_range():
    figures = [("1,097", "9.5"), ("990", "12.0"), ("4,000", "10.1")]
    outputs = [f"| Ours | Faster |\n| flock 10,000 × 819 | {ms} | {ratio} |\n" for ms, ratio in figures]
    assert summarise(outputs).splitlines() == [
        "| Ours | Faster |",
        "| flock 10,000 × 819 | 1,097 (990–4,000) | 10.1 (9.5–12.0) |",
    ]


def test_runs_that_say_different_things_are_all_shown():
    assert summarise(["Slow: none", "Slow: events", "Slow: none"]) == "Slow: none\nSlow: events"
    assert summarise(["1 s", "2 s\nRetried"]) == "1 s\n2 s\nRetried"
