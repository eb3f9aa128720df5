"""The summary's sentences, on scenes that can be solved on paper and against the public tables."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scenes
import trajgroup as tg
from trajgroup_widgets import explore
from trajgroup_widgets.scene.style.mentions import mention
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.summary import company
from trajgroup_widgets.scene.summary.break_up import BreakUp
from trajgroup_widgets.scene.summary.sentences import summarise
from trajgroup_widgets.scene.summary.splits import main_splits

OUTING = {
    "Ann": "aaaaaabbbbbb",
    "Bo": "aaaaaabbbbbb",
    "Cy": "aaaaaaccccdd",
    "Di": "aaaaaacccccc",
    "Ed": "eaaaaacccfff",
    "Flo": "zzzzzzzzzzzz",
}


def tracks_of(places):
    """Ten units of time at the place that each letter names, and then a leap. A space is an absence."""
    rows = [
        (name, 10 * time + part, 1e5 * ord(place), 0.0)
        for name, letters in places.items()
        for time, place in enumerate(letters)
        for part in (0, 2, 4, 6, 8, 9.9999)
        if place != " "
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return tg.read(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), max_gap=3, crs="planar")


def plain(pieces):
    return " ".join("".join(piece.text for piece in pieces).replace("time units", "u").split())


def said(places, m=2, delta=1, step=2):
    tracks = tracks_of(places)
    groups = tg.Engine(tracks).structure(1).groups(m, delta)
    topics = {}
    for sentence in summarise(groups.core, Names(tracks.ids), step):
        topics.setdefault(sentence.topic, []).append(plain(sentence.pieces))
    return topics


def check_break_up(break_up, structure):
    """Between any two vertices from then until the reunion, no component has most of them."""
    times = np.unique(structure.reeb.time)
    times = (times[1:] + times[:-1]) / 2
    edges = structure.edges_at(times)[:, break_up.gathered]
    has_most = np.array([2 * np.bincount(row[row >= 0]).max(initial=0) > len(row) for row in edges])
    after = np.searchsorted(times, break_up.time)
    assert has_most[after - 1]
    assert not has_most[after : np.searchsorted(times, break_up.reunion or np.inf)].any()


def herd_that_scatters(afterwards):
    """Six are together, and part briefly in two ways. From time 120 on each is where `afterwards` says."""
    early = ["aaaabaabaa", "aaaabaacaa", "aaaacaadaa", "aaaacaabaa", "aaaadaacaa", "aaaadaadaa"]
    return {
        name: "aa" + before + after for name, before, after in zip("ABCDEF", early, afterwards, strict=True)
    }


@pytest.mark.parametrize(
    ("ending", "again"), [("", "never together again"), ("aa", "not together again for 80 u")]
)
def test_a_herd_that_keeps_meeting_breaks_up_when_most_of_it_stops(ending, again):
    fates = ["aaa", "aaa", "aaa", "aad", "aee", "fff"]
    places = herd_that_scatters([fate[:2] + fate[2] * 8 + ending for fate in fates])
    places["outsider"] = "z" * 15 + "a" * 7  # With it, half of them are as many as most.
    assert said(places, delta=45)["Main splits"] == [
        f"The largest gathering broke up at time 140. Most of the 6 were {again}."
    ]


@pytest.mark.parametrize("afterwards", [["a" * 9] * 4 + ["b" * 9] * 2, ["a" * 9] * 2 + [" " * 9] * 4])
def test_a_herd_has_not_broken_up_if_most_stay_or_are_no_longer_tracked(afterwards):
    sentences = said(herd_that_scatters(afterwards), delta=45).get("Main splits", [])
    assert not any("broke up" in sentence for sentence in sentences)


def test_a_break_up_that_is_one_split_is_told_by_name():
    places = {name: "a" * 10 + place * 10 for name, place in zip("ABCDEF", "aaabbb", strict=True)}
    [sentence] = said(places)["Main splits"]
    assert "parted from" in sentence


def test_an_outing():
    assert said(OUTING) == {
        "Closest companions": [
            "Ann and Bo were together for 120 u, all of the time both were tracked.",
            "Cy and Di were together for 100 u, 83% of the time both were tracked.",
        ],
        "Mostly alone": ["Flo was always alone."],
        "Largest gathering": ["The same 5 stayed together for 50 u from time 10: Ann, Bo, Cy and 2 more."],
        "Main splits": [
            "Ann and Bo parted from Cy, Di and Ed at time 60, after 50 u together.",
            "Ed parted from Cy and Di at time 90, after 80 u together.",
        ],
    }


def test_a_tie_names_all_who_are_as_close_and_counts_the_rivals():
    first, second = said({"a": "ab", "b": "ab", "c": "xx", "d": "xx", "e": "xx"})["Closest companions"]
    assert first == (
        "c, d and e were together whenever tracked, each two for at least 20 u. "
        "They hardly moved. 1 other pair had as long."
    )
    assert second == "a and b were together for 20 u, all of the time both were tracked."


def test_thin_evidence_is_called_thin():
    topics = said({"a": "aaaaaaaa", "b": "abbbbbbb"}, step=3)
    assert topics["Closest companions"] == [
        "a and b were together for only 10 u, 12% of the time both were tracked. That rests on few fixes."
    ]
    assert topics["Mostly alone"] == ["a and b were alone for at least 87% of the time."]


def test_nobody_is_called_alone_for_lack_of_others_or_of_data():
    places = {"a": "a" * 30, "b": "a" * 12, "c": "c" * 30, "glimpsed": "g", "late": " " * 31 + "zzzz"}
    assert said(places)["Mostly alone"] == ["c was always alone."]
    assert said({"a": "aaaa", "b": "bb"}) == {
        "Mostly alone": ["a and b were always alone while others were tracked."]
    }
    assert said({"a": "aa", "b": "   bb"}) == {}


def test_those_in_groups_that_are_too_small_are_not_alone():
    places = {"a": "aaaaa", "b": "aaaaa", "c": "aaaaa", "d": "ddddd", "e": "ddddd", "f": "dffff"}
    topics = said(places, m=3, delta=20)
    assert topics["Mostly alone"] == ["f was never in a group, and alone for 80% of the time."]


def test_a_gathering_that_is_too_brief_for_a_group_is_told_too():
    assert said({"a": "aaaa", "b": "aaaa", "c": "cacc"}, delta=20)["Largest gathering"] == [
        "The same 2 stayed together for 40 u from time 0: a and b. More briefly, up to 3 were together."
    ]


@pytest.mark.parametrize("other", ["aaaaaaaaaa", "aaaaaaaaaabaaaaaaaaaaa"])
def test_the_end_of_a_track_and_a_brief_break_are_no_splits(other):
    assert "Main splits" not in said({"a": "a" * 22, "b": other})


def test_a_split_names_the_whole_sides_and_not_just_the_oldest_tie():
    places = {
        "a": "a" * 20,
        "b": "a" * 10 + "b" * 10,
        "c": "c" * 8 + "a" * 12,
        "d": "d" * 8 + "aa" + "b" * 10,
    }
    assert said(places)["Main splits"] in (
        ["a and c parted from b and d at time 100, after 20 u together."],
        ["b and d parted from a and c at time 100, after 20 u together."],
    )


def test_of_a_brief_break_and_a_parting_soon_after_only_the_parting_is_told():
    splits = said({"a": "a" * 30, "b": "a" * 12 + "baaa" + "b" * 14})["Main splits"]
    assert splits == ["b parted from a at time 160, after 30 u together."]


@pytest.mark.parametrize(("unit", "when"), [("s", "at 00:00:59"), ("h", "on 3 Jan 1970 11:59")])
def test_a_date_is_told_only_if_the_data_span_several(unit, when):
    frame = tracks_of(OUTING).to_frame()
    tracks = tg.read(
        frame.assign(time=pd.Timestamp(0) + pd.to_timedelta(frame["time"], unit)), max_gap=f"3{unit}"
    )
    sentences = summarise(tg.Engine(tracks).structure(1).groups(2, 1).core, Names(tracks.ids), 1)
    assert f"Cy, Di and Ed {when}, after" in plain(sentences[-2].pieces)


def test_with_too_many_pairs_the_longest_group_stands_in(monkeypatch):
    monkeypatch.setattr(company, "_MOST_PARTED_PAIRS", 5)
    monkeypatch.setattr(tg.core.CoreGroups, "pairs", None)
    assert said(OUTING)["Longest together"] == ["Ann and Bo stayed together for 120 u from time 0."]


@pytest.mark.parametrize(
    ("count", "text"), [(1, "a"), (2, "a and b"), (4, "a, b, c and d"), (5, "a, b, c and 2 more")]
)
def test_a_mention_never_counts_a_single_one(count, text):
    assert plain(mention(Names([f"cow_{letter}" for letter in "abcde"]), np.arange(count))) == text


@settings(max_examples=60)
@given(scenes.scenes(), scenes.EPS, scenes.ALPHA, scenes.MAX_GAP, st.integers(1, 3), st.sampled_from([0, 1]))
def test_the_facts_agree_with_the_tables(scene, eps, alpha, max_gap, m, delta):
    tracks = scenes.tracks_of(scene, max_gap)
    groups = tg.Engine(tracks).structure(eps, alpha).groups(m, delta)
    topics = {sentence.topic: sentence for sentence in summarise(groups.core, Names(tracks.ids), 1)}
    if "Largest gathering" in topics:
        assert len(topics["Largest gathering"].sides[0]) == max(group.size for group in groups)
        pairs = groups.association()
        for circle in company.closest_companions(groups.core):
            members = tracks.names[circle.members]
            inside = pairs[pairs["a"].isin(members) & pairs["b"].isin(members)]
            assert len(inside) == len(members) * (len(members) - 1) / 2
            assert (circle.time, circle.share) == pytest.approx(tuple(inside[["together", "share"]].min()))
    for loners in company.find_loners(groups.core, []):
        if loners.share == 1:
            together = groups.structure.groups(2, 1e-6)
            assert not any(set(tracks.names[loners.members]) & set(group.members) for group in together)
    events = groups.events().query("kind == 'split'")
    for split in main_splits(groups.core):
        if isinstance(split, BreakUp):
            check_break_up(split, groups.core.structure)
            continue
        group = groups.by_id(split.group)
        assert set(tracks.names[np.append(split.smaller, split.larger)]) <= set(group.members)
        then = events[np.isclose(events["time"], group.end)]
        parts = [set(part) & set(group.members) for part in (*then["smaller"], *then["larger"])]
        assert set(tracks.names[split.smaller]) in parts
        assert set(tracks.names[split.larger]) in parts


def test_what_is_remembered_from_other_settings_changes_no_sentence(birds):
    def told(structure, m, delta):
        sentences = summarise(structure.groups(m, delta).core, Names(birds.ids), 1)
        return [(plain(each.pieces), each.group, each.offset) for each in sentences]

    used = tg.Engine(birds).structure(5.25)
    for setting in [(8, 40), (2, 60), (3, 5), (8, 10)]:
        assert told(used, *setting) == told(tg.Engine(birds).structure(5.25), *setting)


@pytest.fixture
def outing():
    explorer = explore(tracks_of({f"cow_{name}": places for name, places in OUTING.items()}), eps=1, delta=1)
    explorer.side.greeted()
    explorer.side.tab.task.wait()
    yield explorer
    explorer.close()


def test_each_sentence_selects_and_shows_what_it_says(outing, press):
    state = outing.state
    assert state.scene.colouring.colours[state.scene.geometry.companions.shade[5]] in outing.side.html
    assert "Flo was always alone." in re.sub("<.*?>", "", outing.side.html)
    shown = []
    for number in range(6):
        state.window = 115, 119
        press(outing.side, "sentence", number)
        assert state.window[0] <= state.time <= state.window[1]
        shown.append(
            state.entity or " ".join(state.groups.by_id(state.selection).members).replace("cow_", "")
        )
        press(outing.side, "clear")
    assert shown == ["Ann Bo", "Cy Di", "cow_Flo", "Ann Bo Cy Di Ed", "Ann Bo Cy Di Ed", "Cy Di Ed"]
    assert state.time == pytest.approx(90, abs=0.01)


def test_the_summary_waits_for_the_end_of_a_drag_and_old_sentences_select_nothing(outing, press, monkeypatch):
    monkeypatch.setattr("trajgroup_widgets.panels.tab._PATIENCE", 30)
    tab = outing.side.tab
    outing.state.dragging = True
    outing.state.m = 5
    assert tab.subject is not outing.state.scene.groups
    press(outing.side, "sentence", 0)
    assert outing.state.selected is None
    pages = []
    outing.side.observe(pages.append, "html")
    outing.state.dragging = False
    tab.task.wait()
    assert len(pages) == 1
    assert "each two for at least 50" in outing.side.html
