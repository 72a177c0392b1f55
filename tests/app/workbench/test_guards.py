"""What the workbench refuses, and what it leaves alone."""

import json
import re
import tomllib
from importlib.resources import files

import pytest

from fleetram import UsageError
from fleetram.api.interactive import uploads
from fleetram.api.interactive.editing import edited, with_sources
from fleetram.api.interactive.setup import open_setup
from fleetram.evaluation.results.staleness import file_version
from fleetram.reports.language import language_of
from fleetram.schemas.program import parse_program
from tests.programs import Program

PROGRAM = """\
# Mine
[program]
name = "Trucks"

[evaluation]
required_ao = 0.90 # from the contract

[[period]]
id = "P"
start = 2024-03-01
end = 2024-03-10

[[source]]
table = "maintenance"
files = "inbox/a.csv"
"""


def test_only_its_own_page_with_the_token_is_answered(ask, tmp_path):
    page = ask("GET", "/token/start")
    assert page.status_code == 200
    assert "unsafe" not in page.headers["content-security-policy"]
    assert [ask("GET", path).status_code for path in ("/", "/other/start", "/토큰/")] == [403] * 3
    for header in ({"Origin": "http://example.test"}, {"Host": "example.test"}):
        assert ask("PUT", "/token/upload?name=a.csv", headers=header, content="a").status_code == 403
    for action in ("run", "save", "preview", "foresee", "rule", "accept", "freeze", "sign", "upload"):
        assert ask("GET", f"/token/{action}").status_code == 405
    assert not list(tmp_path.iterdir())


def test_an_upload_lands_whole_in_the_inbox_or_nowhere(ask, tmp_path, monkeypatch):
    def put(name, content=b"a", **more):
        return ask("PUT", "/token/upload", params={"name": name, **more}, content=content).status_code

    monkeypatch.setattr(uploads, "MOST_MEGABYTES", 1)
    assert {put(name) for name in ("../program.toml", "a//b", "..\\a", "C:a", "nul.csv", ".a", "")} == {400}
    assert put("large.csv", bytes(2**20 + 1)) == 400
    assert [put("양식/a.csv"), put("양식/a.csv", b"b"), put("양식/a.csv", b"c", replace=True)] == [
        200,
        409,
        200,
    ]
    kept = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert kept == {tmp_path / "inbox/양식/a.csv": b"c"}


def test_an_edit_made_elsewhere_is_not_overwritten(ask, tmp_path):
    (path := tmp_path / "program.toml").write_bytes(PROGRAM.encode())
    form = {"text": json.dumps(PROGRAM), "seen": file_version(path), '["program", "name"]': "Vans"}
    form |= {"by": "Chair", "reason": "Agreed"}
    path.write_bytes(theirs := PROGRAM.encode() + b"# Theirs\n")
    for action in ("save", "freeze", "rule"):
        assert "changed elsewhere" in ask("POST", f"/token/{action}", json=form).json()["error"]
    assert path.read_bytes() == theirs


def test_an_edit_changes_its_own_value_and_nothing_else():
    typed = {("evaluation", "required_ao"): "92.3", ("period", 0, "end"): "2024-03-10"}
    assert edited(PROGRAM, typed) == PROGRAM.replace("0.90", "0.923")
    with pytest.raises(UsageError, match="write 90"):
        edited(PROGRAM, {("evaluation", "required_ao"): "0.9"})
    added = {"id": "R1", "measure": "mean_repair_hours", "at_most": "4"}
    text = edited(PROGRAM, {("requirement", 0, key): value for key, value in added.items()})
    assert tomllib.loads(text)["requirement"] == [{**added, "at_most": 4}]
    assert edited(text + "# Last\n", {("requirement", 0, "at_most"): " "}) == PROGRAM + "\n# Last\n"
    both = parse_program(with_sources(PROGRAM, PROGRAM.replace("a.csv", "b.csv")).encode())
    assert [each.id for each in both.sources] == ["maintenance", "maintenance-log-2"]


def test_every_phrase_has_its_korean():
    home = files("fleetram.workbench")
    known = language_of("ko").phrases | tomllib.loads((home / "korean.toml").read_text("utf-8"))
    texts = [each.read_text("utf-8") for each in (home / "templates").iterdir()]
    phrases = {phrase for text in texts for phrase in re.findall(r'say\("([^"]+)"', text)}
    assert len(phrases) > 100
    assert not phrases - known.keys()


@pytest.mark.slow
def test_a_log_whose_rows_are_all_rejected_previews_no_ao(ask, tmp_path):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox" / "a.csv").write_text("asset,started_at,repair_hours\nT1,soon,2\n", encoding="utf-8")
    html = ask("POST", "/token/preview?source=0", json={"text": json.dumps(PROGRAM)}).json()["html"]
    assert "No record was understood" in html
    assert "a.csv, row 2" in html
    assert 'id="ao"' not in html


def test_bad_input_is_explained_in_korean(ask):
    ask("PUT", "/token/upload?name=bad.xlsx", content=bytes(range(256)) * 8)
    assert re.search(
        r'role="alert">bad\.xlsx[^<]*[가-힣]', ask("GET", "/token/start?log=bad.xlsx&lang=ko").text
    )
    assert re.search("bad.xlsx.*inbox 밖으로", ask("GET", "/token/start?lang=ko").text, re.S)
    form = {"seen": "", "by": "Chair", "reason": " "}
    assert "사유" in ask("POST", "/token/rule?lang=ko", json=form).json()["error"]


