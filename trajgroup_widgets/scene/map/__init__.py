"""The map: `moment` finds who is where, and `shapes` what is drawn for them."""
