"""Checks parsed records against their Pandera schema, and parts the accepted from the rejected."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandera.pandas import Check

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.frames import frame_schema, reason_of, without_checks
from fleetram.schemas.life_units import is_life_unit
from fleetram.schemas.registry import Table
from fleetram.transforms.records.parsing import Records
from fleetram.transforms.records.spans import latest_ends
from fleetram.transforms.sheets import Integers, Mask
from fleetram.transforms.values.zones import NO_TIME

_LONGEST_VALUE = 200


def validate(records: Records, table: Table) -> None:
    """Refuse each cell that breaks the schema, and validate every row that is left.

    Each check runs once, on all rows, for its mask: Pandera's own report of failure cases takes
    minutes when a large file is wrong throughout.
    """
    frame = _frame(records, table)
    schema = frame_schema(table, list(frame.columns), has_events="event" in records.columns)
    for name, column in schema.columns.items():
        if not column.nullable:
            records.refuse(name, Message("empty_cell", field=name), frame[name].isna().to_numpy())
        for check in column.checks:
            records.refuse(name, reason_of(check), _failures(check, frame[name]))
    is_sound = ~records.is_refused(*records.times, *records.numbers)
    for check in schema.checks:
        records.refuse(check.name, reason_of(check), _failures(check, frame) & is_sound)
    without_checks(schema).validate(frame[~records.is_refused()] if records.problems else frame, inplace=True)


def _failures(check: Check, checked: pd.Series | pd.DataFrame) -> Mask:
    return ~np.asarray(check(checked).check_output, bool)


def _frame(records: Records, table: Table) -> pd.DataFrame:
    columns = dict(records.numbers)
    for name, instants in records.instants.items():
        columns[name] = (instants - records.is_whole_day.get(name, False)).view("datetime64[us]")
    for name in records.columns.keys() & set(table.names):
        columns[name] = pd.array(records.columns[name], "boolean" if table[name].type == "boolean" else "str")
    return pd.DataFrame(columns, copy=False)


def accepted(records: Records, table: Table, sheet_name: str | None) -> pa.Table:
    fields = {
        **{
            name: pa.array(values, from_pandas=True)
            for name, values in records.numbers.items()
            if not is_life_unit(name)
        },
        **{name: _timestamps(values) for name, values in records.instants.items()},
        **records.columns,
    }
    columns = {"source_row": pa.array(records.rows)}
    if sheet_name is not None:
        columns["source_sheet"] = pa.repeat(sheet_name, len(records.rows))
    rows = pa.table(columns | {name: fields[name] for name in table.names if name in fields} | fields)
    return rows.filter(pa.array(~records.is_refused())) if records.problems else rows


def rejected(records: Records, sheet_name: str | None) -> pa.Table:
    """Return a line for each refused cell, in the order of the file."""
    size = len(records.rows)
    no_text, unknown = pa.nulls(size, pa.string()), np.full(size, NO_TIME)
    starts, ends = (records.instants.get(name, unknown) for name in ("started_at", "ended_at"))
    starts = np.where((ends != NO_TIME) & (ends < starts), ends, starts)
    # In a row whose cells are out of place, an asset or a time that can be read may be another's.
    is_broken = records.is_refused(None)
    known = {
        "record_id": records.columns.get("record_id", no_text),
        "asset": pc.if_else(is_broken, no_text, records.columns.get("asset", no_text)),
        "started_at": _timestamps(np.where(is_broken, NO_TIME, starts)),
        "ended_at": _timestamps(np.where(is_broken, NO_TIME, latest_ends(records))),
    }
    pieces = []
    for name, reason, is_refused in records.problems:
        at = np.flatnonzero(is_refused)
        values = records.cells.get(name or "", no_text).take(at)
        piece = {
            "source_row": pa.array(records.rows[at]),
            "source_sheet": pa.repeat(pa.scalar(sheet_name, pa.string()), len(at)),
            "field": pa.repeat(pa.scalar(name, pa.string()), len(at)),
            "value": pc.utf8_slice_codeunits(values, 0, _LONGEST_VALUE),
            "code": pa.repeat(reason.code, len(at)),
            "parameters": pa.repeat(reason.parameters, len(at)),
            "reason": pa.repeat(reason.text(), len(at)),
        }
        pieces.append(pa.table(piece | {key: column.take(at) for key, column in known.items()}))
    return pa.concat_tables(pieces).sort_by("source_row")


def _timestamps(microseconds: Integers) -> pa.Array:
    return pa.array(microseconds, mask=microseconds == NO_TIME).cast(pa.timestamp("us", "UTC"))
