"""A `[[source]]` of the program file: which files are logs, and how to read them."""

import codecs
from datetime import datetime
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fleetram.schemas.corrections import Correctable
from fleetram.schemas.coverage import Covers
from fleetram.schemas.fields import LOGS
from fleetram.schemas.life_units import METER, USAGE, check_unit_names
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.toml_files import Section


def _check_timezone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        # The nearest abbreviation would be another continent's: MST for KST.
        guess = nearest(name, [each for each in available_timezones() if "/" in each]) or "Asia/Seoul"
        raise ValueError(
            Phrase("{name!r} is not an IANA time zone; write one such as {guess!r}", name=name, guess=guess)
        ) from None
    return name


def _check_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(
            f"{name!r} is not an encoding; write one such as 'utf-8', 'cp949' or 'cp1252'"
        ) from None
    return codecs.lookup(name).name


def _check_separator(text: str) -> str:
    separator = "\t" if text in ("tab", "\\t") else text
    if len(separator) != 1 or not separator.isascii() or separator.isalnum() or separator in '"\r\n\0':
        raise ValueError(f"{text!r} cannot separate cells; write one mark, such as ',', ';', '|' or 'tab'")
    return separator


def _refuse_number(value: object) -> object:
    if isinstance(value, int | float):
        raise ValueError("write a date such as 2024-03-30, or a time such as 1970-01-01T00:00:00Z")
    return value


Timezone = Annotated[str, AfterValidator(_check_timezone)]
DateOrder = Literal["ymd", "dmy", "mdy"]
TimeUnit = Literal["milliseconds", "seconds", "minutes", "hours", "days", "weeks"]

SHEET_NAME = "{sheet}"
"""As a constant, stands for the name of the sheet that the row is on."""


class Unconfirmed(Section):
    """A guess of `init --from` that could flatter the result. It is a doubt until the user deletes it."""

    note: str = ""
    hours: float | None = Field(default=None, ge=0)
    failures: int | None = Field(default=None, ge=0)
    """With `hours`, what the next best reading would add. Without them, the doubt has no price."""
    rows: int | None = Field(default=None, ge=1)
    """How many rows the log had then."""


Headers = str | tuple[str, ...]


class Wide(Section):
    """Columns that all hold one field, each for the unit, equipment, asset or date that its header names."""

    headers: Literal["unit", "equipment", "asset", "started_at"]
    cells: str | None = None
    columns: tuple[str, ...] = ()
    within: str | None = None
    """The year or the month of headers that give only a month or a day."""


class ColumnGroup(Section):
    """One of the groups of columns that each give a record, such as a row's second outage."""

    columns: dict[str, Headers] = Field(min_length=1)
    constants: dict[str, str] = Field(default_factory=dict)


