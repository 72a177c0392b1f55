"""Small logs in which much overlaps: redundant units, paper forms, open records, neutral time."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from tests.programs import make_program

START = datetime(2024, 1, 1)
NEUTRAL = (33, 37)
SCORES = ("F1", "F2", "F3", "non_failure", "no_test")
RULES = "".join(
    f'[[rule]]\nid = "{score}"\nwhen = "code = \'{score}\'"\nscore = "{score}"\n' for score in SCORES
) + (
    '[[rule]]\nid = "docking"\nwhen = "code = \'docking\'"\nscore = "non_failure"\ndown = true\n'
    '[[equipment]]\nid = "pump"\nfunction = "mobility"\ninstalled = 2\nneeded = 1\n'
    '[[equipment]]\nid = "generator"\nfunction = "mobility"\ninstalled = 3\nneeded = 1\n'
    '[[equipment]]\nid = "radar"\nfunction = "detection"\n'
    '[[period]]\nid = "Q"\nstart = 2024-01-02T06:00:00\nend = 2024-01-03T06:00:00\n'
)
HEADER = "record_id,asset,started_at,equipment,unit,code,delay_hours,repair_hours"


@dataclass(frozen=True)
class Record:
    hour: int
    equipment: str
    unit: int
    code: str
    delay: int
    repair: int | None
    """None for an open record."""
    is_paper: bool = False

    def line(self, number, asset):
        moment = START + timedelta(hours=self.hour)
        hours = "," if self.repair is None else f"{self.delay},{self.repair}"
        when = moment.date() if self.is_paper else moment
        return f"M{number},{asset},{when},{self.equipment},{self.unit},{self.code},{hours}"


def random_log(random, *, has_paper=True):
    return [
        Record(
            hour=random.randint(-10, 75),
            equipment=random.choice(["pump", "pump", "pump", "generator", "generator", "radar"]),
            unit=random.randint(1, 3),
            code=random.choice([*SCORES, "F3", "F3", "F3", "docking", "unknown"]),
            delay=random.randint(0, 14),
            repair=None if random.random() < 0.05 else random.randint(0, 14),
            is_paper=has_paper and random.random() < 0.5,
        )
        for _ in range(random.randint(2, 9))
    ]


def write_logs(program, logs, name="maintenance"):
    for is_paper in (False, True):
        lines = [
            record.line(f"{name[11:]}{number}", asset)
            for asset, log in logs.items()
            for number, record in enumerate(log)
            if record.is_paper == is_paper
        ]
        if lines:
            program.write(f"inbox/{name}-{is_paper}.csv", "\n".join([HEADER, *lines]))
    return program


def crowded_program(root, logs):
    """Periods P, of three days, and Q within it. Every second base log's assets have neutral time."""
    first, last = (START + timedelta(hours=hour) for hour in NEUTRAL)
    neutral = [f"{asset},neutral,{first},{last}" for asset in logs if has_neutral_time(asset)]
    program = make_program(
        root,
        operating="\n".join(["asset,state,started_at,ended_at", *neutral]),
        end="2024-01-03",
        evaluation="required_ao = 0.6",
        assets=logs,
        rules=RULES,
    )
    return write_logs(program, logs)


def has_neutral_time(asset):
    return int(asset[1:].partition("-")[0]) % 2 == 0
