"""What lies under the map: an image, an outline or tiles.

`reading` checks what the user gives and makes one of the plain `values` of it. `placing` puts that on the map
of some tracks.
"""
