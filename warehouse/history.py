"""The store's copy of the journal, and the evaluations that it keeps unchanged."""

from collections.abc import Sequence
from pathlib import Path

from fleetram.schemas.journal import Entry, KeptEvaluation, RunEntry
from fleetram.schemas.views.measures import MEASURES
from fleetram.warehouse.migrations import check_version
from fleetram.warehouse.store import Store, literal


def last_entry_id(store: Store) -> int:
    check_version(store)
    return int(store.value("select coalesce(max(entry_id), 0) from journal"))


def export_figures(store: Store, evaluations: Sequence[KeptEvaluation], path: Path) -> None:
    """Write the present figures of these evaluations' periods to a Parquet file."""
    # Not by DuckDB, which the rules have sealed off from files by now.
    import pyarrow.parquet as pq

    numbered = ", ".join(f"({each.evaluation_id}, {literal(each.period)})" for each in evaluations)
    figures = ", ".join(each.name for each in MEASURES)
    rows = store.connection.sql(
        f"select evaluation_id, level, asset, type, assets, {figures}, requirements from measures"
        " left join kept_requirements using (tally_id)"
        f" join (values {numbered}) as numbered(evaluation_id, period) using (period)"
        " order by tally_id"
    )
    pq.write_table(rows.to_arrow_table(), path, compression="zstd")


def add_entry(store: Store, entry: Entry, figures: Path | None = None) -> None:
    """Note a journal entry, with the evaluations that it made and their archived figures."""
    store.run(
        "insert into journal values (?, ?, ?, ?)",
        [entry.entry_id, entry.kind, entry.recorded_at, entry.model_dump_json()],
    )
    if not isinstance(entry, RunEntry) or figures is None:
        return
    import pyarrow.parquet as pq

    with pq.ParquetFile(figures) as file:
        store.append("kept_measures", file.read())
    for evaluation in entry.evaluations:
        values = evaluation.model_dump() | {
            "run_id": entry.entry_id,
            "evaluated_at": entry.recorded_at,
            "program_hash": entry.program_sha256,
            "version": entry.version,
        }
        marks = ", ".join(f"${name}" for name in values)
        store.run(f"insert into kept_evaluations ({', '.join(values)}) values ({marks})", values)
