"""Mission throughput of a closed product-form queueing network with multi-server stations (CAN-Q).

With demand D seconds a mission and c servers, a station holding n missions has the weight
f(n) = D^n / (min(1, c) · … · min(n, c)). G is the convolution of all the stations' weights, and N missions
complete at the rate G(N − 1) / G(N). Everything is a sum of positive terms, kept as logarithms, so nothing
overflows or cancels. Service is taken as exponential and first come first served.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fleetram.models.arrays import Floats
from fleetram.schemas.studies.network import TRANSFER, NetworkStudy

SECONDS_PER_HOUR = 3600.0
_NEGLIGIBLE = 1e-200


@dataclass(frozen=True)
class Station:
    name: str
    servers: int | None
    """None where no mission ever waits."""
    seconds: float
    """The demand: the time that an average mission is served here."""

    @property
    def seconds_per_server(self) -> float:
        return self.seconds / self.servers if self.servers else 0.0


@dataclass(frozen=True)
class StationLoad:
    servers: int | None
    utilisation: float | None
    """The share of time that one server is busy."""
    queue_length: float
    """The mean number of missions waiting, without those being served."""
    missions_present: float


@dataclass(frozen=True)
class Throughput:
    missions_per_hour: float
    missions_per_hour_by_mission: dict[str, float]
    seconds_in_system: float
    processing_seconds: float
    transfer_seconds: float
    waiting_seconds: float
    bottleneck: str
    limit_per_hour: float
    """What the bottleneck allows, however many missions circulate."""
    stations: dict[str, StationLoad]


def throughput(study: NetworkStudy) -> Throughput:
    """Solve the network with N = `study.missions_in_system` missions circulating, in the steady state.

        X = G(N − 1) / G(N);  time in system = N / X;  utilisation = X · D / c

    A station's demand D is Σ share · seconds over the kinds of mission [s], and c is its number of servers.
    The bottleneck has the largest D / c. The module's docstring defines G and states the assumptions.

    References:
        Gordon and Newell (1967); Buzen (1973) for the convolution; Solberg for CAN-Q.
    """
    stations, population = _stations(study, study.servers), study.missions_in_system
    per_hour = float(throughput_curve(study, population)[-1])
    per_second = per_hour / SECONDS_PER_HOUR
    queues = dict(_queue_lengths(_scaled(stations), _empty_network(population)))
    loads = {each.name: _load(each, per_second, queues.get(each.name, 0.0)) for each in stations}
    bottleneck = max(stations, key=lambda station: station.seconds_per_server)
    return Throughput(
        missions_per_hour=per_hour,
        missions_per_hour_by_mission={mission.name: per_hour * mission.share for mission in study.mission},
        seconds_in_system=population / per_second,
        processing_seconds=math.fsum(each.seconds for each in stations if each.name in study.servers),
        transfer_seconds=math.fsum(each.seconds for each in stations if each.name not in study.servers),
        waiting_seconds=math.fsum(queues.values()) / per_second,
        bottleneck=bottleneck.name,
        limit_per_hour=SECONDS_PER_HOUR / bottleneck.seconds_per_server,
        stations=loads,
    )


def throughput_curve(
    study: NetworkStudy, most_missions: int, servers: Mapping[str, int] | None = None
) -> Floats:
    """The missions completed per hour, 3600 · G(N − 1) / G(N), for N from 1 to `most_missions` [1/h].

    Args:
        study: The stations, and the seconds that each kind of mission needs at each [s].
        most_missions: The largest number of missions circulating.
        servers: Replaces the server counts of the stations that it names. If a station that missions visit
            has none, the rate is 0.
    """
    stations = _stations(study, {**study.servers, **(servers or {})})
    if any(station.servers == 0 and station.seconds for station in stations):
        return np.zeros(most_missions)
    log_g = _joined(_empty_network(most_missions), _scaled(stations))
    return np.asarray(np.exp(-np.diff(log_g)) * SECONDS_PER_HOUR / _slowest_seconds(stations))


def _stations(study: NetworkStudy, servers: Mapping[str, int]) -> list[Station]:
    stations = [
        Station(name, count, math.fsum(each.share * each.seconds.get(name, 0.0) for each in study.mission))
        for name, count in servers.items()
    ]
    if study.transfer:
        visits = math.fsum(mission.share * len(mission.seconds) for mission in study.mission)
        stations.append(Station(TRANSFER, study.transfer.servers, visits * study.transfer.seconds))
    return stations


def _load(station: Station, per_second: float, queue_length: float) -> StationLoad:
    utilisation = min(1.0, per_second * station.seconds_per_server) if station.servers else None
    return StationLoad(
        station.servers, utilisation, queue_length, queue_length + per_second * station.seconds
    )


def _slowest_seconds(stations: Sequence[Station]) -> float:
    return max(station.seconds_per_server for station in stations)


def _scaled(stations: Sequence[Station]) -> list[Station]:
    """Return the visited stations, in units of the bottleneck's time, which keeps the logarithms small."""
    unit = _slowest_seconds(stations)
    scaled = (Station(each.name, each.servers, each.seconds / unit) for each in stations)
    return [station for station in scaled if station.seconds > _NEGLIGIBLE]


def _empty_network(population: int) -> Floats:
    return np.concatenate(([0.0], np.full(population, -np.inf)))


def _log_weights(station: Station, population: int) -> Floats:
    busy = np.minimum(np.arange(1, population + 1), _useful_servers(station, population))
    return np.concatenate(([0.0], np.cumsum(np.log(station.seconds / busy))))


def _useful_servers(station: Station, population: int) -> int:
    return min(station.servers or population, population)


def _joined(log_g: Floats, stations: Sequence[Station]) -> Floats:
    for station in stations:
        log_g = _convolved(log_g, station)
    return log_g


def _convolved(log_g: Floats, station: Station) -> Floats:
    """Add a station. With all its servers busy its weights are geometric, so that part is a running sum."""
    size = len(log_g)
    servers = _useful_servers(station, size - 1)
    weights = _log_weights(station, size - 1)
    growth = np.arange(size - servers) * math.log(station.seconds / servers)
    joined = np.full(size, -np.inf)
    joined[servers:] = weights[servers] + growth + np.logaddexp.accumulate(log_g[: size - servers] - growth)
    for held in range(servers):
        joined[held:] = np.logaddexp(joined[held:], weights[held] + log_g[: size - held])
    return joined


def _queue_lengths(stations: Sequence[Station], log_others: Floats) -> Iterator[tuple[str, float]]:
    """Yield each station's mean queue. That needs G without the station, which halving gives cheaply."""
    if len(stations) > 1:
        left, right = stations[: len(stations) // 2], stations[len(stations) // 2 :]
        yield from _queue_lengths(left, _joined(log_others, right))
        yield from _queue_lengths(right, _joined(log_others, left))
        return
    station, population = stations[0], len(log_others) - 1
    log_odds = _log_weights(station, population) + log_others[::-1]
    odds = np.exp(log_odds - log_odds.max())
    waiting = np.maximum(np.arange(population + 1) - _useful_servers(station, population), 0)
    yield station.name, float(waiting @ odds / odds.sum())
