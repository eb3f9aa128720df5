"""The bars of the maximal groups."""
