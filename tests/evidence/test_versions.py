"""Files that are saved again: nothing that a log once said is lost without a price."""

import pytest

from fleetram.evaluation.audit.reproduce import reproduce
from fleetram.evaluation.program.folder import Folder
from tests.evidence.made_up import by_asset, copy_case, deliver, stakes
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

HEAD = "record_id,asset,started_at,repair_hours,kind,description"


def log(*rows):
    return "\n".join([HEAD, *rows])


def test_an_unchanged_row_is_no_newer_version(tmp_path):
    program = copy_case("resave-undoes-correction", tmp_path).run()
    deliver(deliver(program, "second").run(), "third").run()
    result = program.one()
    assert (result["down_hours"], result["verdict"], result["is_provisional"]) == (428, "not_met", False)
    assert reproduce(Folder.at(tmp_path))["is_reproduced"]


def test_a_new_export_keeps_a_correction_and_a_new_correction_undoes_it(tmp_path):
    first = ("1,A,2024-01-01 01:00,1,,", "1,B,2024-01-01 01:00,1,,", "2,A,2024-01-01 20:00,1,,")
    program = make_program(tmp_path, log(*first), assets="AB", source='mode = "append"').run()
    program.write("inbox/maintenance-fix.csv", log("1,A,2024-01-01 01:00,9,,", "1,B,2024-01-01 01:00,9,,"))
    program.run().write("inbox/maintenance-export.csv", log(*first))
    program.append("inbox/maintenance.csv", "3,A,2024-01-01 22:00,1,,")
    program.write("inbox/maintenance-undo.csv", log(first[1])).run()
    assert by_asset(program, "down_hours") == {"A": 11, "B": 1}
    assert stakes(program, "superseded_record") == {"B": 8}


def test_vanished_records_stay_at_stake_until_they_come_back(tmp_path, cli):
    program = copy_case("vanished-records", tmp_path).run()
    whole = (tmp_path / "inbox/maint.csv").read_text(encoding="utf-8")
    deliver(deliver(program, "second").run(), "third").run()
    doubt = "select doubt_id, hours_at_stake, failures_at_stake, is_holding from doubts"
    doubt += " where code = 'vanished_records'"
    held = program.one(doubt)
    assert list(held.values())[1:] == [220, 22, True]
    assert [program.one()[name] for name in ("down_hours", "verdict", "is_provisional")] == [40, "met", True]
    assert reproduce(Folder.at(tmp_path))["is_reproduced"]
    # Another mapping has every file read again, as a new release does.
    program.edit("program.toml", 'table = "maintenance"', 'table = "maintenance"\ndate_order = "ymd"')
    assert program.run().one(doubt) == held
    assert cli("rebuild", tmp_path).code in (0, 1)
    assert program.one(doubt) == held
    program.write("inbox/maint-old.csv", whole).run()
    assert (program.one()["down_hours"], program.rows(doubt)) == (260, [])


def test_what_a_new_version_takes_away_and_what_it_only_corrects(tmp_path):
    changes = {
        "shorter": ("1,{},2024-01-05 08:00,40,,", "1,{},2024-01-05 08:00,4,,"),
        "planned": ("1,{},2024-01-05 08:00,7,,", "1,{},2024-01-05 08:00,7,preventive,"),
        "moved-out": ("1,{},2024-01-05 08:00,5,,", "1,{},2024-02-05 08:00,5,,"),
        "gone": ("1,{},2024-01-05 08:00,3,,", ""),
        "gone-no-id": (",{},2024-01-05 08:00,6,,", ""),
        "shorter-no-id": (",{},2024-01-05 08:00,9,,x", ",{},2024-01-05 08:00,1,,x"),
        "longer": ("1,{},2024-01-05 08:00,4,,", "1,{},2024-01-05 08:00,40,,"),
        "closed": ("1,{},2024-01-05 08:00,,,", "1,{},2024-01-05 08:00,2,,"),
        "reworded": (",{},2024-01-06 08:00,4,,leek", ",{},2024-01-06 08:00,4,,leak"),
        "redated": ("1,{},2024-01-05 08:00,4,,", "1,{},2024-01-15 08:00,4,,"),
        "redated-no-id": (",{},2024-01-07 08:00,4,,", ",{},2024-01-17 08:00,4,,"),
        "renumbered": ("1,{},2024-01-05 08:00,4,,", "7,{},2024-01-05 08:00,4,,"),
    }
    steady = [f"{at},steady,2024-01-{at:02} 08:00,1,," for at in range(1, 20)]
    old, new = ([each[at].format(name) or ",,,,," for name, each in changes.items()] for at in (0, 1))
    program = make_program(tmp_path, log(*steady, *old), end="2024-01-31", assets=(*changes, "steady")).run()
    program.write("inbox/maintenance.csv", log(*steady, *new)).run()
    assert stakes(program, "record_reduced") == {
        "shorter": 36,
        "planned": 7,
        "moved-out": 5,
        "shorter-no-id": 8,
    }
    assert stakes(program, "vanished_records") == {"gone": 3, "gone-no-id": 6}


