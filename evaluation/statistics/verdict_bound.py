"""The method of the bound on Ao that each period's verdict rests on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetram.models.arrays import Floats, Integers, floats
from fleetram.models.bounds import Method
from fleetram.models.history_bound import History
from fleetram.schemas.program import Evaluation
from fleetram.warehouse.store import Store, sql_text


@dataclass(frozen=True)
class VerdictBound:
    method: Method | History
    history_keys: tuple[int, ...] = ()
    """The periods that serve as history. They cannot borrow from themselves, and take the default."""

    def of(self, period_key: Integers, compute: Callable[[Method | History], Floats]) -> Floats:
        """What `compute` gives for each group, by the method of the group's period."""
        if not self.history_keys:
            return compute(self.method)
        return floats(
            np.where(np.isin(period_key, self.history_keys), compute("default"), compute(self.method))
        )


def load_verdict_bound(store: Store, evaluation: Evaluation) -> VerdictBound:
    if evaluation.bound != "history":
        return VerdictBound(evaluation.bound)
    hours = store.arrays(sql_text("statistics/history.stored"))["hours"]
    keys = tuple(store.column(sql_text("statistics/history.stored_periods")))
    # There can be no history yet only while no period that needs it has begun.
    return VerdictBound(History.of(hours, evaluation.seed) if hours.size else "default", keys)
