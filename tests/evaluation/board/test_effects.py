from collections import Counter, defaultdict
from random import Random

import pytest

from tests.evaluation.board.crowded_logs import (
    NEUTRAL,
    Record,
    crowded_program,
    has_neutral_time,
    random_log,
    write_logs,
)
from tests.programs import HISTORY, assert_same_results, make_program

RULINGS = "record_id,asset,score,decided_by,decided_on,reason"


@pytest.mark.parametrize("seed", range(2))
def test_each_rescoring_has_the_effect_of_a_real_ruling(tmp_path, seed):
    random = Random(seed)
    bases = {f"A{number}": random_log(random) for number in range(60)}
    # Each copy of an asset gets one ruling, so that one run tries them all.
    trials = {
        f"{asset}-{number}-{score}": (asset, f"M{number}", score)
        for asset, log in bases.items()
        for number in range(len(log))
        for score in ("F2", "F3", "no_test")
    }
    logs = bases | {copy: bases[asset] for copy, (asset, _, _) in trials.items()}
    rulings = [
        f"{record},{copy},{score},Chair,2024-02-01,Trial" for copy, (_, record, score) in trials.items()
    ]
    program = crowded_program(tmp_path, logs)
    program.write("rulings.csv", "\n".join([RULINGS, *rulings])).run()

    results = {(row["period"], row["asset"]): row for row in program.rows("from availability")}
    foreseen = {
        (row["period"], row["asset"], row["record_id"], row["new_score"]): row
        for row in program.rows("from rescorings where asset not like '%-%'")
    }
    reversals = 0
    for period in "PQ":
        for copy, (asset, record, score) in trials.items():
            before, after = results[period, asset], results[period, copy]
            row = foreseen.get((period, asset, record, score))
            if row is None and score == "no_test" != bases[asset][int(record[1:])].code:
                row = foreseen.get((period, asset, record, "F3"))
            row = row or {"down_hours_change": 0, "new_asset_ao": before["ao"], "is_asset_reversal": False}
            assert row["down_hours_change"] == after["down_hours"] - before["down_hours"], (period, copy)
            assert row["new_asset_ao"] == pytest.approx(after["ao"])
            is_reversed = (before["verdict"] == "not_met") != (after["verdict"] == "not_met")
            assert row["is_asset_reversal"] == is_reversed
            reversals += is_reversed
    assert reversals > 20


def count_hours(asset, log):
    """Go through period P hour by hour: each record's share, and the hours in each state."""
    shares, states = defaultdict(float), Counter()
    for hour in range(72):
        if has_neutral_time(asset) and NEUTRAL[0] <= hour < NEUTRAL[1]:
            continue
        active = {
            f"M{number}": each
            for number, each in enumerate(log)
            if each.code != "no_test"
            and each.hour <= hour < (999 if each.repair is None else each.hour + each.delay + each.repair)
        }
        used_up = {
            name
            for name, spare in (("pump", 1), ("generator", 2))
            if len({each.unit for each in active.values() if each.equipment == name}) > spare
        }
        holding = {
            name: each
            for name, each in active.items()
            if each.code in ("F1", "F2", "docking", "unknown") or each.equipment in used_up
        }
        for name in holding:
            shares[name] += 1 / len(holding)
        is_incapable = used_up or any(each.code != "F2" for each in holding.values())
        states["nmc" if is_incapable else "pmc" if holding else "fmc"] += 1
        states.update({"detection" if each.equipment == "radar" else "mobility" for each in holding.values()})
    return shares, states


