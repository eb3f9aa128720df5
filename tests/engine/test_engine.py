"""The cache, by counting work; and the interface in the user's ids and times."""

import re
import subprocess
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg
from scenes import tracks_of, triples
from trajgroup._util import memory
from trajgroup.cache import Cache
from trajgroup.core import results, stages
from trajgroup.kernels.links.crowding import MemoryGuard

PASSING = {"<b>x</b>": [(0, (0, 0)), (8, (0, 0))], "y": [(0, (-4, 0)), (8, (4, 0))]}


@pytest.fixture(scope="module")
def tracks():
    return tg.datasets.flock(60, 150)


@pytest.fixture
def work(monkeypatch):
    calls = Counter()

    def count(module, name):
        original = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *args: (calls.update([name]), original(*args))[1])

    for name in ("search_links", "build_reeb", "GroupFinder"):
        count(stages, name)
    count(results.CoreStructure, "group_members")
    return calls


def test_each_parameter_repeats_only_its_own_stages(tracks, work):
    engine = tg.Engine(tracks)
    first = engine.structure(5)
    assert work == {"search_links": 1, "build_reeb": 1, "GroupFinder": 1}
    engine.structure(5, alpha=3)
    assert work == {"search_links": 1, "build_reeb": 2, "GroupFinder": 2}
    work.clear()
    for m, delta in [(2, 0), (4, 20), (1, 5)]:
        assert len(engine.structure(5.0, 0.0).groups(m, delta).core.edge_ids) > 0
    assert engine.structure(5) is first
    assert not work
    assert engine.cache_info()[:3] == (5, 3, 3)


def test_members_of_all_groups_take_one_replay(tracks, work):
    assert sum(len(g.members) for g in tg.Engine(tracks).structure(5).groups()) > 0
    assert work["group_members"] == 1


def test_cache_stays_within_its_bound_and_results_do_not_change(tracks, work):
    engine = tg.Engine(tracks, cache_bytes=60_000)
    expected = triples(engine.structure(3).groups())
    for eps in range(4, 12):
        engine.structure(eps)
        assert 0 < engine.cache_info().bytes <= 60_000
    assert triples(engine.structure(3).groups()) == expected
    assert work["search_links"] == 10


def test_links_stay_cached_while_their_structure_is_in_use(tracks, work):
    roomy = tg.Engine(tracks)
    roomy.structure(5)
    roomy.structure(4)
    engine = tg.Engine(tracks, cache_bytes=roomy.cache_info().bytes)
    for eps in (5, 4, 5, 0):  # The last needs a little room, which the links for 4 must give.
        engine.structure(eps)
    work.clear()
    engine.structure(5, alpha=1)
    assert work["search_links"] == 0


def test_cache_drops_the_least_recently_used():
    cache = Cache(30)
    for key in "abcad":
        cache.get(key, object, lambda _: 10)
    cache.get("too large", object, lambda _: 31)
    assert [key for key in "abcd" if key in cache] == ["a", "c", "d"]
    assert cache.info() == (1, 5, 3, 30, 30)


def test_threads_share_one_computation(tracks, work):
    engine = tg.Engine(tracks)
    together = threading.Barrier(8)

    def ask(k):
        together.wait()
        return engine.structure(5, alpha=k % 2)

    with ThreadPoolExecutor(8) as pool:
        assert len(set(map(id, pool.map(ask, range(8))))) == 2
    assert work == {"search_links": 1, "build_reeb": 2, "GroupFinder": 2}


@pytest.mark.parametrize("stage", ["Finding links", "Building the graph", "Finding groups"])
def test_abandoned_work_leaves_the_engine_usable(tracks, stage):
    def interrupt(now, fraction):
        if now == stage:
            raise KeyboardInterrupt

    engine = tg.Engine(tracks)
    with pytest.raises(KeyboardInterrupt):
        engine.structure(5, progress=interrupt)
    assert triples(engine.structure(5).groups()) == triples(tg.Engine(tracks).structure(5).groups())


def test_an_eps_too_large_for_memory_is_refused(monkeypatch):
    """All 5 billion pairs are linked. The refusal comes from a sample, after very few of them."""
    seen = []
    check = MemoryGuard.check
    monkeypatch.setattr(MemoryGuard, "check", lambda self, found: (seen.append(found), check(self, found)))
    engine = tg.Engine(tg.datasets.crowd(100_000, 1))
    with pytest.raises(ValueError, match=r"eps=4000 .* memory.* smaller one, such as") as refusal:
        engine.structure(4000)
    assert max(seen) < 5_000_000
    smaller = float(re.search(r"such as ([\d.]+)", str(refusal.value))[1])
    assert 100_000 < len(engine.links(smaller).a) < 1_000_000


def test_links_that_pile_up_over_time_are_refused_too(monkeypatch):
    monkeypatch.setattr(memory, "allowance", lambda: 1 << 20)
    with pytest.raises(ValueError, match="smaller one"):
        tg.Engine(tg.datasets.crowd(600, 4000)).structure(30)


