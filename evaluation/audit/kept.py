"""Finding the evaluation that a user names, and opening a store as that evaluation saw it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from fleetram.evaluation.archive.journal import kept_evaluations, last_run, read_journal
from fleetram.evaluation.board.signatures import kept_evaluation
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import UsageError
from fleetram.schemas.journal import KeptEvaluation
from fleetram.schemas.names import name_key
from fleetram.schemas.times import local_time
from fleetram.warehouse.store import Store, read_store, sql_text


def find_evaluation(folder: Folder, name: int | str | None) -> KeptEvaluation:
    """An evaluation by its number, a period's latest by the period's id, or else the latest of all."""
    entries = read_journal(folder)
    kept = kept_evaluations(entries)
    if not kept:
        raise UsageError("The program has no evaluation yet. Make one with `fleetram run`.")
    if not isinstance(name, str):
        return kept_evaluation(entries, len(kept) if name is None else int(name))
    latest = {name_key(each.period): each for each in kept}
    number = name.removeprefix("evaluation:")
    of_period = latest.get(name_key(name)) or latest.get(name_key(name.removeprefix("period:")))
    if number.isdecimal() and of_period is None:
        return kept_evaluation(entries, int(number))
    if of_period is None:
        periods = ", ".join(each.period for each in latest.values())
        raise UsageError(
            f"{name!r} is neither an evaluation (1 to {len(kept)}) nor an evaluated period ({periods})."
        )
    if name.isdecimal() and 1 <= int(name) <= len(kept) and int(name) != of_period.evaluation_id:
        raise UsageError(
            f"{name} is both a period and an evaluation. Write period:{name} or evaluation:{name}."
        )
    return of_period


@contextmanager
def open_evaluation(folder: Folder, kept: KeptEvaluation) -> Iterator[Store]:
    """The present results if they still are this evaluation's, or else its run redone from the archive."""
    with open_results(folder.root) as store:
        if store.rows(sql_text("audit/kept.is_present"), [kept.evaluation_id, kept.as_of]):
            yield store
            return
    from fleetram.evaluation.audit.replay import recomputed, run_of_evaluation

    with (
        recomputed(folder, run_of_evaluation(folder, kept.evaluation_id)) as plan,
        read_store(plan.draft) as store,
    ):
        yield store


def last_as_of(folder: Folder) -> datetime | None:
    """How far the last run looked, or None before the first. A run on the board's account keeps to it."""
    last = last_run(read_journal(folder))
    return local_time(last.as_of_us, "UTC") if last else None
