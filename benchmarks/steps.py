"""Each step of a run, as a ratio to bare DuckDB, on a made-up log of `scale.py`. Prints a Markdown table.

python benchmarks/steps.py [--records 2000000] [--equipment 15] [--rounds 3]
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from statistics import median

from scale import BARE_DUCKDB, DAYS, START, Shape, add_records, make_program, run_peer, timed

STEPS = {
    "plan_run": "Hashing and copying the new files",
    "read_file": "Reading and validating them",
    "load_draft": "Storing their records",
    "score_records": "Scoring",
    "account_hours": "Accounting for the hours",
    "estimate_measures": "Doubts, bounds and statistics",
    "record_evaluations": "Each record's effect, and checking the results",
    "run_studies": "The recovery plan",
    "write_reports": "The reports",
}
REST = "The rest: starting, writing the store out, and the commit"

TIMED_RUN = """
import collections, datetime, json, pathlib, sys, time
from fleetram.flows.startup import collect_less_often
collect_less_often()
from fleetram.evaluation.inbox.loads import read_file
from fleetram.evaluation.program.folder import Folder
from fleetram.flows.steps import Runner, run_steps

seconds = collections.defaultdict(float)

def call(step, *arguments, **options):
    began = time.perf_counter()
    result = step(*arguments, **options)
    seconds[step.__name__] += time.perf_counter() - began
    return result

runner = Runner(call=call, read=lambda jobs, cluster: (call(read_file, job) for job in jobs))
run_steps(Folder(pathlib.Path(sys.argv[1])), datetime.date.fromisoformat(sys.argv[2]), runner)
print(json.dumps(seconds))
"""


def ratios(folder: Path, days: int, peer_seconds: float) -> dict[str, float]:
    timing = timed(sys.executable, "-c", TIMED_RUN, folder, START + timedelta(days - 1))
    seconds = {label: json.loads(timing.output)[step] for step, label in STEPS.items()}
    seconds |= {REST: timing.seconds - sum(seconds.values()), "All": timing.seconds}
    return {label: each / peer_seconds for label, each in seconds.items()}


def one_round(shape: Shape) -> Iterator[dict[str, float]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = make_program(Path(scratch) / "fleet", shape)
        peer_seconds = run_peer(BARE_DUCKDB, folder).seconds
        yield ratios(folder, DAYS, peer_seconds)
        for delivery, name in enumerate(("maintenance.csv", "maintenance-new.csv")):
            yield ratios(folder, add_records(folder, shape, delivery, name), peer_seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=2_000_000)
    parser.add_argument("--equipment", type=int, default=15, help="the names in the log")
    parser.add_argument("--rounds", type=int, default=3, help="ratios are the median of so many")
    options = parser.parse_args()
    rounds = [list(one_round(Shape(options.records, options.equipment))) for _ in range(options.rounds)]
    print("| Step | Full run | 0.1 % appended | 0.1 % in a new file |\n|---|---|---|---|")
    for label in rounds[0][0]:
        cells = (f"{median(each[label] for each in runs):.2f}" for runs in zip(*rounds, strict=True))
        print(f"| {label} | {' | '.join(cells)} |")
