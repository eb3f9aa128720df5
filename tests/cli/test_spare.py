"""The kernel for the next visitor waits for a free core, and no visitor waits for that."""

import asyncio
import time
from types import SimpleNamespace

import pytest

from trajgroup_widgets.app.server import spare
from trajgroup_widgets.app.server.kernels import VisitorKernels


@pytest.fixture
def machine(monkeypatch):
    """Two cores, of which `free` are idle."""
    machine = SimpleNamespace(free=0)
    monkeypatch.setattr(spare, "_LOOK_SECONDS", 0.01)
    monkeypatch.setattr(spare, "_LONGEST_WAIT", 1000)
    monkeypatch.setattr(spare.psutil, "cpu_count", lambda: 2)
    monkeypatch.setattr(
        spare.psutil, "cpu_times", lambda: SimpleNamespace(idle=machine.free * time.monotonic())
    )
    return machine


async def wait_until(release):
    gate = spare.SpareGate()
    await gate.let_through(at_once=True)
    gate.note_visitor()
    waiting = asyncio.create_task(gate.let_through())
    await asyncio.sleep(0.05)
    assert not waiting.done()
    release(gate)
    await asyncio.wait_for(waiting, 30)


def test_a_free_core_lets_it_start(machine):
    asyncio.run(wait_until(lambda gate: setattr(machine, "free", 2)))


def test_a_visitor_lets_it_start(machine):
    asyncio.run(wait_until(spare.SpareGate.note_visitor))


def test_it_never_starts_once_the_server_stops(machine):
    with pytest.raises(RuntimeError, match="stopping"):
        asyncio.run(wait_until(spare.SpareGate.close))


@pytest.mark.parametrize(("preheat", "waits"), [("True", True), ("False", False)])
def test_only_a_kernel_for_the_pool_waits(monkeypatch, preheat, waits):
    kernels = VisitorKernels()
    monkeypatch.setattr(VisitorKernels, "__len__", lambda _: 1)

    async def stop(at_once):
        raise InterruptedError(at_once)

    monkeypatch.setattr(kernels.gate, "let_through", stop)
    with pytest.raises(InterruptedError, match=str(not waits)):
        asyncio.run(kernels.start_kernel(env={"VOILA_PREHEAT": preheat}))
