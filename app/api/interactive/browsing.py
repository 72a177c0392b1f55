"""Looking through the results, a page of a list at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fleetram.api.answers import Row
from fleetram.evaluation.board.agenda import MOST_CLOSE_CALLS, MOST_ITEMS
from fleetram.evaluation.board.meeting import record_before_board
from fleetram.evaluation.inbox.excerpts import Excerpt, archived_excerpt
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.evaluation.results.staleness import is_stale
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import Store, sql_text

PAGE_ROWS = 12


@dataclass(frozen=True)
class Window:
    """The part of a list that is asked for. A page beyond the last gives the first."""

    name: str
    search: str = ""
    page: int = 1

    def of(self, rows: Sequence[Row]) -> "Listing":
        """For a list that is short enough to hold whole."""
        if wanted := self.search.lower():
            rows = [row for row in rows if wanted in " ".join(map(str, row.values())).lower()]
        page = self.page if (self.page - 1) * PAGE_ROWS < len(rows) else 1
        return Listing(
            self.name, self.search, page, rows[(page - 1) * PAGE_ROWS : page * PAGE_ROWS], len(rows)
        )


@dataclass(frozen=True)
class Listing:
    name: str
    search: str
    page: int
    rows: Sequence[Row]
    total: int

    @property
    def pages(self) -> int:
        return -(-self.total // PAGE_ROWS)


@dataclass(frozen=True)
class Results:
    """The last run's results. All that is read from one of these is of the same run."""

    _folder: Folder
    _store: Store

    @property
    def is_stale(self) -> bool:
        return is_stale(self._folder)

    def period(self, name: str | None) -> Row:
        """A period's result, by default that of the one evaluated last, with `all` the periods."""
        rows = self.rows("periods")
        chosen = next((each for each in rows if each["period"] == name), rows[-1])
        return {**chosen, "all": [each["period"] for each in rows]}

    def rows(self, name: str, *parameters: object) -> list[Row]:
        """The whole of a short list of `workbench/lists.sql`."""
        return self._store.rows(sql_text(f"workbench/lists.{name}"), parameters)

    def page(self, window: Window, **parameters: object) -> Listing:
        """A page of a long one."""
        part = {"search": window.search.lower(), "most": PAGE_ROWS, "skipped": (window.page - 1) * PAGE_ROWS}
        rows = self._store.rows(sql_text(f"workbench/lists.{window.name}"), parameters | part)
        if not rows and window.page > 1:
            return self.page(Window(window.name, window.search), **parameters)
        return Listing(window.name, window.search, window.page, rows, rows[0]["total"] if rows else 0)

    def agenda(self, period: str) -> list[Row]:
        """The records that need a ruling, and then the close calls."""
        limits = {"most_items": MOST_ITEMS, "most_close_calls": MOST_CLOSE_CALLS}
        rows = self._store.rows(sql_text("board/agenda"), {"period": period, **limits})
        return sorted(rows, key=lambda each: each["is_close_call"])

    def record(self, record_id: str, asset: str | None, source: str | None) -> Row:
        return record_before_board(self._store, record_id, asset, source)

    def doubt(self, doubt_id: str) -> Row:
        if not (found := self.rows("doubt", doubt_id)):
            raise UsageError("The last run did not find this doubt. It may have been settled.")
        return found[0]

    def excerpt(self, file: str, sheet: str | None, row: int) -> Excerpt:
        if not (found := self.rows("file", file)):
            raise UsageError("The last run read no rows from this file.")
        return archived_excerpt(self._folder, found[0]["sha256"], found[0]["source"], sheet, row)


def has_results(root: Path) -> bool:
    return Folder(root).store.is_file() or Folder(root).warehouse.is_file()


@contextmanager
def browse(root: Path) -> Iterator[Results]:
    if not has_results(root):
        raise UsageError("There are no results yet. Add a log, and then save and run.")
    with open_results(root) as store:
        yield Results(Folder(root), store)
