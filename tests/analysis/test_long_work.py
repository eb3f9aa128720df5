"""Sweeps and the test against chance: progress, interruption and executors."""

import asyncio
import multiprocessing
import sys
import tempfile
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import pandas as pd
import pytest

import trajgroup as tg
from trajgroup._util import progress
from trajgroup.analysis.delivery import Delivery


@pytest.fixture(scope="module")
def engine():
    return tg.Engine(tg.datasets.flock(30, 80))


def sweep(engine, **options):
    return engine.sweep([2, 6, 4], [0, 5], m=3, delta=10, **options)


def chance(engine, **options):
    return engine.structure(5).groups(2, 5).against_chance(6, **options).null.to_frame()


class Idle(Executor):
    """Takes tasks and never begins them."""

    def __init__(self):
        self.futures = []

    def submit(self, *args):
        self.futures.append(Future())
        return self.futures[-1]


def test_a_sweep_gives_what_each_setting_gives(engine):
    table = engine.sweep([2, 6], [0, 5], m=[2, 40], delta=10)
    assert len(table) == 8
    for row in table.itertuples():
        groups = engine.structure(row.eps, row.alpha).groups(row.m, row.delta)
        expected = len(groups), groups.share_in_groups(), max((g.size for g in groups), default=0)
        assert (row.groups, row.share_in_groups, row.largest) == expected


@pytest.mark.parametrize("work", [sweep, chance])
class TestLongWork:
    def test_the_cache_is_left_alone(self, engine, work):
        fresh = tg.Engine(engine.tracks)
        fresh.structure(5)
        before = fresh.cache_info()
        work(fresh)
        assert fresh.cache_info()._replace(hits=0) == before

    def test_progress_rises_to_one_on_any_executor(self, engine, work):
        with ThreadPoolExecutor(2) as pool:
            for executor in (None, pool):
                seen = []
                result = work(engine, executor=executor, progress=lambda _, done, to=seen: to.append(done))
                assert seen == sorted(seen)
                assert seen[-1] == 1
                pd.testing.assert_frame_equal(result, work(engine))

    def test_an_interruption_cancels_what_is_pending(self, engine, work):
        idle = Idle()

        def interrupt(stage, fraction):
            if idle.futures:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            work(engine, executor=idle, progress=interrupt)
        assert len(idle.futures) > 1
        assert all(future.cancelled() for future in idle.futures)

    def test_a_callback_can_abandon_the_work(self, engine, work):
        def abandon(stage, fraction):
            if fraction > 0:  # Work this small may be done by the first report.
                raise TimeoutError

        with pytest.raises(TimeoutError):
            work(engine, progress=abandon)


def assert_same_on(executor, engine):
    for work in (sweep, chance):
        pd.testing.assert_frame_equal(work(engine, executor=executor), work(engine))


@pytest.fixture
def copies(monkeypatch):
    """A list that grows whenever tracks are pickled."""
    made = []

    def note(tracks):
        made.append(tracks)
        return vars(tracks)

    monkeypatch.setattr(tg.Trajectories, "__getstate__", note, raising=False)
    return made


@pytest.mark.long
def test_another_process_maps_the_tracks_and_no_file_is_left(engine, copies, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_same_on(pool, engine)
    assert copies == []
    assert list(tmp_path.glob("trajgroup-*")) == []


@pytest.fixture
def cluster():
    """Two workers in this process, which talk over loopback."""
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "processes": False, "protocol": "tcp"}
    options |= {"host": "127.0.0.1", "dashboard_address": None}
    # Even without a dashboard the scheduler serves HTTP, by default on all interfaces.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        yield cluster, client


@pytest.mark.long
def test_each_dask_worker_gets_the_tracks_once_for_each_call(engine, cluster, copies):
    _, client = cluster
    assert_same_on(client.get_executor(), engine)
    assert 2 <= len(copies) <= 4
    with pytest.raises(ValueError, match="get_executor"):
        sweep(engine, executor=client)


@pytest.mark.long
def test_the_loss_of_all_dask_workers_changes_nothing(engine, cluster, copies):
    cluster, client = cluster
    doomed = list(cluster.workers.values())

    def lose_workers(stage, fraction):
        if fraction > 0 and doomed:
            copies.clear()
            while doomed:
                cluster.sync(doomed.pop().close)
            cluster.scale(3)

    groups = engine.structure(5).groups(2, 5)
    result = groups.against_chance(200, executor=client.get_executor(), progress=lose_workers)
    assert copies
    pd.testing.assert_series_equal(result.null, groups.against_chance(200).null)


@pytest.mark.parametrize("status", ["finished", "error", "lost"])
def test_a_result_that_is_lost_while_dask_fetches_it_is_no_error_of_the_task(status):
    cascade = pytest.importorskip("distributed.cfexecutor")._cascade_future
    with pytest.raises(ZeroDivisionError) as failure:
        divmod(1, 0)

    async def fetch(raiseit):
        return (failure.type, failure.value, failure.tb) if status == "error" else 0.5

    async def pass_on(outcome):
        await cascade(SimpleNamespace(_result=fetch, status=status), outcome)

    outcome = Future()
    asyncio.run(pass_on(outcome))
    assert Delivery(None, can_be_lost=True).was_lost(outcome) == (status == "lost")


def test_the_time_left_follows_the_pace_since_a_stage_first_moved():
    reports = [
        (0, "Shifting", 0.0, ""),
        (30, "Shifting", 0.1, ""),  # The set-up was slow.
        (30.5, "Shifting", 0.11, ""),
        (40, "Shifting", 0.3, "about 35 s left"),
        (130, "Shifting", 0.3, "about 6 min left"),
        (131, "Shifting", 0.999, ""),
        (132, "Drawing", 0.999, ""),
        (133, "Drawing", 0.1, ""),
        (1033, "Drawing", 0.2, "about 2.0 h left"),
    ]
    countdown = progress.Countdown(iter([report[0] for report in reports]).__next__)
    assert [countdown.left(stage, done) for _, stage, done, _ in reports] == [report[3] for report in reports]


def test_the_late_bar_shows_the_time_left(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_BAR_DELAY", 0)
    monkeypatch.setattr(progress.Countdown, "left", lambda *arguments: "about 5 s left")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress.reporting(None) as report:
        report("Shifting", 0.5)
        report.__self__._bar.refresh()
    assert "about 5 s left" in capsys.readouterr().err
