"""Reading what the runs have published."""
