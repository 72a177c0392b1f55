"""Questioning a result: explain, diff, what-if and reproduce."""
