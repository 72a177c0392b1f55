"""The SQL against a count of every minute, on many small random histories at once."""

import random
from collections import Counter
from datetime import datetime, timedelta

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.programs import HISTORY, assert_same_results, make_program

# Minute 0 is shortly before the period, which crosses the edges of a month and of a bucket.
ORIGIN = datetime(2025, 4, 30, 22)
FIRST, LAST, MONTH = 30, 230, 120
ASSETS = [f"A{number}" for number in range(40)]
HEADER = "record_id,asset,started_at,ended_at,repair_hours,code,equipment,unit"
RULES = """
[[rule]]
id = "stops"
when = "code = 'stops'"
score = "non_failure"
down = true
[[rule]]
id = "routine"
when = "code = 'routine'"
score = "non_failure"
[[rule]]
id = "minor"
when = "code = 'F3'"
score = "F3"
[[rule]]
id = "void"
when = "code = 'void'"
score = "no_test"
[[rule]]
id = "major"
when = "code = 'F1'"
score = "F1"
[[equipment]]
id = "pump"
function = "mobility"
installed = 3
needed = 2
[[equipment]]
id = "radar"
"""
seeded = settings(max_examples=4, phases=[Phase.generate])


@pytest.fixture(autouse=True)
def _several_threads(monkeypatch, no_reports):
    monkeypatch.setenv("FLEETRAM_THREADS", "4")


def at(minute):
    return f"{ORIGIN + timedelta(minutes=minute):%Y-%m-%d %H:%M}"


def invent(seed):
    """Times on a coarse grid, so that ties, touching records and empty ones are common."""
    chance = random.Random(seed)
    records, spans = [], []
    for asset in ASSETS:
        for _ in range(chance.randrange(9)):
            start = chance.randrange(0, 260, 10)
            work = start + chance.choice([0, 0, 10, 20, 50])
            record = {
                "id": f"R{len(records)}",
                "asset": asset,
                "start": start,
                "work": work,
                "end": work + chance.choice([0, 10, 10, 30, 70]),
                "code": chance.choice(["F1", "F1", "F3", "F3", "stops", "routine", "void", "unknown"]),
                "equipment": chance.choice(["pump", "pump", "radar", ""]),
                "unit": chance.choice("123"),
            }
            records.append(record | ({"work": start, "end": None} if chance.random() < 0.04 else {}))
        for _ in range(chance.randrange(4)):
            start = chance.randrange(0, 260, 5)
            spans.append(
                (asset, start, start + chance.randrange(5, 90, 5), chance.choice(["neutral", "operating"]))
            )
    return records, spans


def lines(records):
    def line(each):
        timing = "," if each["end"] is None else f"{at(each['end'])},{(each['end'] - each['work']) / 60!r}"
        what = [each[name] for name in ("code", "equipment", "unit")]
        return ",".join([each["id"], each["asset"], at(each["start"]), timing, *what])

    return "\n".join([HEADER, *map(line, records)])


def program_for(root, records, spans):
    operating = ["asset,started_at,ended_at,state"]
    operating += [f"{asset},{at(start)},{at(end)},{state}" for asset, start, end, state in spans]
    period = {"start": at(FIRST).replace(" ", "T") + ":00", "end": at(LAST).replace(" ", "T") + ":00"}
    return make_program(
        root,
        lines(records),
        "\n".join(operating),
        about='timezone = "Asia/Seoul"',
        assets=ASSETS,
        rules=RULES,
        **period,
    )


def class_of(minute, records, equipment):
    active = [
        each
        for each in records
        if each["code"] != "void"
        and each["start"] <= minute
        and (each["end"] is None or minute < each["end"])
    ]
    if equipment:
        down = [each for each in active if each["equipment"] == equipment]
    else:
        pumps = [each for each in active if each["equipment"] == "pump"]
        down = [each for each in active if each["code"] in ("F1", "stops", "unknown")]
        down += pumps if len({each["unit"] for each in pumps}) > 1 else []
    working = {each["code"] in ("stops", "routine") for each in down if minute >= each["work"]}
    return "corrective" if False in working else "preventive" if working else "delay" if down else "up"


