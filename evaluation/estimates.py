"""From tallies of hours to bounds, measures and the verdict."""

import numpy as np

from fleetram.models.bounds import ao_lower_bound
from fleetram.models.rates import mtbf_lower_bound
from fleetram.schemas.program import Evaluation
from fleetram.warehouse.store import Store, sql_text


def estimate(store: Store, evaluation: Evaluation) -> None:
    """Build `measures` from `tallies`."""
    tallies = store.arrays(
        "select (total_us - down_us) / 3.6e9 as up_hours, operating_us / 3.6e9 as operating_hours,"
        " failures::bigint as failures from tallies order by tally_id"
    )
    outages = store.arrays(sql_text("measures/tally_outages"))
    ao_lower = ao_lower_bound(
        evaluation.bound,
        tallies["up_hours"],
        outages["hours"],
        outages["tally_id"],
        confidence=evaluation.confidence,
        assumed_mdt_hours=evaluation.assumed_mdt_hours,
        seed=evaluation.seed,
    )
    mtbf_lower = mtbf_lower_bound(tallies["operating_hours"], tallies["failures"], evaluation.confidence)
    store.put_columns(
        "bounds",
        "tally_id bigint, ao_lower double, mtbf_lower_hours double",
        [np.arange(len(ao_lower)), ao_lower, mtbf_lower],
    )
    store.build("measures/measures")
