"""Conversion from the engine's Cartesian positions to a flat map and to the user's coordinates."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from trajgroup._util.arrays import Floats


class Ground(NamedTuple):
    """Which way is up on the Earth: at p it is ``v + (v · bulge) bulge``, with ``v = p - centre``."""

    curved: bool = False
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    bulge: tuple[float, float, float] = (0.0, 0.0, 0.0)  # the Earth's axis, times its second eccentricity


@dataclass(frozen=True)
class Space:
    """A plane or a volume in which the user's coordinates are the engine's positions.

    Attributes
    ----------
    unit
        The unit of positions and of ε where it is known, such as ``"m"`` or ``"px"``.
    scale
        The length of one pixel along x and along y, if the positions were scaled when they were read.
    """

    unit: str = ""
    scale: tuple[float, float] | None = field(default=None, kw_only=True)

    @property
    def geographic(self) -> bool:
        """Whether :meth:`to_user` gives longitude and latitude."""
        return False

    @property
    def ground(self) -> Ground:
        return Ground()

    def to_map(self, positions: Floats) -> Floats:
        """Positions ``(n, 2 or 3)`` as ``(n, 2)`` on a map in the unit of ε."""
        return positions[:, :2]

    def to_user(self, positions: Floats) -> dict[str, Floats]:
        """Positions as named columns: ``x, y`` and perhaps ``z``, or ``lon, lat``."""
        return dict(zip("xyz", positions.T, strict=False))
