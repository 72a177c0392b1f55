"""The views of records, files, findings and history."""

from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.format_1 import first_and_later
from fleetram.schemas.registry import Field, Table
from fleetram.schemas.views.measures import ASSET, ASSETS, FUNCTION, MEASURES, PERIOD, TYPE

SOURCE = Field("source", "text", "The id of the program's source that read it.")
SOURCE_FILE = Field("source_file", "text", "The file, relative to the program folder.")
PLACE = (
    SOURCE_FILE,
    Field("source_sheet", "text", "The sheet, in a workbook."),
    Field("source_row", "integer", "The row, as an editor numbers it."),
)
RUN_ID = Field("run_id", "integer", "The run that loaded it.")
EVALUATION_ID = Field("evaluation_id", "integer", "The evaluation's number.")
LOGGED = tuple(field for field in MAINTENANCE.fields if field.name != "event")
_FIRST, _LATER = first_and_later(MAINTENANCE.name, LOGGED)

EVENTS = Table(
    "events",
    "One row per current maintenance record. The logs' unmapped columns follow, as text.",
    (
        *_FIRST[:11],
        Field("score", "text", "`F1`, `F2`, `F3`, `non_failure`, `no_test` or `unscored`."),
        Field("rule", "text", "The id of the rule that decided, `ruling` for the board, or NULL."),
        Field("is_down", "boolean", "Whether the record by itself takes the asset down."),
        Field("is_failure", "boolean", "Whether it counts in `failures`."),
        Field("is_open", "boolean", "Whether it has neither an end nor hours."),
        Field("charge", "text", "The cause that it is charged to."),
        Field("counted_from", "time", "The start of its time, as accounted."),
        Field("counted_until", "time", "The end of its time, as accounted; NULL while open."),
        Field("counted_repair_hours", "hours", "Its work, as accounted; NULL if open or unknown."),
        Field("counted_delay_hours", "hours", "Its delay, as accounted; NULL if open or unknown."),
        Field("asset_type", "text", TYPE.description),
        FUNCTION,
        Field("is_listed", "boolean", "Whether the program lists its equipment."),
        Field("is_redundant", "boolean", "Whether more units are installed than needed."),
        *_FIRST[11:],
        SOURCE,
        *PLACE,
        RUN_ID,
        *_LATER,
    ),
)
VERSIONS = Table(
    "record_versions",
    "One row per version of a maintenance record, current or past.",
    (
        *_FIRST,
        Field("version", "text", "A hash of the record's content, as in a ruling's `record_version`."),
        Field("standing", "text", "`current`, `superseded`, or `removed` from a changed file."),
        SOURCE,
        *PLACE,
        RUN_ID,
        *_LATER,
    ),
)
REJECTS = Table(
    "rejects",
    "One row per refused cell or file.",
    (
        *PLACE,
        Field("field", "text", "The field; NULL for a whole row or file."),
        Field("value", "text", "The cell as written."),
        Field("reason", "text", "What is wrong, and what to do."),
        Field("asset", "text", "The row's asset, if it could be read."),
        Field("record_id", "text", "The row's id, if it has one."),
    ),
)
FINDINGS = Table(
    "findings",
    "One row per finding: something to check in data that was accepted.",
    (
        Field("code", "text", "The kind of finding."),
        Field("message", "text", "The finding in words."),
        PERIOD,
        ASSET,
        Field("record_id", "text", "The record's id."),
        *PLACE,
    ),
)
FILES = Table(
    "files",
    "One row per current file and source that reads it. Rows read = accepted + repeated + rejected.",
    (
        SOURCE_FILE,
        SOURCE,
        Field("sha256", "text", "The hash under which its bytes are archived."),
        RUN_ID,
        Field("rows_read", "integer", "Data rows in the file."),
        Field("rows_accepted", "integer", "Rows that count."),
        Field("rows_repeated", "integer", "Rows for which another copy or version counts."),
        Field("rows_rejected", "integer", "Rows set aside in `rejects`."),
    ),
)
EVALUATIONS = Table(
    "evaluations",
    "One row per evaluation of a period, kept unchanged, with the fleet's figures.",
    (
        EVALUATION_ID,
        PERIOD,
        Field("run_id", "integer", "The run that made it."),
        Field("evaluated_at", "time", "When it was made."),
        Field("as_of", "time", "The time up to which the period was evaluated."),
        Field("is_final", "boolean", "Whether the period had ended."),
        Field("is_current", "boolean", "Whether it is the period's latest."),
        Field("inputs_hash", "text", "SHA-256 over the hashes of the current logs."),
        Field("criteria_hash", "text", "SHA-256 of the criteria."),
        Field("rulings_hash", "text", "SHA-256 of the rulings file; NULL if there was none."),
        Field("program_hash", "text", "SHA-256 of the program file."),
        Field("version", "text", "The version of fleetram."),
        ASSETS,
        *MEASURES,
    ),
)
HISTORY = Table(
    "availability_history",
    "One row per stored evaluation and asset.",
    (EVALUATION_ID, PERIOD, ASSET, TYPE, *MEASURES),
)
JOURNAL = Table(
    "journal",
    "One row per entry of the archive's journal.",
    (
        Field("entry_id", "integer", "The entry's number; for a run, its `run_id`."),
        Field("kind", "text", "`run`, `withdrawal`, `freeze`, `sign_off` or `acceptance`."),
        Field("recorded_at", "time", "When it was written."),
        Field("entry", "text", "The whole entry, as JSON."),
    ),
)

VIEWS = (EVENTS, VERSIONS, REJECTS, FINDINGS, FILES, EVALUATIONS, HISTORY, JOURNAL)
