"""Levers against the accounting itself, and their expected gains against a known truth."""

import itertools
import random
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from fleetram.evaluation.audit.what_if import Assumptions, what_if
from fleetram.evaluation.improvement import choosing
from fleetram.evaluation.improvement.improve import improve
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import UsageError
from tests.evaluation.board.crowded_logs import crowded_program, random_log
from tests.programs import make_program

START = datetime(2024, 1, 1)
LOGS = {f"A{number}": random_log(random.Random(number)) for number in range(60)}


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    return crowded_program(tmp_path_factory.mktemp("crowded"), LOGS).run()


def saved(program, *levers):
    return [
        each["tried"]["replayed_hours"] for each in improve(Folder(program.root), levers=levers)["periods"]
    ]


@pytest.mark.parametrize(
    ("levers", "assumptions"),
    [
        (["halve_delay:all"], Assumptions(delay_scale=0.5)),
        (
            ["fix_equipment:pump", "fix_equipment:radar", "halve_delay:all"],
            Assumptions(delay_scale=0.5, fixes={"pump": 0.7, "radar": 0.7}),
        ),
    ],
)
def test_a_replay_is_what_the_what_if_gives(crowded, levers, assumptions):
    periods = what_if(Folder(crowded.root), assumptions)["periods"]
    assert saved(crowded, *levers) == pytest.approx([x["down_hours"] - x["new_down_hours"] for x in periods])


def test_a_spare_and_a_unit_save_what_a_run_with_them_would(crowded, tmp_path, no_reports):
    def supplied(record):
        return replace(record, delay=0) if record.equipment == "radar" and is_corrective(record) else record

    def is_corrective(record):
        return record.code not in ("non_failure", "docking")

    other = crowded_program(tmp_path, {asset: list(map(supplied, log)) for asset, log in LOGS.items()})
    other.edit("program.toml", "installed = 2", "installed = 3").run()
    query = "select down_hours from fleet_availability order by period"
    gains = np.subtract(crowded.column(query), other.column(query))
    assert saved(crowded, "hold_part:radar", "add_unit:pump") == pytest.approx(gains)
    assert gains.min() > 0


def test_an_unknown_lever_is_refused_with_a_hint(crowded):
    with pytest.raises(UsageError, match="Did you mean 'add_unit:radar'"):
        saved(crowded, "add_unit:rader")


PARTS = """
record_id,asset,started_at,equipment,part_number,failure_mode,delay_hours,repair_hours,supply_delay_hours
1,A,2024-01-01 00:00,pump,P-1,leak,8,2,
2,A,2024-01-01 06:00,pump,P-2,seizure,4,2,
3,A,2024-01-02 00:00,radar,R-1,burnout,10,2,6
4,A,2024-01-03 00:00,radar,,freeze,3,1,
"""


def test_gains_by_hand_and_no_promise_under_a_doubt(tmp_path):
    prices = "".join(f'[[lever]]\nkind = "add_unit"\nname = "{x}"\ncost = 5\n' for x in ("Pump", "rader"))
    program = make_program(
        tmp_path, PARTS, end="2024-01-04", evaluation="required_ao = 0.5", extra=prices
    ).run()
    hours = {row["lever"]: row["replayed_hours"] for row in program.rows("from improvements")}
    # The two pump records are 0-10 and 6-12 h: with a second pump, only 6-10 h is down.
    assert hours["add_unit:pump"] == 8
    assert (hours["hold_part:P-1"], hours["hold_part:P-2"], hours["hold_part:R-1"]) == (4, 2, 6)
    assert hours["fix_mode:leak"] == pytest.approx(0.7 * 6)
    assert saved(program, "hold_part:P-1", "hold_part:P-2") == [8]
    assert "hold_part:radar" not in hours
    (result,) = improve(Folder(tmp_path))["periods"]
    assert (result["status"], result["unused_prices"]) == ("already_met", ["add_unit:rader"])

    program.write("inbox/unknown.csv", "a,b\n1,2").run()
    (held,) = improve(Folder(tmp_path), budget=5)["periods"]
    assert (held["status"], held["plan"]) == ("held", None)
    assert {each["expected_gain"] for each in held["levers"]} == {None}
    assert "no gain is promised" in (tmp_path / "reports" / "P.html").read_text(encoding="utf-8")


def test_a_doubt_about_another_requirement_withholds_nothing(tmp_path, no_reports):
    extra = '[[source]]\ntable = "operating"\nfiles = "inbox/trips*"\nusage = { km = "Distance" }\n'
    extra += '[[requirement]]\nid = "mkbf"\nmeasure = "mean_between_failures"\nunit = "km"\nat_least = 1\n'
    program = make_program(
        tmp_path,
        PARTS + "5,B,2024-01-03 00:00,radar,,freeze,3,1,\n",
        end="2024-01-04",
        assets="AB",
        evaluation="required_ao = 0.5",
        extra=extra,
    )
    program.write("inbox/trips.csv", "asset,started_at,ended_at,Distance\nA,2024-01-01,2024-01-04,90").run()
    assert program.one("from doubts where code = 'usage_not_logged'")["holds_fleet"]
    (result,) = improve(Folder(tmp_path))["periods"]
    assert result["status"] == "already_met"
    assert None not in {each["expected_gain"] for each in result["levers"]}

    program.edit("program.toml", "required_ao = 0.5", "").run()
    assert improve(Folder(tmp_path))["periods"][0]["status"] == "held"


