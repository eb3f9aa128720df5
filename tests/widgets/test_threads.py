"""Several threads on one explorer: nobody waits for ever, and the last word is the one on screen."""

import logging
import random
import sys
import threading
import time
import traceback
from concurrent.futures import Future

import pytest

import trajgroup as tg
from scenes import triples
from trajgroup.errors import UserError
from trajgroup_widgets import State, explore
from trajgroup_widgets.state import foresight, worker
from trajgroup_widgets.state.source import Source

PATIENCE = 120  # seconds. Only a deadlock takes that long, even while kernels compile.
RADII = [3, 4, 5.25, 7]


def start(function, *arguments):
    """On a daemon thread, so that a deadlock fails one test and does not hang the run."""
    future = Future()

    def run():
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def watch(future):
    """The result, or a failure that shows where each thread is stuck."""
    try:
        return future.result(PATIENCE)
    except TimeoutError:
        stacks = ["".join(traceback.format_stack(frame)) for frame in sys._current_frames().values()]
        pytest.fail("Deadlock:\n" + "\n".join(stacks))


def send(explorer, action, value="", **fields):
    explorer.side._handle_custom_msg({"action": action, "value": value, "fields": fields}, [])


@pytest.fixture
def eager_progress(monkeypatch):
    monkeypatch.setattr(worker, "_PROGRESS_SECONDS", 0)


class Gate:
    """Stops the computation of one ε at its first report, while it owns its key in the engine's cache."""

    def __init__(self, engine, eps, monkeypatch):
        self.reached = threading.Event()
        self.opened = threading.Event()
        original = engine.structure

        def structure(asked, alpha, progress):
            def report(stage, fraction):
                if asked == eps:
                    self.reached.set()
                    self.opened.wait(2 * PATIENCE)
                progress(stage, fraction)

            return original(asked, alpha, progress=report)

        monkeypatch.setattr(engine, "structure", structure)


def test_a_jump_does_not_wait_for_the_eps_that_an_export_computes(explorer, monkeypatch, eager_progress):
    state = explorer.state
    gate = Gate(state.source.engine, 3.75, monkeypatch)  # The first ε of the page's usual grid.
    monkeypatch.setattr(explorer.side, "download", lambda name, content: None)
    state.time = 0
    following = explorer.groups.first_starting_after(0)
    send(explorer, "tab", "export")
    send(explorer, "page")
    assert gate.reached.wait(PATIENCE)
    state.eps = 3.75
    send(explorer, "tab", "now")
    try:
        watch(start(send, explorer, "jump", "start"))
        assert (state.time, state.selection, state.notice) == (following.start, None, "")
    finally:
        gate.opened.set()
    assert watch(start(lambda: explorer.groups)).structure.eps == 3.75


def test_progress_does_not_wait_for_the_lock(explorer, eager_progress):
    reported = threading.Event()

    def job(report):
        report("Counting", 0.5)
        reported.set()
        return 42

    task = worker.Task("test", explorer.state.lock, lambda: None)
    with explorer.state.lock:
        task.start(job)
        assert reported.wait(PATIENCE)
    task.wait()
    assert (task.status, task.result) == ("", 42)


def test_progress_is_shown_while_a_job_runs(eager_progress):
    shown = threading.Event()

    def job(report):
        report("Counting", 0.5)
        shown.wait(PATIENCE)
        return task.status

    task = worker.Task("test", threading.RLock(), shown.set)
    task.start(job)
    task.wait()
    assert task.result == "Counting, 50%"


def test_an_abandoned_job_leaves_no_result():
    running = threading.Event()
    cancelled = threading.Event()

    def job(report):
        running.set()
        cancelled.wait(PATIENCE)
        return "stale"

    task = worker.Task("test", threading.RLock(), lambda: None)
    task.start(job)
    assert running.wait(PATIENCE)
    task.cancel()
    cancelled.set()
    task.wait()
    assert task.result is None


def test_a_change_waits_for_the_transaction_of_another_thread(explorer):
    state = explorer.state
    with state.lock:
        change = start(setattr, state, "m", 7)
        time.sleep(0.3)
        assert (state.m, state.scene.groups.m) == (3, 3)
    watch(change)
    assert (state.m, state.scene.groups.m) == (7, 7)


def test_a_result_that_was_overtaken_is_never_published(explorer, monkeypatch):
    state = explorer.state
    published = []
    state.observe(lambda change: published.append(change.new.structure.eps), "scene")
    state.close()  # With no worker, the reader below computes every result, and nothing abandons one.
    gate = Gate(state.source.engine, 2, monkeypatch)
    state.eps = 2
    reader = start(lambda: state.groups)
    assert gate.reached.wait(PATIENCE)
    state.eps = 3
    gate.opened.set()
    assert watch(reader).structure.eps == 3
    assert published == [3]


