"""The programs and services whose exports are known. To add one, declare it and list it here."""

from __future__ import annotations

from trajgroup.io.formats.producers import ais, collars, movebank, pedestrians, pose_trackers, video_trackers

PRODUCERS = (
    pose_trackers.DEEPLABCUT,
    pose_trackers.SLEAP_SLOTS,
    pose_trackers.SLEAP_INSTANCES,
    pose_trackers.SLEAP_POINTS,
    pose_trackers.ANIPOSE,
    pedestrians.OBSMAT,
    pedestrians.MOT,
    pedestrians.STANFORD_DRONE,
    pedestrians.PETRACK,
    movebank.MOVEBANK,
    ais.DANISH,
    ais.MARINE_CADASTRE,
    collars.STARKEY,
    collars.LOTEK_WEB,
    collars.LOTEK_COLLAR,
    collars.VECTRONIC,
    collars.ARGOS_SOLUTIONS,
    collars.ARGOS_WEB,
    video_trackers.TRACKMATE,
    video_trackers.TRACKR,
    video_trackers.TREX,
    video_trackers.ANIMALTA,
    video_trackers.ETHOVISION,
    video_trackers.METRICA,
)
