"""The mission rate of a network whose servers are a simulation's running units."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from fleetram.models.network import throughput_curve
from fleetram.models.simulation.layout import MissionRates
from fleetram.models.simulation.limits import RefusedKeyError
from fleetram.schemas.names import name_key
from fleetram.schemas.studies.network import NetworkStudy
from fleetram.schemas.studies.simulation import Block, SimulationStudy, unknown_name

MOST_SOLUTIONS = 5_000
MOST_COMBINATIONS = 300_000


class Missions:
    """A network that remembers its solutions, as the designs of a search share most of them."""

    def __init__(self, network: NetworkStudy) -> None:
        self._network = network
        self._solved: dict[tuple[tuple[str, int], ...], float] = {}

    def stations(self, study: SimulationStudy) -> dict[str, list[Block]]:
        """Return the blocks that serve at each station that missions visit."""
        names = {name_key(name): name for name in self._network.servers}
        visited = {name for mission in self._network.mission if mission.share for name in mission.seconds}
        found: dict[str, list[Block]] = {}
        for block in study.block:
            wanted = block.station or block.name
            station = wanted if wanted in self._network.servers else names.get(name_key(wanted))
            if block.station and station is None:
                problem = unknown_name("station", block.station, "station", self._network.servers)
                raise RefusedKeyError(f"block[{block.name}]", str(problem))
            if station is not None and station in visited:
                found.setdefault(station, []).append(block)
        return found

    def rates(self, study: SimulationStudy) -> MissionRates:
        """Return the rate for every number of servers that the study's blocks can leave at each station."""
        stations = self.stations(study)
        counts = [self._server_counts(blocks) for blocks in stations.values()]
        shape = [each[-1] + 1 for each in counts]
        if math.prod(map(len, counts)) > MOST_SOLUTIONS or math.prod(shape) > MOST_COMBINATIONS:
            raise RefusedKeyError(
                "network",
                f"the blocks can leave its stations too many combinations of servers (at most "
                f"{MOST_SOLUTIONS:,} with the system up, and {MOST_COMBINATIONS:,} in all). "
                "Give `missions_per_hour` instead",
            )
        table = np.zeros(shape)
        for servers in itertools.product(*counts):
            table[servers] = self._rate(tuple(zip(stations, servers, strict=True)))
        offsets = {
            block.name: tuple(servers * math.prod(shape[axis + 1 :]) for servers in self._servers(block))
            for axis, blocks in enumerate(stations.values())
            for block in blocks
        }
        return MissionRates(table.ravel(), offsets)

    def _servers(self, block: Block) -> list[int]:
        """By the number running. A block that is down serves nobody, and no mission needs two servers."""
        most = self._network.missions_in_system
        return [min(running, most) * (running >= block.needed) for running in range(block.most_working + 1)]

    def _server_counts(self, blocks: Sequence[Block]) -> list[int]:
        counts = {0}
        for block in blocks:
            counts = {count + more for count in counts for more in set(self._servers(block))}
        return sorted(counts - {0})

    def _rate(self, servers: tuple[tuple[str, int], ...]) -> float:
        if servers not in self._solved:
            curve = throughput_curve(self._network, self._network.missions_in_system, dict(servers))
            self._solved[servers] = float(curve[-1])
        return self._solved[servers]


def missions_of(study: SimulationStudy, network: NetworkStudy | None) -> Missions | None:
    """The mission rates of `network`, the study that the `network` key names; None if there is none."""
    if study.network and not network:
        raise ValueError(f"The study names the network {study.network}: pass it too, or use `run_study`.")
    return Missions(network) if network else None
