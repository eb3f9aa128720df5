"""Results that are large beside the memory: streamed, or refused before they are made."""

import sys
import tracemalloc

import pandas as pd
import psutil
import pytest

import trajgroup as tg
from trajgroup._util import memory
from trajgroup.analysis import events
from trajgroup.core import CoreStructure, results
from trajgroup.kernels.groups import bouts, pairs


@pytest.fixture(scope="module")
def structure():
    return tg.Engine(tg.datasets.crowd(400, 150)).structure(6.5)


def allow(monkeypatch, size):
    monkeypatch.setattr(memory, "_ALWAYS_FINE", 0)
    monkeypatch.setattr(memory, "allowance", lambda: size)


@pytest.mark.parametrize(("name", "what"), [("out.csv", "groups"), ("out.parquet", "memberships")])
def test_an_export_never_holds_all_members(structure, monkeypatch, tmp_path, name, what):
    groups = structure.groups()
    members = int(groups.to_frame(members=False)["size"].sum())
    structure.groups(delta=140).export(tmp_path / name, what)  # Compiling takes memory too.
    monkeypatch.setattr(results, "_MEMBERS_PER_BATCH", members // 50)
    tracemalloc.start()
    try:
        groups.export(tmp_path / name, what)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 4 * members


@pytest.mark.parametrize("call", ["events", "moves"])
def test_events_that_cannot_fit_are_refused_before_any_is_listed(structure, monkeypatch, call):
    ask = getattr(structure.groups(), call)
    rows = len(ask(members=False))
    monkeypatch.setattr(results, "_MEMBERS_PER_BATCH", 20_000)
    allow(monkeypatch, 600 * rows)
    assert len(ask(members=False)) == rows
    monkeypatch.delattr(CoreStructure, "lister")
    with pytest.raises(ValueError, match=f"{rows:,} merges and splits would take .* MB.*members=False"):
        ask()
    allow(monkeypatch, rows)
    with pytest.raises(ValueError, match=r"export them to a file\.$"):
        ask()


def test_events_report_often_and_are_the_same_in_pieces(structure, monkeypatch):
    expected = structure.groups(3, 1).events()
    monkeypatch.setattr(events, "_VERTICES_AT_ONCE", 300)
    monkeypatch.setattr(results, "_MEMBERS_PER_BATCH", 20_000)
    stages = []
    found = structure.groups(3, 1).events(progress=lambda stage, _: stages.append(stage))
    assert found.equals(expected)
    assert min(stages.count(stage) for stage in set(stages)) > 5
    assert len(set(stages)) == 3


def test_too_many_bouts_are_refused(structure, monkeypatch):
    allow(monkeypatch, 30_000_000)
    with pytest.raises(ValueError, match="bouts are too many"):
        structure.groups(3).bouts()
    monkeypatch.delattr(bouts, "_advance")  # Where they can be counted beforehand, none is listed.
    with pytest.raises(ValueError, match="bouts are too many"):
        structure.groups().bouts()


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces this limit")
def test_the_allowance_heeds_a_limit_on_the_process(monkeypatch):
    used = psutil.Process().memory_info().vms
    monkeypatch.setattr(psutil.Process, "rlimit", lambda *_: (used + 200_000_000, -1))
    assert memory.allowance() == pytest.approx(100_000_000, rel=0.2)


@pytest.mark.parametrize("m", [2, 4])
def test_two_replays_count_the_pairs_as_one_does(structure, monkeypatch, m):
    expected = structure.groups(m, 1).association()
    monkeypatch.setattr(pairs, "_PARTINGS_FOR_TWO", 0)
    pd.testing.assert_frame_equal(structure.groups(m, 1).association(), expected, rtol=1e-12)
