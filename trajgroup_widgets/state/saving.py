"""A state as a saved file."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from trajgroup.errors import UserError
from trajgroup.export.replacing import replacing
from trajgroup.io.saved import Saved, write_saved
from trajgroup.io.sources.files import SAVED_SUFFIX
from trajgroup_widgets.state.stored_view import essentials, take_view, to_json
from trajgroup_widgets.state.traits import State


def save_state(state: State, path: Any) -> tuple[object, ...]:
    """Write the file in one step. Gives the value for ``state.saved``, once the user has the file."""
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() != SAVED_SUFFIX:
        raise UserError(f"path={str(path)!r:.80}: give a name that ends in {SAVED_SUFFIX}.")
    with state.lock:
        source = state.source
        view = take_view(state)
        written = essentials(state)
    whole = (source.whole or source).engine.tracks
    with replacing(Path(path).expanduser()) as draft:
        write_saved(Saved(whole, source.engine.tracks, source.narrowing, *to_json(view)), draft)
    return written
