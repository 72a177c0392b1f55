"""The views of the program's studies."""

from fleetram.schemas.registry import Field, Table
from fleetram.schemas.studies.kinds import KINDS

_ORIGIN = (
    Field("study", "text", "The file's path within `studies/`, without `.toml`."),
    Field("period", "text", "The period that its measured inputs come from; NULL if it has none."),
    Field("evaluation_id", "integer", "The evaluation that they come from; NULL if it has none."),
)
_VALUE = (
    Field("value", "number", "The value, if it is a number. True is 1 and false is 0."),
    Field("text_value", "text", "The value, if it is not a number, such as `infeasible`."),
)
_UNIT = Field("unit", "text", "The value's unit. A `share` runs from 0 to 1.")
_BOUNDS = (
    Field("lower", "number", "Lower bound from the test's sampling error; NULL if there is none."),
    Field("upper", "number", "Upper bound from the test's sampling error; NULL if there is none."),
)

STUDIES = Table(
    "studies",
    "One row per study file.",
    (
        *_ORIGIN,
        Field("kind", "text", "One of " + ", ".join(f"`{kind}`" for kind in KINDS) + "."),
        Field("title", "text", "The study's title."),
        Field("status", "text", "`done` or `failed`."),
        Field("error", "text", "Why it failed."),
        Field("summary", "text", "The answer in words."),
        Field("notes", "text", "What to keep in mind, one note a line."),
        Field("confidence", "number", "The one-sided confidence of each `lower` and `upper`."),
        Field("source_file", "text", "The file, from the program's folder."),
        Field("sha256", "text", "The hash of the file's bytes."),
        Field("run_id", "integer", "The run that worked it out. Later runs keep it until an input changes."),
        Field("result_json", "text", "The object that `fleetram model --format json` prints."),
    ),
)
INPUTS = Table(
    "study_inputs",
    "One row per study and input: each key of the file, defaults included, and each measured estimate.",
    (
        *_ORIGIN,
        Field("input", "text", "The key's dotted path."),
        *_VALUE,
        Field("is_measured", "boolean", "Whether the value is an estimate from the test."),
        Field("quantity", "text", "What was measured."),
        _UNIT,
        *_BOUNDS,
        Field("events", "integer", "How many outages or failures the estimate rests on."),
        Field("measured_on", "text", "The period, and the asset, type or equipment."),
    ),
)
RESULTS = Table(
    "study_results",
    "One row per study and headline figure.",
    (
        *_ORIGIN,
        Field("figure", "text", "The JSON field's name, such as `effectiveness` or `cost.total`."),
        Field("label", "text", "The figure in words."),
        *_VALUE,
        _UNIT,
        *_BOUNDS,
    ),
)
CURVES = Table(
    "study_curves",
    "One row per study, curve, point and measure.",
    (
        *_ORIGIN,
        Field("curve", "text", "The table's name, such as `by_day` or `sweep`."),
        Field("series", "text", "Which line, where the curve has several."),
        Field("x_name", "text", "What runs along the curve, such as `day`."),
        Field("x", "number", "The point."),
        Field("measure", "text", "What is given at each point, such as `operating_rate`."),
        *_VALUE,
        _UNIT,
        *_BOUNDS,
    ),
)
CELLS = Table(
    "study_tables",
    "One row per cell of each table of a study, curves included. PIVOT gives a table back.",
    (
        *_ORIGIN,
        Field("table_name", "text", "The table's name, such as `sensitivity`."),
        Field("table_row", "integer", "The row, from 1."),
        Field("column_name", "text", "The column's name."),
        *_VALUE,
        _UNIT,
    ),
)

VIEWS = (STUDIES, INPUTS, RESULTS, CURVES, CELLS)