def test_an_open_record_that_loses_its_status(tmp_path):
    versions = {
        "dropped": ("4,open", "4,open", "4"),
        "blanked": ("4,open", "4,open", "4,"),
        "grown": ("4,open", "5,open", "6,"),
        "closed": ("4,open", "4,open", "4,closed"),
        "closed-first": ("4,open", "5,closed", "5"),
        "marked": ("4,open", "4,open", "9,"),
        "marked-dropped": ("4,open", "4,open", "4"),
    }
    marks = '[[source]]\ntable = "maintenance"\nfiles = "inbox/marked*"'
    program = make_program(tmp_path, end="2024-01-10", assets=(*versions, "copied"), extra=marks)
    for step in range(3):
        files = {
            name if name.startswith("marked") else f"maintenance-{name}": (name, cells[step])
            for name, cells in versions.items()
        }
        files[f"maintenance-copy{step // 2}"] = ("copied", "4" if step == 2 else "4,open")
        for file, (name, cells) in files.items():
            head = "record_id,asset,started_at,repair_hours" + ",status" * ("," in cells)
            program.write(f"inbox/{file}.csv", f"{head}\n1,{name},2024-01-06 00:00,{cells}")
        program.run()
    assert stakes(program, "record_reduced") == {
        "dropped": 116,
        "blanked": 116,
        "grown": 114,
        "marked-dropped": 116,
    }
    assert stakes(program, "superseded_record") == {"copied": 116}


def test_one_file_that_is_written_anew_each_month_with_the_same_ids(tmp_path):
    months = [log(*(f"{at},A,2024-{month}-0{at} 08:00,5,," for at in (1, 2, 3))) for month in ("01", "02")]
    hours = "asset,started_at,hours\nA,2024-01-02,7\nA,2024-02-02,8"
    program = make_program(tmp_path, months[0], hours, end="2024-02-29").run()
    program.write("inbox/maintenance.csv", months[1]).edit(
        "inbox/operating.csv", "A,2024-01-02,7\n", ""
    ).run()
    assert stakes(program, "vanished_records") == {"A": 15}
    assert stakes(program, "vanished_operating_hours", "usage_at_stake") == {"A": 7}


def test_operating_hours_that_a_new_version_raises(tmp_path):
    changes = {
        "doubled": ((10, 10, 10), (20, 20, 20)),
        "one": ((2, 10, 10), (20, 10, 10)),
        "corrected": ((10, 10, 10), (12, 8, 10)),
        "so-far": ((10, 3), (10, 12, 10)),
        "filled-in": ((10, 3, 0), (10, 12, 10)),
    }
    program = make_program(tmp_path, log(), "", end="2024-01-03", assets=changes)
    for version, prices in ((0, {}), (1, {"doubled": 30, "one": 18})):
        rows = [
            f"{name},2024-01-0{day},{hours}"
            for name, each in changes.items()
            for day, hours in enumerate(each[version], 1)
        ]
        program.write("inbox/operating.csv", "\n".join(["asset,started_at,hours", *rows])).run()
        assert stakes(program, "operating_hours_raised", "usage_at_stake") == prices


def test_an_outage_that_leaves_a_log_of_states(tmp_path):
    rows = ["asset,started_at,event", "A,2024-01-01 01:00,down", "A,2024-01-01 02:00,up"]
    whole = [*rows, "A,2024-01-01 05:00,down", "A,2024-01-01 06:00,down", "A,2024-01-01 12:00,up"]
    program = make_program(tmp_path, "\n".join(whole), source='layout = "states"').run()
    assert stakes(program.write("inbox/maintenance.csv", "\n".join(rows)).run(), "vanished_records") == {
        "A": 7
    }


def test_ids_that_start_again_each_month(tmp_path):
    program = copy_case("ids-restart-monthly", tmp_path).run()
    doubt = program.one("from doubts where code = 'conflicting_versions'")
    assert (doubt["hours_at_stake"], doubt["is_holding"]) == (288 - 48, True)
    key = "ids_restart = true"
    assert key in doubt["advice"]
    result = (
        program.edit("program.toml", 'table = "maintenance"', f'table = "maintenance"\n{key}').run().one()
    )
    assert (result["down_hours"], result["verdict"], result["is_provisional"]) == (288, "not_met", False)


def test_a_work_order_with_a_line_for_each_job(tmp_path):
    lines = """
    record_id,asset,started_at,repair_hours,equipment
    1,later,2024-01-02 06:00,5,pump
    1,later,2024-01-02 14:00,4,pump
    1,other,2024-01-02 06:00,5,pump
    1,other,2024-01-02 06:00,3,radar
    1,corrected,2024-01-02 06:00,5,pump
    1,corrected,2024-01-02 07:00,2,pump
    """
    dated = [f"1,dated,2024-01-02,{hours},," for hours in (5, 2, 1, "")]
    program = make_program(tmp_path, lines, end="2024-01-31", assets=())
    program.write("inbox/maintenance-dated.csv", log(*dated)).run()
    assert stakes(program, "conflicting_versions") == {"later": 4, "other": 3, "dated": 2 + 1}
    assert "keep_repeats" in program.one("from doubts where code = 'conflicting_versions'")["advice"]


def test_two_sources_that_log_the_same_faults(tmp_path):
    program = copy_case("two-sources", tmp_path).run()
    told_twice = program.column("select record_id from findings where code = 'near_duplicate' order by all")
    assert told_twice == [f"Y{at}" for at in range(1, 7)]
