"""The catalogue is whole in both languages, and agrees with the code and the SQL that raise from it."""

import ast
import json
import pickle
import re
import subprocess
import sys
import tomllib
from collections import defaultdict
from dataclasses import fields
from string import Formatter

import duckdb
import pytest

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.catalogue import catalogue
from fleetram.schemas.findings.messages import PLACES, Message, counted, stored_message
from fleetram.schemas.reading import Finding
from fleetram.warehouse.findings import STAKE_COLUMNS
from tests.conftest import ROOT

ENTRIES = catalogue()
FOLDERS = ("schemas", "transforms", "warehouse", "evaluation", "reports", "flows", "app")
SQL_FILES = sorted((ROOT / "warehouse/sql").rglob("*.sql"))
CHECKS = [path for path in SQL_FILES if "findings" in path.parent.parts]


def slots(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def needed(wording):
    return set().union(
        *(slots(text) for part in (wording.sentence, wording.advice) for text in part.values())
    )


def literals(node):
    """The values of a literal, or of a choice between literals."""
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) else []


@pytest.fixture(scope="module")
def calls():
    """Each `Message("code", ...)` in the source, as its place, its code and its keywords."""
    found = []
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")):
        if "Message(" in (source := path.read_text(encoding="utf-8")):
            for node in ast.walk(ast.parse(source)):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message" and node.args:
                    keywords = {each.arg: each.value for each in node.keywords}
                    found += [
                        (f"{path.name}:{node.lineno}", code, keywords) for code in literals(node.args[0])
                    ]
    return found


def selected(path):
    """The names of the columns that a query gives."""
    (tree,) = duckdb.execute("select json_serialize_sql(?)", [path.read_text(encoding="utf-8")]).fetchone()
    node = json.loads(tree)["statements"][0]["node"]
    while "select_list" not in node:
        node = node.get("left") or node.get("child") or node["children"][0]
    return {each["alias"] or each["column_names"][-1] for each in node["select_list"]}


def test_every_entry_is_whole_in_both_languages():
    faults = []
    for code, entry in ENTRIES.items():
        is_phrase = entry.kind == "phrase"
        texts = [] if is_phrase else [entry.title]
        for wording in entry.wordings.values():
            texts += [wording.sentence] if is_phrase else [wording.sentence, wording.advice]
        for text in texts:
            has_words = re.search("[a-z]", re.sub(r"\{.*?\}", "", text.get("en", "a")))
            if set(text) != {"en", "ko"} or (has_words and text["ko"] in ("", text["en"])):
                faults.append(f"{code} lacks a text or its translation: {text}")
            elif slots(text["en"]) != slots(text["ko"]):
                faults.append(f"{code} has other parameters in Korean: {text}")
        if set(entry.parameters) != set().union(*map(needed, entry.wordings.values())):
            faults.append(f"{code} does not list the parameters that it uses")
        if not entry.wordings or not (is_phrase or entry.when):
            faults.append(f"{code} lacks `sentence` or `when`")
        if entry.kind not in ("finding", "reject", "provisional", "phrase"):
            faults.append(f"{code} is of no known kind")
        if not set(entry.flatters) <= {"ao", "mtbf", "mttr"}:
            faults.append(f"{code} flatters no known measure")
    assert faults == []


def test_every_finding_says_whether_it_can_flatter():
    unsaid = []
    for path in (ROOT / "schemas/findings").glob("*.toml"):
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
        if tables.pop("kind") == "finding" and tables.pop("subject"):
            unsaid += [code for code, keys in tables.items() if "flatters" not in keys]
    assert unsaid == []


def test_the_codes_raised_are_those_listed(calls):
    sql = "".join(path.read_text(encoding="utf-8") for path in SQL_FILES)
    raised = {code for _, code, _ in calls} | {path.stem for path in CHECKS}
    raised |= set(re.findall(r"(?:'code': |english\()'(\w+)'", sql))
    # The catalogue itself uses these.
    raised |= {*PLACES, "unlisted"}
    assert raised - set(ENTRIES) == set(), "raised, but not in the catalogue"
    assert set(ENTRIES) - raised == set(), "in the catalogue, but never raised"


def test_each_call_gives_the_parameters_of_its_wording(calls):
    faults = defaultdict(list)
    for place, code, keywords in calls:
        entry, given = ENTRIES[code], set(keywords) - {"wording", *PLACES, None}
        faults[place] += sorted(given - set(entry.parameters))
        for name in literals(keywords["wording"]) if "wording" in keywords else [None]:
            if name not in entry.wordings:
                faults[place].append(f"no wording {name}")
            elif None not in keywords:
                faults[place] += sorted(needed(entry.wordings[name]) - given)
    assert len(faults) > 80
    assert {place: names for place, names in faults.items() if names} == {}


def test_each_query_selects_its_parameters_and_no_words():
    assert len(CHECKS) > 30
    for path in CHECKS:
        entry, sql = ENTRIES[path.stem], re.sub(r"--.*", "", path.read_text(encoding="utf-8"))
        given = selected(path) - {each.name for each in fields(Finding)} - {"wording", *STAKE_COLUMNS}
        # The like of a check for other life units has a file of its own.
        twins = [each for each in CHECKS if each.stem == path.stem]
        assert given <= set(entry.parameters) <= set().union(*map(selected, twins)), path.name
        assert not re.search(r"'[A-Z][a-z]+ [a-z]+ ", sql), path.name


def test_the_docs_page_is_current():
    generated = subprocess.run([sys.executable, ROOT / "docs/findings.py"], capture_output=True, check=True)
    assert (ROOT / "docs/findings.md").read_bytes() == generated.stdout, "run `make docs`"


@pytest.mark.parametrize("name", ["No. 2 pump", "Radar {0} Down", "Sonar. It counts; the fleet"])
def test_a_users_words_neither_change_nor_stop_a_translation(name):
    message = Message("unlisted_equipment", equipment=name)
    assert message.sentence() == f'Equipment "{name}" is not in the program\'s list.'
    assert message.sentence("ko") == f'"{name}" 장비는 장비 목록에 없다.'


def test_a_message_within_a_message_is_stored_and_translated():
    choices = [Message("date_order_choice", order=each, day="2012-02-01") for each in ("dmy", "mdy")]
    error = FileRefusedError(Message("ambiguous_date", text="1/2/12", choices=choices)).in_file("a.csv")
    message = pickle.loads(pickle.dumps(error)).message
    stored = stored_message(message.code, message.parameters)
    assert str(error) == (
        "a.csv: the date '1/2/12' is ambiguous. In its [[source]], "
        'set date_order = "dmy" for 2012-02-01 or date_order = "mdy" for 2012-02-01.'
    )
    assert stored.text("ko").startswith("a.csv: 날짜 '1/2/12'의")
    assert stored.advice("ko").endswith('"dmy" 또는 2012-02-01이면 date_order = "mdy".')


def test_what_the_first_release_stored_is_shown_as_it_is():
    assert stored_message("short_row", None, "The row {is} short.").text("ko") == "The row {is} short."
    assert stored_message(None, None, "a.csv: it is empty.").text("ko") == "a.csv: it is empty."


def test_provisional_reasons_keep_the_words_that_are_in_result_digests():
    counts = {"period_running": 1, "no_maintenance_log": 1, "unread_files": 1, "rejected_rows": 1200}
    counts |= {"unscored_records": 2, "open_records": 1}
    assert ", ".join(counted(*each).text() for each in counts.items()) == (
        "the period has not ended, no maintenance log has been loaded, 1 unread file, 1200 rejected rows, "
        "2 unscored records, 1 open record"
    )
