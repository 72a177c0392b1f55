import csv
import io
import json

import pytest

from fleetram.evaluation.program.demos import write_example
from tests.programs import Program, make_program

MARKUP = """</script></title></td><img src=x onerror="window.hit=1"><svg onload='window.hit=1'>{{7*7}}&amp;"""
FORMULAS = ('=HYPERLINK("a.xlsx","x")', "+1+1", "-2", "@SUM(A1)", "007", "<r><t>x</r>", "{=1+1}")


@pytest.fixture(scope="session")
def squadron(tmp_path_factory):
    root = tmp_path_factory.mktemp("squadron")
    write_example("fleet", root)
    return Program(root).run()


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """A program with markup wherever a user can type, and formulas among its descriptions."""
    log = io.StringIO()
    writer = csv.writer(log, lineterminator="\n")
    writer.writerow(["record_id", "asset", "started_at", "equipment", "description", "repair_hours"])
    for at, text in enumerate((MARKUP, *FORMULAS, "bell\x07 and \u202egnirts", "x" * 5000)):
        writer.writerow(
            [f"{at}{MARKUP}", (MARKUP, "B")[at % 2], f"2024-01-{at + 2:02} 08:00", MARKUP, text, at + 9]
        )
    writer.writerow(["bad", "B", "2024-01-20 08:00", "", "", MARKUP])
    quoted = json.dumps(MARKUP)
    program = make_program(
        tmp_path_factory.mktemp("hostile"),
        log.getvalue(),
        end="2024-01-31",
        about=f"marking = {quoted}",
        evaluation="required_ao = 0.9",
        assets=("B",),
        rules=f'[[rule]]\nid = {quoted}\nwhen = "true"\nscore = "F1"\ncharge = {quoted}\nreason = {quoted}',
        extra=f"[[asset]]\nid = {quoted}\ntype = {quoted}\n[board]\nmembers = [{quoted}]",
    )
    program.edit("program.toml", 'name = "Test"', f"name = {quoted}")
    program.edit("program.toml", 'id = "P"', f"id = {json.dumps('../' + MARKUP)}")
    program.write(
        "studies/line.toml",
        f"""kind = "network"
        title = {quoted}
        missions_in_system = 2
        servers = {{ {quoted} = 1 }}
        mission = [{{ name = {quoted}, seconds = {{ {quoted} = 5 }} }}]""",
    )
    return program.run()
