"""The views as matplotlib figures, for print and for where widgets cannot run.

This module does not import matplotlib, which is slow to load and which the dashboard seldom needs.
"""

from __future__ import annotations

import io
import os
from base64 import b64encode
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# One of a scene's pixels is one point, so that line widths and font sizes carry over as they are.
POINTS_PER_INCH = 72


def png(figure: Figure, dpi: float = POINTS_PER_INCH) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi)
    return buffer.getvalue()


def with_picture(bundle: dict[str, Any], draw: Callable[[], bytes]) -> dict[str, Any]:
    """A widget's MIME bundle with a PNG for where widgets cannot run. Under Voilà they always can."""
    if os.environ.get("SERVER_SOFTWARE", "").startswith("voila") or "VOILA_PREHEAT" in os.environ:
        return bundle
    return bundle | {"image/png": b64encode(draw()).decode()}
