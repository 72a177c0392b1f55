"""Quantiles for many groups at once. Counts repeat a great deal among groups, so each is solved once."""

import numpy as np
from scipy import special

from fleetram.models.arrays import Floats, floats


def gamma_quantile(shape: Floats, level: float) -> Floats:
    """χ²(level; 2·shape) / 2, the quantile of a gamma distribution of scale 1."""
    distinct, position = np.unique(shape, return_inverse=True)
    return floats(special.gammaincinv(distinct, level)[position].reshape(np.shape(shape)))


def f_quantile(numerator: Floats, denominator: Floats, level: float) -> Floats:
    """F(level; numerator, denominator), the quantile of Snedecor's F with these degrees of freedom."""
    pairs = numerator + 1j * denominator
    distinct, position = np.unique(pairs, return_inverse=True)
    return floats(special.fdtri(distinct.real, distinct.imag, level)[position].reshape(np.shape(pairs)))