def test_shares_and_capability_agree_with_counting_the_hours(tmp_path):
    random = Random(2)
    logs = {f"A{number}": random_log(random, has_paper=False) for number in range(200)}
    program = crowded_program(tmp_path, logs).run()
    shares, states = defaultdict(dict), defaultdict(Counter)
    for row in program.rows("from down_time_by_record where period = 'P'"):
        shares[row["asset"]][row["record_id"]] = row["down_hours"]
    for row in program.rows("from mission_capability where period = 'P'"):
        states[row["asset"]].update({state: row[f"{state}_hours"] for state in ("fmc", "pmc", "nmc")})
    for row in program.rows("from function_availability where period = 'P'"):
        states[row["asset"]][row["function"]] = row["down_hours"]
    for asset, log in logs.items():
        counted_shares, counted_states = count_hours(asset, log)
        assert shares[asset] == pytest.approx(dict(counted_shares))
        assert states[asset] == counted_states

    hours = "sum(columns('^(down|corrective|preventive|delay)_hours$'))"
    whole = program.one(f"select {hours} from fleet_availability where period = 'Q'")
    for view in ("record", "equipment", "function", "cause"):
        assert program.one(f"select {hours} from down_time_by_{view} where period = 'Q'") == pytest.approx(
            whole
        )


def test_incremental_updates_give_what_one_run_in_batches_gives(tmp_path, monkeypatch):
    random = Random(1)
    first = {f"A{number}": random_log(random) for number in range(150)}
    more = {asset: random_log(random)[:1] for asset in first}
    rulings = "\n".join([RULINGS, *(f"M1,{asset},F2,Chair,2024-02-01,Why" for asset in list(first)[::3])])
    incremental = (
        crowded_program(tmp_path / "incremental", first).run(as_of="2024-01-01").run(as_of="2024-01-02")
    )
    write_logs(incremental.run(), more, "maintenance2").run().write("rulings.csv", rulings).run()
    whole = write_logs(crowded_program(tmp_path / "whole", first), more, "maintenance2")
    monkeypatch.setattr("fleetram.evaluation.calculation.effects._RECORDS_AT_ONCE", 200)
    whole.write("rulings.csv", rulings).run()
    assert_same_results(incremental, whole, but=HISTORY)


def test_a_new_record_bears_on_where_the_day_before_could_reach(tmp_path):
    logs = {
        "A1": [Record(0, "radar", 1, code, 0, hours, True) for code, hours in (("F2", 22), ("no_test", 5))]
    }
    program = crowded_program(tmp_path, logs).run()
    write_logs(program, {"A1": [Record(24, "radar", 1, "F2", 0, 9)]}, "maintenance2").run()
    # As an F2, the 5 h would follow the 22 h, and their last 3 would be down already.
    assert program.column(
        "select down_hours_change from rescorings where record_id = 'M1' and period = 'P'"
    ) == [2]


def test_the_ship_by_hand(evaluated_ship):
    rows = evaluated_ship.rows
    # M-013 (27 h) and M-024 (4 h) are its two F1s.
    capability = evaluated_ship.one("select fmc_hours, pmc_hours, nmc_hours from mission_capability")
    assert capability == {"fmc_hours": 2880 - 287, "pmc_hours": 287 - 31, "nmc_hours": 31}
    functions = {row["function"]: row["down_hours"] for row in rows("from fleet_function_availability")}
    assert functions == {"command": 35.5, "detection": 56, "firepower": 27, "mobility": 168.5}
    reversals = {row["record_id"]: row for row in rows("from verdict_reversals")}
    assert (reversals["M-008"]["new_score"], reversals["M-008"]["new_margin_hours"]) == ("F2", -5)
    # An hour more is exactly the requirement, which is met.
    assert "M-014" not in reversals
    assert "M-020" in reversals


def test_delay_is_split_by_where_it_was_spent(tmp_path):
    log = """
    asset,started_at,repair_hours,delay_hours,onboard_delay_hours,shipyard_delay_hours
    A,2024-01-01 00:00,2,8,2,6
    A,2024-01-01 04:00,1,4,,
    """
    rows = make_program(tmp_path, log).run().rows("from down_time_by_activity")
    # The first waits alone for 4 h, and shares the next 4 h with the second.
    expected = {"onboard_delay": 1.5, "shipyard_delay": 4.5, "other_delay": 2, "corrective": 2}
    assert {row["activity"]: row["down_hours"] for row in rows} == expected
