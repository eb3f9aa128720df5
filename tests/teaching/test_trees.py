"""Grouping trees and steps against the brute force."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import trajgroup as tg
from brute import Brute
from scenes import ALPHA, EPS, MAX_GAP, assert_same_groups, scenes, tracks_of, triples
from trajgroup.teaching import grouping_tree, scenario, steps


def together_since(brute, members, time):
    """Looking back from a time: each set of the members that stays whole, and since when it has."""
    since = {}
    parts = {frozenset(members)}
    for moment in [time, *reversed([t for t in brute.moments if t < time])]:
        parts = {part & whole for part in parts for whole in brute.components_at(moment)} - {frozenset()}
        since |= dict.fromkeys(parts, moment)
    return [(part, start, 0) for part, start in since.items() if len(part) > 1]


@given(scenes(entities=5, duration=5), EPS, ALPHA, MAX_GAP)
@settings(max_examples=max(50, settings().max_examples // 10))
def test_trees_hold_who_has_been_together_since_when(scene, eps, alpha, max_gap):
    structure = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha)
    brute = Brute(scene, eps, alpha, max_gap)
    for edge in structure.graph.edges().query("end > start").itertuples():
        time = Fraction(edge.start + edge.end) / 2
        nodes = [node for _, node in grouping_tree(structure, edge.Index).walk()]
        assert nodes[0].members == edge.members
        inner = [node for node in nodes if node.children]
        assert_same_groups(
            [(n.members, n.start, 0) for n in inner], together_since(brute, edge.members, time)
        )
        for node in inner:
            assert sorted(sum((child.members for child in node.children), ())) == sorted(node.members)
        for leaf in (node for node in nodes if not node.children):
            [name] = leaf.members
            assert leaf.start == pytest.approx(max(s for s, _ in brute.presence[name] if s <= time))


@given(scenes(entities=5, duration=6), EPS, ALPHA, MAX_GAP)
@settings(max_examples=max(50, settings().max_examples // 10))
def test_steps_cover_the_graph_and_report_every_group_once(scene, eps, alpha, max_gap):
    structure = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha)
    walked = list(steps(structure))
    assert sorted(v for step in walked for v in step.vertices) == list(structure.graph.vertices().index)
    reported = [group for step in walked for group in step.ended]
    assert_same_groups(triples(reported), Brute(scene, eps, alpha, max_gap).groups())
    lasting = list(structure.graph.edges().query("end > start").index)
    assert sorted(e for step in walked for e in step.before) == lasting
    for step in walked:
        assert step.kind in ("start", "merge", "split", "merge and split", "end")
        assert all(group.end == step.time for group in step.ended)
        assert step.after == {edge: grouping_tree(structure, edge) for edge in step.after}


def test_the_split_that_reveals():
    walked = list(steps(scenario("reveal").structure()))
    assert [step.kind for step in walked] == ["start"] * 4 + ["merge"] * 3 + ["split"] + ["end"] * 2
    assert repr(max(walked[7].after.values(), key=lambda tree: len(tree.members))).splitlines() == [
        "Ada, Ben, Dot since 5.5",
        "    Ada, Ben since 3.5",
        "        Ada since 0",
        "        Ben since 0",
        "    Dot since 0",
    ]


def test_a_tree_deeper_than_the_recursion_limit():
    count = 1100
    xy = np.zeros((2, count, 2))
    xy[0, :, 0] = np.cumsum(np.arange(count) + 2.0)  # The gaps close one after another.
    structure = tg.Engine(tg.Trajectories.from_arrays(xy)).structure(0.5)
    tree = grouping_tree(structure, structure.graph.edges(members=False)["size"].idxmax())
    assert max(depth for depth, _ in tree.walk()) == count - 1


@pytest.mark.parametrize("edge", [-1, 999, 1.0, True, "0"])
def test_bad_edge(edge):
    with pytest.raises(ValueError, match=r"edge=.*graph\.edges"):
        grouping_tree(scenario("chain").structure(), edge)


def test_a_scenario_is_not_a_structure():
    with pytest.raises(ValueError, match="structure is a Scenario"):
        steps(scenario("chain"))
