"""The board views."""

VIEWS = ()
