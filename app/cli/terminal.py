"""What every command shows, and where: results on standard output, all else on standard error."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

Directory = Annotated[Path, typer.Argument(metavar="DIR", help="The program's folder.", show_default=False)]

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_QUIET_SECONDS = 2
_SECONDS_BETWEEN_LINES = 10


def plain(text: str) -> str:
    """Make control characters visible, so that text from a log cannot drive the terminal."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def show(text: str = "") -> None:
    sys.stdout.write(plain(text) + "\n")


def remark(text: str) -> None:
    sys.stdout.flush()
    sys.stderr.write(plain(text) + "\n")


def show_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns line up, numbers to the right, and nothing is cut off."""
    from rich.cells import cell_len

    body = [list(row) for row in rows]
    is_numeric = [any(type(row[at]) in (int, float) for row in body) for at in range(len(headers))]
    lines = [[_cell(value) for value in row] for row in (headers, *body)]
    widths = [max(cell_len(line[at]) for line in lines) for at in range(len(headers))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        padding = [" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True)]
        cells = (
            pad + text if right else text + pad
            for text, pad, right in zip(line, padding, is_numeric, strict=True)
        )
        show("  ".join(cells).rstrip())


@contextmanager
def progress_display() -> Iterator[Callable[[str, int, int], None]]:
    """A spinner on a terminal; in a log, a line now and then once the work proves long."""
    if not sys.stderr.isatty():
        yield _progress_lines()
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    with console.status("Starting") as status:

        def update(task: str, done: int, total: int) -> None:
            if total:
                status.update(Text(_progress_text(task, done, total)))
            else:
                console.print(Text(plain(task)))

        yield update


def _progress_lines() -> Callable[[str, int, int], None]:
    began = time.monotonic()
    last_task, last_at = "", began

    def update(task: str, done: int, total: int) -> None:
        nonlocal last_task, last_at
        now = time.monotonic()
        is_due = now - began > _QUIET_SECONDS and (
            task != last_task or now - last_at > _SECONDS_BETWEEN_LINES
        )
        if is_due or not total:
            remark(_progress_text(task, done, total))
            last_task, last_at = task, now

    return update


def _progress_text(task: str, done: int, total: int) -> str:
    return plain(f"{task} ({done:,} of {total:,})" if total > 1 else task)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.6g}" if abs(value) < 1 else str(round(value, 4))
    return plain(" ".join(str(value).splitlines()))
