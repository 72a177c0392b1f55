"""`fleetram plan`: how long a test must be, and how much longer the present one."""

import json
import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Annotated, Any, Literal

import typer

from fleetram.cli.terminal import Directory, show, show_table
from fleetram.schemas.errors import UsageError

app = typer.Typer(
    help="Plan a test: its length, its chance of success, and the hours still needed.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

_CURVE_POINTS = 11
_MEASURES = {"ao": "Ao", "mtbf_hours": "MTBF", "mttr_hours": "MTTR"}


class Format(StrEnum):
    table = "table"
    json = "json"


OutputFormat = Annotated[Format, typer.Option("--format", help="How to print the result.")]


def _between(low: float, high: float, wanted: str) -> Any:
    """A callback that refuses values outside the open range. Typer's own ranges let NaN through."""

    def check(value: float | list[float] | None) -> float | list[float] | None:
        for each in value if isinstance(value, list) else [value]:
            if each is not None and not low < each < high:
                raise typer.BadParameter(f"{each:g} is not {wanted}.")
        return value

    return check


_HOURS = _between(1e-6, 1e12, "a positive number of hours")
_SHARE = _between(0, 1, "between 0 and 1; write 90 % as 0.9")
_RISK = _between(0, 0.5, "between 0 and 0.5; write 20 % as 0.2")
_CONFIDENCE = _between(math.nextafter(0.5, 0), 1, "at least 0.5 and under 1; write 80 % as 0.8")
_SIGMA = _between(0, math.nextafter(3, 4), "above 0 and at most 3")


@app.command()
def mtbf(
    threshold: Annotated[float, typer.Option(callback=_HOURS, help="The least acceptable MTBF, in --unit.")],
    goal: Annotated[
        float, typer.Option(callback=_HOURS, help="The MTBF that the design aims at, in --unit.")
    ],
    consumer_risk: Annotated[
        float, typer.Option(callback=_RISK, help="The chance of passing a system at the threshold.")
    ] = 0.2,
    producer_risk: Annotated[
        float, typer.Option(callback=_RISK, help="The chance of failing a system at the goal.")
    ] = 0.2,
    unit: Annotated[str, typer.Option(help="The life unit, such as km or rounds.")] = "hours",
    output_format: OutputFormat = Format.table,
) -> None:
    """Test length and allowed failures for an MTBF, with the operating characteristic curve."""
    from fleetram.models.planning import pass_chance, plan_mtbf_test

    short, long = ("h", "operating hours") if unit == "hours" else (unit, unit)
    if goal <= threshold:
        raise UsageError(f"--goal ({goal:g} {short}) must be above --threshold ({threshold:g} {short}).")
    plan = plan_mtbf_test(threshold, goal, consumer_risk, producer_risk)
    true_hours = [threshold + (goal - threshold) * step / 4 for step in range(-2, _CURVE_POINTS - 2)]
    curve = [
        {
            "true_mtbf_hours": hours,
            "pass_chance": float(pass_chance(plan.test_hours, plan.allowed_failures, hours)),
        }
        for hours in true_hours
        if hours > 0
    ]
    if output_format is Format.json:
        show(json.dumps({**vars(plan), "unit": unit, "curve": curve}, indent=2))
        return
    failures = f"{plan.allowed_failures:,} failure{'' if plan.allowed_failures == 1 else 's'}"
    show(f"Test for {plan.test_hours:,.2f} {long}, and pass with at most {failures}.")
    show(f"Consumer's risk {plan.consumer_risk:.3f} at {threshold:g} {short}.")
    show(f"Producer's risk {plan.producer_risk:.3f} at {goal:g} {short}.\n")
    show_table(
        [f"True MTBF, {short}", "Chance to pass"],
        ([round(point["true_mtbf_hours"], 2), round(point["pass_chance"], 3)] for point in curve),
    )


@app.command()
def ao(
    required: Annotated[float, typer.Option(callback=_SHARE, help="The Ao to demonstrate.")],
    true_ao: Annotated[
        list[float],
        typer.Option(
            callback=_SHARE, metavar="AO", help="The Ao that the system really has. Repeat for a curve."
        ),
    ],
    hours: Annotated[
        list[float],
        typer.Option(
            callback=_HOURS, metavar="HOURS", help="Test length over all assets. Repeat to compare."
        ),
    ],
    mdt: Annotated[float, typer.Option(callback=_HOURS, help="The true mean length of an outage, in hours.")],
    sigma: Annotated[
        float | None,
        typer.Option(callback=_SIGMA, help="Make down times lognormal with this σ, rather than exponential."),
    ] = None,
    confidence: Annotated[float, typer.Option(callback=_CONFIDENCE, help="The bound's confidence.")] = 0.8,
    bound: Annotated[
        Literal["default", "keesee", "fay_feuer", "bootstrap"], typer.Option(help="The method of the bound.")
    ] = "default",
    assumed_mdt: Annotated[
        float | None, typer.Option(callback=_HOURS, help="The program's assumed_mdt_hours, if it has one.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The seed of the simulation.")] = 0,
    output_format: OutputFormat = Format.table,
) -> None:
    """The chance that a test of a given length demonstrates an Ao, by simulation."""
    from fleetram.models.planning import ao_outlook

    rows = []
    for length in hours:
        for truth in true_ao:
            outlook = ao_outlook(
                bound,
                test_hours=length,
                true_ao=truth,
                mdt_hours=mdt,
                required_ao=required,
                confidence=confidence,
                down_sigma=sigma,
                assumed_mdt_hours=assumed_mdt,
                seed=seed,
            )
            rows.append({"test_hours": length, "true_ao": truth, **vars(outlook)})
    if output_format is Format.json:
        show(json.dumps(rows, indent=2))
        return
    show(f"Chances of showing Ao {required:g} at {confidence * 100:g} % confidence, by the {bound} bound.\n")
    show_table(
        ["Test, h", "True Ao", "Demonstrated", "At least met", "Simulated tests"],
        ([round(value, 2) if "chance" in name else value for name, value in row.items()] for row in rows),
    )


@app.command()
def more(
    directory: Directory,
    period: Annotated[str | None, typer.Option(help="One period, rather than all.")] = None,
    asset: Annotated[str | None, typer.Option(help="One asset, rather than the whole fleet.")] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """How many more hours, or other life units, the present test needs to demonstrate each requirement."""
    from fleetram.evaluation.audit.progress import requirement_progress

    rows = requirement_progress(directory, period=period, asset=asset)
    if output_format is Format.json:
        show(json.dumps(rows, indent=2, ensure_ascii=False))
    else:
        show("\n\n".join("\n".join(_progress_lines(row)) for row in rows))


def _progress_lines(row: Mapping[str, Any]) -> Sequence[str]:
    from fleetram.schemas.requirements import EVALUATION_KEYS, SHARES

    is_share, unit = row["unit"] is None, row["unit"]
    name = _MEASURES[row["measure"]] if row["requirement"] in EVALUATION_KEYS else row["requirement"]
    verdict = (row["verdict"] or "no verdict").replace("_", " ") + (", provisional" * row["is_provisional"])
    suffix = (
        "" if row["measure"] in (*SHARES, "maintenance_ratio") else " h" if unit == "hours" else f" {unit}"
    )
    required = f"{row['required']:g}{suffix}"
    subject = f"{row['period']}, {row['asset'] or 'fleet'}"
    lines = [f"{subject}: {name} {required} required: {verdict}"]
    if row["confidence_met"] is not None:
        lines.append(
            f"  Confidence that it is met: {math.floor(row['confidence_met'] * 1000) / 10:g} %, "
            f"of {row['confidence'] * 100:g} % needed."
        )
    of = "hours" if is_share else "operating hours" if unit == "hours" else unit
    for key, condition in (
        ("clean", f"With no further {'outage' if is_share else 'failure'}"),
        ("projected", "Going on as it has"),
    ):
        if more := row[f"more_{key}_usage"] or row[f"more_{key}_hours"]:
            lines.append(f"  {condition}: {math.ceil(more):,} more {of}.")
    return [*lines, f"  {row['reason']}"] if row["reason"] else lines