class Source(Correctable):
    id: str = ""
    """The program fills in a missing one from the table's name."""
    table: Literal["maintenance", "operating", "assets"]
    files: str = Field(min_length=1)
    mode: Literal["snapshot", "append"] = "snapshot"
    keep_repeats: bool = False
    ids_restart: bool = False
    layout: Literal["records", "paired", "states", "form"] = "records"
    pair_by: tuple[str, ...] = ()
    timezone: Timezone | None = None
    date_order: DateOrder | None = None
    swapped_dates: bool | Literal["all"] | None = None
    dates_only: bool = False
    date_system: Literal[1900, 1904] | None = None
    time_origin: Annotated[datetime, BeforeValidator(_refuse_number)] | None = None
    time_unit: TimeUnit | None = None
    total_per: Literal["day", "month"] | None = None
    covers: Covers = ()
    encoding: Annotated[str, AfterValidator(_check_encoding)] | None = None
    separator: Annotated[str, AfterValidator(_check_separator)] | None = None
    decimal: Literal[".", ","] | None = None
    sheet: str | tuple[str, ...] | None = None
    header_row: int | None = Field(default=None, ge=1)
    columns: dict[str, Headers] = Field(default_factory=dict)
    fill_down: tuple[str, ...] = ()
    planned_start: Headers = ()
    usage: dict[str, str | tuple[str, ...]] = Field(default_factory=dict)
    meters: dict[str, str] = Field(default_factory=dict)
    constants: dict[str, str] = Field(default_factory=dict)
    units: dict[str, TimeUnit] = Field(default_factory=dict)
    values: dict[str, dict[str, str]] = Field(default_factory=dict)
    unconfirmed: dict[str, Unconfirmed] = Field(default_factory=dict)
    not_needed: tuple[str, ...] = ()
    """Headers of columns that hide no time. It is written in `columns`."""
    wide: Wide | None = None
    groups: tuple[ColumnGroup, ...] = ()

    @property
    def has_events(self) -> bool:
        """Whether a row is only the start or the end of something."""
        return self.layout in ("paired", "states")

    @property
    def wide_field(self) -> str:
        """The field in the cells of the wide columns."""
        return (self.wide and self.wide.cells) or ("hours" if self.table == "operating" else "repair_hours")

    @model_validator(mode="before")
    @classmethod
    def _lift_not_needed(cls, keys: object) -> object:
        columns = keys.get("columns") if isinstance(keys, dict) else None
        if not isinstance(keys, dict) or not isinstance(columns, dict) or "not_needed" not in columns:
            return keys
        fields = dict(columns)
        headers = fields.pop("not_needed")
        return {**keys, "columns": fields, "not_needed": [headers] if isinstance(headers, str) else headers}

    @property
    def life_unit_columns(self) -> dict[str, str | tuple[str, ...]]:
        """The headers of `usage` and `meters`, by the names of their fields."""
        keys = ((USAGE, self.usage), (METER, self.meters))
        return {key + unit: headers for key, units in keys for unit, headers in units.items()}

    @model_validator(mode="after")
    def _check_life_units(self) -> Self:
        check_unit_names([*self.usage, *self.meters])
        for name, headers in self.life_unit_columns.items():
            if self.table != "operating":
                raise ValueError(f"`{name}` is for operating logs; remove the key")
            if not headers or not all(headers):
                raise ValueError(f"`{name}` needs the header of its column")
        return self

    def states(self, name: str) -> bool:
        """Whether the program says where this field comes from."""
        return name in self.columns or name in self.constants

    @model_validator(mode="after")
    def _check_fields(self) -> Self:
        known = LOGS[self.table].names
        named = {key: [*getattr(self, key)] for key in ("columns", "constants", "units", "values")}
        named["groups"] = [name for each in self.groups for name in (*each.columns, *each.constants)]
        named["wide.cells"] = [self.wide_field] if self.wide and self.table != "assets" else []
        for key, names in named.items():
            for name in names:
                if name not in known:
                    guess = nearest(name, known)
                    hint = f"did you mean `{guess}`?" if guess else f"its fields are {', '.join(known)}."
                    raise ValueError(f"`{key}.{name}` is not a field of {self.table}; {hint}")
        for name in self.units:
            if LOGS[self.table][name].type != "hours":
                raise ValueError(f"`units.{name}` is not a duration; for times, use `time_unit`")
        for name in self.constants.keys() & self.columns.keys():
            raise ValueError(Phrase("`{name}` is in both `columns` and `constants`; keep one", name=name))
        return self

    @model_validator(mode="after")
    def _check_values(self) -> Self:
        targets = [(name, value) for name, words in self.values.items() for value in words.values()]
        for name, value in (*targets, *self.constants.items()):
            field = LOGS[self.table][name]
            words = {name_key(word) for key, others in field.words.items() for word in (key, *others)}
            if field.is_closed and value not in ("", SHEET_NAME) and name_key(value) not in words:
                raise ValueError(f"{value!r} is not a value of `{name}`; use one of {', '.join(field.words)}")
        return self

    @model_validator(mode="after")
    def _check_keys_agree(self) -> Self:
        if (self.time_origin is None) != (self.time_unit is None):
            raise ValueError('`time_origin` and `time_unit` go together, such as 2024-03-30 and "days"')
        if self.time_origin and not 1800 <= self.time_origin.year <= 2199:
            raise ValueError("`time_origin` must be a date between 1800 and 2199")
        if self.layout != "records" and self.table == "assets":
            raise ValueError("an asset register has no `layout`; remove the key")
        if self.pair_by and not self.has_events:
            raise ValueError('`pair_by` needs layout = "paired" or "states"')
        if not self.has_events and "event" in {*self.columns, *self.values}:
            raise ValueError('`event` needs layout = "paired" or "states"')
        if self.covers and self.table != "maintenance":
            raise ValueError("`covers` is for maintenance logs; remove the key")
        if self.planned_start and (self.table, self.layout) != ("maintenance", "records"):
            raise ValueError("`planned_start` is for maintenance logs with no `layout`; remove the key")
        if self.fill_down and (self.layout == "form" or self.wide or self.groups):
            raise ValueError("`fill_down` is not for forms or wide logs; remove the key")
        if self.total_per and self.table != "operating":
            raise ValueError("`total_per` is for operating logs; remove the key")
        return self

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if self.layout == "form" and self.table != "maintenance":
            raise ValueError('layout = "form" is for maintenance records; remove the key')
        if (self.wide or self.groups) and (self.layout != "records" or self.table == "assets"):
            raise ValueError("`wide` and `groups` are for logs with no `layout`; keep one")
        if self.wide and self.groups:
            raise ValueError("`wide` and `groups` are two ways to unfold a log; keep one")
        given = {name for each in self.groups for name in (*each.columns, *each.constants)}
        if self.wide:
            given = {self.wide.headers, self.wide_field}
            if self.wide.headers in ("equipment", "asset") and not self.wide.columns:
                raise ValueError(f"list the headers that each name an {self.wide.headers} in `wide.columns`")
            if self.wide.headers == "started_at" and "started_at" in self.columns:
                given.remove("started_at")  # It gives each row's month.
        for name in sorted(filter(self.states, given)):
            raise ValueError(
                f"`{name}` comes from `{'wide' if self.wide else 'groups'}`; remove its other line"
            )
        return self
