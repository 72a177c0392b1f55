from fleetram.evaluation.inbox import copying
from tests.programs import make_program


def test_a_file_that_grows_while_it_is_read_waits_for_the_next_run(tmp_path, cli, monkeypatch):
    program = make_program(tmp_path, "asset,started_at,repair_hours\nA,2024-01-01 01:00,1")
    real_stamp, rows = copying.file_stamp, ["A,2024-01-01 05:00,2"]

    def stamp_then_grow(path):
        stamp = real_stamp(path)
        if rows:
            program.append("inbox/maintenance.csv", rows.pop())
        return stamp

    monkeypatch.setattr(copying, "file_stamp", stamp_then_grow)
    outcome = cli("run", tmp_path, "--direct")
    assert (outcome.code, "left for the next run" in outcome.err) == (0, True)
    assert (program.one()["down_hours"], program.one()["is_provisional"]) == (0, True)
    assert (program.run().one()["down_hours"], program.one()["is_provisional"]) == (3, False)
