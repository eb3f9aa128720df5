import comm
import numpy as np
import pandas as pd
import pytest

import trajgroup as tg
from trajgroup_widgets import explore
from trajgroup_widgets.state.locking import is_locked
from trajgroup_widgets.state.updater import Updater


@pytest.fixture(autouse=True)
def plain_comms(monkeypatch):
    """Once another test has imported ipykernel, widgets would send nothing outside a kernel."""
    monkeypatch.setattr(comm, "create_comm", comm.DummyComm)


@pytest.fixture(autouse=True)
def widgets_have_heard(request, monkeypatch):
    """Reading the groups also waits until the worker has told the widgets of a result that it came to first.

    The tests of the threads themselves go without this.
    """
    if request.path.name == "test_threads.py":
        return
    finish = Updater.finish

    def finish_and_wait(updater):
        try:
            return finish(updater)
        finally:
            if not is_locked():
                updater.worker.wait()

    monkeypatch.setattr(Updater, "finish", finish_and_wait)


@pytest.fixture(scope="session")
def birds():
    return tg.datasets.flock(40, 300)


@pytest.fixture
def explorer(birds):
    explorer = explore(birds, eps=5.25, m=3, delta=30)
    yield explorer
    explorer.close()


@pytest.fixture
def herd(herd_frame):
    """Two pairs that meet for a day, with awkward names, dates and an attribute."""
    explorer = explore(herd_frame, eps=10, delta="6h", tz="Europe/Oslo")
    yield explorer
    explorer.close()


@pytest.fixture
def herd_frame():
    times = pd.date_range("2021-03-26", periods=5, freq="D")
    apart = np.array([500, 0, 0, 500, 500])
    sides = {"<b>x</b>": -1, "$a_1$": -1, "=1+1": 1, "Åse": 1}
    parts = [
        pd.DataFrame(
            {"id": name, "time": times, "x": 1000 + side * apart, "y": 2000.0 + 3 * k, "sex": f"<i>{side}"}
        )
        for k, (name, side) in enumerate(sides.items())
    ]
    return pd.concat(parts, ignore_index=True)


@pytest.fixture
def press():
    """Press a button of a panel as the browser would, and wait for what it starts."""

    def press(panel, action, value="", **fields):
        panel._handle_custom_msg({"action": action, "value": value, "fields": fields}, [])
        if task := getattr(getattr(panel, "tab", panel), "task", None):
            task.wait()
        return panel.html

    return press
