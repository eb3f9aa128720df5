"""The Voilà server behind ``trajgroup app``. Internal."""

USUAL_SEATS = 30  # pages open at once: a class
