"""Failure modes, their fixes, and the growth that these project."""
