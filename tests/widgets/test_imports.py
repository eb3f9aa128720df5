"""The documented names stay importable from the modules that held them when they were released."""

from importlib import import_module

import pytest

HOMES = {
    "": {
        "state": ["State"],
        "explorer": ["Explorer", "explore"],
        "views.charts": ["ReebView", "TimelineView"],
        "views.map": ["MapView"],
        "views.spacetime": ["SpaceTimeView"],
        "controls.parameters": ["Controls"],
        "controls.playback": ["TimeControl"],
        "controls.status": ["Status"],
    },
    ".teaching": {
        "discs": ["draw_discs"],
        "multiples": ["draw_multiples"],
        "reeb": ["draw_graph"],
        "sandbox": ["Sandbox"],
        "stepper": ["Stepper"],
        "trees": ["draw_tree"],
    },
}


@pytest.mark.parametrize("suffix", HOMES)
def test_documented_names_are_where_they_were_released(suffix):
    package = import_module(f"trajgroup_widgets{suffix}")
    for home, names in HOMES[suffix].items():
        module = import_module(f"{package.__name__}.{home}")
        for name in names:
            assert name in package.__all__
            assert getattr(module, name) is getattr(package, name)
