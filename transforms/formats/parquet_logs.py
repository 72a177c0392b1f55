"""Parquet as a sheet of text, so that its times and numbers are held to the same rules as any other's."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_UNPACKED_BYTES
from fleetram.transforms.formats.json_logs import value_text
from fleetram.transforms.sheets import BLOCK_ROWS, Block, Sheet, check_size, check_width


def parquet_sheet(path: Path) -> Sheet:
    with _open(path) as file:
        about = file.metadata
        check_width(about.num_columns)
        unpacked = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        # Repeated values pack into almost nothing, so each cell counts for a byte at least.
        check_size(max(unpacked, about.num_rows * about.num_columns), MAX_UNPACKED_BYTES, "unpacked")
        headers = _flatten(file.schema_arrow.empty_table()).column_names

    def blocks(header_row: int, width: int) -> Iterator[Block]:
        first = 1
        with _open(path) as file:
            for batch in file.iter_batches(BLOCK_ROWS, use_threads=False):
                columns = _flatten(pa.Table.from_batches([batch])).columns
                yield Block(
                    [_as_text(each.combine_chunks()) for each in columns], first + np.arange(len(batch))
                )
                first += len(batch)

    return Sheet(None, [(0, headers)], blocks)


@contextmanager
def _open(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        with path.open("rb") as stream, pq.ParquetFile(stream, pre_buffer=False) as file:
            yield file
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise FileRefusedError(Message("damaged_file", wording="parquet", cause=str(error))) from None


def _flatten(table: pa.Table) -> pa.Table:
    """Spread nested fields into columns, and drop the row numbers that pandas stores."""
    while any(pa.types.is_struct(kind) for kind in table.schema.types):
        table = table.flatten()
    return table.select(
        [at for at, name in enumerate(table.column_names) if not name.startswith("__index_level_")]
    )


def _as_text(column: pa.Array) -> pa.Array:
    kind = column.type
    if pa.types.is_dictionary(kind):
        return _as_text(column.dictionary_decode())
    if pa.types.is_timestamp(kind):
        text = column.cast(pa.timestamp("us", kind.tz), safe=False).cast(pa.timestamp("us")).cast(pa.string())
        return pc.binary_join_element_wise(text, "Z", "") if kind.tz else text
    if pa.types.is_duration(kind):
        milliseconds = column.cast(pa.duration("ms"), safe=False).cast(pa.int64())
        return pc.binary_join_element_wise(milliseconds.cast(pa.string()), "ms", " ")
    if pa.types.is_boolean(kind):
        return pc.if_else(column, "TRUE", "FALSE")
    if pa.types.is_floating(kind):
        return _float_text(column)
    if pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
        return pa.array([value_text(value) for value in column.to_pylist()], pa.string())
    text = column.cast(pa.string())
    text.validate(full=True)
    return text


def _float_text(column: pa.Array) -> pa.Array:
    """Whole numbers are spelt in full: a long id must not become 1.2e+10."""
    is_whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 1e15))
    whole = pc.if_else(is_whole, column, None).cast(pa.int64()).cast(pa.string())
    return pc.coalesce(whole, pc.if_else(pc.is_nan(column), None, column).cast(pa.string()))
