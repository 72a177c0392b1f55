"""Rates of events in time, and their reciprocals (MTBF, MTBM)."""

from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Floats, floats, ratio


def mtbf_lower_bound(operating_hours: ArrayLike, failures: ArrayLike, confidence: float) -> Floats:
    """One-sided bound for a test that ends at a set time: 2T / χ²(C; 2r + 2)."""
    return ratio(operating_hours, special.gammaincinv(floats(failures) + 1, confidence))
