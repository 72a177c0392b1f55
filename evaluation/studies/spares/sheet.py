"""Reading a list of parts from a spreadsheet or a CSV file."""

import math
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from fleetram.evaluation.studies.spares.keys import Part
from fleetram.schemas.errors import FileRefusedError, ProgramError
from fleetram.schemas.names import name_key
from fleetram.schemas.source import Source
from fleetram.schemas.studies.study import MEASURED
from fleetram.schemas.toml_files import validate
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.headers import TOTAL_WORDS, header_key
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet
from fleetram.transforms.values.numbers import NumberReader
from fleetram.transforms.values.text import bare_ids, clean

HEADERS = {
    "part_number": ("part no", "P/N", "부품번호", "품번", "재고번호"),
    "name": ("part", "part name", "부품명", "품명"),
    "price": ("unit price", "unit cost", "단가", "가격"),
    "demands_per_year": ("annual demand", "연간 수요", "연간 소요"),
    "resupply_days": ("lead time days", "재보급일수", "조달기간(일)"),
    "installed": ("quantity per asset", "QPA", "장착수량"),
    "stock": (),
    "ship_days": ("수송일수",),
    "base_repair_share": ("부대정비율",),
    "base_repair_days": ("부대정비일수",),
}
"""Each column, and its other headers. A part goes by its number if it has one, and else by its name."""

_NAMES = ("part_number", "name")
_WHOLE = ("installed", "stock")
_FIELDS = {header_key(text): name for name, texts in HEADERS.items() for text in (name, *texts)}
_CURRENCY = re.compile(r"\s*[(\[].*[)\]]\s*$")
_TOTALS = {name_key(word) for word in TOTAL_WORDS}


@dataclass(frozen=True)
class PartsSheet:
    parts: list[Part]
    unread: list[str]
    """The headers of the columns that mean nothing here."""


@dataclass(frozen=True)
class _Header:
    sheet: Sheet
    row: int
    labels: list[str]
    fields: list[str | None]


def read_parts(content: bytes, name: str, sheet: str | None) -> PartsSheet:
    """Any cell that cannot be read refuses the file: a part left out would flatter the fleet."""
    with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work:
        path = Path(work, Path(name).name)
        path.write_bytes(content)
        try:
            header = _header(open_sheets(path, Source(table="assets", files="*"), Notes()), name, sheet)
            parts = _parts(header, name)
        except FileRefusedError as error:
            raise ProgramError(f"{name}: {error}") from None
    if not parts:
        raise ProgramError(f"{name} has no part under its header in row {header.row}.")
    unread = [label for label, field in zip(header.labels, header.fields, strict=True) if label and not field]
    return PartsSheet(parts, unread)


def _field(label: str) -> str | None:
    """Only a price may carry a remark. On a rate or a time, it could be another unit."""
    is_price = _FIELDS.get(header_key(_CURRENCY.sub("", label))) == "price"
    return "price" if is_price else _FIELDS.get(header_key(label))


def _headers(sheets: list[Sheet]) -> Iterator[_Header]:
    for sheet in sheets:
        found = [_Header(sheet, row, cells, [_field(cell) for cell in cells]) for row, cells in sheet.top]
        if named := [each for each in found if {*each.fields} & {*_NAMES}]:
            yield max(named, key=lambda each: len({*each.fields} - {None}))


def _header(sheets: list[Sheet], name: str, wanted: str | None) -> _Header:
    chosen = [each for each in sheets if not wanted or name_key(each.name or "") == name_key(wanted)]
    if not chosen:
        known = ", ".join(each.name for each in sheets if each.name) or "none"
        raise ProgramError(f"{name} has no sheet {wanted!r}. It has {known}.")
    found = list(_headers(chosen))
    found = [each for each in found if not each.sheet.is_hidden] or found
    if not found:
        raise ProgramError(
            f"{name} has no column headed name or part_number. Its columns may be {', '.join(HEADERS)}."
        )
    if len(found) > 1:
        known = ", ".join(str(each.sheet.name) for each in found)
        raise ProgramError(f"{name} has parts on several sheets. Set `parts_sheet` to one of {known}.")
    for field in HEADERS:
        if found[0].fields.count(field) > 1:
            raise ProgramError(f"{name}, row {found[0].row}: two columns give `{field}`. Rename one.")
    return found[0]


def _parts(header: _Header, name: str) -> list[Part]:
    parts, rows = [], dict[str, int]()
    for row, keys in _rows(header, name):
        called = [keys.pop(each) for each in _NAMES if each in keys]
        if not (keys or called) or any(
            name_key(each) in _TOTALS or each.startswith("```") for each in called
        ):
            continue
        if not called:
            raise ProgramError(f"{name}, row {row}: the part has no name. Name it, or delete the row.")
        if rows.setdefault(name_key(called[0]), row) != row:
            first = rows[name_key(called[0])]
            raise ProgramError(
                f"{name}, row {row}: {called[0]!r} is in row {first} too. Keep one row for it."
            )
        parts.append(validate(Part, {"name": called[0], **keys}, f"{name}, row {row}"))
    return parts


def _rows(header: _Header, name: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row's number, and the values of its filled cells."""
    blocks = list(header.sheet.blocks(header.row, len(header.labels)))
    for row, fault in (each for block in blocks for each in block.faults.items()):
        raise ProgramError(f"{name}, row {row}: {fault}")
    cells = {
        field: clean(pa.concat_arrays([pa.array([], pa.string()), *(block.columns[at] for block in blocks)]))
        for at, field in enumerate(header.fields)
        if field
    }
    reader = NumberReader(None, header.sheet.separator)
    for _ in range(2):  # The first pass settles the decimal mark.
        numbers = {key: reader.read(cells[key], key, None).values for key in cells if key not in _NAMES}
    reader.conclude(Notes())
    texts = {key: (bare_ids(each) if key in _NAMES else each).to_pylist() for key, each in cells.items()}
    for at, row in enumerate(row for block in blocks for row in block.rows.tolist()):
        keys = {key: column[at] for key, column in texts.items() if column[at]}
        yield (
            row,
            keys | {key: _value(key, keys[key], float(numbers[key][at])) for key in numbers if key in keys},
        )


def _value(key: str, text: str, number: float) -> float | str:
    """What is no number stays as typed, for validation to name."""
    if math.isnan(number):
        return MEASURED if name_key(text) == MEASURED else text
    return int(number) if key in _WHOLE and number.is_integer() else number
