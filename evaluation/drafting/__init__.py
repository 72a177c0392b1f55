"""Drafting a program file, for `fleetram init`."""
