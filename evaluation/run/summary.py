"""What a run came to, as plain values that a terminal, a flow artifact or a caller can show."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.results.run_log import RunRow, now_text
from fleetram.warehouse.store import Store, open_store, read_store, sql_text
from fleetram.warehouse.studies import study_errors

Row = Mapping[str, Any]

_MOST_REJECTS = 10
_WORST_ASSETS = 5
_MOST_DOUBTS = 5


@dataclass(frozen=True)
class Summary:
    directory: Path
    program: str
    is_changed: bool
    """False if the run found nothing new."""
    periods: tuple[Row, ...]
    """Rows of `fleet_availability`, with what `period_rows` adds."""
    new_evaluations: tuple[int, ...]
    row_counts: Row
    """`files`, `rows_read`, `rows_accepted`, `rows_repeated` and `rows_rejected`."""
    first_rejects: tuple[Row, ...]
    findings: tuple[Row, ...]
    """For each code its `count`, and the first finding as an example."""
    refused_files: tuple[str, ...]
    deferred_files: tuple[str, ...]
    failed_studies: tuple[str, ...]
    reports: tuple[Path, ...] = ()
    failed_reports: tuple[str, ...] = ()

    @property
    def failures(self) -> tuple[str, ...]:
        return self.refused_files + self.failed_studies + self.failed_reports

    @property
    def is_held(self) -> bool:
        """Whether a doubt holds any result."""
        return any(period["doubts"] for period in self.periods)

    @property
    def has_failures(self) -> bool:
        return bool(self.failures)


def period_rows(store: Store) -> tuple[Row, ...]:
    periods = store.rows(sql_text("run/summary.periods"))
    for period in periods:
        period["worst_assets"] = store.rows(
            sql_text("run/summary.worst_assets"),
            [period["period"], _WORST_ASSETS],
        )
        period["requirements"] = store.rows(
            sql_text("reports/requirements.fleet"),
            [period["period"]],
        )
        period["frozen_requirements"] = store.rows(
            sql_text("reports/requirements.frozen"), [period["period"]]
        )
        period["assessments"] = store.rows(
            sql_text("run/summary.assessments"),
            [period["period"]],
        )
        period["doubts"] = store.rows(
            sql_text("board/doubts.holding"), {"period": period["period"], "most": _MOST_DOUBTS}
        )
    return tuple(periods)


def summarise(plan: Plan) -> Summary:
    deferred = [each.reason for each in plan.entry.refused if each.is_deferred]
    with (
        read_store(plan.folder.store)
        if plan.is_idle
        else open_store(plan.draft, plan.program.timezone) as store
    ):
        refusals = store.column(sql_text("run/summary.refusals"))
        return Summary(
            directory=plan.folder.root,
            program=plan.program.about.name,
            is_changed=not plan.is_idle,
            periods=period_rows(store),
            new_evaluations=tuple(each.evaluation_id for each in plan.entry.evaluations),
            row_counts=store.rows(sql_text("run/summary.row_counts"))[0],
            first_rejects=tuple(
                store.rows(
                    sql_text("run/summary.rejects"),
                    [_MOST_REJECTS],
                )
            ),
            findings=tuple(store.rows(sql_text("run/summary.findings"))),
            refused_files=tuple(reason for reason in refusals if reason not in deferred),
            deferred_files=tuple(deferred),
            failed_studies=tuple(study_errors(store)),
        )


def outcome_of(plan: Plan, summary: Summary) -> RunRow:
    return {
        "ended_at": now_text(),
        "status": "partial" if summary.has_failures else "idle" if plan.is_idle else "completed",
        "run_id": None if plan.is_idle else plan.entry.entry_id,
        "files_loaded": len(plan.entry.loaded),
        "new_evaluations": len(summary.new_evaluations),
        "rows_rejected": summary.row_counts["rows_rejected"],
        "error": "\n".join(summary.failures) or None,
    }
