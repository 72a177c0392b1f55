"""CSV and its relatives, streamed through Arrow's parser with every line accounted for."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_CELL_CHARACTERS, MAX_HEADER_ROW, MAX_LINE_CHARACTERS
from fleetram.transforms.formats.decoding import TextFile
from fleetram.transforms.sheets import (
    Block,
    Integers,
    Row,
    Sheet,
    block_of,
    check_width,
    long_cell_error,
    long_line_error,
)

BLOCK_CHARACTERS = 16_000_000
_SEPARATORS = ",;\t|"
# Ends each piece of text. If it does not come back as a row of its own, a quotation was still open.
_LAST_LINE = "\x03"


def delimited_sheet(file: TextFile, stated_separator: str | None) -> Sheet:
    with file.open() as stream:
        lines = _read_lines(stream, 500_000, 1).split("\n")[:2000]
    told = re.fullmatch(r'"?sep=([ -~\t])"?[,;\t]*', lines[0], re.IGNORECASE)
    separator = stated_separator or (told[1] if told else _find_separator(lines))
    top = _top_rows(lines, separator)
    check_width(max((len(cells) for _, cells in top), default=0))

    def blocks(header_row: int, width: int) -> Iterator[Block]:
        header_end = _last_line_of(header_row, lines, separator)
        header = lines[header_row - 1]
        is_spaced = header.count(separator) == header.count(separator + " ") > 0
        usual = _usual_width([cells for number, cells in top if number > header_row], width)
        return _Parser(separator, width, usual, is_spaced).blocks(file, header_end)

    return Sheet(None, top, blocks, separator)


def _read_lines(stream: TextIO, characters: int, first_line: int) -> str:
    """Read about so many characters, up to the end of a line."""
    text = stream.read(characters)
    rest = stream.readline(MAX_LINE_CHARACTERS)
    if len(rest) == MAX_LINE_CHARACTERS:
        raise long_line_error(first_line + text.count("\n"))
    return text + rest


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        return  # An overlong cell, which the full read reports with its row.


def _top_rows(lines: list[str], separator: str) -> list[Row]:
    rows = (row for row in _split(lines, separator) if any(cell.strip() for cell in row[1]))
    return list(islice(rows, 2 * MAX_HEADER_ROW))


def _last_line_of(row: int, lines: list[str], separator: str) -> int:
    cells = next(cells for number, cells in _split(lines, separator) if number == row)
    return row + sum(cell.count("\n") for cell in cells)


def _find_separator(lines: list[str]) -> str:
    """Choose the mark that splits the most rows into the same, and the most, cells."""

    def evenness(separator: str) -> int:
        widths = Counter(len(cells) for _, cells in _top_rows(lines, separator))
        return max((rows * rows * (width - 1) for width, rows in widths.items()), default=0)

    return max(_SEPARATORS, key=evenness)


def _usual_width(rows: list[list[str]], header_width: int) -> int:
    """Some exports end every row but the header with a separator, or drop empty last cells."""
    usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else header_width
    is_trailing = not any("".join(cells[header_width:]).strip() for cells in rows if len(cells) == usual)
    is_even = all(len(cells) != header_width for cells in rows)
    return usual if usual < header_width or (is_trailing and is_even) else header_width


@dataclass(frozen=True)
class _Parser:
    separator: str
    width: int
    usual_width: int
    is_spaced: bool

    def blocks(self, file: TextFile, header_end: int) -> Iterator[Block]:
        with file.open() as stream:
            for _ in range(header_end):
                stream.readline()
            line, unfinished = header_end + 1, ""
            while text := _read_lines(stream, BLOCK_CHARACTERS, line):
                text = unfinished + text + ("" if text.endswith("\n") else "\n")
                block, line, unfinished = self._parse(text, line)
                if len(unfinished) > MAX_CELL_CHARACTERS:
                    raise long_cell_error(line)
                yield block
        if unfinished:
            raise _open_quote_error(line)

    def _parse(self, text: str, first_line: int) -> tuple[Block, int, str]:
        """Return the finished rows, the next line's number, and the text of an unfinished row."""
        if self.is_spaced:
            text = re.sub(re.escape(self.separator) + ' +"', self.separator + '"', text)
        columns, ragged = self._read(text)
        is_regular = np.ones(len(columns[0]) + len(ragged), bool)
        is_regular[list(ragged)] = False
        breaks = np.zeros(len(is_regular), np.int64)
        if '"' in text and text.count("\n") + 1 != len(is_regular):
            breaks[is_regular] = sum(pc.count_substring(column, "\n").to_numpy() for column in columns)
            breaks[list(ragged)] = [row.count("\n") for row in ragged.values()]
        lines = first_line + np.arange(len(breaks)) + np.cumsum(breaks) - breaks
        last = len(lines) - 1
        is_finished = ragged.get(last) == _LAST_LINE or (is_regular[last] and not breaks[last])
        unfinished = "" if is_finished else text.split("\n", int(lines[last]) - first_line)[-1]
        if ragged.pop(last, None) is None:
            columns = [column[:-1] for column in columns]
        block = self._fit(columns, lines[:-1][is_regular[:-1]])
        if ragged:
            block = self._with_ragged(block, {int(lines[at]): row for at, row in ragged.items()})
        if breaks[:-1].any():
            self._check_quotes(block)
        return block, int(lines[last]), unfinished

    def _read(self, text: str) -> tuple[list[pa.Array], dict[int, str]]:
        """Return the rows of the usual width as columns, and the others' text by their position."""
        ragged: dict[int, str] = {}

        def set_aside(row: arrow_csv.InvalidRow) -> str:
            ragged[row.number - 1] = row.text
            return "skip"

        content = text.encode() + _LAST_LINE.encode()
        names = [str(at) for at in range(self.usual_width)]
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(use_threads=False, block_size=len(content) + 1, column_names=names),
            arrow_csv.ParseOptions(
                delimiter=self.separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            arrow_csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
        return [column.combine_chunks() for column in table.columns], ragged

    def _fit(self, columns: list[pa.Array], rows: Integers) -> Block:
        faults: dict[int, Message] = {}
        for surplus in columns[self.width :]:
            is_filled = pc.not_equal(pc.utf8_trim_whitespace(surplus), "").to_numpy(zero_copy_only=False)
            faults |= dict.fromkeys(rows[is_filled].tolist(), self._too_long(len(columns)))
        padding = [pa.nulls(len(rows), pa.string())] * (self.width - len(columns))
        return Block(columns[: self.width] + padding, rows, faults)

    def _with_ragged(self, block: Block, texts: dict[int, str]) -> Block:
        rows = [(number, self._cells(number, text)) for number, text in texts.items()]
        widest = max(self.width, self.usual_width)
        faults = {
            number: self._too_long(len(cells))
            for number, cells in rows
            if len(cells) > widest or "".join(cells[self.width :]).strip()
        }
        others = block_of(rows, self.width)
        numbers = np.concatenate([block.rows, others.rows])
        order = np.argsort(numbers, kind="stable")
        columns = [
            pa.concat_arrays(pair).take(order) for pair in zip(block.columns, others.columns, strict=True)
        ]
        short = [number for number, cells in rows if len(cells) < min(self.width, self.usual_width)]
        return replace(
            block, columns=columns, rows=numbers[order], faults={**block.faults, **faults}, short_rows=short
        )

    def _cells(self, number: int, text: str) -> list[str]:
        try:
            return next(csv.reader(io.StringIO(text), delimiter=self.separator), [])
        except csv.Error:
            raise long_cell_error(number) from None

    def _too_long(self, cells: int) -> Message:
        return Message("broken_row", cells=cells, width=self.width, separator=self.separator)

    def _check_quotes(self, block: Block) -> None:
        """A stray quotation mark takes in the rows below it, up to the next one."""
        # Prose has a space after its commas; the cells of a row do not.
        mark = f"\\x{ord(self.separator):02x}" + ("" if self.is_spaced else r"\S")
        for column in block.columns:
            is_broken = pc.match_substring(column, "\n").fill_null(False)
            cells = column.filter(is_broken)
            is_rows = pc.and_(
                pc.greater_equal(pc.count_substring(cells, self.separator), max(self.usual_width - 1, 2)),
                pc.greater_equal(pc.count_substring_regex(cells, mark), self.usual_width // 2),
            )
            if pc.any(is_rows).as_py():
                raise _open_quote_error(pa.array(block.rows).filter(is_broken).filter(is_rows)[0].as_py())


def _open_quote_error(line: int) -> FileRefusedError:
    return FileRefusedError(Message("damaged_file", wording="open_quote", line=line))
