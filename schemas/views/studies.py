"""The studies views."""

VIEWS = ()
