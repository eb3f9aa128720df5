"""The tracks of all entities: their fixes, their clock and their space."""

from trajgroup.tracks.trajectories import Trajectories

__all__ = ["Trajectories"]
