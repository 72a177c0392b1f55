"""The `cost` study: the life-cycle cost of the measured fleet."""
