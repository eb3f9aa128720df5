"""The Voilà server behind ``trajgroup app``. Internal."""
