"""From fixes to tracks: what is left out, what is cut, and what looks wrong in the result."""
