"""One evaluation of one period, as the sections of its report read it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from fleetram.reports.document import MOST_WORKBOOK_RECORDS, MOST_WORKBOOK_ROWS, Row
from fleetram.reports.language import Language
from fleetram.schemas.journal import Entry
from fleetram.schemas.program import Program
from fleetram.schemas.times import local_time
from fleetram.warehouse.queries import period_rows
from fleetram.warehouse.scenarios import hold_fleet_effects
from fleetram.warehouse.store import Store, literal, sql_text

MOST_LANES = 30
MOST_STRETCHES = 4000
_MOST_ASSETS_WITH_EQUIPMENT_LANES = 2


def gather_findings(store: Store) -> None:
    """Sort the findings and rejects by period, once for all the reports of an open store."""
    store.build("reports/period_findings")
    store.define("reports/period_rejects")


@dataclass(frozen=True)
class Evaluated:
    store: Store
    """Read-only, after `gather_findings`."""
    program: Program
    period: str
    journal: Sequence[Entry]
    """To the present day, also for an earlier evaluation."""
    last_entry_id: int
    """The run that left the store as it is."""
    say: Language

    @cached_property
    def fleet(self) -> Row:
        """The pooled measures, with the period's key and span."""
        return self.store.rows(
            sql_text("reports/lookups.fleet"),
            [self.period],
        )[0]

    @cached_property
    def history(self) -> list[dict[str, Any]]:
        """The period's kept evaluations, this one first."""
        return self.view("evaluations", order="evaluation_id desc")

    @property
    def evaluation(self) -> Row:
        return self.history[0]

    @property
    def is_fleet(self) -> bool:
        return bool(self.fleet["assets"] > 1)

    @cached_property
    def records(self) -> dict[int, Row]:
        """Each record that is listed or drawn, by `row_id`, in order of time.

        This builds the tables `listed_records`, `lane_assets` and `lane_records`, so that the wide rows of
        the logs are searched once for all three.
        """
        key = {"period_key": self.fleet["period_key"]}
        lanes = {**key, "most_assets": MOST_LANES, "most_records": MOST_STRETCHES}
        stretches = {
            "has_equipment_lanes": self.fleet["assets"] <= _MOST_ASSETS_WITH_EQUIPMENT_LANES,
            "most_stretches": MOST_STRETCHES,
        }
        listed = {**key, "most": MOST_WORKBOOK_RECORDS, "fewest": MOST_WORKBOOK_ROWS}
        self.store.build("reports/listed_records", listed)
        self.store.build("reports/lane_assets", lanes)
        self.store.build("reports/lane_records", stretches)
        return {row["row_id"]: row for row in self.store.rows(sql_text("reports/record_details"))}

    @cached_property
    def requirements(self) -> list[dict[str, Any]]:
        return self.store.rows(sql_text("reports/requirements.fleet"), [self.period])

    @cached_property
    def capability(self) -> Row:
        return self.effects("capability", period_key=self.fleet["period_key"])[0]

    @cached_property
    def doubts(self) -> list[dict[str, Any]]:
        return self.store.rows(sql_text("board/doubts.listed"), {"period": self.period})

    @cached_property
    def rulings(self) -> list[dict[str, Any]]:
        values = {"period_key": self.fleet["period_key"], "most": MOST_WORKBOOK_RECORDS}
        return self.store.rows(sql_text("reports/rulings"), values)

    def effects(self, name: str, **values: object) -> list[dict[str, Any]]:
        hold_fleet_effects(self.store)
        return self.store.rows(sql_text(f"reports/effects.{name}"), values)

    def view(
        self, name: str, where: str = "true", *, order: str = "", limit: int = MOST_WORKBOOK_ROWS
    ) -> list[dict[str, Any]]:
        """This period's first rows of a public view. Each has the count of them all, as `total`."""
        return period_rows(self.store, name, self.period, where, order, limit)

    def query_for(self, view: str, where: str = "") -> str:
        """The query with which a reader gets this period's rows of a view."""
        return f"select * from {view} where period = {literal(self.period)}{where and ' and '}{where}"

    def time(self, instant_us: int) -> datetime:
        return local_time(instant_us, self.program.timezone)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.program.timezone))


def total_of(rows: Sequence[Row]) -> int:
    return int(rows[0]["total"]) if rows else 0
