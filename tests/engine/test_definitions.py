"""The engine against the brute force."""

from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trajgroup as tg
from brute import Brute, unite
from scenes import ALPHA, EPS, MAX_GAP, assert_same_groups, scenes, tracks_of, triples
from trajgroup.core import stages
from trajgroup.kernels.links import candidates, search, slabs

M = st.integers(1, 3)
DELTA = st.sampled_from([0, 0.5, 1, 3])


@given(scenes(), EPS, ALPHA, MAX_GAP, st.sampled_from([1, slabs.FIXES_PER_PIECE]))
@settings(max_examples=max(300, settings().max_examples))
def test_all_maximal_groups(scene, eps, alpha, max_gap, fixes_per_piece):
    with mock.patch.object(slabs, "FIXES_PER_PIECE", fixes_per_piece):
        groups = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha).groups(1, 0)
    assert_same_groups(triples(groups), Brute(scene, eps, alpha, max_gap).groups())
    assert all(g.size == len(g.members) for g in groups)


@given(scenes(), EPS, ALPHA, MAX_GAP, M, DELTA)
def test_m_and_delta(scene, eps, alpha, max_gap, m, delta):
    groups = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha).groups(m, delta)
    expected = Brute(scene, eps, alpha, max_gap).groups(m, Fraction(delta))
    assert_same_groups(triples(groups), expected)

    tracks = groups.structure.tracks
    spells = groups.core.spells
    found = zip(tracks.names[tracks.runs.entity[spells.run]], spells.start, spells.end, strict=True)
    assert_same_groups(
        [([e], tracks.clock.time(start), tracks.clock.time(end)) for e, start, end in found],
        [([e], *spell) for e in scene for spell in unite([g[1:] for g in expected if e in g[0]])],
    )


@given(scenes(), EPS, ALPHA, MAX_GAP)
@settings(max_examples=40)
def test_components_at_and_between_events(scene, eps, alpha, max_gap):
    graph = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha).graph
    brute = Brute(scene, eps, alpha, max_gap)
    for time in [-1, *brute.moments, 99]:
        assert set(map(frozenset, graph.components_at(float(time)))) == brute.components_at(time)


@given(scenes(), EPS, ALPHA, MAX_GAP)
@settings(max_examples=40)
def test_graph_is_a_reeb_graph(scene, eps, alpha, max_gap):
    graph = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha).graph.to_networkx()
    brute = Brute(scene, eps, alpha, max_gap)
    degrees = {"start": (0, 1), "merge": (2, 1), "split": (1, 2), "end": (1, 0)}
    for vertex, kind in graph.nodes(data="kind"):
        before, after = (
            [members for *_, members in edges(vertex, data="members")]
            for edges in (graph.in_edges, graph.out_edges)
        )
        assert (len(before), len(after)) == degrees[kind]
        assert not (before and after) or sorted(sum(before, ())) == sorted(sum(after, ()))
    order = [(v["time"], list(degrees).index(v["kind"])) for _, v in sorted(graph.nodes(data=True))]
    assert order == sorted(order)
    for *_, edge in graph.edges(data=True):
        if edge["end"] > edge["start"]:
            assert frozenset(edge["members"]) in brute.components_at(
                Fraction(edge["start"] + edge["end"]) / 2
            )


@given(scenes(), EPS, ALPHA, MAX_GAP, M, DELTA)
def test_reduced_graph_has_the_edges_that_groups_travel(scene, eps, alpha, max_gap, m, delta):
    structure = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha)
    groups = structure.groups(m, delta)
    travelled = [
        edge.Index
        for edge in structure.graph.edges().itertuples()
        if any(
            set(g.members) <= set(edge.members) and g.start <= edge.start and edge.end <= g.end
            for g in groups
        )
    ]
    assert list(groups.graph.edges().index) == travelled


@pytest.mark.parametrize("seed", range(6))
def test_long_unshared_tracks_across_many_slabs(seed, monkeypatch):
    monkeypatch.setattr(slabs, "FIXES_PER_PIECE", 4 + 6 * seed)
    random = np.random.default_rng(seed)
    scene = {}
    for entity in "abcde":
        times = np.flatnonzero(random.random(70) < random.choice([0.15, 0.6, 1])).tolist()
        path = np.cumsum(
            random.integers(-1, 2, (len(times), 2)) * (random.random((len(times), 1)) < 0.4), axis=0
        )
        scene[entity] = list(zip(times, path.tolist(), strict=True))
    groups = tg.Engine(tracks_of(scene, 9)).structure(1.5, seed % 2).groups(1)
    assert_same_groups(triples(groups), Brute(scene, 1.5, seed % 2, 9).groups())


