"""The `spares` study: which parts to hold, and where."""
