"""The views as matplotlib figures, for print and for where widgets cannot run.

This module does not import matplotlib, which is slow to load and which the dashboard seldom needs.
"""

from __future__ import annotations

import io
import os
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# One of a scene's pixels is one point, so that line widths and font sizes carry over as they are.
POINTS_PER_INCH = 72


class MissingFontWarning(UserWarning):
    """No installed font has some characters of a figure."""


@contextmanager
def quiet_about_glyphs() -> Iterator[None]:
    """Matplotlib warns of each missing character, where one `MissingFontWarning` says it all."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from", UserWarning)
        yield


def png(figure: Figure, dpi: float = POINTS_PER_INCH) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi)
    return buffer.getvalue()


def with_picture(bundle: dict[str, Any], draw: Callable[[], bytes]) -> dict[str, Any]:
    """A widget's MIME bundle with a PNG for where widgets cannot run. Under Voilà they always can."""
    if os.environ.get("SERVER_SOFTWARE", "").startswith("voila") or "VOILA_PREHEAT" in os.environ:
        return bundle
    with quiet_about_glyphs():
        warnings.simplefilter("ignore", MissingFontWarning)  # The user has not asked for this picture.
        return bundle | {"image/png": b64encode(draw()).decode()}
