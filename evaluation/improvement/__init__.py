"""What to change: the levers that would raise Ao, and the recovery plan."""