def count_minutes(asset, records, spans, minutes, equipment=None):
    records = [each for each in records if each["asset"] == asset]
    spans = [span[1:] for span in spans if span[0] == asset]
    is_logged = any(state == "operating" for _, _, state in spans)
    counts, outages, outage = Counter(), set(), 0
    for minute in minutes:
        states = {state for start, end, state in spans if start <= minute < end}
        name = class_of(minute, records, equipment)
        outage += name == "up"
        if "neutral" in states:
            name = "neutral"
        elif name == "up":
            name = "operating" if "operating" in states or not is_logged else "standby"
        else:
            outages.add(outage)
        counts[name] += 1
    failures = [each for each in records if each["code"] in ("F1", "unknown") and each["start"] in minutes]
    counts["failures"] = sum(equipment in (None, each["equipment"]) for each in failures)
    counts["outages"] = len(outages)
    return counts


def assert_counted(row, counts, classes):
    assert {name: row[f"{name}_hours"] * 60 for name in classes} == pytest.approx(
        {name: counts[name] for name in classes}
    ), row["asset"]
    assert row["failures"] == counts["failures"]
    if "month" not in row:
        assert row["outages"] == counts["outages"]


@seeded
@given(seed=st.integers(0, 2**32))
def test_every_minute_is_in_its_class(tmp_path_factory, seed):
    records, spans = invent(seed)
    program = program_for(tmp_path_factory.mktemp("p"), records, spans).run()
    down = ("neutral", "corrective", "preventive", "delay")
    classes = (*down, "operating", "standby")
    rows = program.rows("from availability")
    assert len(rows) == len(ASSETS)
    for row in rows:
        assert_counted(row, count_minutes(row["asset"], records, spans, range(FIRST, LAST)), classes)
        assert sum(row[f"{name}_hours"] for name in classes) * 60 == pytest.approx(LAST - FIRST)
    months, equipment = (program.rows(f"from {each}_availability") for each in ("monthly", "equipment"))
    assert (len(months), len(equipment)) == (2 * len(ASSETS), 2 * len(ASSETS))
    for row in months:
        minutes = range(FIRST, MONTH) if row["month"].month == 4 else range(MONTH, LAST)
        assert_counted(row, count_minutes(row["asset"], records, spans, minutes), classes)
    for row in equipment:
        assert_counted(
            row, count_minutes(row["asset"], records, spans, range(FIRST, LAST), row["equipment"]), down
        )


@settings(seeded, max_examples=2)
@given(seed=st.integers(0, 2**32))
def test_order_splitting_repeats_and_incremental_runs_change_nothing(tmp_path_factory, seed):
    records, spans = invent(seed)
    whole = program_for(tmp_path_factory.mktemp("whole"), records, spans).run()
    random.Random(seed).shuffle(records)
    third = len(records) // 3
    # The first run has drafts of some records, part of the operating log, and stops midway.
    drafts = [each | {"start": 0, "work": 0, "end": None} for each in records[-10:]]
    incremental = program_for(
        tmp_path_factory.mktemp("incremental"), records[:third] + drafts, spans[::2]
    ).run(at(100))
    incremental.write("inbox/maintenance-2.csv", lines(records[third // 2 : 2 * third])).run(at(170))
    program_for(incremental.root, records[:third], spans[::-1])
    incremental.write("inbox/maintenance-3.csv", lines(records[2 * third :]))
    incremental.write("inbox/maintenance-4.csv", lines(records[2 * third :])).run()
    assert incremental.rows("select is_partial from stored.internal.accounted") == [{"is_partial": True}]
    assert_same_results(incremental, whole, but=HISTORY)


def test_incremental_runs_over_years_give_what_one_run_gives(tmp_path):
    """Long enough to cross the blocks by which sums are kept, with late and corrected records."""
    chance = random.Random(7)
    records, _ = invent(7)
    stretch = 3000
    for each in records:
        each |= {key: each[key] * stretch for key in ("start", "work", "end") if each[key] is not None}
    period = {"start": "2025-06-01", "end": "2026-09-30", "assets": ASSETS, "rules": RULES}
    incremental, arrived = make_program(tmp_path / "incremental", **period), {}
    for delivery, minute in enumerate(range(90 * stretch, 300 * stretch, 70 * stretch)):
        due = [each for each in records if each["start"] < minute and each["id"] not in arrived]
        news = [each for each in due if chance.random() < 0.9]
        news += [each | {"code": "F3"} for each in chance.sample(list(arrived.values()), len(arrived) // 20)]
        arrived |= {each["id"]: each for each in news}
        incremental.write(f"inbox/maintenance-{delivery}.csv", lines(news)).run(at(minute))
    whole = make_program(tmp_path / "whole", lines(arrived.values()), **period).run(at(minute))
    assert_same_results(incremental, whole, but=HISTORY)
