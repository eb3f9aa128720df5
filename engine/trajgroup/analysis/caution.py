"""Why a suggested link distance deserves little trust."""

from __future__ import annotations

from trajgroup.analysis.sampling import usual_detour, usual_run, usual_step
from trajgroup.analysis.scales import Evidence, Scale
from trajgroup.core import describe_distance
from trajgroup.tracks import Trajectories
from trajgroup.tracks.runs import Runs

_FEWEST_STEPS_IN_A_RUN = 8  # With fewer, δ cannot be both several steps and well below a run.
_WIDEST_DETOUR = 0.75  # of the link distance. Beyond it, straight lines between fixes make and break links.
# Errors of position make detours too. Unlike those of motion they do not grow over two steps,
_GROWTH_OF_MOTION = 1.2
_WIDEST_ERROR = 2.0  # and the link distance of any company that can be seen is at least half as large.
_NO_COMPANY = {
    Evidence.SEASON: "No distance clearly beats chance. These entities share a region and a period, as on a "
    "migration, but are hardly closer at the same moment than a little earlier or later.",
    Evidence.SPACING: "No distance clearly beats chance. These groups may be mere coincidence.",
}
_USE_YOUR_OWN = "Set ε to half the distance at which your entities interact."


def find_caution(tracks: Trajectories, scale: Scale | None, distance: float) -> str:
    """The gravest reason, as sentences, or nothing."""
    runs = tracks.runs
    if scale is None:
        return "No two entities were seen apart at one time, so there is no company to measure."
    if usual_run(runs) <= _FEWEST_STEPS_IN_A_RUN * usual_step(runs):
        return f"The unbroken tracks have too few fixes to tell company from chance. {_USE_YOUR_OWN}"
    if scale.evidence is not Evidence.COMPANY:
        return f"{_NO_COMPANY[scale.evidence]} {_USE_YOUR_OWN}"
    if _is_sparse(runs, distance):
        return (
            f"The fixes are too sparse for a link distance of {describe_distance(tracks, distance)}. "
            "Between two of them, an entity can stray that far unseen. "
            "Trust lasting groups, but not brief ones or the times of merges and splits."
        )
    return ""


def _is_sparse(runs: Runs, distance: float) -> bool:
    detour = usual_detour(runs)
    if detour <= _WIDEST_DETOUR * distance:
        return False
    return detour > _WIDEST_ERROR * distance or usual_detour(runs, steps=2) > _GROWTH_OF_MOTION * detour
