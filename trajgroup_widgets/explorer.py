"""All views, controls and panels on one state."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import TYPE_CHECKING, Any, cast

import ipywidgets as w

from trajgroup._util.progress import Progress
from trajgroup.groups import Groups
from trajgroup_widgets.controls.parameters import Controls
from trajgroup_widgets.controls.playback import TimeControl
from trajgroup_widgets.controls.status import Status
from trajgroup_widgets.head_start import compile_ahead
from trajgroup_widgets.painters import assets
from trajgroup_widgets.painters.figures import png, with_picture
from trajgroup_widgets.panels.background import BackgroundDialog
from trajgroup_widgets.panels.saving import SaveButton
from trajgroup_widgets.panels.side import SidePanel
from trajgroup_widgets.panels.toolbar import Toolbar
from trajgroup_widgets.state import State
from trajgroup_widgets.state.lifetime import current_notebook
from trajgroup_widgets.state.observer import Container
from trajgroup_widgets.state.saving import save_state
from trajgroup_widgets.views.charts import ReebView, TimelineView
from trajgroup_widgets.views.map import MapView
from trajgroup_widgets.views.spacetime import SpaceTimeView
from trajgroup_widgets.views.view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUPPORTED = ("state", "groups", "views", "figure", "export_html", "save", "save_video", "close")


class Explorer(Container):
    """The whole explorer as one widget. :func:`explore` makes one together with its state.

    Parameters
    ----------
    state
        The :class:`State` to show and to control.

    Attributes
    ----------
    state : State
        The parameters, time and selection. Setting one moves the controls, and the other way round.
    views : dict
        The four views by name: ``"spacetime"``, ``"map"``, ``"reeb"`` and ``"timeline"``.
    """

    def __init__(self, state: State, *, _open_files: Callable[[], None] | None = None) -> None:
        # Widgets hear of a change in this order. First come those that are quick to make and slow to paint,
        # so that the browser has work while the kernel makes the rest.
        self.status = Status(state)
        kinds = (SpaceTimeView, MapView, TimelineView, ReebView)
        self.views: dict[str, View] = {kind.name: kind(state) for kind in kinds}
        self.time_control = TimeControl(state)
        self.controls = Controls(state)
        figures = {name: view.figure for name, view in self.views.items()}
        self.side = SidePanel(state, figures | {"overview": self.figure}, self.save_video)
        self.toolbar = Toolbar(state, self.side.show_tab, _open_files)
        self.backgrounds = BackgroundDialog(state)
        self._map.offer_backgrounds(self.backgrounds.open_dialog)
        self.save_button = SaveButton(state)
        bar = w.Box([self.status, self.toolbar, self.save_button]).add_class("tg-bar")
        views = [self.views[name] for name in ("reeb", "timeline", "map", "spacetime")]
        swap = w.HTML(assets.source("swap.html")).add_class("tg-swap")
        grid = w.Box([bar, self.controls, swap, *views, self.time_control, self.side]).add_class("tg-grid")
        super().__init__([grid, self.backgrounds])
        self.attach(state, "tg-explorer")

    @property
    def groups(self) -> Groups:
        """The groups for the current parameters. Reading waits for them if they are still being computed."""
        return self.state.groups

    def figure(self) -> Figure:
        """Draw all four views for print, once the groups for the current parameters are there.

        Returns
        -------
        matplotlib.figure.Figure
            The views with their axes, the legend and the parameters.
        """
        from trajgroup_widgets.painters.figures.page import overview

        self.state.measurer.finish()
        with self.state.lock:
            scene = self.state.scene
            painters = {name: view.painter() for name, view in self.views.items()}
        return overview(scene, painters)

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

        Parameters
        ----------
        path
            The file to write. A failure leaves an older file of that name as it was.
        eps, alpha, m, delta
            The values that each slider steps through, in the units of :func:`explore`. By default the current
            value and one or two near it.
        progress
            ``None`` shows a bar if the work is long, and ``False`` never. A function is called with the stage
            and the fraction done, and abandons the work by raising.

        Raises
        ------
        ValueError
            If there are over 600 combinations of values or over 3,000 entities, or the page would be over
            25 MB.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> from trajgroup_widgets import explore
        >>> explorer = explore(scenario("outing").tracks, eps=0.5)
        >>> explorer.export_html("outing.html", eps=[0.4, 0.5], alpha=[0], m=[2, 3], delta=[0])
        >>> explorer.close()
        """
        from trajgroup_widgets.standalone import export_state

        export_state(self.state, path, eps=eps, alpha=alpha, m=m, delta=delta, progress=progress)

    def save(self, path: str | PathLike[str]) -> None:
        """Write one file with the tracks, the narrowing, the parameters, the view and the background.

        :func:`explore`, :func:`trajgroup.read` and the dashboard open it, without the original files.

        Parameters
        ----------
        path
            A name that ends in ``.trajgroup``. A failure leaves an older file of that name as it was.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> from trajgroup_widgets import explore
        >>> explorer = explore(scenario("overlap").tracks, eps=0.5, m=3)
        >>> explorer.save("work.trajgroup")
        >>> again = explore("work.trajgroup")
        >>> again.state.m, len(again.groups)
        (3, 3)
        >>> explorer.close()
        >>> again.close()
        """
        self.state.updater.finish()
        self.state.saved = save_state(self.state, path)

    def save_video(
        self, path: str | PathLike[str], seconds: float = 20, fps: float = 25, *, progress: Progress = None
    ) -> None:
        """Write a video of the time window: the map, above the Reeb graph with its cursor.

        The map has the background, the selection and the zoom that it has on the screen, and follows what it
        follows there.

        Parameters
        ----------
        path
            A name that ends in ``.gif``, or in ``.mp4`` if the program ffmpeg is on the PATH. A failure
            leaves an older file of that name as it was.
        seconds
            How long the video lasts.
        fps
            Its frames in a second, from 1 to 50.
        progress
            As for :meth:`export_html`.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> from trajgroup_widgets import explore
        >>> explorer = explore(scenario("outing").tracks, eps=0.5)
        >>> explorer.save_video("outing.gif", seconds=1, fps=5)
        >>> explorer.close()
        """
        from trajgroup_widgets.video.saving import count_frames, write_video

        count_frames(path, seconds, fps)
        self.state.measurer.finish()
        with self.state.lock:
            plan = self._map.plan()
            paint_graph = self.views["reeb"].painter()
        write_video(plan, self._map.camera, paint_graph, path, seconds, fps, progress)

    @property
    def _map(self) -> MapView:
        return cast(MapView, self.views["map"])

    def close(self) -> None:
        """Stop the background work and free all widgets."""
        if hasattr(self, "state"):
            self.state.close()
        super().close()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return with_picture(super()._repr_mimebundle_(**options), lambda: png(self.figure()))

    def __dir__(self) -> list[str]:
        return list(_SUPPORTED)

    def __repr__(self) -> str:
        return f"<Explorer of {self.state.scene.result!r}>"


