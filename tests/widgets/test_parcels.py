"""What goes to the browser in answer to a gesture."""

import threading

import pytest

from trajgroup_widgets import explore
from trajgroup_widgets.painters.parcels import packing


@pytest.fixture
def explorer(birds):
    explorer = explore(birds, eps=5.25, m=2, delta=30)
    yield explorer
    explorer.close()


@pytest.fixture
def sent(explorer, monkeypatch):
    """For each message its updates, each as the widget's id, its state and its buffers."""
    messages = []

    def note(comm, data, buffers):
        buffers = list(buffers or [])
        alone = [{"to": comm.comm_id, "data": data, "buffers": len(buffers)}]
        messages.append([])
        for letter in data.get("content", {}).get("letters", alone):
            own = [bytes(buffers.pop(0)) for _ in range(letter["buffers"])]
            messages[-1].append((letter["to"], letter["data"].get("state"), own))

    monkeypatch.setattr(type(explorer.comm), "send", note)
    return messages


def test_parcels_hold_the_same_updates_in_far_fewer_messages(explorer, sent):
    control = explorer.controls.sliders["m"]

    def move():
        control.slider.value = 1
        sent.clear()
        control.slider.value = 6
        return [message for message in sent if message[0][0] != control.slider.model_id]

    alone = move()
    control.preview.unpacks = True
    packed = move()
    assert len(packed) <= 3 < 10 <= len(alone)
    assert [update for message in packed for update in message] == [update for [update] in alone]


def test_another_thread_does_not_overtake_a_parcel(explorer, sent):
    carrier = explorer.views["map"].surface
    carrier.unpacks = True
    sent.clear()
    with packing(carrier):
        explorer.status.value = "first"
        assert not sent
        thread = threading.Thread(target=setattr, args=(explorer.status, "value", "second"))
        thread.start()
        thread.join()
    assert [state["value"] for message in sent for _, state, _ in message] == ["first", "second"]
