"""What a guess about a log is, and the guesses for one sheet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.format_1 import is_first_field
from fleetram.transforms.sheets import Floats
from fleetram.transforms.survey import Column, Survey


@dataclass(frozen=True)
class RunnerUp:
    """The next best reading, which is tried on the log to show what it would change."""

    label: Message
    """Such as `with "Closed"`."""
    keys: Mapping[str, Any]
    """The guesses that it replaces. None removes one, and all that lie under it."""
    is_refuted: bool = False
    """Whether the cells speak against it, so that it is shown but is no doubt."""


@dataclass(frozen=True)
class RuleDraft:
    """The value of a guess whose key is `rule.ID`: the records with one of `values` get `score`."""

    columns: tuple[str, ...]
    """Fields, or `EXTRA_PREFIX` and a header. The first that is filled counts."""
    values: tuple[str, ...]
    score: str
    down: bool | None = None
    is_on: bool = True
    """A rule that is only proposed is written as a comment."""
    also: "RuleDraft | None" = None
    """A further rule whose values a record must have."""
    empty: tuple[str, ...] = ()
    """Columns that must be empty."""

    @property
    def is_for_zero(self) -> bool:
        """With no values, the rule is for the records in which a number is 0 or empty."""
        return not self.values


@dataclass(frozen=True)
class Guess:
    """One key of the drafted program, such as a source's `columns.asset`, and why it was chosen."""

    key: str
    value: Any
    reason: Message | None = None
    is_doubtful: bool = False
    runner_up: RunnerUp | None = None
    may_flatter: bool = False
    """Whether it is a doubt though no runner-up can price it."""


@dataclass
class SheetMapping:
    """The guesses for one sheet, made field by field. A column is given to one field at most."""

    survey: Survey
    guesses: list[Guess] = field(default_factory=list)
    missing: list[Message] = field(default_factory=list)
    limits: list[Message] = field(default_factory=list)
    """What to check that belongs to no one key."""
    found: dict[str, Column] = field(default_factory=dict)
    moments: dict[str, Floats] = field(default_factory=dict)
    """Each row's `started_at` and `ended_at` in hours since 1970, for later guesses to be checked against."""
    timed: set[str] = field(default_factory=set)
    """Those of the two that have a time of day."""
    is_from_order: bool = False
    """Whether a record starts when its order was raised, which for planned work is long before the work."""
    work_start: Column | None = None
    """The date on which planned work was begun, if that is not the record's start."""
    kinds: dict[str, str] = field(default_factory=dict)
    """What each value of the column of kinds is taken for."""
    declined: list[str] = field(default_factory=list)
    """Headers of unread columns that the cells show to hide no time."""
    _used: set[str] = field(default_factory=set)

    @property
    def free(self) -> list[Column]:
        """The columns that no field has, but for fields that leave their column to others too."""
        return [
            each
            for each in self.unused
            if not each.field
            or self.found.get(each.field) is not each
            or not is_first_field(self.survey.table, each.field)
        ]

    @property
    def unused(self) -> list[Column]:
        """The columns that no guess has taken, though their header may name a field."""
        return [each for each in self.survey.columns if each.counts and each.header not in self._used]

    def take(self, name: str, columns: Iterable[Column], reason: Message | None, **doubt: Any) -> None:
        """Give columns to a field. `doubt` holds the last three fields of `Guess`."""
        columns = list(columns)
        for column in columns:
            if column.field and self.found.get(column.field) is column:
                del self.found[column.field]
        self.found[name] = columns[0]
        self._used.update(column.header for column in columns)
        self.add(f"columns.{name}", headers_of(columns), reason, **doubt)

    def drop(self, key: str, *, frees_columns: bool = False) -> None:
        """Take back a field's columns. A date that the end shares stays the start's."""
        self.guesses = [each for each in self.guesses if each.key != key]
        if frees_columns:
            kept = (each.value for each in self.guesses if each.key.startswith("columns."))
            self._used &= {text for each in kept for text in ([each] if isinstance(each, str) else each)}

    def add(self, key: str, value: Any, reason: Message | None, **doubt: Any) -> None:
        self.guesses.append(Guess(key, value, reason, **doubt))

    def doubt(self, key: str, reason: Message, runner_up: RunnerUp) -> None:
        """Add a doubt to a field's column, whether that was guessed or known by its header."""
        earlier = next((each for each in self.guesses if each.key == key), None)
        if not earlier:
            self.add(
                key,
                self.found[key.removeprefix("columns.")].header,
                reason,
                is_doubtful=True,
                runner_up=runner_up,
            )
            return
        reason = clauses(earlier.reason, reason) if earlier.is_doubtful else reason
        self.guesses[self.guesses.index(earlier)] = replace(
            earlier, reason=reason, is_doubtful=True, runner_up=runner_up
        )


def headers_of(columns: Iterable[Column]) -> str | list[str]:
    """Return what a mapping writes for these columns."""
    headers = [column.header for column in columns]
    return headers if len(headers) > 1 else headers[0]


def instead(name: str, columns: Iterable[Column], *, is_refuted: bool = False) -> RunnerUp:
    """Return the runner-up that reads a field from other columns."""
    columns = list(columns)
    keys = {f"values.{name}": None, f"constants.{name}": None, f"columns.{name}": headers_of(columns)}
    return RunnerUp(with_columns(*columns), keys, is_refuted)


def with_columns(*columns: Column) -> Message:
    return Message("with_columns", headers=[column.header for column in columns])


def or_else(columns: Iterable[Column]) -> Message | None:
    headers = [f'"{header}"' for header in dict.fromkeys(column.header for column in columns)]
    return Message("could_also_be", headers=headers) if headers else None


def clauses(*parts: Message | None) -> Message:
    """Join the parts of a reason."""
    return Message("draft_clauses", parts=[part for part in parts if part])
