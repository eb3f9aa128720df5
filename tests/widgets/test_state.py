"""The state: two-way parameters, work in the background, and what is left after closing."""

import gc
import threading
import weakref

import ipywidgets
import pandas as pd
import pytest
import traitlets
from ipywidgets.widgets.widget import _instances

import trajgroup as tg
from scenes import triples
from trajgroup.errors import TooLargeError
from trajgroup_widgets import MapView, ReebView, State, explore
from trajgroup_widgets.state.source import Source


@pytest.fixture
def gate(explorer, monkeypatch):
    """Holds each computation until it is opened, and records its ε and thread."""
    engine = explorer.state.source.engine
    gate = threading.Event()
    original = engine.structure
    gate.entered = threading.Event()
    gate.calls = []

    def structure(eps, alpha, progress):
        gate.calls.append((eps, threading.current_thread()))
        gate.entered.set()
        gate.wait()
        return original(eps, alpha, progress=progress)

    monkeypatch.setattr(engine, "structure", structure)
    yield gate
    gate.set()


def test_reading_groups_after_setting_gives_the_new_result(explorer, birds):
    explorer.state.eps = 3
    explorer.state.alpha = 10
    explorer.state.m = 2
    expected = tg.Engine(birds).structure(3, 10).groups(2, 30)
    assert triples(explorer.groups) == triples(expected)
    assert f"<b>{len(expected)} groups</b>" in explorer.status.value


def test_the_latest_eps_wins_and_no_stale_result_is_drawn(explorer, gate):
    state = explorer.state
    drawn = []
    state.observe(lambda change: drawn.append((change.new.structure.eps, change.new.groups.m)), "scene")
    state.eps = 2
    gate.entered.wait()
    state.eps = 3
    state.m = 5
    state.eps = 4
    assert "tg-busy" in explorer.status.value
    assert "tg-outdated" in explorer.views["reeb"]._dom_classes
    gate.set()
    state.updater.worker.wait()
    assert drawn == [(4, 5)]
    assert [eps for eps, _ in gate.calls] == [2, 4]
    assert threading.current_thread() not in [thread for _, thread in gate.calls]
    assert state.source.engine.cache_info().entries == 4  # Nothing for the abandoned ε.
    assert "tg-busy" not in explorer.status.value


def test_returning_to_the_shown_eps_ends_the_wait(explorer, gate):
    shown = explorer.state.scene
    explorer.state.eps = 2
    explorer.state.eps = 5.25
    assert (explorer.state.busy, explorer.state.scene) == ("", shown)


def test_m_and_delta_only_filter(explorer):
    state = explorer.state
    before = state.source.engine.cache_info()
    window_scene = state.scene.window_scene
    state.m = 5
    state.delta = 60
    assert (state.scene.groups.m, state.scene.groups.delta) == (5, 60)
    assert (state.source.engine.cache_info(), state.scene.window_scene) == (before, window_scene)


def test_a_refusal_is_a_sentence_and_the_explorer_goes_on(explorer, monkeypatch):
    def refuse(*_, **__):
        raise TooLargeError("Try a <smaller> one.")

    with monkeypatch.context() as patch:
        patch.setattr(explorer.state.source.engine, "structure", refuse)
        explorer.state.eps = 999
        with pytest.raises(ValueError, match="smaller"):
            _ = explorer.groups
        assert "Try a &lt;smaller&gt; one." in explorer.status.value
        assert "groups" not in explorer.status.value
    explorer.state.eps = 4
    assert explorer.groups.structure.eps == 4
    assert "tg-problem" not in explorer.status.value


def test_controls_and_state_follow_each_other(herd):
    state = herd.state
    sliders = herd.controls.sliders
    sliders["delta"].entry.value = "90min"
    assert state.delta == pd.Timedelta("90min")
    sliders["m"].slider.value = 3
    assert state.m == 4
    state.alpha = "2h"
    state.eps = 12.345
    assert (sliders["alpha"].entry.value, sliders["eps"].entry.value) == ("2 h", "12.345")
    assert sliders["alpha"].stops[sliders["alpha"].slider.value] == 7200
    assert "link distance 24.7" in sliders["eps"].aside()
    assert len(herd.groups) == 1
    assert "δ should be longer than α" in herd.status.value
    herd.time_control.player.share = 0
    assert state.time == pd.Timestamp("2021-03-26", tz="Europe/Oslo")


@pytest.mark.parametrize(("name", "text"), [("eps", "far"), ("eps", "-1"), ("m", "2.5"), ("delta", "1,500h")])
def test_bad_typed_text_is_refused_in_the_page(herd, name, text):
    entry = herd.controls.sliders[name].entry
    before = getattr(herd.state, name)
    shown = entry.value
    entry.value = text
    assert (getattr(herd.state, name), entry.value) == (before, shown)
    assert "tg-problem" in herd.status.value


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("m", 0),
        ("m", None),
        ("eps", -1),
        ("time", "noon"),
        ("selection", 10**6),
        ("entity", "x"),
        ("window", (5, 5)),
    ],
)
def test_bad_values_in_code_raise(explorer, name, value):
    before = getattr(explorer.state, name)
    with pytest.raises(ValueError, match=f"^{name}="):
        setattr(explorer.state, name, value)
    assert getattr(explorer.state, name) == before


