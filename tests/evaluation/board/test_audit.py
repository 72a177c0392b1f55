import pytest

from fleetram.evaluation.archive.journal import read_journal
from fleetram.evaluation.archive.objects import object_path
from fleetram.evaluation.audit.explain import explain
from fleetram.evaluation.audit.reproduce import reproduce
from fleetram.evaluation.board.signatures import freeze, sign_off
from fleetram.evaluation.calculation.calculating import calculate_all
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.warehouse.store import open_store
from tests.programs import make_program

HEADER = "record_id,asset,started_at,code,repair_hours"
LOG = "\n".join([HEADER, *(f"{number},A,2024-01-01 0{number}:00,x,0.5" for number in range(1, 6))])
RULINGS = "record_id,score,decided_by,decided_on,reason"


def rule(name, when):
    return f'[[rule]]\nid = "{name}"\nwhen = "{when}"\nscore = "F1"\n'


def flagged(program, code):
    return program.column(f"select record_id from findings where code = '{code}' order by all")


def test_a_ruling_is_flagged_only_if_its_record_changed_after_it(tmp_path):
    log = "inbox/maintenance.csv"
    program = make_program(tmp_path, LOG, extra='[board]\nmembers = ["Chair", "Navy"]').run()
    program.edit(log, "01:00,x", "01:00,before").run()
    deciders = {1: "chair", 2: '"Chair, Navy"', 3: "Yard", 4: "Navy", 5: "Navy"}
    lines = [f"{number},F3,{name},2024-02-01,Why" for number, name in deciders.items()]
    # Record 5 changes in the run that first sees its ruling, which is dated earlier.
    program.write("rulings.csv", "\n".join([RULINGS, *lines])).edit(log, "05:00,x", "05:00,meanwhile").run()
    program.edit(log, "02:00,x", "02:00,after")
    program.run().write("inbox/maintenance2.csv", f"{HEADER}\n3,A,2024-01-01 03:00,elsewhere,0.5").run()
    assert flagged(program, "ruled_record_changed") == ["2", "3", "5"]
    assert flagged(program, "ruling_by_non_member") == ["3"]

    Folder(tmp_path).store.unlink()
    program.append("rulings.csv", "2,F3,Chair,2024-03-01,Confirmed").run()
    assert flagged(program, "ruled_record_changed") == ["3", "5"]
    traced = explain(Folder(tmp_path), "2")
    assert [each["code"] for each in traced["versions"]] == ["x", "after"]
    assert [each["standing"] for each in traced["rulings"]] == ["superseded", "current"]


def test_a_record_with_no_id_keeps_its_ruling_in_a_rearranged_file(tmp_path):
    rows = ["A,2024-01-01 01:00,2", "A,2024-01-01 05:00,3"]
    program = make_program(tmp_path, "\n".join(["asset,started_at,repair_hours", *rows])).run()
    record_id = program.one("from events where repair_hours = 3")["record_id"]
    program.write("rulings.csv", f"{RULINGS}\n{record_id},no_test,Chair,2024-02-01,Why").run()
    program.write(
        "inbox/maintenance.csv", "\n".join(["asset,started_at,repair_hours", *reversed(rows)])
    ).run()
    assert program.one()["down_hours"] == 2
    assert not {"ruled_record_changed", "unknown_ruling"} & program.codes()
    assert explain(Folder(tmp_path), record_id)["record"]["source_row"] == 2


def test_rules_that_never_decide_are_shown(tmp_path):
    rules = (
        rule("first", "record_id = '1'")
        + rule("broad", "code = 'x'")
        + rule("narrow", "record_id = '2'")
        + rule("guarded", "code::integer > 3")
    )
    program = make_program(tmp_path, LOG, rules=rules)
    program.write("rulings.csv", f"{RULINGS}\n1,F3,Chair,2024-02-01,Why").run()
    assert [
        tuple(row.values()) for row in program.rows("select records, standing, shadowed_by from rule_use")
    ] == [
        (0, "overruled", None),
        (4, "used", None),
        (0, "shadowed", "broad"),
        (0, "unmatched", None),
    ]
    assert {"shadowed_rule", "unused_rule"} <= program.codes()


def test_a_new_name_does_not_free_a_period_from_its_freeze(tmp_path):
    program = make_program(tmp_path, LOG, evaluation="required_ao = 0.95")
    freeze(Folder(tmp_path))
    program.edit("program.toml", 'id = "P"', 'id = "Q"').edit("program.toml", "0.95", "0.5")
    program.append("program.toml", '[[period]]\nid = "later"\nstart = 2024-01-02\nend = 2024-01-02').run()
    query = "select has_changed_criteria, frozen_verdict from availability order by period"
    assert [tuple(row.values()) for row in program.rows(query)] == [(True, "not_met"), (False, None)]


def test_a_change_after_the_freeze_cannot_be_hidden(tmp_path, cli):
    program, folder = make_program(tmp_path, LOG), Folder(tmp_path)
    assert [freeze(folder)["freezes"][0]["is_new"] for _ in range(2)] == [True, False]
    program.edit("program.toml", 'score = "F1"', 'score = "F3"')
    program.edit(
        "program.toml", 'maintenance*"', 'maintenance*"\nvalues.kind = {"정기" = "preventive"}'
    ).run()
    result = program.one()
    assert (result["ao"], result["frozen_ao"], result["has_changed_criteria"]) == (1, 21.5 / 24, True)
    assert {"criteria_changed", "mapping_changed"} <= program.codes()

    assert "under the frozen ones Ao is 89.58 %" in cli("explain", tmp_path).out

    with pytest.raises(UsageError, match="--reason"):
        freeze(folder)
    freeze(folder, "p", reason="The board agreed")
    assert {"criteria_changed", "mapping_changed", "criteria_refrozen"} & program.run().codes() == {
        "criteria_refrozen"
    }
    assert program.column("select is_current from freezes") == [False, True]


def test_only_members_sign_and_each_counts_once(tmp_path):
    board = '[board]\nmembers = ["Chair", "Navy", "Yard"]\nrequire_sign_off = true\nquorum = 2'
    program, folder = make_program(tmp_path, LOG, extra=board).run(), Folder(tmp_path)
    with pytest.raises(UsageError, match="Chair, Navy, Yard"):
        sign_off(folder, 1, "Visitor")
    assert [sign_off(folder, 1, name)["is_signed_off"] for name in ("Chair", "chair", "Yard")] == [
        False,
        False,
        True,
    ]
    assert "sign_off_missing" not in program.run().codes()
    assert program.column("select signed_by from sign_offs") == ["Chair", "Yard"]
    assert program.column("select evaluation_id from evaluations") == [1]


def test_reproducing_notices_other_figures_and_an_altered_archive(tmp_path, monkeypatch):
    make_program(tmp_path, LOG).run()
    folder = Folder(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr("fleetram.evaluation.audit.replay.calculate_all", miscounting_estimate)
        result = reproduce(folder, 1)
    assert not result["is_reproduced"]
    assert {"subject": "fleet", "measure": "failures", "kept": 5, "recomputed": 6} in result["differences"]

    archived_log = object_path(folder, read_journal(folder)[0].loaded[0].sha256)
    archived_log.write_text(LOG.replace("0.5", "0.1"))
    with pytest.raises(FleetramError, match=r"inbox/maintenance\.csv.*altered"):
        reproduce(folder, 1)


def miscounting_estimate(plan):
    """A later release that works out something else."""
    calculate_all(plan)
    with open_store(plan.draft) as store:
        store.run("update measures set failures = failures + 1")
