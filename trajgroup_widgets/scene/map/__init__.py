"""The map: `moment` finds who is where, and `shapes` what is drawn for them.

`routes` are the tracks under them, and `sight` is the area that shows. `labels` and `margins` are what a
figure writes over them. The browser, which pans and zooms by itself, has its own copy of those two.
"""
