"""The quantities that a study can measure, and how each follows from what the test observed."""

import dataclasses
from typing import Literal

from fleetram.models.sampling_error import Estimate, Widening, mean_length
from fleetram.schemas.studies.observations import Observations

Quantity = Literal[
    "operating_hours_between_outages",
    "up_hours_between_outages",
    "outage_hours",
    "mission_mtbf_hours",
    "mtbf_hours",
    "unit_mtbf_hours",
    "mttr_hours",
    "mldt_hours",
    "mdt_hours",
    "preventive_hours",
    "standby_share",
]
_NEED_DOWN_TIME = (
    "operating_hours_between_outages",
    "up_hours_between_outages",
    "outage_hours",
    "standby_share",
)


class TooLittleDataError(Exception):
    """The test holds nothing to estimate a quantity from. The text says what it lacks."""


def estimate(quantity: Quantity, seen: Observations, scores: tuple[str, ...]) -> Estimate:
    """Estimate one quantity. `scores` are those of the failures that stop a mission.

    Lengths of down time are made as unsure as the program's bound takes them to be.
    """
    found = _estimate(quantity, seen, scores)
    if found.form == "duration" and found.events and seen.bound:
        return dataclasses.replace(found, widening=Widening.to_reach(*seen.bound, seen.confidence))
    return found


def _estimate(quantity: Quantity, seen: Observations, scores: tuple[str, ...]) -> Estimate:
    stream = f"{quantity} of {seen.selection}"
    outages = len(seen.outage_hours)
    if not seen.has_durations and quantity in _NEED_DOWN_TIME:
        raise TooLittleDataError("failures with no duration, so its down time is unknown")
    match quantity:
        case "operating_hours_between_outages":
            return _between(seen.operating_hours, outages, "outage", f"outages of {seen.selection}")
        case "up_hours_between_outages":
            return _between(seen.up_hours, outages, "outage", f"outages of {seen.selection}")
        case "outage_hours":
            return _length(seen.outage_hours, "outage", stream)
        case "mission_mtbf_hours":
            # Until the board decides, an unscored failure may be one that stops a mission.
            count = sum(seen.failures_by_score.get(score, 0) for score in {*scores, "unscored"})
            event = f"{' or '.join(scores)} failure (`measured.scores` says which count)"
            return _between(seen.operating_hours, count, event, stream)
        case "mtbf_hours":
            return _between(seen.operating_hours, seen.failures, "failure", stream, seen.life_hours)
        case "unit_mtbf_hours":
            unit_hours = seen.operating_hours * seen.installed
            return _between(unit_hours, seen.failures, "failure", stream, seen.life_hours)
        case "mttr_hours":
            return _length(seen.repair_hours, "closed failure", stream)
        case "mldt_hours":
            return _length(seen.delay_hours, "closed failure", stream)
        case "mdt_hours":
            both = tuple(map(sum, zip(seen.repair_hours, seen.delay_hours, strict=True)))
            return _length(both, "closed failure", stream)
        case "preventive_hours":
            return _length(seen.preventive_hours, "closed preventive record", stream)
        case "standby_share":
            if seen.total_hours <= 0:
                raise TooLittleDataError("no hours in service")
            return Estimate(seen.standby_hours / seen.total_hours)


def _between(hours: float, count: int, event: str, stream: str, values: tuple[float, ...] = ()) -> Estimate:
    if hours <= 0:
        raise TooLittleDataError("no running hours")
    if count == 0:
        raise TooLittleDataError(f"{hours:,.1f} h with no {event}")
    return Estimate(hours, count, "between", values, stream)


def _length(values: tuple[float, ...], event: str, stream: str) -> Estimate:
    if not values:
        raise TooLittleDataError(f"no {event}")
    return mean_length(values, stream)
