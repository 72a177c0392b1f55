"""The `design` study: a search among variants of a simulation."""
