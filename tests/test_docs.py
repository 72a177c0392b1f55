"""The manual's examples, run as written.

A page runs from top to bottom in a folder of its own, where `examples/` is the repository's, and `demo` is
the ship example, already run, unless the page makes it itself.

- `console`: each `$ fleetram ...` line runs, and each line shown below it must be in its output. `...` stands
  for anything. Other `$` lines are not run.
- `sql`: runs on `demo`, and must return rows. A comment `-- gives: a, b` names values of the first row.
- `python`: is executed, sharing names with the page's earlier blocks.
- `toml` must parse; with a file name after the language, as in `toml demo/studies/a.toml`, any block is
  written to that file first (`+name` appends).
- A block after the line `<!-- not run -->` is left alone.
"""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import fleetram
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(<!-- not run -->\n+)?```(\w*) ?(\S*)\n(.*?)^```$", re.M | re.S)


@pytest.fixture(scope="session")
def demo_program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    fleetram.demo(folder, direct=True)
    return folder


def run_console(cli, block):
    for step in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
        line, *shown = step.splitlines()
        program, *arguments = shlex.split(line, comments=True)
        if program != "fleetram":
            continue
        # The flow has tests of its own; a server for each example would take minutes.
        if arguments[0] in ("run", "demo") and "--direct" not in arguments:
            arguments.append("--direct")
        outcome = cli(*arguments)
        output = " ".join((outcome.out + outcome.err).split())
        assert outcome.code == 0 or any(each.startswith(("Error", "Refused")) for each in shown), (
            f"{line}\n{output}"
        )
        for text in shown:
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in text.split("..."))
            assert re.search(pattern, output), f"$ {line}\ndoes not show: {text}\n{outcome.out}{outcome.err}"


def run_sql(block):
    frame = fleetram.sql("demo", block)
    assert len(frame), block
    if expected := re.search(r"-- gives: (.*)", block):
        assert set(expected[1].split(", ")) <= {str(value) for value in frame.iloc[0].astype(object)}, frame


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_work(page, tmp_path, monkeypatch, cli, request):
    text = page.read_text(encoding="utf-8")
    blocks = [block[1:] for block in BLOCK.findall(text) if not block[0]]
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    if not re.search(r"^\$ fleetram demo demo\b", text, re.M):
        shutil.copytree(request.getfixturevalue("demo_program"), "demo")
    names = {}
    for language, file_name, block in blocks:
        if file_name:
            target = Path(file_name.removeprefix("+"))
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("a" if file_name.startswith("+") else "w", encoding="utf-8") as file:
                file.write(block)
        if language == "console":
            run_console(cli, block)
        elif language == "sql":
            run_sql(block)
        elif language == "python":
            exec(block, names)
        elif language == "toml":
            tomllib.loads(block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_data_dictionary_is_current():
    generated = subprocess.run(
        [sys.executable, ROOT / "docs" / "dictionary.py"], capture_output=True, check=True
    )
    assert (ROOT / "docs" / "data-dictionary.md").read_bytes() == generated.stdout, "run `make docs`"