def test_ids_do_not_change_with_m_or_delta(tracks):
    found = tg.Engine(tracks).structure(5)
    everything = found.groups(1)
    few = found.groups(3, 20)
    assert 0 < len(few) < len(everything)
    assert triples(few) == triples(everything.by_id(g.id) for g in few)
    assert few[-1] == few[-1:][0] == everything.by_id(few[-1].id)
    with pytest.raises(KeyError):
        few.by_id(0)


def test_dated_data_give_timestamps():
    times = pd.to_datetime(["2021-03-20 12:00", "2021-03-20 20:00"]).tz_localize("Europe/Oslo")
    tracks = tg.Trajectories.from_arrays([[[0, 0], [-4, 0]], [[0, 0], [4, 0]]], times, ["a", "b"])
    found = tg.Engine(tracks).structure(1, alpha="1h")
    start = pd.Timestamp("2021-03-20 13:30", tz="Europe/Oslo")
    duration = pd.Timedelta("5h")
    assert found.groups().to_frame().iloc[0].tolist()[1:] == [
        start,
        start + duration,
        duration,
        2,
        ("a", "b"),
    ]
    assert (found.groups()[0].start, found.groups()[0].duration) == (start, duration)
    assert [len(found.groups(2, d)) for d in ("300min", timedelta(hours=5), 18000, "0.2d", 18001)] == [
        1,
        1,
        1,
        1,
        0,
    ]
    assert found.graph.components_at("2021-03-20 13:30") == [("a", "b")]
    assert found.graph.components_at("2021-03-20 12:29Z") == [("a",), ("b",)]


@pytest.mark.parametrize("origin", [0, 1.7e9])
def test_a_duration_equal_to_delta_passes_despite_rounding(origin):
    scene = {e: [(origin + t, (0, 0)) for t in (0.4, 0.7)] for e in "ab"} | {"c": [(origin, (9, 9))]}
    assert len(tg.Engine(tracks_of(scene)).structure(1).groups(2, 0.3)) == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [("eps", v) for v in (-1, np.nan, np.inf, "1 m", None, True)]
    + [(n, v) for n in ("alpha", "delta") for v in (-1, np.nan, np.inf, "4h", timedelta(1), None)]
    + [("m", v) for v in (0, 2.5, "two", None, np.nan, np.inf)],
)
def test_a_bad_parameter_is_named(tracks, name, value):
    given = {"eps": 1, "alpha": 0, "m": 2, "delta": 0, name: value}
    with pytest.raises(ValueError, match=f"^{name}="):
        tg.Engine(tracks).structure(given["eps"], given["alpha"]).groups(given["m"], given["delta"])


def test_no_groups_give_empty_tables():
    groups = tg.Engine(tracks_of({"a": [(0, (0, 0))]})).structure(1).groups()
    assert list(groups.to_frame().columns) == ["id", "start", "end", "duration", "size", "members"]
    assert len(groups) == len(groups.graph.edges()) == len(groups.graph.vertices()) == 0
    assert "0 groups" in groups._repr_html_()


def test_ids_stay_text_in_html():
    groups = tg.Engine(tracks_of(PASSING)).structure(1).groups()
    for shown in (groups, groups[0]):
        assert "&lt;b&gt;x&lt;/b&gt;" in shown._repr_html_()
    assert "link distance 2" in repr(groups.structure)


def test_the_engine_imports_no_widget_library():
    unwanted = {"ipywidgets", "bqplot", "traitlets", "matplotlib"}
    code = f"import sys; from trajgroup import *; print({unwanted} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_demo_flock_merges_and_splits():
    tracks = tg.datasets.flock()
    assert (len(tracks), tracks.span) == (400, 818)
    np.testing.assert_array_equal(tracks.runs.positions, tg.datasets.flock().runs.positions)
    groups = tg.Engine(tracks).structure(5.25).groups(4, 100)
    vertices = groups.graph.vertices().query("0 < time < 818")
    assert len(groups) > 50
    assert vertices["kind"].value_counts().min() > 50


def test_a_suggestion_shortens_delta_rather_than_show_nothing():
    """One stands still and the other paces to and fro, so they never stay linked for long."""
    xy = np.zeros((400, 2, 2))
    xy[:, 1, 0] = 50 + 10 * np.sin(np.arange(400) / 5)
    engine = tg.Engine(tg.Trajectories.from_arrays(xy))
    s = engine.suggest()
    assert len(engine.structure(s.eps, s.alpha).groups(s.m, s.delta)) > 0
    assert "half of the longest group" in s.reason


@pytest.mark.parametrize(
    "text", ["01/11/2021", "1.11.21 10:00", "2021-10-31 02:30", "2021-03-28 02:30", 5, "soon"]
)
def test_a_time_that_could_mean_two_things_is_refused(text):
    times = pd.to_datetime(["2021-01-01", "2021-12-01"]).tz_localize("Europe/Oslo")
    structure = tg.Engine(tg.Trajectories.from_arrays(np.zeros((2, 2, 2)), times)).structure(1)
    with pytest.raises(ValueError, match=r"^time="):
        structure.graph.components_at(text)
    for clear in ("2021-10-31 02:30+01:00", "2021/11/01", "1 Nov 2021"):
        assert structure.graph.components_at(clear) == [(0, 1)]
    with pytest.raises(ValueError, match=r"^delta=1e\+300"):
        structure.groups(2, 1e300)
