"""Spares: the backorders that a stock leaves, and the best stock for a budget or a target."""
