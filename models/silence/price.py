"""The most failures and down time that a silence could plausibly hide."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from fleetram.models.arrays import Floats, Integers, ratio

CONFIDENCE = 0.99


@dataclass(frozen=True)
class Seen:
    """By asset: what its records show, outside all silences."""

    exposure: Floats
    """Steps, weighted by how much the asset runs."""
    records: Floats
    squared_residuals: Floats
    """Over its steps: (records − the records expected at its own rate)²."""
    failures: Floats
    down_hours: Floats
    squared_down_hours: Floats
    longest_down_hours: Floats


@dataclass(frozen=True)
class Price:
    expected_records: float
    failures: int
    down_hours: float | None
    """None if no down time has been seen to judge by."""


def price_silence(
    seen: Seen, rows: Integers, peers: Integers, exposure: float, assets: float
) -> Price | None:
    """Upper 99 % prediction limits for what `exposure` steps of the assets `rows` would have brought.

    The rate is that of the assets themselves or that of `peers`, which include them, whichever gives more.
    With r the gap's exposure over the exposure seen, and lengths d, the hidden total is taken to be gamma:

        mean     = r · (Σd + max d)
        variance = φ · (r + r²) · (Σd² + (max d)²) + mean² · v / assets

    The extra longest outage is Fay and Feuer's allowance for what has not been seen. r² is the sampling
    error of the rate, φ the variance of a step's records over their mean, and v the squared coefficient of
    variation between the peers' rates. For failures every d is 1.

    Args:
        seen: What the records show.
        rows: The silent assets' positions in `seen`.
        peers: Those of the assets of their types.
        exposure: The gap's length, summed over the silent assets [steps, weighted as in `seen`].
        assets: How many are silent.

    Returns:
        None if neither the assets nor their peers have a record.

    References:
        Fay and Feuer (1997).
    """
    bases = [
        (basis, spread)
        for basis, spread in ((rows, 0.0), (peers, _spread(seen, peers) / assets))
        if seen.records[basis].sum() > 0 and seen.exposure[basis].sum() > 0
    ]
    prices = [_price(seen, basis, exposure, spread) for basis, spread in bases]
    if not prices:
        return None
    hours = [each.down_hours for each in prices if each.down_hours is not None]
    # A handful of records says less about the rate than the peers do.
    likeliest = prices[0] if seen.records[rows].sum() >= 10 else prices[-1]
    return Price(likeliest.expected_records, max(each.failures for each in prices), max(hours, default=None))


def _price(seen: Seen, basis: Integers, exposure: float, spread: float) -> Price:
    scale = exposure / seen.exposure[basis].sum()
    records = seen.records[basis].sum()
    dispersion = max(seen.squared_residuals[basis].sum() / records, 1)

    def limit(total: float, squares: float, longest: float) -> float:
        mean = scale * (total + longest)
        variance = dispersion * (scale + scale**2) * (squares + longest**2) + mean**2 * spread
        # The quantile of a very skewed gamma can fall below its mean.
        return float(max(special.gammaincinv(mean**2 / variance, CONFIDENCE) * variance / mean, mean))

    failures, longest = seen.failures[basis].sum(), seen.longest_down_hours[basis].max()
    hours = None
    if longest > 0:
        hours = limit(seen.down_hours[basis].sum(), seen.squared_down_hours[basis].sum(), longest)
    return Price(float(scale * records), math.ceil(limit(failures, failures, 1.0)), hours)


def _spread(seen: Seen, peers: Integers) -> float:
    """The moment estimate of v: the variance of the counts beyond Poisson's."""
    records, exposure = seen.records[peers], seen.exposure[peers]
    expected = exposure * np.nan_to_num(ratio(records.sum(), exposure.sum()))
    return float(np.fmax(ratio(np.sum((records - expected) ** 2 - records), np.sum(expected**2)), 0))
