"""The chain in daily steps, without its transition matrix."""

from collections.abc import Callable, Iterator

from fleetram.models.fleet.definition import Fleet, Rates, UpCount
from fleetram.models.fleet.grid import Grid
from fleetram.models.fleet.thinning import thinning


class DailyChain:
    """A fleet's distribution, stepped a day at a time."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._grid = Grid(fleet.size)
        self.cells = self._grid.cells
        """[up, failed]"""
        self.cells[-1, 0] = 1

    @property
    def work(self) -> int:
        return self._grid.work

    def steps(self, days: int) -> Iterator[tuple[UpCount, float]]:
        """Yield for each day the number up at its end, and the aircraft-days that it adds."""
        law, size, grid = self._fleet.law, self._fleet.size, self._grid
        for rates, count in self._fleet.spans(days):
            destroyed = thinning(law, rates.destroy_rate, size)
            bombed = thinning(law, rates.ground_destroy_rate, size) if rates.ground_destroy_rate else None
            fail_and_repair = self._servicing(rates)
            for _ in range(count):
                grid.destroy(destroyed)
                if bombed:
                    grid.destroy_on_ground(bombed)
                fail_and_repair()
                up = grid.trim()
                yield up, up.mean

    def _servicing(self, rates: Rates) -> Callable[[], None]:
        """Return the step in which those up fail and, at the same time, those failed are repaired."""
        if self._fleet.law == "batch":
            failing = thinning("batch", rates.failure_rate, self._fleet.size)
            repaired = thinning("batch", rates.repair_rate, self._fleet.size, rates.crews)
            return lambda: self._grid.fail_and_repair(failing, repaired)
        _, failure, repair, _ = rates.numbers()
        if failure + repair <= 1:
            return self._in_turn(self._grid, failure, repair, rates.crews)
        return self._mirrored(failure, repair, min(rates.crews or self._fleet.size, self._fleet.size))

    def _in_turn(self, grid: Grid, failure: float, repair: float, crews: int | None) -> Callable[[], None]:
        """Repair with r / (1 − f), then fail all that are up with f.

        An aircraft under repair then ends the day up with probability r, as if both happened at once.
        """
        early_repair = min(1.0, repair / (1 - failure)) if failure < 1 else 0.0
        repaired = thinning("independent", early_repair, self._fleet.size, crews)
        failing = thinning("independent", failure, self._fleet.size)

        def step() -> None:
            grid.repair(repaired)
            grid.fail(failing)

        return step

    def _mirrored(self, failure: float, repair: float, crews: int) -> Callable[[], None]:
        """Where f + r passes 1, split the states by whether every crew is busy.

        If so, new failures only join the queue, and can come first. If not, the step equals one with
        the rates 1 − f and 1 − r, after which up and failed change places.
        """
        busy, idle = self._grid, Grid(self._fleet.size)
        failing = thinning("independent", failure, self._fleet.size)
        repaired = thinning("independent", repair, self._fleet.size, crews)
        complement = self._in_turn(idle, 1 - failure, 1 - repair, None)

        def step() -> None:
            has_idle_crew = busy.failed.start < crews
            if has_idle_crew:
                busy.hand_over(idle, crews)
            if busy.failed.stop > crews:
                busy.fail(failing)
                busy.repair(repaired)
            if has_idle_crew:
                complement()
                busy.take_mirrored(idle)

        return step
