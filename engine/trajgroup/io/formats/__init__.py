"""From files and frames to long tables, in which a row is at most one fix.

A module for each container gives its cells. ``producers`` knows the exports of particular programs, and
``shapes`` the layouts that many share.
"""
