"""The colours of entities: a circle of hues in OKLCH, each in two tones.

Readers with red-green colour blindness see only lightness and the axis from blue to yellow. So the green
side of the circle is lighter than the red side, and for them too it stays a loop instead of folding up.
"""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats

HUES = 18
TONES = 2

_FIRST_HUE = 255.0  # degrees: blue
_LIGHTEST_HUE = 155.0  # green
_LIGHTNESS_SWING = 0.095
_TONE_STEP = 0.095  # of lightness
_CHROMAS = np.linspace(0.155, 0.05, 22)  # The first that a screen can show is taken.

# Björn Ottosson's definition of Oklab.
_LAB_TO_CONES = np.array(
    [[1, 0.3963377774, 0.2158037573], [1, -0.1055613458, -0.0638541728], [1, -0.0894841775, -1.2914855480]]
)
_CONES_TO_RGB = np.array(
    [
        [4.0767416621, -3.3077115913, 0.2309699292],
        [-1.2684380046, 2.6097574011, -0.3413193965],
        [-0.0041960863, -0.7034186147, 1.7076147010],
    ]
)


def entity_colours(lightness: float) -> tuple[str, ...]:
    """The colour of shade ``tone * HUES + hue``. The darker tone lies around this lightness."""
    angles = np.radians(_FIRST_HUE + 360 * np.arange(HUES) / HUES)
    swings = _LIGHTNESS_SWING * np.cos(angles - np.radians(_LIGHTEST_HUE))
    return tuple(
        _most_vivid(lightness + tone * _TONE_STEP + swing, angle)
        for tone in range(TONES)
        for angle, swing in zip(angles, swings, strict=True)
    )


def _most_vivid(lightness: float, angle: float) -> str:
    lab = np.column_stack(
        (np.full(len(_CHROMAS), lightness), _CHROMAS * np.cos(angle), _CHROMAS * np.sin(angle))
    )
    rgb = (lab @ _LAB_TO_CONES.T) ** 3 @ _CONES_TO_RGB.T
    can_be_shown = ((rgb >= 0) & (rgb <= 1)).all(axis=1)
    return _to_hex(rgb[can_be_shown.argmax()])


def _to_hex(linear: Floats) -> str:
    """With the transfer function of sRGB."""
    encoded = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return "#" + bytes(np.rint(255 * encoded).astype(np.uint8)).hex()