def test_a_changed_reading_settles_its_guess_and_leaves_the_others_no_price():
    guesses = (
        "[source.unconfirmed]\n"
        '"units.repair_hours" = { note = "a", hours = 1.0, rows = 6 }\n'
        '"rule.cancelled" = { note = "b", hours = 45.0, failures = 1, rows = 6 }\n'
        'asset = { note = "c", hours = 2.0 }\n'
    )
    typed = {("source", 0, "unconfirmed", "asset"): "", ("source", 0, "units", "repair_hours"): "minutes"}
    (source,) = tomllib.loads(edited(PROGRAM + guesses, typed))["source"]
    assert source["unconfirmed"] == {"rule.cancelled": {"note": "b"}}


@pytest.mark.parametrize(
    ("header", "files"),
    [
        ("asset,started_at,repair_hours", ["inbox/a*.csv"]),
        ("asset,started_at,ended_at", ["inbox/a.csv", "inbox/april.csv"]),
    ],
)
def test_a_later_export_joins_the_source_with_its_columns(tmp_path, header, files):
    program = Program(tmp_path).write("program.toml", PROGRAM)
    program.write("inbox/a.csv", "asset,started_at,repair_hours\nT1,2024-03-02 01:00,2")
    program.write("inbox/april.csv", f"{header}\nT1,2024-03-02 01:00,")
    assert [each["files"] for each in open_setup(tmp_path, "april.csv", None, None).keys["source"]] == files


def test_a_log_that_names_no_asset_joins_an_assets_source_only_if_the_user_says_so(ask, tmp_path):
    text = PROGRAM.replace("a.csv", "tug1.csv") + 'constants = { asset = "tug1" }'
    program = Program(tmp_path).write("program.toml", text)
    for name in ("tug1", "tug2"):
        program.write(f"inbox/{name}.csv", "started_at,repair_hours\n2024-03-02 01:00,2")
    page = ask("GET", "/token/start?log=tug2.csv").text
    assert "Is tug2.csv also a log of tug1?" in page
    assert "Save and run" not in page
    assert 'value="inbox/tug*.csv"' in ask("GET", "/token/start?log=tug2.csv&same_asset=yes").text
    sources = open_setup(tmp_path, "tug2.csv", None, None, is_same_asset=False).keys["source"]
    assert [each["constants"]["asset"] for each in sources] == ["tug1", "tug2"]


def test_running_hours_are_not_taken_for_a_later_export_of_outages(ask, tmp_path):
    program = Program(tmp_path).write("program.toml", PROGRAM.replace("a.csv", "march.csv"))
    for name in ("march", "april"):
        program.write(f"inbox/{name}.csv", "asset,started_at,ended_at\nT1,2024-03-02,2024-03-03")
    program.write("program.toml", open_setup(tmp_path, "april.csv", None, None).text)
    for name in ("hours", "meters"):
        program.write(f"inbox/{name}.csv", "asset,started_at,ended_at,hours\nT1,2024-03-01,2024-03-09,80")
    sources = open_setup(tmp_path, "hours.csv", None, None).keys["source"]
    assert [each["files"] for each in sources] == ["inbox/[am]*.csv", "inbox/hours.csv"]
    assert (
        "meters.csv has other columns than inbox/april.csv" in ask("GET", "/token/start?log=meters.csv").text
    )
    assert open_setup(tmp_path, "march.csv", None, None).unlike is None


def test_an_added_log_claims_only_what_the_program_takes_from_it(tmp_path):
    program = Program(tmp_path).write("program.toml", PROGRAM)
    program.write("inbox/hours.csv", "asset,equipment,started_at,hours\nT1,engine,2024-03-02,8")
    added = open_setup(tmp_path, "hours.csv", None, None)
    assert added.keys["evaluation"] == {"required_ao": 0.9, "reference_equipment": "engine"}
    assert [each.partition(":")[0] for each in added.draft.doubts] == ['reference_equipment = "engine"']
    operating = PROGRAM.replace("maintenance", "operating")
    assert "reference_equipment" not in tomllib.loads(with_sources(operating, added.text))["evaluation"]
    guesses = '[source.unconfirmed]\n"rule.cancelled" = { note = "a" }\nasset = { note = "b" }\n'
    _, second = tomllib.loads(with_sources(PROGRAM, PROGRAM + guesses))["source"]
    assert list(second["unconfirmed"]) == ["asset"]


def test_a_rules_own_down_is_shown_and_can_be_changed(ask, tmp_path):
    text = PROGRAM + '[[rule]]\nid = "routine"\nwhen = "true"\nscore = "non_failure"\ndown = true\n'
    Program(tmp_path).write("program.toml", text)
    assert '<option value="True" selected>Always' in ask("GET", "/token/start").text
    for typed, down in (("True", True), ("False", False), ("", None)):
        assert parse_program(edited(text, {("rule", 0, "down"): typed}).encode()).rules[0].down is down


def test_another_language_page_or_search_keeps_every_ticked_lever(ask):
    page = ask("GET", "/token/start?lever=a&lever=b&unread_q=x").text
    assert "lever=a&amp;lever=b" in page
    assert re.findall(r'name="lever" value="(.)"', page) == ["a", "b"]


def test_the_setup_opens_at_a_guess_that_awaits_its_tick(ask, tmp_path):
    Program(tmp_path).write("program.toml", PROGRAM + 'unconfirmed = { asset = { note = "a" } }')
    assert "I have checked this guess" in ask("GET", "/token/start").text
