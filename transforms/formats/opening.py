"""Tells a file's format from its first bytes, and opens it as sheets."""

import gzip
import re
import zlib
from pathlib import Path

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_FILE_BYTES
from fleetram.schemas.source import Source
from fleetram.transforms.formats.decoding import decode, open_bytes
from fleetram.transforms.formats.delimited import delimited_sheet
from fleetram.transforms.formats.json_logs import json_sheets
from fleetram.transforms.formats.parquet_logs import parquet_sheet
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet, check_size

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET_MARK = b"PAR1"
_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*(\[|\{|\]))')
_MARKUP_START = re.compile(r"\s*<(\?xml|!doctype|html|table|meta|head)", re.IGNORECASE)


def open_sheets(path: Path, source: Source, notes: Notes) -> list[Sheet]:
    check_size(path.stat().st_size, MAX_FILE_BYTES)
    with path.open("rb") as file:
        head = file.read(4)
    if head in _WORKBOOK_MARKS:
        from fleetram.transforms.formats.workbooks import workbook_sheets

        return workbook_sheets(path)
    if head == _PARQUET_MARK:
        return [parquet_sheet(path)]
    try:
        return _open_text(path, source, notes)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise FileRefusedError(Message("damaged_file", wording="gzip", cause=str(error))) from None


def _open_text(path: Path, source: Source, notes: Notes) -> list[Sheet]:
    with open_bytes(path) as packed:
        if packed.read(4) in (*_WORKBOOK_MARKS, _PARQUET_MARK, b"%PDF"):
            raise FileRefusedError(Message("wrong_format", wording="packed"))
    file = decode(path, source.encoding, notes)
    with file.open() as stream:
        start = stream.read(4096)
    if not start.strip("\0\x1a \t\n") and len(start) < 4096:
        raise FileRefusedError(Message("empty_file"))
    if _MARKUP_START.match(start):
        raise FileRefusedError(Message("wrong_format", wording="markup"))
    if _JSON_START.match(start):
        return json_sheets(file)
    return [delimited_sheet(file, source.separator)]
