"""A field that a later release adds must leave made ids, rulings and rules as they were."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from tests.programs import ALL_FAILURES, make_program

# The registry is read on import, so the later release is a process of its own.
WITH_A_NEW_FIELD = """
import dataclasses, json, sys
from fleetram.schemas import fields
from fleetram.schemas.registry import Field

added = Field("tow_hours", "hours", "Hours under tow.", minimum=0)
fields.MAINTENANCE = dataclasses.replace(fields.MAINTENANCE, fields=(*fields.MAINTENANCE.fields, added))
fields.LOGS["maintenance"] = fields.MAINTENANCE
import fleetram

results = []
for folder in sys.argv[1:]:
    assert not fleetram.run(folder, direct=True).errors
    query = "select record_id, score, rule, tow_hours from events order by started_at"
    results.append(json.loads(fleetram.sql(folder, query).to_json(orient="values")))
print(json.dumps(results))
"""
LOG = """
asset,started_at,repair_hours,tow_hours
A,2024-01-01 01:00,1,2.50
A,2024-01-01 05:00,1,unknown to us
A,2024-01-01 09:00,1,-3
"""
TOWED = """
[[rule]]
id = "towed"
when = "tow_hours = '2.50'"
score = "F3"
"""


def test_ids_rulings_and_rules_outlast_a_new_field(tmp_path):
    program = make_program(tmp_path / "now", LOG, rules=TOWED + ALL_FAILURES)
    later = shutil.copytree(program.root, tmp_path / "later")
    ids = program.run().column("select record_id from events order by started_at")
    (later / "rulings.csv").write_text(
        f"record_id,score,decided_by,decided_on,reason\n{ids[1]},no_test,Board,2024-02-01,Not ours\n"
    )
    with zipfile.ZipFile(Path(__file__).parent / "fixtures" / "format-1.zip") as archive:
        archive.extractall(tmp_path / "stored")

    done = subprocess.run(
        [sys.executable, "-c", WITH_A_NEW_FIELD, later, tmp_path / "stored"], capture_output=True, text=True
    )

    assert done.returncode == 0, done.stderr
    events, stored = json.loads(done.stdout)
    assert events == [
        [ids[0], "F3", "towed", 2.5],
        [ids[1], "no_test", "ruling", None],
        [ids[2], "F1", "failure", None],
    ]
    assert [score for _, score, rule, _ in stored if rule == "ruling"] == ["F2"]