def test_selection_lasts_while_its_group_does(explorer):
    state = explorer.state
    group = max(explorer.groups, key=lambda group: group.size)
    state.selection = group
    state.m = group.size
    assert state.selection == group.id
    assert all(view.surface.marks["selected"] for view in explorer.views.values())
    state.m += 1
    assert state.selection is None
    assert not any(view.surface.marks["selected"] for view in explorer.views.values())
    state.m = 3
    state.selection = group
    state.eps = 5
    assert explorer.groups is not None
    assert state.selection is None


def test_without_parameters_the_first_picture_has_groups(birds):
    state = State(birds)
    assert len(state.groups) > 0
    assert state.groups.grouped_at(state.time)


def test_single_views_share_a_state(birds):
    state = State(birds, eps=5.25)
    views = MapView(state), ReebView(state)
    before = [dict(view.surface.now) for view in views]
    state.time = 7
    assert all(view.surface.now != old for view, old in zip(views, before, strict=True))
    for view in views:
        view.close()


def test_many_moves_and_file_changes_leave_nothing_behind(birds):
    start = set(_instances)
    explorer = explore(birds, eps=5.25)
    widgets = len(_instances)
    old = []
    for k in range(4):
        explorer.state.load(Source.of(tg.datasets.flock(20, 60, seed=k)), eps=5)
        explorer.state.selection = explorer.groups[0]
        old += [weakref.ref(explorer.state.tracks), weakref.ref(explorer.state.scene)]
        for name, slider in explorer.controls.sliders.items():
            slider.slider.value = 3 + k + len(name)
    explorer.state.load(Source.of(birds), eps=5)
    explorer.state.updater.worker.wait()
    gc.collect()
    assert len(_instances) == widgets
    assert not any(reference() for reference in old)
    explorer.state.eps = 7
    explorer.close()
    assert set(_instances) <= start
    assert not [
        thread
        for thread in threading.enumerate()
        if thread.name in ("trajgroup-structure", "trajgroup-census")
    ]


def test_the_plot_over_eps_fills_in_the_background_and_spares_the_cache(explorer, birds):
    slider = explorer.controls.sliders["eps"]
    before = explorer.state.source.engine.cache_info()
    slider.preview.size = [300, 30]
    slider.worker.wait()
    counts = {eps: tally.count(3, 30) for eps, tally in slider._censuses.items()}
    assert counts == {eps: len(tg.Engine(birds).structure(eps).groups(3, 30)) for eps in counts}
    assert (
        slider.preview.scene["labels"][0]["text"]
        == f"groups, up to {max(*counts.values(), len(explorer.groups))}"
    )
    assert explorer.state.source.engine.cache_info() == before


@pytest.mark.parametrize("in_a_tab", [False, True])
def test_a_fault_is_logged_and_never_shown_as_advice(explorer, press, monkeypatch, caplog, in_a_tab):
    def fail(*_, **__):
        raise ValueError("operands could not be broadcast together")

    if in_a_tab:
        monkeypatch.setattr(type(explorer.groups.core), "pairs", fail)
        shown = press(explorer.side, "tab", "pairs")
    else:
        monkeypatch.setattr(explorer.state.source.engine, "structure", fail)
        explorer.state.eps = 2
        explorer.state.updater.worker.wait()
        shown = explorer.status.value
    assert "a fault in trajgroup (ValueError)" in shown
    assert "broadcast" not in shown
    assert "in fail" in caplog.text
    assert "broadcast" in caplog.text


def test_advice_is_not_logged(herd, caplog):
    herd.controls.sliders["eps"].entry.value = "-1"
    assert "(-1): give a finite number" in herd.status.value
    assert not caplog.records


def test_new_data_start_with_a_clean_view(explorer):
    state = explorer.state
    state.selection = explorer.groups[0]
    state.entity = 39
    state.window = 200, 250
    state.load(Source.of(tg.datasets.flock(10, 60)), eps=5)
    assert (state.selection, state.entity, state.window, state.m) == (None, None, (0, 60), 2)


def test_a_trait_can_be_linked_both_ways(explorer):
    slider = ipywidgets.IntSlider()
    traitlets.link((explorer.state, "m"), (slider, "value"))
    slider.value = 6
    assert explorer.groups.m == 6
    explorer.controls.sliders["m"].entry.value = "4"
    assert (slider.value, explorer.state.notice) == (4, "")
    slider.close()


def test_tab_completion_offers_only_names_that_exist_and_are_supported(explorer):
    for owner in (explorer, explorer.state):
        assert all(hasattr(owner, name) for name in dir(owner))
    assert {"eps", "selection", "theme", "groups", "observe"} <= set(dir(explorer.state))
    assert not {"scene", "lock", "updater", "load", "busy", "trait_names"} & set(dir(explorer.state))
    assert {"state", "groups", "views", "export_html"} <= set(dir(explorer))
    assert not {"side", "attach", "refresh", "comm"} & set(dir(explorer))
