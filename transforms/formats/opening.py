"""The table of formats: how each is told from a file's first bytes, and what reads it into sheets."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_FILE_BYTES, MAX_WORKBOOK_BYTES
from fleetram.schemas.source import Source
from fleetram.transforms.formats.decoding import TextFile, decode, open_bytes
from fleetram.transforms.formats.delimited import delimited_sheet
from fleetram.transforms.formats.documents import hangul_sheets, word_sheets
from fleetram.transforms.formats.json_logs import json_sheets
from fleetram.transforms.formats.parquet_logs import parquet_sheet
from fleetram.transforms.formats.web_tables import web_sheets
from fleetram.transforms.formats.workbooks import workbook_sheets
from fleetram.transforms.formats.xml_workbooks import xml_workbook_sheets
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet, check_size

_ZIP, _COMPOUND, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_WEB_PAGE = (
    r"(<\?xml[^>]*>\s*)?<(!doctype html|!--|(html|table|meta|head|body|style|div|link|form|h\d|p|b)\b)"
)


@dataclass(frozen=True)
class File:
    path: Path
    source: Source
    notes: Notes

    def starts_with(self, *marks: bytes) -> bool:
        with self.path.open("rb") as stream:
            return stream.read(16).startswith(marks)

    def holds(self, part: str) -> bool:
        """Whether it is a zip archive or a compound file with a part of this name."""
        if self.starts_with(_COMPOUND) and self.path.stat().st_size <= MAX_WORKBOOK_BYTES:
            return f"{part}\0".encode("utf-16-le") in self.path.read_bytes()
        if not self.starts_with(_ZIP):
            return False
        try:
            with zipfile.ZipFile(self.path) as archive:
                return part in archive.namelist()
        except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
            return False

    def reads_like(self, pattern: str) -> bool:
        return bool(re.match(rf"\s*(?:{pattern})", self._first_text, re.IGNORECASE | re.DOTALL))

    @cached_property
    def text(self) -> TextFile:
        with open_bytes(self.path) as packed:
            if packed.read(4) in (_ZIP, _COMPOUND, _PARQUET, b"%PDF"):
                raise FileRefusedError(Message("wrong_format", wording="packed"))
        return decode(self.path, self.source.encoding, self.notes)

    @cached_property
    def _first_text(self) -> str:
        with self.text.open() as stream:
            start = stream.read(4096)
        if not start.strip("\0\x1a \t\n") and len(start) < 4096:
            raise FileRefusedError(Message("empty_file"))
        return start


@dataclass(frozen=True)
class Format:
    name: str
    is_it: Callable[[File], bool]
    read: Callable[[File], list[Sheet]]


def _refuse_xml(_: File) -> list[Sheet]:
    raise FileRefusedError(Message("wrong_format", wording="markup"))


FORMATS = (
    Format("docx", lambda file: file.holds("word/document.xml"), lambda file: word_sheets(file.path)),
    Format("hwpx", lambda file: file.holds("Contents/section0.xml"), lambda file: hangul_sheets(file.path)),
    Format(
        "hwp", lambda file: file.holds("\x05HwpSummaryInformation"), lambda file: hangul_sheets(file.path)
    ),
    Format(
        "workbook", lambda file: file.starts_with(_ZIP, _COMPOUND), lambda file: workbook_sheets(file.path)
    ),
    Format("Parquet", lambda file: file.starts_with(_PARQUET), lambda file: [parquet_sheet(file.path)]),
    Format(
        "XML workbook",
        lambda file: file.reads_like(r"(<\?[^>]*>\s*)*<(\w+:)?Workbook\b"),
        lambda file: xml_workbook_sheets(file.text),
    ),
    Format("web page", lambda file: file.reads_like(_WEB_PAGE), lambda file: web_sheets(file.text)),
    Format("other XML", lambda file: file.reads_like(r"<(\?xml|!doctype)"), _refuse_xml),
    Format(
        "JSON", lambda file: file.reads_like(r'\{\s*["}]|\[\s*[\[{\]]'), lambda file: json_sheets(file.text)
    ),
    Format("CSV", lambda _: True, lambda file: [delimited_sheet(file.text, file.source.separator)]),
)
"""The first that fits reads the file. Those that are not text come first."""


def open_sheets(path: Path, source: Source, notes: Notes) -> list[Sheet]:
    check_size(path.stat().st_size, MAX_FILE_BYTES)
    file = File(path, source, notes)
    try:
        return next(each for each in FORMATS if each.is_it(file)).read(file)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise FileRefusedError(Message("damaged_file", wording="gzip", cause=str(error))) from None
