"""bqplot, canvases and matplotlib. They draw the shapes of a scene and decide nothing."""
