import numpy as np
import pytest

from trajgroup_widgets.scene.style import companions
from trajgroup_widgets.scene.style.lettering import shortened, text_width
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.style.palette import HUES
from trajgroup_widgets.scene.style.theme import THEMES, contrast, text_on

# Machado, Oliveira and Fernandes 2009, at full severity, on linear RGB.
VISION = {
    "normal": np.eye(3),
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritanopia": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}
RGB_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def seen_as(colours, vision):
    """In CIELAB, where a difference of about 2 is just noticeable."""
    encoded = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)
    xyz = np.clip(linear @ np.transpose(VISION[vision]), 0, 1) @ RGB_TO_XYZ.T / RGB_TO_XYZ.sum(axis=1)
    x, y, z = np.cbrt(xyz).T
    return np.column_stack((116 * y - 16, 500 * (x - y), 200 * (y - z)))


@pytest.mark.parametrize("vision", VISION)
@pytest.mark.parametrize("theme", THEMES)
def test_unrelated_hues_and_the_two_tones_differ_for_colour_blind_readers(vision, theme):
    dark, light = seen_as(THEMES[theme].entities, vision).reshape(2, HUES, 3)
    for steps in range(HUES // 3, HUES // 2 + 1):
        assert np.linalg.norm(dark - np.roll(dark, steps, axis=0), axis=1).min() > 12
    assert np.linalg.norm(dark - light, axis=1).min() > 6


@pytest.mark.parametrize("theme", THEMES.values())
def test_strands_stand_out_from_the_paper_and_labels_from_their_bars(theme):
    assert contrast("#000000", "#ffffff") == pytest.approx(21)
    assert min(contrast(colour, theme.paper) for colour in theme.entities) > 2
    assert min(contrast(colour, text_on(colour)) for colour in theme.entities) >= 3.5


def herds(count, size, times=20):
    """Positions of herds that keep far apart. Entity k is in herd k % count."""
    rng = np.random.default_rng(0)
    herd = np.arange(count * size) % count
    return herd, rng.normal(size=(times, len(herd), 2)) + 1000 * herd[:, None]


@pytest.mark.parametrize(("count", "size"), [(4, 3), (5, 40), (110, 10)])
def test_companions_stand_together_and_get_related_hues(count, size):
    herd, positions = herds(count, size)
    found = companions.find_companions(positions)
    assert np.count_nonzero(np.diff(herd[np.argsort(found.rank)])) == count - 1
    hue = np.exp(2j * np.pi * (found.shade % HUES) / HUES)
    assert all(abs(hue[herd == k].mean()) > 0.9 for k in range(count))
    assert abs(hue.mean()) < 0.3


def test_a_set_has_the_hue_of_a_member_however_it_is_listed():
    found = companions.find_companions(herds(4, 3)[1])
    members = np.array([0, 4, 8, 1])
    assert found.shade_of(members) == found.shade_of(members[::-1])
    assert found.shade_of(members) in found.shade[members] % HUES


def test_a_pair_keeps_its_hue_whichever_strays_join_it():
    pair = np.array([3, 8])
    positions = np.random.default_rng(0).normal(scale=100, size=(40, 12, 2))
    positions[:, pair[1]] = positions[:, pair[0]] + 0.1
    found = companions.find_companions(positions)
    strays = np.setdiff1d(np.arange(12), pair)
    joined = [np.append(pair, strays[first : first + count]) for first in range(6) for count in range(5)]
    assert {found.shade_of(members) for members in joined} == {found.shade_of(pair)}
    assert len(set(found.shade[strays] % HUES)) > 3


def test_no_sets_have_no_shades():
    nothing = np.empty(0, np.int64)
    assert len(companions.find_companions(herds(4, 3)[1]).shades_of(nothing, nothing)) == 0


@pytest.mark.parametrize("positions", [np.zeros((3, 1, 2)), np.zeros((3, 9, 3)), np.full((3, 4, 2), np.nan)])
def test_tracks_without_neighbours_or_distances_still_get_colours(positions):
    found = companions.find_companions(positions)
    assert sorted(found.rank) == list(range(positions.shape[1]))
    assert len(set(found.shade)) == positions.shape[1]


@pytest.mark.parametrize(
    ("ids", "short"),
    [
        (["OSUX83041", "OSUX89141"], ["83041", "89141"]),
        (["goat_01", "goat_02"], ["01", "02"]),
        (["herd A-Anna", "herd A-Anke"], ["Anna", "Anke"]),
        (["Marta", "Maria"], ["Marta", "Maria"]),
        ([367000140, 367000150], ["367000140", "367000150"]),
        (["dog", "sheep01", "sheep02"], ["dog", "sheep01", "sheep02"]),
        (["cow", "cow1"], ["cow", "cow1"]),
        (["F01", "F02"], ["F01", "F02"]),
        ([10.5, 10.7], ["10.5", "10.7"]),
        (["only_one"], ["only_one"]),
    ],
)
def test_a_shared_prefix_is_dropped_but_no_word_or_number_is_cut(ids, short):
    assert Names(ids).short == short


def test_a_set_gets_as_many_names_as_fit():
    names = Names(["Cilla", "Gabs", "Mvubu", "Pepper", "Queen", "Toni"])
    members = np.array([5, 2, 0, 3, 4])
    assert names.fitted(members, 400) == "Cilla, Mvubu, Pepper, Queen and Toni"
    assert names.fitted(members, 140) == "Cilla, Mvubu and 3 more"
    assert names.fitted(members, 60) == "Cilla +4"
    assert names.fitted(members, 20) == ""
    assert names.listed([1]) == "Gabs"


def test_a_long_name_loses_its_middle():
    assert shortened("Toni", 50) == "Toni"
    assert shortened("collar 2019 north 17", 50).endswith("17")
    assert text_width(shortened("水牛水牛水牛水牛", 50)) <= 50
