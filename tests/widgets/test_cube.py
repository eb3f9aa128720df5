"""The cube fills its panel, marks where time is cut, and names its tracks."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from trajgroup_widgets import SpaceTimeView, State
from trajgroup_widgets.scene.cube.lens import Lens
from trajgroup_widgets.scene.style.headings import FIRST_CAMERA

pytestmark = pytest.mark.filterwarnings("ignore:Gaps longer than max_gap")


@pytest.fixture
def view():
    """Two walk apart from each other for 10 steps, are gone for long, and walk for 30 more."""
    times = [*range(11), *range(970, 1001)]
    rows = [(name, time, x, step) for name, x in (("Ann", 0), ("Bo", 40)) for step, time in enumerate(times)]
    return SpaceTimeView(State(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), eps=1, max_gap=5))


@pytest.mark.parametrize("size", [(294, 195), (319, 305), (500, 200), (500, 280)])
def test_the_cube_fills_its_panel(view, size):
    lens = Lens(view.state.scene.window_scene.cube.axes, size, FIRST_CAMERA, y_down=False)
    corners = np.concatenate((lens.level(-1), lens.level(1)))
    assert ((corners > 0) & (corners < size)).all()
    assert (np.ptp(corners, axis=0) / size > 0.72).all()


@pytest.mark.parametrize(("y_down", "sign"), [(False, -1), (True, 1)])
def test_from_above_the_cube_is_the_map(view, y_down, sign):
    lens = Lens(view.state.scene.window_scene.cube.axes, (500, 200), {"turn": 0, "tilt": 90}, y_down)
    steps = lens.to_pixels(np.eye(3)) - lens.to_pixels([0, 0, 0])
    assert steps / steps[0, 0] == pytest.approx(np.array([[1, 0], [0, sign], [0, 0]]), abs=1e-6)


def test_a_cut_is_marked_where_it_is(view):
    def marks():
        [lines] = [some for some in view.figure().axes[0].collections if some.get_label() == "cuts"]
        return len(lines.get_segments())

    assert view.surface.base["cuts"] == [pytest.approx(-0.5, abs=0.01)]  # A quarter of the way up.
    assert marks() == 1
    view.state.skip_gaps = False
    assert (view.surface.base["cuts"], marks()) == ([], 0)


def test_tracks_have_their_names_and_their_colours_while_alone(view):
    [axes] = view.figure().axes
    assert {"Ann", "Bo"} <= {text.get_text() for text in axes.texts}
    scene = view.state.scene
    own = [scene.colouring.colours[shade] for shade in scene.colouring.of_entities]
    alone, _ = (some for some in axes.collections if some.get_label() == "tracks")
    assert {to_hex(colour) for colour in alone.get_colors()} == set(own)
