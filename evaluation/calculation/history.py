"""The past outages from which `bound = "history"` borrows its tail."""

import numpy as np

from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.models.arrays import Floats
from fleetram.models.history_bound import FEWEST_PAST_OUTAGES
from fleetram.schemas.errors import FileRefusedError, ProgramError
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.warehouse.store import Store, sql_text


def add_history(store: Store, inputs: Inputs) -> None:
    """Build `history_periods` and `past_outages`. They are empty under any other bound."""
    program = inputs.program
    keys = [key for key, period in enumerate(program.periods) if period in program.history]
    hours = np.empty(0)
    if program.history_sha256:
        hours = _from_file(inputs, program.history_sha256)
    elif keys:
        hours = store.arrays(sql_text("statistics/history.lengths"), {"period_keys": keys})["hours"]
        if inputs.is_scenario and hours.size < FEWEST_PAST_OUTAGES:
            # A what-if may suppose most of the outages away.
            hours = store.arrays(sql_text("statistics/history.stored"))["hours"]
    is_due = bool(program.evaluation.history_file)
    is_due |= bool(keys and store.value(sql_text("statistics/history.is_due"), {"period_keys": keys}))
    if is_due and hours.size < FEWEST_PAST_OUTAGES:
        key = "history_periods" if keys else "history_file"
        raise ProgramError(
            f"{PROGRAM_FILE}: `evaluation.{key}`: the history is too short. It has {hours.size} outages, and "
            f"needs at least {FEWEST_PAST_OUTAGES}. Give a longer one, or choose another `bound`."
        )
    store.put("history_periods", "period_key integer", [[key] for key in keys])
    store.put_columns("past_outages", "place bigint, hours double", [np.arange(hours.size), np.sort(hours)])


def _from_file(inputs: Inputs, sha256: str) -> Floats:
    from fleetram.transforms.past_outages import read_past_outages

    program = inputs.program
    name, where = program.evaluation.history_file or "", f"{PROGRAM_FILE}: `evaluation.history_file`"
    try:
        past = read_past_outages(inputs.plan.locate(sha256), name, program.timezone)
    except FileRefusedError as error:
        raise ProgramError(f"{where}: {error}") from None
    for period in program.periods:
        first_us, last_us = period.span_us(program.timezone)
        if within := np.count_nonzero((past.start_us >= first_us) & (past.start_us < last_us)):
            raise ProgramError(
                f"{where}: the history overlaps period {period.id!r}, in which {within:,} of the outages of "
                f"{name} begin. Keep only those from other times."
            )
    return past.hours
