"""The α that the breaks call for, from some linked pairs that are followed for a while."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats
from trajgroup.analysis.sampling import Contacts, separations
from trajgroup.tracks.runs import Runs

_PROBES = 200
_LOOKS_PER_DELTA = 128
_LONGEST_BREAK = _LOOKS_PER_DELTA // 4  # in looks. A longer one is a parting.
_REACH = _LOOKS_PER_DELTA + _LONGEST_BREAK  # in looks either way, to see the end of each break that counts
# α also bridges the meetings of strangers. So an α of δ would have to rescue this share of the links,
_PRICE = 0.5
_EVIDENCE = 0.04  # and any α this share more, which is well above what a sample gives by accident.


class Breaks(NamedTuple):
    alpha: float  # 0 without evidence
    rescued: float  # the share of the links that last δ only with that α
    lasting: float  # the share that last δ with it


NO_BREAKS = Breaks(0.0, 0.0, 0.0)


def study_breaks(
    runs: Runs, contacts: Contacts, distance: float, delta: float, random: np.random.Generator
) -> Breaks:
    """The α that rescues the most links for its length, of those that short breaks keep from lasting δ."""
    if not len(contacts.time):
        return NO_BREAKS
    probes = contacts.some(_PROBES, random)
    look = delta / _LOOKS_PER_DELTA
    times = probes.time[:, None] + look * np.arange(-_REACH, _REACH + 1)
    gaps = _gaps(separations(runs, probes, times) <= distance)
    lasting = np.array([_share_lasting(gaps <= longest) for longest in range(_LONGEST_BREAK + 1)])
    gain = lasting - lasting[0]
    profit = gain - _PRICE * np.arange(len(gain)) / _LOOKS_PER_DELTA
    looks = int(np.argmax(profit))
    if profit[looks] < _EVIDENCE:
        return Breaks(0.0, 0.0, float(lasting[0]))
    # A break that spans some looks can last almost one more.
    return Breaks((looks + 1) * look, float(gain[looks]), float(lasting[looks]))


def _gaps(linked: Bools) -> Floats:
    """The length of the break that each look falls in: 0 while linked, and infinite if an end is not seen."""
    looks = np.arange(linked.shape[1])
    before = np.maximum.accumulate(np.where(linked, looks, -np.inf), axis=1)
    after = np.minimum.accumulate(np.where(linked, looks, np.inf)[:, ::-1], axis=1)[:, ::-1]
    return np.maximum(after - before - 1, 0)


def _share_lasting(held: Bools) -> float:
    """The share of the rows in which the stretch through the middle lasts δ."""
    back = np.logical_and.accumulate(held[:, _REACH::-1], axis=1).sum(axis=1)
    ahead = np.logical_and.accumulate(held[:, _REACH + 1 :], axis=1).sum(axis=1)
    return float(np.mean(back + ahead > _LOOKS_PER_DELTA))
