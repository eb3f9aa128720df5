"""The Save button."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path, PurePath

from trajgroup._util.progress import Callback
from trajgroup.errors import UserError
from trajgroup.io.sources.files import SAVED_SUFFIX
from trajgroup_widgets.panels.delivering import LARGEST_DOWNLOAD
from trajgroup_widgets.panels.panel import Request, StatePanel
from trajgroup_widgets.state import State
from trajgroup_widgets.state.saving import save_state
from trajgroup_widgets.state.worker import Task


class SaveButton(StatePanel):
    """Hands the saved file to the browser."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.task = Task("save", state.lock, self.refresh)
        self.attach(state, "tg-save")

    def update(self) -> None:
        if self.task.failed:
            self.state.notice = f"Not saved. {self.task.status}"
            self.task.cancel()
        self.show("save", is_saving=bool(self.task.status))

    def do_save(self, request: Request) -> None:
        self.task.start(self._deliver, "Saving")

    def close(self) -> None:
        self.detach()
        if hasattr(self, "task"):
            self.task.close()
        super().close()

    def _deliver(self, report: Callback) -> None:
        state = self.state
        state.updater.finish()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"work{SAVED_SUFFIX}")
            written = save_state(state, path)
            if path.stat().st_size > LARGEST_DOWNLOAD:
                raise UserError(
                    f"The file would be over the {LARGEST_DOWNLOAD // 10**6} MB that a page can hand over. "
                    "In a notebook, explorer.save() writes larger ones."
                )
            stem = re.sub(r"[^\w .-]", "_", PurePath(state.source.title).stem) or "work"
            self.download(f"{stem}{SAVED_SUFFIX}", path.read_bytes())
        state.saved = written
