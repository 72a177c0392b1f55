"""Discrete-event simulation of a repairable system.

`layout` turns a study into the arrays of `records`. The package `kernel` advances them, compiled by Numba,
which nothing imports until a simulation runs. `batches` runs replications on threads or on other workers,
`outcome` sums them up, and `history` lists the events of one.
"""
