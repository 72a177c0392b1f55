"""Example programs and studies."""
