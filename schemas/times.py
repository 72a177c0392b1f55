"""Instants as whole microseconds since 1970 UTC, so that hours add and compare exactly."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import PlainValidator

from fleetram.schemas.errors import UsageError

HOUR_US = 3_600_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def parse_moment(value: Any) -> date:
    """Accept a date or a date-time, bare or quoted, and keep which of the two it was."""
    if isinstance(value, str):
        text = value.strip()
        try:
            value = date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
        except ValueError:
            value = text
    if not isinstance(value, date) or not 1800 <= value.year <= 2999:
        raise ValueError(f"{str(value)!r} is not a usable date; write 2024-03-01 or 2024-03-01T08:00:00")
    return value


Moment = Annotated[date, PlainValidator(parse_moment)]


def parse_as_of(value: date | str | None) -> date | None:
    try:
        return None if value is None else parse_moment(value)
    except ValueError as error:
        raise UsageError(f"The as-of time {error}.") from None


def start_us(moment: date, timezone: str) -> int:
    """The instant at which a day or a local time begins."""
    local = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    if local.tzinfo is None:
        local = local.replace(tzinfo=ZoneInfo(timezone))
    return (local - _EPOCH) // timedelta(microseconds=1)


def end_us(moment: date, timezone: str) -> int:
    """The exclusive end that a moment means: a date includes its whole day."""
    return start_us(moment if isinstance(moment, datetime) else moment + timedelta(days=1), timezone)


def local_time(instant_us: int, timezone: str) -> datetime:
    return (_EPOCH + timedelta(microseconds=instant_us)).astimezone(ZoneInfo(timezone))


def last_midnight_us(timezone: str) -> int:
    return start_us(datetime.now(ZoneInfo(timezone)).date(), timezone)


def month_starts(first_us: int, last_us: int, timezone: str) -> list[date]:
    """The first day of each local month from the one instant's to the other's."""
    first, last = local_time(first_us, timezone), local_time(last_us, timezone)
    months = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
    return [date(month // 12, month % 12 + 1, 1) for month in months]
