"""The colours of the light and the dark theme."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from trajgroup_widgets.scene.style.palette import entity_colours


class Theme(NamedTuple):
    paper: str
    ink: str
    muted: str  # axes and notes
    faint: str  # whatever is in no group
    grid: str
    band: str  # behind strands that are together
    accent: str
    entities: tuple[str, ...]
    categories: tuple[str, ...]
    ramp: tuple[str, ...]  # from small to large


# Categories are from the schemes of Okabe and Ito and of Paul Tol, and ramps from viridis, all of which were
# made for colour-blind readers. Those too close to the paper are left out.
THEMES = {
    "light": Theme(
        paper="#ffffff",
        ink="#1c2430",
        muted="#5b6675",
        faint="#a9b1bc",
        grid="#e6e9ee",
        band="#dfe4ec",
        accent="#0072b2",
        entities=entity_colours(0.515),
        categories=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#5e4fa2", "#882255"),
        ramp=("#c2df23", "#5ec962", "#21a585", "#2a788e", "#414487", "#440154"),
    ),
    "dark": Theme(
        paper="#151a21",
        ink="#eef1f5",
        muted="#a3adbb",
        faint="#5d6877",
        grid="#29313c",
        band="#333d4b",
        accent="#56b4e9",
        entities=entity_colours(0.70),
        categories=("#3391d6", "#e69f00", "#1fb58a", "#e08fbb", "#9bd7f7", "#ee6f2d", "#9d8ff0", "#f0e442"),
        ramp=("#5a4fa8", "#3274a1", "#21918c", "#35b779", "#90d743", "#fde725"),
    ),
}
CATEGORIES = len(THEMES["light"].categories)
RAMP_STEPS = len(THEMES["light"].ramp)
_DARK_TEXT = "#10151c"
_LIGHT_TEXT = "#ffffff"
_ENOUGH_FOR_WHITE = 3.5  # On vivid middle tones, small white text reads better than its ratio suggests.


def mix(colour: str, background: str, share: float) -> str:
    """The opaque colour that has a `share` of one colour, and the rest of another."""
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(background[1:]), strict=True)
    return "#" + bytes(round(share * ours + (1 - share) * theirs) for ours, theirs in channels).hex()


def text_on(colour: str) -> str:
    """Black or white, whichever reads better on a colour."""
    return _LIGHT_TEXT if contrast(_LIGHT_TEXT, colour) >= _ENOUGH_FOR_WHITE else _DARK_TEXT


def contrast(a: str, b: str) -> float:
    """The contrast ratio of the Web Content Accessibility Guidelines, from 1 to 21."""
    darker, lighter = sorted(map(_luminance, (a, b)))
    return (lighter + 0.05) / (darker + 0.05)


@cache
def _luminance(colour: str) -> float:
    encoded = [channel / 255 for channel in bytes.fromhex(colour[1:])]
    red, green, blue = (v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in encoded)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
