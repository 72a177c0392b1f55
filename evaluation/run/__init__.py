"""The steps of a run, from scoring to publishing."""
