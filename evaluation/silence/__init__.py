"""Silence in the maintenance logs: where records were to be expected and are not there."""
