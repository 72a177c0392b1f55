"""Logs that are read as the method says and still give too good an Ao. Each must be a finding."""

from tests.programs import make_program

HEAD = "record_id,asset,started_at,ended_at,repair_hours\n"


def records_with(program, code):
    return program.column(f"select record_id from findings where code = '{code}' order by all")


def test_a_stale_copy_or_a_reused_id_replaces_a_record(tmp_path):
    first = (
        "1,A,2024-01-02 00:00,,50\n2,A,2024-01-03 00:00,,5\n3,A,2024-01-04 00:00,,5\n4,A,2024-01-05 00:00,,"
    )
    later = (
        "1,A,2024-01-02 00:00,,2\n2,A,2024-01-09 00:00,,6\n3,A,2024-01-04 00:00,,\n4,A,2024-01-05 00:00,,1"
    )
    program = make_program(tmp_path, HEAD + first, end="2024-01-10").run()
    program.write("inbox/maintenance-2.csv", HEAD + later).run()
    assert records_with(program, "superseded_record") == ["1", "2", "3"]


def test_hours_that_hide_down_time_a_split_asset_and_a_wrong_year(tmp_path):
    log = """1,PB-1,2024-01-02,2024-01-06,2
    2,PB-1,2024-01-07,2024-01-08,2
    3,PB 01,2024-01-08,,0
    4,PB-11,2042-01-08,2042-01-08,1"""
    earlier = '[[period]]\nid = "earlier"\nstart = 2023-01-01\nend = 2023-12-31'
    program = make_program(tmp_path, HEAD + log, end="2024-01-10", assets=(), extra=earlier).run()
    assert records_with(program, "hours_mismatch") == ["1"]
    assert records_with(program, "missing_end") == ["3"]
    assert records_with(program, "outlying_date") == ["4"]
    assert program.column("select period from findings where code = 'empty_period'") == ["earlier"]
    (message,) = program.column("select message from findings where code = 'similar_assets'")
    assert message.startswith('"PB 01" and "PB-1" count')


def test_a_blank_form_is_handed_in_for_the_log(tmp_path):
    program = make_program(tmp_path, HEAD).run()
    assert program.one()["ao"] == 1
    (message,) = program.column("select message from findings where code = 'empty_period'")
    assert message.startswith("The maintenance logs hold no record")
    program.append("inbox/maintenance.csv", "1,A,2024-01-01 02:00,,1").run()
    assert "empty_period" not in program.codes()


def test_every_row_of_the_log_is_rejected(tmp_path):
    program = make_program(tmp_path, f"{HEAD}\n1,A,some day,,1").run()
    (message,) = program.column("select message from findings where code = 'empty_period'")
    assert message.endswith("look for rejected rows.")


def test_one_equipment_s_end_closes_another_s_fault(tmp_path):
    log = """asset,started_at,state,equipment
    A,2024-01-02 00:00,down,radar
    A,2024-01-02 10:00,down,gun
    A,2024-01-02 12:00,up,gun
    A,2024-01-03 00:00,up,radar
    A,2024-01-04 00:00,down,radar
    A,2024-01-04 01:00,up,radar"""
    program = make_program(
        tmp_path, log.replace("12:00,up,gun", "12:00,up,radar"), end="2024-01-10", source='layout = "states"'
    ).run()
    assert program.column("select source_row from findings where code = 'crossed_pair'") == [3]
    program.write("inbox/maintenance.csv", log)
    program.edit("program.toml", 'layout = "states"', 'layout = "states"\npair_by = ["equipment"]').run()
    assert (program.one()["down_hours"], "crossed_pair" in program.codes()) == (25, False)


def test_faults_on_redundant_equipment_overlap_with_no_unit(tmp_path):
    log = """record_id,asset,started_at,repair_hours,equipment,unit
    1,A,2024-01-01 00:00,5,engine,
    2,A,2024-01-01 03:00,5,engine,2
    3,A,2024-01-01 08:00,1,engine,"""
    rules = '[[rule]]\nid = "minor"\nwhen = "true"\nscore = "F3"'
    engines = '[[equipment]]\nid = "engine"\nfunction = "mobility"\ninstalled = 2\nneeded = 1'
    program = make_program(tmp_path, log, rules=rules, extra=engines).run()
    assert records_with(program, "unknown_unit") == ["1"]
