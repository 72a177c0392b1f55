"""Small programs for tests, and the command line in this process."""

import shutil
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import pandas as pd
import pytest

from fleetram.cli.main import main
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.flows.steps import Runner, run_steps
from fleetram.schemas.times import parse_as_of
from fleetram.schemas.views.catalog import VIEWS

HISTORY = (
    *("evaluations", "availability_history", "evaluation_changes", "evaluation_id", "run_id", "files"),
    *("record_versions", "requirement_history", "findings", "source_file", "source_row"),
    # A record that was replaced by a smaller version is a doubt, which may withhold the recovery plan.
    *("doubts", "holding_doubts", "ao_at_worst", "is_provisional", "provisional_reason", "improvements"),
)
"""What tells how the records arrived, and so differs where the same ones came by another route."""

ALL_FAILURES = """
[[rule]]
id = "failure"
when = "kind = 'corrective'"
score = "F1"
"""


@dataclass
class Program:
    root: Path

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(
            "\n".join(line.strip() for line in text.strip().splitlines()) + "\n", encoding="utf-8"
        )
        return self

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new), encoding="utf-8")
        return self

    def append(self, name, text):
        with (self.root / name).open("a", encoding="utf-8") as file:
            file.write(text.strip() + "\n")
        return self

    def run(self, as_of=None):
        self.summary = run_steps(Folder.at(self.root), parse_as_of(as_of), Runner())
        assert not self.summary.failed_reports
        return self

    def rows(self, query):
        with open_results(self.root) as store:
            store.run("set search_path = 'stored.main'")
            return store.rows(query)

    def column(self, query):
        return [next(iter(row.values())) for row in self.rows(query)]

    def one(self, query="from availability"):
        (row,) = self.rows(query)
        return row

    def codes(self):
        return set(self.column("select code from findings"))


def make_program(
    root,
    maintenance=None,
    operating=None,
    *,
    start="2024-01-01",
    end="2024-01-01",
    about="",
    evaluation="",
    assets=("A",),
    source="",
    rules=ALL_FAILURES,
    extra="",
):
    """One period `P`, and a source for each of inbox/maintenance* and, if given, inbox/operating*."""
    text = f"""
    [program]
    name = "Test"
    {about}
    [evaluation]
    {evaluation}
    [[period]]
    id = "P"
    start = {start}
    end = {end}
    [[source]]
    table = "maintenance"
    files = "inbox/maintenance*"
    {source}
    """
    if operating is not None:
        text += '\n[[source]]\ntable = "operating"\nfiles = "inbox/operating*"\n'
    text += "".join(f'\n[[asset]]\nid = "{asset}"\n' for asset in assets)
    program = Program(Path(root)).write("program.toml", text + rules + "\n" + extra)
    for name, log in (("maintenance", maintenance), ("operating", operating)):
        if log is not None:
            program.write(f"inbox/{name}.csv", log)
    return program


def copy_ship(root):
    """The ship case, without its studies."""
    shutil.copytree(
        str(files("fleetram.examples") / "ship"),
        root,
        ignore=shutil.ignore_patterns("studies"),
        dirs_exist_ok=True,
    )
    return Program(Path(root))


@dataclass
class Outcome:
    code: int
    out: str
    err: str


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as stopped:
        main([str(each) for each in arguments])
    return Outcome(stopped.value.code or 0, *capsys.readouterr())


def assert_same_results(program, other, *, but=()):
    """Every public view has the same rows, apart from the log of runs and `but`: views, or columns of any."""
    differences = []
    with open_results(program.root) as first, open_results(other.root) as second:
        for view in VIEWS:
            if view.name not in ("runs", "journal", *but):
                columns = ", ".join(f'"{name}"' for name in view.names if name not in but)
                query = f"select {columns} from stored.main.{view.name} order by all"
                ours, theirs = (store.arrow(query).to_pandas() for store in (first, second))
                try:
                    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-9, obj=view.name)
                except AssertionError as error:
                    differences.append(str(error)[:400])
    assert not differences, "\n".join(differences)
