"""The one object that all views observe, and what keeps its result current."""

from trajgroup_widgets.state.traits import PARAMETERS, State

__all__ = ["PARAMETERS", "State"]
