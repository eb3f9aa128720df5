"""Other processes compile ahead what the explorer is about to need."""

import os
import subprocess
import sys

import pytest

import hosts
from trajgroup_widgets import head_start, rehearsal

# Prints the kernels that the explorer needs and the rehearsal has not called with the same types.
UNREHEARSED = """
import gc, numba, trajgroup as tg
from trajgroup_widgets import Explorer, State, rehearsal

def loaded():
    found = [each for each in gc.get_objects() if isinstance(each, numba.core.dispatcher.Dispatcher)]
    kernels = [each for each in found if each.stats.cache_path]
    return {(repr(each.py_func), types) for each in kernels for types in each.signatures}

rehearsal.rehearse_links(tg.datasets.crowd(8, 40))
rehearsal.rehearse_graph(tg.datasets.crowd(8, 40))
rehearsed = loaded()
explorer = Explorer(State(tg.datasets.flock(60, 200), eps=5.25, alpha=3, m=2, delta=20))
explorer.side.greeted()
explorer.side.tab.task.wait()
explorer.state.selection = explorer.groups[0]
explorer.side.tab.task.wait()
print(len(rehearsed) > 20, sorted(name for name, _ in loaded() - rehearsed))
"""


@pytest.mark.parametrize("age", [None, -1e9, 1e9])
@pytest.mark.parametrize(("cores", "stages"), [(1, []), (2, ["graph"]), (8, ["graph", "links"])])
def test_another_process_compiles_ahead_only_what_is_missing_or_old(
    tmp_path, monkeypatch, age, cores, stages
):
    started = []

    def start(command, **_):
        started.append(command[-1])
        raise OSError

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    monkeypatch.setattr(subprocess, "Popen", start)
    if age is not None:
        monkeypatch.setattr(rehearsal, "rehearse_graph", lambda tracks: None)
        rehearsal.rehearse("graph")
        [receipt] = tmp_path.iterdir()
        os.utime(receipt, (0, receipt.stat().st_mtime - age))
    head_start.compile_ahead.__wrapped__()
    assert started == (stages[1:] if age == -1e9 else stages)


@pytest.mark.long
def test_the_process_that_compiles_ahead_leaves_its_receipt():
    head_start.receipt("links").unlink(missing_ok=True)
    head_start._start("links")
    hosts.eventually(head_start.receipt("links").exists)


@pytest.mark.long
def test_the_rehearsal_compiles_all_for_the_first_picture_summary_and_selection():
    code = "import os; del os.nice" + UNREHEARSED
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "True []"
