"""The space-time cube."""
