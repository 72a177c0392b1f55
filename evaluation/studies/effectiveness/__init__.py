"""The `effectiveness` study: the chance that a mission succeeds."""
