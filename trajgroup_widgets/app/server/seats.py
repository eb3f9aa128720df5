"""The cap on visitors. Each open page takes a seat, because each has a kernel."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from traitlets import Int
from traitlets.config import Configurable

from trajgroup_widgets.app.server import USUAL_SEATS
from trajgroup_widgets.app.server.kernels import VisitorKernels

RETRY_SECONDS = 15
FULL_PAGE = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark">
<meta http-equiv="refresh" content="{RETRY_SECONDS}">
<link rel="icon" href="data:,">
<title>trajgroup: please wait</title>
<main style="max-width: 30em; margin: 30vh auto 0; padding: 0 1em; font: 16px/1.5 system-ui, sans-serif">
<h1 style="font-size: 1.4em">Sorry, the dashboard is full just now</h1>
<p>Please leave this page open. It tries again every {RETRY_SECONDS} seconds,
and lets you in when someone leaves.
<p>If you have the dashboard open in another tab, closing that tab frees a place.
</main>
</html>
"""
# On a reload, the old page's farewell may arrive after the request for the new one.
_FAREWELL_SECONDS = 1.0


@dataclass
class Seat:
    """Held while its page loads, and then for as long as the page's kernel lives."""

    browser: str
    kernel_id: str = ""
    is_loading: bool = True


class Seats(Configurable):
    most = Int(USUAL_SEATS, help="How many pages may be open at once.").tag(config=True)

    def __init__(self, kernels: VisitorKernels, **options: Any) -> None:
        super().__init__(**options)
        self._kernels = kernels
        self._taken: list[Seat] = []
        self._has_warned = False

    async def take(self, browser: str) -> Seat | None:
        """None if all are taken. A browser gets back the seat of a page of its own that it has lost."""
        if self._is_full() and any(seat.browser == browser for seat in self._taken):
            await asyncio.sleep(_FAREWELL_SECONDS)
        if not self._is_full():
            self._taken.append(Seat(browser))
            return self._taken[-1]
        for seat in self._taken:
            if seat.browser == browser and self._is_deserted(seat):
                seat.is_loading = True
                with suppress(Exception):  # A kernel that is ending by itself must not cost the seat.
                    await self._kernels.shutdown_kernel(seat.kernel_id)
                return seat
        if not self._has_warned:
            self._has_warned = True
            print(f"A visitor has to wait, because of --max-visitors {self.most}.", flush=True)
        return None

    def _is_full(self) -> bool:
        self._taken = [seat for seat in self._taken if seat.is_loading or self._kernels.lives(seat.kernel_id)]
        return len(self._taken) >= self.most

    def _is_deserted(self, seat: Seat) -> bool:
        return not seat.is_loading and not self._kernels.kernel_model(seat.kernel_id)["connections"]
