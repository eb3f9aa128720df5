"""All views, controls and panels on one state."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import TYPE_CHECKING, Any

import ipywidgets as w

from trajgroup._util.progress import Progress
from trajgroup.groups import Groups
from trajgroup_widgets.controls.parameters import Controls
from trajgroup_widgets.controls.playback import TimeControl
from trajgroup_widgets.controls.status import Status
from trajgroup_widgets.panels.side import SidePanel
from trajgroup_widgets.panels.toolbar import Toolbar
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container, with_picture
from trajgroup_widgets.views.charts import ReebView, TimelineView
from trajgroup_widgets.views.map import MapView
from trajgroup_widgets.views.spacetime import SpaceTimeView

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Explorer(Container):
    """The whole explorer as one widget. Get one from :func:`explore`.

    Attributes
    ----------
    state
        The parameters, time and selection. Setting one moves the controls, and the other way round.
    """

    def __init__(self, state: State, *, _open_files: Callable[[], None] | None = None) -> None:
        # Views hear of a change in this order, so those that take the browser longest come first.
        self.status = Status(state)
        self.views = {kind.name: kind(state) for kind in (ReebView, TimelineView, SpaceTimeView, MapView)}
        self.time_control = TimeControl(state)
        self.controls = Controls(state)
        self.side = SidePanel(state, self.views)
        self.toolbar = Toolbar(state, self.side.show_tab, _open_files)
        bar = w.Box([self.status, self.toolbar]).add_class("tg-bar")
        views = [self.views[name] for name in ("spacetime", "map", "reeb", "timeline")]
        super().__init__(
            [w.Box([bar, self.controls, *views, self.time_control, self.side]).add_class("tg-grid")]
        )
        self.attach(state, "tg-explorer")

    @property
    def groups(self) -> Groups:
        """The groups for the current parameters. Waits for them if they are still being computed."""
        return self.state.groups

    def figure(self) -> Figure:
        """All four views as a matplotlib figure."""
        from trajgroup_widgets.painters.figures.page import overview

        return overview(self.state, self.views)

    def export_html(
        self,
        path: str | PathLike[str],
        eps: Any = None,
        alpha: Any = None,
        m: Any = None,
        delta: Any = None,
        *,
        progress: Progress = None,
    ) -> None:
        """Write one web page with the four views, which needs no Python and no network.

        Its sliders step through the given lists of values; by default, the current one and its neighbours.
        A grid that would make too large a file is refused.
        """
        from trajgroup_widgets.standalone import export_state

        export_state(self.state, path, eps=eps, alpha=alpha, m=m, delta=delta, progress=progress)

    def close(self) -> None:
        """Stop the background work and free all widgets."""
        if hasattr(self, "state"):
            self.state.close()
        super().close()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        from trajgroup_widgets.painters.figures.page import png

        return with_picture(super()._repr_mimebundle_(**options), lambda: png(self.figure()))

    def __repr__(self) -> str:
        return f"<Explorer of {self.state.scene.groups!r}>"


def explore(
    data: Any,
    eps: float | None = None,
    alpha: Any = None,
    m: int | None = None,
    delta: Any = None,
    **read_options: Any,
) -> Explorer:
    """Explore who travels with whom.

    Parameters
    ----------
    data
        Tracks, an :class:`trajgroup.Engine`, or whatever :func:`trajgroup.read` takes, with its options.
    eps, alpha, m, delta
        Where the sliders start. Without `eps`, those not given are suggested from the data. With it, they
        are ``alpha=0, m=2, delta=0``, as in the engine.
    """
    return Explorer(State(data, eps=eps, alpha=alpha, m=m, delta=delta, **read_options))
