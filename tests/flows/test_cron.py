"""Cron lines are judged as Prefect judges them."""

import json
import sys

from tests.flows.nights import first_night
from tests.flows.processes import environment, finish

# One process for all, since Prefect is slow to import.
TRY_EACH = """
import contextlib, io, json, pathlib, sys
from fleetram.cli.main import main
path = pathlib.Path(sys.argv[1], "program.toml")
text = path.read_text(encoding="utf-8")
for command, cron in json.loads(sys.argv[2]):
    path.write_text(f'{text}[schedule]\\ncron = "{cron}"')
    with contextlib.redirect_stderr(io.StringIO()) as said, contextlib.redirect_stdout(io.StringIO()):
        try:
            main([command, sys.argv[1]])
        except SystemExit as stop:
            code = stop.code or 0
    print(json.dumps([code, said.getvalue()]))
"""
CASES = [
    ("serve", "0 2 * * 5L", 2, "is not a cron schedule that Prefect can read"),
    ("serve", "0 0 30 2 *", 2, "never fires"),
    ("check", "0 2 LW * *", 2, "is not a cron schedule that Prefect can read"),
    ("check", "61 * * * *", 2, "is not a cron schedule that Prefect can read"),
    ("check", "at night", 2, "write five fields"),
    ("check", "0 2 * * L5", 0, "Nothing was stored"),
    ("check", "@daily", 0, "Nothing was stored"),
]


def test_serve_and_check_ask_prefect(tmp_path):
    program, asked = first_night(tmp_path / "program"), json.dumps([case[:2] for case in CASES])
    outcome = finish(sys.executable, "-c", TRY_EACH, program.root, asked, env=environment(tmp_path))
    for line, (_, cron, code, words) in zip(outcome.out.splitlines(), CASES, strict=True):
        assert (json.loads(line)[0], words in line) == (code, True), (cron, line)