def explore(
    data: Any,
    eps: float | str | None = None,
    alpha: Any = None,
    m: int | None = None,
    delta: Any = None,
    *,
    background: Any = None,
    **read_options: Any,
) -> Explorer:
    """Explore who travels with whom.

    The four parameters say where the sliders start. Without `eps`, those that are not given are suggested
    from the data. With it, they are ``alpha=0``, ``m=2`` and ``delta=0``, as in the engine. A file from
    :meth:`Explorer.save` opens as it was saved, but for what is given here.

    Parameters
    ----------
    data
        Tracks, a :class:`trajgroup.Engine`, or whatever :func:`trajgroup.read` takes.
    eps
        The radius of each entity's disc, in the unit of the positions (metres for lon/lat), or a text such
        as ``"0.2 km"``. Two entities are linked within ``2 * eps``.
    alpha
        The longest break in a link that is ignored, in the unit of the times. On dated tracks it is a
        ``timedelta``, a text such as ``"90min"``, or a number of seconds.
    m
        The least number of members of a group.
    delta
        The least duration of a group, given like `alpha`.
    background
        What lies under the map: an image, a GeoJSON outline or tiles. See :doc:`/maps`.
    **read_options
        Passed to :func:`trajgroup.read`.

    Returns
    -------
    Explorer
        A widget, which shows when it is the last expression of a notebook's cell.

    Examples
    --------
    >>> from trajgroup.teaching import scenario
    >>> from trajgroup_widgets import explore
    >>> explorer = explore(scenario("overlap").tracks, eps=0.5, m=3)
    >>> len(explorer.groups)
    3
    >>> explorer.state.m = 5
    >>> explorer.groups[0].members
    ('Ada', 'Ben', 'Cy', 'Dot', 'Eli')
    >>> explorer.close()
    """
    compile_ahead()
    if notebook := current_notebook():
        notebook.free_unused()  # Before reading, so that the new data can take the room of the old.
    return Explorer(
        State(data, eps=eps, alpha=alpha, m=m, delta=delta, background=background, **read_options)
    )
