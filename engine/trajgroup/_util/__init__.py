"""Small helpers that know nothing of tracks or groups."""