def test_nothing_is_weighed_without_durations(tmp_path):
    make_program(tmp_path, "asset,started_at,equipment\nA,2024-01-01 08:00,pump").run()
    (result,) = improve(Folder(tmp_path))["periods"]
    assert (result["status"], result["levers"]) == ("unknown", [])
    assert "What to change" not in (tmp_path / "reports" / "P.html").read_text(encoding="utf-8")


def renewals(chance, rates, hours_down, start, hours):
    """One asset that fails only while it is up."""
    now = 0.0
    while (now := now + chance.exponential(1 / rates.sum())) < hours:
        item = chance.choice(rates.size, p=rates / rates.sum())
        length = round(min(chance.gamma(2, hours_down[item] / 2), hours - now), 3)
        yield f"{start + timedelta(hours=now):%Y-%m-%d %H:%M:%S}", item, length
        now += length


def test_the_expected_gain_of_the_best_fix_is_about_unbiased(tmp_path, no_reports):
    """Each period is another fleet. Its true Ao is 1 / (1 + Σ rate × down time), before and after a fix."""
    chance, lines, loads, periods = np.random.default_rng(3), [], [], ""
    for number in range(40):
        start = START + timedelta(days=20 * number)
        rates, hours_down = chance.gamma(2, 1 / 1600, 20), chance.lognormal(2, 0.3, 20)
        loads.append(rates * hours_down)
        periods += (
            f'[[period]]\nid = "T{number}"\nstart = {start:%F}\nend = {start + timedelta(days=19):%F}\n'
        )
        for asset in "ABCD":
            lines += [
                f"{asset},{at},m{item},{h}" for at, item, h in renewals(chance, rates, hours_down, start, 480)
            ]
    log = "\n".join(["asset,started_at,failure_mode,repair_hours", *lines])
    program = make_program(tmp_path, log, assets="ABCD", extra=periods).run()
    sums = np.zeros(3)
    for row in program.rows("from improvements where rank = 1 and period <> 'P'"):
        load = loads[int(row["period"][1:])]
        truth = 1 / (1 + load.sum() - 0.7 * load[int(row["name"][1:])]) - 1 / (1 + load.sum())
        sums += row["replayed_gain"], row["expected_gain"], truth
    replayed, expected, truth = sums
    assert expected / truth == pytest.approx(1, abs=0.15)
    assert replayed / truth > 1.4


COSTS = {"a": 50, "b": 30, "c": 30, "d": 12, "e": 70}


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    chance = random.Random(4)
    lines = [
        f"{asset},{START + timedelta(hours=chance.randrange(700))},{mode},{chance.randint(1, 3) * size}"
        for asset in "ABC"
        for mode, size in zip(COSTS, (6, 4, 4, 1, 5), strict=True)
        for _ in range(6)
    ]
    fixes = "".join(
        f'[[fix]]\nmode = "{x}"\neffectiveness = 0.9\ncost = {cost}\n' for x, cost in COSTS.items()
    )
    log = "\n".join(["asset,started_at,failure_mode,repair_hours", *lines])
    root = tmp_path_factory.mktemp("priced")
    return make_program(
        root, log, end="2024-01-30", assets="ABC", evaluation="required_ao = 0.82", extra=fixes
    ).run()


def test_the_plan_is_the_best_of_all_sets(priced, monkeypatch):
    gains = []
    choose = choosing.choose
    monkeypatch.setattr(
        "fleetram.evaluation.improvement.recovery.choose",
        lambda x, **goal: gains.append(x) or choose(x, **goal),
    )
    (result,) = improve(Folder(priced.root))["periods"]
    sets = [(gains[0].cost(units), gains[0].expected(units)) for units in itertools.product((0, 1), repeat=5)]
    needed = (0.82 - result["ao"]) * 3 * 720
    cheapest = min(cost for cost, gain in sets if gain >= needed)
    assert 0 < cheapest < sum(COSTS.values())
    assert (result["status"], result["plan"]["cost"], result["plan"]["is_optimal"]) == (
        "cheapest",
        cheapest,
        True,
    )
    assert result["sentence"].startswith(
        f"Making these {len(result['plan']['levers'])} fixes, for {cheapest:g}, would"
    )

    (within,) = improve(Folder(priced.root), budget=62)["periods"]
    assert within["status"] == "over_budget"
    assert within["plan"]["expected_hours"] == pytest.approx(max(gain for cost, gain in sets if cost <= 62))

    monkeypatch.setattr(choosing, "_MOST_SETS", 1)
    searched = choose(gains[0], needed_hours=needed)
    assert (gains[0].cost(searched.units), searched.is_optimal) == (cheapest, False)
    assert choose(gains[0], needed_hours=1e6).units == (1,) * 5
