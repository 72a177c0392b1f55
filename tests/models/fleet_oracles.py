"""The fleet chain written the slow and plain way, sharing no code with the product."""

import itertools
import math

import numpy as np


def chances(law, rate, exposed):
    """P(exactly i are affected), for i from 0."""
    if law == "independent":
        return [math.comb(exposed, i) * rate**i * (1 - rate) ** (exposed - i) for i in range(exposed + 1)]
    some = list(rate[:exposed]) if isinstance(rate, tuple) else [rate**i for i in range(1, exposed + 1)]
    return [1 - sum(some), *some]


def states_of(size):
    """(up, failed), from all up to all destroyed."""
    return [(alive - failed, failed) for alive in range(size, -1, -1) for failed in range(alive + 1)]


def daily_matrix(size, rates, law):
    index = {state: position for position, state in enumerate(states_of(size))}
    matrix = np.zeros((len(index), len(index)))
    for (up, failed), row in index.items():
        for (shot, p1), (bombed, p2) in itertools.product(
            enumerate(chances(law, rates.destroy_rate, up)),
            enumerate(chances(law, rates.ground_destroy_rate, failed)),
        ):
            flying, waiting = up - shot, failed - bombed
            for (broken, p3), (mended, p4) in itertools.product(
                enumerate(chances(law, rates.failure_rate, flying)),
                enumerate(chances(law, rates.repair_rate, min(waiting, rates.crews or size))),
            ):
                matrix[row, index[flying - broken + mended, waiting + broken - mended]] += p1 * p2 * p3 * p4
    return matrix


def generator(size, rates):
    index = {state: position for position, state in enumerate(states_of(size))}
    matrix = np.zeros((len(index), len(index)))
    for (up, failed), row in index.items():
        moves = {
            (up - 1, failed): up * rates.destroy_rate,
            (up - 1, failed + 1): up * rates.failure_rate,
            (up + 1, failed - 1): min(failed, rates.crews or size) * rates.repair_rate,
            (up, failed - 1): failed * rates.ground_destroy_rate,
        }
        for state, rate in moves.items():
            if rate:
                matrix[row, index[state]] += rate
                matrix[row, row] -= rate
    return matrix


def simulate(size, rates, days, fleets, seed):
    """The number up on the last day in each of many fleets, under the independent law."""
    random = np.random.default_rng(seed)
    up, failed = np.full(fleets, size), np.zeros(fleets, dtype=int)
    for _ in range(days):
        up -= random.binomial(up, rates.destroy_rate)
        failed -= random.binomial(failed, rates.ground_destroy_rate)
        broken = random.binomial(up, rates.failure_rate)
        mended = random.binomial(np.minimum(failed, rates.crews or size), rates.repair_rate)
        up, failed = up - broken + mended, failed + broken - mended
    return up
