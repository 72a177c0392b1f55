"""Weighs each doubtful guess: what its runner-up would change, and whether the guess flatters beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from fleetram.evaluation.drafting.guesses import Guess, RunnerUp, SheetMapping
from fleetram.evaluation.drafting.period import Days, days_covered
from fleetram.evaluation.drafting.text import rules_of, source_keys
from fleetram.evaluation.drafting.trials import Totals, Trial, scored_records, totals, try_source
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.source import Source
from fleetram.schemas.toml_files import toml_value

_MOST_ROWS = 500_000
"""A longer log is not read again for each runner-up."""


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    records: pd.DataFrame
    days: Days | None
    totals: Totals | None


@dataclass
class Scales:
    """Tries sets of guesses on one sheet's log."""

    logs: Mapping[str, Path]
    mapping: SheetMapping
    timezone: str
    language: str
    """The program's, since a note of an unconfirmed guess is quoted in its reports."""
    _first: Trial | None = field(default=None, init=False)

    def outcome(self, guesses: Sequence[Guess]) -> Outcome:
        source = Source.model_validate(source_keys(guesses))
        if self._first and self._first.source == source:
            trial = self._first
        elif self._first and self._first.rows_read > _MOST_ROWS:
            trial = Trial(source)
        else:
            trial = try_source(self.logs, source, self.timezone)
        self._first = self._first or trial
        records = scored_records(trial, rules_of(guesses))
        days = days_covered([trial], records, self.mapping, self.timezone)
        counted = totals(trial, records, *days.edges(self.timezone)) if days and not records.empty else None
        return Outcome(trial, records, days, counted)

    def weigh(self, guesses: Sequence[Guess], own: Totals | None) -> list[Guess]:
        """Say in each reason what the runner-up gives, and add the table of unconfirmed guesses."""
        weighed, unconfirmed = [], []
        for guess in guesses:
            price: dict[str, float] | None = {} if guess.may_flatter else None
            note = guess.reason
            if (runner_up := guess.runner_up) and own:
                other = self.outcome(_changed(guesses, runner_up)).totals
                gives = other.message if other else Message("runner_up_untried")
                if gives == own.message:
                    gives = Message("runner_up_same")
                elif not runner_up.is_refuted:
                    price = _price(own, other) or price if other else {}
                note = Message("runner_up_gives", label=runner_up.label, totals=gives)
                guess = replace(guess, reason=Message("reason_weighed", reason=guess.reason, note=note))
            weighed.append(guess)
            if price is not None and note and own and self._first:
                name = guess.key.removeprefix("columns.")
                if not name.startswith("rule."):
                    note = Message("guess_is", value=toml_value(guess.value), note=note)
                rows = {"rows": self._first.rows_read} if price else {}
                line = {"note": note.text(self.language), **price, **rows}
                unconfirmed.append(Guess(f"unconfirmed.{name}", line))
        return [*weighed, *unconfirmed]


def _changed(guesses: Sequence[Guess], runner_up: RunnerUp) -> list[Guess]:
    keys = runner_up.keys
    removed = tuple(f"{key}." for key, value in keys.items() if value is None)
    values = {each.key: each.value for each in guesses if not each.key.startswith(removed)} | dict(keys)
    return [Guess(key, value) for key, value in values.items() if value is not None]


def _price(own: Totals, other: Totals) -> dict[str, float] | None:
    """Return what the runner-up would add, at the draft's own size of fleet, or None if it is no worse."""
    scale = own.assets / other.assets * max(1, own.period_hours / other.period_hours)
    hours = round(max((other.down_hours or 0) * scale - (own.down_hours or 0), 0), 2)
    failures = max(round(other.failures * scale) - own.failures, 0)
    return {"hours": hours, "failures": failures} if hours or failures else None
