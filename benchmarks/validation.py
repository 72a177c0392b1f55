"""What Pandera's checks cost, as a share of reading a made-up log of a million rows in the same run.

python benchmarks/validation.py [ROWS]
"""

import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

from fleetram.schemas.registry import Table
from fleetram.schemas.source import Source
from fleetram.transforms import logs
from fleetram.transforms.records.parsing import Records
from fleetram.transforms.records.validation import validate


def write_log(path: Path, rows: int, bad_share: float) -> None:
    chance = np.random.default_rng(1)
    starts = np.datetime64("2025-01-01T00:00") + chance.integers(0, 500_000, rows)
    hours = chance.exponential(3, rows).round(2)
    columns = {
        "record_id": np.arange(rows),
        "asset": np.char.add("A", chance.integers(0, 2000, rows).astype(str)),
        "started_at": starts.astype(str),
        "ended_at": (starts + 600).astype(str),
        "repair_hours": np.where(chance.random(rows) < bad_share, -1, hours),
        "delay_hours": np.where(chance.random(rows) < 0.5, np.nan, hours),
        "kind": chance.choice(["corrective", "preventive"], rows),
        "equipment": chance.choice(["engine", "radar", "pump"], rows),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def measure(path: Path) -> tuple[float, float]:
    """Return the processor seconds of validating and of the whole reading."""
    spent = []

    def timed(records: Records, table: Table) -> None:
        began = time.thread_time()
        validate(records, table)
        spent.append(time.thread_time() - began)

    began = time.process_time()
    with mock.patch.object(logs, "validate", timed):
        logs.read_log(path, "log", Source(table="maintenance", files="*"), "UTC", path.parent)
    return sum(spent), time.process_time() - began


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "log.csv"
        for bad_share in (0, 0.01):
            write_log(path, rows, bad_share)
            checks, whole = min((measure(path) for _ in range(3)), key=lambda pair: pair[1])
            print(f"{bad_share:.0%} bad rows: checks {checks:.2f} s of {whole:.2f} s, {checks / whole:.0%}")


if __name__ == "__main__":
    main()
