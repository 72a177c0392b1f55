"""Silences in a log that chance does not explain, and what they could hide."""
