"""The view of every attempt to run, whatever came of it."""

from fleetram.schemas.registry import Field, Table

RUNS = Table(
    "runs",
    "One row per attempt to run. In warehouse.duckdb it ends at the last run that changed something; "
    "`fleetram sql` shows later ones too.",
    (
        Field("started_at", "time", "When it began."),
        Field("ended_at", "time", "When it ended; NULL if it is unfinished."),
        Field("mode", "text", "`direct`, `flow`, `nightly`, `reevaluation` or `rebuild`."),
        Field(
            "status",
            "text",
            "`completed`; `idle` if nothing was new; `partial` if a file, study or report failed; "
            "`failed`; `unfinished` if it is still running or was killed.",
        ),
        Field("run_id", "integer", "Its entry in `journal`; NULL if it committed nothing."),
        Field("files_loaded", "integer", "New or changed logs that it loaded."),
        Field("new_evaluations", "integer", "Evaluations that it made."),
        Field("rows_rejected", "integer", "Rejected rows in all the files that were current after it."),
        Field("error", "text", "Why it failed, in whole or in part."),
        Field("flow_run_id", "text", "Prefect's id for it; retries share one."),
        Field("version", "text", "The version of fleetram."),
    ),
)

VIEWS = (RUNS,)
