"""A program that fails its requirement must never pass, as final, through a mishap that leaves a trace."""

import csv
import io
import random
from datetime import datetime, timedelta

import pytest

from tests.programs import make_program

HOURS = 4344
COLUMNS = ["record_id", "asset", "started_at", "repair_hours", "delay_hours", "code"]
RULES = """
[[rule]]
id = "mission"
when = "code = 'A'"
score = "F1"
[[rule]]
id = "other"
when = "true"
score = "F3"
"""


class Logs:
    """A file for each month, in which the assets are down for 5.2 % of the time, against 5 % allowed."""

    def __init__(self, chance, assets, failures_each):
        self.chance, self.assets, self.files = chance, [f"S{at}" for at in range(assets)], {}
        self.before = None
        """The files of an earlier run, if the mishap needs one."""
        slot = HOURS / failures_each
        for asset in self.assets:
            weights = [chance.uniform(0.5, 1.5) for _ in range(failures_each)]
            for at, weight in enumerate(weights):
                hours = 0.052 * HOURS * weight / sum(weights)
                start = datetime(2025, 1, 1) + timedelta(hours=slot * (at + chance.uniform(0.01, 0.9)))
                cells = (
                    f"{asset}-{at}",
                    asset,
                    f"{start:%Y-%m-%d %H:%M}",
                    f"{hours / 4:.3f}",
                    f"{hours * 0.75:.3f}",
                    "A",
                )
                self.files.setdefault(start.month, []).append(dict(zip(COLUMNS, cells, strict=True)))
        for rows in self.files.values():
            rows.sort(key=lambda row: row["started_at"])

    def some_file(self):
        return self.files[self.chance.choice(sorted(self.files))]

    def after_a_run(self):
        self.before = self.before or {
            month: [dict(row) for row in rows] for month, rows in self.files.items()
        }


def lose_a_month(logs):
    del logs.files[logs.chance.choice(sorted(logs.files))]


def lose_the_last_files(logs):
    for month in (5, 6):
        logs.files.pop(month, None)


def lose_a_ship(logs):
    lost = logs.chance.choice(logs.assets)
    for rows in logs.files.values():
        rows[:] = [row for row in rows if row["asset"] != lost]


def cut_a_file_short(logs):
    logs.after_a_run()
    rows = logs.some_file()
    del rows[len(rows) // 2 :]


def rename_a_header(logs):
    name, other = logs.chance.choice([("delay_hours", "ALDT"), ("delay_hours", "Wait"), ("code", "Class")])
    for rows in logs.chance.choice([[logs.some_file()], logs.files.values()]):
        rows[:] = [{other if key == name else key: cell for key, cell in row.items()} for row in rows]


def blank_a_column(logs):
    name = logs.chance.choice(["delay_hours", "repair_hours", "code"])
    for rows in logs.chance.choice([[logs.some_file()], logs.files.values()]):
        for row in rows:
            row.update({name: ""} if name in row else {})


def slip_a_year(logs):
    rows = logs.some_file()
    year = logs.chance.choice(["2024", "2015", "2052"])
    for row in logs.chance.choice([rows[: len(rows) // 3 + 1], rows]):
        row["started_at"] = year + row["started_at"][4:]


def save_an_old_version(logs):
    """In the old version the later records had not come in, and the others were still waiting."""
    logs.after_a_run()
    rows = logs.some_file()
    rows[:] = [
        {**row, "delay_hours": "1"} if "delay_hours" in row else row
        for row in rows[: logs.chance.choice([-1, None])]
    ]


def reuse_ids(logs):
    for rows in logs.files.values():
        for number, row in enumerate(rows, 1):
            row["record_id"] = str(number)


MISHAPS = (
    *(lose_a_month, lose_the_last_files, lose_a_ship, cut_a_file_short, rename_a_header),
    *(blank_a_column, slip_a_year, save_an_old_version, reuse_ids),
)


def deliver(program, files):
    for month, rows in files.items():
        text = io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]) if rows else COLUMNS)
        writer.writeheader()
        writer.writerows(rows)
        program.write(f"inbox/maintenance-{month}.csv", text.getvalue())
    return program.run().one("from fleet_availability")


def suffer(root, seed):
    """The result after one mishap, each in turn, and at times a second."""
    chance = random.Random(seed)
    # At least ten records are expected in each month of the fleet, and from each asset.
    assets, failures_each = chance.choice([(1, 90), (2, 48), (4, 24), (8, 18), (15, 30)])
    logs = Logs(chance, assets, failures_each)
    mishaps = [MISHAPS[seed % len(MISHAPS)], *chance.sample(MISHAPS, chance.choice([0, 0, 1]))]
    for mishap in mishaps:
        mishap(logs)
    program = make_program(
        root,
        start="2025-01-01",
        end="2025-06-30",
        assets=logs.assets,
        rules=RULES,
        evaluation="required_ao = 0.95",
    )
    if logs.before:
        deliver(program, logs.before)
    return deliver(program, logs.files), (assets, failures_each, [each.__name__ for each in mishaps])


@pytest.mark.usefixtures("no_reports")
def test_the_clean_program_fails_for_good(tmp_path):
    logs = Logs(random.Random(0), 4, 24)
    program = make_program(
        tmp_path,
        start="2025-01-01",
        end="2025-06-30",
        assets=logs.assets,
        rules=RULES,
        evaluation="required_ao = 0.95",
    )
    result = deliver(program, logs.files)
    assert (result["verdict"], result["is_provisional"]) == ("not_met", False)
    assert result["ao"] == pytest.approx(0.948, abs=1e-4)
    assert program.rows("from doubts") == []


@pytest.mark.usefixtures("no_reports")
@pytest.mark.parametrize("seed", range(2 * len(MISHAPS)))
def test_no_mishap_gives_a_final_pass(tmp_path, seed):
    result, story = suffer(tmp_path, seed)
    assert result["verdict"] != "demonstrated", story
    assert result["verdict"] != "met" or result["is_provisional"], story


@pytest.mark.usefixtures("no_reports")
def test_delays_that_stop_being_written_down_are_a_doubt_and_scattered_blanks_are_none(tmp_path):
    chance = random.Random(1)
    is_blank = {
        "late": lambda asset, day: day > 20,
        "ship": lambda asset, day: asset == "ship2",
        "even": lambda asset, day: chance.random() < 0.6,
    }
    assets = [f"{name}{number}" for name in is_blank for number in (1, 2)]
    sources = "".join(f'[[source]]\ntable = "maintenance"\nfiles = "inbox/{name}.csv"\n' for name in is_blank)
    program = make_program(
        tmp_path, end="2024-01-31", assets=assets, evaluation="required_ao = 0.8", extra=sources
    )
    for name, blank in is_blank.items():
        rows = [
            f"{asset},2024-01-{day:02} 0{asset[-1]}:00,1,{'' if blank(asset, day) else 3}"
            for day in range(1, 31)
            for asset in (f"{name}1", f"{name}2")
        ]
        program.write(f"inbox/{name}.csv", "\n".join(["asset,started_at,repair_hours,delay_hours", *rows]))
    doubts = program.run().rows("select asset, hours_at_stake from doubts where code = 'blank_delays'")
    assert {each["asset"]: each["hours_at_stake"] for each in doubts} == {
        "late1": 30,
        "late2": 30,
        "ship2": 90,
    }
