"""A whole run beside bare DuckDB and a plain pandas script, on a made-up log. Prints a Markdown table.

    python benchmarks/scale.py [--records 2000000] [--rounds 3] [--large]

Each contender is a process of its own, so imports count and peak memory is its own. Needs Linux or macOS.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from statistics import median

import duckdb

START = date(2020, 1, 1)
DAYS = 1826
RECORDS_PER_ASSET = 1000
EQUIPMENT = 15
FLEETRAM = [sys.executable, "-m", "fleetram"]
PEERS = {"duckdb": "DuckDB", "full": "the full run"}
ROWS = {
    "duckdb": ("Bare DuckDB: load and sweep once", None),
    "pandas": ("Plain pandas: down time only", "duckdb"),
    "full": ("`run --direct`", "duckdb"),
    "incremental": ("An incremental run that adds 0.1 %", "full"),
    "idle": ("A run with nothing new", "full"),
    "sql": ("`sql`", None),
    "large": ("`run --direct`, 10 times the records and assets", "full"),
}

PROGRAM = f"""
[program]
name = "Made-up fleet"
[evaluation]
required_ao = 0.8
[[period]]
id = "service"
start = {START}
end = 2025-12-31
[[source]]
table = "maintenance"
files = "inbox/maintenance*"
[[rule]]
id = "routine"
when = "kind <> 'corrective'"
score = "non_failure"
[[rule]]
id = "can-wait"
when = "defect in ('noise', 'loose')"
score = "F3"
[[rule]]
id = "lost"
when = "defect = 'inoperable' and not is_redundant"
score = "F1"
[[rule]]
id = "degraded"
when = "is_listed"
score = "F2"
""" + "".join(
    f'[[equipment]]\nid = "system {number}"\nfunction = "mobility"\n' for number in range(EQUIPMENT)
)

# Both peers only add up the down time, of the records that the rules above score F1 or F2. DuckDB sweeps
# every record's interval to do so; pandas drops the other records first.
BARE_DUCKDB = """
import duckdb, sys
store = duckdb.connect(sys.argv[2])
store.execute("create table log as from read_csv(?)", [sys.argv[1]])
print(store.execute('''
    with spans as (
        select
            asset, epoch(started_at) as s, s + round((repair_hours + delay_hours) * 3600) as e,
            (kind = 'corrective' and defect not in ('noise', 'loose'))::integer as is_down
        from log
    ), edges as (
        select asset, s as t, is_down as step from spans union all select asset, e, -is_down from spans
    ), swept as (
        select t, lead(t) over w as next_t, sum(step) over w as depth
        from edges window w as (partition by asset order by t, step rows unbounded preceding)
    )
    select sum(least(next_t, $stop) - t) / 3600 from swept where depth > 0 and t < $stop
''', {"stop": int(sys.argv[3])}).fetchall()[0][0])
"""
PLAIN_PANDAS = """
import pandas as pd, sys
log = pd.read_csv(sys.argv[1], parse_dates=["started_at"])
log = log[(log.kind == "corrective") & ~log.defect.isin(["noise", "loose"])]
log["s"] = log.started_at.dt.as_unit("s").astype("int64")
log["e"] = (log.s + ((log.repair_hours + log.delay_hours) * 3600).round()).clip(upper=int(sys.argv[3]))
log = log.sort_values(["asset", "s"])
covered = log.groupby("asset").e.cummax().groupby(log.asset).shift().fillna(0)
print((log.e - covered.clip(lower=log.s)).clip(lower=0).sum() / 3600)
"""


@dataclass
class Timing:
    seconds: float
    gibibytes: float
    output: str


def timed(*command: object) -> Timing:
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=errors, text=True)
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            sys.exit(errors.read())
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Timing(time.perf_counter() - began, peak_bytes / 2**30, output)


def write_log(path: Path, first: int, count: int, assets: int, start: date, days: int) -> None:
    """Records in the order of their times, as a log grows, spread at random over assets and equipment."""
    query = f"""
        select
            'M-' || i as record_id,
            'A' || hash(i, 1) % {assets} as asset,
            strftime(date '{start}' + to_minutes((i - {first}) * {days * 1440} // {count}), '%Y-%m-%d %H:%M')
                as started_at,
            'system ' || hash(i, 2) % {EQUIPMENT} as equipment,
            1 + hash(i, 3) % 2 as unit,
            if(hash(i, 4) % 5 = 0, 'preventive', 'corrective') as kind,
            ['broken', 'inoperable', 'noise', 'seized', 'loose', 'burnt', 'worn', 'cracked']
                [1 + (hash(i, 5) % 8)::int] as defect,
            'Fault report ' || hash(i, 6) % 100000 as description,
            (1 + hash(i, 7) % 80) / 10 as repair_hours,
            [0, 0, 0, 2, 8, 24][1 + (hash(i, 8) % 6)::int] as delay_hours
        from range({first}, {first + count}) as numbers(i)
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    # In a process of its own, because a child's peak memory starts from its parent's.
    timed(
        sys.executable, "-c", "import duckdb, sys; duckdb.execute(sys.argv[1])", f"copy ({query}) to '{path}'"
    )


def make_program(folder: Path, records: int, assets: int, days: int) -> Path:
    write_log(folder / "inbox" / "maintenance.csv", 0, records, assets, START, days)
    (folder / "program.toml").write_text(PROGRAM)
    return folder


def run(folder: Path, days: int) -> Timing:
    return timed(*FLEETRAM, "run", folder, "--direct", "--as-of", START + timedelta(days - 1))


def results(folder: Path) -> list:
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as warehouse:
        views = ("availability", "monthly_availability", "equipment_availability")
        return [
            warehouse.execute(f"select count(*), sum(hash(v)) from {view} as v").fetchall() for view in views
        ]


def one_round(scratch: Path, records: int, is_first: bool) -> dict[str, Timing]:
    assets = max(1, records // RECORDS_PER_ASSET)
    folder = make_program(scratch / "fleet", records, assets, DAYS)
    stop = (START + timedelta(DAYS) - date(1970, 1, 1)).days * 86400
    peer_arguments = (folder / "inbox" / "maintenance.csv", scratch / "bare.duckdb", stop)
    timings = {
        "duckdb": timed(sys.executable, "-c", BARE_DUCKDB, *peer_arguments),
        "pandas": timed(sys.executable, "-c", PLAIN_PANDAS, *peer_arguments),
        "full": run(folder, DAYS),
        "sql": timed(
            *FLEETRAM, "sql", folder, "select down_hours from fleet_availability", "--format", "json"
        ),
    }
    down_hours = json.loads(timings["sql"].output)[0]["down_hours"]
    for peer in ("duckdb", "pandas"):
        if abs(float(timings[peer].output.split()[-1]) / down_hours - 1) > 1e-9:
            sys.exit(f"The down hours differ: {down_hours}, and by {peer} {timings[peer].output}")

    latest = folder / "inbox" / "maintenance-new.csv"
    write_log(latest, records, records // 1000, assets, START + timedelta(DAYS), 2)
    timings |= {"incremental": run(folder, DAYS + 2), "idle": run(folder, DAYS + 2)}
    if is_first:
        afresh = scratch / "afresh"
        shutil.copytree(folder, afresh, ignore=shutil.ignore_patterns(".fleetram", "*.duckdb", "reports"))
        run(afresh, DAYS + 2)
        if results(afresh) != results(folder):
            sys.exit("The incremental run's result differs from a full run's.")
    return timings


def compare(records: int, rounds: int, is_large: bool) -> None:
    timings: dict[str, list[Timing]] = defaultdict(list)
    for number in range(rounds):
        with tempfile.TemporaryDirectory() as scratch:
            for name, timing in one_round(Path(scratch), records, number == 0).items():
                timings[name].append(timing)
    assets = max(1, records // RECORDS_PER_ASSET)
    if is_large:
        with tempfile.TemporaryDirectory() as scratch:
            timings["large"].append(run(make_program(Path(scratch), 10 * records, 10 * assets, DAYS), DAYS))

    seconds = {name: median(each.seconds for each in taken) for name, taken in timings.items()}
    print(f"| {records:,} records, {assets:,} assets | Seconds | Peak GiB | Ratio |\n|---|---|---|---|")
    for name, (label, peer) in ROWS.items():
        if name in seconds:
            ratio = f"{seconds[name] / seconds[peer]:.2f} × {PEERS[peer]}" if peer else ""
            peak = max(each.gibibytes for each in timings[name])
            print(f"| {label} | {seconds[name]:.1f} | {peak:.2f} | {ratio} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=2_000_000)
    parser.add_argument("--rounds", type=int, default=3, help="times are the median of so many")
    parser.add_argument("--large", action="store_true", help="also run ten times as many")
    options = parser.parse_args()
    compare(options.records, options.rounds, options.large)
