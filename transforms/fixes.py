"""Reading a table of fixes from a spreadsheet or a CSV file."""

import re
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from fleetram.schemas.errors import FileRefusedError, ProgramError
from fleetram.schemas.fixes import Fix
from fleetram.schemas.names import name_key
from fleetram.schemas.source import Source
from fleetram.schemas.toml_files import validate
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.headers import header_key
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet
from fleetram.transforms.values.text import bare_ids, clean

_HEADERS = {
    "mode": ("failure_mode", "고장모드", "고장형태"),
    "effectiveness": ("fix_effectiveness", "개선효과", "효과계수"),
    "status": ("상태", "조치상태"),
    "installed_on": ("적용일", "적용일자"),
    "cost": ("비용", "개선비용"),
    "owner": ("담당", "담당자"),
}
_FIELDS = {header_key(text): name for name, texts in _HEADERS.items() for text in (name, *texts)}
_STATUSES = {"계획": "planned", "적용": "installed", "검증": "verified", "없음": "none"}
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_DAY = re.compile(r"(\d{4})[-./] ?(\d\d?)[-./] ?(\d\d?)\.?(?:[ T]00:00(?::00(?:\.0+)?)?)?")


def read_fixes(content: bytes, name: str, taken: Collection[str] = ()) -> list[Fix]:
    """Any cell that cannot be read refuses the file. `taken` has the `name_key` of modes that have a fix."""
    fixes, rows = [], dict[str, int]()
    with tempfile.TemporaryDirectory(prefix="fleetram-") as work:
        path = Path(work, name)
        path.write_bytes(content)
        try:
            sheets = open_sheets(path, Source(table="assets", files="*"), Notes())
            found = list(_rows(sheets, name))
        except FileRefusedError as error:
            raise ProgramError(f"{name}: {error}") from None
    for row, keys in found:
        fixes.append(fix := validate(Fix, keys, f"{name}, row {row}"))
        if (key := name_key(fix.mode)) in taken or rows.setdefault(key, row) != row:
            where = f"in row {rows[key]}" if key in rows else "elsewhere"
            raise ProgramError(f"{name}, row {row}: {fix.mode!r} has a fix {where} too. Keep the latest.")
    return fixes


def _rows(sheets: list[Sheet], name: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row's number, and the values of its filled cells."""
    headers = [
        (sheet, row, [_FIELDS.get(header_key(cell)) for cell in cells])
        for sheet in sheets
        for row, cells in sheet.top
    ]
    headers = [each for each in headers if "mode" in each[2] and {"effectiveness", "status"} & {*each[2]}]
    if not headers:
        raise ProgramError(
            f"{name} has no header with mode and effectiveness. It may have {', '.join(_HEADERS)}."
        )
    sheet, header_row, fields = headers[0]
    if any(each[0] is not sheet for each in headers):
        raise ProgramError(f"{name} has fixes on several sheets. Keep them on one.")
    for field in (each for each in _HEADERS if fields.count(each) > 1):
        raise ProgramError(f"{name}, row {header_row}: two columns give `{field}`. Rename one.")
    for block in sheet.blocks(header_row, len(fields)):
        for row, fault in block.faults.items():
            raise ProgramError(f"{name}, row {row}: {fault}")
        cells = {field: clean(block.columns[at]) for at, field in enumerate(fields) if field}
        texts = {key: (bare_ids(each) if key == "mode" else each).to_pylist() for key, each in cells.items()}
        for at, row in enumerate(block.rows.tolist()):
            if keys := {
                key: _value(key, each[at], sheet.separator) for key, each in texts.items() if each[at]
            }:
                yield row, keys


def _value(key: str, text: str, separator: str | None) -> Any:
    """What could be read in two ways stays as typed, for validation to name."""
    if key == "status":
        return _STATUSES.get(text, text.lower())
    if key == "installed_on" and (day := _DAY.fullmatch(text)):
        return "{}-{:0>2}-{:0>2}".format(*day.groups())
    if key == "effectiveness" and (share := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(%?)", text)):
        return float(share[1].replace(",", ".")) / (100 if share[2] else 1)
    if key == "cost" and separator == ";" and re.fullmatch(r"\d+\.\d{3}", text):
        return f"{text} (is the point a decimal mark?)"
    if key == "cost" and separator != ";" and _GROUPED.fullmatch(text):
        return text.replace(",", "")
    return text
