"""A `[[source]]` of the program file: which files are logs, and how to read them."""

from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import AfterValidator, Field, model_validator

from fleetram.schemas.fields import LOGS
from fleetram.schemas.names import nearest
from fleetram.schemas.toml_files import Section


def _check_timezone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        guess = nearest(name, available_timezones()) or "Asia/Seoul"
        raise ValueError(f"{name!r} is not an IANA time zone; write one such as {guess!r}") from None
    return name


Timezone = Annotated[str, AfterValidator(_check_timezone)]


class Source(Section):
    id: str = ""
    """The program fills in a missing one from the table's name."""
    table: Literal["maintenance", "operating", "assets"]
    files: str = Field(min_length=1)
    mode: Literal["snapshot", "append"] = "snapshot"
    keep_repeats: bool = False
    layout: Literal["records", "paired", "states"] = "records"
    pair_by: tuple[str, ...] = ()
    timezone: Timezone | None = None
    date_order: Literal["ymd", "dmy", "mdy"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: dict[str, str | tuple[str, ...]] = Field(default_factory=dict)
    values: dict[str, dict[str, str]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_fields(self) -> Self:
        known = LOGS[self.table].names
        for key, mapping in (("columns", self.columns), ("values", self.values)):
            for name in mapping:
                if name not in known:
                    guess = nearest(name, known)
                    hint = f"did you mean `{guess}`?" if guess else f"its fields are {', '.join(known)}."
                    raise ValueError(f"`{key}.{name}` is not a field of {self.table}; {hint}")
        return self
