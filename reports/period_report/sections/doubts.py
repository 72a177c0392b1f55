"""The doubts that could flatter the result, and those that the board has accepted."""

from fleetram.reports.document import MOST_WORKBOOK_ROWS, Column, Section, Table
from fleetram.reports.doubts import doubt_words
from fleetram.reports.period_report.evaluated import Evaluated
from fleetram.reports.wording import percent_beside

_MOST_ON_PAGE = 30
_WHAT = (
    Column("doubt_id", "Doubt", "code"),
    Column("title", "Finding", is_on_page=False),
    Column("where", "Where"),
    Column("what", "What was found", "message"),
    Column("at_stake", "At stake"),
)
_OPEN = (*_WHAT, Column("advice", "What would settle it", "message"))
_ACCEPTED = (
    *_WHAT,
    Column("accepted_by", "Accepted by"),
    Column("accepted_at", "Accepted on", "date"),
    Column("accepted_reason", "Reason", "prose"),
)


def doubts_section(evaluated: Evaluated) -> Section | None:
    say, doubts = evaluated.say, evaluated.doubts
    if not doubts:
        return None
    still_open = [row for row in doubts if row["is_open"]]
    kinds = (
        (say("Doubts that hold a result"), _OPEN, [row for row in still_open if row["is_holding"]]),
        (say("Doubts accepted by the board"), _ACCEPTED, [row for row in doubts if not row["is_open"]]),
        (
            say("Doubts that could change no verdict"),
            _OPEN,
            [row for row in still_open if not row["is_holding"]],
        ),
    )
    blocks = [
        Table(
            title,
            columns,
            [{**row, **doubt_words(say, row)} for row in rows[:MOST_WORKBOOK_ROWS]],
            len(rows),
            evaluated.query_for("doubts"),
            say("The dearest comes first."),
            page_rows=_MOST_ON_PAGE,
            is_folded=title == kinds[-1][0],
        )
        for title, columns, rows in kinds
    ]
    lead = say("A doubt is a finding that could make the result look better than it is.")
    return Section("doubts", say("Doubts"), blocks, f"{lead} {_at_worst(evaluated)}" if still_open else lead)


def _at_worst(evaluated: Evaluated) -> str:
    say, fleet = evaluated.say, evaluated.fleet
    if fleet["ao_at_worst"] is None:
        return say("With the open ones, no least value of Ao can be given.")
    worst = percent_beside(say, fleet["ao_at_worst"], fleet["required_ao"])
    return say("If every open one goes against the system, Ao is {ao}.", ao=worst)
