"""Random times. Each law of each unit has its own SplitMix64 stream, which a replication seeds afresh."""

import math
from typing import Any

import numpy as np

from fleetram.models.arrays import Floats
from fleetram.models.simulation import records
from fleetram.models.simulation.kernel.compiling import compiled, inlined
from fleetram.models.simulation.records import PURPOSES, Machine, Record

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)

_GRAIN = 2.0**-52
_LAYERS = 256
_TAIL_START = 7.69711747013105


def _ziggurat_widths() -> Floats:
    """Cover exp(−x) with layers of equal area, from the base up. The base layer stands for the tail too."""
    area = (_TAIL_START + 1) * math.exp(-_TAIL_START)
    widths = [_TAIL_START + 1, _TAIL_START]
    while len(widths) < _LAYERS:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


_WIDTHS = _ziggurat_widths()
_HEIGHTS = np.exp(-_WIDTHS)
_GRAINS = _WIDTHS * _GRAIN


@inlined
def seed_streams(machine: Machine, seed: Any, replication: Any) -> None:
    offset = _mixed(_mixed(seed) + replication * _STEP)
    for index in range(len(machine.laws)):
        law = machine.laws[index]
        law.stream = law.stream_key + offset


@inlined
def draw_hours(machine: Machine, unit: int, purpose: int) -> float:
    law = machine.laws[unit * PURPOSES + purpose]
    if law.family == records.EXPONENTIAL:
        return float(law.scale * _exponential(law))
    return _other_hours(law, machine.values)


@compiled
def _other_hours(law: Record, values: Floats) -> float:
    hours: float = law.location
    if law.family == records.WEIBULL:
        hours = law.scale * _exponential(law) ** (1 / law.form)
    elif law.family == records.LOGNORMAL:
        hours = math.exp(law.location + law.scale * _normal(law))
    elif law.family == records.GAMMA:
        hours = law.scale * _gamma(law)
    elif law.family == records.TRUNCATED_NORMAL:
        hours = -1.0
        while not law.low <= hours <= law.high:
            hours = law.location + law.scale * _normal(law)
    elif law.family == records.UNIFORM:
        hours = law.low + (law.high - law.low) * _uniform(law)
    elif law.family == records.EMPIRICAL:
        hours = values[law.first_value + int(_uniform(law) * law.value_count)]
    return hours


@inlined
def _mixed(bits: Any) -> Any:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    return bits ^ (bits >> np.uint64(31))


@inlined
def _next_bits(law: Record) -> Any:
    law.stream += _STEP
    return _mixed(law.stream)


@inlined
def _upper_bits(bits: Any) -> float:
    return float(np.int64(bits >> np.uint64(12)))


@inlined
def _uniform(law: Record) -> float:
    """Strictly between 0 and 1."""
    return (_upper_bits(_next_bits(law)) + 0.5) * _GRAIN


@inlined
def _exponential(law: Record) -> float:
    """Marsaglia and Tsang's ziggurat: 98 draws in 100 land under the layer above, and need no logarithm."""
    bits = _next_bits(law)
    layer = np.uint8(bits & np.uint64(_LAYERS - 1))
    drawn: float = _upper_bits(bits) * _GRAINS[layer]
    return drawn if drawn < _WIDTHS[layer + 1] else _exponential_at_edge(law, layer, drawn)


@compiled
def _exponential_at_edge(law: Record, layer: Any, drawn: float) -> float:
    if layer == 0:
        return _TAIL_START - math.log(_uniform(law))
    height = _HEIGHTS[layer] + _uniform(law) * (_HEIGHTS[layer + 1] - _HEIGHTS[layer])
    # A rejected draw may be replaced by any exact one.
    return drawn if height < math.exp(-drawn) else -math.log(_uniform(law))


@compiled
def _normal(law: Record) -> float:
    """Box and Muller's method."""
    return math.sqrt(2 * _exponential(law)) * math.cos(2 * math.pi * _uniform(law))


@compiled
def _gamma(law: Record) -> float:
    """Marsaglia and Tsang's method. A shape below 1 is drawn one higher and scaled down."""
    shape: float = law.form
    shrink = 1.0
    if shape < 1:
        shrink = math.exp(-_exponential(law) / shape)
        shape += 1
    centre = shape - 1 / 3
    while True:
        normal = _normal(law)
        root = 1 + normal / math.sqrt(9 * centre)
        cube = root * root * root
        if root > 0 and -_exponential(law) < normal * normal / 2 + centre * (1 - cube + math.log(cube)):
            return centre * cube * shrink