def test_waiting_under_the_lock_is_refused(explorer, birds):
    state = explorer.state
    for wait in (lambda: state.groups, state.updater.worker.wait, lambda: state.load(Source.of(birds))):
        with state.lock, pytest.raises(RuntimeError, match="must not run under"):
            wait()


def test_any_observer_can_read_the_groups(explorer, birds, eager_progress):
    state = explorer.state
    seen = {}
    state.observe(lambda change: seen.setdefault(change.name, len(state.groups)))
    watch(start(setattr, state, "eps", 3))
    assert seen["eps"] == len(tg.Engine(birds).structure(3).groups(3, 30))
    explorer.controls.sliders["m"].entry.value = "2"  # As from the browser, inside a transaction.
    assert seen["m"] == len(tg.Engine(birds).structure(3).groups(2, 30))
    assert state.notice == ""


def test_a_selection_in_code_waits_for_the_new_groups(explorer, birds):
    expected = tg.Engine(birds).structure(3).groups(3, 30)[0]
    explorer.state.eps = 3
    explorer.state.selection = expected.id
    assert explorer.groups.by_id(explorer.state.selection).members == expected.members


def test_held_notifications_come_at_the_end_and_skip_what_was_overtaken(birds):
    state = State(birds, eps=5.25)
    heard = []
    state.observe(lambda change: heard.append(change.new), "m")
    with state.hold_trait_notifications():
        state.m = 4
        state.m = 5
        assert (heard, state.groups.m) == ([], 5)
    assert heard == [5]


def test_an_observer_that_raises_does_not_keep_the_views_behind(explorer):
    explorer.state.observe(lambda change: 1 / 0, "m")
    with pytest.raises(ZeroDivisionError):
        explorer.state.m = 6
    assert f"<b>{len(explorer.groups)} group" in explorer.status.value


def act_at_random(explorer, sources, folder, seed):
    state = explorer.state
    dice = random.Random(seed)

    def press(tab, action, value=""):
        send(explorer, "tab", tab)
        send(explorer, action, value)

    def select():
        groups = state.groups
        try:
            state.selection = groups[0] if len(groups) else None
        except UserError:
            assert state.scene.result is not groups or state.is_outdated()  # Another thread came between.

    def check():
        with state.lock:
            scene = state.scene
            assert state.selection is None or state.selection in scene.groups
            assert state.is_outdated() or scene.groups.settings == (
                state.eps,
                state.alpha,
                state.m,
                state.delta,
            )

    view = explorer.views["timeline"].surface
    actions = [
        lambda: setattr(state, "eps", dice.choice(RADII)),
        lambda: setattr(state, "eps", dice.uniform(3, 7)),
        lambda: setattr(state, "alpha", dice.choice([0, 5])),
        lambda: setattr(state, "m", dice.randint(2, 4)),
        lambda: setattr(state, "time", dice.uniform(0, 100)),
        lambda: setattr(state, "window", dice.choice([None, (20, 70)])),
        lambda: state.load(dice.choice(sources), False, eps=dice.choice(RADII)),
        lambda: view._handle_custom_msg({"type": "next", "by": 1}, []),
        lambda: setattr(explorer.controls.sliders["m"].slider, "value", dice.randint(1, 3)),
        lambda: setattr(view, "pointer", {"group": dice.randrange(30)}),
        lambda: press("now", "jump", dice.choice(["start", "end"])),
        lambda: press("compare", dice.choice(["pin", "restore"])),
        lambda: press("pairs", "group", dice.randrange(30)),
        lambda: press("export", "page"),
        lambda: explorer.export_html(folder / f"{seed}.html", dice.choice(RADII), 0, 2, 0, progress=False),
        select,
        check,
    ]
    for _ in range(40):
        dice.choice(actions)()


@pytest.mark.parametrize("seed", [1, 2])
def test_random_actions_from_several_threads(seed, tmp_path, monkeypatch, caplog, eager_progress):
    sources = [Source.of(tg.datasets.flock(12, 100, seed=k)) for k in range(2)]
    explorer = explore(sources[0].engine, eps=5.25)
    state = explorer.state
    monkeypatch.setattr(foresight, "_PAUSE", 0)
    monkeypatch.setattr(explorer.side, "download", lambda name, content: None)
    state.observe(lambda change: state.groups, ["alpha", "selection", "busy"])
    actors = [start(act_at_random, explorer, sources, tmp_path, 10 * seed + k) for k in range(4)]
    for actor in actors:
        watch(actor)
    for tab in explorer.side.tabs.values():
        watch(start(tab.close))

    groups = watch(start(lambda: state.groups))
    watch(start(state.updater.worker.wait))
    expected = tg.Engine(state.tracks).structure(state.eps, state.alpha).groups(state.m, state.delta)
    assert triples(groups) == triples(expected)
    assert f"<b>{len(expected)} group" in explorer.status.value
    watch(start(explorer.close))
    assert [record.exc_text for record in caplog.records if record.levelno >= logging.ERROR] == []
