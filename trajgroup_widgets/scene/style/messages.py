"""The library's messages name keyword arguments. On a page they name the controls, and lead to them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from markupsafe import Markup

from trajgroup_widgets.scene.style.headings import PARAMETER_LABELS

LABELS = {
    "id": "Who",
    "time": "When",
    "x": "X or longitude",
    "y": "Y or latitude",
    "z": "Height",
    "crs": "Coordinates",
    "tz": "Time zone",
    "max_gap": "Absent after",
    "max_speed": "Top speed",
    "dayfirst": "Date order",
    "time_unit": "Times are",
    "decimal": "Decimal mark",
    "encoding": "Text encoding",
    "sheet": "Sheet or layer",
    "where": "Only rows with",
    "fps": "Frames a second",
    "scale": "Size of a pixel",
    "bodypart": "Body part",
    "min_likelihood": "Least likelihood",
}
TIME_UNITS = {
    "number": "plain numbers",
    "frames": "frames",
    "s": "seconds",
    "epoch_s": "seconds since 1970",
    "epoch_ms": "milliseconds since 1970",
    "epoch_us": "microseconds since 1970",
    "epoch_ns": "nanoseconds since 1970",
    "excel": "spreadsheet dates",
}
THE_FILE = "the file's name"

# What has no control of its own.
_PHRASES = {
    r"^path='[^']*': ": "",
    r"^extent=.*: give four": "Give four",
    r"^start=.* is after end=.*\. Swap": "start= is after end=. Swap",
    r"present from start=.* to end=.*\. The tracks": "present between start= and end=. The tracks",
    r"narrow the tracks with tracks\.select": "narrow the data in the Data tab",
    r"Use tracks\.select": "Narrow the data in the Data tab",
    r"Raise m or delta, or pass members=False": "Raise m= or delta=",
    r"with members=False": "without the members",
    r"(?<= )what='(memberships|paths)'": r"the \1",
    r"pass its offset": "give its offset",
    r"give True for 31/12/2021 or False for 12/31/2021": "choose an order from the list",
}
_VALUE = r"""'[^']*'|"[^"]*"|-?\w+(?:[.:+-]\w+)*"""
_UNMISTAKABLE = "|".join(name for name in LABELS if "_" in name)
# A quotation is the user's own text, and stays as it is.
_MENTION = re.compile(
    r"""(?<![^\s(])(?:(?P<quotation>'[^']*'|"[^"]*")|(?P<lead>[Pp]ass (?:[a-z]+ ){0,2}?|such as |or )?"""
    rf"(?:(?P<option>[a-z_]+)=(?P<value>{_VALUE})?|(?P<bare>{_UNMISTAKABLE})\b))"
)
# static/leads.js follows these: a field is one of the Open dialog's, and a control is near the message.
_LINK = Markup('<button type="button" class="tg-lead" data-{}="{}"><span>“{}”</span></button>')


def in_plain_words(sentence: str, nearby: Mapping[str, str] | None = None) -> Markup:
    """As HTML, in which ``Pass fps=25`` has become ``Set “Frames a second” to 25`` with a link.

    `nearby` has the labels of the fields beside the message, by their names.
    """
    for phrase, plain in _PHRASES.items():
        sentence = re.sub(phrase, plain, sentence)
    return Markup().join(_pieces(sentence, {**PARAMETER_LABELS, **(nearby or {})}))


def _pieces(sentence: str, controls: Mapping[str, str]) -> Iterator[str]:
    done = 0
    for mention in _MENTION.finditer(sentence):
        option = mention["option"] or mention["bare"]
        if option in controls:
            link = _LINK.format("control", option, controls[option])
        elif option in LABELS:
            link = _LINK.format("field", option, LABELS[option])
        else:
            continue
        before, after = _words_around(option, mention["lead"] or "", mention["value"])
        yield from (sentence[done : mention.start()], before, link, after)
        done = mention.end()
    yield sentence[done:]


def _words_around(option: str, lead: str, value: str | None) -> tuple[str, str]:
    lead = lead.replace("Pass", "Set").replace("pass", "set")
    if value is None:
        return lead, ""
    value = value.strip("'\"")
    spoken = {"id": {"file": THE_FILE}, "time_unit": TIME_UNITS}.get(option, {}).get(value, value)
    if lead == "such as ":
        return f"such as {spoken} in ", ""
    if lead == "or ":
        return "or set ", f" to {spoken}"
    return lead, f" to {spoken}" if lead else f" ({spoken or 'empty'})"
