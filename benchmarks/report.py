"""What the report adds to a first run: `python benchmarks/report.py [RECORDS]`."""

import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from scale import DAYS, START, Shape, make_program

from fleetram.evaluation.program.folder import Folder
from fleetram.flows.steps import Runner, run_steps
from fleetram.reports.period_report.after_run import write_reports


def main(records: int = 2_000_000) -> None:
    shape = Shape(records, equipment=15)
    spent: dict[object, tuple[float, float]] = {}

    def timed(step, *arguments, **options):
        wall, cpu = time.perf_counter(), time.process_time()
        result = step(*arguments, **options)
        spent[step] = time.perf_counter() - wall, time.process_time() - cpu
        return result

    with tempfile.TemporaryDirectory() as scratch:
        folder = Folder.at(make_program(Path(scratch), shape))
        summary = timed(run_steps, folder, START + timedelta(DAYS - 1), Runner(call=timed))
        if summary.failed_reports:
            sys.exit("\n".join(summary.failed_reports))
        (wall, cpu), (_, run_cpu) = spent[write_reports], spent[run_steps]
        print(f"{records:,} records of {shape.assets:,} assets")
        print(f"report: {wall:.2f} s, {cpu:.2f} s of CPU, {cpu / run_cpu:.0%} of the run's CPU")
        for path in sorted(folder.reports.iterdir()):
            print(f"{path.suffix}: {path.stat().st_size / 1e6:.2f} MB")
        timed(write_reports, folder, print)
        print(f"with nothing new: {1000 * spent[write_reports][0]:.1f} ms")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