@pytest.mark.parametrize("dimensions", [2, 3])
def test_index_misses_no_link(dimensions):
    """Many entities of very different speeds, against all pairwise distances at random times."""
    random = np.random.default_rng(dimensions)
    speed = random.choice([0, 0.3, 1, 40], 300, p=[0.2, 0.4, 0.38, 0.02])[:, None]
    xy = random.uniform(0, 200 / (dimensions - 1) ** 2, (300, dimensions))
    xy = xy + np.cumsum(random.normal(size=(90, 300, dimensions)) * speed, axis=0)
    xy[:, 0] += 1e9
    found = tg.Engine(tg.Trajectories.from_arrays(xy)).links(3.0)
    for time in random.uniform(0, 89, 60):
        now = xy[int(time)] + (xy[int(time) + 1] - xy[int(time)]) * (time % 1)
        near = np.argwhere(np.triu(np.linalg.norm(now[:, None] - now, axis=2) <= 6, 1))
        live = (found.start <= time) & (time <= found.end)
        assert sorted(zip(found.a[live], found.b[live], strict=True)) == list(map(tuple, near))


@pytest.mark.parametrize("eps", [0.5, 2.5])
def test_shared_time_stamps_on_a_plane_take_a_quicker_way_to_the_same_links(eps):
    xy = np.random.default_rng(0).integers(0, 9, (300, 10, 2)).astype(float)  # A lattice has many ties.
    xy[np.random.default_rng(1).random((300, 10)) < 0.03] = np.nan
    planar, solid = (
        tg.Engine(tg.Trajectories.from_arrays(places)).links(eps)
        for places in (xy, np.dstack((xy, 0 * xy[..., 0])))
    )
    assert len(planar.a) > 1000
    for found, column in zip(planar, solid, strict=True):
        np.testing.assert_array_equal(found, column)


def test_links_do_not_depend_on_threads_or_slabs(monkeypatch):
    tracks = tg.datasets.crowd(300, 200)
    expected = tg.Engine(tracks, threads=1).links(6.0)
    monkeypatch.setattr(slabs, "FIXES_PER_PIECE", 3)
    monkeypatch.setattr(search, "_PIECES_PER_BATCH", (500, 500))
    monkeypatch.setattr(candidates, "_SAMPLE", 3)
    for found, column in zip(tg.Engine(tracks, threads=3).links(6.0), expected, strict=True):
        np.testing.assert_array_equal(found, column)


def test_links_that_start_where_batches_meet_keep_their_order(monkeypatch):
    xy = np.random.default_rng(0).integers(0, 6, (200, 12, 2))  # On a lattice, links start exactly at fixes.
    monkeypatch.setattr(slabs, "FIXES_PER_PIECE", 3)
    monkeypatch.setattr(search, "_PIECES_PER_BATCH", (20, 20))
    links = tg.Engine(tg.Trajectories.from_arrays(xy)).links(0.5)
    keys = list(zip(links.start, links.a, links.b, strict=True))
    assert keys == sorted(keys)


def test_finding_groups_behind_the_sweep_changes_nothing():
    tracks = tg.datasets.crowd(500, 400)
    alone, followed = (tg.Engine(tracks, threads=threads) for threads in (1, 2))
    assert len(followed.links(6.0).a) > stages._LINKS_FOR_A_THREAD
    for found, column in zip(followed.structure(6).core.table, alone.structure(6).core.table, strict=True):
        np.testing.assert_array_equal(found, column)


def test_hundreds_on_one_spot_are_one_group():
    groups = tg.Engine(tg.Trajectories.from_arrays(np.zeros((30, 300, 2)))).structure(0).groups(1)
    assert triples(groups) == [(tuple(range(300)), 0, 29)]


@pytest.mark.parametrize("offset", [0, 5_014_320])
def test_a_decimal_tie_is_a_link(offset):
    x = offset + 0.1 * np.arange(40)
    xy = np.stack([np.column_stack([x, x]), np.column_stack([x + 0.3, x + 0.4])], axis=1)
    engine = tg.Engine(tg.Trajectories.from_arrays(xy))
    assert triples(engine.structure(0.25).groups()) == [((0, 1), 0, 39)]
    assert len(engine.structure(0.25 - 1e-7).groups()) == 0
