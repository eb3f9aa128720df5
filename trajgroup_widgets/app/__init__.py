"""The command line, the dashboard page and its server."""
