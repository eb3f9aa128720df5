"""What the figures show, read back from their artists."""

import subprocess
import sys
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from IPython.core.formatters import DisplayFormatter

import trajgroup as tg
from scenes import ALPHA, EPS, MAX_GAP, scenes, tracks_of
from trajgroup.teaching import scenario
from trajgroup_widgets.teaching import draw_discs, draw_graph, draw_multiples, draw_tree
from trajgroup_widgets.teaching.layout import lay_out

PNG = b"\x89PNG"


def texts(axes):
    return [text.get_text().replace("\n", " ") for text in axes.texts]


def test_discs_have_radius_eps_and_links_join_those_that_touch():
    early, late = draw_discs(scenario("chain").tracks, 0.5, [1, 9.5]).axes
    assert "t = 1: 2 components" in texts(early)
    assert "t = 9.5: 3 components" in texts(late)
    widths = [discs.get_widths()[0] for discs in late.collections if discs.get_label() == "discs"]
    assert widths == pytest.approx([2 * 0.5] * len(widths), rel=0.05)  # An outline lies to both sides.
    assert widths
    dots = [some.get_offsets() for some in late.collections if some.get_label() == "dots"]
    centres = list(map(tuple, np.concatenate(dots)))
    assert len(centres) == 5
    touching = [sorted(pair) for pair in combinations(centres, 2) if np.hypot(*np.subtract(*pair)) <= 1]
    drawn = [lines.get_segments() for lines in late.collections if lines.get_label() == "links"]
    links = [sorted(map(tuple, line)) for lines in drawn for line in lines]
    assert len(links) == 2
    assert sorted(links) == sorted(touching)
    across, up = np.diff(late.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)


def test_the_graph_names_its_edges_and_fades_those_without_a_group():
    graph, bars = draw_graph(scenario("overlap").groups()).axes
    colours = dict(zip(texts(graph), (text.get_color() for text in graph.texts), strict=True))
    assert colours["Ada, Ben, Cy"] == colours["Cy, Dot, Eli"] != colours["Dot, Eli"] == colours["Ada, Ben"]
    assert {"3.5", "6.5", "Ada, Ben, Cy, Dot, Eli"} <= set(colours)
    assert sorted(tuple(bar.get_xdata()) for bar in bars.lines) == [(0, 6.5), (3.5, 6.5), (3.5, 10)]


@given(scenes(entities=5, duration=5), EPS, ALPHA, MAX_GAP)
@settings(max_examples=30)
def test_edges_that_exist_together_never_share_a_level(scene, eps, alpha, max_gap):
    structure = tg.Engine(tracks_of(scene, max_gap)).structure(eps, alpha)
    lines, edges = lay_out(structure).lines, structure.graph.edges().query("end > start")
    assert sorted(lines) == list(edges.index)
    for a, b in combinations(edges.itertuples(), 2):
        if max(a.start, b.start) < min(a.end, b.end):
            assert abs(lines[a.Index].level - lines[b.Index].level) >= 1


def test_the_tree_has_a_box_for_each_node():
    structure = scenario("overlap").structure()
    [axes] = draw_tree(structure, structure.graph.edges()["size"].idxmax()).axes
    boxes = {text: artist.xy for text, artist in zip(texts(axes), axes.texts, strict=True) if "since" in text}
    assert len(boxes) == 8
    assert (
        boxes["Ada, Ben, Cy, Dot, Eli since 3.5"][1] > boxes["Dot, Eli since 0"][1] > boxes["Dot since 0"][1]
    )


def test_multiples_show_each_panels_groups_in_unchanging_colours():
    structure, looks = scenario("outing").structure(), {}
    panels = draw_multiples(structure, m=[2, 3, 4], delta=[0, 10]).axes
    for axes, (m, delta) in zip(panels, [(m, d) for m in (2, 3, 4) for d in (0, 10)], strict=True):
        strokes = {stroke.get_gid(): stroke for stroke in axes.collections if stroke.get_gid()}
        assert list(strokes) == [f"group-{group.id}" for group in structure.groups(m, delta)]
        for group in structure.groups(m, delta):
            stroke = strokes[f"group-{group.id}"]
            ends = [(path[0, 0], path[-1, 0]) for path in stroke.get_segments()]
            assert ends == [(group.start, group.end)] * group.size  # In this scenario x is time.
            colour = tuple(stroke.get_color()[0])
            assert looks.setdefault(group.id, colour) == colour
    assert len(set(looks.values())) == len(looks) == 8


def test_dated_tracks_with_absences_and_names_that_are_not_mathematics():
    xy = np.zeros((3, 3, 2))
    xy[0, 0], xy[2, 1] = np.nan, 5
    names = ["_a", r"$\nonsense$", "<b>"]
    tracks = tg.Trajectories.from_arrays(xy, pd.date_range("2024-05-01", periods=3, freq="h"), names)
    structure = tg.Engine(tracks).structure(1)
    for picture in (
        draw_discs(tracks, 1, "2024-05-01 01:00"),
        draw_graph(structure.groups()),
        draw_tree(structure, structure.graph.edges()["size"].idxmax()),
        draw_multiples(structure, 2, "5min"),
    ):
        assert picture.png().startswith(PNG)  # Parsing the name would raise.
        assert any(names[1] in text.get_text() for text in picture.findobj(lambda a: hasattr(a, "get_text")))


def test_a_single_instant_can_be_drawn():
    structure = tg.Engine(tg.Trajectories.from_arrays(np.zeros((1, 2, 2)))).structure(0)
    assert "1 maximal group at m = 2, δ = 0" in texts(draw_graph(structure.groups()).axes[1])
    assert "1 group" in texts(draw_multiples(structure, 2, 0).axes[0])
    assert "t = 0: 1 component" in texts(draw_discs(structure.tracks, 0, 0).axes[0])


def test_a_figure_shows_in_a_notebook_without_a_magic():
    data, _ = DisplayFormatter().format(draw_graph(scenario("collapse").structure()))
    assert data["image/png"].startswith(PNG)


def test_the_engines_side_imports_no_plotting_or_widgets():
    code = "import sys, trajgroup.teaching; print({'matplotlib', 'ipywidgets', 'bqplot'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda walk: draw_discs(walk.tracks, 0.5, 11), "times has 11.*from 0.* to 10"),
        (lambda walk: draw_discs(walk.tracks, 0.5, []), r"times=\[\].*from 1 to 4"),
        (lambda walk: draw_discs(walk.tracks, -1, 0), "eps=-1"),
        (lambda walk: draw_graph(walk), "is a Scenario"),
        (lambda walk: draw_multiples(walk.structure(), range(1, 9), 0), r"m=range\(1, 9\) has 8 values"),
        (lambda walk: draw_multiples(walk.structure(), 2, [0, -1]), "delta=-1"),
        (lambda _: draw_graph(tg.Engine(tg.datasets.crowd(30, 2)).structure(1)), "30 are too many.*select"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(ValueError, match=message):
        call(scenario("chain"))
