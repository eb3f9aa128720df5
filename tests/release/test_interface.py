"""The released names, arguments, defaults and flags are still there. More may be added."""

import inspect
import pkgutil
from inspect import Parameter
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("signatures.txt").read_text("utf-8").splitlines()
CALLS = [line for line in LINES if line and not line.startswith("#")]
BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
BY_NAME = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
COLLECTING = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)

# The package that exports each class, and the module that defined it in the release.
CLASSES = {
    "Engine": ["trajgroup", "trajgroup.engine"],
    "InputError": ["trajgroup", "trajgroup.errors"],
    "Trajectories": ["trajgroup", "trajgroup.tracks"],
    "Scenario": ["trajgroup.teaching", "trajgroup.teaching.scenarios"],
    "Controls": ["trajgroup_widgets", "trajgroup_widgets.controls.parameters"],
    "Explorer": ["trajgroup_widgets", "trajgroup_widgets.explorer"],
    "MapView": ["trajgroup_widgets", "trajgroup_widgets.views.map"],
    "ReebView": ["trajgroup_widgets", "trajgroup_widgets.views.charts"],
    "SpaceTimeView": ["trajgroup_widgets", "trajgroup_widgets.views.spacetime"],
    "State": ["trajgroup_widgets", "trajgroup_widgets.state"],
    "Status": ["trajgroup_widgets", "trajgroup_widgets.controls.status"],
    "TimeControl": ["trajgroup_widgets", "trajgroup_widgets.controls.playback"],
    "TimelineView": ["trajgroup_widgets", "trajgroup_widgets.views.charts"],
    "Sandbox": ["trajgroup_widgets.teaching", "trajgroup_widgets.teaching.sandbox"],
    "Stepper": ["trajgroup_widgets.teaching", "trajgroup_widgets.teaching.stepper"],
}
PARAMETER_FLAGS = "--eps --alpha -m --delta"
READER_FLAGS = (
    "--id --time --x --y --z --crs --tz --max-gap --max-speed --dayfirst --time-unit --decimal --encoding "
    "--sheet --bodypart --min-likelihood"
)
COMMAND_FLAGS = {"app": "--port --host --token", "groups": "-o", "html": "-o"}
TRAITS = "eps alpha m delta time window selection entity colour_by sort follow theme"


def parse_signature(text):
    """The signature that `text`, such as ``(a, *, b=1)``, describes."""
    namespace = {}
    exec(f"def function{text}: ...", namespace)
    return inspect.signature(namespace["function"])


def breaks(released, current):
    """The names of the arguments for which a call that suited `released` may fail or change its meaning."""
    positional = [name for name, new in current.parameters.items() if new.kind in BY_POSITION]
    kinds = {new.kind for new in current.parameters.values()}
    for position, (name, old) in enumerate(released.parameters.items()):
        new = current.parameters.get(name)
        if old.kind in COLLECTING:
            kept = old.kind in kinds
        elif new is None or new.kind not in BY_NAME:
            kept = False
        else:
            in_place = old.kind not in BY_POSITION or positional[position : position + 1] == [name]
            kept = in_place and old.default in (Parameter.empty, new.default)
        if not kept:
            yield name
    for name, new in current.parameters.items():
        is_required = new.default is Parameter.empty and new.kind not in COLLECTING
        if is_required and name not in released.parameters:
            yield name


@pytest.mark.parametrize(
    ("current", "broken"),
    [
        ("(a, b=1, *, c=2, **more)", []),
        ("(a=0, b=1, c=2, d=3, **others)", []),
        ("(a, new=0, b=1, *, c=2, **more)", ["b"]),
        ("(a, *, b=1, c=2, **more)", ["b"]),
        ("(a, b, *, c=3, **more)", ["b", "c"]),
        ("(z, b=1, *, c=2)", ["a", "more", "z"]),
    ],
)
def test_what_counts_as_a_break(current, broken):
    released = parse_signature("(a, b=1, *, c=2, **more)")
    assert list(breaks(released, parse_signature(current))) == broken


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.partition("(")[0])
def test_a_released_call_takes_the_same_arguments(call):
    name, _, arguments = call.partition("(")
    target = pkgutil.resolve_name(name)
    # Widgets have a __new__ that takes anything.
    current = inspect.signature(target.__init__ if inspect.isclass(target) else target)
    assert list(breaks(parse_signature(f"({arguments}"), current)) == []


@pytest.mark.parametrize("name", CLASSES)
def test_a_released_class_is_in_the_same_modules(name):
    exported, at_home = (pkgutil.resolve_name(f"{module}:{name}") for module in CLASSES[name])
    assert exported is at_home


def test_the_state_has_the_released_traits():
    state = pkgutil.resolve_name("trajgroup_widgets:State")
    assert set(TRAITS.split()) <= set(state.class_trait_names())


@pytest.mark.parametrize("name", COMMAND_FLAGS)
def test_a_released_command_takes_the_same_flags(name):
    from trajgroup_widgets.app.cli import main

    options = {flag: option for option in main.commands[name].params for flag in option.opts}
    for flag in f"{PARAMETER_FLAGS} {READER_FLAGS} {COMMAND_FLAGS[name]}".split():
        assert not options[flag].is_flag, f"{flag} no longer takes a value"
    if name == "app":
        assert options["--no-browser"].is_flag
        assert options["--token"].envvar == "TRAJGROUP_TOKEN"
