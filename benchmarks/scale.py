"""Runs and views beside bare DuckDB and a plain pandas script, on made-up logs. Prints Markdown tables.

    python benchmarks/scale.py [--records 2000000] [--equipment 15 300] [--rounds 3] [--large]

Each contender is a process of its own, so imports count and peak memory is its own. Needs Linux or macOS.
"""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from statistics import median

import duckdb

START = date(2020, 1, 1)
DAYS = 1826
RECORDS_PER_ASSET = 1000
FLEETRAM = [sys.executable, "-m", "fleetram"]
PEERS = {"duckdb": "DuckDB", "full": "the full run", "imports": "the imports"}
ROWS = {
    "duckdb": ("Bare DuckDB: load and sweep once", None),
    "pandas": ("Plain pandas: down time only", "duckdb"),
    "full": ("`run --direct`", "duckdb"),
    "appended": ("A run that adds 0.1 % at the end of the same file", "full"),
    "new file": ("A run that adds 0.1 % in a new file", "full"),
    "alone": ("A run of a program that has only that 0.1 %", "full"),
    "copies": ("Copying the store twice, as each run does", "full"),
    "idle": ("A run with nothing new", "full"),
    "sql": ("`sql`", None),
    "view": ("The slowest view, for one asset: `{}`", "duckdb"),
    "large": ("`run --direct`, 10 times the records and assets", "full"),
    "imports": ('`python -c "import duckdb, pandas"`', None),
    "libraries": ("Importing the libraries that its run needs", "imports"),
    "ruling": ("`run --direct` after one new ruling", "imports"),
}
# These tell how the records arrived, so they differ where the same ones came in one run.
HISTORY = {
    *("runs", "journal", "files", "evaluations", "evaluation_changes", "availability_history"),
    *("requirement_history", "record_versions", "evaluation_id", "run_id"),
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
"""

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
ONE_ASSET = """
import duckdb, sys
client = duckdb.connect(sys.argv[1], read_only=True)
client.execute(f"from {sys.argv[2]} where asset = '{sys.argv[3]}'").fetchall()
"""
COPY_TWICE = """
import os, shutil, sys
for name in ("draft", "published"):
    with open(shutil.copyfile(sys.argv[1], os.path.join(sys.argv[2], name)), "r+b") as copy:
        os.fsync(copy.fileno())
"""
LIBRARIES = """
import gc; gc.disable()
import duckdb, jinja2, pandas, pandera.pandas, pandera.backends.pandas.container, pyarrow.csv, pyarrow.parquet
import pydantic, scipy.fft, scipy.linalg, scipy.sparse, scipy.special, typer, xlsxwriter
gc.freeze()
"""


@dataclass(frozen=True)
class Shape:
    records: int
    equipment: int

    @property
    def assets(self) -> int:
        return max(1, self.records // RECORDS_PER_ASSET)


@dataclass
class Timing:
    seconds: float
    processor_seconds: float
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
    return Timing(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak_bytes / 2**30, output)


def write_log(path: Path, shape: Shape, first: int, count: int, start: date, days: int) -> None:
    """Records in the order of their times, as a log grows, spread at random over assets and equipment."""
    query = f"""
        select
            'M-' || i as record_id,
            'A' || hash(i, 1) % {shape.assets} as asset,
            strftime(date '{start}' + to_minutes((i - {first}) * {days * 1440} // {count}), '%Y-%m-%d %H:%M')
                as started_at,
            'system ' || hash(-i) % {shape.equipment} as equipment,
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


def make_program(folder: Path, shape: Shape) -> Path:
    write_log(folder / "inbox" / "maintenance.csv", shape, 0, shape.records, START, DAYS)
    listed = (
        f'[[equipment]]\nid = "system {each}"\nfunction = "mobility"\n' for each in range(shape.equipment)
    )
    (folder / "program.toml").write_text(PROGRAM + "".join(listed))
    return folder


def add_records(folder: Path, shape: Shape, delivery: int, name: str) -> int:
    """Add 0.1 % over two more days, to a file that may be there already. Return the days that are logged."""
    part, target, count = folder / "part.csv", folder / "inbox" / name, shape.records // 1000
    days = DAYS + 2 * delivery
    write_log(part, shape, shape.records + delivery * count, count, START + timedelta(days), 2)
    lines = part.read_bytes().splitlines(keepends=True)[target.exists() :]
    with target.open("ab") as log:
        log.writelines(lines)
    part.unlink()
    # A run trusts no file time under two seconds old, and the next run would hash the file again.
    time.sleep(2)
    return days + 2


def run(folder: Path, days: int) -> Timing:
    return timed(*FLEETRAM, "run", folder, "--direct", "--as-of", START + timedelta(days - 1))


def run_alone(folder: Path, name: str, days: int) -> Timing:
    """What the file would cost if there were no earlier record to copy, check or report on."""
    alone = folder.with_name("alone")
    (alone / "inbox").mkdir(parents=True)
    for path in ("program.toml", f"inbox/{name}"):
        shutil.copyfile(folder / path, alone / path)
    return run(alone, days)


def public_views(folder: Path) -> dict[str, dict[str, str]]:
    """Each view's columns, with their types."""
    views: dict[str, dict[str, str]] = defaultdict(dict)
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as warehouse:
        for view, column, kind in warehouse.execute(
            "select table_name, column_name, data_type from duckdb_columns()"
            " where schema_name = 'main' and not internal order by table_name, column_index"
        ).fetchall():
            views[view][column] = kind
    return views


def slowest_view(folder: Path) -> Timing:
    """For the asset with most down time. Its `output` is the view's name."""
    path = folder / "warehouse.duckdb"
    with duckdb.connect(path, read_only=True) as warehouse:
        (asset,) = warehouse.execute("select arg_max(asset, down_hours) from availability").fetchone()
    timings = [
        replace(timed(sys.executable, "-c", ONE_ASSET, path, view, asset), output=view)
        for view, columns in public_views(folder).items()
        if "asset" in columns
    ]
    return max(timings, key=lambda each: each.seconds)


def digest(folder: Path, view: str, columns: dict[str, str]) -> list:
    """A hash of the rows. The last bits of a fraction may differ, so each is summed with its row's weight."""
    names = {f'"{name}"': kind == "DOUBLE" for name, kind in columns.items() if name not in HISTORY}
    exact = f"hash({', '.join(name for name, is_fraction in names.items() if not is_fraction)})"
    sums = [f"sum({exact})::varchar"] + [
        f"coalesce(sum(abs({name}) * (1 + {exact} % 97)) filter (isfinite({name})), 0)"
        for name, is_fraction in names.items()
        if is_fraction
    ]
    query = f"select {', '.join(sums)} from {view}"
    # In a process of its own, as in `write_log`.
    script = (
        "import duckdb, json, sys;"
        "print(json.dumps(duckdb.connect(sys.argv[1], read_only=True).execute(sys.argv[2]).fetchone()))"
    )
    output = timed(sys.executable, "-c", script, folder / "warehouse.duckdb", query).output
    return json.loads(output.splitlines()[-1])


def check_against_full_run(folder: Path, days: int) -> None:
    afresh = folder.with_name("afresh")
    shutil.copytree(folder, afresh, ignore=shutil.ignore_patterns(".fleetram", "*.duckdb", "reports"))
    run(afresh, days)
    for view, columns in public_views(folder).items():
        if view not in HISTORY:
            ours, theirs = (digest(each, view, columns) for each in (folder, afresh))
            if ours[0] != theirs[0] or not all(map(math.isclose, ours[1:], theirs[1:])):
                sys.exit(f"After the partial runs, `{view}` differs from a full run's.")


def run_peer(script: str, folder: Path) -> Timing:
    stop = (START + timedelta(DAYS) - date(1970, 1, 1)).days * 86400
    log = folder / "inbox" / "maintenance.csv"
    return timed(sys.executable, "-c", script, log, folder.with_name("bare.duckdb"), stop)


def one_round(scratch: Path, shape: Shape, is_first: bool) -> dict[str, Timing]:
    folder = make_program(scratch / "fleet", shape)
    timings = {
        "duckdb": run_peer(BARE_DUCKDB, folder),
        "pandas": run_peer(PLAIN_PANDAS, folder),
        "full": run(folder, DAYS),
        "sql": timed(
            *FLEETRAM, "sql", folder, "select down_hours from fleet_availability", "--format", "json"
        ),
        "view": slowest_view(folder),
    }
    down_hours = json.loads(timings["sql"].output)[0]["down_hours"]
    for peer in ("duckdb", "pandas"):
        if abs(float(timings[peer].output.split()[-1]) / down_hours - 1) > 1e-9:
            sys.exit(f"The down hours differ: {down_hours}, and by {peer} {timings[peer].output}")

    timings["appended"] = run(folder, add_records(folder, shape, 0, "maintenance.csv"))
    days = add_records(folder, shape, 1, "maintenance-new.csv")
    timings |= {"new file": run(folder, days), "idle": run(folder, days)}
    timings["alone"] = run_alone(folder, "maintenance-new.csv", days)
    timings["copies"] = timed(sys.executable, "-c", COPY_TWICE, folder / "warehouse.duckdb", scratch)
    if is_first:
        check_against_full_run(folder, days)
    return timings


def measure_log(shape: Shape, rounds: int, is_large: bool) -> Iterable[dict[str, Timing]]:
    for number in range(rounds):
        with tempfile.TemporaryDirectory() as scratch:
            yield one_round(Path(scratch), shape, number == 0)
    if is_large:
        with tempfile.TemporaryDirectory() as scratch:
            yield {
                "large": run(make_program(Path(scratch), replace(shape, records=10 * shape.records)), DAYS)
            }


def measure_ship(rounds: int) -> Iterable[dict[str, Timing]]:
    with tempfile.TemporaryDirectory() as scratch:
        ship = Path(scratch) / "ship"
        timed(*FLEETRAM, "demo", ship, "--direct")
        rulings = "record_id,score,decided_by,decided_on,reason\n"
        for number in range(1, rounds + 1):
            rulings += f"M-{number:03},F1,The board,2013-01-01,Made up\n"
            (ship / "rulings.csv").write_text(rulings)
            yield {
                "imports": timed(sys.executable, "-c", "import duckdb, pandas"),
                "libraries": timed(sys.executable, "-c", LIBRARIES),
                "ruling": timed(*FLEETRAM, "run", ship, "--direct"),
            }


def print_table(title: str, rounds: Iterable[dict[str, Timing]]) -> None:
    timings: dict[str, list[Timing]] = defaultdict(list)
    for measured in rounds:
        for name, timing in measured.items():
            timings[name].append(timing)
    seconds = {name: median(each.seconds for each in taken) for name, taken in timings.items()}
    print(f"| {title} | Seconds | Of all cores | Peak GiB | Ratio |\n|---|---|---|---|---|")
    for name, (label, peer) in ROWS.items():
        if name in seconds:
            ratio = f"{seconds[name] / seconds[peer]:.2f} × {PEERS[peer]}" if peer else ""
            peak = max(each.gibibytes for each in timings[name])
            busy = median(each.processor_seconds for each in timings[name])
            label = label.format(timings[name][0].output)
            print(f"| {label} | {seconds[name]:.2f} | {busy:.1f} | {peak:.2f} | {ratio} |")
    print(flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=2_000_000)
    parser.add_argument(
        "--equipment",
        type=int,
        nargs="*",
        default=[15, 300],
        help="the names in each log",
    )
    parser.add_argument("--rounds", type=int, default=3, help="times are the median of so many")
    parser.add_argument("--large", action="store_true", help="also run ten times the first log")
    options = parser.parse_args()
    print_table("The ship", measure_ship(options.rounds))
    for place, names in enumerate(options.equipment):
        log = Shape(options.records, names)
        print_table(
            f"{log.records:,} records, {log.assets:,} assets, {names} equipment names",
            measure_log(log, options.rounds, options.large and place == 0),
        )
