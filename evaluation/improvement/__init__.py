"""What to change: failure modes and fixes, growth projections, and the recovery plan."""
