"""The explorer and its views, for JupyterLab and Voilà."""

from typing import TYPE_CHECKING

from trajgroup._util.lazy import exports

if TYPE_CHECKING:
    from trajgroup_widgets.controls.parameters import Controls
    from trajgroup_widgets.controls.playback import TimeControl
    from trajgroup_widgets.controls.status import Status
    from trajgroup_widgets.explorer import Explorer, explore
    from trajgroup_widgets.state import State
    from trajgroup_widgets.views.charts import ReebView, TimelineView
    from trajgroup_widgets.views.map import MapView
    from trajgroup_widgets.views.spacetime import SpaceTimeView

__all__ = [
    "Controls",
    "Explorer",
    "MapView",
    "ReebView",
    "SpaceTimeView",
    "State",
    "Status",
    "TimeControl",
    "TimelineView",
    "explore",
]

__getattr__, __dir__ = exports(
    __name__,
    Controls="controls.parameters",
    Explorer="explorer",
    MapView="views.map",
    ReebView="views.charts",
    SpaceTimeView="views.spacetime",
    State="state",
    Status="controls.status",
    TimeControl="controls.playback",
    TimelineView="views.charts",
    explore="explorer",
)
