"""A doubt in words, alike for the terminal, the report and the agenda. A row is one of the table `doubts`."""

from fleetram.reports.document import Row
from fleetram.reports.language import Language
from fleetram.reports.wording import hours, number
from fleetram.schemas.findings.messages import stored_message


def doubt_words(say: Language, doubt: Row) -> dict[str, str]:
    """Its `title`, `where` it is, `what` was found, what is `at_stake`, and the `advice` that settles it."""
    message = stored_message(doubt["code"], doubt["parameters"])
    others = doubt["findings"] - 1
    row = doubt["source_row"] and say("row {number}", number=doubt["source_row"])
    place = (doubt["asset"], doubt["source_file"], doubt["source_sheet"], row)
    more = say("It is the largest of {count}.", count=f"{others + 1:,}") if others and row else ""
    lapsed = say("It was accepted, but its facts have changed since.") if doubt["has_lapsed"] else ""
    return {
        "title": message.title(say.code),
        "where": ", ".join(filter(None, place)),
        "what": " ".join(filter(None, (message.sentence(say.code), more, lapsed))),
        "at_stake": _at_stake(say, doubt),
        "advice": message.advice(say.code),
    }


def doubt_line(say: Language, doubt: Row) -> str:
    words = doubt_words(say, doubt)
    where = f"{words['where']}: " if words["where"] else ""
    stake = say("At stake: {amounts}.", amounts=words["at_stake"])
    return f"{where}{words['what']} {stake} {words['advice']}"


def _at_stake(say: Language, doubt: Row) -> str:
    down, failures, usage, repair, amount = (
        doubt[f"{name}_at_stake"] for name in ("hours", "failures", "usage", "repair_hours", "amount")
    )
    amounts: list[str | None] = [
        down and say("{hours} of down time", hours=hours(say, down)),
        failures and say("{number} failure(s)", number=number(failures)),
        usage and say("{hours} of operating time", hours=hours(say, usage)),
        say("{hours} of repair time", hours=hours(say, repair)) if repair and not down else None,
        f"{number(amount)}\u00a0{doubt['life_unit']}" if amount else None,
    ]
    if None in (down, failures, usage, repair, amount):
        amounts.append(say("an unknown amount"))
    return ", ".join(filter(None, amounts))
