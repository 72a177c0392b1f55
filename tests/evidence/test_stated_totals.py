"""A row of totals that exceeds its rows shows that some are missing."""

import pytest

from fleetram.schemas.reading import NOTHING_AT_STAKE
from fleetram.schemas.source import Source
from fleetram.transforms.logs import read_log
from tests.programs import make_program

HEAD = "asset,started_at,repair_hours,delay_hours"


def log(*lines, head=HEAD):
    """A number or a pair of them is a record's hours. A text is a row as it stands."""
    cells = [each if isinstance(each, str | tuple) else (each, "") for each in lines]
    rows = [
        each if isinstance(each, str) else f"A,2024-01-{day:02} 08:00,{each[0]},{each[1]}"
        for day, each in enumerate(cells, 1)
    ]
    return "\n".join([head, *rows])


ENDS = "asset,started_at,ended_at,Down time"
TWO_HOURS = "A,2024-01-01 08:00,2024-01-01 10:00,2"


@pytest.mark.parametrize(
    ("text", "price"),
    [
        (log(4, 6, "Total,,30,"), (20, 5)),
        (log(4, 6, "Total,,10,"), None),
        (log(4, 6, "Total,,7,"), None),
        (log("Total,,30,", 4, 6), (20, 5)),
        (log((4, 1), (6, 9), "합계,3건,15,40"), (35, 1)),
        (log((4, 4), (6, 6), "Total,,14,"), (8, 1)),
        (log(4, 6, "Total: 5 records,,,"), (18, 3)),
        (log(4, 6, "총 2건,,,"), None),
        (log(4, 6, "소계,,10,", 5, "소계,,5,", "총계,,15,"), None),
        (log(4, 6, "소계,,14,", 5, "소계,,5,", "총계,,19,"), (4, 1)),
        (log(4, 6, "소계,,10,", 5, "소계,,9,"), (4, 1)),
        (log(4, 6, "소계,,10,", "총계,,18,"), (8, 2)),
        (log(4, 6, "Subtotal,,10,", 5, "Total,,15,"), None),
        (log("Subtotal,,1,", 1, "Subtotal,,9,", 4, 5), None),
        (log(4, 6, "합계,,10,", "누계,,250,"), None),
        (log(*[1.3] * 27, "Total,,36,"), None),
        (log(1, 1, 1, "Total,,4.2,"), None),
        (log("A,2024-01-01,1:30,", "Total,,4:30,"), (3, 2)),
        (log(60, 120, "Total,,300,", head=HEAD.replace("r_hours", "r_hours (min)")), (2, 2)),
        (log(4, "A,2024-01-02,long,", "Total,,30,"), None),
        (log(TWO_HOURS, "Total,,,8", head=ENDS), (6, 3)),
        (log(TWO_HOURS, "Total,,,2", head=ENDS), None),
    ],
)
def test_the_hours_and_failures_that_a_total_puts_at_stake(tmp_path, text, price):
    (tmp_path / "log").write_text(text, encoding="utf-8")
    reading = read_log(tmp_path / "log", "log", Source(table="maintenance", files="*"), "UTC", tmp_path)
    stakes = [stake for each in reading.findings if each.code == "totals_row" for stake in each.stakes]
    prices = [(each.hours_at_stake, each.failures_at_stake) for each in stakes if each != NOTHING_AT_STAKE]
    assert stakes
    assert prices == ([price] if price else [])


@pytest.mark.usefixtures("no_reports")
def test_a_total_holds_the_verdict_until_its_rows_are_there(tmp_path):
    rows = log(4, 6, 5, "Total,,115,")
    program = make_program(tmp_path, rows, end="2024-01-08", evaluation="required_ao = 0.8").run()
    doubt = program.one("select code, hours_at_stake, is_holding from doubts")
    assert list(doubt.values()) == ["totals_row", 100, True]
    program.write("inbox/maintenance.csv", log(4, 6, 5, 100, "Total,,115,")).run()
    assert (program.rows("from doubts"), program.one()["is_provisional"]) == ([], False)
