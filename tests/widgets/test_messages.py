"""No message on a page speaks Python. The boxes take what people type."""

import ast
import html
import re
from pathlib import Path

import pandas as pd
import pytest

import trajgroup
import trajgroup_widgets
from trajgroup_widgets import explore
from trajgroup_widgets.app.dashboard import launch
from trajgroup_widgets.app.dashboard.examples import EXAMPLES
from trajgroup_widgets.scene.style.messages import in_plain_words

PYTHON = re.compile(
    r"[a-z]=|\b[Pp]ass (?!midnight|δ|m\b)|(?i:timedelta)|\b[a-z]+_[a-z_]+\b|\b(True|False|None)\b(?! of)"
    r"|\b(tracks|trajgroup|engine|tg)\.\w|DataFrame"
)
# Only a call in Python reaches these modules, or gives these arguments and objects.
ONLY_IN_CODE = re.compile(
    r"teaching/|app/cli|app/table_flags|app/server/|datasets|comparison|encounters|tasks|tracks/grid|formats/(frames|arrays)"
    r"|trajgroup/engine\.py|state/(traits|source|observer|updater|locking)|video/|background/(tiles|values)"
    r"|style/messages"
)
ARGUMENTS_IN_CODE = re.compile(
    r"(progress|seed|what|background|window)=|every=None|The table of|.*(TrajectoryCollection|tracks\.ids)"
)
NOT_MESSAGES = re.compile(r"[<\\{]|^\+proj|^[^ ]*$|^such as |^(import|from|tracks =|engine =|print)")
# Those that list formats and values, which are the user's own words.
DATA = re.compile(r"`|as a CSV file or a DataFrame|'trial=2(\|3)?'|epoch_")


