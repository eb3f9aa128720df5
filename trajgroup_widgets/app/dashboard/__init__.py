"""The explorer as a whole page, with a dialog for opening files."""

from trajgroup_widgets.app.dashboard.page import launch

__all__ = ["launch"]
