"""Which columns hold the id, the time and the position. Names propose them, and the data decide."""