def texts_in(path):
    """Each string in a module but the docstrings, with a stand-in for what is formatted into it."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    skipped = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            skipped.update(node.values)
            yield "".join(map(stand_in, node.values))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in skipped:
            yield node.value


def stand_in(part):
    if isinstance(part, ast.Constant):
        return part.value
    if ast.unparse(part.value) == "joined":
        return "id='a+b'"
    return "'7'" if part.conversion == ord("r") or ast.unparse(part.value).startswith("quote") else "7"


def as_text(markup):
    return html.unescape(re.sub("<[^>]*>", "", str(markup)))


def test_every_message_of_both_packages_is_plain_on_a_page():
    paths = [
        path
        for package in (trajgroup, trajgroup_widgets)
        for path in Path(package.__file__).parent.rglob("*.py")
        if not ONLY_IN_CODE.search(path.as_posix())
    ]
    reworded = 0
    faults = []
    for path in paths:
        for text in texts_in(path):
            is_sentence = re.search(r"[.?:)] ?$|\. [A-Z]|max_", text)
            if not is_sentence or NOT_MESSAGES.search(text) or ARGUMENTS_IN_CODE.match(text):
                continue
            text = re.sub(r"(?<![^\s(])7=", "x=", text)  # The argument's name is formatted in.
            plain = as_text(
                in_plain_words(text, dict.fromkeys(["start", "end", "radius", "every"], "A field"))
            )
            reworded += plain != text
            if PYTHON.search(DATA.sub("", plain)):
                faults.append(f"{path.name}: {plain}")
    assert not faults, "\n".join(faults)
    assert reworded > 80


@pytest.mark.parametrize(
    ("sentence", "plain"),
    [
        ("Pass fps=16 to count in seconds.", "Set “Frames a second” to 16 to count in seconds."),
        ("If so, pass id='file'.", "If so, set “Who” to the file's name."),
        ("Pass a larger max_gap if need be.", "Set a larger “Absent after” if need be."),
        ("Passed over 'a x=1', with z=.", "Passed over 'a x=1', with “Height”."),
        ("Pass its crs=, or crs='planar'.", "Set its “Coordinates”, or set “Coordinates” to planar."),
        ("Give one, such as crs='EPSG:1'.", "Give one, such as EPSG:1 in “Coordinates”."),
        ("Check that crs=EPSG:4326 is right.", "Check that “Coordinates” (EPSG:4326) is right."),
        ("eps=2.5 links too many.", "“Disc radius ε” (2.5) links too many."),
        ("m='<b>': in <i>.csv", "“At least m” (<b>): in <i>.csv"),
    ],
)
def test_plain_words(sentence, plain):
    assert as_text(in_plain_words(sentence)) == plain


def test_a_name_is_a_link_to_its_control():
    markup = in_plain_words("Set max_gap, crs= or m=.", {"crs": "system"})
    links = re.findall(r'data-(\w+)="(\w+)"', markup)
    assert links == [("field", "max_gap"), ("control", "crs"), ("control", "m")]


@pytest.fixture
def metres(herd_frame):
    explorer = explore(herd_frame, eps="30 ft", delta="20h", scale="1 m")
    yield explorer
    explorer.close()


def enter(explorer, name, text):
    entry = explorer.controls.sliders[name].entry
    entry.value = text
    return getattr(explorer.state, name), entry.value


def test_the_boxes_take_units_and_commas(metres):
    assert metres.state.eps == 9.144
    assert enter(metres, "eps", "0.2 km") == (200, "200")
    assert enter(metres, "eps", "2,5") == (2.5, "2.5")
    assert enter(metres, "m", "3 members") == (3, "3")
    assert enter(metres, "delta", "2") == (pd.Timedelta(hours=2), "2 h")
    assert enter(metres, "delta", "1h40") == (pd.Timedelta(minutes=100), "100 min")
    assert enter(metres, "delta", "1 week") == (pd.Timedelta(days=7), "7 d")
    assert metres.controls.sliders["alpha"].entry.value == "0 d"
    assert enter(metres, "alpha", "0,5") == (pd.Timedelta(hours=12), "12 h")
    metres.state.delta = "2"
    assert metres.state.delta == pd.Timedelta(seconds=2)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("eps", "1,500", "“Disc radius ε” (1,500): do you mean 1500 or 1.5?"),
        ("m", "abc", "“At least m” (abc): give a whole number"),
        ("delta", "soon", "“For at least δ” (soon) is not a duration."),
        ("alpha", "", "“Ignore breaks up to α” (empty) is not a duration."),
    ],
)
def test_a_refusal_marks_its_box_until_the_next_valid_entry(metres, name, text, message):
    slider = metres.controls.sliders[name]
    before = getattr(metres.state, name), slider.entry.value
    assert enter(metres, name, text) == before
    assert message in as_text(metres.status.value)
    assert "tg-refused" in slider._dom_classes
    assert enter(metres, name, f" {before[1]}") == before  # Even one that changes nothing.
    assert "tg-problem" not in metres.status.value
    assert "tg-refused" not in slider._dom_classes


def test_narrowing_names_its_own_fields(metres, press):
    metres.side.show_tab("data")
    form = {"by": "", "values": []}
    page = press(metres.side, "narrow", start="2021-03-28", end="2021-03-27", **form)
    assert "“From” is after “To”. Swap them." in as_text(page)
    assert "“To” (soon): these tracks are dated" in as_text(
        press(metres.side, "narrow", start="", end="soon", **form)
    )


@pytest.fixture
def launched(tmp_path):
    """The dashboard on a file with a long gap. `launched.opener.sent` has its messages to the browser."""
    hours = [*range(12), *range(200, 212)]
    start = pd.Timestamp("2021-03-01")
    rows = [(name, start + pd.Timedelta(hours=h), h, y) for name, y in (("a", 0), ("b", 3)) for h in hours]
    pd.DataFrame(rows, columns=["id", "time", "x", "y"]).to_csv(tmp_path / "herd.csv", index=False)
    dashboard = launch([str(tmp_path / "herd.csv")], {"scale": "1 m", "max_speed": 9}, {"eps": "6 ft"})
    dashboard.opener.task.wait()
    dashboard.build()
    dashboard.opener.sent = []
    dashboard.opener.send = dashboard.opener.sent.append
    yield dashboard
    dashboard.close()


def test_a_message_about_launched_data_leads_to_its_field(launched, press):
    opener = launched.opener
    state = launched.explorer.state
    launched.explorer.side.show_tab("data")
    assert 'data-field="max_gap"' in launched.explorer.side.html
    assert len(state.groups) == 2
    state.delta = "3h"

    assert 'name="max_gap" data-action="correct" value="" placeholder="10 h"' in press(
        opener, "field", "max_gap"
    )
    assert opener.sent == [{"focus": "max_gap"}]
    press(opener, "correct", **opener.options, max_gap="200")
    assert opener.options == {"scale": "1 m", "max_speed": "9", "max_gap": "200 h"}
    press(opener, "correct", **opener.options | {"max_speed": "2,5"})
    assert opener.options["max_speed"] == "2,5 km/h"
    press(opener, "accept")
    assert len(state.groups) == 1
    assert (state.eps, state.delta) == (1.8288, pd.Timedelta(hours=3))

    press(opener, "restart")
    press(opener, "close")
    assert 'value="200 h"' in press(opener, "field", "max_gap")
    press(opener, "correct", **opener.options | {"scale": "1 cm"})
    press(opener, "accept")
    assert state.eps != 1.8288


def test_an_example_has_no_field_to_lead_to(launched, press):
    press(launched.opener, "example", next(iter(EXAMPLES)))
    assert "no file to read again" in press(launched.opener, "field", "max_gap")
    assert launched.opener.paths == []
